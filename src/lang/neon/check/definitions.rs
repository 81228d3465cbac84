//! Types as scripts write and define them.

use std::collections::HashMap;
use std::rc::Rc;

use super::Checker;
use super::scope::Symbol;
use crate::lang::neon::ast::{self, Category, Name, StatementKind, TypeKind, TypeSyntax};
use crate::lang::neon::tree::Constant;
use crate::lang::neon::types::{Definition, Member, Type, TypeId};
use crate::source::{Diagnostic, Span};

impl Checker<'_> {
    /// Declares a type that has members, so that any type of the block can refer to it.
    pub(super) fn foresee_type(&mut self, statement: &StatementKind) -> Option<TypeId> {
        let (name, category) = match statement {
            StatementKind::Interface { name, .. } => (name, Category::Interface),
            StatementKind::Type { name, ty } => match ty.kind {
                TypeKind::Definition { category, .. } => (name, category),
                _ => return None,
            },
            _ => return None,
        };
        let id = self.add_definition(name.clone(), category);
        self.declare(name, Symbol::Type(Type::Defined(category, id)));
        Some(id)
    }

    fn add_definition(&mut self, name: Name, category: Category) -> TypeId {
        self.program.types.0.push(Definition {
            name,
            category,
            members: vec![],
            interfaces: vec![],
        })
    }

    /// A type that a variable can have.
    pub(super) fn value_type(&mut self, syntax: &TypeSyntax) -> Type {
        match self.any_type(syntax) {
            Type::Defined(Category::Interface, id) if self.dispatchers.defining == Some(id) => {
                Type::Pointer { to: Category::Interface, id, is_valid: false }
            }
            Type::Defined(category @ (Category::Class | Category::Interface), id) => {
                let (name, keyword) = (&self.program.types[id].name.text, category.keyword());
                let message = format!("the {keyword} `{name}` can only be used through a pointer");
                self.error(message, syntax.span, format!("write `POINTER TO {name}`")).ty
            }
            ty => ty,
        }
    }

    /// Also a class or an interface.
    pub(super) fn any_type(&mut self, syntax: &TypeSyntax) -> Type {
        match &syntax.kind {
            TypeKind::Named(path) => self.named_type(path, "type"),
            TypeKind::Array(element) => Type::array(self.type_with_default(element, "an element")),
            TypeKind::Dictionary(element) => Type::dictionary(self.value_type(element)),
            TypeKind::Function(signature) => Type::Function(self.signature(signature)),
            TypeKind::Pointer { target, is_valid } => self.pointer_type(target, *is_valid),
            TypeKind::Definition { category, .. } => {
                let keyword = category.keyword();
                let help =
                    format!("declare it with `TYPE Name IS {keyword} ...`, and use that name");
                self.error(format!("this {keyword} needs a name"), syntax.span, help).ty
            }
        }
    }

    pub(super) fn named_type(&mut self, path: &[Name], wanted: &str) -> Type {
        match self.resolve_path(path, wanted) {
            (Symbol::Type(ty), _, []) => ty,
            (symbol, name, []) => self.wrong_kind(name, &symbol, "a type").ty,
            (symbol, name, _) => self.wrong_kind(name, &symbol, "a module").ty,
        }
    }

    /// The type of something that starts with a default value.
    fn type_with_default(&mut self, syntax: &TypeSyntax, what: &str) -> Type {
        let ty = self.value_type(syntax);
        if ty != ty.with_validity(false) {
            let message = format!("{what} cannot be a `VALID POINTER`, as it starts as NIL");
            self.error(
                message,
                syntax.span,
                "remove `VALID`, and test the pointer where it is used",
            );
        }
        ty.with_validity(false)
    }

    fn pointer_type(&mut self, target: &TypeSyntax, is_valid: bool) -> Type {
        let ty = match &target.kind {
            // Stands in for the class, so that the pointer's uses can still be checked.
            TypeKind::Named(path) if path.len() == 1 && self.find(&path[0].text).is_none() => {
                self.report(self.unknown(&path[0], "class"));
                Type::Defined(
                    Category::Class,
                    self.add_definition(path[0].clone(), Category::Class),
                )
            }
            _ => self.any_type(target),
        };
        match ty {
            Type::Defined(to @ (Category::Class | Category::Interface), id) => {
                Type::Pointer { to, id, is_valid: is_valid && to == Category::Class }
            }
            Type::Error => Type::Error,
            other => {
                let message = format!("there can be no pointer to {}", self.quoted(&other));
                self.error(message, target.span, "a pointer leads to a CLASS or an INTERFACE").ty
            }
        }
    }

    /// Fills in a type that [`Self::foresee_type`] has declared.
    pub(super) fn define(&mut self, id: TypeId, syntax: &TypeSyntax) {
        let TypeKind::Definition { category, members, interfaces } = &syntax.kind else { return };
        for path in interfaces {
            match self.named_type(path, "interface") {
                Type::Defined(Category::Interface, it) => {
                    self.program.types.0[id].interfaces.push(it)
                }
                Type::Error => {}
                other => {
                    let message = format!("{} is not an interface", self.quoted(&other));
                    self.error(message, path[0].span, "a class can only implement an INTERFACE");
                }
            }
        }
        let mut taken_values = HashMap::new();
        for member in members {
            let ty = match &member.ty {
                None => Type::Nothing,
                Some(ty) if *category == Category::Choice => self.value_type(ty),
                Some(ty) => self.field_type(id, ty),
            };
            let value = self.enum_value(id, member, &mut taken_values);
            let (name, is_private) = (member.name.clone(), member.is_private);
            self.add_member(id, Member { name, ty, value, is_private });
        }
    }

    fn field_type(&mut self, owner: TypeId, syntax: &TypeSyntax) -> Type {
        if let TypeKind::Definition { category: category @ Category::Record, .. } = syntax.kind {
            let name = Name { text: category.keyword().into(), span: syntax.span };
            let id = self.add_definition(name, category);
            self.define(id, syntax);
            return self.checked_for_recursion(owner, Type::Defined(category, id), syntax.span);
        }
        let ty = self.type_with_default(syntax, "a field");
        self.checked_for_recursion(owner, ty, syntax.span)
    }

    fn checked_for_recursion(&mut self, owner: TypeId, field: Type, span: Span) -> Type {
        let mut pending = Vec::from_iter(field.defined(Category::Record));
        let mut seen = std::collections::HashSet::new();
        while let Some(record) = pending.pop() {
            if record == owner {
                let message =
                    format!("`{}` cannot contain itself", self.program.types[owner].name.text);
                return self
                    .error(message, span, "make it a CLASS with a pointer, or use an Array")
                    .ty;
            }
            let inner = self.program.types[record].members.iter();
            pending.extend(
                inner
                    .filter_map(|it| it.ty.defined(Category::Record))
                    .filter(|&it| seen.insert(it)),
            );
        }
        field
    }

    fn enum_value(
        &mut self,
        id: TypeId,
        member: &ast::Member,
        taken: &mut HashMap<i64, Span>,
    ) -> i64 {
        let mut value = self.program.types[id].members.last().map_or(0, |last| last.value + 1);
        if let Some(given) = &member.value {
            let given = self.expect(given, &Type::Number, "an enum's value");
            let given = self.known_constant(given, "an enum's value");
            let Some(Constant::Number(number)) = given.as_constant() else { return value };
            match number.as_integer().filter(|&it| i32::try_from(it).is_ok()) {
                Some(whole) => value = whole,
                None => {
                    let help = "use a whole number that fits in 32 bits";
                    self.error(format!("an enum's value cannot be {number}"), given.span, help);
                    return value;
                }
            }
        }
        if let Some(first) = taken.insert(value, member.name.span) {
            let error = Diagnostic::error(format!("the value {value} is taken"), member.name.span);
            self.report(error.related(first, "this name has it").help("give each name its own"));
        }
        value
    }

    fn add_member(&mut self, id: TypeId, member: Member) {
        self.record_member(id, &member);
        let definition = &mut self.program.types.0[id];
        let Some(first) = definition.position(&member.name.text) else {
            return definition.members.push(member);
        };
        let kind = definition.category.member();
        let message = format!("the {kind} `{}` is declared twice", member.name.text);
        let error = Diagnostic::error(message, member.name.span)
            .related(definition.members[first].name.span, "first declared here");
        self.report(error.help("remove or rename one of them"));
    }

    pub(super) fn define_interface(&mut self, id: TypeId, methods: &[(Name, ast::Signature)]) {
        let own = Type::Pointer { to: Category::Interface, id, is_valid: false };
        let help = format!("start with `self: {}`", self.program.types[id].name.text);
        self.dispatchers.defining = Some(id);
        for (name, syntax) in methods {
            let signature = self.signature(syntax);
            let ty = match signature.parameters.first() {
                Some(first) if first.ty == own => Type::Function(Rc::clone(&signature)),
                first => {
                    let message = "the first parameter of a method must be the interface itself";
                    self.error(message, first.map_or(name.span, |it| it.name.span), &help).ty
                }
            };
            self.add_member(id, Member { name: name.clone(), ty, value: 0, is_private: false });
        }
        self.dispatchers.defining = None;
    }

    /// The position of a type's member, or an error that suggests a near one.
    pub(super) fn member_of(&mut self, id: TypeId, name: &Name) -> Option<usize> {
        let definition = &self.program.types[id];
        let position = definition.position(&name.text);
        if let Some(position) = position {
            self.session.symbols.refer(name.span, definition.members[position].name.span);
        } else {
            let (kind, owner) = (definition.category.member(), &definition.name.text);
            let names = || definition.members.iter().map(|member| &*member.name.text);
            let is_declared = self.find(owner).is_some() || !definition.members.is_empty();
            let help = match Vec::from_iter(names().take(12)).join("`, `") {
                _ if self
                    .declared_method(&Type::Defined(definition.category, id), &name.text)
                    .is_some() =>
                {
                    format!("it is a method; call it with `{}()`", name.text)
                }
                _ if !is_declared => format!("`{owner}` has not been declared"),
                none if none.is_empty() => format!("it has no {kind}s at all"),
                some => format!("it has `{some}`"),
            };
            let error =
                Diagnostic::error(format!("`{owner}` has no {kind} `{}`", name.text), name.span);
            self.report(error.help(help).suggest(&name.text, names()));
        }
        position
    }
}
