//! What an engine has proven about the cost at concrete arguments.

use std::collections::BTreeSet;
use std::fmt;
use std::sync::Arc;

use appl_ir::{CompareOp, Notes, Rational, Span};

use super::derivation::Derivation;
use super::remarks::{Assumption, Unproven};
use crate::math::Range;

/// What one engine has proven at concrete arguments. Every fact holds for every adversary.
/// The cost of a run that never ends is the limit of its partial sums.
#[derive(Clone, Debug, Default)]
pub(crate) struct Facts {
    /// `raw[k - 1]` encloses E[cost^k], for k up to the order.
    pub raw: Vec<Range>,
    /// For each of those, why an end is missing. It may be empty.
    pub reasons: Vec<Reasons>,
    /// `central[k - 1]` encloses E[(cost − E cost)^k], where the engine knows more than `raw` implies.
    /// It may be empty.
    pub central: Vec<Range>,
    /// The cost lies in this range with probability one.
    pub support: Range,
    /// Exponential bounds on the tails.
    pub exponential: Vec<ExponentialTail>,
    /// The cost's distribution.
    pub distribution: Option<Arc<dyn CostDistribution>>,
    /// Whether the exact engine enclosed the probability of a test. The templates may then find that
    /// it cancels, which makes a moment exact, or they may find an exponential tail.
    pub cuts_samples: bool,
    /// Whether all states were listed, so that a missing end is not for want of a certificate.
    pub is_by_enumeration: bool,
    /// If all states were listed, the lines at which a run may tick a constant zero. A panic is marked so.
    pub free_ticks: Option<BTreeSet<Span>>,
    /// Whether the templates were stopped in favour of these facts. They might have found an exact
    /// value, or an exponential tail.
    pub is_hasty: bool,
    /// Whether a long proof or listing was given up for the sake of refinement.
    pub is_abridged: bool,
    /// A condition that was trusted, and is to blame if these facts contradict each other.
    pub suspect: Option<Span>,
    /// What was trusted.
    pub assumptions: Vec<Assumption>,
    /// The proof, for reading.
    pub derivation: Derivation,
}

/// With X the cost (or its negation, if `lower`), and g(λ) = (e^(λ·step) − 1 − λ·step) / step²
/// (λ²/2 at step 0), for every λ > 0 with λ > slope·g(λ):
///
/// P[X ≥ a] ≤ exp(−λ·(a − start) + g(λ)·(slope·a + offset)).
#[derive(Clone, Debug)]
pub(crate) struct ExponentialTail {
    pub lower: bool,
    pub start: Rational,
    pub step: Rational,
    pub slope: Rational,
    pub offset: Rational,
}

/// Upper bounds on tail probabilities, read off the cost's own distribution.
pub(crate) trait CostDistribution:
    fmt::Debug + Send + Sync + std::panic::RefUnwindSafe
{
    /// The least value known not to be exceeded with probability at least `level`.
    fn quantile(&self, level: &Rational) -> Option<Rational>;
    /// At least P[cost `relation` threshold], for `<`, `<=`, `>=` or `>`.
    fn probability(&self, relation: CompareOp, threshold: &Rational) -> Rational;
}

impl Facts {
    /// Adds the linker's assumptions, and its likeliest unknown to the advice for each missing end.
    pub fn take_note(&mut self, notes: &Notes) {
        self.assumptions.extend(Assumption::noted(notes));
        for reason in self.reasons.iter_mut().flatten().flatten() {
            Arc::make_mut(reason)
                .advice
                .extend(notes.likely_causes().next().map(|cause| format!("; {cause}")));
        }
    }
}

/// Why the lower end of a range is missing, and why the upper end is.
pub(crate) type Reasons = [Option<Arc<Unproven>>; 2];
