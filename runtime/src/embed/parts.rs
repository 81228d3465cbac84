//! The types whose insides a script can reach where they lie: a bridge's, and what their fields hold.

use std::any::Any;
use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet, VecDeque};
use std::hash::{BuildHasher, Hash};
use std::rc::Rc;
use std::sync::Arc;

use super::{Data, FromScript, Handle, IntoScript, Key, Leaves};
use crate::{Context, Result};

/// A struct or an enum of a bridge.
pub struct Class {
    pub name: &'static str,
    pub methods: &'static [Method],
}

pub struct Method {
    /// As in Rust, and in camel case.
    pub names: [&'static str; 2],
    /// Without the receiver.
    pub arity: usize,
    /// The receiver is the first of the arguments.
    pub call: fn(Vec<Data>, &mut Context) -> Result<Data>,
}

/// What a script takes a [`Part`] for.
#[derive(Clone, Copy)]
pub enum Form {
    /// The script gets a copy.
    Plain,
    List(usize),
    Map,
    /// With the names of its fields and, for an enum, that of its variant.
    Object(&'static Class, &'static [&'static str], Option<&'static str>),
}

#[diagnostic::on_unimplemented(
    message = "a script cannot reach into a `{Self}`",
    note = "declare the type in the `#[bridge]`, or keep the field from scripts: make it private, or mark it `#[script(skip)]`"
)]
pub trait Part: Any + IntoScript + Leaves {
    fn form(&self) -> Form {
        Form::Plain
    }

    fn assign(&mut self, data: Data) -> Result<()>;

    fn part(&self, _: &Key) -> Option<&dyn Part> {
        None
    }

    fn part_mut(&mut self, _: &Key) -> Option<&mut dyn Part> {
        None
    }

    /// Adds a part. The data comes back if there can be none with this key.
    fn insert(&mut self, _: &Key, data: Data) -> Result<Option<Data>> {
        Ok(Some(data))
    }

    /// Those of a map.
    fn keys(&self) -> Result<Vec<Data>> {
        Ok(Vec::new())
    }

    /// What an `Option` or a `Box` holds, which a script sees in its place.
    fn inner(&self) -> Option<&dyn Part> {
        None
    }

    fn inner_mut(&mut self) -> Option<&mut dyn Part> {
        None
    }
}

macro_rules! assign {
    () => {
        fn assign(&mut self, data: Data) -> Result<()> {
            Self::from_script(data).map(|value| *self = value)
        }
    };
}

macro_rules! plain_parts {
    ($($ty:ty $(where $($parameter:ident)+)?),*) => {$(
        impl$(<$($parameter: 'static),+>)? Part for $ty where Self: IntoScript + FromScript {
            assign!();
        }
    )*};
}

plain_parts! {
    (), bool, char, f32, f64, i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize,
    String, Box<str>, Rc<str>, Arc<str>, Cow<'static, str>, Handle,
    BTreeSet<T> where T, HashSet<T, S> where T S,
    (A, B) where A B, (A, B, C) where A B C, (A, B, C, D) where A B C D
}

#[cfg(feature = "serde")]
plain_parts!(super::Serde<T> where T);

impl<T: Part + FromScript> Part for Option<T> {
    assign!();

    fn inner(&self) -> Option<&dyn Part> {
        Some(self.as_ref()?)
    }

    fn inner_mut(&mut self) -> Option<&mut dyn Part> {
        Some(self.as_mut()?)
    }
}

impl<T: Part + FromScript> Part for Box<T> {
    assign!();

    fn inner(&self) -> Option<&dyn Part> {
        Some(&**self)
    }

    fn inner_mut(&mut self) -> Option<&mut dyn Part> {
        Some(&mut **self)
    }
}

macro_rules! list_part {
    ($($push:ident)?) => {
        assign!();

        fn form(&self) -> Form {
            Form::List(self.len())
        }

        fn part(&self, key: &Key) -> Option<&dyn Part> {
            Some(self.get(key.position()?)?)
        }

        fn part_mut(&mut self, key: &Key) -> Option<&mut dyn Part> {
            Some(self.get_mut(key.position()?)?)
        }

        $(fn insert(&mut self, key: &Key, data: Data) -> Result<Option<Data>> {
            if key.position() != Some(self.len()) {
                return Ok(Some(data));
            }
            self.$push(T::from_script(data)?);
            Ok(None)
        })?
    };
}

impl<T: Part + FromScript> Part for Vec<T> {
    list_part!(push);
}

impl<T: Part + FromScript> Part for VecDeque<T> {
    list_part!(push_back);
}

impl<T: Part + FromScript, const N: usize> Part for [T; N] {
    list_part!();
}

macro_rules! map_part {
    () => {
        assign!();

        fn form(&self) -> Form {
            Form::Map
        }

        fn part(&self, key: &Key) -> Option<&dyn Part> {
            Some(self.get(&K::from_key(key.to_data()).ok()?)?)
        }

        fn part_mut(&mut self, key: &Key) -> Option<&mut dyn Part> {
            Some(self.get_mut(&K::from_key(key.to_data()).ok()?)?)
        }

        fn insert(&mut self, key: &Key, data: Data) -> Result<Option<Data>> {
            self.insert(K::from_key(key.to_data())?, V::from_script(data)?);
            Ok(None)
        }

        fn keys(&self) -> Result<Vec<Data>> {
            self.keys().map(K::to_script).collect()
        }
    };
}

impl<K: Part + FromScript + Ord, V: Part + FromScript> Part for BTreeMap<K, V> {
    map_part!();
}

impl<K, V, S> Part for HashMap<K, V, S>
where
    K: Part + FromScript + Eq + Hash,
    V: Part + FromScript,
    S: BuildHasher + Default + 'static,
{
    map_part!();
}
