//! Files as people save them.

use crate::common::{REJECTED, Run, Scratch};
use crate::dialect::{Dialect, dialects};

fn greeting(dialect: &Dialect) -> String {
    let statements = dialect.print(&dialect.string("café €"));
    format!("\n{}{} the end\n", dialect.program("", &statements), dialect.comment)
}

fn in_windows_1252(text: &str) -> Vec<u8> {
    text.chars().map(|c| if c == '€' { 0x80 } else { c as u8 }).collect()
}

#[test]
fn the_way_of_saving_makes_no_difference() {
    for (dialect, file) in dialects() {
        let (scratch, clean) = (Scratch::new(), greeting(dialect));
        scratch.write(&file, &clean).ferrify(["run", &file]).run().prints("café €\n");
        let rust = scratch.ferrify(["emit", &file]).run().text();

        let windows = format!("\u{feff}{}", clean.replace('\n', "\r\n"));
        let variants: [Vec<u8>; 8] = [
            format!("\u{feff}{clean}").into(),
            clean.replace('\n', "\r\n").into(),
            clean.replace('\n', "\r").into(),
            clean.trim_end().into(),
            format!("#!/usr/bin/env ferrify{clean}").into(),
            windows.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            windows.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            clean.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        ];
        for variant in variants {
            scratch.write(&file, variant).ferrify(["emit", &file]).run().prints(&rust);
        }
    }
}

#[test]
fn the_name_makes_no_difference() {
    for (dialect, file) in dialects() {
        let path = format!("my \"old\" files/l'été {{0}} \\ {}", file.to_uppercase());
        Scratch::new().write(&path, greeting(dialect)).ferrify([&path]).run().prints("café €\n");
    }
}

#[test]
fn other_bytes_are_windows_1252_with_a_warning_on_every_run() {
    for (dialect, file) in dialects() {
        let (scratch, text) = (Scratch::new(), greeting(dialect));
        let line = 1 + text.lines().position(|line| line.contains('é')).expect("it is there");
        scratch.write(&file, in_windows_1252(&text));
        for _ in 0..2 {
            let outcome = scratch.ferrify(["run", &file]).run();
            outcome.says("Windows-1252").says(&format!("{file}:{line}"));
            if dialect.name == "neon" {
                assert!(!outcome.ends_with(REJECTED).mentions("warning"), "{outcome}");
            } else {
                assert_eq!(outcome.ends_with(0).says("warning").text(), "café €\n");
            }
        }
    }
}

#[test]
fn a_curly_quote_is_named() {
    for (dialect, file) in dialects() {
        let text = dialect.program("", &dialect.print("“hello”"));
        let outcome = Scratch::new().write(&file, text).ferrify(["check", &file]).run();
        outcome.ends_with(REJECTED).says("curly quote");
    }
}

#[test]
fn a_non_breaking_space_is_named_where_it_is_not_allowed() {
    for (dialect, file) in dialects() {
        let text = dialect.program("", &dialect.print("1 +\u{a0}2"));
        let outcome = Scratch::new().write(&file, text).ferrify(["check", &file]).run();
        if outcome.status != Some(0) {
            outcome.ends_with(REJECTED).says("non-breaking space");
        }
    }
}

#[test]
fn a_script_in_another_language_gets_a_hint() {
    for (dialect, _) in dialects() {
        let text = dialect.program(&dialect.function("same"), &dialect.print("same(1)"));
        for (_, file) in dialects().filter(|(other, _)| other.name != dialect.name) {
            let outcome = Scratch::new().write(&file, &text).ferrify(["check", &file]).run();
            outcome.ends_with(REJECTED).says(&format!("--lang {}", dialect.name));
        }
    }
}

#[test]
fn an_ordinary_mistake_gets_no_such_hint() {
    for (dialect, file) in dialects() {
        let text = dialect.program("", &dialect.print("1 +"));
        let outcome = Scratch::new().write(&file, text).ferrify(["check", &file]).run();
        assert!(!outcome.ends_with(REJECTED).mentions("--lang"), "{outcome}");
    }
}
