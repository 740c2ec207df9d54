//! The procedural macros of `appl-lang`. Use them through that crate.

mod assert_bounds;
mod body;
mod crate_path;
mod function;
mod source;
mod tokens;

use proc_macro::TokenStream;

/// Makes a function's cost a subject of analysis and simulation, and leaves it an ordinary function.
///
/// The body may use `tick!`, `prob!`, `sample!`, `nondet!`, `assume!` and `opaque!`. Beside the
/// function `f` go `f::program()`, its Appl program, and `f::with(arguments)`, which applies it.
///
/// | Option | Meaning |
/// |---|---|
/// | `requires = condition` | A pre-condition. Every call checks it, and the analysis assumes it. |
/// | `crate = path` | Where to find this library, if another crate re-exports it. |
#[proc_macro_attribute]
pub fn probabilistic(options: TokenStream, item: TokenStream) -> TokenStream {
    function::expand(options.into(), item.into()).into()
}

/// The expansion of `appl::assert_bounds!`, which passes its crate's path first.
#[doc(hidden)]
#[proc_macro]
pub fn assert_bounds(input: TokenStream) -> TokenStream {
    assert_bounds::expand(input.into()).into()
}
