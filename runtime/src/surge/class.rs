//! What is known of each kind of object at run time.

use super::world::World;
use crate::{Runtime, Str};

/// A position in [`World::classes`]: the library's classes, then the script's.
pub type ClassNumber = u32;

macro_rules! builtins {
    ($($variant:ident $name:literal,)*) => {
        /// A class of the library. The first are the root and its children, as they are made.
        #[derive(Clone, Copy, PartialEq)]
        pub enum Builtin {
            $($variant,)*
        }

        impl Builtin {
            pub const ALL: &[Self] = &[$(Self::$variant,)*];

            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }
        }
    };
}

builtins! {
    System "System",
    String "String",
    Number "Number",
    Boolean "Boolean",
    Temp "__Temp",
    Collector "__GC",
    Tags "__TagSystem",
    Math "Math",
    Time "Time",
    Date "Date",
    Console "Console",
    SurgeScript "SurgeScript",
    Plugin "Plugin",
    Arguments "Arguments",
    Array "Array",
    ArrayIterator "ArrayIterator",
    Dictionary "Dictionary",
    DictionaryIterator "DictionaryIterator",
    DictionaryEntry "DictionaryEntry",
}

impl Builtin {
    /// Those of which there is one object from the start.
    pub const SINGLETONS: &[Self] = Self::ALL.split_at(Self::Arguments as usize).0;

    #[inline]
    pub fn number(self) -> ClassNumber {
        self as ClassNumber
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|builtin| builtin.name() == name)
    }
}

/// The name of the object that a program starts with.
pub const APPLICATION: &str = "Application";

/// What an object does when the walk of a frame reaches it.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Behaviour {
    Nothing,
    RunsState,
    /// Turns itself inactive.
    Rests,
    KeepsTime,
    Collects,
}

pub(super) struct Class {
    pub name: Str,
    pub file: Option<Str>,
    pub tags: Vec<Str>,
    /// `main` is the first.
    pub states: Vec<Str>,
    /// The script's own, with their arities.
    pub functions: Vec<(Str, usize)>,
    pub behaviour: Behaviour,
    pub has_destructor: bool,
    pub is_application: bool,
}

impl Class {
    pub fn of_library(builtin: Builtin) -> Self {
        let tag = match builtin {
            Builtin::Array | Builtin::Dictionary | Builtin::Arguments => Some("iterable"),
            Builtin::ArrayIterator | Builtin::DictionaryIterator => Some("iterator"),
            _ => None,
        };
        let behaviour = match builtin {
            Builtin::Time => Behaviour::KeepsTime,
            Builtin::Collector => Behaviour::Collects,
            Builtin::System | Builtin::Plugin => Behaviour::Nothing,
            _ if builtin.number() <= Builtin::Arguments.number() => Behaviour::Rests,
            _ => Behaviour::Nothing,
        };
        Self {
            name: builtin.name().into(),
            file: None,
            tags: tag.into_iter().map(Str::from).collect(),
            states: Vec::new(),
            functions: Vec::new(),
            behaviour,
            has_destructor: false,
            is_application: false,
        }
    }

    pub fn has_tag(&self, tag: &Str) -> bool {
        self.tags.contains(tag)
    }

    /// The position and the arity of one of the script's own functions.
    pub fn function(&self, name: &str) -> Option<(usize, usize)> {
        let position = self.functions.iter().position(|(other, _)| other.as_str() == name)?;
        Some((position, self.functions[position].1))
    }
}

/// The number of the class that the script defines as its `index`th.
#[inline]
pub(super) fn of_script(index: i64) -> ClassNumber {
    Builtin::ALL.len() as ClassNumber + index as ClassNumber
}

/// Adds the script's next class. Lists have an item a line, which costs rustc far less than an
/// array does, and a function is written `name/arity`.
pub fn define(
    name: &Str,
    file: &Str,
    tags: &Str,
    states: &Str,
    functions: &Str,
    has_code_in_states: bool,
    rt: &mut Runtime,
) {
    let function = |line: &str| {
        let (name, arity) = line.split_once('/')?;
        Some((Str::from(name), arity.parse().ok()?))
    };
    let functions: Vec<_> = functions.lines().filter_map(function).collect();
    World::of(rt).add_class(Class {
        name: name.clone(),
        file: Some(file.clone()),
        tags: tags.lines().map(Str::from).collect(),
        states: states.split('\n').map(Str::from).collect(),
        has_destructor: functions.iter().any(|(name, _)| name.as_str() == "destructor"),
        functions,
        behaviour: if has_code_in_states { Behaviour::RunsState } else { Behaviour::Nothing },
        is_application: name.as_str() == APPLICATION,
    });
}
