//! A whole program: its functions, variables and types, each known by a typed index.

use std::collections::{BTreeMap, BTreeSet};

use index_vec::{IndexVec, define_index_type};

use super::{Call, Expr, Numbering, NumberingId, Numbers, Outline, Ownership, Probes, Type};
use crate::source::Span;

define_index_type! { pub(crate) struct FunctionId = u32; }
define_index_type! { pub(crate) struct VariableId = u32; }
define_index_type! { pub(crate) struct ClassId = u32; }
define_index_type! { pub(crate) struct StructId = u32; }
define_index_type! { pub(crate) struct EnumId = u32; }
define_index_type! {
    /// Lists, or maps, that share an item type: one that was declared, or those that a literal makes.
    pub(crate) struct ListId = u32;
}
define_index_type! {
    /// Names a loop or a block for the jumps out of it.
    pub(crate) struct Label = u32;
}

pub(crate) struct Program {
    pub functions: IndexVec<FunctionId, Function>,
    pub variables: IndexVec<VariableId, Variable>,
    pub classes: IndexVec<ClassId, Class>,
    pub structs: IndexVec<StructId, Struct>,
    /// Made by inference.
    pub enums: IndexVec<EnumId, Enum>,
    /// The item type of each kind of list, where it is known.
    pub lists: IndexVec<ListId, Option<Type>>,
    /// The classes whose instances the library can take apart and put together again, through the
    /// runtime's `Reflection`. Their fields must have declared types that a `Value` can hold.
    pub reflected: BTreeSet<ClassId>,
    /// For a class whose instances belong to the language's library, the `Native` type of what
    /// that keeps in each: see the runtime's `Object::base`. The library breaks their cycles itself.
    pub bases: BTreeMap<ClassId, Type>,
    /// The functions that a host can call. Once typed, the first runs the entry.
    pub exports: Vec<Export>,
    pub dialect: Dialect,
    pub numbers: Option<Numbers>,
    /// Whether a list reads as none beyond its end, and can be written there. Then tuples of
    /// different lengths can share a layout.
    pub pads_lists: bool,
    /// The runtime's Cargo features that the program needs, besides its language's.
    pub runtime_features: BTreeSet<&'static str>,
    pub numberings: IndexVec<NumberingId, Numbering>,
    pub outline: Outline,
    /// Lowered only.
    pub probes: Probes,
    labels: u32,
}

#[derive(Clone)]
pub(crate) struct Export {
    /// What the host's signature calls it. The method's name is derived from this.
    pub name: String,
    /// A function whose parent is the entry.
    pub function: FunctionId,
    /// The types that the host passes for parameters without a declared one. Set by the pipeline.
    pub passed: Vec<Type>,
    /// For each of those that the host lends, the type of the borrow. Others arrive as `Data`.
    pub lent: Vec<Option<Type>>,
    /// The declared types of the parameters and the result. Set by inference.
    pub declared: (Vec<Option<Type>>, Option<Type>),
}

impl Export {
    pub fn new(name: impl Into<String>, function: FunctionId) -> Self {
        let (passed, lent, declared) = Default::default();
        Self { name: name.into(), function, passed, lent, declared }
    }
}

/// What the program's dynamic values look like to a host.
#[derive(Clone, Copy)]
pub(crate) struct Dialect {
    /// Of a constant or a static of the runtime's type `embed::Dialect`.
    pub path: &'static str,
    /// Otherwise the host's integers are passed as floats.
    pub has_integers: bool,
    /// Whether its operations take typed lists and views of the host's structs from the host.
    pub has_views: bool,
}

#[derive(Clone)]
pub(crate) struct Function {
    /// What a call stack calls it. The Rust name is derived from this.
    pub name: String,
    /// The name in its definition, if the script has one.
    pub span: Option<Span>,
    /// The function whose variables it can use, along with those that that one can use.
    pub parent: Option<FunctionId>,
    pub parameters: Vec<VariableId>,
    /// Inferred if absent. A function that gives nothing gives one none.
    pub results: Option<Vec<Type>>,
    /// Its value is dropped: reaching its end is a `Return` of nothing.
    pub body: Expr,
    /// Whether the language's library defines it, and not the script.
    pub is_native: bool,
    /// Whether it is a different function each time that its `Closure` is evaluated. Otherwise it
    /// is one for each call of its parent.
    pub has_fresh_identity: bool,
    /// The last parameter, through which it reaches outer variables. Set by closure conversion.
    pub environment: Option<VariableId>,
    /// Whether it can be entered again before it returns. Set once the program is typed.
    pub is_recursive: bool,
    /// Whether rustc is told to copy it into its callers.
    pub is_inlined: bool,
    pub role: Role,
}

