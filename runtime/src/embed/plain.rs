//! The dialect of a language whose values are the runtime's own integers, lists, maps and functions.

use std::rc::{Rc, Weak};

use super::{Closure, Data, Dialect, Form, FromScript, Hosted, Key, Link, Method, Objects};
use crate::{Code, Context, Error, Gc, List, Map, Object, Result, Trace, Tracer, Value, View};

impl Dialect {
    pub const PLAIN: Self = Self {
        to_value: |data, rt| to_value(data, rt.link()),
        to_data: |value, rt| to_data(value, rt.link(), 0),
        objects: Objects { call, has_method: |_, _, _| false },
    };
}

fn to_value(data: Data, link: &Rc<Link>) -> Result<Value> {
    let entry = |(key, value)| Ok((to_value(key, link)?, to_value(value, link)?));
    Ok(match data {
        Data::None => Value::NONE,
        Data::Bool(value) => value.into(),
        Data::Float(number) => number.into(),
        Data::Int(_) | Data::Decimal(_) => i64::from_script(data)?.into(),
        Data::Text(text) => text.into(),
        Data::List(items) => {
            items.into_iter().map(|it| to_value(it, link)).collect::<Result<List<_>>>()?.into()
        }
        Data::Map(entries) => {
            Map::new(entries.into_iter().map(entry).collect::<Result<Vec<_>>>()?).into()
        }
        Data::Object(hosted) => {
            Gc::new(HostObject { hosted: hosted.admitted(link)?, link: Rc::downgrade(link) }).into()
        }
        Data::Handle(handle) => link.value(&handle)?,
        Data::Closure(closure) => CLOSURE.bind(Gc::new(closure.admitted(link)?)),
    })
}

fn to_data(value: &Value, link: &Link, depth: usize) -> Result<Data> {
    Data::check_depth(depth)?;
    let part = |part: Value| to_data(&part, link, depth + 1);
    let entry = |(key, value)| Ok((part(key)?, part(value)?));
    Ok(match value.view() {
        View::None => Data::None,
        View::Bool(value) => Data::Bool(value),
        View::Int(number) => Data::Int(number),
        View::Float(number) => Data::Float(number),
        View::Str(text) => Data::Text(text.clone()),
        View::List(list) => Data::List(list.iter().map(part).collect::<Result<_>>()?),
        View::Map(map) => Data::Map(map.entries().map(entry).collect::<Result<_>>()?),
        View::Object(_) if let Some(object) = HostObject::of(value) => {
            Data::Object(object.hosted.clone())
        }
        View::Object(object)
            if let Some((class, parts)) = object.reflection().zip(object.parts()) =>
        {
            let names = class.fields.iter().map(|&name| Value::from(name));
            Data::Map(names.zip(parts).map(entry).collect::<Result<_>>()?)
        }
        View::Function(_) => Data::Handle(link.keep(value)),
        View::Symbol(_) | View::Object(_) => return Err(Data::cannot_cross("this kind of value")),
    })
}

fn call(
    callee: &Value,
    method: Option<&str>,
    given: Vec<Data>,
    cx: &mut Context,
) -> Result<Vec<Data>> {
    let (View::Function(function), None) = (callee.view(), method) else {
        return Err(Data::refusal("this handle is a function, which has no methods"));
    };
    let link = cx.rt.link().clone();
    let given = given.into_iter().map(|it| to_value(it, &link)).collect::<Result<Vec<_>>>()?;
    let mut results = vec![function.call(&given, cx)?];
    if function.code.has_extra_results {
        results.append(&mut cx.rt.extra_results);
    }
    results.iter().map(|result| to_data(result, &link, 0)).collect()
}

const fn native(
    name: &'static str,
    entry: fn(&Value, &[Value], &mut Context) -> Result<Value>,
) -> Code {
    Code { name, is_native: true, has_extra_results: false, entry }
}

