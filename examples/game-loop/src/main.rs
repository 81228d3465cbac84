//! A tiny engine that runs a SurgeScript game one frame at a time.
#![forbid(unsafe_code)]
#![deny(warnings)]

use std::collections::BTreeMap;
use std::error::Error;

use ferrify_runtime::{Setup, include_script};

include_script!(game);

const FRAMES_PER_SECOND: u32 = 16;
const TRACK_LENGTH: usize = 20;

/// The engine's side of the game. Actors are known by the numbers of their script objects.
#[derive(Default)]
struct World {
    actors: BTreeMap<u64, (char, f64)>,
    pressed: Option<&'static str>,
}

impl World {
    fn is_pressed(&mut self, key: &str) -> bool {
        self.pressed == Some(key)
    }

    fn add(&mut self, actor: u64, sprite: char, x: f64) {
        self.actors.insert(actor, (sprite, x));
    }

    fn position(&mut self, actor: u64) -> Result<f64, &'static str> {
        Ok(self.actors.get(&actor).ok_or("no such actor")?.1)
    }

    fn shift(&mut self, actor: u64, by: f64) -> Result<(), &'static str> {
        self.actors.get_mut(&actor).ok_or("no such actor")?.1 += by;
        Ok(())
    }

    fn remove(&mut self, actor: u64) {
        self.actors.remove(&actor);
    }

    fn draw(&self) -> String {
        let sprite_at = |column| self.actors.values().find(|(_, x)| *x as usize == column);
        (0..TRACK_LENGTH).map(|column| sprite_at(column).map_or('.', |actor| actor.0)).collect()
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let mut game = game::Script::load_with(Setup::new().state(World::default()))?;
    for frame in 0.. {
        let world = game.state::<World>().ok_or("the world was given above")?;
        world.pressed = (frame == FRAMES_PER_SECOND).then_some("boost");
        if frame % (FRAMES_PER_SECOND / 2) == 0 {
            let track = world.draw();
            println!("{track} {}", game.score::<u32>()?);
        }
        if !game.step(1.0 / f64::from(FRAMES_PER_SECOND))? {
            break;
        }
    }
    Ok(())
}
