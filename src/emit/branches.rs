//! `if`, with or without a pattern, and conditions.

use proc_macro2::{TokenStream, TokenTree};
use quote::{ToTokens, quote};

use super::blocks::{Row, Want};
use super::code::Code;
use super::function::FunctionEmitter;
use super::lints::are_alike;
use crate::ir::{Expr, ExprKind, Form, Routine, Type, VariableId};

/// A test for none, of which one branch starts by naming the value.
pub(super) struct Unwrapping<'e> {
    pub variable: VariableId,
    /// A `Present`, perhaps moved or cloned.
    pub value: &'e Expr,
}

impl<'e> Unwrapping<'e> {
    /// `first` is the statement that comes next if `condition` is `outcome`.
    pub fn of(condition: &Expr, outcome: bool, first: Option<&'e Expr>) -> Option<Self> {
        let (optional, _) = condition.as_presence_test().filter(|(_, holds)| *holds == outcome)?;
        let ExprKind::Let { variable, value: Some(value) } = &first?.kind else { return None };
        matches!(&value.taken().kind, ExprKind::Present(it) if it.is_same_path(optional))
            .then_some(Self { variable: *variable, value })
    }
}

pub(super) fn first_statement(branch: &Expr) -> Option<&Expr> {
    let ExprKind::Block { statements, .. } = &branch.kind else { return None };
    statements.first()
}

/// Whether an `If` comes out as `&&`, `||` or `!`.
pub(super) fn is_logic(choice: &Expr) -> bool {
    matches!(&choice.kind, ExprKind::If { then, otherwise, .. } if then.as_bool().or(otherwise.as_bool()).is_some())
}

/// What one branch wraps in `Some`, if the other gives `None`.
pub(super) fn as_mapping<'e>(there: &'e Expr, absent: &Expr) -> Option<&'e Expr> {
    let ([routine], [value]) = there.as_operation()? else { return None };
    (routine.form == Form::Function(Routine::SOME) && matches!(absent.kind, ExprKind::Default(_)))
        .then_some(value)
}

