//! Making objects, and finding those that have names of their own.

use super::schedule::Schedule;
use super::world::{World, singleton};
use super::{collector, hooks};
use crate::surge::values::builtin::{APPLICATION, Builtin, ClassNumber, of_script};
use crate::surge::values::header::{Header, Slot};
use crate::surge::values::operand::{Operand, Plain};
use crate::{Context, Error, Gc, Object, Result, Runtime, Str, Value};

/// Puts a new instance of the script's `index`th class in the tree, before any of its code runs.
#[inline]
pub fn attach<T: Object>(object: &Gc<T>, index: i64, parent: i64, rt: &mut Runtime) {
    if let Some(header) = Header::of(object) {
        attach_any(header, object.clone().into(), of_script(index), parent, rt);
    }
}

#[inline(never)]
fn attach_any(header: &Header, object: Value, class: ClassNumber, parent: i64, rt: &mut Runtime) {
    let world = World::of(rt);
    header.label.set(world.new_label().0);
    header.class.set(class);
    let slot = world.add_node(object, class, Slot::at(parent as usize));
    header.slot.set(Some(slot));
    collector::note_spawned(slot, world);
}

/// Whether the receiver is an object of the script or `System.temp`, and not deleted. Unless its
/// class has its own, its `spawn` simply makes a child.
#[inline]
pub fn is_ordinary(receiver: impl Operand) -> bool {
    matches!(receiver.plain(), Plain::Object(label, class) if !label.is_deleted()
        && (class as usize >= Builtin::ALL.len() || class == Builtin::Temp.number()))
}

/// `destroy()` on a receiver that [is ordinary](is_ordinary). For one that is not in the tree, the
/// compiler has shown that nothing could tell.
#[inline]
pub fn destroy(object: impl Operand, rt: &mut Runtime) {
    fn mark(slot: Slot, rt: &mut Runtime) {
        let world = World::of(rt);
        if slot != singleton(Builtin::Temp) {
            world.is_exiting |= world.class_at(slot).is_application;
            world.tree.destroy(slot);
        }
    }
    if let Some(slot) = object.header().and_then(|header| header.slot.get()) {
        mark(slot, rt);
    }
}

pub(crate) fn spawn(name: &Str, parent: Slot, cx: &mut Context) -> Result<Value> {
    let world = World::of(&mut cx.rt);
    let class = world.class_named(name).ok_or_else(|| unknown_object(name, world))?;
    let object = match Builtin::ALL.get(class as usize) {
        None => {
            let index = i64::from(class - of_script(0));
            return hooks::run(|hooks| &hooks.spawn, &[index.into(), parent.number().into()], cx);
        }
        Some(Builtin::Array) => world.new_array(Vec::new()),
        Some(Builtin::Dictionary) => world.new_dictionary(Vec::new()),
        Some(
            Builtin::System
            | Builtin::ArrayIterator
            | Builtin::DictionaryIterator
            | Builtin::DictionaryEntry
            | Builtin::Guest,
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

/// Makes the one instance of a plugin, unless it is there. `is_taken` says that the library has a
/// property of that name.
pub(crate) fn install_plugin(name: &Str, is_taken: bool, cx: &mut Context) -> Result<Value> {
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
    World::of(&mut cx.rt).schedule.interval = Schedule::interval_among(&cx.rt.arguments);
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
    World::of(rt).plugins[of_script(index) as usize].clone()
}

/// The plugin that the getter `name` of `Plugin` gives, if there is one.
pub(crate) fn plugin_by_getter(name: &str, world: &World) -> Option<Value> {
    let class = world.class_named(&name.strip_prefix("get_")?.into())?;
    Some(world.plugins[class as usize].clone()).filter(|plugin| !plugin.is_none())
}

/// For a constructor or a destructor that is declared with some.
#[cold]
pub fn takes_parameters(function: &Str) -> Error {
    Error::new(format!("a {function} cannot take parameters"))
}
