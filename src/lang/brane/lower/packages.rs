//! Calls of packages, and datasets.

use super::Lowerer;
use crate::ir::{self, Accepts, Expr, ExprKind, Needs, Routine};
use crate::lang::brane::tree::ActionId;
use crate::lang::brane::types::Type;
use crate::source::Span;

impl Lowerer<'_> {
    /// Tells the runtime where the packages and datasets are, if the script uses any.
    pub(super) fn open_workspace(&mut self) -> Option<Expr> {
        let folders = self.script.folders.as_ref()?;
        self.program.runtime_features.insert("brane-packages");
        let open = Routine::function(
            "brane::packages::open",
            [ir::Type::Str, ir::Type::Str],
            ir::Type::None,
        );
        Some(
            open.needing(Needs::Runtime)
                .apply([Expr::str(&folders.packages), Expr::str(&folders.data)], None),
        )
    }

    pub(super) fn call_action(&mut self, id: ActionId, arguments: Vec<Expr>, span: Span) -> Expr {
        let action = &self.script.actions[id];
        let mut operands =
            [&action.package, &action.version, &action.name].map(|name| Expr::str(name)).to_vec();
        operands.push(self.specimen(&action.result));
        operands.extend(arguments);
        let name = || Accepts::Type(ir::Type::Str);
        let accepts = [name(), name(), name(), Accepts::Snapshot, Accepts::Snapshot];
        let call = Routine::function("brane::packages::call", accepts, ir::Type::Dynamic);
        call.variadic().fallible().needing(Needs::Runtime).apply(operands, span)
    }

    /// A value of type `ty`, from which the runtime learns how to read an action's output.
    fn specimen(&mut self, ty: &Type) -> Expr {
        match ty {
            Type::Boolean => Expr::bool(false),
            Type::Integer => Expr::int(0),
            Type::Real => Expr::float(0.0),
            Type::String => Expr::str(""),
            Type::Array(element) => {
                let element = self.specimen(element);
                self.new_list(vec![element])
            }
            Type::Class(class) => {
                let properties = self.script.classes[*class].properties.iter();
                let fields = properties.map(|(_, ty)| self.specimen(ty)).enumerate().collect();
                ExprKind::NewInstance { class: self.classes[*class], fields }.into()
            }
            _ => Expr::none(),
        }
    }
}

pub(super) fn dataset(name: &str) -> Expr {
    let dataset = Routine::function("brane::files::dataset", [ir::Type::Str], ir::Type::Dynamic);
    dataset.pure().apply([Expr::str(name)], None)
}

pub(super) fn commit(arguments: Vec<Expr>, span: Span) -> Expr {
    let commit = Routine::function(
        "brane::packages::commit",
        [ir::Type::Str, ir::Type::Dynamic],
        ir::Type::Dynamic,
    );
    commit.fallible().needing(Needs::Runtime).apply(arguments, span)
}
