//! The syntax tree. Resolving it replaces each name with what the name means.

use ferrify_runtime::surge::library::Builtin;

use crate::source::Span;

pub(super) struct File {
    /// The names of each `using` line.
    pub imports: Vec<Vec<Name>>,
    pub objects: Vec<Object>,
}

#[derive(Clone)]
pub(super) struct Name {
    pub text: String,
    pub span: Span,
}

pub(super) struct Object {
    pub name: Name,
    /// All of its text.
    pub extent: Span,
    pub is_plugin: bool,
    pub tags: Vec<Name>,
    pub declarations: Vec<Declaration>,
    /// The names of its fields, once it is resolved.
    pub fields: Vec<String>,
    /// Once it is resolved, `main` is the first.
    pub states: Vec<Function>,
    /// Those that `public` defines come first.
    pub functions: Vec<Function>,
}

/// `name = value;` among an object's members. It makes a field unless the name means something.
pub(super) struct Declaration {
    pub target: Expr,
    pub value: Expr,
}

/// A function or a state.
pub(super) struct Function {
    pub name: Name,
    /// All of its text. For one that is not written out, just the name.
    pub extent: Span,
    pub parameters: Vec<Name>,
    /// The names of its other variables, once it is resolved.
    pub locals: Vec<String>,
    pub body: Vec<Statement>,
}

pub(super) enum Statement {
    Expression(Expr),
    Block(Vec<Statement>),
    If {
        arms: Vec<(Expr, Statement)>,
        otherwise: Option<Box<Statement>>,
    },
    /// A `for`, or a `while`, which has only the condition.
    For {
        start: Option<Expr>,
        condition: Option<Expr>,
        step: Option<Expr>,
        body: Box<Statement>,
    },
    DoWhile {
        body: Box<Statement>,
        condition: Expr,
    },
    Foreach {
        target: Expr,
        source: Expr,
        body: Box<Statement>,
    },
    Switch {
        subject: Expr,
        sections: Vec<Section>,
    },
    Return(Option<Expr>),
    Break(Span),
    Continue(Span),
    Assert {
        condition: Expr,
        message: String,
        span: Span,
    },
}

pub(super) struct Section {
    /// `None` is `default`.
    pub labels: Vec<(Option<Literal>, Span)>,
    pub body: Vec<Statement>,
}

#[derive(Clone)]
pub(super) struct Expr {
    pub kind: ExprKind,
    /// For a call or a property, from its name on.
    pub span: Span,
    /// The number of levels of the tree that it is.
    pub height: u32,
}

#[derive(Clone, PartialEq)]
pub(super) enum Literal {
    Null,
    Boolean(bool),
    Number(f64),
    String(String),
}

#[derive(Clone)]
pub(super) enum ExprKind {
    Literal(Literal),
    Array(Vec<Expr>),
    Dictionary(Vec<(String, Expr)>),
    This,
    State,
    Caller,

    /// Unresolved only.
    Name(String),
    /// Unresolved only: `f(x)`, which is `f.call(x)` or `this.f(x)`.
    BareCall {
        name: String,
        arguments: Vec<Expr>,
    },
    /// By its position among the parameters and then the locals.
    Local(usize),
    Field(usize),
    Builtin(Builtin),
    Application,
    /// A name that `using` has brought in, as the chain of properties that it stands for.
    Import(Box<Expr>),

    Property {
        object: Box<Expr>,
        name: String,
    },
    Index {
        object: Box<Expr>,
        key: Box<Expr>,
    },
    Call {
        receiver: Box<Expr>,
        name: String,
        arguments: Vec<Expr>,
    },
    /// A call of one of the host's functions, by its position among them.
    HostCall {
        function: usize,
        arguments: Vec<Expr>,
    },
    Timeout(Box<Expr>),

