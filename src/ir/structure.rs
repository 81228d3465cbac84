//! Recognises the shapes of statement that Rust has a form for.

use std::collections::HashSet;

use super::{
    Constant, Effects, Expr, ExprKind, Form, Label, NumberingId, Program, Type, VariableId,
};

impl Expr {
    /// The local variable that this gives a whole new value, and that value.
    pub fn as_definition(&self) -> Option<(VariableId, &Self)> {
        match &self.kind {
            ExprKind::Assign { value, place } => Some((place.as_variable()?, value)),
            ExprKind::Let { variable, value } => Some((*variable, value.as_deref()?)),
            _ => None,
        }
    }

    /// Whether it evaluates each of its parts once, and only then does its own work.
    pub fn is_strict(&self) -> bool {
        !matches!(
            self.kind,
            ExprKind::Block { .. }
                | ExprKind::If { .. }
                | ExprKind::Switch { .. }
                | ExprKind::Dispatch { .. }
                | ExprKind::Loop { .. }
                | ExprKind::Labelled { .. }
                | ExprKind::Try { .. }
                | ExprKind::IfSet { .. }
                | ExprKind::Once { .. }
        )
    }

    /// Whether it does nothing and has no value to speak of.
    pub fn is_nothing(&self) -> bool {
        self.ty == Type::None && !self.effects.is_observable()
    }

    /// Those of a block without a value. Anything else is one statement.
    pub fn statements(&self) -> &[Self] {
        match &self.kind {
            ExprKind::Block { statements, value: None } => statements,
            _ => std::slice::from_ref(self),
        }
    }

    /// The one statement of a block that has no more; anything else is itself.
    pub fn only_statement(&self) -> &Self {
        if let [only] = self.statements() { only } else { self }
    }

    pub fn is_break_from(&self, label: Label) -> bool {
        matches!(self.only_statement().kind, ExprKind::Break(left) if left == label)
    }

    /// The condition and the body, if this is `if condition { body } else { break label }`.
    pub fn as_turn_of(&self, label: Label) -> Option<(&Self, &Self)> {
        let ExprKind::If { condition, then, otherwise } = &self.only_statement().kind else {
            return None;
        };
        otherwise.is_break_from(label).then_some((condition, then))
    }

    pub fn as_infix(&self) -> Option<(&Self, &'static str, &Self)> {
        let ([routine], [left, right]) = self.as_operation()? else { return None };
        let Form::Infix(operator) = routine.form else { return None };
        Some((left, operator, right))
    }

    pub fn as_int(&self) -> Option<i64> {
        match self.kind {
            ExprKind::Constant(Constant::Int(number)) => Some(number),
            _ => None,
        }
    }

    /// The `Int` variable that this adds one to, with or without a check for overflow.
    pub fn as_successor(&self) -> Option<VariableId> {
        let ([routine], [counter, step]) = self.as_operation()? else { return None };
        let adds = matches!(routine.form, Form::Infix("+") | Form::Function("int::add"));
        counter.as_variable().filter(|_| adds && self.ty == Type::Int && step.as_int() == Some(1))
    }

    /// What this tests for none, and whether it holds if that has a value.
    pub fn as_presence_test(&self) -> Option<(&Self, bool)> {
        if let Some(operand) = self.negated() {
            return operand.as_presence_test().map(|(optional, holds)| (optional, !holds));
        }
        let ([routine], [optional]) = self.as_operation()? else { return None };
        (routine.is_test_for_none() && matches!(optional.ty, Type::Optional(_)))
            .then_some((optional, false))
    }

    /// The local variable that this is, or lies in by way of members and wrappers alone.
    pub fn as_path(&self) -> Option<VariableId> {
        match &self.kind {
            ExprKind::Member { record: whole, .. }
            | ExprKind::Present(whole)
            | ExprKind::Variant { whole, .. } => whole.as_path(),
            _ => self.as_variable(),
        }
    }

    /// Whether both are the same [path](Self::as_path).
    pub fn is_same_path(&self, other: &Self) -> bool {
        use ExprKind::{Member, Present, Variable, Variant};
        match (&self.kind, &other.kind) {
            (Variable(ours), Variable(theirs)) => ours == theirs,
            (Present(ours), Present(theirs)) => ours.is_same_path(theirs),
            (Member { record: ours, index }, Member { record: theirs, index: at })
            | (Variant { whole: ours, index }, Variant { whole: theirs, index: at }) => {
                index == at && ours.is_same_path(theirs)
            }
            _ => false,
        }
    }

    /// What is moved or cloned; anything else is itself.
    pub fn taken(&self) -> &Self {
        match &self.kind {
            ExprKind::Move(place) | ExprKind::Clone(place) => place,
            _ => self,
        }
    }

    pub fn mentions(&self, variable: VariableId) -> bool {
        self.any(&mut |expr| {
            let mut is_found = false;
            expr.for_own_variables(|it| is_found |= it == variable);
            is_found
        })
    }

    /// How often it reads the variable, or assigns it as a place.
    pub fn count_of(&self, variable: VariableId) -> usize {
        let mut count = 0;
        self.for_each(&mut |expr| count += usize::from(expr.as_variable() == Some(variable)));
        count
    }

    /// Whether working it out may make a counted copy, which Rust keeps until the end of the statement.
    pub fn leaves_temporaries(&self) -> bool {
        let mut is_temporary = |part: &Self| {
            matches!(part.kind, ExprKind::Global(_)) && self.effects.contains(Effects::CALLS)
                || !(part.ty.is_copy() || part.is_stored() || part.as_constant().is_some())
        };
        let mut is_found = false;
        self.for_each_part(|part| is_found |= part.any(&mut is_temporary));
        is_found
    }
}

impl Program {
    /// Whether `expr` or anything in it assigns the local variable, or changes a part of it.
    pub fn is_changed_in(&self, variable: VariableId, expr: &Expr) -> bool {
        expr.effects.contains(Effects::WRITES_LOCAL)
            && expr.any(&mut |node| {
                let mut is_changed = false;
                self.for_written_variables(node, |it| is_changed |= it == variable);
                is_changed
            })
    }

    /// The names of the numbers that `expr` can be, if it reads a field that only holds those.
    pub fn numbering_of_field(&self, expr: &Expr) -> Option<NumberingId> {
        let ExprKind::Member { record, index } = &expr.kind else { return None };
        self.fields_of(&record.ty)[*index].numbering
    }

    /// The object that `place` lies in, if a change to that could close a cycle.
    pub fn object_to_watch<'e>(&self, place: &'e Expr) -> Option<&'e Expr> {
        let ExprKind::Field { object, .. } = &place.root().kind else { return None };
        let Type::Instance(class) = object.ty else { return None };
        if self.bases.contains_key(&class) || self.classes[class].is_inline {
            return None;
        }
        let (mut pending, mut seen) = (vec![&place.ty], HashSet::new());
        while let Some(ty) = pending.pop() {
            let is_opaque =
                matches!(ty, Type::Native(it) if it.arguments.is_empty() && !ty.is_copy());
            if is_opaque || *ty == Type::Dynamic || *ty == object.ty {
                return Some(object);
            }
            if seen.insert(ty) {
                pending.extend(self.parts_of(ty));
            }
        }
        None
    }
}
