//! Tests against patterns that are known, as code that folds where a value's type is known too.

use std::rc::Rc;

use super::{Helper, Lowerer};
use crate::ir::{Expr, ExprKind, FunctionId, Program};
use crate::lang::noja::ast;
use crate::lang::noja::library::Fixed;
use crate::lang::noja::operations::{
    AT_LEAST, COUNT, GET, HAS_KEY, IS_LIST, IS_MAP, IS_NONE, MATCHES, TRUTH,
};
use crate::lang::noja::pattern::{self, Pattern};

impl Lowerer<'_, '_> {
    /// `istypeof(PATTERN, x)`.
    pub(super) fn known_type_test(&mut self, call: &ast::Call) -> Option<Expr> {
        let [written, value] = call.arguments.as_slice() else { return None };
        if !self.is_library_call(call, "istypeof") {
            return None;
        }
        let pattern = Pattern::of(written, self.usage)?;
        let (value, mut statements) = (self.expression(value), Vec::new());
        let value = self.hold(value, &mut statements);
        statements.extend(self.reads_of_named(written));
        Some(self.test(self.scope.function, &pattern, value).after(statements))
    }

    /// `type(x) == TYPE`.
    pub(super) fn type_comparison(&mut self, left: &ast::Expr, right: &ast::Expr) -> Option<Expr> {
        let call = left.as_plain_call().filter(|call| self.is_library_call(call, "type"))?;
        let [value] = call.arguments.as_slice() else { return None };
        match Pattern::of(right, self.usage)? {
            // That one is a sum, which no value has as its type.
            Pattern::Tested { name, test, .. } if name != "Callable" => {
                Some(test.apply([self.expression(value)], None))
            }
            _ => None,
        }
    }

    /// What the variables in a pattern hold is known, but not that they have been assigned.
    pub(super) fn reads_of_named(&mut self, written: &ast::Expr) -> Vec<Expr> {
        let mut reads = Vec::new();
        pattern::for_each_name(written, &mut |name| {
            if self.usage.assigns(&name.text) {
                reads.push(self.read(name));
            }
        });
        reads
    }

    /// `value` is read as often as needed, and any new variables are those of `owner`.
    pub(super) fn test(&mut self, owner: FunctionId, pattern: &Pattern, value: Expr) -> Expr {
        match pattern {
            Pattern::Any => Expr::bool(true),
            Pattern::Tested { test, .. } => test.apply([value], None),
            Pattern::Library { path, .. } => MATCHES.apply([Fixed::Made(path).expr(), value], None),
            Pattern::Nullable(inner) => {
                IS_NONE.apply([value.clone()], None).or(self.test(owner, inner, value))
            }
            Pattern::Either(left, right) => {
                self.test(owner, left, value.clone()).or(self.test(owner, right, value))
            }
            Pattern::List(items) => {
                let mut tests = vec![has_items(value.clone(), items.len())];
                for (index, item) in (0..).zip(items) {
                    tests.push(self.test_part(owner, item, [value.clone(), Expr::int(index)]));
                }
                IS_LIST.apply([value], None).and(all(tests))
            }
            Pattern::Map(entries) => {
                let mut tests = Vec::new();
                for (key, item) in entries {
                    let place = [value.clone(), Expr::str(key)];
                    tests.extend(item.may_match_none().then(|| HAS_KEY.apply(place.clone(), None)));
                    tests.push(self.test_part(owner, item, place));
                }
                IS_MAP.apply([value], None).and(all(tests))
            }
            Pattern::Named(name, pattern) => {
                TRUTH.apply([Expr::call(self.tester(name, pattern), vec![value], None)], None)
            }
        }
    }

    fn test_part(&mut self, owner: FunctionId, pattern: &Pattern, place: [Expr; 2]) -> Expr {
        let (mut part, mut statements) = (GET.apply(place, None), Vec::new());
        if !matches!(pattern, Pattern::Tested { .. }) {
            part = self.whole.program.hold(owner, part, None, &mut statements);
        }
        self.test(owner, pattern, part).after(statements)
    }

    /// The function that tests for a named pattern.
    fn tester(&mut self, name: &Rc<str>, pattern: &Pattern) -> FunctionId {
        if let Some(&function) = self.helpers.get(&Helper::Test(name.clone())) {
            return function;
        }
        let function = self.whole.program.add_function(format!("is_{name}"), Program::ENTRY);
        let value = self.whole.program.add_parameter(function, "value", None);
        let test = self.test(function, pattern, Expr::variable(value));
        self.whole.program.functions[function].body = ExprKind::Return(vec![test]).into();
        self.helpers.insert(Helper::Test(name.clone()), function);
        function
    }
}

pub(super) fn has_items(list: Expr, count: usize) -> Expr {
    AT_LEAST.apply([COUNT.apply([list], None), Expr::int(count as i64)], None)
}

/// Joins by halves, so that a long pattern makes no deep tree.
fn all(mut tests: Vec<Expr>) -> Expr {
    if tests.len() <= 1 {
        return tests.pop().unwrap_or_else(|| Expr::bool(true));
    }
    let second_half = tests.split_off(tests.len() / 2);
    all(tests).and(all(second_half))
}
