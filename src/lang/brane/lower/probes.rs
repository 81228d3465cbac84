//! What can go wrong with a value whose type the checker did not know, and where Brane's own
//! interpreter gives another result.

use std::collections::HashSet;

use super::Lowerer;
use super::inspection::{Signs, any_expr, has_effects};
use crate::ir::{
    Access, Action, Expr, Hazard, Kinds, ProbeId, Subject, TypeNames, WrittenFunction,
};
use crate::lang::brane::ast::Operator;
use crate::lang::brane::tree::{self, Callee, ExprKind, FunctionId, Member, Statement, Strategy};
use crate::lang::brane::types::Type;
use crate::source::Span;

static TYPE_NAMES: TypeNames = TypeNames {
    none: "unit",
    boolean: "boolean",
    integer: "integer",
    float: "real",
    string: "string",
    function: "any",
    unknown: "any",
    list: ["array", "{}[]"],
    map: ["any", "any"],
    instance: "{}",
    method: "method",
};

const CUT_IT: &str = "for Brane's result, store it in an integer variable first";

impl Lowerer<'_> {
    /// It is a failure, at `span`, if `value` is of none of the `usable` kinds.
    pub(super) fn demand(&mut self, value: &mut Expr, usable: Kinds, span: Span, message: String) {
        let probe = self.program.probes.watch(value, span);
        self.program.probes.failures.push(Hazard::new(span, message).when(probe, usable.others()));
    }

    pub(super) fn watch_conversion(&mut self, value: &mut Expr, to: &Type, span: Span) {
        let usable = match to {
            Type::Boolean => Kinds::BOOL | Kinds::INT,
            Type::Integer | Type::Number => Kinds::BOOL | Kinds::NUMBER,
            Type::Real => Kinds::NUMBER,
            Type::Array(_) => Kinds::LIST,
            Type::Class(_) => Kinds::OBJECT,
            Type::Data | Type::IntermediateResult => Kinds::empty(),
            Type::Unknown | Type::Nothing | Type::String => return,
        };
        self.demand(
            value,
            usable,
            span,
            format!("cannot convert {{type}} to {}", self.script.describe(to)),
        );
    }

    /// For a value that is not converted, but must be of the type of its variable.
    pub(super) fn watch_stored(&mut self, value: &mut Expr, ty: &Type, wanted: &str, span: Span) {
        let usable = match ty {
            Type::Boolean => Kinds::BOOL,
            Type::Integer | Type::Number | Type::Real => Kinds::NUMBER,
            Type::String => Kinds::STR,
            Type::Array(_) => Kinds::LIST,
            Type::Class(_) => Kinds::OBJECT,
            _ => return,
        };
        self.demand(value, usable, span, format!("{wanted}, but this is {{type}}"));
    }

    pub(super) fn watch_access(&mut self, member: &Member, subject: ProbeId, value: &mut Expr) {
        let result =
            self.program.probes.watch_operation(value, member.object.span.to(member.name_span));
        let action = member.arguments.as_ref().map_or(Action::Read, |it| Action::Call(it.len()));
        let (name, span, subject) =
            (member.name.clone(), member.name_span, Subject::Inferred(subject));
        self.program.probes.accesses.push(Access { name, span, subject, action, result });
    }

    pub(super) fn watch_binary(
        &mut self,
        operator: Operator,
        written: [&tree::Expr; 2],
        operands: &mut [Expr; 2],
        at: Span,
    ) {
        use Operator::*;
        let probes = &mut self.program.probes;
        if matches!(operator, Divide | Remainder) && written.iter().all(|it| it.ty == Type::Integer)
        {
            probes.watch_divisor(&mut operands[1], at.to(written[1].span));
        }
        if matches!(operator, And | Or) && has_effects(written[1]) {
            let hazard =
                Hazard::new(at, "`{code}` may skip its right side, which Brane always runs");
            return probes.differences.push(hazard.help("run it first: `let right := ...;`"));
        }
        let is_unknown = |it: &&tree::Expr| matches!(it.ty, Type::Unknown | Type::Number);
        let divides =
            matches!(operator, Divide | Remainder) && written.iter().all(|it| it.ty != Type::Real);
        if !divides && !written.iter().any(is_unknown) {
            return;
        }
        let [left, right] =
            [0, 1].map(|side| probes.watch(&mut operands[side], written[side].span));
        let signs = || self.signs.get_or_init(|| Signs::of(self.script));
        if divides && !written.iter().all(|it| signs().is_never_negative(it)) {
            let hazard = Hazard::new(
                at,
                "with a negative operand `{code}` rounds down, and in Brane towards zero",
            )
            .when(left, Kinds::INT | Kinds::UNKNOWN)
            .when(right, Kinds::INT | Kinds::UNKNOWN)
            .help("for Brane's result, divide the absolute values and put the sign back");
            probes.differences.push(hazard);
        }
        if operator == Add && written.iter().all(|it| it.ty == Type::Unknown) {
            let message = "cannot add {type} to this; `+` takes two numbers or two strings";
            let hazard = || Hazard::new(at, message);
            let addable = Kinds::NUMBER | Kinds::STR;
            probes.failures.extend([
                hazard().when(left, Kinds::NUMBER).when(right, Kinds::NUMBER.others()),
                hazard().when(left, Kinds::STR).when(right, Kinds::STR.others()),
                Hazard::new(at, "`+` takes two numbers or two strings, not {type}")
                    .when(left, addable.others()),
            ]);
        } else if !matches!(operator, Equal | NotEqual | And | Or)
            && written.iter().all(|it| it.ty != Type::Real)
        {
            for (probe, _) in
                [left, right].into_iter().zip(written).filter(|(_, it)| it.ty == Type::Number)
            {
                let hazard = Hazard::new(
                    at,
                    "`{code}` takes this real as it is, where Brane cuts it to an integer",
                );
                probes.differences.push(hazard.when(probe, Kinds::FLOAT).help(CUT_IT));
            }
        }
    }

    pub(super) fn watch_negated(&mut self, written: &tree::Expr, operand: &mut Expr, span: Span) {
        if written.ty == Type::Number {
            let hazard = Hazard::new(
                span,
                "`-` takes this real as it is, where Brane cuts it to an integer",
            )
            .when(self.program.probes.watch(operand, written.span), Kinds::FLOAT);
            self.program.probes.differences.push(hazard.help(CUT_IT));
        }
    }

    pub(super) fn watch_library_call(
        &mut self,
        callee: Callee,
        arguments: &mut [Expr],
        span: Span,
    ) {
        match (callee, arguments) {
            (Callee::Len, [array]) => {
                self.demand(array, Kinds::LIST, span, "`len` takes an array, not {type}".to_owned())
            }
            (Callee::Print | Callee::Println, [value]) if value.as_constant().is_none() => {
                self.watch_printed(value, span)
            }
            _ => {}
        }
    }

    fn watch_printed(&mut self, value: &mut Expr, span: Span) {
        let hazard = Hazard::new(
            span,
            "an instance prints its properties as declared, and in Brane in any order",
        )
        .when(self.program.probes.watch(value, span), Kinds::OBJECT)
        .help("print the properties one by one, to have one order under both");
        self.program.probes.differences.push(hazard);
    }

    pub(super) fn watch_parallel(
        &mut self,
        branches: &[FunctionId],
        strategy: Option<Strategy>,
        span: Span,
    ) {
        let prints = |&id: &FunctionId| {
            any_expr(&self.script.functions[id].body, &|it| {
                matches!(it.kind, ExprKind::Call { callee: Callee::Print | Callee::Println, .. })
            })
        };
        let product = (strategy == Some(Strategy::Product)).then(|| {
            Hazard::new(span, "`[product]` gives the product, and in Brane always 0")
                .help("write `0` if the script relies on that")
        });
        let output = (branches.iter().filter(|it| prints(it)).count() > 1).then(|| {
            Hazard::new(span, "these branches print in their order, and in Brane in any order")
                .help("return the values, and print them afterwards")
        });
        self.program.probes.differences.extend(product.into_iter().chain(output));
    }

    /// Looks among the statements of a block for a loop that always returns, with code after it.
    pub(super) fn watch_loops(&mut self, statements: &[Statement]) {
        for statement in statements.iter().rev().skip(1) {
            if let Statement::While { condition, body } = statement
                && body.iter().any(|it| matches!(it, Statement::Return(_)))
            {
                let hazard = Hazard::new(
                    condition.span,
                    "the code after this loop runs if it is skipped; Brane drops that code",
                );
                self.program
                    .probes
                    .differences
                    .push(hazard.help("write `if` in place of a loop that always returns"));
            }
        }
    }

    pub(super) fn watch_functions(&mut self) {
        let (probes, mut names) = (&mut self.program.probes, HashSet::new());
        probes.type_names = Some(&TYPE_NAMES);
        for (id, function) in self.script.functions.iter_enumerated() {
            let Some(name) = function.span else { continue };
            let parameters = function.parameters.iter().map(|&it| self.script.variables[it].span);
            probes.functions.push(WrittenFunction {
                name,
                function: self.functions[id],
                parameters: parameters.zip(0..).collect(),
            });
            if !names.insert(function.name.rsplit('.').next()) {
                let hazard = Hazard::new(
                    name,
                    "an earlier function is also called `{code}`, and Brane runs that one's body for both",
                );
                probes
                    .differences
                    .push(hazard.help("rename one of them, to have one meaning under both"));
            }
        }
    }
}
