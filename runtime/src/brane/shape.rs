//! The type of a value at run time, whichever Rust type holds it.

use std::fmt::{self, Display, Formatter};

use super::files::Files;
use crate::list::Item;
use crate::{AnyGc, Error, Gc, List, Object, Reflection, Result, Str, Value, View};

/// What is at the bottom of some arrays.
#[derive(Clone, Copy)]
pub enum Kind {
    /// Of the elements of an empty array. As a demand, anything meets it.
    Unknown,
    Nothing,
    Boolean,
    Integer,
    Real,
    /// As a demand only.
    Number,
    String,
    /// With the number of its class.
    Instance(u32, &'static Reflection),
    /// As a demand only.
    AnyInstance,
    Dataset,
    /// An intermediate result. As a demand, a dataset meets it too.
    Files,
}

impl Kind {
    #[inline]
    fn is(self, other: Self) -> bool {
        match (self, other) {
            (Self::Instance(left, _), Self::Instance(right, _)) => left == right,
            _ => std::mem::discriminant(&self) == std::mem::discriminant(&other),
        }
    }

    #[inline]
    fn meets(self, demand: Self) -> bool {
        match (self, demand) {
            (_, Self::Unknown)
            | (Self::Integer | Self::Real, Self::Number)
            | (Self::Instance(..), Self::AnyInstance)
            | (Self::Dataset, Self::Files) => true,
            _ => self.is(demand),
        }
    }

    fn of_object(object: &AnyGc) -> Self {
        match (object.reflection(), object.downcast::<Files>().map(|files| &**files)) {
            (Some(class), _) => Self::Instance(object.class(), class),
            (_, Some(Files::Dataset(_))) => Self::Dataset,
            _ => Self::Files,
        }
    }
}

/// A type: so many arrays around a kind. An array's is told from its first element.
#[derive(Clone, Copy)]
pub struct Shape {
    depth: usize,
    kind: Kind,
}

impl Shape {
    #[inline]
    const fn of(kind: Kind) -> Self {
        Self { depth: 0, kind }
    }

    /// Whether `other` could be this type, given that what is in an empty array is open.
    #[inline]
    fn leaves_room_for(self, other: Self) -> bool {
        matches!(self.kind, Kind::Unknown) && self.depth <= other.depth
    }

    /// The type that both have, if there is one.
    #[inline]
    pub(super) fn common(self, other: Self) -> Option<Self> {
        if self.leaves_room_for(other) {
            return Some(other);
        }
        let is_same = self.depth == other.depth && self.kind.is(other.kind);
        (is_same || other.leaves_room_for(self)).then_some(self)
    }
}

impl Display for Shape {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        let (article, noun) = match self.kind {
            Kind::Unknown | Kind::Nothing => ("a", "value"),
            Kind::Boolean => ("a", "boolean"),
            Kind::Integer => ("an", "integer"),
            Kind::Real => ("a", "real"),
            Kind::Number => ("a", "number"),
            Kind::String => ("a", "string"),
            Kind::Instance(..) | Kind::AnyInstance => ("an", "instance"),
            Kind::Dataset => ("a", "dataset"),
            Kind::Files => ("an", "intermediate result"),
        };
        match (self.depth, self.kind) {
            (0, _) => write!(out, "{article} {noun}"),
            (1, Kind::Unknown) => write!(out, "an empty array"),
            (1, _) => write!(out, "an array of {noun}s"),
            (2, _) => write!(out, "an array of arrays of {noun}s"),
            (depth, _) => write!(out, "an array of {noun}s that is {depth} levels deep"),
        }?;
        match self.kind {
            Kind::Instance(_, class) => write!(out, " of `{}`", class.name),
            _ => Ok(()),
        }
    }
}

/// A Rust type that holds values of the language.
pub trait Shaped {
    fn shape(&self) -> Shape;

    #[inline]
    fn is_nothing(&self) -> bool {
        false
    }

    /// Whether the value has this type through and through, and not just by its first element.
    #[inline]
    fn fits(&self, depth: usize, kind: Kind) -> bool {
        depth == 0 && self.shape().kind.meets(kind)
    }
}

