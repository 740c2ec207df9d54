//! Proves a claim on a mean whose exact formula is unknown or unwieldy, by potentials of the claim's own shape.
//!
//! A potential that is at least its own expectation after one step bounds the mean from above, and one
//! that is at most that bounds it from below, under the side conditions of an exact formula.

use std::collections::BTreeMap;

use appl_ir::Rational;

use super::checker::{Cycle, Equations, Piece};
use super::moments::Moments;
use super::search::{Demand, Fit, Shapes, families_like, find, with_unknowns};
use super::system::{START, System};
use crate::limits::{MAX_FITTING_ROUNDS, MAX_SIGN_CELLS};
use crate::math::Ring;
use crate::math::formula::{Formula, Region, work};

/// That the mean of a cost that never falls lies on one side of a formula, throughout a region.
pub(super) struct MeanBound<'b> {
    pub system: &'b System,
    /// The exact moments of each location as far as they are known, if they are to be used.
    pub exact: Option<&'b [Vec<Piece>]>,
    pub region: &'b Region,
    pub limit: &'b Formula,
    pub is_upper: bool,
    pub strict: bool,
}

impl MeanBound<'_> {
    pub fn is_proven(&self) -> bool {
        let parts = Moments::new(self.system, 1, false).parts();
        let open: Vec<_> = parts
            .iter()
            .filter(|part| !part.edges.is_empty() && self.exact_in(part).is_none())
            .collect();
        let shapes: Vec<_> = open.iter().map(|cycle| Shapes::of(cycle)).collect();
        let families: Vec<_> = shapes.iter().map(|own| families_like(own, self.limit)).collect();
        (0..families.iter().map(Vec::len).max().unwrap_or(0)).any(|attempt| {
            let (mut potentials, mut count) = (BTreeMap::new(), 0);
            for (shapes, families) in shapes.iter().zip(&families) {
                let (guess, unknowns) =
                    with_unknowns(shapes, &families[attempt % families.len()], count);
                potentials.extend(shapes.cycle.members.iter().copied().zip(guess));
                count += unknowns.len();
            }
            work::on_share(3, || self.fitted(&parts, &potentials, count).is_some())
        })
    }

    /// The exact moments, if the members of `part` have a mean throughout.
    fn exact_in(&self, part: &Cycle) -> Option<&[Vec<Piece>]> {
        self.exact.filter(|exact| {
            part.members.iter().flat_map(|&id| &exact[id]).all(|piece| piece.moments.len() > 1)
        })
    }

    /// Fits the `count` unknowns at sample points, and adds each point at which the result fails.
    fn fitted(
        &self,
        parts: &[Cycle],
        guesses: &BTreeMap<usize, Formula>,
        count: usize,
    ) -> Option<()> {
        let mut fit = Fit::new(self.demands(parts, guesses)?, count);
        for _ in 0..MAX_FITTING_ROUNDS {
            let values = fit.solution()?;
            let filled = guesses.iter().map(|(&id, guess)| Some((id, guess.replace(&values)?)));
            let potentials = filled.collect::<Option<BTreeMap<_, _>>>()?;
            match self.check(parts, &potentials) {
                Ok(()) => return Some(()),
                Err(point) => fit.add(&point?).then_some(())?,
            }
        }
        None
    }

    /// All that the proof rests on. The error may be a point at which an inequality fails.
    fn check(
        &self,
        parts: &[Cycle],
        potentials: &BTreeMap<usize, Formula>,
    ) -> Result<(), Option<Vec<Rational>>> {
        let of = |cycle: &Cycle| {
            cycle.members.iter().map(|id| potentials.get(id).cloned()).collect::<Option<Vec<_>>>()
        };
        let cycles: Vec<_> = parts.iter().filter_map(|cycle| Some((cycle, of(cycle)?))).collect();
        cycles.iter().try_for_each(|(cycle, own)| cycle.check_defined(own).map_err(|_| None))?;
        for Demand { region, excess, strict } in self.demands(parts, potentials).ok_or(None)? {
            region.proves_in_cells(&excess, strict, MAX_SIGN_CELLS / 8)?;
        }
        cycles.into_iter().try_for_each(|(cycle, own)| {
            cycle
                .check_settles(&Vec::from_iter(own.into_iter().map(|own| vec![own])), &find)
                .map_err(|_| None)
        })
    }

    /// The inequalities by which `potentials`, at the cycles that have no exact mean, prove the bound.
    fn demands(
        &self,
        parts: &[Cycle],
        potentials: &BTreeMap<usize, Formula>,
    ) -> Option<Vec<Demand>> {
        let (mut moments, mut demands) = (Moments::new(self.system, 1, false), Vec::new());
        let signed = |excess: Formula| if self.is_upper { excess } else { -&excess };
        for part in parts {
            if let Some(exact) = self.exact_in(part) {
                part.members.iter().for_each(|&id| moments.known[id] = exact[id].clone());
            } else if part.edges.is_empty() {
                moments.tabulate(part.members[0]);
            } else {
                let own: Vec<_> = part.members.iter().map(|id| potentials[id].clone()).collect();
                let lower = vec![vec![Formula::one()]; own.len()];
                let residuals = part.residuals(
                    Equations::Moment { known: &moments.known, lower: &lower },
                    &own,
                    &Region::vanishes,
                );
                let each = residuals.ok()?.into_iter();
                demands.extend(each.map(|own| Demand {
                    region: own.region,
                    excess: signed(own.value),
                    strict: false,
                }));
                for (&id, own) in part.members.iter().zip(own) {
                    moments.known[id] =
                        vec![Piece::new(Region::default(), vec![Formula::one(), own])];
                }
            }
        }
        (!moments.known[START].is_empty()).then_some(())?;
        for piece in &moments.known[START] {
            let Some(region) = self.region.and_all(piece.region.facts()) else { continue };
            demands.push(Demand {
                region,
                excess: signed(self.limit - piece.moments.get(1)?),
                strict: self.strict,
            });
        }
        Some(demands)
    }
}
