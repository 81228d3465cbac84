use std::collections::{BTreeMap, HashMap};

use embedding_tests::{in_brane, in_neon, in_noja, in_surge};
use ferrify_runtime::{FromScript, IntoScript, Serde, Setup};
use serde::{Deserialize, Serialize};

fn through_noja<R: FromScript>(value: impl IntoScript) -> Result<R, String> {
    in_noja::Script::load().unwrap().echo(value).map_err(|error| error.to_string())
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Item {
    name: String,
    sizes: Vec<u8>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
enum Shape {
    Dot,
    Circle { radius: f64 },
}

#[test]
fn collections_come_back_whole() {
    let rows = vec![vec![Some(1), None], vec![]];
    assert_eq!(through_noja(&rows), Ok(rows));
    let ages = HashMap::from([("Ada".to_owned(), 36_u8)]);
    assert_eq!(through_noja(&ages), Ok(ages.clone()));
    assert_eq!(in_surge::Script::load().unwrap().echo(&ages).ok(), Some(ages));
    assert_eq!(in_brane::Script::load().unwrap().echo([1.5, 2.0]).ok(), Some(vec![1.5, 2.0]));
}

#[test]
fn exact_conversions_are_made() {
    assert_eq!(through_noja(3.0), Ok(3_u8));
    assert_eq!(through_noja(3), Ok(3.0));
    assert_eq!(through_noja(0.5), Ok(0.5_f32));
    assert_eq!(through_noja('é'), Ok('é'));
}

#[test]
fn a_loss_of_data_is_an_error() {
    assert_eq!(through_noja::<i64>(2.5).unwrap_err(), "cannot convert the number 2.5 to `i64`");
    assert_eq!(through_noja::<u8>(300).unwrap_err(), "cannot convert the integer 300 to `u8`");
    assert!(through_noja::<i64>(f64::NAN).is_err());
    assert!(through_noja::<f32>(0.1).is_err());
    assert!(through_noja::<f64>(i64::MAX).is_err());
    assert!(through_noja::<u64>(u64::MAX).is_err());
    assert!(through_noja::<String>(1).is_err());
    assert!(through_noja::<BTreeMap<(), i64>>(BTreeMap::from([(1, 1), (2, 2)])).is_err());
    assert!(in_surge::Script::load().unwrap().echo::<()>((1_i64 << 53) + 1).is_err());
}

#[test]
fn data_that_holds_itself_is_an_error() {
    let mut script = in_noja::Script::load().unwrap();
    let () = script.tangle().unwrap();
    assert!(script.ring::<()>().unwrap_err().message().contains("holds itself"));
}

#[test]
fn a_decimal_is_a_float_only_if_it_prints_the_same() {
    let mut script = in_neon::Script::load().unwrap();
    assert_eq!(script.third(0.3).ok(), Some(0.1));
    assert!(script.third::<f64>(1).is_err());
    assert_eq!(script.third(1).ok(), Some(format!("0.{}", "3".repeat(34))));
}

#[test]
fn serde_types_are_maps_and_records() {
    let shapes = vec![Shape::Dot, Shape::Circle { radius: 2.0 }];
    assert_eq!(through_noja(Serde(&shapes)), Ok(Serde(shapes)));

    let item = Item { name: "bolt".to_owned(), sizes: vec![8] };
    assert_eq!(
        in_surge::Script::load().unwrap().echo(Serde(&item)).ok(),
        Some(Serde(item.clone()))
    );
    let Serde(grown): Serde<Item> = in_neon::Script::load().unwrap().grow(Serde(&item)).unwrap();
    assert_eq!(grown.sizes, [8, 1]);
}

#[test]
fn input_can_be_supplied() {
    let mut script = in_noja::Script::load_with(Setup::new().input(&b"one\ntwo"[..])).unwrap();
    let lines: [Option<String>; 3] = std::array::from_fn(|_| script.ask().ok());
    assert_eq!(lines, [Some("one".to_owned()), Some("two".to_owned()), None]);
}
