//! Completes the list of what the host can call, once a front end has made it.

use super::{Global, Host, Parameter, slices};
use crate::ir::{Export, Expr, ExprKind, Program, Type, VariableId};
use crate::source::{Diagnostic, Diagnostics, Rejected, Span};

impl Host {
    /// Exports the entry and the globals, and tells each export what the host will pass. `start` is
    /// the place for an error that has none in the script.
    pub fn settle_exports(
        &self,
        program: &mut Program,
        start: Span,
        diagnostics: &mut Diagnostics,
    ) -> Result<(), Rejected> {
        if let Some(inputs) = &self.inputs {
            program.exports.clear();
            super::inline::give_back(program, inputs);
        }
        program.exports.insert(0, Export::new("load", Program::ENTRY));
        for global in &self.globals {
            if let Err(message) = self.export_global(program, global) {
                return Err(diagnostics.reject(Diagnostic::error(message, start)));
            }
        }
        for position in 0..program.exports.len() {
            let Export { name, function, .. } = &program.exports[position];
            let variables = program.functions[*function].parameters.clone();
            let parameters = match *function {
                Program::ENTRY => self.inputs.as_ref(),
                _ => self.signature(name, variables.len()).map(|it| &it.parameters),
            };
            let types = parameters.into_iter().flatten().zip(variables);
            let (passed, lent) =
                types.map(|(it, variable)| self.passing(it, variable, program)).unzip();
            let export = &mut program.exports[position];
            (export.passed, export.lent) = (passed, lent);
        }
        Ok(())
    }

    /// The type that the script gets, and that of a borrow if the host passes one in place of `Data`.
    fn passing(
        &self,
        parameter: &Parameter,
        variable: VariableId,
        program: &mut Program,
    ) -> (Type, Option<Type>) {
        let has_integers = program.dialect.has_integers;
        let declared = program.variables[variable].ty.clone();
        let view = self.views.of(parameter).filter(|_| program.dialect.has_views);
        match (slices::lent_as(parameter), declared, view) {
            (Some((item, slice)), Some(Type::List(list)), _)
                if program.lists[list] == Some(item.clone()) =>
            {
                (Type::List(list), Some(slice))
            }
            (Some((_, slice)), None, _) if program.dialect.has_views => {
                (Type::List(program.add_list()), Some(slice))
            }
            (_, None, Some(view)) => (view.clone(), Some(view)),
            _ => (parameter.kind.inferred_type(has_integers), None),
        }
    }

    fn export_global(&self, program: &mut Program, global: &Global) -> Result<(), String> {
        let Global { name, is_mutable } = global;
        let (setter, spellings) = (format!("set_{name}"), [name.clone(), super::camel_case(name)]);
        let exported = |program: &Program, prefix: &str| {
            let names = spellings.each_ref().map(|name| format!("{prefix}{name}"));
            program.exports.iter().find(|it| names.contains(&it.name)).map(|it| it.function)
        };
        // A language may have properties in place of globals.
        if let Some(getter) = exported(program, "get_") {
            if *is_mutable && exported(program, "set_").is_none() {
                return Err(format!("the host sets `{name}`, which is read-only"));
            }
            program.exports.push(Export::new(name, getter));
            return Ok(());
        }
        let mut variables = program.variables.iter_enumerated().filter(|(_, it)| {
            it.owner == Program::ENTRY && !it.is_temporary && spellings.contains(&it.name)
        });
        let (variable, ty) = match (variables.next(), variables.next()) {
            (Some((id, variable)), None) if exported(program, "").is_none() => {
                (id, variable.ty.clone())
            }
            (Some(_), _) => {
                return Err(format!(
                    "the host asks for the variable `{name}`, but that name means several things here"
                ));
            }
            (None, _) => {
                return Err(format!(
                    "the host asks for the variable `{name}`, but the script has no such global or public variable"
                ));
            }
        };
        if ty.as_ref().is_some_and(|ty| !can_cross(program, ty)) {
            return Err(format!(
                "the host asks for the variable `{name}`, whose type cannot cross as it is: write a function that gives it"
            ));
        }
        let getter = program.add_function(name, Program::ENTRY);
        let value = match ty {
            Some(_) => Expr::variable(variable),
            None => Expr::variable_or(variable, Expr::none()),
        };
        program.functions[getter].body = ExprKind::Return(vec![value]).into();
        program.exports.push(Export::new(name, getter));
        if *is_mutable {
            let function = program.add_function(&setter, Program::ENTRY);
            let value = Expr::variable(program.add_parameter(function, "value", ty));
            program.functions[function].body = Expr::block(vec![Expr::assign(variable, value)]);
            program.exports.push(Export::new(setter, function));
        }
        Ok(())
    }
}

/// Whether a declared type is one whose conversion needs nothing of its front end.
fn can_cross(program: &Program, ty: &Type) -> bool {
    let is_known = match ty {
        Type::Native(native) => {
            let name = native.path.rsplit(':').next();
            matches!(name, Some("Number" | "Array" | "Dictionary" | "Bytes" | "Object"))
        }
        Type::Bool | Type::Int | Type::Float | Type::Str | Type::Dynamic | Type::List(_) => true,
        _ => false,
    };
    is_known && program.parts_of(ty).into_iter().all(|part| can_cross(program, part))
}
