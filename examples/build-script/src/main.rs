//! A shop whose pricing rules are scripts. `build.rs` compiles them.
#![forbid(unsafe_code)]
#![deny(warnings)]

use ferrify_runtime::{ScriptError, Serde, include_script};
use serde::{Deserialize, Serialize};

include_script!(pricing);
include_script!(credit);

#[derive(Serialize)]
struct Order {
    country: &'static str,
    coupon: Option<&'static str>,
    lines: Vec<Line>,
}

#[derive(Serialize)]
struct Line {
    cents: u32,
    grams: u32,
    count: u32,
}

#[derive(Deserialize)]
struct Quote {
    net: u32,
    vat: u32,
}

fn vat_percent(country: &str) -> Result<i64, String> {
    match country {
        "DE" => Ok(19),
        "NL" => Ok(21),
        _ => Err(format!("we do not ship to {country}")),
    }
}

fn main() -> Result<(), ScriptError> {
    let mut pricing = pricing::Script::load()?;
    let lines =
        vec![Line { cents: 1999, grams: 400, count: 3 }, Line { cents: 450, grams: 80, count: 1 }];
    let mut order = Order { country: "NL", coupon: Some("WELCOME"), lines };

    let Serde(Quote { net, vat }) = pricing.quote(Serde(&order))?;
    let total = f64::from(net + vat) / 100.0;
    println!("total: {total:.2}");
    println!("express shipping: {} cents", pricing.shipping(1280, true)?);

    let monthly: f64 = credit::Script::load()?.instalment(total, 9.9, 6)?;
    println!("or six payments of {monthly:.2}");

    order.country = "AQ";
    if let Err(error) = pricing.quote::<()>(Serde(&order)) {
        println!("{error}");
    }
    Ok(())
}
