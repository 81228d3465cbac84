//! Builds the syntax tree of a file: its statements here, and its expressions in a module.

mod expression;
mod grammar;
mod slips;

use std::mem;

use self::grammar::{Grammar, Rule};
pub(super) use self::slips::http_is_unsupported;
use super::ast::{
    Assignment, Body, Declaration, Expr, ExprKind, File, Function, Import, Infix, Name, Parameter,
    Sequence, Statement, StatementKind,
};
use crate::source::{Diagnostic, Diagnostics, FileId, Rejected, Span, syntax};

type Pair<'a> = pest::iterators::Pair<'a, Rule>;

/// Fails on the first error of syntax. Lesser faults are reported, and a tree is still given.
pub(super) fn parse(
    file: FileId,
    text: &str,
    diagnostics: &mut Diagnostics,
) -> Result<File, Rejected> {
    let pairs = syntax::parse::<Grammar, _>(Rule::script, file, text)
        .map_err(|error| diagnostics.reject(*error))?;
    let mut builder = Builder {
        file,
        text,
        diagnostics,
        within: Within::TopLevel,
        chained: 0,
        function_names: Vec::new(),
    };
    let statements = pairs.flat_map(|script| builder.statements(script)).collect();
    Ok(File { statements, function_names: builder.function_names })
}

struct Builder<'a> {
    file: FileId,
    text: &'a str,
    diagnostics: &'a mut Diagnostics,
    within: Within,
    /// The links of all the chains of operators and branches around the part being built.
    chained: usize,
    function_names: Vec<Name>,
}

#[derive(Clone, Copy)]
enum Within {
    TopLevel,
    FunctionWithResult,
    FunctionWithoutResult,
}

/// The parts of a pair, to be taken in order.
struct Parts<'a>(std::iter::Peekable<std::vec::IntoIter<Pair<'a>>>);

impl<'a> Parts<'a> {
    fn of(pair: Pair<'a>) -> Self {
        Self(Vec::from_iter(syntax::parts(pair)).into_iter().peekable())
    }

    fn required(&mut self) -> Pair<'a> {
        self.0.next().expect("the grammar requires this part")
    }

    fn optional(&mut self, rule: Rule) -> Option<Pair<'a>> {
        self.0.next_if(|part| part.as_rule() == rule)
    }

    fn repeated(&mut self, rule: Rule) -> Vec<Pair<'a>> {
        std::iter::from_fn(|| self.optional(rule)).collect()
    }
}

fn only_part(pair: Pair) -> Pair {
    Parts::of(pair).required()
}

