//! The walk over a function's body.
//!
//! One walk rewrites the body in place and returns its syntax tree (`appl_ir::syntax::Node`) as
//! code. It is made twice. The *probe* copy is never run: it ties a typed slot to each expression
//! whose type the linker needs, so that those types are rustc's own. The *native* copy runs, and
//! checks whatever the IR takes for granted.

mod assignment;
mod calls;
mod control;
mod expression;
mod foreign;
mod forms;
mod lookup;
mod loops;
mod methods;
mod operators;
mod pattern;
mod real;
mod sample;
mod scope;

use std::collections::BTreeMap;

use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, quote};
use syn::Expr;

use crate::source::Sites;
use crate::tokens::{bare, hidden, is_place, wrap};
pub(crate) use calls::{is_free_function, is_primitive_type};
pub(crate) use forms::FORMS;
pub(crate) use pattern::Refutability;
use scope::Scopes;

/// The deepest nesting of expressions and blocks, which keeps every recursive pass within its stack.
pub(crate) const MAX_DEPTH: usize = 300;

/// Which copy of the body a walk produces.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Copy {
    Probe,
    Native,
}

/// How much of the code at hand the analysis sees.
#[derive(Clone, Copy, PartialEq)]
enum Mode {
    /// All of it.
    Tracked,
    /// Its values and control flow, but its calls are plain: the arguments of `assert!`.
    Arguments,
    /// As `Arguments`, and nothing may be random or leave the function.
    Requires,
    /// Nothing, but it may return from the function: `opaque!`.
    Opaque,
    /// Nothing: a closure.
    Closure,
}

/// The state of one walk.
pub(crate) struct Walk<'a> {
    copy: Copy,
    mode: Mode,
    /// The function's name.
    function: &'a Ident,
    type_parameters: &'a [Ident],
    sites: &'a mut Sites,
    scopes: Scopes,
    depth: usize,
    pub deepest: usize,
    /// Whether the innermost `opaque!` so far holds a `return` or a `?`.
    may_return: bool,
    /// Whether the code at hand is the value of an `actual = ..`.
    is_actual: bool,
    /// The paths by which our macros were named.
    pub uses: BTreeMap<String, syn::Path>,
    /// The names that a foreign statement macro was handed, and so may have declared.
    handed_to_macros: Vec<Ident>,
    pub slots: usize,
    /// The slot of each call's callee.
    pub callees: Vec<usize>,
    constants: usize,
    /// Code that reads each constant and checks each plain function, within copies of the items
    /// that it may name.
    pub item_code: TokenStream,
    pub errors: Vec<syn::Error>,
}

impl<'a> Walk<'a> {
    /// `untracked` lists the variables that an earlier walk found to be changed by untracked code.
    pub fn new(
        copy: Copy,
        function: &'a Ident,
        type_parameters: &'a [Ident],
        sites: &'a mut Sites,
        untracked: Vec<usize>,
    ) -> Self {
        Self {
            copy,
            mode: Mode::Tracked,
            function,
            type_parameters,
            sites,
            scopes: Scopes::new(untracked),
            depth: 0,
            deepest: 0,
            may_return: false,
            is_actual: false,
            uses: BTreeMap::new(),
            handed_to_macros: Vec::new(),
            slots: 0,
            callees: Vec::new(),
            constants: 0,
            item_code: TokenStream::new(),
            errors: Vec::new(),
        }
    }

    /// Walks a pre-condition, and returns its node and the statement that checks it.
    pub fn requires(&mut self, mut condition: Expr) -> (TokenStream, TokenStream) {
        let start = crate::tokens::start_of(&condition);
        let site = self.site(start);
        let node = self.in_mode(Mode::Requires, |walk| walk.expr(&mut condition));
        let condition = bare(&condition);
        (self.at(start, &node), quote!(__appl::require(#condition, #site);))
    }

    fn is_tracked(&self) -> bool {
        !matches!(self.mode, Mode::Opaque | Mode::Closure)
    }

    fn in_mode<T>(&mut self, mode: Mode, walk: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.mode, mode);
        let result = walk(self);
        self.mode = outer;
        result
    }

    /// A new slot, and the probe's variable for it.
    pub fn slot(&mut self) -> (usize, Ident) {
        self.slots += 1;
        (self.slots - 1, slot_variable(self.slots - 1))
    }

    /// A slot for the type of `check`, and the code that runs the check.
    fn slot_for(&mut self, check: TokenStream) -> (usize, TokenStream) {
        let (slot, variable) = self.slot();
        (slot, if self.copy == Copy::Probe { quote!(#variable.is(#check)) } else { check })
    }

    /// Walks an expression whose type does not follow from where it stands.
    fn typed(&mut self, expr: &mut Expr) -> TokenStream {
        let is_variable = matches!(bare(expr), Expr::Path(_)) && self.root_of(expr).is_some();
        if is_variable || !self.is_tracked() {
            return self.expr(expr);
        }
        let is_place = is_place(expr);
        let node = self.expr(expr);
        let (slot, variable) = self.slot();
        if self.copy == Copy::Probe {
            // The probe is dead code, where anything may be moved out of a reference.
            let seen = quote!((*__appl::Slot::sees(#variable, &#expr)));
            wrap(expr, if is_place { seen } else { quote!(__appl::Slot::is(#variable, #expr)) });
        }
        quote!(Node::Typed(#slot, &#node))
    }

    /// The native code's reference to the line of `span`.
    fn site(&mut self, span: Span) -> TokenStream {
        let index = self.sites.index_of(span);
        quote!(&__APPL_SITES[#index])
    }

    fn at(&mut self, span: Span, node: &TokenStream) -> TokenStream {
        let index = self.sites.index_of(span);
        quote!(Node::At(#index, &#node))
    }

    fn error(&mut self, tokens: impl ToTokens, message: impl std::fmt::Display) {
        self.errors.push(syn::Error::new_spanned(tokens, message));
    }

    /// Puts `error` in the place of `expr`. There it has rustc's error type, which silences all
    /// that depends on it, and rustc prints the error of the two copies once.
    fn reject(expr: &mut Expr, error: &syn::Error) -> TokenStream {
        *expr = Expr::Verbatim(error.to_compile_error());
        untracked(&[])
    }
}

/// The probe's variable for a slot.
pub(crate) fn slot_variable(slot: usize) -> Ident {
    hidden(&format!("slot{slot}"))
}

/// The node of a value that the analysis does not follow, computed after `parts`.
fn untracked(parts: &[TokenStream]) -> TokenStream {
    quote!(Node::Untracked(&[#(#parts),*]))
}
