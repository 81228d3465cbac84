//! Writes random statements and functions. Every loop is counted and calls use up fuel, so they end.

use super::kind::Kind;
use crate::dice::Dice;

/// What every snippet may use.
pub const PRELUDE: &str = "\
cat = string.cat;
nan = math.sqrt(-1.0);
fuel = [60];
Node = {value: int, next: ?{value: int}};
fun same(x) return x;
fun noisy(x) { print(\"<\", x, \">\"); return x; }
fun or_else(x, fallback) { if x == none: return fallback; return x; }
";

const BURN_FUEL: &str = "if (fuel[0] = fuel[0] - 1) < 0: error(\"out of fuel\");\n";

#[derive(Clone)]
pub struct Variable {
    pub name: String,
    pub kind: Kind,
}

pub struct Generator {
    pub dice: Dice,
    pub variables: Vec<Variable>,
    /// How many calls of generated functions have been written.
    pub calls: usize,
    /// How many blocks and functions lie around the code that is being written.
    pub nesting: usize,
    names: usize,
    is_in_loop: bool,
    result: Option<Kind>,
}

impl Generator {
    pub fn new(seed: u64) -> Self {
        let (dice, variables) = (Dice(seed), Vec::new());
        Self { dice, variables, calls: 0, nesting: 0, names: 0, is_in_loop: false, result: None }
    }

    /// Statements that end by printing variables. Half are in a function, so that they are locals.
    pub fn snippet(&mut self) -> String {
        self.variables.clear();
        let mut code: String = (0..4).map(|_| self.definition()).collect();
        code.extend((0..7).map(|_| self.statement()));
        for Variable { name, kind } in self.variables.clone() {
            // Printing a function or a cycle takes away its layout, so not all are printed whole.
            code += &match kind {
                Kind::Function(..) => String::new(),
                Kind::Object => format!("print({name}.n, \"\\n\");\n"),
                Kind::Node => format!("print({name}.value, {name}.next.value, \"\\n\");\n"),
                Kind::Record(_) if self.dice.one_in(2) => format!("print({name}.a, {name}.c);\n"),
                _ => format!("print({name}, \"\\n\");\n"),
            };
        }
        let name = self.new_name("main");
        if self.dice.one_in(2) { code } else { format!("fun {name}() {{\n{code}}}\n{name}();\n") }
    }

    pub fn new_name(&mut self, stem: &str) -> String {
        self.names += 1;
        format!("{stem}{}", self.names)
    }

    pub fn variable(&mut self, test: impl Fn(&Kind) -> bool) -> Option<Variable> {
        let fitting: Vec<_> = self.variables.iter().filter(|it| test(&it.kind)).cloned().collect();
        (!fitting.is_empty()).then(|| self.dice.pick(&fitting))
    }

    fn statement(&mut self) -> String {
        let can_nest = self.nesting < 3;
        let written = match self.dice.below(21) {
            0..3 => None,
            3..6 => self.variable(|_| true).map(|it| self.assignment(&it)),
            6 => self.change_of_kind(),
            7..11 => self.store(),
            11..13 => Some(format!("print({}, \" \");\n", self.some_expression(3))),
            13..15 if can_nest => Some(self.branch()),
            15..17 if can_nest => Some(self.repetition()),
            17 => self.unpacking(),
            18 if self.nesting < 2 => self.iteration(),
            _ => self.jump(),
        };
        written.unwrap_or_else(|| self.definition())
    }

    fn definition(&mut self) -> String {
        let variable = Variable { name: self.new_name("v"), kind: Kind::random(&mut self.dice, 2) };
        let code = self.assignment(&variable);
        self.variables.push(variable);
        code
    }

    /// Inside a function, this makes a local that hides the outer variable from then on.
    fn assignment(&mut self, Variable { name, kind }: &Variable) -> String {
        match kind {
            Kind::Function(parameter, result) if !self.dice.one_in(4) => {
                self.function(name, parameter, result)
            }
            Kind::Str
                if self.variables.iter().any(|it| it.name == *name) && self.dice.one_in(2) =>
            {
                format!("{name} = cat({name}, {});\n", self.short_string(2))
            }
            _ => format!("{name} = {};\n", self.expression(kind, 3)),
        }
    }

    /// Gives a variable values of another kind from here on.
    fn change_of_kind(&mut self) -> Option<String> {
        let name = self.variable(|_| true).filter(|_| self.nesting == 0)?.name;
        let variable = Variable { name, kind: Kind::random(&mut self.dice, 1) };
        let code = format!("{} = {};\n", variable.name, self.expression(&variable.kind, 2));
        self.variables.retain(|other| other.name != variable.name);
        self.variables.push(variable);
        Some(code)
    }

    fn store(&mut self) -> Option<String> {
        use Kind::*;
        let Variable { name, kind } =
            self.variable(|kind| matches!(kind, List(_) | Record(_) | Table(_) | Node | Object))?;
        let (place, kind) = match kind {
            List(item) if self.dice.one_in(3) => {
                return Some(format!("append({name}, {});\n", self.expression(&item, 2)));
            }
            List(item) => {
                (format!("[{}]", self.dice.pick(&["0", "1", &format!("count({name})")])), *item)
            }
            Record(field) => (self.dice.pick(&[".a", ".b", ".c", "[\"a\"]"]).to_owned(), *field),
            Table(value) => (format!("[{}]", self.key()), *value),
            Node if self.dice.one_in(2) => (".next".to_owned(), Maybe(Box::new(Node))),
            Node => (".value".to_owned(), Int),
            _ => (".n".to_owned(), Int),
        };
        Some(format!("{name}{place} = {};\n", self.expression(&kind, 2)))
    }

    fn unpacking(&mut self) -> Option<String> {
        let Variable { name, kind } = self.variable(|kind| matches!(kind, Kind::Function(..)))?;
        let Kind::Function(parameter, result) = kind else { return None };
        let (first, second) = (self.new_name("v"), self.new_name("v"));
        let code = format!("{first}, {second} = {name}({});\n", self.expression(&parameter, 2));
        self.calls += 1;
        self.variables.push(Variable { name: first, kind: *result });
        self.variables.push(Variable { name: second, kind: Kind::Any });
        Some(code)
    }

    fn jump(&mut self) -> Option<String> {
        let jump = match self.result.clone() {
            _ if self.is_in_loop => "break;\n".to_owned(),
            result => self.return_of(&result?),
        };
        Some(format!("if {}: {jump}", self.expression(&Kind::Bool, 2)))
    }

    fn return_of(&mut self, kind: &Kind) -> String {
        let first = self.expression(kind, 2);
        match self.dice.one_in(3) {
            true => format!("return ({first}), ({});\n", self.some_expression(1)),
            false => format!("return {first};\n"),
        }
    }

    fn branch(&mut self) -> String {
        // A test for none, after which the variable is used as what it then is.
        if let Some(Variable { name, kind: Kind::Maybe(inner) }) =
            self.variable(|kind| matches!(kind, Kind::Maybe(_)))
        {
            self.variables.push(Variable { name: name.clone(), kind: *inner });
            let position = self.variables.len() - 1;
            let then = self.block();
            self.variables.remove(position);
            return format!("if {name} != none: {then} else {}\n", self.block());
        }
        let (condition, then) = (self.expression(&Kind::Bool, 3), self.block());
        let otherwise =
            if self.dice.one_in(2) { format!(" else {}", self.block()) } else { String::new() };
        format!("if {condition}: {then}{otherwise}\n")
    }

    fn repetition(&mut self) -> String {
        let (counter, rounds, body) = (self.new_name("i"), self.dice.below(4), self.loop_body());
        let condition = format!("({counter} = {counter} + 1) <= {rounds}");
        match self.dice.one_in(4) {
            true => format!("{counter} = 1;\ndo {body} while {condition};\n"),
            false => format!("{counter} = 0;\nwhile {condition}: {body}\n"),
        }
    }

    fn iteration(&mut self) -> Option<String> {
        use Kind::*;
        let collection = self.variable(|kind| matches!(kind, List(_) | Record(_) | Table(_)))?;
        let (List(kind) | Record(kind) | Table(kind)) = collection.kind else { return None };
        let [iterator, item, key] = ["each", "v", "v"].map(|stem| self.new_name(stem));
        let known = self.variables.len();
        self.variables.push(Variable { name: item.clone(), kind: *kind });
        self.variables.push(Variable { name: key.clone(), kind: Any });
        let body = self.loop_body();
        self.variables.truncate(known);
        let start = format!("{iterator} = makeIterator({});", collection.name);
        Some(format!("{start}\nwhile ({item}, {key} = {iterator}->next()) != none: {body}\n"))
    }

    fn loop_body(&mut self) -> String {
        let was_in_loop = std::mem::replace(&mut self.is_in_loop, true);
        let body = self.block();
        self.is_in_loop = was_in_loop;
        body
    }

    fn block(&mut self) -> String {
        let known = self.variables.len();
        self.nesting += 1;
        let body: String = (0..=self.dice.below(3)).map(|_| self.statement()).collect();
        self.nesting -= 1;
        // Those that stay may be read although they were never assigned.
        if !self.dice.one_in(8) {
            self.variables.truncate(known);
        }
        format!("{{\n{body}}}")
    }

    pub fn function(&mut self, name: &str, parameter: &Kind, result: &Kind) -> String {
        let (known, calls) = (self.variables.len(), self.calls);
        let was_in_loop = std::mem::replace(&mut self.is_in_loop, false);
        let outer_result = self.result.replace(result.clone());
        self.nesting += 1;
        let mut parameters = Vec::new();
        for kind in [parameter.clone(), Kind::scalar(&mut self.dice)] {
            let name = self.new_name("p");
            let mut text = name.clone();
            if self.dice.one_in(2) {
                text += &format!(": {}", kind.annotation());
            }
            // No call passes the second.
            if !parameters.is_empty() || self.dice.one_in(4) {
                text += &format!(" = {}", self.expression(&kind, 0));
            }
            parameters.push((text, Variable { name, kind }));
        }
        let (parameters, variables): (Vec<_>, Vec<_>) = parameters.into_iter().unzip();
        self.variables.extend(variables);
        let count = if self.nesting < 3 { self.dice.below(4) } else { 0 };
        let mut body: String = (0..count).map(|_| self.statement()).collect();
        body += &self.return_of(result);
        self.nesting -= 1;
        (self.is_in_loop, self.result) = (was_in_loop, outer_result);
        self.variables.truncate(known);
        let fuel = if self.calls > calls { BURN_FUEL } else { "" };
        format!("fun {name}({}) {{\n{fuel}{body}}}\n", parameters.join(", "))
    }
}
