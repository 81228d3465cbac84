//! Checks `if` and `match`, and makes a chain of conditions of both.

use super::flow::Flow;
use super::{Checker, Usage};
use crate::lang::tutara::ast::{Arm, Body, Choice, Expr, ExprKind, Infix, Name, Piece};
use crate::lang::tutara::typed::{Kind, Node, Type, VariableId};
use crate::source::{Diagnostic, Span};

/// What the branches that have been checked have in common.
struct Branches {
    keyword: &'static str,
    usage: Usage,
    /// The type of the first that gives a value, and where it gives it.
    value: Option<(Type, Span)>,
    after: Flow,
}

impl Checker<'_> {
    pub(super) fn choice(&mut self, choice: &Choice, usage: Usage, span: Span) -> Node {
        let keyword = choice.keyword.text();
        let usage = if usage == Usage::Dropped { Usage::Optional } else { usage };
        let mut branches = Branches { keyword, usage, value: None, after: Flow::unreachable() };
        let mut before = Vec::new();
        let subject =
            choice.subject.as_ref().map(|subject| self.subject(subject, &choice.arms, &mut before));

        let mut arms = Vec::new();
        for Arm { test, body } in &choice.arms {
            let condition = match subject {
                Some(subject) => self.comparison(subject, test),
                None => self.condition(test),
            };
            arms.push((condition, self.branch(body, &mut branches)));
        }
        let otherwise = match &choice.otherwise {
            Some(body) => self.branch(body, &mut branches),
            None if usage == Usage::Needed => {
                let span = Span { end: span.start + keyword.len() as u32, ..span };
                Kind::NoBranch { subject, span }.of(Type::Unknown)
            }
            None => {
                branches.after.join(self.frame.flow.jump());
                Node::nothing()
            }
        };
        self.frame.flow = branches.after;

        let ty = match usage {
            Usage::Needed => branches.value.map_or(Type::Unknown, |(ty, _)| ty),
            _ => Type::Nothing,
        };
        let chain = Kind::Choice { arms, otherwise: otherwise.into() }.of(ty);
        if before.is_empty() { chain } else { chain.after(before) }
    }

    /// The variable that holds the subject while the arms are tried.
    fn subject(&mut self, written: &Expr, arms: &[Arm], before: &mut Vec<Node>) -> VariableId {
        let value = self.value(written);
        let value = self.refuse_list(value, "compared", written.span);
        if let Kind::Variable(variable) = value.kind
            && arms.iter().all(|arm| changes_nothing(&arm.test))
        {
            return variable;
        }
        let name = Name { text: "subject".to_owned(), span: written.span };
        let variable = self.new_variable(&name, value.ty.clone(), self.frame.function);
        before.push(Node::assign(variable, value));
        variable
    }

    fn comparison(&mut self, subject: VariableId, test: &Expr) -> Node {
        let left = self.value_of(subject);
        let right = self.value_of_type(test, &left.ty, "each case of this `match`");
        let (left, right) = (left.into(), right.into());
        Kind::Infix { left, operator: Infix::Equal, right, span: test.span }.of(Type::Boolean)
    }

    /// Leaves the flow as it is for a branch that is not taken.
    fn branch(&mut self, body: &Body, branches: &mut Branches) -> Node {
        let not_taken = self.frame.flow.clone();
        // Even in code that never runs, it matters whether a branch gives a value or jumps away.
        if not_taken.is_unreachable && branches.usage == Usage::Needed {
            self.frame.flow = Flow::default();
        }
        let node = self.body(body, branches.usage);
        let taken = std::mem::replace(&mut self.frame.flow, not_taken);
        if branches.usage == Usage::Needed && !taken.is_unreachable {
            let last = body.statements.last().map_or(body.span, |last| last.span);
            self.branch_value(&node.ty, last, branches);
        }
        if !self.frame.flow.is_unreachable {
            branches.after.join(taken);
        }
        node
    }

    fn branch_value(&mut self, ty: &Type, span: Span, branches: &mut Branches) {
        let keyword = branches.keyword;
        match (ty, &branches.value) {
            (Type::Nothing, _) => self.report(
                Diagnostic::error("this branch gives no value", span)
                    .label(format!("the value of the `{keyword}` is used"))
                    .help("end the branch with an expression"),
            ),
            (Type::Unknown, _) => {}
            (_, None) => branches.value = Some((ty.clone(), span)),
            (_, Some((first, _))) if ty.fits(first) => {}
            (_, Some((first, first_span))) => self.report(
                Diagnostic::error(format!("the branches of this `{keyword}` differ in type"), span)
                    .label(format!("this is {ty}"))
                    .related(*first_span, format!("this is {first}"))
                    .help("every branch must give one type, unless it jumps away"),
            ),
        }
    }
}

/// Whether the test of an arm is too plain to assign a variable.
fn changes_nothing(test: &Expr) -> bool {
    match &test.kind {
        ExprKind::Number(_) | ExprKind::Boolean(_) | ExprKind::Name(_) => true,
        ExprKind::String(pieces) => pieces.iter().all(|piece| matches!(piece, Piece::Text(_))),
        ExprKind::Prefix { operand, .. } => changes_nothing(operand),
        _ => false,
    }
}
