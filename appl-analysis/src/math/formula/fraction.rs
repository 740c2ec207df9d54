//! Arithmetic on formulas, and substitution.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::{Add, Mul, Neg, Sub};

use appl_ir::Rational;

use super::types::{Atom, Formula, Product, Sum, Symbol};
use super::work;
use crate::limits::LONG_SUM_TERMS;
use crate::math::algebra::{Polynomial, Var};
use crate::math::ring::Ring;

impl Formula {
    pub fn number(value: impl Into<Rational>) -> Self {
        Sum::number(value).into()
    }

    pub fn var(var: Var) -> Self {
        Symbol::Var(var).into()
    }

    /// `numerator` over this formula's denominator.
    pub fn with_numerator(&self, numerator: Sum) -> Self {
        Self::cancelled(numerator, self.denominator.clone())
    }

    fn cancelled(mut numerator: Sum, mut denominator: BTreeMap<Sum, u32>) -> Self {
        denominator.retain(|factor, exponent| {
            while *exponent > 0
                && let Some(quotient) = numerator.divided_by(factor)
            {
                (numerator, *exponent) = (quotient, *exponent - 1);
            }
            *exponent > 0
        });
        Self { numerator, denominator }
    }

    pub fn numerator(&self) -> &Sum {
        &self.numerator
    }

    /// Its factors, with their exponents.
    pub fn denominator(&self) -> &BTreeMap<Sum, u32> {
        &self.denominator
    }

    pub fn is_zero(&self) -> bool {
        self.numerator.is_zero()
    }

    pub fn as_number(&self) -> Option<Rational> {
        self.denominator.is_empty().then(|| self.numerator.as_number())?
    }

    pub fn as_polynomial(&self) -> Option<Polynomial> {
        self.denominator.is_empty().then(|| self.numerator.as_polynomial())?
    }

    /// How many terms it has.
    pub fn size(&self) -> usize {
        self.numerator.0.len() + self.denominator.keys().map(|factor| factor.0.len()).sum::<usize>()
    }

    /// The symbols of the formula, without those inside an atom.
    pub fn symbols(&self) -> BTreeSet<&Symbol> {
        self.denominator.keys().chain([&self.numerator]).flat_map(Sum::symbols).collect()
    }

    pub fn atoms(&self) -> impl Iterator<Item = &Atom> {
        self.symbols().into_iter().filter_map(Symbol::as_atom)
    }

    pub fn has_unknowns(&self) -> bool {
        let greatest = self.numerator.terms().next_back().and_then(|(own, _)| own.0.first());
        matches!(greatest, Some((Symbol::Unknown(_), _)))
    }

    /// The variables that occur, also inside atoms.
    pub fn vars(&self) -> BTreeSet<Var> {
        self.symbols().into_iter().flat_map(Symbol::vars).collect()
    }

    pub fn mentions(&self, chosen: impl Fn(Var) -> bool) -> bool {
        self.vars().into_iter().any(chosen)
    }

    pub fn plus_number(&self, number: impl Into<Rational>) -> Self {
        self + &Self::number(number)
    }

    pub fn pow(&self, exponent: u32) -> Self {
        let raised = self.denominator.iter().map(|(factor, own)| (factor.clone(), own * exponent));
        let denominator = raised.filter(|(_, own)| *own > 0).collect();
        Self { numerator: self.numerator.pow(exponent), denominator }
    }

    /// The quotient, unless the divisor is the formula 0.
    pub fn over(&self, divisor: &Self) -> Option<Self> {
        Some(self * &divisor.inverse()?)
    }

    /// Replaces, all at once, each symbol that has an image. `None` if a denominator becomes 0, or the work runs out.
    pub fn replace(&self, images: &BTreeMap<Symbol, Self>) -> Option<Self> {
        if images.is_empty() {
            return Some(self.clone());
        }
        let mut result = self.numerator.replace(images)?;
        for (factor, &exponent) in &self.denominator {
            let inverse = if factor.symbols().into_iter().any(|own| images.contains_key(own)) {
                factor.replace(images)?.inverse()?.pow(exponent)
            } else {
                Self { numerator: Sum::number(1), denominator: [(factor.clone(), exponent)].into() }
            };
            result = &result * &inverse;
        }
        Some(result)
    }

    /// Replaces, all at once, each of these variables. `None` if the result is no formula.
    pub fn substitute(&self, values: &[(Var, Self)]) -> Option<Self> {
        let value = |var: Var| {
            let (_, value) = values.iter().find(|(own, _)| *own == var)?;
            let is_same = value.denominator.is_empty()
                && value.numerator.as_symbol() == Some(&Symbol::Var(var));
            (!is_same).then_some(value)
        };
        let mut images = BTreeMap::new();
        for symbol in self.symbols() {
            let image = match symbol {
                Symbol::Var(var) => value(*var).cloned(),
                Symbol::Atom(atom) if symbol.vars().into_iter().any(|var| value(var).is_some()) => {
                    Some(atom.with_arguments(|argument| argument.substitute(values))?)
                }
                _ => None,
            };
            images.extend(image.map(|image| (symbol.clone(), image)));
        }
        self.replace(&images)
    }

    /// The formula with `value` for one variable.
    pub fn with(&self, var: Var, value: &Polynomial) -> Option<Self> {
        self.substitute(&[(var, value.into())])
    }
}

