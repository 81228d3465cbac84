//! `print`, which can show any value.

use std::collections::HashSet;

use foldhash::fast::FixedState;

use super::arguments::native;
use super::buffer::Buffer;
use super::types::{Kind, Nullable, Sum};
use crate::embed::HostObject;
use crate::{AnyGc, Code, Result, Runtime, Value, View};

pub static PRINT: Code =
    native("print", |_, arguments, cx| print(arguments, &mut cx.rt).map(Value::from));

pub fn print(values: &[Value], rt: &mut Runtime) -> Result<()> {
    let mut printer = Printer { rt, open: HashSet::default() };
    values.iter().try_for_each(|value| printer.value(value))
}

struct Printer<'a> {
    rt: &'a mut Runtime,
    /// The addresses of the collections and compound types that are being printed.
    open: HashSet<usize, FixedState>,
}

impl Printer<'_> {
    fn value(&mut self, value: &Value) -> Result<()> {
        let Some(address) = value.container().map(AnyGc::address) else { return self.show(value) };
        if !self.open.insert(address) {
            return self.rt.out.write("...");
        }
        self.rt.check_stack()?;
        self.show(value)?;
        self.open.remove(&address);
        Ok(())
    }

    fn show(&mut self, value: &Value) -> Result<()> {
        let out = &mut self.rt.out;
        match value.view() {
            View::None => out.write("none"),
            View::Bool(truth) => write!(out, "{truth}"),
            View::Int(number) => write!(out, "{number}"),
            View::Float(number) if number.is_nan() => {
                out.write(if number.is_sign_negative() { "-nan" } else { "nan" })
            }
            View::Float(number) => write!(out, "{number:.2}"),
            View::Str(text) => out.write(text.split('\0').next().unwrap_or_default()),
            View::List(list) => self.collection(["[", "]"], list.iter().map(|item| (None, item))),
            View::Map(map) => {
                let entries = map.entries().map(|(key, item)| (Some(key), item));
                self.collection(["{", "}"], entries)
            }
            View::Function(_) | View::Symbol(_) | View::Object(_) => self.other(value),
        }
    }

    fn collection(
        &mut self,
        [opening, closing]: [&str; 2],
        entries: impl Iterator<Item = (Option<Value>, Value)>,
    ) -> Result<()> {
        self.rt.out.write(opening)?;
        for (position, (key, item)) in entries.enumerate() {
            self.rt.out.write(if position == 0 { "" } else { ", " })?;
            if let Some(key) = key {
                self.value(&key)?;
                self.rt.out.write(": ")?;
            }
            self.value(&item)?;
        }
        self.rt.out.write(closing)
    }

    fn other(&mut self, value: &Value) -> Result<()> {
        if let Some(kind) = value.symbol::<Kind>() {
            self.rt.out.write(kind.name())
        } else if let Some(nullable) = value.downcast::<Nullable>() {
            self.rt.out.write("?")?;
            self.value(&nullable.0)
        } else if let Some(sum) = value.downcast::<Sum>() {
            self.value(&sum.0)?;
            self.rt.out.write(" | ")?;
            self.value(&sum.1)
        } else if let Some(object) = HostObject::of(value) {
            self.value(&object.open()?)
        } else if let Some(buffer) = value.downcast::<Buffer>() {
            write!(self.rt.out, "{:02X?}", &*buffer.bytes())
        } else {
            write!(self.rt.out, "<{} is unprintable>", Kind::of(value).name())
        }
    }
}
