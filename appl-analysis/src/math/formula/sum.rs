//! Arithmetic on polynomials in symbols.

use std::cmp::Ordering;
use std::collections::btree_map::Entry;
use std::collections::{BTreeMap, BTreeSet};

use appl_ir::Rational;

use super::types::{Product, Sum, Symbol};
use super::work;
use crate::math::algebra::{Monomial, Polynomial};

impl Product {
    pub fn powers(&self) -> &[(Symbol, u32)] {
        &self.0
    }

    pub fn degree(&self) -> u32 {
        self.0.iter().map(|(_, exponent)| exponent).sum()
    }

    pub fn exponent(&self, symbol: &Symbol) -> u32 {
        self.0.iter().find(|(own, _)| own == symbol).map_or(0, |(_, exponent)| *exponent)
    }

    /// The factors that are `chosen`, and the others.
    pub fn partition(&self, chosen: impl Fn(&Symbol) -> bool) -> (Self, Self) {
        let (these, others) = self.0.iter().cloned().partition(|(symbol, _)| chosen(symbol));
        (Self(these), Self(others))
    }

    fn times(&self, other: &Self) -> Self {
        let mut product = Vec::with_capacity(self.0.len() + other.0.len());
        let (mut left, mut right) = (self.0.as_slice(), other.0.as_slice());
        while let ([own, after_own @ ..], [its, after_its @ ..]) = (left, right) {
            let (factor, rest) = match own.0.cmp(&its.0) {
                Ordering::Greater => (own.clone(), (after_own, right)),
                Ordering::Less => (its.clone(), (left, after_its)),
                Ordering::Equal => ((own.0.clone(), own.1 + its.1), (after_own, after_its)),
            };
            product.push(factor);
            (left, right) = rest;
        }
        product.extend(left.iter().chain(right).cloned());
        Self(product)
    }

    fn over(&self, divisor: &Self) -> Option<Self> {
        let divides = divisor.0.iter().all(|(symbol, exponent)| self.exponent(symbol) >= *exponent);
        let left =
            self.0.iter().map(|(symbol, own)| (symbol.clone(), own - divisor.exponent(symbol)));
        divides.then(|| Self(left.filter(|(_, exponent)| *exponent > 0).collect()))
    }
}

impl Sum {
    pub fn number(value: impl Into<Rational>) -> Self {
        Self::term(Product::default(), value.into())
    }

    pub fn term(product: Product, coefficient: Rational) -> Self {
        Self((!coefficient.is_zero()).then_some((product, coefficient)).into_iter().collect())
    }

    pub fn symbol(symbol: Symbol) -> Self {
        Self::term(Product(vec![(symbol, 1)]), Rational::ONE)
    }

