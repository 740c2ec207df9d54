//! Prove bounds on the mean, variance, higher moments and tails of a randomized function's cost.

#[cfg(feature = "analysis")]
mod analyze;
#[cfg(feature = "analysis")]
mod assertion;
#[cfg(feature = "analysis")]
mod compare;
mod forms;
mod options;
#[cfg(feature = "analysis")]
mod report;
mod simulate;
#[cfg(feature = "analysis")]
mod sweep;

pub use appl_ir::{Error, ErrorKind, Number, Program, Rational, Span};
pub use appl_macros::probabilistic;
pub use appl_runtime::{Invocation, RunError, StandardErrors, Statistics};
#[cfg(feature = "analysis")]
pub use {
    self::analyze::{AnalysisBuilder, Subject, analyze},
    self::compare::{Comparison, ComparisonBuilder, compare},
    self::sweep::{Sweep, SweepBuilder, sweep},
    appl_analysis::{
        Assumption, Bounds, Inequality, Interval, Method, SymbolicBounds, TailBound, Unproven,
    },
    appl_runtime::ClaimCheck,
};

pub use self::simulate::{SimulationBuilder, simulate};

/// The attribute, the macros and the functions, for `use appl::prelude::*`.
pub mod prelude {
    #[cfg(feature = "analysis")]
    pub use crate::{Method, analyze, assert_bounds, compare, sweep};
    pub use crate::{assume, nondet, opaque, prob, probabilistic, sample, simulate, tick};
}

/// What the macros' expansions refer to. Not part of the API.
#[doc(hidden)]
pub mod __private {
    pub use appl_runtime::native::*;
    #[cfg(feature = "analysis")]
    pub use {
        crate::assertion::{Fixed, Stated, StatedQuantity, Term, TrackedValue, UntrackedValue},
        crate::assertion::{assert_at, assert_for_all},
        appl_analysis::Quantity,
        appl_ir::{CompareOp, IntType, Type, UnaryOp},
        appl_macros::assert_bounds,
    };
}
