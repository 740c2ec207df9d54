//! What the expansion of `#[probabilistic]` calls.

mod calls;
mod forms;
pub mod lookup;
mod number;
mod operand;

pub use appl_ir::link::{Describe, Description, Instance, Slot, link};
pub use appl_ir::{ArithOp, Program, Span, syntax};
pub use calls::*;
pub use forms::*;
pub use number::{Amount, Integer};
pub use operand::{OnOtherTypes, Operand, Operands};
pub use rand::Rng;

pub use crate::batch::run_batch;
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
