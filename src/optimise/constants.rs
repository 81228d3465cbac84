//! Finds the globals that are set before anything can read them, and the globals and fields that only
//! ever hold one constant. Reading one becomes that constant, which rustc can then fold and divide by.

use std::collections::{BTreeMap, HashMap, HashSet};

use crate::flow::{Location, Locations, Summaries};
use crate::ir::{Constant, Effects, Expr, ExprKind, Function, Note, Program, Type, VariableId};

/// In nodes. A language may need a routine to make a number.
const MAX_CONSTANT_SIZE: usize = 4;

pub(crate) fn propagate_constants(program: &mut Program, summaries: &Summaries) {
    let mut set_early = globals_set_early(program, summaries);
    // In order, so that the names are too.
    for (&global, value) in BTreeMap::from_iter(&mut set_early) {
        let (name, span) = (program.variables[global].name.clone(), value.origin());
        value.note = value.numbering().map_or(Note::None, Note::Numbered);
        program.name_constant(value, &name, span);
    }
    let (changed, fields) = survey(program);
    let is_constant =
        |global: &VariableId| !changed.contains(global) && is_constant(&set_early[global]);
    set_early.keys().for_each(|&global| program.variables[global].is_checked = false);
    let replacement = |expr: &mut Expr| match &mut expr.kind {
        ExprKind::IfSet { slot, .. } if matches!(slot.kind, ExprKind::Global(it) if set_early.contains_key(&it)) => {
            Some(slot.take())
        }
        _ => None,
    };
    program.rewrite_bodies(|_, _, body| {
        body.for_each_mut(&mut |expr| replacement(expr).into_iter().for_each(|it| *expr = it));
        replace(body, &|expr| match &expr.kind {
            ExprKind::Global(global) => {
                set_early.get(global).filter(|_| is_constant(global)).cloned()
            }
            ExprKind::Member { record, index } if !record.effects.is_observable() => {
                fields.get(&(record.ty.clone(), *index))?.clone().map(Expr::from)
            }
            _ => None,
        });
    });
}

fn replace(expr: &mut Expr, constant: &impl Fn(&Expr) -> Option<Expr>) {
    match &expr.kind {
        ExprKind::Assign { place, .. } if constant(place).is_some() => {
            *expr = Expr::block(Vec::new())
        }
        _ if let Some(constant) = constant(expr) => *expr = constant,
        _ => expr.for_each_part_mut(|part| replace(part, constant)),
    }
}

fn is_constant(expr: &Expr) -> bool {
    expr.ty.is_copy() && expr.effects == Effects::empty() && expr.size() <= MAX_CONSTANT_SIZE
}

/// With their first values.
fn globals_set_early(program: &Program, summaries: &Summaries) -> HashMap<VariableId, Expr> {
    let (mut set_early, mut read) = (HashMap::new(), Locations::default());
    let ExprKind::Block { statements, .. } = &program.functions[Program::ENTRY].body.kind else {
        return set_early;
    };
    // A host may call functions after the top level has returned.
    let may_return =
        |statement: &&Expr| statement.any(&mut |it| matches!(it.kind, ExprKind::Return(_)));
    for statement in statements.iter().take_while(|statement| !may_return(statement)) {
        if let ExprKind::Assign { value, place } = &statement.kind
            && let ExprKind::Global(global) = place.kind
        {
            read.add_all(&summaries.of_all(program, value).reads);
            if !read.contains(Location::Global(global)) {
                set_early.insert(
                    global,
                    Expr::clone(if is_constant(value) { value } else { place })
                        .written_at(statement.origin()),
                );
            }
        }
        read.add_all(&summaries.of_all(program, statement).reads);
    }
    set_early
}

type FieldConstants = HashMap<(Type, usize), Option<Constant>>;

/// The globals that are written more than once, and the constant that each fixed field always gets.
fn survey(program: &Program) -> (HashSet<VariableId>, FieldConstants) {
    let (mut written, mut changed, mut fields) =
        (HashSet::new(), HashSet::new(), FieldConstants::new());
    for function in &program.functions {
        let locals = constant_locals(program, function);
        function.body.for_each(&mut |expr| {
            program.for_written_places(expr, |place| {
                if let ExprKind::Global(global) = place.root().kind
                    && !written.insert(global)
                {
                    changed.insert(global);
                }
            });
            // The library makes instances of a reflected class too.
            if let ExprKind::NewInstance { class, fields: values } = &expr.kind
                && !program.reflected.contains(class)
            {
                for (index, value) in values {
                    let local = || *locals.get(&value.as_variable()?)?;
                    let given = value.as_constant().or_else(local);
                    let given = given.filter(|it| it.ty().is_copy() && it.ty() == value.ty);
                    let known = fields.entry((expr.ty.clone(), *index)).or_insert(given.cloned());
                    // By their texts, since the two zeros of floats are equal.
                    known
                        .take_if(|known| Some(known.to_string()) != given.map(ToString::to_string));
                }
            }
        });
    }
    (changed, fields)
}

/// For each local that is written, the constant that it gets, if that is its only value.
fn constant_locals<'a>(
    program: &Program,
    function: &'a Function,
) -> HashMap<VariableId, Option<&'a Constant>> {
    let mut locals = HashMap::from_iter(function.parameters.iter().map(|&it| (it, None)));
    function.body.for_each(&mut |expr| {
        let constant = match &expr.kind {
            ExprKind::Assign { value, place } => place.as_variable().and(value.as_constant()),
            _ => None,
        };
        program.for_written_variables(expr, |local| {
            locals.entry(local).and_modify(|it| *it = None).or_insert(constant);
        });
    });
    locals
}
