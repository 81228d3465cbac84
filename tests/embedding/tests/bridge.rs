//! The host's own types, and calls back and forth.

use std::cell::Cell;
use std::error::Error;
use std::num::ParseFloatError;
use std::rc::Rc;
use std::sync::Mutex;

use embedding_tests::*;
use ferrify_runtime::{CapturedOutput, Closure, ErrorKind, Handle, ScriptError, Setup};

fn line(unit_price: f64, quantity: u32) -> Line {
    Line { unit_price, quantity }
}

fn order() -> Order {
    Order { country: "NL".into(), lines: vec![line(10.0, 2), line(5.0, 4)], ..Order::default() }
}

#[track_caller]
fn fails(result: Result<(), ScriptError>, kind: ErrorKind, message: &str) {
    let error = result.unwrap_err();
    assert!(
        error.kind() == kind && error.message().contains(message),
        "{:?}: {error}",
        error.kind()
    );
}

macro_rules! test_language {
    ($language:ident, $script:ident) => {
        mod $language {
            use super::$script::Script;
            use super::*;

            #[test]
            fn fields_enums_and_methods_are_read_through_a_borrow() {
                let (mut script, mut order) = (Script::load().unwrap(), order());
                assert_eq!(script.total(&order).unwrap(), 50.0);
                (order.tier, order.discount) = (Tier::Gold, Some(Discount::Percent(50.0)));
                assert_eq!(script.total(&order).unwrap(), 21.25);
                assert_eq!(script.saving(&Discount::Fixed { amount: 3.0 }, 9.0).unwrap(), 3.0);
                assert_eq!(script.saving(&Discount::Free, 9.0).unwrap(), 9.0);
            }

            #[test]
            fn a_mutable_borrow_is_changed_in_place() {
                let mut changed = order();
                Script::load().unwrap().upgrade(&mut changed).unwrap();
                let added = [line(10.0, 2), line(10.0, 2), line(1.5, 1)];
                let expected = Order {
                    tier: Tier::Gold,
                    lines: [&[line(10.0, 3), line(5.0, 4)], &added[..]].concat(),
                    discount: Some(Discount::Fixed { amount: 1.0 }),
                    extras: [("wrapping".to_owned(), 2.0)].into(),
                    ..order()
                };
                assert_eq!(changed, expected);
            }

            #[test]
            fn methods_take_and_give_objects() {
                let moved = Script::load().unwrap().geometry(Vector::new(3.0, 4.0));
                assert_eq!(moved.unwrap(), Vector::new(12.0, 6.0));
            }

            #[test]
            fn a_value_is_moved_and_not_copied() {
                let (mut script, given) = (Script::load().unwrap(), order());
                let lines = given.lines.as_ptr();
                assert_eq!(script.echo::<Order>(given).unwrap().lines.as_ptr(), lines);

                let output = CapturedOutput::new();
                let mut script = Script::load_with(Setup::new().output(output.clone())).unwrap();
                fails(script.redeem_twice(Ticket::default()), ErrorKind::Script, "handed over");
                assert_eq!(output.take(), "7");
            }

            #[test]
            fn a_borrow_ends_with_its_call() {
                let mut script = Script::load().unwrap();
                script.keep(&order()).unwrap();
                fails(script.kept(), ErrorKind::Script, "lent this for one call");
                fails(script.echo::<Order>(&order()).and(script.kept()), ErrorKind::Script, "lent");
            }

            #[test]
            fn misuses_are_errors_with_places() {
                let mut script = Script::load().unwrap();
                fails(script.rename(&order()), ErrorKind::Script, "to be read, not changed");
                fails(script.dangle(&mut order()), ErrorKind::Script, "has been removed");
                fails(
                    script.rename(&mut line(1.0, 1)),
                    ErrorKind::Script,
                    "`Line` has no `country`",
                );
                let error = script.misspell::<()>(&order()).unwrap_err();
                assert_eq!((error.message(), error.stack().len()), ("`Order` has no `contry`", 1));
                let wrong = script.echo::<Line>(Vector::new(0.0, 0.0)).map(drop);
                fails(wrong, ErrorKind::Conversion, "the host's `Vector` to `Line`");
            }

            #[test]
            fn a_namespace_has_functions_with_state() {
                let setup = Setup::new().state(vec!["nut".to_owned(), "nut".to_owned()]);
                assert_eq!(Script::load_with(setup).unwrap().stock::<u8>("nut").unwrap(), 2);
            }

            #[test]
            fn a_host_error_is_shown_once() {
                let error = Script::load().unwrap().read::<f64>("?").unwrap_err();
                assert!(
                    error.kind() == ErrorKind::Host
                        && error.host_error().unwrap().is::<ParseFloatError>()
                );
                assert!(error.to_string().ends_with("invalid float literal"));
                assert_eq!(error.source().unwrap().to_string(), "raised by the host's `parse`");
            }

            #[test]
            fn a_closure_is_an_argument() {
                let (mut script, calls) = (Script::load().unwrap(), Rc::new(Cell::new(0)));
                let counted = calls.clone();
                let add =
                    Closure::local(move |x: f64| x + f64::from(counted.replace(counted.get() + 1)));
                assert_eq!((script.apply(add, 5.0).unwrap(), calls.get()), (6.0, 2));
                let refuse = Closure::new(|_: f64| Err::<f64, _>("no"));
                fails(script.apply(refuse, 1.0).map(drop), ErrorKind::Host, "no");
                fails(
                    script.apply(Closure::new(|| 1), 1.0).map(drop),
                    ErrorKind::Conversion,
                    "takes 0",
                );
            }

            #[test]
            fn a_handle_is_called_later_and_only_on_its_own_script() {
                let (mut script, mut other) = (Script::load().unwrap(), Script::load().unwrap());
                let (first, second) = (script.counter().unwrap(), script.counter().unwrap());
                (0..100).for_each(|_| drop(script.counter()));
                let counts =
                    [&first, &first, &second].map(|it| script.call_handle::<u8>(it, (2,)).unwrap());
                assert_eq!(counts, [2, 4, 2]);
                assert!(script.echo::<Handle>(&first).unwrap() == first && first != second);
                let _own = other.counter().unwrap();
                fails(other.call_handle(&first, (1,)), ErrorKind::Conversion, "another script");
            }

            #[test]
            fn a_host_function_calls_back() {
                let mut script = Script::load().unwrap();
                assert_eq!(script.quadruple::<f64>(3).unwrap(), 12.0);
                fails(script.endless(1), ErrorKind::StackOverflow, "stack overflow");
                assert_eq!(script.quadruple::<f64>(1).unwrap(), 4.0);
            }

            #[test]
            fn functions_are_called_by_name_and_globals_are_set() {
                let mut script = Script::load().unwrap();
                assert_eq!(script.vat().unwrap(), 0.25);
                script.set_vat(0.5).unwrap();
                assert_eq!(script.call::<f64>("total", (&order(),)).unwrap(), 60.0);
                assert_eq!(script.call::<f64>("total", (order(),)).unwrap(), 60.0);
                fails(script.call("totals", ()), ErrorKind::Conversion, "no function `totals`");
                fails(script.call("total", (1, 2)), ErrorKind::Conversion, "takes 1 argument,");
            }

            #[test]
            fn a_sendable_script_moves_between_threads_with_its_data() {
                let mut script = Script::load_with(Setup::sendable().state(Log::new())).unwrap();
                let counter = script.counter().unwrap();
                let shared = Mutex::new(script);
                let count = || shared.lock().unwrap().call_handle::<u8>(&counter, (1,)).unwrap();
                std::thread::scope(|scope| (0..4).for_each(|_| drop(scope.spawn(count))));
                assert_eq!(count(), 5);

                let mut script = shared.into_inner().unwrap();
                fails(
                    script.echo(Ticket::default()),
                    ErrorKind::Conversion,
                    "`Ticket` is not `Send`",
                );
                fails(script.echo(Closure::local(|| 1)), ErrorKind::Conversion, "not `Send`");
            }
        }
    };
}