impl FunctionEmitter<'_, '_> {
    pub(super) fn if_else(&mut self, choice: &Expr, earlier: Option<&Expr>, want: Want) -> Code {
        let ExprKind::If { condition, then, otherwise } = &choice.kind else {
            return self.wanted(choice, want);
        };
        if let Some(equation) = self.optional_equation(choice, "==") {
            return equation;
        }
        match (then.as_bool(), otherwise.as_bool()) {
            (Some(true), Some(false)) => return self.value(condition),
            (Some(false), Some(true)) => return self.negation(condition),
            (_, Some(false)) => return Code::infix(self.value(condition), "&&", self.value(then)),
            (Some(true), _) => {
                return Code::infix(self.value(condition), "||", self.value(otherwise));
            }
            (Some(false), _) => {
                return Code::infix(self.negation(condition), "&&", self.value(otherwise));
            }
            (_, Some(true)) => {
                return Code::infix(self.negation(condition), "||", self.value(then));
            }
            _ => {}
        }
        let unwrapping =
            |outcome, branch| Unwrapping::of(condition, outcome, first_statement(branch));
        for (outcome, there, absent) in [(true, then, otherwise), (false, otherwise, then)] {
            if let (Some(it), None, false) =
                (unwrapping(outcome, there), earlier, want == Want::Result)
                && let ExprKind::Block { statements, value: Some(value) } = &there.kind
                && statements.len() == 1
                && let Some(mapped) = as_mapping(value, absent)
                && !matches!(it.value.kind, ExprKind::Clone(_))
                && !(matches!(it.value.kind, ExprKind::Move(_))
                    && it.value.taken().as_path().is_none_or(|it| self.locals.census[it].reads > 2)
                    || it.value.taken().whole().is_some_and(Expr::is_wrapper))
            {
                let optional = self.borrow(it.value.taken().whole().unwrap_or(it.value));
                let optional = match self.program.variables[it.variable].is_borrowed {
                    true => optional.receiver().dot(quote!(as_ref())),
                    false => optional.receiver(),
                };
                if let Some(code) = self.mapping(optional, it.variable, mapped) {
                    return code;
                }
            }
        }
        let (mut head, skipped, mut then, otherwise) = if let Some(it) = unwrapping(true, then) {
            (self.some_pattern(it, earlier), 1, &**then, &**otherwise)
        } else if let Some(it) = unwrapping(false, otherwise) {
            (self.some_pattern(it, earlier), 1, &**otherwise, &**then)
        } else if then.is_nothing() {
            (self.negation(condition), 0, &**otherwise, &**then)
        } else {
            (self.value(condition), 0, &**then, &**otherwise)
        };
        // An `if` that is all of another, with no `else` on either, is one more condition.
        while let (
            [Expr { kind: ExprKind::If { condition, then: inner, otherwise: rest }, .. }],
            true,
        ) = (
            &then.statements()[skipped.min(then.statements().len())..],
            otherwise.is_nothing() && then.ty == Type::None,
        ) && (rest.is_nothing() || inner.is_nothing())
        {
            let (outcome, inner) = if inner.is_nothing() { (false, rest) } else { (true, inner) };
            if skipped > 0
                || self.has_comments(then.only_statement())
                || Unwrapping::of(condition, outcome, first_statement(inner)).is_some()
            {
                self.lints.insert("clippy::collapsible_if");
                break;
            }
            let test = if outcome { self.value(condition) } else { self.negation(condition) };
            (head, then) = (Code::infix(head, "&&", test), inner);
        }
        let head = if skipped > 0 { head } else { self.condition(head) };
        let then = self.contents_after(skipped, then, want);
        let otherwise = self.else_branch(otherwise, want);
        if self.emitter.is_readable && are_alike(choice) {
            self.lints.insert("clippy::if_same_then_else");
        }
        Code::block(quote!(if #head { #then } #otherwise))
    }

    /// `optional.map(|variable| value)`, unless a closure cannot have that value.
    pub(super) fn mapping(
        &mut self,
        optional: Code,
        variable: VariableId,
        value: &Expr,
    ) -> Option<Code> {
        let mut is_tied = |it: &Expr| match &it.kind {
            ExprKind::Move(moved) => moved.as_variable() != Some(variable),
            _ => {
                it.is_wrapper()
                    || !it.is_strict()
                    || matches!(it.kind, ExprKind::Field { .. } | ExprKind::Global(_))
                    || it.as_variable().is_some_and(|it| self.program.variables[it].is_checked)
            }
        };
        if value.effects.is_observable() || value.any(&mut is_tied) {
            self.lints.insert("clippy::manual_map");
            return None;
        } else if matches!(&value.kind, ExprKind::Clone(it) if it.as_variable() == Some(variable)) {
            return Some(optional.dot(quote!(cloned())));
        }
        let is_direct = value.as_operation().is_some_and(|(_, it)| it.len() == 1)
            || matches!(value.kind, ExprKind::NewVariant { .. });
        let (pattern, value) = (self.pattern(variable), self.value(value));
        // `|it| path(it)` is `path`.
        let mut tokens = Vec::from_iter(value.to_token_stream());
        let is_passed = |last: &mut TokenTree| matches!(last, TokenTree::Group(it) if it.stream().to_string() == pattern.to_string());
        let is_path = |it: &TokenTree| {
            matches!(it, TokenTree::Ident(_))
                || matches!(it, TokenTree::Punct(it) if it.as_char() == ':')
        };
        Some(match is_direct && tokens.pop_if(is_passed).is_some() && tokens.iter().all(is_path) {
            true => optional.dot(quote!(map(#(#tokens)*))),
            false => optional.dot(quote!(map(|#pattern| #value))),
        })
    }

    /// `optional == Some(constant)`, if `test` asks that in two steps.
    fn optional_equation(&mut self, test: &Expr, operator: &str) -> Option<Code> {
        let ExprKind::If { condition, then, otherwise } = &test.kind else { return None };
        let (optional, holds) = condition.as_presence_test()?;
        let (there, absent) = if holds { (then, otherwise) } else { (otherwise, then) };
        let (Expr { kind: ExprKind::Present(left), .. }, "==", right) = there.as_infix()? else {
            return None;
        };
        if absent.as_bool() != Some(false)
            || !left.is_same_path(optional)
            || right.as_constant().is_none()
        {
            return None;
        }
        let (optional, right) = (self.borrow(optional).place(), self.typed_value(right));
        Some(Code::infix(optional, operator, Code::tight(quote!(Some(#right)))))
    }

    fn else_branch(&mut self, branch: &Expr, want: Want) -> TokenStream {
        if branch.is_nothing() {
            return quote!();
        }
        let only = match &branch.kind {
            ExprKind::Block { statements, value: Some(value) } if statements.is_empty() => value,
            _ => branch.only_statement(),
        };
        if matches!(only.kind, ExprKind::If { .. }) && !is_logic(only) && !self.has_comments(only) {
            let chained = self.if_else(only, None, want);
            return if chained.is_block() {
                quote!(else #chained)
            } else {
                quote!(else { #chained })
            };
        }
        let contents = self.contents(branch, want);
        quote!(else { #contents })
    }

    fn has_comments(&self, statement: &Expr) -> bool {
        let owner = self.emitter.comments.of_statement(statement.origin());
        owner.is_some_and(|it| {
            !(self.commented.contains(&it.key) || it.before().is_empty() && it.after().is_empty())
        })
    }

    pub(super) fn condition(&mut self, code: Code) -> Code {
        self.lints.extend(code.is_braced().then_some("clippy::blocks_in_conditions"));
        code.before_brace()
    }

    /// `let Some(name) = optional`. `earlier` is a statement that [is its source](Self::is_source).
    pub(super) fn some_pattern(&mut self, unwrapping: Unwrapping, earlier: Option<&Expr>) -> Code {
        let Unwrapping { variable, value } = unwrapping;
        let optional = value.taken().whole().unwrap_or(value);
        let is_borrowed = self.program.variables[variable].is_borrowed;
        let subject = match (earlier.and_then(Expr::as_definition), &value.kind) {
            (Some((_, source)), _) if is_borrowed => self.borrow(source).reference(),
            (Some((_, source)), _) if source.is_stored() => {
                self.borrow(source).into_value(&source.ty)
            }
            (Some((_, source)), _) => self.value(source),
            _ if is_borrowed => self.borrow(optional).reference(),
            (_, ExprKind::Move(_)) => self.moved(optional),
            _ => self.borrow(optional).into_value(&optional.ty),
        };
        let (pattern, subject) = (self.pattern(variable), subject.before_brace());
        Code::tight(quote!(let Some(#pattern) = #subject))
    }

    /// Whether `earlier` only names the optional for the test, so that its value can stand in the pattern.
    pub(super) fn is_source(&self, earlier: &Expr, unwrapping: &Unwrapping) -> bool {
        let ExprKind::Let { variable, value: Some(source) } = &earlier.kind else { return false };
        let life = &self.locals.census[*variable];
        let is_borrowed = |it: VariableId| self.program.variables[it].is_borrowed;
        life.is_fixed()
            && life.reads == 2
            && unwrapping.value.taken().whole().and_then(Expr::as_variable) == Some(*variable)
            && match is_borrowed(*variable) {
                true => source.is_stored(),
                false => {
                    !is_borrowed(unwrapping.variable)
                        && !matches!(unwrapping.value.kind, ExprKind::Clone(_))
                }
            }
            && source.is_strict()
            && !source.taken().leaves_temporaries()
    }

    /// An `if let` or a `let .. else` that the first statements make together, and how many they are.
    pub(super) fn destructuring(
        &mut self,
        row: &mut Row,
        statements: &[Expr],
    ) -> Option<(usize, TokenStream)> {
        let at = usize::from(matches!(statements[0].kind, ExprKind::Let { .. }));
        let choice = statements.get(at).filter(|it| matches!(it.ty, Type::None | Type::Never))?;
        let ExprKind::If { condition, then, otherwise } = &choice.kind else { return None };
        let (outcome, absent) = if then.is_nothing() { (true, otherwise) } else { (false, then) };
        let is_guard = absent.ty == Type::Never && (then.is_nothing() || otherwise.is_nothing());
        let guarded =
            Unwrapping::of(condition, outcome, statements.get(at + 1)).filter(|_| is_guard);
        let is_guarded = guarded.is_some();
        let unwrapping = guarded
            .or_else(|| Unwrapping::of(condition, true, first_statement(then)))
            .or_else(|| Unwrapping::of(condition, false, first_statement(otherwise)))?;
        let earlier = statements[..at].first();
        if earlier.is_some_and(|it| !self.is_source(it, &unwrapping)) {
            return None;
        }
        self.add_comments(row, choice);
        if !is_guarded {
            let code = self.if_else(choice, earlier, Want::Value);
            return Some((at + 1, quote!(#code)));
        }
        let (pattern, absent) =
            (self.some_pattern(unwrapping, earlier), self.contents(absent, Want::Value));
        Some((at + 2, quote!(#pattern else { #absent };)))
    }

    pub(super) fn negation(&mut self, condition: &Expr) -> Code {
        if let Some(operand) = condition.negated() {
            return self.value(operand);
        } else if let Some(inequation) = self.optional_equation(condition, "!=") {
            return inequation;
        } else if let ExprKind::If { condition, then, otherwise } = &condition.kind
            && (then.as_bool(), otherwise.as_bool()) == (Some(false), Some(true))
        {
            return self.value(condition);
        } else if let Some((optional, _)) = condition.as_presence_test() {
            return self.borrow(optional).receiver().dot(quote!(is_some()));
        } else if let Some((left, operator, right)) = condition.as_infix() {
            let opposite = match operator {
                "==" => Some("!="),
                "!=" => Some("=="),
                // Neither holds of what is not a number.
                _ if left.ty == Type::Float => None,
                "<" => Some(">="),
                "<=" => Some(">"),
                ">" => Some("<="),
                ">=" => Some("<"),
                _ => None,
            };
            match opposite {
                Some(opposite) => return self.infix(left, opposite, right),
                None => self.lints.insert("clippy::neg_cmp_op_on_partial_ord"),
            };
        }
        Code::prefix(quote!(!), self.value(condition))
    }
}
