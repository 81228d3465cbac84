//! How often and where a function of a typed program mentions each of its variables.
//!
//! Mentions are numbered in the order of evaluation. Control is structured and no variable is read
//! before it is assigned, so outside the stretch from its first mention to its last it is dead.

use std::collections::HashMap;

use super::{Expr, ExprKind, FunctionId, Program, Use, VariableId};

pub(crate) struct Census(HashMap<VariableId, Life>);

#[derive(Default)]
pub(crate) struct Life {
    /// Those of a place that is then changed count too.
    pub reads: usize,
    /// When it is assigned or changed, in order. A parameter is assigned at 0.
    pub writes: Vec<usize>,
    pub first: usize,
    /// Its last mention, or the end of a loop that may come back to a mention.
    pub last: usize,
    /// When its scope ends, if it is bound by a pattern and so cannot be declared further out.
    pub bound_until: Option<usize>,
    /// Whether a part of it is changed, or anything else needs it to be a variable.
    pub is_pinned: bool,
}

impl Life {
    /// Whether each read gives what its one assignment has just given it.
    pub fn is_fixed(&self) -> bool {
        self.writes.len() == 1 && !self.is_pinned
    }

    /// Whether this is in scope for as long as `other` is alive.
    pub fn outlasts(&self, other: &Self) -> bool {
        self.bound_until.is_none_or(|end| other.last <= end)
    }

    /// Whether this is assigned or changed while `other` is alive.
    pub fn is_written_during(&self, other: &Self) -> bool {
        let next = self.writes.partition_point(|&at| at <= other.first);
        self.writes.get(next).is_some_and(|&at| at <= other.last)
    }
}

impl Census {
    pub fn of(program: &Program, function: FunctionId, body: &Expr) -> Self {
        let mut taker = Taker {
            program,
            lives: HashMap::new(),
            now: 0,
            pending: Vec::new(),
            loops: Vec::new(),
        };
        program.functions[function].parameters.iter().for_each(|&it| taker.write(it));
        taker.lives.values_mut().for_each(|life| (life.first, life.writes) = (0, vec![0]));
        taker.complete(body, Use::Take);
        Self(taker.lives)
    }
}

impl std::ops::Index<VariableId> for Census {
    type Output = Life;

    /// One that is newer than the census is pinned.
    fn index(&self, variable: VariableId) -> &Life {
        static UNKNOWN: Life = Life {
            reads: usize::MAX,
            writes: Vec::new(),
            first: 0,
            last: usize::MAX,
            bound_until: None,
            is_pinned: true,
        };
        self.0.get(&variable).unwrap_or(&UNKNOWN)
    }
}

struct Taker<'a> {
    program: &'a Program,
    lives: HashMap<VariableId, Life>,
    now: usize,
    /// Operands, which may be borrowed until the whole expression is worked out.
    pending: Vec<(VariableId, Use)>,
    /// When each open loop began, and the older variables that it mentions.
    loops: Vec<(usize, Vec<VariableId>)>,
}

impl Taker<'_> {
    fn complete(&mut self, expr: &Expr, how: Use) {
        let outer = self.pending.len();
        self.expr(expr, how);
        self.now += 1;
        for (variable, how) in self.pending.split_off(outer) {
            let (now, life) = (self.now, self.mention(variable));
            life.reads += 1;
            if how == Use::Change {
                life.writes.push(now);
                life.is_pinned = true;
            }
        }
    }

    fn expr(&mut self, expr: &Expr, how: Use) {
        match &expr.kind {
            ExprKind::Variable(variable) => self.pending.push((*variable, how)),
            ExprKind::Let { value: None, .. } => {}
            _ if let Some((variable, value)) = expr.as_definition() => {
                self.complete(value, Use::Take);
                self.write(variable);
            }
            ExprKind::Loop { body, .. } => {
                self.now += 1;
                self.loops.push((self.now, Vec::new()));
                self.complete(body, Use::Take);
                let (_, older) = self.loops.pop().unwrap_or_default();
                older.into_iter().for_each(|it| self.lives.entry(it).or_default().last = self.now);
            }
            ExprKind::Unpack { targets, .. } => {
                expr.for_each_part(|part| self.complete(part, Use::Take));
                self.program.for_written_places(expr, |place| self.complete(place, Use::Change));
                targets.iter().for_each(|&target| self.write(target));
            }
            _ if expr.is_strict() => {
                let program = self.program;
                program
                    .for_each_use(expr, |part, of_part| self.expr(part, of_part.inside(expr, how)));
            }
            _ => {
                if let ExprKind::IfSet { slot, .. } | ExprKind::Once { cell: slot, .. } = &expr.kind
                {
                    slot.for_own_variables(|variable| self.mention(variable).is_pinned = true);
                }
                expr.for_own_variables(|binding| self.write(binding));
                expr.for_each_part(|part| {
                    self.complete(part, Use::Take);
                    if let ExprKind::Dispatch { arms, .. } = &expr.kind {
                        arms.iter()
                            .filter(|it| it.body.id() == part.id())
                            .for_each(|it| self.end_scope(it.binding));
                    }
                });
                match &expr.kind {
                    ExprKind::Try { error, .. } => self.end_scope(*error),
                    _ => expr.for_each_part(|part| {
                        if let ExprKind::Unpack { targets, .. } = &part.kind {
                            targets.iter().for_each(|&target| self.end_scope(target));
                        }
                    }),
                }
            }
        }
    }

    fn end_scope(&mut self, variable: VariableId) {
        self.lives.entry(variable).or_default().bound_until = Some(self.now);
    }

    fn write(&mut self, variable: VariableId) {
        self.now += 1;
        let now = self.now;
        self.mention(variable).writes.push(now);
    }

    fn mention(&mut self, id: VariableId) -> &mut Life {
        let is_pinned =
            self.program.variables[id].by_reference || self.program.variables[id].is_checked;
        let new = || Life { first: self.now, is_pinned, ..Life::default() };
        let life = self.lives.entry(id).or_insert_with(new);
        life.last = self.now;
        let outermost = self.loops.partition_point(|(start, _)| *start <= life.first);
        if let Some((_, older)) = self.loops.get_mut(outermost) {
            older.push(id);
        }
        life
    }
}
