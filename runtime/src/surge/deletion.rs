//! Deleting an object: its destructor, then its children, oldest first, then the object itself.

use super::class::Builtin;
use super::header::{Header, Label, label_of};
use super::hooks;
use super::tree::{Child, Slot};
use super::world::{World, singleton};
use crate::{Context, Result, Value};

/// The objects that are being deleted, outermost first.
#[derive(Default)]
pub(super) struct Stack(Vec<(Slot, Step)>);

#[derive(Clone, Copy)]
enum Step {
    Destructor,
    /// The position of the next.
    Children(u32),
}

impl Stack {
    pub fn is_in_use(&self) -> bool {
        !self.0.is_empty()
    }
}

pub(super) fn delete(slot: Slot, cx: &mut Context) -> Result<()> {
    let world = World::of(&mut cx.rt);
    if world.hooks.destruct.is_none() {
        world.tree.unlink(slot, Child::Removed);
        world.release_subtrees([slot]);
        return Ok(());
    }
    world.deletion.0.push((slot, Step::Destructor));
    finish(cx)
}

/// Completes the deletion that is under way, if there is one.
pub(super) fn finish(cx: &mut Context) -> Result<()> {
    while let Some(object) = World::of(&mut cx.rt).delete_up_to_destructor() {
        hooks::run(|hooks| &hooks.destruct, &[object], cx)?;
    }
    Ok(())
}

/// The end of a program. The built-in objects stay, for the destructors to use.
pub fn delete_all(cx: &mut Context) -> Result<()> {
    for &class in &Builtin::SINGLETONS[1..] {
        let mut position = 0;
        while let Some(&child) = World::of(&mut cx.rt).tree[singleton(class)].children.get(position)
        {
            if let Child::Present(slot) = child {
                World::of(&mut cx.rt).tree.unlink(slot, Child::Removed);
                delete(slot, cx)?;
            }
            position += 1;
        }
    }
    World::of(&mut cx.rt).application().map_or(Ok(()), |application| delete(application, cx))
}

/// The end of a program that is stopped from outside.
pub(super) fn delete_youngest_first(cx: &mut Context) -> Result<()> {
    let world = World::of(&mut cx.rt);
    let slots = world.tree.slots().skip(Builtin::SINGLETONS.len());
    let mut objects = Vec::from_iter(slots.map(|slot| world.object(Some(slot))));
    objects.sort_by_key(|object| label_of(object).map(|label| label.get()));
    for object in objects.iter().rev() {
        World::of(&mut cx.rt).slot_of(object).map_or(Ok(()), |slot| delete(slot, cx))?;
    }
    Ok(())
}

impl World {
    /// Goes on deleting, and stops to give an object whose destructor must run.
    fn delete_up_to_destructor(&mut self) -> Option<Value> {
        loop {
            let (slot, step) = self.deletion.0.last_mut()?;
            let (slot, node) = (*slot, &self.tree[*slot]);
            let position = match *step {
                Step::Destructor if self.classes[node.class as usize].has_destructor => {
                    *step = Step::Children(0);
                    return Some(node.object.clone());
                }
                Step::Destructor => 0,
                Step::Children(position) => position,
            };
            *step = Step::Children(position + 1);
            let child = node.children.get(position as usize).copied();
            self.tree.unlink(slot, Child::Removed);
            match child {
                Some(Child::Present(child)) => {
                    self.tree.unlink(child, Child::Removed);
                    self.deletion.0.push((child, Step::Destructor));
                }
                Some(_) => {}
                None => {
                    self.deletion.0.pop();
                    self.release(slot);
                }
            }
        }
    }

    /// Frees subtrees that have been unlinked, without running any destructor. A parent goes
    /// first, and with it the references that would make shells of its children.
    pub fn release_subtrees(&mut self, tops: impl Into<Vec<Slot>>) {
        let mut pending = tops.into();
        while let Some(slot) = pending.pop() {
            self.tree.children(slot).for_each(|child| pending.push(child));
            self.release(slot);
        }
    }

    #[inline(always)]
    fn release(&mut self, slot: Slot) {
        let object = self.tree.remove(slot);
        if object.as_list().is_some() || object.container().is_some_and(|it| it.count() > 1) {
            self.leave_shell(&object);
        }
    }

    /// What still refers to a deleted object keeps only its label.
    #[inline(never)]
    fn leave_shell(&mut self, object: &Value) {
        if let Some(array) = object.as_list() {
            self.array_slots.remove(&array.address());
            self.schedule.deleted_arrays.push(array.clone());
            Label::mark_deleted(array.label());
        } else if let Some(header) = Header::of_value(object) {
            Label::mark_deleted(&header.label);
            header.slot.set(None);
        }
        object.container().inspect(|shell| shell.contents().let_go());
    }
}
