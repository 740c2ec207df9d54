//! The record of `actual = ..` outcomes, from which `compare` tests each claimed distribution.
//!
//! A claim's parameters may change from one outcome to the next, so outcomes are recorded in two
//! forms that do not depend on them: the distance from the claimed mean, and the randomised
//! probability-integral transform, which is uniform on [0, 1] if the claim is true.

mod cumulative;
mod position;

use appl_ir::Span;
use rand::{RngExt, SeedableRng};

use crate::Generator;
pub(crate) use position::Position;

/// The number of equal parts into which [`ClaimRecord::bins`] divides [0, 1].
pub const CLAIM_BINS: usize = 16;

/// The outcomes at every `actual = ..` that was reached.
#[derive(Clone, Debug)]
pub struct Claims {
    records: Vec<ClaimRecord>,
    /// Apart from the run's generator, so that recording changes no run.
    generator: Generator,
}

/// The outcomes at one `actual = ..`.
#[derive(Clone, Debug, PartialEq)]
pub struct ClaimRecord {
    /// Where the claim is made.
    pub span: Span,
    /// The claim as written, such as `prob!(0.3)`.
    pub claim: &'static str,
    /// The number of outcomes.
    pub count: u64,
    /// How many of them the claim rules out.
    pub impossible: u64,
    /// The sum of the outcomes, with `true` as 1.
    pub observed_sum: f64,
    /// The sum of the claimed means.
    pub expected_sum: f64,
    /// The sum of the claimed variances: the variance of `observed_sum - expected_sum`.
    pub variance_sum: f64,
    /// The histogram of the transformed outcomes.
    pub bins: [u64; CLAIM_BINS],
}

impl Claims {
    /// An empty record.
    pub fn new(seed: u64) -> Self {
        Self { records: Vec::new(), generator: Generator::seed_from_u64(seed) }
    }

    /// One record for each claim, in the order in which they were first reached.
    pub fn records(&self) -> &[ClaimRecord] {
        &self.records
    }

    /// Adds the outcomes of `other`.
    pub fn merge(&mut self, other: &Self) {
        for theirs in &other.records {
            let ours = self.record_of(&theirs.span, theirs.claim);
            ours.count += theirs.count;
            ours.impossible += theirs.impossible;
            ours.observed_sum += theirs.observed_sum;
            ours.expected_sum += theirs.expected_sum;
            ours.variance_sum += theirs.variance_sum;
            ours.bins.iter_mut().zip(theirs.bins).for_each(|(ours, theirs)| *ours += theirs);
        }
    }

    pub(crate) fn observe(&mut self, span: &Span, claim: &'static str, position: &Position) {
        let uniform = position.below + position.at * self.generator.random::<f64>();
        let record = self.record_of(span, claim);
        record.count += 1;
        record.impossible += u64::from(!position.possible);
        if position.outcome.is_finite() {
            record.observed_sum += position.outcome;
            record.expected_sum += position.mean;
            record.variance_sum += position.variance;
        }
        record.bins[((uniform * CLAIM_BINS as f64) as usize).min(CLAIM_BINS - 1)] += 1;
    }

    fn record_of(&mut self, span: &Span, claim: &'static str) -> &mut ClaimRecord {
        let same = |record: &ClaimRecord| {
            record.span.line == span.line && record.span.file == span.file && record.claim == claim
        };
        let index = self.records.iter().position(same).unwrap_or_else(|| {
            self.records.push(ClaimRecord {
                span: *span,
                claim,
                count: 0,
                impossible: 0,
                observed_sum: 0.0,
                expected_sum: 0.0,
                variance_sum: 0.0,
                bins: [0; CLAIM_BINS],
            });
            self.records.len() - 1
        });
        &mut self.records[index]
    }
}
