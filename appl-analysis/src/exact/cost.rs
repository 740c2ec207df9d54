//! The cost of one transition: a polynomial in independent samples.

use appl_ir::Rational;

use super::budget::Budget;
use super::law::{self, Law};
use super::polynomial::{Polynomial, Range};
use crate::AnalysisError;
use crate::moments::{MomentSemiring, raw_moments};

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Cost {
    pub polynomial: Polynomial,
    /// The law of each draw in the polynomial.
    pub laws: Vec<Law>,
}

impl Cost {
    pub fn range(&self) -> Range {
        self.polynomial.range(|draw| law::range(&self.laws[draw]))
    }

    /// E[cost^k] for k in `0..=order`.
    pub fn moments(&self, order: usize, budget: &Budget) -> Result<Vec<Rational>, AnalysisError> {
        let degree = self.polynomial.degree();
        let highest = order * degree;
        budget.spend(order + self.laws.len() * highest * highest)?;
        let of_law = |law| {
            let message = "the exact engine does not apply: a sample's moments are irrational";
            raw_moments(law, highest).ok_or(AnalysisError::Unsupported { message: message.into() })
        };
        let draws: Vec<Vec<Rational>> = self.laws.iter().map(of_law).collect::<Result<_, _>>()?;
        // Terms that share no draw with another are independent, and need no expansion.
        let terms = self.polynomial.terms();
        let (apart, entangled): (Vec<_>, Vec<_>) =
            terms.iter().cloned().partition(|(monomial, _)| {
                let shares = |other: &Vec<usize>| other.iter().any(|draw| monomial.contains(draw));
                degree <= 1 || terms.iter().filter(|(other, _)| shares(other)).count() <= 1
            });
        let mut total = MomentSemiring::one(order);
        let parts = apart.into_iter().map(|term| vec![term]).chain([entangled]);
        for part in parts.filter(|part| !part.is_empty()).map(Polynomial::new) {
            let mut power = Polynomial::constant(Rational::ONE);
            let mut moments = vec![Rational::ONE];
            for _ in 0..order {
                budget.spend(4 * power.terms().len() * part.terms().len())?;
                power = power.times(&part);
                moments.push(expectation(&power, &draws));
            }
            total = total.compose(&MomentSemiring(moments));
        }
        Ok(total.0)
    }
}

fn expectation(polynomial: &Polynomial, draws: &[Vec<Rational>]) -> Rational {
    let of_term = |(monomial, coefficient): &(Vec<usize>, Rational)| {
        let powers = monomial.chunk_by(usize::eq);
        powers.fold(coefficient.clone(), |product, power| product * &draws[power[0]][power.len()])
    };
    polynomial.terms().iter().map(of_term).sum()
}
