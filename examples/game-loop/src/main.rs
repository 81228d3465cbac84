//! A tiny engine that runs a SurgeScript game one frame at a time.
#![forbid(unsafe_code)]
#![deny(warnings)]

mod engine;
mod world;

use ferrify_runtime::{ScriptError, Setup};

use engine::api::game;
use world::World;

const FRAMES_PER_SECOND: u32 = 16;
const TRACK_LENGTH: usize = 20;

fn draw(world: &World) -> String {
    let sprite_at = |column| {
        let here = world.entities.iter().filter(|it| it.position.get().x as usize == column);
        here.filter_map(|entity| entity.sprite).next().unwrap_or('.')
    };
    (0..TRACK_LENGTH).map(sprite_at).collect()
}

fn main() -> Result<(), ScriptError> {
    let setup = Setup::new().state(World::default()).step_limit(100_000);
    let mut game = game::Script::load_with(setup)?;
    for frame in 0..3 * FRAMES_PER_SECOND {
        World::of(&mut game).pressed = (frame == FRAMES_PER_SECOND).then_some("boost");
        if !world::frame(&mut game, 1.0 / f64::from(FRAMES_PER_SECOND))? {
            break;
        }
        if frame % (FRAMES_PER_SECOND / 2) == 0 {
            let track = draw(World::of(&mut game));
            println!("{track} score {:3}, camera at {:.1}", game.score()?, game.camera()?.x);
        }
    }
    Ok(())
}
