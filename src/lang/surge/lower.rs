//! From the resolved tree to the IR.
//!
//! Each object is a class with inferred fields, and each function takes `this` as a declared
//! instance. The top level describes the classes to the runtime, hands it the hooks through which
//! it reaches script code, and starts the frames.

mod assignment;
mod body;
mod call;
mod collections;
mod construction;
mod expression;
mod foreach;
mod hooks;
mod host;
mod library;
mod probes;
mod statement;

use std::collections::{HashMap, HashSet};

use ferrify_runtime::surge::library::APPLICATION;

use super::ast::{Declaration, Function, Object};
use super::lives::Lives;
use super::operations::{calling, numbers, stateful, takes};
use super::usage::Usage;
use crate::host::Host;
use crate::ir::{
    Class, ClassId, Expr, Field, FunctionId, NumberingId, Operand, Operation, Ownership, Program,
    Type, VariableId,
};
use crate::session::Session;
use crate::source::{FileId, Span};
use body::Body;

/// `offered` is the file that stands for the host's objects.
pub(super) fn lower(
    objects: &[Object],
    first_file: FileId,
    offered: Option<FileId>,
    session: &Session,
) -> Program {
    let usage = Usage::of(objects);
    let by_name = objects.iter().enumerate().map(|(at, it)| (it.name.text.as_str(), at)).collect();
    let mut unit = Unit {
        objects,
        usage: &usage,
        lives: match session.options.no_infer
            || session.options.host.as_deref().is_some_and(host::hides_lives)
        {
            true => Lives::UNKNOWN,
            false => Lives::of(objects, &by_name, &usage, session.options.host.is_some()),
        },
        by_name,
        program: Program::new(),
        classes: Vec::new(),
        dispatchers: HashMap::new(),
        sends: HashMap::new(),
        initialisers: HashMap::new(),
        host: session.options.host.as_deref(),
        offered,
        host_functions: HashMap::new(),
        optional_functions: probes::optional_functions(objects),
        notes_porting: session.options.notes_porting,
    };
    unit.prepare_probes();
    objects.iter().for_each(|object| unit.declare(object));
    unit.find_inert_classes();
    (0..objects.len()).for_each(|class| Body::lower_class(&mut unit, class));
    unit.program.functions[Program::ENTRY].body = unit.top_level(first_file, session);
    unit.program.numbers = Some(numbers());
    unit.program.pads_lists = true;
    if usage.may_use_date() {
        unit.program.runtime_features.insert("surge-date");
    }
    unit.program
}

/// A class is known by its position among the objects, here and in the runtime.
struct Unit<'a> {
    objects: &'a [Object],
    usage: &'a Usage<'a>,
    lives: Lives,
    by_name: HashMap<&'a str, usize>,
    program: Program,
    classes: Vec<Declared>,
    /// By the name and the number of arguments of a call, as are the next.
    dispatchers: HashMap<(String, usize), FunctionId>,
    sends: HashMap<(String, usize), Operation>,
    /// By a class and the position of a function that is called on new instances.
    initialisers: HashMap<(usize, usize), FunctionId>,
    host: Option<&'a Host>,
    offered: Option<FileId>,
    /// By their positions among the host's.
    host_functions: HashMap<usize, FunctionId>,
    optional_functions: HashSet<String>,
    notes_porting: bool,
}

struct Declared {
    id: ClassId,
    /// Gives a new object. One that is in the tree takes the slot of its parent.
    spawn: FunctionId,
    states: Vec<FunctionId>,
    state_names: NumberingId,
    functions: Vec<FunctionId>,
    /// Holds the Application or a plugin, once it is there.
    global: Option<VariableId>,
    /// Whether making an instance runs nothing but inert declarations.
    is_inert: bool,
}

