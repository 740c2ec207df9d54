//! Assignments.

use proc_macro2::TokenStream;
use quote::quote;
use syn::Expr;

use super::Walk;
use super::expression::attributes_of;
use crate::tokens::{bare_mut, variable_place};

impl Walk<'_> {
    pub(super) fn assignment(&mut self, assign: &mut syn::ExprAssign) -> TokenStream {
        let value = self.expr(&mut assign.right);
        let target = self.target(&mut assign.left);
        quote!(Node::Assign(&#target, &#value))
    }

    /// Walks the left side of an assignment.
    pub(super) fn target(&mut self, place: &mut Expr) -> TokenStream {
        if let (Some(local), Some((_, fields))) = (self.root_of(place), variable_place(place)) {
            self.check_attributes(attributes_of(place));
            self.note_assignment(local);
            return quote!(Target::Local(#local, &[#(#fields),*]));
        }
        let is_rest = |part: &Expr| matches!(part, Expr::Range(_));
        let (is_tuple, parts): (bool, Vec<&mut Expr>) = match bare_mut(place) {
            Expr::Tuple(tuple) => {
                (!tuple.elems.iter().any(is_rest), tuple.elems.iter_mut().collect())
            }
            Expr::Array(array) => (false, array.elems.iter_mut().collect()),
            Expr::Call(variant) => (false, variant.args.iter_mut().collect()),
            Expr::Struct(record) => {
                (false, record.fields.iter_mut().map(|field| &mut field.expr).collect())
            }
            other => {
                let node = self.expr(other);
                return quote!(Target::Untracked(&#node));
            }
        };
        let parts: Vec<_> = parts.into_iter().map(|part| self.target(part)).collect();
        if is_tuple {
            quote!(Target::Tuple(&[#(#parts),*]))
        } else {
            quote!(Target::Parts(&[#(#parts),*]))
        }
    }
}
