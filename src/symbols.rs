//! The definitions and uses of names, in one form for all languages.

use std::collections::{HashMap, HashSet};

use crate::ir::Kinds;
use crate::source::Span;

#[derive(Default)]
pub(crate) struct Symbols {
    /// Whether an editor is asking. Otherwise a front end records only the members of its types.
    pub are_wanted: bool,
    pub definitions: Vec<Definition>,
    /// Each with the span of the name in its definition. The uses of members that only inference
    /// can resolve are among the program's [accesses](crate::ir::Access).
    pub uses: Vec<(Span, Span)>,
    /// The whole text of a definition, by the span of its name.
    pub extents: HashMap<Span, Span>,
    /// The names that are defined with their types written out.
    pub annotated: HashSet<Span>,
    /// For an owner, another whose members it has too.
    pub bases: HashMap<Owner, Owner>,
    /// Positions among the definitions, as are the next.
    members: HashMap<Owner, Vec<usize>>,
    members_by_name: HashMap<String, Vec<usize>>,
}

#[derive(Clone)]
pub(crate) struct Definition {
    pub name: String,
    pub kind: Kind,
    /// That of the name. Absent for one that no file defines.
    pub span: Option<Span>,
    pub scope: Scope,
    /// Its type or signature as the language writes it, unless that is left to inference.
    pub detail: Option<String>,
    /// Whose members can follow it after a dot, unless that is left to inference.
    pub members: Option<Owner>,
    /// How many arguments it must be given.
    pub arity: Option<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    Variable,
    Parameter,
    Constant,
    Function,
    /// A function that the language calls for a property, and scripts seldom by its name.
    Accessor,
    Property,
    ReadOnlyProperty,
    /// A value of an enum, or an option of a choice.
    Variant,
    State,
    Type,
    Module,
}

#[derive(Clone, PartialEq)]
pub(crate) enum Scope {
    Everywhere,
    Within(Span),
    /// Within a block that is yet to be [closed](Symbols::close_block).
    Open,
    Member(Owner),
}

/// What has members.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Owner {
    /// A type, a class of the IR or a module.
    Named(String),
    /// All values of one kind.
    Values(Kinds),
    /// Its members are the classes that can be made by their names.
    Program,
}

impl Owner {
    pub fn named(name: &str) -> Self {
        Self::Named(name.to_owned())
    }
}

impl Definition {
    pub fn new(name: &str, kind: Kind, span: impl Into<Option<Span>>, scope: Scope) -> Self {
        let (name, span) = (name.to_owned(), span.into());
        Self { name, kind, span, scope, detail: None, members: None, arity: None }
    }

    pub fn detail(self, detail: impl Into<String>) -> Self {
        Self { detail: Some(detail.into()), ..self }
    }

    pub fn members(self, members: impl Into<Option<Owner>>) -> Self {
        Self { members: members.into(), ..self }
    }

    pub fn arity(self, arity: usize) -> Self {
        Self { arity: Some(arity), ..self }
    }
}

impl Symbols {
    pub fn define(&mut self, definition: Definition) {
        if let Scope::Member(owner) = &definition.scope {
            self.members.entry(owner.clone()).or_default().push(self.definitions.len());
            self.members_by_name
                .entry(definition.name.clone())
                .or_default()
                .push(self.definitions.len());
        }
        self.definitions.push(definition);
    }

    pub fn refer(&mut self, name: Span, definition: Span) {
        if self.are_wanted {
            self.uses.push((name, definition));
        }
    }

    /// To be handed to [`Self::close_block`].
    pub fn open_block(&self) -> usize {
        self.definitions.len()
    }

    /// Gives a scope to what the block has defined. That of a variable starts at its name.
    pub fn close_block(&mut self, opened: usize, block: Span) {
        let open = self.definitions[opened..].iter_mut().filter(|it| it.scope == Scope::Open);
        for definition in open {
            definition.scope = Scope::Within(match (definition.kind, definition.span) {
                (Kind::Variable, Some(name)) => name.to(block),
                _ => block,
            });
        }
    }

    pub fn has_members(&self, owner: &Owner) -> bool {
        self.members.contains_key(owner) || self.bases.contains_key(owner)
    }

    /// Of any owner.
    pub fn members_named<'a>(
        &'a self,
        name: &str,
    ) -> impl Iterator<Item = &'a Definition> + use<'a> {
        self.members_by_name
            .get(name)
            .into_iter()
            .flatten()
            .map(|&position| &self.definitions[position])
    }

    /// Its own come before those of its base.
    pub fn members_of<'a>(
        &'a self,
        owner: &Owner,
    ) -> impl Iterator<Item = &'a Definition> + use<'a> {
        let lists = [Some(owner), self.bases.get(owner)].map(|it| self.members.get(it?));
        lists.into_iter().flatten().flatten().map(|&position| &self.definitions[position])
    }
}
