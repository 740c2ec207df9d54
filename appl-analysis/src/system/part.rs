//! The part of a draw between two cuts, as a measure that is not normalised.
//!
//! Its moments are those above the lower cut less those above the upper one. They are polynomials
//! in the cuts and in locals that stand for what is no polynomial, such as e^(−rate·cut).

use std::cell::RefCell;

use appl_ir::{Distribution, Rational};

use super::draw::atoms;
use crate::algebra::Polynomial;
use crate::moments::{MomentSemiring, raw_moments};

/// The most values that are summed for the moments on one side of a cut.
pub(super) const MAX_SUMMED: usize = 256;

/// The values from one cut up to, and without, another. A missing cut is the distribution's own end.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Part {
    pub(super) from: Option<Cut>,
    pub(super) to: Option<Cut>,
    /// The moments that were asked for so far.
    moments: RefCell<Vec<Polynomial>>,
}

/// A point strictly inside the range of a distribution with constant parameters.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Cut {
    pub at: Polynomial,
    /// P[X ≥ at], for the distributions where that is irrational or long.
    pub mass: Polynomial,
    /// For a normal distribution, its variance times its density there. For a gamma or a beta
    /// one, the height of its [`Tail`](crate::precise::Tail).
    pub density: Polynomial,
}

impl Part {
    pub(super) fn new(from: Option<Cut>, to: Option<Cut>) -> Self {
        Self { from, to, moments: RefCell::default() }
    }

    /// All that its moments depend on.
    pub fn polynomials(&self) -> impl Iterator<Item = &Polynomial> {
        self.from.iter().chain(&self.to).flat_map(|cut| [&cut.at, &cut.mass, &cut.density])
    }

    /// E[X^k; X in the part], for k in `0..=order` at least.
    pub(super) fn moments(&self, whole: &Distribution<Rational>, order: usize) -> Vec<Polynomial> {
        let mut moments = self.moments.borrow_mut();
        if moments.len() <= order {
            *moments = match &self.from {
                Some(cut) => cut.moments_above(whole, order),
                None => moments_of(&whole.map(number), order),
            };
            for (own, above) in moments
                .iter_mut()
                .zip(self.to.iter().flat_map(|cut| cut.moments_above(whole, order)))
            {
                *own = &*own - &above;
            }
        }
        moments.clone()
    }
}

impl Cut {
    /// E[X^k; X ≥ at] for k in `0..=order`.
    fn moments_above(&self, whole: &Distribution<Rational>, order: usize) -> Vec<Polynomial> {
        let at = &self.at;
        let weighted = |moments, mass: &Polynomial| MomentSemiring(moments).weighted(mass).0;
        let all = || moments_of(&whole.map(number), order);
        match whole {
            Distribution::Uniform(low, high) => weighted(
                moments_of(&Distribution::Uniform(at.clone(), number(high)), order),
                &(&number(high) - at).scaled(&(Rational::ONE / (high - low))),
            ),
            Distribution::Range { start, end, inclusive } => {
                let end = end + Rational::from(*inclusive);
                let rest =
                    Distribution::Range { start: at.clone(), end: number(&end), inclusive: false };
                let mass = (&number(&end) - at).scaled(&(Rational::ONE / (end - start)));
                weighted(moments_of(&rest, order), &mass)
            }
            // These have no memory: past the cut they start afresh.
            Distribution::Exponential(_) | Distribution::Geometric(_) => weighted(
                MomentSemiring::of_cost(at, order).compose(&MomentSemiring(all())).0,
                &self.mass,
            ),
            // By parts, since (x − mean)·density is −variance times the density's derivative.
            Distribution::Normal(mean, std_dev) => {
                let (mut moments, mut boundary) = (vec![self.mass.clone()], self.density.clone());
                for k in 1..=order {
                    let spread = std_dev.pow(2) * Rational::from(k - 1);
                    let inner = boundary.plus_scaled(&moments[k.saturating_sub(2)], &spread);
                    moments.push(inner.plus_scaled(&moments[k - 1], mean));
                    boundary = &boundary * at;
                }
                moments
            }
            Distribution::Gamma(shape, scale) => self.by_parts(shape, order, |_| scale.clone()),
            Distribution::Beta(alpha, beta) => {
                self.by_parts(alpha, order, |k| Rational::ONE / (alpha + beta + Rational::from(k)))
            }
            Distribution::Poisson(rate) => {
                let below = sums(&poisson_weights(rate, &at.constant_term()), order);
                let mass_below = (-&self.mass).plus_number(1);
                let above = |(all, sum): (Polynomial, &Rational)| {
                    all.plus_scaled(&mass_below, &-(sum / &below[0]))
                };
                all().into_iter().zip(&below).map(above).collect()
            }
            _ => {
                let mut atoms = atoms(whole, MAX_SUMMED).expect("only few values are cut");
                atoms.retain(|(_, value)| *value >= at.constant_term());
                sums(&atoms, order).iter().map(number).collect()
            }
        }
    }

    /// The moments m with mₖ₊₁ = factor(k)·((shape + k)·mₖ + atᵏ·density).
    fn by_parts(
        &self,
        shape: &Rational,
        order: usize,
        factor: impl Fn(usize) -> Rational,
    ) -> Vec<Polynomial> {
        let (mut moments, mut boundary) = (vec![self.mass.clone()], self.density.clone());
        for k in 0..order {
            moments.push(
                boundary.plus_scaled(&moments[k], &(shape + Rational::from(k))).scaled(&factor(k)),
            );
            boundary = &boundary * &self.at;
        }
        moments
    }
}

/// rate^k / k! before each k below `end`.
pub(super) fn poisson_weights(rate: &Rational, end: &Rational) -> Vec<(Rational, Rational)> {
    let next = |(weight, value): &(Rational, Rational)| {
        let value = value + Rational::ONE;
        Some((weight * rate / &value, value))
    };
    std::iter::successors(Some((Rational::ONE, Rational::ZERO)), next)
        .take_while(|(_, value)| value < end)
        .collect()
}

/// Σ weight·value^k for k in `0..=order`.
fn sums(atoms: &[(Rational, Rational)], order: usize) -> Vec<Rational> {
    let sum = |k| atoms.iter().map(|(weight, value)| weight * value.pow(k as u32)).sum();
    (0..=order).map(sum).collect()
}

fn moments_of(distribution: &Distribution<Polynomial>, order: usize) -> Vec<Polynomial> {
    raw_moments(distribution, order).expect("a draw has polynomial moments")
}

fn number(value: &Rational) -> Polynomial {
    Polynomial::number(value.clone())
}
