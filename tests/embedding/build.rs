fn main() -> Result<(), ferrify::BuildError> {
    let build = ferrify::Build::new()
        .host_fn("rate(country: &str) -> Result<f64>", "crate::rate")
        .host_fn("note(log: &mut Log, entry: String)", "crate::Log::push");
    build.clone().folder("scripts").signature("gross(net: f64, country: &str) -> f64").compile()?;
    build.folder("endless").step_limit(1000).compile()
}
