fn main() -> Result<(), ferrify::BuildError> {
    ferrify::Build::new().bridge("src/engine.rs").folder("game").compile()
}
