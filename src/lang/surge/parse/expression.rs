//! Expressions.

use std::sync::LazyLock;

use ferrify_runtime::surge::number_text;
use pest::pratt_parser::{Assoc, Op, PrattParser};

use super::super::ast::{Arithmetic, Binary, Comparison, Expr, ExprKind, Literal, Unary};
use super::{Builder, MAX_CHAIN, Pair, Parsed, Rule, next, refuse, too_long};
use crate::source::syntax::parts;
use crate::source::{Diagnostic, Span};

static OPERATORS: LazyLock<PrattParser<Rule>> = LazyLock::new(|| {
    let loosest_first =
        [Rule::or, Rule::and, Rule::equality, Rule::comparison, Rule::sum, Rule::product];
    let add = |parser: PrattParser<_>, rule| parser.op(Op::infix(rule, Assoc::Left));
    loosest_first.into_iter().fold(PrattParser::new(), add)
});

fn node(kind: ExprKind, span: Span) -> Parsed<Expr> {
    let expr = Expr::new(kind, span);
    if expr.height as usize > MAX_CHAIN { too_long(span) } else { Ok(expr) }
}

impl Builder {
    pub(super) fn expression(self, pair: Pair) -> Parsed<Expr> {
        let span = self.span(&pair);
        let mut all = self.assignments(pair)?;
        if all.len() == 1 { Ok(all.remove(0)) } else { node(ExprKind::Sequence(all), span) }
    }

    fn assignments(self, pair: Pair) -> Parsed<Vec<Expr>> {
        parts(pair).map(|part| self.assignment(part)).collect()
    }

    pub(super) fn assignment(self, pair: Pair) -> Parsed<Expr> {
        self.conditional(next(&mut parts(pair)), true)
    }

    /// With `may_assign`, it may be an assignment to a name.
    pub(super) fn conditional(self, pair: Pair, may_assign: bool) -> Parsed<Expr> {
        let end = self.span(&pair);
        let mut inner = parts(pair);
        let mut last = self.binary(next(&mut inner), may_assign)?;
        let mut choices = Vec::new();
        while let Some(then) = inner.next() {
            choices.push((last, self.expression(then)?));
            last = self.binary(next(&mut inner), false)?;
        }
        choices.into_iter().rev().try_fold(last, |otherwise, (condition, then)| {
            let span = condition.span.to(end);
            let [condition, then, otherwise] = [condition, then, otherwise].map(Box::new);
            node(ExprKind::Conditional { condition, then, otherwise }, span)
        })
    }

    fn binary(self, pair: Pair, may_assign: bool) -> Parsed<Expr> {
        let start = pair.as_span().start();
        OPERATORS
            .map_primary(|operand| {
                let is_first = operand.as_span().start() == start;
                self.operand(operand, may_assign && is_first)
            })
            .map_infix(|left, operator, right| {
                let (left, right) = (Box::new(left?), Box::new(right?));
                let span = left.span.to(right.span);
                node(ExprKind::Binary(binary_operator(operator.as_str()), left, right), span)
            })
            .parse(pair.into_inner())
    }

    fn operand(self, pair: Pair, may_assign: bool) -> Parsed<Expr> {
        let end = self.span(&pair);
        let mut prefixes = Vec::from_iter(pair.into_inner());
        let last = prefixes.pop().expect("an operand ends with what its prefixes apply to");
        let span = self.span(&last);
        let innermost = match last.as_rule() {
            Rule::chain => self.chain(last, may_assign && prefixes.is_empty())?,
            Rule::name => Expr::new(ExprKind::Name(last.as_str().to_owned()), span),
            Rule::timeout => {
                node(ExprKind::Timeout(Box::new(self.assignment(next(&mut parts(last)))?)), span)?
            }
            _ => {
                let operand = self.expression(next(&mut parts(last).skip(1)))?;
                node(ExprKind::Unary(Unary::TypeOf, Box::new(operand)), span)?
            }
        };
        prefixes.iter().rev().try_fold(innermost, |operand, prefix| {
            let kind = match (prefix.as_str(), &operand.kind) {
                ("+", _) => return Ok(operand),
                ("-", ExprKind::Literal(Literal::Number(number))) => {
                    ExprKind::Literal(Literal::Number(-number))
                }
                ("-", _) => ExprKind::Unary(Unary::Negate, Box::new(operand)),
                ("!", _) => ExprKind::Unary(Unary::Not, Box::new(operand)),
                ("typeof", _) => ExprKind::Unary(Unary::TypeOf, Box::new(operand)),
                (step, _) => stepped(operand, step, false),
            };
            node(kind, self.span(prefix).to(end))
        })
    }

    fn chain(self, pair: Pair, may_assign: bool) -> Parsed<Expr> {
        let mut inner = pair.into_inner();
        let term = next(&mut inner);
        let start = self.span(&term);
        // What is in parentheses is a value, even if it is a name.
        let mut is_place = term.as_rule() != Rule::group;
        let mut expr = self.term(term)?;
        while let Some(suffix) = inner.next() {
            let span = self.span(&suffix);
            expr = match suffix.as_rule() {
                Rule::access => {
                    let name = self.name(next(&mut parts(suffix)));
                    node(ExprKind::Property { object: Box::new(expr), name: name.text }, name.span)?
                }
                Rule::subscript => {
                    let key = Box::new(self.expression(next(&mut parts(suffix)))?);
                    let span = expr.span.to(span);
                    node(ExprKind::Index { object: Box::new(expr), key }, span)?
                }
                Rule::arguments => self.call(expr, is_place, suffix)?,
                Rule::step => {
                    check_target(&expr, is_place, &suffix, span, true)?;
                    node(stepped(expr, suffix.as_str(), true), start.to(span))?
                }
                _ => {
                    check_target(&expr, is_place, &suffix, span, may_assign)?;
                    let operator = arithmetic(suffix.as_str().trim_end_matches('='));
                    let value = Box::new(self.assignment(next(&mut inner))?);
                    let span = start.to(value.span);
                    node(ExprKind::Assign { target: Box::new(expr), operator, value }, span)?
                }
            };
            is_place = true;
        }
        Ok(expr)
    }

