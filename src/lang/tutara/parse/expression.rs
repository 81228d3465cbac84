//! Builds expressions, `if` and `match` among them.

use std::sync::LazyLock;

use pest::pratt_parser::{Assoc, Op, PrattParser};

use super::{Builder, Pair, Parts, Rule, only_part, slips};
use crate::lang::tutara::ast::{
    Arm, Assignment, Body, Choice, ChoiceKeyword, Expr, ExprKind, Infix, Piece, Prefix,
};
use crate::source::{Diagnostic, Span, syntax};

/// Each link of a chain is one more level of the tree, over which every later pass recurses.
const MAX_CHAINED: usize = 10_000;

const MAX_LITERAL: u64 = 1 << f64::MANTISSA_DIGITS;

static PRECEDENCE: LazyLock<PrattParser<Rule>> = LazyLock::new(|| {
    PrattParser::new()
        .op(Op::infix(Rule::assign, Assoc::Right))
        .op(Op::infix(Rule::or, Assoc::Left))
        .op(Op::infix(Rule::and, Assoc::Left))
        .op(Op::infix(Rule::comparison, Assoc::Left))
        .op(Op::infix(Rule::sum, Assoc::Left))
        .op(Op::infix(Rule::product, Assoc::Left))
        .op(Op::infix(Rule::power, Assoc::Left))
});

impl Builder<'_> {
    /// Operands with operators between them.
    pub(super) fn expression(&mut self, pair: Pair) -> Expr {
        let span = self.span(&pair);
        let parts = pair.into_inner();
        self.chain(parts.len() / 2, "operators", span, |builder| {
            // The two closures take turns with the builder.
            let builder = std::cell::RefCell::new(builder);
            PRECEDENCE
                .map_primary(|operand| builder.borrow_mut().operand(operand))
                .map_infix(|left, operator, right| {
                    builder.borrow_mut().infix(left, operator, right)
                })
                .parse(parts)
        })
    }

    /// The expression between a pair of brackets.
    pub(super) fn enclosed(&mut self, pair: Pair) -> Expr {
        self.expression(only_part(pair))
    }

    fn chain(
        &mut self,
        links: usize,
        of_what: &str,
        span: Span,
        build: impl FnOnce(&mut Self) -> Expr,
    ) -> Expr {
        if self.chained + links > MAX_CHAINED {
            let error = Diagnostic::error(format!("this has too many {of_what}"), start_of(span))
                .help(format!(
                    "the limit is {MAX_CHAINED}; move a part to a variable or a function"
                ));
            return self.invalid(error, span);
        }
        self.chained += links;
        let expr = build(self);
        self.chained -= links;
        expr
    }

    fn invalid(&mut self, error: Diagnostic, span: Span) -> Expr {
        self.diagnostics.push(error);
        Expr { kind: ExprKind::Invalid, span }
    }

    fn infix(&mut self, left: Expr, operator: Pair, right: Expr) -> Expr {
        let (span, operator_span) = (left.span.to(right.span), self.span(&operator));
        let kind = match left.kind {
            _ if operator.as_rule() != Rule::assign => {
                let operator = infix_operator(operator.as_str());
                ExprKind::Infix { left: left.into(), operator, operator_span, right: right.into() }
            }
            ExprKind::Name(target) => {
                let symbol = operator.as_str().trim_end_matches('=');
                let operator = (!symbol.is_empty()).then(|| infix_operator(symbol));
                let assignment = Assignment { target, operator, operator_span, value: right };
                ExprKind::Assignment(assignment.into())
            }
            ExprKind::Invalid => ExprKind::Invalid,
            _ => {
                let mut error = Diagnostic::error("only a name can be assigned", operator_span)
                    .related(left.span, "this is not a name");
                if operator.as_str() == "=" {
                    error = error.help("to compare two values, write `==`");
                }
                return self.invalid(error, span);
            }
        };
        Expr { kind, span }
    }

    fn operand(&mut self, pair: Pair) -> Expr {
        if pair.as_rule() != Rule::operand {
            return self.term(pair);
        }
        let span = self.span(&pair);
        let mut parts = Parts::of(pair);
        let signs = parts.repeated(Rule::prefix);
        self.chain(signs.len(), "operators", span, |builder| {
            let mut expr = builder.term(only_part(parts.required()));
            while let Some(arguments) = parts.optional(Rule::arguments) {
                expr = builder.call(expr, arguments);
            }
            signs.iter().rfold(expr, |operand, sign| {
                let operator = match sign.as_str() {
                    "-" => Prefix::Minus,
                    "+" => Prefix::Plus,
                    _ => Prefix::Not,
                };
                let span = builder.span(sign).to(operand.span);
                Expr { kind: ExprKind::Prefix { operator, operand: operand.into() }, span }
            })
        })
    }

    fn call(&mut self, callee: Expr, arguments: Pair) -> Expr {
        let parentheses = self.span(&arguments);
        let span = callee.span.to(parentheses);
        let kind = match callee.kind {
            ExprKind::Name(function) => {
                ExprKind::Call { function, arguments: self.items(arguments) }
            }
            ExprKind::Invalid => ExprKind::Invalid,
            _ => {
                let between = &self.text[callee.span.end as usize..parentheses.start as usize];
                let help = if between.contains('\n') {
                    "a line that starts with `(` continues the one before; end that with `//`"
                } else {
                    "to multiply, write `*`"
                };
                let error = Diagnostic::error("only a name can be called", parentheses)
                    .related(callee.span, "this is not the name of a function")
                    .help(help);
                return self.invalid(error, span);
            }
        };
        Expr { kind, span }
    }

    fn items(&mut self, pair: Pair) -> Vec<Expr> {
        syntax::parts(pair).map(|item| self.expression(item)).collect()
    }

    fn term(&mut self, pair: Pair) -> Expr {
        let span = self.span(&pair);
        let kind = match pair.as_rule() {
            Rule::number => match pair.as_str().parse::<u64>() {
                Ok(number) if number <= MAX_LITERAL => ExprKind::Number(number as f64),
                _ => return self.invalid(too_large(span), span),
            },
            Rule::boolean => ExprKind::Boolean(pair.as_str() == "true"),
            // Only an insertion can have crossed the end of the line.
            Rule::string if pair.as_str().contains('\n') => {
                return self.invalid(slips::unclosed_string(start_of(span)), span);
            }
            Rule::string => ExprKind::String(self.pieces(pair)),
            Rule::name => ExprKind::Name(self.name(pair)),
            Rule::group => ExprKind::Group(self.enclosed(pair).into()),
            Rule::list => ExprKind::List(self.items(pair)),
            Rule::if_choice => return self.if_choice(Parts::of(pair), span),
            Rule::match_choice => return self.match_choice(Parts::of(pair), span),
            rule => unreachable!("{rule:?} is not a term"),
        };
        Expr { kind, span }
    }

    fn pieces(&mut self, string: Pair) -> Vec<Piece> {
        let mut pieces = Vec::new();
        let mut text = String::new();
        for part in syntax::parts(string) {
            let inserted = match part.as_rule() {
                Rule::name => self.term(part),
                Rule::insertion => self.enclosed(part),
                _ => {
                    text.push_str(unescaped(&part));
                    continue;
                }
            };
            if !text.is_empty() {
                pieces.push(Piece::Text(std::mem::take(&mut text)));
            }
            pieces.push(Piece::Inserted(inserted));
        }
        if !text.is_empty() || pieces.is_empty() {
            pieces.push(Piece::Text(text));
        }
        pieces
    }

    fn if_choice(&mut self, mut parts: Parts, span: Span) -> Expr {
        let arms = parts.repeated(Rule::if_arm);
        self.chain(arms.len(), "branches", span, |builder| {
            let arms = arms.into_iter().map(|arm| builder.arm(Parts::of(arm))).collect();
            let otherwise = parts.0.next().map(|branch| builder.body(branch));
            let choice = Choice { keyword: ChoiceKeyword::If, subject: None, arms, otherwise };
            Expr { kind: ExprKind::Choice(choice.into()), span }
        })
    }

    fn match_choice(&mut self, mut parts: Parts, span: Span) -> Expr {
        let subject = parts.optional(Rule::condition).map(|pair| self.enclosed(pair));
        let written = parts.repeated(Rule::match_arm);
        self.chain(written.len(), "arms", span, |builder| {
            let mut arms = Vec::new();
            let mut otherwise: Option<Body> = None;
            let mut last_else = None;
            for arm in written {
                if let Some(keyword) = last_else.take() {
                    builder.diagnostics.push(arm_after_else(builder.span(&arm), keyword));
                }
                let mut arm = Parts::of(arm);
                if let Some(keyword) = arm.optional(Rule::otherwise) {
                    last_else = Some(builder.span(&keyword));
                    otherwise = Some(builder.body(arm.required()));
                } else {
                    arms.push(builder.arm(arm));
                }
            }
            let choice = Choice { keyword: ChoiceKeyword::Match, subject, arms, otherwise };
            Expr { kind: ExprKind::Choice(choice.into()), span }
        })
    }

    fn arm(&mut self, mut parts: Parts) -> Arm {
        Arm { test: self.enclosed(parts.required()), body: self.body(parts.required()) }
    }
}