    /// Ascending.
    pub fn terms(&self) -> impl DoubleEndedIterator<Item = (&Product, &Rational)> {
        self.0.iter()
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    pub fn as_number(&self) -> Option<Rational> {
        match self.0.last_key_value() {
            None => Some(Rational::ZERO),
            Some((product, coefficient)) => product.0.is_empty().then(|| coefficient.clone()),
        }
    }

    /// The symbol, if the sum is nothing else.
    pub fn as_symbol(&self) -> Option<&Symbol> {
        let (product, coefficient) = self.0.first_key_value().filter(|_| self.0.len() == 1)?;
        (coefficient.is_one() && product.degree() == 1).then(|| &product.0[0].0)
    }

    /// The same as a polynomial in variables, if it has no other symbol and its degree fits.
    pub fn as_polynomial(&self) -> Option<Polynomial> {
        let term = |(product, coefficient): (&Product, &Rational)| {
            (product.degree() as usize <= Monomial::MAX_DEGREE).then_some(())?;
            let mut monomial = Monomial::ONE;
            for (symbol, exponent) in &product.0 {
                let Symbol::Var(var) = symbol else { return None };
                (0..*exponent).for_each(|_| monomial = monomial.times(&Monomial::of(*var)));
            }
            Some((monomial, coefficient.clone()))
        };
        self.terms().map(term).collect()
    }

    /// The symbols of the sum, without those inside an atom.
    pub fn symbols(&self) -> BTreeSet<&Symbol> {
        self.0.keys().flat_map(|product| &product.0).map(|(symbol, _)| symbol).collect()
    }

    pub fn degree_in(&self, symbol: &Symbol) -> u32 {
        self.0.keys().map(|product| product.exponent(symbol)).max().unwrap_or(0)
    }

    pub(super) fn add_term(&mut self, product: Product, coefficient: Rational) {
        work::spend(1 + product.0.len() / 2 + coefficient.bits() / 64);
        match self.0.entry(product) {
            Entry::Vacant(_) if coefficient.is_zero() => {}
            Entry::Vacant(entry) => _ = entry.insert(coefficient),
            Entry::Occupied(mut entry) => {
                *entry.get_mut() += coefficient;
                if entry.get().is_zero() {
                    entry.remove();
                }
            }
        }
    }

    /// Adds `left · right`.
    pub(super) fn add_product(&mut self, left: &Self, right: &Self) {
        for (own, coefficient) in &left.0 {
            for (its, factor) in &right.0 {
                self.add_term(own.times(its), coefficient * factor);
            }
        }
    }

    /// `self + factor · other`
    pub fn plus_scaled(&self, other: &Self, factor: &Rational) -> Self {
        let mut sum = self.clone();
        work::spend(self.0.len() / 2);
        other.terms().for_each(|(product, own)| sum.add_term(product.clone(), own * factor));
        sum
    }

    pub fn scaled(&self, factor: &Rational) -> Self {
        Self::default().plus_scaled(self, factor)
    }

    pub fn times(&self, other: &Self) -> Self {
        let mut product = Self::default();
        product.add_product(self, other);
        product
    }

    pub fn pow(&self, exponent: u32) -> Self {
        (0..exponent).fold(Self::number(1), |power, _| power.times(self))
    }

    /// The quotient, if nothing remains. A long one is given up where the work runs out.
    pub fn divided_by(&self, divisor: &Self) -> Option<Self> {
        let (lead, scale) = divisor.0.last_key_value()?;
        if let Some((lowest, _)) = self.0.first_key_value() {
            lowest.over(divisor.0.first_key_value()?.0)?;
            self.0.last_key_value()?.0.over(lead)?;
        }
        // No term of the quotient has a higher power of a symbol than this leaves room for.
        let room = divisor
            .symbols()
            .into_iter()
            .map(|own| Some((own, self.degree_in(own).checked_sub(divisor.degree_in(own))?)));
        let Some(room) = room.collect::<Option<Vec<_>>>() else {
            return self.is_zero().then(Self::default);
        };
        let (mut rest, mut quotient) = (self.clone(), Self::default());
        work::spend(self.0.len() / 2);
        while let Some((product, coefficient)) = rest.0.last_key_value() {
            let (product, coefficient) = (product.over(lead)?, coefficient / scale);
            let fits = room.iter().all(|(symbol, most)| product.exponent(symbol) <= *most);
            (fits && (quotient.0.len() < self.0.len() || !work::is_spent())).then_some(())?;
            rest.add_product(&Self::term(product.clone(), -&coefficient), divisor);
            quotient.0.insert(product, coefficient);
        }
        Some(quotient)
    }

    /// The sum as a polynomial in the `chosen` symbols, whose coefficients are sums in the others.
    pub fn collect_by(&self, chosen: impl Fn(&Symbol) -> bool) -> BTreeMap<Product, Self> {
        let mut groups = BTreeMap::<Product, Self>::new();
        for (product, coefficient) in &self.0 {
            let (these, others) = product.partition(&chosen);
            groups.entry(these).or_default().add_term(others, coefficient.clone());
        }
        groups
    }

    /// The coefficient of each power of `symbol`, from the 0th to the highest.
    pub fn coefficients(&self, symbol: &Symbol) -> Vec<Self> {
        let mut all = vec![Self::default(); self.degree_in(symbol) as usize + 1];
        for (power, coefficient) in self.collect_by(|own| own == symbol) {
            all[power.degree() as usize] = coefficient;
        }
        all
    }

    /// The number that leaves coprime integer coefficients, the lowest positive, and what it leaves.
    pub fn primitive(&self) -> (Rational, Self) {
        let Some((_, lowest)) = self.0.first_key_value() else {
            return (Rational::ZERO, Self::number(1));
        };
        let size = self.0.values().fold(Rational::ZERO, |size, own| size.gcd(own));
        let content = if lowest.is_negative() { -size } else { size };
        let rest = self.scaled(&(Rational::ONE / &content));
        (content, rest)
    }
}

impl From<&Polynomial> for Sum {
    fn from(polynomial: &Polynomial) -> Self {
        let term = |(monomial, coefficient): &(Monomial, Rational)| {
            let powers =
                monomial.powers().map(|(var, exponent)| (Symbol::Var(var), exponent as u32));
            let mut powers: Vec<_> = powers.collect();
            powers.reverse();
            (Product(powers), coefficient.clone())
        };
        Self(polynomial.terms().iter().map(term).collect())
    }
}
