//! Tests of a draw that cut it in two [`Part`](super::part::Part)s.
//!
//! A tail probability that is no polynomial becomes a local, under constraints that its true value meets.

use appl_ir::{Distribution, Rational, Type};

use super::Draw;
use super::draw::atoms;
use super::evaluate::{Evaluated, Evaluator, Stop};
use super::part::{Cut, MAX_SUMMED, poisson_weights};
use crate::algebra::{Constraint, Monomial, Polynomial};
use crate::bounds::{exp_of_negative, normal_tail};
use crate::precise::{Tail, beta_tail, gamma_tail};

/// The highest degree of a cut.
const MAX_DEGREE: usize = 2;
/// The greatest rate of a Poisson distribution that is cut, so that e^(−rate) is a normal `f64`.
const MAX_POISSON_RATE: i64 = 512;
/// The longest exact tail probability.
const MAX_BITS: usize = 512;
/// The longest power of a parameter in a weight that is summed.
const MAX_WEIGHT_BITS: usize = 1 << 14;
/// An enclosure is widened to this many significant bits, which keeps the linear programs short.
const PRECISION: i32 = 36;
/// A probability below 2 to minus this is only known to be so.
const SMALLEST: i32 = 100;
/// Up to this power, a normal draw's excess over a cut is stated to have a nonnegative moment.
const EXCESS_MOMENTS: usize = 4;

const ZERO: &Polynomial = &Polynomial::ZERO;