/// Also takes what stands before the `=` of a compound assignment.
fn infix_operator(symbol: &str) -> Infix {
    match symbol {
        "**" => Infix::Power,
        "*" => Infix::Multiply,
        "/" => Infix::Divide,
        "%" => Infix::Remainder,
        "+" => Infix::Add,
        "-" => Infix::Subtract,
        "==" => Infix::Equal,
        "!=" => Infix::NotEqual,
        "<" => Infix::Less,
        "<=" => Infix::LessOrEqual,
        ">" => Infix::Greater,
        ">=" => Infix::GreaterOrEqual,
        "&&" | "&" => Infix::And,
        "||" | "|" => Infix::Or,
        _ => unreachable!("`{symbol}` is not an operator"),
    }
}

fn unescaped<'a>(part: &Pair<'a>) -> &'a str {
    match (part.as_rule(), part.as_str()) {
        (Rule::escape, "\\n") => "\n",
        (Rule::escape, "\\r") => "\r",
        (Rule::escape, "\\t") => "\t",
        (Rule::escape, escape) => &escape[1..],
        (_, text) => text,
    }
}

fn start_of(span: Span) -> Span {
    Span { end: span.start, ..span }
}

fn too_large(number: Span) -> Diagnostic {
    Diagnostic::error("this number is too large", number)
        .label(format!("above {MAX_LITERAL}, not every whole number can be held"))
        .help("compute a larger number, as in `10 ** 17`")
}

fn arm_after_else(arm: Span, keyword: Span) -> Diagnostic {
    Diagnostic::error("this arm can never be reached", arm)
        .related(keyword, "this fits everything")
        .help("make `else` the last arm")
}
