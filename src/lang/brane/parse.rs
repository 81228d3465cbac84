//! From text to the syntax tree.

mod expressions;
mod mistakes;

use pest_derive::Parser;

use super::ast::{Attribute, Binding, Block, Class, Function, Name, Parallel, Statement};
use crate::source::syntax::{self, parts, span_of};
use crate::source::{Diagnostic, FileId, Span};

#[derive(Parser)]
#[grammar = "grammar.pest"]
#[grammar = "src/lang/brane/brane.pest"]
struct Grammar;

type Pair<'a> = pest::iterators::Pair<'a, Rule>;
type Parsed<T> = Result<T, Box<Diagnostic>>;

/// A snippet may end in an expression without a `;`.
pub(super) fn parse(file: FileId, text: &str, is_snippet: bool) -> Parsed<Block<'_>> {
    let rule = if is_snippet { Rule::snippet } else { Rule::script };
    let mut builder = Builder { file, chained: 0 };
    let statements = syntax::parse::<Grammar, _>(rule, file, text)?
        .filter(|pair| pair.as_rule() != Rule::EOI)
        .map(|pair| builder.statement(pair))
        .collect::<Parsed<_>>()?;
    Ok(Block { statements, span: Span::new(file, 0..text.len()) })
}

struct Builder {
    file: FileId,
    /// How many operators the expressions that are being built have between them.
    chained: usize,
}

/// The next part of a rule that must have one.
fn next<'a>(parts: &mut impl Iterator<Item = Pair<'a>>) -> Pair<'a> {
    parts.next().expect("the grammar requires this part")
}

impl Builder {
    fn span(&self, pair: &Pair) -> Span {
        span_of(pair, self.file)
    }

    fn name<'a>(&self, pair: Pair<'a>) -> Name<'a> {
        Name { text: pair.as_str(), span: self.span(&pair) }
    }

    /// That of the word with which `pair` starts.
    fn keyword_span(&self, pair: &Pair) -> Span {
        self.span(&next(&mut pair.clone().into_inner()))
    }

    fn block<'a>(&mut self, pair: Pair<'a>) -> Parsed<Block<'a>> {
        if pair.as_rule() == Rule::on_block {
            return self.on_block(pair);
        }
        let span = self.span(&pair);
        let statements = parts(pair).map(|part| self.statement(part)).collect::<Parsed<_>>()?;
        Ok(Block { statements, span })
    }

    /// `on "site" { .. }` is a block that starts with `#![on("site")]`.
    fn on_block<'a>(&mut self, pair: Pair<'a>) -> Parsed<Block<'a>> {
        let key = self.name(next(&mut pair.clone().into_inner()));
        let parts = &mut parts(pair);
        let site = self.primary(next(parts))?;
        let span = key.span.to(site.span);
        let mut block = self.block(next(parts))?;
        let attribute = Attribute { is_inner: true, key, values: vec![site], span };
        block.statements.insert(0, Statement::Attribute(attribute));
        Ok(block)
    }

    fn statement<'a>(&mut self, pair: Pair<'a>) -> Parsed<Statement<'a>> {
        let parts = &mut parts(pair.clone());
        Ok(match pair.as_rule() {
            Rule::statement => return self.statement(next(parts)),
            Rule::attribute | Rule::inner_attribute => Statement::Attribute(self.attribute(pair)?),
            Rule::block | Rule::on_block => Statement::Block(self.block(pair)?),
            Rule::declaration => self.store(parts, Statement::Let)?,
            Rule::assignment => self.store(parts, Statement::Assign)?,
            Rule::expression => Statement::Expression(self.expression(pair)?),
            Rule::return_value => {
                let value = parts.next().map(|part| self.expression(part)).transpose()?;
                Statement::Return { value, span: self.keyword_span(&pair) }
            }
            Rule::if_else => Statement::If {
                condition: self.expression(next(parts))?,
                then: self.block(next(parts))?,
                otherwise: parts.next().map(|part| self.block(part)).transpose()?,
            },
            Rule::while_loop => Statement::While {
                condition: self.expression(next(parts))?,
                body: self.block(next(parts))?,
            },
            Rule::for_loop => Statement::For {
                start: self.binding(parts)?,
                condition: self.expression(next(parts))?,
                step: self.binding(parts)?,
                body: self.block(next(parts))?,
            },
            Rule::parallel => self.parallel(None, pair)?,
            Rule::function => Statement::Function(self.function(pair)?),
            Rule::class => Statement::Class(self.class(pair)?),
            Rule::import => Statement::Import {
                package: self.name(next(parts)),
                version: parts.next().map(|part| self.name(part)),
            },
            rule => unreachable!("{rule:?} is not a statement"),
        })
    }

    fn binding<'a>(&mut self, parts: &mut impl Iterator<Item = Pair<'a>>) -> Parsed<Binding<'a>> {
        Ok(Binding { name: self.name(next(parts)), value: self.expression(next(parts))? })
    }

    /// A declaration or an assignment. With `parallel` on the right, the two are the same.
    fn store<'a>(
        &mut self,
        pairs: &mut impl Iterator<Item = Pair<'a>>,
        statement: fn(Binding<'a>) -> Statement<'a>,
    ) -> Parsed<Statement<'a>> {
        let name = self.name(next(pairs));
        let value = next(&mut parts(next(pairs)));
        match value.as_rule() {
            Rule::parallel => self.parallel(Some(name), value),
            _ => Ok(statement(Binding { name, value: self.expression(value)? })),
        }
    }

    fn parallel<'a>(&mut self, target: Option<Name<'a>>, pair: Pair<'a>) -> Parsed<Statement<'a>> {
        let span = self.keyword_span(&pair);
        let mut parts = parts(pair).peekable();
        let strategy = parts.next_if(|part| part.as_rule() == Rule::strategy);
        let strategy = strategy.map(|part| self.name(part));
        let branches = parts.map(|part| self.block(part)).collect::<Parsed<_>>()?;
        Ok(Statement::Parallel(Parallel { target, strategy, branches, span }))
    }

    fn function<'a>(&mut self, pair: Pair<'a>) -> Parsed<Function<'a>> {
        let pairs = &mut parts(pair);
        Ok(Function {
            name: self.name(next(pairs)),
            parameters: parts(next(pairs)).map(|part| self.name(part)).collect(),
            body: self.block(next(pairs))?,
        })
    }

    fn class<'a>(&mut self, pair: Pair<'a>) -> Parsed<Class<'a>> {
        let span = span_of(&pair, self.file);
        let mut members = parts(pair);
        let name = self.name(next(&mut members));
        let mut class = Class { name, properties: Vec::new(), methods: Vec::new(), span };
        for member in members {
            if member.as_rule() == Rule::function {
                class.methods.push(self.function(member)?);
            } else {
                let parts = &mut parts(member);
                class.properties.push((self.name(next(parts)), self.name(next(parts))));
            }
        }
        Ok(class)
    }

    fn attribute<'a>(&mut self, pair: Pair<'a>) -> Parsed<Attribute<'a>> {
        let (is_inner, span) = (pair.as_rule() == Rule::inner_attribute, self.span(&pair));
        let pairs = &mut parts(pair);
        let (key, settings) = (self.name(next(pairs)), next(pairs));
        let is_list = settings.as_rule() == Rule::settings;
        let values = self.primaries(settings)?;
        Ok(Attribute { is_inner, key, values: if is_list { values } else { Vec::new() }, span })
    }
}
