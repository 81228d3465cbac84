//! A script's reference to something of the host's.
//!
//! It is a root and a path from there, which is followed afresh on each use. So a reference to an
//! item stays right when its vector grows, and becomes an error when the item is gone.

use std::any::{Any, type_name};
use std::cell::RefCell;
use std::rc::Rc;

use super::loan::Exclusive;
use super::{Data, Form, Link, Loan, Method, Part, View};
use crate::{Error, Result, Str, list};

/// The field through which a script asks an enum which it is.
const VARIANT: &str = "variant";

#[derive(Clone)]
pub struct Hosted {
    root: Rc<RefCell<Root>>,
    path: Box<[Key]>,
}

enum Root {
    Owned { value: Box<dyn Part>, is_send: bool },
    Shared(View<dyn Part>),
    Exclusive(Exclusive),
    Moved,
}

#[derive(Clone, PartialEq)]
pub enum Key {
    Name(Str),
    Index(i64),
}

impl Key {
    pub(crate) fn of(data: Data) -> Result<Self> {
        match data {
            Data::Text(name) => Ok(Self::Name(name)),
            other => <i64 as super::FromScript>::from_script(other).map(Self::Index),
        }
    }

    /// The fields of a tuple have their positions for names.
    pub fn name(&self) -> Str {
        match self {
            Self::Name(name) => name.clone(),
            Self::Index(index) => Str::of_integer(*index),
        }
    }

    pub(super) fn position(&self) -> Option<usize> {
        if let Self::Index(index) = *self { index.try_into().ok() } else { None }
    }

    pub(crate) fn to_data(&self) -> Data {
        match self {
            Self::Name(name) => Data::Text(name.clone()),
            Self::Index(index) => Data::Int(*index),
        }
    }
}

impl Hosted {
    pub fn owned(value: impl Part, is_send: bool) -> Data {
        Data::Object(Self::of(Root::Owned { value: Box::new(value), is_send }))
    }

