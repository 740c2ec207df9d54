//! `#[cfg]` and `#[cfg_attr]` inside a marked item.
//!
//! Only rustc knows whether a condition holds. So the item is emitted twice, once for each answer,
//! and the attribute expands again on the copy that remains.

use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::punctuated::Punctuated;
use syn::visit_mut::{self, VisitMut};

use crate::tokens::{is_punct, regrouped};

/// Stands where a `#[cfg]` does not hold, until the item is parsed. Where it remains, rustc's error quotes it.
const ABSENT: &str = "cfg_is_not_supported_in_this_place";

/// The two copies, if the item has a condition in it.
pub(crate) fn split(attribute: &TokenStream, item: &TokenStream) -> Option<TokenStream> {
    let mut condition = None;
    let present = decide(item.clone(), &mut condition, true);
    condition.as_ref()?;
    let absent = decide(item.clone(), &mut condition, false);
    Some(quote!(#[cfg(#condition)] #attribute #present #[cfg(not(#condition))] #attribute #absent))
}

/// Decides each attribute with this `condition`, which if there is none becomes the first that is met.
fn decide(tokens: TokenStream, condition: &mut Option<TokenStream>, holds: bool) -> TokenStream {
    let mut decided: Vec<TokenTree> = Vec::new();
    for token in tokens {
        let TokenTree::Group(group) = &token else {
            decided.push(token);
            continue;
        };
        let conditional = is_punct(decided.last(), '#').then(|| conditional(group)).flatten();
        let is_macro_call = matches!(&decided[..], [.., TokenTree::Ident(name), bang] if is_punct(Some(bang), '!') && !is_read(name));
        match conditional {
            Some((own, attributes))
                if condition.get_or_insert_with(|| own.clone()).to_string() == own.to_string() =>
            {
                decided.pop();
                let absent = syn::Ident::new(ABSENT, group.span());
                decided.extend(match (attributes, holds) {
                    (Some(attributes), true) => quote!(#(#[#attributes])*),
                    (None, false) => quote!(#[#absent]),
                    _ => TokenStream::new(),
                });
            }
            _ if is_macro_call => decided.push(token),
            _ => decided.push(regrouped(group, decide(group.stream(), condition, holds))),
        }
    }
    decided.into_iter().collect()
}

/// Whether the walk reads what follows this name and a `!`.
fn is_read(name: &syn::Ident) -> bool {
    let is_keyword = syn::parse2::<syn::Ident>(quote!(#name)).is_err();
    is_keyword || crate::body::may_be_understood(&name.to_string())
}

/// The condition of `[cfg(..)]`, or that of `[cfg_attr(..)]` with its attributes.
fn conditional(group: &Group) -> Option<(TokenStream, Option<Vec<TokenStream>>)> {
    let mut tokens = Vec::from_iter(group.stream());
    // A `macro_rules!` puts invisible brackets around an attribute that it passes on.
    while let [TokenTree::Group(inner)] = &tokens[..] {
        tokens = Vec::from_iter(inner.stream());
    }
    let [TokenTree::Ident(name), TokenTree::Group(list)] = &tokens[..] else { return None };
    let list = Vec::from_iter(list.stream());
    let mut parts = list
        .split(|token| is_punct(Some(token), ','))
        .filter(|part| !part.is_empty())
        .map(|part| part.iter().cloned().collect());
    let condition = parts.next().filter(|_| {
        group.delimiter() == Delimiter::Bracket && (name == "cfg" || name == "cfg_attr")
    })?;
    Some((condition, (name == "cfg_attr").then(|| parts.collect())))
}

/// Removes what a `#[cfg]` has left out.
pub(crate) fn remove_absent(item: &mut syn::Item) {
    if crate::tokens::identifiers(&*item).iter().any(|name| name == ABSENT) {
        Removal.visit_item_mut(item);
    }
}

fn is_present(node: &impl ToTokens) -> bool {
    let tokens = Vec::from_iter(node.to_token_stream());
    let mut attributes = tokens.chunks(2).take_while(|pair| is_punct(pair.first(), '#'));
    !attributes.any(|pair| matches!(pair.last(), Some(TokenTree::Group(group)) if group.stream().to_string() == ABSENT))
}

trait List {
    fn keep_present(&mut self);
}

impl<T: ToTokens> List for Vec<T> {
    fn keep_present(&mut self) {
        self.retain(is_present);
    }
}

impl<T: ToTokens, P> List for Punctuated<T, P> {
    fn keep_present(&mut self) {
        *self = std::mem::take(self).into_pairs().filter(|pair| is_present(pair.value())).collect();
    }
}

struct Removal;

macro_rules! lists {
    ($($visit:ident: $Node:ident.$list:ident,)*) => {
        impl VisitMut for Removal {$(
            fn $visit(&mut self, node: &mut syn::$Node) {
                node.$list.keep_present();
                visit_mut::$visit(self, node);
            }
        )*}
    };
}

lists! {
    visit_block_mut: Block.stmts,
    visit_expr_array_mut: ExprArray.elems,
    visit_expr_call_mut: ExprCall.args,
    visit_expr_closure_mut: ExprClosure.inputs,
    visit_expr_match_mut: ExprMatch.arms,
    visit_expr_method_call_mut: ExprMethodCall.args,
    visit_expr_struct_mut: ExprStruct.fields,
    visit_expr_tuple_mut: ExprTuple.elems,
    visit_fields_named_mut: FieldsNamed.named,
    visit_fields_unnamed_mut: FieldsUnnamed.unnamed,
    visit_generics_mut: Generics.params,
    visit_item_enum_mut: ItemEnum.variants,
    visit_item_impl_mut: ItemImpl.items,
    visit_item_trait_mut: ItemTrait.items,
    visit_pat_struct_mut: PatStruct.fields,
    visit_signature_mut: Signature.inputs,
}
