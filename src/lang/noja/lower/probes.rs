//! What can go wrong in an operation, and where Noja's interpreter gives another result.

use super::Lowerer;
use crate::ir::{
    Access, Action, Builtin, Call, Callee, Constant, Expr, ExprKind, Hazard, Kinds, Operation,
    ProbeId, Probes, Recovery, Sorts, Subject, Type, TypeNames, VariableId, WrittenFunction,
};
use crate::lang::noja::ast::{self, Function, Infix, Name};
use crate::lang::noja::operations::TRUTH;
use crate::lang::noja::pattern::Pattern;
use crate::source::Span;
use crate::symbols::Owner;

pub(super) static TYPE_NAMES: TypeNames = TypeNames {
    none: "None",
    boolean: "bool",
    integer: "int",
    float: "float",
    string: "String",
    function: "Func",
    unknown: "any",
    list: ["List", "List of {}"],
    map: ["Map", "Map of {}"],
    instance: "{}",
    method: "function",
};

/// The library's functions that differ from the interpreter's, with how, and what to do about it.
const DIFFERENT: [(&str, &str, &str); 3] = [
    (
        "noja::string::TRIM",
        "the interpreter's `string.trim` gives wrong text after leading spaces",
        "remove any code that makes up for that; the old text cannot be had",
    ),
    (
        "noja::random::GENERATE",
        "`random.generate` gives another sequence than the interpreter's, for the same seed",
        "to have one sequence under both, write a generator in the script",
    ),
    (
        "noja::files::WRITE",
        "`files.write` writes at once, and in the interpreter only when the script ends",
        "to see the file as it was, read it before writing",
    ),
];

const NO_INDEX: &str = "the index of a list must be an `int`, not {type}";

/// An operand, and where it is written.
pub(super) type Written<'e> = (&'e mut Expr, Span);

impl Lowerer<'_, '_> {
    pub(super) fn probes(&mut self) -> &mut Probes {
        &mut self.whole.program.probes
    }

    /// Gives the hazard that `operand` is of none of the `usable` sorts, unless it plainly is.
    fn demand(
        &mut self,
        (operand, written): Written,
        usable: Sorts,
        hazard: impl FnOnce() -> Hazard,
    ) {
        let is_plain = operand.as_constant().is_some_and(|it| usable.contains(it.ty().sorts()));
        if !usable.is_all() && !is_plain && !self.whole.modules.is_guessing() {
            let probe = self.probes().watch(operand, written);
            self.probes().failures.push(hazard().when(probe, Kinds::from(usable).others()));
        }
    }

    fn differ(&mut self, hazard: Hazard) {
        if !self.whole.modules.is_guessing() {
            self.probes().differences.push(hazard);
        }
    }

    /// `operation` of a prefix or an infix operator at `at`, whose table says what it can use.
    pub(super) fn operator<const N: usize>(
        &mut self,
        operation: &Operation,
        infix: Option<Infix>,
        written: [&ast::Expr; N],
        at: Span,
    ) -> Expr {
        let mut operands = written.map(|it| self.expression(it));
        let general = operation.routines.last().map_or(&[][..], |it| &it.operands);
        for ((operand, written), taken) in operands.iter_mut().zip(written).zip(general) {
            if infix == Some(Infix::Add) {
                self.demand((&mut *operand, written.span), !Sorts::STR, || {
                    Hazard::new(at, "`+` needs numbers, not {type}")
                        .help("to join strings, write `string.cat(a, toString(b))`")
                });
            }
            self.demand((operand, written.span), taken.usable, || match infix {
                None => Hazard::new(at, "`-` needs a number, not {type}"),
                Some(_) => Hazard::new(at, "`{code}` needs numbers, not {type}"),
            });
        }
        if let ([_, divisor], Some(Infix::Divide | Infix::Remainder)) = (&mut operands[..], infix)
            && !self.whole.modules.is_guessing()
        {
            self.probes().watch_divisor(divisor, at.to(written[N - 1].span));
        }
        if infix == Some(Infix::Divide) && operation.name == "divide" {
            let hazard = Hazard::new(
                at,
                "`/` on two ints gives a float, and in the interpreter an int",
            )
            .help("for the int write `math.floor(a / b)`, or `math.ceil(a / b)` if it is negative");
            let hazard = operands.iter_mut().zip(written).fold(hazard, |hazard, (operand, it)| {
                hazard.when(self.probes().watch(operand, it.span), Kinds::INT | Kinds::UNKNOWN)
            });
            self.differ(hazard);
        }
        let mut result = operation.apply(operands, at);
        let first = if infix.is_some() { written[0].span } else { at };
        self.probes().watch_operation(&mut result, first.to(written[N - 1].span));
        result
    }

