//! What is asked of an analysis, and the forms in which an engine answers.

mod arguments;
mod claim;
mod derivation;
mod error;
mod exhaustion;
mod facts;
mod options;
mod remarks;

pub(crate) use self::arguments::{at_arguments, check_arguments};
pub use self::claim::{Claim, Outcome, Quantity, RealFunction, Verdict};
pub(crate) use self::derivation::Derivation;
pub use self::error::AnalysisError;
pub(crate) use self::exhaustion::Exhaustion;
pub(crate) use self::facts::{CostDistribution, ExponentialTail, Facts, Reasons};
pub use self::options::{Abridgement, Method, Options};
pub use self::remarks::{Assumption, Unproven};
