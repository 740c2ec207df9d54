//! Finds planes for the states of a cycle, and proves them.
//!
//! Planes are upper bounds if one step from each state makes them strictly smaller. With the lower
//! ones, their distance then falls at every step, so runs leave the cycle, and soon.

use super::chain::Chain;
use super::fit::{End, Plane};
use super::planes::{Planes, Target};
use super::space::Neighbours;
use super::step::{Overlap, StateId, Step};
use crate::limits::{MAX_CYCLE_STEPS, MAX_SETBACKS, MENDING_STEPS};
use crate::math::{Form, UNDERFLOW};

/// The first steps leave the errors out, since those are large until the slopes have been found.
const STEPS_WITHOUT_ERRORS: usize = 2;
/// A plane's margin is this share of its own error, and this share of the average one,
const OWN_MARGIN: f64 = 1.0 / 4.0;
const COMMON_MARGIN: f64 = 1.0 / 8.0;
/// though the second part is at most this share of its value.
const MOST_COMMON_MARGIN: f64 = 1e-3;
/// After this many steps, that part doubles every few steps. Any sooner would keep the planes from settling.
const STEPS_AT_FIRST_MARGIN: usize = 14;
const STEPS_PER_DOUBLING: usize = 2;
/// From this step on, single planes are mended if at most one in this many does not hold.
const STEPS_BEFORE_MENDING: usize = 4;
const MENDED_SHARE: usize = 10;
/// Planes are worth proving once a step moves them by no more than this many times its error.
const SLACK_PER_ERROR: f64 = 4.0;

/// What is allowed where steps have no error, as shares of the values.
struct Tolerances {
    slack: f64,
    margin: f64,
}

const FOR_MOMENTS: Tolerances = Tolerances { slack: 1e-12, margin: 1e-13 };
/// The probability of escaping only has to be small.
const FOR_ESCAPES: Tolerances = Tolerances { slack: 0.02, margin: 3e-3 };

/// The states of a strongly connected component.
pub(super) struct CycleSolver<'a> {
    pub states: &'a [StateId],
    pub steps: &'a [Step],
    /// About how often runs are in each state of the round.
    pub visits: &'a [f64],
    pub chain: Chain,
    pub neighbours: Vec<Neighbours>,
    /// Finds a state among `states`.
    pub place: &'a dyn Fn(StateId) -> Option<usize>,
    pub has_adversary: bool,
    pub work: usize,
    /// For each state, the error of its step in the latest attempt. Where planes fail, it is greatest at the cause.
    pub errors: Vec<f64>,
}

/// Sums over a cycle's states, each weighted by its visits.
struct VisitTotals {
    /// How far one step moves the planes.
    slack: f64,
    error: f64,
    size: f64,
}

