//! A checked script: every name resolved, every expression typed, every conversion spelled out.

use std::collections::BTreeSet;

use index_vec::{IndexVec, define_index_type};

use super::ast::Operator;
use super::types::Type;
use crate::source::Span;

define_index_type! { pub(super) struct VariableId = u32; }
define_index_type! { pub(super) struct FunctionId = u32; }
define_index_type! { pub(super) struct ClassId = u32; }
define_index_type! { pub(super) struct ActionId = u32; }

#[derive(Default)]
pub(super) struct Script {
    pub functions: IndexVec<FunctionId, Function>,
    pub variables: IndexVec<VariableId, Variable>,
    pub classes: IndexVec<ClassId, Class>,
    pub actions: IndexVec<ActionId, Action>,
    /// The functions that are declared outside any block.
    pub exports: Vec<Export>,
    /// Present if the script uses a package or a dataset.
    pub folders: Option<Folders>,
}

impl Script {
    pub const TOP_LEVEL: FunctionId = FunctionId::from_raw_unchecked(0);
}

pub(super) struct Export {
    pub function: FunctionId,
    pub result: Type,
    pub span: Span,
}

/// Absolute, so that a built program can run anywhere.
pub(super) struct Folders {
    pub packages: String,
    pub data: String,
}

/// Anything that has variables of its own.
pub(super) struct Function {
    pub name: String,
    pub span: Option<Span>,
    pub role: Role,
    /// The function that it is written in.
    pub parent: Option<FunctionId>,
    pub parameters: Vec<VariableId>,
    pub body: Vec<Statement>,
    /// Whether a call can come back without a value.
    pub may_give_nothing: bool,
    pub uses: Uses,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    TopLevel,
    Function,
    Method,
    /// Of a `parallel` statement.
    Branch,
}

/// What a function's own statements reach outside it.
#[derive(Default)]
pub(super) struct Uses {
    pub variables: BTreeSet<VariableId>,
    /// Those that it calls, and its branches.
    pub functions: BTreeSet<FunctionId>,
    pub methods: BTreeSet<String>,
}

pub(super) struct Variable {
    pub name: String,
    pub span: Span,
    pub owner: FunctionId,
    /// What it has come to be by the end of the script. Every value stored in it must have it.
    pub ty: Type,
    /// Whether it has had that type since its declaration.
    pub is_typed_from_start: bool,
    /// Whether it is declared with `null`.
    pub starts_unset: bool,
    /// Whether the top level may return before declaring it, and a host then call a function.
    pub may_be_skipped: bool,
    /// Whether a function or a method that is written inside its owner uses it.
    pub is_captured: bool,
}

pub(super) struct Class {
    pub name: String,
    /// Those of its name and then of its properties, unless it is a package's.
    pub spans: Vec<Span>,
    pub properties: Vec<(String, Type)>,
    pub methods: Vec<(String, FunctionId)>,
}

/// A function of a package.
pub(super) struct Action {
    pub package: String,
    pub version: String,
    pub name: String,
    pub result: Type,
}

pub(super) enum Statement {
    Block(Vec<Statement>),
    Store(VariableId, Expr),
    Unset(VariableId),
    Evaluate(Expr),
    /// The last expression of a snippet, which need not have a value.
    Result(Expr),
    Return(Option<Expr>),
    If {
        condition: Expr,
        then: Vec<Statement>,
        otherwise: Vec<Statement>,
    },
    While {
        condition: Expr,
        body: Vec<Statement>,
    },
}

pub(super) struct Expr {
    pub kind: ExprKind,
    pub ty: Type,
    pub span: Span,
}

impl Expr {
    /// `unit`, which also stands in for an expression that was rejected.
    pub fn unit(ty: Type, span: Span) -> Self {
        Self { kind: ExprKind::Unit, ty, span }
    }

    /// Whether it is made of literals alone.
    pub fn is_constant(&self) -> bool {
        use ExprKind::*;
        match &self.kind {
            Boolean(_) | Integer(_) | Real(_) | String(_) => true,
            Array(elements) => elements.iter().all(Self::is_constant),
            _ => false,
        }
    }

    /// The conversion must be one that [`Type::converts_to`] allows.
    pub fn converted(self, ty: &Type) -> Self {
        let span = self.span;
        let kind = match (self.kind, ty) {
            (kind, _) if self.ty == *ty => kind,
            (ExprKind::Integer(value), Type::Real) => ExprKind::Real(value as f64),
            (ExprKind::Array(elements), Type::Array(_)) if elements.is_empty() => {
                ExprKind::Array(elements)
            }
            (kind, _) => ExprKind::Convert(Box::new(Self { kind, ..self })),
        };
        Self { kind, ty: ty.clone(), span }
    }
}

pub(super) enum ExprKind {
    Unit,
    Boolean(bool),
    Integer(i64),
    Real(f64),
    String(String),
    Dataset(String),
    Variable(VariableId),
    /// To the type of this expression.
    Convert(Box<Expr>),
    Array(Vec<Expr>),
    /// Properties by position, in the order in which their values are evaluated.
    New {
        class: ClassId,
        values: Vec<(usize, Expr)>,
    },
    Negate(Box<Expr>),
    Not(Box<Expr>),
    Binary {
        operator: Operator,
        left: Box<Expr>,
        right: Box<Expr>,
        operator_span: Span,
    },
    Index {
        array: Box<Expr>,
        index: Box<Expr>,
    },
    Member(Box<Member>),
    Call {
        callee: Callee,
        arguments: Vec<Expr>,
    },
    Parallel {
        branches: Vec<FunctionId>,
        strategy: Option<Strategy>,
    },
}

/// A property, or with arguments a call of a method. Either is found by name when the script runs.
pub(super) struct Member {
    pub object: Expr,
    pub name: String,
    pub name_span: Span,
    pub arguments: Option<Vec<Expr>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Callee {
    Function(FunctionId),
    Action(ActionId),
    /// By its position among the host's functions.
    Host(usize),
    Print,
    Println,
    Len,
    CommitResult,
}

/// How the values of parallel branches become one.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Strategy {
    All,
    First,
    Last,
    Sum,
    Product,
    Min,
    Max,
}
