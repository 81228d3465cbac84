//! `Map` against a list of pairs, on both sides of the size at which it gets a hash table.

use ferrify_runtime::{Map, Value};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::values::{Entries, Model, models};
use crate::{runtime, seeded};

fn numbers(map: &Map) -> Vec<Model> {
    map.entries().filter_map(|(_, value)| value.as_int()).map(Model::Int).collect()
}

proptest! {
    #![proptest_config(seeded(256))]

    #[test]
    fn a_key_is_found_by_content_and_keeps_its_place(keys in vec(models(), 0..40)) {
        let rt = &mut runtime();
        let (map, mut model) = (<Map>::default(), Entries::default());
        for (key, number) in keys.iter().zip(0..) {
            map.insert(&key.value(), number.into(), rt).unwrap();
            model.insert(key.clone(), Model::Int(number));
            assert_eq!(map.len(), model.0.len());
            for key in &keys {
                let found = map.get(&key.twin()).and_then(|value| value.as_int());
                assert_eq!(found.map(Model::Int).as_ref(), model.get(key), "{key:?}");
            }
        }
        let in_order = Vec::from_iter(model.0.into_iter().map(|(_, number)| number));
        assert_eq!(numbers(&map), in_order);
        let at_once = Map::new(keys.iter().zip(0..).map(|(key, it)| (key.value(), it.into())));
        assert_eq!(numbers(&at_once), in_order);
    }
}

#[test]
fn a_large_map_keeps_every_entry() {
    let rt = &mut runtime();
    let key = |number: i64| Value::from(format!("the key of {number}").as_str());
    let map = <Map>::default();
    for number in 0..5_000 {
        map.insert(&key(number), number.into(), rt).unwrap();
        map.insert(&number.into(), (-number).into(), rt).unwrap();
    }
    assert_eq!(map.len(), 10_000);
    for number in 0..5_000 {
        assert!(map.get(&key(number)) == Some(number.into()));
        assert!(map.get(&number.into()) == Some((-number).into()));
    }
    assert!(map.get(&key(5_000)).is_none());
}

#[test]
fn an_entry_added_during_a_walk_is_reached() {
    let rt = &mut runtime();
    let map = Map::new([(0.into(), Value::NONE)]);
    let mut seen = Vec::new();
    for key in map.entries().filter_map(|(key, _)| key.as_int()) {
        map.insert(&(key + 1).min(20).into(), Value::NONE, rt).unwrap();
        seen.push(key);
    }
    assert_eq!(seen, Vec::from_iter(0..=20));
}