impl Sum {
    /// Each image's denominator is cleared once, at the highest power of its symbol.
    fn replace(&self, images: &BTreeMap<Symbol, Formula>) -> Option<Formula> {
        let (mut tables, mut denominator) = (Vec::new(), BTreeMap::new());
        for symbol in self.symbols() {
            let Some(image) = images.get(symbol) else { continue };
            let degree = self.degree_in(symbol);
            let powers = |base: &Self| {
                let all = std::iter::successors(Some(Self::number(1)), |own| Some(own.times(base)));
                all.take(degree as usize + 1).collect::<Vec<_>>()
            };
            let (above, below) = (powers(&image.numerator), powers(&expanded(&image.denominator)));
            let table = above.iter().zip(below.iter().rev()).map(|(a, b)| a.times(b));
            tables.push((symbol, table.collect::<Vec<_>>()));
            for (factor, exponent) in &image.denominator {
                *denominator.entry(factor.clone()).or_insert(0) += exponent * degree;
            }
        }
        let mut numerator = Self::default();
        for (changed, kept) in self.collect_by(|symbol| images.contains_key(symbol)) {
            let mut factors =
                tables.iter().map(|(symbol, table)| &table[changed.exponent(symbol) as usize]);
            let affordable =
                |own: Self| (own.0.len() < LONG_SUM_TERMS || !work::is_spent()).then_some(own);
            let image = factors.try_fold(Self::number(1), |all, own| affordable(all.times(own)))?;
            numerator.add_product(&image, &kept);
            numerator = affordable(numerator)?;
        }
        Some(Formula::cancelled(numerator, denominator))
    }

    pub fn mentions(&self, chosen: impl Fn(Var) -> bool) -> bool {
        self.symbols().into_iter().any(|symbol| symbol.mentions(&chosen))
    }
}

impl Symbol {
    pub fn as_atom(&self) -> Option<&Atom> {
        if let Self::Atom(atom) = self { Some(atom) } else { None }
    }

    pub fn vars(&self) -> BTreeSet<Var> {
        match self {
            Self::Var(var) => [*var].into(),
            Self::Unknown(_) => BTreeSet::new(),
            Self::Atom(atom) => match &**atom {
                Atom::Power(base, exponent) => {
                    base.symbols().into_iter().flat_map(Self::vars).chain(exponent.vars()).collect()
                }
                Atom::Harmonic(_, count) => count.vars().into_iter().collect(),
                Atom::Ln(inner) | Atom::FloorLog(_, inner) | Atom::Root(inner) => inner.vars(),
            },
        }
    }

    pub fn mentions(&self, chosen: impl Fn(Var) -> bool) -> bool {
        match self {
            Self::Var(var) => chosen(*var),
            _ => self.vars().into_iter().any(chosen),
        }
    }
}

fn expanded(factors: &BTreeMap<Sum, u32>) -> Sum {
    factors.iter().fold(Sum::number(1), |all, (factor, exponent)| all.times(&factor.pow(*exponent)))
}

impl From<Sum> for Formula {
    fn from(numerator: Sum) -> Self {
        Self { numerator, denominator: BTreeMap::new() }
    }
}

impl From<Symbol> for Formula {
    fn from(symbol: Symbol) -> Self {
        Sum::symbol(symbol).into()
    }
}

impl From<Product> for Formula {
    fn from(product: Product) -> Self {
        Sum::term(product, Rational::ONE).into()
    }
}

impl From<&Polynomial> for Formula {
    fn from(polynomial: &Polynomial) -> Self {
        Sum::from(polynomial).into()
    }
}

impl Add for &Formula {
    type Output = Formula;

    #[expect(clippy::suspicious_arithmetic_impl, reason = "exponents are subtracted")]
    fn add(self, other: Self) -> Formula {
        if self.is_zero() || other.is_zero() {
            return if self.is_zero() { other.clone() } else { self.clone() };
        }
        let mut denominator = self.denominator.clone();
        for (factor, exponent) in &other.denominator {
            let own = denominator.entry(factor.clone()).or_insert(0);
            *own = (*own).max(*exponent);
        }
        let mut numerator = Sum::default();
        for part in [self, other] {
            let missing = denominator.iter().map(|(factor, exponent)| {
                (factor.clone(), exponent - part.denominator.get(factor).unwrap_or(&0))
            });
            numerator.add_product(&part.numerator, &expanded(&missing.collect()));
        }
        Formula::cancelled(numerator, denominator)
    }
}

impl Sub for &Formula {
    type Output = Formula;

    fn sub(self, other: Self) -> Formula {
        self + &-other
    }
}

impl Neg for &Formula {
    type Output = Formula;

    fn neg(self) -> Formula {
        let numerator = self.numerator.scaled(&-Rational::ONE);
        Formula { numerator, denominator: self.denominator.clone() }
    }
}

impl Mul for &Formula {
    type Output = Formula;

    #[expect(clippy::suspicious_arithmetic_impl, reason = "exponents are added")]
    fn mul(self, other: Self) -> Formula {
        let left = other.with_numerator(self.numerator.clone());
        let right = self.with_numerator(other.numerator.clone());
        let (numerator, mut denominator) =
            (left.numerator.times(&right.numerator), left.denominator);
        for (factor, exponent) in right.denominator {
            *denominator.entry(factor).or_insert(0) += exponent;
        }
        if numerator.is_zero() { Formula::default() } else { Formula { numerator, denominator } }
    }
}

impl Ring for Formula {
    fn constant(value: Rational) -> Self {
        Self::number(value)
    }

    fn as_constant(&self) -> Option<Rational> {
        self.as_number()
    }

    fn plus(&self, other: &Self) -> Self {
        self + other
    }

    fn times(&self, other: &Self) -> Self {
        self * other
    }

    fn inverse(&self) -> Option<Self> {
        let (number, denominator) = self.numerator.factors();
        let numerator = expanded(&self.denominator).scaled(&Rational::ONE.checked_div(&number)?);
        Some(Self::cancelled(numerator, denominator))
    }
}
