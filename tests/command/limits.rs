//! Scripts at the documented limits, and beyond them.

use std::fs;

use crate::common::{FAILS, FERRIFY, Outcome, REJECTED, Run, Scratch};
use crate::dialect::dialects;

const MAX_SIZE: usize = 16 << 20;

fn check_within_2_gib(file: &str, content: impl AsRef<[u8]>) -> Outcome {
    let scratch = Scratch::new();
    scratch.write(file, content).within_memory(2048, FERRIFY).args(["check", file]).run()
}

#[test]
fn deep_and_long_code_runs() {
    for (dialect, file) in dialects() {
        let mut statements = dialect.variable("one", "1") + &dialect.variable("many", "998");
        statements += &dialect.print(&format!("{}one{}", "(one + ".repeat(200), ")".repeat(200)));
        statements += &dialect.print(&["one"; 5000].join(" + "));
        statements += &dialect.chain("many", 1001).unwrap_or_else(|| dialect.print("many + 1"));
        let scratch = Scratch::new();
        scratch.write(&file, dialect.program("", &statements));
        scratch.ferrify(["run", &file]).run().prints("201\n5000\n999\n");
    }
}

#[test]
fn runaway_recursion_has_a_line_and_a_folded_trace() {
    for (dialect, file) in dialects() {
        let text = dialect.program(&dialect.runaway_function("down"), &dialect.print("down(1)"));
        let line = 1 + text.lines().position(|line| line.contains("+ down(")).expect("it is there");
        let outcome = Scratch::new().write(&file, text).ferrify(["run", &file]).run();
        outcome.ends_with(FAILS).says(&format!("{file}:{line}")).says("more times");
        assert!(outcome.stderr.lines().count() < 20, "{outcome}");
    }
}

#[test]
#[cfg(feature = "noja")]
fn types_that_are_slow_to_settle_are_left_dynamic() {
    let starts = String::from_iter((0..=250).map(|n| format!("v{n} = 1;\n")));
    let shifts = String::from_iter((0..250).map(|n| format!("v{n} = v{};\n", n + 1)));
    let text = format!("{starts}while v0 == 1: {{\n{shifts}v250 = 0.5;\n}}\nprint(v0);");
    let outcome = Scratch::new().write("slow.noja", text).unoptimised(["run", "slow.noja"]).run();
    assert_eq!(outcome.ends_with(0).says("left dynamic").text(), "0.50");
}

#[test]
#[cfg(feature = "surge")]
fn a_part_of_a_long_function_can_compare_a_variable_that_it_changes() {
    let turns = "for(i = 0; i < 1; i++) n = (n < 1000) + n;\n".repeat(100);
    let scratch = Scratch::new();
    scratch.write("long.ss", format!("n = 0;\n{turns}Console.print(n);"));
    scratch.unoptimised(["run", "--no-infer", "long.ss"]).run().prints("100\n");
}

#[test]
fn deeper_nesting_is_refused() {
    for (dialect, file) in dialects() {
        for depth in [300, 1_000_000] {
            let value = format!("{}1{}", "(".repeat(depth), ")".repeat(depth));
            let outcome = check_within_2_gib(&file, dialect.program("", &dialect.print(&value)));
            outcome.ends_with(REJECTED).says("nested too deeply").says(&format!("{file}:"));
        }
    }
}

#[test]
fn unclosed_brackets_are_refused() {
    for (dialect, file) in dialects() {
        for bracket in ["(", "[", "{", "f("] {
            let text = dialect.program("", &dialect.print(&bracket.repeat(60)));
            check_within_2_gib(&file, text).ends_with(REJECTED).says(&format!("{file}:"));
        }
    }
}

#[test]
fn a_huge_file_is_refused() {
    for (_, file) in dialects() {
        check_within_2_gib(&file, vec![b' '; MAX_SIZE + 1]).ends_with(REJECTED).says("16 MiB");
    }
}

#[test]
fn endless_input_is_refused() {
    for (dialect, _) in dialects() {
        let mut command = Scratch::new().ferrify(["check", "--lang", dialect.name, "/dev/zero"]);
        command.current_dir("/").run().ends_with(REJECTED).says("16 MiB");
    }
}

#[test]
fn a_binary_file_is_refused() {
    let program = fs::read(FERRIFY).expect("a readable program");
    for (_, file) in dialects() {
        check_within_2_gib(&file, &program[..1 << 16]).ends_with(REJECTED).says("binary file");
    }
}

#[test]
#[cfg(feature = "surge")]
fn a_long_switch_can_be_left_in_every_way() {
    let case = |n| match n % 4 {
        0 => format!("case {n}: return text + {n};\n"),
        1 => format!("case {n}: text += {n}; break;\n"),
        2 => format!("case {n}: text += \"+\"; if (x > 0) continue; break;\n"),
        _ => format!("case {n}: if (x > 0) return \"end\" + x; break;\n"),
    };
    let cases = String::from_iter((0..800).map(case));
    let text = format!(
        r#"object "Application" {{
            state "main" {{ Console.print(from(1) + " " + from(796) + " " + from(798)); Console.print(from(900)); exit(); }}
            fun from(x) {{
                for (text = "t"; x < 902; x += (x == 2 ? 2 : 1)) {{ switch (x) {{ {cases} }} text += ","; }}
                return text;
            }}
        }}"#
    );
    let scratch = Scratch::new();
    scratch
        .write("long.ss", text)
        .unoptimised(["run", "long.ss"])
        .run()
        .prints("t1,+4 t796 end799\nt,,\n");
}
