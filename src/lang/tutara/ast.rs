//! A file as it is written.

use crate::source::Span;

pub(super) struct File {
    pub statements: Vec<Statement>,
    /// Those of all its functions, however deeply they are nested.
    pub function_names: Vec<Name>,
}

#[derive(Clone)]
pub(super) struct Name {
    pub text: String,
    pub span: Span,
}

pub(super) struct Statement {
    pub kind: StatementKind,
    pub span: Span,
}

pub(super) enum StatementKind {
    Declaration(Declaration),
    Function(Function),
    Return(Option<Expr>),
    /// `loop` has no condition.
    While {
        condition: Option<Expr>,
        body: Body,
    },
    For {
        variable: Name,
        sequence: Sequence,
        body: Body,
    },
    Break,
    Continue,
    Body(Body),
    /// `name++` or `name--`, as the assignment that it stands for.
    Step(Assignment),
    Module(Name),
    Import(Import),
    Expr(Expr),
}

pub(super) struct Declaration {
    pub is_mutable: bool,
    pub ty: Option<Name>,
    pub name: Name,
    pub value: Option<Expr>,
}

pub(super) struct Function {
    pub result: Option<Name>,
    pub name: Name,
    pub parameters: Vec<Parameter>,
    pub body: Body,
}

pub(super) struct Parameter {
    pub name: Name,
    pub ty: Name,
}

/// Statements in braces, or the one statement of a branch without them.
pub(super) struct Body {
    pub statements: Vec<Statement>,
    pub span: Span,
}

pub(super) enum Sequence {
    Range { first: Expr, last: Expr },
    List(Expr),
}

/// `use module.member`. Only a path of one name is valid.
pub(super) struct Import {
    pub path: Vec<Name>,
    pub members: Vec<Name>,
}

pub(super) struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

pub(super) enum ExprKind {
    Number(f64),
    Boolean(bool),
    /// Never empty.
    String(Vec<Piece>),
    List(Vec<Expr>),
    Name(Name),
    Group(Box<Expr>),
    Call {
        function: Name,
        arguments: Vec<Expr>,
    },
    Prefix {
        operator: Prefix,
        operand: Box<Expr>,
    },
    Infix {
        left: Box<Expr>,
        operator: Infix,
        operator_span: Span,
        right: Box<Expr>,
    },
    Assignment(Box<Assignment>),
    Choice(Box<Choice>),
    /// Has been reported.
    Invalid,
}

pub(super) enum Piece {
    Text(String),
    Inserted(Expr),
}

pub(super) struct Assignment {
    pub target: Name,
    /// That of a compound assignment.
    pub operator: Option<Infix>,
    pub operator_span: Span,
    pub value: Expr,
}

/// An `if` with its `else if`s, or a `match`.
pub(super) struct Choice {
    pub keyword: ChoiceKeyword,
    pub subject: Option<Expr>,
    pub arms: Vec<Arm>,
    pub otherwise: Option<Body>,
}

#[derive(Clone, Copy)]
pub(super) enum ChoiceKeyword {
    If,
    Match,
}

pub(super) struct Arm {
    /// A condition, or what the subject is compared with.
    pub test: Expr,
    pub body: Body,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Prefix {
    Minus,
    Plus,
    Not,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Infix {
    Power,
    Multiply,
    Divide,
    Remainder,
    Add,
    Subtract,
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    And,
    Or,
}

impl ChoiceKeyword {
    pub fn text(self) -> &'static str {
        match self {
            Self::If => "if",
            Self::Match => "match",
        }
    }
}
