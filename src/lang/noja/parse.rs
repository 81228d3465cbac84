//! From text to the syntax tree. All that Noja refuses before it runs is refused here.

mod expression;
mod literal;
mod wording;

use pest::iterators::Pair;

use super::ast::{Branch, Function, Name, Parameter, Statement};
use crate::source::syntax::{self, parts, span_of};
use crate::source::{Diagnostic, FileId, Span};

/// How deep chains of operators and of `else if` may make the tree.
const MAX_DEPTH: usize = 10_000;
/// How many values one `return` gives or one `=` takes.
const MAX_RESULTS: usize = 8;

#[derive(pest_derive::Parser)]
#[grammar = "grammar.pest"]
#[grammar = "src/lang/noja/noja.pest"]
struct Grammar;

pub(super) type Parsed<T> = Result<T, Box<Diagnostic>>;

/// A file, as one block.
pub(super) fn file(file: FileId, text: &str) -> Parsed<Statement> {
    Builder::new(file, false).file(text)
}

/// Code from the command line, whose last `;` is optional and which may be a bare map.
pub(super) fn snippet(file: FileId, text: &str) -> Parsed<Statement> {
    let mut builder = Builder::new(file, true);
    match syntax::parse::<Grammar, _>(Rule::lone_expression, file, text) {
        Ok(mut pairs) => {
            let value = builder.expression(next(&mut parts(next(&mut pairs))))?;
            Ok(Statement::Block(vec![Statement::Expression(value)]))
        }
        Err(_) => builder.file(text),
    }
}

struct Builder {
    file: FileId,
    may_end_unterminated: bool,
    is_in_loop: bool,
    /// How many `else if` lie around the part that is being built.
    depth: usize,
    /// The greatest depth so far, with the height of expressions.
    deepest: usize,
}

impl Builder {
    fn new(file: FileId, may_end_unterminated: bool) -> Self {
        Self { file, may_end_unterminated, is_in_loop: false, depth: 0, deepest: 0 }
    }

    fn file(&mut self, text: &str) -> Parsed<Statement> {
        let mut pairs = syntax::parse::<Grammar, _>(Rule::file, self.file, text)?;
        self.statement(next(&mut pairs))
    }

    fn statement(&mut self, pair: Pair<Rule>) -> Parsed<Statement> {
        self.check_terminator(&pair)?;
        let (rule, span) = (pair.as_rule(), self.span(&pair));
        if rule == Rule::function {
            return Ok(Statement::Function(self.function(pair)?));
        } else if rule == Rule::values {
            return Ok(Statement::Expression(self.expression(pair)?));
        }
        let mut parts = parts(pair).filter(|part| part.as_rule() != Rule::EOI);
        Ok(match rule {
            Rule::statement => self.statement(next(&mut parts))?,
            Rule::file | Rule::block | Rule::braced_body => {
                Statement::Block(parts.map(|part| self.statement(part)).collect::<Parsed<_>>()?)
            }
            Rule::if_statement => self.if_statement(parts)?,
            Rule::while_statement => {
                let branch = self.in_loop(true, |this| this.branch(next(&mut parts)))?;
                Statement::While(Box::new(branch))
            }
            Rule::do_statement => {
                let body = self.in_loop(true, |this| this.statement(next(&mut parts)))?;
                let condition = self.expression(next(&mut parts))?;
                Statement::DoWhile(Box::new(Branch { condition, body }))
            }
            Rule::break_statement if self.is_in_loop => Statement::Break,
            Rule::break_statement => {
                let error = Diagnostic::error("`break` outside of a loop", span)
                    .label("there is no `while` or `do` around this")
                    .help("`return` leaves a function or a file");
                return Err(error.into());
            }
            Rule::return_statement => Statement::Return(self.results(next(&mut parts))?),
            _ => unreachable!("{rule:?} is no statement"),
        })
    }

    fn check_terminator(&self, statement: &Pair<Rule>) -> Parsed<()> {
        let Some(last) = statement.clone().into_inner().next_back() else { return Ok(()) };
        if last.as_rule() != Rule::unterminated || self.may_end_unterminated {
            return Ok(());
        }
        let tokens = statement.clone().into_inner().flatten().filter(|it| !it.as_str().is_empty());
        let end = tokens.last().map_or(0, |token| token.as_span().end());
        Err(wording::missing_semicolon("the end of the file", Span::new(self.file, end..end))
            .into())
    }

    fn if_statement<'i>(
        &mut self,
        parts: impl Iterator<Item = Pair<'i, Rule>>,
    ) -> Parsed<Statement> {
        let (mut branches, mut otherwise) = (Vec::new(), None);
        for part in parts {
            if part.as_rule() == Rule::branch {
                branches.push(self.branch(part)?);
                self.depth += 1;
            } else {
                otherwise = Some(Box::new(self.statement(part)?));
            }
        }
        self.depth -= branches.len();
        Ok(Statement::If { branches, otherwise })
    }

    fn branch(&mut self, pair: Pair<Rule>) -> Parsed<Branch> {
        let mut parts = parts(pair);
        let condition = self.expression(next(&mut parts))?;
        Ok(Branch { condition, body: self.statement(next(&mut parts))? })
    }

    fn in_loop<T>(&mut self, is_in_loop: bool, build: impl FnOnce(&mut Self) -> T) -> T {
        let outside = std::mem::replace(&mut self.is_in_loop, is_in_loop);
        let built = build(self);
        self.is_in_loop = outside;
        built
    }

    fn function(&mut self, pair: Pair<Rule>) -> Parsed<Box<Function>> {
        let span = self.span(&pair);
        let mut pieces = parts(pair);
        let name = self.name(&next(&mut pieces));
        let parameters = parts(next(&mut pieces)).map(|parameter| self.parameter(parameter));
        let parameters = parameters.collect::<Parsed<_>>()?;
        let body = self.in_loop(false, |this| this.statement(next(&mut pieces)))?;
        Ok(Box::new(Function { name, parameters, body, span }))
    }

    fn parameter(&mut self, pair: Pair<Rule>) -> Parsed<Parameter> {
        let mut parts = parts(pair);
        let name = self.name(&next(&mut parts));
        let mut parameter = Parameter { name, annotation: None, default: None };
        for part in parts {
            match part.as_rule() {
                Rule::operation => parameter.annotation = Some(self.expression(part)?),
                _ => parameter.default = Some(self.expression(part)?),
            }
        }
        Ok(parameter)
    }

    fn name(&self, pair: &Pair<Rule>) -> Name {
        Name { text: pair.as_str().into(), span: self.span(pair) }
    }

    fn span(&self, pair: &Pair<Rule>) -> Span {
        span_of(pair, self.file)
    }
}

fn next<'i>(parts: &mut impl Iterator<Item = Pair<'i, Rule>>) -> Pair<'i, Rule> {
    parts.next().expect("the grammar requires this part")
}
