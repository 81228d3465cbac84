//! Lowers the checked tree to the shared IR, with every type declared.
//!
//! Only the functions that can be called are lowered. One with `INOUT` parameters may be lowered
//! several times, once for each way in which its arguments are passed: see [`references`].

mod calls;
mod conversions;
mod expressions;
mod functions;
mod host;
mod interruptions;
mod layout;
mod loops;
mod numbers;
mod places;
mod references;
mod statements;

use std::collections::HashMap;

use index_vec::IndexVec;

use super::ast::Mode;
use super::reach::Reach;
use super::tree::{self, Expr, ExprKind, FunctionId, LoopId, Origin, TOP};
use super::types::TypeId;
use crate::host::Host;
use crate::ir::{self, Form, Routine};
use crate::source::Span;
use conversions::Helper;
use functions::{Version, VersionId};
use layout::Layout;
use references::Passing;

pub(super) fn lower(tree: &tree::Program, host: Option<&Host>) -> ir::Program {
    let mut lowerer = Lowerer {
        tree,
        host,
        host_functions: HashMap::new(),
        reach: Reach::new(tree),
        ir: ir::Program::new(),
        layouts: HashMap::new(),
        versions: IndexVec::from_vec(vec![Version::new(TOP, ir::Program::ENTRY, None)]),
        known_versions: HashMap::new(),
        current: VersionId::new(0),
        owner: ir::Program::ENTRY,
        helpers: HashMap::new(),
        loops: HashMap::new(),
        last_index: None,
        recursion_limit: None,
        polls: host.is_none() && interruptions::traps_interruption(tree),
    };
    lowerer.ir.runtime_features.extend(&tree.runtime_features);
    lowerer.ir.numbers = Some(numbers::numbers());
    let written = tree.functions.iter().skip(1).filter(|it| it.origin == Origin::Script);
    lowerer.ir.outline.functions = written.map(|it| (it.name.clone(), it.span)).collect();
    lowerer.functions();
    lowerer.ir
}

struct Lowerer<'a> {
    tree: &'a tree::Program,

    host: Option<&'a Host>,
    host_functions: HashMap<usize, ir::FunctionId>,
    reach: Reach,
    ir: ir::Program,
    layouts: HashMap<TypeId, Layout>,
    versions: IndexVec<VersionId, Version>,
    /// For each function, by the version that it is nested in and by how its arguments are passed.
    known_versions: HashMap<FunctionId, HashMap<(VersionId, Vec<Passing>), VersionId>>,
    current: VersionId,
    /// The function that gets new temporaries: the current version's, or a helper.
    owner: ir::FunctionId,
    helpers: HashMap<Helper, ir::FunctionId>,
    /// Where `EXIT` and `NEXT` go.
    loops: HashMap<LoopId, [ir::ExprKind; 2]>,
    /// What `LAST` stands for, as an `Int`.
    last_index: Option<ir::Expr>,
    /// The global that has the limit on calls, if the script ever sets it.
    recursion_limit: Option<ir::VariableId>,
    /// Whether the program looks for Ctrl-C.
    polls: bool,
}

impl Lowerer<'_> {
    /// An error in code that the script's author did not write is reported at its caller.
    fn at(&self, span: Span) -> Option<Span> {
        let origin = &self.tree.functions[self.versions[self.current].source].origin;
        (*origin == Origin::Script).then_some(span)
    }

    fn temporary(&mut self, name: &str, ty: ir::Type) -> ir::VariableId {
        self.ir.add_temporary(self.owner, name, Some(ty))
    }

    /// Evaluates `value` now, and gives an expression that reads it.
    fn hold(&mut self, value: ir::Expr, ty: ir::Type, statements: &mut Vec<ir::Expr>) -> ir::Expr {
        self.ir.hold(self.owner, value, Some(ty), statements)
    }

    /// As [`Self::hold`], unless the expression has the same value whenever it is evaluated.
    fn settled(&mut self, expr: &Expr, statements: &mut Vec<ir::Expr>) -> ir::Expr {
        let (value, ty) = (self.expr(expr), self.ty(&expr.ty));
        if self.is_steady(expr) { value } else { self.hold(value, ty, statements) }
    }

    fn is_steady(&self, expr: &Expr) -> bool {
        match expr.kind {
            ExprKind::Constant(_) | ExprKind::Default => true,
            ExprKind::Variable(variable) => {
                !self.tree.variables[variable].is_changed && !self.is_alias(variable)
            }
            _ => false,
        }
    }
}

/// Whether evaluating the expression may change something, so that its place in the order matters.
fn acts(expr: &Expr) -> bool {
    expr.any(|part| match &part.kind {
        ExprKind::Call(..) | ExprKind::Extension(..) | ExprKind::Try(..) => true,
        ExprKind::Native(native, operands) => {
            native.has_effects || operands.iter().any(|(mode, _)| *mode != Mode::In)
        }
        _ => false,
    })
}

/// A pure function of the runtime.
fn function<const N: usize>(
    path: &'static str,
    operands: [ir::Type; N],
    gives: ir::Type,
) -> Routine {
    Routine::function(path, operands, gives).pure()
}

/// A pure method of the first operand.
fn method<const N: usize>(name: &'static str, operands: [ir::Type; N], gives: ir::Type) -> Routine {
    Routine::method(name, operands, gives).pure()
}

/// An operator on two values of type `ty`.
fn infix(left: ir::Expr, operator: &'static str, right: ir::Expr, ty: ir::Type) -> ir::Expr {
    let gives = if matches!(operator, "+" | "-") { ty.clone() } else { ir::Type::Bool };
    Routine::infix(operator, [ty.clone(), ty], gives).apply([left, right], None)
}

fn not(operand: ir::Expr) -> ir::Expr {
    Routine::new(Form::Prefix("!"), [ir::Type::Bool], ir::Type::Bool).apply([operand], None)
}

/// An `Int` as a `Number`.
fn as_number(count: ir::Expr) -> ir::Expr {
    numbers::of_integer().apply([count], None)
}

fn panic(text: &str, span: Option<Span>) -> ir::Expr {
    function("neon::panic", [ir::Type::Str], ir::Type::Never).apply([ir::Expr::str(text)], span)
}

fn default(ty: ir::Type) -> ir::Expr {
    ir::ExprKind::Default(ty).into()
}

fn member(record: ir::Expr, index: usize) -> ir::Expr {
    ir::ExprKind::Member { record: Box::new(record), index }.into()
}

fn returning(values: Vec<ir::Expr>) -> ir::Expr {
    ir::ExprKind::Return(values).into()
}
