//! A routine's key, which takes the types of a call and gives the instance that the call runs.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};
use syn::{ReturnType, Type};

use super::generics::{marker_struct, names};
use super::{Routine, quiet};
use crate::tokens::{bare_type, has_impl_trait, mentions};

impl Routine<'_> {
    /// Methods for the type `start`, with which a lookup begins, and the items behind them. `target`
    /// is the type of the callee that is found.
    pub fn key(&self, start: &TokenStream, target: &TokenStream) -> TokenStream {
        let generics = &self.generics;
        let (name, quiet) = (self.hidden_item("Key"), quiet());
        let (declaration, key_arguments) =
            (marker_struct(&name, &generics.explicit), names(&generics.explicit));
        let key = quote!(#name<#(#key_arguments),*>);
        let found = match (self.home, &self.takes) {
            (None, _) => quote!(#target),
            (_, Some(takes)) => {
                quote!(__appl::probe::Marked<__appl::probe::takes::#takes, #target>)
            }
            (_, None) => quote!(__appl::probe::Marked<(), #target>),
        };
        let (unbounded, outer) =
            (generics.unbounded(), super::generics::without_bounds(&generics.outer));
        let item = if names(&generics.named).is_empty() {
            found.clone()
        } else {
            quote!(__appl::probe::Unresolved)
        };
        let (parameters, _, where_clause) = generics.explicit.split_for_impl();
        let (anonymous, result) = (generics.anonymous(), self.result_tie());
        let types: Vec<_> = self.parameters.iter().map(|parameter| &parameter.ty).collect();
        // A trait may be implemented for an unsized type, of which there is no value to pass.
        let own: Ident = format_ident!("__Self");
        let sized = |types: &[&Type]| {
            types
                .iter()
                .any(|ty| matches!(ty, Type::Path(path) if path.path.is_ident(&own)))
                .then(|| quote!(where #own: ::core::marker::Sized))
        };
        let binder = |binder: &str, types: &[&Type]| {
            let (binder, sized) = (format_ident!("{binder}{}", types.len()), sized(types));
            quote!(pub fn #binder #anonymous(self, #(_: #types,)* _: #result) -> #found #sized { __appl::unreachable_value() })
        };
        let (call, bind) =
            (binder("call", &types), self.takes.as_ref().map(|_| binder("bind", &types[1..])));
        let hints = self.hints(&[]);
        quote! {
            #declaration
            #quiet
            impl #outer #start {
                #[doc(hidden)]
                pub fn generic #unbounded(self) -> #key { __appl::unreachable_value() }
                #[doc(hidden)]
                pub fn item(self) -> #item { __appl::unreachable_value() }
            }
            #quiet
            impl #parameters #key #where_clause {
                #call
                #bind
                pub fn entry #anonymous(&self) -> (#found, #hints) { __appl::unreachable_value() }
            }
        }
    }

    /// The type of a slot for each parameter, or for what it refers to. One that mentions any of `hidden` is left blank.
    pub fn hints(&self, hidden: &[Ident]) -> TokenStream {
        let types = self.parameters.iter().map(|parameter| match bare_type(&parameter.ty) {
            ty if mentions(ty, hidden) => syn::parse_quote!(__appl::StandIn),
            Type::Reference(reference) => super::MakeStatic::elided(&reference.elem),
            other => super::MakeStatic::elided(other),
        });
        quote!((#(__appl::Slot<#types>,)*))
    }

    /// The type of the argument that ties the result, which matters only if no parameter decides a generic one.
    fn result_tie(&self) -> TokenStream {
        let types: Vec<_> = self.parameters.iter().map(|parameter| &parameter.ty).collect();
        let mut open = names(&self.generics.all);
        open.retain(|name| !mentions(quote!(#(#types)*), std::slice::from_ref(name)));
        match &self.signature.output {
            ReturnType::Type(_, ty) if mentions(ty, &open) && !has_impl_trait(ty) => {
                let ty = super::MakeStatic::elided(ty);
                if self.signature.asyncness.is_some() {
                    quote!(__appl::Slot<impl ::core::future::Future<Output = #ty>>)
                } else {
                    quote!(__appl::Slot<#ty>)
                }
            }
            _ => quote!(impl ::core::marker::Sized),
        }
    }
}
