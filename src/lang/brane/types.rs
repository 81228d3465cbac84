//! The language's static types, and which of them convert to which.

use std::rc::Rc;

use super::tree::{ClassId, Script};

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Type {
    /// Not known until the script runs.
    Unknown,
    /// Of `unit`, and of a call of a function that returns no value.
    Nothing,
    Boolean,
    Integer,
    /// Of arithmetic on an unknown operand: an integer or a real, but treated as an integer.
    Number,
    Real,
    String,
    Array(Rc<Type>),
    Class(ClassId),
    Data,
    IntermediateResult,
}

impl Type {
    pub fn array_of(element: Self) -> Self {
        Self::Array(Rc::new(element))
    }

    /// The scalar type that a property or a package's manifest calls `name`.
    pub fn scalar_named(name: &str) -> Option<Self> {
        match name {
            "bool" | "boolean" => Some(Self::Boolean),
            "int" | "integer" => Some(Self::Integer),
            "real" | "float" => Some(Self::Real),
            "string" => Some(Self::String),
            _ => None,
        }
    }

    pub fn is_numeric(&self) -> bool {
        matches!(self, Self::Integer | Self::Number | Self::Real)
    }

    /// How many arrays deep the type is, and what is at the bottom.
    pub fn innermost(&self) -> (usize, &Self) {
        let (mut depth, mut ty) = (0, self);
        while let Self::Array(element) = ty {
            (depth, ty) = (depth + 1, element);
        }
        (depth, ty)
    }

    /// Whether a script may ask for the conversion. It can still fail when it runs.
    pub fn converts_to(&self, wanted: &Self) -> bool {
        use Type::*;
        match (self, wanted) {
            (Unknown, _) | (_, Unknown | String) | (Data, IntermediateResult) => true,
            (Boolean | Integer | Number, Boolean | Integer | Number) => true,
            (Integer | Number, Real) | (Real, Number) => true,
            (Array(element), Array(wanted)) => element.converts_to(wanted),
            (_, Array(wanted)) => self.converts_to(wanted),
            _ => self == wanted,
        }
    }

    /// Whether the conversion would leave every value of this type as it is.
    pub fn is_already(&self, wanted: &Self) -> bool {
        use Type::*;
        match (self, wanted) {
            (_, Unknown) | (Integer | Real, Number) | (Data, IntermediateResult) => true,
            (Array(element), Array(wanted)) => element.is_already(wanted),
            _ => self == wanted,
        }
    }
}

impl Script {
    /// The type as a message names it, such as "an array of integers".
    pub fn describe(&self, ty: &Type) -> String {
        match ty {
            Type::Unknown => "a value of unknown type".to_owned(),
            Type::Nothing => "no value".to_owned(),
            Type::Boolean => "a boolean".to_owned(),
            Type::Integer => "an integer".to_owned(),
            Type::Number => "a number".to_owned(),
            Type::Real => "a real".to_owned(),
            Type::String => "a string".to_owned(),
            Type::Class(class) => format!("an instance of `{}`", self.classes[*class].name),
            Type::Data => "a dataset".to_owned(),
            Type::IntermediateResult => "an intermediate result".to_owned(),
            Type::Array(_) => {
                let (depth, innermost) = ty.innermost();
                let arrays = format!("an array{}", " of arrays".repeat(depth - 1));
                let one = self.describe(innermost);
                match (innermost, one.split_once(' ')) {
                    (Type::Unknown | Type::Nothing, _) | (_, None) => arrays,
                    (Type::Class(_), Some((_, one))) => {
                        format!("{arrays} of {}", one.replacen("instance", "instances", 1))
                    }
                    (_, Some((_, one))) => format!("{arrays} of {one}s"),
                }
            }
        }
    }
}
