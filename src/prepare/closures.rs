//! Closure conversion: afterwards no function names another function's variable.
//!
//! The top level runs once, so the variables that it shares become globals. Any other function
//! keeps the ones that it shares in a *frame*, an object made on each call. A nested function takes
//! its parent's frame as its environment, and reaches further out through the frame's link.

use std::collections::{BTreeSet, HashMap};

use index_vec::IndexVec;

use crate::ir::{
    Callee, Class, ClassId, Expr, ExprKind, Field, FunctionId, Program, Type, VariableId,
};

pub(crate) fn convert_closures(program: &mut Program) {
    let sharing = Sharing::of(program);
    let layout = Layout::make(program, &sharing);
    program.rewrite_bodies(|program, function, body| {
        body.for_each_mut(&mut |expr| layout.convert(program, function, expr));
        *body = body.take().after(layout.prologue(program, function));
    });
}

/// Who uses what of the functions around them.
#[derive(Default)]
struct Sharing {
    shared: BTreeSet<VariableId>,
    assigned: BTreeSet<VariableId>,
    tested: BTreeSet<VariableId>,
    has_environment: IndexVec<FunctionId, bool>,
}

impl Sharing {
    fn of(program: &Program) -> Self {
        let has_environment = index_vec::index_vec![false; program.functions.len()];
        let mut sharing = Self { has_environment, ..Self::default() };
        let mut mentions = Vec::new();
        for (id, function) in program.functions.iter_enumerated() {
            function.body.for_each(&mut |expr| match &expr.kind {
                ExprKind::Variable(variable) if program.variables[*variable].owner != id => {
                    sharing.shared.insert(*variable);
                    sharing.reach(program, id, program.variables[*variable].owner);
                }
                ExprKind::Assign { place, .. } => sharing.assigned.extend(place.as_variable()),
                ExprKind::IfSet { slot, .. } => sharing.tested.extend(slot.as_variable()),
                ExprKind::Closure(closure) => {
                    // Its environment is what tells it from the same function of another call.
                    let made = &program.functions[*closure];
                    sharing.has_environment[*closure] |=
                        made.has_fresh_identity || made.parent != Some(Program::ENTRY);
                    mentions.push((id, *closure));
                }
                _ => {
                    if let Some(Callee::Function(callee)) = expr.as_call().map(|it| &it.callee) {
                        mentions.push((id, *callee));
                    }
                }
            });
        }
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            for &(user, used) in &mentions {
                if let Some(parent) = program.functions[used].parent
                    && sharing.has_environment[used]
                {
                    has_grown |= sharing.reach(program, user, parent);
                }
            }
        }
        sharing
    }

    /// Gives an environment to each function from `user` up to, but not including, `owner`.
    fn reach(&mut self, program: &Program, user: FunctionId, owner: FunctionId) -> bool {
        let chain = std::iter::successors(Some(user), |&id| program.functions[id].parent);
        let mut has_grown = false;
        for function in chain.take_while(|&id| id != owner && owner != Program::ENTRY) {
            has_grown |= !std::mem::replace(&mut self.has_environment[function], true);
        }
        has_grown
    }
}

#[derive(Default)]
struct Layout {
    homes: HashMap<VariableId, Home>,
    frames: HashMap<FunctionId, Frame>,
    /// For a function with a fresh identity, the object that has it, and that links to the frame.
    identities: HashMap<FunctionId, ClassId>,
}

#[derive(Clone, Copy)]
enum Home {
    Global,
    Field(usize),
    /// A parameter that never changes, so that its own function need not go through the frame.
    CopiedToField(usize),
}

struct Frame {
    class: ClassId,
    variable: VariableId,
    members: Vec<VariableId>,
    /// The field that holds the function's own environment.
    link: Option<usize>,
}

impl Layout {
    fn make(program: &mut Program, sharing: &Sharing) -> Self {
        let mut layout = Self::default();
        let nested = || sharing.has_environment.iter_enumerated().filter(|(_, has)| **has);
        for (function, _) in nested() {
            layout.add_environment(program, function);
        }
        for &variable in &sharing.shared {
            program.variables[variable].is_checked = sharing.tested.contains(&variable);
            let home = layout.add_home(program, variable, sharing.assigned.contains(&variable));
            layout.homes.insert(variable, home);
        }
        for (function, _) in nested() {
            if let Some(frame) = layout.frames.get_mut(&function) {
                let ty =
                    program.functions[function].environment.map(|it| program.type_of(it).clone());
                let fields = &mut program.classes[frame.class].fields;
                frame.link = Some(fields.len());
                fields.push(Field::new("outer", ty));
            }
        }
        layout
    }

    fn add_environment(&mut self, program: &mut Program, function: FunctionId) {
        let parent = program.functions[function].parent.filter(|&it| it != Program::ENTRY);
        let mut class = parent.map(|parent| self.frame(program, parent).class);
        if program.functions[function].has_fresh_identity {
            let link = class.map(|frame| Field::new("outer", Some(Type::Instance(frame))));
            let name = format!("{} closure", program.functions[function].name);
            let identity = program.classes.push(Class::new(name, Vec::from_iter(link)));
            self.identities.insert(function, identity);
            class = Some(identity);
        }
        let environment = program.add_temporary(function, "outer", class.map(Type::Instance));
        program.functions[function].environment = Some(environment);
    }

    fn frame(&mut self, program: &mut Program, function: FunctionId) -> &mut Frame {
        self.frames.entry(function).or_insert_with(|| {
            let name = format!("{} frame", program.functions[function].name);
            let class = program.classes.push(Class::new(name, Vec::new()));
            let variable = program.add_temporary(function, "frame", Some(Type::Instance(class)));
            Frame { class, variable, members: Vec::new(), link: None }
        })
    }

