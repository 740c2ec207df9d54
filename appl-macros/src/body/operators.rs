//! Operators.
//!
//! The user's operator stays, so typing and inference are Rust's. Before it comes a check that
//! resolves to a test for overflow on numbers, and to nothing on other types. The type of that
//! check tells the linker which of the two it was.

use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, quote};
use syn::spanned::Spanned;
use syn::{BinOp, Expr, UnOp};

use super::expression::{is_integer_literal, unwrapped};
use super::{Walk, untracked};
use crate::tokens::{bare, hidden, is_repeatable, replace, start_of, wrap};

impl Walk<'_> {
    pub(super) fn binary(&mut self, expr: &mut Expr) -> TokenStream {
        let Expr::Binary(binary) = expr else { return untracked(&[]) };
        if let Some(relation) = relation_of(&binary.op) {
            return self.comparison(expr, &relation);
        }
        let Some((op, assigns)) = arithmetic_of(&binary.op) else {
            let (left, right) = (self.expr(&mut binary.left), self.expr(&mut binary.right));
            return match binary.op {
                BinOp::And(_) => quote!(Node::And(&#left, &#right)),
                _ => quote!(Node::Or(&#left, &#right)),
            };
        };
        let (left, right) = (operand_at("left", &binary.left), operand_at("right", &binary.right));
        let (left_node, right_node) = if assigns {
            let value = self.expr(&mut binary.right);
            (self.target(&mut binary.left), value)
        } else {
            (self.expr(&mut binary.left), self.expr(&mut binary.right))
        };
        if !self.is_tracked() {
            return untracked(&[]);
        }
        let (token, site) = (binary.op, self.site(binary.op.span()));
        let (first, second) = (&binary.left, &binary.right);
        let (scrutinee, pattern, place) = match (assigns, is_repeatable(first)) {
            (false, _) => (quote!((#first, #second)), quote!((#left, #right)), quote!(#left)),
            (true, true) => (quote!((#second,)), quote!((#right,)), quote!(#first)),
            (true, false) => {
                (quote!((#second, &mut #first)), quote!((#right, #left)), quote!(*#left))
            }
        };
        let check = if op == "Shl" || op == "Shr" {
            quote!(shift(#site))
        } else {
            quote!(arithmetic(__appl::ArithOp::#op, #site))
        };
        let (types, check) = self.slot_for(quote!(__appl::Operands(&#place, &#right).#check));
        replace(expr, &quote!(match #scrutinee { #pattern => { #check; #place #token #right } }));
        let kind = if assigns { quote!(Update) } else { quote!(Binary) };
        quote!(Node::#kind(ArithOp::#op, #types, &#left_node, &#right_node))
    }

    fn comparison(&mut self, expr: &mut Expr, relation: &Ident) -> TokenStream {
        let Expr::Binary(binary) = expr else { return untracked(&[]) };
        let may_be_floats = !is_integer_literal(&binary.left) && !is_integer_literal(&binary.right);
        let tests = [&binary.left, &binary.right].map(|side| self.nan_test(side));
        let (left, right) = (self.typed(&mut binary.left), self.expr(&mut binary.right));
        if may_be_floats {
            let span = binary.op.span();
            let sides = [&mut *binary.left, &mut *binary.right];
            let checks = self.exclude_nan(sides.into_iter().zip(tests), span);
            check_first(expr, &checks);
        }
        quote!(Node::Compare(CompareOp::#relation, &#left, &#right))
    }

    pub(super) fn unary(&mut self, expr: &mut Expr) -> TokenStream {
        let Expr::Unary(unary) = expr else { return untracked(&[]) };
        let operand = operand_at("operand", &unary.expr);
        let node = self.expr(&mut unary.expr);
        match unary.op {
            UnOp::Neg(minus) if self.is_tracked() => {
                let (value, site) = (&unary.expr, self.site(minus.span));
                let (ty, check) = self.slot_for(quote!(__appl::Operand(&#operand).negation(#site)));
                let code = quote!(match (#value,) { (#operand,) => { #check; #minus #operand } });
                replace(expr, &code);
                quote!(Node::Negate(#ty, &#node))
            }
            UnOp::Not(_) => quote!(Node::Not(&#node)),
            _ => node,
        }
    }

    /// How to make sure that an operand, not yet walked, is not a NaN which the IR takes for a real
    /// number. Arithmetic checks its own result, and a condition on untracked data assumes nothing.
    pub(super) fn nan_test(&self, operand: &Expr) -> NanTest {
        match bare(operand) {
            _ if !self.is_tracked() => NanTest::Needless,
            place if is_repeatable(place) => match place {
                Expr::Unary(pointer) => self.nan_test(&pointer.expr),
                _ if self.root_of(place).is_some() => NanTest::InPlace,
                _ => NanTest::Needless,
            },
            Expr::Call(call) if self.is_probabilistic_call(call) => NanTest::ByValue,
            Expr::Block(_) | Expr::Cast(_) | Expr::If(_) | Expr::Loop(_) | Expr::Match(_) => {
                NanTest::ByValue
            }
            _ => NanTest::Needless,
        }
    }

    /// Applies the tests, and returns those that must come before the operator.
    pub(super) fn exclude_nan<'e>(
        &mut self,
        operands: impl Iterator<Item = (&'e mut Expr, NanTest)>,
        span: Span,
    ) -> Vec<TokenStream> {
        let mut checks = Vec::new();
        for (operand, test) in operands {
            let (site, value) = (self.site(span), hidden("value"));
            let check = |place: &dyn ToTokens| quote!(__appl::Operand(&#place).not_nan(#site));
            match test {
                NanTest::Needless => {}
                NanTest::InPlace => checks.push(check(operand)),
                NanTest::ByValue => {
                    let (inner, check) = (unwrapped(operand), check(&value));
                    replace(operand, &quote!(match (#inner,) { (#value,) => { #check; #value } }));
                }
            }
        }
        checks
    }
}

/// See [`Walk::nan_test`].
#[derive(Clone, Copy)]
pub(super) enum NanTest {
    Needless,
    InPlace,
    ByValue,
}

/// Makes `checks` before `expr` is evaluated.
pub(super) fn check_first(expr: &mut Expr, checks: &[TokenStream]) {
    if !checks.is_empty() {
        wrap(expr, quote!(__appl::after((#(#checks,)*), #expr)));
    }
}

/// A variable for an operand, at which a type error points to the user's expression.
fn operand_at(name: &str, operand: &Expr) -> Ident {
    Ident::new(name, Span::mixed_site().located_at(start_of(operand)))
}

/// The `ArithOp` of an operator, and whether the operator assigns.
pub(super) fn arithmetic_of(op: &BinOp) -> Option<(Ident, bool)> {
    macro_rules! table {
        ($($Op:ident $Assign:ident)*) => {
            match op {
                $(BinOp::$Op(_) => (stringify!($Op), false), BinOp::$Assign(_) => (stringify!($Op), true),)*
                _ => return None,
            }
        };
    }
    let (name, assigns) = table!(Add AddAssign Sub SubAssign Mul MulAssign Div DivAssign
        Rem RemAssign Shl ShlAssign Shr ShrAssign BitAnd BitAndAssign BitOr BitOrAssign
        BitXor BitXorAssign);
    Some((Ident::new(name, Span::call_site()), assigns))
}

fn relation_of(op: &BinOp) -> Option<Ident> {
    let name = match op {
        BinOp::Lt(_) => "Lt",
        BinOp::Le(_) => "Le",
        BinOp::Eq(_) => "Eq",
        BinOp::Ne(_) => "Ne",
        BinOp::Ge(_) => "Ge",
        BinOp::Gt(_) => "Gt",
        _ => return None,
    };
    Some(Ident::new(name, Span::call_site()))
}