    fn call(self, callee: Expr, is_place: bool, arguments: Pair) -> Parsed<Expr> {
        let span = callee.span.to(self.span(&arguments));
        let arguments = self.assignments(arguments)?;
        let kind = match callee.kind {
            ExprKind::Name(name) if is_place => ExprKind::BareCall { name, arguments },
            ExprKind::Property { object, name } if is_place => {
                ExprKind::Call { receiver: object, name, arguments }
            }
            _ => ExprKind::Call { receiver: Box::new(callee), name: "call".into(), arguments },
        };
        node(kind, span)
    }

    fn term(self, pair: Pair) -> Parsed<Expr> {
        let (span, text) = (self.span(&pair), pair.as_str());
        let kind = match (pair.as_rule(), text) {
            (Rule::group, _) => return self.expression(next(&mut parts(pair))),
            (Rule::name, _) => ExprKind::Name(text.to_owned()),
            (Rule::number, _) => ExprKind::Literal(Literal::Number(number(text))),
            (Rule::string, _) => ExprKind::Literal(Literal::String(unquote(text))),
            (Rule::array, _) => ExprKind::Array(self.assignments(pair)?),
            (Rule::dictionary, _) => {
                ExprKind::Dictionary(parts(pair).map(|it| self.entry(it)).collect::<Parsed<_>>()?)
            }
            (_, "this") => ExprKind::This,
            (_, "state") => ExprKind::State,
            (_, "caller") => ExprKind::Caller,
            (_, "null") => ExprKind::Literal(Literal::Null),
            (_, word) => ExprKind::Literal(Literal::Boolean(word == "true")),
        };
        node(kind, span)
    }

    fn entry(self, pair: Pair) -> Parsed<(String, Expr)> {
        let mut inner = parts(pair);
        let key = next(&mut inner);
        let key = match key.as_rule() {
            Rule::string => unquote(key.as_str()),
            _ => number_text(number(key.as_str())).to_string(),
        };
        Ok((key, self.assignment(next(&mut inner))?))
    }
}

fn check_target(
    target: &Expr,
    is_place: bool,
    operator: &Pair,
    span: Span,
    may_be_name: bool,
) -> Parsed<()> {
    let operator = operator.as_str();
    let help = match target.kind {
        ExprKind::Property { .. } | ExprKind::Index { .. } if is_place => return Ok(()),
        ExprKind::State if is_place && operator != "=" => "`state` can only be assigned with `=`",
        ExprKind::Name(_) | ExprKind::State if is_place && may_be_name => return Ok(()),
        ExprKind::Name(_) | ExprKind::State if is_place => {
            let error =
                Diagnostic::error("a variable cannot be assigned here", target.span.to(span));
            return refuse(error.help("put the assignment in parentheses, or compare with `==`"));
        }
        _ => "only a variable, a property or an element can be changed",
    };
    let error = Diagnostic::error(format!("`{operator}` cannot change this"), target.span);
    refuse(error.help(help))
}

fn stepped(target: Expr, operator: &str, gives_old: bool) -> ExprKind {
    let change = if operator == "++" { 1.0 } else { -1.0 };
    ExprKind::Step { target: Box::new(target), change, gives_old }
}

fn arithmetic(operator: &str) -> Option<Arithmetic> {
    Some(match operator {
        "+" => Arithmetic::Add,
        "-" => Arithmetic::Subtract,
        "*" => Arithmetic::Multiply,
        "/" => Arithmetic::Divide,
        "%" => Arithmetic::Remainder,
        _ => return None,
    })
}

fn binary_operator(operator: &str) -> Binary {
    Binary::Comparison(match operator {
        "&&" => return Binary::And,
        "||" => return Binary::Or,
        "==" => Comparison::Equal,
        "!=" => Comparison::NotEqual,
        "===" => Comparison::Identical,
        "!==" => Comparison::NotIdentical,
        "<" => Comparison::Less,
        "<=" => Comparison::AtMost,
        ">" => Comparison::Greater,
        ">=" => Comparison::AtLeast,
        _ => return Binary::Arithmetic(arithmetic(operator).expect("no other operator is left")),
    })
}

fn number(text: &str) -> f64 {
    text.parse().expect("the grammar takes only decimal numbers")
}

pub(super) fn unquote(quoted: &str) -> String {
    let mut characters = quoted[1..quoted.len() - 1].chars();
    let unescaped = || match characters.next()? {
        '\\' => characters.next().map(|escaped| match escaped {
            'n' => '\n',
            'r' => '\r',
            't' => '\t',
            'f' => '\x0c',
            'v' => '\x0b',
            'b' => '\x08',
            other => other,
        }),
        plain => Some(plain),
    };
    std::iter::from_fn(unescaped).collect()
}
