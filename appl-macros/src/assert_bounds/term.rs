//! Arithmetic in claims, and in the arguments of the closure form.

use proc_macro2::{TokenStream, TokenTree};
use quote::{ToTokens, quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{BinOp, Error, Expr, Ident, Lit, Result, UnOp};

use super::bare;

/// Writes expressions of the facade's type `Term`.
pub(super) struct Terms<'a> {
    /// The path of the facade's hidden module.
    pub private: &'a TokenStream,
    /// The closure's parameters.
    pub parameters: Vec<&'a Ident>,
}

impl Terms<'_> {
    pub fn term(&self, expr: &Expr) -> Result<TokenStream> {
        if let Some(term) = self.arithmetic(bare(expr))? {
            return Ok(term);
        }
        if self.mentions_parameter(expr.to_token_stream()) {
            let message = "on the closure's parameters, only `+`, `-`, `*`, `/`, `%`, `<<`, `>>`, `as`, `pow`, \
                `powi`, `min`, `max`, `abs`, `floor`, `ceil` and `len` are understood";
            return Err(Error::new_spanned(expr, message));
        }
        let (private, expr) = (self.private, bare(expr));
        Ok(quote_spanned!(expr.span()=> #private::Term::number(&(#expr))))
    }

    /// The term for `expr`, unless it is for Rust to evaluate.
    fn arithmetic(&self, expr: &Expr) -> Result<Option<TokenStream>> {
        let private = self.private;
        let unary = |op: TokenStream, value: &Expr| -> Result<_> {
            let value = self.term(value)?;
            Ok(quote!(#private::Term::Unary(#private::UnaryOp::#op, #value.into())))
        };
        let binary = |op: TokenStream, left: &Expr, right: &Expr| -> Result<_> {
            let (left, right) = (self.term(left)?, self.term(right)?);
            Ok(quote!(#private::Term::Arith(#private::ArithOp::#op, #left.into(), #right.into())))
        };
        let is_symbolic = self.mentions_parameter(expr.to_token_stream());
        Ok(Some(match expr {
            Expr::Lit(literal) => {
                let digits = match &literal.lit {
                    Lit::Int(integer) => integer.base10_digits(),
                    Lit::Float(float) => float.base10_digits(),
                    _ => return Err(Error::new_spanned(literal, "expected a number")),
                };
                quote!(#private::Term::literal(#digits))
            }
            Expr::Path(_) if self.is_parameter(expr) => {
                let name = expr.to_token_stream().to_string();
                quote!(#private::Term::Parameter(#name))
            }
            Expr::Unary(negation) if matches!(negation.op, UnOp::Neg(_)) => {
                unary(quote!(Neg), &negation.expr)?
            }
            Expr::Binary(operation) => {
                let op = match operation.op {
                    BinOp::Add(_) => quote!(Add),
                    BinOp::Sub(_) => quote!(Sub),
                    BinOp::Mul(_) => quote!(Mul),
                    BinOp::Div(_) => quote!(Div),
                    BinOp::Rem(_) => quote!(Rem),
                    BinOp::Shl(_) => quote!(Shl),
                    BinOp::Shr(_) => quote!(Shr),
                    BinOp::BitXor(_) => {
                        return Err(Error::new_spanned(
                            operation.op,
                            "`^` is not a power; write `.pow(k)`",
                        ));
                    }
                    _ => return Ok(None),
                };
                binary(op, &operation.left, &operation.right)?
            }
            Expr::Cast(cast) if is_symbolic => {
                let (value, ty) = (self.term(&cast.expr)?, &cast.ty);
                quote!(#private::Term::cast::<#ty>(#value))
            }
            Expr::MethodCall(call) => {
                let arguments: Vec<_> = call.args.iter().collect();
                match (call.method.to_string().as_str(), arguments.as_slice()) {
                    ("len", []) if self.is_parameter(&call.receiver) => {
                        self.term(&call.receiver)?
                    }
                    ("abs", []) => unary(quote!(Abs), &call.receiver)?,
                    ("floor", []) => unary(quote!(Floor), &call.receiver)?,
                    ("ceil", []) => unary(quote!(Ceil), &call.receiver)?,
                    ("min", [other]) => binary(quote!(Min), &call.receiver, other)?,
                    ("max", [other]) => binary(quote!(Max), &call.receiver, other)?,
                    ("pow" | "powi", [exponent]) => binary(quote!(Pow), &call.receiver, exponent)?,
                    _ => return Ok(None),
                }
            }
            _ => return Ok(None),
        }))
    }

    fn is_parameter(&self, expr: &Expr) -> bool {
        matches!(bare(expr), Expr::Path(path) if self.parameters.iter().any(|name| path.path.is_ident(*name)))
    }

    /// Whether a parameter's name occurs, other than as a field, a method or the end of a path.
    pub fn mentions_parameter(&self, tokens: TokenStream) -> bool {
        let mut before = String::new();
        tokens.into_iter().any(|token| {
            let is_member = before == "." || before == "::";
            match &token {
                TokenTree::Punct(punct) if matches!(punct.as_char(), '.' | ':') => {
                    before.push(punct.as_char())
                }
                _ => before.clear(),
            }
            match token {
                TokenTree::Ident(name) => !is_member && self.parameters.contains(&&name),
                TokenTree::Group(group) => self.mentions_parameter(group.stream()),
                _ => false,
            }
        })
    }
}

pub(super) fn is_literal_arithmetic(expr: &Expr) -> bool {
    match bare(expr) {
        Expr::Lit(literal) => matches!(literal.lit, Lit::Int(_) | Lit::Float(_)),
        Expr::Unary(unary) => {
            matches!(unary.op, UnOp::Neg(_)) && is_literal_arithmetic(&unary.expr)
        }
        Expr::Binary(binary) => {
            is_literal_arithmetic(&binary.left) && is_literal_arithmetic(&binary.right)
        }
        _ => false,
    }
}
