//! Nothing in a script can become Rust by accident.

use crate::common::{Run, Scratch};
use crate::dialect::dialects;

const AWKWARD_TEXT: &str =
    "\"# \"); ' \\ \\u{41} {} {0} {{ */ /* // r#\" \u{202e} \u{2028} \u{7f} \u{1b} \u{feff} 🦀";

/// Rust's keywords and prelude, and names that generated code has a use for.
const RUST_NAMES: &str = "
    abstract as async await become box break const continue crate do dyn else enum extern false
    final fn for gen if impl in let loop macro macro_rules match mod move mut override priv pub raw
    ref return safe self Self static struct super trait true try type typeof union unsafe unsized
    use virtual where while yield _ __
    AsMut AsRef Box Clone Copy Default Drop Eq Err Extend Fn FnMut FnOnce From Future Into Iterator
    None Ok Option Ord PartialEq Result Send Sized Some String Sync ToOwned ToString TryFrom Unpin
    Vec align_of drop size_of size_of_val bool char f64 i64 str u8 usize std core format panic vec
    main start cx rt ferrify_runtime Context Error Globals List Str Value int float present argument
    SOURCES SOURCE_MAP camelCase camel_case CAMEL_CASE";

#[test]
fn strings_and_comments_stay_text() {
    for (dialect, file) in dialects() {
        let comment = format!("{} {AWKWARD_TEXT}\n", dialect.comment);
        let statements = comment + &dialect.print(&dialect.string(AWKWARD_TEXT));
        let scratch = Scratch::new();
        scratch.write(&file, dialect.program("", &statements));
        scratch.ferrify(["run", &file]).run().prints(&format!("{AWKWARD_TEXT}\n"));
    }
}

/// Runs a script that `script` makes from all the names that the language does not keep for itself.
/// It must print 1 for each.
fn assert_all_names_work(file: &str, script: impl Fn(&[&str]) -> String) {
    let scratch = Scratch::new();
    let is_free = |name: &&str| {
        scratch.write(file, script(&[name])).ferrify(["check", file]).run().status == Some(0)
    };
    let names: Vec<&str> = RUST_NAMES.split_whitespace().filter(is_free).collect();
    assert!(names.len() > 90, "{file} takes only {names:?}");
    let outcome = scratch.write(file, script(&names)).ferrify(["run", file]).run();
    assert_eq!(outcome.ends_with(0).text(), "1\n".repeat(names.len()), "{file}");
}

#[test]
fn every_rust_name_can_be_a_variable() {
    for (dialect, file) in dialects() {
        assert_all_names_work(&file, |names| {
            // In SurgeScript, `String` always means the library's object.
            let stand_in =
                |name| if (dialect.name, name) == ("surge", "String") { "s" } else { name };
            let names = Vec::from_iter(names.iter().copied().map(stand_in));
            let definitions = names.iter().map(|name| dialect.variable(name, "1"));
            let uses = names.iter().map(|name| dialect.print(name));
            dialect.program("", &definitions.chain(uses).collect::<String>())
        });
    }
}

#[test]
fn every_rust_name_can_be_a_function() {
    for (dialect, file) in dialects() {
        assert_all_names_work(&file, |names| {
            let functions: String = names.iter().map(|name| dialect.function(name)).collect();
            let calls = names.iter().map(|name| dialect.print(&format!("1 * {name}(1)")));
            dialect.program(&functions, &calls.collect::<String>())
        });
    }
}
