//! A checked script with its modules: names are resolved, types known and short forms spelled out.

use std::fmt;
use std::rc::Rc;

use index_vec::{IndexVec, define_index_type};

use super::ast::Infix;
use crate::host::HostFunction;
use crate::ir::Hazard;
use crate::source::Span;

define_index_type! { pub(super) struct VariableId = u32; }
define_index_type! { pub(super) struct FunctionId = u32; }

pub(super) struct Script {
    pub variables: IndexVec<VariableId, Variable>,
    pub functions: IndexVec<FunctionId, Function>,
    pub top_level: Node,
    /// The Rust variables that inline code can use.
    pub inputs: Vec<VariableId>,
    /// What inline code gives back.
    pub result: Type,
    pub may_lack_result: bool,
    /// The functions that a host can call.
    pub exports: Vec<FunctionId>,
    /// Where the JIT gives another result.
    pub differences: Vec<Hazard>,
}

pub(super) struct Variable {
    pub name: String,
    pub ty: Type,
    /// Absent at the top level.
    pub owner: Option<FunctionId>,
}

pub(super) struct Function {
    pub name: String,
    pub span: Option<Span>,
    pub parameters: Vec<VariableId>,
    pub result: Type,
    pub body: Body,
}

pub(super) enum Body {
    Script(Node),
    Host(Box<HostFunction>),
}

#[derive(Clone, PartialEq)]
pub(super) enum Type {
    Number,
    Boolean,
    String,
    List(Rc<Type>),
    /// Of a statement, and of a call of a function without a result.
    Nothing,
    /// Of what has been reported, or always jumps away. It fits everywhere.
    Unknown,
}

/// A statement or an expression.
pub(super) struct Node {
    pub kind: Kind,
    pub ty: Type,
    /// Only a statement has one.
    pub span: Option<Span>,
}

pub(super) enum Kind {
    /// Whole, and at most 2^53, as every literal is.
    Number(f64),
    Boolean(bool),
    Text(String),
    /// The printed forms of its parts, one after another.
    Join(Vec<Node>, Span),
    List(Vec<Node>),
    Variable(VariableId),
    Assign {
        variable: VariableId,
        value: Box<Node>,
    },
    Negate(Box<Node>),
    Not(Box<Node>),
    Infix {
        left: Box<Node>,
        operator: Infix,
        right: Box<Node>,
        span: Span,
    },
    Call {
        function: FunctionId,
        arguments: Vec<Node>,
        span: Span,
    },
    Print {
        value: Box<Node>,
        span: Span,
    },
    Block {
        statements: Vec<Node>,
        value: Option<Box<Node>>,
    },
    /// Conditions with their branches.
    Choice {
        arms: Vec<(Node, Node)>,
        otherwise: Box<Node>,
    },
    /// The error of a choice that has no value to give.
    NoBranch {
        subject: Option<VariableId>,
        span: Span,
    },
    Loop {
        head: Box<LoopHead>,
        body: Box<Node>,
    },
    Break,
    Continue,
    Return(Option<Box<Node>>),
}

pub(super) enum LoopHead {
    While(Node),
    Range { variable: VariableId, first: Node, last: Node },
    Items { variable: VariableId, list: Node },
}

impl Type {
    pub fn fits(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Unknown, _) | (_, Self::Unknown) => true,
            (Self::List(items), Self::List(others)) => items.fits(others),
            _ => self == other,
        }
    }

    /// This type, unless the other says more.
    pub fn or(&self, other: &Self) -> Self {
        if *self == Self::Unknown { other } else { self }.clone()
    }

    /// How many lists lie in each other.
    pub fn depth(&self) -> usize {
        match self {
            Self::List(items) => items.depth() + 1,
            _ => 0,
        }
    }

    pub fn plural(&self) -> String {
        match self {
            Self::Number => "numbers".to_owned(),
            Self::Boolean => "booleans".to_owned(),
            Self::String => "strings".to_owned(),
            Self::List(items) => format!("lists of {}", items.plural()),
            Self::Nothing | Self::Unknown => "values".to_owned(),
        }
    }
}

/// As it stands in a sentence: "a number".
impl fmt::Display for Type {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Number => out.write_str("a number"),
            Self::Boolean => out.write_str("a boolean"),
            Self::String => out.write_str("a string"),
            Self::List(items) => write!(out, "a list of {}", items.plural()),
            Self::Nothing => out.write_str("no value"),
            Self::Unknown => out.write_str("a value"),
        }
    }
}

impl Kind {
    pub fn of(self, ty: Type) -> Node {
        Node { kind: self, ty, span: None }
    }

    pub fn statement(self) -> Node {
        self.of(Type::Nothing)
    }
}

impl Node {
    pub fn block(statements: Vec<Self>) -> Self {
        Kind::Block { statements, value: None }.statement()
    }

    pub fn nothing() -> Self {
        Self::block(Vec::new())
    }

    pub fn is_nothing(&self) -> bool {
        matches!(&self.kind, Kind::Block { statements, value: None } if statements.is_empty())
    }

    /// Stands in for what has been reported.
    pub fn invalid() -> Self {
        Self { ty: Type::Unknown, ..Self::nothing() }
    }

    pub fn assign(variable: VariableId, value: Self) -> Self {
        Kind::Assign { variable, value: value.into() }.statement()
    }

    /// This node's value, with `statements` run first.
    pub fn after(self, statements: Vec<Self>) -> Self {
        let ty = self.ty.clone();
        Kind::Block { statements, value: Some(self.into()) }.of(ty)
    }
}
