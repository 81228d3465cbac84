//! What a front end wants to know of its program once the types are inferred.
//!
//! It puts a *probe* on an expression, and inference reports the types that pass through. A probe
//! changes nothing else. The language's rules are stated here as data about probes, so that
//! [`review`](crate::review) and the language server can apply them without knowing the language.

use std::borrow::Cow;

use index_vec::{IndexVec, define_index_type};

use super::{Constant, Expr, ExprKind, FunctionId, Sorts, Type};
use crate::source::Span;
use crate::symbols::Owner;

define_index_type! { pub(crate) struct ProbeId = u32; }

#[derive(Default)]
pub(crate) struct Probes {
    pub all: IndexVec<ProbeId, Probe>,
    /// Each mention of a variable, with the probe on the value that is read or assigned there.
    pub variables: Vec<(Span, ProbeId)>,
    pub functions: Vec<WrittenFunction>,
    pub accesses: Vec<Access>,
    /// An operation fails if the operands are as one of these says.
    pub failures: Vec<Hazard>,
    /// As those, if the operand is a constant zero or a variable that only ever holds one.
    pub divisions: Vec<Hazard>,
    /// With operands like these, the language's own interpreter gives another result.
    pub differences: Vec<Hazard>,
    /// Whether code that is not in the program may make its objects and set their properties.
    pub is_open: bool,
    pub type_names: Option<&'static TypeNames>,
}

pub(crate) struct Probe {
    /// Empty if it is on no code of the script's.
    pub span: Span,
    pub recovery: Recovery,
}

/// Whether to look further if the expression gives no value, as if it had given an unknown one.
/// Otherwise one mistake would hide all that follow it.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Recovery {
    Never,
    Always,
    /// If the last of its operands that has a probe is of these kinds.
    When(ProbeId, Kinds),
}

/// A function as the script has it. It may be lowered more than once.
pub(crate) struct WrittenFunction {
    pub name: Span,
    pub function: FunctionId,
    /// The name of each parameter that is written, with its position in the IR.
    pub parameters: Vec<(Span, usize)>,
}

/// A mention of a member, which only the type of its subject can resolve.
pub(crate) struct Access {
    pub name: String,
    pub span: Span,
    pub subject: Subject,
    pub action: Action,
    /// On the whole operation.
    pub result: ProbeId,
}

