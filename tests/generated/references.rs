//! Random programs print what the language's own interpreter prints.
//!
//! These tests are ignored unless asked for. Each needs a program that takes a script, named by
//! `NOJA_REFERENCE`, `NEON_REFERENCE` and so on. The grammars stay clear of the differences that the
//! languages' pages list.

mod brane;
mod neon;
mod noja;
mod surge;
mod tutara;

use crate::common::{Run, Scratch, languages};
use crate::dice::{Dice, seeds};
use crate::template::fill;

const STATEMENTS_PER_PROGRAM: usize = 40;
const DEPTH: usize = 4;

/// [Templates](crate::template), in which each `@` is a number that no other template has.
struct Grammar {
    /// `<P>` stands for the statements, each an `<S>`.
    program: &'static str,
    /// For each kind of hole: what ends the descent, and what goes on.
    rules: &'static [(char, &'static [&'static str], &'static [&'static str])],
}

struct Generator {
    grammar: &'static Grammar,
    dice: Dice,
    templates_used: usize,
}

impl Generator {
    fn expand(&mut self, template: &str, depth: usize) -> String {
        self.templates_used += 1;
        fill(&template.replace('@', &self.templates_used.to_string()), |hole| {
            if hole == 'P' {
                return self.expand(&["<S>"; STATEMENTS_PER_PROGRAM].join("\n"), depth);
            }
            let rule = self.grammar.rules.iter().find(|(name, ..)| *name == hole);
            let (_, ends, goes_on) = rule.expect("each hole has a rule");
            let is_end = depth == 0 || self.dice.one_in(4);
            let template = self.dice.pick(if is_end { ends } else { goes_on });
            self.expand(template, depth.saturating_sub(1))
        })
    }
}

fn assert_agrees_with_reference(name: &str, grammar: &'static Grammar) {
    let variable = format!("{}_REFERENCE", name.to_uppercase());
    let reference = std::env::var_os(&variable).unwrap_or_else(|| panic!("{variable} is not set"));
    let language = languages().find(|it| it.name == name).expect("a language of this build");
    let file = format!("random.{}", language.extension);
    let mut differences = Vec::new();
    for seed in seeds(0..20) {
        let mut generator = Generator { grammar, dice: Dice(seed), templates_used: 0 };
        let (scratch, script) = (Scratch::new(), generator.expand(grammar.program, DEPTH));
        let ours = scratch.write(&file, &script).unoptimised(["run", &file]).run();
        let theirs = scratch.command(&reference).arg(&file).run();
        if ours.stdout != theirs.stdout || (ours.status, theirs.status) != (Some(0), Some(0)) {
            differences.push(format!("seed {seed}:\n{script}\nours: {ours}\ntheirs: {theirs}"));
        }
    }
    assert!(differences.is_empty(), "{}", differences.join("\n\n"));
}

macro_rules! comparisons {
    ($($language:ident)*) => {$(
        #[test]
        #[ignore = "needs the language's interpreter"]
        fn $language() {
            assert_agrees_with_reference(stringify!($language), &$language::GRAMMAR);
        }
    )*};
}

comparisons!(noja tutara brane surge neon);
