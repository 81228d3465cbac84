//! The host's side of the crossing: what holds other values.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet, VecDeque};
use std::hash::{BuildHasher, Hash};

use super::{Arguments, Data, FromScript, IntoScript, Loan};
use crate::Result;

fn list(items: impl Iterator<Item = Result<Data>>) -> Result<Data> {
    items.collect::<Result<_>>().map(Data::List)
}

fn items_of(data: Data) -> Result<Vec<Data>> {
    match data.opened()? {
        Data::List(items) => Ok(items),
        other => Err(other.mismatch("a list")),
    }
}

fn from_list<T: FromScript, C: FromIterator<T>>(data: Data) -> Result<C> {
    items_of(data)?.into_iter().map(T::from_script).collect()
}

fn exactly<const N: usize>(data: Data) -> Result<[Data; N]> {
    items_of(data)?.try_into().map_err(|items: Vec<_>| {
        Data::refusal(format!("cannot convert a list of {} items to one of {N}", items.len()))
    })
}

/// The methods of `IntoScript` for what can be iterated over, by value too if it is `sized`.
macro_rules! into_list {
    () => {
        fn to_script(&self) -> Result<Data> {
            list(self.iter().map(T::to_script))
        }

        fn lend_ref<'a>(&'a self, loan: &Loan<'a>) -> Result<Data> {
            list(self.iter().map(|item| item.lend_ref(loan)))
        }
    };
    (sized) => {
        into_list!();

        fn into_script(self) -> Result<Data> {
            list(self.into_iter().map(T::into_script))
        }

        fn lend<'a>(self, loan: &Loan<'a>) -> Result<Data>
        where
            Self: 'a,
        {
            list(self.into_iter().map(|item| item.lend(loan)))
        }
    };
}

impl<T: IntoScript> IntoScript for [T] {
    into_list!();
}

impl<T: IntoScript + Clone> IntoScript for Cow<'_, [T]> {
    into_list!();
}

impl<T: IntoScript, const N: usize> IntoScript for [T; N] {
    into_list!(sized);
}

impl<T: IntoScript> IntoScript for Vec<T> {
    into_list!(sized);
}

impl<T: IntoScript> IntoScript for VecDeque<T> {
    into_list!(sized);
}

impl<T: IntoScript> IntoScript for BTreeSet<T> {
    into_list!(sized);
}

impl<T: IntoScript, S> IntoScript for HashSet<T, S> {
    into_list!(sized);
}

impl<T: FromScript> FromScript for Vec<T> {
    fn from_script(data: Data) -> Result<Self> {
        from_list(data)
    }
}

impl<T: FromScript> FromScript for Box<[T]> {
    fn from_script(data: Data) -> Result<Self> {
        from_list::<T, _>(data)
    }
}

impl<T: FromScript + Clone> FromScript for Cow<'_, [T]> {
    fn from_script(data: Data) -> Result<Self> {
        from_list::<T, _>(data)
    }
}

impl<T: FromScript> FromScript for VecDeque<T> {
    fn from_script(data: Data) -> Result<Self> {
        from_list(data)
    }
}

impl<T: FromScript + Ord> FromScript for BTreeSet<T> {
    fn from_script(data: Data) -> Result<Self> {
        from_list(data)
    }
}

impl<T: FromScript + Eq + Hash, S: BuildHasher + Default> FromScript for HashSet<T, S> {
    fn from_script(data: Data) -> Result<Self> {
        from_list(data)
    }
}

impl<T: FromScript, const N: usize> FromScript for [T; N] {
    fn from_script(data: Data) -> Result<Self> {
        let items = exactly::<N>(data)?.into_iter().map(T::from_script);
        crate::present(items.collect::<Result<Vec<_>>>()?.try_into().ok())
    }
}

