//! Rankings: proofs that a loop or a recursion makes a number of steps with every moment finite.

use std::collections::{BTreeMap, BTreeSet};

use appl_ir::Rational;

use super::contexts::Model;
use super::witness::Weakening;
use crate::math::{Coefficient, Digraph, LogicalContext, Monomial, Polynomial};
use crate::model::{CaseOutcome, LocationId, Next, is_call_result};

/// A location and the number of one of its cases.
pub(crate) type CaseId = (LocationId, usize);

/// Locations that all lead to each other through these cases.
#[derive(Clone, Debug)]
pub(crate) struct Component {
    pub locations: BTreeSet<LocationId>,
    pub cases: BTreeSet<CaseId>,
}

/// A rank for each location of a component. It is nonnegative, falls on average in the cases that
/// make progress, and never rises in the others.
#[derive(Clone)]
pub(crate) struct Ranking<C = Rational> {
    pub ranks: BTreeMap<LocationId, Polynomial<C>>,
    /// For each case that makes progress, how far the rank falls on average: more than 0.
    pub progress: BTreeMap<CaseId, C>,
    /// For each outcome of such a case, a bound on the rank's change that depends on the draws alone.
    /// The rank is then a random walk with a drift. Not used if there are ceilings.
    pub steps: BTreeMap<CaseId, Vec<Polynomial<C>>>,
    /// Bounds on the ranks that never rise. The chance to leave soon then never falls.
    pub ceilings: Option<BTreeMap<LocationId, Polynomial<C>>>,
}

impl Component {
    /// The components that `cases` form.
    pub fn of(model: &Model, cases: &BTreeSet<CaseId>) -> Vec<Self> {
        let locations: Vec<LocationId> =
            BTreeSet::from_iter(cases.iter().map(|case| case.0)).into_iter().collect();
        let place = |location: LocationId| locations.binary_search(&location).ok();
        let edges = |&case: &CaseId| {
            let jumps = outcomes_of(model, case).iter().flat_map(|outcome| outcome.next.jumps());
            jumps.filter_map(move |jump| Some((place(case.0)?, place(jump.target)?)))
        };
        let components = Digraph::from_edges(locations.len(), cases.iter().flat_map(edges))
            .components(0..locations.len());
        let mut found = BTreeMap::new();
        for case in cases {
            if let Some((from, _)) =
                edges(case).find(|&(from, to)| components.of[from] == components.of[to])
            {
                let members = || {
                    components.members[components.of[from]]
                        .iter()
                        .map(|&member| locations[member])
                        .collect()
                };
                let new = || Self { locations: members(), cases: BTreeSet::new() };
                found.entry(components.of[from]).or_insert_with(new).cases.insert(*case);
            }
        }
        found.into_values().collect()
    }

    /// Whether an outcome leaves two parts of the run in the component: a callee and its caller.
    fn branches(&self, model: &Model) -> bool {
        let mut all = self.cases.iter().flat_map(|&case| outcomes_of(model, case));
        all.any(|outcome| {
            outcome.next.jumps().filter(|jump| self.locations.contains(&jump.target)).count() > 1
        })
    }
}

pub(super) fn outcomes_of(model: &Model, (location, case): CaseId) -> &[CaseOutcome] {
    &model.locations()[location].cases[case].outcomes
}

impl Ranking {
    /// Whether the ranking has the right shape for `component`, whatever its inequalities say.
    pub(super) fn fits(&self, model: &Model, component: &Component) -> bool {
        let covers = |ranks: &BTreeMap<LocationId, Polynomial>| {
            let is_own = |(&id, rank): (&LocationId, &Polynomial)| {
                !rank.mentions(|var| usize::from(var) >= model.locations()[id].names.len())
            };
            ranks.keys().eq(&component.locations) && ranks.iter().all(is_own)
        };
        let is_walk = |case: &CaseId| {
            let by_draws = |(step, outcome): (&Polynomial, &CaseOutcome)| {
                !step.mentions(|var| {
                    !outcome.draws.iter().any(|draw| draw.var == var && draw.fixed().is_some())
                })
            };
            let outcomes = outcomes_of(model, *case);
            self.steps.get(case).is_some_and(|steps| {
                steps.len() == outcomes.len() && steps.iter().zip(outcomes).all(by_draws)
            })
        };
        covers(&self.ranks)
            && !self.progress.is_empty()
            && self
                .progress
                .iter()
                .all(|(case, fall)| component.cases.contains(case) && fall.is_positive())
            && self.ceilings.as_ref().map_or_else(|| self.progress.keys().all(is_walk), covers)
    }
}

