//! A `#[bridge]` module: ordinary Rust, of which scripts see all that is `pub`.
//!
//! The macro and a build script both read it here, so they agree on what it offers.

mod attributes;
mod scripts;

use proc_macro2::TokenStream;
use quote::ToTokens;
use syn::ext::IdentExt;
use syn::{Error, Ident, ImplItem, Item, ItemMod, Result, Visibility};

use super::{Host, Parameter, Signature};
use attributes::Marks;
pub(crate) use scripts::BridgedScript;

pub(crate) struct Bridge {
    /// Without its `#[script]` attributes and its `extern` blocks.
    pub module: ItemMod,
    pub types: Vec<BridgedType>,
    pub scripts: Vec<BridgedScript>,
    /// The functions, those of the types too.
    offered: Host,
}

pub(crate) struct BridgedType {
    pub ident: Ident,
    /// With its namespace.
    pub name: String,
    pub is_enum: bool,
    /// A struct has one.
    pub variants: Vec<Variant>,
    /// Each with its name in scripts and its path.
    pub methods: Vec<(String, Signature, String)>,
}

pub(crate) struct Variant {
    pub ident: Ident,
    pub name: String,
    /// Those that scripts see.
    pub fields: Vec<BridgedField>,
    pub has_hidden_fields: bool,
}

pub(crate) struct BridgedField {
    pub member: syn::Member,
    pub name: String,
    pub ty: syn::Type,
}

impl BridgedType {
    /// Whether it is an enum without data, which scripts see as the name of its variant.
    pub fn is_text(&self) -> bool {
        self.is_enum && self.variants.iter().all(|it| it.fields.is_empty() && !it.has_hidden_fields)
    }
}

impl Bridge {
    /// Those at the top level of a Rust file.
    pub fn in_source(text: &str) -> Result<Vec<Self>> {
        let is_bridge =
            |it: &syn::Attribute| it.path().segments.last().is_some_and(|it| it.ident == "bridge");
        let bridge = |item: Item| {
            let Item::Mod(mut module) = item else { return None };
            let attribute = module.attrs.remove(module.attrs.iter().position(is_bridge)?);
            let options = attribute.meta.require_list().map(|list| list.tokens.clone());
            Some(Self::new(options.unwrap_or_default(), module))
        };
        syn::parse_file(text)?.items.into_iter().filter_map(bridge).collect()
    }

    /// `options` are the attribute's own.
    pub fn new(options: TokenStream, mut module: ItemMod) -> Result<Self> {
        let prefix = attributes::namespace(options)?.map(|it| it + ".").unwrap_or_default();
        let Some((_, items)) = &mut module.content else {
            return Err(Error::new(
                module.ident.span(),
                "a bridge must have its items between braces",
            ));
        };
        let types = items.iter_mut().filter_map(|item| read_type(item, &prefix).transpose());
        let mut reader = Reader { types: types.collect::<Result<_>>()?, offered: Host::default() };
        let mut scripts = Vec::new();
        for mut item in std::mem::take(items) {
            match &mut item {
                Item::ForeignMod(block) if scripts::is_script(block) => {
                    scripts.push(BridgedScript::read(block, &reader.types)?);
                    continue;
                }
                Item::Impl(block) => reader.methods(block)?,
                other => reader.function_or_module(other, &prefix, "")?,
            }
            items.push(item);
        }
        let Reader { types, mut offered } = reader;
        offered.has_objects = true;
        for field in types.iter().flat_map(|it| &it.variants).flat_map(|it| &it.fields) {
            offered.note_type(&Parameter::new("", &field.ty));
        }
        Ok(Self { module, types, scripts, offered })
    }

    /// What the bridge offers any script, and what it asks of this one.
    pub fn host(&self, script: Option<&BridgedScript>) -> Host {
        let mut host = self.offered.clone();
        let Some(script) = script else { return host };
        script.ask(&mut host);
        // A view has no way to the table of handles.
        let mut fields = self.types.iter().flat_map(|it| &it.variants).flat_map(|it| &it.fields);
        if !fields.any(|field| Parameter::new("", &field.ty).mentions("Handle")) {
            script.lent.iter().for_each(|ty| _ = host.views.add(ty, &self.types));
        }
        host
    }
}

struct Reader {
    types: Vec<BridgedType>,
    offered: Host,
}

