//! What can be told about a foreign macro's arguments without expanding it.

use proc_macro2::{Ident, TokenStream, TokenTree};
use quote::ToTokens;
use syn::visit::{self, Visit};
use syn::{Expr, Macro};

use crate::body::FORMS;
use crate::body::lookup::keeps_length;
use crate::body::operators::arithmetic_of;
use crate::tokens::{identifiers, leaves, variable_place};

/// What the arguments do, if they are a list of expressions.
#[derive(Default)]
pub(super) struct Scan {
    /// Whether they are such a list, with nothing in it that this scan cannot read.
    pub is_complete: bool,
    /// The variables that are assigned or borrowed mutably.
    pub assigned: Vec<Ident>,
    /// The receivers of methods that may change a length.
    pub resized: Vec<Ident>,
    /// Each variable with a method that is called on it, and that keeps a length if it is the standard one.
    pub kept: Vec<(Ident, Ident)>,
    /// What is called, outside the constructs that could bind its name.
    pub callees: Vec<Expr>,
    binders: usize,
}

impl Scan {
    pub fn of(call: &Macro) -> Self {
        let mut scan = Self::default();
        let list = call.parse_body_with(super::Arguments::parse_terminated).map(Vec::from_iter);
        let list = list.or_else(|_| call.parse_body_with(super::as_repetition).map(Vec::from));
        let Ok(arguments) = list else { return scan };
        scan.is_complete = true;
        let name = call.path.segments.last().map(|last| last.ident.to_string()).unwrap_or_default();
        if name.starts_with("write") {
            scan.resized.extend(arguments.first().and_then(root));
        }
        for mut argument in arguments {
            scan.visit_expr(super::value_of(&name, &mut argument));
        }
        scan
    }
}

fn root(place: &Expr) -> Option<Ident> {
    variable_place(place).map(|(variable, _)| variable.clone())
}

impl Visit<'_> for Scan {
    fn visit_expr(&mut self, expr: &Expr) {
        match expr {
            Expr::Assign(assign) => self.assigned.extend(identifiers(&assign.left)),
            Expr::Binary(binary)
                if arithmetic_of(&binary.op).is_some_and(|(_, assigns)| assigns) =>
            {
                self.assigned.extend(root(&binary.left));
            }
            Expr::Reference(reference) if reference.mutability.is_some() => {
                self.assigned.extend(root(&reference.expr));
            }
            Expr::MethodCall(call) => match variable_place(&call.receiver) {
                Some((variable, fields))
                    if fields.is_empty() && keeps_length(&call.method.to_string()) =>
                {
                    self.kept.push((variable.clone(), call.method.clone()));
                }
                _ => self.resized.extend(root(&call.receiver)),
            },
            Expr::Call(call) if self.binders == 0 => self.callees.push((*call.func).clone()),
            Expr::RawAddr(_) => self.is_complete = false,
            _ => {}
        }
        let binds =
            matches!(expr, Expr::Closure(_) | Expr::Block(_) | Expr::If(_) | Expr::Match(_));
        self.binders += usize::from(binds);
        visit::visit_expr(self, expr);
        self.binders -= usize::from(binds);
    }

    fn visit_macro(&mut self, _: &Macro) {
        self.is_complete = false;
    }

    fn visit_pat_ident(&mut self, name: &syn::PatIdent) {
        self.is_complete &= name.by_ref.is_none() && name.subpat.is_none();
    }
}

/// The names among the arguments that may be variables, each with whether only a named field of it
/// is used, which makes it a struct.
pub(super) fn mentioned(call: &Macro) -> Vec<(Ident, bool)> {
    let mut names = Vec::new();
    let mut lists = vec![call.tokens.clone()];
    while let Some(list) = lists.pop() {
        let list = Vec::from_iter(list);
        let is_dot =
            |at: usize| matches!(list.get(at), Some(TokenTree::Punct(p)) if p.as_char() == '.');
        for (at, token) in list.iter().enumerate() {
            let is_member = is_dot(at.wrapping_sub(1)) && !is_dot(at.wrapping_sub(2));
            match token {
                TokenTree::Group(group) => lists.push(group.stream()),
                TokenTree::Ident(name) if !is_member => {
                    let is_field = matches!(list.get(at + 2), Some(TokenTree::Ident(_)))
                        && !matches!(list.get(at + 3), Some(TokenTree::Group(_)))
                        && !matches!(list.get(at + 3), Some(TokenTree::Punct(p)) if p.as_char() == ':');
                    names.push((name.clone(), is_dot(at + 1) && is_field));
                }
                _ => {}
            }
        }
    }
    names
}

/// The names among the arguments that are not called, and so may be variables that the macro declares.
pub(super) fn declarable(call: &Macro) -> Vec<Ident> {
    let called = identifiers(
        Scan::of(call).callees.iter().map(ToTokens::to_token_stream).collect::<TokenStream>(),
    );
    mentioned(call)
        .into_iter()
        .map(|(name, _)| name)
        .filter(|name| !called.contains(name))
        .collect()
}

/// Whether the arguments hold something that the analysis must see: one of our macros, or a jump.
pub(super) fn has_effects(call: &Macro) -> bool {
    let leaves = leaves(&call.tokens);
    let is = |at: usize, symbol| matches!(leaves.get(at), Some(TokenTree::Punct(p)) if p.as_char() == symbol);
    leaves.iter().enumerate().any(|(at, leaf)| match leaf {
        TokenTree::Ident(name) if FORMS.iter().any(|form| name == form) => is(at + 1, '!'),
        TokenTree::Ident(name) => ["return", "break", "continue"].iter().any(|jump| name == jump),
        _ => is(at, '?'),
    })
}
