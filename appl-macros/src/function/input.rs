//! The attribute's options and the annotated function, parsed and checked.

use proc_macro2::{Delimiter, Group, Ident, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::ext::IdentExt;
use syn::parse::{ParseStream, Parser};
use syn::visit::Visit;
use syn::{Block, Expr, FnArg, ItemFn, Pat, ReturnType, Safety, Token, Type};

use crate::body::{FORMS, MAX_DEPTH, is_free_function};
use crate::tokens::{entry_point, generated_at, hidden};

/// A function that can be expanded, though perhaps with errors.
pub(super) struct Input {
    pub function: ItemFn,
    pub parameters: Vec<Parameter>,
    pub requires: Vec<Expr>,
    /// The path of the facade crate.
    pub krate: TokenStream,
    /// Whether the attribute was imported, as the macros in the body then are.
    pub is_imported: bool,
    /// The body's tokens, if they do not parse.
    unparsed: Option<TokenStream>,
    pub errors: Vec<syn::Error>,
}

pub(super) struct Parameter {
    /// A variable of ours, named as the user's where the pattern is a name.
    pub name: Ident,
    pub pattern: Pat,
    pub ty: Type,
}

/// An item that cannot be expanded, and what to leave in its place.
pub(super) struct Rejected {
    pub error: syn::Error,
    pub item: TokenStream,
}

const METHOD: &str = "`#[probabilistic]` does not work in an `impl` or a `trait`; write a free \
    function that takes the fields it needs as parameters, and call that from the method";

impl Input {
    pub fn parse(options: TokenStream, item: TokenStream) -> Result<Self, Rejected> {
        let mut errors = Vec::new();
        let (mut function, unparsed) = parse_function(item, &mut errors)?;
        let signature = &mut function.sig;
        if signature.receiver().is_some()
            || crate::source::is_associated_item(signature.fn_token.span)
        {
            let error = syn::Error::new(signature.ident.span(), METHOD);
            let (attributes, visibility, signature) =
                (&function.attrs, &function.vis, &function.sig);
            let item = quote!(#(#attributes)* #[allow(unused)] #visibility #signature { loop {} });
            return Err(Rejected { error, item });
        }
        if let Some(error) = unsupported_signature(signature) {
            errors.push(error);
            *function.block = syn::parse_quote!({ loop {} });
            function.attrs.push(syn::parse_quote!(#[allow(unused)]));
        }
        let parameters = function.sig.inputs.iter().enumerate().filter_map(parameter).collect();
        let is_qualified = Span::call_site().source_text().is_some_and(|text| {
            text.split("probabilistic").next().is_some_and(|start| start.trim_end().ends_with("::"))
        });
        let (krate, requires) = (crate::crate_path::crate_path(), Vec::new());
        let is_imported = !is_qualified;
        let mut input =
            Self { function, parameters, requires, krate, is_imported, unparsed, errors };
        if let Err(error) = (|stream: ParseStream<'_>| input.parse_options(stream)).parse2(options)
        {
            input.errors.push(error);
        }
        Ok(input)
    }

    fn parse_options(&mut self, input: ParseStream<'_>) -> syn::Result<()> {
        while !input.is_empty() {
            let usage = "expected `requires = condition`";
            let key = input
                .call(Ident::parse_any)
                .map_err(|error| syn::Error::new(error.span(), usage))?;
            if key != "requires" && key != "crate" || !input.peek(Token![=]) {
                return Err(syn::Error::new(key.span(), usage));
            }
            input.parse::<Token![=]>()?;
            if key == "crate" {
                self.krate = input.parse::<syn::Path>()?.into_token_stream();
            } else {
                self.requires.push(input.parse()?);
            }
            if !input.is_empty() {
                input.parse::<Token![,]>()?;
            }
        }
        Ok(())
    }

    /// The name of the type beside the function.
    pub fn marker(&self) -> Ident {
        let mut marker = self.function.sig.ident.clone();
        marker.set_span(generated_at(marker.span()));
        marker
    }

    /// The name of the native body.
    pub fn entry_point(&self) -> Ident {
        entry_point(self.parameters.len(), Span::call_site())
    }

    /// The result's type, in a form that may stand as a type argument.
    pub fn output(&self) -> Type {
        match &self.function.sig.output {
            ReturnType::Default => syn::parse_quote!(()),
            ReturnType::Type(_, ty) if matches!(**ty, Type::Never(_)) => {
                syn::parse_quote!(::core::convert::Infallible)
            }
            ReturnType::Type(_, ty) => (**ty).clone(),
        }
    }
}

/// The statements of the native body. Tokens that do not parse are passed on to an editor, which
/// completes in them. rustc has reported the mistake; should it accept them, the build still fails.
pub(super) fn body_or_unparsed(input: &Input, body: &Block) -> TokenStream {
    let statements = &body.stmts;
    input.unparsed.clone().map_or_else(
        || quote!(#(#statements)*),
        |tokens| {
            let tokens = without_forms(tokens);
            quote! {
                const { ::core::panic!("`#[probabilistic]` cannot parse this body") };
                #[cfg(rust_analyzer)]
                ::std::dbg!({ #tokens });
                __appl::unreachable_value()
            }
        },
    )
}

fn parse_function(
    item: TokenStream,
    errors: &mut Vec<syn::Error>,
) -> Result<(ItemFn, Option<TokenStream>), Rejected> {
    let mut tokens = Vec::from_iter(item.clone());
    let too_deep = too_deep(&item);
    if too_deep.is_none()
        && let Ok(function) = syn::parse2(item.clone())
    {
        return Ok((function, None));
    }
    let body = match tokens.pop() {
        Some(TokenTree::Group(body)) if body.delimiter() == Delimiter::Brace => Some(body),
        _ => None,
    };
    let stub =
        syn::parse2::<ItemFn>(quote!(#[allow(unused, unexpected_cfgs)] #(#tokens)* { loop {} }));
    let (Some(body), Ok(function)) = (body, stub) else {
        let message = "`#[probabilistic]` belongs on a free function with a body";
        return Err(Rejected { error: syn::Error::new(Span::call_site(), message), item });
    };
    errors.extend(too_deep.map(|span| {
        let message = format!(
            "this is nested more than {MAX_DEPTH} brackets deep; \
             move a part of it into another `#[probabilistic]` function"
        );
        syn::Error::new(span, message)
    }));
    Ok((function, too_deep.is_none().then(|| body.stream())))
}

/// The first bracket that is nested too deep to hand to the parser.
fn too_deep(item: &TokenStream) -> Option<Span> {
    let mut open = vec![(item.clone(), 0)];
    while let Some((tokens, depth)) = open.pop() {
        for token in tokens {
            match token {
                TokenTree::Group(group) if depth == MAX_DEPTH => {
                    return Some(group.span_open());
                }
                TokenTree::Group(group) => open.push((group.stream(), depth + 1)),
                _ => {}
            }
        }
    }
    None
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

/// Takes out what cannot be supported, and says what to write instead.
fn unsupported_signature(signature: &mut syn::Signature) -> Option<syn::Error> {
    let error = |tokens: &dyn ToTokens, message| Some(syn::Error::new_spanned(tokens, message));
    if !is_free_function(&[signature.ident.unraw().to_string()]) {
        let message = "a call of this name would be taken for plain Rust; \
                       give a `#[probabilistic]` function a snake_case name of its own";
        return error(&signature.ident, message);
    }
    if let Some(keyword) = signature.asyncness.take() {
        return error(
            &keyword,
            "a `#[probabilistic]` function cannot be `async`; put the decisions (how long to \
             wait, whether to retry) in a plain `#[probabilistic] fn`, and call that from the \
             `async fn`",
        );
    }
    if let Some(keyword) = signature.constness.take() {
        return error(
            &keyword,
            "a `#[probabilistic]` function draws samples, so it cannot be `const`",
        );
    }
    if let Safety::Unsafe(keyword) = std::mem::take(&mut signature.safety) {
        let message =
            "a `#[probabilistic]` function cannot be `unsafe`; use an `unsafe` block in it";
        return error(&keyword, message);
    }
    let attributes = signature.inputs.iter_mut().find_map(|input| match input {
        FnArg::Typed(input) => input.attrs.extract_if(.., |a| a.path().is_ident("cfg")).last(),
        FnArg::Receiver(_) => None,
    });
    if let Some(attribute) = attributes {
        return error(
            &attribute,
            "`#[cfg]` on a parameter is not supported; put it on the function",
        );
    }
    struct ImplTrait(Option<syn::Error>);
    impl Visit<'_> for ImplTrait {
        fn visit_type_impl_trait(&mut self, ty: &syn::TypeImplTrait) {
            let message = "a `#[probabilistic]` function cannot return `impl Trait`; \
                           name the type, or return a `Box<dyn Trait>`";
            self.0 = Some(syn::Error::new_spanned(ty, message));
        }
    }
    let mut found = ImplTrait(None);
    found.visit_return_type(&signature.output);
    if found.0.is_some() {
        signature.output = ReturnType::Default;
    }
    found.0
}

fn parameter((index, input): (usize, &FnArg)) -> Option<Parameter> {
    let FnArg::Typed(input) = input else { return None };
    let mut name = hidden(&format!("argument{}", index + 1));
    if let Pat::Ident(written) = &*input.pat {
        name = written.ident.clone();
        name.set_span(Span::mixed_site().located_at(name.span()));
    }
    Some(Parameter { name, pattern: (*input.pat).clone(), ty: (*input.ty).clone() })
}
