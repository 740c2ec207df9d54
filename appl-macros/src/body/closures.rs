//! Closures and `async` blocks.

use std::collections::BTreeSet;

use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, format_ident, quote};
use syn::{Expr, ExprClosure, Pat};

use super::foreign::{has_forms, has_unknown_macro};
use super::{Copy, Refutability, Slot, Walk, site_at, untracked};
use crate::tokens::{generated_at, hidden};

/// The most parameters that a closure's twin can have.
const MAX_TWIN_PARAMETERS: usize = 6;

/// A closure around the code at hand.
pub(super) struct Open {
    /// The variables before this one are declared outside it.
    first_local: usize,
    captures: BTreeSet<usize>,
    pub is_async: bool,
    /// Whether it is plain Rust, in which a macro may do anything.
    pub is_untracked: bool,
}

/// Where a closure stands, which decides how the probe can learn its type without disturbing inference.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Position {
    /// The call ties the slot.
    ArgumentOfPath,
    Argument,
    Elsewhere,
}

/// What the walk makes of a closure's inside.
struct Inside {
    node: TokenStream,
    site: usize,
    result: Slot,
    has_captures: bool,
}

impl Walk<'_> {
    pub(super) fn note_capture(&mut self, local: usize) {
        for closure in self.closures.iter_mut().filter(|closure| local < closure.first_local) {
            closure.captures.insert(local);
        }
    }

    /// Walks a closure that is no argument.
    pub(super) fn closure_value(&mut self, expr: &mut Expr) -> TokenStream {
        let slot = self.slots.fresh();
        let (node, twin) = self.closure(expr, slot, Position::Elsewhere);
        self.then(expr, &twin);
        node
    }

    /// Returns the node, and what the probe must compile after the closure has got its types.
    pub(super) fn closure(
        &mut self,
        expr: &mut Expr,
        slot: Slot,
        position: Position,
    ) -> (TokenStream, TokenStream) {
        let Expr::Closure(closure) = expr else { return (untracked(&[]), TokenStream::new()) };
        let (span, is_move, is_async) =
            (closure.inputs_begin.span, closure.capture.is_some(), closure.asyncness.is_some());
        let (written, mut bindings) = (closure.body.to_token_stream(), TokenStream::new());
        let inside = self.inside(span, is_move, is_async, &written, |walk| {
            let parameters = closure
                .inputs
                .iter_mut()
                .enumerate()
                .map(|(at, input)| walk.closure_parameter(at, input, &mut bindings));
            (parameters.collect(), walk.expr(&mut closure.body))
        });
        let (start, body) = (self.start_of_closure(&inside), &closure.body);
        let (span, statements) = match &**body {
            Expr::Block(syn::ExprBlock { attrs, label: None, block })
                if attrs.is_empty() && self.copy == Copy::Native =>
            {
                (
                    block.brace_token.span.join(),
                    block.stmts.iter().map(ToTokens::to_token_stream).collect(),
                )
            }
            _ => (generated_at(span), body.to_token_stream()),
        };
        *closure.body =
            Expr::Verbatim(quote::quote_spanned!(span=> { #start #bindings #statements }));
        if self.copy == Copy::Native {
            return (inside.node, TokenStream::new());
        }

        // With slots in it, a closure could not become a function pointer. So its body moves to a twin.
        let has_twin =
            !inside.has_captures && !is_async && closure.inputs.len() <= MAX_TWIN_PARAMETERS;
        let mut twin = TokenStream::new();
        if has_twin {
            let function = format_ident!("twin{}", closure.inputs.len());
            twin = quote!(__appl::#function(#slot, #closure););
            let body = Expr::Verbatim(quote!({ __appl::unreachable_value() })).into();
            *closure = ExprClosure { body, ..closure.clone() };
        }
        match position {
            Position::ArgumentOfPath => {}
            // A call around it would hide from the closure what its parameters are.
            Position::Argument | Position::Elsewhere => {
                let label = syn::Lifetime::new("'closure", Span::mixed_site());
                *expr = Expr::Verbatim(
                    quote!((#label: { if false { break #label (#slot.value()); } #closure })),
                );
            }
        }
        (inside.node, twin)
    }

    fn closure_parameter(
        &mut self,
        at: usize,
        input: &mut Pat,
        bindings: &mut TokenStream,
    ) -> TokenStream {
        let pattern = if let Pat::Type(typed) = input { &mut *typed.pat } else { input };
        let (bound, slot) =
            (self.pattern(pattern, Refutability::Irrefutable, None), self.slots.fresh());
        let probes = self.reveal(&bound.locals);
        if self.is_probe() {
            let argument = hidden(&format!("argument{at}"));
            bindings.extend(quote!(#slot.sees(&#argument); let #pattern = #argument; #probes));
            *pattern = Pat::Verbatim(quote!(#argument));
        }
        let (slot, pattern) = (slot.0, bound.node);
        quote!(Parameter { name: "", slot: #slot, pattern: #pattern })
    }

    pub(super) fn async_block(&mut self, expr: &mut Expr) -> TokenStream {
        let Expr::Async(block) = expr else { return untracked(&[]) };
        let written = block.block.to_token_stream();
        let inside =
            self.inside(block.async_token.span, block.capture.is_some(), true, &written, |walk| {
                (Vec::new(), walk.block(&mut block.block, Self::expr))
            });
        let (start, body) = (self.start_of_closure(&inside), block.block.clone());
        block.block.stmts = match self.copy {
            Copy::Native => {
                [super::control::verbatim(start)].into_iter().chain(body.stmts).collect()
            }
            Copy::Probe => vec![super::control::verbatim(quote!(#start #body))],
        };
        let future = self.slots.fresh();
        self.tie(future, expr);
        let (node, call) =
            (inside.node, super::calls::Arguments::default().call(inside.site, future));
        quote!(Node::Call(&#node, &#call))
    }

    /// `walk` returns the nodes of the parameters and of the body.
    fn inside(
        &mut self,
        span: Span,
        is_move: bool,
        is_async: bool,
        written: &TokenStream,
        walk: impl FnOnce(&mut Self) -> (Vec<TokenStream>, TokenStream),
    ) -> Inside {
        let is_untracked = has_unknown_macro(written) && !has_forms(written);
        self.closures.push(Open {
            first_local: self.count_of_locals(),
            captures: BTreeSet::new(),
            is_async,
            is_untracked,
        });
        let (parameters, body) = self.scoped(walk);
        let captures = self.closures.pop().map(|open| open.captures).unwrap_or_default();
        if !is_move {
            captures.iter().for_each(|&local| self.note_borrowed_by_closure(local));
        }
        let (site, result) = (self.sites.exactly(span), self.slots.fresh());
        let (has_captures, captures, index) = (!captures.is_empty(), captures.iter(), result.0);
        let node = quote!(Node::Closure(&Closure {
            site: #site,
            parameters: &[#(#parameters),*],
            result: #index,
            body: #body,
            captures: &[#(#captures),*],
            is_move: #is_move,
            is_async: #is_async,
        }));
        Inside {
            node: if is_untracked { untracked(&[node]) } else { node },
            site,
            result,
            has_captures,
        }
    }

    /// In the probe the rest of the body is dead, and so is not borrow-checked.
    fn start_of_closure(&self, Inside { site, result, .. }: &Inside) -> TokenStream {
        let (is_followed, site) = (hidden("is_followed"), site_at(*site));
        match self.copy {
            Copy::Probe => quote!(loop {} return #result.value();),
            Copy::Native => {
                quote!(#[allow(unused_variables)] let #is_followed = __appl::is_followed(#site);)
            }
        }
    }
}
