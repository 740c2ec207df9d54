//! The analysis of `appl-lang`. Use it through that crate; only what it re-exports is stable.

mod error;
mod facts;
mod moments;
mod options;

pub use error::AnalysisError;
pub use facts::{Assumption, Unproven};
pub use options::{Method, Options};