    Unary(Unary, Box<Expr>),
    Binary(Binary, Box<Expr>, Box<Expr>),
    Conditional {
        condition: Box<Expr>,
        then: Box<Expr>,
        otherwise: Box<Expr>,
    },
    Sequence(Vec<Expr>),
    Assign {
        target: Box<Expr>,
        operator: Option<Arithmetic>,
        value: Box<Expr>,
    },
    /// `++` or `--`.
    Step {
        target: Box<Expr>,
        change: f64,
        gives_old: bool,
    },
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Unary {
    Negate,
    Not,
    TypeOf,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Binary {
    Arithmetic(Arithmetic),
    Comparison(Comparison),
    And,
    Or,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Comparison {
    Equal,
    NotEqual,
    Identical,
    NotIdentical,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

/// One body for the shared and the mutable walk.
macro_rules! visit_parts {
    ($kind:expr, $visit:ident, $iter:ident) => {
        match $kind {
            ExprKind::Array(parts)
            | ExprKind::Sequence(parts)
            | ExprKind::HostCall { arguments: parts, .. }
            | ExprKind::BareCall { arguments: parts, .. } => parts.$iter().for_each($visit),
            ExprKind::Dictionary(entries) => entries.$iter().for_each(|(_, value)| $visit(value)),
            ExprKind::Import(part)
            | ExprKind::Timeout(part)
            | ExprKind::Unary(_, part)
            | ExprKind::Property { object: part, .. }
            | ExprKind::Step { target: part, .. } => $visit(part),
            ExprKind::Index { object: first, key: second }
            | ExprKind::Binary(_, first, second)
            | ExprKind::Assign { target: first, value: second, .. } => {
                $visit(first);
                $visit(second);
            }
            ExprKind::Call { receiver, arguments, .. } => {
                $visit(receiver);
                arguments.$iter().for_each($visit);
            }
            ExprKind::Conditional { condition, then, otherwise } => {
                $visit(condition);
                $visit(then);
                $visit(otherwise);
            }
            _ => {}
        }
    };
}

impl Expr {
    pub fn new(kind: ExprKind, span: Span) -> Self {
        let mut expr = Self { kind, span, height: 0 };
        let mut below = 0;
        expr.for_each_part(|part| below = part.height.max(below));
        expr.height = below + 1;
        expr
    }

    /// In the order of the text.
    pub fn for_each_part<'a>(&'a self, mut visit: impl FnMut(&'a Self)) {
        visit_parts!(&self.kind, visit, iter);
    }

    pub fn for_each_part_mut(&mut self, mut visit: impl FnMut(&mut Self)) {
        visit_parts!(&mut self.kind, visit, iter_mut);
    }

    /// Itself and all that is in it.
    pub fn for_each(&self, visit: &mut impl FnMut(&Self)) {
        visit(self);
        self.for_each_part(|part| part.for_each(visit));
    }

    /// That of the name with which it starts.
    pub fn name_span(&self, name: &str) -> Span {
        Span { end: self.span.end.min(self.span.start + name.len() as u32), ..self.span }
    }

    pub fn as_field(&self) -> Option<usize> {
        if let ExprKind::Field(field) = self.kind { Some(field) } else { None }
    }

    /// The built-in object that it names.
    pub fn as_builtin(&self) -> Option<Builtin> {
        match &self.kind {
            ExprKind::Builtin(builtin) => Some(*builtin),
            ExprKind::Property { object, name } if name == "temp" => {
                matches!(object.kind, ExprKind::Builtin(Builtin::System)).then_some(Builtin::Temp)
            }
            _ => None,
        }
    }

    /// The receiver and the name, if this calls `spawn` with a literal.
    pub fn as_spawn(&self) -> Option<(&Self, &str)> {
        let ExprKind::Call { receiver, name, arguments } = &self.kind else { return None };
        match (name.as_str(), &arguments[..]) {
            ("spawn", [class]) => Some((receiver, class.as_string()?)),
            _ => None,
        }
    }

    pub fn as_string(&self) -> Option<&str> {
        match &self.kind {
            ExprKind::Literal(Literal::String(text)) => Some(text),
            _ => None,
        }
    }
}

impl Statement {
    /// Its own expressions, without those of the statements in it.
    pub fn for_each_expr(&self, mut visit: impl FnMut(&Expr)) {
        match self {
            Self::Expression(expr)
            | Self::Return(Some(expr))
            | Self::Assert { condition: expr, .. }
            | Self::DoWhile { condition: expr, .. }
            | Self::Switch { subject: expr, .. } => visit(expr),
            Self::If { arms, .. } => arms.iter().for_each(|(condition, _)| visit(condition)),
            Self::For { start, condition, step, .. } => {
                [start, condition, step].into_iter().flatten().for_each(visit);
            }
            Self::Foreach { target, source, .. } => [source, target].into_iter().for_each(visit),
            Self::Block(_) | Self::Return(None) | Self::Break(_) | Self::Continue(_) => {}
        }
    }

    /// The statements that are directly in it.
    pub fn for_each_inner(&self, mut visit: impl FnMut(&Self)) {
        match self {
            Self::Block(body) => body.iter().for_each(visit),
            Self::If { arms, otherwise } => {
                arms.iter().map(|(_, body)| body).chain(otherwise.as_deref()).for_each(visit);
            }
            Self::For { body, .. } | Self::DoWhile { body, .. } | Self::Foreach { body, .. } => {
                visit(body)
            }
            Self::Switch { sections, .. } => {
                sections.iter().flat_map(|it| &it.body).for_each(visit)
            }
            _ => {}
        }
    }

    /// All expressions in it, at any depth.
    pub fn for_each(&self, visit: &mut impl FnMut(&Expr)) {
        self.for_each_expr(|expr| expr.for_each(visit));
        self.for_each_inner(|inner| inner.for_each(visit));
    }

    fn may_return(&self) -> bool {
        let mut may_return = matches!(self, Self::Return(_));
        self.for_each_inner(|inner| may_return |= inner.may_return());
        may_return
    }
}

impl Function {
    pub fn new(name: Name, parameters: Vec<Name>, body: Vec<Statement>) -> Self {
        Self { extent: name.span, name, parameters, locals: Vec::new(), body }
    }

    /// By its position among the parameters and then the locals.
    pub fn variable_name(&self, position: usize) -> &str {
        let local = || &self.locals[position - self.parameters.len()];
        self.parameters.get(position).map_or_else(local, |parameter| &parameter.text)
    }

    /// The field, if all that the function does is to give it.
    pub fn as_getter(&self) -> Option<usize> {
        match (&self.parameters[..], self.only_result()?) {
            ([], &ExprKind::Field(field)) => Some(field),
            _ => None,
        }
    }

    /// The field, if all that the function does is to assign its argument to it, and give that.
    pub fn as_setter(&self) -> Option<usize> {
        let ExprKind::Assign { target, operator: None, value } = self.only_result()? else {
            return None;
        };
        match (&self.parameters[..], &target.kind, &value.kind) {
            ([_], &ExprKind::Field(field), ExprKind::Local(0)) => Some(field),
            _ => None,
        }
    }

    pub fn ends_with_this(&self) -> bool {
        matches!(self.body.last(), Some(Statement::Return(Some(Expr { kind: ExprKind::This, .. }))))
    }

    pub fn always_gives_this(&self) -> bool {
        self.ends_with_this() && !self.body.iter().rev().skip(1).any(Statement::may_return)
    }

    fn only_result(&self) -> Option<&ExprKind> {
        match &self.body[..] {
            [Statement::Return(Some(result))] => Some(&result.kind),
            _ => None,
        }
    }
}

impl Object {
    /// All expressions in it, at any depth.
    pub fn for_each_expr(&self, visit: &mut impl FnMut(&Expr)) {
        self.declarations.iter().for_each(|declaration| declaration.value.for_each(visit));
        let code = self.states.iter().chain(&self.functions).flat_map(|function| &function.body);
        code.for_each(|statement| statement.for_each(visit));
    }

    pub fn has_code_in_states(&self) -> bool {
        self.states.iter().any(|state| !state.body.is_empty())
    }

    pub fn may_fail_to_declare(&self) -> bool {
        self.declarations.iter().any(|declaration| declaration.value.height > 1)
    }

    pub fn function(&self, name: &str) -> Option<(usize, &Function)> {
        self.functions.iter().enumerate().find(|(_, function)| function.name.text == name)
    }
}

/// The name of the function that reading the property `name` calls.
pub(super) fn getter(name: &str) -> String {
    format!("get_{name}")
}

pub(super) fn setter(name: &str) -> String {
    format!("set_{name}")
}
