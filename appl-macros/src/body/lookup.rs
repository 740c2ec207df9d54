//! The methods of the standard library that are followed by name, and the check that a trait of the
//! user's has not taken such a name over. `appl_runtime::native::lookup` explains the check.

use proc_macro2::{Ident, TokenStream};
use quote::{quote, quote_spanned};
use syn::ExprMethodCall;

use super::methods::lists;
use crate::tokens::{generated_at, hidden, wrap};

/// Methods that leave the length of a slice or a `Vec` as it is, by the group that checks them.
const KEEP_LENGTH: [(&str, &str); 6] = [
    (
        "Reads",
        "split_at split_first split_last first last get iter windows chunks chunks_exact to_vec \
         contains starts_with ends_with binary_search binary_search_by binary_search_by_key \
         partition_point is_sorted concat join",
    ),
    (
        "Writes",
        "split_at_mut split_first_mut split_last_mut first_mut last_mut get_mut iter_mut chunks_mut \
         chunks_exact_mut swap reverse sort sort_by sort_by_key sort_unstable sort_unstable_by \
         sort_unstable_by_key select_nth_unstable rotate_left rotate_right fill fill_with \
         copy_from_slice clone_from_slice copy_within swap_with_slice",
    ),
    ("Measures", "len is_empty as_ptr"),
    ("Borrows", "as_slice"),
    ("BorrowsMutably", "as_mut_slice"),
    ("Clones", "clone"),
];

/// The other followed methods that take a reference. One that takes `self` is the first that Rust tries.
const BY_REFERENCE: [(&str, &str); 4] = [
    ("Compares", "cmp"),
    ("TestsRange", "contains"),
    ("TestsOption", "is_some is_none"),
    ("TestsResult", "is_ok is_err"),
];

pub(super) fn keeps_length(method: &str) -> bool {
    method == "into_iter" || KEEP_LENGTH.iter().any(|(_, names)| lists(names, method))
}

/// Code for the probe that compiles only if `method` is the standard one on what `reference` points to.
pub(super) fn standard_check(method: &Ident, reference: &TokenStream) -> Option<TokenStream> {
    let name = method.to_string();
    let rows = KEEP_LENGTH.iter().chain(&BY_REFERENCE).filter(|row| lists(row.1, &name));
    let span = generated_at(method.span());
    let groups = rows.flat_map(|&(group, _)| {
        let is_shared = matches!(group, "Reads" | "Measures" | "Clones");
        [group].into_iter().chain(is_shared.then_some("Reborrows"))
    });
    let checks = groups.map(|group| group_check(group, &Ident::new(&name, span), reference));
    checks.reduce(|first, second| quote!({ #first #second }))
}

fn group_check(group: &str, method: &Ident, reference: &TokenStream) -> TokenStream {
    let span = method.span();
    let group = Ident::new(group, span);
    quote_spanned!(span=> {
        use __appl::lookup::{self as __lookup, OtherReceiver as _};
        trait MethodMustBeTheStandardOne: ::core::marker::Sized {
            fn #method(self) -> __lookup::Decoy { loop {} }
        }
        impl<__T: __lookup::LastBefore<__lookup::#group>> MethodMustBeTheStandardOne for __T {}
        __lookup::standard_method(
            __lookup::receiver::<__lookup::#group, _>(#reference).stand_in().#method()
        );
    })
}

/// Code for the probe whose type is the number that `reference` points to, or else `()`: if that is
/// no number, or if its type is still open, so that `method` can only be a trait's of the user's.
pub(super) fn numeric_receiver(method: &str, reference: &Ident) -> TokenStream {
    let group =
        if lists("min max clamp cmp", method) { quote!(__lookup::Compares) } else { quote!(()) };
    quote!({
        use __appl::lookup::{self as __lookup, OpenType as _, OtherNumber as _};
        __lookup::Numeric((*#reference).to_ne_bytes(), __appl::Operand(#reference).primitive(), #group).followed()
    })
}

/// Adds the [`standard_check`] to a call in the probe.
pub(super) fn require_standard(call: &mut ExprMethodCall) {
    let (receiver, value) = (&call.receiver, hidden("receiver"));
    if let Some(check) = standard_check(&call.method, &quote!(#value)) {
        let code = quote!((*match &(#receiver) { #value => { #check #value } }));
        wrap(&mut call.receiver, code);
    }
}
