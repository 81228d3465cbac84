//! The syntax tree of a file. Whatever it can hold is a valid program.

use std::rc::Rc;

use crate::source::Span;

pub(super) enum Statement {
    Expression(Expr),
    Block(Vec<Statement>),
    If { branches: Vec<Branch>, otherwise: Option<Box<Statement>> },
    While(Box<Branch>),
    DoWhile(Box<Branch>),
    Function(Box<Function>),
    Break,
    Return(Vec<Expr>),
}

pub(super) struct Branch {
    pub condition: Expr,
    pub body: Statement,
}

pub(super) struct Function {
    pub name: Name,
    pub parameters: Vec<Parameter>,
    pub body: Statement,
    pub span: Span,
}

pub(super) struct Parameter {
    pub name: Name,
    pub annotation: Option<Expr>,
    pub default: Option<Expr>,
}

#[derive(Clone)]
pub(super) struct Name {
    pub text: Rc<str>,
    pub span: Span,
}

pub(super) struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

pub(super) enum ExprKind {
    None,
    Bool(bool),
    Int(i64),
    Float(f64),
    Str(Rc<str>),
    Name(Name),
    List(Vec<Expr>),
    Map(Vec<(Expr, Expr)>),
    /// Only as the value of a map's entry.
    Function(Box<Function>),
    Unary(Prefix, Box<Expr>),
    Binary {
        operator: Infix,
        at: Span,
        left: Box<Expr>,
        right: Box<Expr>,
    },
    Index(Box<Index>),
    Call(Box<Call>),
    Assign {
        target: Target,
        value: Box<Expr>,
    },
    /// `a, b = f()`.
    Unpack {
        targets: Vec<Target>,
        call: Box<Call>,
    },
}

/// `collection[key]` or `collection.key`.
pub(super) struct Index {
    pub collection: Expr,
    pub key: Expr,
    /// The brackets, or the name after the dot.
    pub at: Span,
}

pub(super) struct Call {
    /// With a method, the receiver.
    pub callee: Expr,
    /// The name after `->`.
    pub method: Option<Name>,
    pub arguments: Vec<Expr>,
    /// From the last name before the arguments to their end.
    pub at: Span,
}

