//! Arranges the Rust of a large program for rustc, not for a reader.
//!
//! rustc compiles a module at a time: on all cores, and in a quick build only if it has changed. So
//! functions are dealt out to modules by their names, which an edit leaves alone. Each item has a
//! line to itself, as rustc takes one that has moved for one that has changed.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;
use std::hash::{DefaultHasher, Hash, Hasher};

use ferrify_runtime::string::Literal;
use proc_macro2::{Delimiter, Spacing, TokenTree};

use super::source::{Crate, ROOT};
use crate::emit::Flat;
use crate::ir::Program;

const UNITS: u64 = 32;
/// In nodes of the typed IR. Optimising more takes rustc about five seconds.
const MAX_SMALL_SIZE: usize = 7000;

/// Constants do not count: a long list of them is data.
pub(crate) fn is_large(program: &Program) -> bool {
    let mut size = 0;
    for function in &program.functions {
        function.body.for_each(&mut |expr| size += usize::from(expr.as_datum().is_none()));
    }
    size > MAX_SMALL_SIZE
}

pub(crate) fn arrange(program: Flat, runtime_features: &BTreeSet<&str>) -> Crate {
    let mut printer = Printer::default();
    let mut root = format!(
        "#![forbid(unsafe_code)] #![allow(warnings, arithmetic_overflow, unconditional_panic)]\n\
         use ferrify_runtime::*; use texts::*; mod texts; mod sources;\n\
         #[global_allocator] static ALLOCATOR: Allocator = Allocator;\n\
         fn main() -> std::process::ExitCode {{ large::start({}, &sources::SOURCES, cfg!(quick)) }}\n",
        program.entry
    );
    let mut units = BTreeMap::<u64, Unit>::new();
    for item in program.items {
        let mut item = Vec::from_iter(item);
        let Some((start, name)) = function_in(&item) else {
            printer.line(item, &mut root);
            continue;
        };
        item.splice(start..start, quote::quote!(pub(crate)));
        let unit = units.entry(digest(&name) % UNITS).or_default();
        printer.line(item, &mut unit.text);
        unit.names.push(name);
    }

    let mut files = BTreeMap::new();
    for (number, Unit { names, text }) in units {
        let _ = writeln!(root, "mod unit_{number}; use unit_{number}::{{{}}};", names.join(", "));
        files.insert(format!("unit_{number}.rs"), module(&text));
    }
    files.insert("sources.rs".to_owned(), module(&program.sources.to_string()));
    files.insert("texts.rs".to_owned(), module(&printer.texts.into_values().collect::<String>()));
    files.insert(ROOT.to_owned(), root);
    Crate::new(files, runtime_features)
}

#[derive(Default)]
struct Unit {
    names: Vec<String>,
    text: String,
}

fn module(items: &str) -> String {
    format!("use super::*;\n{items}")
}

/// Where the function starts that `item` is, after its attributes, and its name.
fn function_in(item: &[TokenTree]) -> Option<(usize, String)> {
    let start = item.iter().position(|token| matches!(token, TokenTree::Ident(_)))?;
    match &item[start..] {
        [TokenTree::Ident(keyword), name, ..] if keyword == "fn" => Some((start, name.to_string())),
        _ => None,
    }
}

fn digest(text: &str) -> u64 {
    let mut hasher = DefaultHasher::new();
    text.hash(&mut hasher);
    hasher.finish()
}

/// Prints tokens, and makes one constant of all uses of a `text!`. rustc would check and evaluate
/// each by itself.
#[derive(Default)]
struct Printer {
    /// The line that defines each constant, by its name.
    texts: BTreeMap<String, String>,
}

impl Printer {
    fn line(&mut self, tokens: Vec<TokenTree>, out: &mut String) {
        self.tokens(&tokens, out);
        out.push('\n');
    }

    fn tokens(&mut self, mut tokens: &[TokenTree], out: &mut String) {
        while let [token, rest @ ..] = tokens {
            if let Some((text, rest)) = Text::at_start_of(tokens) {
                self.text(&text, out);
                tokens = rest;
                continue;
            }
            match token {
                TokenTree::Group(group) => {
                    let (open, close) = match group.delimiter() {
                        Delimiter::Parenthesis => ("(", ")"),
                        Delimiter::Brace => ("{", "}"),
                        Delimiter::Bracket => ("[", "]"),
                        Delimiter::None => ("", " "),
                    };
                    out.push_str(open);
                    self.tokens(&Vec::from_iter(group.stream()), out);
                    out.push_str(close);
                }
                TokenTree::Punct(mark) if mark.spacing() == Spacing::Joint => {
                    out.push(mark.as_char())
                }
                other => _ = write!(out, "{other} "),
            }
            tokens = rest;
        }
    }

    fn text(&mut self, Text { quoted, is_lent }: &Text, out: &mut String) {
        let name = format!("TEXT_{:016X}{}", digest(quoted), quoted.len());
        self.texts.entry(name.clone()).or_insert_with(|| {
            format!("pub const {name}: &string::Literal = &string::Literal::new({quoted});\n")
        });
        if *is_lent {
            let _ = write!(out, "{name}_LENT ");
            let definition = || format!("pub const {name}_LENT: &Str = &Str::constant({name});\n");
            self.texts.entry(format!("{name}_LENT")).or_insert_with(definition);
        } else {
            let _ = write!(out, "Str::literal({name})");
        }
    }
}

/// A use of the runtime's `text!`.
struct Text {
    quoted: String,
    /// Whether a reference to a static will do, which leaves nothing to drop.
    is_lent: bool,
}

impl Text {
    /// With the tokens that follow it.
    fn at_start_of(tokens: &[TokenTree]) -> Option<(Self, &[TokenTree])> {
        let (is_borrowed, tokens) = without_mark('&', tokens);
        let [TokenTree::Ident(name), bang, TokenTree::Group(operand), rest @ ..] = tokens else {
            return None;
        };
        if name != "text" || !is_mark('!', bang) {
            return None;
        }
        let operand = Vec::from_iter(operand.stream());
        let (is_lent, [TokenTree::Literal(literal)]) = without_mark('&', &operand) else {
            return None;
        };
        // In `&text!("a").b()` it is not the text that is borrowed.
        let is_argument = || rest.first().is_none_or(|next| is_mark(',', next));
        let is_static = || matches!(syn::Lit::new(literal.clone()), syn::Lit::Str(it) if Literal::is_static(&it.value()));
        let text = Self { quoted: literal.to_string(), is_lent: is_lent || is_borrowed };
        (!is_borrowed || !is_lent && is_argument() && is_static()).then_some((text, rest))
    }
}

fn is_mark(wanted: char, token: &TokenTree) -> bool {
    matches!(token, TokenTree::Punct(mark) if mark.as_char() == wanted)
}

/// Whether `tokens` start with `mark`, and the others.
fn without_mark(mark: char, tokens: &[TokenTree]) -> (bool, &[TokenTree]) {
    match tokens {
        [first, rest @ ..] if is_mark(mark, first) => (true, rest),
        _ => (false, tokens),
    }
}
