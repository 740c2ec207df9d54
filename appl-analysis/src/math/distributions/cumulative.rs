//! Enclosures of the probabilities and the moments that are irrational.

use appl_ir::Rational;

use super::law::{self, Law};
use super::moments::raw_moments;
use super::parts::{Cut, weights_below};
use crate::limits::{MAX_EXACT_TAIL_BITS, MAX_NUMBER_BITS, MAX_SUMMED_VALUES};
use crate::math::precise::{Enclosure, Tail, beta_tail, exp, gamma_tail, ln, normal_tail};
use crate::math::range::Range;

/// The cut at a number, for a law with an unbounded or a continuous range other than a uniform one.
/// `None` for any other, or if the parameters are too extreme to compute with.
pub(crate) fn cut_at(law: &Law, at: &Rational) -> Option<Cut<Enclosure>> {
    let without_density = |mass| Tail { mass, height: Enclosure::ZERO };
    let Tail { mass, height } = match law {
        Law::Normal(mean, std_dev) => {
            let Tail { mass, height } = normal_tail(&((at - mean) / std_dev).into())?;
            Tail { mass, height: height.scaled(std_dev.clone()) }
        }
        Law::Exponential(rate) => without_density(exp(&(-rate * at).into())?),
        Law::Gamma(shape, scale) => gamma_tail(shape, &(at / scale))?,
        Law::Beta(a, b) => beta_tail(a, b, at)?,
        Law::Geometric(p) => without_density(match (Rational::ONE - p, at.to_i64()?) {
            (failure, count)
                if (count as usize).saturating_mul(failure.bits()) <= MAX_EXACT_TAIL_BITS =>
            {
                failure.pow(count as u32).into()
            }
            (failure, _) => exp(&ln(&failure)?.scaled(at.clone()))?,
        }),
        Law::Poisson(rate) => {
            let count = usize::try_from(at.to_i64()?).ok()?;
            (count <= MAX_SUMMED_VALUES && count * rate.bits() <= MAX_NUMBER_BITS).then_some(())?;
            let sum = weights_below(law, at).into_iter().map(|atom| atom.0).sum();
            without_density(Enclosure::ONE.minus(&exp(&(-rate).into())?.scaled(sum)))
        }
        _ => return None,
    };
    Some(Cut { at: at.clone().into(), mass, density: height })
}

/// E[X^k; from ≤ X < to] for k in `0..=order`. A missing end is the law's own, and another must
/// lie strictly inside the range of a law that [has irrational parts](law::has_irrational_parts).
/// `None` if the parameters are too extreme to compute with.
pub(crate) fn enclosed_moments(
    law: &Law,
    [from, to]: [Option<&Rational>; 2],
    order: usize,
) -> Option<Vec<Enclosure>> {
    // A far lower tail would be lost in the difference of two numbers near 1, so it is mirrored.
    if let (Law::Normal(mean, std_dev), Some(to)) = (law, to)
        && to < mean
    {
        let (mirror, end) = (Law::Normal(-mean, std_dev.clone()), from.map(|from| -from));
        let moments = enclosed_moments(&mirror, [Some(&-to), end.as_ref()], order)?;
        let signed =
            |(k, moment): (usize, Enclosure)| if k % 2 == 0 { moment } else { moment.negated() };
        return Some(moments.into_iter().enumerate().map(signed).collect());
    }
    let mut moments = moments_from(law, from, order)?;
    if to.is_some() {
        for (moment, above) in moments.iter_mut().zip(moments_from(law, to, order)?) {
            *moment = moment.minus(&above);
        }
    }
    moments[0] = moments[0].clone().nonnegative();
    Some(moments)
}

/// A range strictly inside that of a law with a density. A draw lies beyond each of its ends with a
/// probability below 2^−`bits`.
pub(crate) fn bulk(law: &Law, bits: u32) -> Option<Range> {
    let (whole, two) = (law::range(law), Rational::from(2));
    let rare = Rational::ONE / two.pow(bits);
    if let Law::Uniform(low, high) = law {
        let margin = (high - low) * rare;
        return Some(Range::between(low + &margin, high - margin));
    }
    let end = |own: &Option<Rational>, outward: Rational| {
        // Cuts close in on an end that the law has, and else double their distance from 0.
        let mut cuts = (0..u64::BITS).map(|step| match own {
            Some(end) => end - &outward / two.pow(bits + 4 * step),
            None => &outward * two.pow(step),
        });
        cuts.find(|cut| {
            let beyond = if outward.is_positive() { [Some(cut), None] } else { [None, Some(cut)] };
            let mass = enclosed_moments(law, beyond, 0).and_then(|own| own[0].to_range().high);
            mass.is_some_and(|mass| mass < rare)
        })
    };
    law::has_density(law).then(|| {
        Some(Range::between(end(&whole.low, -Rational::ONE)?, end(&whole.high, Rational::ONE)?))
    })?
}

fn moments_from(law: &Law, from: Option<&Rational>, order: usize) -> Option<Vec<Enclosure>> {
    let Law::LogNormal(mu, sigma) = law else {
        return Some(match from {
            Some(at) => cut_at(law, at)?.moments_above(law, order),
            None => raw_moments(law, order)?.into_iter().map(Enclosure::from).collect(),
        });
    };
    let moment = |k: Rational| {
        let whole = exp(&(&k * mu + (&k * sigma).pow(2) / Rational::from(2)).into())?;
        let Some(at) = from else { return Some(whole) };
        // Weighting by X^k moves the mean of ln X up by k·sigma².
        let z = ln(at)?.minus(&(mu + k * sigma.pow(2)).into()).scaled(Rational::ONE / sigma);
        Some(whole.times(&normal_tail(&z)?.mass))
    };
    (0..=order).map(Rational::from).map(moment).collect()
}