impl<C: Coefficient> Ranking<C> {
    /// Demands the inequalities that make this a ranking of `component`.
    pub fn require(
        &self,
        model: &Model,
        component: &Component,
        weakening: &mut impl Weakening<Coefficient = C>,
    ) -> Option<()> {
        let branches = component.branches(model);
        if branches || self.ceilings.is_some() {
            self.require_in_range(model, component, weakening)?;
        }
        for &case in &component.cases {
            let (region, fall) = (&model.regions(case.0)[case.1], self.progress.get(&case));
            let mut expected =
                Polynomial::term(Monomial::ONE, fall.cloned().unwrap_or(Rational::ZERO.into()));
            for (number, outcome) in outcomes_of(model, case).iter().enumerate() {
                let context = after(model, region, outcome, component);
                // Without branching, the step that leaves is the last, and what it does to the rank is moot.
                let matters = branches
                    || outcome.next.jumps().any(|jump| component.locations.contains(&jump.target));
                let mut step = outcome.change(case.0, |id| self.ranks.get(&id))?;
                if let Some(ceilings) = &self.ceilings {
                    weakening
                        .require(-&outcome.change(case.0, |id| ceilings.get(&id))?, &context)?;
                    // Results have no known distribution here, so the rank must not depend on them.
                    let by_results = step.filter(|monomial| {
                        monomial.factors().iter().any(|&var| is_call_result(var))
                    });
                    weakening.require(-&by_results, &LogicalContext::default())?;
                    weakening.require(by_results, &LogicalContext::default())?;
                } else {
                    let bound = if fall.is_some() {
                        self.steps[&case][number].clone()
                    } else {
                        Polynomial::ZERO
                    };
                    if matters {
                        weakening.require(&bound - &step, &context)?;
                    }
                    step = bound;
                }
                expected = &expected + &outcome.share(step)?;
            }
            weakening.require(-&expected, region)?;
            if fall.is_some() {
                weakening.require(self.ranks[&case.0].clone(), region)?;
            }
        }
        Some(())
    }

    /// A recursion sums the ranks of its open calls. This demands that each of them be nonnegative and
    /// under its ceiling.
    fn require_in_range(
        &self,
        model: &Model,
        component: &Component,
        weakening: &mut impl Weakening<Coefficient = C>,
    ) -> Option<()> {
        let margins = |location: LocationId| {
            let rank = &self.ranks[&location];
            let room = self.ceilings.as_ref().map(|ceilings| &ceilings[&location] - rank);
            [rank.clone()].into_iter().chain(room)
        };
        for &location in &component.locations {
            for margin in margins(location) {
                weakening.require(margin, model.context(location)?)?;
            }
        }
        // The context after a call holds only once the callee has returned. A caller that waits
        // for ever would otherwise pay for an endless recursion with a negative rank.
        let components = &model.components().of;
        for &case in &component.cases {
            for outcome in outcomes_of(model, case) {
                if let Next::Call { callee, then } = &outcome.next
                    && components[callee.target] == components[case.0]
                    && component.locations.contains(&then.target)
                {
                    let context = model.regions(case.0)[case.1].and(outcome.support());
                    for margin in margins(then.target) {
                        weakening.require(margin.checked_compose(&then.values)?, &context)?;
                    }
                }
            }
        }
        Some(())
    }
}

/// What is known after an outcome. That a callee returns is not assumed while it is being proven.
fn after(
    model: &Model,
    region: &LogicalContext,
    outcome: &CaseOutcome,
    component: &Component,
) -> LogicalContext {
    let returned = match &outcome.next {
        Next::Call { callee, .. } if component.locations.contains(&callee.target) => Vec::new(),
        next => model.after_call(next),
    };
    region.and(outcome.support().chain(returned))
}
