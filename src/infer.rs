//! Type inference and specialisation: from a lowered program to a typed one.
//!
//! What is known is a set of *facts*: a type for each variable, result, field and list item, which
//! starts as `Never` and only ever widens, to `Dynamic` at worst. A *round* walks the program from
//! its entry and writes it out typed by those facts, widening any that it finds too narrow. The
//! first round that widens nothing has written the answer, so the rules exist once: there is no
//! analysis and separate rewriting that could disagree. Code that no round reaches is dropped.
//!
//! Boxing is what keeps this sound for shared data. A collection that is ever boxed has `Dynamic`
//! items from then on, and a map loses its fixed layout.

mod body;
mod boxing;
mod calls;
mod control;
mod convert;
mod erase;
mod exports;
mod facts;
mod instances;
mod lists;
mod narrow;
mod objects;
mod operations;
mod records;
mod select;
mod survey;
mod unions;

use rustc_hash::FxHashMap;

use crate::ir::{FunctionId, Program, VariableId};
use crate::source::{Diagnostic, FileId, Span};
use facts::Facts;
use instances::{InstanceId, Instances};
use narrow::Narrowing;
use survey::Surveyor;
pub(crate) use survey::{SeenCall, Survey};

/// A type can travel against the flow of the code by as little as one assignment in each round. A
/// program that has not settled after so many is left dynamic, or the time would be quadratic.
const MAX_ROUNDS: usize = 200;

/// With `keeps_dynamic`, whatever has no declared type is `Dynamic`.
///
/// An error is a fault of the front end, such as an operation that has no routine for its operands.
pub(crate) fn infer(
    source: &Program,
    keeps_dynamic: bool,
    on_giving_up: &mut dyn FnMut(),
) -> Result<(Program, Vec<Survey>), String> {
    let (mut surveyor, mut answer) = (Surveyor::default(), None);
    let mut facts = Facts::new(source, keeps_dynamic);
    let mut instances = Instances::default();
    let narrowing = if keeps_dynamic { Narrowing::default() } else { Narrowing::of(source) };
    for _ in (0..).take_while(|&done| keeps_dynamic || done < MAX_ROUNDS) {
        let mut round = Round {
            source,
            narrowing: &narrowing,
            facts: &mut facts,
            instances: &mut instances,
            typed: source.without_code(),
            written: FxHashMap::default(),
            dynamic_entries: FxHashMap::default(),
            globals: FxHashMap::default(),
            surveyor: &mut surveyor,
            fault: None,
        };
        round.write_all();
        round.facts.limit_list_nesting();
        if round.facts.take_has_widened() {
            continue;
        }
        let goes_on = round.conclude();
        let Round { mut typed, fault, .. } = round;
        if answer.is_none() {
            erase::erase(&mut typed, source, &facts);
            answer = Some(fault.map_or(Ok(typed), Err)?);
        }
        if !goes_on {
            break;
        }
    }
    let Some(typed) = answer else {
        on_giving_up();
        return infer(source, true, on_giving_up);
    };
    Ok((typed, surveyor.surveys))
}

/// For a program in `file` that inference has given up on.
pub(crate) fn left_dynamic(file: FileId) -> Diagnostic {
    let message = format!("the types in this program have not settled after {MAX_ROUNDS} rounds");
    Diagnostic::warning(message, Span::new(file, 0..0))
        .label("so it is left dynamic: the results are the same, but it runs slower")
        .help(
            "give variables first values of the types that they end up with, or pass `--no-infer`",
        )
}

struct Round<'a> {
    source: &'a Program,
    narrowing: &'a Narrowing<'a>,
    facts: &'a mut Facts,
    instances: &'a mut Instances,
    typed: Program,
    written: FxHashMap<InstanceId, FunctionId>,
    /// By the function of `source` that they lead to.
    dynamic_entries: FxHashMap<FunctionId, FunctionId>,
    /// The variables of `typed`, by those of `source`.
    globals: FxHashMap<VariableId, VariableId>,
    surveyor: &'a mut Surveyor,
    /// Only the last round's counts: facts that are still too narrow can fit no routine.
    fault: Option<String>,
}
