//! The distributions on the natural numbers. Each takes bounded time, whatever its parameters.

use rand::{Rng, RngExt};

use super::{Claim, Coin, Draw, check_probability, ensure, up_to};
use crate::Cause;
use crate::claims::Position;
use crate::native::{Amount, Integer};

/// Up to this many draws, `hypergeometric` makes them one by one.
const FEW_DRAWS: u64 = 32;
/// The most trials, and the greatest rate, that `rand_distr` is given. It computes in `f64`, so
/// with more it loses a small probability in 1 − p, or the last digits of the count.
const MAX_DIRECT: u64 = 1 << 26;
/// With a smaller mean, a count above 1 is less likely than a coin's rounding error.
const TINY_MEAN: f64 = 1e-9;

/// A count, which fits in the `i64` of a sample.
#[inline]
fn count(value: impl Integer) -> Option<u64> {
    value.to_i128().and_then(|value| i64::try_from(value).ok()?.try_into().ok())
}

#[inline]
fn to_i64(whole: f64) -> Option<i64> {
    (whole < i64::MAX as f64).then_some(whole as i64)
}

/// Counts the uniform samples below `p`. While they are many, it draws their median, which settles
/// one half of them (Devroye, "Non-Uniform Random Variate Generation", chapter X).
fn binomial<R: Rng + ?Sized>(trials: u64, p: f64, rng: &mut R) -> Option<u64> {
    if trials as f64 * p < TINY_MEAN && p > 0.0 {
        return Coin(trials as f64 * p).draw(rng).map(u64::from);
    }
    if trials <= MAX_DIRECT {
        return Some(rng.sample(rand_distr::Binomial::new(trials, p).ok()?));
    }
    if p > 0.5 {
        return Some(trials - binomial(trials, 1.0 - p, rng)?);
    }
    let rank = trials / 2 + 1;
    let [before, after] = [rank, trials + 1 - rank].map(|shape| large_gamma(shape as f64, rng));
    let median = before / (before + after);
    if median < p {
        Some(rank + binomial(trials - rank, (p - median) / (1.0 - median), rng)?)
    } else {
        binomial(rank - 1, p / median, rng)
    }
}

/// A gamma sample as the cube of a normal one (Wilson and Hilferty), which is off by about one part
/// in the shape. At a shape of millions the exact method's own rounding would be worse.
fn large_gamma<R: Rng + ?Sized>(shape: f64, rng: &mut R) -> f64 {
    let shifted = shape - 1.0 / 3.0;
    let root = 1.0 + rng.sample::<f64, _>(rand_distr::StandardNormal) / (3.0 * shifted.sqrt());
    shifted * root * root * root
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
        if self.0 < TINY_MEAN {
            return Coin(self.0).draw(rng).map(i64::from);
        }
        if self.0 <= MAX_DIRECT as f64 {
            return to_i64(rng.sample(rand_distr::Poisson::new(self.0).ok()?));
        }
        // Skips to an arrival that comes forty deviations before the end, and counts from there.
        let skipped = (self.0 - 40.0 * self.0.sqrt()).floor();
        let rest = Poisson((self.0 - large_gamma(skipped, rng)).max(0.0));
        to_i64(skipped)?.checked_add(rest.draw(rng)?)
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

#[cfg(test)]
mod tests {
    use rand::SeedableRng;

    use super::*;
    use crate::Generator;

    const RUNS: usize = 20_000;

    /// Checks the mean and the variance to five standard errors, and returns the samples.
    #[track_caller]
    fn check(
        mut draw: impl FnMut(&mut Generator) -> Option<i64>,
        mean: f64,
        variance: f64,
    ) -> Vec<i64> {
        let mut rng = Generator::seed_from_u64(1);
        let samples = Vec::from_iter((0..RUNS).map(|_| draw(&mut rng).unwrap()));
        let scores =
            samples.iter().map(|&x| ((x - mean as i64) as f64 - mean.fract()) / variance.sqrt());
        let [first, second] =
            [1, 2].map(|k| scores.clone().map(|z| z.powi(k)).sum::<f64>() / RUNS as f64);
        let error = 5.0 / (RUNS as f64).sqrt();
        assert!(first.abs() < error && (second - 1.0).abs() < 2.0 * error, "{first}, {second}");
        samples
    }

    #[test]
    fn a_tiny_probability_survives_many_trials() {
        check(|rng| Binomial(10u64.pow(16), 1.6e-16).draw(rng), 1.6, 1.6);
        check(|rng| Binomial(i64::MAX, 1e-16).draw(rng), 922.337, 922.337);
        let failures =
            |rng: &mut _| Some((1 << 54) - Binomial(1i64 << 54, 1.0 - f64::EPSILON).draw(rng)?);
        check(failures, 4.0, 4.0);
        check(
            |rng| Binomial(3 * MAX_DIRECT, 0.3).draw(rng),
            0.9 * MAX_DIRECT as f64,
            0.63 * MAX_DIRECT as f64,
        );
    }

    #[test]
    fn huge_counts_keep_their_last_digits() {
        let mean = 2f64.powi(61);
        let binomial = check(|rng| Binomial(1u64 << 62, 0.5).draw(rng), mean, mean / 2.0);
        for samples in [binomial, check(|rng| Poisson(mean).draw(rng), mean, mean)] {
            for bit in 0..16 {
                let ones = samples.iter().filter(|&&sample| sample >> bit & 1 == 1).count();
                assert!(ones.abs_diff(RUNS / 2) < 400, "bit {bit} is set {ones} times");
            }
        }
    }

    #[test]
    fn a_range_wider_than_a_word_is_uniform() {
        for last in [u128::from(u64::MAX), (3 << 64) - 1, (3 << 126) - 1, u128::MAX] {
            let quarter = |rng: &mut _| i64::try_from(up_to(last, rng) / (last / 4 + 1)).ok();
            assert!(check(quarter, 1.5, 1.25).iter().all(|&quarter| quarter < 4));
        }
    }
}
