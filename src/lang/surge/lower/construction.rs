//! The functions that make objects.
//!
//! As far as nothing could tell, fields are worked out in variables before the object exists. It is
//! then made with its values in place, so that a field which keeps its value is fixed, and one that
//! is `null` only until it is initialised does not admit `null`.

use std::collections::BTreeSet;

use ferrify_runtime::surge::library::{APPLICATION, Builtin};

use super::super::ast::{self, Arithmetic, Binary, Declaration, ExprKind as Syntax, Statement};
use super::super::operations::{SLOT, stateful, takes};
use super::Unit;
use super::body::Body;
use super::call::Receiver;
use crate::ir::Accepts::Any;
use crate::ir::{Expr, ExprKind, FunctionId, Program, Routine, Type};

impl Unit<'_> {
    /// Finds the classes that are made without any effect. A class may spawn one that is found
    /// later, but the search need not be complete.
    pub(super) fn find_inert_classes(&mut self) {
        const MAX_ROUNDS: usize = 4;
        for class in (0..MAX_ROUNDS).flat_map(|_| 0..self.objects.len()) {
            let object = &self.objects[class];
            self.classes[class].is_inert = object.function("constructor").is_none()
                && object.declarations.iter().all(|it| self.as_inert(it, class).is_some());
        }
    }

    /// The field that is declared, if its value [is inert](Self::is_inert).
    fn as_inert(&self, declaration: &Declaration, class: usize) -> Option<usize> {
        declaration.target.as_field().filter(|_| self.is_inert(&declaration.value, class))
    }

    /// Whether evaluating it in an instance of `class` runs no script code, has no effect, and
    /// needs nothing of the instance but the values of its fields.
    fn is_inert(&self, expr: &ast::Expr, class: usize) -> bool {
        if let Some((parent, name)) = expr.as_spawn() {
            let is_plain = |&it: &usize| self.classes[it].is_inert && !self.lives.is_in_tree(it);
            return self.makes_child_directly(parent, class)
                && self.by_name.get(name).is_some_and(is_plain);
        }
        let mut is_inert = match expr.kind {
            Syntax::Array(_) | Syntax::Dictionary(_) => !self.lives.needs_label(expr.span),
            Syntax::Binary(Binary::Arithmetic(Arithmetic::Add), ..) => {
                self.usage.definitions("toString").is_empty()
            }
            Syntax::Literal(_)
            | Syntax::Local(_)
            | Syntax::Field(_)
            | Syntax::Unary(..)
            | Syntax::Binary(..)
            | Syntax::Conditional { .. } => true,
            _ => false,
        };
        expr.for_each_part(|part| is_inert = is_inert && self.is_inert(part, class));
        is_inert
    }

    fn makes_child_directly(&self, parent: &ast::Expr, class: usize) -> bool {
        match parent.kind {
            Syntax::This => self.objects[class].function("spawn").is_none(),
            _ => parent.as_builtin() == Some(Builtin::Temp),
        }
    }

    /// How many of the first statements only give fields inert values.
    fn opening(&self, body: &[Statement], class: usize) -> usize {
        let initialises = |statement: &&Statement| {
            matches!(statement, Statement::Expression(ast::Expr { kind, .. })
                if matches!(kind, Syntax::Assign { target, value, .. }
                    if target.as_field().is_some() && self.is_inert(value, class))
                && !matches!(kind, Syntax::Assign { operator: Some(_), .. }))
        };
        body.iter().take_while(initialises).count()
    }

    /// The argument that tells a new instance of `class` its parent, if it needs one.
    pub(super) fn parent_for(&self, class: usize, parent: Receiver) -> Option<Expr> {
        self.lives.is_in_tree(class).then(|| match parent {
            Receiver::Builtin(singleton) => Expr::int(singleton.number().into()),
            other => SLOT.apply([other.into_value()], None),
        })
    }

    /// A function that spawns an instance of `class` and calls one of its functions on it.
    fn initialiser(&mut self, class: usize, position: usize) -> FunctionId {
        if let Some(&function) = self.initialisers.get(&(class, position)) {
            return function;
        }
        let name = self.program.functions[self.classes[class].functions[position]].name.clone();
        let function = self.program.add_function(name, Program::ENTRY);
        self.program.functions[function].span =
            Some(self.objects[class].functions[position].name.span);
        self.initialisers.insert((class, position), function);
        Body::new(self, class, function).initialiser(position);
        function
    }
}

impl Body<'_, '_> {
    /// `spawn("Name").init(x)` as one call, if the object may as well be made after the arguments.
    pub(super) fn spawn_and_initialise(&mut self, call: &ast::Expr) -> Option<Expr> {
        let Syntax::Call { receiver, name, arguments } = &call.kind else { return None };
        let (unit, (parent, class)) = (&*self.unit, receiver.as_spawn()?);
        let class = *unit.by_name.get(class)?;
        let (position, function) = unit.objects[class].function(name)?;
        let is_order_hidden = || {
            let can_tell =
                unit.host.is_some() || unit.usage.searches_tree() || unit.lives.is_aged(class);
            let is_harmless =
                |it| unit.is_inert(it, self.class) || !can_tell && !unit.usage.may_spawn(it);
            !unit.lives.is_in_tree(class) || arguments.iter().all(is_harmless)
        };
        let is_one_step = unit.lives.are_known()
            && unit.classes[class].is_inert
            && unit.makes_child_directly(parent, self.class)
            && function.parameters.len() == arguments.len()
            && unit.opening(&function.body, class) > 0
            && is_order_hidden();
        if !is_one_step {
            return None;
        }
        let (site, parent) = (self.site(call.span), self.receiver(parent));
        let mut operands = Vec::from_iter(self.unit.parent_for(class, parent));
        operands.extend(self.values(arguments));
        operands.extend(self.unit.usage.needs_caller(class, position).then_some(site.caller));
        Some(Expr::call(self.unit.initialiser(class, position), operands, site.span))
    }

