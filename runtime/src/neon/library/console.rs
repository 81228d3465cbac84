//! The module `console`.

use crate::neon::Object;
use crate::{Result, Runtime, Str};

pub fn input(prompt: &Str, rt: &mut Runtime) -> Result<Object> {
    rt.out.write(prompt.as_str())?;
    Ok(match rt.read_line()? {
        Some(line) => Object::choice("line", &*String::from_utf8_lossy(&line)),
        None => Object::choice("eof", Object::Nil),
    })
}

pub fn output(text: &Str, rt: &mut Runtime) -> Result<()> {
    writeln!(rt.out, "{text}")
}
