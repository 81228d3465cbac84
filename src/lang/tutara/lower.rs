//! Turns a checked script into the shared IR, with every type declared.

use index_vec::IndexVec;

use super::ast::Infix;
use super::operations;
use super::typed::{self, Body, Kind, LoopHead, Node, Script};
use crate::ir::{Export, Expr, ExprKind, FunctionId, Label, Note, Program, Type, VariableId};
use crate::source::Span;

pub(super) fn lower(mut script: Script) -> Program {
    let differences = std::mem::take(&mut script.differences);
    let script = &script;
    let mut lowering = Lowering {
        program: Program::new(),
        functions: IndexVec::new(),
        variables: IndexVec::new(),
        owner: Program::ENTRY,
        loops: Vec::new(),
    };
    lowering.program.numbers = Some(operations::numbers());
    lowering.program.probes.differences = differences;
    lowering.declare(script);
    lowering.define(Program::ENTRY, &script.inputs, &script.top_level);
    for (id, function) in script.functions.iter_enumerated() {
        if let Body::Script(body) = &function.body {
            lowering.define(lowering.functions[id], &function.parameters, body);
        }
    }
    lowering.offer_to_host(script);
    lowering.program
}

struct Lowering {
    program: Program,
    functions: IndexVec<typed::FunctionId, FunctionId>,
    variables: IndexVec<typed::VariableId, VariableId>,
    /// The function being lowered.
    owner: FunctionId,
    /// Innermost last.
    loops: Vec<Label>,
}

impl Lowering {
    fn declare(&mut self, script: &Script) {
        for function in &script.functions {
            let result = self.ty(&function.result);
            let id = match &function.body {
                Body::Script(_) => {
                    // Wherever it stands, its only outer variables are the top level's.
                    let id = self.program.add_function(&function.name, Program::ENTRY);
                    self.program.functions[id].results = Some(vec![result]);
                    self.program.functions[id].span = function.span;
                    id
                }
                Body::Host(offered) => {
                    let types = function.parameters.iter().map(|&id| &script.variables[id].ty);
                    let types = Vec::from_iter(types.map(|ty| Some(self.ty(ty))));
                    offered.declare(&mut self.program, types, result)
                }
            };
            self.functions.push(id);
        }
        for variable in &script.variables {
            let owner = variable.owner.map_or(Program::ENTRY, |owner| self.functions[owner]);
            let ty = self.ty(&variable.ty);
            self.variables.push(self.program.add_variable(owner, &variable.name, Some(ty)));
        }
    }

    fn offer_to_host(&mut self, script: &Script) {
        let result = self.ty(&script.result);
        let result = if script.may_lack_result { result.or_none() } else { result };
        self.program.functions[Program::ENTRY].results = Some(vec![result]);
        for &id in &script.exports {
            self.program.exports.push(Export::new(&script.functions[id].name, self.functions[id]));
        }
    }

    fn define(&mut self, function: FunctionId, parameters: &[typed::VariableId], body: &Node) {
        let parameters = parameters.iter().map(|&id| self.variables[id]).collect();
        self.program.functions[function].parameters = parameters;
        self.owner = function;
        self.program.functions[function].body = self.node(body);
    }

    fn ty(&mut self, ty: &typed::Type) -> Type {
        match ty {
            typed::Type::Number => Type::Float,
            typed::Type::Boolean => Type::Bool,
            typed::Type::String => Type::Str,
            typed::Type::List(item) => {
                let item = self.ty(item);
                Type::List(self.program.list_of(item))
            }
            // Without errors, only a variable that never gets a value is of unknown type.
            typed::Type::Nothing | typed::Type::Unknown => Type::None,
        }
    }

    fn nodes(&mut self, nodes: &[Node]) -> Vec<Expr> {
        nodes.iter().map(|node| self.node(node)).collect()
    }

    fn node(&mut self, node: &Node) -> Expr {
        self.bare_node(node).written_at(node.span)
    }