/// Why a function of a typed program exists.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// A function of the script, for some argument types.
    Plain,
    /// What a dynamic call reaches: it takes and gives dynamic values.
    Dynamic,
    /// What a host calls: it takes and gives `Data`.
    Export,
    /// The paths through a recursive function that make no call, to be inlined into callers.
    BaseCases,
    /// The whole function, for when the base cases do not apply.
    Recursive,
    /// The whole function again, to be inlined into the `Recursive` one.
    Unrolled,
    /// A stretch of a function that was too long for rustc.
    Part,
    /// The one copy of a routine for all the code that runs too seldom to have it inlined.
    Shared,
}

#[derive(Clone)]
pub(crate) struct Variable {
    pub name: String,
    /// Whether the compiler has made it up, and so may leave it out or rename it.
    pub is_temporary: bool,
    /// The function that has one for each call. Those of [`Program::ENTRY`] are the globals.
    pub owner: FunctionId,
    /// Inferred if absent, for each stretch of code on its own.
    pub ty: Option<Type>,
    /// For a parameter with a declared type: it is a `&mut` to a place in a local variable of the
    /// caller, and no other function may use it. The front end sees to it that no two overlap.
    pub by_reference: bool,
    /// Whether an `IfSet` asks about it at run time. Set by the passes before inference.
    pub is_checked: bool,
    /// Whether it is assigned again or updated. Set by [ownership](crate::ownership), as is the next.
    pub is_mutable: bool,
    /// Whether it is a `&T` to a value that something else owns.
    pub is_borrowed: bool,
}

impl Variable {
    /// Whether it owns its value, and may be left without one.
    pub fn can_move(&self) -> bool {
        !self.is_borrowed && !self.by_reference && !self.is_checked
    }
}

/// A kind of object that is shared by reference, with a fixed set of fields.
#[derive(Clone)]
pub(crate) struct Class {
    pub name: String,
    /// As [`Function::span`], as are those of a struct and a field.
    pub span: Option<Span>,
    pub fields: Vec<Field>,
    pub stands_for: StandsFor,
    /// Whether an instance is a plain struct, and not behind a `Gc`. Set once ownership is decided.
    pub is_inline: bool,
}

/// What the script takes an instance for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum StandsFor {
    Itself,
    /// Its keys are the names of the fields.
    Map,
    List,
}

impl Class {
    pub fn new(name: impl Into<String>, fields: Vec<Field>) -> Self {
        Self {
            name: name.into(),
            span: None,
            fields,
            stands_for: StandsFor::Itself,
            is_inline: false,
        }
    }
}

/// A value of one of a few types. Each variant is described as a field is.
#[derive(Clone)]
pub(crate) struct Enum {
    pub name: String,
    pub variants: Vec<Field>,
}

impl Enum {
    pub fn new(variants: Vec<Field>) -> Self {
        let name = match &variants[..] {
            [first, second] => format!("{} or {}", first.name, second.name),
            _ => format!("{} or others", variants.first().map_or("", |first| &first.name)),
        };
        Self { name, variants }
    }
}

/// A record that is copied on assignment. Its fields must have declared types.
#[derive(Clone)]
pub(crate) struct Struct {
    pub name: String,
    pub span: Option<Span>,
    pub fields: Vec<Field>,
}

#[derive(Clone)]
pub(crate) struct Field {
    pub name: String,
    pub span: Option<Span>,
    /// For an `Int` in a struct that only ever holds one of these numbers.
    pub numbering: Option<NumberingId>,
    /// Inferred if absent, from all that is stored in this field of any instance.
    pub ty: Option<Type>,
    /// As [`Variable::is_checked`].
    pub is_checked: bool,
    /// Whether it keeps its first value, and so is read as a `Member`. Set once the program is typed.
    pub is_fixed: bool,
}

impl Field {
    pub fn new(name: impl Into<String>, ty: Option<Type>) -> Self {
        Self {
            name: name.into(),
            span: None,
            numbering: None,
            ty,
            is_checked: false,
            is_fixed: false,
        }
    }

    /// The type of a field of a typed program.
    pub fn type_of(&self) -> &Type {
        self.ty.as_ref().unwrap_or(&Type::Never)
    }
}

impl Function {
    /// The results of a function of a typed program.
    pub fn result_types(&self) -> &[Type] {
        self.results.as_deref().unwrap_or_default()
    }

    /// Those that it calls directly.
    pub fn callees(&self) -> Vec<FunctionId> {
        let mut callees = Vec::new();
        self.body.for_each(&mut |expr| callees.extend(expr.as_call().and_then(Call::function)));
        callees
    }

    /// Whether its result is wrapped in the runtime's `Cold`, which a variable can borrow from.
    pub fn gives_cold(&self) -> bool {
        self.role == Role::Shared
            && matches!(self.result_types(), [result] if result.ownership() == Ownership::Clone)
    }

