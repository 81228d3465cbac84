//! Types, each of which is one Rust type in the generated code.

use std::sync::Arc;

use super::{Builtin, ClassId, EnumId, FunctionId, ListId, StructId};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Type {
    /// Of an expression that never gives a value, and of any in a lowered program.
    Never,
    /// `()`: a language's none or null, and the value of a statement.
    None,
    Bool,
    /// `i64`.
    Int,
    /// `f64`.
    Float,
    /// The runtime's `Str`.
    Str,
    /// The runtime's `Value`, which can hold any of the others that a dynamic language has.
    Dynamic,
    /// `Option<T>`: a `T` or none.
    Optional(Arc<Type>),
    /// The runtime's `List<T>`, shared by reference.
    List(ListId),
    /// The runtime's `Map<T>`, shared by reference. Its keys are dynamic, and `T` admits none.
    Map(ListId),
    /// A generated struct that is shared by reference: a `Gc<T>`, unless nothing could tell.
    Instance(ClassId),
    /// A generated struct, copied on assignment.
    Struct(StructId),
    /// A generated enum: a value of one of a few types.
    Enum {
        id: EnumId,
        is_copy: bool,
    },
    /// Some other type of the runtime.
    Native(Arc<NativeType>),
    /// One particular function. Only inference sees this: at run time it is just its environment.
    Function(FunctionId),
    /// One of a few types, none of which admits none. Only inference sees this: it becomes an `Enum`.
    Union(Arc<[Type]>),
    /// One particular library function. Only inference sees this: at run time it is nothing.
    Builtin(Builtin),
    /// A map whose keys are known. Only inference sees this: it becomes an `Instance`.
    Record(ClassId),
    /// A list whose length is known. Only inference sees this: it becomes an `Instance`.
    Tuple(ClassId),
}

bitflags::bitflags! {
    /// Sorts of value, as a dynamic language tells them apart.
    #[derive(Clone, Copy, Debug)]
    pub(crate) struct Sorts: u8 {
        const NONE = 1;
        const BOOL = 1 << 1;
        const INT = 1 << 2;
        const FLOAT = 1 << 3;
        const STR = 1 << 4;
        const LIST = 1 << 5;
        const MAP = 1 << 6;
        const FUNCTION = 1 << 7;
        const NUMBER = Self::INT.bits() | Self::FLOAT.bits();
        const COLLECTION = Self::LIST.bits() | Self::MAP.bits();
    }
}

/// A runtime type that the core knows only by its path. It must implement `Trace`, `Default` and
/// `PlainClone` to be stored anywhere but in a local variable, and `PartialEq` to be in a struct.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct NativeType {
    /// From the runtime's root.
    pub path: &'static str,
    pub arguments: Vec<Type>,
    pub ownership: Ownership,
}

/// What it takes to get a value of one's own out of a variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Ownership {
    Copy,
    Clone,
    /// The value is moved, so it must be the last use of a local variable.
    Move,
}

impl Type {
    /// The path of the type in which a [`Once`](super::ExprKind::Once) keeps its value.
    const ONCE_CELL: &str = "OnceCell";
    const LENT: &str = "Lent";

    pub fn once_cell(content: Self) -> Self {
        Self::native(Self::ONCE_CELL, vec![content], Ownership::Clone)
    }

    /// The items of a list, which cannot change until this is dropped.
    pub fn lent(item: Self) -> Self {
        Self::native(Self::LENT, vec![item], Ownership::Clone)
    }

    /// Whether it is one of those two, in which a loop keeps what it does not change.
    pub fn is_kept_for_loop(&self) -> bool {
        matches!(self, Self::Native(native) if [Self::ONCE_CELL, Self::LENT].contains(&native.path))
    }

    pub fn native(path: &'static str, arguments: Vec<Type>, ownership: Ownership) -> Self {
        Self::Native(Arc::new(NativeType { path, arguments, ownership }))
    }

    /// The runtime's `Error`, which a `Try` hands to its handler.
    pub fn error() -> Self {
        Self::native("Error", vec![], Ownership::Move)
    }

    /// The runtime's `Data`, in which values cross to and from a host.
    pub fn data() -> Self {
        Self::native("Data", vec![], Ownership::Move)
    }

    /// The narrowest type that holds this one and none.
    pub fn or_none(self) -> Self {
        match self {
            Self::Never => Self::None,
            Self::None | Self::Dynamic | Self::Optional(_) => self,
            _ => Self::Optional(Arc::new(self)),
        }
    }

    pub fn ownership(&self) -> Ownership {
        match self {
            Self::Never | Self::None | Self::Bool | Self::Int | Self::Float | Self::Builtin(_) => {
                Ownership::Copy
            }
            Self::Enum { is_copy: true, .. } => Ownership::Copy,
            Self::Optional(inner) => inner.ownership(),
            Self::Native(native) => native.ownership,
            _ => Ownership::Clone,
        }
    }

    /// What an `Optional` holds; any other type is itself.
    pub fn present(&self) -> &Self {
        match self {
            Self::Optional(inner) => inner,
            _ => self,
        }
    }

    /// The kind of a list or a map.
    pub fn collection(&self) -> Option<ListId> {
        match self {
            Self::List(kind) | Self::Map(kind) => Some(*kind),
            _ => None,
        }
    }

    /// Those that a value of this type may be of.
    pub fn sorts(&self) -> Sorts {
        match self {
            Self::None => Sorts::NONE,
            Self::Bool => Sorts::BOOL,
            Self::Int => Sorts::INT,
            Self::Float => Sorts::FLOAT,
            Self::Str => Sorts::STR,
            Self::List(_) | Self::Tuple(_) => Sorts::LIST,
            Self::Map(_) | Self::Record(_) => Sorts::MAP,
            Self::Function(_) | Self::Builtin(_) => Sorts::FUNCTION,
            Self::Optional(inner) => Sorts::NONE | inner.sorts(),
            Self::Union(members) => members.iter().map(Self::sorts).collect(),
            _ => Sorts::all(),
        }
    }

    /// Whether the Rust type has a `Default`.
    pub fn has_default(&self) -> bool {
        !matches!(self, Self::Instance(_) | Self::Enum { .. })
            && self.ownership() != Ownership::Move
    }

    pub fn is_copy(&self) -> bool {
        self.ownership() == Ownership::Copy
    }
}
