//! Powers, harmonic numbers and logarithms, and the laws by which they are rewritten.

use std::collections::BTreeMap;

use appl_ir::Rational;

use super::factor::prime_factors;
use super::region::{Region, is_whole};
use super::types::{Atom, Formula, Sum, Symbol};
use crate::limits::{MAX_EXPANDED_ARGUMENT, MAX_HARMONIC_SHIFT};
use crate::math::algebra::Polynomial;
use crate::math::ring::Ring;
use crate::math::roots::root;

/// The constant term to which an exponent, or the argument of a harmonic number, is moved.
#[derive(Clone, Copy)]
pub(crate) enum Offset<'r> {
    /// The least that the formula has with the same variables. A defined formula stays defined.
    Lowest,
    /// Zero, or a round number. The result may not be defined, but is the same for equal formulas.
    Round,
    /// The least that leaves the argument nonnegative in the region. The result may not be defined.
    Tight(&'r Region),
    /// The least that another formula has with the same variables, or else as [`Self::Tight`].
    As(&'r Formula, &'r Region),
}

impl From<Atom> for Formula {
    fn from(atom: Atom) -> Self {
        Symbol::Atom(atom.into()).into()
    }
}

/// The polynomial that `value` is, if it is linear and an integer in every state.
fn as_count(value: &Formula) -> Option<Polynomial> {
    value.as_polynomial().filter(|own| own.degree() <= 1 && is_whole(own))
}

fn signed_power(base: &Formula, exponent: &Rational) -> Option<Formula> {
    let size = exponent.abs().to_i64().filter(|size| *size <= 32 * MAX_EXPANDED_ARGUMENT)? as u32;
    if let Some(number) = base.as_number() {
        let power = Formula::number(number.pow(size));
        return if exponent.is_negative() { power.inverse() } else { Some(power) };
    }
    (i64::from(size) <= MAX_EXPANDED_ARGUMENT).then_some(())?;
    Some(if exponent.is_negative() { base.inverse()?.pow(size) } else { base.pow(size) })
}

impl Formula {
    /// `self` to the power of an integer, as a product of powers of its factors.
    pub fn power(&self, exponent: &Self) -> Option<Self> {
        let exponent = as_count(exponent)?;
        if let Some(power) = exponent.as_number().and_then(|own| signed_power(self, &own)) {
            return Some(power);
        }
        let (number, above) = self.numerator.factors();
        if number.is_zero() {
            let is_positive = exponent.as_number().is_some_and(|own| own.is_positive());
            let atom = Atom::Power(Sum::default(), exponent);
            return Some(if is_positive { Self::default() } else { atom.into() });
        }
        let primes = |whole: Rational| {
            prime_factors(&whole).into_iter().map(|(prime, own)| (Sum::number(prime), own))
        };
        // The factor 1 − n of a count n is taken as n − 1, which is the one that is likely to be positive.
        let mut is_negative = number.is_negative();
        let mut oriented = |(factor, power): (Sum, u32)| {
            let falls = |own: Polynomial| {
                is_whole(&own)
                    && own.vars().len() == 1
                    && own.terms().last().is_some_and(|own| own.1.is_negative())
            };
            let is_flipped = factor.as_polynomial().is_some_and(falls);
            is_negative ^= is_flipped && power % 2 == 1;
            (if is_flipped { factor.scaled(&-Rational::ONE) } else { factor }, power)
        };
        let [above, below] = [above, self.denominator.clone()]
            .map(|own| Vec::from_iter(own.into_iter().map(&mut oriented)));
        let sign = is_negative.then(|| (Sum::number(-1), 1));
        let product = |factors: Vec<(Sum, u32)>| {
            factors.into_iter().try_fold(Self::number(1), |all, (base, own)| {
                Some(&all * &power_of_factor(base, &exponent)?.pow(own))
            })
        };
        let above = primes(number.numerator().abs()).chain(sign).chain(above);
        let below = primes(number.denominator()).chain(below);
        product(above.collect())?.over(&product(below.collect())?)
    }

    /// 1 + 1/2ᵏ + … + 1/`self`ᵏ
    pub fn harmonic(&self, k: u32) -> Option<Self> {
        let count = as_count(self)?;
        Some(match count.as_number().and_then(|own| own.to_i64()) {
            Some(..0) => return None,
            Some(last @ ..=MAX_EXPANDED_ARGUMENT) => Self::number(
                (1..=last).fold(Rational::ZERO, |sum, own| sum + Rational::new(1, own).pow(k)),
            ),
            _ => Atom::Harmonic(k, count).into(),
        })
    }

