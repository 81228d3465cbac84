//! Writes a random expression of a given kind.

use super::kind::Kind::{self, *};
use super::statements::{Generator, Variable};

const EXTREME_INTS: [&str; 5] = [
    "9223372036854775807",
    "(-9223372036854775807 - 1)",
    "9007199254740993",
    "3037000500",
    "-4294967296",
];
const FLOATS: [&str; 10] =
    ["0.0", "-0.0", "0.5", "1.0", "2.0", "-2.75", "3.0", "0.1", "nan", "math.exp(1000.0)"];
const STRINGS: [&str; 6] = ["\"a\"", "\"b\"", "\"\"", "\"añ€\"", "\"42\"", "\"a longer text\""];

impl Generator {
    pub fn some_expression(&mut self, depth: usize) -> String {
        let kind = Kind::random(&mut self.dice, 1);
        self.expression(&kind, depth)
    }

    pub fn expression(&mut self, kind: &Kind, depth: usize) -> String {
        if self.dice.one_in(600) {
            return self.some_expression(0);
        }
        let below = depth.saturating_sub(1);
        let written = match self.dice.below(if depth == 0 { 10 } else { 24 }) {
            0..7 => self.variable(|it| it.fits(kind)).map(|it| it.name),
            7..10 => None,
            10..15 => self.part_of_variable(kind, below),
            15 => self.variable(|it| it == kind).map(|Variable { name, .. }| {
                format!("({name} = {})", self.expression(kind, below))
            }),
            16 => {
                let is_scalar = matches!(kind, Int | Float | Number | Bool | Str);
                let function = if is_scalar && self.dice.one_in(2) { "noisy" } else { "same" };
                Some(format!("{function}({})", self.expression(kind, below)))
            }
            17 => {
                let maybe = self.expression(&Maybe(Box::new(kind.clone())), below);
                Some(format!("or_else({maybe}, {})", self.expression(kind, 0)))
            }
            _ => self.operation(kind, below),
        };
        written.unwrap_or_else(|| self.literal(kind, below))
    }

    fn literal(&mut self, kind: &Kind, depth: usize) -> String {
        match kind {
            Int if self.dice.one_in(16) => self.dice.pick(&EXTREME_INTS).to_owned(),
            Int => (self.dice.below(14) as i64 - 3).to_string(),
            Float => self.dice.pick(&FLOATS).to_owned(),
            Number => {
                let kind = self.dice.pick(&[Int, Float]);
                self.literal(&kind, depth)
            }
            Bool => self.dice.one_in(2).to_string(),
            Str => self.dice.pick(&STRINGS).to_owned(),
            Any | Maybe(_) if self.dice.one_in(3) => "none".to_owned(),
            Any => {
                let kind = Kind::random(&mut self.dice, depth.min(1));
                self.literal(&kind, depth)
            }
            Maybe(inner) => self.expression(inner, depth),
            List(item) => format!("[{}, {}]", self.expression(item, depth), self.literal(item, 0)),
            Record(field) => {
                let (first, second) = (self.expression(field, depth), self.literal(field, 0));
                match self.dice.below(6) {
                    0 => format!("{{b: {first}, a: {second}}}"),
                    1 => format!("{{a: {first}, b: {second}, c: {}}}", self.literal(field, 0)),
                    _ => format!("{{a: {first}, b: {second}}}"),
                }
            }
            Table(_) if self.dice.one_in(2) => "{}".to_owned(),
            Table(value) => format!("{{({}): {}}}", self.key(), self.expression(value, depth)),
            Node => {
                let next =
                    if depth == 0 { "none".to_owned() } else { self.expression(&Node, depth - 1) };
                format!("{{value: {}, next: {next}}}", self.expression(&Int, 0))
            }
            Object => {
                let step = self.dice.pick(&["self.n + by", "self.n * by", "by - self.n"]);
                let method = format!("fun step(self, by = 1) return self.n = {step};");
                format!("{{n: {}, {method}}}", self.expression(&Int, 0))
            }
            Function(parameter, result) => match (&**parameter, &**result) {
                (Int | Float | Number, _) if parameter.fits(result) => "abs".to_owned(),
                (Str | List(_) | Table(_), Int) => "count".to_owned(),
                _ if parameter.fits(result) && self.dice.one_in(2) => "same".to_owned(),
                _ if self.nesting > 3 => "same".to_owned(),
                _ => format!("{{{}}}.f", self.function("f", parameter, result)),
            },
        }
    }

