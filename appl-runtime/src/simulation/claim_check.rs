//! Whether the real outcomes at an `actual = ..` fit the distribution claimed for them.

use std::fmt;

use appl_ir::{Rounding, Span, decimal};

use crate::{CLAIM_BINS, ClaimRecord};

/// A true claim strays this far about once in two million simulations.
const STANDARD_ERRORS: f64 = 5.0;
/// Rare events are not normally distributed, so a count may also be off by this many.
const RARE_EVENTS: f64 = 8.0;
/// Exceeded by χ² with 15 degrees of freedom about once in four million times.
const CHI_SQUARE_LIMIT: f64 = 60.0;
/// With fewer outcomes in each bin, the statistic is too far from χ².
const LEAST_PER_BIN: f64 = 20.0;

/// The test of one `actual = ..` against its claimed distribution. `Display` gives the finding.
#[derive(Clone, Debug, PartialEq)]
pub struct ClaimCheck(ClaimRecord);

impl ClaimCheck {
    pub(super) fn new(record: ClaimRecord) -> Self {
        Self(record)
    }

    /// Where the claim is made.
    pub fn span(&self) -> Span {
        self.0.span
    }

    /// How many real outcomes were seen.
    pub fn draws(&self) -> u64 {
        self.0.count
    }

    /// Whether an outcome was impossible, or the outcomes' mean or shape is beyond chance.
    pub fn is_contradicted(&self) -> bool {
        self.contradiction().is_some()
    }

    fn contradiction(&self) -> Option<String> {
        let record = &self.0;
        let count = record.count as f64;
        if record.impossible > 0 {
            return Some(format!("{} of them are impossible under it", record.impossible));
        }
        let rounding = 1e-9 * record.expected_sum.abs();
        let allowed = STANDARD_ERRORS * record.variance_sum.sqrt() + RARE_EVENTS + rounding;
        if (record.observed_sum - record.expected_sum).abs() > allowed {
            let [observed, expected] = [record.observed_sum, record.expected_sum]
                .map(|sum| decimal(sum / count, 4, Rounding::Nearest));
            return Some(format!("they average {observed}, and the claim says {expected}"));
        }
        let expected = count / CLAIM_BINS as f64;
        let squares = record.bins.iter().map(|&seen| (seen as f64 - expected).powi(2));
        let chi_square = squares.sum::<f64>() / expected;
        (expected >= LEAST_PER_BIN && chi_square > CHI_SQUARE_LIMIT).then(|| {
            let freedom = CLAIM_BINS - 1;
            format!("their distribution has another shape (χ² = {chi_square:.0}, where about {freedom} is expected)")
        })
    }
}

impl fmt::Display for ClaimCheck {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let ClaimRecord { claim, span, count, .. } = &self.0;
        match self.contradiction() {
            None => write!(f, "the claim `{claim}` ({span}) fits its {count} actual outcomes"),
            Some(finding) => write!(
                f,
                "the claim `{claim}` is contradicted by its {count} actual outcomes: {finding}\n  --> {span}\n   | {}",
                span.text
            ),
        }
    }
}
