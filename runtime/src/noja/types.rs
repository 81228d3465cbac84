//! Types as values.

use super::arguments::{native, scripted};
use super::buffer::Buffer;
use super::files::{Directory, File};
use super::modules::Module;
use crate::embed::HostObject;
use crate::{Code, Gc, Object, Str, Symbol, Trace, Tracer, Value, View, argument};

pub static TYPE: Code = native("type", |_, arguments, _| Ok(of(argument(arguments, 0))));

pub static TYPENAME: Code =
    native("typename", |_, arguments, _| Ok(name_of(argument(arguments, 0)).into()));

pub static IS_CALLABLE: Code =
    scripted("isCallable", |_, arguments, _| Ok(is_callable(argument(arguments, 0)).into()));

/// For each plain type: its name, how errors speak of its values, and the function that gives it.
macro_rules! kinds {
    ($($kind:ident: $name:literal, $noun:literal, $constant:ident;)*) => {
        #[derive(Clone, Copy, PartialEq)]
        pub(super) enum Kind { $($kind),* }

        static SYMBOLS: [Symbol; [$($name),*].len()] = [$(Symbol(&Kind::$kind)),*];

        impl Kind {
            pub(super) fn name(self) -> &'static str {
                match self { $(Self::$kind => $name),* }
            }

            pub(super) fn noun(self) -> &'static str {
                match self { $(Self::$kind => $noun),* }
            }
        }

        $(
            #[inline]
            pub fn $constant() -> Value {
                Value::from(&SYMBOLS[Kind::$kind as usize])
            }
        )*
    };
}

kinds! {
    None: "None", "none", none;
    Bool: "bool", "a bool", bool;
    Int: "int", "an int", int;
    Float: "float", "a float", float;
    String: "String", "a string", string;
    List: "List", "a list", list;
    Map: "Map", "a map", map;
    Buffer: "Buffer", "a buffer", buffer;
    File: "File", "a file", file;
    Directory: "Directory", "a directory", directory;
    Hosted: "HostObject", "an object of the host's", hosted;
    Function: "function", "a function", function;
    NativeFunction: "native function", "a function", native_function;
    Type: "Type", "a type", plain_type;
    Nullable: "NullableType", "a nullable type", nullable_type;
    Sum: "SumType", "a sum type", sum_type;
    Any: "AnyType", "the type any", any_type;
    Module: "static map", "a module", module_type;
}

impl Kind {
    pub(super) fn of(value: &Value) -> Self {
        match value.view() {
            View::None => Self::None,
            View::Bool(_) => Self::Bool,
            View::Int(_) => Self::Int,
            View::Float(_) => Self::Float,
            View::Str(_) => Self::String,
            View::List(_) => Self::List,
            View::Map(_) => Self::Map,
            View::Function(function) if function.code.is_native => Self::NativeFunction,
            View::Function(_) => Self::Function,
            View::Symbol(_) if value.symbol::<Self>().is_some() => Self::Type,
            View::Symbol(_) if value.symbol::<Module>().is_some() => Self::Module,
            View::Symbol(_) => Self::Any,
            View::Object(object) if object.downcast::<Buffer>().is_some() => Self::Buffer,
            View::Object(object) if object.downcast::<File>().is_some() => Self::File,
            View::Object(object) if object.downcast::<Directory>().is_some() => Self::Directory,
            View::Object(object) if object.downcast::<Nullable>().is_some() => Self::Nullable,
            View::Object(_) if HostObject::of(value).is_some() => Self::Hosted,
            View::Object(_) => Self::Sum,
        }
    }
}

/// `type(value)`.
pub fn of(value: &Value) -> Value {
    Value::from(&SYMBOLS[Kind::of(value) as usize])
}

pub fn name_of(value: &Value) -> Str {
    Kind::of(value).name().into()
}

/// What `any` stands for.
pub(super) struct Anything;

pub fn any() -> Value {
    static ANY: Symbol = Symbol(&Anything);
    Value::from(&ANY)
}

/// `?inner`.
pub(super) struct Nullable(pub Value);

/// `left | right`.
pub(super) struct Sum(pub Value, pub Value);

pub fn nullable(inner: Value) -> Value {
    Gc::new(Nullable(inner)).into()
}

pub fn sum(left: Value, right: Value) -> Value {
    Gc::new(Sum(left, right)).into()
}

pub fn numeric() -> Value {
    sum(int(), float())
}

pub fn callable() -> Value {
    sum(function(), native_function())
}

pub fn collection() -> Value {
    sum(list(), map())
}

impl Trace for Nullable {
    fn trace(&self, tracer: &mut Tracer) {
        self.0.trace(tracer);
    }
}

impl Object for Nullable {
    fn parts(&self) -> Option<Vec<Value>> {
        Some(vec![self.0.clone()])
    }
}

impl Trace for Sum {
    fn trace(&self, tracer: &mut Tracer) {
        self.0.trace(tracer);
        self.1.trace(tracer);
    }
}

impl Object for Sum {
    fn parts(&self) -> Option<Vec<Value>> {
        Some(vec![self.0.clone(), self.1.clone()])
    }
}

/// For each type that the compiler knows too: its test, and how to unbox what has passed that.
macro_rules! unboxed {
    ($($ty:ty: $view:expr, $test:ident, $unbox:ident, $unbox_optional:ident;)*) => {$(
        #[inline]
        pub fn $test(value: &Value) -> bool {
            $unbox_optional(value).is_some()
        }

        #[inline]
        pub fn $unbox(value: &Value) -> $ty {
            $unbox_optional(value).unwrap_or_default()
        }

        #[inline]
        pub fn $unbox_optional(value: &Value) -> Option<$ty> {
            $view(value)
        }
    )*};
}

unboxed! {
    bool: Value::as_bool, is_bool, to_bool, to_optional_bool;
    i64: Value::as_int, is_int, to_int, to_optional_int;
    f64: Value::as_float, is_float, to_float, to_optional_float;
    Str: |value: &Value| value.as_str().cloned(), is_string, to_string, to_optional_string;
}

#[inline]
pub fn is_list(value: &Value) -> bool {
    value.as_list().is_some()
}

#[inline]
pub fn is_map(value: &Value) -> bool {
    value.as_map().is_some()
}

#[inline]
pub fn is_callable(value: &Value) -> bool {
    matches!(value.view(), View::Function(_))
}
