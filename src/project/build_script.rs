//! Reads the calls of [`Build`](crate::Build) in a build script, without running it.

use proc_macro2::{Delimiter, TokenStream, TokenTree};

use crate::host::{Host, Signature};

/// What one `Build` is told before its `compile`.
#[derive(Default)]
pub(super) struct Declared {
    pub host: Host,
    /// Those of `file` and `folder`.
    pub scripts: Vec<String>,
    /// Whether it also has scripts whose paths are worked out.
    pub has_unknown_scripts: bool,
    pub packages: Option<String>,
    pub data: Option<String>,
}

pub(super) fn builds(rust: &str) -> Vec<Declared> {
    let mut reader = Reader::default();
    reader.read(rust.parse().unwrap_or_default());
    let Reader { mut builds, strings, has_unknown_functions, .. } = reader;
    // Signatures that are not written in the call are most likely in a table nearby.
    for host in builds.iter_mut().map(|it| &mut it.host).filter(|_| has_unknown_functions) {
        strings.iter().for_each(|text| offer(host, text));
    }
    builds
}

#[derive(Default)]
struct Reader {
    builds: Vec<Declared>,
    current: Declared,
    strings: Vec<String>,
    has_unknown_functions: bool,
}

impl Reader {
    fn read(&mut self, tokens: TokenStream) {
        let tokens = Vec::from_iter(tokens);
        for (position, token) in tokens.iter().enumerate() {
            let TokenTree::Group(group) = token else {
                self.strings.extend(string(token));
                continue;
            };
            if let [.., TokenTree::Punct(dot), TokenTree::Ident(method)] = &tokens[..position]
                && dot.as_char() == '.'
                && group.delimiter() == Delimiter::Parenthesis
            {
                self.call(
                    &method.to_string(),
                    group.stream().into_iter().next().as_ref().and_then(string),
                );
            }
            self.read(group.stream());
        }
    }

    fn call(&mut self, method: &str, argument: Option<String>) {
        let build = &mut self.current;
        match (method, argument) {
            ("file" | "folder", Some(path)) => build.scripts.push(path),
            ("file" | "folder", None) => build.has_unknown_scripts = true,
            ("host_fn", Some(signature)) => offer(&mut build.host, &signature),
            ("host_fn", None) => self.has_unknown_functions = true,
            ("signature", Some(text)) => build.host.signatures.extend(Signature::parse(&text)),
            ("packages", path) => build.packages = path,
            ("data", path) => build.data = path,
            ("compile", None) => self.builds.push(std::mem::take(build)),
            _ => {}
        }
    }
}

fn offer(host: &mut Host, signature: &str) {
    if let Ok(signature) = Signature::parse(signature)
        && host.signature(&signature.name, signature.parameters.len()).is_none()
    {
        // Nothing is emitted, so any path will do, and one that is offered twice is there already.
        let _ = host.add_function(signature, "host".to_owned());
    }
}

fn string(token: &TokenTree) -> Option<String> {
    let TokenTree::Literal(literal) = token else { return None };
    if let syn::Lit::Str(text) = syn::Lit::new(literal.clone()) { Some(text.value()) } else { None }
}
