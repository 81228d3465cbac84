//! The engine's side of the game, and the order of a frame.

use std::cell::Cell;
use std::rc::Rc;

use ferrify_runtime::{AnyScript, Handle, ScriptError};

use crate::engine::api::{Collider, Vector2, game};

#[derive(Default)]
pub struct World {
    pub entities: Vec<Entity>,
    pub colliders: Vec<Collider>,
    pub pressed: Option<&'static str>,
    /// The numbers of the colliders that overlapped in the last frame.
    touching: Vec<(u64, u64)>,
    collider_count: u64,
}

pub struct Entity {
    pub object: Handle,
    /// Shared with the entity's transform and colliders.
    pub position: Rc<Cell<Vector2>>,
    pub sprite: Option<char>,
}

impl World {
    pub fn of(script: &mut AnyScript) -> &mut Self {
        script.state().expect("the game is loaded with a world")
    }

    /// An object becomes an entity when it first has to do with the engine.
    pub fn entity(&mut self, object: &Handle) -> &mut Entity {
        let known = self.entities.iter().position(|entity| entity.object == *object);
        let position = known.unwrap_or_else(|| {
            let object = object.clone();
            self.entities.push(Entity { object, position: Rc::default(), sprite: None });
            self.entities.len() - 1
        });
        &mut self.entities[position]
    }

    pub fn next_collider_number(&mut self) -> u64 {
        self.collider_count += 1;
        self.collider_count
    }

    /// Each pair that has begun to overlap, in both orders.
    fn new_collisions(&mut self) -> Vec<(Collider, Collider)> {
        let (before, mut new) = (std::mem::take(&mut self.touching), Vec::new());
        for own in &self.colliders {
            for other in self.colliders.iter().filter(|other| own.collides_with(other)) {
                let pair = (own.number(), other.number());
                self.touching.push(pair);
                new.extend((!before.contains(&pair)).then(|| (own.clone(), other.clone())));
            }
        }
        new
    }
}

/// Runs the states, then `onCollision`, then `lateUpdate`. Tells whether the game goes on.
pub fn frame(game: &mut game::Script, seconds: f64) -> Result<bool, ScriptError> {
    if !game.step(seconds)? {
        return Ok(false);
    }
    forget_deleted(game);
    for (own, other) in World::of(game).new_collisions() {
        if game.has_method(&own.get_entity(), "onCollision") {
            let () = game.call_method(&own.get_entity(), "onCollision", (other,))?;
        }
    }
    for entity in objects(game) {
        if game.has_method(&entity, "lateUpdate") {
            let () = game.call_method(&entity, "lateUpdate", ())?;
        }
    }
    Ok(true)
}

fn objects(game: &mut AnyScript) -> Vec<Handle> {
    World::of(game).entities.iter().map(|entity| entity.object.clone()).collect()
}

fn forget_deleted(game: &mut AnyScript) {
    let mut deleted = objects(game);
    // Every object has this function for as long as it lives.
    deleted.retain(|object| !game.has_method(object, "destroy"));
    let world = World::of(game);
    world.entities.retain(|entity| !deleted.contains(&entity.object));
    world.colliders.retain(|collider| !deleted.contains(&collider.get_entity()));
}