impl Builder<'_> {
    fn span(&self, pair: &Pair) -> Span {
        syntax::span_of(pair, self.file)
    }

    fn name(&self, pair: Pair) -> Name {
        Name { text: pair.as_str().to_owned(), span: self.span(&pair) }
    }

    fn body(&mut self, pair: Pair) -> Body {
        Body { span: self.span(&pair), statements: self.statements(pair) }
    }

    fn statements(&mut self, parent: Pair) -> Vec<Statement> {
        let mut statements: Vec<Statement> = Vec::new();
        for pair in Parts::of(parent).repeated(Rule::statement) {
            let Statement { kind, span } = self.statement(only_part(pair));
            let waiting = statements
                .last_mut()
                .and_then(final_bare_return)
                .filter(|bare| self.return_reaches(bare.span, span));
            match (waiting, kind) {
                (Some(bare), StatementKind::Expr(value)) => {
                    self.refuse_continuation(bare.span, span);
                    let kind = StatementKind::Return(Some(value));
                    *bare = Statement { kind, span: bare.span.to(span) };
                }
                (_, kind) => statements.push(Statement { kind, span }),
            }
        }
        statements
    }

    /// Whether a `return` at the end of a line takes the expression on a later one.
    fn return_reaches(&self, keyword: Span, value: Span) -> bool {
        match self.within {
            Within::FunctionWithResult => true,
            Within::FunctionWithoutResult => false,
            Within::TopLevel => {
                !self.text[keyword.end as usize..value.start as usize].contains("//")
            }
        }
    }

    /// A value below its `return` was parsed as a statement. If it is an `if` or a `match`, a line
    /// that should continue it has become a statement of its own.
    fn refuse_continuation(&mut self, keyword: Span, value: Span) {
        let rest = self.text[value.end as usize..].trim_start();
        if rest.starts_with(['+', '-', '(']) {
            let start = self.text.len() - rest.len();
            let message = "a value that starts below its `return` cannot be continued here";
            self.diagnostics.push(
                Diagnostic::error(message, Span::new(self.file, start..start + 1))
                    .related(keyword, "start the value on this line"),
            );
        }
    }

    fn statement(&mut self, pair: Pair) -> Statement {
        let span = self.span(&pair);
        let kind = match pair.as_rule() {
            Rule::declaration => StatementKind::Declaration(self.declaration(Parts::of(pair))),
            Rule::function => StatementKind::Function(self.function(Parts::of(pair))),
            Rule::return_statement => {
                StatementKind::Return(pair.into_inner().next().map(|value| self.expression(value)))
            }
            Rule::while_loop | Rule::plain_loop => self.while_loop(Parts::of(pair)),
            Rule::for_loop => self.for_loop(Parts::of(pair)),
            Rule::jump if pair.as_str() == "break" => StatementKind::Break,
            Rule::jump => StatementKind::Continue,
            Rule::body => StatementKind::Body(self.body(pair)),
            Rule::step => StatementKind::Step(self.step(Parts::of(pair))),
            Rule::module => StatementKind::Module(self.name(only_part(pair))),
            Rule::import => StatementKind::Import(self.import(pair)),
            _ => StatementKind::Expr(self.expression(pair)),
        };
        Statement { kind, span }
    }

    fn declaration(&mut self, mut parts: Parts) -> Declaration {
        let is_mutable = parts.required().as_str() == "var";
        let ty = parts.optional(Rule::type_name).map(|ty| self.name(ty));
        let name = self.name(parts.required());
        let value = parts.optional(Rule::assign).map(|operator| {
            if operator.as_str() != "=" {
                let message = format!("a declaration takes `=`, not `{}`", operator.as_str());
                self.diagnostics.push(
                    Diagnostic::error(message, self.span(&operator))
                        .label(format!("the new `{}` has no value to change", name.text))
                        .help("to change a variable that exists, leave out the keyword"),
                );
            }
            self.expression(parts.required())
        });
        Declaration { is_mutable, ty, name, value }
    }

    fn function(&mut self, mut parts: Parts) -> Function {
        let result = parts.optional(Rule::type_name).map(|ty| self.name(ty));
        let name = self.name(parts.required());
        self.function_names.push(name.clone());
        let parameters = (parts.optional(Rule::parameters).into_iter())
            .flat_map(syntax::parts)
            .map(Parts::of)
            .map(|mut parts| Parameter {
                name: self.name(parts.required()),
                ty: self.name(parts.required()),
            })
            .collect();
        let within = match result {
            Some(_) => Within::FunctionWithResult,
            None => Within::FunctionWithoutResult,
        };
        let around = mem::replace(&mut self.within, within);
        let body = self.body(parts.required());
        self.within = around;
        Function { result, name, parameters, body }
    }

    fn while_loop(&mut self, mut parts: Parts) -> StatementKind {
        let condition = parts.optional(Rule::condition).map(|pair| self.enclosed(pair));
        StatementKind::While { condition, body: self.body(parts.required()) }
    }

    fn for_loop(&mut self, mut parts: Parts) -> StatementKind {
        let mut header = Parts::of(parts.required());
        let variable = self.name(header.required());
        let first = self.expression(header.required());
        let sequence = match header.optional(Rule::expression) {
            Some(last) => Sequence::Range { first, last: self.expression(last) },
            None => Sequence::List(first),
        };
        StatementKind::For { variable, sequence, body: self.body(parts.required()) }
    }

    fn step(&self, mut parts: Parts) -> Assignment {
        let target = self.name(parts.required());
        let signs = parts.required();
        let operator = Some(if signs.as_str() == "++" { Infix::Add } else { Infix::Subtract });
        let span = self.span(&signs);
        let value = Expr { kind: ExprKind::Number(1.0), span };
        Assignment { target, operator, operator_span: span, value }
    }

    fn import(&self, pair: Pair) -> Import {
        let mut parts = Parts::of(pair);
        let mut path = parts.repeated(Rule::name);
        let members = match parts.optional(Rule::members) {
            Some(members) => syntax::parts(members).collect(),
            None => path.split_off((path.len() - 1).max(1)),
        };
        let names = |pairs: Vec<Pair>| pairs.into_iter().map(|name| self.name(name)).collect();
        Import { path: names(path), members: names(members) }
    }
}

/// The `return` without a value that is the very last word of `statement`.
fn final_bare_return(statement: &mut Statement) -> Option<&mut Statement> {
    if let StatementKind::Return(None) = statement.kind {
        return Some(statement);
    }
    let end = statement.span.end;
    let mut expr = match &mut statement.kind {
        StatementKind::Expr(expr) => expr,
        StatementKind::Declaration(Declaration { value, .. }) | StatementKind::Return(value) => {
            value.as_mut()?
        }
        _ => return None,
    };
    let choice = loop {
        expr = match &mut expr.kind {
            ExprKind::Choice(choice) => break &mut **choice,
            ExprKind::Assignment(assignment) => &mut assignment.value,
            ExprKind::Prefix { operand: last, .. } | ExprKind::Infix { right: last, .. } => last,
            _ => return None,
        };
    };
    let branch = choice.otherwise.as_mut().or(choice.arms.last_mut().map(|arm| &mut arm.body))?;
    branch.statements.last_mut().filter(|last| last.span.end == end).and_then(final_bare_return)
}
