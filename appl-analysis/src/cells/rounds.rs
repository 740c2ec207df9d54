//! Rounds of listing the states, bounding the rest of the run from each, and cutting cells finer.

use std::rc::Rc;

use super::blame::Blame;
use super::chain::Chain;
use super::code::Code;
use super::cycles::CycleSolver;
use super::fit::Plane;
use super::grid::Beyond;
use super::planes::{ESCAPE, Planes};
use super::run::Runner;
use super::space::Space;
use super::step::{StateId, Step, StepNode};
use crate::limits::{
    CELL_WORK_PER_STATE, CELLS_PER_STATE, Clock, FREE_GROWTH, MAX_ROUNDS, PATIENCE_SHARE,
    UNKNOWNS_SHARE,
};
use crate::math::{FloatRange, for_each_component};
use crate::request::{Exhaustion, Options};

pub(super) struct Rounds {
    pub runner: Runner,
    order: usize,
    most_work: usize,
    most_states: usize,
    clock: Clock,
    /// For each round so far: its work, and the width that it left.
    history: Vec<(usize, f64)>,
    rounds: usize,
    /// Whether runs were once not shown to leave a cycle. Joining cells might bring that back.
    was_trapped: bool,
}

/// What one round has found.
pub(super) struct Round {
    /// For each start, the range at each order from 0. There are none if runs were not shown to leave a cycle.
    pub ranges: Vec<Vec<FloatRange>>,
    pub has_escapes: bool,
    pub states: usize,
    blame: Blame,
    /// The outcomes and overlaps of all steps.
    size: usize,
    work: usize,
}

/// The states of a round, as an ordinary chain.
struct Listing {
    successors: Vec<Vec<(StateId, f64)>>,
    /// The strongly connected components. Each comes after the components that it leads to.
    components: Vec<Vec<StateId>>,
    /// For each state, its component and its place in that.
    places: Vec<(u32, u32)>,
    /// For each state, the [mark](Space::mark) before its step.
    marks: Vec<usize>,
    /// For each state, how many moves overlap it.
    entries: Vec<usize>,
    has_escapes: bool,
    size: usize,
}

impl Listing {
    fn place_in(&self, component: usize) -> impl Fn(StateId) -> Option<usize> {
        move |state| {
            Some(self.places[state as usize])
                .filter(|own| own.0 as usize == component)
                .map(|own| own.1 as usize)
        }
    }

    /// `None` unless the component has a cycle.
    fn chain(&self, component: usize) -> Option<Chain> {
        let (states, rows) =
            (&self.components[component], |state: &StateId| &self.successors[*state as usize]);
        let is_cyclic = states.len() > 1 || rows(&states[0]).iter().any(|edge| edge.0 == states[0]);
        is_cyclic.then(|| Chain::new(states.iter().map(rows), self.place_in(component)))
    }
}

impl Rounds {
    pub fn new(code: Rc<Code>, beyond: Beyond, order: usize, options: &Options) -> Self {
        let space = Space::new(&code, beyond);
        let work_per_state =
            CELL_WORK_PER_STATE / if code.has_unknown_numbers { UNKNOWNS_SHARE } else { 1 };
        Self {
            runner: Runner::new(code, space),
            order,
            most_work: options.max_states.saturating_mul(work_per_state).min(usize::MAX - 1),
            most_states: options
                .max_states
                .saturating_mul(CELLS_PER_STATE)
                .min(StateId::MAX as usize / 2),
            clock: Clock::default().limited(options.time_limit),
            history: Vec::new(),
            rounds: 0,
            was_trapped: false,
        }
    }

    /// Whether one part in `parts` of the work is spent.
    pub fn has_spent(&self, parts: usize) -> bool {
        self.runner.work > self.most_work / parts
    }

    fn check(&self) -> Result<(), Exhaustion> {
        if self.clock.is_late() {
            return Err(Exhaustion::Time);
        }
        let is_within =
            self.runner.work <= self.most_work && self.runner.space.len() <= self.most_states;
        if is_within { Ok(()) } else { Err(Exhaustion::Work) }
    }

