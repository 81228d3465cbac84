//! The numbers of classes, and the names of those that are built in.

/// The library's classes come first, then the script's.
pub type ClassNumber = u32;

macro_rules! builtins {
    ($($variant:ident $name:literal,)*) => {
        /// A class of the library. The first are the root and its children, as they are made.
        #[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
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
    Guest "__HostObject",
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

/// The number of the class that the script defines as its `index`th.
#[inline]
pub(crate) fn of_script(index: i64) -> ClassNumber {
    Builtin::ALL.len() as ClassNumber + index as ClassNumber
}