pub(crate) enum Subject {
    Known(Owner),
    Inferred(ProbeId),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Action {
    /// Gives none if there is no such member. All the others fail.
    Peek,
    Read,
    Write,
    /// With this many arguments.
    Call(usize),
    Enter,
    Make,
}

pub(crate) struct Hazard {
    pub span: Span,
    /// The last is the operand at fault.
    pub operands: Vec<(ProbeId, Kinds)>,
    /// `{code}` stands for the text at `span`, and `{type}` for the type at fault.
    pub message: Cow<'static, str>,
    pub help: Option<&'static str>,
}

bitflags::bitflags! {
    /// [`Sorts`], and two more.
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    pub(crate) struct Kinds: u16 {
        const NONE = Sorts::NONE.bits() as u16;
        const BOOL = Sorts::BOOL.bits() as u16;
        const INT = Sorts::INT.bits() as u16;
        const FLOAT = Sorts::FLOAT.bits() as u16;
        const STR = Sorts::STR.bits() as u16;
        const LIST = Sorts::LIST.bits() as u16;
        const MAP = Sorts::MAP.bits() as u16;
        const FUNCTION = Sorts::FUNCTION.bits() as u16;
        const OBJECT = 1 << 8;
        const UNKNOWN = 1 << 9;
        const NUMBER = Self::INT.bits() | Self::FLOAT.bits();
    }
}

/// What a language calls the types that inference finds.
pub(crate) struct TypeNames {
    pub none: &'static str,
    pub boolean: &'static str,
    pub integer: &'static str,
    pub float: &'static str,
    pub string: &'static str,
    pub function: &'static str,
    pub unknown: &'static str,
    /// By itself, and then with `{}` for the type of its items.
    pub list: [&'static str; 2],
    pub map: [&'static str; 2],
    /// With `{}` for the name of the class.
    pub instance: &'static str,
    /// A function that is a member.
    pub method: &'static str,
}

impl Kinds {
    pub fn of(ty: &Type) -> Self {
        match ty {
            Type::Never => Self::empty(),
            Type::Instance(_) => Self::OBJECT,
            Type::Optional(inner) => Self::NONE | Self::of(inner),
            Type::Union(members) => members.iter().map(Self::of).collect(),
            _ if ty.sorts().is_all() => Self::UNKNOWN,
            _ => ty.sorts().into(),
        }
    }

    /// Those that are known to be none of these.
    pub fn others(self) -> Self {
        !(self | Self::UNKNOWN)
    }
}

impl From<Sorts> for Kinds {
    fn from(sorts: Sorts) -> Self {
        Self::from_bits_truncate(sorts.bits().into())
    }
}

impl Hazard {
    pub fn new(span: Span, message: impl Into<Cow<'static, str>>) -> Self {
        Self { span, operands: Vec::new(), message: message.into(), help: None }
    }

    pub fn when(mut self, operand: ProbeId, kinds: Kinds) -> Self {
        self.operands.push((operand, kinds));
        self
    }

    pub fn help(self, help: &'static str) -> Self {
        Self { help: Some(help), ..self }
    }
}

impl Probes {
    /// The probe on `expr`, which gets one if it has none.
    pub fn watch(&mut self, expr: &mut Expr, span: Span) -> ProbeId {
        *expr.probe.get_or_insert_with(|| self.all.push(Probe { span, recovery: Recovery::Never }))
    }

    /// As [`Self::watch`], for the whole of an operation that may be a mistake.
    pub fn watch_operation(&mut self, expr: &mut Expr, span: Span) -> ProbeId {
        let probe = self.watch(expr, span);
        self.all[probe].recovery = Recovery::Always;
        probe
    }

    /// Notes that `value` is read from, or assigned to, the variable whose name is at `name`.
    pub fn watch_variable(&mut self, value: &mut Expr, name: Span) {
        let probe = self.watch(value, name);
        self.variables.push((name, probe));
    }

    /// Whether `expr` is plainly a failure, and the code after it is to be analysed all the same.
    pub fn looks_past(&self, expr: &Expr) -> bool {
        fn fails(expr: &Expr) -> bool {
            match &expr.kind {
                ExprKind::Block { value: Some(value), .. } => fails(value),
                ExprKind::Dispatch { arms, otherwise, .. } => {
                    fails(otherwise) && arms.iter().all(|arm| fails(&arm.body))
                }
                _ => expr.always_fails(),
            }
        }
        let probe = expr.probe.and_then(|probe| self.all.get(probe));
        probe.is_some_and(|it| it.recovery == Recovery::Always) && fails(expr)
    }

    /// For a division that fails on zero.
    pub fn watch_divisor(&mut self, divisor: &mut Expr, span: Span) {
        let may_be_zero = match &divisor.kind {
            ExprKind::Constant(number) => matches!(number, Constant::Int(0) | Constant::Float(0.0)),
            kind => matches!(kind, ExprKind::Variable(_) | ExprKind::IfSet { .. }),
        };
        if may_be_zero {
            let hazard = self.division_by_zero(divisor, span);
            self.divisions.push(hazard);
        }
    }

    pub fn division_by_zero(&mut self, divisor: &mut Expr, span: Span) -> Hazard {
        Hazard::new(span, "division by zero").when(self.watch(divisor, span), Kinds::all())
    }
}

impl Expr {
    /// Puts `new` in its place, under the same probe.
    pub fn replace_with(&mut self, new: Self) {
        *self = Self { probe: self.probe.or(new.probe), ..new };
    }
}