    /// An item, a field or a result of some variable.
    fn part_of_variable(&mut self, wanted: &Kind, depth: usize) -> Option<String> {
        let part = |kind: &Kind| match kind {
            List(part) | Record(part) | Function(_, part) => Some((**part).clone()),
            Table(value) => Some(Maybe(value.clone())),
            Node if *wanted == Maybe(Box::new(Node)) => Some(wanted.clone()),
            Node | Object => Some(Int),
            _ => None,
        };
        let Variable { name, kind } =
            self.variable(|it| part(it).is_some_and(|it| it.fits(wanted)))?;
        Some(match kind {
            List(_) => {
                format!("{name}[{}]", self.dice.pick(&["0", "1", &format!("count({name}) - 1")]))
            }
            Record(_) if matches!(wanted, Any | Maybe(_)) => format!("{name}.c"),
            Record(_) => format!("{name}.{}", self.dice.pick(&["a", "b"])),
            Table(_) => format!("{name}[{}]", self.key()),
            Node if *wanted == Maybe(Box::new(Node)) => format!("{name}.next"),
            Node => format!("{name}.value"),
            Function(parameter, _) => {
                self.calls += 1;
                format!("{name}({})", self.expression(&parameter, depth))
            }
            _ if self.dice.one_in(2) => format!("{name}->step()"),
            _ => format!("{name}->step({})", self.expression(&Int, depth)),
        })
    }

    fn operation(&mut self, kind: &Kind, depth: usize) -> Option<String> {
        // Each `_` takes an operand of the next kind.
        let any = Kind::random(&mut self.dice, 1);
        let (list, record) = (List(Box::new(any.clone())), Record(Box::new(any.clone())));
        let maybe = Maybe(Box::new(any.clone()));
        let forms: &[(&str, &[&Kind])] = match kind {
            Int | Float | Number if self.dice.one_in(2) => &[
                ("(_ + _)", &[kind, kind]),
                ("(_ - _)", &[kind, kind]),
                ("(_ * _)", &[kind, kind]),
                ("(_ % 7)", &[kind]),
                ("(-_)", &[kind]),
                ("abs(_)", &[kind]),
                ("min(_, _)", &[kind, kind]),
                ("max(_, _)", &[kind, kind]),
            ],
            Int => &[
                ("(_ % _)", &[&Int, &Int]),
                ("math.floor(_ / 2.0)", &[&Int]),
                ("math.floor(_ / -3)", &[&Int]),
                ("math.ceil(_ * 0.5)", &[&Int]),
                ("count(_)", &[&list]),
                ("count(_)", &[&record]),
                ("count(_)", &[&Str]),
                ("string.ord(cat(_, \"z\"))", &[&Str]),
            ],
            Float => &[
                ("(_ * _)", &[&Number, &Float]),
                ("(_ - _)", &[&Float, &Number]),
                ("(_ / 4.0)", &[&Number]),
                ("(_ / _)", &[&Number, &Number]),
                ("math.sqrt(_)", &[&Float]),
            ],
            Bool if self.dice.one_in(6) => {
                let pattern = self.dice.pick(&[&any, &maybe, &Number, &Node]).annotation();
                return Some(format!("istypeof({pattern}, {})", self.expression(&maybe, depth)));
            }
            Bool => &[
                ("(_ < _)", &[&Number, &Number]),
                ("(_ >= _)", &[&Int, &Number]),
                ("(_ <= _)", &[&Float, &Float]),
                ("(_ == _)", &[&any, &any]),
                ("(_ != _)", &[&maybe, &Any]),
                ("(_ == none)", &[&maybe]),
                ("(type(_) == int)", &[&Number]),
                ("(_ and _)", &[&Bool, &Bool]),
                ("(_ or _)", &[&Bool, &Bool]),
                ("(not _)", &[&Bool]),
            ],
            Str if self.dice.one_in(2) => {
                let head = self.expression(&Str, depth);
                return Some(format!("cat({head}, {})", self.short_string(depth)));
            }
            Str => return Some(self.short_string(depth)),
            Maybe(inner) if **inner == Str => &[("_[_]", &[&Str, &Int])],
            Maybe(inner) if **inner == Int => &[("string.toInt(_)", &[&Str])],
            Any => &[("keysof(_)", &[&record]), ("_.a", &[&Maybe(Box::new(record.clone()))])],
            _ => return None,
        };
        let (form, operands) = self.dice.pick(forms);
        let mut pieces = form.split('_');
        let mut code = pieces.next()?.to_owned();
        for (operand, piece) in operands.iter().zip(pieces) {
            code += &self.expression(operand, depth);
            code += piece;
        }
        Some(code)
    }

    /// One of bounded length, so that no string doubles in a loop.
    pub fn short_string(&mut self, depth: usize) -> String {
        match self.dice.below(5) {
            0 => format!("toString({})", self.expression(&Int, depth)),
            1 => format!("cat({}, \"z\")[0]", self.expression(&Str, depth)),
            2 => format!("typename({})", self.some_expression(0)),
            3 => format!("toString([{}, 0.3])", self.expression(&Int, 0)),
            _ => self.literal(&Str, 0),
        }
    }

    pub fn key(&mut self) -> String {
        let kind = self.dice.pick(&[Int, Int, Str, Str, Number, List(Box::new(Int))]);
        self.expression(&kind, 0)
    }
}
