//! Finds the potentials for some goals, at one degree.
//!
//! Components are solved from the end of the program backward. Where the rules hold with equality
//! the potential is the best there is, and linear algebra finds it. The other components, and those
//! before them, share a linear program, so that the bound at the start decides what is best for all.

mod unknowns;

use std::collections::{BTreeMap, BTreeSet};

use appl_ir::Rational;

use self::unknowns::Unknowns;
use super::polyhedron::sample_points;
use super::prover::Prover;
use super::rounding::shortened;
use super::weakening::{Constraints, Template};
use crate::limits::{ENTRY_OPERATIONS, MAX_JOINT_CASES};
use crate::math::{Affine, Coefficient, Monomial, Unsolved, Var};
use crate::model::{Draw, Location, LocationId, Next, START, is_own};
use crate::templates::checker::{
    Certificate, Goal, Index, Ledger, Model, Obstacle, Shift, Side, Weakening, pre_potential,
};

/// How far into an unbounded region the objective looks: first for the leading terms, then for the rest.
pub(crate) const DISTANCES: [i64; 2] = [1000, 1];

/// One pass over the components.
pub(super) struct Pass<'a> {
    ledger: &'a Ledger<'a>,
    prover: &'a Prover,
    goals: &'a [Goal],
    degree: usize,
    mode: Mode,
    /// The state at the start whose bound matters most, if not the middle of the region.
    pub focus: Option<&'a [Rational]>,
    /// Where calls return whose results' means are not known exactly.
    after_loose_calls: BTreeSet<LocationId>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Mode {
    /// Only potentials that meet the rules with equality.
    Tight,
    Joint,
    /// A linear program for each component, so that a failure has a place.
    Separate,
}

/// The bounds that one pass of the search found, and the reason why the first missing bound is missing.
#[derive(Default)]
pub(super) struct Draft {
    pub certificate: Certificate,
    pub failure: Option<Failure>,
}

impl<'a> Pass<'a> {
    pub fn new(
        ledger: &'a Ledger<'a>,
        prover: &'a Prover,
        goals: &'a [Goal],
        degree: usize,
        mode: Mode,
    ) -> Self {
        let locations = ledger.model().locations();
        let is_loose = |callee: LocationId| {
            (0..).take(locations[callee].results).any(|result| {
                let [upper, lower] = Side::BOTH.map(|side| {
                    ledger.bound(callee, (Index { cost: 0, results: Monomial::of(result) }, side))
                });
                upper.is_none() || upper != lower
            })
        };
        let returns = locations.iter().flat_map(Location::outcomes).filter_map(|outcome| {
            match &outcome.next {
                Next::Call { callee, then } if is_loose(callee.target) => Some(then.target),
                _ => None,
            }
        });
        Self {
            ledger,
            prover,
            goals,
            degree,
            mode,
            focus: None,
            after_loose_calls: returns.collect(),
        }
    }

    pub fn run(&self) -> Draft {
        let model = self.ledger.model();
        let mut draft = Draft::default();
        let (mut waiting, mut is_waiting) = (Vec::new(), vec![false; model.locations().len()]);
        for members in &model.components().members {
            if !members
                .iter()
                .any(|&id| self.goals.iter().any(|&goal| self.ledger.is_provable(id, goal)))
            {
                continue;
            }
            let cases = |group: &[LocationId]| {
                group.iter().map(|&id| model.regions(id).len()).sum::<usize>()
            };
            if self.mode == Mode::Separate || cases(&waiting) + cases(members) > MAX_JOINT_CASES {
                waiting.iter().for_each(|&id| is_waiting[id] = false);
                self.settle(&std::mem::take(&mut waiting), &mut draft);
            }
            let depends =
                members.iter().flat_map(|&id| &model.graph().0[id]).any(|&next| is_waiting[next]);
            // Without optional stopping, a solution of the equations may be negative or not the least.
            let is_determined = !members.iter().any(|&id| self.ledger.must_be_nonnegative(id));
            let tight = (!depends && is_determined).then(|| self.solve(members, true, &mut draft));
            match tight {
                Some(Ok(())) => self.shorten(members, &mut draft.certificate),
                Some(Err(failure))
                    if self.mode == Mode::Tight
                        || matches!(failure.kind, FailureKind::Inherited(_)) =>
                {
                    _ = draft.failure.get_or_insert(failure)
                }
                _ if self.mode == Mode::Tight => {
                    _ = draft.failure.get_or_insert(Failure {
                        location: members[0],
                        kind: FailureKind::NoPotential,
                    })
                }
                _ => {
                    members.iter().for_each(|&id| is_waiting[id] = true);
                    waiting.extend(members);
                }
            }
        }
        self.settle(&waiting, &mut draft);
        draft
    }

