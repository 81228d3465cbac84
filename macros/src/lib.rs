//! Scripts inline in Rust, checked by `cargo build` and compiled to native code.
//!
//! Each language has a macro, behind the Cargo feature of the same name. The crate must also depend
//! on `ferrify-runtime` with that feature.
//!
//! ```
//! let (net, rate) = (200.0, 0.25);
//! let gross: f64 = ferrify_macros::noja!(net, rate => { net * (1.0 + rate) })?;
//! assert_eq!(gross, 250.0);
//! # Ok::<(), ferrify_runtime::ScriptError>(())
//! ```
//!
//! Before `=>` stand the inputs. One with a type is compiled for that type.
//!
//! | input | the script gets |
//! | --- | --- |
//! | `net`, `net: f64` | the variable's value |
//! | `net = order.net`, `net: f64 = order.net` | the expression's value |
//! | `&mut net`, `net: &mut f64`, `net = &mut order.net` | a value that is written back, unless the script fails |
//! | `fn rate(country: &str) -> f64`, perhaps with `= path` | that Rust function |
//!
//! After it stands the script, as tokens in braces or, where Rust cannot split it into tokens, as a
//! string. Without inputs, the `=>` and the braces can be left out.
//!
//! The macro runs the script afresh each time and gives a `Result` of the value of its last
//! expression, or of its top-level `return`.

mod invocation;
mod layout;

use std::path::PathBuf;

use ferrify::macro_support::{self, Bridge, Expansion, Refusal, Target};
use proc_macro2::{Span, TokenStream};
use quote::quote;

use invocation::{Inclusion, Inline, Input};
use layout::Layout;

/// Runs Noja.
///
/// ```
/// let prices = vec![3, 4, 5];
/// let last: i64 = ferrify_macros::noja!(prices => { prices[count(prices) - 1] })?;
/// assert_eq!(last, 5);
/// # Ok::<(), ferrify_runtime::ScriptError>(())
/// ```
#[proc_macro]
pub fn noja(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    expand("noja", input)
}

/// Runs Tutara. A variable without a type is a number.
///
/// ```
/// let name = "Ada";
/// assert_eq!(ferrify_macros::tutara!(name: &str => "'Hello, $name'")?, "Hello, Ada");
/// # Ok::<(), ferrify_runtime::ScriptError>(())
/// ```
#[proc_macro]
pub fn tutara(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    expand("tutara", input)
}

/// Runs BraneScript.
///
/// ```
/// let seats = -7;
/// let rows: i64 = ferrify_macros::brane!(seats => { let width := 2; seats / width })?;
/// assert_eq!(rows, -4);
/// # Ok::<(), ferrify_runtime::ScriptError>(())
/// ```
#[proc_macro]
pub fn brane(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    expand("brane", input)
}

/// Runs SurgeScript statements.
///
/// ```
/// let lives = 3;
/// let label: String = ferrify_macros::surge!(lives => { "lives: " + lives })?;
/// assert_eq!(label, "lives: 3");
/// # Ok::<(), ferrify_runtime::ScriptError>(())
/// ```
#[proc_macro]
pub fn surge(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    expand("surge", input)
}

/// Runs Neon. A variable without a type is a `Number`.
///
/// ```
/// let tenth = 0.1;
/// let sum: f64 = ferrify_macros::neon!(tenth => { tenth + 0.2 })?;
/// assert_eq!(sum, 0.3);
/// # Ok::<(), ferrify_runtime::ScriptError>(())
/// ```
#[proc_macro]
pub fn neon(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    expand("neon", input)
}

/// Compiles a script file into a module, like one from `ferrify::Build` but with no build script.
///
/// The path starts at the folder of `Cargo.toml`. SurgeScript takes several, with commas between.
/// Host functions can follow, as `fn rate(country: &str) -> f64`.
///
/// ```
/// ferrify_macros::script_module!(mod shapes = "tests/scripts/shapes.ttr");
///
/// fn main() -> Result<(), ferrify_runtime::ScriptError> {
///     assert_eq!(shapes::Script::load()?.area(3.0, 4.0)?, 12.0);
///     Ok(())
/// }
/// ```
#[proc_macro]
pub fn script_module(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    syn::parse(input).and_then(expand_module).unwrap_or_else(syn::Error::into_compile_error).into()
}

