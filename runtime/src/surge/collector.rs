//! Garbage collection. Being a child keeps nothing alive, so counting cannot find dead objects.
//!
//! The roots are found as the heap finds its own: an object with more references than the tree and
//! all that the tree reaches account for is held by the [`World`] or by a running function.

use super::class::Behaviour;
use super::deletion;
use super::header::{Header, Label, label_of};
use super::tree::{Child, Slot};
use super::world::World;
use crate::{AnyGc, Context, List, Result, Runtime, Value};

/// In milliseconds, as are the intervals.
const FIRST_COLLECTION: u64 = 2000;
const DEFAULT_INTERVAL: u64 = 1000;
const MAX_INTERVAL: u64 = 20_000;
const INTERVAL_OPTION: &str = "--surgescript-gc-interval";

const MIN_OBJECTS_BETWEEN_EARLY_FREES: usize = 8192;

pub(super) struct Schedule {
    pub interval: u64,
    next: u64,
    /// Objects that are younger than this have yet to survive their one collection.
    newest_seen: Label,
    /// The size of the tree at which to look for garbage that no script can observe.
    pub free_early_at: usize,
    pub last_count: usize,
    /// They are still to be forgotten, which tracing cannot do for an array.
    pub deleted_arrays: Vec<List<Value>>,
}

impl Default for Schedule {
    fn default() -> Self {
        Self {
            interval: DEFAULT_INTERVAL,
            next: FIRST_COLLECTION,
            newest_seen: Label(0),
            free_early_at: usize::MAX,
            last_count: 0,
            deleted_arrays: Vec::new(),
        }
    }
}

impl Schedule {
    #[inline]
    pub fn is_due(&self, now: u64) -> bool {
        now >= self.next
    }
}

pub(super) fn read_interval(rt: &mut Runtime) {
    let option = rt.arguments.windows(2).find(|pair| pair[0] == INTERVAL_OPTION);
    if let Some(interval) = option.and_then(|pair| pair[1].parse::<u64>().ok()) {
        World::of(rt).schedule.interval = interval.min(MAX_INTERVAL);
    }
}

/// Says that the script cannot find an object that it has no reference to, except a parent.
pub fn never_searches(rt: &mut Runtime) {
    World::of(rt).schedule.free_early_at = MIN_OBJECTS_BETWEEN_EARLY_FREES;
}

/// A use of a variable, so that its object is held up to here.
#[inline]
pub fn keep<T>(_variable: T) {}

pub(super) fn collect_on_schedule(cx: &mut Context) -> Result<()> {
    let newest_seen = World::of(&mut cx.rt).schedule.newest_seen;
    collect_up_to(newest_seen, cx)?;
    let world = World::of(&mut cx.rt);
    world.schedule.next = world.clock.read().saturating_add(world.schedule.interval);
    Ok(())
}

/// `System.gc.collect()`. It does nothing in a destructor.
pub(super) fn collect(cx: &mut Context) -> Result<()> {
    let world = World::of(&mut cx.rt);
    if world.deletion.is_in_use() { Ok(()) } else { collect_up_to(world.newest, cx) }
}

/// Deletes the garbage that is no younger than `youngest`.
fn collect_up_to(youngest: Label, cx: &mut Context) -> Result<()> {
    // A dead cycle of arrays would look like a root.
    cx.rt.heap.collect();
    let world = World::of(&mut cx.rt);
    let is_young = |slot: Slot| {
        label_of(&world.tree[slot].object).is_some_and(|label| Label(label.get()) > youngest)
    };
    let mut graph = Graph::of(world);
    graph.mark(world, is_young, false);
    let garbage = graph.unreached_subtrees(world);
    for header in graph.members.iter().filter_map(|member| member.object.base::<Header>()) {
        Label::forget_if_deleted(&header.label);
    }
    drop(graph);
    for array in world.schedule.deleted_arrays.drain(..) {
        Label::forget_if_deleted(array.label());
    }
    world.schedule.newest_seen = world.newest;

    let size = world.tree.len();
    garbage.into_iter().rev().try_for_each(|slot| deletion::delete(slot, cx))?;
    let world = World::of(&mut cx.rt);
    world.schedule.last_count = size.saturating_sub(world.tree.len());
    tidy_all(world, false);
    Ok(())
}

