//! The one place where a script's names become Rust identifiers.
//!
//! Values are in snake case and types in camel case, all ASCII. One that Rust or the runtime has
//! taken gets a suffix.

use std::collections::{BTreeMap, HashMap, HashSet};

use heck::{ToSnakeCase, ToUpperCamelCase};
use index_vec::IndexVec;
use proc_macro2::Ident;
use quote::format_ident;

use super::homes::{Home, Homes};
use super::paths::Paths;
use crate::ir::{Function, FunctionId, NumberingId, Program, Role, Type, Usage, VariableId};
use crate::source::FileId;

const KEYWORDS: &str = "abstract as async await become box break const continue crate do dyn else \
    enum extern false final fn for gen if impl in let loop macro match mod move mut override priv \
    pub ref return self static struct super trait true try type typeof unsafe unsized use virtual \
    where while yield";

/// The functions and variables that the emitter names by itself.
const RESERVED_VALUES: &str = "argument call call_for cx drop equal_contents fill main present \
    reset_steps stored_in take_step";

/// Those that a generated type has from a trait or from its `Gc`.
const RESERVED_METHODS: &str = "as_any at base borrow borrow_mut clone clone_from clone_into default \
    deref dynamic_copy edit eq equals from from_data get_mut holds_objects into into_any let_go \
    make_mut ne parts snapshot to_data to_owned trace try_from try_into type_id";

/// The types and traits that the emitter names by itself, or that must stay in scope.
const RESERVED_TYPES: &str = "Allocator At Cell Clone Code Cold Comparison Context Copy Data Datum \
    Default EditCell Embed Equal Err Error Field From FromValue Gc Globals Into IntoIterator \
    Iterator List Map None Numbered Object Ok OnceCell Option PartialEq PartialOrd Reflection Refusal \
    FromScript IntoScript Result Runtime Script ScriptError Self Setup \
    Snapshot Some SourceFile SourceMap State Str Trace Tracer Value Vec Word";

const RESERVED_MODULES: &str =
    "alloc core embed ferrify_runtime interface lib machinery main script std";

const MAX_NAME_LENGTH: usize = 48;

pub(super) struct Names {
    pub functions: IndexVec<FunctionId, Ident>,
    pub globals: HashMap<VariableId, Ident>,
    /// For each instance, struct and enum type, its name and those of its fields or variants.
    pub records: HashMap<Type, (Ident, Vec<Ident>)>,
    pub numberings: IndexVec<NumberingId, (Ident, Vec<Ident>)>,
    pub modules: HashMap<FileId, Ident>,
    /// The functions that stand in each module and in no `impl`.
    pub free_functions: HashSet<(FileId, String)>,
}

fn is_among(name: &str, names: &str) -> bool {
    names.split_ascii_whitespace().any(|taken| taken == name)
}

impl Names {
    pub fn new(program: &Program, usage: &Usage, homes: &Homes, paths: &mut Paths) -> Self {
        let mut scope = Scope::default();
        let global = |&id: &VariableId| (id, scope.value(&program.variables[id].name));
        let globals = usage.globals.iter().map(global).collect();

        let mut types = Scope::default();
        let is_reserved = |name: &str| is_among(name, RESERVED_TYPES) || paths.starts_with(name);
        let classes =
            usage.classes.iter().map(|&id| (Type::Instance(id), &program.classes[id].name));
        let structs = usage.structs.iter().map(|&id| (Type::Struct(id), &program.structs[id].name));
        let enums = usage.enums.iter().map(|&id| (program.enum_type(id), &program.enums[id].name));
        let records = classes.chain(structs).chain(enums).map(|(ty, name)| {
            let mut scope = Scope::default();
            let fields = program.fields_of(&ty).iter().map(|field| match ty {
                Type::Enum { .. } => scope.variant(&field.name),
                _ if field.name.parse::<u32>().is_ok() => {
                    scope.value(&format!("item {}", field.name))
                }
                _ => scope.field(&field.name),
            });
            let (fields, name) = (fields.collect(), types.type_name(name, is_reserved));
            (ty, (name, fields))
        });
        let records = records.collect();
        let numberings = program.numberings.iter().map(|numbering| {
            let mut scope = Scope::default();
            let members = numbering.members.values().map(|member| scope.variant(member)).collect();
            (types.type_name(&numbering.name, is_reserved), members)
        });
        let numberings = numberings.collect();

        let modules = homes.files.iter().map(|(&file, stem)| {
            let name = snake_case(stem);
            let is_reserved = is_among(&name, RESERVED_MODULES) || paths.starts_with(&name);
            (file, types.value(&if is_reserved { format!("{name} module") } else { name }))
        });
        let modules = modules.collect();
        paths.keep_apart_from(
            RESERVED_TYPES.split_ascii_whitespace().map(String::from).chain(types.taken),
        );

        let (functions, free_functions) = function_names(program, homes, paths);
        Self { functions, globals, records, numberings, modules, free_functions }
    }