    /// A positive number, and the rest of the formula.
    fn without_content(&self) -> Option<(Rational, Self)> {
        let content = self.numerator.primitive().0.abs();
        let rest = self.scale(&Rational::ONE.checked_div(&content)?);
        (!rest.as_number().is_some_and(|sign| sign.is_negative())).then_some((content, rest))
    }

    pub fn ln(&self) -> Option<Self> {
        let (content, rest) = self.without_content()?;
        let of_whole = |whole: Rational| {
            prime_factors(&whole).into_iter().fold(Self::default(), |sum, (prime, own)| {
                &sum + &Self::from(Atom::Ln(Self::number(prime))).scale(&own.into())
            })
        };
        let number = &of_whole(content.numerator()) - &of_whole(content.denominator());
        Some(if rest.as_number().is_some() { number } else { &number + &Atom::Ln(rest).into() })
    }

    pub fn floor_log(&self, base: u32) -> Option<Self> {
        let (mut content, rest) = self.without_content()?;
        let (mut whole, factor) = (0, Rational::from(base));
        while content >= factor {
            (content, whole) = (content / &factor, whole + 1);
        }
        while content < Rational::ONE {
            (content, whole) = (content * &factor, whole - 1);
        }
        Some(match rest.as_number() {
            Some(_) => Self::number(whole),
            None => Self::from(Atom::FloorLog(base, rest.scale(&content))).plus_number(whole),
        })
    }

    pub fn sqrt(&self) -> Option<Self> {
        let Some(number) = self.as_number() else { return Some(Atom::Root(self.clone()).into()) };
        let (below, above) = (!number.is_negative()).then(|| root(&number, 2))?;
        Some(if below == above { Self::number(below) } else { Atom::Root(self.clone()).into() })
    }

    /// Moves arguments by bⁿ⁺¹ = b·bⁿ and H(n + 1) = H(n) + 1/(n + 1), so that like terms meet.
    pub fn shifted(&self, offset: Offset) -> Self {
        let mut images = BTreeMap::new();
        for symbol in self.symbols() {
            let Some(atom) = symbol.as_atom() else { continue };
            let Some(count) = atom.count() else { continue };
            let (varying, own) = (count.varying_part(), count.constant_term());
            let tight = |region: &Region| region.minimum(&varying).map(|(least, _)| -least);
            let target = match offset {
                Offset::Lowest => {
                    let kin = self.atoms().filter(|other| other.is_kin_of(atom));
                    let all = kin.filter_map(Atom::count).map(Polynomial::constant_term);
                    all.filter(|other| &own - other <= Rational::from(2 * MAX_HARMONIC_SHIFT)).min()
                }
                Offset::Round => {
                    let step = Rational::from(2 * MAX_HARMONIC_SHIFT);
                    Some((&own / &step + Rational::new(1, 2)).floor() * step)
                }
                _ if varying.is_zero() => None,
                Offset::Tight(region) => tight(region),
                Offset::As(model, region) => {
                    let kin = model
                        .atoms()
                        .filter_map(Atom::count)
                        .filter(|other| other.varying_part() == varying);
                    kin.map(Polynomial::constant_term).min().or_else(|| tight(region))
                }
            };
            let image = target.and_then(|target| atom.shifted_by(&(target - own)));
            images.extend(image.map(|image| (symbol.clone(), image)));
        }
        self.replace(&images).unwrap_or_else(|| self.clone()).without_squares()
    }

    /// Applies (√x)² = x and ((−1)ⁿ)² = 1.
    fn without_squares(self) -> Self {
        let square = |symbol: &Symbol| match symbol.as_atom()? {
            Atom::Root(inner) => Some(inner.clone()),
            Atom::Power(base, _) if *base == Sum::number(-1) => Some(Self::number(1)),
            _ => None,
        };
        let squared = self.numerator.symbols().into_iter().find_map(|symbol| {
            let square = square(symbol).filter(|_| self.numerator.degree_in(symbol) > 1)?;
            Some((symbol.clone(), square))
        });
        let Some((symbol, square)) = squared else { return self };
        let powers = (0..).zip(self.numerator.coefficients(&symbol));
        let terms = powers.map(|(power, own): (u32, Sum)| {
            let odd = own.times(&Sum::symbol(symbol.clone()).pow(power % 2));
            &self.with_numerator(odd) * &square.pow(power / 2)
        });
        terms.fold(Self::default(), |sum, term| &sum + &term).without_squares()
    }

    /// Applies the laws that hold only in `region`: 0ⁿ = 0, and those of rounded logarithms.
    pub fn simplified(&self, region: &Region) -> Self {
        let image = |symbol: &Symbol| match symbol.as_atom()? {
            Atom::Power(base, exponent) if base.is_zero() => {
                region.has_nonnegative(&exponent.plus_number(-1)).then(Self::default)
            }
            Atom::FloorLog(base, inner) => floor_log_in(*base, inner, region),
            _ => None,
        };
        let images = self.symbols().into_iter().filter_map(|own| Some((own.clone(), image(own)?)));
        self.replace(&images.collect()).unwrap_or_else(|| self.clone())
    }
}

