//! A weather report, with one formula in each language.
#![forbid(unsafe_code)]
#![deny(warnings)]

use std::collections::BTreeMap;

use ferrify_macros::{brane, neon, noja, script_module, surge, tutara};
use ferrify_runtime::ScriptError;

script_module!(mod units = "scripts/units.ttr");

fn main() -> Result<(), ScriptError> {
    let readings = vec![11.5, 14.0, 19.5, 17.0];
    let rain = [0.1, 0.2, 0.0, 0.4];

    let range: BTreeMap<String, f64> = noja!(readings => {
        range = {low: readings[0], high: readings[0]};
        i = 0;
        while (i = i + 1) < count(readings): {
            range.low = min(range.low, readings[i]);
            range.high = max(range.high, readings[i]);
        }
        return range;
    })?;
    let (low, high) = (range["low"], range["high"]);
    println!("from {low} to {high} C, or up to {} F", units::Script::load()?.fahrenheit(high)?);

    let mean: f64 = brane!(readings => {
        let sum := 0.0;
        for (let i := 0; i < len(readings); i := i + 1) {
            sum := sum + readings[i];
        }
        return sum / len(readings);
    })?;

    // Rust has no strings in single quotes, so this script is a string itself.
    let feel =
        tutara!(mean => "match { mean < 10 -> 'cold'  mean < 20 -> 'mild'  else -> 'warm' }")?;
    println!("{feel}, with a mean of {mean}");

    // In binary floats these add up to 0.7000000000000001.
    let millimetres: f64 = neon!(rain: [f64] => {
        VAR sum := 0
        FOREACH fall IN rain DO
            sum := sum + fall
        END FOREACH
        sum
    })?;

    let advice: String = surge!(millimetres => { millimetres > 0.5 ? "take a coat" : "no coat" })?;
    println!("{millimetres} mm of rain: {advice}");
    Ok(())
}
