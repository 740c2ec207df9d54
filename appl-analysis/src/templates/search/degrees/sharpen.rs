//! Tighter bounds on the mean than the least degree gives.

use appl_ir::Rational;

use super::{Attempt, MomentSearch};
use crate::limits::{MAX_HOPEFUL_PRODUCTS, MAX_SHARPENING_PRODUCTS};
use crate::model::{START, is_own};
use crate::templates::checker::{Index, Side};
use crate::templates::search::potentials::{Draft, Mode, Pass};

impl MomentSearch<'_> {
    /// Where the variables are bounded, a degree that is too low still gives a bound, but a loose one.
    pub(super) fn sharpen_mean(&mut self, best: Attempt, order: usize) -> Attempt {
        let (gap, next) = (self.gap(1, &best), self.degree + 1);
        if gap.as_ref().is_some_and(Rational::is_zero) {
            return best;
        }
        for degree in (next..=next + 1).filter(|_| gap.is_some()) {
            let is_affordable = self.products(degree) <= MAX_HOPEFUL_PRODUCTS;
            let attempt = is_affordable.then(|| self.attempt(1, degree, Mode::Tight));
            if let Some(exact) =
                attempt.filter(|attempt| self.gap(1, attempt).is_some_and(|gap| gap.is_zero()))
            {
                self.degree = degree;
                return exact;
            }
        }
        self.favour_each_direction(&best);
        let is_narrow =
            gap.as_ref().is_some_and(|gap| gap * Rational::from(8) <= self.size(1, &best));
        // Single loops with constant costs are linear, and what is left of their gap is overshoot.
        let model = self.ledger.model();
        let is_linear = model.components().members.iter().all(|members| {
            let mut amounts = members.iter().flat_map(|&id| self.ledger.costs().amounts(id));
            members.iter().filter(|&&id| model.is_head(id)).count() <= 1
                && !amounts.any(|amount| amount.mentions(is_own))
        });
        if (is_narrow && is_linear) || self.products(next) > MAX_SHARPENING_PRODUCTS {
            return best;
        }
        let attempt = self.attempt(1, next, Mode::Joint);
        let halves_gap =
            self.gap(1, &attempt).zip(gap).is_some_and(|(new, old)| new * Rational::from(2) <= old);
        // A higher degree may gain at the comparison point and lose at other arguments. It is taken only
        // if it loses at no corner.
        let loses = |(side, (old, new)): (Side, (&Draft, &Draft))| {
            self.corners.iter().any(|corner| self.beats(side, old, new, corner))
        };
        let is_better =
            halves_gap && !Side::BOTH.into_iter().zip(best.iter().zip(&attempt)).any(loses);
        if is_better && (order == 1 || self.products(order * next) <= MAX_HOPEFUL_PRODUCTS) {
            self.degree = next;
            return attempt;
        }
        self.forgoes_degree = is_better && self.products(2 * next) <= MAX_HOPEFUL_PRODUCTS;
        for ((side, old), new) in Side::BOTH.into_iter().zip(&best).zip(attempt) {
            if self.beats(side, &new, old, &self.point) {
                self.ledger.admit_aside(side, new.certificate, self.prover);
            }
        }
        best
    }

    /// The mean may be the least of several formulas, as where two counters race. Each is best in
    /// some direction of the parameters' space.
    fn favour_each_direction(&mut self, best: &Attempt) {
        for corner in
            self.corners.clone().iter().filter(|_| self.corners.len() > 1).collect::<Vec<_>>()
        {
            for (side, old) in Side::BOTH.into_iter().zip(best) {
                let goals = [(Index::raw(1), side)];
                let mut pass =
                    Pass::new(&self.ledger, self.prover, &goals, self.degree, Mode::Joint);
                pass.focus = Some(corner);
                let new = pass.run();
                if self.beats(side, &new, old, corner) {
                    self.ledger.admit_aside(side, new.certificate, self.prover);
                }
            }
        }
    }

    /// Whether one draft's bound on the mean is tighter than another's at a point.
    fn beats(&self, side: Side, draft: &Draft, other: &Draft, point: &[Rational]) -> bool {
        let value = |draft: &Draft| {
            Some(
                draft.certificate.bounds.get(&(START, (Index::raw(1), side)))?.at(point)
                    * side.sign(),
            )
        };
        value(draft).zip(value(other)).is_some_and(|(own, other)| own < other)
    }
}
