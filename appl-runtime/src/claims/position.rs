//! Where an outcome lies in a distribution.

use super::cumulative::{beta_cdf, gamma_cdf, standard_normal_cdf};

/// Above this variance a counting distribution is taken as normal: summing its terms would be
/// slow, and the error is far below what a histogram can show.
const NORMAL_VARIANCE: f64 = 1e5;

/// An outcome, and what the claimed distribution says about it.
#[derive(Clone, Debug)]
pub struct Position {
    pub(crate) outcome: f64,
    /// Whether it is in the support.
    pub(crate) possible: bool,
    /// The probability of a smaller outcome.
    pub(crate) below: f64,
    /// The probability of this outcome.
    pub(crate) at: f64,
    pub(crate) mean: f64,
    pub(crate) variance: f64,
}

impl Position {
    /// Among the listed pairs of a probability and a value.
    pub(crate) fn listed(outcome: f64, cases: &[(f64, f64)]) -> Self {
        let expect = |of: &dyn Fn(f64) -> f64| cases.iter().map(|(p, value)| p * of(*value)).sum();
        let at = expect(&|value| f64::from(value == outcome));
        let mean: f64 = expect(&|value| value);
        let below = expect(&|value| f64::from(value < outcome));
        let variance = expect(&|value| (value - mean).powi(2));
        Self { outcome, possible: at > 0.0, below, at, mean, variance }
    }

    /// Among `count` consecutive integers from `start`; `index` is the outcome's, if it is one.
    pub(crate) fn range(outcome: f64, index: Option<f64>, start: f64, count: f64) -> Self {
        Self {
            outcome,
            possible: index.is_some(),
            below: index.map_or(f64::from(outcome > start), |index| index / count),
            at: index.map_or(0.0, |_| 1.0 / count),
            mean: start + (count - 1.0) / 2.0,
            variance: (count * count - 1.0) / 12.0,
        }
    }

    pub(crate) fn uniform(outcome: f64, low: f64, high: f64) -> Self {
        if low == high {
            return Self::listed(outcome, &[(1.0, low)]);
        }
        Self {
            outcome,
            possible: (low..=high).contains(&outcome),
            below: (outcome - low) / (high - low),
            at: 0.0,
            mean: low.midpoint(high),
            variance: (high - low).powi(2) / 12.0,
        }
    }

    pub(crate) fn normal(outcome: f64, mean: f64, std_dev: f64) -> Self {
        if std_dev == 0.0 {
            return Self::listed(outcome, &[(1.0, mean)]);
        }
        let below = standard_normal_cdf((outcome - mean) / std_dev);
        let variance = std_dev * std_dev;
        Self { outcome, possible: outcome.is_finite(), below, at: 0.0, mean, variance }
    }

    pub(crate) fn exponential(outcome: f64, rate: f64) -> Self {
        Self {
            outcome,
            possible: outcome >= 0.0 && outcome.is_finite(),
            below: -(-rate * outcome).exp_m1(),
            at: 0.0,
            mean: 1.0 / rate,
            variance: rate.powi(-2),
        }
    }

    pub(crate) fn gamma(outcome: f64, shape: f64, scale: f64) -> Self {
        // With a small shape, much of the mass lies below the least positive float and is drawn as 0.
        let cdf = |value: f64| gamma_cdf(shape, value / scale);
        let (below, up_to) = if outcome < f64::MIN_POSITIVE {
            (0.0, cdf(f64::MIN_POSITIVE))
        } else {
            (cdf(outcome), cdf(outcome))
        };
        Self {
            outcome,
            possible: outcome >= 0.0 && outcome.is_finite(),
            below,
            at: up_to - below,
            mean: shape * scale,
            variance: shape * scale * scale,
        }
    }

    pub(crate) fn beta(outcome: f64, alpha: f64, beta: f64) -> Self {
        // With a small parameter, much of the mass lies so near an end that it is drawn as that end.
        const NEAR_ONE: f64 = 1.0 - 64.0 * f64::EPSILON;
        let cdf = |value: f64| beta_cdf(alpha, beta, value);
        let (below, up_to) = match outcome {
            ..f64::MIN_POSITIVE => (0.0, cdf(f64::MIN_POSITIVE)),
            NEAR_ONE.. => (cdf(NEAR_ONE), 1.0),
            _ => (cdf(outcome), cdf(outcome)),
        };
        let mean = alpha / (alpha + beta);
        Self {
            outcome,
            possible: (0.0..=1.0).contains(&outcome),
            below,
            at: up_to - below,
            mean,
            variance: mean * (1.0 - mean) / (alpha + beta + 1.0),
        }
    }