    pub fn new(name: impl Into<String>, parent: Option<FunctionId>) -> Self {
        Self {
            name: name.into(),
            span: None,
            parent,
            parameters: Vec::new(),
            results: None,
            body: Expr::none(),
            is_native: false,
            has_fresh_identity: false,
            environment: None,
            is_recursive: false,
            is_inlined: false,
            role: Role::Plain,
        }
    }
}

impl Program {
    /// The script's top level. It runs once, and the script cannot call it.
    pub const ENTRY: FunctionId = FunctionId::from_raw_unchecked(0);

    /// A program whose top level is empty.
    pub fn new() -> Self {
        let entry =
            Function { results: Some(vec![Type::None]), ..Function::new("the script", None) };
        Self {
            functions: IndexVec::from_vec(vec![entry]),
            variables: IndexVec::new(),
            classes: IndexVec::new(),
            structs: IndexVec::new(),
            lists: IndexVec::new(),
            enums: IndexVec::new(),
            reflected: BTreeSet::new(),
            bases: BTreeMap::new(),
            exports: Vec::new(),
            dialect: Dialect {
                path: "embed::Dialect::PLAIN",
                has_integers: true,
                has_views: false,
            },
            numbers: None,
            pads_lists: false,
            runtime_features: BTreeSet::new(),
            numberings: IndexVec::new(),
            outline: Outline::default(),
            probes: Probes::default(),
            labels: 0,
        }
    }

    /// A program with the same types and labels, but no functions and no variables.
    pub fn without_code(&self) -> Self {
        Self {
            functions: IndexVec::new(),
            variables: IndexVec::new(),
            classes: self.classes.clone(),
            structs: self.structs.clone(),
            lists: self.lists.clone(),
            enums: IndexVec::new(),
            reflected: self.reflected.clone(),
            bases: self.bases.clone(),
            exports: Vec::new(),
            dialect: self.dialect,
            numbers: self.numbers.clone(),
            pads_lists: self.pads_lists,
            runtime_features: self.runtime_features.clone(),
            numberings: self.numberings.clone(),
            outline: self.outline.clone(),
            probes: Probes::default(),
            labels: self.labels,
        }
    }

    /// Lets `rewrite` change each function's body, and the rest of the program beside it.
    pub fn rewrite_bodies(&mut self, mut rewrite: impl FnMut(&mut Self, FunctionId, &mut Expr)) {
        for function in self.functions.indices() {
            let mut body = self.functions[function].body.take();
            rewrite(self, function, &mut body);
            self.functions[function].body = body;
        }
    }

    pub fn is_cold_call(&self, expr: &Expr) -> bool {
        expr.as_call().and_then(Call::function).is_some_and(|it| self.functions[it].gives_cold())
    }

    /// The type of a variable of a typed program.
    pub fn type_of(&self, variable: VariableId) -> &Type {
        self.variables[variable].ty.as_ref().unwrap_or(&Type::Never)
    }

    /// Adds a function whose parameters and body are yet to be filled in.
    pub fn add_function(&mut self, name: impl Into<String>, parent: FunctionId) -> FunctionId {
        self.functions.push(Function::new(name, Some(parent)))
    }

    pub fn add_variable(
        &mut self,
        owner: FunctionId,
        name: impl Into<String>,
        ty: Option<Type>,
    ) -> VariableId {
        let name = name.into();
        let [is_temporary, by_reference, is_checked, is_mutable, is_borrowed] = [false; _];
        self.variables.push(Variable {
            name,
            is_temporary,
            owner,
            ty,
            by_reference,
            is_checked,
            is_mutable,
            is_borrowed,
        })
    }

    pub fn add_temporary(&mut self, owner: FunctionId, name: &str, ty: Option<Type>) -> VariableId {
        let variable = self.add_variable(owner, name, ty);
        self.variables[variable].is_temporary = true;
        variable
    }

    pub fn add_parameter(
        &mut self,
        function: FunctionId,
        name: impl Into<String>,
        ty: Option<Type>,
    ) -> VariableId {
        let parameter = self.add_variable(function, name, ty);
        self.functions[function].parameters.push(parameter);
        parameter
    }

    pub fn add_label(&mut self) -> Label {
        self.labels += 1;
        Label::from_raw(self.labels)
    }

    /// The kind of list whose items are declared to be of type `item`.
    pub fn list_of(&mut self, item: Type) -> ListId {
        let item = Some(item);
        self.lists.position(|other| *other == item).unwrap_or_else(|| self.lists.push(item))
    }

    /// A new kind of list, whose item type is to be inferred. Each literal takes its own.
    pub fn add_list(&mut self) -> ListId {
        self.lists.push(None)
    }
}