test_language!(noja, in_noja_shop);
test_language!(surge, in_surge_shop);

#[test]
fn a_borrow_lasts_through_calls_back() {
    assert_eq!(in_noja_shop::Script::load().unwrap().inside::<u8>(&order()).unwrap(), 4);
}

#[test]
fn all_results_come_back() {
    let mut script = in_noja_shop::Script::load().unwrap();
    let (text, keys, count): (String, [String; 2], u8) = script.describe(&line(1.5, 2)).unwrap();
    assert_eq!((&*text, &*keys[1], count), ("{unit_price: 1.5, quantity: 2}", "quantity", 2));
    assert_eq!(script.describe::<String>(&line(1.5, 2)).unwrap(), text);
}

#[test]
fn a_slice_is_a_list_of_the_scripts_own() {
    let (mut script, numbers) = (in_noja_shop::Script::load().unwrap(), [1.5, 2.5]);
    assert_eq!((script.sum(&numbers).unwrap(), script.pick(&numbers, 1).unwrap()), (4.0, 2.5));
    assert_eq!(script.spoil(&numbers).unwrap(), [0.0, 2.5, 1.0]);
    assert_eq!(script.call::<f64>("sum", ([1, 2],)).unwrap(), 3.0);
    fails(script.pick(&numbers, 2).map(drop), ErrorKind::Script, "out of range for a list of 2");
}