impl Evaluator<'_> {
    /// Whether `constraint` holds on the whole of the last draw in it, or where to cut that draw.
    /// `None` if it cannot be cut.
    pub(super) fn test_draw(&mut self, constraint: &Constraint) -> Evaluated<Option<bool>> {
        let Some((draw, at, holds_above)) = self.threshold(constraint) else { return Ok(None) };
        let Some(whole) = draw.fixed() else { return Ok(None) };
        // The others need a local, which is chosen before the draws and so must not depend on one.
        let is_flat = matches!(whole, Distribution::Uniform(..) | Distribution::Range { .. });
        if !is_flat && self.path.draw_in(&at).is_some() {
            return Ok(None);
        }
        let (low, high) = draw.range();
        if let Some(low) = &low
            && self.is_at_most(&at, low)?
        {
            return Ok(Some(holds_above));
        }
        if let Some(high) = high
            && self.is_at_most(&high.plus_number(!draw.is_continuous()), &at)?
        {
            return Ok(Some(!holds_above));
        }
        match self.cut(&draw, &whole, at)? {
            Some(cut) => Err(Stop::Parts(draw.var, Box::new(cut))),
            None => Ok(None),
        }
    }

    /// The last draw in `constraint`, the point from which on its answer is the other one, and that answer.
    fn threshold(&self, constraint: &Constraint) -> Option<(Draw, Polynomial, bool)> {
        let line = constraint.polynomial();
        let draw = self.path.draws.iter().rfind(|draw| line.mentions(|var| var == draw.var))?;
        let slope = line.coefficient(&Monomial::of(draw.var));
        let rest = line.plus_scaled(&Polynomial::var(draw.var), &-&slope);
        if rest.mentions(|var| var == draw.var) || rest.degree() > MAX_DEGREE {
            return None;
        }
        let (root, holds_above) = (rest.scaled(&(-Rational::ONE / &slope)), slope.is_positive());
        if draw.is_continuous() {
            return Some((draw.clone(), root, holds_above));
        }
        // A constraint on integers is never strict, so it holds at its root.
        (self.path.is_whole(line) && self.path.is_whole(&root))
            .then(|| (draw.clone(), root.plus_number(!holds_above), holds_above))
    }

    fn cut(
        &mut self,
        draw: &Draw,
        whole: &Distribution<Rational>,
        at: Polynomial,
    ) -> Evaluated<Option<Cut>> {
        let (mass, density) = match (whole, at.as_number()) {
            (Distribution::Uniform(..) | Distribution::Range { .. }, _) => {
                (Polynomial::ZERO, Polynomial::ZERO)
            }
            (_, Some(at)) => match self.constant_tail(whole, &at)? {
                Some(tail) => tail,
                None => return Ok(None),
            },
            (Distribution::Exponential(_) | Distribution::Geometric(_), _) => {
                (self.open_probability(Rational::ONE)?, Polynomial::ZERO)
            }
            (Distribution::Normal(mean, std_dev), _) => self.normal_tail(mean, std_dev, &at)?,
            _ => return Ok(None),
        };
        if let Some(part) = draw.part.as_ref().filter(|_| !mass.is_zero()) {
            let is_open = |cut: &&Cut| cut.at.degree() + at.degree() > 0;
            part.from.iter().filter(is_open).try_for_each(|cut| self.define(&mass, &cut.mass))?;
            part.to.iter().filter(is_open).try_for_each(|cut| self.define(&cut.mass, &mass))?;
        }
        Ok(Some(Cut { at, mass, density }))
    }

    /// The mass and the density of a [`Cut`] at a number.
    fn constant_tail(
        &mut self,
        whole: &Distribution<Rational>,
        at: &Rational,
    ) -> Evaluated<Option<(Polynomial, Polynomial)>> {
        let count = at.to_i64().and_then(|count| usize::try_from(count).ok());
        let is_long = |base: &Rational, exponent: &Rational| {
            exponent * Rational::from(base.bits()) > Rational::from(MAX_WEIGHT_BITS)
        };
        let mass = match (whole, count) {
            (Distribution::Poisson(rate), _) if is_long(rate, at) => return Ok(None),
            (Distribution::Binomial(trials, p), _) if is_long(p, trials) => return Ok(None),
            (Distribution::Hypergeometric(population, successes, draws), _)
                if is_long(population, draws.min(successes)) =>
            {
                return Ok(None);
            }
            (Distribution::Normal(mean, std_dev), _) => {
                let [tail, height] = normal_tail(&((at - mean).abs() / std_dev));
                let (tail, height) = (self.enclosed(tail)?, self.enclosed(height)?);
                let mass = if at < mean { (-&tail).plus_number(1) } else { tail };
                return Ok(Some((mass, height.scaled(std_dev))));
            }
            (Distribution::Exponential(rate), _) => self.enclosed(exp_of_negative(&(rate * at)))?,
            (Distribution::Gamma(shape, scale), _) => {
                return self.enclosed_tail(gamma_tail(shape, &(at / scale)));
            }
            (Distribution::Beta(alpha, beta), _) => {
                return self.enclosed_tail(beta_tail(alpha, beta, at));
            }
            (Distribution::Geometric(p), Some(count)) => {
                let failure = Rational::ONE - p;
                if count.saturating_mul(failure.bits()) <= MAX_BITS {
                    Polynomial::number(failure.pow(count as u32))
                } else {
                    self.enclosed(power(&failure, count))?
                }
            }
            (Distribution::Poisson(rate), Some(..=MAX_SUMMED))
                if *rate <= Rational::from(MAX_POISSON_RATE) =>
            {
                let sum: Rational = poisson_weights(rate, at).into_iter().map(|atom| atom.0).sum();
                let (low, high) = exp_of_negative(rate);
                let below =
                    ((low * sum.to_f64_down()).next_down(), (high * sum.to_f64_up()).next_up());
                (-&self.enclosed(below)?).plus_number(1)
            }
            _ if atoms(whole, MAX_SUMMED).is_some() => Polynomial::ZERO,
            _ => return Ok(None),
        };
        Ok(Some((mass, Polynomial::ZERO)))
    }

    /// The mass and the density of a normal distribution's [`Cut`] that depends on the state. The
    /// locals are the mass beyond the cut, seen from the mean, and the expected excess over the cut
    /// on that side. Given that there is an excess, its mean is greatest with the cut at the mean:
    /// √(2/π) < 4/5 deviations.
    fn normal_tail(
        &mut self,
        mean: &Rational,
        std_dev: &Rational,
        at: &Polynomial,
    ) -> Evaluated<(Polynomial, Polynomial)> {
        let offset = at.plus_number(-mean);
        let is_above = self.is_nonnegative(&offset)?;
        let distance = if is_above { offset } else { -&offset };
        let tail = self.open_probability(Rational::new(1, 2))?;
        let excess =
            self.between(Type::Real, ZERO, &tail.scaled(&(std_dev * Rational::new(4, 5))))?;
        let density = &excess + &(&distance * &tail);
        let mut moments = [tail.clone(), excess];
        for k in 2..=EXCESS_MOMENTS {
            let [before, last] = moments;
            let spread = std_dev.pow(2) * Rational::from(k - 1);
            let next = &before.scaled(&spread) - &(&distance * &last);
            self.define(ZERO, &next)?;
            moments = [last, next];
        }
        Ok((if is_above { tail } else { (-&tail).plus_number(1) }, density))
    }

    fn enclosed_tail(&mut self, tail: Option<Tail>) -> Evaluated<Option<(Polynomial, Polynomial)>> {
        let Some(Tail { mass, height }) = tail else { return Ok(None) };
        let [mass, height] = [mass, height]
            .map(|own| own.to_rationals())
            .map(|(low, high)| (low.to_f64_down(), high.to_f64_up()));
        Ok(Some((self.enclosed(mass)?, self.enclosed(height)?)))
    }

    fn open_probability(&mut self, most: Rational) -> Evaluated<Polynomial> {
        self.path.has_open_probability = true;
        self.between(Type::Real, ZERO, &Polynomial::number(most))
    }

    /// A number between these two, which are finite, and of which the second is not negative.
    pub(super) fn enclosed(&mut self, (low, high): (f64, f64)) -> Evaluated<Polynomial> {
        let exact = |value| Rational::from_f64_exact(value).expect("a probability is finite");
        let exponent = (high.log2().floor().max(f64::from(-SMALLEST)) as i32).min(0);
        let unit = Rational::ONE / Rational::from(2).pow((PRECISION - exponent) as u32);
        let (low, high) = ((exact(low.max(0.0)) / &unit).floor(), (exact(high) / &unit).ceil());
        let share = self.open_probability(Rational::ONE)?;
        Ok(share.scaled(&(high - &low)).plus_number(low).scaled(&unit))
    }
}

/// Numbers around `base^exponent`, for a base between 0 and 1.
fn power(base: &Rational, exponent: usize) -> (f64, f64) {
    let rounded = |base: f64, round: fn(f64) -> f64| {
        let times = |left: f64, right: f64| round(left * right).clamp(0.0, 1.0);
        (0..usize::BITS).rev().fold(1.0, |power, bit| {
            let square = if power == 1.0 { power } else { times(power, power) };
            if exponent >> bit & 1 == 1 { times(square, base) } else { square }
        })
    };
    (rounded(base.to_f64_down(), f64::next_down), rounded(base.to_f64_up(), f64::next_up))
}
