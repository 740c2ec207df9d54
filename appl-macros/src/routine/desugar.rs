//! A method in the form of a free function, which is how its probe is compiled.

use proc_macro2::{Delimiter, Ident, Literal, TokenStream, TokenTree};
use quote::{ToTokens, format_ident, quote};
use syn::{FnArg, Pat, Receiver, ReceiverKind, Signature, Type};

use crate::tokens::{RECEIVER, is_punct, regrouped};

/// The `impl` block or the trait in which a method stands.
pub(crate) struct Home {
    /// Without `Self` in them.
    pub generics: syn::Generics,
    /// What `Self` means.
    pub ty: Type,
    pub of_trait: Option<syn::Path>,
    /// The names of its associated types.
    associated: Vec<Ident>,
}

impl Home {
    pub fn new(
        generics: &syn::Generics,
        ty: Type,
        of_trait: Option<syn::Path>,
        associated: Vec<Ident>,
    ) -> Self {
        let mut home = Self { generics: syn::Generics::default(), ty, of_trait: None, associated };
        home.of_trait = of_trait.map(|path| home.rewritten(&path, syn::parse2));
        let where_clause =
            generics.where_clause.as_ref().map(|clause| home.rewritten(clause, syn::parse2));
        home.generics = syn::Generics { where_clause, ..home.rewritten(generics, syn::parse2) };
        home
    }

    /// The path of a method.
    pub fn path_of(&self, method: &Ident) -> TokenStream {
        let (ty, of_trait) = (&self.ty, self.of_trait.iter());
        quote!(<#ty #(as #of_trait)*>::#method)
    }

    pub fn signature(&self, written: &Signature) -> Signature {
        let mut signature = written.clone();
        if let Some(first) = signature.inputs.first_mut()
            && let FnArg::Receiver(receiver) = first
        {
            let ty = match &receiver.kind {
                ReceiverKind::Reference(_, lifetime, mutability) => {
                    quote!(&#lifetime #mutability Self)
                }
                ReceiverKind::Typed(_, ty) => quote!(#ty),
                _ => quote!(Self),
            };
            let pattern = pattern(receiver, RECEIVER);
            *first = syn::parse_quote!(#pattern: #ty);
        }
        self.rewritten(&signature, syn::parse2)
    }

    /// `syntax` without `self` and `Self`. If that does not parse, rustc will say what is wrong with it as it is.
    pub fn rewritten<T: ToTokens + Clone>(
        &self,
        syntax: &T,
        parse: impl Fn(TokenStream) -> syn::Result<T>,
    ) -> T {
        parse(self.tokens(syntax.to_token_stream())).unwrap_or_else(|_| syntax.clone())
    }

    fn tokens(&self, tokens: TokenStream) -> TokenStream {
        let (tokens, mut rewritten) = (Vec::from_iter(tokens), TokenStream::new());
        // An item in a body has a `Self` of its own.
        let (mut starts_statement, mut is_in_item) = (true, false);
        for (at, token) in tokens.iter().enumerate() {
            let is_path = is_punct(tokens.get(at + 1), ':') && is_punct(tokens.get(at + 2), ':');
            let is_item = |name: &Ident| {
                ["impl", "trait", "struct", "enum", "use"].iter().any(|keyword| name == keyword)
            };
            is_in_item |= starts_statement
                && matches!(token, TokenTree::Ident(name) if is_item(name))
                && has_body(&tokens[at..]);
            match token {
                _ if is_in_item => token.to_tokens(&mut rewritten),
                TokenTree::Ident(name) if name == "self" && !is_path => {
                    Ident::new(RECEIVER, name.span()).to_tokens(&mut rewritten)
                }
                TokenTree::Ident(name) if name == "Self" => {
                    rewritten.extend(self.own_type(tokens.get(at + 3).filter(|_| is_path)))
                }
                TokenTree::Group(group) => {
                    regrouped(group, self.tokens(group.stream())).to_tokens(&mut rewritten)
                }
                TokenTree::Literal(literal) => in_format_string(literal).to_tokens(&mut rewritten),
                _ => token.to_tokens(&mut rewritten),
            }
            let is_group = |delimiter| matches!(token, TokenTree::Group(group) if group.delimiter() == delimiter);
            let ends = is_punct(Some(token), ';') || is_group(Delimiter::Brace);
            is_in_item &= !ends;
            starts_statement = ends
                || is_group(Delimiter::Bracket)
                || matches!(token, TokenTree::Ident(name) if name == "pub");
        }
        rewritten
    }

    /// `Self` as it can stand before `::member`, or anywhere else.
    fn own_type(&self, member: Option<&TokenTree>) -> TokenStream {
        let mut ty = &self.ty;
        while let Type::Group(inner) = ty {
            ty = &inner.elem;
        }
        match (member, &self.of_trait, ty) {
            (Some(TokenTree::Ident(name)), Some(of_trait), _) if self.associated.contains(name) => {
                quote!(<#ty as #of_trait>)
            }
            (.., Type::Path(path)) if path.qself.is_none() => {
                let mut path = path.path.clone();
                for segment in &mut path.segments {
                    if let syn::PathArguments::AngleBracketed(list) = &mut segment.arguments {
                        list.colon2_token.get_or_insert_default();
                    }
                }
                quote!(#path)
            }
            (Some(_), ..) => quote!(<#ty>),
            _ => quote!(#ty),
        }
    }
}

/// Whether the tokens go on to the end of an item, which `impl Trait` in a type does not.
fn has_body(tokens: &[TokenTree]) -> bool {
    tokens.iter().any(|token| {
        is_punct(Some(token), ';')
            || matches!(token, TokenTree::Group(group) if group.delimiter() == Delimiter::Brace)
    })
}

fn in_format_string(literal: &Literal) -> Literal {
    let text = literal.to_string();
    let renamed = ["}", ":"].iter().fold(text.clone(), |text, end| {
        text.replace(&format!("{{self{end}"), &format!("{{{RECEIVER}{end}"))
    });
    let Some(mut renamed) = (renamed != text).then(|| renamed.parse::<Literal>().ok()).flatten()
    else {
        return literal.clone();
    };
    renamed.set_span(literal.span());
    renamed
}

/// The receiver as a variable of this name.
pub(super) fn pattern(receiver: &Receiver, name: &str) -> Pat {
    let ident = Ident::new(name, receiver.self_token.span);
    Pat::Ident(syn::PatIdent {
        attrs: Vec::new(),
        by_ref: None,
        mutability: receiver.mutability,
        ident,
        subpat: None,
    })
}

pub(super) fn takes(receiver: &Receiver) -> Ident {
    let by_reference = |is_mutable| if is_mutable { "Exclusive" } else { "Shared" };
    let kind = match &receiver.kind {
        ReceiverKind::Reference(_, _, mutability) => by_reference(mutability.is_some()),
        ReceiverKind::Typed(_, ty) => match &**ty {
            Type::Reference(reference) => by_reference(reference.mutability.is_some()),
            Type::Path(path) if path.path.is_ident("Self") => "Value",
            _ => "Smart",
        },
        _ => "Value",
    };
    format_ident!("{kind}")
}
