//! Random statements. Every loop and every recursion is bounded.

use super::generator::{Function, Generator, SORTS, Sort};

const EXPRESSION_DEPTH: usize = 2;

impl Generator {
    /// Statements that end by printing all their variables.
    pub fn snippet(&mut self) -> String {
        // One for each sort, so that inference does not run out of specialisations.
        let hiders = SORTS.map(|sort| format!("func hide{sort:?}(v) {{ return v; }}\n")).concat();
        self.in_scope(|this| {
            let statements = String::from_iter((0..10).map(|_| this.statement(2)));
            let printed =
                this.variables.iter().map(|variable| format!("println({});\n", variable.name));
            hiders + &statements + &String::from_iter(printed)
        })
    }

    /// `last` writes the end of the block.
    fn block(&mut self, depth: usize, last: impl FnOnce(&mut Self) -> String) -> String {
        self.in_scope(|this| {
            let statements =
                String::from_iter((0..=this.dice.below(3)).map(|_| this.statement(depth)));
            format!("{{\n{statements}{}}}", last(this))
        })
    }

    fn value(&mut self, sort: Sort) -> String {
        self.expression(sort, EXPRESSION_DEPTH)
    }

    fn return_value(&mut self) -> String {
        self.result.map(|sort| format!("return {};\n", self.value(sort))).unwrap_or_default()
    }

    fn statement(&mut self, depth: usize) -> String {
        let sort = self.dice.pick(&SORTS);
        match self.dice.below(if depth == 0 { 8 } else { 14 }) {
            0..3 => {
                let value = self.value(sort);
                format!("let {} := {value};\n", self.declare(sort, false))
            }
            3..6 => self.assignment(),
            6 => format!("println({});\n", self.value(sort)),
            7 => {
                let (condition, then, otherwise) =
                    (self.value(Sort::Boolean), self.value(sort), self.value(sort));
                let name = self.declare(sort, false);
                format!(
                    "let {name} := null;\nif ({condition}) {{ {name} := {then}; }} else {{ {name} := {otherwise}; }}\n"
                )
            }
            8 => {
                let (condition, then) =
                    (self.value(Sort::Boolean), self.block(depth - 1, Self::return_value));
                format!(
                    "if ({condition}) {then} else {}\n",
                    self.block(depth - 1, |_| String::new())
                )
            }
            9 => self.in_scope(|this| {
                let counter = this.declare(Sort::Integer, true);
                let body = this.block(depth - 1, |_| String::new());
                format!(
                    "for (let {counter} := 1; {counter} < 3; {counter} := {counter} + 1) {body}\n"
                )
            }),
            10 => self.parallel(sort, depth - 1),
            _ => self.function(sort, depth - 1),
        }
    }

    fn assignment(&mut self) -> String {
        let assignable = self.variables.iter().filter(|variable| !variable.is_counter);
        let Some(variable) = self.pick_any(assignable.cloned().collect()) else {
            return String::new();
        };
        let other = match variable.sort {
            Sort::Integer => self.dice.pick(&[Sort::Real, Sort::Boolean]),
            Sort::Boolean | Sort::Real => Sort::Integer,
            Sort::Integers => Sort::Reals,
            Sort::Reals => Sort::Integers,
            Sort::Text => self.dice.pick(&SORTS),
            same => same,
        };
        let value =
            if self.dice.one_in(6) { self.hidden(other, 1) } else { self.value(variable.sort) };
        format!("{} := {value};\n", variable.name)
    }

    /// A function or a method, which calls itself once more if its first argument is not 0.
    fn function(&mut self, result: Sort, depth: usize) -> String {
        let name = self.new_name("f");
        let parameters = Vec::from_iter((0..=self.dice.below(2)).map(|_| self.dice.pick(&SORTS)));
        let (is_method, rounds) = (self.dice.one_in(4), self.dice.below(2));
        let (receiver, first) = if is_method { ("self.", "self, ") } else { ("", "") };
        let mut code = self.in_scope(|this| {
            this.result = Some(result);
            let fuel = this.new_name("fuel");
            let names =
                Vec::from_iter(parameters.iter().map(|&sort| this.declare(sort, false))).join(", ");
            let body = this.block(depth, |this| {
                let again =
                    format!("{receiver}{name}({fuel} - 1, {})", this.arguments(&parameters, 1));
                let again = if rounds > 0 {
                    format!("if ({fuel}) {{ println({again}); }}\n")
                } else {
                    String::new()
                };
                again + &this.return_value()
            });
            format!("func {name}({first}{fuel}, {names}) {body}\n")
        });
        let mut opening = format!("{name}({rounds}, ");
        if is_method {
            code = format!("class C{name} {{ {code} }}\n");
            opening = format!("new C{name} {{}}.{opening}");
        }
        let call = format!("println({opening}{}));\n", self.arguments(&parameters, 1));
        self.functions.push(Function { opening, parameters, result });
        code + &call
    }

    fn parallel(&mut self, sort: Sort, depth: usize) -> String {
        let (strategy, given) = match (sort, sort.element()) {
            (Sort::Integer | Sort::Real | Sort::Number, _) => {
                (self.dice.pick(&["sum", "product", "min", "max"]), sort)
            }
            (_, Some(element)) => ("all", element),
            _ => (self.dice.pick(&["first", "last"]), sort),
        };
        // These need a first branch that is known to give a number.
        let suffix = if matches!(strategy, "all" | "first" | "last") { "" } else { " * 1" };
        let branches = self.in_scope(|this| {
            this.result = None;
            let last = |this: &mut Self| format!("return {}{suffix};\n", this.value(given));
            Vec::from_iter((0..2).map(|_| this.block(depth, last))).join(", ")
        });
        format!("let {} := parallel [{strategy}] [{branches}];\n", self.declare(sort, false))
    }
}
