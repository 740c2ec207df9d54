//! `__describe`: a function's syntax tree, and the probe from which it reads the tree's types.
//!
//! The probe stands after a `return`. There rustc infers its types, but neither borrow-checks it nor
//! generates code for it.

use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, quote};
use syn::ext::IdentExt;

use super::input::Input;
use super::{Expansion, Walked, walk_function, with};
use crate::body::{Copy, Walk, slot_variable};
use crate::source;
use crate::tokens::hidden;

impl Expansion<'_> {
    /// Returns the function, and the variables that untracked code changes.
    pub(super) fn describe(&mut self) -> (TokenStream, Vec<usize>) {
        let (input, generics) = (self.input, &self.generics);
        let types = &generics.type_parameters;
        let mut walk = Walk::new(Copy::Probe, self.name, types, &mut self.sites, Vec::new());
        let Walked { parameters, requires, checks, body, node } = walk_function(&mut walk, input);

        let (mut bindings, mut descriptions) = (Vec::new(), Vec::new());
        let written = input.parameters.iter().zip(&generics.parameter_types);
        for ((parameter, ty), (pattern, probes)) in written.zip(parameters) {
            let (slot, variable) = walk.slot();
            let (name, written) = (&parameter.name, &parameter.pattern);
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
        let (krate, name, text) = (&input.krate, self.name.unraw().to_string(), source_text(input));
        let (locals, depth) = (walk.locals(), walk.deepest);
        let source = quote!({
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
                depth: #depth,
            }
        });

        let (function, turbofish) = (self.name, generics.written_turbofish());
        let (arguments, output) = (&generics.parameter_types, input.output());
        let (rng, run) = (hidden("rng"), hidden("run"));
        let probe = quote! {
            // Keeps the plain function from being reported as unused while its program is used.
            #function #turbofish(#(__appl::unreachable_value::<#arguments>()),*);
            __appl::probe(#result_variable, || -> #output {
                loop {}
                let (#rng, #run) = __appl::probe_context();
                #(#bindings)*
                #(#checks)*
                #body
            });
        };

        let slots: Vec<_> = (0..walk.slots).map(slot_variable).collect();
        let callees = walk.callees.iter().map(|&slot| slot_variable(slot));
        let (item_code, constants) = (&walk.item_code, hidden("constants"));
        let (generics, where_clause) = generics.of_describe();
        let code = quote! {
            #[inline]
            #[allow(clippy::multiple_bound_locations)]
            fn __describe #generics() -> __appl::Description #where_clause {
                static __APPL_SOURCE: __appl::syntax::Source = #source;
                // The native copy has the user's warnings. On the function, these would count as a use.
                #[allow(warnings, unused, unfulfilled_lint_expectations, nonstandard_style)]
                #[allow(clippy::all, clippy::pedantic, clippy::nursery, clippy::restriction)]
                {
                    #(let #slots = __appl::Slot::NEW;)*
                    let mut #constants = ::std::vec::Vec::new();
                    #item_code
                    return __appl::Description::new(
                        &__APPL_SOURCE,
                        &[#(#slots.name()),*],
                        #constants,
                        &[#(__appl::Describe::instance(#callees)),*],
                    );
                    #probe
                };
            }
        };
        self.errors.append(&mut walk.errors);
        (code, walk.escaped())
    }
}

fn source_text(input: &Input) -> String {
    let (first, last) = (input.function.sig.fn_token.span, input.function.block.brace_token.span);
    source::text_between(Span::call_site(), last.close())
        .filter(|text| text.contains(&input.function.sig.ident.to_string()))
        .or_else(|| source::text_between(first, last.close()))
        .unwrap_or_else(|| input.function.to_token_stream().to_string())
}