    pub(super) fn spawner(mut self) {
        let (class, object) = (self.class, &self.unit.objects[self.class]);
        self.unit.program.functions[self.function].results = Some(vec![self.unit.instance(class)]);
        let parent = self.parent_parameter();
        let (early, late) = self.split_declarations();
        let mut statements = self.create(&early, &[], parent);
        let mut steps = Vec::from_iter(late.into_iter().map(|it| self.declare(it)));
        if self.unit.host.is_some() && object.may_fail_to_declare() && !steps.is_empty() {
            steps = vec![self.unit.undo_on_error(self.function, self.this(), steps)];
        }
        statements.extend(steps);
        let this = self.this();
        statements.extend(self.unit.life_cycle_call("constructor", class, this, self.function));
        statements.push(ExprKind::Return(vec![self.this()]).into());
        self.finish(statements);
    }

    fn initialiser(mut self, position: usize) {
        let (class, object) = (self.class, &self.unit.objects[self.class]);
        let (function, parent) = (&object.functions[position], self.parent_parameter());
        self.declare_variables(function, self.unit.usage.needs_caller(class, position));
        let (opening, rest) = function.body.split_at(self.unit.opening(&function.body, class));
        let mut statements = self.create(&Vec::from_iter(&object.declarations), opening, parent);
        statements.extend(rest.iter().map(|statement| self.statement(statement)));
        self.finish(statements);
    }

    fn parent_parameter(&mut self) -> Option<Expr> {
        let (is_in_tree, program) =
            (self.unit.lives.is_in_tree(self.class), &mut self.unit.program);
        let add = || program.add_parameter(self.function, "parent", Some(Type::Int));
        is_in_tree.then(add).map(Expr::variable)
    }

    fn declare(&mut self, declaration: &Declaration) -> Expr {
        let value = self.value(&declaration.value);
        self.write_to_name(&declaration.target, value)
    }

    /// Makes `this` from what the declarations and then the statements give its fields.
    fn create(
        &mut self,
        declarations: &[&Declaration],
        statements: &[Statement],
        parent: Option<Expr>,
    ) -> Vec<Expr> {
        let (class, object) = (self.class, &self.unit.objects[self.class]);
        self.loose_fields = object.fields.iter().map(|name| self.temporary(name, None)).collect();
        let mut steps = Vec::from_iter(declarations.iter().map(|it| self.declare(it)));
        steps.extend(statements.iter().map(|statement| self.statement(statement)));
        let variables = std::mem::take(&mut self.loose_fields);

        // The variable of a field that is used before its declaration is still `null`.
        let mut given =
            BTreeSet::from_iter(declarations.iter().filter_map(|it| it.target.as_field()));
        given.extend(self.unit.usage.fields_used_early(class));
        let fields = given.into_iter().map(|it| (it, Expr::variable(variables[it]))).collect();
        let new = ExprKind::NewInstance { class: self.unit.classes[class].id, fields };
        steps.push(Expr::store(self.this(), new.into()));

        let Some(parent) = parent else { return steps };
        let attach = stateful("surge::attach", takes![Any, Type::Int, Type::Int], Type::None);
        steps
            .push(attach.apply([self.this(), self.unit.class_number(class), parent.clone()], None));
        if let Some(global) =
            self.unit.classes[class].global.filter(|_| object.name.text == APPLICATION)
        {
            let root = Expr::int(Builtin::System.number().into());
            let is_first = Routine::infix("==", [Type::Int, Type::Int], Type::Bool)
                .apply([parent, root], None);
            steps.push(Expr::when(is_first, Expr::assign(global, self.this())));
        }
        steps
    }
}

impl<'a> Body<'_, 'a> {
    /// Those that can run before the object exists, and the others. One may overtake the others if
    /// it reads no field, and nothing has used its own by then.
    fn split_declarations(&self) -> (Vec<&'a Declaration>, Vec<&'a Declaration>) {
        let (unit, class) = (&*self.unit, self.class);
        let mut used = unit.usage.fields_used_early(class);
        let (mut early, mut late) = (Vec::new(), Vec::new());
        for declaration in &unit.objects[class].declarations {
            let is_first_use =
                declaration.target.as_field().is_some_and(|field| used.insert(field));
            let mut reads_field = false;
            declaration.value.for_each(&mut |part| reads_field |= part.as_field().is_some());
            let is_early = unit.as_inert(declaration, class).is_some()
                && (late.is_empty() || is_first_use && !reads_field);
            if is_early { &mut early } else { &mut late }.push(declaration);
        }
        (early, late)
    }
}
