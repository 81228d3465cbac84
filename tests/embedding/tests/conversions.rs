use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet, VecDeque};
use std::net::Ipv4Addr;
use std::sync::Arc;

use embedding_tests::{duty, in_brane, in_neon, in_noja, in_surge};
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

#[test]
fn tuples_arrays_sets_and_other_strings_come_back() {
    fn same<T: IntoScript + FromScript + PartialEq + std::fmt::Debug>(value: T) {
        assert_eq!(through_noja(&value).as_ref(), Ok(&value));
        assert_eq!(in_surge::Script::load().unwrap().echo(&value).ok(), Some(value));
    }
    same((1, "a".to_owned(), [true, false]));
    same((BTreeSet::from([1, 2]), HashSet::from(['a']), VecDeque::from([0.5])));
    same((Box::<str>::from("a"), Cow::<str>::from("b"), Arc::<str>::from("c"), Box::new(1)));
    same(BTreeMap::from([(1_u32, true), (1 << 30, false)]));
    assert!(through_noja::<[u8; 3]>([1, 2]).unwrap_err().contains("2 items to one of 3"));
}

#[test]
fn neon_takes_a_decimal_as_text_and_gives_out_parameters_by_name() {
    let mut script = duty::Script::load().unwrap();
    let digits = "12345678901234567890.123456789";
    assert_eq!(script.exact::<String>(digits).unwrap(), digits);
    assert_eq!(script.exact::<f64>("-19.90").unwrap(), -19.9);
    assert!(script.exact::<()>("ten").is_err() && script.exact::<()>("1".repeat(35)).is_err());
    let parts: BTreeMap<String, u8> = script.split(42).unwrap();
    assert_eq!((parts["result"], parts["rest"]), (4, 2));
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "type")]
enum Event {
    Hit { damage: u32, share: f64 },
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Report {
    from: Ipv4Addr,
    events: Vec<Event>,
    seen: BTreeMap<u32, Shape>,
}

#[test]
fn what_serde_writes_comes_back_equal() {
    let events = vec![Event::Hit { damage: 1, share: 2.0 }];
    let report = Report { from: Ipv4Addr::LOCALHOST, events, seen: [(7, Shape::Dot)].into() };
    let Serde::<Report>(back) = in_surge::Script::load().unwrap().echo(Serde(&report)).unwrap();
    assert_eq!(back, report);
    assert_eq!(through_noja(Serde(&report)), Ok(Serde(report)));
    assert_eq!(through_noja(Serde(Ipv4Addr::LOCALHOST)), Ok("127.0.0.1".to_owned()));
}

#[test]
fn a_serde_error_names_the_field() {
    let wrong = [BTreeMap::from([("sizes", [1, 300])])];
    let error = through_noja::<Serde<Vec<Item>>>(wrong).unwrap_err();
    assert_eq!(error, "in `[0].sizes[1]`: cannot convert the integer 300 to `u8`");
}
