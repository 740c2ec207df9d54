//! The procedural macros of `appl-lang`. Use them through that crate.

mod assert_bounds;
mod body;
mod conditional;
mod crate_path;
mod data;
mod function;
mod implementation;
mod item;
mod owner;
mod routine;
mod source;
mod tokens;
mod traits;

use proc_macro::TokenStream;

/// Makes a function's cost a subject of analysis and simulation, and leaves it an ordinary function.
///
/// The body may use `tick!`, `prob!`, `sample!`, `nondet!`, `assume!` and `opaque!`. Beside the
/// function `f` go `f::program()`, its Appl program, and `f::with(arguments)`, which applies it.
///
/// On a `struct` or an `enum` it lets the analysis follow the fields. On an `impl` block or a
/// `trait` it marks each method, and a method in it may repeat the attribute to add `requires`.
///
/// | Option | Meaning |
/// |---|---|
/// | `requires = condition` | A pre-condition. Every call checks it, and the analysis assumes it. |
/// | `crate = path` | Where to find this library, if another crate re-exports it. |
#[proc_macro_attribute]
pub fn probabilistic(options: TokenStream, item: TokenStream) -> TokenStream {
    item::expand(options.into(), item.into()).into()
}

/// The expansion of `appl::assert_bounds!`, which passes its crate's path first.
#[doc(hidden)]
#[proc_macro]
pub fn assert_bounds(input: TokenStream) -> TokenStream {
    assert_bounds::expand(input.into()).into()
}