impl Reader {
    /// `namespace` ends in a dot and `path` in two colons, unless they are empty.
    fn function_or_module(&mut self, item: &mut Item, namespace: &str, path: &str) -> Result<()> {
        match item {
            Item::Fn(function) => {
                let ident = &function.sig.ident;
                if let Some(name) =
                    Marks::take(&mut function.attrs)?.name_of(ident, &function.vis)?
                {
                    let signature =
                        self.signature(&format!("{namespace}{name}"), &function.sig, None)?;
                    self.add(signature, format!("{path}{ident}"), ident)?;
                }
            }
            Item::Mod(ItemMod { attrs, vis, ident, content: Some((_, items)), .. }) => {
                if let Some(name) = Marks::take(attrs)?.name_of(ident, vis)? {
                    let (namespace, path) =
                        (format!("{namespace}{name}."), format!("{path}{ident}::"));
                    for item in items {
                        if let Item::Struct(syn::ItemStruct {
                            vis: Visibility::Public(_),
                            ident,
                            ..
                        })
                        | Item::Enum(syn::ItemEnum {
                            vis: Visibility::Public(_), ident, ..
                        }) = item
                        {
                            let message = "a type for scripts must stand at the top of its bridge; \
                                `#[script(name = \"space.Name\")]` gives it a namespace";
                            return Err(Error::new(ident.span(), message));
                        }
                        self.function_or_module(item, &namespace, &path)?;
                    }
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn methods(&mut self, block: &mut syn::ItemImpl) -> Result<()> {
        let written = block.self_ty.to_token_stream().to_string();
        let owner = self.types.iter().position(|it| it.ident == written);
        let Some(owner) = owner.filter(|_| block.trait_.is_none()) else { return Ok(()) };
        for item in &mut block.items {
            let ImplItem::Fn(method) = item else { continue };
            let ident = &method.sig.ident;
            let Some(name) = Marks::take(&mut method.attrs)?.name_of(ident, &method.vis)? else {
                continue;
            };
            let BridgedType { ident: ty, name: namespace, .. } = &self.types[owner];
            let signature =
                self.signature(&format!("{namespace}.{name}"), &method.sig, Some(ty))?;
            let path = format!("{ty}::{ident}");
            if signature.is_method {
                self.types[owner].methods.push((name, signature.clone(), path.clone()));
            }
            self.add(signature, path, ident)?;
        }
        Ok(())
    }

    fn signature(
        &self,
        name: &str,
        written: &syn::Signature,
        owner: Option<&Ident>,
    ) -> Result<Signature> {
        let is_generic = written.generics.type_params().next().is_some()
            || written.generics.const_params().next().is_some();
        if is_generic || written.asyncness.is_some() {
            let message = "a script cannot call a generic or `async` function; \
                make it `pub(crate)`, or mark it `#[script(skip)]`";
            return Err(Error::new(written.ident.span(), message));
        }
        Signature::of_bridged_function(name, written, owner, &self.types)
    }

    fn add(&mut self, signature: Signature, path: String, at: &Ident) -> Result<()> {
        self.offered.add_function(signature, path).map_err(|message| Error::new(at.span(), message))
    }
}

fn read_type(item: &mut Item, prefix: &str) -> Result<Option<BridgedType>> {
    let (marks, visibility, ident, generics, variants) = match item {
        Item::Struct(it) => {
            let variant = read_variant(&it.ident, String::new(), &mut it.fields, false)?;
            (Marks::take(&mut it.attrs)?, &it.vis, &it.ident, &it.generics, vec![variant])
        }
        Item::Enum(it) => {
            let variants = it.variants.iter_mut().map(|variant| {
                let name = Marks::take(&mut variant.attrs)?.name;
                let name = name.unwrap_or_else(|| variant.ident.unraw().to_string());
                read_variant(&variant.ident, name, &mut variant.fields, true)
            });
            let variants = variants.collect::<Result<_>>()?;
            (Marks::take(&mut it.attrs)?, &it.vis, &it.ident, &it.generics, variants)
        }
        _ => return Ok(None),
    };
    let Some(name) = marks.name_of(ident, visibility)? else { return Ok(None) };
    if !generics.params.is_empty() {
        let message = "a type for scripts cannot be generic or borrow; \
            make it `pub(crate)`, or mark it `#[script(skip)]`";
        return Err(Error::new(ident.span(), message));
    }
    let (ident, name) = (ident.clone(), format!("{prefix}{name}"));
    let is_enum = matches!(item, Item::Enum(_));
    Ok(Some(BridgedType { ident, name, is_enum, variants, methods: Vec::new() }))
}

fn read_variant(
    ident: &Ident,
    name: String,
    all: &mut syn::Fields,
    is_public: bool,
) -> Result<Variant> {
    let mut fields = Vec::new();
    for (position, field) in all.iter_mut().enumerate() {
        let marks = Marks::take(&mut field.attrs)?;
        if marks.shows(is_public || matches!(field.vis, Visibility::Public(_)))? {
            let member = field.ident.clone().map_or_else(|| position.into(), syn::Member::Named);
            let own =
                field.ident.as_ref().map_or(position.to_string(), |it| it.unraw().to_string());
            fields.push(BridgedField {
                member,
                name: marks.name.unwrap_or(own),
                ty: field.ty.clone(),
            });
        }
    }
    let has_hidden_fields = fields.len() < all.len();
    Ok(Variant { ident: ident.clone(), name, fields, has_hidden_fields })
}