    fn bare_node(&mut self, node: &Node) -> Expr {
        match &node.kind {
            Kind::Number(number) => Expr::float(*number),
            Kind::Boolean(boolean) => Expr::bool(*boolean),
            Kind::Text(text) => Expr::str(text),
            Kind::Join(parts, span) => {
                operations::join(parts.iter().map(|it| self.text(it)).collect(), *span)
            }
            Kind::List(items) => self.list(items, &node.ty),
            Kind::Variable(variable) => self.read(*variable),
            Kind::Assign { variable, value } => {
                Expr::assign(self.variables[*variable], self.node(value))
            }
            Kind::Negate(number) => operations::negate(self.node(number)),
            Kind::Not(boolean) => operations::not(self.node(boolean)),
            Kind::Infix { left, operator, right, span } => {
                self.infix(left, *operator, right, *span)
            }
            Kind::Call { function, arguments, span } => {
                Expr::call(self.functions[*function], self.nodes(arguments), *span)
            }
            Kind::Print { value, span } => operations::print(self.node(value), *span),
            Kind::Block { statements, value } => {
                let statements = self.nodes(statements);
                match value {
                    Some(value) => self.node(value).after(statements),
                    None => Expr::block(statements),
                }
            }
            Kind::Choice { arms, otherwise } => self.choice(arms, otherwise),
            Kind::NoBranch { subject, span } => {
                operations::no_branch(subject.map(|subject| self.read(subject)), *span)
            }
            Kind::Loop { head, body } => self.repeat(head, body),
            Kind::Break => ExprKind::Break(self.innermost_loop()).into(),
            Kind::Continue => ExprKind::Continue(self.innermost_loop()).into(),
            Kind::Return(value) => {
                ExprKind::Return(value.iter().map(|value| self.node(value)).collect()).into()
            }
        }
    }

    fn read(&self, variable: typed::VariableId) -> Expr {
        Expr::variable(self.variables[variable])
    }

    fn infix(&mut self, left: &Node, operator: Infix, right: &Node, span: Span) -> Expr {
        match (&left.kind, operator, &right.kind) {
            (
                Kind::Infix { left: dividend, operator: Infix::Remainder, right: divisor, .. },
                Infix::Equal | Infix::NotEqual,
                &Kind::Number(constant),
            ) => operations::test_remainder(
                self.node(dividend),
                self.node(divisor),
                operator,
                constant,
            ),
            (_, Infix::Divide, _) => {
                let (dividend, mut divisor) = (self.node(left), self.node(right));
                self.program.probes.watch_divisor(&mut divisor, span);
                operations::infix(operator, dividend, divisor, span)
            }
            _ => operations::infix(operator, self.node(left), self.node(right), span),
        }
    }

    fn text(&mut self, value: &Node) -> Expr {
        let expr = self.node(value);
        if value.ty == typed::Type::String { expr } else { operations::text(expr) }
    }

    fn list(&mut self, items: &[Node], ty: &typed::Type) -> Expr {
        let Type::List(list) = self.ty(ty) else { unreachable!("a list has the type of a list") };
        ExprKind::NewList { list, items: self.nodes(items) }.into()
    }

    fn choice(&mut self, arms: &[(Node, Node)], otherwise: &Node) -> Expr {
        let arms: Vec<_> =
            arms.iter().map(|(test, body)| (self.node(test), self.node(body))).collect();
        let otherwise = self.node(otherwise);
        arms.into_iter().rfold(otherwise, |rest, (test, body)| Expr::if_else(test, body, rest))
    }

    fn innermost_loop(&self) -> Label {
        *self.loops.last().expect("a jump has been checked to be in a loop")
    }

    /// A `for` steps before its body, so that `continue` needs nothing special.
    fn repeat(&mut self, head: &LoopHead, body: &Node) -> Expr {
        let mut before = Vec::new();
        let (condition, mut turn) = match head {
            LoopHead::While(condition) => (self.node(condition), Vec::new()),
            LoopHead::Range { variable, first, last } => {
                let first = self.node(first);
                let next = self.temporary("next", Type::Float, first, &mut before);
                let mut last = self.node(last);
                if last.as_constant().is_none() {
                    last = Expr::variable(self.temporary("last", Type::Float, last, &mut before));
                }
                let turn = vec![
                    Expr::assign(self.variables[*variable], Expr::variable(next)),
                    Expr::assign(next, operations::next_in_range(Expr::variable(next), &last)),
                ];
                (operations::is_in_range(Expr::variable(next), last), turn)
            }
            LoopHead::Items { variable, list } => {
                let (ty, list) = (self.ty(&list.ty), self.node(list));
                let items = Expr::variable(self.temporary("items", ty, list, &mut before));
                let index = self.temporary("index", Type::Int, Expr::int(0), &mut before);
                let item =
                    operations::item(items.clone(), Expr::variable(index)).noted(Note::NextItem);
                let turn = vec![
                    Expr::assign(self.variables[*variable], item),
                    Expr::assign(index, operations::next_index(Expr::variable(index))),
                ];
                (operations::has_item(items, Expr::variable(index)), turn)
            }
        };
        let label = self.program.add_label();
        self.loops.push(label);
        turn.push(self.node(body));
        self.loops.pop();
        Expr::repeat_while(label, condition, Expr::block(turn)).after(before)
    }

    fn temporary(&mut self, name: &str, ty: Type, value: Expr, into: &mut Vec<Expr>) -> VariableId {
        let variable = self.program.add_temporary(self.owner, name, Some(ty));
        into.push(Expr::assign(variable, value));
        variable
    }
}
