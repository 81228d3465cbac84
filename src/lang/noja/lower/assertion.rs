//! Type assertions against patterns that are known. They go part by part, so that the error can
//! name the part that is wrong.

use std::rc::Rc;

use super::type_test::has_items;
use super::{Helper, Lowerer};
use crate::ir::{Expr, FunctionId, Program, Type};
use crate::lang::noja::operations::{DESCRIBE, GET, HAS_KEY, IS_LIST, IS_MAP, IS_NONE, MISMATCH};
use crate::lang::noja::pattern::Pattern;
use crate::source::Span;

/// What is asserted about, in the words of an error.
struct Subject {
    name: Expr,
    /// The type that it must have.
    wanted: Expr,
    /// What the names of its parts start with.
    stem: String,
    owner: FunctionId,
    span: Option<Span>,
}

impl Subject {
    fn part(&self, step: &str, pattern: &Pattern) -> Self {
        let stem = format!("{}{step}", self.stem);
        Self { name: Expr::str(&stem), wanted: Expr::str(&pattern.to_string()), stem, ..*self }
    }

    /// Fails unless `holds`, and says that the subject is `found`.
    fn require(&self, holds: Expr, found: Expr) -> Expr {
        let words = [self.name.clone(), self.wanted.clone(), found];
        Expr::if_else(holds, Expr::none(), MISMATCH.apply(words, self.span))
    }
}

impl Lowerer<'_, '_> {
    /// `value` is read as often as needed.
    pub(super) fn assertion(
        &mut self,
        pattern: &Pattern,
        value: Expr,
        name: &str,
        span: Span,
    ) -> Expr {
        let subject = Subject {
            name: Expr::str(name),
            wanted: Expr::str(&pattern.to_string()),
            stem: name.to_owned(),
            owner: self.scope.function,
            span: Some(span),
        };
        self.assert(&subject, pattern, value)
    }

    fn assert(&mut self, subject: &Subject, pattern: &Pattern, value: Expr) -> Expr {
        let require = |holds| subject.require(holds, DESCRIBE.apply([value.clone()], None));
        let mut steps = Vec::new();
        match pattern {
            Pattern::Nullable(inner) => {
                let is_none = IS_NONE.apply([value.clone()], None);
                return Expr::if_else(is_none, Expr::none(), self.assert(subject, inner, value));
            }
            Pattern::List(items) => {
                steps.push(require(IS_LIST.apply([value.clone()], None)));
                let is_long_enough = has_items(value.clone(), items.len());
                steps.push(subject.require(is_long_enough, Expr::str("a shorter list")));
                for (index, item) in (0..).zip(items) {
                    let part = subject.part(&format!("[{index}]"), item);
                    self.assert_part(&part, item, [value.clone(), Expr::int(index)], &mut steps);
                }
            }
            Pattern::Map(entries) => {
                steps.push(require(IS_MAP.apply([value.clone()], None)));
                for (key, item) in entries {
                    let part = subject.part(&format!(".{key}"), item);
                    let place = [value.clone(), Expr::str(key)];
                    if item.may_match_none() {
                        let has_key = HAS_KEY.apply(place.clone(), None);
                        steps.push(part.require(has_key, Expr::str("missing")));
                    }
                    self.assert_part(&part, item, place, &mut steps);
                }
            }
            Pattern::Named(name, pattern) => {
                let arguments = vec![value, subject.name.clone()];
                return Expr::block(vec![Expr::call(
                    self.asserter(name, pattern),
                    arguments,
                    subject.span,
                )]);
            }
            _ => return require(self.test(subject.owner, pattern, value.clone())),
        }
        Expr::block(steps)
    }

    fn assert_part(
        &mut self,
        part: &Subject,
        pattern: &Pattern,
        place: [Expr; 2],
        steps: &mut Vec<Expr>,
    ) {
        let value = self.whole.program.hold(part.owner, GET.apply(place, None), None, steps);
        steps.push(self.assert(part, pattern, value));
    }

    /// The function that asserts a named pattern. It takes the value and what to call it.
    fn asserter(&mut self, name: &Rc<str>, pattern: &Pattern) -> FunctionId {
        let helper = Helper::Assertion(name.clone());
        if let Some(&function) = self.helpers.get(&helper) {
            return function;
        }
        let program = &mut self.whole.program;
        let owner = program.add_function(format!("assert_{name}"), Program::ENTRY);
        let value = Expr::variable(program.add_parameter(owner, "value", None));
        let called = Expr::variable(program.add_parameter(owner, "called", Some(Type::Str)));
        let subject = Subject {
            name: called,
            wanted: Expr::str(name),
            stem: name.to_string(),
            owner,
            span: None,
        };
        self.whole.program.functions[owner].body = self.assert(&subject, pattern, value);
        self.helpers.insert(helper, owner);
        owner
    }
}
