//! The attributes in a bridge that say how scripts see an item.

use proc_macro2::{Span, TokenStream};
use syn::ext::IdentExt;
use syn::parse::Parser;
use syn::spanned::Spanned;
use syn::{Attribute, Error, Ident, LitStr, Result, Visibility};

/// `#[script(skip)]` and `#[script(name = "...")]`.
#[derive(Default)]
pub(super) struct Marks {
    is_skipped: bool,
    pub name: Option<String>,
    /// Of a `#[cfg]`, which neither a macro nor a build script can evaluate.
    condition: Option<Span>,
}

impl Marks {
    pub fn take(attributes: &mut Vec<Attribute>) -> Result<Self> {
        let condition = attributes.iter().find(|it| it.path().is_ident("cfg")).map(Spanned::span);
        let mut marks = Self { condition, ..Self::default() };
        for attribute in attributes.extract_if(.., |it| it.path().is_ident("script")) {
            attribute.parse_nested_meta(|option| {
                if option.path.is_ident("skip") {
                    marks.is_skipped = true;
                } else if option.path.is_ident("name") {
                    marks.name = Some(dotted_name(&option.value()?.parse()?)?);
                } else {
                    return Err(option.error("expected `skip` or `name = \"...\"`"));
                }
                Ok(())
            })?;
        }
        Ok(marks)
    }

    /// Whether scripts see the item.
    pub fn shows(&self, is_public: bool) -> Result<bool> {
        match self.condition {
            _ if self.is_skipped || !is_public => Ok(false),
            Some(span) => Err(Error::new(
                span,
                "what scripts see cannot depend on a `cfg`; mark this `#[script(skip)]`",
            )),
            None => Ok(true),
        }
    }

    /// What scripts call the item, if they see it.
    pub fn name_of(self, ident: &Ident, visibility: &Visibility) -> Result<Option<String>> {
        let is_shown = self.shows(matches!(visibility, Visibility::Public(_)))?;
        Ok(is_shown.then(|| self.name.unwrap_or_else(|| ident.unraw().to_string())))
    }
}

/// The option of `#[bridge]` itself.
pub(super) fn namespace(options: TokenStream) -> Result<Option<String>> {
    let mut namespace = None;
    let parser = syn::meta::parser(|option| {
        if !option.path.is_ident("namespace") {
            return Err(option.error("expected `namespace = \"...\"`"));
        }
        namespace = Some(dotted_name(&option.value()?.parse()?)?);
        Ok(())
    });
    parser.parse2(options)?;
    Ok(namespace)
}

fn dotted_name(literal: &LitStr) -> Result<String> {
    let is_word = |word: &str| Ident::parse_any.parse_str(word).is_ok_and(|it| it.unraw() == word);
    let name = literal.value();
    match name.split('.').all(is_word) {
        true => Ok(name),
        false => {
            Err(Error::new(literal.span(), "a name is one or more identifiers with dots between"))
        }
    }
}
