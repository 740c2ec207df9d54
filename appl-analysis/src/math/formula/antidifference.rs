//! Sums over a range of integers, and integrals of polynomials.

use appl_ir::Rational;

use super::atoms::Offset;
use super::region::{Region, is_whole};
use super::types::{Atom, Formula, Product, Symbol};
use super::work;
use crate::limits::{MAX_LISTED_TERMS, MAX_SUMMATIONS_BY_PARTS};
use crate::math::algebra::{Monomial, Polynomial, Var};
use crate::math::ring::Ring;

/// `weight · H(count)/divisor`, where `count + divisor` is the same in all terms of a sum.
struct Convolution {
    weight: Formula,
    count: Polynomial,
    divisor: Polynomial,
}

/// What to do with one part of a summand.
enum Part {
    /// Its antidifference is this, but for simpler terms.
    Telescopes(Formula),
    Convolution(Convolution),
}

impl Formula {
    /// The coefficient of each power of `var`, if the formula is a polynomial in it.
    pub fn coefficients(&self, var: Var) -> Option<Vec<Self>> {
        let has_var = |own: Var| own == var;
        let is_inside = |symbol: &&Symbol| symbol.as_atom().is_some() && symbol.mentions(has_var);
        let is_polynomial = !self.symbols().iter().any(is_inside)
            && !self.denominator.keys().any(|factor| factor.mentions(has_var));
        let all = self.numerator.coefficients(&Symbol::Var(var));
        is_polynomial.then(|| all.into_iter().map(|own| self.with_numerator(own)).collect())
    }

    /// The integral of a polynomial in `var`.
    pub fn integrated(&self, var: Var, low: &Polynomial, high: &Polynomial) -> Option<Self> {
        let (low, high) = (Self::from(low), Self::from(high));
        let terms = (1..).zip(self.coefficients(var)?).map(|(power, own)| {
            &own * &(&high.pow(power) - &low.pow(power)).scale(&Rational::new(1, power.into()))
        });
        Some(terms.fold(Self::default(), |sum, term| &sum + &term))
    }

    /// The sum as `var` goes from `first` to `last`. Those values are the ones that it has in `region`,
    /// where the formula is defined, and there is at least one.
    pub fn summed(
        &self,
        var: Var,
        first: &Polynomial,
        last: &Polynomial,
        region: &Region,
    ) -> Option<Self> {
        if let Some(steps @ ..MAX_LISTED_TERMS) =
            (last - first).as_number().and_then(|own| own.to_i64())
        {
            return (0..=steps).try_fold(Self::default(), |sum, step| {
                Some(&sum + &self.with(var, &first.plus_number(step))?)
            });
        }
        // The summand is whole(var) − whole(var − 1) + convolutions + rest, throughout.
        let (mut whole, mut convolutions) = (Self::default(), Vec::new());
        let mut rest = self.shifted(Offset::As(self, region));
        for _ in 0..MAX_SUMMATIONS_BY_PARTS {
            if rest.is_zero() || work::is_spent() {
                break;
            }
            let removed = match rest.hardest_part(var, region)? {
                Part::Telescopes(part) => {
                    whole = &whole + &part;
                    &part - &part.with(var, &Polynomial::var(var).plus_number(-1))?
                }
                Part::Convolution(part) => {
                    let quotient =
                        Self::from(&part.count).harmonic(1)?.over(&(&part.divisor).into())?;
                    let removed = &part.weight * &quotient;
                    convolutions.push(part);
                    removed
                }
            };
            rest = (&rest - &removed).shifted(Offset::As(self, region));
        }
        let whole = whole.shifted(Offset::As(self, region));
        (rest.is_zero() && region.defines(&whole)).then_some(())?;
        // The first term is taken apart, since `whole` need not be defined before it.
        let mut sum =
            &(&self.with(var, first)? + &whole.with(var, last)?) - &whole.with(var, first)?;
        for part in convolutions {
            region.defines(&part.weight).then_some(())?;
            sum = &sum + &(&part.weight * &part.summed(var, &first.plus_number(1), last)?);
        }
        Some(sum.shifted(Offset::Lowest))
    }