    /// Rounds the bounds of a component of one location, where the rules allow it.
    fn shorten(&self, members: &[LocationId], certificate: &mut Certificate) {
        let &[id] = members else { return };
        let locations = self.ledger.model().locations().len();
        for &goal in self.goals {
            let Some(short) = certificate
                .bounds
                .get(&(id, goal))
                .and_then(|bound| shortened(bound, goal.1, locations))
            else {
                continue;
            };
            let exact = certificate.bounds.insert((id, goal), short);
            if !self
                .goals
                .iter()
                .all(|&goal| self.ledger.follows(certificate, id, goal, self.prover))
            {
                certificate.bounds.extend(exact.map(|exact| ((id, goal), exact)));
            }
        }
    }

    fn settle(&self, group: &[LocationId], draft: &mut Draft) {
        if !group.is_empty()
            && let Err(failure) = self.solve(group, false, draft)
        {
            draft.failure.get_or_insert(failure);
        }
    }

    /// Adds the potentials of `group` to the draft. Each location comes after those that it leads
    /// to, heads aside.
    fn solve(
        &self,
        group: &[LocationId],
        is_tight: bool,
        draft: &mut Draft,
    ) -> Result<(), Failure> {
        let model = self.ledger.model();
        let blamed = group.iter().copied().rfind(|&id| model.is_head(id)).unwrap_or(group[0]);
        let mut unknowns = Unknowns {
            constraints: Constraints::new(self.prover),
            prover: self.prover,
            settled: &draft.certificate,
            bounds: BTreeMap::new(),
            shifts: Vec::new(),
            is_tight,
            model,
        };
        let wanted = || {
            group
                .iter()
                .flat_map(|&id| self.goals.iter().map(move |&goal| (id, goal)))
                .filter(|&(id, goal)| self.ledger.is_provable(id, goal))
        };
        for (id, goal) in wanted().filter(|&(id, _)| model.is_head(id)) {
            let template =
                unknowns.constraints.template(&template_variables(model, id), self.degree);
            unknowns.bounds.insert((id, goal), template);
        }
        let (heads, others): (Vec<_>, Vec<_>) = wanted().partition(|&(id, _)| model.is_head(id));
        for (id, goal) in others.into_iter().chain(heads) {
            self.constrain(id, goal, &mut unknowns).map_err(|obstacle| {
                let kind = match (unknowns.constraints.obstacle(), obstacle) {
                    (Unsolved::TooLarge, _) => FailureKind::TooLarge,
                    (_, Obstacle::Missing(_, goal)) => FailureKind::Inherited(goal),
                    (_, Obstacle::Product) => FailureKind::NoPotential,
                };
                Failure { location: id, kind }
            })?;
        }
        let Unknowns { mut constraints, bounds, shifts, .. } = unknowns;
        if !is_tight {
            self.objectives(&bounds)
                .into_iter()
                .for_each(|objective| constraints.program.minimise(objective));
        }
        let solution = constraints
            .solve()
            .map_err(|unsolved| Failure { location: blamed, kind: unsolved.into() })?;
        draft
            .certificate
            .bounds
            .extend(bounds.iter().map(|(&key, bound)| (key, solution.polynomial(bound))));
        draft.certificate.shifts.extend(shifts.into_iter().map(|(site, shift)| match shift {
            Shift::By(shift) => (site, Shift::By(solution.polynomial(&shift))),
            Shift::Square(scale) => (site, Shift::Square(scale)),
        }));
        Ok(())
    }

