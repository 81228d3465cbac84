//! The functions that a host calls. Each is a root of inference, as the entry is.

use super::Round;
use super::body::Body;
use super::operations::Application;
use crate::host::item_of_slice;
use crate::ir::{
    Export, Expr, ExprKind, Form, Function, FunctionId, Operation, Program, Role, Routine, Type,
    VariableId,
};

impl Round<'_> {
    /// Writes the entry, the exports, and so all that they reach.
    pub(super) fn write_roots(&mut self) {
        let source = self.source;
        // A host can pass an instance of any of these.
        let passable = source.reflected.iter().filter(|_| !source.exports.is_empty());
        passable.for_each(|&class| self.facts.instantiate(class));
        source.exports.iter().for_each(|export| self.admit_slices(export));
        let inputs = source.exports.first().map(|entry| self.argument_types(entry));
        let entry = self.instance_for(Program::ENTRY, &inputs.unwrap_or_default());
        self.write(entry);
        for export in &source.exports {
            let original = &source.functions[export.function];
            let parameters = original.parameters.iter().map(|&it| source.variables[it].ty.clone());
            let result =
                original.results.as_ref().map(|it| it.first().cloned().unwrap_or(Type::None));
            let function = self.write_export(export);
            let declared = (parameters.collect(), result);
            self.typed.exports.push(Export { function, declared, ..export.clone() });
        }
    }

    /// The lists that are made of the host's slices hold their items, and no enum, which Rust could
    /// not make of one.
    fn admit_slices(&mut self, export: &Export) {
        for (passed, lent) in export.passed.iter().zip(&export.lent) {
            if let (Type::List(list), Some(item)) = (passed, lent.as_ref().and_then(item_of_slice))
            {
                self.facts.widen_item(*list, item);
                self.facts.box_unions_in(passed);
            }
        }
    }

    /// The types of an export's parameters: as declared, else as the host passes them.
    fn argument_types(&self, export: &Export) -> Vec<Type> {
        let parameters = self.source.functions[export.function].parameters.iter().enumerate();
        let passed =
            |position: usize| export.passed.get(position).cloned().unwrap_or(Type::Dynamic);
        let declared = |parameter: VariableId| self.source.variables[parameter].ty.clone();
        parameters
            .map(|(at, &parameter)| declared(parameter).unwrap_or_else(|| passed(at)))
            .collect()
    }

    /// Adds a function that takes the host's `Data` and borrows, calls the export, and gives `Data`
    /// for each result.
    fn write_export(&mut self, export: &Export) -> FunctionId {
        let source = self.source;
        let wrapper = self
            .typed
            .functions
            .push(Function { role: Role::Export, ..Function::new(&export.name, None) });
        let types = self.argument_types(export);
        let instance = self.instance_for(export.function, &types);
        let mut body = Body::new(self, instance, wrapper);
        let convert = |body: &mut Body, routine: Routine, value: Expr| {
            let operation = &Operation::new("convert", [routine]);
            body.apply(Application { operation, span: None, builtin: None }, vec![value])
        };
        let mut arguments = Vec::new();
        let parameters = source.functions[export.function].parameters.iter().zip(types);
        for (position, (&parameter, ty)) in parameters.enumerate() {
            let (name, ty) = (&source.variables[parameter].name, body.round.facts.current(&ty));
            let taken = export.lent.get(position).cloned().flatten().unwrap_or_else(Type::data);
            let given = body.round.typed.add_parameter(wrapper, name, Some(taken.clone()));
            let given = body.round.typed.read(given);
            arguments.push(if taken == Type::data() {
                convert(&mut body, Routine::from_data(ty), given)
            } else if item_of_slice(&taken).is_some() {
                convert(&mut body, Routine::new(Form::Associated("from_slice"), [taken], ty), given)
            } else {
                given
            });
        }
        let call = body.direct(export.function, arguments, None, None);
        let (mut statements, results) = body.all_results(call);
        let results = Vec::from_iter(
            results.into_iter().map(|it| convert(&mut body, Routine::to_data(), it)),
        );
        self.typed.functions[wrapper].results = Some(vec![Type::data(); results.len().max(1)]);
        if !results.is_empty() {
            statements.push(ExprKind::Return(results).into());
        }
        self.typed.functions[wrapper].body = Expr::block(statements);
        wrapper
    }
}
