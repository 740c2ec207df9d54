//! The exponential function, the logarithm, and the sums of positive series.

use appl_ir::Rational;

use super::enclosure::Enclosure;
use crate::limits::MAX_SERIES_TERMS;

/// A series stops once the terms that are left sum to less than 2 to minus this, of the whole.
const SERIES_BITS: u32 = 310;
/// The greatest power of e that is computed. It has about 12,000 bits.
const MAX_EXPONENT: i64 = 1 << 13;
/// For an exponent below this, the power of e is only enclosed between 0 and the power at this exponent.
const MIN_EXPONENT: i64 = -(1 << 20);

/// e^x, unless it is too large to write down.
pub(crate) fn exp(x: &Enclosure) -> Option<Enclosure> {
    let (low, high) = x.to_rationals();
    let least = Rational::from(MIN_EXPONENT);
    if high > Rational::from(MAX_EXPONENT) {
        return None;
    }
    let above = exp_at(&high.clone().max(least.clone()))?;
    Some(match low {
        low if low < least => above.hull(&Enclosure::ZERO),
        low if low == high => above,
        low => above.hull(&exp_at(&low)?),
    })
}

fn exp_at(x: &Rational) -> Option<Enclosure> {
    if x.is_zero() {
        return Some(Enclosure::ONE);
    }
    let halvings = x.abs().ceil().numerator().bits() as u32 + 4;
    let small = rounded(x.abs() / Rational::from(2).pow(halvings));
    let root = series(|n| small.scaled(Rational::ONE / Rational::from(n + 1)), &Rational::ZERO)?;
    let power = (0..halvings).fold(root, |power, _| power.times(&power));
    if x.is_negative() { power.reciprocal() } else { Some(power) }
}

/// The natural logarithm of a positive number.
pub(crate) fn ln(x: &Rational) -> Option<Enclosure> {
    // ln m = 2·(t + t³/3 + …) for t = (m − 1)/(m + 1), which is short where m is near 1.
    let near_one = |m: Rational| {
        let t = (&m - Rational::ONE) / (m + Rational::ONE);
        let square = rounded(t.pow(2));
        let ratio = |n| square.scaled(Rational::from(2 * n + 1) / Rational::from(2 * n + 3));
        Some(series(ratio, &t.pow(2))?.scaled(t * Rational::from(2)))
    };
    let doublings = x.numerator().bits() as i64 - x.denominator().bits() as i64;
    let scale = Rational::from(2).pow(doublings.unsigned_abs() as u32);
    let rest = near_one(if doublings < 0 { x * scale } else { x / scale })?;
    Some(rest.plus(&near_one(Rational::from(2))?.scaled(doublings.into())))
}

/// 1 + r₀ + r₀·r₁ + …, for nonnegative ratios that move monotonically toward `limit`.
pub(crate) fn series(ratio: impl Fn(usize) -> Enclosure, limit: &Rational) -> Option<Enclosure> {
    let (limit, negligible) =
        (rounded(limit.clone()), rounded(Rational::new(1, 2).pow(SERIES_BITS)));
    let (mut sum, mut term) = (Enclosure::ZERO, rounded(Rational::ONE));
    for n in 0..MAX_SERIES_TERMS {
        let ratio = ratio(n);
        // No later ratio is greater than both of these, so a geometric series bounds the rest.
        if n % 8 == 7
            && let Some(factor) = Enclosure::ONE.minus(&ratio.hull(&limit)).reciprocal()
            && let rest = term.times(&factor)
            && sum.times(&negligible).minus(&rest).lower.is_positive()
        {
            return Some(sum.plus(&rest.hull(&Enclosure::ZERO)));
        }
        sum = sum.plus(&term);
        term = term.times(&ratio);
    }
    None
}

/// The number in floating point, in which long sums are quicker than in fractions.
pub(crate) fn rounded(value: Rational) -> Enclosure {
    Enclosure::from(value).shortened(0)
}

#[cfg(test)]
pub(super) mod tests {
    use super::*;

    pub fn number(text: &str) -> Rational {
        Rational::from_decimal(text).unwrap()
    }

    /// The interval is narrow, and its ends are within one part in 10¹² of `expected`.
    #[track_caller]
    pub fn assert_near(found: &Enclosure, expected: f64) {
        let (low, high) = found.to_rationals();
        assert!(low <= high && (&high - &low) * number("1e40") <= high.abs(), "{expected}");
        assert!((low.to_f64() / expected - 1.0).abs() < 1e-12, "{} for {expected}", low.to_f64());
    }

    #[test]
    fn the_logarithm_and_the_exponential_undo_each_other() {
        for text in ["1e-300", "0.001", "0.7", "1.0000001", "2", "3", "12345.678", "7e200"] {
            let x = number(text);
            let logarithm = ln(&x).unwrap();
            assert!((logarithm.to_rationals().0.to_f64() - x.to_f64().ln()).abs() < 1e-12);
            let back = exp(&logarithm).unwrap();
            assert_near(&back, x.to_f64());
            let (low, high) = back.to_rationals();
            assert!(low <= x && x <= high, "{text}");
        }
    }

    #[test]
    fn extreme_powers_are_enclosed_or_declined() {
        assert!(exp(&number("1e9").into()).is_none());
        let (low, high) = exp(&number("-1e30").into()).unwrap().to_rationals();
        assert!(low.is_zero() && high.is_positive() && high < number("1e-1000"));
    }
}
