//! What the user may choose about an analysis.

use std::time::Duration;

use appl_ir::Program;

use super::error::AnalysisError;
use crate::limits::Clock;

/// Which engine proves the bounds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// The tightest of what applies.
    #[default]
    Auto,
    /// Polynomial potentials, found by linear programming.
    Templates,
    /// Enumeration of the reachable states, at concrete arguments.
    Exact,
}

/// Which of the templates' proofs are given up if they take long. Refinement is often quicker then.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Abridgement {
    /// Each runs to its end.
    #[default]
    None,
    /// The second proof, which is on a finer model.
    SecondProof,
    /// Both, so that the analysis may end with a limit.
    BothProofs,
}

/// The settings of one analysis. The facade's builder has a method for each that the user may choose.
#[derive(Clone, Debug)]
pub struct Options {
    /// The name of the cost to bound, if it is not the unnamed one.
    pub cost: Option<String>,
    /// The highest moment to bound.
    pub order: usize,
    /// The degree of the first moment's template, if it is not to be searched for.
    pub degree: Option<usize>,
    /// The engine.
    pub method: Method,
    /// The most states that the exact engine enumerates. Refinement's work is in proportion to it.
    pub max_states: usize,
    /// The most variables in one linear program.
    pub max_lp_size: usize,
    /// The longest that the analysis may take. With none, no result depends on the machine's speed.
    pub time_limit: Option<Duration>,
    /// Whether a run may panic without that being an error.
    pub allow_panics: bool,
    /// Whether each engine runs to its end, and in exact numbers, where a narrow interval would come sooner.
    pub is_thorough: bool,
    /// Keeps `time_limit` across the parts of an analysis that is under way.
    pub clock: Clock,
    /// The share of its value to which refinement narrows each interval.
    pub precision: Option<f64>,
    /// Whether claims will be refined, so that a limit of the other engines need not end the analysis.
    pub decides_claims: bool,
    /// What the templates may leave undone, at concrete arguments.
    pub abridgement: Abridgement,
}

impl Options {
    /// The highest order that may be asked for.
    pub const MAX_ORDER: usize = 16;
    /// The highest degree that may be asked for.
    pub const MAX_DEGREE: usize = 8;

    /// The same options, with the time limit running from now unless it already is.
    pub(crate) fn started(&self) -> Self {
        Self { clock: self.clock.limited(self.time_limit), ..self.clone() }
    }

    /// Whether refinement may follow the other engines.
    pub(crate) fn may_refine(&self) -> bool {
        self.method == Method::Auto && (self.precision.is_some() || self.decides_claims)
    }

    /// `program` with only the ticks of the cost that is asked for.
    pub(crate) fn on_cost(&self, program: &Program) -> Result<Program, AnalysisError> {
        program
            .on_cost(self.cost.as_deref())
            .map_err(|message| AnalysisError::Unsupported { message })
    }

    /// Checks the order, the degree and the precision against their limits.
    pub fn check(&self) -> Result<(), AnalysisError> {
        let problem = self.precision.and_then(|share| match self.method {
    _ if !(share > 0.0 && share <= 1.0) => Some(format!("the precision must be in (0, 1], and this is {share}; 0.01 asks for one per cent")),
    Method::Auto => None,
    method => Some(format!("`Method::{method:?}` cannot be refined; leave out either the method or the precision")),
});
        if let Some(message) = problem {
            return Err(AnalysisError::Unsupported { message });
        }
        if self.order == 0 {
            let message = "the order must be at least 1; `.order(1)` bounds the mean".into();
            return Err(AnalysisError::Unsupported { message });
        }
        let asked = [
            ("order", self.order, Self::MAX_ORDER),
            ("degree", self.degree.unwrap_or(0), Self::MAX_DEGREE),
        ];
        match asked.into_iter().find(|(_, value, limit)| value > limit) {
            None => Ok(()),
            Some((name, value, limit)) => Err(AnalysisError::Limit {
                message: format!(
                    "{name} {value} is above the limit of {limit}; ask for `.{name}({limit})` or less"
                ),
            }),
        }
    }
}

impl Default for Options {
    fn default() -> Self {
        Self {
            cost: None,
            order: 2,
            degree: None,
            method: Method::Auto,
            max_states: 1_000_000,
            max_lp_size: 20_000,
            time_limit: None,
            allow_panics: false,
            is_thorough: false,
            clock: Clock::default(),
            precision: None,
            decides_claims: false,
            abridgement: Abridgement::None,
        }
    }
}
