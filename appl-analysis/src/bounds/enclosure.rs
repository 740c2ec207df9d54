//! Interval arithmetic in which a missing end carries its reason along.

use std::sync::Arc;

use appl_ir::Rational;

use crate::Unproven;
use crate::facts::{Enclosure, End};

impl Enclosure {
    pub(crate) fn between(lower: Rational, upper: Rational) -> Self {
        Self { lower: Ok(lower), upper: Ok(upper) }
    }

    pub(crate) fn exactly(value: Rational) -> Self {
        Self::between(value.clone(), value)
    }

    pub(crate) fn missing(reason: Option<Arc<Unproven>>) -> Self {
        Self { lower: Err(reason.clone()), upper: Err(reason) }
    }

    pub(super) fn at_least(lower: End) -> Self {
        Self { lower, upper: Err(None) }
    }

    pub(super) fn at_most(upper: End) -> Self {
        Self { lower: Err(None), upper }
    }

    /// The numbers of absolute value at most `radius`.
    pub(crate) fn within(radius: End) -> Self {
        Self { lower: radius.clone().map(|radius| -radius), upper: radius }
    }

    pub(super) fn is_one_number(&self) -> bool {
        self.lower.is_ok() && self.lower == self.upper
    }

    pub(super) fn is_contradictory(&self) -> bool {
        matches!((&self.lower, &self.upper), (Ok(lower), Ok(upper)) if lower > upper)
    }

    pub(super) fn is_nonnegative(&self) -> bool {
        self.lower.as_ref().is_ok_and(|lower| !lower.is_negative())
    }

    /// Keeps the tighter of each end, and the first reason for an end that both lack.
    pub(crate) fn narrow(&mut self, other: Self) {
        let tighter = |own: &End, other: End, pick: fn(_, _) -> _| match (own.clone(), other) {
            (Ok(own), Ok(other)) => Ok(pick(own, other)),
            (Ok(end), Err(_)) | (Err(_), Ok(end)) => Ok(end),
            (Err(own), Err(other)) => Err(own.or(other)),
        };
        self.lower = tighter(&self.lower, other.lower, Rational::max);
        self.upper = tighter(&self.upper, other.upper, Rational::min);
    }

    pub(crate) fn plus(&self, other: &Self) -> Self {
        let sum = |a: &End, b: &End| Ok(a.clone()? + b.clone()?);
        Self { lower: sum(&self.lower, &other.lower), upper: sum(&self.upper, &other.upper) }
    }

    pub(super) fn times(&self, factor: &Rational) -> Self {
        if factor.is_zero() {
            return Self::exactly(Rational::ZERO);
        }
        let [lower, upper] = [&self.lower, &self.upper].map(|end| Ok(end.clone()? * factor));
        if factor.is_negative() {
            Self { lower: upper, upper: lower }
        } else {
            Self { lower, upper }
        }
    }

    pub(super) fn opposite(&self) -> Self {
        self.times(&-Rational::ONE)
    }

    /// The range of the absolute value.
    pub(crate) fn magnitude(&self) -> Self {
        let negated = self.opposite();
        let lower = [&self.lower, &negated.lower].into_iter().flatten().max().cloned();
        let upper = || Ok(self.upper.clone()?.max(negated.upper.clone()?));
        Self { lower: Ok(lower.unwrap_or_default().max(Rational::ZERO)), upper: upper() }
    }

    /// The range of the `exponent`-th power.
    pub(super) fn power(&self, exponent: usize) -> Self {
        let base = if exponent.is_multiple_of(2) { self.magnitude() } else { self.clone() };
        let [lower, upper] = [base.lower, base.upper].map(|end| Ok(end?.pow(exponent as u32)));
        Self { lower, upper }
    }
}
