//! Assignments.

use proc_macro2::TokenStream;
use quote::quote;
use syn::Expr;

use super::Walk;
use crate::tokens::bare_mut;

impl Walk<'_> {
    pub(super) fn assignment(&mut self, assign: &mut syn::ExprAssign) -> TokenStream {
        let value = self.expr(&mut assign.right);
        let target = self.target(&mut assign.left);
        quote!(Node::Assign(&#target, &#value))
    }

    /// Walks the left side of an assignment.
    fn target(&mut self, place: &mut Expr) -> TokenStream {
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
            Expr::Infer(_) | Expr::Range(_) => return quote!(Target::Ignored),
            other => {
                let node = self.assigned_place(other);
                return quote!(Target::Place(&#node));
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
