//! The library functions whose calls the checker answers or examines itself.

use ferrify_runtime::neon::library::pattern;

use super::Checker;
use crate::lang::neon::tree::{Constant, Expr, ExprKind, FunctionId};
use crate::lang::neon::types::Type;
use crate::source::Span;

impl Checker<'_> {
    /// What stands in place of the call, if anything does.
    pub(super) fn intrinsic(
        &mut self,
        id: FunctionId,
        arguments: &[Expr],
        span: Span,
    ) -> Option<Expr> {
        let function = &self.program.functions[id];
        match (self.library_of(function.body.span)?, function.name.as_str()) {
            ("regex", "prepare" | "search") if !self.is_in_library(span) => {
                let Constant::String(text) = arguments[0].as_constant()? else { return None };
                let fault = pattern::translate(text, false).err()?;
                let help = format!("mend the pattern at its character {}", fault.index + 1);
                Some(self.error(
                    format!("error in regex: {}", fault.message),
                    arguments[0].span,
                    help,
                ))
            }
            ("runtime", "moduleIsMain") => {
                Some(Expr::boolean(self.is_script(self.unit.file), span))
            }
            ("runtime", "isModuleImported") => {
                let names = self.modules.names.iter().map(|name| Expr::string(name, span));
                let names =
                    Expr::new(ExprKind::Array(names.collect()), Type::array(Type::String), span);
                Some(Expr::new(
                    ExprKind::In(Box::new([arguments[0].clone(), names])),
                    Type::Boolean,
                    span,
                ))
            }
            _ => None,
        }
    }
}
