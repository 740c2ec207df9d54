//! Stand-ins for type parameters.
//!
//! `f::program()` should need no type arguments, but the probe needs some types to be compiled at.
//! Where every bound is one of the standard library's, stand-ins serve; otherwise the caller's types are used.

use syn::{GenericArgument, PathArguments, Type, TypeParamBound};

use crate::routine::{MakeStatic, bounds_of, names};
use crate::tokens::{identifiers, mentions};

/// The traits that `StandIn` implements.
const OF_DATA: &str =
    "Sized Send Sync Unpin Clone Copy Debug Display Default Hash PartialEq Eq PartialOrd Ord";
/// The traits of those that function pointers and iterators implement.
const OF_ALL: &str = "Sized Send Sync Unpin Clone Debug";

/// A stand-in for each type parameter, if all have one.
pub(super) fn stand_ins(generics: &syn::Generics) -> Option<Vec<Type>> {
    let (bounds, true) = bounds_of(generics) else { return None };
    let constants: Vec<_> =
        generics.const_params().map(|constant| constant.ident.clone()).collect();
    let usable =
        |stand_in: &Type| !mentions(stand_in, &constants) && !has_projection(stand_in, generics);
    bounds.iter().map(|(_, bounds)| stand_in(bounds).filter(usable)).collect()
}

/// Whether the type has a part such as `I::Item`, which cannot be written on an alias `I`.
fn has_projection(ty: &Type, generics: &syn::Generics) -> bool {
    let words = identifiers(ty);
    words.windows(2).any(|pair| pair[1] == "Item" && names(generics).contains(&pair[0]))
}

fn stand_in(bounds: &[&TypeParamBound]) -> Option<Type> {
    let (mut special, mut plain) = (None, Vec::new());
    for bound in bounds {
        let TypeParamBound::Trait(bound) = bound else { continue };
        let last = bound.path.segments.last().filter(|_| bound.lifetimes.is_none())?;
        let found: Type = match (last.ident.to_string().as_str(), &last.arguments) {
            ("Fn" | "FnMut" | "FnOnce", PathArguments::Parenthesized(call)) => {
                syn::parse_quote!(fn #call)
            }
            (
                "Iterator" | "IntoIterator" | "ExactSizeIterator",
                PathArguments::AngleBracketed(list),
            ) => {
                let GenericArgument::AssocType(item) = list.args.first()? else { return None };
                let item =
                    Some(&item.ty).filter(|_| list.args.len() == 1 && item.ident == "Item")?;
                syn::parse_quote!(::std::vec::IntoIter<#item>)
            }
            (name, PathArguments::None) => {
                plain.push(name.to_owned());
                continue;
            }
            _ => return None,
        };
        if special.replace(found).is_some() {
            return None;
        }
    }
    let allowed = if special.is_some() { OF_ALL } else { OF_DATA };
    let is_met = plain.iter().all(|name| allowed.split(' ').any(|listed| listed == name));
    let mut stand_in = special.unwrap_or_else(|| syn::parse_quote!(__appl::StandIn));
    MakeStatic::NAMED.apply(&mut stand_in);
    is_met.then_some(stand_in)
}
