//! Conversions between types, to and from `Object` above all. Those that depend on a script's own
//! types are generated functions.

use super::expressions::constant_number;
use super::layout::{self, OPTION, array, dictionary, object};
use super::references::reraise;
use super::{Lowerer, as_number, default, function, infix, member, method, returning};
use crate::ir::{self, Form, Operand, Routine};
use crate::lang::neon::ast::Category;
use crate::lang::neon::tree::{Expr, ExprKind};
use crate::lang::neon::types::{Type, TypeId};
use crate::source::Span;

/// What a search of an enum gives if it fails. No value of one is this far from its first.
const NO_CODE: i64 = i64::MAX;

/// A generated function of one parameter.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Helper {
    /// From an array of the one to an array of the other.
    Elements(Type, Type),
    /// Of a record or a choice.
    ToObject(TypeId),
    FromObject(TypeId),
    EnumName(TypeId),
    /// By a number or by a string.
    FindEnum(TypeId, Type),
}

pub(super) fn dictionary_of(keys: ir::Expr, values: ir::Expr, element: ir::Type) -> ir::Expr {
    let operands = [array(ir::Type::Str), array(element.clone())];
    function("neon::Dictionary::of", operands, dictionary(element)).apply([keys, values], None)
}

fn boxed(value: ir::Expr, ty: ir::Type) -> ir::Expr {
    Routine::function("neon::Object::from", [Operand::from(ty).owned()], object())
        .pure()
        .apply([value], None)
}

