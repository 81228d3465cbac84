//! Checks statements, bodies and loops.

use super::flow::{Assigned, Flow, LoopExits};
use super::variable::Origin;
use super::{Checker, Usage};
use crate::lang::tutara::ast::{
    Body, Expr, ExprKind, Name, Prefix, Sequence, Statement, StatementKind,
};
use crate::lang::tutara::typed::{Kind, LoopHead, Node, Type};
use crate::source::{Diagnostic, Span};

impl Checker<'_> {
    pub(super) fn body(&mut self, body: &Body, usage: Usage) -> Node {
        self.in_scope(body.span, |checker| checker.statements(&body.statements, usage))
    }

    /// `usage` is that of the last statement. Unreachable ones are checked and left out.
    pub(super) fn statements(&mut self, statements: &[Statement], usage: Usage) -> Node {
        let mut reached = Vec::new();
        for (position, statement) in statements.iter().enumerate() {
            let is_unreachable = self.frame.flow.is_unreachable;
            let is_last = position + 1 == statements.len();
            let usage = match usage {
                _ if !is_last => Usage::Dropped,
                Usage::Needed if is_unreachable => Usage::Optional,
                _ => usage,
            };
            let node = Node { span: Some(statement.span), ..self.statement(statement, usage) };
            if is_unreachable {
                continue;
            }
            if usage == Usage::Needed && node.ty != Type::Nothing {
                return node.after(reached);
            }
            if !node.is_nothing() {
                reached.push(node);
            }
        }
        Node::block(reached)
    }

    fn statement(&mut self, statement: &Statement, usage: Usage) -> Node {
        match &statement.kind {
            StatementKind::Declaration(declaration) => self.declaration(declaration),
            StatementKind::Function(function) => {
                self.record_header(function, statement.span);
                self.function(function);
                Node::nothing()
            }
            StatementKind::Return(value) => self.return_statement(value.as_ref(), statement.span),
            StatementKind::While { condition, body } => self.while_loop(condition.as_ref(), body),
            StatementKind::For { variable, sequence, body } => {
                self.in_scope(body.span, |checker| checker.for_loop(variable, sequence, body))
            }
            StatementKind::Break => self.jump(Kind::Break, statement.span),
            StatementKind::Continue => self.jump(Kind::Continue, statement.span),
            StatementKind::Body(body) => self.body(body, Usage::Dropped),
            StatementKind::Step(assignment) => self.assignment(assignment).0,
            StatementKind::Module(_) => self.invalid(
                Diagnostic::error(
                    "`mod` can only be the first statement of a file",
                    statement.span,
                )
                .help("to call a function of another file, write `use module.name`"),
            ),
            StatementKind::Import(import) => {
                self.import(import, statement.span);
                Node::nothing()
            }
            StatementKind::Expr(expr) => self.expression_statement(expr, usage),
        }
    }

    fn expression_statement(&mut self, expr: &Expr, usage: Usage) -> Node {
        if usage == Usage::Dropped
            && let Some(error) = self.lone_term(expr)
        {
            self.report(error);
            if let ExprKind::Name(name) = &expr.kind
                && self.file.scopes.find(&name.text).is_none()
            {
                self.garbled = Some(self.rest_of_line(expr.span));
            }
            return Node::invalid();
        }
        if matches!(usage, Usage::Dropped | Usage::Optional) && is_doubled_sign(expr) {
            self.report(
                Diagnostic::warning("these are two signs, which change nothing", expr.span)
                    .help("to step a variable, write `++` or `--` after its name"),
            );
        }
        let node = self.expression(expr, usage);
        if usage == Usage::Shown && node.ty != Type::Nothing {
            return self.give_script_value(node, expr.span, expr.span);
        }
        node
    }

    /// The error for a statement that is just a name or a literal.
    fn lone_term(&self, expr: &Expr) -> Option<Diagnostic> {
        let before = &self.session.sources[expr.span.file].text[..expr.span.start as usize];
        let (what, help) = match &expr.kind {
            ExprKind::Name(_) if before.ends_with(|last: char| last.is_ascii_digit()) => {
                ("a name", "a number is written with decimal digits alone")
            }
            ExprKind::Name(name) => ("a name", self.advice_on_lone_name(name)),
            ExprKind::List(_) if !before.ends_with(char::is_whitespace) => {
                ("a list", "a list cannot be indexed; loop over it with `for`")
            }
            ExprKind::List(_) => ("a list", "store it in a variable, or loop over it with `for`"),
            ExprKind::Number(_) | ExprKind::Boolean(_) | ExprKind::String(_) => {
                ("a literal", USE_THE_VALUE)
            }
            _ => return None,
        };
        Some(Diagnostic::error(format!("{what} cannot stand alone"), expr.span).help(help))
    }

    fn rest_of_line(&self, after: Span) -> Span {
        let (text, start) = (&self.session.sources[after.file].text, after.end as usize);
        match self.garbled {
            Some(known) if known.file == after.file && known.range().contains(&start) => known,
            _ => Span::new(
                after.file,
                start..text[start..].find('\n').map_or(text.len(), |length| start + length),
            ),
        }
    }

    fn advice_on_lone_name(&self, name: &Name) -> &'static str {
        match name.text.as_str() {
            known if self.file.scopes.find(known).is_some() => USE_THE_VALUE,
            known if self.file.functions.is_callable(known) => "a call needs parentheses",
            "let" | "const" | "int" | "Int" => "a variable is declared with `val` or `var`",
            "function" | "func" | "fn" | "def" => "a function is defined with `fun`",
            "import" => "a function of another file is imported with `use module.name`",
            "and" | "or" | "not" => "the logical operators are `&&`, `||` and `!`",
            "class" => "classes are not supported",
            _ => "it is neither a keyword nor a known name",
        }
    }

    fn jump(&mut self, kind: Kind, span: Span) -> Node {
        let Some(exits) = self.frame.loops.last_mut() else {
            let message = format!("`{}` is not inside a loop", self.source(span));
            let left = if self.frame.function.is_some() { "function" } else { "script" };
            let help = format!("to leave the {left}, write `return`");
            return self.invalid(Diagnostic::error(message, span).help(help));
        };
        let target =
            if matches!(kind, Kind::Break) { &mut exits.breaks } else { &mut exits.continues };
        target.join(self.frame.flow.jump());
        kind.statement()
    }

    fn while_loop(&mut self, condition: Option<&Expr>, body: &Body) -> Node {
        let condition = match condition {
            Some(condition) => self.condition(condition),
            None => Kind::Boolean(true).of(Type::Boolean),
        };
        self.repeat(LoopHead::While(condition), body)
    }

    fn for_loop(&mut self, name: &Name, sequence: &Sequence, body: &Body) -> Node {
        let head = match sequence {
            Sequence::Range { first, last } => {
                let first = self.value_of_type(first, &Type::Number, "the start of a range");
                let last = self.value_of_type(last, &Type::Number, "the end of a range");
                let variable = self.declare(name, Type::Number, Origin::Loop, false);
                LoopHead::Range { variable, first, last }
            }
            Sequence::List(written) => {
                let list = self.value(written);
                let item = match &list.ty {
                    Type::List(item) => Type::clone(item),
                    Type::Unknown => Type::Unknown,
                    other => {
                        let message = format!("`for` cannot loop over {other}");
                        let help = "give it a range such as `1..10`, or a list such as `[1, 2]`";
                        self.invalid(Diagnostic::error(message, written.span).help(help)).ty
                    }
                };
                LoopHead::Items { variable: self.declare(name, item, Origin::Loop, false), list }
            }
        };
        self.repeat(head, body)
    }

    /// A turn can only add to what is assigned, so one walk over the body is enough.
    fn repeat(&mut self, head: LoopHead, body: &Body) -> Node {
        let mut after = match head {
            LoopHead::While(Node { kind: Kind::Boolean(true), .. }) => Flow::unreachable(),
            _ => self.frame.flow.clone(),
        };
        let first_local = self.variables.next_idx();
        self.frame.loops.push(LoopExits::new());
        let body = self.body(body, Usage::Dropped);
        let LoopExits { breaks, continues: mut next_turn, initialisations } =
            self.frame.loops.pop().unwrap_or_else(LoopExits::new);
        next_turn.join(self.frame.flow.jump());

        for (variable, span) in initialisations.into_iter().filter(|&(id, _)| id < first_local) {
            if !next_turn.is_unreachable && next_turn.assigned(variable) != Assigned::Never {
                self.warn_of_changed_val(variable, span);
            } else if let Some(outer) = self.frame.loops.last_mut() {
                outer.initialisations.push((variable, span));
            }
        }
        if !after.is_unreachable {
            after.join(next_turn);
        }
        after.join(breaks);
        self.frame.flow = after;
        Kind::Loop { head: head.into(), body: body.into() }.statement()
    }
}

const USE_THE_VALUE: &str = "store the value, print it, or `return` it";

fn is_doubled_sign(expr: &Expr) -> bool {
    let ExprKind::Prefix { operator: outer, operand } = &expr.kind else { return false };
    matches!(operand.kind, ExprKind::Prefix { operator, .. } if operator == *outer)
        && *outer != Prefix::Not
}
