//! Signatures as a host writes them: `total(price: f64, items: &[String]) -> Result<f64>`.

use heck::ToLowerCamelCase;
use quote::ToTokens;
use syn::ext::IdentExt;
use syn::parse::{ParseStream, Parser};
use syn::punctuated::Punctuated;
use syn::{FnArg, Ident, ReturnType, Token};

use super::parameter::{last_name, type_arguments};
use super::{BridgedType, Kind, Parameter, Passing};

/// A parameter that the script does not pass.
#[derive(Clone, PartialEq)]
pub(crate) enum State {
    /// The `T` of a `&mut T`.
    Given(String),
    /// A `&mut AnyScript`.
    Script,
}

#[derive(Clone)]
pub(crate) struct Signature {
    /// With dots, for a function in a namespace or of a type: `Engine.Actor.move`.
    pub name: String,
    /// It comes first, or after the receiver of a method.
    pub state: Option<State>,
    /// Outside a bridge, `self` counts as an integer: the number of the object whose method this is.
    pub parameters: Vec<Parameter>,
    /// For a `Result`, the type in it.
    pub result: Parameter,
    pub is_fallible: bool,
    /// Whether it is a function's own, and not a description. Its name then holds in camel case too.
    pub is_bridged: bool,
    /// Whether the first parameter is the `self` of a bridge's type.
    pub is_method: bool,
}

impl Signature {
    /// Of a host function.
    pub fn parse(text: &str) -> Result<Self, String> {
        Self::parse_tokens
            .parse_str(text)
            .map_err(|error| format!("cannot read the signature `{text}`: {error}"))
    }

    pub fn parse_tokens(input: ParseStream) -> syn::Result<Self> {
        let name =
            Punctuated::<_, Token![.]>::parse_separated_nonempty_with(input, Ident::parse_any)?;
        let name = Vec::from_iter(name.iter().map(|it| it.unraw().to_string())).join(".");
        let list;
        syn::parenthesized!(list in input);
        // `self` may follow the state, which Rust's own rule for a whole signature would refuse.
        let arguments = Punctuated::<FnArg, Token![,]>::parse_terminated(&list)?;
        let number = Parameter::new("self", &syn::parse_quote!(u64));
        let mut signature = Self::new(&name, &arguments, &input.parse()?, Some(number), &[])?;
        if arguments.first().is_some_and(|first| matches!(first, FnArg::Typed(_))) {
            signature.take_state(0, |_| true);
        }
        match signature.parameters.iter().any(|it| it.passing == Passing::Mutable) {
            true => Err(list.error("only the first parameter can be a `&mut`")),
            false => Ok(signature),
        }
    }

