//! What a program has when a host runs its frames: exports, and calls of the host's functions.

use ferrify_runtime::surge::library::APPLICATION;

use super::super::ast::Function;
use super::super::host::INLINE_CODE;
use super::super::operations::{calling, owned, pure, stateful, takes};
use super::Unit;
use super::call::{Receiver, Site};
use crate::host::{Host, Passing};
use crate::ir::Accepts::{Any, Exactly, Ignored};
use crate::ir::{
    Constant, Dialect, Export, Expr, ExprKind, FunctionId, Operation, Program, Routine, Type,
};

/// Whether objects can get where the analysis of their lives cannot follow.
pub(super) fn hides_lives(host: &Host) -> bool {
    host.has_objects || host.has_handles
}

impl Unit<'_> {
    /// Only a dynamic value can be an object of the host's.
    pub(super) fn call_guest_or_library(
        &mut self,
        site: &Site,
        receiver: Expr,
        name: &str,
        arguments: Vec<Expr>,
    ) -> Expr {
        let mut operands = Vec::from_iter([receiver].into_iter().chain(arguments));
        let statements = self.hold_all(site.function, &mut operands);
        let tests = [
            pure("surge::is_guest", takes![Exactly(Type::Dynamic)], Type::Bool),
            Routine::constant([Ignored], Constant::Bool(false)),
        ];
        let is_guest = Operation::new("is guest", tests).apply([operands[0].clone()], None);
        let send = calling("surge::send_to_guest", takes![Type::Str, Type::Dynamic], Type::Dynamic);
        let named = Vec::from_iter([Expr::str(name)].into_iter().chain(operands.clone()));
        let receiver = Receiver::Unknown(operands.remove(0));
        let otherwise = self.call_library_alone(site, receiver, name, operands);
        Expr::if_else(is_guest, send.variadic().apply(named, site.span), otherwise)
            .after(statements)
    }

    /// What the top level does once the tree has been built.
    pub(super) fn hand_over_to(&mut self, host: &Host) -> Vec<Expr> {
        self.program.dialect =
            Dialect { path: "surge::DIALECT", has_integers: false, has_views: false };
        let application = self.by_name.get(APPLICATION).map(|&class| &self.objects[class]);
        let functions = application.into_iter().flat_map(|object| &object.functions);
        if host.inputs.is_some() {
            let code = functions.into_iter().find(|function| function.name.text == INLINE_CODE);
            return code.map_or_else(Vec::new, |code| self.run_inline(code));
        }
        self.export_step();
        for function in
            functions.filter(|it| !matches!(&*it.name.text, "constructor" | "destructor"))
        {
            let wrapper = self.program.add_function(&function.name.text, Program::ENTRY);
            let result = self.call_application(wrapper, function);
            self.program.functions[wrapper].body = ExprKind::Return(vec![result]).into();
            self.program.exports.push(Export::new(&function.name.text, wrapper));
        }
        Vec::new()
    }

    fn export_step(&mut self) {
        let step = self.program.add_function("step", Program::ENTRY);
        let seconds = self.program.add_parameter(step, "seconds", Some(Type::Float));
        let frame = calling("surge::step", takes![Type::Float], Type::Bool);
        let goes_on = frame.apply([Expr::variable(seconds)], None);
        self.program.functions[step].body = ExprKind::Return(vec![goes_on]).into();
        self.program.functions[step].results = Some(vec![Type::Bool]);
        self.program.exports.push(Export::new("step", step));
    }

    fn run_inline(&mut self, code: &Function) -> Vec<Expr> {
        self.program.functions[Program::ENTRY].results = None;
        let (result, mut statements) = (self.call_application(Program::ENTRY, code), Vec::new());
        self.share_changed_inputs();
        let result = self.program.hold(Program::ENTRY, result, None, &mut statements);
        statements.push(calling("surge::delete_all", takes![], Type::None).apply([], None));
        statements.push(ExprKind::Return(vec![result]).into());
        statements
    }

    /// The host reads a `&mut` input back from the top level's variable, so the code uses that one.
    fn share_changed_inputs(&mut self) {
        let class = self.by_name[APPLICATION];
        let Some((position, _)) = self.objects[class].function(INLINE_CODE) else { return };
        let code = self.classes[class].functions[position];
        let own = self.program.functions[code].parameters[1..].to_vec();
        let shared = self.program.functions[Program::ENTRY].parameters.clone();
        let inputs = self.host.into_iter().flat_map(|host| host.inputs.iter().flatten());
        for ((input, own), shared) in inputs.zip(own).zip(shared) {
            if input.passing == Passing::Mutable {
                self.program.functions[code]
                    .body
                    .rename(&mut |it| if it == own { shared } else { it });
            }
        }
    }

    /// Gives `wrapper` the parameters of the Application's `function`, and passes them on.
    fn call_application(&mut self, wrapper: FunctionId, function: &Function) -> Expr {
        let parameters = function.parameters.iter();
        let arguments = parameters.map(|it| self.program.add_parameter(wrapper, &it.text, None));
        let arguments = arguments.map(Expr::variable).collect();
        let (class, site) = (self.by_name[APPLICATION], Site::of_runtime(wrapper));
        let application = self.application_in_tree(wrapper);
        let has_exited = pure("surge::has_exited", takes![], Type::Never).apply([], None);
        let mut arguments = Some(arguments);
        let call = |unit: &mut Self, class, this| {
            let arguments = arguments.take().unwrap_or_default();
            unit.send(&site, Receiver::This(class, this), &function.name.text, arguments)
        };
        self.by_class(wrapper, application, [class], call, has_exited)
    }

    pub(super) fn call_host(&mut self, site: &Site, index: usize, arguments: Vec<Expr>) -> Expr {
        let function = &self.host.expect("only a host has such functions").functions[index];
        let parameters = &function.signature.parameters;
        let declared = *self.host_functions.entry(index).or_insert_with(|| {
            let types = parameters.iter().map(|it| it.is_self().then_some(Type::Int));
            let result = function.signature.result.kind.inferred_type(false);
            function.declare(&mut self.program, types, result)
        });
        let is_method = parameters.iter().any(|parameter| parameter.is_self());
        let arguments = arguments.into_iter().zip(parameters).map(|(argument, parameter)| {
            match parameter.is_self() {
                true => {
                    pure("surge::object_number", takes![Any], Type::Int).apply([argument], None)
                }
                false if is_method && parameter.rust == "u64" => {
                    let number =
                        pure("surge::number_if_object", takes![Type::Dynamic], Type::Dynamic);
                    number.apply([argument], None)
                }
                false => argument,
            }
        });
        Expr::call(declared, arguments.collect(), site.span)
    }

    /// The script outlives an error, so an object whose construction fails must not stay behind.
    pub(super) fn undo_on_error(
        &mut self,
        function: FunctionId,
        this: Expr,
        steps: Vec<Expr>,
    ) -> Expr {
        let error = self.program.add_variable(function, "error", Some(Type::error()));
        let taken = takes![Any, owned(Type::error())];
        let abandon = stateful("surge::abandon", taken, Type::Never);
        let handler = Box::new(abandon.apply([this, Expr::variable(error)], None));
        ExprKind::Try { body: Box::new(Expr::block(steps)), error, handler }.into()
    }
}