    fn add_home(&mut self, program: &mut Program, id: VariableId, is_assigned: bool) -> Home {
        let variable = program.variables[id].clone();
        if variable.owner == Program::ENTRY {
            return Home::Global;
        }
        let frame = self.frame(program, variable.owner);
        let index = frame.members.len();
        frame.members.push(id);
        // A declared type may be changed in place, which is no assignment.
        let is_fixed = !is_assigned && variable.ty.is_none();
        let field =
            Field { is_checked: variable.is_checked, ..Field::new(variable.name, variable.ty) };
        program.classes[frame.class].fields.push(field);
        program.variables[id].is_checked = false;
        let is_parameter = program.functions[variable.owner].parameters.contains(&id);
        if is_fixed && is_parameter { Home::CopiedToField(index) } else { Home::Field(index) }
    }

    fn prologue(&self, program: &Program, function: FunctionId) -> Vec<Expr> {
        if function == Program::ENTRY {
            let inputs = program.functions[function].parameters.iter();
            let store = |&input| Expr::store(ExprKind::Global(input).into(), Expr::variable(input));
            return inputs.filter(|input| self.homes.contains_key(input)).map(store).collect();
        }
        let Some(frame) = self.frames.get(&function) else { return Vec::new() };
        let function = &program.functions[function];
        let first_value = |index: usize, member: VariableId| match &program.variables[member].ty {
            _ if function.parameters.contains(&member) => Some(Expr::variable(member)),
            Some(ty)
                if ty.has_default() && !program.classes[frame.class].fields[index].is_checked =>
            {
                Some(ExprKind::Default(ty.clone()).into())
            }
            _ => None,
        };
        let members = frame.members.iter().enumerate();
        let fields = members
            .filter_map(|(index, &member)| Some((index, first_value(index, member)?)))
            .chain(frame.link.zip(function.environment.map(Expr::variable)))
            .collect();
        vec![Expr::assign(
            frame.variable,
            ExprKind::NewInstance { class: frame.class, fields }.into(),
        )]
    }

    fn convert(&self, program: &mut Program, user: FunctionId, expr: &mut Expr) {
        match &mut expr.kind {
            ExprKind::Variable(variable) => {
                if let Some(home) = self.home(program, user, *variable) {
                    expr.replace_with(home);
                }
            }
            &mut ExprKind::Closure(function) => {
                expr.replace_with(self.bind(program, user, function))
            }
            ExprKind::Call(call) | ExprKind::Unpack { call, .. } => {
                if let Callee::Function(function) = call.callee
                    && program.functions[function].environment.is_some()
                {
                    let value = Box::new(self.bind(program, user, function));
                    call.callee = Callee::Value { value, as_function: "Function::of" };
                }
            }
            _ => {}
        }
        self.redirect_bindings(program, user, expr);
    }

    /// Only a local can be bound, so a shared variable is stored from one straight afterwards.
    fn redirect_bindings(&self, program: &mut Program, user: FunctionId, expr: &mut Expr) {
        let mut redirect = |binding: &mut VariableId| {
            let home = self.home(program, user, *binding)?;
            let ty = program.variables[*binding].ty.clone();
            *binding = program.add_temporary(user, "bound", ty);
            Some(Expr::store(home, Expr::variable(*binding)))
        };
        match &mut expr.kind {
            ExprKind::Unpack { targets, .. } => {
                let stores: Vec<Expr> = targets.iter_mut().filter_map(redirect).collect();
                if !stores.is_empty() {
                    *expr = Expr::block(stores).after(vec![expr.take()]);
                }
            }
            ExprKind::Dispatch { arms, .. } => {
                for arm in arms {
                    arm.body = arm.body.take().after(Vec::from_iter(redirect(&mut arm.binding)));
                }
            }
            _ => {}
        }
    }

    /// Where `user` finds `variable`, unless that is in a local of its own.
    fn home(&self, program: &Program, user: FunctionId, variable: VariableId) -> Option<Expr> {
        let owner = program.variables[variable].owner;
        match *self.homes.get(&variable)? {
            Home::Global => Some(ExprKind::Global(variable).into()),
            Home::CopiedToField(_) if owner == user => None,
            Home::Field(index) | Home::CopiedToField(index) => {
                Some(self.frame_of(program, user, owner)?.field(index))
            }
        }
    }

    fn frame_of(&self, program: &Program, user: FunctionId, owner: FunctionId) -> Option<Expr> {
        if user == owner {
            return Some(Expr::variable(self.frames.get(&owner)?.variable));
        }
        let mut function = user;
        let mut object = Expr::variable(program.functions[user].environment?);
        loop {
            if self.identities.contains_key(&function) {
                object = object.field(0);
            }
            function = program.functions[function].parent?;
            if function == owner {
                return Some(object);
            }
            object = object.field(self.frames.get(&function)?.link?);
        }
    }

    fn bind(&self, program: &Program, user: FunctionId, function: FunctionId) -> Expr {
        let made = &program.functions[function];
        let parent = made.parent.filter(|&it| it != Program::ENTRY && made.environment.is_some());
        let mut environment = parent.and_then(|parent| self.frame_of(program, user, parent));
        if let Some(&class) = self.identities.get(&function) {
            let fields = environment.into_iter().enumerate().collect();
            environment = Some(ExprKind::NewInstance { class, fields }.into());
        }
        ExprKind::Bind { function, environment: environment.map(Box::new) }.into()
    }
}