    /// The static through which a dynamic call reaches `function`.
    pub fn code_of(&self, function: FunctionId) -> Ident {
        format_ident!("{}", self.functions[function].to_string().to_uppercase())
    }
}

fn function_names(
    program: &Program,
    homes: &Homes,
    paths: &Paths,
) -> (IndexVec<FunctionId, Ident>, HashSet<(FileId, String)>) {
    let mut copies: HashMap<_, Vec<&Function>> = HashMap::new();
    let key = |id: FunctionId| {
        let function = &program.functions[id];
        (&homes.functions[id], &function.name, function.span, function.role as u8)
    };
    program
        .functions
        .iter_enumerated()
        .for_each(|(id, it)| copies.entry(key(id)).or_default().push(it));

    let (mut scopes, mut free) = (HashMap::<&Home, Scope>::new(), HashSet::new());
    // The script's own choose first.
    let mut functions = Vec::from_iter(program.functions.iter_enumerated());
    functions.sort_by_key(|(id, function)| *id != Program::ENTRY && function.span.is_none());
    let names = functions.into_iter().map(|(id, function)| {
        let home = &homes.functions[id];
        let role = match function.role {
            Role::Dynamic => "dynamic",
            Role::Recursive => "recursive",
            Role::Export => "export",
            Role::Unrolled => "unrolled",
            Role::Part => "part",
            _ => "",
        };
        let stem = match home {
            _ if id == Program::ENTRY => "script".to_owned(),
            Home::Impl(ty) => homes.name_within(program, function, ty),
            Home::Module(_) if function.span.is_some_and(|span| span.end == 0) => "load".to_owned(),
            Home::Module(_) => function.name.clone(),
        };
        let mut name = snake_case(&format!(
            "{stem} {} {role}",
            specialty(program, function, &copies[&key(id)])
        ));
        let is_reserved = match home {
            Home::Impl(_) => {
                name = unless_keyword(name);
                is_among(&name, RESERVED_METHODS)
            }
            Home::Module(_) => name == "start" || paths.is_function(&name),
        };
        let name = scopes
            .entry(home)
            .or_default()
            .unique(if is_reserved { name + "_" } else { name }, "_");
        if let Home::Module(file) = home {
            free.insert((*file, name.to_string()));
        }
        (id, name)
    });
    (BTreeMap::from_iter(names).into_values().collect(), free)
}

