//! `#[probabilistic]`: what it makes of a function.
//!
//! The function stays, as a thin wrapper. Beside it goes a type of the same name, so that one
//! `use` brings both and rustc resolves a callee for us. That type has `program`, `with`, the
//! native body `__run`, and `__describe`, which holds the probe and the syntax tree.

mod generics;
mod input;
mod with;

use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, quote, quote_spanned};
use syn::ext::IdentExt;
use syn::{Attribute, Block, Pat};

use crate::body::{Copy, Refutability, Walk, slot_variable};
use crate::source::{self, Sites};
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
        let (instance, declaration) = (generics.instance(), generics.declare_instance());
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
                use #krate::__private::{self as __appl, OnOtherTypes as _};
                static __APPL_SITES: [__appl::Span; #count] = [#(#spans),*];
                #declaration

                impl #marker {
                    #[doc(hidden)]
                    const __SPAN: &'static __appl::Span = &__APPL_SITES[0];

                    /// The Appl program of this function and all that it calls.
                    #[must_use]
                    #[inline]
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
        let call = quote! {
            #krate::__private::plain_call(#text, #marker::__SPAN, move |#rng, #run| {
                #marker::__run #turbofish(#(#names,)* #krate::__private::Slot::NEW, #rng, #run)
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
            #visibility fn __run #generics(
                #(#parameters,)*
                _: __appl::Slot<#instance>,
                mut #rng: impl ::core::ops::DerefMut<Target: __appl::Rng>,
                mut #run: impl ::core::ops::DerefMut<Target = __appl::Run>,
            ) #output #where_clause #body
        }
    }

    /// The function that returns the syntax tree with its types, and the variables that escape.
    fn describe(&mut self) -> (TokenStream, Vec<usize>) {
        let (input, types) = (self.input, self.generics.type_parameters.clone());
        let mut walk = Walk::new(Copy::Probe, self.name, &types, &mut self.sites, Vec::new());
        let Walked { parameters, requires, checks, body, node } = walk_function(&mut walk, input);
        let (mut bindings, mut descriptions) = (Vec::new(), Vec::new());
        let written = input.parameters.iter().zip(&self.generics.parameter_types);
        for ((parameter, ty), (pattern, probes)) in written.zip(parameters) {
            let ((slot, variable), name, written) =
                (walk.slot(), &parameter.name, &parameter.pattern);
            let tracked = with::tracked_type(ty, &quote!(#name));
            bindings.push(quote! {
                let #name: #ty = __appl::unreachable_value();
                #variable.sees(&#tracked);
                let #written = #name;
                #probes
            });
            let text = name.unraw().to_string();
            descriptions.push(quote!(Parameter { name: #text, slot: #slot, pattern: #pattern }));
        }
        let (result, result_variable) = walk.slot();
        let slots: Vec<_> = (0..walk.slots).map(slot_variable).collect();
        let callees = walk.callees.iter().map(|&slot| slot_variable(slot));
        let (locals, reader, escaped) = (walk.locals(), &walk.constant_reader, walk.escaped());
        let (generics, where_clause) = self.generics.of_describe();
        let (krate, output, constants) = (&input.krate, input.output(), hidden("constants"));
        let (name, text) = (self.name.unraw().to_string(), source_text(input));
        let (function, turbofish) = (self.name, self.generics.written_turbofish());
        let arguments = self.generics.parameter_types.iter();
        let (rng, run) = (hidden("rng"), hidden("run"));
        let code = quote! {
            #[allow(warnings, unused, unfulfilled_lint_expectations, nonstandard_style)]
            #[allow(clippy::all, clippy::pedantic, clippy::nursery, clippy::restriction)]
            #[inline]
            fn __describe #generics() -> __appl::Description #where_clause {
                static __APPL_SOURCE: __appl::syntax::Source = {
                    use #krate::__private::syntax::*;
                    Source {
                        name: #name,
                        text: #text,
                        sites: &__APPL_SITES,
                        locals: &[#(#locals),*],
                        parameters: &[#(#descriptions),*],
                        result: #result,
                        requires: &[#(#requires),*],
                        body: #node,
                    }
                };
                #(let #slots = __appl::Slot::NEW;)*
                let mut #constants = ::std::vec::Vec::new();
                #reader
                return __appl::Description::new(
                    &__APPL_SOURCE,
                    &[#(#slots.name()),*],
                    #constants,
                    &[#(#callees.callee()),*],
                );
                // Keeps the plain function from being reported as unused while its program is used.
                #function #turbofish(#(__appl::unreachable_value::<#arguments>()),*);
                __appl::probe::<#output>(#result_variable, || {
                    loop {}
                    let (#rng, #run) = __appl::probe_context();
                    #(#bindings)*
                    #(#checks)*
                    #body
                })
            }
        };
        self.errors.append(&mut walk.errors);
        (code, escaped)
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

fn source_text(input: &Input) -> String {
    let (first, last) = (input.function.sig.fn_token.span, input.function.block.brace_token.span);
    source::text_between(Span::call_site(), last.close())
        .filter(|text| text.contains(&input.function.sig.ident.to_string()))
        .or_else(|| source::text_between(first, last.close()))
        .unwrap_or_else(|| input.function.to_token_stream().to_string())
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
