//! A function whose body does not parse. rustc has reported the mistake, and an editor still
//! completes in the body.

use proc_macro2::{Delimiter, Group, Span, TokenStream, TokenTree};
use quote::quote;
use syn::ItemFn;

use crate::body::FORMS;
use crate::item::{Options, too_deep};

pub(crate) fn expand_unparsed(options: &mut Options, item: TokenStream) -> TokenStream {
    let mut tokens = Vec::from_iter(item.clone());
    let body = match tokens.pop() {
        Some(TokenTree::Group(body)) if body.delimiter() == Delimiter::Brace => Some(body),
        _ => None,
    };
    let stub =
        syn::parse2::<ItemFn>(quote!(#[allow(unused, unexpected_cfgs)] #(#tokens)* { loop {} }));
    let (Some(body), Ok(function)) = (body, stub) else {
        let message = "`#[probabilistic]` belongs on a function with a body, a `struct`, an `enum`, an `impl` block or a `trait`";
        options.errors.push(syn::Error::new(Span::call_site(), message));
        return item;
    };
    // Should rustc accept the tokens, the build still fails.
    let statements = too_deep(&item).is_none().then(|| {
        let tokens = without_forms(body.stream());
        quote! {
            const { ::core::panic!("`#[probabilistic]` cannot parse this body") };
            #[cfg(rust_analyzer)]
            ::std::dbg!({ #tokens });
        }
    });
    super::expand(options, function, statements)
}

/// Turns `tick!(..)` and its kin into calls that accept anything, in tokens that do not parse.
fn without_forms(tokens: TokenStream) -> TokenStream {
    let mut rewritten: Vec<TokenTree> = Vec::new();
    for token in tokens {
        let TokenTree::Group(group) = token else {
            rewritten.push(token);
            continue;
        };
        let is_form = matches!(&rewritten[..], [.., TokenTree::Ident(name), TokenTree::Punct(bang)]
            if bang.as_char() == '!' && FORMS.iter().any(|form| name == form));
        let mut inner = Group::new(group.delimiter(), without_forms(group.stream()));
        inner.set_span(group.span());
        if is_form {
            rewritten.push(Group::new(Delimiter::Parenthesis, quote!(@unparsed #inner)).into());
        } else {
            rewritten.push(inner.into());
        }
    }
    rewritten.into_iter().collect()
}
