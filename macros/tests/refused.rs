//! A mistake in a script fails the build, and is marked at the script's own token.
#![cfg(all(
    feature = "noja",
    feature = "tutara",
    feature = "brane",
    feature = "surge",
    feature = "neon"
))]

#[test]
fn mistakes_fail_the_build() {
    trybuild::TestCases::new().compile_fail("tests/refused/*.rs");
}