/// Offers scripts all that is `pub` in a module: structs, enums, methods, functions, and modules of
/// functions. Each `extern "Script"` block in it becomes the module of a script.
///
/// ```
/// #[ferrify_macros::bridge]
/// mod shop {
///     pub struct Line {
///         pub price: f64,
///         pub quantity: u32,
///     }
///
///     pub fn vat_rate() -> f64 {
///         0.25
///     }
///
///     #[script(mod lines = "tests/scripts/lines.noja")]
///     extern "Script" {
///         fn gross(line: &Line) -> f64;
///     }
/// }
///
/// fn main() -> Result<(), ferrify_runtime::ScriptError> {
///     let line = shop::Line { price: 4.0, quantity: 2 };
///     assert_eq!(shop::lines::Script::load()?.gross(&line)?, 10.0);
///     Ok(())
/// }
/// ```
///
/// | attribute | on | effect |
/// | --- | --- | --- |
/// | `#[bridge(namespace = "Engine")]` | the module | puts that before each name |
/// | `#[script(skip)]` | an item or a field | keeps it from scripts |
/// | `#[script(name = "other")]` | an item, a field or a variant | renames it for scripts |
/// | `#[script(mod name = "path")]` | an `extern` block | compiles a file, several, or a folder |
/// | `#[script(mod name)]` | an `extern` block | includes what `ferrify::Build::bridge` has compiled |
/// | `#[script(mod ..., limits)]` | an `extern` block | compiles in what the limits of a `Setup` need |
/// | `#[script(mod ..., forbid(files, processes, network))]` | an `extern` block | refuses a script that uses those |
#[proc_macro_attribute]
pub fn bridge(
    options: proc_macro::TokenStream,
    module: proc_macro::TokenStream,
) -> proc_macro::TokenStream {
    let bridge = syn::parse(module).and_then(|module| Bridge::new(options.into(), module));
    bridge.map_or_else(syn::Error::into_compile_error, |bridge| expand_bridge(&bridge)).into()
}