    /// One round from each of `starts`: a threshold, and how much its result matters.
    pub fn next(&mut self, starts: &[(FloatRange, f64)]) -> Result<Round, Exhaustion> {
        self.rounds += 1;
        if self.rounds > MAX_ROUNDS {
            return Err(Exhaustion::Stalled);
        }
        let before = self.runner.work;
        self.runner.space.start_round();
        let roots =
            Vec::from_iter(starts.iter().map(|(threshold, _)| self.runner.space.root(*threshold)));
        let listing = self.list()?;
        let mut visits = vec![0.0; listing.successors.len()];
        roots.iter().zip(starts).for_each(|(&root, (_, weight))| visits[root as usize] += weight);
        self.count_visits(&listing, &mut visits);

        let code = &self.runner.code;
        let mut planes = Planes::new(
            visits.len(),
            self.order,
            code.countdown.is_some(),
            code.ticks_rise,
            listing.has_escapes,
        );
        let mut blame = Blame::new(&self.runner.space, self.order);
        let is_proven = self.solve(&listing, &visits, &mut planes, &mut blame)?;
        let of_root =
            |&root: &StateId| (0..=self.order).map(|order| planes.range(root, order)).collect();
        let ranges = roots.iter().filter(|_| is_proven).map(of_root).collect();

        Ok(Round {
            ranges,
            has_escapes: planes.has_escapes,
            states: visits.len(),
            blame,
            size: listing.size,
            work: self.runner.work - before,
        })
    }

    fn list(&mut self) -> Result<Listing, Exhaustion> {
        let (mut successors, mut step, mut has_escapes, mut size) =
            (Vec::new(), Step::default(), false, 0);
        let (mut marks, mut entries) = (Vec::new(), Vec::new());
        while successors.len() < self.runner.space.len() {
            self.check()?;
            let state = successors.len() as StateId;
            marks.push(self.runner.space.mark());
            if self.runner.space.is_escape(state) {
                has_escapes = true;
                successors.push(Vec::new());
                continue;
            }
            step = self.runner.step(state, step);
            has_escapes |= step.outcomes.iter().any(|outcome| matches!(outcome, StepNode::Escapes));
            successors.push(step.successors(&|_| 0.5));
            size += step.size();
            entries.resize(self.runner.space.len(), 0);
            step.overlaps.iter().for_each(|overlap| entries[overlap.state as usize] += 1);
            self.runner.spend(60);
        }
        self.check()?;
        entries.resize(successors.len(), 0);
        let (mut components, mut places) = (Vec::new(), vec![(0, 0); successors.len()]);
        let edges = |state: usize| successors[state].iter().map(|edge| edge.0 as usize);
        for_each_component(successors.len(), 0..successors.len(), edges, |states| {
            states
                .iter()
                .zip(0..)
                .for_each(|(&state, place)| places[state] = (components.len() as u32, place));
            components.push(states.into_iter().map(|state| state as StateId).collect::<Vec<_>>());
        });
        Ok(Listing { successors, components, places, marks, entries, has_escapes, size })
    }

    /// From the weights with which runs start in each state, to about how often they are there.
    fn count_visits(&mut self, listing: &Listing, visits: &mut [f64]) {
        for (component, states) in listing.components.iter().enumerate().rev() {
            if let Some(chain) = listing.chain(component) {
                let entering =
                    Vec::from_iter(states.iter().rev().map(|&state| visits[state as usize]));
                let (totals, work) = chain.reversed().totals(&entering);
                states
                    .iter()
                    .rev()
                    .zip(totals)
                    .for_each(|(&state, total)| visits[state as usize] = total);
                self.runner.spend(work);
            }
            for &state in states {
                for &(next, mass) in listing.successors[state as usize]
                    .iter()
                    .filter(|edge| listing.place_in(component)(edge.0).is_none())
                {
                    visits[next as usize] += mass * visits[state as usize];
                }
            }
        }
    }

