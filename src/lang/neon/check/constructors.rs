//! Making records, instances, choices and enum values.

use std::collections::BTreeMap;

use super::Checker;
use super::calls::Site;
use crate::lang::neon::ast::{Argument, Category, Name};
use crate::lang::neon::tree::{Expr, ExprKind};
use crate::lang::neon::types::{Type, TypeId};
use crate::source::{Diagnostic, Span};

impl Checker<'_> {
    /// A type's name, called like a function.
    pub(super) fn construct(&mut self, ty: Type, site: Site) -> Expr {
        let name = self.program.types.name(&ty);
        let help = match ty {
            Type::Defined(Category::Record, id) => {
                return self.with_fields(id, ty, site.arguments, site.span);
            }
            Type::Defined(Category::Enum, _) => return self.find_enum(ty, site),
            Type::Error => return self.skip_arguments(site),
            Type::Defined(Category::Class, _) => format!("write `NEW {name}(...)`"),
            Type::Defined(Category::Choice, _) => {
                format!("name an option, as in `{name}.option(...)`")
            }
            _ => "`toString()` and `parseNumber` convert between text and numbers".to_owned(),
        };
        self.error(format!("the type `{name}` cannot be called"), site.span, help);
        self.skip_arguments(site)
    }

    pub(super) fn new_instance(
        &mut self,
        class: &[Name],
        arguments: &[Argument],
        span: Span,
    ) -> Expr {
        match self.named_type(class, "class") {
            Type::Defined(to @ Category::Class, id) => {
                return self.with_fields(
                    id,
                    Type::Pointer { to, id, is_valid: true },
                    arguments,
                    span,
                );
            }
            Type::Error => {}
            other => {
                let message = format!("`NEW` needs a class, not {}", self.quoted(&other));
                self.error(message, class[0].span, "other values are made without `NEW`");
            }
        }
        self.skip_arguments(Site { arguments, closing: span, span })
    }

    fn with_fields(&mut self, id: TypeId, ty: Type, arguments: &[Argument], span: Span) -> Expr {
        let mut fields = BTreeMap::new();
        for argument in arguments {
            let Some(name) = &argument.name else {
                let help = format!("write `field WITH {}`", self.excerpt(argument.value.span));
                self.error("this value needs the name of its field", argument.value.span, help);
                self.skip_argument(argument);
                continue;
            };
            let position = self.member_of(id, name);
            let ty =
                position.map_or(Type::Error, |it| self.program.types[id].members[it].ty.clone());
            let value = self.expect(&argument.value, &ty, &format!("the field `{}`", name.text));
            if let Some(first) = position.and_then(|position| fields.insert(position, value)) {
                let error = Diagnostic::error(format!("`{}` is given twice", name.text), name.span);
                self.report(
                    error.related(first.span, "its first value").help("remove one of them"),
                );
            }
        }
        Expr::new(ExprKind::Construct(fields.into_iter().collect()), ty, span)
    }

    pub(super) fn option_with_data(&mut self, id: TypeId, name: &Name, site: Site) -> Expr {
        let Some(option) = self.member_of(id, name) else { return self.skip_arguments(site) };
        let (data, text) = (self.program.types[id].members[option].ty.clone(), &name.text);
        match site.arguments {
            _ if data == Type::Nothing => {
                self.error(
                    format!("the option `{text}` takes no data"),
                    name.span,
                    "remove the parentheses",
                );
            }
            [argument] => {
                let value = self.expect(&argument.value, &data, &format!("the data of `{text}`"));
                let ty = Type::Defined(Category::Choice, id);
                return Expr::new(ExprKind::Construct(vec![(option, value)]), ty, site.span);
            }
            _ => {
                let help = format!("pass one value of the type {}", self.quoted(&data));
                self.error(
                    format!("the option `{text}` takes exactly one argument"),
                    site.closing,
                    help,
                );
            }
        }
        self.skip_arguments(site)
    }

    fn find_enum(&mut self, ty: Type, site: Site) -> Expr {
        const HELP: &str = "pass `value WITH n` or `name WITH s`, and perhaps `default WITH`";
        let (mut key, mut fallback) = (None, None);
        for argument in site.arguments {
            let value = &argument.value;
            match argument.name.as_ref().map(|name| &*name.text) {
                Some("value") => key = Some(self.expect(value, &Type::Number, "`value`")),
                Some("name") => key = Some(self.expect(value, &Type::String, "`name`")),
                Some("default") => fallback = Some(Box::new(self.expect(value, &ty, "`default`"))),
                _ => {
                    let span = argument.name.as_ref().map_or(value.span, |name| name.span);
                    key = Some(self.error("an enum cannot be made from this argument", span, HELP));
                    self.skip_argument(argument);
                }
            }
        }
        match key {
            Some(key) => Expr::new(ExprKind::FindEnum(Box::new(key), fallback), ty, site.span),
            None => self.error("an enum is made from its value or its name", site.span, HELP),
        }
    }
}
