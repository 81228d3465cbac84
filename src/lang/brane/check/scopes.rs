//! Which names are in sight. Variables, functions and classes each have their own.

use std::collections::HashMap;

use super::Checker;
use crate::lang::brane::ast::Name;
use crate::lang::brane::tree::{Callee, Role, Script, Variable, VariableId};
use crate::lang::brane::types::Type;
use crate::source::{Diagnostic, Span};

/// A suggestion looks at every name, and nobody reads further than this many errors.
const MAX_SUGGESTIONS: usize = 100;

#[derive(Default)]
pub(super) struct Scope {
    variables: Names<VariableId>,
    functions: Names<Signature>,
    classes: Names<Type>,
    /// Whether an import here was refused, which might have declared any function or class.
    is_incomplete: bool,
}

type Names<T> = HashMap<String, Declared<T>>;

#[derive(Clone)]
pub(super) struct Declared<T> {
    pub meaning: T,
    /// Absent for the library's own names.
    pub span: Option<Span>,
}

#[derive(Clone)]
pub(super) struct Signature {
    pub callee: Callee,
    pub parameters: Vec<Type>,
    pub result: Type,
}

impl Scope {
    /// The outermost scope, which the script's top level shares with the library.
    pub fn library() -> Self {
        fn entry<T>(name: &str, meaning: T) -> (String, Declared<T>) {
            (name.to_owned(), Declared { meaning, span: None })
        }
        let function = |name, callee, parameters: &[Type], result| {
            entry(name, Signature { callee, parameters: parameters.to_vec(), result })
        };
        let commit_parameters = [Type::String, Type::IntermediateResult];
        Self {
            variables: Names::new(),
            functions: Names::from([
                function("print", Callee::Print, &[Type::Unknown], Type::Nothing),
                function("println", Callee::Println, &[Type::Unknown], Type::Nothing),
                function("len", Callee::Len, &[Type::Unknown], Type::Integer),
                function("commit_result", Callee::CommitResult, &commit_parameters, Type::Data),
            ]),
            classes: Names::from([
                entry("Data", Type::Data),
                entry("IntermediateResult", Type::IntermediateResult),
            ]),
            is_incomplete: false,
        }
    }
}