/// A script that is refused leaves the rest of the module standing, which spares errors in its wake.
fn expand_bridge(bridge: &Bridge) -> TokenStream {
    let script = |(position, (name, is_compiled_here)): (usize, (syn::Ident, bool))| {
        if !is_compiled_here {
            return quote!(::ferrify_runtime::include_script!(pub #name););
        }
        let compile = |target| bridge.compile(position, &package_folder(), target);
        let module = for_any_target(compile, |watch, items| {
            quote! {
                /// A script, compiled by ferrify.
                pub mod #name { #watch #items }
            }
        });
        module.unwrap_or_else(syn::Error::into_compile_error)
    };
    let module = bridge.finish(bridge.scripts().into_iter().enumerate().map(script).collect());
    quote!(#module)
}

/// Errors name a file as it is given, so this is no more of the path than is needed.
fn package_folder() -> PathBuf {
    let package = PathBuf::from(std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default());
    let here = std::env::current_dir().unwrap_or_default();
    package.strip_prefix(&here).unwrap_or(&package).to_owned()
}

fn expand(language: &str, input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    let expansion = syn::parse(input).and_then(|inline| expand_inline(language, inline));
    // Several errors are several statements, and the macro stands for one expression.
    let errors = |error: syn::Error| {
        let errors = error.into_compile_error();
        quote!({ #errors })
    };
    expansion.unwrap_or_else(errors).into()
}

fn expand_inline(
    language: &str,
    Inline { inputs, offers, code }: Inline,
) -> syn::Result<TokenStream> {
    let layout = Layout::of(&code);
    let values = Vec::from_iter(inputs.iter().map(reference_to));
    let inputs =
        inputs.into_iter().map(|it| (syn::ext::IdentExt::unraw(&it.name).to_string(), it.ty));
    let inputs = Vec::from_iter(inputs);
    let site = proc_macro::Span::call_site();
    let file = site.local_file().unwrap_or_else(|| site.file().into());
    let refuse =
        |Refusal { range, message, report }| match range.and_then(|it| layout.tokens_at(it)) {
            Some(tokens) => syn::Error::new_spanned(tokens, message),
            None => syn::Error::new(layout.whole, report),
        };
    let compile = |target| {
        macro_support::inline(language, &layout.text, &file, &inputs, &offers, target)
            .map_err(|refusals| combine(refusals.into_iter().map(refuse)))
    };
    let name = syn::Ident::new("run", Span::mixed_site());
    let run = for_any_target(compile, |watch, run| quote!(let #name = { #watch #run };))?;
    Ok(quote!({ #run #name(#(#values),*) }))
}

fn reference_to(input @ Input { name, value, .. }: &Input) -> TokenStream {
    match (value, input.is_changed()) {
        (Some(value), true) => quote!(#value),
        (Some(value), false) => quote!(&(#value)),
        (None, true) => quote!({
            use ::ferrify_runtime::embed::Reborrow as _;
            #name.reborrow_for_script()
        }),
        (None, false) => quote!(&#name),
    }
}

fn expand_module(
    Inclusion { attributes, visibility, name, paths, offers }: Inclusion,
) -> syn::Result<TokenStream> {
    let package = package_folder();
    let files = Vec::from_iter(paths.iter().map(|path| package.join(path.value())));
    let compile = |target| {
        macro_support::module(&files, &offers, target)
            .map_err(|it| syn::Error::new(paths[0].span(), it))
    };
    for_any_target(compile, |watch, items| {
        quote! {
            /// A script, compiled by ferrify.
            #(#attributes)*
            #visibility mod #name { #watch #items }
        }
    })
}

/// A macro is not told the target, so a script that depends on it is compiled for each, under `cfg`.
/// `place` makes one item or statement of the [`watch`] items and the generated code.
fn for_any_target(
    compile: impl Fn(Target) -> syn::Result<Expansion>,
    place: impl Fn(TokenStream, TokenStream) -> TokenStream,
) -> syn::Result<TokenStream> {
    let tokens = |it: &Expansion| syn::Result::Ok(place(watch(it), it.rust.parse()?));
    let expansion = compile(Target::Unix)?;
    let unix = tokens(&expansion)?;
    if !expansion.depends_on_target {
        return Ok(unix);
    }
    let other = match compile(Target::Other) {
        Ok(expansion) => tokens(&expansion)?,
        Err(errors) => place(TokenStream::new(), errors.into_compile_error()),
    };
    Ok(quote!(#[cfg(unix)] #unix #[cfg(not(unix))] #other))
}

/// Items that make cargo rebuild the code when a file or a variable that it was made from changes.
fn watch(Expansion { files, variables, .. }: &Expansion) -> TokenStream {
    let files =
        files.iter().filter_map(|file| Some(file.canonicalize().ok()?.to_str()?.to_owned()));
    quote! {
        #(const _: &[u8] = ::core::include_bytes!(#files);)*
        #(const _: ::core::option::Option<&str> = ::core::option_env!(#variables);)*
    }
}

fn combine(errors: impl Iterator<Item = syn::Error>) -> syn::Error {
    let combined = errors.reduce(|mut all, error| {
        all.combine(error);
        all
    });
    combined.unwrap_or_else(|| syn::Error::new(Span::call_site(), "the script was rejected"))
}

#[cfg(all(test, feature = "neon"))]
mod tests {
    use super::*;

    fn expanded(code: &str) -> String {
        let compile = |target| {
            macro_support::inline("neon", code, "src/lib.rs".as_ref(), &[], &[], target)
                .map_err(|refusals| syn::Error::new(Span::call_site(), &refusals[0].message))
        };
        for_any_target(compile, |watch, code| quote!(#watch #code)).expect("valid code").to_string()
    }

    #[test]
    fn all_that_was_read_is_watched() {
        let rust = expanded("IMPORT math  math.abs((EMBED \"layout.rs\").size())");
        assert!(rust.contains("include_bytes") && rust.contains("layout.rs\""), "{rust}");
        assert!(rust.contains("option_env ! (\"NEONPATH\")") && !rust.contains("(unix)"), "{rust}");
    }

    #[test]
    fn posix_is_refused_where_the_target_is_not_unix() {
        let rust = expanded("IMPORT posix  posix.getpid()");
        let (unix, other) = rust.split_once("cfg (not (unix))").expect("two versions");
        assert!(unix.contains("posix :: getpid") && other.contains("needs Unix"), "{rust}");
    }
}