    /// The test of `if` and its kin, which recovers as a `Bool` that is not known.
    pub(super) fn truth(&mut self, mut value: Expr, span: Span) -> Expr {
        self.demand((&mut value, span), Sorts::BOOL, || {
            Hazard::new(span, "a condition must be a `bool`, not {type}")
                .help("compare it with something, as in `x != none` or `n != 0`")
        });
        let mut result = TRUTH.apply([value], span);
        self.probes().watch_operation(&mut result, span);
        result
    }

    /// Watches `collection[key]`, and gives the probe on the collection.
    pub(super) fn watch_index(&mut self, collection: Written, key: Written, at: Span) -> ProbeId {
        let subject = self.probes().watch(collection.0, collection.1);
        let before = self.probes().failures.len();
        if key.0.as_constant().is_none() {
            self.demand((&mut *key.0, key.1), !Sorts::FLOAT, || {
                let hazard = Hazard::new(at, NO_INDEX).when(subject, Kinds::LIST);
                hazard.help("`/` always gives a float; `math.floor(x)` makes an int of one")
            });
        }
        self.demand((&mut *key.0, key.1), Sorts::INT, || {
            Hazard::new(at, NO_INDEX).when(subject, Kinds::LIST)
        });
        match key.0.as_constant() {
            Some(Constant::Str(_)) if let Some(hazard) = self.probes().failures.get_mut(before) => {
                hazard.help =
                    Some("a list has no members: write `count(list)` or `append(list, x)`");
            }
            Some(&Constant::Int(index)) if i32::try_from(index).is_err() => self.differ(
                Hazard::new(key.1, "the interpreter cuts this index to 32 bits")
                    .when(subject, Kinds::LIST | Kinds::STR | Kinds::UNKNOWN)
                    .help("write the index that was meant"),
            ),
            _ => self.watch_key(key),
        }
        subject
    }

    pub(super) fn watch_key(&mut self, (key, span): Written) {
        if key.as_constant().is_none() {
            let hazard = Hazard::new(
                span,
                "a list or a map as a key is found by its content, and in the interpreter never",
            )
            .when(self.probes().watch(key, span), Kinds::LIST | Kinds::MAP)
            .help("use a string or a number as the key, to have one result under both");
            self.differ(hazard);
        }
    }

    pub(super) fn watch_store(&mut self, collection: Written, key: Written, at: Span) -> ProbeId {
        self.demand((&mut *collection.0, collection.1), Sorts::COLLECTION, || {
            Hazard::new(at, "only a list or a map can be stored into, not {type}")
        });
        self.watch_index(collection, key, at)
    }

    /// `value` is what `subject` has under `key`.
    pub(super) fn watch_member(
        &mut self,
        value: Written,
        subject: Subject,
        key: Option<(&str, Span)>,
    ) {
        let result = self.probes().watch_operation(value.0, value.1);
        if let Some((name, span)) = key {
            let name = name.to_owned();
            self.probes().accesses.push(Access {
                name,
                span,
                subject,
                action: Action::Peek,
                result,
            });
        }
    }

    pub(super) fn watch_library_member(
        &mut self,
        value: &mut Expr,
        module: &Name,
        key: &ast::Expr,
    ) {
        let (subject, whole) =
            (Subject::Known(Owner::named(&module.text)), module.span.to(key.span));
        self.watch_member((value, whole), subject, key.as_str().map(|name| (&**name, key.span)));
    }

    /// Gives how to go on if the call gives no value.
    pub(super) fn watch_call(&mut self, call: &mut Call, written: &ast::Call) -> Recovery {
        let Callee::Value { value, .. } = &mut call.callee else { return Recovery::Never };
        let span = written.method.as_ref().map_or(written.callee.span, |name| name.span);
        let callee = self.probes().watch(value, span);
        match &value.kind {
            ExprKind::Builtin(builtin) if builtin.code == "noja::ERROR" => return Recovery::Never,
            ExprKind::Builtin(builtin) => {
                let builtin = builtin.clone();
                self.watch_arguments(&builtin, callee, &mut call.arguments, written);
                return Recovery::Always;
            }
            // A module's missing member has its own warning.
            ExprKind::Constant(Constant::None)
                if matches!(written.callee.kind, ast::ExprKind::Index(_)) => {}
            _ => self.demand((value, span), Sorts::FUNCTION, || {
                Hazard::new(span, "{type} cannot be called")
            }),
        }
        // A function that does not come back is no mistake.
        Recovery::When(callee, Kinds::FUNCTION.others())
    }

