//! The samplers of real numbers.

use rand::{Rng, RngExt};

use super::{Claim, Draw, UNIT_STEP, ensure};
use crate::Cause;
use crate::claims::Position;

/// `uniform(a, b)`
#[derive(Debug)]
pub struct Uniform(pub f64, pub f64);

impl Draw for Uniform {
    type Value = f64;

    #[inline]
    fn check(&self) -> Result<(), Cause> {
        let Self(a, b) = *self;
        ensure!(
            a <= b && (b - a).is_finite(),
            "uniform({a}, {b}) needs finite ends, the lower one first"
        )
    }

    #[inline]
    fn draw<R: Rng + ?Sized>(self, rng: &mut R) -> Option<f64> {
        // The step is computed apart, so that it leaves a loop whose ends do not change.
        let (width, steps) = (self.1 - self.0, (rng.next_u64() >> 11) as f64);
        let step = width * UNIT_STEP;
        Some(self.0 + if step.is_normal() { step * steps } else { width * (steps * UNIT_STEP) })
    }
}

impl Claim for Uniform {
    fn position(&self, outcome: &f64) -> Position {
        Position::uniform(*outcome, self.0, self.1)
    }
}

/// `normal(mean, std_dev)`
#[derive(Debug)]
pub struct Normal(pub f64, pub f64);

impl Draw for Normal {
    type Value = f64;

    #[inline]
    fn check(&self) -> Result<(), Cause> {
        let Self(mean, std_dev) = *self;
        ensure!(
            mean.is_finite() && std_dev.is_finite() && std_dev >= 0.0,
            "normal({mean}, {std_dev}) needs a finite mean and a finite standard deviation of at least 0"
        )
    }

    #[inline]
    fn draw<R: Rng + ?Sized>(self, rng: &mut R) -> Option<f64> {
        Some(self.0 + self.1 * rng.sample::<f64, _>(rand_distr::StandardNormal))
    }
}

impl Claim for Normal {
    fn position(&self, outcome: &f64) -> Position {
        Position::normal(*outcome, self.0, self.1)
    }
}

/// `exponential(rate)`
#[derive(Debug)]
pub struct Exponential(pub f64);

impl Draw for Exponential {
    type Value = f64;

    #[inline]
    fn check(&self) -> Result<(), Cause> {
        let rate = self.0;
        ensure!(rate > 0.0 && rate.is_finite(), "exponential({rate}) needs a finite rate above 0")
    }

    #[inline]
    fn draw<R: Rng + ?Sized>(self, rng: &mut R) -> Option<f64> {
        Some(rng.sample::<f64, _>(rand_distr::Exp1) / self.0)
    }
}

impl Claim for Exponential {
    fn position(&self, outcome: &f64) -> Position {
        Position::exponential(*outcome, self.0)
    }
}

/// `gamma(shape, scale)`
#[derive(Debug)]
pub struct Gamma(pub f64, pub f64);

impl Draw for Gamma {
    type Value = f64;

    #[inline]
    fn check(&self) -> Result<(), Cause> {
        let Self(shape, scale) = *self;
        ensure!(
            is_positive(shape) && is_positive(scale),
            "gamma({shape}, {scale}) needs a finite shape and a finite scale above 0"
        )
    }

    #[inline]
    fn draw<R: Rng + ?Sized>(self, rng: &mut R) -> Option<f64> {
        Some(rng.sample(rand_distr::Gamma::new(self.0, self.1).ok()?))
    }
}

impl Claim for Gamma {
    fn position(&self, outcome: &f64) -> Position {
        Position::gamma(*outcome, self.0, self.1)
    }
}

/// `beta(alpha, beta)`
#[derive(Debug)]
pub struct Beta(pub f64, pub f64);

impl Draw for Beta {
    type Value = f64;

    #[inline]
    fn check(&self) -> Result<(), Cause> {
        let Self(alpha, beta) = *self;
        ensure!(
            is_positive(alpha)
                && is_positive(beta)
                && (2.0 * alpha * beta + alpha + beta).is_finite(),
            "beta({alpha}, {beta}) needs two parameters above 0 whose product is finite"
        )
    }

    #[inline]
    fn draw<R: Rng + ?Sized>(self, rng: &mut R) -> Option<f64> {
        Some(rng.sample(rand_distr::Beta::new(self.0, self.1).ok()?))
    }
}

impl Claim for Beta {
    fn position(&self, outcome: &f64) -> Position {
        Position::beta(*outcome, self.0, self.1)
    }
}

/// `log_normal(mu, sigma)`
#[derive(Debug)]
pub struct LogNormal(pub f64, pub f64);

impl Draw for LogNormal {
    type Value = f64;

    #[inline]
    fn check(&self) -> Result<(), Cause> {
        let Self(mu, sigma) = *self;
        ensure!(
            mu.is_finite() && sigma.is_finite() && sigma >= 0.0,
            "log_normal({mu}, {sigma}) needs a finite mu and a finite sigma of at least 0"
        )
    }

    #[inline]
    fn draw<R: Rng + ?Sized>(self, rng: &mut R) -> Option<f64> {
        Some(rng.sample(rand_distr::LogNormal::new(self.0, self.1).ok()?))
    }
}

impl Claim for LogNormal {
    fn position(&self, outcome: &f64) -> Position {
        Position::log_normal(*outcome, self.0, self.1)
    }
}

fn is_positive(parameter: f64) -> bool {
    parameter > 0.0 && parameter.is_finite()
}