macro_rules! tuples {
    ($(($($part:ident $name:ident)*))*) => {$(
        impl<$($part: IntoScript),*> IntoScript for ($($part,)*) {
            fn into_script(self) -> Result<Data> {
                let ($($name,)*) = self;
                Ok(Data::List(vec![$($name.into_script()?),*]))
            }

            fn to_script(&self) -> Result<Data> {
                let ($($name,)*) = self;
                Ok(Data::List(vec![$($name.to_script()?),*]))
            }

            fn lend<'a>(self, loan: &Loan<'a>) -> Result<Data>
            where
                Self: 'a,
            {
                let ($($name,)*) = self;
                Ok(Data::List(vec![$($name.lend(loan)?),*]))
            }
        }

        impl<$($part: IntoScript),*> Arguments for ($($part,)*) {}

        impl<$($part: FromScript),*> FromScript for ($($part,)*) {
            fn from_script(data: Data) -> Result<Self> {
                let [$($name),*] = exactly(data)?;
                Ok(($($part::from_script($name)?,)*))
            }

            fn from_result(result: Data) -> Result<Self> {
                Self::from_results([result].into_iter())
            }

            fn from_results(mut results: impl ExactSizeIterator<Item = Data>) -> Result<Self> {
                let is_one = results.len() == 1;
                let mut next = || results.next().unwrap_or(Data::None);
                match next() {
                    whole @ (Data::List(_) | Data::Object(_)) if is_one => Self::from_script(whole),
                    first => {
                        let mut first = Some(first);
                        Ok(($($part::from_script(first.take().unwrap_or_else(&mut next))?,)*))
                    }
                }
            }
        }
    )*};
}

tuples! {
    (A a) (A a B b) (A a B b C c) (A a B b C c D d) (A a B b C c D d E e) (A a B b C c D d E e F f)
    (A a B b C c D d E e F f G g) (A a B b C c D d E e F f G g H h)
}

macro_rules! into_map {
    () => {
        fn into_script(self) -> Result<Data> {
            map(self, V::into_script)
        }

        fn to_script(&self) -> Result<Data> {
            map(self, V::to_script)
        }

        fn lend_ref<'a>(&'a self, loan: &Loan<'a>) -> Result<Data> {
            map(self, |value| value.lend_ref(loan))
        }
    };
}

impl<K: IntoScript, V: IntoScript, S> IntoScript for HashMap<K, V, S> {
    into_map!();
}

impl<K: IntoScript, V: IntoScript> IntoScript for BTreeMap<K, V> {
    into_map!();
}

impl<K: FromScript + Eq + Hash, V: FromScript, S: BuildHasher + Default> FromScript
    for HashMap<K, V, S>
{
    fn from_script(data: Data) -> Result<Self> {
        from_map(data, Self::len)
    }
}

impl<K: FromScript + Ord, V: FromScript> FromScript for BTreeMap<K, V> {
    fn from_script(data: Data) -> Result<Self> {
        from_map(data, Self::len)
    }
}

fn map<K: IntoScript, V>(
    map: impl IntoIterator<Item = (K, V)>,
    convert: impl Fn(V) -> Result<Data>,
) -> Result<Data> {
    let entry = |(key, value): (K, V)| Ok((key.into_script()?, convert(value)?));
    map.into_iter().map(entry).collect::<Result<_>>().map(Data::Map)
}

fn from_map<K: FromScript, V: FromScript, M: FromIterator<(K, V)>>(
    data: Data,
    len: fn(&M) -> usize,
) -> Result<M> {
    let entries = match data.opened()? {
        Data::Map(entries) => entries,
        other => return Err(other.mismatch("a map")),
    };
    let count = entries.len();
    let entry = |(key, value)| Ok((K::from_key(key)?, V::from_script(value)?));
    let map = entries.into_iter().map(entry).collect::<Result<M>>()?;
    // A script can tell the keys 1 and 1.0 apart.
    let clash = || Data::refusal("cannot convert a map in which two keys would become one");
    (len(&map) == count).then_some(map).ok_or_else(clash)
}