    /// Of a function in a bridge, which is in an `impl` of `owner` if there is one.
    pub fn of_bridged_function(
        name: &str,
        written: &syn::Signature,
        owner: Option<&Ident>,
        bridged: &[BridgedType],
    ) -> syn::Result<Self> {
        let written: syn::Signature = syn::parse2(with_self(written.to_token_stream(), owner))?;
        let receiver = written.receiver().zip(owner).map(|(receiver, owner)| {
            let tokens =
                Vec::from_iter(receiver.to_token_stream().into_iter().map(|it| it.to_string()));
            let borrows = tokens.iter().skip_while(|token| *token != "&");
            let ty =
                match (tokens.contains(&"&".to_owned()), borrows.into_iter().any(|it| it == "mut"))
                {
                    (true, true) => syn::parse_quote!(&mut #owner),
                    (true, false) => syn::parse_quote!(&#owner),
                    (false, _) => syn::parse_quote!(#owner),
                };
            Parameter::bridged("receiver", &ty, bridged)
        });
        let is_method = receiver.is_some();
        let mut signature = Self::new(name, &written.inputs, &written.output, receiver, bridged)?;
        signature
            .take_state(usize::from(is_method), |it| it.kind == Kind::Unknown && !it.is_object);
        signature.check_borrows(&written)?;
        Ok(Self { is_bridged: true, is_method, ..signature })
    }

    /// Of a script's function, as an `extern` block declares it.
    pub fn of_bridged_script(
        written: &syn::Signature,
        bridged: &[BridgedType],
    ) -> syn::Result<Self> {
        let name = written.ident.unraw().to_string();
        let signature = Self::new(&name, &written.inputs, &written.output, None, bridged)?;
        signature.check_borrows(written)?;
        if signature.is_fallible {
            let message = "leave out the `Result`: the method gives one, with a `ScriptError`";
            return Err(syn::Error::new_spanned(&written.output, message));
        }
        Ok(Self { is_bridged: true, ..signature })
    }

    pub fn of_script(name: &str, parameters: Vec<Parameter>, result: Parameter) -> Self {
        let (name, state) = (name.to_owned(), None);
        Self {
            name,
            state,
            parameters,
            result,
            is_fallible: false,
            is_bridged: true,
            is_method: false,
        }
    }

    fn new(
        name: &str,
        arguments: &Punctuated<FnArg, Token![,]>,
        output: &ReturnType,
        receiver: Option<Parameter>,
        bridged: &[BridgedType],
    ) -> syn::Result<Self> {
        let parameter = |argument: &FnArg| match argument {
            FnArg::Typed(typed) => {
                let name = match &*typed.pat {
                    syn::Pat::Ident(pattern) => pattern.ident.unraw().to_string(),
                    _ => "argument".to_owned(),
                };
                Ok(Parameter::bridged(&name, &typed.ty, bridged))
            }
            FnArg::Receiver(it) => {
                receiver.clone().ok_or_else(|| syn::Error::new_spanned(it, "leave out `self`"))
            }
        };
        let parameters = arguments.iter().map(parameter).collect::<syn::Result<_>>()?;
        let result = match output {
            ReturnType::Default => &syn::parse_quote!(()),
            ReturnType::Type(_, ty) => &**ty,
        };
        let is_fallible = last_name(result).is_some_and(|name| name == "Result");
        let inner = type_arguments(result).next().filter(|_| is_fallible);
        let result = Parameter::bridged("result", inner.unwrap_or(result), bridged);
        Ok(Self { is_fallible, is_bridged: false, ..Self::of_script(name, parameters, result) })
    }

    fn take_state(&mut self, position: usize, can_be: impl Fn(&Parameter) -> bool) {
        if self
            .parameters
            .get(position)
            .is_some_and(|it| it.passing == Passing::Mutable && can_be(it))
        {
            let state = self.parameters.remove(position);
            self.state = Some(if state.mentions("AnyScript") {
                State::Script
            } else {
                State::Given(state.target)
            });
        }
    }

    /// A script has a copy of a number or a string, so a change to one would be lost.
    fn check_borrows(&self, written: &syn::Signature) -> syn::Result<()> {
        let is_changed_in_place = |it: &Parameter| {
            !it.target.starts_with('[')
                && (it.is_object || matches!(it.kind, Kind::List(_) | Kind::Map(_)))
        };
        match self
            .parameters
            .iter()
            .find(|it| it.passing == Passing::Mutable && !is_changed_in_place(it))
        {
            Some(Parameter { rust, .. }) => Err(syn::Error::new(
                written.ident.span(),
                format!(
                    "a `{rust}` cannot cross: `&mut` is for the bridge's structs, for a `Vec` or a \
                     map, and, as a host function's first parameter, for its state"
                ),
            )),
            None => Ok(()),
        }
    }

    /// What a script may call it.
    pub fn names(&self) -> Vec<String> {
        let (namespace, own) = self.name.split_at(self.name.rfind('.').map_or(0, |dot| dot + 1));
        let other = Some(format!("{namespace}{}", camel_case(own)));
        [self.name.clone()]
            .into_iter()
            .chain(other.filter(|it| self.is_bridged && *it != self.name))
            .collect()
    }

    pub fn answers_to(&self, name: &str) -> bool {
        self.name == name || self.is_bridged && self.names().iter().any(|known| known == name)
    }
}

/// The prefix of a getter or a setter stays.
pub(crate) fn camel_case(name: &str) -> String {
    let is_accessor = name.starts_with("get_") || name.starts_with("set_");
    let (prefix, rest) = name.split_at(if is_accessor { "get_".len() } else { 0 });
    if rest.contains('_') {
        prefix.to_owned() + &rest.to_lower_camel_case()
    } else {
        name.to_owned()
    }
}

/// Writes the type's name for each `Self`.
fn with_self(tokens: proc_macro2::TokenStream, owner: Option<&Ident>) -> proc_macro2::TokenStream {
    use proc_macro2::{Group, TokenTree};
    let replace = |token| match (token, owner) {
        (TokenTree::Ident(word), Some(owner)) if word == "Self" => owner.clone().into(),
        (TokenTree::Group(group), _) => {
            Group::new(group.delimiter(), with_self(group.stream(), owner)).into()
        }
        (other, _) => other,
    };
    tokens.into_iter().map::<TokenTree, _>(replace).collect()
}
