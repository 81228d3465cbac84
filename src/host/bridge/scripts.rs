//! The `extern "Script"` blocks of a bridge, each of which declares one script.

use syn::ext::IdentExt;
use syn::parse::ParseStream;
use syn::punctuated::Punctuated;
use syn::{Error, ForeignItem, Ident, ItemForeignMod, LitStr, Result, Token};

use super::BridgedType;
use crate::host::{Capability, Host, Parameter, Signature};

pub(crate) struct BridgedScript {
    /// That of its module.
    pub name: Ident,
    /// Files or one folder, from that of `Cargo.toml`. Without any, a build script compiles it.
    pub paths: Vec<LitStr>,
    /// Each with the name as it is written, for errors.
    pub signatures: Vec<(Ident, Signature)>,
    /// What the signatures pass by `&`.
    pub(super) lent: Vec<syn::Type>,
    globals: Vec<(Parameter, bool)>,
    has_limits: bool,
    forbidden: Vec<Capability>,
}

pub(super) fn is_script(block: &ItemForeignMod) -> bool {
    block.abi.name.as_ref().is_some_and(|name| name.value() == "Script")
}

impl BridgedScript {
    pub(super) fn read(block: &ItemForeignMod, types: &[BridgedType]) -> Result<Self> {
        let Some(attribute) = block.attrs.iter().find(|it| it.path().is_ident("script")) else {
            let message = "say which script this is: `#[script(mod name = \"path\")]`";
            return Err(Error::new_spanned(&block.abi, message));
        };
        let mut script = attribute.parse_args_with(Self::parse_options)?;
        for item in &block.items {
            match item {
                ForeignItem::Fn(function) => {
                    let signature = Signature::of_bridged_script(&function.sig, types)?;
                    script.signatures.push((function.sig.ident.clone(), signature));
                    script.lent.extend(function.sig.inputs.iter().filter_map(lent_type));
                }
                ForeignItem::Static(global) => {
                    let is_mutable = matches!(global.mutability, syn::StaticMutability::Mut(_));
                    let name = global.ident.unraw().to_string();
                    script.globals.push((Parameter::bridged(&name, &global.ty, types), is_mutable));
                }
                other => return Err(Error::new_spanned(other, "expected a `fn` or a `static`")),
            }
        }
        Ok(script)
    }

    /// `mod name = "path", limits, forbid(files)`
    fn parse_options(input: ParseStream) -> Result<Self> {
        input.parse::<Token![mod]>()?;
        let name = input.parse()?;
        let (paths, signatures, lent, globals, forbidden) = Default::default();
        let mut script =
            Self { name, paths, signatures, lent, globals, has_limits: false, forbidden };
        if input.parse::<Option<Token![=]>>()?.is_some() {
            script.paths.push(input.parse()?);
        }
        while input.parse::<Option<Token![,]>>()?.is_some() && !input.is_empty() {
            if input.peek(LitStr) {
                script.paths.push(input.parse()?);
                continue;
            }
            match input.parse::<Ident>()? {
                option if option == "limits" => script.has_limits = true,
                option if option == "forbid" => {
                    let list;
                    syn::parenthesized!(list in input);
                    for name in Punctuated::<Ident, Token![,]>::parse_terminated(&list)? {
                        let known = Capability::NAMES.iter().find(|(known, _)| name == known);
                        let unknown = || {
                            Error::new(name.span(), "expected `files`, `processes` or `network`")
                        };
                        script.forbidden.push(known.ok_or_else(unknown)?.1);
                    }
                }
                option => {
                    return Err(Error::new(option.span(), "expected `limits` or `forbid(...)`"));
                }
            }
        }
        Ok(script)
    }

    pub(super) fn ask(&self, host: &mut Host) {
        host.has_limits = self.has_limits;
        host.forbidden.clone_from(&self.forbidden);
        self.signatures.iter().for_each(|(_, signature)| host.add_signature(signature.clone()));
        self.globals
            .iter()
            .for_each(|(value, is_mutable)| host.add_global(value.clone(), *is_mutable));
    }
}

fn lent_type(argument: &syn::FnArg) -> Option<syn::Type> {
    let syn::FnArg::Typed(typed) = argument else { return None };
    let syn::Type::Reference(reference) = &*typed.ty else { return None };
    reference.mutability.is_none().then(|| (*reference.elem).clone())
}
