fn main() -> Result<(), ferrify::BuildError> {
    ferrify::Build::new()
        .file("pricing.noja")
        .signature("total(price: f64, count: f64) -> f64")
        .compile()
}
