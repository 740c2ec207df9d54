//! The analysis of `appl-lang`. Use it through that crate; only what it re-exports is stable.

mod bounds;
mod claim;
mod dispatch;
mod error;
mod exact;
mod facts;
mod moments;
mod options;
mod symbolic;

pub use bounds::{Bounds, Inequality, Interval, TailBound};
pub use claim::{Claim, Outcome, Quantity, Verdict};
pub use dispatch::bounds_at;
pub use error::AnalysisError;
pub use facts::{Assumption, Unproven};
pub use options::{Method, Options};
pub use symbolic::{SymbolicBounds, symbolic_bounds};
