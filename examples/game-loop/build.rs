fn main() -> Result<(), ferrify::BuildError> {
    ferrify::Build::new()
        .folder("game")
        .host_fn("Engine.Input.pressed(world: &mut World, key: &str) -> bool", "World::is_pressed")
        .host_fn("Engine.Actor.init(world: &mut World, self, sprite: char, x: f64)", "World::add")
        .host_fn("Engine.Actor.get_x(world: &mut World, self) -> Result<f64>", "World::position")
        .host_fn(
            "Engine.Actor.move(world: &mut World, self, by: f64) -> Result<()>",
            "World::shift",
        )
        .host_fn("Engine.Actor.destructor(world: &mut World, self)", "World::remove")
        .step_limit(100_000)
        .compile()
}
