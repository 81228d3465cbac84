//! Reads the calls of [`Build`] and of `script_module!` in Rust, without building it.

use std::collections::HashSet;

use proc_macro2::{Delimiter, TokenStream, TokenTree};

use crate::Build;
use crate::host::Signature;

/// What one `Build` has been told by the time of a `compile`.
#[derive(Clone, Default)]
pub(super) struct Declared {
    /// Has the signatures and the globals.
    pub build: Build,
    /// Those of `file` and `folder`.
    pub scripts: Vec<String>,
    /// Whether it also has scripts whose paths are worked out.
    pub has_unknown_scripts: bool,
    pub bridge: Option<String>,
    pub packages: Option<String>,
    pub data: Option<String>,
    functions: Vec<String>,
}

pub(super) fn builds(rust: &str) -> Vec<Declared> {
    let mut reader = Reader::default();
    reader.read(rust.parse().unwrap_or_default());
    let Reader { builds, mut functions, strings, has_unknown_functions, .. } = reader;
    // Signatures that are not written in the call are most likely in a table nearby.
    functions.extend(strings.into_iter().filter(|_| has_unknown_functions));
    // A `Build` is not followed through variables and helpers, so each also gets the others'.
    let complete = |declared: Declared| {
        let mut names = HashSet::new();
        let is_new = |text: &&String| Signature::parse(text).is_ok_and(|it| names.insert(it.name));
        let others = functions.iter().filter(|_| declared.bridge.is_none());
        let offered = declared.functions.iter().chain(others).filter(is_new);
        // Nothing is emitted, so any path will do.
        Declared {
            build: offered.fold(declared.build, |build, it| build.host_fn(it, "host")),
            ..declared
        }
    };
    builds.into_iter().map(complete).collect()
}

/// Each `script_module!`, with the name of its module.
pub(super) fn modules(tokens: TokenStream) -> Vec<(String, Declared)> {
    let (tokens, mut found) = (Vec::from_iter(tokens), Vec::new());
    for (position, token) in tokens.iter().enumerate() {
        match (&tokens[..position], token) {
            ([.., TokenTree::Ident(name), _], TokenTree::Group(group))
                if name == "script_module" =>
            {
                found.extend(module(&Vec::from_iter(group.stream())));
            }
            (_, TokenTree::Group(group)) => found.extend(modules(group.stream())),
            _ => {}
        }
    }
    found
}

/// `mod name = "path", "path", fn signature, fn signature = path`.
fn module(tokens: &[TokenTree]) -> Option<(String, Declared)> {
    let is_word = |token: &TokenTree, word| matches!(token, TokenTree::Ident(it) if it == word);
    let mut parts = tokens.split(|token| is_word(token, "fn"));
    let head = parts.next()?;
    let name = head.iter().skip_while(|it| !is_word(it, "mod")).nth(1)?.to_string();
    let is_in_signature =
        |token: &&TokenTree| !matches!(token, TokenTree::Punct(it) if it.as_char() == '=');
    let signatures = parts.map(|part| {
        TokenStream::from_iter(part.iter().take_while(is_in_signature).cloned()).to_string()
    });
    let build = signatures
        .fold(Build::new(), |build, it| build.host_fn(it.trim_end_matches([',', ' ']), "host"));
    Some((
        name,
        Declared {
            build,
            scripts: head.iter().filter_map(string).collect(),
            ..Declared::default()
        },
    ))
}

#[derive(Default)]
struct Reader {
    builds: Vec<Declared>,
    current: Declared,
    functions: Vec<String>,
    has_unknown_functions: bool,
    /// Those that no method of `Build` takes.
    strings: Vec<String>,
}

impl Reader {
    fn read(&mut self, tokens: TokenStream) {
        let tokens = Vec::from_iter(tokens);
        for (position, token) in tokens.iter().enumerate() {
            let TokenTree::Group(group) = token else {
                self.strings.extend(string(token));
                continue;
            };
            let argument = group.stream().into_iter().next().as_ref().and_then(string);
            match &tokens[..position] {
                _ if group.delimiter() != Delimiter::Parenthesis => {}
                [.., TokenTree::Ident(ty), _, _, TokenTree::Ident(new)]
                    if ty == "Build" && new == "new" =>
                {
                    self.current = Declared::default();
                }
                [.., TokenTree::Punct(dot), TokenTree::Ident(method)] if dot.as_char() == '.' => {
                    let is_plain = argument.is_some();
                    self.call(&method.to_string(), argument);
                    if is_plain {
                        continue;
                    }
                }
                _ => {}
            }
            self.read(group.stream());
        }
    }

    fn call(&mut self, method: &str, argument: Option<String>) {
        let current = &mut self.current;
        match (method, argument) {
            ("file" | "folder", Some(path)) => current.scripts.push(path),
            ("file" | "folder", None) => current.has_unknown_scripts = true,
            ("host_fn", Some(signature)) => {
                self.functions.push(signature.clone());
                current.functions.push(signature);
            }
            ("host_fn", None) => self.has_unknown_functions = true,
            ("signature", Some(text)) => current.build = current.build.clone().signature(&text),
            ("global", Some(text)) => current.build = current.build.clone().global(&text),
            ("bridge", path) => current.bridge = path,
            ("packages", path) => current.packages = path,
            ("data", path) => current.data = path,
            ("compile", None) => {
                self.builds.push(current.clone());
                (current.scripts, current.has_unknown_scripts) = Default::default();
            }
            _ => {}
        }
    }
}

fn string(token: &TokenTree) -> Option<String> {
    let TokenTree::Literal(literal) = token else { return None };
    if let syn::Lit::Str(text) = syn::Lit::new(literal.clone()) { Some(text.value()) } else { None }
}
