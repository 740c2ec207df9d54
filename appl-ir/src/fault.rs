//! The reasons for which a run panics.

use std::fmt;

/// Why a run panics.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Fault {
    /// `panic!` and its kin, `assert!`, `unwrap` or `expect`.
    Panic,
    /// `assert_eq!`, `assert_ne!`, or one of the `debug_assert!` family.
    Assertion,
    /// An index or a length that does not fit a collection.
    Index,
    /// A range that does not lie within a slice.
    Range,
    /// `clamp` with its ends reversed.
    Clamp,
    /// Any other argument that a method of the library refuses.
    Argument,
    /// A call outside the callee's `requires`.
    Requires,
    /// A zero divisor.
    Divisor,
    /// A shift by a negative amount, or by the type's width or more.
    Shift,
    /// A probability outside \[0, 1\].
    Probability,
    /// A distribution's parameter outside its range, and what the distribution then has.
    Parameters(&'static str),
    /// A result that does not fit its type. A proof about the cost goes on with the ideal number.
    Overflow,
    /// A method such as `ln` gives NaN or an infinity. That alone fails no run, but arithmetic on it does.
    NotFinite,
}

impl Fault {
    /// Whether a number is at fault that the type cannot hold. A proof about the cost goes on after that.
    pub fn is_overflow(self) -> bool {
        matches!(self, Self::Overflow | Self::NotFinite)
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Panic => "a panic",
            Self::Assertion => "a failed assertion",
            Self::Index => "an index or a length out of bounds",
            Self::Range => "a range out of bounds",
            Self::Clamp => "`clamp` with its ends reversed",
            Self::Argument => "an argument that the method refuses",
            Self::Requires => "a call outside the callee's pre-condition (`requires`)",
            Self::Divisor => "division by zero",
            Self::Shift => "a shift by a negative amount, or by the type's width or more",
            Self::Probability => "a probability outside [0, 1]",
            Self::Parameters(problem) => return write!(f, "a distribution with {problem}"),
            Self::Overflow => "overflow or underflow",
            Self::NotFinite => "a result that is NaN or infinite",
        })
    }
}
