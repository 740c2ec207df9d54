//! Cumulative distribution functions, as accurate as a histogram of outcomes needs them.

use std::f64::consts::SQRT_2;

use libm::lgamma;

/// Above this shape a gamma distribution is taken as the cube of a normal one (Wilson and
/// Hilferty), since its series would be long.
const LARGE_SHAPE: f64 = 1e4;
/// A series or a continued fraction stops when a term changes it by less than this share.
const TOLERANCE: f64 = 1e-14;
/// Enough terms for parameters up to `LARGE_SHAPE`, whose square root sets the length.
const MAX_TERMS: u32 = 10_000;

pub(super) fn standard_normal_cdf(z: f64) -> f64 {
    libm::erfc(-z / SQRT_2) / 2.0
}

/// P[X ≤ x] for a gamma distribution of scale 1.
pub(super) fn gamma_cdf(shape: f64, x: f64) -> f64 {
    if x.is_nan() || x <= 0.0 {
        return 0.0;
    }
    if shape > LARGE_SHAPE {
        let variance = 1.0 / (9.0 * shape);
        return standard_normal_cdf(((x / shape).cbrt() - 1.0 + variance) / variance.sqrt());
    }
    // The mass this far out is below the spacing of the floats at 1.
    if x > shape + 10.0 * shape.sqrt() + 40.0 {
        return 1.0;
    }
    let mut term = (shape * x.ln() - x - lgamma(shape + 1.0)).exp();
    let mut sum = 0.0;
    for k in 1..=MAX_TERMS {
        sum += term;
        term *= x / (shape + f64::from(k));
        if term <= sum * TOLERANCE {
            break;
        }
    }
    sum.min(1.0)
}

/// P[X ≤ x] for a beta distribution.
pub(super) fn beta_cdf(a: f64, b: f64, x: f64) -> f64 {
    if x.is_nan() || x <= 0.0 || x >= 1.0 {
        return f64::from(x >= 1.0);
    }
    match (a > LARGE_SHAPE, b > LARGE_SHAPE) {
        (true, true) => {
            let mean = a / (a + b);
            standard_normal_cdf((x - mean) / (mean * (1.0 - mean) / (a + b + 1.0)).sqrt())
        }
        // The logarithms of the gamma function below would cancel.
        (false, true) if b > LARGE_SHAPE * LARGE_SHAPE => gamma_cdf(a, b * x / (1.0 - x)),
        (true, false) if a > LARGE_SHAPE * LARGE_SHAPE => 1.0 - gamma_cdf(b, a * (1.0 - x) / x),
        _ if x > (a + 1.0) / (a + b + 2.0) => 1.0 - lower_beta_tail(b, a, 1.0 - x),
        _ => lower_beta_tail(a, b, x),
    }
}

/// The continued fraction of the incomplete beta function, by Lentz's method. It converges quickly
/// below the mean.
fn lower_beta_tail(a: f64, b: f64, x: f64) -> f64 {
    let nonzero = |value: f64| if value == 0.0 { f64::MIN_POSITIVE } else { value };
    let (mut fraction, mut above, mut below) = (1.0, 1.0, 0.0);
    for k in 1..=MAX_TERMS {
        let (m, position) = (f64::from(k / 2), a + f64::from(k));
        let numerator = if k % 2 == 0 { m * (b - m) } else { -(a + m) * (a + b + m) };
        let term = numerator * x / ((a + f64::from(k - 1)) * position);
        below = 1.0 / nonzero(1.0 + term * below);
        above = nonzero(1.0 + term / above);
        fraction *= above * below;
        if (above * below - 1.0).abs() < TOLERANCE {
            break;
        }
    }
    let logarithm = a * x.ln() + b * (-x).ln_1p() + lgamma(a + b) - lgamma(a + 1.0) - lgamma(b);
    (logarithm.exp() / fraction).clamp(0.0, 1.0)
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    use super::*;

    #[test]
    fn cumulative_distributions_match_closed_forms() {
        let check = |found: f64, expected: f64| {
            assert!((found - expected).abs() < 1e-9, "{found} is not {expected}");
        };
        for x in [0.01_f64, 0.3, 0.5, 0.99] {
            check(beta_cdf(0.5, 0.5, x), 2.0 / PI * x.sqrt().asin());
            check(beta_cdf(2.0, 2.0, x), x * x * (3.0 - 2.0 * x));
            check(beta_cdf(7.5, 1.0, x), x.powf(7.5));
            check(beta_cdf(1.0, 1e12, x * 1e-12), 1.0 - (-x).exp());
        }
        for x in [0.01_f64, 1.0, 7.0, 50.0, 500.0] {
            check(gamma_cdf(0.5, x), libm::erf(x.sqrt()));
            check(gamma_cdf(3.0, x), 1.0 - (-x).exp() * (1.0 + x + x * x / 2.0));
        }
        let across_the_switch = gamma_cdf(LARGE_SHAPE, 1.01e4) - gamma_cdf(1e4 + 1e-6, 1.01e4);
        assert!(across_the_switch.abs() < 1e-5);
    }
}