impl CycleSolver<'_> {
    /// Sets the target's planes, and says whether they are proven. Gives up after `most_work`.
    pub fn solve(&mut self, planes: &mut Planes, target: Target, most_work: usize) -> bool {
        let (mut least_change, mut setbacks) = (f64::INFINITY, 0);
        if target.end == End::Lower {
            for &state in self.states {
                planes.guess(
                    state,
                    target,
                    planes.get(state, Target { end: End::Upper, ..target }),
                );
            }
        }
        let Tolerances { slack, margin } =
            if target.order == 0 { FOR_ESCAPES } else { FOR_MOMENTS };
        for round in 0..MAX_CYCLE_STEPS {
            let forms = self.after(planes, target);
            let totals = self.totals(planes, target, &forms);
            let scale =
                f64::from(1 << (round.saturating_sub(STEPS_AT_FIRST_MARGIN) / STEPS_PER_DOUBLING));
            let share =
                (totals.error / totals.size * COMMON_MARGIN).min(MOST_COMMON_MARGIN) + margin;
            // Planes aim past each error, so that they end with room to spare. The margin has a part that
            // is alike in all states, since the others' changes reach a state that has no error.
            let margin = |form: &Form| {
                form.error * OWN_MARGIN + scale * (share * form.middle.abs() + 16.0 * UNDERFLOW)
            };
            if totals.slack <= SLACK_PER_ERROR * totals.error + slack * totals.size
                || round >= MAX_CYCLE_STEPS / 3
            {
                let states = self.states.iter().zip(&forms);
                let failing = Vec::from_iter(
                    states.map(|(&state, &form)| !planes.holds(state, target, form)),
                );
                let count = failing.iter().filter(|fails| **fails).count();
                let may_mend =
                    round >= STEPS_BEFORE_MENDING && count <= failing.len() / MENDED_SHARE;
                if count == 0 || may_mend && self.mend(planes, target, failing, margin) {
                    return true;
                }
            }
            let errors = forms.iter().map(|form| form.error).sum::<f64>();
            if errors.is_normal() {
                self.errors = forms.iter().map(|form| form.error / errors).collect();
            }
            let is_rough =
                round < STEPS_WITHOUT_ERRORS && self.states.len() > 1 && target.end == End::Upper;
            let aims = forms.iter().map(|form| Form {
                error: if is_rough { 0.0 } else { form.error + margin(form) },
                ..*form
            });
            let changes = Vec::from_iter(self.states.iter().zip(aims).map(|(&state, aim)| {
                let old = planes.get(state, target);
                planes.set(state, target, Plane::beside(aim, target.end));
                let new = planes.get(state, target);
                planes.guess(state, target, Plane { height: old.height, ..new });
                new.height - old.height
            }));
            let change = changes.iter().map(|change| change.abs()).sum::<f64>();
            if round > STEPS_WITHOUT_ERRORS {
                // A step that is small beside the errors or the margins is no sign of divergence.
                let margins: f64 = forms.iter().map(margin).sum();
                setbacks += usize::from(change > least_change.max(errors / 8.0).max(4.0 * margins));
                least_change = least_change.min(change);
            }
            if setbacks > MAX_SETBACKS
                || !self.shift(planes, target, &changes)
                || self.work > most_work
            {
                break;
            }
        }
        false
    }

    fn totals(&self, planes: &Planes, target: Target, forms: &[Form]) -> VisitTotals {
        let mut totals = VisitTotals { slack: UNDERFLOW, error: UNDERFLOW, size: UNDERFLOW };
        for (&state, form) in self.states.iter().zip(forms) {
            let visits = self.visits[state as usize];
            totals.slack += visits * (planes.get(state, target).height - form.middle).abs();
            totals.error += visits * form.error;
            totals.size += visits * form.middle.abs();
        }
        totals
    }

    /// Steps the few planes that do not hold, and then those that this spoils, until all hold. Along a
    /// chain of states, a change moves only one state on in each step of all. A failure changes nothing.
    fn mend(
        &mut self,
        planes: &mut Planes,
        target: Target,
        mut is_open: Vec<bool>,
        margin: impl Fn(&Form) -> f64,
    ) -> bool {
        let mut moved: Vec<(StateId, Plane)> = Vec::new();
        let (size, before) = (self.steps.iter().map(Step::size).sum::<usize>(), self.work);
        while self.work - before <= MENDING_STEPS * size * target.order.max(1) {
            let mut has_moved = vec![false; self.states.len()];
            for (at, (&state, step)) in
                self.states.iter().zip(self.steps).enumerate().filter(|(at, _)| is_open[*at])
            {
                let (form, old) =
                    (planes.after(step, target, |_, _| {}), planes.get(state, target));
                self.work += step.size() * target.order.max(1);
                if !planes.holds(state, target, form) {
                    planes.set(
                        state,
                        target,
                        Plane::beside(form.widened(margin(&form)), target.end),
                    );
                    moved.push((state, old));
                    has_moved[at] = true;
                }
            }
            if !has_moved.contains(&true) {
                return true;
            }
            let is_moved =
                |overlap: &Overlap| (self.place)(overlap.state).is_some_and(|at| has_moved[at]);
            let spoiled = self
                .steps
                .iter()
                .zip(&has_moved)
                .map(|(step, &own)| own || step.overlaps.iter().any(is_moved));
            is_open = spoiled.collect();
            self.work += size / 16 + 1;
        }
        moved.into_iter().rev().for_each(|(state, old)| planes.guess(state, target, old));
        false
    }

    /// Starts from the limit, which holds, and improves on it a few times.
    pub fn descend(&mut self, planes: &mut Planes, target: Target, limit: f64) {
        self.states.iter().for_each(|&state| _ = planes.set(state, target, Plane::flat(limit)));
        for _ in 0..MAX_CYCLE_STEPS / 3 {
            for (&state, step) in self.states.iter().zip(self.steps) {
                planes.set(
                    state,
                    target,
                    Plane::beside(planes.after(step, target, |_, _| {}), target.end),
                );
                self.work += step.size();
            }
        }
    }

    fn after(&mut self, planes: &Planes, target: Target) -> Vec<Form> {
        let work = self.steps.iter().map(Step::size).sum::<usize>() * target.order.max(1);
        self.work += work;
        if self.has_adversary {
            let successors = self.steps.iter().map(|step| {
                step.successors(&|children| {
                    let [first, second] = children.map(|child| {
                        planes.of_outcome(step, child, target).map(|form| form.middle)
                    });
                    first.zip(second).map_or(f64::from(first.is_some()), |(a, b)| {
                        if a == b { 0.5 } else { f64::from((a > b) == (target.end == End::Upper)) }
                    })
                })
            });
            (self.chain, self.work) = (Chain::new(successors, self.place), self.work + 2 * work);
        }
        self.steps.iter().map(|step| planes.after(step, target, |_, _| {})).collect()
    }

    /// Moves each plane by the sum of `changes` over a run from its state, and says whether all stay finite.
    fn shift(&mut self, planes: &mut Planes, target: Target, changes: &[f64]) -> bool {
        let (totals, work) = self.chain.totals(changes);
        self.work += work;
        // What later steps add is smooth. Its slope is added too, or the planes would become stairs.
        let later = |at: usize| totals[at] - changes[at];
        self.states.iter().enumerate().all(|(at, &state)| {
            let mut plane = planes.get(state, target);
            plane.height += totals[at];
            for (slope, sides) in plane.slopes.iter_mut().zip(self.neighbours[at]) {
                let rises = sides.into_iter().flatten().filter_map(|(other, distance)| {
                    Some(((later((self.place)(other)?) - later(at)) / distance, distance.abs()))
                });
                let rise = rises.reduce(|(a, to_a), (b, to_b)| {
                    let most = 2.0 * a.abs().min(b.abs());
                    (((a * to_b + b * to_a) / (to_a + to_b)).max(-most).min(most), 0.0)
                });
                *slope += rise.map_or(0.0, |own| own.0);
            }
            planes.set(state, target, plane)
        })
    }
}
