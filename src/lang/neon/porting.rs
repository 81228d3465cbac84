//! The places where the interpreter gives another result, as far as the checked tree shows them.

use super::ast::{Category, Mode};
use super::tree::{Constant, Expr, ExprKind, Origin, Program};
use super::types::Type;
use crate::ir::Hazard;
use crate::source::Sources;

type Words = (&'static str, &'static str);

const BYTES_OR_CHARACTERS: Words = (
    "this counts characters, where the interpreter mixes in bytes if the text is not ASCII",
    "to count bytes, work on `s.encodeUTF8()`",
);
const CALLED_TWICE: Words = (
    "the call in this runs once, and in the interpreter twice",
    "keep its result with `LET` first, to have one call under both",
);

/// Functions of the library, by their files and names.
const FUNCTIONS: [(&str, &str, Words); 4] = [
    ("string.neon", "find", BYTES_OR_CHARACTERS),
    ("string.neon", "hasSuffix", BYTES_OR_CHARACTERS),
    (
        "textio.neon",
        "readLine",
        (
            "the `length()` of this line leaves out the newline, which the interpreter counts",
            "add 1 for the interpreter's result",
        ),
    ),
    (
        "textio.neon",
        "writeLine",
        (
            "if this fails it raises `TextioException.Write`, where the interpreter goes on",
            "trap that exception to go on",
        ),
    ),
];

pub(super) fn differences(program: &Program, sources: &Sources) -> Vec<Hazard> {
    let is_written =
        |file| sources[file].path.is_some() || !sources[file].name.starts_with("<library>");
    let mut found = Vec::new();
    for function in program.functions.iter().filter(|it| it.origin == Origin::Script) {
        function.body.for_each(&mut |expr| {
            let words = difference(expr, program, sources).filter(|_| is_written(expr.span.file));
            found.extend(words.map(|(message, help)| Hazard::new(expr.span, message).help(help)));
        });
    }
    for definition in program.types.0.iter().filter(|it| is_written(it.name.span.file)) {
        if definition.category == Category::Enum
            && definition.members.first().is_some_and(|it| it.value != 0)
        {
            let message = "the default of `{code}` is its first value, and in the interpreter one without a name";
            found.push(
                Hazard::new(definition.name.span, message).help("give the enum a first value of 0"),
            );
        }
    }
    found
}

fn difference(expr: &Expr, program: &Program, sources: &Sources) -> Option<Words> {
    let calls = |expr: &Expr| expr.any(|it| matches!(it.kind, ExprKind::Call(..)));
    Some(match &expr.kind {
        ExprKind::Index(base, bounds) if bounds.iter().any(counts_from_end) => {
            match (&base.ty, bounds.len()) {
                _ if calls(base) => CALLED_TWICE,
                (Type::String, _) if !is_ascii(base) => BYTES_OR_CHARACTERS,
                (Type::Object, _) => (
                    "`LAST` of an `Object` is its last element, and in the interpreter its first",
                    "write `FIRST` for the interpreter's result",
                ),
                (Type::Bytes, 1) => (
                    "`LAST` of `Bytes` gives a `Number`, and in the interpreter `Bytes`",
                    "write `b[LAST TO LAST]` for the interpreter's result",
                ),
                _ => return None,
            }
        }
        ExprKind::Assign(parts) => match &parts[1].kind {
            ExprKind::Index(base, bounds) if base.ty == Type::String => {
                if bounds.iter().any(calls) { CALLED_TWICE } else { BYTES_OR_CHARACTERS }
            }
            _ => return None,
        },
        ExprKind::Convert(value)
            if value.ty == Type::Object && expr.ty.defined(Category::Choice).is_some() =>
        {
            (
                "this gives the option that the object names, and in the interpreter the last one without data",
                "name that option for the interpreter's result",
            )
        }
        ExprKind::In(parts) if parts[1].ty == Type::String && calls(&parts[0]) => (
            "a panic on the left of this `IN` ends the script, and in the interpreter gives `FALSE`",
            "test for what would panic before the `IN`",
        ),
        ExprKind::Member(base, position)
            if let Some(record) = base.ty.defined(Category::Record) =>
        {
            let record = &program.types[record];
            (&*record.name.text == "ExceptionType" && &*record.members[*position].name.text == "offset").then_some((
                "`offset` is the line of the `RAISE`, and in the interpreter a position in the bytecode",
                "tell exceptions apart by `name` and `info`",
            ))?
        }
        ExprKind::Call(callee, arguments) => {
            let callee = &program.functions[*callee];
            let file = sources[callee.span.file].name.strip_prefix("<library>/");
            if let Some(known) =
                FUNCTIONS.iter().find(|it| Some(it.0) == file && it.1 == callee.name)
            {
                return Some(known.2);
            }
            let mut pairs = callee.signature.parameters.iter().zip(arguments);
            let is_shared = |it: &Expr| matches!(it.root().kind, ExprKind::Variable(id) if program.variables[id].is_shared);
            pairs.any(|(it, argument)| it.mode == Mode::InOut && matches!(argument.kind, ExprKind::Index(..)) && is_shared(argument) && file.is_none()).then_some((
                "if the callee copies or resizes the collection, this `INOUT` element changes only the original",
                "pass a variable, and store it in the element afterwards",
            ))?
        }
        _ => return None,
    })
}

fn counts_from_end(bound: &Expr) -> bool {
    match &bound.kind {
        ExprKind::Last => true,
        ExprKind::Convert(inner) => counts_from_end(inner),
        ExprKind::Arithmetic(_, parts) => counts_from_end(&parts[0]),
        _ => false,
    }
}

fn is_ascii(text: &Expr) -> bool {
    matches!(text.as_constant(), Some(Constant::String(text)) if text.is_ascii())
}
