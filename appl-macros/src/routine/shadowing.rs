//! Whether a type has an inherent method that takes the place of a trait's.

use proc_macro2::{Ident, TokenStream};
use quote::quote;
use syn::ext::IdentExt;

use super::{MakeStatic, names};

/// An expression for those of `methods` that `ty` has as inherent ones.
///
/// The question is put in a module with no other trait in scope, which cannot name a generic type.
/// For such a type, the methods in `paths` are compared with the trait's own, and any that its
/// file seems to declare count too.
pub(crate) fn shadowed(
    ty: &TokenStream,
    generics: &syn::Generics,
    methods: &[Ident],
    paths: &[(Ident, TokenStream)],
) -> TokenStream {
    let text = |method: &Ident| method.unraw().to_string();
    let (Ok(mut ty), true) = (syn::parse2::<syn::Type>(ty.clone()), names(generics).is_empty())
    else {
        let (texts, tests) = (
            paths.iter().map(|(method, _)| text(method)),
            paths.iter().map(|(method, path)| quote!(__appl::probe::differ(<#ty>::#method, #path))),
        );
        let name = syn::parse2::<syn::TypePath>(ty.clone())
            .ok()
            .and_then(|ty| Some(ty.path.segments.last()?.ident.clone()));
        let declared = name.iter().flat_map(crate::source::inherent_methods);
        return quote!(__appl::probe::listed(&[#((#texts, #tests),)* #((#declared, true),)*]));
    };
    MakeStatic::ALL.apply(&mut ty);
    let mut methods = methods.to_vec();
    methods.sort();
    methods.dedup();
    let texts = methods.iter().map(text);
    quote!({
        #[no_implicit_prelude]
        #[allow(warnings, unused, nonstandard_style, clippy::all, clippy::pedantic)]
        mod inherent {
            pub(super) struct Name;
            pub(super) trait Names { type Type: ?::core::marker::Sized; }
            trait Absent { #(const #methods: () = ();)* }
            impl<T: ?::core::marker::Sized> Absent for T {}
            fn exists<T>(_: T) -> bool { !::core::cmp::PartialEq::eq(::core::any::type_name::<T>(), "()") }
            pub(super) fn all() -> impl ::core::convert::AsRef<[(&'static str, bool)]> {
                [("", false), #((#texts, exists(<<Name as Names>::Type>::#methods))),*]
            }
        }
        impl inherent::Names for inherent::Name { type Type = #ty; }
        __appl::probe::listed(::core::convert::AsRef::as_ref(&inherent::all()))
    })
}
