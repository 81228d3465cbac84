//! Functions and their variables.

use std::collections::HashMap;

use super::places::{Place, Root};
use super::references::{Passing, take};
use super::{Lowerer, function, returning};
use crate::ir;
use crate::lang::neon::ast::Mode;
use crate::lang::neon::reach::Use;
use crate::lang::neon::tree::{Expr, FunctionId, Origin, TOP, VariableId};
use crate::lang::neon::types::Type;

index_vec::define_index_type! { pub(super) struct VersionId = u32; }

/// One lowering of a function.
pub(super) struct Version {
    pub source: FunctionId,
    pub function: ir::FunctionId,
    /// The version whose variables it can use.
    pub parent: Option<VersionId>,
    pub variables: HashMap<VariableId, Binding>,
    /// Whether a parameter stands for a place that other code knows by another name.
    pub has_aliases: bool,
    /// The parameter that counts the calls in progress.
    pub depth: Option<ir::VariableId>,
    /// References that nested functions use, each with the local that has its value meanwhile.
    pub borrowed: Vec<[ir::VariableId; 2]>,
}

#[derive(Clone)]
pub(super) enum Binding {
    Own(Place),
    Alias(Place),
    /// A loop's variable that is known to be a machine integer.
    Counter(ir::VariableId),
}

impl Version {
    pub fn new(source: FunctionId, function: ir::FunctionId, parent: Option<VersionId>) -> Self {
        let (variables, borrowed) = (HashMap::new(), Vec::new());
        Self { source, function, parent, variables, has_aliases: false, depth: None, borrowed }
    }
}

