//! Expressions, with the precedence of their operators.

use std::sync::LazyLock;

use pest::pratt_parser::{Assoc, Op, PrattParser};

use super::{Builder, Pair, Parts, Rule, mode};
use crate::lang::neon::ast::*;
use crate::source::{Diagnostic, Span, syntax};

/// Each operator is one more level of the tree, over which every later pass recurses.
const MAX_OPERATORS: usize = 10_000;

/// Loosest first.
static PRECEDENCE: LazyLock<PrattParser<Rule>> = LazyLock::new(|| {
    let infix = |rule| Op::infix(rule, Assoc::Left);
    let postfix = Op::postfix;
    PrattParser::new()
        .op(infix(Rule::disjunction))
        .op(infix(Rule::conjunction))
        .op(infix(Rule::membership))
        .op(postfix(Rule::type_test))
        .op(infix(Rule::comparison))
        .op(infix(Rule::sum))
        .op(infix(Rule::product))
        .op(infix(Rule::power))
        .op(Op::prefix(Rule::prefix))
        .op(postfix(Rule::call)
            | postfix(Rule::subscripts)
            | postfix(Rule::member)
            | postfix(Rule::arrow))
});

impl Builder {
    pub(super) fn optional_expression(&self, parts: &mut Parts) -> Option<Expr> {
        parts.take_if(Rule::expression).map(|pair| self.expression(pair))
    }

    pub(super) fn expressions(&self, parts: &mut Parts) -> Vec<Expr> {
        parts.take_all(Rule::expression, |pair| self.expression(pair))
    }

    pub(super) fn expression(&self, pair: Pair) -> Expr {
        let around = self.operators.get();
        let levels = |part: Pair| match part.as_rule() {
            Rule::subscripts => syntax::parts(part).count(),
            Rule::prefix | Rule::call | Rule::member | Rule::arrow | Rule::type_test => 1,
            Rule::sum | Rule::product | Rule::power | Rule::comparison => 1,
            Rule::conjunction | Rule::disjunction | Rule::membership => 1,
            _ => 0,
        };
        let operators = around + pair.clone().into_inner().map(levels).sum::<usize>();
        if operators > MAX_OPERATORS {
            let start = pair.as_span().start();
            let span = Span::new(self.file, start..start);
            let help = format!("the limit is {MAX_OPERATORS} operators; use several statements");
            self.error(Diagnostic::error("this expression is too long", span).help(help));
            return Expr { kind: ExprKind::Nil, span };
        }
        self.operators.set(operators);
        let expression = PRECEDENCE
            .map_primary(|primary| self.primary(primary))
            .map_prefix(|operator, operand| self.prefix(&operator, operand))
            .map_postfix(|base, operator| self.postfix(base, operator))
            .map_infix(|left, operator, right| self.infix(left, operator, right))
            .parse(pair.into_inner());
        self.operators.set(around);
        expression
    }

    fn prefix(&self, operator: &Pair, operand: Expr) -> Expr {
        let span = self.span(operator).to(operand.span);
        let operator = match operator.as_str() {
            "+" => Prefix::Plus,
            "-" | "−" => Prefix::Minus,
            _ => Prefix::Not,
        };
        Expr { kind: ExprKind::Prefix(operator, Box::new(operand)), span }
    }

    fn infix(&self, left: Expr, operator: Pair, right: Expr) -> Expr {
        let (span, at) = (left.span.to(right.span), syntax::span_of(&operator, self.file));
        let operator = match (operator.as_rule(), operator.as_str()) {
            (Rule::comparison, _) => {
                let (first, mut rest) = match left.kind {
                    ExprKind::Compare { first, rest } => (first, rest),
                    _ => (Box::new(left), Vec::new()),
                };
                rest.push((comparison(operator), at, right));
                return Expr { kind: ExprKind::Compare { first, rest }, span };
            }
            (Rule::conjunction, _) => Operator::And,
            (Rule::disjunction, _) => Operator::Or,
            (Rule::membership, "IN" | "∈") => Operator::In,
            (Rule::membership, _) => Operator::NotIn,
            (_, "&") => Operator::Concatenate,
            (_, sign) => Operator::Arithmetic(match sign {
                "+" => Arithmetic::Add,
                "-" | "−" => Arithmetic::Subtract,
                "*" | "×" => Arithmetic::Multiply,
                "^" => Arithmetic::Power,
                "MOD" => Arithmetic::Modulo,
                "INTDIV" => Arithmetic::IntegerDivide,
                _ => Arithmetic::Divide,
            }),
        };
        let is_test = |operator| matches!(operator, Operator::In | Operator::NotIn);
        if is_test(operator)
            && matches!(left.kind, ExprKind::Binary { operator, .. } if is_test(operator))
        {
            let error = Diagnostic::error("one `IN` cannot follow another", at);
            self.error(error.help("put the first test in parentheses"));
        }
        let (left, right) = (Box::new(left), Box::new(right));
        Expr { kind: ExprKind::Binary { operator, at, left, right }, span }
    }