#[test]
fn the_methods_of_a_surgescript_object_are_called_by_name() {
    let mut script = in_surge_shop::Script::load().unwrap();
    assert_eq!(script.describe::<[String; 2]>(&line(1.0, 1)).unwrap(), ["object", "Line[Line]"]);
    let counter = script.counter().unwrap();
    let () = script.call_method(&counter, "set_count", (4,)).unwrap();
    assert!(script.has_method(&counter, "call") && !script.has_method(&counter, "lateUpdate"));
    // A handle keeps its object from the collector.
    assert!((0..10).all(|_| script.step(1.0).unwrap()));
    assert_eq!(script.call_method::<u8>(&counter, "get_count", ()).unwrap(), 4);
    let () = script.call_method(&counter, "destroy", ()).unwrap();
    assert!(script.step(1.0).unwrap() && !script.has_method(&counter, "call"));
}

#[test]
fn languages_of_values_get_copies() {
    let mut neon = ledger::Script::load().unwrap();
    assert_eq!(neon.doubled(&line(1.5, 2)).unwrap(), line(1.5, 4));
    assert_eq!(neon.total(&Order { tier: Tier::Gold, ..order() }).unwrap(), 39.0);
    assert_eq!(neon.square::<u8>(3, 4).unwrap(), 25);

    let mut brane = in_brane_shop::Script::load().unwrap();
    assert_eq!(brane.cost(&line(1.5, 2)).unwrap(), 3.0);
    assert_eq!(brane.doubled(&line(1.5, 2)).unwrap(), line(1.5, 4));
    assert_eq!(brane.square(3, 4).unwrap(), 25.0);
}

#[test]
fn awkward_names_are_kept() {
    let mut script = awkward::Script::load_with(Setup::new().state(Script(4))).unwrap();
    let methods = [script.start(), script.main(), script.call(), script.r#type(), script.start_()];
    assert_eq!(methods.map(Result::<u8, _>::unwrap), [1, 2, 3, 4, 1]);
    assert_eq!(script.stock::<u8>().unwrap(), 7);
    let error = script.tax::<f64>().unwrap_err();
    assert_eq!(format!("{error}: {}", error.source().unwrap()).matches("no VAT").count(), 1);
}

#[test]
fn a_build_script_declares_globals_and_signatures() {
    let mut noja = awkward::Script::load().unwrap();
    let (mut tutara, mut neon) = (tariff::Script::load().unwrap(), duty::Script::load().unwrap());
    assert_eq!([noja.rate(), tutara.rate(), neon.rate()].map(Result::unwrap), [1.0, 2.0, 3.0]);
    assert!(noja.set_rate(0.5).and(tutara.set_rate(0.5)).and(neon.set_rate(0.5)).is_ok());
    assert_eq!([noja.price(8.0), tutara.price(8.0), neon.price(8.0)].map(Result::unwrap), [4.0; 3]);
    assert_eq!((noja.half(3.0).unwrap(), tutara.half("a").unwrap()), (1.5, "a".to_owned()));
    assert_eq!(neon.stock::<u8>().unwrap(), 4);
}

#[test]
fn an_object_of_the_tree_is_passed_as_its_number() {
    assert_eq!(declared::Script::load().unwrap().compare::<[bool; 2]>().unwrap(), [true, false]);
}
