//! What every object has, and what the Application has besides.

use super::member::{Call, Member, action, anything, boolean, number, string};
use crate::surge::objects::class::Class;
use crate::surge::objects::state::timeout;
use crate::surge::objects::{hooks, spawn};
use crate::surge::values::builtin::Builtin;
use crate::surge::values::compare::identical;
use crate::surge::values::header::Slot;
use crate::surge::values::operand::{Operand, Plain, to_boolean, to_position};
use crate::surge::values::text::assertion_failed;
use crate::{Error, Result, Str, Value};

pub static OF_EVERY_OBJECT: &[Member] = &[
    anything("spawn", 1, |call| {
        let (this, name) = (call.this, call.string(0));
        let parent = call.world().ensure_slot(this);
        spawn::spawn(&name, parent, call.cx)
    }),
    action("destroy", 0, destroy),
    anything("get_parent", 0, |call| {
        let this = call.this;
        Ok(call.world().parent_of(this))
    }),
    anything("child", 1, |call| match (call.arguments[0].as_float(), call.slot()) {
        (Some(index), slot) => {
            let world = call.world();
            Ok(world.object(slot.and_then(|slot| world.tree.child(slot, to_position(index)))))
        }
        (None, slot) => Ok(call.first(slot, Depth::Children, has_name)),
    }),
    anything("children", 1, |call| Ok(call.every(Depth::Children, has_name))),
    anything("childWithTag", 1, |call| Ok(call.first_below(Depth::Children, Class::has_tag))),
    anything("childrenWithTag", 1, |call| Ok(call.every(Depth::Children, Class::has_tag))),
    anything("findObject", 1, |call| Ok(call.first_below(Depth::Any, has_name))),
    anything("findObjects", 1, |call| Ok(call.every(Depth::Any, has_name))),
    anything("findObjectWithTag", 1, |call| Ok(call.first_below(Depth::Any, Class::has_tag))),
    anything("findObjectsWithTag", 1, |call| Ok(call.every(Depth::Any, Class::has_tag))),
    anything("sibling", 1, |call| {
        let (this, world) = (call.this, call.world());
        let parent = world.slot_of(&world.parent_of(this));
        Ok(call.first(parent, Depth::Children, has_name))
    }),
    string("toString", 0, |call| Ok(format!("[{}]", call.class().name).into())),
    boolean("equals", 1, |call| Ok(identical(call.this, &call.arguments[0]))),
    boolean("hasFunction", 1, |call| {
        let name = call.text(0)?;
        let is_state = |state| call.class().states.iter().any(|other| other.as_str() == state);
        Ok(name.strip_prefix("state:").is_some_and(is_state) || call.arity_of(&name).is_some())
    }),
    boolean("hasTag", 1, |call| {
        let tag = call.string(0);
        Ok(call.class().has_tag(&tag))
    }),
    boolean("__timeout", 1, |call| {
        let (this, seconds) = (call.this, call.number(0));
        let slot = call.world().ensure_slot(this);
        Ok(timeout(slot.number(), seconds, &mut call.cx.rt))
    }),
    anything("__invoke", 2, invoke),
    number("__arity", 1, |call| Ok(call.arity_of(&call.string(0)).unwrap_or(0) as f64)),
    action("__assert", 4, |call| match to_boolean(&call.arguments[0]) {
        true => Ok(()),
        false => Err(assertion_failed(&call.string(1))),
    }),
    string("get___name", 0, |call| Ok(call.class().name.clone())),
    boolean("get___active", 0, |call| {
        Ok(call.slot().is_none_or(|slot| call.world().tree[slot].is_active()))
    }),
    action("set___active", 1, |call| {
        let (this, is_active, world) = (call.this, to_boolean(&call.arguments[0]), call.world());
        let slot = world.ensure_slot(this);
        world.tree.set_active(slot, is_active);
        Ok(())
    }),
    anything("get___functions", 0, |call| {
        let names = call.functions().into_iter().map(|(name, _)| name.into()).collect();
        Ok(call.world().new_array(names))
    }),
    anything("get___children", 0, |call| {
        let (slot, world) = (call.slot(), call.world());
        let children = slot.into_iter().flat_map(|slot| world.tree.children(slot));
        let children = children.map(|child| world.object(Some(child))).collect();
        Ok(world.new_array(children))
    }),
    // Nothing is measured, as that would cost every program.
    number("get___timespent", 0, |_| Ok(0.0)),
    number("get___memspent", 0, |_| Ok(0.0)),
    anything("get___file", 0, |call| Ok(call.class().file.clone().into())),
    number("get___childCount", 0, child_count),
    number("get_childCount", 0, child_count),
];