impl Lowerer<'_> {
    pub(super) fn conversion(&mut self, value: &Expr, to: &Type) -> ir::Expr {
        let is_blank = match &value.kind {
            ExprKind::Default => value.ty.is_vague(),
            ExprKind::Array(items) => items.is_empty() && *to != Type::Object,
            _ => false,
        };
        if is_blank {
            return default(self.ty(to));
        }
        let lowered = self.expr(value);
        self.convert(lowered, &value.ty, to, self.at(value.span))
    }

    fn convert(&mut self, value: ir::Expr, from: &Type, to: &Type, span: Option<Span>) -> ir::Expr {
        let (source, target) = (self.ty(from), self.ty(to));
        let unbox = |name, ty| method(name, [object()], ty).fallible();
        let objects = |like: &Type| match like {
            Type::Array(_) => Type::array(Type::Object),
            _ => Type::dictionary(Type::Object),
        };
        match (from, to) {
            _ if from == to => value,
            (Type::Nil | Type::Nowhere | Type::Unknown, _) => default(target).after(vec![value]),
            (Type::Array(from), Type::Array(to)) => {
                self.helper(Helper::Elements(Type::clone(from), Type::clone(to)), value, span)
            }
            (Type::Dictionary(from), Type::Dictionary(to)) => {
                let mut statements = Vec::new();
                let entries = self.hold(value, source.clone(), &mut statements);
                let list = |name, of| {
                    method(name, [source.clone()], array(of)).apply([entries.clone()], None)
                };
                let (keys, values) = (list("keys", ir::Type::Str), list("values", self.ty(from)));
                let values =
                    self.helper(Helper::Elements(Type::clone(from), Type::clone(to)), values, span);
                dictionary_of(keys, values, self.ty(to)).after(statements)
            }
            (Type::Array(_) | Type::Dictionary(_), _) => {
                let value = self.convert(value, from, &objects(from), span);
                boxed(value, self.ty(&objects(from)))
            }
            (_, Type::Array(_) | Type::Dictionary(_)) => {
                let name = if matches!(to, Type::Array(_)) { "to_array" } else { "to_dictionary" };
                let value = unbox(name, self.ty(&objects(to))).apply([value], span);
                self.convert(value, &objects(to), to, span)
            }
            (Type::Defined(Category::Enum, _), _) => boxed(self.text(value, from), ir::Type::Str),
            (_, Type::Defined(Category::Enum, id)) => {
                let name = self.convert(value, from, &Type::String, span);
                self.search_enum(*id, name, &Type::String, None, span)
            }
            (Type::Defined(_, id), _) => self.helper(Helper::ToObject(*id), value, span),
            (_, Type::Defined(_, id)) => self.helper(Helper::FromObject(*id), value, span),
            (_, Type::Object) => boxed(value, source),
            (_, Type::Boolean) => unbox("to_boolean", target).apply([value], span),
            (_, Type::Number) => unbox("to_number", target).apply([value], span),
            (_, Type::String) => unbox("to_str", target).apply([value], span),
            (_, Type::Bytes) => unbox("to_bytes", target).apply([value], span),
            // A pointer, which the core boxes if it is to an interface.
            _ => Routine::new(Form::Identity, [Operand::from(target.clone()).owned()], target)
                .apply([value], None),
        }
    }

    pub(super) fn is_type(&mut self, subject: &Expr, ty: &Type) -> ir::Expr {
        let value = self.expr(subject);
        if *ty == Type::Object {
            return ir::Expr::bool(true).after(vec![value]);
        } else if ty.is_simple() || ty.element() == Some(&Type::Object) {
            let name = self.tree.types.name(ty);
            let kind = ir::Expr::str(name.trim_end_matches("<Object>"));
            return method("is_a", [object(), ir::Type::Str], ir::Type::Bool)
                .apply([value, kind], None);
        }
        let mut statements = Vec::new();
        let value = self.hold(value, object(), &mut statements);
        let (fits, error) =
            (self.temporary("fits", ir::Type::Bool), self.temporary("error", ir::Type::error()));
        let answer = |answer| ir::Expr::assign(fits, ir::Expr::bool(answer));
        let body = Box::new(answer(true).after(vec![self.convert(value, &Type::Object, ty, None)]));
        let is_refusal = function("neon::is_catchable", [ir::Type::error()], ir::Type::Bool);
        let is_refusal = is_refusal.apply([ir::Expr::variable(error)], None);
        let handler = Box::new(ir::Expr::if_else(is_refusal, answer(false), reraise(error)));
        statements.push(ir::ExprKind::Try { body, error, handler }.into());
        ir::Expr::variable(fits).after(statements)
    }

    /// Of an enum, a pointer or a function pointer.
    pub(super) fn text(&mut self, value: ir::Expr, ty: &Type) -> ir::Expr {
        let prefix = match ty {
            Type::Defined(_, id) => return self.helper(Helper::EnumName(*id), value, None),
            Type::Pointer { to: Category::Class, .. } => "p",
            Type::Pointer { .. } => "ip",
            _ => "fp",
        };
        let routine =
            function("neon::pointer_text", [ir::Type::Str, ir::Type::Dynamic], ir::Type::Str);
        routine.apply([ir::Expr::str(prefix), value], None)
    }

    pub(super) fn find_enum(
        &mut self,
        key: &Expr,
        fallback: Option<&Expr>,
        whole: &Expr,
    ) -> ir::Expr {
        let value = self.expr(key);
        self.search_enum(whole.ty.definition(), value, &key.ty, fallback, self.at(whole.span))
    }

    fn search_enum(
        &mut self,
        id: TypeId,
        key: ir::Expr,
        ty: &Type,
        fallback: Option<&Expr>,
        span: Option<Span>,
    ) -> ir::Expr {
        let (mut statements, key_type) = (Vec::new(), self.ty(ty));
        let key = self.hold(key, key_type.clone(), &mut statements);
        let fallback = fallback.map(|it| self.settled(it, &mut statements)).unwrap_or_else(|| {
            let (what, text) = match ty {
                Type::String => ("name", key.clone()),
                _ => {
                    ("value", method("text", [key_type], ir::Type::Str).apply([key.clone()], None))
                }
            };
            let unknown = function(
                "neon::text::unknown_enum",
                [ir::Type::Str, ir::Type::Str],
                ir::Type::Never,
            );
            unknown.apply([ir::Expr::str(what), text], span)
        });
        let code = self.helper(Helper::FindEnum(id, ty.clone()), key, span);
        let code = self.hold(code, ir::Type::Int, &mut statements);
        let is_missing = infix(code.clone(), "==", ir::Expr::int(NO_CODE), ir::Type::Int);
        ir::Expr::if_else(is_missing, fallback, code).after(statements)
    }

    fn helper(&mut self, helper: Helper, argument: ir::Expr, span: Option<Span>) -> ir::Expr {
        let function = self.helpers.get(&helper).copied().unwrap_or_else(|| self.generate(helper));
        ir::Expr::call(function, vec![argument], span)
    }

    fn generate(&mut self, helper: Helper) -> ir::FunctionId {
        let types = &self.tree.types;
        let own = |id: TypeId| Type::Defined(types[id].category, id);
        let (verb, from, to) = match &helper {
            Helper::Elements(from, to) => {
                ("convert", Type::array(from.clone()), Type::array(to.clone()))
            }
            Helper::ToObject(id) => ("convert", own(*id), Type::Object),
            Helper::FromObject(id) => ("convert", Type::Object, own(*id)),
            Helper::EnumName(id) => ("convert", own(*id), Type::String),
            Helper::FindEnum(id, key) => ("look_up", key.clone(), own(*id)),
        };
        let name = format!("{verb} {} to {}", types.name(&from), types.name(&to));
        let function = self.ir.add_function(name, ir::Program::ENTRY);
        let (from, to) = (self.ty(&from), self.ty(&to));
        let parameter = self.ir.add_parameter(function, "value", Some(from));
        self.ir.functions[function].results = Some(vec![to.clone()]);
        self.ir.functions[function].is_native = true;
        self.helpers.insert(helper.clone(), function);
        let (caller, value) =
            (std::mem::replace(&mut self.owner, function), ir::Expr::variable(parameter));
        self.ir.functions[function].body = match helper {
            Helper::Elements(from, to) => self.convert_elements(&value, &from, &to),
            Helper::ToObject(id) if types[id].category == Category::Choice => {
                self.choice_to_object(id, parameter)
            }
            Helper::ToObject(id) => {
                let fields = types[id].members.iter().enumerate();
                let entries = fields
                    .map(|(index, it)| (&*it.name.text, member(value.clone(), index), &it.ty));
                returning(vec![self.object_with(entries.collect())])
            }
            Helper::FromObject(id) => self.unpack_object(id, &value, to),
            Helper::EnumName(id) => {
                let names = types[id].members.iter().enumerate();
                let cases = names.map(|(position, it)| {
                    (vec![types[id].code(position)], ir::Expr::str(&it.name.text))
                });
                let otherwise = Box::new(ir::Expr::str(""));
                returning(vec![
                    ir::ExprKind::Switch {
                        subject: Box::new(value),
                        cases: cases.collect(),
                        otherwise,
                    }
                    .into(),
                ])
            }
            Helper::FindEnum(id, key) => self.compare_with_each(id, &value, &key),
        };
        self.owner = caller;
        function
    }

    fn convert_elements(&mut self, items: &ir::Expr, from: &Type, to: &Type) -> ir::Expr {
        let (source, target) = (self.ty(from), self.ty(to));
        let converted = self.temporary("converted", array(target.clone()));
        let (index, label) = (self.temporary("index", ir::Type::Int), self.ir.add_label());
        let count =
            method("count", [array(source.clone())], ir::Type::Int).apply([items.clone()], None);
        let item = method("item", [array(source.clone()), layout::number()], source);
        let item = item.fallible().projecting(Form::Method("item_mut"));
        let item = item.apply([items.clone(), as_number(ir::Expr::variable(index))], None);
        let operands =
            [Operand::from(array(target.clone())).mutated(), Operand::from(target.clone()).owned()];
        let append = Routine::method("append", operands, ir::Type::None).pure().fallible();
        let round = vec![
            append.apply([ir::Expr::variable(converted), self.convert(item, from, to, None)], None),
            super::loops::advance(index, 1),
        ];
        let has_more = infix(ir::Expr::variable(index), "<", count, ir::Type::Int);
        ir::Expr::block(vec![
            ir::Expr::assign(converted, default(array(target))),
            ir::Expr::assign(index, ir::Expr::int(0)),
            ir::Expr::repeat_while(label, has_more, ir::Expr::block(round)),
            returning(vec![ir::Expr::variable(converted)]),
        ])
    }

    /// A dictionary object with these keys, and these values of these types.
    fn object_with(&mut self, entries: Vec<(&str, ir::Expr, &Type)>) -> ir::Expr {
        let entry =
            |(key, value, ty)| (ir::Expr::str(key), self.convert(value, ty, &Type::Object, None));
        let (keys, values): (Vec<_>, Vec<_>) = entries.into_iter().map(entry).unzip();
        let list = |items, ty: ir::Type| {
            function("neon::Array::of", [ty.clone()], array(ty)).variadic().apply(items, None)
        };
        boxed(
            dictionary_of(list(keys, ir::Type::Str), list(values, object()), object()),
            dictionary(object()),
        )
    }

    fn choice_to_object(&mut self, id: TypeId, choice: ir::VariableId) -> ir::Expr {
        let options = self.tree.types[id].members.iter().enumerate();
        let cases = options.map(|(option, declared)| {
            let (data, ty) = if declared.ty == Type::Nothing {
                (default(object()), &Type::Object)
            } else {
                let mut place = self.whole(choice, None);
                self.step_to_data(&mut place, id, option);
                (place.into_expr(), &declared.ty)
            };
            (vec![option as i64], self.object_with(vec![(&declared.name.text, data, ty)]))
        });
        let (cases, otherwise) = (cases.collect(), Box::new(default(object())));
        let subject = Box::new(member(ir::Expr::variable(choice), OPTION));
        returning(vec![ir::ExprKind::Switch { subject, cases, otherwise }.into()])
    }

    /// A field that the object lacks keeps its default. Of several options, the last wins.
    fn unpack_object(&mut self, id: TypeId, value: &ir::Expr, ty: ir::Type) -> ir::Expr {
        let (definition, result) = (&self.tree.types[id], self.temporary("converted", ty.clone()));
        let mut statements = vec![ir::Expr::assign(result, default(ty))];
        for (index, declared) in definition.members.iter().enumerate() {
            let ask = |name, gives| {
                let operands = [value.clone(), ir::Expr::str(&declared.name.text)];
                method(name, [object(), ir::Type::Str], gives).fallible().apply(operands, None)
            };
            let part = match declared.ty {
                Type::Nothing => ir::Expr::none(),
                _ => self.convert(ask("field", object()), &Type::Object, &declared.ty, None),
            };
            let take = match definition.category {
                Category::Choice => {
                    ir::Expr::assign(result, self.construct(id, vec![(index, part)]))
                }
                _ => ir::Expr::store(member(ir::Expr::variable(result), index), part),
            };
            statements.push(ir::Expr::when(ask("has_field", ir::Type::Bool), take));
        }
        returning(vec![ir::Expr::variable(result)]).after(statements)
    }

    fn compare_with_each(&mut self, id: TypeId, key: &ir::Expr, ty: &Type) -> ir::Expr {
        let (definition, key_type) = (&self.tree.types[id], self.ty(ty));
        let tests = definition.members.iter().enumerate().map(|(position, member)| {
            let own = match ty {
                Type::String => ir::Expr::str(&member.name.text),
                _ => constant_number(member.value.into()),
            };
            let code = ir::Expr::int(definition.code(position));
            ir::Expr::when(infix(key.clone(), "==", own, key_type.clone()), returning(vec![code]))
        });
        returning(vec![ir::Expr::int(NO_CODE)]).after(tests.collect())
    }
}
