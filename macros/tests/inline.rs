//! The macros, run.
#![cfg(all(
    feature = "noja",
    feature = "tutara",
    feature = "brane",
    feature = "surge",
    feature = "neon"
))]
#![forbid(unsafe_code)]
#![deny(warnings)]

use ferrify_macros::{brane, neon, noja, surge, tutara};

#[test]
fn each_language_keeps_its_own_meaning() {
    let (a, b) = (20, 8);
    assert_eq!(noja!(a, b => { a / b }).ok(), Some(2.5));
    assert_eq!(tutara!(a, b => { a / b }).ok(), Some(2.5));
    assert_eq!(brane!(a, b => { a / b }).ok(), Some(2));
    assert_eq!(surge!(a, b => { a / b + "" }).ok(), Some("2.500000".to_owned()));
    assert_eq!(neon!(a, b => { a INTDIV b }).ok(), Some(2));
}

#[test]
fn operators_that_rust_splits_come_out_whole() {
    assert_eq!(tutara! { var n = 2  n **= 3  n ** 2 }.ok(), Some(64.0));
    assert_eq!(surge! { 1 !== "1" }.ok(), Some(true));
    assert_eq!(neon! { LET n := 3  n <> 4 }.ok(), Some(true));
}

#[test]
fn line_breaks_keep_their_meaning() {
    let stepped = tutara! {
        var n = 1
        n++
        return n
    };
    assert_eq!(stepped.ok(), Some(2.0));
}

#[test]
fn functions_see_the_variables() {
    let (step, names) = (5, vec!["a", "b"]);
    let result: Vec<String> = noja!(step: i64, names => {
        fun tag(i) return string.cat(names[i], toString(i * step));
        [tag(0), tag(1)]
    })
    .unwrap();
    assert_eq!(result, ["a0", "b5"]);
    assert_eq!(names.len(), 2);
}

#[test]
fn an_error_names_the_line_of_the_rust_file() {
    let zero = 0;
    let (line, result): (_, Result<f64, _>) = (line!(), noja!(zero => { 1 / zero }));
    let error = result.unwrap_err();
    assert_eq!(error.message(), "division by zero");
    assert!(error.stack()[0].file.ends_with("inline.rs"));
    assert_eq!(error.stack()[0].line, line as usize);
}

#[test]
fn another_macro_can_supply_an_operand() {
    macro_rules! doubled {
        ($operand:expr) => {
            tutara! { 2 * $operand }
        };
    }
    assert_eq!(doubled!(1 + 2).ok(), Some(6.0));
}

#[test]
fn a_script_that_depends_on_the_target_is_compiled_for_this_one() {
    let process = neon! {
        IMPORT OPTIONAL posix
        VAR id := 0
        IF IMPORTED posix THEN id := posix.getpid() END IF
        id
    };
    assert_eq!(process.ok(), Some(if cfg!(unix) { std::process::id() } else { 0 }));
}

#[test]
fn an_input_can_be_an_expression_and_have_any_name() {
    let (run, prices) = (2.0, [1.5, 2.5]);
    assert_eq!(tutara!(run, last = prices[1] + 1.0 => { run * last }).ok(), Some(7.0));
    let (loan, cx) = (1, 2);
    assert_eq!(noja!(loan, cx, all: &[f64] = prices => { all[loan] * cx }).ok(), Some(5.0));
}

#[test]
fn a_mutable_input_is_written_back_in_each_language() {
    let mut total = 1.0;
    let () = noja!(total: &mut f64 => { total = total * 2; }).unwrap();
    tutara!(&mut total => { total = total * 2 }).unwrap();
    let () = brane!(&mut total => { total := total * 2; }).unwrap();
    let () = surge!(total: &mut f64 => { total *= 2; }).unwrap();
    let before: f64 = neon!(sum = &mut total => { LET old := sum  sum := sum * 2  old }).unwrap();
    assert_eq!((before, total), (16.0, 32.0));

    let names = &mut vec!["a".to_owned()];
    assert_eq!(
        noja!(&mut names => { append(names, "b"); return count(names), 1; }).ok(),
        Some((2, 1))
    );
    assert_eq!(names, &["a", "b"]);
    assert!(noja!(&mut total => { total = 0; 1 / total }).map(|()| ()).is_err() && total == 32.0);
}

#[test]
fn host_functions_are_called() {
    fn rate(country: &str) -> f64 {
        if country == "NL" { 0.25 } else { 0.0 }
    }
    assert_eq!(noja!(fn rate(country: &str) -> f64 => { 1 + rate("NL") }).ok(), Some(1.25));
    assert_eq!(neon!(fn tax.of(country: &str) -> f64 = rate => { tax.of("NL") }).ok(), Some(0.25));
    assert_eq!(brane!(fn tax.of(country: &str) -> f64 = rate => { tax.of("NL") }).ok(), Some(0.25));
    assert_eq!(surge!(fn root(x: f64) -> f64 = f64::sqrt => { root(9) }).ok(), Some(3));
}

#[ferrify_macros::bridge]
mod geometry {
    pub struct Point {
        pub x: f64,
    }
}

#[test]
fn a_struct_of_a_bridge_is_lent() {
    let mut point = geometry::Point { x: 1.0 };
    let () = noja!(&mut point => { point.x = point.x + 1; }).unwrap();
    let () = surge!(&mut point => { point.x *= 3; }).unwrap();
    assert_eq!(noja!(point => { point.x }).ok(), Some(6));
}

#[test]
fn a_name_that_may_not_be_reached_is_left_for_later() {
    let is_odd = false;
    assert_eq!(noja!(is_odd => { if not is_odd: return 1; unknown }).ok(), Some(1));
}
