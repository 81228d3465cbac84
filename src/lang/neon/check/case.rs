//! `CASE`: its patterns must not overlap, and must cover all of an enum or a choice.

use std::collections::BTreeSet;

use super::Checker;
use super::branches::chain;
use crate::lang::neon::ast::{self, Category, Comparison, Pattern};
use crate::lang::neon::tree::{Constant, Expr, ExprKind};
use crate::lang::neon::types::{Type, TypeId};
use crate::source::{Diagnostic, Span};

/// A checked pattern.
enum Test {
    /// The subject must compare in each of these ways with each of these constants.
    Values(Vec<(Comparison, Constant)>),
    Option(usize),
    Type(Type),
}

impl Checker<'_> {
    pub(super) fn case(
        &mut self,
        subject: &ast::Expr,
        clauses: &[(Vec<Pattern>, ast::Block)],
        others: Option<&[ast::Statement]>,
    ) -> Expr {
        let (subject, span) = (self.case_subject(subject), subject.span);
        let members = subject.ty.defined(Category::Enum).or(subject.ty.defined(Category::Choice));
        let count = members.map_or(0, |id| self.program.types[id].members.len());
        let mut uncovered = BTreeSet::from_iter(0..count);
        let start = self.frame.flow.clone();
        let (mut earlier, mut arms, mut ends) = (Vec::new(), Vec::new(), Vec::new());
        let mut is_sound = true;
        for (patterns, block) in clauses {
            let tests = patterns.iter().filter_map(|it| self.pattern(it, &subject, &mut earlier));
            let tests = Vec::from_iter(tests);
            is_sound &= tests.len() == patterns.len();
            let is_taken =
                |&member: &usize| members.is_some_and(|id| self.takes(&tests, id, member));
            let taken = Vec::from_iter(uncovered.extract_if(.., is_taken));
            self.narrow(&subject, |option| {
                tests.iter().any(|it| matches!(it, Test::Option(it) if *it == option))
            });
            arms.push((tests, taken, self.block(block, span)));
            ends.push(std::mem::replace(&mut self.frame.flow, start.clone()));
        }
        let mut otherwise = Expr::nothing(span);
        if let Some(block) = others {
            self.narrow(&subject, |option| uncovered.contains(&option));
            otherwise = self.block(block, span);
        } else if let Some(id) = members.filter(|_| is_sound && !uncovered.is_empty()) {
            self.report_uncovered(id, &uncovered, span);
        }
        // A subject with an error may have been meant for an enum that the clauses cover.
        if others.is_none()
            && (members.is_some() || subject.ty.is_error())
            && let Some((.., last)) = arms.pop()
        {
            otherwise = last;
        } else {
            ends.push(std::mem::take(&mut self.frame.flow));
        }
        self.frame.flow = start.after(ends);
        match members {
            Some(id) => self.switch(subject, id, arms, otherwise),
            None => self.test_in_turn(subject, arms, otherwise),
        }
    }

    fn case_subject(&mut self, subject: &ast::Expr) -> Expr {
        let subject = self.value(subject);
        match subject.ty {
            Type::Number | Type::String | Type::Object | Type::Error => subject,
            Type::Defined(Category::Enum | Category::Choice, _) => subject,
            _ => {
                let message = format!("`CASE` cannot choose by {}", self.quoted(&subject.ty));
                let help = "it takes a Number, a String, an enum, a choice or an Object; use `IF`";
                self.error(message, subject.span, help)
            }
        }
    }

    fn pattern(
        &mut self,
        pattern: &Pattern,
        subject: &Expr,
        earlier: &mut Vec<(Vec<(Comparison, Constant)>, Span)>,
    ) -> Option<Test> {
        let (limits, span) = match pattern {
            Pattern::Is(ty) => return self.type_pattern(ty, subject),
            Pattern::Compare(how, value) => (vec![(*how, self.limit(value, subject)?)], value.span),
            Pattern::Range(first, last) => {
                let (low, high) = (self.limit(first, subject), self.limit(last, subject));
                let (low, high, span) = (low?, high?, first.span.to(last.span));
                if low > high {
                    self.error("this range is empty", span, "put the lower end first");
                }
                (vec![(Comparison::GreaterOrEqual, low), (Comparison::LessOrEqual, high)], span)
            }
        };
        if let Some((other, at)) = earlier.iter().find(|(other, _)| overlap(&limits, other)) {
            let error = Diagnostic::error("this `WHEN` overlaps an earlier one", span)
                .related(*at, "this takes some of the same values")
                .help("narrow one of them, or use `WHEN OTHERS` for all that is left");
            self.report_or_warn(is_overlooked(&limits, other), error);
        }
        earlier.push((limits.clone(), span));
        Some(Test::Values(limits))
    }

    fn limit(&mut self, value: &ast::Expr, subject: &Expr) -> Option<Constant> {
        if let Type::Object | Type::Defined(Category::Choice, _) = subject.ty {
            let message = format!("a `CASE` on {} tests what it is", self.quoted(&subject.ty));
            self.error(message, value.span, "write `WHEN ISA` and an option or a type");
            return None;
        }
        let value = self.expect(value, &subject.ty, "a `WHEN` of this `CASE`");
        self.known_constant(value, "the value of a `WHEN`").as_constant().cloned()
    }

    fn type_pattern(&mut self, syntax: &ast::TypeSyntax, subject: &Expr) -> Option<Test> {
        match subject.ty {
            Type::Object => Some(Test::Type(self.value_type(syntax))),
            Type::Defined(Category::Choice, _) => {
                self.option_test(syntax, subject).map(Test::Option)
            }
            Type::Error => None,
            _ => {
                let found = self.quoted(&subject.ty);
                let error = format!("`WHEN ISA` needs a choice or an `Object`, not {found}");
                let error =
                    Diagnostic::error(error, subject.span).related(syntax.span, "tested here");
                self.report(error.help("compare with values instead, as in `WHEN 1 DO`"));
                None
            }
        }
    }

    /// Whether one of the tests takes that value of an enum, or that option of a choice.
    fn takes(&self, tests: &[Test], id: TypeId, member: usize) -> bool {
        let code = Constant::Code(self.program.types[id].code(member));
        tests.iter().any(|test| match test {
            Test::Values(limits) => limits.iter().all(|(how, limit)| how.holds(code.cmp(limit))),
            Test::Option(option) => *option == member,
            Test::Type(_) => false,
        })
    }

    fn report_uncovered(&mut self, id: TypeId, uncovered: &BTreeSet<usize>, span: Span) {
        let definition = &self.program.types[id];
        let name = |&it: &usize| {
            format!("`{}.{}`", definition.name.text, definition.members[it].name.text)
        };
        let message = format!(
            "this `CASE` does not cover {}",
            Vec::from_iter(uncovered.iter().map(name)).join(", ")
        );
        self.error(message, span, "add a `WHEN` for each, or `WHEN OTHERS DO`");
    }

    fn switch(&self, subject: Expr, id: TypeId, arms: Vec<Arm>, otherwise: Expr) -> Expr {
        let code = |member| self.program.types[id].code(member);
        let never_ends =
            arms.iter().map(|arm| &arm.2).chain([&otherwise]).all(|it| it.ty == Type::Never);
        let cases = arms.into_iter().filter(|(_, taken, _)| !taken.is_empty());
        let cases =
            cases.map(|(_, taken, body)| (taken.into_iter().map(code).collect(), body)).collect();
        let ty = if never_ends { Type::Never } else { Type::Nothing };
        subject.wrapped(ty, |subject| ExprKind::Switch(subject, cases, Box::new(otherwise)))
    }

    fn test_in_turn(&mut self, subject: Expr, arms: Vec<Arm>, otherwise: Expr) -> Expr {
        let span = subject.span;
        let held = self.temporary("subject", subject.ty.clone(), span);
        let held = self.variable(held, span);
        let truth = |value| Expr::boolean(value, span);
        let test = |kind| Expr::new(kind, Type::Boolean, span);
        let compare = |(how, limit)| {
            let limit = Expr::new(ExprKind::Constant(limit), held.ty.clone(), span);
            test(ExprKind::Compare(Box::new(held.clone()), vec![(how, limit)]))
        };
        let matches = |pattern| match pattern {
            Test::Type(ty) => Some(test(ExprKind::IsType(Box::new(held.clone()), ty))),
            Test::Values(limits) => limits
                .into_iter()
                .map(compare)
                .reduce(|a, b| Expr::if_else(a, b, truth(false), span)),
            Test::Option(_) => None,
        };
        let branches = arms.into_iter().map(|(tests, _, body)| {
            let any = tests
                .into_iter()
                .filter_map(matches)
                .reduce(|a, b| Expr::if_else(a, truth(true), b, span));
            (any.unwrap_or_else(|| truth(false)), body)
        });
        let chosen = chain(branches.collect(), otherwise, span);
        let ty = chosen.ty.clone();
        Expr::new(ExprKind::Block(vec![Expr::assign(held, subject), chosen]), ty, span)
    }
}

/// A clause's tests, the members that it is the first to take, and its body.
type Arm = (Vec<Test>, Vec<usize>, Expr);

/// Whether some value meets all the limits of both. If one does, then so does one of the limits
/// themselves, or a value just beside one.
fn overlap(left: &[(Comparison, Constant)], right: &[(Comparison, Constant)]) -> bool {
    use std::cmp::Ordering::{Equal, Greater, Less};
    let limits = || left.iter().chain(right);
    limits().any(|(_, near)| {
        let fits = |side| limits().all(|(how, limit)| how.holds(near.cmp(limit).then(side)));
        [Less, Equal, Greater].into_iter().any(fits)
    })
}

/// Neon's own compiler misses these overlaps, and then the first clause wins.
fn is_overlooked(later: &[(Comparison, Constant)], earlier: &[(Comparison, Constant)]) -> bool {
    use Comparison::{Equal, Greater, Less};
    matches!(
        (later, earlier),
        ([(Less | Greater, _)], [(Equal, _)]) | ([(Greater, _)], [_, _]) | ([_, _], [(Greater, _)])
    )
}
