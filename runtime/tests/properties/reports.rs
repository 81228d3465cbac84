//! The text of run-time errors, and the check of the stack.

use ferrify_runtime::{At, Error, Result, Runtime, Site, SourceFile, SourceMap};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::{on_small_stack, runtime, seeded};

const SCRIPT: &str = "share(1)\n\tsplit('日本', n / 0)\nping()\npong()\n";

static MAP: SourceMap = SourceMap {
    files: &[SourceFile { name: "sums.txt", text: SCRIPT }],
    functions: &["the script", "share", "ping", "pong"],
    sites: &[[0, 0, 0, 8], [0, 1, 26, 31], [0, 2, 33, 39], [0, 3, 40, 46]],
};

fn report(error: Error, sites: impl IntoIterator<Item = u32>) -> String {
    let error = sites.into_iter().fold(error, Error::at);
    MAP.report(&error).to_string()
}

fn call_stack(sites: impl IntoIterator<Item = u32>) -> Vec<String> {
    let report = report(Error::new("failed"), sites);
    let lines = report.lines().skip_while(|line| !line.starts_with("call stack")).skip(1);
    lines.map(|line| line.trim().to_owned()).collect()
}

fn report_in(text: &'static str, site: Site) -> String {
    let files = vec![SourceFile { name: "any.txt", text }].leak();
    let map = SourceMap { files, functions: &["the script"], sites: vec![site].leak() };
    map.report(&Error::new("failed").at(0)).to_string()
}

#[test]
fn the_mark_stands_under_the_place_despite_tabs_and_wide_letters() {
    let expected = "\
error: division by zero
 --> sums.txt:2:14
  |
2 |     split('日本', n / 0)
  |                   ^^^^^
  = help: check the divisor
call stack, innermost first:
    in share, at sums.txt:2:14
    in the script, at sums.txt:1:1
";
    let error = Error::new("division by zero").with_help("check the divisor");
    assert_eq!(report(error, [1, 0]), expected);
}

#[test]
fn an_error_at_the_top_level_has_no_call_stack() {
    let expected = "error: failed\n --> sums.txt:1:1\n  |\n1 | share(1)\n  | ^^^^^^^^\n";
    assert_eq!(report(Error::new("failed"), [0]), expected);
}

#[test]
fn an_error_without_a_known_place_keeps_its_message() {
    assert_eq!(report(Error::new("failed"), []), "error: failed\n");
    assert_eq!(report(Error::new("failed"), [99]), "error: failed\n");
}

#[test]
fn direct_recursion_is_folded() {
    let expected = [
        "in ping, at sums.txt:3:1",
        "... the same call 99999 more times",
        "in the script, at sums.txt:1:1",
    ];
    assert_eq!(call_stack(std::iter::repeat_n(2, 100_000).chain([0])), expected);
}

#[test]
fn mutual_recursion_is_folded() {
    let expected = [
        "in ping, at sums.txt:3:1",
        "in pong, at sums.txt:4:1",
        "... the 2 calls above, 49 more times",
        "in the script, at sums.txt:1:1",
    ];
    assert_eq!(call_stack([2, 3].repeat(50).into_iter().chain([0])), expected);
}

#[test]
fn a_long_line_is_cut_around_the_mark() {
    let text = format!("{0}HERE{0}", "é".repeat(5_000)).leak();
    let report = report_in(text, [0, 0, 10_000, 10_004]);
    let [.., line, mark] = Vec::from_iter(report.lines())[..] else { panic!("{report}") };
    let column = |line: &str, of| line.chars().position(|character| character == of);
    assert!(report.contains("any.txt:1:5001") && line.chars().count() < 200, "{report}");
    assert_eq!(column(line, 'H'), column(mark, '^'));
}

#[test]
fn endless_recursion_is_an_error() {
    fn descend(rt: &Runtime) -> Result<u64> {
        rt.check_stack()?;
        Ok(std::hint::black_box(descend(rt).at(2)?) + 1)
    }
    on_small_stack(|| {
        let error = descend(&runtime()).expect_err("it has no end");
        assert!(error.message().starts_with("stack overflow"));
    });
}

proptest! {
    #![proptest_config(seeded(128))]

    #[test]
    fn any_call_stack_is_short_and_keeps_its_ends(middle in vec(2..4_u32, 0..5_000)) {
        let stack = call_stack([1].into_iter().chain(middle).chain([0]));
        assert!(stack.len() <= 30);
        assert_eq!(stack[0], "in share, at sums.txt:2:14");
        assert_eq!(stack[stack.len() - 1], "in the script, at sums.txt:1:1");
    }

    #[test]
    fn any_span_is_located_or_left_out(start in 0..60_usize, end in 0..60_u32) {
        let report = report_in(SCRIPT, [0, 0, start as u32, end]);
        assert!(report.starts_with("error: failed\n"));
        if let (Some(before), Some(_)) = (SCRIPT.get(..start), SCRIPT.get(..end as usize)) {
            let line = before.split('\n').count();
            assert!(report.contains(&format!("any.txt:{line}:")), "{report}");
        }
    }
}
