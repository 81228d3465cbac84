//! A script as it is written.

use crate::source::Span;

#[derive(Clone, Copy)]
pub(super) struct Name<'a> {
    pub text: &'a str,
    pub span: Span,
}

pub(super) struct Block<'a> {
    pub statements: Vec<Statement<'a>>,
    pub span: Span,
}

pub(super) enum Statement<'a> {
    Attribute(Attribute<'a>),
    Block(Block<'a>),
    Let(Binding<'a>),
    Assign(Binding<'a>),
    Expression(Expr<'a>),
    Return { value: Option<Expr<'a>>, span: Span },
    If { condition: Expr<'a>, then: Block<'a>, otherwise: Option<Block<'a>> },
    While { condition: Expr<'a>, body: Block<'a> },
    For { start: Binding<'a>, condition: Expr<'a>, step: Binding<'a>, body: Block<'a> },
    Parallel(Parallel<'a>),
    Function(Function<'a>),
    Class(Class<'a>),
    Import { package: Name<'a>, version: Option<Name<'a>> },
}

/// `name := value`.
pub(super) struct Binding<'a> {
    pub name: Name<'a>,
    pub value: Expr<'a>,
}

pub(super) struct Attribute<'a> {
    /// Whether it is about the block around it, and not the next statement.
    pub is_inner: bool,
    pub key: Name<'a>,
    /// Empty for the form `key == value`, which never means anything.
    pub values: Vec<Expr<'a>>,
    pub span: Span,
}

pub(super) struct Parallel<'a> {
    pub target: Option<Name<'a>>,
    pub strategy: Option<Name<'a>>,
    pub branches: Vec<Block<'a>>,
    /// That of the keyword.
    pub span: Span,
}

pub(super) struct Function<'a> {
    pub name: Name<'a>,
    pub parameters: Vec<Name<'a>>,
    pub body: Block<'a>,
}

pub(super) struct Class<'a> {
    pub name: Name<'a>,
    /// Each with the name of its type.
    pub properties: Vec<(Name<'a>, Name<'a>)>,
    pub methods: Vec<Function<'a>>,
    pub span: Span,
}

pub(super) struct Expr<'a> {
    pub kind: ExprKind<'a>,
    pub span: Span,
}

pub(super) enum ExprKind<'a> {
    Null,
    Unit,
    Boolean(bool),
    Integer(i64),
    Real(f64),
    String(String),
    Variable(Name<'a>),
    Array(Vec<Expr<'a>>),
    New { class: Name<'a>, initialisers: Vec<Binding<'a>> },
    Negate(Box<Expr<'a>>),
    Not(Box<Expr<'a>>),
    Binary { operator: Operator, left: Box<Expr<'a>>, right: Box<Expr<'a>>, operator_span: Span },
    Index { array: Box<Expr<'a>>, index: Box<Expr<'a>> },
    Property { object: Box<Expr<'a>>, name: Name<'a> },
    Call { function: Name<'a>, arguments: Vec<Expr<'a>> },
    MethodCall { receiver: Box<Expr<'a>>, method: Name<'a>, arguments: Vec<Expr<'a>> },
    Placed { sites: Vec<Expr<'a>>, call: Box<Expr<'a>> },
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Operator {
    And,
    Or,
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
}

impl Operator {
    pub fn from_symbol(symbol: &str) -> Option<Self> {
        Some(match symbol {
            "&&" => Self::And,
            "||" | "|" => Self::Or,
            "==" => Self::Equal,
            "!=" => Self::NotEqual,
            "<" => Self::Less,
            "<=" => Self::LessOrEqual,
            ">" => Self::Greater,
            ">=" => Self::GreaterOrEqual,
            "+" => Self::Add,
            "-" => Self::Subtract,
            "*" => Self::Multiply,
            "/" => Self::Divide,
            "%" => Self::Remainder,
            _ => return None,
        })
    }
}