/// A power of a number is a product of powers with one variable each, as it has any exponent.
fn power_of_factor(base: Sum, exponent: &Polynomial) -> Option<Formula> {
    let (whole, constant) = (Formula::from(base.clone()), exponent.constant_term());
    let atom = |exponent: Polynomial| Formula::from(Atom::Power(base.clone(), exponent));
    let varying = exponent.varying_part();
    let of_constant =
        |own: Rational| signed_power(&whole, &own).unwrap_or_else(|| atom(Polynomial::number(own)));
    if varying.is_zero() {
        let is_defined = base.as_number().is_some() || !constant.is_negative();
        return is_defined.then(|| of_constant(constant));
    }
    if base.as_number().is_none() {
        let step = varying.content();
        let (quotient, remainder) = exponent.divided_by(&step)?;
        return Some(&signed_power(&atom(quotient), &step)? * &signed_power(&whole, &remainder)?);
    }
    varying.terms().iter().try_fold(of_constant(constant), |all, (monomial, times)| {
        let times = if base == Sum::number(-1) { times.abs() } else { times.clone() };
        Some(&all * &signed_power(&atom(Polynomial::term(*monomial, Rational::ONE)), &times)?)
    })
}

/// A simpler form of ⌊log `inner`⌋: a number, or for an integer b·q + r with q ≥ 1, 1 + ⌊log q⌋.
fn floor_log_in(base: u32, inner: &Formula, region: &Region) -> Option<Formula> {
    let factor = Rational::from(base);
    if let Some((quotient, _)) = as_count(inner).and_then(|count| count.divided_by(&factor))
        && region.has_nonnegative(&quotient.plus_number(-1))
    {
        return Some(Formula::from(&quotient).floor_log(base)?.simplified(region).plus_number(1));
    }
    let reaches = |level: &Rational| region.decides(&inner.plus_number(-level), false);
    let mut level = Rational::ONE / factor.pow(2);
    for whole in -2..=2 {
        let next = &level * &factor;
        if reaches(&next) == Some(false) {
            return (reaches(&level) == Some(true)).then(|| Formula::number(whole));
        }
        level = next;
    }
    None
}

impl Atom {
    /// The same function of the arguments after `change`.
    pub(super) fn with_arguments(
        &self,
        change: impl Fn(&Formula) -> Option<Formula>,
    ) -> Option<Formula> {
        match self {
            Self::Power(base, exponent) => {
                change(&base.clone().into())?.power(&change(&exponent.into())?)
            }
            Self::Harmonic(k, count) => change(&count.into())?.harmonic(*k),
            Self::Ln(inner) => change(inner)?.ln(),
            Self::FloorLog(base, inner) => change(inner)?.floor_log(*base),
            Self::Root(inner) => change(inner)?.sqrt(),
        }
    }

    /// The argument that must be a nonnegative integer, if there is one.
    pub fn count(&self) -> Option<&Polynomial> {
        match self {
            Self::Power(base, _) if base.as_number().is_some_and(|own| !own.is_zero()) => None,
            Self::Power(_, count) | Self::Harmonic(_, count) => Some(count),
            _ => None,
        }
    }

    /// Whether the two differ at most in the constant term of their counts.
    fn is_kin_of(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Power(a, own), Self::Power(b, its)) => a == b && (own - its).degree() == 0,
            (Self::Harmonic(a, own), Self::Harmonic(b, its)) => a == b && (own - its).degree() == 0,
            _ => false,
        }
    }

    /// This atom in terms of the one whose count is greater by `shift`.
    fn shifted_by(&self, shift: &Rational) -> Option<Formula> {
        let steps =
            shift.to_i64().filter(|own| (1..=2 * MAX_HARMONIC_SHIFT).contains(&own.abs()))?;
        let moved = self.count()?.plus_number(steps);
        match self {
            Self::Power(base, _) => {
                let factor = signed_power(&base.clone().into(), &-shift)?;
                Some(&factor * &Self::Power(base.clone(), moved).into())
            }
            Self::Harmonic(k, count) => {
                let lower = if steps > 0 { count } else { &moved };
                let mut between = Formula::default();
                for step in 1..=steps.abs() {
                    between =
                        &between + &Formula::from(&lower.plus_number(step)).inverse()?.pow(*k);
                }
                let moved = Formula::from(Self::Harmonic(*k, moved));
                Some(if steps > 0 { &moved - &between } else { &moved + &between })
            }
            _ => None,
        }
    }
}
