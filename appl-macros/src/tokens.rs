//! Small questions about syntax, and pieces of generated code.

use proc_macro2::{Group, Ident, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote, quote_spanned};
use syn::ext::IdentExt;
use syn::spanned::Spanned;
use syn::{Expr, Member, UnOp};

/// A variable of ours, which the user's code can neither name nor shadow.
pub(crate) fn hidden(name: &str) -> Ident {
    Ident::new(name, Span::mixed_site())
}

/// A span that errors show at `span` and that lints know to be generated.
pub(crate) fn generated_at(span: Span) -> Span {
    Span::call_site().located_at(span)
}

/// What stands for `self` in the probe, which is no method.
pub(crate) const RECEIVER: &str = "__self";

/// A variable's name as the user wrote it.
pub(crate) fn written_name(name: &Ident) -> String {
    if name == RECEIVER { "self".to_owned() } else { name.unraw().to_string() }
}

/// The hidden method that stands beside a marked one, and gives its key.
pub(crate) fn companion_of(method: &Ident) -> Ident {
    Ident::new(&format!("__appl_{}", method.unraw()), generated_at(method.span()))
}

/// Whether a type has a `_` in it.
pub(crate) fn has_placeholder(tokens: impl ToTokens) -> bool {
    identifiers(tokens).iter().any(|name| name == "_")
}

/// The path as an import may name it.
pub(crate) fn without_generics(path: &syn::Path) -> syn::Path {
    let mut path = path.clone();
    path.segments.iter_mut().for_each(|segment| segment.arguments = syn::PathArguments::None);
    path
}

/// `group` with other contents.
pub(crate) fn regrouped(group: &Group, contents: TokenStream) -> TokenTree {
    let mut inner = Group::new(group.delimiter(), contents);
    inner.set_span(group.span());
    inner.into()
}

pub(crate) fn is_punct(token: Option<&TokenTree>, symbol: char) -> bool {
    matches!(token, Some(TokenTree::Punct(punct)) if punct.as_char() == symbol)
}

