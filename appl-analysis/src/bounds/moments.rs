//! Raw and central moments, each narrowed by all that the others imply.
//!
//! Each adversary gives the cost another distribution, whose mean is somewhere in the mean's
//! interval. Every rule here holds for one distribution, and is applied to all that the intervals allow.

use appl_ir::{Moment, Rational};

use super::Interval;
use super::polynomial::{choose, range};
use super::rounding::root;
use crate::AnalysisError;
use crate::facts::{Enclosure, Facts};

/// Enclosures of the moments, indexed by their order from 0.
#[derive(Clone, Debug)]
pub(super) struct Moments {
    pub raw: Vec<Enclosure>,
    pub central: Vec<Enclosure>,
    pub support: Enclosure,
}

impl Moments {
    pub fn from_facts(facts: &[Facts], order: usize) -> Result<Self, AnalysisError> {
        let mut raw = vec![Enclosure::default(); order + 1];
        raw[0] = Enclosure::exactly(Rational::ONE);
        let mut moments = Self { central: raw.clone(), raw, support: Enclosure::default() };
        moments.central[1] = Enclosure::exactly(Rational::ZERO);
        // The engine that ran last knows best why an end is missing.
        for facts in facts.iter().rev() {
            moments.support.narrow(facts.support.clone());
            let raw = moments.raw[1..].iter_mut().zip(&facts.raw);
            for (known, fact) in raw.chain(moments.central[1..].iter_mut().zip(&facts.central)) {
                known.narrow(fact.clone());
            }
        }
        moments.check()?;
        let rules: &[fn(&mut Self)] = if moments.raw.iter().all(Enclosure::is_one_number) {
            &[Self::central_from_raw, Self::apply_support]
        } else {
            &[
                Self::apply_support,
                Self::apply_lyapunov,
                Self::central_from_raw,
                Self::apply_support,
                Self::apply_lyapunov,
                Self::raw_from_central,
            ]
        };
        for rule in rules {
            rule(&mut moments);
            moments.check()?;
        }
        Ok(moments)
    }

    pub fn order(&self) -> usize {
        self.raw.len() - 1
    }

    /// Expands (X − m)^k, and solves the expansion of ((X − m) + m)^k for its first term. The mean m
    /// is one unknown in each, not a new one in every term.
    fn central_from_raw(&mut self) {
        for k in 2..=self.order() {
            let mut expansion = shifted_power(&self.raw, k);
            // The terms of X⁰ and X¹ are both multiples of m^k.
            expansion[k] = Enclosure::exactly(Rational::ONE - Rational::from(k));
            expansion[k - 1] = Enclosure::exactly(Rational::ZERO);
            self.central[k].narrow(range(&expansion, &self.raw[1].opposite()));

            let mut rest = shifted_power(&self.central, k);
            rest[0] = self.raw[k].opposite();
            self.central[k].narrow(range(&rest, &self.raw[1]).opposite());
            if k.is_multiple_of(2) {
                self.central[k].narrow(Enclosure::at_least(Ok(Rational::ZERO)));
            }
        }
    }

    fn raw_from_central(&mut self) {
        for k in 2..=self.order() {
            let implied = range(&shifted_power(&self.central, k), &self.raw[1]);
            self.raw[k].narrow(implied);
        }
    }

    fn apply_support(&mut self) {
        for k in 1..=self.order() {
            self.raw[k].narrow(self.support.power(k));
        }
        let (Ok(low), Ok(high), true) =
            (&self.support.lower, &self.support.upper, self.order() > 1)
        else {
            return;
        };
        // (high − X)(X − low) ≥ 0 makes the variance at most (high − m)(m − low).
        let product = [-(high * low), high + low, -Rational::ONE].map(Enclosure::exactly);
        self.central[2].narrow(Enclosure::at_most(range(&product, &self.raw[1]).upper));
        let deviation = self.support.plus(&self.raw[1].opposite());
        for k in 3..=self.order() {
            let Ok(variance) = self.central[2].upper.clone() else { return };
            let mut implied = deviation.power(k - 2).times(&variance);
            // The variance may be anything up to its bound, so the range must reach zero.
            implied.lower = implied.lower.map(|end| end.min(Rational::ZERO));
            implied.upper = implied.upper.map(|end| end.max(Rational::ZERO));
            self.central[k].narrow(implied);
        }
    }

    fn apply_lyapunov(&mut self) {
        lyapunov(&mut self.raw, self.support.is_nonnegative());
        lyapunov(&mut self.central, false);
    }

    fn check(&self) -> Result<(), AnalysisError> {
        let raw = self.raw.iter().enumerate().map(|(k, range)| (Some(Moment::Raw(k)), range));
        let central = self.central.iter().enumerate().map(|(k, r)| (Some(Moment::Central(k)), r));
        let mut all = raw.chain(central).chain([(None, &self.support)]);
        let Some((moment, enclosure)) = all.find(|(_, range)| range.is_contradictory()) else {
            return Ok(());
        };
        let name = moment.map_or("the cost".into(), |moment| moment.to_string());
        let interval = Interval::new(enclosure.clone());
        let (lower, upper) = (interval.lower(), interval.upper());
        let message = format!("{name} was proven to be both at least {lower} and at most {upper}");
        Err(AnalysisError::Internal { message })
    }
}

/// E[(X + s)^k] as a polynomial in s, given the moments of X.
fn shifted_power(moments: &[Enclosure], k: usize) -> Vec<Enclosure> {
    (0..=k).map(|j| moments[k - j].times(&choose(k, j))).collect()
}

/// |E[X^j]|^k ≤ E[|X|^k]^j for j < k, and E[X^k]² ≤ E[X^(k − 1)]·E[X^(k + 1)] for odd k.
fn lyapunov(moments: &mut [Enclosure], nonnegative: bool) {
    for k in (2..moments.len()).filter(|k| nonnegative || k.is_multiple_of(2)) {
        for j in 1..k {
            if let Ok(least) = moments[j].magnitude().lower {
                let (implied, _) = root(&least.pow(k as u32), j);
                moments[k].narrow(Enclosure::at_least(Ok(implied)));
            }
            if let Ok(most) = moments[k].magnitude().upper {
                let (_, implied) = root(&most.pow(j as u32), k);
                moments[j].narrow(Enclosure::within(Ok(implied)));
            }
        }
    }
    for k in (3..moments.len() - 1).step_by(2) {
        if let (Ok(below), Ok(above)) = (&moments[k - 1].upper, &moments[k + 1].upper) {
            let (_, implied) = root(&(below * above).abs(), 2);
            moments[k].narrow(Enclosure::within(Ok(implied)));
        }
    }
}
