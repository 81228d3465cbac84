//! Making objects, and finding those that have names of their own.

use super::class::{self, APPLICATION, Builtin, ClassNumber};
use super::dictionary::Dictionary;
use super::header::Header;
use super::operand::{Operand, Plain};
use super::tree::Slot;
use super::world::{World, singleton};
use super::{collector, hooks, library, send};
use crate::{Context, Error, Gc, Object, Result, Runtime, Str, Value};

/// Puts a new instance of the script's `index`th class in the tree, before any of its code runs.
#[inline]
pub fn attach<T: Object>(object: &Gc<T>, index: i64, parent: i64, rt: &mut Runtime) {
    if let Some(header) = Header::of(object) {
        attach_any(header, object.clone().into(), class::of_script(index), parent, rt);
    }
}

#[inline(never)]
fn attach_any(header: &Header, object: Value, class: ClassNumber, parent: i64, rt: &mut Runtime) {
    let world = World::of(rt);
    header.label.set(world.new_label().0);
    header.class.set(class);
    let slot = world.tree.add(object, class, Slot::at(parent as usize), world.clock.now);
    header.slot.set(Some(slot));
    if world.tree.len() >= world.schedule.free_early_at {
        collector::free_unobservable(world);
    }
}

pub(super) fn spawn(name: &Str, parent: Slot, cx: &mut Context) -> Result<Value> {
    let world = World::of(&mut cx.rt);
    let class = world.class_named(name).ok_or_else(|| unknown_object(name, world))?;
    let object = match Builtin::ALL.get(class as usize) {
        None => {
            let index = i64::from(class - class::of_script(0));
            return hooks::run(|hooks| &hooks.spawn, &[index.into(), parent.number().into()], cx);
        }
        Some(Builtin::Array) => world.new_array(Vec::new()),
        Some(Builtin::Dictionary) => Dictionary::new(world).into(),
        Some(
            Builtin::System
            | Builtin::ArrayIterator
            | Builtin::DictionaryIterator
            | Builtin::DictionaryEntry,
        ) => return Err(Error::new(format!("the built-in object \"{name}\" cannot be spawned"))),
        Some(&builtin) => return Ok(world.add_bare(builtin, parent)),
    };
    world.link(&object, parent);
    Ok(object)
}

#[cold]
fn unknown_object(name: &str, world: &World) -> Error {
    let error = Error::new(format!("there is no object \"{name}\" to spawn"));
    match world.classes.iter().find(|class| class.name.eq_ignore_ascii_case(name)) {
        Some(class) => error.with_help(format!("did you mean \"{}\"?", class.name)),
        None => error.with_help("if another file defines it, name that file in the command too"),
    }
}

/// Makes the one instance of a plugin, unless it is there.
pub fn install_plugin(name: &Str, cx: &mut Context) -> Result<Value> {
    if name.as_str() == APPLICATION || Builtin::SINGLETONS.iter().any(|it| it.name() == &**name) {
        return Err(Error::new(format!("\"{name}\" cannot be a plugin")));
    }
    let (world, parent) = (World::of(&mut cx.rt), singleton(Builtin::Plugin));
    if let Some(slot) = world.tree.children(parent).find(|&it| world.class_at(it).name == *name) {
        return Ok(world.object(Some(slot)));
    }
    let plugin = spawn(name, parent, cx)?;
    let world = World::of(&mut cx.rt);
    let class = world.class_named(name).unwrap_or_default() as usize;
    let is_taken = library::find(Some(Builtin::Plugin), false, &format!("get_{name}")).is_some();
    if is_taken || !world.plugins[class].is_none() {
        return Err(Error::new(format!("`Plugin` already has a property `{name}`")));
    }
    world.plugins[class] = plugin.clone();
    Ok(plugin)
}

/// Makes the Application.
pub fn launch(cx: &mut Context) -> Result<()> {
    let name = APPLICATION.into();
    if World::of(&mut cx.rt).class_named(&name).is_none() {
        return Err(Error::new("the program has no object \"Application\"")
            .with_help("add `object \"Application\" { state \"main\" { } }`, where it starts"));
    }
    collector::read_interval(&mut cx.rt);
    let application = spawn(&name, Slot::ROOT, cx)?;
    World::of(&mut cx.rt).held.push(application);
    Ok(())
}

/// The root or one of its built-in children, by the number of its class.
pub fn builtin(class: i64, rt: &mut Runtime) -> Value {
    World::of(rt).held[class as usize].clone()
}

pub fn application(rt: &mut Runtime) -> Value {
    let world = World::of(rt);
    world.object(world.application())
}

/// The plugin of the script's `index`th class, or `null` if there is none yet.
pub fn plugin(index: i64, rt: &mut Runtime) -> Value {
    World::of(rt).plugins[class::of_script(index) as usize].clone()
}

/// The plugin that the getter `name` of `Plugin` gives, if there is one.
pub(super) fn plugin_by_getter(name: &str, world: &World) -> Option<Value> {
    let class = world.class_named(&name.strip_prefix("get_")?.into())?;
    Some(world.plugins[class as usize].clone()).filter(|plugin| !plugin.is_none())
}

/// Calls a getter that only `Plugin` can have.
pub fn plugin_property(receiver: impl Operand, getter: &Str, rt: &mut Runtime) -> Result<Value> {
    match receiver.plain() {
        Plain::Object(_, class) if class == Builtin::Plugin.number() => {
            plugin_by_getter(getter, World::of(rt))
        }
        _ => None,
    }
    .ok_or_else(|| send::missing(receiver, getter, 0, rt))
}

/// For a constructor or a destructor that is declared with some.
#[cold]
pub fn takes_parameters(function: &Str) -> Error {
    Error::new(format!("a {function} cannot take parameters"))
}
