//! What the runtime needs of each generated type: tracing, cloning, its class, and reflection.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::Emitter;
use super::code::{Code, number};
use super::layout::{Storage, is_traced};
use crate::ir::{Class, ClassId, Field, Type};

impl Emitter<'_> {
    /// `visibility` is that of an enum's accessors.
    pub(super) fn machinery(&self, ty: &Type, visibility: &TokenStream) -> TokenStream {
        let (path, fields) = (self.record_path(ty), self.named_fields(ty).map(|(_, name)| name));
        let cloning = self.is_cloned(ty).then(|| quote!(plain_clone!(#path: #(#fields),*);));
        let others = match *ty {
            Type::Struct(id) => {
                self.crossing_structs.contains(&id).then(|| self.struct_embedding(id))
            }
            Type::Instance(class) if self.program.classes[class].is_inline => {
                self.inline_snapshot(class)
            }
            Type::Instance(class) => Some(self.object(class)),
            _ => return self.enum_machinery(ty, visibility),
        };
        let traced = self.traced_fields(ty, |_| true);
        let is_counted =
            matches!(ty, Type::Instance(class) if !self.program.classes[*class].is_inline);
        let tracing = match &self.traced_fields(ty, |field| is_counted && !field.is_fixed)[..] {
            _ if traced.is_empty() => quote!(impl Trace for #path {}),
            [] => quote!(impl_trace!(#path, [#(#traced),*]);),
            changing => quote!(impl_trace!(#path, [#(#traced),*], changing = [#(#changing),*]);),
        };
        quote!(#cloning #tracing #others)
    }

    /// The names of the fields that can refer to objects and are `wanted`.
    pub(super) fn traced_fields(&self, ty: &Type, wanted: impl Fn(&Field) -> bool) -> Vec<Ident> {
        let fields = self.named_fields(ty).filter(|(it, _)| is_traced(it.type_of()) && wanted(it));
        fields.map(|(_, name)| name.clone()).collect()
    }

    fn object(&self, class: ClassId) -> TokenStream {
        let (path, number) = (self.record_path(&Type::Instance(class)), number(class.index() + 1));
        let reflection = self.program.reflected.contains(&class).then(|| self.reflection(class));
        let (snapshot, equality) = (self.snapshot_method(class), self.class_equality(class));
        let has_base = self.program.bases.contains_key(&class);
        if reflection.is_none() && snapshot.is_none() {
            let base = has_base.then(|| quote!(, base = _base));
            return quote!(impl_object!(#path, class = #number #base); #equality);
        }
        let Class { name, fields, .. } = &self.program.classes[class];
        if snapshot.is_none()
            && !has_base
            && !fields.is_empty()
            && fields.iter().all(|it| it.is_fixed)
        {
            let (keys, fields) =
                (fields.iter().map(|it| &it.name), self.field_names(&Type::Instance(class)));
            return quote!(impl_reflected!(#path, class = #number, #name, [#(#keys = #fields),*]); #equality);
        }
        let base = has_base.then(|| {
            quote! { fn base(&self) -> Option<&dyn std::any::Any> { Some(&self._base) } }
        });
        quote! {
            impl Object for #path { const CLASS: u32 = #number; #base #reflection #snapshot }
            #equality
        }
    }

    fn reflection(&self, class: ClassId) -> TokenStream {
        let definition = &self.program.classes[class];
        let (title, keys) = (&definition.name, definition.fields.iter().map(|it| &it.name));
        let (fields, values) = (self.field_names(&Type::Instance(class)), self.field_values(class));
        let built = definition.fields.iter().enumerate().map(|(position, field)| {
            let position = Some(number(position)).filter(|_| position > 0);
            let part = position.map_or(quote!(first()), |position| quote!(get(#position)));
            Storage::of(field).wrap(Code::tight(quote!(FromValue::from_value(parts.#part?)?)))
        });
        let parts = if fields.is_empty() { quote!(_) } else { quote!(parts) };
        quote! {
            const REFLECTION: Option<&'static Reflection> = Some(&Reflection {
                name: #title,
                fields: &[#(#keys),*],
                build: |#parts| Some(Gc::new(Self { #(#fields: #built),* }).into()),
            });
            fn parts(&self) -> Option<Vec<Value>> {
                Some(Vec::from(values![#(#values),*]))
            }
        }
    }
}
