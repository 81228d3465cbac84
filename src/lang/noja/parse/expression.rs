//! Builds expressions, and sees to it that a comma stands only where it means something.

use std::sync::LazyLock;

use pest::iterators::Pair;
use pest::pratt_parser::{Assoc, Op, PrattParser};

use super::{Builder, MAX_DEPTH, MAX_RESULTS, Parsed, Rule, literal, next};
use crate::lang::noja::ast::{Call, Expr, ExprKind, Index, Infix, Name, Prefix, Target};
use crate::source::syntax::parts;
use crate::source::{Diagnostic, Span};

/// Loosest first. Assignment is looser still, and prefixes are tighter.
static PRECEDENCE: LazyLock<PrattParser<Rule>> = LazyLock::new(|| {
    use Rule::*;
    let left = |rule| Op::infix(rule, Assoc::Left);
    let ordering = left(less) | left(at_most) | left(greater) | left(at_least);
    PrattParser::new()
        .op(left(either))
        .op(left(or))
        .op(left(and))
        .op(left(equal) | left(unequal) | ordering)
        .op(left(plus) | left(minus))
        .op(left(times) | left(divide) | left(remainder))
        .op(left(join))
});

/// One expression, or several that commas join.
struct Values {
    items: Vec<Expr>,
    /// Parentheses included.
    span: Span,
    height: usize,
}

impl Values {
    fn single(mut self) -> Parsed<Expr> {
        match self.items.pop() {
            Some(only) if self.items.is_empty() => Ok(only),
            _ => Err(Diagnostic::error("expected one value, found several", self.span)
                .label("a comma joins values only after `return` and before `=`")
                .help("a comma binds tighter than arithmetic, so write `return (a + 1), b;`; a list is `[a, b]`")
                .into()),
        }
    }

    fn several(self) -> Parsed<Vec<Expr>> {
        let Some(excess) = self.items.get(MAX_RESULTS) else { return Ok(self.items) };
        let message = format!("a function can give at most {MAX_RESULTS} results");
        Err(Diagnostic::error(message, excess.span).help("put them in a list or a map").into())
    }
}

impl Builder {
    pub(super) fn expression(&mut self, pair: Pair<Rule>) -> Parsed<Expr> {
        self.values(pair)?.single()
    }

    /// What follows `return`.
    pub(super) fn results(&mut self, pair: Pair<Rule>) -> Parsed<Vec<Expr>> {
        self.values(pair)?.several()
    }

    fn values(&mut self, pair: Pair<Rule>) -> Parsed<Values> {
        if matches!(pair.as_rule(), Rule::operation | Rule::values_operation) {
            return self.operation(pair);
        }
        let sides = parts(pair).map(|side| self.operation(side)).collect::<Parsed<Vec<_>>>()?;
        let mut sides = sides.into_iter().rev();
        let last = sides.next().expect("an expression has an operand");
        sides.try_fold(last, |value, targets| self.assignment(targets, value))
    }

    fn assignment(&mut self, targets: Values, value: Values) -> Parsed<Values> {
        let (span, below) = (targets.span.to(value.span), targets.height.max(value.height));
        let mut targets = targets.several()?.into_iter().map(target).collect::<Parsed<Vec<_>>>()?;
        if targets.len() == 1 {
            let (target, value) = (targets.remove(0), Box::new(value.single()?));
            return self.node(ExprKind::Assign { target, value }, span, below);
        }
        let value_span = value.span;
        match value.single().map(|value| value.kind) {
            Ok(ExprKind::Call(call)) => self.node(ExprKind::Unpack { targets, call }, span, below),
            _ => {
                Err(Diagnostic::error("only a call can be assigned to several targets", value_span)
                    .label("this is not a call")
                    .help("assign each target in a statement of its own")
                    .into())
            }
        }
    }

    fn operation(&mut self, pair: Pair<Rule>) -> Parsed<Values> {
        let this = std::cell::RefCell::new(self);
        PRECEDENCE
            .map_primary(|operand| this.borrow_mut().operand(operand))
            .map_infix(|left, operator, right| this.borrow_mut().infix(left?, &operator, right?))
            .parse(pair.into_inner())
    }

    fn infix(&mut self, mut left: Values, operator: &Pair<Rule>, right: Values) -> Parsed<Values> {
        let (span, height) = (left.span.to(right.span), left.height.max(right.height));
        let at = self.span(operator);
        let operator = match operator.as_rule() {
            Rule::join => {
                left.items.extend(right.items);
                return Ok(Values { items: left.items, span, height });
            }
            Rule::plus => Infix::Add,
            Rule::minus => Infix::Subtract,
            Rule::times => Infix::Multiply,
            Rule::divide => Infix::Divide,
            Rule::remainder => Infix::Remainder,
            Rule::equal => Infix::Equal,
            Rule::unequal => Infix::Unequal,
            Rule::less => Infix::Less,
            Rule::at_most => Infix::AtMost,
            Rule::greater => Infix::Greater,
            Rule::at_least => Infix::AtLeast,
            Rule::and => Infix::And,
            Rule::or => Infix::Or,
            Rule::either => Infix::Either,
            rule => unreachable!("{rule:?} is no operator"),
        };
        let (left, right) = (Box::new(left.single()?), Box::new(right.single()?));
        self.node(ExprKind::Binary { operator, at, left, right }, span, height)
    }