fn call_host(
    given: impl Iterator<Item = Value>,
    cx: &mut Context,
    host: impl FnOnce(Vec<Data>, &mut Context) -> Result<Data>,
) -> Result<Value> {
    let link = cx.rt.link().clone();
    let given = given.map(|it| to_data(&it, &link, 0)).collect::<Result<_>>()?;
    cx.rt.out.flush()?;
    to_value(host(given, cx)?, &link)
}

static CLOSURE: Code = native("closure", |closure, given, cx| {
    let closure = crate::present(closure.downcast::<Closure>())?;
    call_host(given.iter().cloned(), cx, |given, _| closure.call(given))
});

impl Trace for Closure {}
impl Object for Closure {}

/// A method with its receiver.
struct Bound(Value, &'static Method);

impl Trace for Bound {
    fn trace(&self, tracer: &mut Tracer) {
        self.0.trace(tracer);
    }
}

impl Object for Bound {}

/// A language may pass the receiver along, or leave that to the method.
static METHOD: Code = native("method", |bound, given, cx| {
    let Bound(receiver, method) = &**crate::present(bound.downcast::<Bound>())?;
    let has_receiver = given.len() > method.arity && given[0].is_identical(receiver);
    let given = [receiver].into_iter().chain(&given[usize::from(has_receiver)..]);
    call_host(given.cloned(), cx, method.call)
});

/// Something of the host's, as a dynamic value.
pub(crate) struct HostObject {
    pub hosted: Hosted,
    /// Reading a field is given no runtime.
    link: Weak<Link>,
}

impl HostObject {
    pub(super) fn unlinked(hosted: Hosted) -> Value {
        Gc::new(Self { hosted, link: Weak::new() }).into()
    }

    #[inline]
    pub fn of(value: &Value) -> Option<&Self> {
        value.downcast::<Self>().map(|object| &**object)
    }

    /// Without the script's own, the strictest.
    fn link(&self) -> Rc<Link> {
        self.link.upgrade().unwrap_or_else(|| Rc::new(Link::new(true)))
    }

    fn key(&self, key: &Value) -> Result<Key> {
        match key.view() {
            View::Str(name) => Ok(Key::Name(name.clone())),
            View::Int(index) => Ok(Key::Index(index)),
            _ => Err(Error::new(format!(
                "{} takes strings and ints for keys",
                self.hosted.describe()
            ))),
        }
    }

    /// A part or a method. `this` is the object as a value.
    pub fn get(&self, this: &Value, key: &Value) -> Result<Value> {
        let key = self.key(key)?;
        if let Some(part) = self.hosted.get(&key)? {
            to_value(part, &self.link())
        } else if let Some(method) = self.hosted.method(&key.name())? {
            Ok(METHOD.bind(Gc::new(Bound(this.clone(), method))))
        } else if let Form::Map = self.hosted.form()? {
            Ok(Value::NONE)
        } else {
            Err(self.hosted.lacks(&key))
        }
    }

    pub fn set(&self, key: &Value, value: &Value) -> Result<()> {
        self.hosted.set(&self.key(key)?, to_data(value, &self.link(), 0)?)
    }

    pub fn keys(&self) -> Result<Vec<Value>> {
        let link = self.link();
        self.hosted.keys()?.iter().map(|key| to_value(key.to_data(), &link)).collect()
    }

    pub fn key_at(&self, position: i64) -> Result<Value> {
        match self.hosted.form()? {
            Form::List(_) => Ok(position.into()),
            _ => Ok(self.keys()?.into_iter().nth(position as usize).into()),
        }
    }

    /// A list or a map of its parts.
    pub fn open(&self) -> Result<Value> {
        to_value(self.hosted.open()?, &self.link())
    }
}

impl Trace for HostObject {}

impl Object for HostObject {
    fn parts(&self) -> Option<Vec<Value>> {
        let (address, class) = self.hosted.identity();
        Some(vec![(address as i64).into(), (class as i64).into()])
    }
}
