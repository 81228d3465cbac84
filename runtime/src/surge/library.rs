//! The functions of the built-in objects, as tables that the compiler reads too.
//!
//! A property is a function whose name starts with `get_` or `set_`.

mod collections;
mod date;
mod math;
mod object;
mod primitives;
mod system;

use super::class::ClassNumber;
pub use super::class::{APPLICATION, Builtin};
use super::operand::Operand;
use super::text::text;
use super::world::World;
use crate::{Context, Error, Gc, Object, Result, Str, Value};

/// A function of the library.
pub struct Member {
    pub name: &'static str,
    pub arity: usize,
    /// A pure function or a constant of numbers that does the same, by its path in generated code.
    pub shortcut: Option<&'static str>,
    code: Code,
}

/// The type of a member's result.
#[derive(Clone, Copy, PartialEq)]
pub enum Gives {
    Null,
    Boolean,
    Number,
    String,
    Anything,
}

type Run<T> = fn(&mut Call) -> Result<T>;

#[derive(Clone, Copy)]
enum Code {
    Null(Run<()>),
    Boolean(Run<bool>),
    Number(Run<f64>),
    String(Run<Str>),
    Anything(Run<Value>),
}

impl Member {
    pub fn gives(&self) -> Gives {
        match self.code {
            Code::Null(_) => Gives::Null,
            Code::Boolean(_) => Gives::Boolean,
            Code::Number(_) => Gives::Number,
            Code::String(_) => Gives::String,
            Code::Anything(_) => Gives::Anything,
        }
    }

    #[inline]
    pub(super) fn run(&self, call: &mut Call) -> Result<Value> {
        match self.code {
            Code::Null(run) => run(call).map(Value::from),
            Code::Boolean(run) => run(call).map(Value::from),
            Code::Number(run) => run(call).map(Value::from),
            Code::String(run) => run(call).map(Value::from),
            Code::Anything(run) => run(call),
        }
    }
}

macro_rules! constructors {
    ($($function:ident $variant:ident $result:ty,)*) => {$(
        const fn $function(name: &'static str, arity: usize, run: Run<$result>) -> Member {
            Member { name, arity, shortcut: None, code: Code::$variant(run) }
        }
    )*};
}

constructors! {
    action Null (),
    boolean Boolean bool,
    number Number f64,
    string String Str,
    anything Anything Value,
}

/// What most singletons have in place of the functions of every object.
const NO_DESTROY: Member = action("destroy", 0, |_| Ok(()));
const NO_SPAWN: Member = action("spawn", 1, |_| Ok(()));

/// A call of a member. The receiver is alive and of the member's class, and the arity is right.
pub(super) struct Call<'a> {
    pub this: &'a Value,
    pub arguments: &'a [Value],
    pub cx: &'a mut Context,
}

impl<'a> Call<'a> {
    fn world(&mut self) -> &mut World {
        World::of(&mut self.cx.rt)
    }

    fn this_as<T: Object>(&self) -> Result<&'a Gc<T>> {
        self.this.downcast().ok_or_else(|| Error::internal("a receiver is of the wrong class"))
    }

    fn number(&self, position: usize) -> f64 {
        self.arguments[position].to_number()
    }

    fn text(&mut self, position: usize) -> Result<Str> {
        text(&self.arguments[position], self.cx)
    }

    /// An argument that is not converted: anything but a string counts as an empty one.
    fn string(&self, position: usize) -> Str {
        self.arguments[position].as_str().cloned().unwrap_or_default()
    }
}

