//! Where each function and type stands: in the module of which file, and in the `impl` of which type.

use std::collections::{BTreeMap, HashMap, HashSet};

use heck::ToSnakeCase;
use index_vec::{IndexVec, index_vec};

use super::comments::{MAIN_FILE, is_written};
use crate::ir::{
    Call, Callee, Expr, ExprKind, Function, FunctionId, Note, Program, Role, Type, Usage, Use,
    VariableId,
};
use crate::source::{FileId, Sources, Span};

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Home {
    /// That of the main file is the root.
    Module(FileId),
    Impl(Type),
}

pub(super) struct Homes {
    pub functions: IndexVec<FunctionId, Home>,
    /// Those whose first parameter is Rust's `self`.
    pub methods: HashSet<FunctionId>,
    /// Those that only the runtime and each other call, and that the script did not write.
    pub machinery: HashSet<FunctionId>,
    /// The stem of the name of each file that has a module.
    pub files: BTreeMap<FileId, String>,
    /// Where each type is declared, or else has its first method.
    pub types: HashMap<Type, Span>,
}

impl Homes {
    /// Everything in the root, and by itself.
    pub fn flat(program: &Program) -> Self {
        let functions = index_vec![Home::Module(MAIN_FILE); program.functions.len()];
        Self {
            functions,
            methods: HashSet::new(),
            machinery: HashSet::new(),
            files: BTreeMap::new(),
            types: HashMap::new(),
        }
    }

    pub fn as_written(program: &Program, usage: &Usage, sources: &Sources) -> Self {
        let mut homes = Self::flat(program);
        let written = |span: Option<Span>| span.filter(|span| is_written(sources, span.file));
        let classes =
            program.classes.iter_enumerated().map(|(id, it)| (Type::Instance(id), it.span));
        let structs = program.structs.iter_enumerated().map(|(id, it)| (Type::Struct(id), it.span));
        homes
            .types
            .extend(classes.chain(structs).filter_map(|(ty, span)| Some((ty, written(span)?))));
        let classes = usage.classes.iter().map(|&id| Type::Instance(id));
        let used = classes.chain(usage.structs.iter().map(|&id| Type::Struct(id)));
        let named = used.map(|ty| (name_of(program, &ty), ty)).collect();
        for (id, function) in program.functions.iter_enumerated().skip(1) {
            let span = written(function.span);
            if let Some(ty) = owner_of(program, function, &named) {
                span.into_iter().for_each(|span| _ = homes.types.entry(ty.clone()).or_insert(span));
                homes.functions[id] = Home::Impl(ty);
            } else if let Some(span) = span {
                homes.functions[id] = Home::Module(span.file);
            }
        }
        let spans = program
            .functions
            .iter()
            .map(|it| it.span)
            .chain(program.numberings.iter().map(|it| it.span));
        for span in spans.filter_map(written).chain(homes.types.values().copied()) {
            let stem = sources[span.file].path.as_deref().and_then(|path| path.file_stem());
            homes.files.extend(
                stem.filter(|_| span.file != MAIN_FILE)
                    .map(|it| (span.file, it.to_string_lossy().into())),
            );
        }
        homes.find_methods(program);
        homes.find_machinery(program);
        homes
    }

    /// The file whose module has what was written at `span`.
    pub fn file_at(&self, span: Option<Span>) -> FileId {
        span.map(|span| span.file).filter(|file| self.files.contains_key(file)).unwrap_or(MAIN_FILE)
    }

    pub fn file_of_type(&self, ty: &Type) -> FileId {
        self.file_at(self.types.get(ty).copied())
    }

    pub fn file_of(&self, function: FunctionId) -> FileId {
        match &self.functions[function] {
            Home::Module(file) => *file,
            Home::Impl(ty) => self.file_of_type(ty),
        }
    }

    /// The function's name, less that of the type whose `impl` has it.
    pub fn name_within(&self, program: &Program, function: &Function, ty: &Type) -> String {
        let (name, owner) = (function.name.to_snake_case(), name_of(program, ty));
        let rest = name.strip_prefix(&format!("{owner}_")).or(name
            .strip_suffix(&format!("_{owner}"))
            .filter(|_| receiver(program, function).is_none()));
        rest.unwrap_or(&name).to_owned()
    }

