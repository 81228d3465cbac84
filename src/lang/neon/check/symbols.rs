//! The definitions and uses of names, for an editor.

use super::Checker;
use super::scope::Symbol;
use crate::lang::neon::ast::{Category, Function, Name, Statement, StatementKind};
use crate::lang::neon::tree::FunctionId;
use crate::lang::neon::types::{Member, Type, TypeId};
use crate::source::Span;
use crate::symbols::{Definition, Kind, Owner, Scope};

impl Checker<'_> {
    pub(super) fn record_binding(&mut self, name: &Name, symbol: &Symbol) {
        self.record(&name.text, name.span, symbol, Scope::Open);
    }

    pub(super) fn record_globals(&mut self) {
        for (name, entry) in self.modules.global.clone() {
            self.record(&name, entry.declared, &entry.symbol, Scope::Everywhere);
        }
    }

    pub(super) fn record_extent(&mut self, statement: &Statement) {
        if let StatementKind::Function(Function { name, .. })
        | StatementKind::Type { name, .. }
        | StatementKind::Interface { name, .. } = statement.declaration()
        {
            self.session.symbols.extents.insert(name.span, statement.span);
        }
    }

    fn record(&mut self, name: &str, span: Span, symbol: &Symbol, scope: Scope) {
        if !self.session.symbols.are_wanted {
            return;
        }
        let new = |kind| Definition::new(name, kind, span, scope.clone());
        let definition = match symbol {
            Symbol::Later | Symbol::Broken | Symbol::Label => return,
            Symbol::Variable(it) => {
                self.typed(new(Kind::Variable), &self.program.variables[*it].ty.clone())
            }
            Symbol::Constant(value) => self.typed(new(Kind::Constant), &value.ty),
            Symbol::Getter(it) => self
                .typed(new(Kind::Constant), &self.program.functions[*it].signature.result.clone()),
            Symbol::Function(it) => new(Kind::Function).detail(self.header(name, *it)),
            Symbol::Type(ty) => {
                let meaning = match ty {
                    Type::Defined(category, _) => format!("TYPE {name} IS {}", category.keyword()),
                    _ if self.program.types.name(ty) == name => format!("TYPE {name}"),
                    _ => format!("TYPE {name} IS {}", self.program.types.name(ty)),
                };
                new(Kind::Type).detail(meaning).members(self.owner(ty))
            }
            Symbol::Exception(_) => new(Kind::Type).detail(format!("EXCEPTION {name}")),
            Symbol::Module(import) => {
                let owner = Owner::Named(format!("IMPORT {name}"));
                let is_new = !self.session.symbols.has_members(&owner);
                for (member, entry) in import.exports().into_iter().flatten().filter(|_| is_new) {
                    self.record(
                        member,
                        entry.declared,
                        &entry.symbol,
                        Scope::Member(owner.clone()),
                    );
                }
                new(Kind::Module).detail(format!("IMPORT {name}")).members(owner)
            }
        };
        self.session.symbols.define(definition);
    }

    pub(super) fn record_member(&mut self, id: TypeId, Member { name, ty, .. }: &Member) {
        if !self.session.symbols.are_wanted {
            return;
        }
        let (owner, category) =
            (self.program.types[id].name.text.clone(), self.program.types[id].category);
        let new = |kind| {
            Definition::new(&name.text, kind, name.span, Scope::Member(Owner::named(&owner)))
        };
        let definition = match (category, ty) {
            (Category::Interface, _) => new(Kind::Function).detail(self.program.types.name(ty)),
            (_, Type::Nothing) => new(Kind::Variant).detail(&*owner),
            (Category::Choice, _) => self.typed(new(Kind::Variant), ty),
            _ => self.typed(new(Kind::Property), ty),
        };
        self.session.symbols.define(definition);
    }

    pub(super) fn record_method(&mut self, owner: &Type, name: &Name, id: FunctionId) {
        if self.session.symbols.are_wanted {
            let method = Definition::new(
                &name.text,
                Kind::Function,
                name.span,
                Scope::Member(self.owner(owner)),
            );
            let header = self.header(&self.program.functions[id].name, id);
            self.session.symbols.define(method.detail(header));
        }
    }

    fn header(&self, name: &str, id: FunctionId) -> String {
        let signature =
            self.program.types.name(&Type::Function(self.program.functions[id].signature.clone()));
        signature.replacen('(', &format!(" {name}("), 1)
    }

    fn typed(&mut self, definition: Definition, ty: &Type) -> Definition {
        if ty.is_error() {
            return definition;
        }
        definition.detail(self.program.types.name(ty)).members(self.owner(ty))
    }

    /// The first time that a type comes up, this defines the methods that Neon gives it.
    fn owner(&mut self, ty: &Type) -> Owner {
        let name = match *ty {
            Type::Pointer { id, .. } => return Owner::named(&self.program.types[id].name.text),
            _ => self.program.types.name(ty),
        };
        let (owner, base) = (Owner::named(&name), Owner::Named(format!("TYPE {name}")));
        if self.session.symbols.bases.insert(owner.clone(), base.clone()).is_none() {
            for (method, signature) in self.built_in_methods(ty) {
                let definition =
                    Definition::new(method, Kind::Function, None, Scope::Member(base.clone()));
                self.session
                    .symbols
                    .define(definition.detail(format!("FUNCTION {name}.{method}{signature}")));
            }
        }
        owner
    }
}