    fn watch_arguments(
        &mut self,
        builtin: &Builtin,
        callee: ProbeId,
        arguments: &mut [Expr],
        call: &ast::Call,
    ) {
        let (name, count) = (builtin.shortcuts.name, arguments.len());
        if let Some(&(_, message, help)) = DIFFERENT.iter().find(|it| it.0 == builtin.code) {
            self.differ(Hazard::new(call.callee.span, message).help(help));
        }
        // The last of the routines that take most nearly this many is the one for any types.
        let routines = builtin.shortcuts.routines.iter().rev();
        let general = routines
            .min_by_key(|it| if it.is_variadic { 0 } else { it.operands.len().abs_diff(count) });
        let Some(general) = general else { return };
        for (position, (argument, written)) in arguments.iter_mut().zip(&call.arguments).enumerate()
        {
            let usable = general.operand(position).map_or(Sorts::all(), |it| it.usable);
            self.demand((argument, written.span), usable, || {
                let message = format!(
                    "argument {} of `{name}` must be {}, not {{type}}",
                    position + 1,
                    nouns(usable)
                );
                let help = (usable.bits() == Sorts::FLOAT.bits())
                    .then_some("multiply an int by `1.0` to make it a float");
                Hazard { help, ..Hazard::new(written.span, message) }
            });
        }
        let needed = general
            .operands
            .iter()
            .rposition(|it| !it.can_use(&Type::None))
            .map_or(0, |last| last + 1);
        if count < needed && !general.is_variadic && !self.whole.modules.is_guessing() {
            let plural = if needed == 1 { "" } else { "s" };
            let message = format!("`{name}` takes {needed} argument{plural}, but is given {count}");
            self.probes().failures.push(Hazard::new(call.at, message).when(callee, Kinds::all()));
        }
    }

    /// A statement that shows the argument to a probe, before its annotation is asserted.
    pub(super) fn watch_annotated(
        &mut self,
        argument: VariableId,
        name: &Name,
        pattern: &Pattern,
    ) -> Expr {
        let mut read = Expr::variable(argument);
        self.demand((&mut read, name.span), sorts_of(pattern), || {
            Hazard::new(name.span, format!("`{}` must be `{pattern}`, not {{type}}", name.text))
        });
        read
    }

    pub(super) fn watch_function(&mut self, written: &Function) {
        let parameters = written.parameters.iter().map(|it| it.name.span).zip(0..).collect();
        let function =
            WrittenFunction { name: written.name.span, function: self.scope.function, parameters };
        self.probes().functions.push(function);
    }

    /// For an `import` that is not called on the spot.
    pub(super) fn watch_file_bound(&mut self, name: &Name) {
        let message = "as a value, `{code}` goes by this file, and in the interpreter by the file that calls it";
        self.differ(Hazard::new(name.span, message).help("name it in the file that calls it"));
    }
}

/// Those that may match.
fn sorts_of(pattern: &Pattern) -> Sorts {
    match pattern {
        Pattern::Tested { name, .. } => match *name {
            "None" => Sorts::NONE,
            "bool" => Sorts::BOOL,
            "int" => Sorts::INT,
            "float" => Sorts::FLOAT,
            "String" => Sorts::STR,
            "List" => Sorts::LIST,
            "Map" => Sorts::MAP,
            "Callable" => Sorts::FUNCTION,
            _ => Sorts::all(),
        },
        Pattern::Nullable(inner) => Sorts::NONE | sorts_of(inner),
        Pattern::Either(left, right) => sorts_of(left) | sorts_of(right),
        Pattern::List(_) => Sorts::LIST,
        Pattern::Map(_) => Sorts::MAP,
        Pattern::Named(_, pattern) => sorts_of(pattern),
        Pattern::Any | Pattern::Library { .. } => Sorts::all(),
    }
}

fn nouns(sorts: Sorts) -> String {
    const NOUNS: [(Sorts, &str); 7] = [
        (Sorts::BOOL, "a `bool`"),
        (Sorts::INT, "an `int`"),
        (Sorts::FLOAT, "a `float`"),
        (Sorts::STR, "a `String`"),
        (Sorts::LIST, "a `List`"),
        (Sorts::MAP, "a `Map`"),
        (Sorts::NONE, "`None`"),
    ];
    Vec::from_iter(NOUNS.iter().filter(|it| sorts.contains(it.0)).map(|it| it.1)).join(" or ")
}