/// `Some(&node)` or `None`.
pub(crate) fn optional(node: Option<TokenStream>) -> TokenStream {
    node.map_or_else(|| quote!(None), |node| quote!(Some(&#node)))
}

/// Every token that is not a group, at any depth.
pub(crate) fn leaves(tokens: impl ToTokens) -> Vec<TokenTree> {
    let mut leaves = Vec::new();
    let mut open = vec![tokens.into_token_stream().into_iter()];
    while let Some(innermost) = open.last_mut() {
        match innermost.next() {
            Some(TokenTree::Group(group)) => open.push(group.stream().into_iter()),
            Some(leaf) => leaves.push(leaf),
            None => drop(open.pop()),
        }
    }
    leaves
}

/// Every identifier, at any depth.
pub(crate) fn identifiers(tokens: impl ToTokens) -> Vec<Ident> {
    let identifier = |leaf| if let TokenTree::Ident(ident) = leaf { Some(ident) } else { None };
    leaves(tokens).into_iter().filter_map(identifier).collect()
}

/// Whether any of `names` occurs in `tokens`.
pub(crate) fn mentions(tokens: impl ToTokens, names: &[Ident]) -> bool {
    !names.is_empty() && identifiers(tokens).iter().any(|ident| names.contains(ident))
}

/// The expression inside any parentheses.
pub(crate) fn bare(expr: &Expr) -> &Expr {
    match expr {
        Expr::Paren(inner) => bare(&inner.expr),
        Expr::Group(inner) => bare(&inner.expr),
        _ => expr,
    }
}

/// The expression inside any parentheses.
pub(crate) fn bare_mut(expr: &mut Expr) -> &mut Expr {
    match expr {
        Expr::Paren(inner) => bare_mut(&mut inner.expr),
        Expr::Group(inner) => bare_mut(&mut inner.expr),
        _ => expr,
    }
}

/// The variable of a place such as `pair.0` or `self.left`.
pub(crate) fn variable_of(expr: &Expr) -> Option<&Ident> {
    match bare(expr) {
        Expr::Path(path) if path.qself.is_none() => path.path.get_ident(),
        Expr::Field(field) => variable_of(&field.base),
        _ => None,
    }
}

pub(crate) fn has_named_field(place: &Expr) -> bool {
    matches!(bare(place), Expr::Field(field) if matches!(field.member, Member::Named(_)) || has_named_field(&field.base))
}

/// Whether the expression names memory, so that binding it by value might move it.
pub(crate) fn is_place(expr: &Expr) -> bool {
    match bare(expr) {
        Expr::Unary(unary) => matches!(unary.op, UnOp::Deref(_)),
        other => matches!(other, Expr::Path(_) | Expr::Field(_) | Expr::Index(_)),
    }
}

/// Whether the expression is a place that may be evaluated twice.
pub(crate) fn is_repeatable(expr: &Expr) -> bool {
    match bare(expr) {
        Expr::Path(_) => true,
        Expr::Field(field) => is_repeatable(&field.base),
        Expr::Unary(unary) => matches!(unary.op, UnOp::Deref(_)) && is_repeatable(&unary.expr),
        _ => false,
    }
}

/// Where the expression starts. `Spanned` would print the whole of a nested block to find out.
pub(crate) fn start_of(expr: &Expr) -> Span {
    match expr {
        Expr::Block(inner) => inner.block.brace_token.span.open(),
        Expr::ForLoop(inner) => inner.for_token.span,
        Expr::If(inner) => inner.if_token.span,
        Expr::Loop(inner) => inner.loop_token.span,
        Expr::Match(inner) => inner.match_token.span,
        Expr::While(inner) => inner.while_token.span,
        Expr::Binary(inner) => start_of(&inner.left),
        Expr::Macro(inner) => inner.mac.path.span(),
        _ => expr.span(),
    }
}

/// Puts generated code in the place of `expr`, in parentheses so that it parses alike anywhere.
pub(crate) fn replace(expr: &mut Expr, code: &TokenStream) {
    let span = generated_at(start_of(expr));
    let code = located(code, span);
    *expr = Expr::Verbatim(quote_spanned!(span=> (#code)));
}

/// Moves the outermost tokens that we wrote from the attribute to `span`, where errors then point.
pub(crate) fn located(code: &TokenStream, span: Span) -> TokenStream {
    let attribute = format!("{:?}", Span::call_site());
    let relocate = |mut token: TokenTree| {
        if format!("{:?}", token.span()) == attribute {
            token.set_span(generated_at(span));
        }
        token
    };
    code.clone().into_iter().map(relocate).collect()
}

/// Puts `wrapper`, which holds `expr`, in its place and on its span. A wrapper that only one copy of
/// the body has must not move an error, or rustc would print that error once for each copy.
pub(crate) fn wrap(expr: &mut Expr, wrapper: TokenStream) {
    let spans: Vec<_> = expr.to_token_stream().into_iter().map(|token| token.span()).collect();
    let mut tokens = Vec::from_iter(wrapper);
    if let (Some((group, path)), Some(first), Some(last)) =
        (tokens.split_last_mut(), spans.first(), spans.last())
    {
        path.iter_mut().for_each(|token| token.set_span(*first));
        group.set_span(if path.is_empty() { *first } else { *last });
    }
    *expr = Expr::Verbatim(tokens.into_iter().collect());
}

/// The type inside any parentheses.
pub(crate) fn bare_type(ty: &syn::Type) -> &syn::Type {
    match ty {
        syn::Type::Group(inner) => bare_type(&inner.elem),
        syn::Type::Paren(inner) => bare_type(&inner.elem),
        _ => ty,
    }
}

pub(crate) fn has_impl_trait(ty: &syn::Type) -> bool {
    identifiers(ty).iter().any(|word| word == "impl")
}