pub(super) enum Target {
    Name(Name),
    Index(Box<Index>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Prefix {
    Plus,
    Minus,
    Not,
    Nullable,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Infix {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
    And,
    Or,
    Either,
}

/// Any part of the tree, for walks that treat most parts alike.
#[derive(Clone, Copy)]
pub(super) enum Node<'a> {
    Statement(&'a Statement),
    Function(&'a Function),
    Expr(&'a Expr),
    Call(&'a Call),
    Target(&'a Target),
}

impl<'a> Node<'a> {
    /// Visits this node and, where `enter` gives true, those below it.
    pub fn walk(self, enter: &mut impl FnMut(Self) -> bool) {
        if enter(self) {
            self.for_each_child(|child| child.walk(enter));
        }
    }

    pub fn for_each_child(self, mut visit: impl FnMut(Self)) {
        let of_branch = |it: &'a Branch| [Self::Expr(&it.condition), Self::Statement(&it.body)];
        let of_index = |it: &'a Index| [Self::Expr(&it.collection), Self::Expr(&it.key)];
        match self {
            Self::Statement(statement) => match statement {
                Statement::Expression(expr) => visit(Self::Expr(expr)),
                Statement::Block(body) => body.iter().map(Self::Statement).for_each(visit),
                Statement::If { branches, otherwise } => {
                    let otherwise = otherwise.as_deref().map(Self::Statement);
                    branches.iter().flat_map(of_branch).chain(otherwise).for_each(visit);
                }
                Statement::While(branch) | Statement::DoWhile(branch) => {
                    of_branch(branch).into_iter().for_each(visit);
                }
                Statement::Function(function) => visit(Self::Function(function)),
                Statement::Break => {}
                Statement::Return(values) => values.iter().map(Self::Expr).for_each(visit),
            },
            Self::Function(function) => {
                let set_up = function.parameters.iter().flat_map(Parameter::set_up);
                set_up.map(Self::Expr).chain([Self::Statement(&function.body)]).for_each(visit);
            }
            Self::Expr(expr) => match &expr.kind {
                ExprKind::None
                | ExprKind::Bool(_)
                | ExprKind::Int(_)
                | ExprKind::Float(_)
                | ExprKind::Str(_)
                | ExprKind::Name(_) => {}
                ExprKind::List(items) => items.iter().map(Self::Expr).for_each(visit),
                ExprKind::Map(entries) => {
                    let parts = entries.iter().flat_map(|(key, value)| [key, value]);
                    parts.map(Self::Expr).for_each(visit);
                }
                ExprKind::Function(function) => visit(Self::Function(function)),
                ExprKind::Unary(_, operand) => visit(Self::Expr(operand)),
                ExprKind::Binary { left, right, .. } => {
                    visit(Self::Expr(left));
                    visit(Self::Expr(right));
                }
                ExprKind::Index(index) => of_index(index).into_iter().for_each(visit),
                ExprKind::Call(call) => visit(Self::Call(call)),
                ExprKind::Assign { target, value } => {
                    visit(Self::Expr(value));
                    visit(Self::Target(target));
                }
                ExprKind::Unpack { targets, call } => {
                    visit(Self::Call(call));
                    targets.iter().map(Self::Target).for_each(visit);
                }
            },
            Self::Call(call) => {
                call.arguments.iter().chain([&call.callee]).map(Self::Expr).for_each(visit);
            }
            Self::Target(Target::Name(_)) => {}
            Self::Target(Target::Index(index)) => of_index(index).into_iter().for_each(visit),
        }
    }

    /// Whether `test` holds for this node or any below it.
    pub fn any(self, mut test: impl FnMut(Self) -> bool) -> bool {
        let mut found = false;
        self.walk(&mut |node| {
            found = found || test(node);
            !found
        });
        found
    }

    /// The variable that this node itself assigns.
    pub fn assigned_name(self) -> Option<&'a Name> {
        match self {
            Self::Target(Target::Name(name)) => Some(name),
            Self::Statement(Statement::Function(function)) => Some(&function.name),
            _ => None,
        }
    }

    /// The variable that this node itself reads or assigns.
    pub fn mentioned_name(self) -> Option<&'a Name> {
        match self {
            Self::Expr(expr) => expr.as_name(),
            _ => self.assigned_name(),
        }
    }
}

impl Statement {
    /// Whether every way through it ends in a `return`.
    pub fn always_returns(&self) -> bool {
        match self {
            Self::Return(_) => true,
            Self::Block(body) => body.iter().any(Self::always_returns),
            Self::If { branches, otherwise: Some(otherwise) } => {
                otherwise.always_returns() && branches.iter().all(|it| it.body.always_returns())
            }
            _ => false,
        }
    }
}

impl Parameter {
    /// The expressions that run before the parameter is set, in that order.
    pub fn set_up(&self) -> impl Iterator<Item = &Expr> {
        self.default.iter().chain(&self.annotation)
    }
}

impl Expr {
    pub fn as_name(&self) -> Option<&Name> {
        match &self.kind {
            ExprKind::Name(name) => Some(name),
            _ => None,
        }
    }

    pub fn as_str(&self) -> Option<&Rc<str>> {
        match &self.kind {
            ExprKind::Str(text) => Some(text),
            _ => None,
        }
    }

    /// The call and its argument, if it is written `makeIterator(collection)`.
    pub fn as_new_iterator(&self) -> Option<(&Call, &Self)> {
        let call = self.as_plain_call().filter(|call| call.is_of("makeIterator"))?;
        let [collection] = call.arguments.as_slice() else { return None };
        Some((call, collection))
    }

    /// A call that is not of a method.
    pub fn as_plain_call(&self) -> Option<&Call> {
        match &self.kind {
            ExprKind::Call(call) if call.method.is_none() => Some(call),
            _ => None,
        }
    }
}

impl Call {
    /// The variable, if it is written `variable->next()`.
    pub fn advanced_name(&self) -> Option<&Name> {
        let is_next = self.method.as_ref().is_some_and(|method| &*method.text == "next");
        self.callee.as_name().filter(|_| is_next && self.arguments.is_empty())
    }

    /// Whether it is written `name(...)`.
    pub fn is_of(&self, name: &str) -> bool {
        self.method.is_none() && self.callee.as_name().is_some_and(|it| &*it.text == name)
    }
}

impl From<Name> for Expr {
    /// The name as a key.
    fn from(name: Name) -> Self {
        Self { kind: ExprKind::Str(name.text), span: name.span }
    }
}
