//! What the generator knows of the program that it is writing.

use crate::dice::Dice;

pub const PRELUDE: &str = "class Point {
    x: int;
    y: real;
    func size(self) { return self.x + self.y; }
    func moved(self, by) { return new Point { x := self.x + by, y := self.y }; }
}
class Label { x: string; at: Point; func size(self) { return self.at.x; } }
";

/// What an expression gives when it runs. Its static type is that one, or is not known.
#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Sort {
    Boolean,
    Integer,
    Real,
    /// Either an integer or a real, and never statically one of them.
    Number,
    Text,
    Integers,
    Reals,
    Grid,
    Point,
    Points,
    /// Never of a known static type.
    Anything,
}

pub const SORTS: [Sort; 11] = {
    use Sort::*;
    [Boolean, Integer, Real, Number, Text, Integers, Reals, Grid, Point, Points, Anything]
};

impl Sort {
    pub fn element(self) -> Option<Self> {
        match self {
            Self::Integers => Some(Self::Integer),
            Self::Reals => Some(Self::Real),
            Self::Grid => Some(Self::Integers),
            Self::Points => Some(Self::Point),
            _ => None,
        }
    }
}

#[derive(Clone)]
pub struct Variable {
    pub name: String,
    pub sort: Sort,
    /// A counter is left alone, so that its loop or recursion ends.
    pub is_counter: bool,
}

#[derive(Clone)]
pub struct Function {
    /// Up to its first argument.
    pub opening: String,
    pub parameters: Vec<Sort>,
    pub result: Sort,
}

pub struct Generator {
    pub dice: Dice,
    names: usize,
    pub variables: Vec<Variable>,
    pub functions: Vec<Function>,
    /// What a `return` gives here, if there may be one.
    pub result: Option<Sort>,
}

impl Generator {
    pub fn new(seed: u64) -> Self {
        Self {
            dice: Dice(seed),
            names: 0,
            variables: Vec::new(),
            functions: Vec::new(),
            result: None,
        }
    }

    pub fn pick_any<T: Clone>(&mut self, choices: Vec<T>) -> Option<T> {
        (!choices.is_empty()).then(|| self.dice.pick(&choices))
    }

    pub fn new_name(&mut self, stem: &str) -> String {
        self.names += 1;
        format!("{stem}{}", self.names)
    }

    pub fn declare(&mut self, sort: Sort, is_counter: bool) -> String {
        let name = self.new_name("v");
        self.variables.push(Variable { name: name.clone(), sort, is_counter });
        name
    }

    pub fn in_scope<T>(&mut self, write: impl FnOnce(&mut Self) -> T) -> T {
        let (variables, functions, result) =
            (self.variables.len(), self.functions.len(), self.result);
        let written = write(self);
        self.variables.truncate(variables);
        self.functions.truncate(functions);
        self.result = result;
        written
    }
}
