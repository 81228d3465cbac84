fn main() -> Result<(), ferrify::BuildError> {
    let build = ferrify::Build::new()
        .host_fn("rate(country: &str) -> Result<f64>", "crate::rate")
        .host_fn("note(log: &mut Log, entry: String)", "crate::Log::push");
    build.clone().folder("scripts").signature("gross(net: f64, country: &str) -> f64").compile()?;
    build.folder("endless").step_limit(1000).compile()?;
    ferrify::Build::new().bridge("src/shop.rs").file("bridged/ledger.neon").compile()?;
    ferrify::Build::new()
        .folder("declared")
        .host_fn("db.get(key: &str) -> i64", "script::length")
        .host_fn("own(script: &mut Script) -> i64", "Script::number")
        .host_fn("refuse() -> Result<f64>", "crate::refuse")
        .host_fn("Token.equalTo(self, other: u64) -> bool", "crate::are_one")
        .signature("price(x: f64) -> f64")
        .signature("awkward::half(x: f64) -> f64")
        .global("mut rate: f64")
        .limits()
        .compile()
}
