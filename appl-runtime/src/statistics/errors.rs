//! Standard errors, by the delta method: the spread of one run's influence on a statistic, over √runs.

use appl_ir::Number;

use super::{Statistics, power};

/// The standard error of each of the [`Statistics`]. It is itself estimated from the runs, so it
/// is too small where rare, large costs were never drawn.
#[derive(Clone, Copy, Debug)]
pub struct StandardErrors<'a> {
    statistics: &'a Statistics,
}

impl<'a> StandardErrors<'a> {
    pub(super) fn new(statistics: &'a Statistics) -> Self {
        Self { statistics }
    }

    /// Of [`Statistics::mean`].
    pub fn mean(&self) -> f64 {
        (self.statistics.variance() / self.runs()).sqrt()
    }

    /// Of [`Statistics::variance`].
    pub fn variance(&self) -> f64 {
        self.central(2)
    }

    /// Of [`Statistics::std_dev`].
    pub fn std_dev(&self) -> f64 {
        self.variance() / (2.0 * self.statistics.std_dev()).max(f64::MIN_POSITIVE)
    }

    /// Of [`Statistics::raw`].
    pub fn raw(&self, k: usize) -> f64 {
        self.of_influence(|cost| power(cost, k))
    }

    /// Of [`Statistics::central`].
    pub fn central(&self, k: usize) -> f64 {
        self.of_influence(self.influence_on_central(k))
    }

    /// Of [`Statistics::skewness`].
    pub fn skewness(&self) -> f64 {
        self.standardised(3)
    }

    /// Of [`Statistics::kurtosis`].
    pub fn kurtosis(&self) -> f64 {
        self.standardised(4)
    }

    /// Of [`Statistics::tail`].
    pub fn tail(&self, threshold: impl Number) -> f64 {
        self.of_share(self.statistics.tail(threshold))
    }

    /// Of [`Statistics::lower_tail`].
    pub fn lower_tail(&self, threshold: impl Number) -> f64 {
        self.of_share(self.statistics.lower_tail(threshold))
    }

    /// Of [`Statistics::deviation`], taking the mean as known.
    pub fn deviation(&self, distance: impl Number) -> f64 {
        self.of_share(self.statistics.deviation(distance))
    }

    /// Of [`Statistics::quantile`]: half the gap between the quantiles one standard error of the
    /// level to either side.
    pub fn quantile(&self, level: impl Number) -> f64 {
        let level = level.float_value();
        let at = |side: f64| (level + side * self.of_share(level)).clamp(0.0, 1.0);
        (self.statistics.quantile(at(1.0)) - self.statistics.quantile(at(-1.0))) / 2.0
    }

    fn standardised(&self, k: usize) -> f64 {
        let (moment, variance) = (self.statistics.central(k), self.statistics.variance());
        let (on_moment, on_variance) = (self.influence_on_central(k), self.influence_on_central(2));
        let weight = k as f64 / 2.0 * moment / variance;
        self.of_influence(|cost| on_moment(cost) - weight * on_variance(cost))
            / power(variance.sqrt(), k)
    }

    fn influence_on_central(&self, k: usize) -> impl Fn(f64) -> f64 {
        let mean = self.statistics.mean();
        let through_mean = k as f64 * self.statistics.central(k.saturating_sub(1));
        move |cost| power(cost - mean, k) - through_mean * (cost - mean)
    }

    fn of_influence(&self, influence: impl Fn(f64) -> f64) -> f64 {
        // Measuring from one value of the influence makes the error of a constant exactly zero.
        let origin = influence(self.statistics.min());
        let centre = self.statistics.average(|cost| influence(cost) - origin);
        let spread = self.statistics.average(|cost| (influence(cost) - origin - centre).powi(2));
        (spread / self.runs()).sqrt()
    }

    fn of_share(&self, share: f64) -> f64 {
        (share * (1.0 - share) / self.runs()).sqrt()
    }

    fn runs(&self) -> f64 {
        self.statistics.runs() as f64
    }
}
