//! The names of the inequalities.

use std::fmt;

use appl_ir::{Rounding, decimal};

/// A way to bound a tail probability.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Inequality {
    /// Nothing is proven: a probability is at most 1, and a quantile at most ∞.
    Trivial,
    /// The cost never leaves a proven range.
    Support,
    /// The probability is read off the cost's own distribution.
    Distribution,
    /// Markov's inequality on the raw moment of this order.
    Markov(usize),
    /// Cantelli's one-sided inequality on the variance.
    Cantelli,
    /// Chebyshev's inequality on the central moment of this even order.
    Chebyshev(usize),
    /// A one-sided bound from all the moments together.
    Moments,
    /// An exponential bound from a martingale with bounded steps.
    Exponential,
}

impl fmt::Display for Inequality {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Trivial => f.pad("no inequality"),
            Self::Support => f.pad("the cost's range"),
            Self::Distribution => f.pad("the cost's distribution"),
            Self::Markov(k) => f.pad(&format!("Markov on moment {k}")),
            Self::Cantelli => f.pad("Cantelli"),
            Self::Chebyshev(k) => f.pad(&format!("Chebyshev on moment {k}")),
            Self::Moments => f.pad("all moments together"),
            Self::Exponential => f.pad("the exponential bound"),
        }
    }
}

/// An upper bound on a probability or a quantile, and the inequality that proves it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TailBound {
    value: f64,
    inequality: Inequality,
}

impl TailBound {
    pub(super) fn new(value: f64, inequality: Inequality) -> Self {
        Self { value, inequality }
    }

    /// The bound, rounded up.
    pub fn value(&self) -> f64 {
        self.value
    }

    /// The inequality that proves it.
    pub fn inequality(&self) -> Inequality {
        self.inequality
    }
}

impl fmt::Display for TailBound {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("≤ {} by {}", decimal(self.value, 5, Rounding::Up), self.inequality))
    }
}
