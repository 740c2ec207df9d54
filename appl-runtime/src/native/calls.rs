//! The errors for calls that the analysis cannot follow, each carried by a trait that is not implemented.

/// Stands for a function without the attribute.
#[derive(Debug)]
pub struct PlainFunction;

/// Carries the error for a call of a plain function.
#[diagnostic::on_unimplemented(
    message = "this function is not `#[probabilistic]`",
    label = "the analysis cannot follow this call",
    note = "if it ticks or samples, put `#[probabilistic]` on it; \
            otherwise call it as `opaque!(f(..))`, which runs but is not analysed",
    note = "a random value comes from `sample!` or `prob!`; \
            one from elsewhere is `sample!(distribution, actual = f(..))`"
)]
pub trait Probabilistic {}

/// Carries the error for a call with too many or too few arguments.
#[diagnostic::on_unimplemented(
    message = "`{Self}` takes another number of arguments",
    label = "wrong number of arguments"
)]
pub trait TakesTheseArguments {}

macro_rules! missing_entries {
    ($($entry:ident)*) => {
        /// Where rustc looks for an entry point that a function lacks, and finds one of the errors
        /// above. An entry point is named for its number of arguments.
        #[allow(missing_docs, reason = "none of these can be called")]
        pub trait MissingEntry {
            $(fn $entry() {})*
        }
    };
}

missing_entries!(__run0 __run1 __run2 __run3 __run4 __run5 __run6 __run7 __run8 __run9 __run10 __run11 __run12);

// Without the `for`, rustc would reject a bound that it can see to be false.
impl MissingEntry for PlainFunction where for<'a> Self: Probabilistic {}

/// Carries the error for a `#[probabilistic]` function that is called from untracked code.
#[diagnostic::on_unimplemented(
    message = "the cost of this `#[probabilistic]` call would not be counted",
    label = "called from a closure, `opaque!`, `unsafe`, `requires` or another macro",
    note = "call it directly in the function's body, and keep its result in a variable"
)]
pub trait Plain {}

#[diagnostic::do_not_recommend]
impl Plain for PlainFunction {}

/// Compiles only for a plain function.
pub fn not_probabilistic(_kind: impl Plain) {}
