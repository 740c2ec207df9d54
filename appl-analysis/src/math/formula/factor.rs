//! Factors of polynomials. Each is found by a division that leaves nothing, so a product is always
//! right, though a factor may not be irreducible.

use std::collections::BTreeMap;

use appl_ir::Rational;

use super::types::{Sum, Symbol};
use super::work;
use crate::limits::{LARGEST_ROOT_PART, MAX_FACTORED_TERMS};

impl Sum {
    /// A number and [primitive](Self::primitive) factors with their exponents, whose product is `self`.
    pub fn factors(&self) -> (Rational, BTreeMap<Self, u32>) {
        let (number, whole) = self.primitive();
        let (mut pending, mut factors) = (vec![whole], BTreeMap::new());
        // Products and quotients of primitive polynomials are primitive, so the number stays.
        while let Some(part) = pending.pop() {
            if part.as_number().is_some() {
                continue;
            }
            let divisor = part.divisor().map(|divisor| divisor.primitive().1);
            match divisor.and_then(|divisor| Some([part.divided_by(&divisor)?, divisor])) {
                Some(both) if both.iter().all(|own| own.as_number().is_none()) => {
                    pending.extend(both)
                }
                _ => *factors.entry(part).or_insert(0) += 1,
            }
        }
        (number, factors)
    }

    /// A polynomial that is likely to divide this one.
    fn divisor(&self) -> Option<Self> {
        let symbols = self.symbols();
        let is_common = |symbol: &&&Symbol| self.terms().all(|(own, _)| own.exponent(symbol) > 0);
        if let Some(common) = symbols.iter().find(is_common) {
            return Some(Self::symbol((*common).clone()));
        }
        if self.0.len() > MAX_FACTORED_TERMS || self.terms().all(|(own, _)| own.degree() <= 1) {
            return None;
        }
        let mut symbols = Vec::from_iter(symbols);
        symbols.sort_by_key(|symbol| self.degree_in(symbol));
        let is_proper = |divisor: &Self| divisor.as_number().is_none();
        for symbol in &symbols {
            let content = self.content_in(symbol);
            if is_proper(&content) || self.degree_in(symbol) == 1 {
                return Some(content);
            }
        }
        let symbol = symbols[0];
        self.linear_divisor(&symbols)
            .or_else(|| Some(self.gcd(&self.derivative(symbol))).filter(is_proper))
            .or_else(|| self.by_discriminant(symbol))
    }

    /// A divisor of the form b·x − a or x ± y.
    fn linear_divisor(&self, symbols: &[&Symbol]) -> Option<Self> {
        let own = Self::symbol(symbols[0].clone());
        if let [_, others @ ..] = symbols
            && !others.is_empty()
        {
            let pairs = others.iter().flat_map(|&other| {
                [1, -1].map(|sign| own.plus_scaled(&Self::symbol(other.clone()), &sign.into()))
            });
            return pairs.into_iter().find(|pair| self.divided_by(pair).is_some());
        }
        let coefficients: Option<Vec<_>> =
            self.coefficients(symbols[0]).iter().map(Self::as_number).collect();
        let coefficients = coefficients?;
        let parts_of = |whole: &Rational| {
            let parts = (1..=LARGEST_ROOT_PART).map(Rational::from);
            parts.filter(|part| (whole / part).is_integer()).collect::<Vec<_>>()
        };
        let (above, below) = (parts_of(&coefficients[0]), parts_of(coefficients.last()?));
        let mut roots =
            above.iter().flat_map(|a| below.iter().flat_map(move |b| [a / b, -(a / b)]));
        let value =
            |at: &Rational| coefficients.iter().rfold(Rational::ZERO, |sum, own| sum * at + own);
        let root = roots.find(|root| value(root).is_zero())?;
        Some(own.plus_scaled(&Self::number(1), &-root))
    }

    /// A divisor of a quadratic in `symbol` whose discriminant is a square.
    fn by_discriminant(&self, symbol: &Symbol) -> Option<Self> {
        let [c, b, a] = &self.coefficients(symbol)[..] else { return None };
        let (number, factors) = b.times(b).plus_scaled(&a.times(c), &Rational::from(-4)).factors();
        (number.is_positive() && factors.values().all(|exponent| exponent % 2 == 0))
            .then_some(())?;
        let (below, above) = crate::math::roots::root(&number, 2);
        let halved = factors.iter().map(|(factor, exponent)| factor.pow(exponent / 2));
        let root = halved.fold(Self::number(below.clone()), |root, factor| root.times(&factor));
        (below == above)
            .then(|| self.gcd(&self.derivative(symbol).plus_scaled(&root, &Rational::ONE)))
    }

    fn derivative(&self, symbol: &Symbol) -> Self {
        let mut derivative = Self::default();
        for (power, own) in self.coefficients(symbol).iter().enumerate().skip(1) {
            let lowered = Self::symbol(symbol.clone()).pow(power as u32 - 1);
            derivative.add_product(&own.scaled(&power.into()), &lowered);
        }
        derivative
    }

    /// A common divisor of the coefficients of the powers of `symbol`.
    fn content_in(&self, symbol: &Symbol) -> Self {
        let mut coefficients = self.coefficients(symbol);
        coefficients.sort_by_key(|own| own.0.len());
        coefficients.iter().fold(Self::default(), |content, own| content.gcd(own))
    }

    /// The greatest common divisor, by pseudo-remainders. It is 1 where the work runs out.
    fn gcd(&self, other: &Self) -> Self {
        if self.is_zero() || other.is_zero() {
            return self.plus_scaled(other, &Rational::ONE);
        }
        let (own, its) = (self.symbols(), other.symbols());
        let shared = own.intersection(&its).min_by_key(|symbol| self.degree_in(symbol));
        let Some(&symbol) = shared.filter(|_| !work::is_spent()) else { return Self::number(1) };
        let split = |whole: &Self| {
            let content = whole.content_in(symbol);
            let rest = whole.divided_by(&content).unwrap_or_else(|| whole.clone());
            (content, rest.primitive().1)
        };
        let ((first, mut left), (second, mut right)) = (split(self), split(other));
        while right.degree_in(symbol) > 0 {
            let divisor = right.coefficients(symbol);
            while let Some(shift) = left.degree_in(symbol).checked_sub(right.degree_in(symbol)) {
                if work::is_spent() || left.0.len() > 8 * MAX_FACTORED_TERMS {
                    return Self::number(1);
                }
                let lead = left.coefficients(symbol).pop().unwrap_or_default();
                let lead = lead.times(&Self::symbol(symbol.clone()).pow(shift));
                left = left.times(&divisor[divisor.len() - 1]);
                left.add_product(&lead.scaled(&-Rational::ONE), &right);
            }
            if left.is_zero() {
                return right.times(&first.gcd(&second));
            }
            (left, right) = (right, split(&left).1);
        }
        first.gcd(&second)
    }
}

/// The small primes in a positive integer, with their exponents, and last what is left of it.
pub(super) fn prime_factors(whole: &Rational) -> Vec<(Rational, u32)> {
    let (mut rest, mut factors) = (whole.clone(), Vec::new());
    for prime in (2..100).map(Rational::from) {
        let mut exponent = 0;
        while rest >= prime && (&rest / &prime).is_integer() {
            (rest, exponent) = (rest / &prime, exponent + 1);
        }
        factors.extend((exponent > 0).then_some((prime, exponent)));
        if rest.is_one() {
            return factors;
        }
    }
    factors.push((rest, 1));
    factors
}
