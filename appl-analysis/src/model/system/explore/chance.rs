//! Random choices: coins, and draws that are split into their values.

use super::{Branch, Explored, SystemBuilder};
use crate::limits::{MAX_COIN_CASES, MAX_PARALLEL_PATHS, MAX_PRODUCT_DEGREE};
use crate::math::{Constraint, Polynomial, Var};
use crate::model::system::path::SymbolicPath;
use crate::model::system::{Case, CaseOutcome};

impl SystemBuilder<'_> {
    /// Goes on from `id` with each part of a draw, if the draw has few enough parts.
    pub(super) fn split_draw(
        &mut self,
        id: usize,
        path: &SymbolicPath,
        var: Var,
        question: Option<&Constraint>,
    ) -> Option<Explored> {
        let parts = path.pieces(var, question)?;
        let (ways, too_many) = (parts.len(), path.copies * parts.len() > 2 * MAX_PARALLEL_PATHS);
        let narrow = |(probability, mut path): (_, SymbolicPath)| {
            path.width = path.width.saturating_mul(ways);
            path.copies *= ways;
            (Polynomial::number(probability), id, path)
        };
        (!too_many).then(|| self.toss(parts.into_iter().map(narrow).collect()))
    }

    /// The cases of a random choice: every combination of one case from each branch (Q-Prob).
    pub(super) fn toss(
        &mut self,
        mut branches: Vec<(Polynomial, usize, SymbolicPath)>,
    ) -> Explored {
        branches.retain(|(probability, ..)| !probability.is_zero());
        let mut failures = Vec::new();
        let mut combined: Option<Vec<Branch>> = None;
        for (probability, id, mut path) in branches {
            // Each branch gets its own locals, so that the adversary can pick them after seeing the coin.
            path.locals.start =
                combined.iter().flatten().map(|branch| branch.1).fold(path.locals.start, Var::max);
            let (mut failing, mut cases): (Vec<_>, Vec<_>) = if !path.locals.is_empty() {
                self.explore(id, path.clone())?
                    .into_iter()
                    .partition(|branch| branch.0.fails.is_some())
            } else {
                (Vec::new(), self.plain_jump(id, path.clone()))
            };
            // A branch that may have probability zero says nothing of the states before the coin.
            let is_uncertain = probability.degree() > 0 || path.has_parts();
            let may_be_skipped = is_uncertain && !failing.is_empty();
            let too_high = cases.iter().flat_map(|branch| &branch.0.outcomes).any(|outcome| {
                outcome.probability.degree() + probability.degree() > MAX_PRODUCT_DEGREE
            });
            if may_be_skipped
                || too_high
                || (cases.len() > 1
                    && cases.len() * combined.as_ref().map_or(1, Vec::len) > MAX_COIN_CASES)
            {
                (failing, cases) = (Vec::new(), self.plain_jump(id, path));
            }
            failures.append(&mut failing);
            for outcome in cases.iter_mut().flat_map(|branch| &mut branch.0.outcomes) {
                outcome.probability = &outcome.probability * &probability;
            }
            combined = Some(match combined {
                None => cases,
                Some(earlier) => earlier
                    .iter()
                    .flat_map(|left| cases.iter().filter_map(|right| both(left, right)))
                    .collect(),
            });
        }
        Ok(combined.into_iter().flatten().chain(failures).collect())
    }

    /// Ends the path at a location for `id`, once the draws that it is split on have their values.
    pub(super) fn cut(&mut self, id: usize, path: SymbolicPath) -> Explored {
        let split = self.points.splits.at(self.routine, id);
        let draw = split.iter().find_map(|slot| path.draw_in(path.values.get(slot)?));
        let enumerated = draw.and_then(|draw| draw.split(None).map(|parts| (draw.var, parts)));
        match enumerated {
            Some((var, parts)) if path.width.saturating_mul(parts.len()) <= 4 * MAX_COIN_CASES => {
                let (ways, mut sum) = (parts.len(), None);
                for (probability, part) in parts {
                    let narrowed =
                        SymbolicPath { width: path.width * ways, ..path.narrowed(var, part) };
                    for mut branch in self.cut(id, narrowed)? {
                        branch.0.outcomes.iter_mut().for_each(|outcome| {
                            outcome.probability = outcome.probability.scaled(&probability)
                        });
                        sum = sum.map_or(Some(Branch(branch.0.clone(), branch.1)), |sum| {
                            both(&sum, &branch)
                        });
                    }
                }
                Ok(sum.into_iter().collect())
            }
            _ => Ok(self.plain_jump(id, path)),
        }
    }
}

/// The case that has the outcomes of both, unless their guards contradict each other.
fn both(left: &Branch, right: &Branch) -> Option<Branch> {
    let mut case = Case { guard: left.0.guard.and(&right.0.guard)?, ..left.0.clone() };
    case.passes.extend(right.0.passes.iter().filter(|check| !left.0.passes.contains(check)));
    for outcome in &right.0.outcomes {
        let same = |own: &&mut CaseOutcome| {
            (&own.next, &own.cost, &own.draws) == (&outcome.next, &outcome.cost, &outcome.draws)
        };
        match case.outcomes.iter_mut().find(same) {
            Some(own) => own.probability = &own.probability + &outcome.probability,
            None => case.outcomes.push(outcome.clone()),
        }
    }
    Some(Branch(case, left.1.max(right.1)))
}
