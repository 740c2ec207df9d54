//! Patterns.

use proc_macro2::TokenStream;
use quote::quote;
use syn::ext::IdentExt;
use syn::{Expr, Pat, RangeLimits};

use super::expression::is_constant_name;
use super::scope::is_same_name;
use super::{Copy, Walk};
use crate::tokens::optional;

/// Whether a pattern may fail to match, so that a bare name in it may be a constant or a variant.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Refutability {
    Irrefutable,
    Refutable,
}

/// A pattern's node, and the variables that it declares.
pub(crate) struct Bound {
    pub node: TokenStream,
    pub locals: Vec<usize>,
}

struct PatternWalk<'w, 'a> {
    walk: &'w mut Walk<'a>,
    refutability: Refutability,
    /// The variable that is matched, if it is one.
    root: Option<usize>,
    locals: Vec<usize>,
}

impl Walk<'_> {
    /// Walks a pattern that is matched against a part of the variable `root`, or against a value.
    pub fn pattern(
        &mut self,
        pattern: &mut Pat,
        refutability: Refutability,
        root: Option<usize>,
    ) -> Bound {
        let mut walk = PatternWalk { walk: self, refutability, root, locals: Vec::new() };
        Bound { node: walk.node(pattern), locals: walk.locals }
    }
}

impl PatternWalk<'_, '_> {
    fn node(&mut self, pattern: &mut Pat) -> TokenStream {
        match pattern {
            Pat::Ident(name) => self.name(name),
            Pat::Lit(literal) => {
                let value = self.walk.expr(&mut Expr::Lit(literal.clone()));
                quote!(Pattern::Equal(&#value))
            }
            Pat::Or(choice) => {
                let cases = self.each(&mut choice.cases);
                quote!(Pattern::Or(&[#(#cases),*]))
            }
            Pat::Paren(inner) => self.node(&mut inner.pat),
            Pat::Path(path) => self.path(path),
            Pat::Range(range) => {
                let mut end = |end: &Option<Box<Expr>>| {
                    optional(end.clone().map(|mut end| self.walk.expr(&mut end)))
                };
                let (start, end) = (end(&range.start), end(&range.end));
                let inclusive = matches!(range.limits, RangeLimits::Closed(_));
                quote!(Pattern::Range { start: #start, end: #end, inclusive: #inclusive })
            }
            Pat::Reference(inner) => self.node(&mut inner.pat),
            Pat::Rest(_) => quote!(Pattern::Rest),
            Pat::Slice(slice) => {
                let parts = self.each(&mut slice.elems);
                quote!(Pattern::Slice(&[#(#parts),*]))
            }
            Pat::Struct(record) => {
                record.fields.iter().for_each(|field| self.walk.check_attributes(&field.attrs));
                let parts = record.fields.iter_mut().map(|field| {
                    let refutability = self.refutability;
                    if field.colon_token.is_none() {
                        self.refutability = Refutability::Irrefutable;
                    }
                    let node = self.node(&mut field.pat);
                    self.refutability = refutability;
                    node
                });
                let parts: Vec<_> = parts.collect();
                quote!(Pattern::Variant("", &[#(#parts),*]))
            }
            Pat::Tuple(tuple) => {
                let parts = self.each(&mut tuple.elems);
                quote!(Pattern::Tuple(&[#(#parts),*]))
            }
            Pat::TupleStruct(variant) => {
                let (name, parts) = (last_name(&variant.path), self.each(&mut variant.elems));
                quote!(Pattern::Variant(#name, &[#(#parts),*]))
            }
            Pat::Type(typed) => self.node(&mut typed.pat),
            Pat::Wild(_) => quote!(Pattern::Any),
            _ => {
                let message = "`#[probabilistic]` cannot see what this pattern binds; write it out";
                self.walk.error(&*pattern, message);
                quote!(Pattern::Any)
            }
        }
    }

    fn each<'p>(&mut self, patterns: impl IntoIterator<Item = &'p mut Pat>) -> Vec<TokenStream> {
        patterns.into_iter().map(|pattern| self.node(pattern)).collect()
    }

    fn path(&mut self, path: &syn::ExprPath) -> TokenStream {
        let name = last_name(&path.path);
        if !is_constant_name(&name) {
            return quote!(Pattern::Variant(#name, &[]));
        }
        let value = self.walk.path(path);
        quote!(Pattern::Equal(&#value))
    }

    fn name(&mut self, name: &mut syn::PatIdent) -> TokenStream {
        let is_bare = name.by_ref.is_none() && name.mutability.is_none() && name.subpat.is_none();
        let may_be_item = is_bare && self.refutability == Refutability::Refutable;
        if may_be_item && name.ident.unraw().to_string().starts_with(char::is_uppercase) {
            if self.walk.lookup(&name.ident).is_none() {
                let path = name.ident.clone().into();
                return self.path(&syn::ExprPath { attrs: Vec::new(), qself: None, path });
            }
        } else if may_be_item && self.walk.copy == Copy::Probe && self.walk.is_tracked() {
            // `name @ _` is an error if the name turns out to be a constant's.
            name.subpat = Some((Default::default(), Box::new(syn::parse_quote!(_))));
        }
        if let (Some(root), Some(_), Some(_)) = (self.root, name.by_ref, name.mutability) {
            self.walk.escape(root);
        }
        // The cases of an or-pattern bind the same variables.
        let mut earlier = self.locals.iter().copied();
        let local = earlier.find(|&local| is_same_name(self.walk.name_of(local), &name.ident));
        let local = local.unwrap_or_else(|| {
            let mutable = name.mutability.is_some() && name.by_ref.is_none();
            self.locals.push(self.walk.declare(&name.ident, mutable));
            self.locals[self.locals.len() - 1]
        });
        let inner = name.subpat.as_mut().map(|(_, inner)| self.node(inner));
        let inner = inner.unwrap_or_else(|| quote!(Pattern::Any));
        quote!(Pattern::Bind(#local, &#inner))
    }
}

fn last_name(path: &syn::Path) -> String {
    path.segments.last().map(|last| last.ident.unraw().to_string()).unwrap_or_default()
}