    /// Sets all planes and says that they are proven, or blames a cycle for which none were found.
    fn solve(
        &mut self,
        listing: &Listing,
        visits: &[f64],
        planes: &mut Planes,
        blame: &mut Blame,
    ) -> Result<bool, Exhaustion> {
        let mut steps = Vec::new();
        for (component, states) in listing.components.iter().enumerate() {
            if self.runner.space.is_escape(states[0]) {
                planes.set(states[0], ESCAPE, Plane::flat(1.0));
                blame.note_escape(&self.runner.space, states[0], visits[states[0] as usize]);
                continue;
            }
            steps.resize_with(states.len(), Step::default);
            for (step, &state) in steps.iter_mut().zip(states) {
                self.runner.space.replay_from(listing.marks[state as usize]);
                *step = self.runner.step(state, std::mem::take(step));
                self.check()?;
            }
            let (place, space) = (listing.place_in(component), &self.runner.space);
            let mut cycle = listing.chain(component).map(|chain| {
                let neighbours = states.iter().map(|&state| space.neighbours(state)).collect();
                CycleSolver {
                    states,
                    steps: &steps,
                    visits,
                    chain,
                    neighbours,
                    place: &place,
                    has_adversary: self.runner.code.has_adversary,
                    work: 0,
                    errors: vec![0.0; states.len()],
                }
            });
            let mut is_proven = true;
            for target in planes.targets() {
                if let Some(cycle) = &mut cycle
                    && !cycle.solve(planes, target, self.most_work - self.runner.work)
                {
                    self.was_trapped = true;
                    match planes.limit(target) {
                        Some(limit) if planes.is_probability(target) => {
                            cycle.descend(planes, target, limit)
                        }
                        _ => {
                            is_proven = false;
                            break;
                        }
                    }
                }
                for (step, &state) in steps.iter().zip(states) {
                    let form = blame.share(space, state, target, visits[state as usize], |note| {
                        planes.after(step, target, note)
                    });
                    is_proven &= cycle.is_some()
                        || planes.set(state, target, Plane::beside(form, target.end));
                }
            }
            if !is_proven {
                blame.clear();
                // The edge of what is followed is a cliff for the planes, so it moves on outward.
                let escapes = (0..visits.len()).filter(|&state| space.is_escape(state as StateId));
                escapes.for_each(|state| {
                    blame.note_escape(space, state as StateId, visits[state] * states.len() as f64)
                });
            }
            let size: usize = steps.iter().map(Step::size).sum();
            for (at, (step, &state)) in steps.iter().zip(states).enumerate() {
                let visits = visits[state as usize];
                blame.note_step(
                    space,
                    planes,
                    state,
                    step,
                    visits,
                    listing.entries[state as usize],
                );
                if let Some(cycle) = cycle.as_ref().filter(|_| !is_proven) {
                    let odd = (cycle.errors[at] + step.size() as f64 / size as f64 / 10.0)
                        * states.len() as f64;
                    blame.note_trap(space, state, step, cycle.chain.repeats[at], odd);
                }
            }
            self.runner
                .spend(size * planes.targets().count() + cycle.map_or(0, |cycle| cycle.work));
            self.check()?;
            if !is_proven {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Cuts finer where `round` was wide. `weights` say how much each order matters, and `width` is a
    /// measure of what is left that falls as the rounds make progress.
    pub fn refine(
        &mut self,
        round: &Round,
        weights: &[f64],
        starts: &[(FloatRange, f64)],
        width: f64,
    ) -> Result<(), Exhaustion> {
        let weights = if round.ranges.is_empty() { &[1.0] } else { weights };
        let of_start = |ranges: &Vec<FloatRange>| {
            ranges.iter().zip(weights).map(|(range, weight)| range.width() * weight).sum::<f64>()
        };
        let total = round
            .ranges
            .iter()
            .zip(starts)
            .map(|(ranges, (_, weight))| of_start(ranges) * weight)
            .sum();
        let crowding = round.blame.make_room(&mut self.runner.space, weights, total);
        if crowding.is_some() {
            self.history.clear();
        }
        self.history.push((round.work, width));
        let earlier = self.history.iter().rev().find(|(work, _)| *work <= round.work / 6);
        if self.has_spent(PATIENCE_SHARE)
            && earlier.is_some_and(|(_, earlier)| width >= 0.9 * earlier)
        {
            return Err(Exhaustion::Stalled);
        }
        // While a counter lacks most of its values, the other errors mean little.
        if crowding.is_some_and(|share| share > 0.5) {
            return Ok(());
        }
        let affordable =
            (self.most_work / 5 * 4).saturating_sub(self.runner.work) as f64 / round.work as f64;
        if affordable < 1.3 {
            return Err(Exhaustion::Work);
        }
        // A round usually doubles the work. If there is not enough left for two, one takes it all, but
        // for a fifth that is held back since growth on several axes multiplies.
        let all_that_is_left = (affordable - 1.0) / (affordable / 4.0 + 0.75).sqrt();
        let growth = if affordable < 6.0 {
            all_that_is_left
        } else {
            (FREE_GROWTH / round.work as f64).max(1.0)
        };
        let has_split = round.blame.split(
            &mut self.runner.space,
            weights,
            growth,
            round.size as f64,
            !self.was_trapped && round.work as f64 > FREE_GROWTH,
        );
        if has_split || crowding.is_some() { Ok(()) } else { Err(Exhaustion::Stalled) }
    }
}
