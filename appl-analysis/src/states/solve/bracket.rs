//! The intervals that the solver computes with: exact or 320-bit ones, and floats for large systems.

use std::fmt::Debug;

use appl_ir::Rational;

use crate::math::{Enclosure, FloatRange, Range};

/// An interval whose operations round outward.
pub(crate) trait Bracket: Clone + Debug + PartialEq {
    const ZERO: Self;
    const ONE: Self;
    /// Whether its ends are machine floats, so that every result has some width.
    const IS_FLOAT: bool;

    fn of(value: &Rational) -> Self;
    fn of_enclosure(enclosure: Enclosure) -> Self;
    fn of_floats(floats: FloatRange) -> Self;
    fn to_floats(&self) -> FloatRange;
    fn to_range(&self) -> Range;
    fn plus(&self, other: &Self) -> Self;
    fn times(&self, other: &Self) -> Self;
    fn negated(&self) -> Self;
    fn power(&self, exponent: usize) -> Self;
    fn hull(&self, other: &Self) -> Self;
    /// `None` unless the whole interval is positive.
    fn reciprocal(&self) -> Option<Self>;
    /// The upper end alone, which must be finite.
    fn upper_end(&self) -> Self;
    /// From −r to r, for an r that is at least the square root of the upper end.
    fn within_root(&self) -> Self;
    /// The same interval, for a quantity known not to be negative.
    fn nonnegative(self) -> Self;
    /// Rounds the ends that are fractions of more than `bits` bits.
    fn shortened(self, bits: usize) -> Self;
    /// Whether the whole interval is.
    fn is_positive(&self) -> bool;
    fn is_finite(&self) -> bool;
    /// A centre for runs of this mass and first moment. Any number will do; a short one near their
    /// mean does best.
    fn centre(mass: &Self, first: &Self) -> Rational;

    fn minus(&self, other: &Self) -> Self {
        self.plus(&other.negated())
    }

    fn scaled(&self, factor: &Rational) -> Self {
        if factor.is_one() { self.clone() } else { self.times(&Self::of(factor)) }
    }

    /// The middle of the interval, and half its width.
    fn middle_and_radius(&self) -> (Self, Self) {
        let [upper, negated_lower] =
            [self, &self.negated()].map(|own| own.upper_end().scaled(&Rational::new(1, 2)));
        (upper.minus(&negated_lower), upper.plus(&negated_lower))
    }
}

impl Bracket for Enclosure {
    const ZERO: Self = Self::ZERO;
    const ONE: Self = Self::ONE;
    const IS_FLOAT: bool = false;

    fn of(value: &Rational) -> Self {
        value.clone().into()
    }

    fn of_enclosure(enclosure: Enclosure) -> Self {
        enclosure
    }

    fn of_floats(floats: FloatRange) -> Self {
        floats.to_enclosure()
    }

    fn to_floats(&self) -> FloatRange {
        let (lower, upper) = self.to_rationals();
        FloatRange::of(&lower).hull(FloatRange::of(&upper))
    }

    fn to_range(&self) -> Range {
        self.to_range()
    }

    fn plus(&self, other: &Self) -> Self {
        self.plus(other)
    }

    fn times(&self, other: &Self) -> Self {
        self.times(other)
    }

    fn negated(&self) -> Self {
        self.negated()
    }

    fn power(&self, exponent: usize) -> Self {
        self.power(exponent)
    }

    fn hull(&self, other: &Self) -> Self {
        self.hull(other)
    }

    fn reciprocal(&self) -> Option<Self> {
        self.reciprocal()
    }

    fn upper_end(&self) -> Self {
        Self::point(self.upper.clone())
    }

    fn within_root(&self) -> Self {
        Self::around_zero(self.upper.root_above())
    }

    fn nonnegative(self) -> Self {
        self.nonnegative()
    }

    fn shortened(self, bits: usize) -> Self {
        self.shortened(bits)
    }

    fn is_positive(&self) -> bool {
        self.lower.is_positive()
    }

    fn is_finite(&self) -> bool {
        true
    }

    fn centre(mass: &Self, first: &Self) -> Rational {
        let middle = |interval: &Self| interval.middle_and_radius().0.to_rationals().0;
        let mean = middle(first).checked_div(&middle(mass)).filter(|_| mass.lower.is_positive());
        match mean.unwrap_or_default() {
            short if short.bits() <= 64 => short,
            long => Rational::from_f64_exact(long.to_f64()).unwrap_or_default(),
        }
    }
}

impl Bracket for FloatRange {
    const ZERO: Self = Self::ZERO;
    const ONE: Self = Self::ONE;
    const IS_FLOAT: bool = true;

    fn of(value: &Rational) -> Self {
        Self::of(value)
    }

    fn of_enclosure(enclosure: Enclosure) -> Self {
        enclosure.to_floats()
    }

    fn of_floats(floats: FloatRange) -> Self {
        floats
    }

    fn to_floats(&self) -> FloatRange {
        *self
    }

    fn to_range(&self) -> Range {
        Range { low: Rational::from_f64_exact(self.low), high: Rational::from_f64_exact(self.high) }
    }

    #[inline]
    fn plus(&self, other: &Self) -> Self {
        *self + *other
    }

    #[inline]
    fn times(&self, other: &Self) -> Self {
        *self * *other
    }

    fn negated(&self) -> Self {
        -*self
    }

    fn power(&self, exponent: usize) -> Self {
        Self::power(*self, exponent as u32)
    }

    fn hull(&self, other: &Self) -> Self {
        Self::hull(*self, *other)
    }

    fn reciprocal(&self) -> Option<Self> {
        (self.low > 0.0).then(|| Self::ONE / *self)
    }

    fn upper_end(&self) -> Self {
        Self::point(self.high)
    }

    fn within_root(&self) -> Self {
        let root = self.high.max(0.0).sqrt().next_up();
        Self::between(-root, root)
    }

    fn nonnegative(self) -> Self {
        Self { low: if self.low < 0.0 { 0.0 } else { self.low }, ..self }
    }

    fn shortened(self, _: usize) -> Self {
        self
    }

    fn is_positive(&self) -> bool {
        self.low > 0.0
    }

    fn is_finite(&self) -> bool {
        self.low.is_finite() && self.high.is_finite()
    }

    /// The centre has about thirty bits, so that differences of centres are fractions of machine integers.
    fn centre(mass: &Self, first: &Self) -> Rational {
        let mean = (first.low + first.high) / (mass.low + mass.high);
        let exponent = (mean.to_bits() >> 52 & 0x7ff) as i64 - 1023;
        let scale = 1i64 << (30 - exponent).clamp(0, 48);
        match (mean * scale as f64).round() {
            whole if whole.abs() < 1e18 => Rational::new(whole as i64, scale),
            _ => Rational::from_f64_exact(mean).unwrap_or_default(),
        }
    }
}
