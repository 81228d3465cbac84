//! What the game's scripts can use. The names are those of Open Surge's engine.

#[ferrify_macros::bridge(namespace = "SurgeEngine")]
pub mod api {
    use std::cell::Cell;
    use std::rc::Rc;

    use ferrify_runtime::{AnyScript, Handle, ScriptError};

    use crate::world::World;

    #[derive(Clone, Copy, Default)]
    pub struct Vector2 {
        pub x: f64,
        pub y: f64,
    }

    impl Vector2 {
        pub fn new(x: f64, y: f64) -> Self {
            Self { x, y }
        }

        pub fn get_zero() -> Self {
            Self::default()
        }

        pub fn get_length(&self) -> f64 {
            self.dot(self).sqrt()
        }

        pub fn dot(&self, other: &Self) -> f64 {
            self.x * other.x + self.y * other.y
        }

        pub fn plus(&self, other: &Self) -> Self {
            self.translated_by(other.x, other.y)
        }

        pub fn minus(&self, other: &Self) -> Self {
            self.translated_by(-other.x, -other.y)
        }

        pub fn translated_by(&self, x: f64, y: f64) -> Self {
            Self::new(self.x + x, self.y + y)
        }

        pub fn scaled_by(&self, factor: f64) -> Self {
            Self::new(self.x * factor, self.y * factor)
        }

        pub fn normalized(&self) -> Self {
            let length = self.get_length();
            if length == 0.0 { *self } else { self.scaled_by(1.0 / length) }
        }

        pub fn direction_to(&self, target: &Self) -> Self {
            target.minus(self).normalized()
        }
    }

    /// Where an entity is.
    pub struct Transform(Rc<Cell<Vector2>>);

    impl Transform {
        pub fn new(world: &mut World, caller: Handle) -> Self {
            Self(world.entity(&caller).position.clone())
        }

        pub fn get_position(&self) -> Vector2 {
            self.0.get()
        }

        pub fn set_position(&self, position: Vector2) {
            self.0.set(position);
        }

        pub fn translate(&self, offset: &Vector2) -> &Self {
            self.translate_by(offset.x, offset.y)
        }

        pub fn translate_by(&self, x: f64, y: f64) -> &Self {
            self.0.update(|position| position.translated_by(x, y));
            self
        }
    }

    /// A box that follows its entity. Clones are the same collider.
    #[derive(Clone)]
    pub struct Collider(Rc<Bounds>);

    struct Bounds {
        number: u64,
        entity: Handle,
        position: Rc<Cell<Vector2>>,
        size: Vector2,
        /// The point of the box that lies at the entity's position, from 0 to 1 on each axis.
        anchor: Cell<Vector2>,
    }

    #[script(name = "Collisions.CollisionBox.new")]
    pub fn collision_box(world: &mut World, caller: Handle, width: f64, height: f64) -> Collider {
        let collider = Collider(Rc::new(Bounds {
            number: world.next_collider_number(),
            position: world.entity(&caller).position.clone(),
            entity: caller,
            size: Vector2::new(width, height),
            anchor: Cell::new(Vector2::new(0.5, 0.5)),
        }));
        world.colliders.push(collider.clone());
        collider
    }

    impl Collider {
        pub fn get_entity(&self) -> Handle {
            self.0.entity.clone()
        }

        pub fn get_width(&self) -> f64 {
            self.0.size.x
        }

        pub fn get_height(&self) -> f64 {
            self.0.size.y
        }

        pub fn get_center(&self) -> Vector2 {
            let (Bounds { position, size, .. }, anchor) = (&*self.0, self.0.anchor.get());
            position.get().translated_by((0.5 - anchor.x) * size.x, (0.5 - anchor.y) * size.y)
        }

        #[script(name = "setAnchor")]
        pub fn anchored(&self, x: f64, y: f64) -> &Self {
            self.0.anchor.set(Vector2::new(x, y));
            self
        }

        pub fn collides_with(&self, other: &Self) -> bool {
            let apart = self.get_center().minus(&other.get_center());
            let reach = self.0.size.plus(&other.0.size).scaled_by(0.5);
            self.0.entity != other.0.entity && apart.x.abs() < reach.x && apart.y.abs() < reach.y
        }

        pub(crate) fn number(&self) -> u64 {
            self.0.number
        }
    }

    /// `Sprite("@")` shows the caller as that character.
    #[script(name = "Sprite.new")]
    pub fn sprite(world: &mut World, caller: Handle, character: char) {
        world.entity(&caller).sprite = Some(character);
    }

    #[script(name = "Input.pressed")]
    pub fn is_pressed(world: &mut World, key: &str) -> bool {
        world.pressed == Some(key)
    }

    /// `this` is the object `Level`, whose child the entity becomes.
    #[script(name = "Level.spawnEntity")]
    pub fn spawn_entity(
        script: &mut AnyScript,
        this: Handle,
        name: &str,
        position: Vector2,
    ) -> Result<Handle, ScriptError> {
        let entity = script.call_method(&this, "spawn", (name,))?;
        World::of(script).entity(&entity).position.set(position);
        Ok(entity)
    }

    #[script(mod game, limits, forbid(files, processes, network))]
    extern "Script" {
        static score: u32;
        static camera: Vector2;
    }
}
