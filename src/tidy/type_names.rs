//! Names the layouts that inference has found, for what the script calls their values.

use std::collections::{HashMap, HashSet};

use heck::ToSnakeCase;

use crate::ir::{ClassId, Expr, ExprKind, Function, Program, StandsFor, Type, VariableId};

/// The better comes first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Source {
    /// A map with the same keys in a variable whose name is a type's.
    Declaration,
    /// A function that is called `newThing` or the like.
    Constructor,
    /// The variable that a literal is put in.
    FirstHolder,
    /// Any other variable, or a field.
    Holder,
    /// Any other function that gives a literal.
    Maker,
    /// One of the above that is too short to say much.
    Abbreviation,
}

pub(super) fn name_layouts(program: &mut Program) {
    let usage = program.usage();
    let mut survey = Survey { program, found: Vec::new(), declarations: Vec::new() };
    program.functions.iter().for_each(|function| survey.function(function));
    for field in usage.classes.iter().flat_map(|&class| &program.classes[class].fields) {
        survey.holder(&field.name, field.type_of(), Source::Holder);
    }
    for (declared, name) in std::mem::take(&mut survey.declarations) {
        let keys = |class: ClassId| program.classes[class].fields.iter().map(|it| &it.name);
        let fits = |&&class: &&ClassId| {
            class != declared && keys(declared).all(|key| keys(class).any(|it| it == key))
        };
        let fitting =
            Vec::from_iter(usage.classes.iter().filter(fits).filter(|_| keys(declared).len() > 0));
        let own = if fitting.is_empty() { name.clone() } else { format!("{name} type") };
        survey.add(&Type::Instance(declared), Source::Declaration, &own);
        fitting
            .into_iter()
            .for_each(|&class| survey.add(&Type::Instance(class), Source::Declaration, &name));
    }

    let mut found = survey.found;
    found.sort_by_key(|(source, ..)| *source);
    let declared = program.classes.iter().filter(|it| it.stands_for == StandsFor::Itself);
    let mut taken = HashSet::<_>::from_iter(declared.map(|class| class.name.to_snake_case()));
    let mut names = HashMap::new();
    for (_, ty, name) in &found {
        if !names.contains_key(ty) && taken.insert(name.clone()) {
            names.insert(ty, name.clone());
        }
    }
    for (_, ty, name) in &found {
        // All its names are another's too, so one of its keys is to tell them apart.
        let mut keys =
            program.fields_of(ty).iter().rev().map(|it| format!("{name}_with_{}", it.name));
        if !names.contains_key(ty)
            && let Some(name) = keys.find(|it| taken.insert(it.to_snake_case()))
        {
            names.insert(ty, name);
        }
    }
    for (ty, name) in &names {
        if let Type::Instance(class) = ty {
            program.classes[*class].name = name.clone();
        }
    }
    for id in program.enums.indices() {
        let name = names.get(&program.enum_type(id)).cloned();
        let union = &mut program.enums[id];
        for variant in union.variants.iter_mut().filter(|it| matches!(&*it.name, "map" | "list")) {
            if let Some(Type::Instance(class)) = variant.ty {
                variant.name = program.classes[class].name.clone();
            }
        }
        union.name = name.unwrap_or_else(|| crate::ir::Enum::new(union.variants.clone()).name);
    }
}

struct Survey<'a> {
    program: &'a Program,
    found: Vec<(Source, Type, String)>,
    declarations: Vec<(ClassId, String)>,
}

impl Survey<'_> {
    fn function(&mut self, function: &Function) {
        function.parameters.iter().for_each(|&it| self.variable(it, Source::Holder));
        let title = function.name.to_snake_case();
        let made =
            ["new_", "make_", "create_", "build_"].iter().find_map(|verb| title.strip_prefix(verb));
        if let (Some(made), [result]) = (made, function.result_types()) {
            self.add(result.present(), Source::Constructor, made);
        }
        function.body.for_each(&mut |expr| match &expr.kind {
            ExprKind::Assign { value, place }
                if let ExprKind::Variable(variable) | ExprKind::Global(variable) = place.kind =>
            {
                let name = &self.program.variables[variable].name;
                match new_class(value) {
                    Some(class) if name.starts_with(char::is_uppercase) => {
                        self.declarations.push((class, name.clone()))
                    }
                    Some(_) => self.variable(variable, Source::FirstHolder),
                    None => self.variable(variable, Source::Holder),
                }
            }
            ExprKind::Return(values) if let Some(class) = values.first().and_then(new_class) => {
                self.add(&Type::Instance(class), Source::Maker, &title);
            }
            _ => {}
        });
    }

    fn variable(&mut self, id: VariableId, source: Source) {
        let variable = &self.program.variables[id];
        if !variable.is_temporary && !variable.is_receiver() {
            self.holder(&variable.name, self.program.type_of(id), source);
        }
    }

    fn holder(&mut self, name: &str, ty: &Type, source: Source) {
        match ty.present() {
            Type::List(kind) | Type::Map(kind) => {
                if let Some((item, name)) = self.program.lists[*kind].as_ref().zip(singular(name)) {
                    self.add(item.present(), Source::Holder, &name);
                }
            }
            ty => self.add(ty, source, name),
        }
    }

    fn add(&mut self, ty: &Type, source: Source, name: &str) {
        let is_unnamed = match ty {
            Type::Instance(class) => self.program.classes[*class].stands_for != StandsFor::Itself,
            // Two variants say it best themselves.
            Type::Enum { id, .. } => self.program.enums[*id].variants.len() > 2,
            _ => false,
        };
        if is_unnamed && name.starts_with(char::is_alphabetic) {
            let source = if name.len() < 3 { Source::Abbreviation } else { source };
            self.found.push((source, ty.clone(), name.to_snake_case()));
        }
    }
}

/// The class of a literal, also one that is made optional or a member of a union.
fn new_class(value: &Expr) -> Option<ClassId> {
    match &value.last().kind {
        ExprKind::NewInstance { class, .. } => Some(*class),
        ExprKind::NewVariant { value, .. } => new_class(value),
        ExprKind::Invoke { operands, .. }
            if matches!(value.ty, Type::Optional(_)) && operands.len() == 1 =>
        {
            new_class(&operands[0])
        }
        _ => None,
    }
}

/// A guess at what one of the `plural` is called.
pub(super) fn singular(plural: &str) -> Option<String> {
    let stem =
        plural.strip_suffix('s').filter(|it| it.len() > 2 && !it.ends_with(['s', 'u', 'i']))?;
    Some(match stem.strip_suffix('e') {
        Some(short) if let Some(root) = short.strip_suffix('i') => format!("{root}y"),
        Some(short) if ["ss", "sh", "ch", "x"].iter().any(|end| short.ends_with(end)) => {
            short.into()
        }
        _ => stem.into(),
    })
}