impl Unit<'_> {
    fn declare(&mut self, object: &Object) {
        let (name, program) = (&object.name.text, &mut self.program);
        let mut fields = Vec::from_iter(object.fields.iter().map(|field| Field::new(field, None)));
        for Declaration { target, .. } in object.declarations.iter().rev() {
            target.as_field().into_iter().for_each(|at| fields[at].span = Some(target.span));
        }
        let span = Some(object.name.span);
        let id = program.classes.push(Class { span, ..Class::new(name, fields) });
        let state_names = program.numbering(&format!("{name} state"), span);
        program.numberings[state_names].members =
            (0..).zip(object.states.iter().map(|it| it.name.text.clone())).collect();
        if self.lives.is_in_tree(self.classes.len()) {
            program.bases.insert(id, Type::native("surge::Header", Vec::new(), Ownership::Move));
        }
        let has_global = match name.as_str() {
            // To a destructor it may be `null` again.
            APPLICATION => self.usage.definitions("destructor").is_empty(),
            _ => object.is_plugin && self.lives.are_known(),
        };
        let ty = Some(Type::Instance(id).or_none());
        let global = has_global.then(|| program.add_variable(Program::ENTRY, name, ty));
        let spawn = program.add_function(format!("spawn(\"{name}\")"), Program::ENTRY);
        let mut add = |name: String, written: &Function| {
            let id = program.add_function(name, Program::ENTRY);
            // The others are compiled where they are called.
            let is_own =
                !written.body.is_empty() && written.as_getter().or(written.as_setter()).is_none();
            program.functions[id].span = is_own.then_some(written.name.span);
            id
        };
        let states =
            object.states.iter().map(|it| add(format!("{name} state \"{}\"", it.name.text), it));
        let states = states.collect();
        let functions =
            object.functions.iter().map(|it| add(format!("{name}.{}", it.name.text), it));
        let functions = functions.collect();
        self.classes.push(Declared {
            id,
            spawn,
            states,
            state_names,
            functions,
            global,
            is_inert: false,
        });
    }

    fn top_level(&mut self, first_file: FileId, session: &Session) -> Expr {
        let file_name = |object: &Object| &session.sources[object.name.span.file].name;
        let mut steps = Vec::from_iter(self.objects.iter().map(|it| definition(it, file_name(it))));
        steps.extend(self.hooks());
        steps.extend(
            self.host.map(|_| stateful("surge::stop_clock", takes![], Type::None).apply([], None)),
        );
        if !self.usage.searches_tree() {
            steps.push(stateful("surge::never_searches", takes![], Type::None).apply([], None));
        }
        if self.host.is_none() && !self.usage.tells_time() {
            steps.push(stateful("surge::never_tells_time", takes![], Type::None).apply([], None));
        }
        let objects = self.objects;
        let plugins = (0..objects.len()).filter(|&class| objects[class].is_plugin);
        steps.extend(plugins.map(|class| self.install_plugin(class)));
        let lacks_application = !self.by_name.contains_key(APPLICATION);
        let start = lacks_application.then(|| Span::new(first_file, 0..0));
        steps.push(calling("surge::launch", takes![], Type::None).apply([], start));
        let time_limit = Expr::float(session.options.time_limit.unwrap_or(0.0));
        let run = calling("surge::run", takes![Type::Float], Type::None);
        match self.host {
            Some(host) => steps.extend(self.hand_over_to(host)),
            None => steps.push(run.apply([time_limit], None)),
        }
        Expr::block(steps)
    }

    fn install_plugin(&mut self, class: usize) -> Expr {
        let name = &self.objects[class].name;
        let install = calling("surge::install_plugin", takes![Type::Str], Type::Dynamic);
        let plugin = install.apply([Expr::str(&name.text)], self.place(name.span));
        let Some(global) = self.classes[class].global else { return plugin };
        Expr::assign(global, self.as_instance(Program::ENTRY, plugin, class, Expr::none()))
    }

    /// An error in one of the host's objects is shown where the script has called it.
    fn place(&self, span: Span) -> Option<Span> {
        Some(span).filter(|span| Some(span.file) != self.offered)
    }

    /// The number by which the runtime knows something, with its name for the reader.
    fn named_number(&mut self, kind: &str, number: usize, name: &str) -> Expr {
        let numbering = self.program.numbering(kind, None);
        self.program.named_number(numbering, number as i64, name)
    }

    fn class_number(&mut self, class: usize) -> Expr {
        self.named_number("Class", class, &self.objects[class].name.text)
    }

    fn instance(&self, class: usize) -> Type {
        Type::Instance(self.classes[class].id)
    }
}

fn definition(object: &Object, file: &str) -> Expr {
    let lines = |items: Vec<String>| Expr::str(&items.join("\n"));
    let signature = |it: &Function| format!("{}/{}", it.name.text, it.parameters.len());
    let operands = [
        Expr::str(&object.name.text),
        Expr::str(file),
        lines(object.tags.iter().map(|tag| tag.text.clone()).collect()),
        lines(object.states.iter().map(|state| state.name.text.clone()).collect()),
        lines(object.functions.iter().map(signature).collect()),
        Expr::bool(object.has_code_in_states()),
    ];
    let types = operands.iter().map(|operand| Operand::from(operand.ty.clone())).collect();
    stateful("surge::define", types, Type::None).apply(operands, None)
}
