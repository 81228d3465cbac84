//! The service's own types, which the script uses where they lie. serde is only for the JSON.

#[ferrify_macros::bridge]
pub mod model {
    use serde::{Deserialize, Serialize};

    #[derive(Deserialize)]
    pub struct Order {
        pub country: String,
        pub tier: Tier,
        pub lines: Vec<Line>,
    }

    #[derive(Deserialize)]
    pub enum Tier {
        Basic,
        Gold,
    }

    #[derive(Deserialize)]
    pub struct Line {
        pub sku: String,
        pub quantity: u64,
    }

    /// In cents.
    #[derive(Default, Serialize)]
    pub struct Quote {
        pub net: i64,
        pub vat: i64,
        pub notes: Vec<String>,
    }

    pub mod catalogue {
        pub fn unit_price(sku: &str) -> Result<i64, String> {
            match sku {
                "tea" => Ok(450),
                "mug" => Ok(1200),
                _ => Err(format!("there is no product `{sku}`")),
            }
        }
    }

    pub fn vat_percent(country: &str) -> u8 {
        if country == "NL" { 21 } else { 0 }
    }

    #[script(mod pricing = "scripts/pricing.noja", limits, forbid(files, processes, network))]
    extern "Script" {
        fn price(order: &Order, quote: &mut Quote);
    }
}
