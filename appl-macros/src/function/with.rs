//! `f::with(..)`: how arguments are taken, kept, and handed to each run.

use proc_macro2::{Ident, TokenStream};
use quote::quote;
use syn::ext::IdentExt;
use syn::visit::Visit;
use syn::{GenericArgument, PathArguments, Type};

use super::generics::{Generics, names};
use super::input::Input;
use crate::tokens::{hidden, mentions};

/// How one argument is passed.
struct Passing {
    /// The type that `with` takes.
    taken: TokenStream,
    /// Whether each run needs a clone of its own.
    is_cloned: bool,
    /// The argument of a run, from the expression for what is kept or its clone.
    lend: Box<dyn Fn(&TokenStream) -> TokenStream>,
}

pub(super) fn emit(input: &Input, generics: &Generics) -> TokenStream {
    let (call, kept, rng, run) = (hidden("call"), hidden("kept"), hidden("rng"), hidden("run"));
    let (batch, mut with_generics) = (hidden("batch"), generics.named.clone());
    let (mut parameters, mut notes, mut arguments) = (Vec::new(), Vec::new(), Vec::new());
    for (index, (parameter, ty)) in
        input.parameters.iter().zip(&generics.parameter_types).enumerate()
    {
        let (name, index, text) =
            (&parameter.name, syn::Index::from(index), parameter.name.unraw().to_string());
        let Passing { taken, is_cloned, lend } = passing(ty, generics);
        parameters.push(quote!(#name: #taken));
        let shown = if is_cloned { quote!(#name) } else { lend(&quote!(#name)) };
        if slice_element(ty).is_some() {
            notes.push(quote!(#call.slice(#name.len());));
        } else {
            notes.push(quote!(#call.print(__appl::Operand(&#shown).printed());));
            let tracked = if is_mutable_reference(ty) { Vec::new() } else { leaves(ty, &shown) };
            notes.extend(
                tracked
                    .iter()
                    .map(|leaf| quote!(__appl::Operand(&#leaf).track(#text, &mut #call);)),
            );
        }
        let mut value = quote!(#kept.#index);
        if is_cloned {
            value = quote!(__appl::Operand(&#value).duplicate(#text, &__APPL_SITES[0]));
            for ty in
                generics.type_parameters.iter().filter(|ty| mentions(&taken, &[(*ty).clone()]))
            {
                let predicate = syn::parse_quote!(#ty: ::core::clone::Clone);
                with_generics.make_where_clause().predicates.push(predicate);
            }
        }
        arguments.push(lend(&value));
    }
    let (entry, turbofish) = (input.entry_point(), generics.run_turbofish());
    let result = quote!(Self::#entry #turbofish(#(#arguments,)* __appl::Slot::NEW, #rng, #run));
    let (output, result) = owned_result(input, generics, result, &mut with_generics);
    let (declared, _, where_clause) = with_generics.split_for_impl();
    let names = input.parameters.iter().map(|parameter| &parameter.name);
    let (visibility, instance) = (&input.function.vis, generics.instance());
    let text = input.function.sig.ident.unraw().to_string();
    quote! {
        /// This function applied to arguments, to run, simulate or analyse.
        /// A slice is given as a `Vec`, and a `&mut T` as a `T`; each run gets its own clone.
        #[must_use]
        #[inline]
        #[allow(unreachable_code, clippy::all, clippy::pedantic)]
        #visibility fn with #declared(#(#parameters),*)
            -> __appl::Invocation<impl ::core::marker::Sized, #output> #where_clause
        {
            let mut #call = __appl::Call::new(#text, &__APPL_SITES[0], __appl::link::<#instance>);
            #(#notes)*
            __appl::Invocation::new(
                #call,
                (#(#names,)*),
                |#kept, #batch| __appl::run_batch(#batch, Self::__SPAN, |#rng, #run| #result),
                |#kept, #rng, #run| #result,
            )
        }
    }
}

fn passing(ty: &Type, generics: &Generics) -> Passing {
    let pass = |taken, is_cloned, lend: fn(&TokenStream) -> TokenStream| Passing {
        taken,
        is_cloned,
        lend: Box::new(lend),
    };
    let as_written = pass(quote!(#ty), true, TokenStream::clone);
    let Type::Reference(reference) = bare_type(ty) else { return as_written };
    let (referent, is_mutable) = (bare_type(&reference.elem), reference.mutability.is_some());
    // Such a lifetime may have to outlive the run.
    let is_tied = reference.lifetime.as_ref().is_some_and(|lifetime| {
        let bounds = generics.named.type_params().map(|ty| &ty.bounds);
        let where_clause = &generics.named.where_clause;
        lifetime.ident == "static"
            || mentions(quote!(#(#bounds)* #where_clause), std::slice::from_ref(&lifetime.ident))
    });
    let is_str = matches!(referent, Type::Path(path) if path.path.is_ident("str"));
    match referent {
        _ if is_tied && is_mutable => as_written,
        _ if is_tied => pass(quote!(#ty), false, TokenStream::clone),
        Type::Slice(syn::TypeSlice { elem, .. }) if is_mutable => {
            pass(quote!(::std::vec::Vec<#elem>), true, |kept| quote!(&mut #kept[..]))
        }
        Type::Slice(syn::TypeSlice { elem, .. }) => {
            pass(quote!(::std::vec::Vec<#elem>), false, |kept| quote!(&#kept[..]))
        }
        Type::TraitObject(syn::TypeTraitObject { bounds, .. }) if is_mutable => {
            pass(quote!(impl #bounds + ::core::clone::Clone), true, |kept| quote!(&mut #kept))
        }
        _ if is_str && is_mutable => {
            pass(quote!(::std::string::String), true, |kept| quote!(&mut #kept))
        }
        _ if is_mutable => pass(quote!(#referent), true, |kept| quote!(&mut #kept)),
        _ if is_str => pass(
            quote!(impl ::core::convert::AsRef<#referent>),
            false,
            |kept| quote!(::core::convert::AsRef::<::core::primitive::str>::as_ref(&#kept)),
        ),
        Type::Path(_) if !mentions(referent, &names(&generics.named)) && !borrows(referent) => {
            let referent = referent.clone();
            Passing {
                taken: quote!(impl ::core::borrow::Borrow<#referent>),
                is_cloned: false,
                lend: Box::new(
                    move |kept| quote!(::core::borrow::Borrow::<#referent>::borrow(&#kept)),
                ),
            }
        }
        _ => pass(quote!(#ty), false, TokenStream::clone),
    }
}

/// A run's result cannot borrow from arguments that are gone when it ends. A reference into a slice
/// or a string is copied out, and any other borrowing result is dropped.
fn owned_result(
    input: &Input,
    generics: &Generics,
    result: TokenStream,
    with_generics: &mut syn::Generics,
) -> (TokenStream, TokenStream) {
    let output = input.output();
    if !borrows(&output) {
        return (quote!(#output), result);
    }
    let optional = option_payload(&output);
    if let Type::Reference(reference) = bare_type(optional.unwrap_or(&output)) {
        let referent = &*reference.elem;
        let element = if let Type::Slice(slice) = referent { &*slice.elem } else { referent };
        let is_in = |names: &[Ident]| matches!(element, Type::Path(ty) if names.iter().any(|name| ty.path.is_ident(name)));
        let is_primitive = crate::body::is_primitive_type(&quote!(#element).to_string());
        if is_primitive || is_in(&generics.type_parameters) {
            if !is_primitive {
                let predicate = syn::parse_quote!(#element: ::core::clone::Clone);
                with_generics.make_where_clause().predicates.push(predicate);
            }
            let owned = quote!(<#referent as ::std::borrow::ToOwned>);
            return match optional {
                None => (quote!(#owned::Owned), quote!(#owned::to_owned(#result))),
                Some(_) => (
                    quote!(::core::option::Option<#owned::Owned>),
                    quote!(#result.map(|found| #owned::to_owned(found))),
                ),
            };
        }
    }
    (quote!(()), quote!({ let _ = #result; }))
}

/// An expression for the probe, whose type is that of `value` with `()` for each part that `with`
/// does not track.
pub(super) fn tracked_type(ty: &Type, value: &TokenStream) -> TokenStream {
    match bare_type(ty) {
        Type::Tuple(tuple) => {
            let parts = tuple.elems.iter().enumerate().map(|(index, part)| {
                let index = syn::Index::from(index);
                tracked_type(part, &quote!(#value.#index))
            });
            quote!((#(#parts,)*))
        }
        _ => quote!(__appl::Operand(&#value).tracked()),
    }
}

/// The parts of `value` that are not tuples.
fn leaves(ty: &Type, value: &TokenStream) -> Vec<TokenStream> {
    let Type::Tuple(tuple) = bare_type(ty) else { return vec![value.clone()] };
    let parts = tuple.elems.iter().enumerate().flat_map(|(index, part)| {
        let index = syn::Index::from(index);
        leaves(part, &quote!(#value.#index))
    });
    parts.collect()
}

fn bare_type(ty: &Type) -> &Type {
    match ty {
        Type::Group(inner) => bare_type(&inner.elem),
        Type::Paren(inner) => bare_type(&inner.elem),
        _ => ty,
    }
}

fn is_mutable_reference(ty: &Type) -> bool {
    matches!(bare_type(ty), Type::Reference(reference) if reference.mutability.is_some())
}

fn slice_element(ty: &Type) -> Option<&Type> {
    let Type::Reference(reference) = bare_type(ty) else { return None };
    if let Type::Slice(slice) = bare_type(&reference.elem) { Some(&slice.elem) } else { None }
}

fn option_payload(ty: &Type) -> Option<&Type> {
    let Type::Path(path) = bare_type(ty) else { return None };
    let last = path.path.segments.last().filter(|last| last.ident == "Option")?;
    let PathArguments::AngleBracketed(list) = &last.arguments else { return None };
    if let GenericArgument::Type(payload) = list.args.first()? { Some(payload) } else { None }
}

/// Whether the type shows a lifetime other than `'static`.
fn borrows(ty: &Type) -> bool {
    struct Finder(bool);
    impl Visit<'_> for Finder {
        fn visit_lifetime(&mut self, lifetime: &syn::Lifetime) {
            self.0 |= lifetime.ident != "static";
        }
        fn visit_type_reference(&mut self, reference: &syn::TypeReference) {
            self.0 |= reference.lifetime.is_none();
            syn::visit::visit_type_reference(self, reference);
        }
    }
    let mut finder = Finder(false);
    finder.visit_type(ty);
    finder.0
}
