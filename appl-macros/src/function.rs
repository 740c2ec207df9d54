//! `#[probabilistic]`: what it makes of a function.
//!
//! The function stays, as a thin wrapper. Beside it goes a type of the same name, so that one
//! `use` brings both and rustc resolves a callee for us. That type has `program`, `with`, the
//! native body, and `__describe`, which holds the probe and the syntax tree.

mod describe;
mod generics;
mod input;
mod with;

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote, quote_spanned};
use syn::ext::IdentExt;
use syn::{Attribute, Block, Pat};

use crate::body::{Copy, Refutability, Walk};
use crate::source::Sites;
use crate::tokens::hidden;
use generics::Generics;
use input::{Input, Rejected};

pub(crate) fn expand(options: TokenStream, item: TokenStream) -> TokenStream {
    match Input::parse(options, item) {
        Ok(input) => Expansion::new(&input).emit(),
        Err(Rejected { error, item }) => {
            let error = error.to_compile_error();
            quote!(#error #item)
        }
    }
}

struct Expansion<'a> {
    input: &'a Input,
    name: &'a Ident,
    generics: Generics,
    sites: Sites,
    errors: Vec<syn::Error>,
}

/// What one walk makes of the parameters, the pre-conditions and the body.
struct Walked {
    /// For each parameter, its pattern's node and the probe's statements for its variables.
    parameters: Vec<(TokenStream, TokenStream)>,
    requires: Vec<TokenStream>,
    checks: Vec<TokenStream>,
    body: Block,
    node: TokenStream,
}

impl<'a> Expansion<'a> {
    fn new(input: &'a Input) -> Self {
        let name = &input.function.sig.ident;
        let mut sites = Sites::default();
        sites.index_of(name.span());
        let (generics, errors) = (Generics::of(input), input.errors.clone());
        Self { input, name, generics, sites, errors }
    }