macro_rules! scalars {
    ($($ty:ty: $kind:ident),*) => {$(
        impl Shaped for $ty {
            #[inline]
            fn shape(&self) -> Shape {
                Shape::of(Kind::$kind)
            }

            #[inline]
            fn is_nothing(&self) -> bool {
                matches!(Kind::$kind, Kind::Nothing)
            }
        }
    )*};
}

scalars!((): Nothing, bool: Boolean, i64: Integer, f64: Real, Str: String);

impl<T: Object> Shaped for Gc<T> {
    #[inline]
    fn shape(&self) -> Shape {
        Shape::of(T::REFLECTION.map_or(Kind::AnyInstance, |class| Kind::Instance(T::CLASS, class)))
    }
}

impl<T: Shaped> Shaped for Option<T> {
    #[inline]
    fn shape(&self) -> Shape {
        self.as_ref().map_or(Shape::of(Kind::Nothing), T::shape)
    }

    #[inline]
    fn is_nothing(&self) -> bool {
        self.is_none()
    }

    #[inline]
    fn fits(&self, depth: usize, kind: Kind) -> bool {
        self.as_ref().is_some_and(|value| value.fits(depth, kind))
    }
}

impl<T: Item + Shaped> Shaped for List<T> {
    #[inline]
    fn shape(&self) -> Shape {
        let first = self.with_items(|elements| elements.first().map(T::shape));
        let Shape { depth, kind } = first.unwrap_or(Shape::of(Kind::Unknown));
        Shape { depth: depth + 1, kind }
    }

    #[inline]
    fn fits(&self, depth: usize, kind: Kind) -> bool {
        match depth.checked_sub(1) {
            Some(depth) => {
                self.with_items(|elements| elements.iter().all(|it| it.fits(depth, kind)))
            }
            None => matches!(kind, Kind::Unknown),
        }
    }
}

impl Shaped for Value {
    fn shape(&self) -> Shape {
        let (mut depth, mut value) = (0, self.clone());
        let kind = loop {
            value = match value.view() {
                View::List(array) => {
                    depth += 1;
                    let Some(first) = array.get(0) else { break Kind::Unknown };
                    first
                }
                View::Bool(_) => break Kind::Boolean,
                View::Int(_) => break Kind::Integer,
                View::Float(_) => break Kind::Real,
                View::Str(_) => break Kind::String,
                View::Object(object) => break Kind::of_object(object),
                _ => break Kind::Nothing,
            };
        };
        Shape { depth, kind }
    }

    #[inline]
    fn is_nothing(&self) -> bool {
        self.is_none()
    }

    fn fits(&self, depth: usize, kind: Kind) -> bool {
        match self.as_list() {
            Some(array) => array.fits(depth, kind),
            None => depth == 0 && self.shape().kind.meets(kind),
        }
    }
}

#[inline]
pub fn fits(array: &impl Shaped, depth: i64, kind: Kind) -> bool {
    array.fits(depth as usize, kind)
}

/// `value`, if it has the type that a variable was given further down the script.
#[inline]
pub fn require<T: Shaped>(value: T, depth: i64, kind: Kind, variable_holds: &Str) -> Result<T> {
    let (found, wanted) = (value.shape(), Shape { depth: depth as usize, kind });
    let is_met = found.depth == wanted.depth && found.kind.meets(kind)
        || found.leaves_room_for(wanted)
        || wanted.leaves_room_for(found);
    if is_met { Ok(value) } else { Err(mismatch(found, variable_holds)) }
}

#[cold]
#[inline(never)]
fn mismatch(found: Shape, variable_holds: &str) -> Error {
    Error::new(format!("{variable_holds}, but this is {found}")).with_help(
        "a variable takes the type of the first value of known type that is assigned to it, \
         and what is stored in it earlier is not converted",
    )
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::brane::array_of;

    #[test]
    fn an_empty_array_fits_every_array_type_and_no_other() {
        let (empty, integers) = (array_of([]), array_of([1.into()]));
        let grid = array_of([integers.clone()]);
        assert_eq!(empty.shape().common(grid.shape()).unwrap().depth, 2);
        assert_eq!(grid.shape().common(empty.shape()).unwrap().depth, 2);
        assert!(empty.shape().common(1.shape()).is_none());
        assert!(array_of([empty]).shape().common(integers.shape()).is_none());
    }
}
