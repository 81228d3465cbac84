//! The module `datetime`: the Gregorian calendar in UTC.
//!
//! jiff knows the years up to 9999. The calendar repeats every 400, weekdays too, so whole cycles
//! are set aside before it is asked.

use jiff::Timestamp;
use jiff::civil::Date;
use jiff::tz::Offset;

use super::integer::{to_number, truncated};
use crate::neon::{Array, Number, sub};
use crate::{Error, Result};

const YEARS_PER_CYCLE: i128 = 400;
const SECONDS_PER_CYCLE: i128 = 146_097 * 24 * 60 * 60;

fn whole(part: Number, what: &str) -> Result<i128> {
    truncated::<i64>(part, what).map(i128::from)
}

fn within_a_cycle<T>(answer: Result<T, jiff::Error>) -> Result<T> {
    answer.map_err(|error| Error::internal(&error.to_string()))
}

pub fn parts_of(instant: Number) -> Result<Array<Number>> {
    let seconds = whole(instant.floor(), "Instant")?;
    let rest = Timestamp::from_second(seconds.rem_euclid(SECONDS_PER_CYCLE) as i64);
    let it = Offset::UTC.to_datetime(within_a_cycle(rest)?);
    let year = seconds.div_euclid(SECONDS_PER_CYCLE) * YEARS_PER_CYCLE + i128::from(it.year());
    let weekday = it.weekday().to_monday_one_offset();
    let small = [it.month(), it.day(), weekday, it.hour(), it.minute(), it.second()];
    let fraction = sub(instant, instant.floor())?;
    Ok([to_number(year)].into_iter().chain(small.map(to_number)).chain([fraction]).collect())
}

pub fn instant_of(
    year: Number,
    month: Number,
    day: Number,
    hour: Number,
    minute: Number,
    second: Number,
) -> Result<Number> {
    let months = whole(year, "Year")? * 12 + whole(month, "Month")? - 1;
    let (year, month) = (months.div_euclid(12), months.rem_euclid(12) + 1);
    let first = within_a_cycle(Date::new(year.rem_euclid(YEARS_PER_CYCLE) as i16, month as i8, 1))?;
    let start = within_a_cycle(Offset::UTC.to_timestamp(first.at(0, 0, 0, 0)))?.as_second();
    let hours = (whole(day, "Day")? - 1) * 24 + whole(hour, "Hour")?;
    let seconds = (hours * 60 + whole(minute, "Minute")?) * 60 + whole(second, "Second")?;
    let cycles = year.div_euclid(YEARS_PER_CYCLE);
    Ok(to_number(cycles * SECONDS_PER_CYCLE + i128::from(start) + seconds))
}