    pub(crate) fn log_normal(outcome: f64, mu: f64, sigma: f64) -> Self {
        if sigma == 0.0 {
            // Two libraries may round the same power of e differently.
            let is_near = (outcome / mu.exp() - 1.0).abs() <= 4.0 * f64::EPSILON;
            return Self::listed(outcome, &[(1.0, if is_near { outcome } else { mu.exp() })]);
        }
        let mean = (mu + sigma * sigma / 2.0).exp();
        Self {
            outcome,
            possible: outcome >= 0.0 && outcome.is_finite(),
            below: standard_normal_cdf((outcome.max(0.0).ln() - mu) / sigma),
            at: 0.0,
            mean,
            variance: (sigma * sigma).exp_m1() * mean * mean,
        }
    }

    pub(crate) fn geometric(outcome: f64, p: f64) -> Self {
        if p == 1.0 {
            return Self::listed(outcome, &[(1.0, 0.0)]);
        }
        let possible = outcome >= 0.0;
        let at_least = (outcome.max(0.0) * (-p).ln_1p()).exp();
        Self {
            outcome,
            possible,
            below: 1.0 - at_least,
            at: if possible { at_least * p } else { 0.0 },
            mean: (1.0 - p) / p,
            variance: (1.0 - p) / (p * p),
        }
    }

    pub(crate) fn binomial(outcome: f64, trials: f64, p: f64) -> Self {
        let ratio = |k: f64| (trials - k) / (k + 1.0) * p / (1.0 - p);
        Self::counting(outcome, (0.0, trials), trials * p, trials * p * (1.0 - p), ratio)
    }

    pub(crate) fn poisson(outcome: f64, rate: f64) -> Self {
        Self::counting(outcome, (0.0, f64::INFINITY), rate, rate, |k| rate / (k + 1.0))
    }

    pub(crate) fn hypergeometric(outcome: f64, population: f64, good: f64, draws: f64) -> Self {
        let bad = population - good;
        let share = good / population.max(1.0);
        let correction = (population - draws) / (population - 1.0).max(1.0);
        let variance = draws * share * (1.0 - share) * correction;
        let ratio = |k: f64| (good - k) * (draws - k) / ((k + 1.0) * (bad - draws + k + 1.0));
        let support = ((draws - bad).max(0.0), draws.min(good));
        Self::counting(outcome, support, draws * share, variance, ratio)
    }

    /// In a unimodal distribution on the integers of `support`, with P[k + 1] = ratio(k)·P[k].
    fn counting(
        outcome: f64,
        (least, greatest): (f64, f64),
        mean: f64,
        variance: f64,
        ratio: impl Fn(f64) -> f64,
    ) -> Self {
        if variance == 0.0 {
            return Self::listed(outcome, &[(1.0, mean.round())]);
        }
        let possible = (least..=greatest).contains(&outcome);
        if variance > NORMAL_VARIANCE || mean > 1e15 {
            let cdf = |value: f64| standard_normal_cdf((value - mean) / variance.sqrt());
            let below = cdf(outcome - 0.5);
            let at = cdf(outcome + 0.5) - below;
            return Self { outcome, possible, below, at, mean, variance };
        }
        let centre = mean.round().clamp(least, greatest);
        let upward = std::iter::successors(Some((1.0, centre)), |&(weight, k)| {
            (k < greatest && weight > 1e-18).then(|| (weight * ratio(k), k + 1.0))
        });
        let downward = std::iter::successors(Some((1.0, centre)), |&(weight, k)| {
            (k > least && weight > 1e-18).then(|| (weight / ratio(k - 1.0), k - 1.0))
        });
        let (mut total, mut below, mut at) = (0.0, 0.0, 0.0);
        for (weight, k) in upward.chain(downward.skip(1)) {
            total += weight;
            below += weight * f64::from(k < outcome);
            at += weight * f64::from(k == outcome);
        }
        Self { outcome, possible, below: below / total, at: at / total, mean, variance }
    }
}