    fn find_machinery(&mut self, program: &Program) {
        let is_written = |id: FunctionId| {
            let function = &program.functions[id];
            function.span.is_some()
                || matches!(self.functions[id], Home::Impl(_))
                || function.body.any(&mut |it| matches!(it.note, Note::Statement(_)))
        };
        let mut pending = Vec::from_iter(program.functions.indices().filter(|&id| is_written(id)));
        // A script without any statement is still to be seen.
        pending.extend((program.functions.len() == 1).then_some(Program::ENTRY));
        self.machinery = program.functions.indices().collect();
        while let Some(id) = pending.pop() {
            if self.machinery.remove(&id) {
                pending.extend(program.functions[id].callees());
            }
        }
    }

    /// `self` cannot be a `Gc`, so a function is a method only if it needs no more than the fields.
    fn find_methods(&mut self, program: &Program) {
        let (mut needing_pointer, mut callers) = (Vec::new(), HashMap::<_, Vec<_>>::new());
        for (id, function) in program.functions.iter_enumerated() {
            let (Home::Impl(ty), Some(this)) = (&self.functions[id], receiver(program, function))
            else {
                needing_pointer.push(id);
                continue;
            };
            self.methods.insert(id);
            let is_counted =
                matches!(ty, Type::Instance(class) if !program.classes[*class].is_inline);
            let mut callees = Vec::new();
            let is_plain = !program.variables[this].is_checked && function.parameters[0] == this;
            if !is_plain
                || is_counted
                    && !(program.variables[this].is_borrowed
                        && only_looks_into(program, this, &function.body, &mut callees))
            {
                needing_pointer.push(id);
            }
            callees.into_iter().for_each(|callee| callers.entry(callee).or_default().push(id));
        }
        while let Some(id) = needing_pointer.pop() {
            self.methods.remove(&id);
            needing_pointer.extend(callers.remove(&id).into_iter().flatten());
        }
    }
}

fn receiver(program: &Program, function: &Function) -> Option<VariableId> {
    function.parameters.iter().copied().find(|&it| program.variables[it].is_receiver())
}

fn name_of(program: &Program, ty: &Type) -> String {
    match ty {
        Type::Instance(id) => program.classes[*id].name.to_snake_case(),
        Type::Struct(id) => program.structs[*id].name.to_snake_case(),
        _ => String::new(),
    }
}

/// The type that a function works on or makes, or that it is named after. `named` has them all.
fn owner_of(program: &Program, function: &Function, named: &HashMap<String, Type>) -> Option<Type> {
    if matches!(function.role, Role::Dynamic | Role::Export | Role::Shared) {
        return None;
    } else if let Some(this) = receiver(program, function) {
        return Some(program.type_of(this).clone())
            .filter(|ty| matches!(ty, Type::Instance(_) | Type::Struct(_)));
    }
    let name = function.name.to_snake_case();
    let made = ["new_", "spawn_"].iter().find_map(|verb| named.get(name.strip_prefix(verb)?));
    let owner =
        function.name.split_once(['.', ' ']).filter(|_| function.span.is_some_and(|it| it.end > 0));
    made.filter(|ty| function.result_types().first() == Some(ty))
        .or_else(|| named.get(&owner?.0.to_snake_case()))
        .cloned()
}

/// Whether `expr` only reaches the fields of `this`, or calls on it the functions that it adds to `callees`.
fn only_looks_into(
    program: &Program,
    this: VariableId,
    expr: &Expr,
    callees: &mut Vec<FunctionId>,
) -> bool {
    let is_this = |part: &Expr| part.as_variable() == Some(this);
    let mut skipped = match &expr.kind {
        ExprKind::Variable(_) => return !is_this(expr),
        ExprKind::Field { object, .. } | ExprKind::Member { record: object, .. }
            if is_this(object) =>
        {
            return true;
        }
        _ if let Some(Call { callee: Callee::Function(callee), arguments, .. }) =
            expr.as_call()
            && arguments.first().is_some_and(is_this) =>
        {
            callees.push(*callee);
            1
        }
        _ => 0,
    };
    let mut holds = true;
    program.for_each_use(expr, |part, how| {
        let is_watched = how == Use::Change && program.object_to_watch(part).is_some_and(is_this);
        holds = holds
            && (std::mem::take(&mut skipped) == 1
                || !is_watched && only_looks_into(program, this, part, callees));
    });
    holds
}