    fn emit(mut self) -> TokenStream {
        let (describe, untracked) = self.describe();
        let run = self.run(untracked);
        let (wrapper, with) = (self.wrapper(), with::emit(self.input, &self.generics));
        let Self { input, generics, .. } = &self;
        let (krate, visibility) = (&input.krate, &input.function.vis);
        let marker = input.marker();
        let (instance, declaration) = (generics.instance(), generics.declare_instance(visibility));
        let (program_generics, program_where) = generics.of_program();
        let (spans, count) = (self.sites.spans(), self.sites.spans().len());
        let errors = self.errors.iter().map(syn::Error::to_compile_error);
        let about =
            format!("The Appl program of `{}`: see `program` and `with`.", self.name.unraw());
        quote! {
            #(#errors)*
            #wrapper

            #[doc = #about]
            #[allow(non_camel_case_types)]
            #visibility enum #marker {
                #[doc(hidden)]
                __ApplKind,
            }

            const _: () = {
                use #krate::__private::{self as __appl, MissingEntry as _, OnOtherTypes as _};
                static __APPL_SITES: [__appl::Span; #count] = [#(#spans),*];
                #declaration
                impl __appl::MissingEntry for #marker where for<'a> Self: __appl::TakesTheseArguments {}

                impl #marker {
                    #[doc(hidden)]
                    const __SPAN: &'static __appl::Span = &__APPL_SITES[0];

                    /// The Appl program of this function and all that it calls.
                    #[must_use]
                    #[inline]
                    #[allow(clippy::multiple_bound_locations)]
                    #visibility fn program #program_generics() -> __appl::Program #program_where {
                        __appl::link::<#instance>()
                    }

                    #with
                    #run
                    #describe
                }
            };
        }
    }

    /// The ordinary function.
    fn wrapper(&self) -> TokenStream {
        let Input { function, krate, .. } = self.input;
        let mut signature = function.sig.clone();
        let names: Vec<_> = self.input.parameters.iter().map(|parameter| &parameter.name).collect();
        for (input, name) in signature.inputs.iter_mut().zip(&names) {
            if let syn::FnArg::Typed(input) = input {
                *input.pat = Pat::Verbatim(name.to_token_stream());
            }
        }
        let (attributes, visibility) = (function.attrs.iter().map(allow_expected), &function.vis);
        let (marker, text) = (self.input.marker(), self.name.unraw().to_string());
        let (rng, run, turbofish) =
            (hidden("rng"), hidden("run"), self.generics.wrapper_turbofish());
        let entry = self.input.entry_point();
        let call = quote! {
            #krate::__private::plain_call(#text, #marker::__SPAN, move |#rng, #run| {
                #marker::#entry #turbofish(#(#names,)* #krate::__private::Slot::NEW, #rng, #run)
            })
        };
        let body = quote_spanned!(function.block.brace_token.span=> { #call });
        quote!(#(#attributes)* #visibility #signature #body)
    }

    /// The native body. The context comes as `impl DerefMut` because a reference would spoil the
    /// elision of the result's lifetime.
    fn run(&mut self, untracked: Vec<usize>) -> TokenStream {
        let types = self.generics.type_parameters.clone();
        let mut walk = Walk::new(Copy::Native, self.name, &types, &mut self.sites, untracked);
        let Walked { checks, body, .. } = walk_function(&mut walk, self.input);
        // The imports of our macros count as used, and a stranger's macro of such a name fails.
        let is_imported = self.input.is_imported;
        let uses = walk.uses.values().filter(|path| is_imported || path.get_ident().is_none());
        let function = &self.input.function;
        let is_lint = |attribute: &&Attribute| {
            let levels = ["allow", "expect", "warn", "deny", "forbid", "inline"];
            levels.iter().any(|level| attribute.path().is_ident(level))
        };
        let lints = function.attrs.iter().filter(is_lint).map(allow_expected);
        let (generics, where_clause, parameters) = self.generics.of_run(self.input);
        let (visibility, output) = (&function.vis, &function.sig.output);
        let (rng, run, instance) = (hidden("rng"), hidden("run"), self.generics.instance());
        let statements = input::body_or_unparsed(self.input, &body);
        let entry = self.input.entry_point();
        let prologue = quote! {
            #(#uses!(@probabilistic);)*
            let (#rng, #run) = (&mut *#rng, &mut *#run);
            #run.enter(&__APPL_SITES[0]);
        };
        // The user's braces, whose edition decides when the last expression's temporaries drop.
        let body = quote_spanned!(body.brace_token.span=> { #prologue #(#checks)* #statements });
        quote! {
            #[doc(hidden)]
            #(#lints)*
            #[allow(clippy::too_many_arguments, clippy::items_after_statements)]
            #visibility fn #entry #generics(
                #(#parameters,)*
                _: __appl::Slot<#instance>,
                mut #rng: impl ::core::ops::DerefMut<Target: __appl::Rng>,
                mut #run: impl ::core::ops::DerefMut<Target = __appl::Run>,
            ) #output #where_clause #body
        }
    }
}

fn walk_function(walk: &mut Walk<'_>, input: &Input) -> Walked {
    let parameters = input.parameters.iter().map(|parameter| {
        let bound = walk.pattern(&mut parameter.pattern.clone(), Refutability::Irrefutable, None);
        (bound.node, walk.reveal(&bound.locals))
    });
    let parameters = parameters.collect();
    let (requires, checks) = input.requires.iter().map(|test| walk.requires(test.clone())).unzip();
    let mut body = (*input.function.block).clone();
    let node = walk.body(&mut body);
    Walked { parameters, requires, checks, body, node }
}

/// `#[expect]` as `#[allow]`: the lint fires on only one of the functions that carry it.
fn allow_expected(attribute: &Attribute) -> TokenStream {
    match &attribute.meta {
        syn::Meta::List(list) if list.path.is_ident("expect") => {
            let lints = &list.tokens;
            quote!(#[allow(#lints)])
        }
        meta => quote_spanned!(attribute.pound_token.span=> #[#meta]),
    }
}
