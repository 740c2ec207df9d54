//! `f::with(..)`: how arguments are taken, kept, and handed to each run.

use proc_macro2::{Ident, TokenStream};
use quote::quote;
use syn::ext::IdentExt;
use syn::visit::Visit;
use syn::{GenericArgument, PathArguments, Type};

use crate::owner::{Cases, by_owner};
use crate::routine::{Generics, Parameter, Routine, bounds_of, names};
use crate::tokens::{bare_type, has_impl_trait, hidden, mentions, without_generics};

/// How one argument is passed.
struct Passing {
    /// The type that `with` takes.
    taken: TokenStream,
    /// Whether each run needs a clone of its own.
    is_cloned: bool,
    /// The argument of a run, from the expression for what is kept or its clone.
    lend: Box<dyn Fn(&TokenStream) -> TokenStream>,
}

/// `with`, and `__call`, which takes the same arguments for `assert_bounds!` and clones none.
pub(super) fn emit(routine: &Routine, visibility: &syn::Visibility) -> TokenStream {
    let (call, kept, batch, generics) =
        (hidden("__call"), hidden("__kept"), hidden("__batch"), &routine.generics);
    let (mut with_generics, mut call_generics) = (generics.named.clone(), generics.named.clone());
    let (mut parameters, mut notes, mut arguments, mut returned) =
        (Vec::new(), Vec::new(), Vec::new(), Vec::new());
    for (index, Parameter { name, ty, .. }) in routine.parameters.iter().enumerate() {
        let (index, text) = (syn::Index::from(index), name.unraw().to_string());
        let Passing { taken, is_cloned, lend } = passing(ty, generics);
        parameters.push(quote!(#name: #taken));
        let (shown, printed) = match slice_element(ty) {
            Some(_) => (quote!(&#name[..]), quote!(::std::format!("[_; {}]", #name.len()))),
            None => {
                let shown = if is_cloned { quote!(#name) } else { lend(&quote!(#name)) };
                (shown.clone(), quote!(__appl::Operand(&#shown).printed()))
            }
        };
        notes.push(quote!(#call.pass(#printed, __appl::Slot::of(&#shown).known(&#shown));));
        notes.extend(readers(ty, name, generics).map(|read| {
            let at = index.index as usize;
            quote!(#read.into_iter().for_each(|known| #call.refine(#at, known));)
        }));
        let mentioned =
            generics.type_parameters.iter().filter(|ty| mentions(&taken, &[(*ty).clone()]));
        // Only the caller knows what a value of a generic type holds, so it gets to see that.
        let is_generic = mentioned.clone().next().is_some() && slice_element(ty).is_none();
        returned.push(
            match syn::parse2(taken.clone()).ok().filter(|ty| is_generic && !has_impl_trait(ty)) {
                Some(ty) => (quote!(&#ty), quote!(&#name)),
                None => (quote!(&()), quote!(&())),
            },
        );
        let mut value = quote!(#kept.#index);
        if is_cloned {
            value = quote!(__appl::Operand(&#value).duplicate(#text, &__APPL_SITES[0]));
            for ty in mentioned {
                with_generics
                    .make_where_clause()
                    .predicates
                    .push(syn::parse_quote!(#ty: ::core::clone::Clone));
                call_generics
                    .make_where_clause()
                    .predicates
                    .push(syn::parse_quote!(#ty: ::core::marker::Sized));
            }
        }
        arguments.push(lend(&value));
    }
    let function = routine.path();
    let mut result = quote!(#function(#(#arguments),*));
    if routine.signature.asyncness.is_some() {
        result = quote!(__appl::drive(#result, &__APPL_SITES[0]));
    }
    let (output, result) = owned_result(routine, result, &mut with_generics);
    let (declared, _, where_clause) = with_generics.split_for_impl();
    let (names, instance, call_where) = (
        routine.parameters.iter().map(|parameter| &parameter.name),
        routine.instance(),
        &call_generics.where_clause,
    );
    let start = quote! {
        #[allow(unused_mut)]
        let mut #call = __appl::Call::new(&__APPL_SITES[0], __appl::Resolve::resolve(__appl::Slot::<#instance>::NEW));
        #(#notes)*
    };
    let (returned_types, returned): (Vec<_>, Vec<_>) = returned.into_iter().unzip();
    quote! {
        /// This function applied to arguments, to run, simulate or analyse.
        /// A slice is given as a `Vec`, and a `&mut T` as a `T`; each run gets its own clone.
        #[must_use]
        #[inline]
        #visibility fn with #declared(#(#parameters),*)
            -> __appl::Invocation<impl ::core::marker::Sized, #output> #where_clause
        {
            #start
            __appl::Invocation::new(
                #call,
                (#(#names,)*),
                |#kept, #batch| __appl::run_batch(#batch, &__APPL_SITES[0], || #result),
                |#kept| #result,
            )
        }

        #[doc(hidden)]
        #visibility fn __call #declared(
            #(#parameters,)*
            #kept: impl ::core::ops::FnOnce(&mut __appl::Call, (#(#returned_types,)*)),
        ) -> __appl::Call #call_where {
            #start
            #kept(&mut #call, (#(#returned,)*));
            #call
        }
    }
}

/// If the argument `name` is of a type parameter, an `Option<Known>` for each bound: a marked trait can read it.
fn readers(ty: &Type, name: &Ident, generics: &Generics) -> impl Iterator<Item = TokenStream> {
    let referent = if let Type::Reference(reference) = bare_type(ty) {
        bare_type(&reference.elem)
    } else {
        bare_type(ty)
    };
    let mut own = bounds_of(&generics.named).0.into_iter().filter(
        |(parameter, _)| matches!(referent, Type::Path(path) if path.path.is_ident(*parameter)),
    );
    let readers = own.next().into_iter().flat_map(|(_, bounds)| bounds).filter_map(|bound| {
        let syn::TypeParamBound::Trait(syn::TraitBound { path, maybe: None, lifetimes: None, .. }) = bound else { return None };
        let none = || quote!(::core::option::Option::<__appl::Known>::None);
        let of_trait = quote!(::core::option::Option::Some(<#referent as #path>::__appl_known(&#name)));
        let (chosen, owner) = (by_owner(&Cases { plain: none(), concrete: none(), generic: none(), of_trait }), without_generics(path));
        Some(quote!(({ use __appl::owners::plain as __Owner; { use #owner as __Owner; { #chosen } } })))
    });
    readers.collect::<Vec<_>>().into_iter()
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
    routine: &Routine,
    result: TokenStream,
    with_generics: &mut syn::Generics,
) -> (TokenStream, TokenStream) {
    let (generics, output): (_, Type) = match &routine.signature.output {
        syn::ReturnType::Default => return (quote!(()), result),
        syn::ReturnType::Type(_, ty) if matches!(**ty, Type::Never(_)) => {
            return (quote!(::core::convert::Infallible), result);
        }
        syn::ReturnType::Type(_, ty) => (&routine.generics, (**ty).clone()),
    };
    if !borrows(&output) && !has_impl_trait(&output) {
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
