//! The Rust type of each of Neon's.
//!
//! An enum and a function pointer are integers. A pointer to a class is an optional instance, and
//! one to an interface a dynamic value. A choice is a struct of its option and of one field for
//! each type of data that it can have; those not in use keep their defaults.

use std::sync::Arc;

use super::Lowerer;
use crate::ir::{self, ClassId, Field, NumberingId, Ownership, StructId};
use crate::lang::neon::ast::Category;
use crate::lang::neon::types::{Definition, Type, TypeId};

/// The field of a choice that says which option it is.
pub(super) const OPTION: usize = 0;

#[derive(Clone, Copy)]
pub(super) enum Layout {
    Struct(StructId),
    Class(ClassId),
}

/// Where a choice keeps the data of one option.
pub(super) struct Slot {
    pub index: usize,
    /// The type of the field, if the data is behind a pointer because it contains the choice.
    pub boxed: Option<ir::Type>,
}

pub(super) fn number() -> ir::Type {
    ir::Type::native("neon::Number", vec![], Ownership::Copy)
}

pub(super) fn object() -> ir::Type {
    ir::Type::native("neon::Object", vec![], Ownership::Clone)
}

pub(super) fn array(element: ir::Type) -> ir::Type {
    ir::Type::native("neon::Array", vec![element], Ownership::Clone)
}

pub(super) fn dictionary(element: ir::Type) -> ir::Type {
    ir::Type::native("neon::Dictionary", vec![element], Ownership::Clone)
}

impl Lowerer<'_> {
    pub(super) fn ty(&mut self, ty: &Type) -> ir::Type {
        match ty {
            Type::Nothing => ir::Type::None,
            Type::Never => ir::Type::Never,
            // The values of the vague types are all alike, so any type can stand for them.
            Type::Boolean | Type::Nil | Type::Nowhere | Type::Unknown | Type::Error => {
                ir::Type::Bool
            }
            Type::Count | Type::Function(_) | Type::Defined(Category::Enum, _) => ir::Type::Int,
            Type::Number => number(),
            Type::String => ir::Type::Str,
            Type::Bytes => ir::Type::native("neon::Bytes", vec![], Ownership::Clone),
            Type::Object => object(),
            Type::Array(element) => array(self.ty(element)),
            Type::Dictionary(element) => dictionary(self.ty(element)),
            Type::Pointer { to: Category::Interface, .. } => ir::Type::Dynamic,
            Type::Pointer { id, .. } | Type::Defined(_, id) => match self.layout(*id) {
                Layout::Struct(id) => ir::Type::Struct(id),
                Layout::Class(id) => ir::Type::Optional(Arc::new(ir::Type::Instance(id))),
            },
        }
    }

    pub(super) fn layout(&mut self, id: TypeId) -> Layout {
        if let Some(&layout) = self.layouts.get(&id) {
            return layout;
        }
        let definition = &self.tree.types[id];
        let (name, fields) = (definition.name.text.to_string(), Vec::new());
        let span = Some(definition.name.span);
        let layout = match definition.category {
            Category::Class => Layout::Class(
                self.ir.classes.push(ir::Class { span, ..ir::Class::new(name, fields) }),
            ),
            _ => Layout::Struct(self.ir.structs.push(ir::Struct { name, span, fields })),
        };
        // Known before its fields are, as they may lead back to it.
        self.layouts.insert(id, layout);
        let mut fields = Vec::new();
        if definition.category == Category::Choice {
            let numbering = Some(self.numbering(id));
            fields.push(Field { numbering, ..Field::new("option", Some(ir::Type::Int)) });
            for (option, member) in definition.members.iter().enumerate() {
                if member.ty != Type::Nothing
                    && let Slot { index, boxed } = self.slot(id, option)
                    && index == fields.len()
                {
                    let ty = boxed.unwrap_or_else(|| self.ty(&member.ty));
                    fields.push(Field::new(&*member.name.text, Some(ty)));
                }
            }
        } else {
            let members = definition.members.iter();
            fields.extend(members.map(|it| Field {
                span: Some(it.name.span),
                ..Field::new(&*it.name.text, Some(self.ty(&it.ty)))
            }));
        }
        match layout {
            Layout::Struct(id) => self.ir.structs[id].fields = fields,
            Layout::Class(id) => self.ir.classes[id].fields = fields,
        }
        layout
    }

    /// The names of an enum's values, or of a choice's options.
    fn numbering(&mut self, id: TypeId) -> NumberingId {
        let Definition { name, category, members, .. } = &self.tree.types[id];
        let is_enum = *category == Category::Enum;
        let title = format!("{}{}", name.text, if is_enum { "" } else { " kind" });
        let numbering = self.ir.numbering(&title, Some(name.span));
        let names = &mut self.ir.numberings[numbering].members;
        if names.is_empty() {
            for (position, member) in (0..).zip(members) {
                let code = if is_enum { member.value - members[0].value } else { position };
                names.entry(code).or_insert_with(|| member.name.text.to_string());
            }
        }
        numbering
    }

    /// `code`, with the names of its values if it stands for an enum or for a choice's option.
    pub(super) fn named(&mut self, code: ir::Expr, ty: &Type) -> ir::Expr {
        match ty {
            Type::Defined(Category::Enum | Category::Choice, id) => {
                code.numbered(self.numbering(*id))
            }
            _ => code,
        }
    }

    pub(super) fn slot(&mut self, choice: TypeId, option: usize) -> Slot {
        let members = &self.tree.types[choice].members;
        let data = members[..=option].iter().map(|member| &member.ty);
        let distinct = indexmap::IndexSet::<_>::from_iter(data.filter(|ty| **ty != Type::Nothing));
        let ty = &members[option].ty;
        let is_boxed = self.tree.types.embeds(ty, choice);
        Slot {
            index: 1 + distinct.get_index_of(ty).unwrap_or(0),
            boxed: is_boxed
                .then(|| ir::Type::native("neon::Boxed", vec![self.ty(ty)], Ownership::Clone)),
        }
    }

    /// A record, an instance or a choice. The values are evaluated in the order given.
    pub(super) fn construct(
        &mut self,
        id: TypeId,
        mut members: Vec<(usize, ir::Expr)>,
    ) -> ir::Expr {
        let definition = &self.tree.types[id];
        match self.layout(id) {
            Layout::Class(class) => {
                for (index, member) in definition.members.iter().enumerate() {
                    if members.iter().all(|(given, _)| *given != index) {
                        members.push((index, super::default(self.ty(&member.ty))));
                    }
                }
                ir::ExprKind::NewInstance { class, fields: members }.into()
            }
            Layout::Struct(layout) => {
                if definition.category == Category::Choice
                    && let Some((option, data)) = members.pop()
                {
                    members.push((OPTION, ir::Expr::int(option as i64)));
                    members.extend(self.stored_data(id, option, data));
                }
                ir::ExprKind::NewStruct { id: layout, fields: members }.into()
            }
        }
    }

    fn stored_data(
        &mut self,
        choice: TypeId,
        option: usize,
        data: ir::Expr,
    ) -> Option<(usize, ir::Expr)> {
        let ty =
            Some(&self.tree.types[choice].members[option].ty).filter(|ty| **ty != Type::Nothing)?;
        let Slot { index, boxed } = self.slot(choice, option);
        let Some(boxed) = boxed else { return Some((index, data)) };
        let operand = ir::Operand::from(self.ty(ty)).owned();
        Some((
            index,
            ir::Routine::function("neon::Boxed::new", [operand], boxed).pure().apply([data], None),
        ))
    }
}
