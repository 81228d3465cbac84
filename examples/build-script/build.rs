fn main() -> Result<(), ferrify::BuildError> {
    ferrify::Build::new()
        .folder("scripts")
        .host_fn("vat_percent(country: &str) -> Result<i64>", "crate::vat_percent")
        .signature("shipping(grams: i64, express: bool) -> i64")
        .step_limit(1_000_000)
        .compile()
}
