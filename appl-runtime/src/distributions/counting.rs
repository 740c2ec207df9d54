//! The distributions on the natural numbers. Each takes bounded time, whatever its parameters.

use rand::{Rng, RngExt};

use super::{Claim, Draw, check_probability, ensure, up_to};
use crate::Cause;
use crate::claims::Position;
use crate::native::{Amount, Integer};

/// Up to this many draws, `hypergeometric` makes them one by one.
const FEW_DRAWS: u64 = 32;

/// A count, which fits in the `i64` of a sample.
#[inline]
fn count(value: impl Integer) -> Option<u64> {
    value.to_i128().and_then(|value| i64::try_from(value).ok()?.try_into().ok())
}

#[inline]
fn to_i64(whole: f64) -> Option<i64> {
    (whole < i64::MAX as f64).then_some(whole as i64)
}

fn binomial<R: Rng + ?Sized>(trials: u64, p: f64, rng: &mut R) -> Option<u64> {
    Some(rng.sample(rand_distr::Binomial::new(trials, p).ok()?))
}

/// `binomial(n, p)`
#[derive(Debug)]
pub struct Binomial<N>(pub N, pub f64);

impl<N: Integer> Draw for Binomial<N> {
    type Value = i64;

    #[inline]
    fn check(&self) -> Result<(), Cause> {
        let Self(n, p) = *self;
        ensure!(count(n).is_some(), "binomial({n}, {p}) needs from 0 to i64::MAX trials")?;
        check_probability(p)
    }

    #[inline]
    fn draw<R: Rng + ?Sized>(self, rng: &mut R) -> Option<i64> {
        binomial(count(self.0)?, self.1, rng)?.try_into().ok()
    }
}

impl<N: Integer> Claim for Binomial<N> {
    fn position(&self, outcome: &i64) -> Position {
        Position::binomial(outcome.amount(), self.0.amount(), self.1)
    }
}

/// `geometric(p)`
#[derive(Debug)]
pub struct Geometric(pub f64);

impl Draw for Geometric {
    type Value = i64;

    #[inline]
    fn check(&self) -> Result<(), Cause> {
        let p = self.0;
        ensure!(p > 0.0 && p <= 1.0, "geometric({p}) needs a probability above 0 and at most 1")
    }

    /// The whole part of an exponential. `rand_distr` computes 1 − p, which is 1 for p below 1e-16.
    #[inline]
    fn draw<R: Rng + ?Sized>(self, rng: &mut R) -> Option<i64> {
        to_i64(rng.sample::<f64, _>(rand_distr::Exp1) / -(-self.0).ln_1p())
    }
}

impl Claim for Geometric {
    fn position(&self, outcome: &i64) -> Position {
        Position::geometric(outcome.amount(), self.0)
    }
}

/// `poisson(rate)`
#[derive(Debug)]
pub struct Poisson(pub f64);

impl Draw for Poisson {
    type Value = i64;

    #[inline]
    fn check(&self) -> Result<(), Cause> {
        let rate = self.0;
        ensure!(
            rate >= 0.0 && rate.is_finite(),
            "poisson({rate}) needs a finite rate of at least 0"
        )
    }

    #[inline]
    fn draw<R: Rng + ?Sized>(self, rng: &mut R) -> Option<i64> {
        // `rand_distr` rejects a rate of 0, and returns −1 when e^−rate rounds to 1.
        if self.0 < 1e-9 {
            return super::Coin(self.0).draw(rng).map(i64::from);
        }
        to_i64(rng.sample(rand_distr::Poisson::new(self.0).ok()?))
    }
}

impl Claim for Poisson {
    fn position(&self, outcome: &i64) -> Position {
        Position::poisson(outcome.amount(), self.0)
    }
}

/// `hypergeometric(population, successes, draws)`
#[derive(Debug)]
pub struct Hypergeometric<P, S, D>(pub P, pub S, pub D);

impl<P: Integer, S: Integer, D: Integer> Draw for Hypergeometric<P, S, D> {
    type Value = i64;

    #[inline]
    fn check(&self) -> Result<(), Cause> {
        let Self(population, successes, draws) = *self;
        let is_within = |part: Option<u64>| part.is_some() && part <= count(population);
        ensure!(
            is_within(count(successes)) && is_within(count(draws)),
            "hypergeometric({population}, {successes}, {draws}) needs successes and draws \
             from 0 to the population, which is at most i64::MAX"
        )
    }

    /// Picks each item by a coin. Given how many were picked, they are a uniform subset: so take
    /// them all and go on among the others if they are too few, or go on among them if too many.
    /// The setup of `rand_distr`'s sampler takes time linear in the population.
    fn draw<R: Rng + ?Sized>(self, rng: &mut R) -> Option<i64> {
        let (mut good, mut draws, mut found) = (count(self.1)?, count(self.2)?, 0);
        let mut bad = count(self.0)? - good;
        while draws > FEW_DRAWS {
            let p = draws as f64 / (good + bad) as f64;
            let picked = (binomial(good, p, rng)?, binomial(bad, p, rng)?);
            if picked.0 + picked.1 <= draws {
                (good, bad) = (good - picked.0, bad - picked.1);
                (found, draws) = (found + picked.0, draws - picked.0 - picked.1);
            } else if picked.0 + picked.1 - draws < draws {
                // Few are left out. Drawing those instead keeps p away from 1, where it would round.
                let left_out =
                    Hypergeometric(picked.0 + picked.1, picked.0, picked.0 + picked.1 - draws);
                return i64::try_from(found + picked.0).ok()?.checked_sub(left_out.draw(rng)?);
            } else {
                (good, bad) = picked;
            }
        }
        for _ in 0..draws {
            let is_good = up_to(u128::from(good + bad - 1), rng) < u128::from(good);
            *(if is_good { &mut good } else { &mut bad }) -= 1;
            found += u64::from(is_good);
        }
        found.try_into().ok()
    }
}

impl<P: Integer, S: Integer, D: Integer> Claim for Hypergeometric<P, S, D> {
    fn position(&self, outcome: &i64) -> Position {
        Position::hypergeometric(
            outcome.amount(),
            self.0.amount(),
            self.1.amount(),
            self.2.amount(),
        )
    }
}
