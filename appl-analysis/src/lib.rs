//! The analysis of `appl-lang`. Use it through that crate; only what it re-exports is stable.

mod bounds;
mod cells;
mod dispatch;
mod formulas;
mod limits;
mod math;
mod model;
mod request;
mod states;
mod templates;

pub use bounds::{Bounds, Inequality, Interval, TailBound};
pub use dispatch::{SymbolicBounds, bounds_at, symbolic_bounds};
pub use request::{
    Abridgement, AnalysisError, Assumption, Claim, Method, Options, Outcome, Quantity,
    RealFunction, Unproven, Verdict,
};

/// Whether this crate was compiled with any optimisation.
pub const IS_OPTIMISED: bool = !cfg!(unoptimised);