pub static OF_APPLICATION: &[Member] = &[
    action("exit", 0, exit),
    action("crash", 1, |call| Err(Error::new(format!("the script crashed: {}", call.text(0)?)))),
    action("destroy", 0, exit),
    anything("get_args", 0, |call| {
        let (this, world) = (call.this, call.world());
        let slot = world.ensure_slot(this);
        let is_arguments = |&child: &Slot| world.tree[child].class == Builtin::Arguments.number();
        let existing = world.tree.children(slot).find(is_arguments);
        if existing.is_some() {
            return Ok(world.object(existing));
        }
        Ok(world.add_bare(Builtin::Arguments, slot))
    }),
];

/// An object that is not in the tree counts as a child of `__Temp`, which no walk reaches.
fn destroy(call: &mut Call) -> Result<()> {
    if let Some(slot) = call.slot() {
        call.world().tree.destroy(slot);
    }
    Ok(())
}

fn exit(call: &mut Call) -> Result<()> {
    call.world().is_exiting = true;
    destroy(call)
}

pub(super) fn child_count(call: &mut Call) -> Result<f64> {
    Ok(call.slot().map_or(0, |slot| call.world().tree.child_count(slot)) as f64)
}

pub(super) fn child_named(call: &mut Call) -> Result<Value> {
    Ok(call.first_below(Depth::Children, has_name))
}

fn invoke(call: &mut Call) -> Result<Value> {
    let (name, array) = (call.text(0)?, &call.arguments[1]);
    let Some(arguments) = array.as_list() else {
        return Err(Error::new("`__invoke` takes the arguments as an array"));
    };
    if let Some(plugin) = spawn::plugin_by_getter(&name, call.world())
        && call.class().name.as_str() == Builtin::Plugin.name()
        && arguments.is_empty()
    {
        return Ok(plugin);
    }
    match call.class().function(&name) {
        Some((position, arity)) if arity == arguments.len() => {
            let operands = [call.this.clone(), (position as i64).into(), array.clone()];
            hooks::run(|hooks| &hooks.invoke, &operands, call.cx)
        }
        Some(_) => {
            Err((call.library.refusal)(call.this.plain(), &name, arguments.len(), &mut call.cx.rt))
        }
        None => {
            call.cx.rt.check_stack()?;
            (call.library.send)(&name, call.this, &arguments.to_vec(), call.cx)
        }
    }
}

#[derive(Clone, Copy)]
enum Depth {
    Children,
    Any,
}

/// Whether a class is what the argument asks for.
type Test = fn(&Class, &Str) -> bool;

fn has_name(class: &Class, name: &Str) -> bool {
    class.name == *name
}

impl Call<'_> {
    fn slot(&mut self) -> Option<Slot> {
        let this = self.this;
        self.world().slot_of(this)
    }

    fn class(&mut self) -> &Class {
        let this = self.this;
        self.world().class_of(this)
    }

    fn functions(&mut self) -> Vec<(Str, usize)> {
        match self.this.plain() {
            Plain::Object(_, class) => (self.library.functions)(self.world(), class),
            _ => Vec::new(),
        }
    }

    fn arity_of(&mut self, name: &Str) -> Option<usize> {
        let class = self.class();
        if let Some((_, arity)) = class.function(name) {
            return Some(arity);
        }
        // Only the library's own classes come from no file.
        let builtin = class.file.is_none().then(|| Builtin::named(&class.name)).flatten();
        let is_application = class.is_application;
        let is_plugin = builtin == Some(Builtin::Plugin)
            && spawn::plugin_by_getter(name, self.world()).is_some();
        let member = (self.library.find)(builtin, is_application, name);
        member.map(|member| member.arity).or(is_plugin.then_some(0))
    }

    fn first_below(&mut self, depth: Depth, test: Test) -> Value {
        let top = self.slot();
        self.first(top, depth, test)
    }

    fn first(&mut self, top: Option<Slot>, depth: Depth, test: Test) -> Value {
        let (wanted, world) = (self.string(0), &*self.world());
        let fits = |&slot: &Slot| test(world.class_at(slot), &wanted);
        world.object(top.and_then(|top| match depth {
            Depth::Children => world.tree.children(top).find(fits),
            Depth::Any => world.tree.descendants(top).find(fits),
        }))
    }

    fn every(&mut self, depth: Depth, test: Test) -> Value {
        let (top, wanted, world) = (self.slot(), self.string(0), self.world());
        let fitting = |slot| test(world.class_at(slot), &wanted).then(|| world.object(Some(slot)));
        let found = top.map_or(Vec::new(), |top| match depth {
            Depth::Children => world.tree.children(top).filter_map(fitting).collect(),
            Depth::Any => world.tree.descendants(top).filter_map(fitting).collect(),
        });
        world.new_array(found)
    }
}