impl Checker<'_> {
    pub(super) fn record_library(&mut self) {
        let Scope { functions, classes, .. } = Scope::library();
        functions.iter().for_each(|(name, it)| self.record_function(name, None, &it.meaning));
        classes.keys().for_each(|name| self.record_class(name, None));
    }

    pub(super) fn in_scope<T>(&mut self, span: Span, check: impl FnOnce(&mut Self) -> T) -> T {
        self.scopes.push(Scope::default());
        let opened = self.session.symbols.open_block();
        let checked = check(self);
        self.session.symbols.close_block(opened, span);
        self.scopes.pop();
        checked
    }

    fn innermost(&mut self) -> &mut Scope {
        self.scopes.last_mut().expect("the library's scope is never left")
    }

    pub(super) fn has_variable(&self, name: &str) -> bool {
        self.find(name, |scope| &scope.variables).is_some()
    }

    fn find<T: Clone>(&self, name: &str, names: fn(&Scope) -> &Names<T>) -> Option<Declared<T>> {
        self.scopes.iter().rev().find_map(|scope| names(scope).get(name)).cloned()
    }

    fn unknown<T>(&self, kind: &str, name: Name, names: fn(&Scope) -> &Names<T>) -> Diagnostic {
        let is_worth_it = self.session.diagnostics.iter().nth(MAX_SUGGESTIONS).is_none();
        let scopes = self.scopes.iter().filter(|_| is_worth_it);
        let known = scopes.flat_map(|scope| names(scope).keys());
        Diagnostic::error(format!("there is no {kind} `{}` here", name.text), name.span)
            .help(format!(
                "a {kind} must be declared before it is used, in this block or one around it"
            ))
            .suggest(name.text, known.map(String::as_str))
    }

    pub(super) fn note_refused_import(&mut self) {
        self.innermost().is_incomplete = true;
    }

    /// Whether to take an unknown function or class for one of a refused import.
    fn blames_import(&mut self) -> bool {
        let is_incomplete = self.scopes.iter().any(|scope| scope.is_incomplete);
        self.lacks_types |= is_incomplete;
        is_incomplete
    }

    /// Hides any earlier variable of that name.
    pub(super) fn declare_variable(&mut self, name: Name, ty: Type) -> VariableId {
        self.record_variable(name, &ty);
        let variable = self.script.variables.push(Variable {
            name: name.text.to_owned(),
            span: name.span,
            owner: self.function,
            is_typed_from_start: ty != Type::Unknown,
            ty,
            starts_unset: false,
            may_be_skipped: self.may_have_returned
                && self.function == Script::TOP_LEVEL
                && self.session.options.host.is_some(),
            is_captured: false,
        });
        let declared = Declared { meaning: variable, span: Some(name.span) };
        self.innermost().variables.insert(name.text.to_owned(), declared);
        variable
    }

    /// Finds a variable, and notes that the current function uses it.
    pub(super) fn use_variable(&mut self, name: Name) -> Option<Declared<VariableId>> {
        let Some(declared) = self.find(name.text, |scope| &scope.variables) else {
            let mut error = self.unknown("variable", name, |scope| &scope.variables);
            if self.find(name.text, |scope| &scope.functions).is_some() {
                error =
                    error.help(format!("a function is not a value; call it: `{}(..)`", name.text));
            }
            self.report(error);
            return None;
        };
        self.record_use(name, declared.span);
        let (functions, variable) =
            (&mut self.script.functions, &mut self.script.variables[declared.meaning]);
        if variable.owner != self.function {
            functions[self.function].uses.variables.insert(declared.meaning);
            variable.is_captured |=
                std::iter::successors(Some(self.function), |&inner| functions[inner].parent)
                    .take_while(|&function| function != variable.owner)
                    .any(|function| functions[function].role != Role::Branch);
        }
        Some(declared)
    }

    pub(super) fn declare_function(&mut self, name: Name, signature: Signature) {
        self.record_function(name.text, Some(name.span), &signature);
        let clash = declare(&mut self.innermost().functions, "function", name, signature);
        clash.into_iter().for_each(|error| self.report(error));
    }

    /// Replaces the signature that a function had inside its own body.
    pub(super) fn complete_function(&mut self, name: Name, signature: Signature) {
        if let Some(declared) = self.innermost().functions.get_mut(name.text)
            && declared.meaning.callee == signature.callee
        {
            declared.meaning = signature;
        }
    }

    pub(super) fn find_function(&mut self, name: Name) -> Option<Declared<Signature>> {
        let found = self
            .find(name.text, |scope| &scope.functions)
            .or_else(|| self.host_function(name.text));
        self.record_use(name, found.as_ref().and_then(|it| it.span));
        if found.is_none() && !self.blames_import() {
            let mut error = self
                .unknown("function", name, |scope| &scope.functions)
                .suggest(name.text, self.host_names());
            if self.find(name.text, |scope| &scope.classes).is_some() {
                error = error.help(format!("make an instance with `new {} {{ .. }}`", name.text));
            }
            self.report(error);
        }
        found
    }

    pub(super) fn declare_class(&mut self, name: Name, ty: Type) {
        self.record_class(name.text, Some(name.span));
        let clash = declare(&mut self.innermost().classes, "class", name, ty);
        clash.into_iter().for_each(|error| self.report(error));
    }

    /// The type is unknown if the class may be one of a refused import.
    pub(super) fn find_class(&mut self, name: Name) -> Result<Type, Box<Diagnostic>> {
        let found = self.find(name.text, |scope| &scope.classes);
        self.record_use(name, found.as_ref().and_then(|class| class.span));
        let found = found.map(|class| class.meaning);
        let found = found.or_else(|| self.blames_import().then_some(Type::Unknown));
        found.ok_or_else(|| Box::new(self.unknown("class", name, |scope| &scope.classes)))
    }
}

/// Adds a name, or gives the error if it is taken.
fn declare<T>(names: &mut Names<T>, kind: &str, name: Name, meaning: T) -> Option<Diagnostic> {
    let Some(earlier) = names.get(name.text) else {
        names.insert(name.text.to_owned(), Declared { meaning, span: Some(name.span) });
        return None;
    };
    let error = Diagnostic::error(format!("there is already a {kind} `{}`", name.text), name.span);
    Some(match earlier.span {
        Some(span) => error
            .related(span, "the first one comes from here")
            .help("rename one of them, or put one in a block of its own"),
        None => error.help("the library has that name; choose another"),
    })
}
