//! Enclosures of the moments that are irrational: those of a log-normal sample, and those of the
//! part of a continuous sample between two numbers.

use appl_ir::{Distribution, Rational};

use super::raw_moments;
use crate::precise::{Interval, Tail, beta_tail, exp, gamma_tail, ln, normal_tail};

/// E[X^k; from ≤ X < to] for k in `0..=order`, given valid parameters. A missing end is the
/// distribution's own, and another must lie strictly inside the range of a distribution that
/// [`has_irrational_parts`]. `None` if the parameters are too extreme to compute with.
pub(crate) fn enclosed_moments(
    distribution: &Distribution<Rational>,
    [from, to]: [Option<&Rational>; 2],
    order: usize,
) -> Option<Vec<Interval>> {
    // A far lower tail would be lost in the difference of two numbers near 1, so it is mirrored.
    if let (Distribution::Normal(mean, std_dev), Some(to)) = (distribution, to)
        && to < mean
    {
        let (mirror, end) = (Distribution::Normal(-mean, std_dev.clone()), from.map(|from| -from));
        let moments = enclosed_moments(&mirror, [Some(&-to), end.as_ref()], order)?;
        let signed =
            |(k, moment): (usize, Interval)| if k % 2 == 0 { moment } else { moment.negated() };
        return Some(moments.into_iter().enumerate().map(signed).collect());
    }
    let mut moments = match from {
        Some(from) => moments_above(distribution, from, order)?,
        None => whole_moments(distribution, order)?,
    };
    if let Some(to) = to {
        for (moment, above) in moments.iter_mut().zip(moments_above(distribution, to, order)?) {
            *moment = moment.minus(&above);
        }
    }
    moments[0] = moments[0].clone().nonnegative();
    Some(moments)
}

/// Whether it has a density, and [`enclosed_moments`] is needed for its parts.
pub(crate) fn has_irrational_parts(distribution: &Distribution<Rational>) -> bool {
    match distribution {
        Distribution::Normal(_, scale) | Distribution::LogNormal(_, scale) => !scale.is_zero(),
        Distribution::Exponential(_) | Distribution::Gamma(..) | Distribution::Beta(..) => true,
        _ => false,
    }
}

fn whole_moments(distribution: &Distribution<Rational>, order: usize) -> Option<Vec<Interval>> {
    let Distribution::LogNormal(mu, sigma) = distribution else {
        return Some(raw_moments(distribution, order)?.into_iter().map(Interval::from).collect());
    };
    let moment = |k: Rational| exp(&(&k * mu + (k * sigma).pow(2) / Rational::from(2)).into());
    (0..=order).map(Rational::from).map(moment).collect()
}

/// E[X^k; X ≥ at]. All but the log-normal ones follow from the tail by integration by parts.
fn moments_above(
    distribution: &Distribution<Rational>,
    at: &Rational,
    order: usize,
) -> Option<Vec<Interval>> {
    let by_parts = |Tail { mass, height },
                    next: &dyn Fn(usize, &[Interval], Interval) -> Interval| {
        let mut moments = vec![mass];
        for k in 0..order {
            moments.push(next(k, &moments, height.scaled(at.pow(k as u32))));
        }
        moments
    };
    Some(match distribution {
        Distribution::Normal(mean, std_dev) => {
            by_parts(normal_tail(&((at - mean) / std_dev).into())?, &|k, moments, boundary| {
                let spread =
                    moments[k.saturating_sub(1)].scaled(std_dev.pow(2) * Rational::from(k));
                moments[k]
                    .scaled(mean.clone())
                    .plus(&spread)
                    .plus(&boundary.scaled(std_dev.clone()))
            })
        }
        Distribution::Exponential(rate) => {
            moments_above(&Distribution::Gamma(Rational::ONE, Rational::ONE / rate), at, order)?
        }
        Distribution::Gamma(shape, scale) => {
            by_parts(gamma_tail(shape, &(at / scale))?, &|k, moments, boundary| {
                moments[k].scaled(shape + Rational::from(k)).plus(&boundary).scaled(scale.clone())
            })
        }
        Distribution::Beta(a, b) => by_parts(beta_tail(a, b, at)?, &|k, moments, boundary| {
            let inner = moments[k].scaled(a + Rational::from(k)).plus(&boundary);
            inner.scaled(Rational::ONE / (a + b + Rational::from(k)))
        }),
        // Weighting by X^k moves the mean of ln X up by k·sigma².
        Distribution::LogNormal(mu, sigma) => {
            let z = ln(at)?.minus(&mu.clone().into()).scaled(Rational::ONE / sigma);
            let above = |(k, whole): (usize, Interval)| {
                Some(whole.times(&normal_tail(&z.minus(&(sigma * Rational::from(k)).into()))?.mass))
            };
            whole_moments(distribution, order)?
                .into_iter()
                .enumerate()
                .map(above)
                .collect::<Option<_>>()?
        }
        _ => return None,
    })
}