    /// Gives a location its bound, and demands that the bound cover every case.
    fn constrain(
        &self,
        id: LocationId,
        goal: Goal,
        unknowns: &mut Unknowns,
    ) -> Result<(), Obstacle> {
        let model = self.ledger.model();
        let regions = model.regions(id);
        let vars = template_variables(model, id);
        let draws =
            model.locations()[id].outcomes().map(|outcome| outcome.draws.len()).max().unwrap_or(0);
        // Even a bound that needs no unknowns must not be multiplied out if it has too many terms.
        let terms = Monomial::count(vars.len() + draws, self.degree);
        let outcomes = model.locations()[id].outcomes().count();
        let operations = terms.saturating_mul(terms.isqrt() * outcomes * ENTRY_OPERATIONS);
        if terms > self.prover.solver.max_size || !unknowns.constraints.can_afford(operations) {
            unknowns.constraints.has_room(terms);
            return Err(Obstacle::Product);
        }
        let mut needed = (0..regions.len())
            .map(|case| pre_potential(self.ledger, unknowns, (id, case), goal))
            .collect::<Result<Vec<_>, _>>()?;
        if !model.is_head(id) {
            if needed.len() == 1
                && !needed[0].mentions(|var| !is_own(var))
                && !self.follows_loose_call(id, goal)
            {
                unknowns.bounds.insert((id, goal), needed.remove(0));
                return Ok(());
            }
            let template = unknowns.constraints.template(&vars, self.degree);
            unknowns.bounds.insert((id, goal), template);
        }
        let bound = unknowns.bounds[&(id, goal)].clone();
        if let Some(context) = model.context(id).filter(|_| self.ledger.must_be_nonnegative(id)) {
            unknowns.constraints.require(bound.clone(), context).ok_or(Obstacle::Product)?;
        }
        for (region, needed) in regions.iter().zip(needed) {
            let excess = region.reduce(&goal.1.excess(&bound, &needed));
            if unknowns.is_tight && !self.follows_loose_call(id, goal) {
                unknowns.constraints.require_zero(&excess);
            } else {
                unknowns.require(excess, region).ok_or(Obstacle::Product)?;
            }
        }
        Ok(())
    }

    /// Such a bound is left to the linear program, which may do better with the results' ranges.
    fn follows_loose_call(&self, id: LocationId, goal: Goal) -> bool {
        goal.0.cost > 0 && self.after_loose_calls.contains(&id)
    }

    /// The bounds at the start come first. Ties are broken by the others, which later moments use.
    fn objectives(&self, bounds: &BTreeMap<(LocationId, Goal), Template>) -> Vec<Affine> {
        let model = self.ledger.model();
        let total = |is_start: bool, distance: i64| {
            let mut total = Affine::default();
            for (&(id, (_, side)), bound) in
                bounds.iter().filter(|((id, _), _)| (*id == START) == is_start)
            {
                for region in model.regions(id) {
                    for point in
                        sample_points(region, &model.locations()[id].is_integer, &[distance])
                    {
                        total.add_scaled(&bound.at(&point), &side.sign());
                    }
                }
            }
            total
        };
        let mut objectives: Vec<Affine> = DISTANCES
            .iter()
            .map(|&distance| total(true, distance))
            .chain([total(false, 10)])
            .collect();
        for (&(_, (_, side)), bound) in bounds.iter().filter(|((id, _), _)| *id == START) {
            objectives.splice(..0, self.focus.map(|point| bound.at(point).scaled(&side.sign())));
        }
        objectives.dedup();
        objectives.retain(|objective| objective.as_number().is_none());
        objectives
    }
}

/// The variables of a location that its context leaves free and that its cases use.
pub(super) fn template_variables(model: &Model, id: LocationId) -> Vec<Var> {
    let location = &model.locations()[id];
    let Some(context) = model.context(id) else { return Vec::new() };
    let mut vars = BTreeSet::from_iter((0..).take(location.names.len()));
    if id == START {
        let guards = model.regions(id).iter().flat_map(|region| region.constraints());
        let handed_on = location.outcomes().flat_map(|outcome| {
            let parameters = outcome.draws.iter().flat_map(Draw::parameters);
            outcome
                .next
                .values()
                .chain([&outcome.cost, &outcome.probability])
                .chain(parameters)
                .cloned()
        });
        let used: BTreeSet<Var> =
            guards.chain(handed_on).flat_map(|polynomial| polynomial.vars()).collect();
        vars.retain(|var| used.contains(var));
    }
    vars.into_iter()
        .filter(|var| context.equalities.iter().all(|(solved, _)| solved != var))
        .collect()
}

/// Why a bound was not found.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Failure {
    pub location: LocationId,
    pub kind: FailureKind,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum FailureKind {
    NoPotential,
    /// Potentials are as low as one likes, so a run cannot get past some check. On a badly scaled
    /// program this may be the floats' verdict alone.
    Vacuous,
    TooLarge,
    /// It needs a bound on this goal that is missing.
    Inherited(Goal),
    /// The checker did not take it, which is a fault of the search.
    Rejected,
}

impl From<Unsolved> for FailureKind {
    fn from(unsolved: Unsolved) -> Self {
        match unsolved {
            Unsolved::Infeasible => Self::NoPotential,
            Unsolved::Unbounded => Self::Vacuous,
            Unsolved::TooLarge => Self::TooLarge,
        }
    }
}
