//! Bounds as formulas in the parameters.

use appl_ir::Program;

use crate::{AnalysisError, Claim, Options, Verdict};

/// Bounds as (piecewise) polynomials in the parameters.
#[derive(Clone, Debug)]
pub enum SymbolicBounds {}

impl SymbolicBounds {
    /// Decides `claim` for all arguments that meet the pre-condition.
    #[doc(hidden)]
    pub fn decide(&self, _: &Claim) -> Verdict {
        match *self {}
    }
}

/// Proves bounds on the cost of `program` for all arguments that meet its pre-condition.
pub fn symbolic_bounds(_: &Program, _: &Options) -> Result<SymbolicBounds, AnalysisError> {
    Err(AnalysisError::Unsupported { message: "the template engine is not linked in".into() })
}
