//! The fallbacks and decoys that a probe needs for the names that it calls.
//!
//! They stand in a module of their own, so that each is in scope only where a check imports it.

use std::collections::BTreeMap;

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};
use syn::ext::IdentExt;
use syn::punctuated::Punctuated;
use syn::{GenericArgument, Token};

use super::Slot;
use super::expression::is_constant_name;
use crate::tokens::{companion_of, has_placeholder};

/// What stands between the angle brackets of a turbofish.
pub(super) type Turbofish = Punctuated<GenericArgument, Token![,]>;

#[derive(Default)]
pub(crate) struct Helpers {
    names: BTreeMap<String, Ident>,
    items: TokenStream,
}

impl Helpers {
    /// The module that holds them.
    pub fn module(&self, krate: &TokenStream) -> TokenStream {
        let items = &self.items;
        if items.is_empty() {
            return TokenStream::new();
        }
        quote!(mod __appl_helpers {
            use super::*;
            use ::core::marker::Sized;
            use #krate::__private::probe::{Decides, FromDecoy, Unmarked};
            pub struct Decoy;
            impl FromDecoy for Decoy {}
            #items
        })
    }

    /// The path of the item that `make` declares. It is declared once for each `key`.
    fn item(&mut self, key: String, make: impl FnOnce(&Ident) -> TokenStream) -> TokenStream {
        // rustc's error for a method that has taken a known one's place shows this name.
        let fresh = format_ident!("MustBeTheMethodThatTheAnalysisKnows{}", self.names.len());
        let name = self.names.entry(key).or_insert_with(|| {
            self.items.extend(make(&fresh));
            fresh
        });
        quote!(__appl_helpers::#name)
    }

    /// An import that gives every type these methods.
    fn fallback(&mut self, supertrait: &TokenStream, methods: &TokenStream) -> TokenStream {
        let path = self.item(methods.to_string(), |name| {
            quote!(pub trait #name #supertrait { #methods } impl<T: ?Sized> #name for T where T #supertrait {})
        });
        quote!(use #path as _;)
    }

    /// The key of the marked method `name` of the type in the slot `base`, or else `Unmarked`.
    ///
    /// A companion takes `&self`, so Rust tries it before this fallback.
    pub(super) fn key(&mut self, name: &Ident, base: &TokenStream) -> TokenStream {
        let companion = companion_of(name);
        let import =
            self.fallback(&quote!(:), &quote!(fn #companion(&mut self) -> Unmarked { Unmarked }));
        quote!({ #import #base.place().#companion().on(#base) })
    }

    /// The callee that `key` stands for in a call with these types. `binder` is `bind` where the
    /// arguments follow a receiver, and else `call`.
    pub(super) fn bind(
        &mut self,
        key: &TokenStream,
        binder: &str,
        generics: &[GenericArgument],
        arguments: &[Slot],
        result: Slot,
    ) -> TokenStream {
        let binder = format_ident!("{binder}{}", arguments.len());
        let (mut declared, mut passed, mut open) = (Vec::new(), Vec::new(), Vec::new());
        for (at, argument) in generics.iter().enumerate() {
            let name = format_ident!("G{at}");
            let is_open = has_placeholder(argument);
            declared.push(match argument {
                GenericArgument::Const(value) => {
                    let ty = format_ident!("{}", likely_type(value));
                    quote!(const #name: #ty)
                }
                _ => quote!(#name: ?Sized),
            });
            passed.push(if is_open { quote!(_) } else { quote!(#argument) });
            open.extend(is_open.then_some(name));
        }
        let parameters = arguments.iter().map(|_| quote!(_: impl Sized));
        let import = self.fallback(&quote!(: Sized), &quote! {
            fn generic<#(#declared),*>(self) -> Unmarked where #((): Decides<#open>),* { Unmarked }
            fn #binder(self, #(#parameters,)* _: impl Sized) -> Unmarked { Unmarked }
        });
        quote!({ #import #key.generic::<#(#passed),*>().#binder(#(#arguments.value(),)* #result) })
    }

    /// An import of the decoy for `method`, and a value on which that name can mean nothing else.
    pub(super) fn decoy(&mut self, method: &Ident) -> (TokenStream, TokenStream) {
        let import = self.fallback(&quote!(: Sized), &quote!(fn #method(self) -> Decoy { Decoy }));
        let filler = self.item(
            format!("filler {}", method.unraw()),
            |name| quote!(pub struct #name; impl #name { pub fn #method(self) -> Decoy { Decoy } }),
        );
        (import, filler)
    }

    /// Code that compiles only if no trait of the user's has `method` for the generator `twin`.
    pub(super) fn twin_check(
        &mut self,
        method: &Ident,
        twin: &Ident,
        arguments: &[Slot],
        result: Slot,
    ) -> TokenStream {
        let (_, filler) = self.decoy(method);
        let filler = filler.into_iter().last();
        let adapt = format_ident!("__twin{}", arguments.len());
        let parameters = arguments.iter().map(|_| quote!(_: impl Sized));
        self.item(format!("twin {} {adapt}", method.unraw()), |name| {
            quote! {
                pub struct #name;
                impl #name { pub fn #method<R>(self, #(#parameters),*) -> R { loop {} } }
                impl #filler { pub fn #adapt(self) -> #name { #name } }
            }
        });
        let import = self.fallback(&quote!(: Sized), &quote!(fn #adapt(self) -> Self { self }));
        quote!({
            #import
            use __appl::probe::draw_traits::*;
            #result.is(#twin.#adapt().#method(#(#arguments.value()),*));
        })
    }
}

/// The type of a const argument, as far as it shows.
fn likely_type(value: &syn::Expr) -> &str {
    match value {
        syn::Expr::Lit(syn::ExprLit { lit, .. }) => match lit {
            syn::Lit::Bool(_) => "bool",
            syn::Lit::Char(_) => "char",
            other if !other.suffix().is_empty() => other.suffix(),
            _ => "usize",
        },
        _ => "usize",
    }
}

/// The types and constants of a turbofish. A name is a constant's if it is one of `constants` or is written as one.
pub(super) fn generic_arguments(
    turbofish: Option<&Turbofish>,
    constants: &[Ident],
) -> Vec<GenericArgument> {
    let classify = |argument: &GenericArgument| match argument {
        GenericArgument::Type(syn::Type::Path(path)) => {
            let is_constant = |name: &Ident| {
                constants.contains(name)
                    || name.to_string().len() > 3 && is_constant_name(&name.to_string())
            };
            Some(match path.path.get_ident().filter(|name| is_constant(name)) {
                Some(name) => GenericArgument::Const(syn::Expr::Verbatim(quote!(#name))),
                None => argument.clone(),
            })
        }
        GenericArgument::Lifetime(_) => None,
        _ => Some(argument.clone()),
    };
    turbofish.into_iter().flatten().filter_map(classify).collect()
}