    fn postfix(&self, base: Expr, operator: Pair) -> Expr {
        let span = base.span.to(self.span(&operator));
        let (rule, base) = (operator.as_rule(), Box::new(base));
        let parts = &mut Parts::of(operator);
        let kind = match rule {
            Rule::member => ExprKind::Member(base, self.name(parts.take())),
            Rule::arrow => ExprKind::Arrow(base, self.name(parts.take())),
            Rule::type_test => ExprKind::Is(base, Box::new(self.type_syntax(parts.take()))),
            Rule::call => {
                let closing = Span { start: span.end - 1, ..span };
                ExprKind::Call { callee: base, arguments: self.arguments(parts), closing }
            }
            _ => {
                return parts.0.by_ref().fold(*base, |base, subscript| {
                    let parts = &mut Parts::of(subscript);
                    let first = Box::new(self.expression(parts.take()));
                    let last = self.optional_expression(parts).map(Box::new);
                    Expr { kind: ExprKind::Index { base: Box::new(base), first, last }, span }
                });
            }
        };
        Expr { kind, span }
    }

    fn arguments(&self, parts: &mut Parts) -> Vec<Argument> {
        parts.take_all(Rule::argument, |argument| {
            let parts = &mut Parts::of(argument);
            Argument {
                mode: mode(parts),
                name: parts.take_if(Rule::argument_name).map(|it| self.name(Parts::of(it).take())),
                value: self.expression(parts.take()),
                is_spread: parts.has(Rule::ellipsis),
            }
        })
    }

    fn primary(&self, pair: Pair) -> Expr {
        let span = self.span(&pair);
        let kind = match pair.as_rule() {
            Rule::name => ExprKind::Name(self.name(pair)),
            Rule::number => ExprKind::Number(self.number(&pair)),
            Rule::string | Rule::raw_string => self.string(pair),
            Rule::word => match pair.as_str() {
                "TRUE" => ExprKind::Boolean(true),
                "FALSE" => ExprKind::Boolean(false),
                "NIL" => ExprKind::Nil,
                "NOWHERE" => ExprKind::Nowhere,
                "FIRST" => ExprKind::First,
                "LAST" => ExprKind::Last,
                _ => ExprKind::Blank,
            },
            Rule::expression => return self.expression(pair),
            rule => self.compound(rule, &mut Parts::of(pair)),
        };
        Expr { kind, span }
    }

    fn compound(&self, rule: Rule, parts: &mut Parts) -> ExprKind {
        match rule {
            Rule::parenthesised => ExprKind::Parenthesised(Box::new(self.primary(parts.take()))),
            Rule::conditional => {
                ExprKind::If(Box::new(std::array::from_fn(|_| self.expression(parts.take()))))
            }
            Rule::try_expression => ExprKind::Try {
                body: Box::new(self.expression(parts.take())),
                traps: parts.take_all(Rule::handler, |handler| self.trap(handler)),
            },
            Rule::array => {
                let mut items = self.expressions(parts);
                let Some(range) = parts.take_if(Rule::range) else { return ExprKind::Array(items) };
                items.extend(self.expressions(&mut Parts::of(range)));
                ExprKind::Range(items)
            }
            Rule::dictionary => {
                let entry =
                    || Some((self.optional_expression(parts)?, self.expression(parts.take())));
                ExprKind::Dictionary(std::iter::from_fn(entry).collect())
            }
            Rule::new => {
                let class = self.path(parts.take());
                let call = parts.take_if(Rule::call);
                let arguments = call.map(|call| self.arguments(&mut Parts::of(call)));
                ExprKind::New { class, arguments: arguments.unwrap_or_default() }
            }
            Rule::hex_bytes => ExprKind::Bytes(self.hex_bytes(parts.take())),
            _ => ExprKind::Embed(self.plain_string(parts.take())),
        }
    }
}

pub(super) fn comparison(operator: Pair) -> Comparison {
    match operator.as_str() {
        "=" => Comparison::Equal,
        "<" => Comparison::Less,
        ">" => Comparison::Greater,
        "<=" | "≤" => Comparison::LessOrEqual,
        ">=" | "≥" => Comparison::GreaterOrEqual,
        _ => Comparison::NotEqual,
    }
}
