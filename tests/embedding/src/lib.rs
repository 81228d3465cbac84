//! The same small script in each language, for the tests of embedding.
#![forbid(unsafe_code)]
#![deny(warnings, missing_docs, clippy::pedantic)]

use ferrify_runtime::include_script;

include_script!(pub in_noja);
include_script!(pub in_tutara);
include_script!(pub in_brane);
include_script!(pub scripts);
include_script!(pub in_neon);
pub use scripts as in_surge;

include_script!(pub spin_noja);
include_script!(pub spin_tutara);
include_script!(pub spin_brane);
include_script!(pub endless);
include_script!(pub spin_neon);
pub use endless as spin_surge;

include_script!(pub awkward);
include_script!(pub tariff);
include_script!(pub duty);
include_script!(pub declared);

mod shop;
pub use shop::offered::*;

/// A state whose name the generated code has a use for too.
pub struct Script(pub i64);

impl Script {
    fn number(&mut self) -> i64 {
        self.0
    }
}

mod script {
    pub fn length(key: &str) -> i64 {
        key.chars().map(|_| 1).sum()
    }
}

fn are_one(own: u64, other: u64) -> bool {
    own == other
}

fn refuse() -> Result<f64, &'static str> {
    Err("no VAT")
}

/// What the scripts have noted.
pub type Log = Vec<String>;

fn rate(country: &str) -> Result<f64, std::num::ParseFloatError> {
    if country == "NL" {
        Ok(0.25)
    } else {
        country.parse()
    }
}
