//! The generated parser, and the words in which its errors speak of its rules.

use super::slips;
use crate::source::Diagnostic;
use crate::source::syntax::{SyntaxError, Vocabulary, punctuation};

#[derive(pest_derive::Parser)]
#[grammar = "grammar.pest"]
#[grammar = "src/lang/tutara/tutara.pest"]
pub(super) struct Grammar;

impl Vocabulary for Rule {
    fn punctuation(self) -> Option<&'static str> {
        match self {
            Rule::arrow => Some("`->`"),
            Rule::dot => Some("`.`"),
            Rule::in_keyword => Some("`in`"),
            Rule::close_quote => Some("`'`"),
            _ => punctuation!(self),
        }
    }

    fn description(self) -> Option<&'static str> {
        match self {
            Rule::script | Rule::statement | Rule::unbraced => Some("a statement"),
            Rule::expression | Rule::operand | Rule::term | Rule::pattern => Some("an expression"),
            Rule::match_arm => Some("an arm"),
            Rule::name => Some("a name"),
            Rule::type_name => Some("a type"),
            _ => None,
        }
    }

    fn nests(self) -> bool {
        matches!(
            self,
            Rule::body
                | Rule::unbraced
                | Rule::condition
                | Rule::pattern
                | Rule::for_header
                | Rule::group
                | Rule::arguments
                | Rule::list
                | Rule::insertion
        )
    }

    fn explain(error: &SyntaxError<Self>) -> Option<Diagnostic> {
        Some(slips::explain(error))
    }
}
