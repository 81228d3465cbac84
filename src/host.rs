//! What a Rust program that embeds a script offers it and asks of it.
//!
//! A front end that finds a [`Host`] in the session's options does four things:
//! - it resolves a name that the script and its library do not define to a [`HostFunction`];
//! - it lists the functions that Rust may call in `Program::exports`;
//! - for inline code, it makes each input a parameter of the entry, which returns the last value;
//! - it sets `Program::dialect`, unless its values are the runtime's plain ones.

mod bridge;
mod exports;
mod forbid;
mod inline;
mod parameter;
mod signature;
mod slices;
mod steps;
mod views;

use crate::ir::{
    Accepts, Expr, ExprKind, Form, FunctionId, Needs, Operand, Program, Routine, Type,
};
use crate::source::{Diagnostic, Span};

pub(crate) use bridge::{Bridge, BridgedScript, BridgedType, Variant};
pub use forbid::Capability;
pub(crate) use inline::is_bare;
pub(crate) use parameter::{Kind, Parameter, Passing};
pub(crate) use signature::{Signature, State, camel_case};
pub(crate) use slices::{borrow_slices, item_of_slice};
pub(crate) use steps::take_steps;
pub(crate) use views::{Accessor, Views};

#[derive(Clone, Default)]
pub(crate) struct Host {
    pub functions: Vec<HostFunction>,
    /// The types for which functions of the script are to be specialised.
    pub signatures: Vec<Signature>,
    /// The script's variables that Rust can reach. Each has signatures too.
    pub globals: Vec<Global>,
    /// Present for inline code: the Rust variables that it can use.
    pub inputs: Option<Vec<Parameter>>,
    /// Whether steps are taken, so that the host can set limits.
    pub has_limits: bool,
    /// For a host that sets none when it loads the script.
    pub step_limit: Option<u64>,
    pub forbidden: Vec<Capability>,
    /// Whether objects and closures of the host can reach the script.
    pub has_objects: bool,
    /// Whether the host can hold the script's objects, and call them.
    pub has_handles: bool,
    pub views: Views,
}

#[derive(Clone)]
pub(crate) struct HostFunction {
    /// Its position in [`Host::functions`].
    pub index: usize,
    pub signature: Signature,
    /// The Rust path of the function.
    pub path: String,
}

#[derive(Clone)]
pub(crate) struct Global {
    pub name: String,
    pub is_mutable: bool,
}

impl Host {
    /// A type's name stands for its `new`.
    pub fn function(&self, name: &str) -> Option<&HostFunction> {
        let named = |name: &str| self.functions.iter().find(|it| it.signature.answers_to(name));
        let constructor = || named(&format!("{name}.new")).filter(|it| it.signature.is_bridged);
        named(name).or_else(constructor)
    }

    /// Whether the names of some functions go on from `path` with a dot.
    pub fn has_namespace(&self, path: &str) -> bool {
        let mut names = self.functions.iter().map(|function| &function.signature.name);
        names.any(|name| name.strip_prefix(path).is_some_and(|rest| rest.starts_with('.')))
    }

    pub fn add_function(&mut self, signature: Signature, path: String) -> Result<(), String> {
        if self.functions.iter().any(|known| known.signature.name == signature.name) {
            return Err(format!("there are two host functions called `{}`", signature.name));
        }
        self.note_types(&signature);
        self.functions.push(HostFunction { index: self.functions.len(), signature, path });
        Ok(())
    }

    pub fn add_signature(&mut self, signature: Signature) {
        self.note_types(&signature);
        self.signatures.push(signature);
    }

    /// Declares a variable of the script, with a signature to read it and perhaps one to set it.
    pub fn add_global(&mut self, value: Parameter, is_mutable: bool) {
        let (name, nothing) =
            (value.name.clone(), Parameter::new("result", &syn::parse_quote!(())));
        self.add_signature(Signature::of_script(&name, Vec::new(), value.clone()));
        if is_mutable {
            self.add_signature(Signature::of_script(&format!("set_{name}"), vec![value], nothing));
        }
        self.globals.push(Global { name, is_mutable });
    }

    fn note_types(&mut self, signature: &Signature) {
        self.has_handles |= signature.state == Some(State::Script);
        signature.parameters.iter().chain([&signature.result]).for_each(|it| self.note_type(it));
    }

    pub fn note_type(&mut self, value: &Parameter) {
        self.has_handles |= value.mentions("Handle");
        self.has_objects |= value.mentions("Closure") || value.passing == Passing::Mutable;
    }

    /// The one for a function of the script that has this name and so many parameters.
    pub fn signature(&self, name: &str, count: usize) -> Option<&Signature> {
        self.signatures.iter().find(|it| it.answers_to(name) && it.parameters.len() == count)
    }

    /// The warning for a call that goes to the language's library, if the host offers that name too.
    pub fn hidden_by_library(&self, name: &str, span: Span) -> Option<Diagnostic> {
        self.function(name)?;
        let message = format!("this calls the library's `{name}`, which hides the host's");
        let help = format!("rename the host function, or put it in a namespace, as `host.{name}`");
        Some(Diagnostic::warning(message, span).help(help))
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
        let needs = match self.signature.state {
            Some(State::Script) => Needs::Context,
            _ => Needs::Runtime,
        };
        let call = Routine::new(Form::Host(self.index), operands, Type::data());
        let call = Routine { is_pure: false, ..call }.fallible().needing(needs);
        let value = Routine::from_data(result.clone()).apply([call.apply(arguments, None)], None);
        let declared = &mut program.functions[function];
        declared.body = ExprKind::Return(vec![value]).into();
        declared.results = Some(vec![result]);
        declared.is_native = true;
        function
    }
}
