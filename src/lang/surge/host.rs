//! The objects that a host offers, written out as SurgeScript so that they are objects like any other.
//!
//! For the host functions `Engine.Input.pressed(key)` and `Engine.Actor.move(self, dx)`:
//!
//! ```text
//! @Package object "Engine" { public readonly Input = spawn("Engine.Input"); ... }
//! object "Engine.Input" { fun pressed(key) { return $host0(key); } }
//! object "Engine.Actor" { fun call() { $new = caller.spawn("Actor"); return $new; } }
//! object "Actor" { fun move(dx) { return $host1(this, dx); } }
//! ```

use std::collections::HashSet;

use indexmap::{IndexMap, IndexSet};

use crate::host::{Host, HostFunction};

/// The function that inline code is the body of. No script can spell it.
pub(super) const INLINE_CODE: &str = "inline code";

/// Has the program keep all that a host with a handle may call.
const CALLS_BY_NAME: &str =
    "object \"the host's calls\" { fun send(to, name, all) { return to.__invoke(name, all); } }\n";

const CALL_PREFIX: &str = "$host";

/// The host function that a call of `name` reaches, if nothing in the script has that name.
pub(super) fn function<'a>(host: &'a Host, name: &str) -> Option<&'a HostFunction> {
    let numbered = || host.functions.get(name.strip_prefix(CALL_PREFIX)?.parse::<usize>().ok()?);
    host.function(name).or_else(numbered)
}

#[derive(Default)]
struct Offered<'a> {
    /// The last names of the objects below it.
    parts: IndexSet<&'a str>,
    functions: Vec<(String, &'a HostFunction)>,
    /// Those that take `self`, which make it a type with instances.
    methods: Vec<(String, &'a HostFunction)>,
}

pub(super) fn objects(host: &Host) -> String {
    let mut offered = IndexMap::<&str, Offered>::new();
    // A method of a bridge's type is found by its object.
    let functions = host.functions.iter().filter(|function| !function.signature.is_method);
    for function in functions {
        let Some((mut path, _)) = function.signature.name.rsplit_once('.') else { continue };
        let owner = offered.entry(path).or_default();
        let takes_self = function.signature.parameters.iter().any(|it| it.is_self());
        let names =
            function.signature.names().into_iter().map(|name| match &name[path.len() + 1..] {
                "new" if function.signature.is_bridged => "call".to_owned(),
                own => own.to_owned(),
            });
        if takes_self { &mut owner.methods } else { &mut owner.functions }
            .extend(names.map(|name| (name, function)));
        while let Some((outer, part)) = path.rsplit_once('.') {
            offered.entry(outer).or_default().parts.insert(part);
            path = outer;
        }
    }
    let mut taken = HashSet::from_iter(offered.keys().copied());
    let objects = offered.iter().map(|(path, offered)| offered.source(path, &mut taken));
    objects.chain(host.has_handles.then(|| CALLS_BY_NAME.to_owned())).collect()
}

impl Offered<'_> {
    fn source<'a>(&self, path: &'a str, taken: &mut HashSet<&'a str>) -> String {
        let annotation = if path.contains('.') { "" } else { "@Package " };
        let part = |part| format!("    public readonly {part} = spawn(\"{path}.{part}\");\n");
        let mut members = String::from_iter(self.parts.iter().map(part));
        members.extend(self.functions.iter().map(forwarder));
        if self.methods.is_empty() {
            return format!("{annotation}object \"{path}\" {{\n{members}}}\n");
        }

        let last = path.rsplit('.').next().unwrap_or(path);
        let class = if taken.insert(last) { last.to_owned() } else { format!("{path} instance") };
        let init = self.methods.iter().find(|(name, _)| *name == "init").map(|(_, init)| *init);
        let parameters = init.map(parameters).unwrap_or_default();
        let init = init.map(|init| format!("{}; ", call(init, "$new"))).unwrap_or_default();
        let methods = self.methods.iter().filter(|(name, _)| *name != "init").map(forwarder);
        format!(
            "{annotation}object \"{path}\" {{\n{members}    \
             fun call({parameters}) {{ $new = caller.spawn(\"{class}\"); {init}return $new; }}\n}}\n\
             object \"{class}\" {{\n{}}}\n",
            String::from_iter(methods),
        )
    }
}

fn forwarder((name, function): &(String, &HostFunction)) -> String {
    format!("    fun {name}({}) {{ return {}; }}\n", parameters(function), call(function, "this"))
}

/// The host's own names may be reserved words here. A handle called `this` or `caller` is that object.
fn arguments<'a>(
    function: &'a HostFunction,
    this: Option<&'a str>,
) -> impl Iterator<Item = String> {
    let parameters = function.signature.parameters.iter().enumerate();
    parameters.filter_map(move |(position, parameter)| match parameter.is_self() {
        true => this.map(str::to_owned),
        false if parameter.mentions("Handle") && matches!(&*parameter.name, "this" | "caller") => {
            this.map(|_| parameter.name.clone())
        }
        false => Some(format!("argument{position}")),
    })
}

fn parameters(function: &HostFunction) -> String {
    Vec::from_iter(arguments(function, None)).join(", ")
}

fn call(function: &HostFunction, this: &str) -> String {
    let arguments = Vec::from_iter(arguments(function, Some(this))).join(", ");
    format!("{CALL_PREFIX}{}({arguments})", function.index)
}
