//! What the expansion of `#[probabilistic]` calls.

mod forms;
pub mod lookup;
mod number;
mod operand;

pub use appl_ir::link::{Describe, Description, Instance, Slot, link};
pub use appl_ir::{ArithOp, Program, Span, syntax};
pub use forms::*;
pub use number::{Amount, Integer};
pub use operand::{OnOtherTypes, Operand, Operands};
pub use rand::Rng;

use crate::Generator;
pub use crate::distributions::*;
pub use crate::{Call, Invocation, Run, plain_call, tick};

/// The type that `f::program()` takes for a type parameter with the standard library's bounds.
#[derive(Clone, Copy, Debug, Default, Hash, PartialEq, Eq, PartialOrd, Ord)]
pub struct StandIn(u8);

impl std::fmt::Display for StandIn {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.0.fmt(f)
    }
}

/// Evaluates `first`, and keeps it alive while `value` is evaluated.
#[inline(always)]
pub fn after<First, T>(_first: First, value: T) -> T {
    value
}

/// Runs `body` on a local copy of the generator, which unlike the original can stay in registers.
#[inline(always)]
pub fn on_a_copy<T>(generator: &mut Generator, body: impl FnOnce(&mut Generator) -> T) -> T {
    let mut copy = generator.clone();
    let result = body(&mut copy);
    *generator = copy;
    result
}

/// Compiles only if both are the same function.
#[inline(always)]
pub fn same_function<F>(written: F, _standard: F) -> F {
    written
}

// The rest serves the copy of a body that is compiled for its types and never run.

/// A value of any type, for code that is never run.
pub fn unreachable_value<T>() -> T {
    unreachable!("this code exists only to be type-checked")
}

/// Another value of a variable's type.
pub fn another<T>(_variable: &T) -> T {
    unreachable_value()
}

/// The generator and the run.
pub fn probe_context() -> (&'static mut crate::Generator, &'static mut Run) {
    unreachable_value()
}

/// Ties a slot to a function's result, and gives its body a place to `return` from.
pub fn probe<T>(_result: Slot<T>, _body: impl FnOnce() -> T) {}

/// The result of a closure around a foreign macro. A `return` or a `?` in the macro cannot make one.
#[derive(Debug)]
pub struct MacroMustNotLeaveTheFunction<T>(std::marker::PhantomData<T>);

impl<T> MacroMustNotLeaveTheFunction<T> {
    /// Wraps the macro's value.
    pub fn new(_value: T) -> Self {
        unreachable_value()
    }
}

/// The value of a foreign macro that stays within itself.
pub fn contain<T>(_call: impl FnOnce() -> MacroMustNotLeaveTheFunction<T>) -> T {
    unreachable_value()
}

/// Stands for a function without the attribute.
#[derive(Debug)]
pub struct PlainFunction;

/// Carries the error for a call of a plain function.
#[diagnostic::on_unimplemented(
    message = "this function is not `#[probabilistic]`",
    label = "the analysis cannot follow this call",
    note = "if it ticks or samples, put `#[probabilistic]` on it; \
            otherwise call it as `opaque!(f(..))`, which runs but is not analysed"
)]
pub trait Probabilistic {}

/// Where rustc looks for the entry point that a plain function lacks, and finds the error above.
pub trait MissingEntry {
    /// Has the name of the real entry point.
    fn __run() {}
}

impl<F: Probabilistic> MissingEntry for F {}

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
