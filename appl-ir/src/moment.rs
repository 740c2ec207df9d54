//! The moments that proofs and simulations both report.

use std::fmt;

/// A moment of the cost. `Display` gives the name of the method that returns it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Moment {
    /// E\[cost^k\]
    Raw(usize),
    /// E\[(cost − mean)^k\]
    Central(usize),
    /// The standardised third central moment.
    Skewness,
    /// The standardised fourth central moment.
    Kurtosis,
}

impl Moment {
    /// The moments known at `order`, as reports list them.
    pub fn up_to(order: usize) -> Vec<Self> {
        let mut moments = vec![Self::Raw(1)];
        moments.extend((2..=order).map(Self::Central));
        moments.extend([Self::Skewness, Self::Kurtosis].into_iter().take(order.saturating_sub(2)));
        moments.extend((2..=order).map(Self::Raw));
        moments
    }
}

impl fmt::Display for Moment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Raw(1) => f.pad("mean"),
            Self::Central(2) => f.pad("variance"),
            Self::Raw(k) => f.pad(&format!("raw({k})")),
            Self::Central(k) => f.pad(&format!("central({k})")),
            Self::Skewness => f.pad("skewness"),
            Self::Kurtosis => f.pad("kurtosis"),
        }
    }
}
