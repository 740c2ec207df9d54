//! `#[probabilistic]`: its options, and the kind of item that it stands on.

use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::ext::IdentExt;
use syn::parse::{ParseStream, Parser};
use syn::{Attribute, Expr, Item, Token};

use crate::body::MAX_DEPTH;
use crate::{conditional, data, function, implementation, traits};

pub(crate) struct Options {
    pub requires: Vec<Expr>,
    /// The path of the facade crate.
    pub krate: TokenStream,
    /// Whether the attribute was imported, as the macros in the body then are.
    pub is_imported: bool,
    pub errors: Vec<syn::Error>,
}

pub(crate) fn expand(written: TokenStream, item: TokenStream) -> TokenStream {
    let mut options = Options::parse(written.clone());
    let krate = &options.krate;
    let too_deep = too_deep(&item);
    if too_deep.is_none()
        && let Some(copies) = conditional::split(&quote!(#[#krate::probabilistic(#written)]), &item)
    {
        return copies;
    }
    let mut parsed = too_deep.is_none().then(|| syn::parse2::<Item>(item.clone()).ok()).flatten();
    parsed.iter_mut().for_each(conditional::remove_absent);
    options.errors.extend(too_deep);
    if let Some((requires, false)) =
        options.requires.first().zip(parsed.as_ref().map(|item| matches!(item, Item::Fn(_))))
    {
        let message = "`requires` belongs on a function or a method";
        options.errors.push(syn::Error::new_spanned(requires, message));
    }
    let code = match parsed {
        Some(Item::Fn(parsed)) => function::expand(&mut options, parsed, None),
        Some(Item::Struct(parsed)) => data::expand(&options, &parsed.into()),
        Some(Item::Enum(parsed)) => data::expand(&options, &parsed.into()),
        Some(Item::Impl(parsed)) => implementation::expand(&mut options, parsed),
        Some(Item::Trait(parsed)) => traits::expand(&mut options, parsed),
        _ => function::expand_unparsed(&mut options, item),
    };
    let errors = options.errors.iter().map(syn::Error::to_compile_error);
    quote!(#(#errors)* #code)
}

impl Options {
    fn parse(written: TokenStream) -> Self {
        let is_qualified = Span::call_site().source_text().is_some_and(|text| {
            text.split("probabilistic").next().is_some_and(|start| start.trim_end().ends_with("::"))
        });
        let krate = crate::crate_path::crate_path();
        let mut options =
            Self { requires: Vec::new(), krate, is_imported: !is_qualified, errors: Vec::new() };
        if let Err(error) = (|stream: ParseStream<'_>| options.read(stream)).parse2(written) {
            options.errors.push(error);
        }
        options
    }

    fn read(&mut self, input: ParseStream<'_>) -> syn::Result<()> {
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

    /// Takes our attribute off a method of a marked block, and returns its pre-conditions.
    pub fn of_method(&mut self, attributes: &mut Vec<Attribute>) -> Vec<Expr> {
        let is_ours = |attribute: &mut Attribute| {
            attribute.path().segments.last().is_some_and(|last| last.ident == "probabilistic")
        };
        let mut requires = Vec::new();
        for attribute in attributes.extract_if(.., is_ours) {
            let mut own = Self::parse(
                attribute.meta.require_list().map(|list| list.tokens.clone()).unwrap_or_default(),
            );
            requires.append(&mut own.requires);
            self.errors.append(&mut own.errors);
        }
        requires
    }

    /// A scope for generated items, in which `__appl` names what they need.
    pub fn scope(&self, items: &TokenStream) -> TokenStream {
        let imports = self.imports();
        quote!(const _: () = { #imports #items };)
    }

    pub fn imports(&self) -> TokenStream {
        let krate = &self.krate;
        quote!(#[allow(unused_imports, clippy::wildcard_imports)] use #krate::__private::{self as __appl, fallbacks::*};)
    }
}

/// The error for the first bracket that is nested too deep to hand to the parser.
pub(crate) fn too_deep(item: &TokenStream) -> Option<syn::Error> {
    let mut open = vec![(item.clone(), 0)];
    while let Some((tokens, depth)) = open.pop() {
        for token in tokens {
            match token {
                TokenTree::Group(group) if depth == MAX_DEPTH => {
                    let message = format!(
                        "this is nested more than {MAX_DEPTH} brackets deep; \
                         move a part of it into another `#[probabilistic]` function"
                    );
                    return Some(syn::Error::new(group.span_open(), message));
                }
                TokenTree::Group(group) => open.push((group.stream(), depth + 1)),
                _ => {}
            }
        }
    }
    None
}
