//! The error for a call that the analysis cannot follow, carried by a trait that is not implemented.

use appl_link::probe::Unmarked;

/// Carries the error for a `#[probabilistic]` function that is called from untracked code.
#[diagnostic::on_unimplemented(
    message = "the cost of this `#[probabilistic]` call would not be counted",
    label = "called from `opaque!`, `unsafe` or another macro",
    note = "call it directly in the function's body, and keep its result in a variable"
)]
pub trait Plain {}

#[diagnostic::do_not_recommend]
impl Plain for Unmarked {}

/// Compiles only for a plain function.
pub fn not_probabilistic(_key: impl Plain) {}
