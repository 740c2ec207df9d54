//! How generated code asks whether a type or a trait is marked, knowing only its path.
//!
//! A marked one also gives its name to a macro, which an import of the path brings along. The macro
//! picks one of four pieces of code. Where there is none, the one for plain items shows through.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};
use syn::Visibility;
use syn::ext::IdentExt;

/// The code for each kind of item that `__Owner` may be.
pub(crate) struct Cases {
    pub plain: TokenStream,
    /// A marked type without generic parameters.
    pub concrete: TokenStream,
    pub generic: TokenStream,
    pub of_trait: TokenStream,
}

pub(crate) fn by_owner(Cases { plain, concrete, generic, of_trait }: &Cases) -> TokenStream {
    quote!(__Owner! { { #plain } { #concrete } { #generic } { #of_trait } })
}

/// The hidden module beside a marked type or trait.
pub(crate) fn module_of(name: &Ident) -> Ident {
    format_ident!("__appl_{}", name.unraw())
}

/// The module, with `items` and with an `export` of the macro. The name comes by a glob import, so
/// that a derive macro of that name can stand beside it.
pub(crate) fn declare(
    name: &Ident,
    visibility: &Visibility,
    export: &TokenStream,
    items: &TokenStream,
) -> TokenStream {
    let module = module_of(name);
    quote! {
        #[doc(hidden)]
        #[allow(warnings, unused, nonstandard_style, missing_debug_implementations, unreachable_pub, clippy::all, clippy::pedantic, clippy::nursery)]
        mod #module {
            pub mod name { #export }
            #items
        }
        #[allow(unused_imports, unreachable_pub, clippy::wildcard_imports)]
        #visibility use #module::name::*;
    }
}
