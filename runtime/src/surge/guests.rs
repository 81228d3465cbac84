//! The host's objects and closures, as objects of the script.

use std::any::Any;

use super::library::send::by_name;
use super::objects::world::World;
use super::values::builtin::Builtin;
use super::values::header::Header;
use crate::embed::{Closure, Data, Embed, Form, Hosted, Key};
use crate::{Context, Error, Gc, Object, Result, Runtime, Str, Trace, Value};

pub(super) enum Guest {
    Object(Hosted),
    Closure(Closure),
}

struct Adopted {
    header: Header,
    guest: Guest,
}

impl Trace for Adopted {}

impl Object for Adopted {
    fn base(&self) -> Option<&dyn Any> {
        Some(&self.header)
    }
}

pub(super) fn adopt(guest: Guest, rt: &mut Runtime) -> Value {
    Gc::new(Adopted { header: World::of(rt).new_header(Builtin::Guest), guest }).into()
}

#[inline]
pub(super) fn of(value: &Value) -> Option<&Guest> {
    value.downcast::<Adopted>().map(|adopted| &adopted.guest)
}

#[inline]
pub fn is_guest(value: &Value) -> bool {
    of(value).is_some()
}

/// The receiver is the first of the operands.
pub fn send_to_guest(name: &Str, operands: &[Value], cx: &mut Context) -> Result<Value> {
    let (this, arguments) = crate::present(operands.split_first())?;
    let given = arguments.iter().map(|it| it.to_data(&mut cx.rt)).collect::<Result<Vec<_>>>()?;
    cx.rt.out.flush()?;
    let answer = match crate::present(of(this))? {
        Guest::Closure(closure) if name.as_str() == "call" => Some(closure.call(given)?),
        Guest::Closure(_) => None,
        Guest::Object(hosted)
            if name.as_str() == "iterator"
                && let Form::List(_) = hosted.form()? =>
        {
            return by_name(name, &Value::from_data(hosted.open()?, &mut cx.rt)?, &[], cx);
        }
        Guest::Object(hosted) if let Some(method) = hosted.method(name)? => {
            let given = [Data::Object(hosted.clone())].into_iter().chain(given);
            Some((method.call)(given.collect(), cx)?)
        }
        Guest::Object(hosted) => use_parts(hosted, name, given)?,
    };
    match (answer, of(this)) {
        (Some(answer), _) => Value::from_data(answer, &mut cx.rt),
        (None, Some(Guest::Object(hosted)))
            if super::library::find(None, false, name).is_none() =>
        {
            let member = name.strip_prefix("get_").unwrap_or(name);
            Err(hosted.lacks(&Key::Name(member.into())))
        }
        (None, _) => by_name(name, this, arguments, cx),
    }
}

/// Properties for a struct, and the chief functions of an array or a dictionary.
fn use_parts(hosted: &Hosted, name: &str, given: Vec<Data>) -> Result<Option<Data>> {
    let mut given = given.into_iter();
    let (form, first, second) = (hosted.form()?, given.next(), given.next());
    let set = |key: Key, value| hosted.set(&key, value).map(|()| Some(Data::None));
    Ok(Some(match (form, name, first, second) {
        (Form::Object(class, ..), "get___name", None, _) => Data::Text(class.name.into()),
        (Form::Object(class, ..), "toString", None, _) => {
            Data::Text(format!("[{}]", class.name).into())
        }
        (Form::List(_), "get_length", None, _) | (Form::Map, "get_count", None, _) => {
            Data::Int(hosted.count()? as i64)
        }
        (Form::List(length), "push", Some(item), None) => {
            return set(Key::Index(length as i64), item);
        }
        (Form::Map, "has", Some(key), None) => Data::Bool(hosted.get(&Key::of(key)?)?.is_some()),
        (Form::Map, "keys", None, _) => {
            Data::List(hosted.keys()?.iter().map(Key::to_data).collect())
        }
        (_, "get", Some(key), None) => hosted.get(&Key::of(key)?)?.unwrap_or(Data::None),
        (_, "set", Some(key), Some(value)) => return set(Key::of(key)?, value),
        (Form::Object(..), _, None, _) if let Some(field) = name.strip_prefix("get_") => {
            return hosted.get(&Key::Name(field.into()));
        }
        (Form::Object(..), _, Some(value), None) if let Some(field) = name.strip_prefix("set_") => {
            return set(Key::Name(field.into()), value);
        }
        (_, "destroy" | "spawn", ..) => {
            return Err(Error::new(format!("{} has no place in the tree", hosted.describe())));
        }
        _ => return Ok(None),
    }))
}

impl Guest {
    pub(super) fn to_data(&self) -> Data {
        match self {
            Self::Object(hosted) => Data::Object(hosted.clone()),
            Self::Closure(closure) => Data::Closure(closure.clone()),
        }
    }
}
