//! `#[probabilistic]` on a free function.
//!
//! Beside the function goes a type of the same name, so that one `use` brings both and rustc
//! resolves a callee for us. That type has `program` and `with`, and is where a lookup of its key begins.

mod stand_ins;
mod unparsed;
mod with;

use proc_macro2::TokenStream;
use quote::quote;
use syn::ext::IdentExt;
use syn::{Expr, ItemFn, Stmt, Visibility};

use crate::body::is_type_like;
use crate::item::Options;
use crate::routine::{MakeStatic, Routine, is_supported, quiet};
use crate::tokens::generated_at;
pub(crate) use unparsed::expand_unparsed;

const METHOD: &str = "to mark a method, put `#[probabilistic]` on its `impl` block or its `trait`";

/// `unparsed` are statements that stand for a body that did not parse.
pub(crate) fn expand(
    options: &mut Options,
    mut function: ItemFn,
    unparsed: Option<TokenStream>,
) -> TokenStream {
    let signature = &mut function.sig;
    if signature.receiver().is_some() || crate::source::is_associated_item(signature.fn_token.span)
    {
        options.errors.push(syn::Error::new(signature.ident.span(), METHOD));
        let (attributes, visibility) = (&function.attrs, &function.vis);
        return quote!(#(#attributes)* #[allow(unused)] #visibility #signature { loop {} });
    }
    if let Some(error) = unsupported(signature) {
        options.errors.push(error);
        *function.block = syn::parse_quote!({ loop {} });
        function.attrs.push(syn::parse_quote!(#[allow(unused)]));
    }
    let mut routine = Routine::new(&function.sig, None);
    let requires = std::mem::take(&mut options.requires);
    let instance = routine.expand(
        options,
        &function.sig,
        &requires,
        &mut function.block,
        &quote!(::core::option::Option::None),
    );
    function
        .block
        .stmts
        .splice(0..0, unparsed.map(|statements| Stmt::Expr(Expr::Verbatim(statements), None)));

    let mut marker = function.sig.ident.clone();
    marker.set_span(generated_at(marker.span()));
    let (visibility, quiet, site) = (&function.vis, quiet(), routine.sites.declaration(Some(1)));
    let (key, program, with) = (
        routine.key(&quote!(#marker), &routine.instance()),
        program(&routine, visibility),
        with::emit(&routine, visibility),
    );
    let items = options.scope(&quote!(#site #instance #key #quiet impl #marker { #program #with }));
    let about = format!("The Appl program of `{}`: see `program` and `with`.", marker.unraw());
    quote! {
        #function

        #[doc = #about]
        #[allow(non_camel_case_types)]
        #visibility enum #marker {
            #[doc(hidden)]
            __ApplKind,
        }

        #items
    }
}

/// `program`, and `__entry`, which gives `assert_bounds!` the same instance with its parameters' types.
fn program(routine: &Routine, visibility: &Visibility) -> TokenStream {
    let (generics, instance) = (&routine.generics, routine.instance());
    let stand_ins = stand_ins::stand_ins(&generics.named).filter(|all| !all.is_empty());
    let aliases = generics.type_parameters.iter().zip(stand_ins.iter().flatten());
    let aliases: TokenStream =
        aliases.map(|(name, stand_in)| quote!(type #name = #stand_in;)).collect();
    let constants = generics.named.const_params();
    let open = if stand_ins.is_some() {
        syn::parse_quote!(<#(#constants),*>)
    } else {
        generics.standalone.clone()
    };
    let (parameters, _, where_clause) = open.split_for_impl();
    // A hint for a generic parameter would have to name its stand-in, and would fit no argument.
    let (found, hints) = match stand_ins {
        Some(_) => (quote!(impl __appl::Resolve), routine.hints(&generics.type_parameters)),
        None => (instance.clone(), routine.hints(&[])),
    };
    let hints = syn::parse2(hints)
        .map(|mut hints| {
            MakeStatic::ALL.apply(&mut hints);
            hints
        })
        .ok();
    quote! {
        /// The Appl program of this function and all that it calls.
        #[must_use]
        #[inline]
        #visibility fn program #parameters() -> __appl::Program #where_clause {
            #aliases
            __appl::program(__appl::Resolve::resolve(__appl::Slot::<#instance>::NEW))
        }

        #[doc(hidden)]
        #visibility fn __entry #parameters(_: &()) -> (#found, #hints) #where_clause {
            #aliases
            __appl::unreachable_value::<(#instance, _)>()
        }
    }
}

/// Takes out what cannot be supported, and says what to write instead.
fn unsupported(signature: &mut syn::Signature) -> Option<syn::Error> {
    if is_type_like(&signature.ident) {
        let message = "a call of this name would be taken for a constructor's; \
                       give a `#[probabilistic]` function a snake_case name";
        return Some(syn::Error::new_spanned(&signature.ident, message));
    }
    if is_supported(signature) {
        return None;
    }
    let message = "a `#[probabilistic]` function cannot be `unsafe`; use an `unsafe` block in it";
    Some(syn::Error::new_spanned(std::mem::take(&mut signature.safety), message))
}
