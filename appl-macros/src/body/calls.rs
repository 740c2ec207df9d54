//! Calls of functions, constructors and closures.

use proc_macro2::TokenStream;
use quote::quote;
use syn::punctuated::Punctuated;
use syn::{Expr, Token};

use super::closures::Position;
use super::paths::Signature;
use super::{Slot, Walk, untracked};
use crate::tokens::{bare, start_of};

/// The arguments of a call, walked.
#[derive(Default)]
pub(super) struct Arguments {
    pub slots: Vec<Slot>,
    nodes: Vec<TokenStream>,
    /// What the probe compiles right after the call.
    pub checks: TokenStream,
}

impl Arguments {
    /// Notes which arguments a run tests for NaN.
    pub fn mark(&mut self, tests: &[super::operators::NanTest]) {
        self.nodes
            .iter_mut()
            .zip(tests)
            .for_each(|(node, test)| *node = test.marking(node.clone()));
    }

    /// An `appl_link::syntax::Call`.
    pub fn call(&self, site: usize, result: Slot) -> TokenStream {
        let (nodes, result) = (&self.nodes, result.0);
        quote!(Call { site: #site, arguments: &[#(#nodes),*], result: #result })
    }
}

impl Walk<'_> {
    pub(super) fn call(&mut self, expr: &mut Expr) -> TokenStream {
        let Expr::Call(call) = expr else { return untracked(&[]) };
        let path = match bare(&call.func) {
            Expr::Path(path) if self.root_of(&call.func).is_none() => Some(path.clone()),
            _ => None,
        };
        let Some(path) = path else {
            let site = self.sites.index_of(start_of(&call.func));
            let callee = self.typed(&mut call.func);
            let (arguments, result) =
                (self.arguments(&mut call.args, Position::Argument), self.slots.fresh());
            self.tie(result, expr);
            self.then(expr, &arguments.checks);
            let call = arguments.call(site, result);
            return quote!(Node::Call(&#callee, &#call));
        };

        let name = &path.path.segments.last().expect("a path has a segment").ident;
        let draw = self.draw_in(
            name,
            call.args.iter(),
            None,
            path.qself.is_some() || path.path.segments.len() > 1,
        );
        let site = if draw.is_some() {
            self.sites.exactly(name.span())
        } else {
            self.sites.index_of(name.span())
        };
        let is_closure: Vec<_> =
            call.args.iter().map(|argument| matches!(argument, Expr::Closure(_))).collect();
        let (function, result) = (self.slots.fresh(), self.slots.fresh());
        let arguments = self.arguments(&mut call.args, Position::ArgumentOfPath);
        let (callee, checks) =
            self.item(&path, function, Some(Signature { arguments: &arguments.slots, result }));
        // A second call gives each closure's slot its type.
        let slots = &arguments.slots;
        let again =
            is_closure.contains(&true).then(|| quote!(#function.value()(#(#slots.value()),*);));
        self.tie(function, &mut call.func);
        draw.into_iter().for_each(|draw| self.redraw(expr, &draw, site));
        self.tie(result, expr);
        let twins = &arguments.checks;
        self.then(expr, &quote!(#again #twins #checks));
        let call = arguments.call(site, result);
        quote!(Node::Call(&#callee, &#call))
    }

    pub(super) fn arguments(
        &mut self,
        arguments: &mut Punctuated<Expr, Token![,]>,
        position: Position,
    ) -> Arguments {
        let mut walked = Arguments::default();
        for argument in arguments {
            let (slot, node) = if matches!(argument, Expr::Closure(_)) {
                let slot = self.slots.fresh();
                let (node, twin) = self.nested(|walk| walk.closure(argument, slot, position));
                walked.checks.extend(twin);
                (slot, slot.typing(&node))
            } else {
                self.slotted(argument)
            };
            walked.slots.push(slot);
            walked.nodes.push(node);
        }
        walked
    }
}