/// Words for the types of the parameters in which the copies of one function differ.
fn specialty(program: &Program, function: &Function, copies: &[&Function]) -> String {
    if copies.len() < 2 || function.role == Role::Part {
        return String::new();
    }
    let type_in = |copy: &Function, name: &str, nth: usize| {
        let mut namesakes =
            copy.parameters.iter().filter(|&&it| program.variables[it].name == name);
        namesakes.nth(nth).map(|&it| type_in_words(program, program.type_of(it)))
    };
    let longest = copies.iter().max_by_key(|copy| copy.parameters.len()).unwrap_or(&function);
    let (mut words, mut seen) = (Vec::new(), Vec::new());
    for &parameter in &longest.parameters {
        let name = &program.variables[parameter].name;
        let nth = seen.iter().filter(|it| **it == name).count();
        seen.push(name);
        let differs = |ours: &String| {
            copies
                .iter()
                .take(64)
                .any(|it| type_in(it, name, nth).is_some_and(|theirs| theirs != *ours))
        };
        match type_in(function, name, nth) {
            None => words.push(format!("without {name}")),
            Some(ty) => words.extend(differs(&ty).then_some(ty)),
        }
    }
    words.join(" ")
}

fn type_in_words(program: &Program, ty: &Type) -> String {
    let parts = || {
        program.parts_of(ty).first().map(|part| match part {
            Type::List(_) | Type::Map(_) => "nested".to_owned(),
            _ => type_in_words(program, part),
        })
    };
    match ty {
        Type::Dynamic => "value".to_owned(),
        Type::Optional(inner) if matches!(**inner, Type::List(_) | Type::Map(_)) => {
            "optional collection".to_owned()
        }
        Type::Optional(inner) => format!("optional {}", type_in_words(program, inner)),
        Type::List(_) => format!("{} list", parts().unwrap_or_default()),
        Type::Map(_) => format!("{} map", parts().unwrap_or_default()),
        Type::Instance(id) => program.classes[*id].name.clone(),
        Type::Struct(id) => program.structs[*id].name.clone(),
        Type::Enum { id, .. } => program.enums[*id].name.clone(),
        Type::Native(native) => native.path.rsplit(':').next().unwrap_or_default().to_owned(),
        _ => program.type_name(ty),
    }
}

#[derive(Default)]
pub(super) struct Scope {
    taken: HashSet<String>,
    /// The next number to try for each stem, so that thousands of one name take linear time.
    next: HashMap<String, usize>,
}

impl Scope {
    pub fn value(&mut self, name: &str) -> Ident {
        self.unique(snake_case(name), "_")
    }

    /// A field hides no function.
    fn field(&mut self, name: &str) -> Ident {
        self.unique(unless_keyword(snake_case(name)), "_")
    }

    fn variant(&mut self, name: &str) -> Ident {
        self.type_name(name, |name| name == "Self")
    }

    fn type_name(&mut self, name: &str, is_reserved: impl Fn(&str) -> bool) -> Ident {
        let name = snake_case(name).to_upper_camel_case();
        self.unique(if is_reserved(&name) { format!("Script{name}") } else { name }, "")
    }

    fn unique(&mut self, stem: String, joint: &str) -> Ident {
        let next = self.next.entry(stem.clone()).or_insert(1);
        loop {
            let numbered = || format!("{}{joint}{next}", stem.trim_end_matches('_'));
            let name = if *next == 1 { stem.clone() } else { numbered() };
            *next += 1;
            if self.taken.insert(name.clone()) {
                return format_ident!("{name}");
            }
        }
    }
}

/// Takes the suffix off a name, unless Rust itself has the bare one.
fn unless_keyword(name: String) -> String {
    let bare = name.trim_end_matches('_');
    if is_among(bare, KEYWORDS) { name } else { bare.to_owned() }
}

pub(crate) fn snake_case(name: &str) -> String {
    let ascii: String = name.chars().map(|c| if c.is_ascii() { c } else { '_' }).collect();
    let mut name = ascii.to_snake_case();
    name.truncate(MAX_NAME_LENGTH);
    let name = name.trim_end_matches('_');
    if !name.starts_with(|c: char| c.is_ascii_alphabetic()) {
        format!("n{name}")
    } else if is_among(name, RESERVED_VALUES) || is_among(name, KEYWORDS) {
        format!("{name}_")
    } else {
        name.to_owned()
    }
}
