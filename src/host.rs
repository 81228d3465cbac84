//! What a Rust program that embeds a script offers it and asks of it.
//!
//! A front end that finds a [`Host`] in the session's options does four things:
//! - it resolves a name that the script and its library do not define to a [`HostFunction`];
//! - it lists the functions that Rust may call in `Program::exports`;
//! - for inline code, it makes each input a parameter of the entry, which returns the last value;
//! - it sets `Program::dialect`, unless its values are the runtime's plain ones.

mod signature;
mod steps;

use crate::ir::{
    Accepts, Export, Expr, ExprKind, Form, FunctionId, Needs, Operand, Program, Routine, Type,
};

pub(crate) use signature::{Kind, Parameter, Signature};
pub(crate) use steps::limit_steps;

#[derive(Default)]
pub(crate) struct Host {
    pub functions: Vec<HostFunction>,
    /// The types for which functions of the script are to be specialised.
    pub signatures: Vec<Signature>,
    /// Present for inline code: the Rust variables that it can use.
    pub inputs: Option<Vec<Parameter>>,
    /// How many loop turns and recursive calls one call from the host may take.
    pub step_limit: Option<u64>,
}

#[derive(Clone)]
pub(crate) struct HostFunction {
    /// Its position in [`Host::functions`].
    pub index: usize,
    pub signature: Signature,
    /// The Rust path of the function.
    pub path: String,
}

impl Host {
    pub fn function(&self, name: &str) -> Option<&HostFunction> {
        self.functions.iter().find(|function| function.signature.name == name)
    }

    /// Exports the entry, and tells each export what the host will pass.
    pub fn settle_exports(&self, program: &mut Program) {
        if self.inputs.is_some() {
            program.exports.clear();
        }
        program.exports.insert(0, Export::new("load", Program::ENTRY));
        let has_integers = program.dialect.has_integers;
        for export in &mut program.exports {
            let parameters = match export.function {
                Program::ENTRY => self.inputs.as_ref(),
                _ => self.signature(&export.name).map(|signature| &signature.parameters),
            };
            let kinds = parameters.into_iter().flatten().map(|parameter| &parameter.kind);
            export.passed = kinds.map(|kind| kind.inferred_type(has_integers)).collect();
        }
    }

    pub fn signature(&self, name: &str) -> Option<&Signature> {
        self.signatures.iter().find(|signature| signature.name == name)
    }
}

impl HostFunction {
    /// Adds a function that converts its arguments, calls the host, and converts what that gives
    /// to `result`. There is one entry in `types` for each of the signature's parameters.
    pub fn declare(
        &self,
        program: &mut Program,
        types: impl IntoIterator<Item = Option<Type>>,
        result: Type,
    ) -> FunctionId {
        let function = program.add_function(&self.signature.name, Program::ENTRY);
        let arguments =
            Vec::from_iter(self.signature.parameters.iter().zip(types).map(|(it, ty)| {
                let parameter = program.add_parameter(function, &it.name, ty);
                Routine::to_data().apply([Expr::variable(parameter)], None)
            }));
        let operands = arguments.iter().map(|_| Operand::from(Accepts::Any).owned());
        let call = Routine::new(Form::Host(self.index), operands, Type::data());
        let call = call.fallible().needing(Needs::Runtime).apply(arguments, None);
        let value = Routine::from_data(result.clone()).apply([call], None);
        let declared = &mut program.functions[function];
        declared.body = ExprKind::Return(vec![value]).into();
        declared.results = Some(vec![result]);
        declared.is_native = true;
        function
    }
}
