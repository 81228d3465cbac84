//! The module `cformat`.

use crate::neon::{Array, Number, Object, panic};
use crate::{Result, Runtime, Str};

/// As in Neon's interpreter, a `%` and any letter but `d` or `s` stand for nothing.
pub fn sprintf(format: &Str, values: &Array<Object>) -> Result<Str> {
    let (mut text, mut rest) = (String::new(), format.as_str());
    let mut values = (0_usize..).map(|position| values.item(Number::from(position)));
    while let Some((plain, after)) = rest.split_once('%') {
        text.push_str(plain);
        let mut characters = after.chars();
        let letter = characters.next().ok_or_else(|| panic("the format ends in %"))?;
        if let 'd' | 's' = letter
            && let Some(value) = values.next()
        {
            text.push_str(&if letter == 'd' {
                value?.to_number()?.text()
            } else {
                value?.to_str()?
            });
        }
        rest = characters.as_str();
    }
    Ok((text + rest).into())
}

pub fn printf(format: &Str, values: &Array<Object>, rt: &mut Runtime) -> Result<()> {
    writeln!(rt.out, "{}", sprintf(format, values)?)
}
