//! The samplers. Native code and the machine both draw through these, so one seed gives one run.

mod continuous;
mod counting;

use rand::Rng;

use crate::Cause;
use crate::claims::Position;
use crate::native::{Amount, Integer};
pub use continuous::{Beta, Exponential, Gamma, LogNormal, Normal, Uniform};
pub use counting::{Binomial, Geometric, Hypergeometric, Poisson};

/// How far the weights of `categorical` may be from summing to 1, for rounding.
const WEIGHT_TOLERANCE: f64 = 1e-12;

/// The gap between neighbouring samples of [0, 1).
const UNIT_STEP: f64 = 1.0 / (1u64 << 53) as f64;

/// A distribution with its parameters.
pub trait Draw {
    /// The type of a sample.
    type Value;
    /// Whether the parameters are in their ranges.
    fn check(&self) -> Result<(), Cause>;
    /// A sample, given checked parameters; none if it is too large for its type.
    fn draw<R: Rng + ?Sized>(self, rng: &mut R) -> Option<Self::Value>;
}

/// A distribution that can be claimed with `actual = ..`.
pub trait Claim: Draw {
    /// Where an outcome lies, given checked parameters.
    fn position(&self, outcome: &Self::Value) -> Position;
}

/// Fails with a formatted message unless the condition holds, keeping the formatting off the hot path.
macro_rules! ensure {
    ($holds:expr, $($message:tt)*) => {
        if $holds { Ok(()) } else { Err($crate::distributions::bad(move || format!($($message)*))) }
    };
}
use ensure;

#[cold]
#[inline(never)]
fn bad(message: impl FnOnce() -> String) -> Cause {
    Cause::BadParameter(message())
}

#[inline]
fn check_probability(p: f64) -> Result<(), Cause> {
    ensure!((0.0..=1.0).contains(&p), "the probability {p} is outside [0, 1]")
}

/// Uniform on [0, 1).
#[inline]
fn unit<R: Rng + ?Sized>(rng: &mut R) -> f64 {
    (rng.next_u64() >> 11) as f64 * UNIT_STEP
}

/// Uniform on `0..=last`, without bias (Lemire, "Fast Random Integer Generation in an Interval").
#[inline]
fn up_to<R: Rng + ?Sized>(last: u128, rng: &mut R) -> u128 {
    let Some(count) = u64::try_from(last).ok().and_then(|last| last.checked_add(1)) else {
        return up_to_wide(last, rng);
    };
    loop {
        let scaled = rng.next_u64() as u128 * count as u128;
        if scaled as u64 >= count || scaled as u64 >= count.wrapping_neg() % count {
            return scaled >> 64;
        }
    }
}

/// The same by rejection, for 2⁶⁴ values or more. `rand`'s own method leaves a slight bias.
fn up_to_wide<R: Rng + ?Sized>(last: u128, rng: &mut R) -> u128 {
    let mask = u128::MAX >> last.leading_zeros();
    loop {
        let high = if mask >> 64 == 0 { 0 } else { u128::from(rng.next_u64()) << 64 };
        let value = (high | u128::from(rng.next_u64())) & mask;
        if value <= last {
            return value;
        }
    }
}

/// `prob!(p)`
#[derive(Debug)]
pub struct Coin(pub f64);

impl Draw for Coin {
    type Value = bool;

    #[inline]
    fn check(&self) -> Result<(), Cause> {
        check_probability(self.0)
    }

    #[inline]
    fn draw<R: Rng + ?Sized>(self, rng: &mut R) -> Option<bool> {
        const SCALE: f64 = (1u64 << 62) as f64;
        Some(((rng.next_u64() >> 2) as i64) < (self.0 * SCALE) as i64)
    }
}

impl Claim for Coin {
    fn position(&self, outcome: &bool) -> Position {
        Bernoulli(self.0).position(&i64::from(*outcome))
    }
}

/// `bernoulli(p)`
#[derive(Debug)]
pub struct Bernoulli(pub f64);

impl Draw for Bernoulli {
    type Value = i64;

    #[inline]
    fn check(&self) -> Result<(), Cause> {
        check_probability(self.0)
    }

    #[inline]
    fn draw<R: Rng + ?Sized>(self, rng: &mut R) -> Option<i64> {
        Coin(self.0).draw(rng).map(i64::from)
    }
}

impl Claim for Bernoulli {
    fn position(&self, outcome: &i64) -> Position {
        Position::listed(outcome.amount(), &[(1.0 - self.0, 0.0), (self.0, 1.0)])
    }
}

/// `start..end`
#[derive(Debug)]
pub struct Range<T>(pub T, pub T);

/// `start..=end`
#[derive(Debug)]
pub struct RangeInclusive<T>(pub T, pub T);

macro_rules! ranges {
    ($($Range:ident: $before:tt, $dots:literal, $excluded:literal;)*) => {$(
        impl<T: Integer> Draw for $Range<T> {
            type Value = T;

            #[inline]
            fn check(&self) -> Result<(), Cause> {
                let Self(start, end) = *self;
                ensure!(start $before end, "the range {start}{}{end} is empty", $dots)
            }

            #[inline]
            fn draw<R: Rng + ?Sized>(self, rng: &mut R) -> Option<T> {
                Some(self.0.advanced_by(up_to(self.1.distance_from(self.0) - $excluded, rng)))
            }
        }

        impl<T: Integer> Claim for $Range<T> {
            fn position(&self, outcome: &T) -> Position {
                let Self(start, end) = *self;
                let is_inside = start <= *outcome && *outcome $before end;
                let index = is_inside.then(|| outcome.distance_from(start).amount());
                let count = (end.distance_from(start) - $excluded).amount() + 1.0;
                Position::range(outcome.amount(), index, start.amount(), count)
            }
        }
    )*};
}

ranges! {
    Range: <, "..", 1;
    RangeInclusive: <=, "..=", 0;
}

/// `categorical(weight => value, ..)`, over an array or a `Vec` of pairs.
#[derive(Debug)]
pub struct Categorical<Cases>(pub Cases);

impl<T, Cases: AsRef<[(f64, T)]> + IntoIterator<Item = (f64, T)>> Draw for Categorical<Cases> {
    type Value = T;

    #[inline]
    fn check(&self) -> Result<(), Cause> {
        let mut total = 0.0;
        for &(weight, _) in self.0.as_ref() {
            check_probability(weight)?;
            total += weight;
        }
        ensure!(
            (total - 1.0).abs() <= WEIGHT_TOLERANCE,
            "the weights of `categorical` sum to {total}, not to 1"
        )
    }

    #[inline]
    fn draw<R: Rng + ?Sized>(self, rng: &mut R) -> Option<T> {
        let (mut rest, mut chosen) = (unit(rng), None);
        // Rounding may leave a sliver past the last case, which then takes it.
        for (weight, value) in self.0.into_iter().filter(|(weight, _)| *weight > 0.0) {
            chosen = Some(value);
            if rest < weight {
                break;
            }
            rest -= weight;
        }
        chosen
    }
}

impl<T: Amount, const N: usize> Claim for Categorical<[(f64, T); N]> {
    fn position(&self, outcome: &T) -> Position {
        let cases = self.0.each_ref().map(|(weight, value)| (*weight, value.amount()));
        Position::listed(outcome.amount(), &cases)
    }
}
