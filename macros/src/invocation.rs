//! What stands between a macro's brackets.

use ferrify::macro_support::Offer;
use proc_macro2::{Delimiter, Spacing, TokenStream, TokenTree};
use syn::parse::{Parse, ParseStream};
use syn::{Attribute, Expr, Ident, LitStr, Token, Type, Visibility};

/// `a, b: f64, c = a + 1, fn f(x: f64) -> f64 => { code }`
pub(crate) struct Inline {
    pub inputs: Vec<Input>,
    pub offers: Vec<Offer>,
    pub code: Code,
}

pub(crate) struct Input {
    pub name: Ident,
    pub ty: Option<Type>,
    /// Without one, it is the variable of that name.
    pub value: Option<Expr>,
}

impl Input {
    pub fn is_changed(&self) -> bool {
        matches!(&self.ty, Some(Type::Reference(reference)) if reference.mutability.is_some())
    }
}

impl Parse for Input {
    fn parse(input: ParseStream) -> syn::Result<Self> {
        if input.peek(Token![&]) && input.peek2(Token![mut]) {
            let _: (Token![&], Token![mut]) = (input.parse()?, input.parse()?);
            return Ok(Self {
                name: input.parse()?,
                ty: Some(syn::parse_quote!(&mut _)),
                value: None,
            });
        }
        let name = input.parse()?;
        let ty = input.parse::<Option<Token![:]>>()?.map(|_| input.parse()).transpose()?;
        let has_value = input.peek(Token![=]) && !input.peek(Token![=>]);
        let value = has_value
            .then(|| input.parse::<Token![=]>().and_then(|_| input.parse()))
            .transpose()?;
        let is_changed = matches!(&value, Some(Expr::Reference(it)) if it.mutability.is_some());
        Ok(Self { name, ty: ty.or_else(|| is_changed.then(|| syn::parse_quote!(&mut _))), value })
    }
}

pub(crate) enum Code {
    Tokens(TokenStream),
    Text(LitStr),
}

impl Parse for Inline {
    fn parse(input: ParseStream) -> syn::Result<Self> {
        // No language has `=>`, so only the variables can end in one.
        let tokens = Vec::from_iter(input.fork().parse::<TokenStream>()?);
        let has_inputs = tokens.windows(2).any(|pair| {
            matches!(pair, [TokenTree::Punct(first), TokenTree::Punct(second)]
                if (first.as_char(), first.spacing(), second.as_char()) == ('=', Spacing::Joint, '>'))
        });
        let (inputs, offers) = if has_inputs { parse_inputs(input)? } else { Default::default() };
        let rest: TokenStream = input.parse()?;
        let code = match &Vec::from_iter(rest.clone())[..] {
            [TokenTree::Group(braces)] if braces.delimiter() == Delimiter::Brace => {
                Code::Tokens(braces.stream())
            }
            _ => syn::parse2(rest.clone()).map_or(Code::Tokens(rest), Code::Text),
        };
        Ok(Self { inputs, offers, code })
    }
}

fn parse_inputs(input: ParseStream) -> syn::Result<(Vec<Input>, Vec<Offer>)> {
    let (mut inputs, mut offers) = (Vec::<Input>::new(), Vec::new());
    while input.parse::<Option<Token![=>]>>()?.is_none() {
        if input.parse::<Option<Token![fn]>>()?.is_some() {
            offers.push(input.parse()?);
        } else {
            let next: Input = input.parse()?;
            if inputs.iter().any(|earlier| earlier.name == next.name) {
                return Err(syn::Error::new(
                    next.name.span(),
                    format!("`{}` is listed twice", next.name),
                ));
            }
            inputs.push(next);
        }
        if !input.peek(Token![=>]) {
            input.parse::<Token![,]>()?;
        }
    }
    Ok((inputs, offers))
}

/// `pub mod name = "path", ..., fn f(x: f64) -> f64, ...`
pub(crate) struct Inclusion {
    pub attributes: Vec<Attribute>,
    pub visibility: Visibility,
    pub name: Ident,
    /// At least one.
    pub paths: Vec<LitStr>,
    pub offers: Vec<Offer>,
}

impl Parse for Inclusion {
    fn parse(input: ParseStream) -> syn::Result<Self> {
        let (attributes, visibility) = (input.call(Attribute::parse_outer)?, input.parse()?);
        input.parse::<Token![mod]>()?;
        let name = input.parse()?;
        input.parse::<Token![=]>()?;
        let (mut paths, mut offers) = (vec![input.parse()?], Vec::new());
        while input.parse::<Option<Token![,]>>()?.is_some() && !input.is_empty() {
            match input.parse::<Option<Token![fn]>>()? {
                Some(_) => offers.push(input.parse()?),
                None => paths.push(input.parse()?),
            }
        }
        Ok(Self { attributes, visibility, name, paths, offers })
    }
}