    fn operand(&mut self, pair: Pair<Rule>) -> Parsed<Values> {
        let mut parts = pair.into_inner();
        let mut prefixes = Vec::new();
        let mut value = loop {
            let part = next(&mut parts);
            let prefix = match part.as_rule() {
                Rule::plus => Prefix::Plus,
                Rule::minus => Prefix::Minus,
                Rule::not => Prefix::Not,
                Rule::nullable => Prefix::Nullable,
                _ => break self.primary(part)?,
            };
            prefixes.push((prefix, self.span(&part)));
        };
        for postfix in parts {
            value = self.postfix(value, postfix)?;
        }
        prefixes.into_iter().rev().try_fold(value, |value, (prefix, at)| {
            let (span, below) = (at.to(value.span), value.height);
            self.node(ExprKind::Unary(prefix, Box::new(value.single()?)), span, below)
        })
    }

    fn postfix(&mut self, value: Values, pair: Pair<Rule>) -> Parsed<Values> {
        let own_span = self.span(&pair);
        let (span, mut below) = (value.span.to(own_span), value.height);
        let value = value.single()?;
        let index = |collection, key, at| ExprKind::Index(Box::new(Index { collection, key, at }));
        let kind = match pair.as_rule() {
            Rule::field => {
                let name = self.name(&next(&mut parts(pair)));
                index(value, name.clone().into(), name.span)
            }
            Rule::subscript => {
                let mut keys = self.items(pair, &mut below)?;
                let key = match keys.len() {
                    1 => keys.remove(0),
                    _ => Expr { kind: ExprKind::List(keys), span: own_span },
                };
                index(value, key, own_span)
            }
            Rule::method => {
                let mut parts = parts(pair);
                let name = self.name(&next(&mut parts));
                let arguments = self.items(next(&mut parts), &mut below)?;
                call(value, Some(name), arguments, own_span)
            }
            _ => call(value, None, self.items(pair, &mut below)?, own_span),
        };
        self.node(kind, span, below)
    }

    fn primary(&mut self, pair: Pair<Rule>) -> Parsed<Values> {
        let (span, mut below) = (self.span(&pair), 0);
        let kind = match pair.as_rule() {
            Rule::group => return Ok(Values { span, ..self.values(next(&mut parts(pair)))? }),
            Rule::none_literal => ExprKind::None,
            Rule::true_literal => ExprKind::Bool(true),
            Rule::false_literal => ExprKind::Bool(false),
            Rule::int => ExprKind::Int(literal::int(pair.as_str(), span)?),
            Rule::float => ExprKind::Float(literal::float(pair.as_str())),
            Rule::string => ExprKind::Str(literal::string(pair.as_str(), span)?.into()),
            Rule::name => ExprKind::Name(self.name(&pair)),
            Rule::list => ExprKind::List(self.items(pair, &mut below)?),
            Rule::map => {
                let entries = parts(pair).map(|entry| self.entry(entry, &mut below));
                ExprKind::Map(entries.collect::<Parsed<_>>()?)
            }
            rule => unreachable!("{rule:?} is no operand"),
        };
        self.node(kind, span, below)
    }

    fn entry(&mut self, pair: Pair<Rule>, height: &mut usize) -> Parsed<(Expr, Expr)> {
        if pair.as_rule() == Rule::function {
            self.deepest = self.depth;
            let function = self.function(pair)?;
            *height = (*height).max(self.deepest - self.depth);
            let span = function.name.span;
            let key = function.name.clone().into();
            return Ok((key, Expr { kind: ExprKind::Function(function), span }));
        }
        let start = self.span(&pair).start;
        let mut parts = parts(pair);
        let key = self.item(next(&mut parts), height)?;
        let key = match key.kind {
            // In parentheses it would start later, and be a variable.
            ExprKind::Name(name) if name.span.start == start => name.into(),
            _ => key,
        };
        Ok((key, self.item(next(&mut parts), height)?))
    }

    fn items(&mut self, pair: Pair<Rule>, height: &mut usize) -> Parsed<Vec<Expr>> {
        parts(pair).map(|item| self.item(item, height)).collect()
    }

    /// Raises `height` to that of the item.
    fn item(&mut self, pair: Pair<Rule>, height: &mut usize) -> Parsed<Expr> {
        let item = self.values(pair)?;
        *height = item.height.max(*height);
        item.single()
    }

    /// `below` is the height of its tallest part.
    fn node(&mut self, kind: ExprKind, span: Span, below: usize) -> Parsed<Values> {
        let height = below + 1;
        self.deepest = self.deepest.max(self.depth + height);
        if self.depth + height > MAX_DEPTH {
            let end = Span { start: span.end, ..span };
            let help =
                format!("the limit is {MAX_DEPTH} operators or `else if` in a row; split it");
            return Err(Diagnostic::error("this chain is too long", end).help(help).into());
        }
        Ok(Values { items: vec![Expr { kind, span }], span, height })
    }
}

fn call(callee: Expr, method: Option<Name>, arguments: Vec<Expr>, end: Span) -> ExprKind {
    let start = match (&method, &callee.kind) {
        (Some(name), _) | (None, ExprKind::Name(name)) => name.span,
        (None, ExprKind::Index(index)) if index.collection.as_name().is_some() => callee.span,
        (None, ExprKind::Index(index)) => index.at,
        (None, _) => end,
    };
    ExprKind::Call(Box::new(Call { callee, method, arguments, at: start.to(end) }))
}

fn target(expr: Expr) -> Parsed<Target> {
    match expr.kind {
        ExprKind::Name(name) => Ok(Target::Name(name)),
        ExprKind::Index(index) => Ok(Target::Index(index)),
        _ => Err(Diagnostic::error("this cannot be assigned to", expr.span)
            .label("expected a name, an index or a field")
            .help("`==` compares; an assignment inside a larger expression needs parentheses")
            .into()),
    }
}
