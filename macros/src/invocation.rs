//! What stands between a macro's brackets.

use proc_macro2::{Delimiter, TokenStream, TokenTree};
use syn::parse::discouraged::Speculative;
use syn::parse::{Parse, ParseStream};
use syn::punctuated::Punctuated;
use syn::{Attribute, Ident, LitStr, Token, Type, Visibility};

/// `a, b: f64 => { code }`
pub(crate) struct Inline {
    pub inputs: Vec<(Ident, Option<Type>)>,
    pub code: Code,
}

pub(crate) enum Code {
    Tokens(TokenStream),
    Text(LitStr),
}

impl Parse for Inline {
    fn parse(input: ParseStream) -> syn::Result<Self> {
        // No language has `=>`, so only the variables can end in one.
        let ahead = input.fork();
        let inputs = parse_inputs(&ahead).inspect(|_| input.advance_to(&ahead)).unwrap_or_default();
        for (position, (name, _)) in inputs.iter().enumerate() {
            if inputs[..position].iter().any(|(earlier, _)| earlier == name) {
                return Err(syn::Error::new(name.span(), format!("`{name}` is listed twice")));
            }
        }
        let rest: TokenStream = input.parse()?;
        let code = match &Vec::from_iter(rest.clone())[..] {
            [TokenTree::Group(braces)] if braces.delimiter() == Delimiter::Brace => {
                Code::Tokens(braces.stream())
            }
            _ => syn::parse2(rest.clone()).map_or(Code::Tokens(rest), Code::Text),
        };
        Ok(Self { inputs, code })
    }
}

fn parse_inputs(input: ParseStream) -> syn::Result<Vec<(Ident, Option<Type>)>> {
    let mut inputs = Vec::new();
    while input.parse::<Option<Token![=>]>>()?.is_none() {
        let name = input.parse()?;
        let ty = input.parse::<Option<Token![:]>>()?.map(|_| input.parse()).transpose()?;
        inputs.push((name, ty));
        if !input.peek(Token![=>]) {
            input.parse::<Token![,]>()?;
        }
    }
    Ok(inputs)
}

/// `pub mod name = "path", ...`
pub(crate) struct Inclusion {
    pub attributes: Vec<Attribute>,
    pub visibility: Visibility,
    pub name: Ident,
    /// At least one.
    pub paths: Vec<LitStr>,
}

impl Parse for Inclusion {
    fn parse(input: ParseStream) -> syn::Result<Self> {
        let (attributes, visibility) = (input.call(Attribute::parse_outer)?, input.parse()?);
        input.parse::<Token![mod]>()?;
        let name = input.parse()?;
        input.parse::<Token![=]>()?;
        let paths = Punctuated::<LitStr, Token![,]>::parse_separated_nonempty(input)?;
        Ok(Self { attributes, visibility, name, paths: paths.into_iter().collect() })
    }
}
