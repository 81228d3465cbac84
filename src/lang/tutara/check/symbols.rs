//! The definitions of names for an editor, and the places where Tutara's JIT gives another result.

use super::{Checker, TYPE_NAMES};
use crate::ir::Hazard;
use crate::lang::tutara::ast::{self, Expr, ExprKind, Infix, Name};
use crate::lang::tutara::typed::{FunctionId, Type, VariableId};
use crate::source::Span;
use crate::symbols::{Definition, Kind, Scope};

impl Type {
    /// As a script writes it. `Int` and `Float` are one type.
    fn spelled(&self) -> Option<String> {
        Some(match self {
            Self::Number => "Float".to_owned(),
            Self::Boolean => "Bool".to_owned(),
            Self::String => "String".to_owned(),
            Self::List(item) => format!("[{}]", item.spelled()?),
            Self::Nothing | Self::Unknown => return None,
        })
    }
}

impl Checker<'_> {
    pub(super) fn record_library(&mut self) {
        let print = Definition::new("print", Kind::Function, None, Scope::Everywhere);
        self.session.symbols.define(print.detail("fun print(value)"));
        for (name, _) in TYPE_NAMES {
            self.session.symbols.define(Definition::new(name, Kind::Type, None, Scope::Everywhere));
        }
    }

    pub(super) fn record_variable(&mut self, variable: VariableId) {
        if self.session.symbols.are_wanted {
            let (declared, span) = (&self.variables[variable], self.declarations[variable].span);
            let definition = Definition::new(&declared.name, Kind::Variable, span, Scope::Open);
            self.session.symbols.define(Definition { detail: declared.ty.spelled(), ..definition });
        }
    }

    /// For a variable that has got its type from its first assignment.
    pub(super) fn record_type(&mut self, variable: VariableId) {
        let span = Some(self.declarations[variable].span);
        if let Some(definition) =
            self.session.symbols.definitions.iter_mut().rfind(|it| it.span == span)
        {
            definition.detail = self.variables[variable].ty.spelled();
        }
    }

    /// `name` is in its definition or its import. It can be called from there to the file's end.
    pub(super) fn record_function(&mut self, name: &Name, id: FunctionId) {
        let Some(defined) = self.functions[id].span.filter(|_| self.session.symbols.are_wanted)
        else {
            return;
        };
        let text = &self.session.sources[defined.file].text[defined.start as usize..];
        let start = self.session.symbols.extents.get(&defined).map_or(defined.start, |it| it.start);
        let end = defined.start as usize + text.find('{').unwrap_or(name.text.len());
        let header =
            self.source(Span::new(defined.file, start as usize..end)).trim_end().to_owned();
        let scope = Scope::Within(name.span.to(self.session.sources.whole(name.span.file)));
        self.session
            .symbols
            .define(Definition::new(&name.text, Kind::Function, defined, scope).detail(header));
        if name.span != defined {
            self.session.symbols.refer(name.span, defined);
        }
    }

    pub(super) fn record_header(&mut self, function: &ast::Function, whole: Span) {
        let symbols = &mut self.session.symbols;
        symbols.extents.insert(function.name.span, whole);
        symbols.annotated.extend(function.parameters.iter().map(|it| it.name.span));
        if matches!(function.name.text.as_str(), "main" | "pow" | "fmod") {
            let message =
                "`{code}` is an ordinary function, where the JIT takes the name for its own";
            self.differences.push(
                Hazard::new(function.name.span, message)
                    .help("rename it, to have one meaning under both"),
            );
        }
    }

    pub(super) fn note_unary_plus(&mut self, span: Span) {
        let hazard = Hazard::new(span, "a leading `+` changes nothing, and in the JIT it negates");
        self.differences.push(hazard.help("write `-` for the JIT's result"));
    }

    pub(super) fn note_infix(&mut self, operator: Infix, at: Span, right: &Expr) {
        let (message, help) = match (operator, &right.kind) {
            (Infix::And | Infix::Or, _) if has_effects(right) => (
                "`{code}` may skip its right side, which the JIT always runs",
                "run it first: `val right = ...`",
            ),
            (Infix::Divide, ExprKind::Number(divisor)) if *divisor != 0.0 => return,
            (Infix::Divide, _) => (
                "dividing by zero is an error, and in the JIT gives `inf` or `NaN`",
                "if the divisor can be zero, write `a * b ** -1` for the JIT's result",
            ),
            _ => return,
        };
        self.differences.push(Hazard::new(at, message).help(help));
    }
}

fn has_effects(expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::Call { .. } | ExprKind::Assignment(_) => true,
        ExprKind::Group(inner) | ExprKind::Prefix { operand: inner, .. } => has_effects(inner),
        ExprKind::Infix { left, right, .. } => has_effects(left) || has_effects(right),
        _ => false,
    }
}