/// Frees the objects that nothing refers to and that will never run any code, in mid-frame.
#[cold]
pub(super) fn free_unobservable(world: &mut World) {
    if world.deletion.is_in_use() {
        return;
    }
    let shows_itself = |slot: Slot| {
        let class = world.class_at(slot);
        class.behaviour != Behaviour::Nothing
            || class.has_destructor
            || world.tree[slot].is_destroyed
    };
    let mut graph = Graph::of(world);
    let work = graph.mark(world, shows_itself, true);
    let garbage = graph.unreached_subtrees(world);
    drop(graph);
    garbage.iter().for_each(|&slot| world.tree.unlink(slot, Child::FreedEarly));
    world.release_subtrees(garbage);
    tidy_all(world, true);
    // Waiting in proportion to what survived keeps the cost per object constant.
    world.schedule.free_early_at = world.tree.len() + work.max(MIN_OBJECTS_BETWEEN_EARLY_FREES);
}

fn tidy_all(world: &mut World, keeps_freed: bool) {
    for slot in Vec::from_iter(world.tree.slots()) {
        world.tree.tidy(slot, keeps_freed);
    }
}

/// The objects of the tree and all that they refer to.
struct Graph {
    members: Vec<Member>,
}

struct Member {
    object: AnyGc,
    slot: Option<Slot>,
    references_within: u32,
    is_reached: bool,
    /// Whether its parent, and so on up, have been marked for its sake.
    holds_parent: bool,
}

impl Graph {
    fn of(world: &World) -> Self {
        let mut graph = Self { members: Vec::with_capacity(world.tree.len()) };
        for slot in world.tree.slots() {
            if let Some(object) = world.tree[slot].object.container() {
                let member = graph.member(object);
                member.references_within += 1;
                member.slot = Some(slot);
            }
        }
        let mut next = 0;
        while let Some(object) = graph.members.get(next).map(|member| member.object.clone()) {
            object.contents().trace(&mut |other| {
                if let Some(other) = other {
                    graph.member(other).references_within += 1;
                }
            });
            next += 1;
        }
        graph
    }

    fn member(&mut self, object: &AnyGc) -> &mut Member {
        let number = object.number().unwrap_or_else(|| {
            object.set_number(Some(self.members.len()));
            self.members.push(Member {
                object: object.clone(),
                slot: None,
                // The member's own.
                references_within: 1,
                is_reached: false,
                holds_parent: false,
            });
            self.members.len() - 1
        });
        &mut self.members[number]
    }

    /// Marks all that the roots reach, and gives the number of references that it followed.
    ///
    /// An object that is held from outside may be running, so it holds its ancestors too. With
    /// `all_hold_parents`, every object does.
    fn mark(
        &mut self,
        world: &World,
        is_root: impl Fn(Slot) -> bool,
        all_hold_parents: bool,
    ) -> usize {
        let mut pending = Vec::new();
        for (number, member) in self.members.iter().enumerate() {
            let is_held = member.object.count() > member.references_within;
            if is_held || member.slot.is_some_and(&is_root) {
                pending.push((number, is_held));
            }
        }
        let mut work = 0;
        while let Some((number, holds_parent)) = pending.pop() {
            let member = &mut self.members[number];
            if let Some(slot) = member.slot.filter(|_| holds_parent || all_hold_parents)
                && !std::mem::replace(&mut member.holds_parent, true)
            {
                pending.extend(number_of(world.tree[slot].parent, world).map(|it| (it, true)));
            }
            if !std::mem::replace(&mut member.is_reached, true) {
                work += 1;
                member.object.contents().trace(&mut |other| {
                    work += 1;
                    pending.extend(other.and_then(AnyGc::number).map(|it| (it, false)));
                });
            }
        }
        work
    }

    /// The unmarked objects whose ancestors are all marked, in the order of a frame's walk.
    fn unreached_subtrees(&self, world: &World) -> Vec<Slot> {
        let (mut pending, mut garbage) = (vec![Slot::ROOT], Vec::new());
        while let Some(slot) = pending.pop() {
            match number_of(slot, world).is_some_and(|number| self.members[number].is_reached) {
                true => pending.extend(world.tree.children(slot).rev()),
                false => garbage.push(slot),
            }
        }
        garbage
    }
}

fn number_of(slot: Slot, world: &World) -> Option<usize> {
    world.tree[slot].object.container()?.number()
}

impl Drop for Graph {
    fn drop(&mut self) {
        self.members.iter().for_each(|member| member.object.set_number(None));
    }
}
