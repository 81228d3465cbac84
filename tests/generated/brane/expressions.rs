//! Random expressions that the static rules accept. Some fail when they run.

use super::generator::{Generator, SORTS, Sort};

impl Generator {
    pub fn expression(&mut self, sort: Sort, depth: usize) -> String {
        let known = self.variables.iter().filter(|variable| variable.sort == sort);
        let variable = self.pick_any(known.map(|variable| variable.name.clone()).collect());
        let chosen = match self.dice.below(10) {
            0..3 => variable,
            _ if depth == 0 => variable.filter(|_| self.dice.one_in(2)),
            3 | 4 => self.call(sort, depth - 1),
            5 => Some(self.hidden(sort, depth - 1)),
            6 => self.element(sort, depth - 1),
            _ => None,
        };
        chosen.unwrap_or_else(|| match depth {
            0 => self.simple(sort),
            _ => self.compound(sort, depth - 1),
        })
    }

    /// An expression whose type is not known until it runs.
    pub fn hidden(&mut self, sort: Sort, depth: usize) -> String {
        format!("hide{sort:?}({})", self.expression(sort, depth))
    }

    fn call(&mut self, sort: Sort, depth: usize) -> Option<String> {
        let fitting = self.functions.iter().filter(|function| function.result == sort);
        let function = self.pick_any(fitting.cloned().collect())?;
        Some(format!("{}{})", function.opening, self.arguments(&function.parameters, depth)))
    }

    pub fn arguments(&mut self, sorts: &[Sort], depth: usize) -> String {
        Vec::from_iter(sorts.iter().map(|&sort| self.expression(sort, depth))).join(", ")
    }

    fn element(&mut self, sort: Sort, depth: usize) -> Option<String> {
        let array = SORTS.into_iter().find(|array| array.element() == Some(sort))?;
        let index = if self.dice.one_in(8) {
            self.hidden(Sort::Number, 0) + " % 2"
        } else {
            "0".to_owned()
        };
        Some(format!("{}[{index}]", self.expression(array, depth)))
    }

    fn simple(&mut self, sort: Sort) -> String {
        let choices: &[&str] = match sort {
            Sort::Boolean => &["true", "false"],
            Sort::Integer if self.dice.one_in(40) => {
                &["0", "9223372036854775807", "(-9223372036854775807 - 1)"]
            }
            Sort::Integer => &["1", "2", "3", "7", "-1", "-4", "1000"],
            Sort::Real if self.dice.one_in(8) => {
                &["0.0", "-0.0", "(0.0 / 0.0)", "1e308", "9007199254740993.0"]
            }
            Sort::Real => &["0.5", "2.0", "-1.25", "3.75", "1e-3"],
            Sort::Text => &["\"\"", "\"a\"", "\"1\"", "\"été\"", "\"longer than a word\""],
            _ => return self.compound(sort, 0),
        };
        self.dice.pick(choices).to_owned()
    }

    fn binary(&mut self, left: Sort, operators: &[&str], right: Sort, depth: usize) -> String {
        let (left, right) = if self.dice.one_in(2) { (left, right) } else { (right, left) };
        format!(
            "({} {} {})",
            self.expression(left, depth),
            self.dice.pick(operators),
            self.expression(right, depth)
        )
    }

    fn compound(&mut self, sort: Sort, depth: usize) -> String {
        use Sort::*;
        const ARITHMETIC: &[&str] = &["+", "+", "-", "-", "*", "/"];
        let (any, numeric) = (self.dice.pick(&SORTS), self.dice.pick(&[Integer, Real, Number]));
        match (sort, self.dice.below(6)) {
            (Boolean, 0) => self.binary(Boolean, &["&&", "||"], Integer, depth),
            (Boolean, 1) => format!("!{}", self.expression(Boolean, depth)),
            (Boolean, 2) => self.binary(any, &["==", "!="], any, depth),
            (Boolean, 3) => self.binary(any, &["==", "!="], Anything, depth),
            (Boolean, _) => self.binary(numeric, &["<", "<=", ">", ">="], Number, depth),
            (Integer, 0) => format!("({} % {})", self.hidden(numeric, depth), self.simple(Integer)),
            (Integer, 1) => {
                let array = self.dice.pick(&[Integers, Reals, Grid, Points]);
                format!("len({})", self.expression(array, depth))
            }
            (Integer, 2) => format!("{}.x", self.expression(Point, depth)),
            (Integer, 3) => self.binary(Integer, &["-", "*"], Boolean, depth),
            (Integer, _) => self.binary(Integer, ARITHMETIC, Integer, depth),
            (Real, 0) => {
                format!("{}.{}", self.expression(Point, depth), self.dice.pick(&["y", "size()"]))
            }
            (Real | Number, 1) => format!("(-{})", self.expression(sort, depth)),
            (Real, _) => self.binary(Real, ARITHMETIC, numeric, depth),
            (Number, 2 | 3) if depth > 0 => self.binary(Number, ARITHMETIC, Integer, depth),
            (Number, _) => {
                let actual = self.dice.pick(&[Integer, Real]);
                format!("hideNumber({})", self.expression(actual, depth))
            }
            (Text, 0..3) => format!("(\"\" + {})", self.hidden(any, depth)),
            (Text, _) => self.binary(Text, &["+"], Text, depth),
            (Point, 0 | 1) if depth > 0 => {
                format!(
                    "{}.moved({})",
                    self.expression(Point, depth),
                    self.expression(Number, depth)
                )
            }
            (Point, _) => format!(
                "new Point {{ y := {}, x := {} }}",
                self.expression(numeric, depth),
                self.expression(Integer, depth)
            ),
            (Anything, 0) => {
                let label = format!(
                    "new Label {{ x := {}, at := {} }}",
                    self.simple(any),
                    self.expression(Point, depth)
                );
                let thing = format!("hideAnything({label})");
                format!("{thing}{}", self.dice.pick(&["", ".x", ".at", ".size()"]))
            }
            (Anything, _) => format!("hideAnything({})", self.expression(any, depth)),
            (Integers | Reals | Grid | Points, _) => {
                let length = if self.dice.one_in(25) { 0 } else { 1 + self.dice.below(3) };
                let elements = Vec::from_iter(sort.element().into_iter().cycle().take(length));
                format!("[{}]", self.arguments(&elements, depth))
            }
        }
    }
}
