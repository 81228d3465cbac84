//! Finding the members of a class.

use super::member::{Member, NO_DESTROY};
use super::object::{OF_APPLICATION, OF_EVERY_OBJECT};
use super::{collections, date, math, primitives, system};
use crate::Str;
use crate::surge::objects::world::World;
use crate::surge::values::builtin::{Builtin, ClassNumber};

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
        Builtin::Guest => &[],
    }
}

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
