//! Statements.

use super::super::ast::{Expr, ExprKind, Literal, Section, Statement};
use super::expression::unquote;
use super::{Builder, MAX_CHAIN, Pair, Parsed, Rule, next, refuse, too_long};
use crate::source::syntax::parts;
use crate::source::{Diagnostic, Span};

impl Builder {
    pub(super) fn statements<'a>(
        self,
        pairs: impl Iterator<Item = Pair<'a>>,
    ) -> Parsed<Vec<Statement>> {
        pairs.map(|pair| self.statement(pair)).collect()
    }

    pub(super) fn statement(self, pair: Pair) -> Parsed<Statement> {
        let (rule, span) = (pair.as_rule(), self.span(&pair));
        if rule == Rule::expression {
            return Ok(Statement::Expression(self.expression(pair)?));
        }
        let mut inner = parts(pair);
        let body = |pair| self.statement(pair).map(Box::new);
        let clause = |pair| parts(pair).next().map(|it| self.expression(it)).transpose();
        Ok(match rule {
            Rule::statement | Rule::unbraced => self.statement(next(&mut inner))?,
            Rule::block | Rule::empty => Statement::Block(self.statements(inner)?),
            Rule::choice => self.choice(inner)?,
            Rule::while_loop => Statement::For {
                start: None,
                condition: Some(self.expression(next(&mut inner))?),
                step: None,
                body: body(next(&mut inner))?,
            },
            Rule::for_loop => Statement::For {
                start: clause(next(&mut inner))?,
                condition: clause(next(&mut inner))?,
                step: clause(next(&mut inner))?,
                body: body(next(&mut inner))?,
            },
            Rule::do_loop => Statement::DoWhile {
                body: body(next(&mut inner))?,
                condition: self.expression(next(&mut inner))?,
            },
            Rule::foreach_loop => {
                let name = self.name(next(&mut inner));
                Statement::Foreach {
                    target: Expr::new(ExprKind::Name(name.text), name.span),
                    source: self.expression(next(&mut inner))?,
                    body: body(next(&mut inner))?,
                }
            }
            Rule::switch => Statement::Switch {
                subject: self.expression(next(&mut inner))?,
                sections: inner.map(|section| self.section(section)).collect::<Parsed<_>>()?,
            },
            Rule::return_statement => {
                Statement::Return(inner.next().map(|value| self.expression(value)).transpose()?)
            }
            Rule::break_word => Statement::Break(span),
            Rule::continue_word => Statement::Continue(span),
            Rule::assertion => {
                let condition = next(&mut inner);
                Statement::Assert {
                    span: self.span(&condition),
                    condition: self.assignment(condition)?,
                    message: inner.next().map(|it| unquote(it.as_str())).unwrap_or_default(),
                }
            }
            _ => unreachable!("the grammar has no other statement"),
        })
    }

    fn choice<'a>(self, pairs: impl Iterator<Item = Pair<'a>>) -> Parsed<Statement> {
        let (mut arms, mut otherwise) = (Vec::new(), None);
        for pair in pairs {
            if pair.as_rule() != Rule::arm {
                otherwise = Some(Box::new(self.statement(pair)?));
                continue;
            }
            let mut inner = parts(pair);
            let condition = self.expression(next(&mut inner))?;
            if arms.len() == MAX_CHAIN {
                return too_long(condition.span);
            }
            arms.push((condition, self.statement(next(&mut inner))?));
        }
        Ok(Statement::If { arms, otherwise })
    }

    fn section(self, pair: Pair) -> Parsed<Section> {
        let mut inner = parts(pair).peekable();
        let mut labels = Vec::new();
        while let Some(label) = inner.next_if(|part| part.as_rule() == Rule::label) {
            if labels.len() == MAX_CHAIN {
                return too_long(self.span(&label));
            }
            labels.push(self.label(next(&mut parts(label)))?);
        }
        Ok(Section { labels, body: self.statements(inner)? })
    }

    fn label(self, pair: Pair) -> Parsed<(Option<Literal>, Span)> {
        let span = self.span(&pair);
        if pair.as_rule() == Rule::default {
            return Ok((None, span));
        }
        match self.conditional(pair, false)?.kind {
            ExprKind::Literal(literal) => Ok((Some(literal), span)),
            _ => refuse(
                Diagnostic::error("a `case` must be a literal", span)
                    .help("write a number, a string, `true`, `false` or `null`, or use `if`"),
            ),
        }
    }
}
