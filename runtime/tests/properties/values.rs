//! The equality of `Value` against that of a plain tree.

use ferrify_runtime::{Gc, List, Map, Object, Runtime, Trace, Value, View, text};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use crate::{on_small_stack, runtime, seeded};

#[derive(Clone, Debug, PartialEq)]
pub enum Model {
    None,
    Bool(bool),
    Int(i64),
    Float(f64),
    Str(&'static str),
    List(Vec<Model>),
    Map(Entries),
}

/// In the order of insertion, with no key twice.
#[derive(Clone, Debug, Default)]
pub struct Entries(pub Vec<(Model, Model)>);

impl Entries {
    pub fn get(&self, key: &Model) -> Option<&Model> {
        self.0.iter().find(|(other, _)| other == key).map(|(_, value)| value)
    }

    pub fn insert(&mut self, key: Model, value: Model) {
        match self.0.iter_mut().find(|(other, _)| *other == key) {
            Some(entry) => entry.1 = value,
            None => self.0.push((key, value)),
        }
    }
}

impl PartialEq for Entries {
    fn eq(&self, other: &Self) -> bool {
        self.0.len() == other.0.len() && self.0.iter().all(|(key, it)| other.get(key) == Some(it))
    }
}

impl Model {
    pub fn value(&self) -> Value {
        self.build(false)
    }

    /// An equal value made in another way: maps in reverse, the other zero, a literal string.
    pub fn twin(&self) -> Value {
        self.build(true)
    }

    fn build(&self, is_twin: bool) -> Value {
        match *self {
            Self::None => Value::NONE,
            Self::Bool(boolean) => boolean.into(),
            Self::Int(integer) => integer.into(),
            Self::Float(zero) if zero == 0.0 && is_twin => (-zero).into(),
            Self::Float(number) => number.into(),
            Self::Str("longer than a word") if is_twin => text!("longer than a word").into(),
            Self::Str(text) => text.into(),
            Self::List(ref items) => {
                List::from_iter(items.iter().map(|it| it.build(is_twin))).into()
            }
            Self::Map(Entries(ref entries)) => {
                let entries =
                    entries.iter().map(|(key, it)| (key.build(is_twin), it.build(is_twin)));
                if is_twin { Map::new(entries.rev()) } else { Map::new(entries) }.into()
            }
        }
    }
}

/// Drawn from few leaves, so that two are often equal or nearly so.
pub fn models() -> impl Strategy<Value = Model> {
    let leaves = prop_oneof![
        1 => Just(Model::None),
        1 => any::<bool>().prop_map(Model::Bool),
        4 => (-2..6_i64).prop_map(Model::Int),
        2 => select(&[0.0, -0.0, 1.0, 0.5, 5e-324, f64::NAN][..]).prop_map(Model::Float),
        3 => select(&["", "a", "é", "seven b", "longer than a word"][..]).prop_map(Model::Str),
    ];
    leaves.prop_recursive(4, 24, 4, |inner| {
        let map = vec((inner.clone(), inner.clone()), 0..4).prop_map(|pairs| {
            let mut entries = Entries::default();
            pairs.into_iter().for_each(|(key, value)| entries.insert(key, value));
            Model::Map(entries)
        });
        prop_oneof![vec(inner, 0..4).prop_map(Model::List), map]
    })
}

proptest! {
    #![proptest_config(seeded(2048))]

    #[test]
    fn equality_is_by_content(left in models(), right in models()) {
        assert_eq!(left.value() == right.twin(), left == right);
        // False where there is a NaN.
        assert_eq!(left.value() == left.twin(), left == left.clone());
    }

    #[test]
    fn a_number_comes_out_as_it_went_in(bits: u64) {
        let (integer, double) = (Value::from(bits as i64), Value::from(f64::from_bits(bits)));
        assert!(matches!(integer.view(), View::Int(out) if out == bits as i64));
        assert!(matches!(double.view(), View::Float(out) if out.to_bits() == bits));
        assert_eq!((integer.as_float(), double.as_int()), (None, None));
        assert!(integer != double);
    }
}

/// Lists that each hold a number and the next, the last of which holds the first.
fn ring(numbers: &[i64], rt: &mut Runtime) -> Value {
    let lists = Vec::from_iter(numbers.iter().map(|&number| List::new([Value::from(number)])));
    for (list, next) in lists.iter().zip(lists.iter().cycle().skip(1)) {
        list.push(next.clone().into(), rt).expect("room");
    }
    lists[0].clone().into()
}

#[test]
fn cycles_are_equal_if_they_unroll_alike() {
    let rt = &mut runtime();
    assert!(ring(&[1, 2], rt) == ring(&[1, 2, 1, 2, 1, 2], rt));
    assert!(ring(&[1, 2], rt) != ring(&[1, 2, 1], rt));
    let mut long = [7; 100];
    long[99] = 8;
    assert!(ring(&[7], rt) != ring(&long, rt));
}

#[test]
fn a_container_is_equal_to_itself_even_with_a_nan() {
    let list = || Value::from(List::new([Value::from(f64::NAN)]));
    let first = list();
    assert!(first == first.clone());
    assert!(first != list());
}

fn nest(depth: usize, core: i64, wrap: fn(Value) -> Value) -> Value {
    (0..depth).fold(core.into(), |inner, _| wrap(inner))
}

#[test]
fn deep_values_are_compared_without_recursion() {
    on_small_stack(|| {
        let in_list = |inner| List::new([inner]).into();
        let in_map = |inner| Map::new([("next".into(), inner)]).into();
        for wrap in [in_list, in_map] {
            assert!(nest(20_000, 1, wrap) == nest(20_000, 1, wrap));
            assert!(nest(20_000, 1, wrap) != nest(20_000, 2, wrap));
        }
    });
}

#[test]
fn shared_parts_are_compared_once() {
    let twice = |inner: Value| List::new([inner.clone(), inner]).into();
    assert!(nest(200, 1, twice) == nest(200, 1, twice));
}

/// An object whose parts are made afresh for each comparison.
struct Boxed(i64);

impl Trace for Boxed {}

impl Object for Boxed {
    fn parts(&self) -> Option<Vec<Value>> {
        Some(vec![List::new([Value::from(self.0)]).into()])
    }
}

#[test]
fn a_part_at_the_address_of_an_earlier_one_is_still_compared() {
    let row = |last| {
        let numbers = std::iter::repeat_n(0, 200).chain([last]);
        Value::from(List::from_iter(numbers.map(|number| Value::from(Gc::new(Boxed(number))))))
    };
    assert!(row(1) == row(1));
    assert!(row(1) != row(2));
}
