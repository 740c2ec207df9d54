//! The machine's draws, through the samplers of native code.

use appl_ir::{Distribution, Type};
use rand::Rng;

use super::cell::{Cell, U128};
use super::compile::Place;
use crate::Cause;
use crate::distributions::*;
use crate::native::Integer;

#[inline]
pub(super) fn draw<D: Draw, R: Rng + ?Sized>(
    distribution: D,
    rng: &mut R,
) -> Result<D::Value, Cause> {
    distribution.check()?;
    distribution.draw(rng).ok_or(Cause::Overflow)
}

/// A sample of type `ty`, where `get` reads a parameter.
#[inline]
pub(super) fn sample<R: Rng + ?Sized>(
    distribution: &Distribution<(Place, Type)>,
    ty: Type,
    get: impl Fn(&Place) -> Cell,
    rng: &mut R,
) -> Result<Cell, Cause> {
    let real = |(place, _): &(Place, Type)| get(place).real();
    let integer = |(place, _): &(Place, Type)| get(place).0;
    let count = match distribution {
        Distribution::Range { start, end, inclusive } if ty == Type::Int(U128) => {
            return range(integer(start) as u128, integer(end) as u128, *inclusive, rng)
                .map(|value| Cell(value as i128));
        }
        Distribution::Range { start, end, inclusive } => {
            return range(integer(start), integer(end), *inclusive, rng).map(Cell);
        }
        Distribution::Uniform(a, b) => return Cell::finite(draw(Uniform(real(a), real(b)), rng)?),
        Distribution::Normal(mean, std_dev) => {
            return Cell::finite(draw(Normal(real(mean), real(std_dev)), rng)?);
        }
        Distribution::Exponential(rate) => {
            return Cell::finite(draw(Exponential(real(rate)), rng)?);
        }
        Distribution::Gamma(shape, scale) => {
            return Cell::finite(draw(Gamma(real(shape), real(scale)), rng)?);
        }
        Distribution::Beta(alpha, beta) => {
            return Cell::finite(draw(Beta(real(alpha), real(beta)), rng)?);
        }
        Distribution::LogNormal(mu, sigma) => {
            return Cell::finite(draw(LogNormal(real(mu), real(sigma)), rng)?);
        }
        Distribution::Categorical(cases) => {
            let cases = cases.iter().map(|(weight, (value, _))| (real(weight), get(value)));
            return draw(Categorical(Vec::from_iter(cases)), rng);
        }
        Distribution::Bernoulli(p) => draw(Bernoulli(real(p)), rng),
        Distribution::Binomial(n, p) => draw(Binomial(integer(n), real(p)), rng),
        Distribution::Geometric(p) => draw(Geometric(real(p)), rng),
        Distribution::Poisson(rate) => draw(Poisson(real(rate)), rng),
        Distribution::Hypergeometric(population, successes, draws) => {
            draw(Hypergeometric(integer(population), integer(successes), integer(draws)), rng)
        }
    };
    count.map(|count| Cell(count.into()))
}

#[inline]
fn range<T: Integer, R: Rng + ?Sized>(
    start: T,
    end: T,
    inclusive: bool,
    rng: &mut R,
) -> Result<T, Cause> {
    if inclusive { draw(RangeInclusive(start, end), rng) } else { draw(Range(start, end), rng) }
}