impl Lowerer<'_> {
    /// Lowers the top level, and each version as calls ask for it.
    pub(super) fn functions(&mut self) {
        let mut start = self.prepare_recursion_limit();
        start.extend(self.trap_interruption());
        self.meet_host();
        self.request_faulty_functions();
        while let Some(version) = self.versions.get(self.current) {
            self.owner = version.function;
            self.ir.functions[self.owner].body = self.body();
            self.current += 1;
        }
        let top_level = &mut self.ir.functions[ir::Program::ENTRY].body;
        *top_level = top_level.take().after(start);
    }

    /// A function that is sure to fail is lowered even if nothing calls it, to be warned of.
    fn request_faulty_functions(&mut self) {
        for (id, function) in self.tree.functions.iter_enumerated().skip(1) {
            if function.origin == Origin::Script
                && function.parent == TOP
                && function.body.any(Expr::divides_by_zero)
            {
                let references =
                    function.signature.parameters.iter().filter(|it| it.mode == Mode::InOut);
                self.version(id, self.current, references.map(|_| Passing::Reference).collect());
            }
        }
    }

    fn body(&mut self) -> ir::Expr {
        let source = &self.tree.functions[self.versions[self.current].source];
        let end = match source.signature.result {
            Type::Nothing => self.return_statement(None),
            _ => function("neon::missing_return", [], ir::Type::Never).apply([], None),
        };
        let body = [self.expr(&source.body), end];
        let body = ir::Expr::block(self.poll().into_iter().chain(body).collect());
        let borrowed = self.versions[self.current].borrowed.clone();
        let statements = borrowed.iter().map(|&[reference, local]| {
            ir::Expr::assign(local, take(ir::Expr::variable(reference), self.ir.type_of(local)))
        });
        let statements = statements.collect();
        self.on_failure(body, self.returns_of_borrowed()).after(statements)
    }

    fn returns_of_borrowed(&self) -> Vec<ir::Expr> {
        let give_back =
            |&[reference, local]: &[_; 2]| ir::Expr::assign(reference, ir::Expr::variable(local));
        self.versions[self.current].borrowed.iter().map(give_back).collect()
    }

    /// The values of the `OUT` parameters follow the result.
    pub(super) fn return_statement(&mut self, value: Option<&Expr>) -> ir::Expr {
        let source = &self.tree.functions[self.versions[self.current].source];
        let (mut statements, given_back) = (Vec::new(), self.returns_of_borrowed());
        let mut values = Vec::from_iter(value.map(|value| match given_back.is_empty() {
            true => self.expr(value),
            false => self.settled(value, &mut statements),
        }));
        let parameters = source.signature.parameters.iter().zip(&source.parameters);
        let outs = parameters.filter(|(parameter, _)| parameter.mode == Mode::Out);
        values.extend(outs.map(|(_, &variable)| self.variable(variable)));
        statements.extend(given_back);
        returning(values).after(statements)
    }

    pub(super) fn result_types(&mut self, function: FunctionId) -> Vec<ir::Type> {
        let signature = &self.tree.functions[function].signature;
        let outs = signature.parameters.iter().filter(|it| it.mode == Mode::Out).map(|it| &it.ty);
        let result = Some(&signature.result).filter(|ty| **ty != Type::Nothing);
        result.into_iter().chain(outs).map(|ty| self.ty(ty)).collect()
    }

    /// The version of `source` that takes its `INOUT` arguments in these ways.
    pub(super) fn version(
        &mut self,
        source: FunctionId,
        parent: VersionId,
        passing: Vec<Passing>,
    ) -> VersionId {
        let key = (parent, passing);
        if let Some(&known) = self.known_versions.entry(source).or_default().get(&key) {
            return known;
        }
        let declared = &self.tree.functions[source];
        let function = self.ir.add_function(&declared.name, self.versions[parent].function);
        let results = Some(self.result_types(source)).filter(|types| !types.is_empty());
        self.ir.functions[function].results = Some(results.unwrap_or(vec![ir::Type::None]));
        self.ir.functions[function].span =
            (declared.origin == Origin::Script).then_some(declared.span);
        self.ir.functions[function].is_native = declared.origin != Origin::Script;
        let id = self.versions.push(Version::new(source, function, Some(parent)));
        let mut references = Vec::new();
        for (parameter, &variable) in declared.signature.parameters.iter().zip(&declared.parameters)
        {
            match parameter.mode {
                Mode::In => {
                    let ty = self.ty(&parameter.ty);
                    let stored = self.ir.add_parameter(function, &*parameter.name.text, Some(ty));
                    let binding = Binding::Own(self.whole(stored, Some(variable)));
                    self.versions[id].variables.insert(variable, binding);
                }
                Mode::InOut => references.push(variable),
                Mode::Out => {}
            }
        }
        self.receive_references(id, &references, &key.1);
        if self.counts_depth(source) {
            self.versions[id].depth =
                Some(self.ir.add_parameter(function, "depth", Some(ir::Type::Int)));
        }
        self.known_versions.entry(source).or_default().insert(key, id);
        id
    }

    /// `version` and those that it is nested in, innermost first.
    pub(super) fn enclosing(&self, version: VersionId) -> impl Iterator<Item = VersionId> {
        std::iter::successors(Some(version), |&inner| self.versions[inner].parent)
    }

    fn version_of(&self, source: FunctionId) -> Option<VersionId> {
        self.enclosing(self.current).find(|&version| self.versions[version].source == source)
    }

    /// The version that `callee` must be nested in: that of the innermost function whose variables
    /// it uses. There is none if a pointer has carried it out of that function.
    pub(super) fn parent_for(&self, callee: FunctionId) -> Option<VersionId> {
        let mut outer = self.tree.functions[callee].parent;
        let is_of = |used: &Use, outer| match *used {
            Use::Variable(variable) => self.tree.variables[variable].owner == outer,
            _ => false,
        };
        while outer != TOP && !self.reach.of(callee).any(|used| is_of(used, outer)) {
            outer = self.tree.functions[outer].parent;
        }
        self.version_of(outer)
    }

    /// All of an IR variable as a place. `source` is the script's variable that it stands for.
    pub(super) fn whole(&self, stored: ir::VariableId, source: Option<VariableId>) -> Place {
        let shared_as = source.filter(|&variable| self.tree.variables[variable].is_shared);
        Place::new(Root::Variable { stored, shared_as }, self.ir.type_of(stored).clone())
    }

    fn home(&self, variable: VariableId) -> VersionId {
        self.version_of(self.tree.variables[variable].owner).unwrap_or(self.current)
    }

    pub(super) fn bind(&mut self, variable: VariableId, binding: Binding) {
        let home = self.home(variable);
        self.versions[home].variables.insert(variable, binding);
    }

    pub(super) fn is_alias(&self, variable: VariableId) -> bool {
        matches!(
            self.versions[self.home(variable)].variables.get(&variable),
            Some(Binding::Alias(_))
        )
    }

    pub(super) fn binding(&mut self, variable: VariableId) -> Binding {
        let home = &self.versions[self.home(variable)];
        if let Some(binding) = home.variables.get(&variable) {
            return binding.clone();
        }
        let (owner, declared) = (home.function, &self.tree.variables[variable]);
        let ty = self.ty(&declared.ty);
        let stored = self.ir.add_variable(owner, &*declared.name.text, Some(ty));
        let binding = Binding::Own(self.whole(stored, Some(variable)));
        self.bind(variable, binding.clone());
        binding
    }

    pub(super) fn variable(&mut self, variable: VariableId) -> ir::Expr {
        self.variable_place(variable).expr()
    }
}