    pub fn shared<'a>(value: &'a impl Part, loan: &Loan<'a>) -> Data {
        Data::Object(Self::of_view(loan.view(value).erased()))
    }

    pub fn exclusive<'a>(value: &'a mut impl Part, loan: &Loan<'a>) -> Data {
        Data::Object(Self::of(Root::Exclusive(loan.exclusive(value))))
    }

    pub(super) fn of_view(view: View<dyn Part>) -> Self {
        Self::of(Root::Shared(view))
    }

    fn of(root: Root) -> Self {
        Self { root: Rc::new(RefCell::new(root)), path: Box::default() }
    }

    pub(crate) fn admitted(self, link: &Link) -> Result<Self> {
        let is_local = |root: &Root| matches!(root, Root::Owned { is_send: false, .. });
        // One that is in use has been admitted before.
        if self.root.try_borrow().is_ok_and(|root| is_local(&root)) {
            link.admit(false, &self.describe())?;
        }
        Ok(self)
    }

    pub(super) fn read<R>(&self, look: impl FnOnce(&dyn Part) -> Result<R>) -> Result<R> {
        let follow = |root: &dyn Part| {
            let mut parts = self.path.iter();
            look(
                parts
                    .try_fold(inside(root), |it, key| it.part(key).map(inside))
                    .ok_or_else(gone)?,
            )
        };
        match &*self.root.try_borrow().map_err(|_| in_use())? {
            Root::Owned { value, .. } => follow(&**value),
            Root::Shared(view) => view.read(follow),
            Root::Exclusive(exclusive) => exclusive.read(follow),
            Root::Moved => Err(moved()),
        }
    }

    pub(super) fn change<R>(&self, change: impl FnOnce(&mut dyn Part) -> Result<R>) -> Result<R> {
        let follow = |root: &mut dyn Part| {
            let target = (self.path.iter()).try_fold(inside_mut(root), |it, key| {
                it.and_then(|it| it.part_mut(key)).map(inside_mut)
            });
            change(target.flatten().ok_or_else(gone)?)
        };
        match &mut *self.root.try_borrow_mut().map_err(|_| in_use())? {
            Root::Owned { value, .. } => follow(&mut **value),
            Root::Exclusive(exclusive) => exclusive.change(follow),
            Root::Shared(_) => Err(Error::new("the host lent this to be read, not changed")
                .with_help("it would have to pass a `&mut`")),
            Root::Moved => Err(moved()),
        }
    }

    pub(crate) fn form(&self) -> Result<Form> {
        self.read(|part| Ok(part.form()))
    }

    /// How an error speaks of it.
    pub(crate) fn describe(&self) -> String {
        match self.form() {
            Ok(Form::Object(class, ..)) => format!("the host's `{}`", class.name),
            Ok(Form::List(_)) => "a list of the host's".to_owned(),
            Ok(Form::Map) => "a map of the host's".to_owned(),
            _ => "a value of the host's".to_owned(),
        }
    }

    /// A field, an item or an entry. What has parts itself is not copied.
    pub(crate) fn get(&self, key: &Key) -> Result<Option<Data>> {
        self.read(|whole| match (whole.part(key).map(inside), whole.form()) {
            (Some(part), _) if matches!(part.form(), Form::Plain) => part.to_script().map(Some),
            (Some(_), _) => {
                let path = self.path.iter().chain([key]).cloned().collect();
                Ok(Some(Data::Object(Self { root: self.root.clone(), path })))
            }
            (None, Form::Object(.., Some(variant))) if key.name().as_str() == VARIANT => {
                Ok(Some(Data::Text(variant.into())))
            }
            (None, _) => Ok(None),
        })
    }

    pub(crate) fn set(&self, key: &Key, data: Data) -> Result<()> {
        let data = self.apart_from_it(data)?;
        let refused = self.change(|whole| match whole.part_mut(key) {
            Some(part) => part.assign(data).map(|()| None),
            None => whole.insert(key, data),
        })?;
        refused.map_or(Ok(()), |_| Err(self.lacks(key)))
    }

    /// Copies whatever in `data` lies in the same root, which could not be read while this changes.
    pub(super) fn apart_from_it(&self, data: Data) -> Result<Data> {
        let entry = |(key, value)| Ok((key, self.apart_from_it(value)?));
        match data {
            Data::Object(other) if Rc::ptr_eq(&self.root, &other.root) => {
                other.read(|part| part.to_script())
            }
            Data::List(items) => {
                let items = items.into_iter().map(|item| self.apart_from_it(item));
                items.collect::<Result<_>>().map(Data::List)
            }
            Data::Map(entries) => {
                entries.into_iter().map(entry).collect::<Result<_>>().map(Data::Map)
            }
            other => Ok(other),
        }
    }

    pub(crate) fn keys(&self) -> Result<Vec<Key>> {
        self.read(|whole| match whole.form() {
            Form::List(length) => Ok((0..length as i64).map(Key::Index).collect()),
            Form::Object(_, fields, variant) => {
                let names = variant.map(|_| VARIANT).into_iter().chain(fields.iter().copied());
                Ok(names.map(|name| Key::Name(name.into())).collect())
            }
            Form::Map | Form::Plain => whole.keys()?.into_iter().map(Key::of).collect(),
        })
    }

    pub(crate) fn count(&self) -> Result<usize> {
        if let Form::List(length) = self.form()? { Ok(length) } else { Ok(self.keys()?.len()) }
    }

    /// A list or a map of its parts.
    pub(crate) fn open(&self) -> Result<Data> {
        let value = |key: &Key| Ok(self.get(key)?.unwrap_or(Data::None));
        let keys = self.keys()?;
        match self.form()? {
            Form::Plain => self.read(|part| part.to_script()),
            Form::List(_) => keys.iter().map(value).collect::<Result<_>>().map(Data::List),
            Form::Map | Form::Object(..) => {
                let entries = keys.iter().map(|key| Ok((key.to_data(), value(key)?)));
                entries.collect::<Result<_>>().map(Data::Map)
            }
        }
    }

    pub(crate) fn method(&self, name: &str) -> Result<Option<&'static Method>> {
        let Form::Object(class, ..) = self.form()? else { return Ok(None) };
        Ok(class.methods.iter().find(|method| method.names.contains(&name)))
    }

    #[cold]
    pub(crate) fn lacks(&self, key: &Key) -> Error {
        match (self.form(), key) {
            (Ok(Form::List(length)), Key::Index(index)) => list::out_of_range(*index, length),
            (Ok(Form::Object(class, fields, variant)), _) => {
                let variant_name = variant.map(|name| format!("::{name}")).unwrap_or_default();
                let methods = class.methods.iter().map(|method| method.names[1]);
                let known = variant.map(|_| VARIANT).into_iter().chain(fields.iter().copied());
                let known = Vec::from_iter(known.chain(methods).map(|name| format!("`{name}`")));
                let message = format!("`{}{variant_name}` has no `{}`", class.name, key.name());
                let error = Error::new(message);
                if known.is_empty() {
                    error
                } else {
                    error.with_help(format!("it has {}", known.join(", ")))
                }
            }
            _ => Error::new(format!("{} has no `{}`", self.describe(), key.name())),
        }
    }

    pub(super) fn is_loan_of(&self, value: &dyn Part) -> bool {
        let is_it = |root: &Root| matches!(root, Root::Exclusive(it) if it.is_of(value));
        self.path.is_empty() && self.root.try_borrow().is_ok_and(|root| is_it(&root))
    }

    /// Two references are to the same thing if these are equal.
    pub(crate) fn identity(&self) -> (usize, usize) {
        let of_target = self.read(|part| {
            let class = if let Form::Object(class, ..) = part.form() {
                class.name.as_ptr().addr()
            } else {
                0
            };
            Ok((std::ptr::from_ref(part).addr(), class))
        });
        of_target.unwrap_or((Rc::as_ptr(&self.root).addr(), 0))
    }

    /// The value itself if the script has no other use for it or `copy` gives none, and else a copy.
    pub fn take<T: Part>(self, copy: impl FnOnce(&T) -> Option<T>) -> Result<T> {
        let is_owned = self.path.is_empty()
            && self.root.try_borrow_mut().is_ok_and(|root| matches!(*root, Root::Owned { .. }));
        let is_last = is_owned && Rc::strong_count(&self.root) == 1;
        let copied = self.read(|part| {
            let value = (part as &dyn Any).downcast_ref().ok_or_else(|| self.is_no::<T>())?;
            Ok(if is_last { None } else { copy(value) })
        })?;
        if let Some(copy) = copied {
            return Ok(copy);
        }
        if is_owned
            && let Root::Owned { value, .. } = self.root.replace(Root::Moved)
            && let Ok(value) = (value as Box<dyn Any>).downcast()
        {
            return Ok(*value);
        }
        Err(Data::cannot_copy::<T>())
    }

    #[cold]
    pub(super) fn is_no<T>(&self) -> Error {
        let name = type_name::<T>();
        let name = if name.contains('<') { name } else { name.rsplit(':').next().unwrap_or(name) };
        Data::refusal(format!("cannot convert {} to `{name}`", self.describe()))
    }
}

fn inside(part: &dyn Part) -> &dyn Part {
    part.inner().map_or(part, inside)
}

fn inside_mut(part: &mut dyn Part) -> Option<&mut dyn Part> {
    if part.inner().is_some() { inside_mut(part.inner_mut()?) } else { Some(part) }
}

#[cold]
fn gone() -> Error {
    Error::new("what this refers to has been removed from the host's data")
}

#[cold]
fn in_use() -> Error {
    Error::new("a function of the host is using this, and one of the two uses would change it")
}

#[cold]
fn moved() -> Error {
    Error::new("this has been handed over to the host, as its type is not `Clone`")
}
