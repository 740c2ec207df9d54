//! The procedural macros of `appl-lang`. Use them through that crate.

mod assert_bounds;

use proc_macro::TokenStream;

/// The expansion of `appl::assert_bounds!`, which passes its crate's path first.
#[doc(hidden)]
#[proc_macro]
pub fn assert_bounds(input: TokenStream) -> TokenStream {
    assert_bounds::expand(input.into()).into()
}