    /// Treats the terms with the most harmonic numbers of `var`.
    fn hardest_part(&self, var: Var, region: &Region) -> Option<Part> {
        let has_var = |own: Var| own == var;
        let is_inside = |symbol: &Symbol| symbol.as_atom().is_some() && symbol.mentions(has_var);
        let weight = |product: &Product| -> u32 {
            let each = product.powers().iter().map(|(symbol, power)| match symbol.as_atom() {
                Some(Atom::Harmonic(k, _)) => k * power,
                _ => 0,
            });
            each.sum()
        };
        let groups = self.numerator.collect_by(is_inside).into_iter();
        let (atoms, coefficient) = groups.max_by_key(|(atoms, _)| weight(atoms))?;
        let (mut shape, mut coefficient) = (Self::from(atoms), self.with_numerator(coefficient));
        for (factor, power) in coefficient.denominator.clone() {
            if factor.as_symbol().is_some_and(is_inside) {
                let factor = Self::from(factor).pow(power);
                (shape, coefficient) = (shape.over(&factor)?, &coefficient * &factor);
            }
        }
        let before = Polynomial::var(var).plus_number(-1);
        let pole = coefficient.denominator.iter().find(|(factor, _)| factor.mentions(has_var));
        let Some((factor, &order)) = pole else {
            let mut powers = coefficient.coefficients(var)?;
            if shape.atoms().all(|atom| matches!(atom, Atom::Harmonic(..))) {
                return Some(Part::Telescopes(&antidifference(&powers, var)? * &shape));
            }
            let ratio = shape.with(var, &before)?.over(&shape)?;
            (!ratio.mentions(has_var)).then_some(())?;
            let lead = &powers.pop()? * &Self::var(var).pow(powers.len() as u32);
            return Some(Part::Telescopes((&lead * &shape).over(&(-&ratio).plus_number(1))?));
        };
        let divisor = factor.as_polynomial().filter(|own| own.degree() == 1 && is_whole(own))?;
        let divisor = if region.has_nonnegative(&divisor) { divisor } else { -&divisor };
        let slope =
            Some(divisor.coefficient(&Monomial::of(var))).filter(|own| own.abs().is_one())?;
        let zero = Polynomial::var(var).plus_scaled(&divisor, &-&slope);
        let weight = (&coefficient * &Self::from(&divisor).pow(order)).with(var, &zero)?;
        let reached = divisor.plus_number(-i64::from(slope.is_negative()));
        let harmonic = Self::from(&reached).harmonic(order)?;
        let power = match shape.numerator.terms().next()?.0.powers() {
            _ if !shape.denominator.is_empty() => return None,
            [] => 0,
            [(symbol, power)] if order == 1 => match symbol.as_atom()? {
                Atom::Harmonic(1, count) if (count - &divisor).degree() == 0 => *power,
                Atom::Harmonic(1, count)
                    if *power == 1 && !(count + &divisor).mentions(has_var) =>
                {
                    return Some(Part::Convolution(Convolution {
                        weight,
                        count: count.clone(),
                        divisor,
                    }));
                }
                _ => return None,
            },
            _ => return None,
        };
        let scale = slope / Rational::from(power + 1);
        Some(Part::Telescopes((&weight * &harmonic.pow(power + 1)).scale(&scale)))
    }
}

/// The polynomial q with q(var) − q(var − 1) equal to the one with these coefficients.
fn antidifference(coefficients: &[Formula], var: Var) -> Option<Formula> {
    let (mut sums, mut total) = (Vec::<Polynomial>::new(), Formula::default());
    (coefficients.len() < Monomial::MAX_DEGREE).then_some(())?;
    for (power, own) in coefficients.iter().enumerate() {
        // The sum of (j + 1)ᵏ⁺¹ − jᵏ⁺¹ over j from 1 telescopes, and gives each power's sum from the lower ones.
        let mut sum = Polynomial::var(var).plus_number(1).pow(power + 1).plus_number(-1);
        for (lower, known) in sums.iter().enumerate() {
            sum = sum.plus_scaled(known, &-crate::math::moments::binomial(power + 1, lower));
        }
        sums.push(sum.scaled(&(Rational::ONE / Rational::from(power + 1))));
        total = &total + &(own * &(&sums[power]).into());
    }
    Some(total)
}

impl Convolution {
    /// By H(1)/(t − 1) + … + H(t − 1)/1 = H(t)² − H₂(t), less the few terms at both ends that the
    /// range leaves out. The range may be empty.
    fn summed(&self, var: Var, first: &Polynomial, last: &Polynomial) -> Option<Formula> {
        let at = |form: &Polynomial, end: &Polynomial| {
            form.substitute(|own| (own == var).then_some(end)).as_number()?.to_i64()
        };
        let rises = self.count.coefficient(&Monomial::of(var)).is_positive();
        let (start, end) = if rises { (first, last) } else { (last, first) };
        let count = at(&self.count, start).filter(|own| (0..MAX_LISTED_TERMS).contains(own))?;
        let divisor = at(&self.divisor, end).filter(|own| (1..MAX_LISTED_TERMS).contains(own))?;
        let total = Formula::from(&(&self.count + &self.divisor));
        let term = |count: Formula| count.harmonic(1)?.over(&(&total - &count));
        let omitted =
            (1..count).map(Formula::number).chain((1..divisor).map(|own| total.plus_number(-own)));
        let all = &total.harmonic(1)?.pow(2) - &total.harmonic(2)?;
        omitted.into_iter().try_fold(all, |sum, count| Some(&sum - &term(count)?))
    }
}
