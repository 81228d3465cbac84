//! The functions through which the runtime reaches script code.

use ferrify_runtime::surge::library::APPLICATION;

use super::super::operations::{pure, stateful, takes};
use super::Unit;
use super::call::{Receiver, Site};
use crate::ir::Accepts::Any;
use crate::ir::{Expr, ExprKind, Operand, Program, Type};

type Parameter = (&'static str, Option<Type>);

const OBJECT: Parameter = ("object", Some(Type::Dynamic));

impl Unit<'_> {
    /// The statements that hand over those that the program can need.
    pub(super) fn hooks(&mut self) -> Vec<Expr> {
        let usage = self.usage;
        let defines = |name| !usage.definitions(name).is_empty();
        let numbers = [("class", Some(Type::Int)), ("parent", Some(Type::Int))];
        let mut hooks = vec![
            self.hook("surge::hooks::spawn", numbers, Self::spawn),
            self.hook("surge::hooks::update", [OBJECT], Self::update),
        ];
        if defines("destructor") {
            hooks.push(self.hook("surge::hooks::destruct", [OBJECT], Self::destruct));
        }
        if usage.all.calls.contains("toString") {
            hooks.push(self.hook("surge::hooks::to_string", [OBJECT], |unit, site, [object]| {
                unit.send(site, Receiver::Unknown(object), "toString", Vec::new())
            }));
        }
        if usage.all.invokes.contains("sort") {
            let parameters = [OBJECT, ("left", None), ("right", None)];
            hooks.push(self.hook(
                "surge::hooks::compare",
                parameters,
                |unit, site, [object, left, right]| {
                    unit.send(site, Receiver::Unknown(object), "call", vec![left, right])
                },
            ));
        }
        if !usage.all.invokes.is_empty() {
            let parameters = [OBJECT, ("function", Some(Type::Int)), ("arguments", None)];
            hooks.push(self.hook("surge::hooks::invoke", parameters, Self::invoke));
        }
        hooks
    }

    fn hook<const N: usize>(
        &mut self,
        setter: &'static str,
        parameters: [Parameter; N],
        result: impl FnOnce(&mut Self, &Site, [Expr; N]) -> Expr,
    ) -> Expr {
        let name = setter.rsplit(':').next().unwrap_or(setter);
        let function = self.program.add_function(name, Program::ENTRY);
        let arguments = parameters
            .map(|(name, ty)| Expr::variable(self.program.add_parameter(function, name, ty)));
        let result = result(self, &Site::of_runtime(function), arguments);
        self.program.functions[function].body = ExprKind::Return(vec![result]).into();
        let set = stateful(setter, takes![Operand::from(Type::Dynamic).owned()], Type::None);
        set.apply([ExprKind::Closure(function).into()], None)
    }

    fn spawn(&mut self, _: &Site, [class, parent]: [Expr; 2]) -> Expr {
        let spawns = &self.usage.all.spawns;
        let by_name = self.objects.iter().enumerate().filter(|(_, object)| {
            let name = &object.name.text;
            let by_script = spawns.is_all || spawns.contains(name) && !self.lives.are_known();
            object.is_plugin || name == APPLICATION || by_script
        });
        let call = |class: usize| {
            let parent = Vec::from_iter(self.lives.is_in_tree(class).then(|| parent.clone()));
            (class, Expr::call(self.classes[class].spawn, parent, None))
        };
        let cases = Vec::from_iter(by_name.map(|(class, _)| call(class)));
        let note = cases.iter().fold(class.note, |_, (class, _)| self.class_number(*class).note);
        switch(Expr { note, ..class }, cases.into_iter(), Expr::none())
    }

    fn update(&mut self, site: &Site, [object]: [Expr; 1]) -> Expr {
        let objects = self.objects;
        let classes = (0..objects.len()).filter(|&class| objects[class].has_code_in_states());
        let run_state = |unit: &mut Self, class: usize, this: Expr| {
            let states = objects[class].states.iter().zip(&unit.classes[class].states).enumerate();
            let cases = states.filter(|(_, (state, _))| !state.body.is_empty()).map(
                |(at, (state, &function))| {
                    let run = Expr::call(function, vec![this.clone()], None);
                    (
                        at,
                        if unit.only_waits(state) {
                            run
                        } else {
                            Expr::bool(true).after(vec![run])
                        },
                    )
                },
            );
            let state = pure("surge::state", takes![Any], Type::Int).apply([this.clone()], None);
            switch(state.numbered(unit.classes[class].state_names), cases, Expr::bool(false))
        };
        self.by_class(site.function, object, classes, run_state, Expr::bool(false))
    }

    fn destruct(&mut self, site: &Site, [object]: [Expr; 1]) -> Expr {
        let classes = self.usage.definitions("destructor").iter().map(|&(class, _)| class);
        let destruct = |unit: &mut Self, class, this| {
            Expr::block(Vec::from_iter(unit.life_cycle_call(
                "destructor",
                class,
                this,
                site.function,
            )))
        };
        self.by_class(site.function, object, classes, destruct, Expr::none())
    }

    fn invoke(&mut self, site: &Site, [object, position, array]: [Expr; 3]) -> Expr {
        let (objects, invoked) = (self.objects, &self.usage.all.invokes);
        let functions = |class: usize| {
            objects[class]
                .functions
                .iter()
                .enumerate()
                .filter(|(_, it)| invoked.contains(&it.name.text))
        };
        let argument = |at: usize| {
            pure("surge::array::reach_in_value", takes![Type::Dynamic, Type::Int], Type::Dynamic)
                .fallible()
                .apply([array.clone(), Expr::int(at as i64)], None)
        };
        let call_one = |unit: &mut Self, class, this: Expr| {
            let cases = functions(class).map(|(at, function)| {
                let arguments = (0..function.parameters.len()).map(argument).collect();
                (
                    at,
                    unit.send(
                        site,
                        Receiver::This(class, this.clone()),
                        &function.name.text,
                        arguments,
                    ),
                )
            });
            switch(position.clone(), cases, Expr::none())
        };
        let classes = (0..objects.len()).filter(|&class| functions(class).next().is_some());
        self.by_class(site.function, object, classes, call_one, Expr::none())
    }
}

fn switch(subject: Expr, cases: impl Iterator<Item = (usize, Expr)>, otherwise: Expr) -> Expr {
    let cases = cases.map(|(number, body)| (vec![number as i64], body)).collect();
    ExprKind::Switch { subject: Box::new(subject), cases, otherwise: Box::new(otherwise) }.into()
}