/// The members that a class of the library has besides, or in place of, those of every object.
pub fn members(class: Builtin) -> &'static [Member] {
    match class {
        Builtin::System => system::SYSTEM,
        Builtin::String => primitives::STRING,
        Builtin::Number => primitives::NUMBER,
        Builtin::Boolean => primitives::BOOLEAN,
        Builtin::Temp => &[NO_DESTROY],
        Builtin::Collector => system::COLLECTOR,
        Builtin::Tags => system::TAGS,
        Builtin::Math => math::MATH,
        Builtin::Time => system::TIME,
        Builtin::Date => date::DATE,
        Builtin::Console => system::CONSOLE,
        Builtin::SurgeScript => system::SURGESCRIPT,
        Builtin::Plugin => system::PLUGIN,
        Builtin::Arguments => collections::ARGUMENTS,
        Builtin::Array => collections::ARRAY,
        Builtin::ArrayIterator => collections::ARRAY_ITERATOR,
        Builtin::Dictionary => collections::DICTIONARY,
        Builtin::DictionaryIterator => collections::DICTIONARY_ITERATOR,
        Builtin::DictionaryEntry => collections::DICTIONARY_ENTRY,
    }
}

pub use object::{OF_APPLICATION, OF_EVERY_OBJECT};

fn all() -> impl Iterator<Item = &'static Member> {
    let builtins = Builtin::ALL.iter().flat_map(|&class| members(class));
    OF_EVERY_OBJECT.iter().chain(OF_APPLICATION).chain(builtins)
}

/// The members of any class that have this name.
pub fn named(name: &str) -> impl Iterator<Item = &'static Member> {
    all().filter(move |member| member.name == name)
}

/// The number by which generated code calls the members that have this name.
pub fn number_of(name: &str) -> Option<usize> {
    all().position(|member| member.name == name)
}

pub(super) fn name_of(method: usize) -> &'static str {
    all().nth(method).map_or("", |member| member.name)
}

fn own_members(class: Option<Builtin>, is_application: bool) -> &'static [Member] {
    class.map_or(if is_application { OF_APPLICATION } else { &[] }, members)
}

/// The member that an object has by this name. A class of the script is no [`Builtin`].
pub fn find(class: Option<Builtin>, is_application: bool, name: &str) -> Option<&'static Member> {
    let mut members = own_members(class, is_application).iter().chain(OF_EVERY_OBJECT);
    members.find(|member| member.name == name)
}

/// The results of [`find`] so far, by the number of the name and then by the class.
#[derive(Default)]
pub(super) struct Resolved(Vec<Option<&'static Member>>);

impl Resolved {
    /// The library's classes, the Application and all others.
    const CLASSES: usize = Builtin::ALL.len() + 2;

    #[inline]
    pub fn get(
        &mut self,
        class: Option<Builtin>,
        is_application: bool,
        method: usize,
    ) -> Option<&'static Member> {
        let column =
            class.map_or(Builtin::ALL.len() + usize::from(is_application), |it| it as usize);
        let position = method * Self::CLASSES + column;
        if self.0.len() <= position {
            self.0.resize(position + 1, None);
        }
        let member = &mut self.0[position];
        *member = member.or_else(|| find(class, is_application, name_of(method)));
        *member
    }
}

impl World {
    /// The name and the arity of each function that objects of a class have.
    pub(super) fn functions(&self, number: ClassNumber) -> Vec<(Str, usize)> {
        let class = &self.classes[number as usize];
        let builtin = Builtin::ALL.get(number as usize).copied();
        let describe = |member: &Member| (Str::from(member.name), member.arity);
        let mut all =
            Vec::from_iter(own_members(builtin, class.is_application).iter().map(describe));
        all.extend(class.functions.iter().cloned());
        if builtin == Some(Builtin::Plugin) {
            let plugins = self.plugins.iter().filter(|plugin| !plugin.is_none());
            all.extend(plugins.map(|it| (format!("get_{}", self.class_of(it).name).into(), 0)));
        }
        let file = class.file.as_ref().and(find(None, false, "get___file"));
        for member in file.into_iter().chain(OF_EVERY_OBJECT) {
            if all.iter().all(|(name, _)| name.as_str() != member.name) {
                all.push(describe(member));
            }
        }
        all
    }
}
