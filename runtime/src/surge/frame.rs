//! Frames: the clock, the walk of the tree, and the loop of a program that runs by itself.

use std::io::Write;
use std::time::{Duration, Instant};

use super::class::Behaviour;
use super::tree::{Child, Slot};
use super::world::World;
use super::{collector, deletion, hooks};
use crate::{Context, Result, Value};

/// Output waits for at most this many milliseconds, and for the end of a frame.
const FLUSH_INTERVAL: u64 = 10;

pub(super) struct Clock {
    start: Instant,
    /// The time, if a host sets it in place of the wall clock.
    pub stepped: Option<Duration>,
    /// When this frame began, in whole milliseconds.
    pub now: u64,
    /// `Time.time` and `Time.delta`.
    pub time: f64,
    pub delta: f64,
}

impl Default for Clock {
    fn default() -> Self {
        Self { start: Instant::now(), stepped: None, now: 0, time: 0.0, delta: 0.01667 }
    }
}

impl Clock {
    pub fn elapsed(&self) -> Duration {
        self.stepped.unwrap_or_else(|| self.start.elapsed())
    }

    /// In whole milliseconds.
    pub fn read(&self) -> u64 {
        let elapsed = self.elapsed();
        elapsed.as_secs().saturating_mul(1000).saturating_add(elapsed.subsec_millis().into())
    }

    /// A time that has been read, in seconds. A host's steps are not rounded.
    pub fn seconds(&self, read: u64) -> f64 {
        self.stepped.map_or(read as f64 * 0.001, |time| time.as_secs_f64())
    }

    fn sleep_until_next_tick(&self) {
        let next = Duration::from_millis(self.now + 1);
        std::thread::sleep(next.saturating_sub(self.start.elapsed()));
    }
}

/// The walk of one frame. It is a loop, as a tree may be deeper than any stack.
#[derive(Default)]
pub(super) struct Walk {
    /// The nodes whose children are being visited, each with the position of the next.
    open: Vec<(Slot, usize)>,
    /// The node that has just had its turn. Its children are next, if it is still active.
    visited: Option<Slot>,
    /// Whether a frame at the same time as this one might do something else.
    has_changed_anything: bool,
}

/// A turn that runs script code.
enum Turn {
    State(Value),
    Deletion(Slot),
    Collection,
}

impl World {
    fn next_turn(&mut self) -> Option<Turn> {
        loop {
            let slot = self.next_node()?;
            let node = &mut self.tree[slot];
            if node.is_destroyed {
                return Some(Turn::Deletion(slot));
            }
            if !node.is_active {
                continue;
            }
            self.walk.visited = Some(slot);
            match self.classes[node.class as usize].behaviour {
                Behaviour::RunsState => return Some(Turn::State(node.object.clone())),
                Behaviour::Collects if self.schedule.is_due(self.clock.now) => {
                    return Some(Turn::Collection);
                }
                Behaviour::Rests => node.is_active = false,
                Behaviour::KeepsTime => {
                    let time = self.clock.seconds(self.clock.now);
                    (self.clock.delta, self.clock.time) = (time - self.clock.time, time);
                }
                Behaviour::Nothing | Behaviour::Collects => {}
            }
        }
    }

    #[inline]
    fn next_node(&mut self) -> Option<Slot> {
        if let Some(slot) = self.walk.visited.take()
            && let node = &mut self.tree[slot]
            && node.is_active
            && !node.children.is_empty()
        {
            node.is_being_walked = true;
            self.walk.open.push((slot, 0));
        }
        loop {
            let (parent, position) = self.walk.open.last_mut()?;
            let (parent, child) = (*parent, self.tree[*parent].children.get(*position));
            *position += 1;
            match child {
                Some(&Child::Present(child)) => return Some(child),
                Some(_) => {}
                None => {
                    self.walk.open.pop();
                    self.tree[parent].is_being_walked = false;
                    self.tree.tidy(parent, true);
                }
            }
        }
    }

    /// The sibling after a deleted object misses the frame, even one that its destructor spawns.
    fn skip_next_sibling(&mut self) {
        if let Some((parent, position)) = self.walk.open.last_mut() {
            let rest = self.tree[*parent].children.iter().skip(*position);
            *position += 1 + rest.take_while(|&&child| child == Child::Removed).count();
        }
    }
}

/// Runs one frame, and tells whether the program goes on.
pub(super) fn frame(cx: &mut Context) -> Result<bool> {
    // A host may go on after an error, which has left the last frame unfinished.
    deletion::finish(cx)?;
    let world = World::of(&mut cx.rt);
    for (slot, _) in world.walk.open.drain(..) {
        world.tree[slot].is_being_walked = false;
    }
    world.clock.now = world.clock.read();
    let root = &mut world.tree[Slot::ROOT];
    if root.is_destroyed {
        return deletion::delete_all(cx).map(|()| false);
    }
    root.is_destroyed = world.is_exiting && root.is_active;

    world.walk.visited = Some(Slot::ROOT);
    world.walk.has_changed_anything = world.is_exiting;

    let update = world.hooks.update.clone().unwrap_or_default();
    while let Some(turn) = World::of(&mut cx.rt).next_turn() {
        let was_idle = match turn {
            Turn::State(object) => hooks::call(&update, &[object], cx)?.as_bool() == Some(false),
            Turn::Collection => collector::collect_on_schedule(cx).map(|()| false)?,
            Turn::Deletion(slot) => {
                deletion::delete(slot, cx)?;
                World::of(&mut cx.rt).skip_next_sibling();
                false
            }
        };
        World::of(&mut cx.rt).walk.has_changed_anything |= !was_idle;
    }
    Ok(true)
}

/// Runs frames until the program exits, or until `time_limit` seconds have passed if that is not 0.
pub fn run(time_limit: f64, cx: &mut Context) -> Result<()> {
    let mut flushed = 0;
    while frame(cx)? {
        let world = World::of(&mut cx.rt);
        let (now, is_waiting) = (world.clock.now, !world.walk.has_changed_anything);
        if time_limit > 0.0 && !world.is_exiting && now as f64 >= time_limit * 1000.0 {
            cx.rt.out.flush()?;
            // The limit is no failure, and neither is being unable to mention it.
            let _ =
                writeln!(std::io::stderr(), "note: stopped at the time limit of {time_limit} s");
            return deletion::delete_youngest_first(cx);
        }
        if is_waiting || now >= flushed + FLUSH_INTERVAL {
            cx.rt.out.flush()?;
            flushed = now;
        }
        if is_waiting {
            World::of(&mut cx.rt).clock.sleep_until_next_tick();
        }
    }
    Ok(())
}
