//! Follows every path from one state to the states that come next.

use std::collections::BTreeSet;

use appl_ir::{Expr, Fault, Guard, Rational, Span, StmtKind};

use super::draws::{Finding, Interruption, OpenDraw, OpenValue};
use super::path::{OpenPath, State};
use super::sharing::{self, Sharing};
use super::step::{Step, Stepper};
use crate::limits::MAX_LISTED_COSTS;
use crate::math::{Polynomial, Range, Var};
use crate::request::AnalysisError;
use crate::states::budget::{StateBudget, unsupported};
use crate::states::cost::{Sample, TransitionCost};
use crate::states::faults::FAULT_BEHIND_CUT;
use crate::states::routine::ListedRoutine;

/// The most draws that one statement or one split adds to a path.
const MAX_DRAWS_PER_STEP: usize = 2;

/// The runs from a state that take one path.
pub(super) struct Transition {
    pub probability: Rational,
    pub cost: TransitionCost,
    pub calls: Vec<State>,
    pub end: End,
}

pub(super) enum End {
    At(State),
    Returned(Vec<Rational>),
    /// The only transition of a state at a call whose results matter: where the callee starts.
    Awaits(State),
    Failed(Span, Option<Fault>, String),
}

/// What the search has taken on trust, and where.
#[derive(Default)]
pub(crate) struct Trusted {
    pub claims: BTreeSet<Span>,
    pub conditions: BTreeSet<Span>,
    /// The ticks of a constant zero that it has met, by which a caller learns where runs get to.
    pub free_ticks: BTreeSet<Span>,
}

/// Paths yet to be followed, each with whether it has already reached its last instruction.
type Agenda = Vec<(Box<dyn Iterator<Item = OpenPath>>, bool)>;

/// The transitions of a state, for each thing that the adversary can do there.
pub(super) fn alternatives(
    state: &State,
    routines: &[ListedRoutine],
    budget: &StateBudget,
    trusted: &mut Trusted,
    sharing: &mut Sharing,
) -> Result<Vec<Vec<Transition>>, AnalysisError> {
    let mut alternatives = Vec::new();
    let mut untried = vec![Vec::new()];
    while let Some(choices) = untried.pop() {
        let stepper = Stepper { routines, choices, room: budget.room() };
        let mut search = PathSearch { stepper, budget, trusted, sharing, found: Vec::new() };
        match search.follow_all(state)? {
            None => alternatives.push(search.found),
            Some((choice, ranges)) => {
                budget.release(search.found.len());
                budget.spend(ranges.len())?;
                let earlier = &search.stepper.choices;
                untried.extend(ranges.into_iter().rev().map(|range| {
                    let mut choices = earlier.clone();
                    choices[choice] = range;
                    choices
                }));
            }
        }
    }
    Ok(alternatives)
}

struct PathSearch<'a, 'p> {
    stepper: Stepper<'a, 'p>,
    budget: &'a StateBudget,
    trusted: &'a mut Trusted,
    sharing: &'a mut Sharing,
    found: Vec<Transition>,
}

/// A choice of the adversary's, and the narrower ranges with which to start again.
type Narrowing = (usize, Vec<(Rational, Rational)>);

impl PathSearch<'_, '_> {
    fn follow_all(&mut self, state: &State) -> Result<Option<Narrowing>, AnalysisError> {
        let routines = self.stepper.routines;
        let mut agenda: Agenda = match sharing::split(state, routines) {
            Some((farthest, rest)) => {
                if let Some((probability, rest)) = rest {
                    self.budget.hold(1)?;
                    let (cost, calls) = (TransitionCost::default(), Vec::new());
                    self.found.push(Transition { probability, cost, calls, end: End::At(rest) });
                }
                vec![(Box::new(std::iter::once(farthest)), true)]
            }
            None => vec![(Box::new(std::iter::once(OpenPath::new(state, routines))), false)],
        };
        while let Some((paths, has_arrived)) = agenda.last_mut() {
            let mut has_arrived = *has_arrived;
            let Some(mut path) = paths.next() else {
                agenda.pop();
                continue;
            };
            let mut work = 0;
            let outcome = self.follow(&mut path, &mut has_arrived, &mut agenda, &mut work);
            let variables: usize = path.frames.iter().map(|frame| frame.variables.len()).sum();
            let size = variables / 4 + path.draws.len() + path.probability.bits() / 16;
            self.budget.spend(8 + work + size)?;
            let span = self.stepper.instruction(path.frame().place).span;
            let (cost, end) = match outcome {
                Ok(ending) => ending,
                Err(Interruption::Fault(_)) if path.cuts_a_sample() => {
                    return Err(unsupported(FAULT_BEHIND_CUT, span));
                }
                Err(Interruption::Fault(fault)) => (
                    TransitionCost::default(),
                    End::Failed(span, fault, self.stepper.values_read(&path)),
                ),
                Err(Interruption::Split(draw, parts)) => {
                    let paths = parts.map(move |(share, part)| path.restricted(draw, &share, part));
                    agenda.push((Box::new(paths), has_arrived));
                    continue;
                }
                Err(Interruption::Cut(draw, sides)) => {
                    let side =
                        move |sample| path.restricted(draw, &Rational::ONE, Finding::Cut(sample));
                    agenda.push((Box::new(sides.map(side).into_iter()), has_arrived));
                    continue;
                }
                Err(Interruption::Unnamed(draw)) => {
                    path.draws.push(*draw);
                    agenda.push((Box::new(std::iter::once(path)), has_arrived));
                    continue;
                }
                Err(Interruption::Refine(choice, ranges)) => return Ok(Some((choice, ranges))),
                Err(Interruption::Unsupported(reason)) => {
                    return Err(unsupported(reason, span));
                }
                Err(Interruption::TooLarge(reason)) => {
                    return Err(self.budget.exceeded(&format!("at {span} {reason}")));
                }
            };
            self.budget.hold(1)?;
            let OpenPath { probability, calls, .. } = path;
            self.found.push(Transition { probability, cost, calls, end });
        }
        Ok(None)
    }

    /// Runs a path to its end or to an obstacle.
    fn follow(
        &mut self,
        path: &mut OpenPath,
        has_arrived: &mut bool,
        agenda: &mut Agenda,
        work: &mut usize,
    ) -> Result<(TransitionCost, End), Interruption> {
        let routines = self.stepper.routines;
        if path.draws.len() + MAX_DRAWS_PER_STEP > usize::from(Var::MAX) {
            return Err(Interruption::Unsupported("one path has hundreds of open samples"));
        }
        while !*has_arrived {
            *work += 1;
            if path.draws.len() + MAX_DRAWS_PER_STEP > usize::from(Var::MAX) {
                return self.follow(path, has_arrived, agenda, work);
            }
            let instruction = self.stepper.instruction(path.frame().place);
            let is_trusted = self.stepper.totals(path).is_some_and(|totals| totals.is_trusted);
            let step = match ((!is_trusted).then(|| self.stepper.step(path)), &instruction.kind) {
                // Passing over a condition only adds runs.
                (None, _)
                | (
                    Some(Err(Interruption::Unsupported(_) | Interruption::Cut(..))),
                    StmtKind::Assume(_),
                ) => {
                    self.trusted.conditions.insert(instruction.span);
                    path.jump(instruction.next[0]);
                    continue;
                }
                (Some(step), _) => step?,
            };
            if let StmtKind::Sample { claimed: true, .. }
            | StmtKind::If(Guard::Prob { claimed: true, .. }, ..) = instruction.kind
            {
                self.trusted.claims.insert(instruction.span);
            }
            if matches!(&instruction.kind, StmtKind::Tick(Expr::Const(amount, _), _) if amount.is_zero())
            {
                self.trusted.free_ticks.insert(instruction.span);
            }
            match step {
                Step::Moved => {}
                Step::Forked(other) => agenda.push((Box::new(std::iter::once(other)), false)),
                Step::Paused | Step::Entered => *has_arrived = true,
                Step::Returned(results) => {
                    return Ok((self.cost(&path.cost, path)?, End::Returned(results)));
                }
                Step::Awaits(start) => return Ok((TransitionCost::default(), End::Awaits(start))),
            }
        }
        path.pay_totals(routines)?;
        path.close_large_counts(routines);
        let (state, cost) = match State::of(&path.frames, &self.stepper.draws(path), routines) {
            Ok(state) => (state, path.cost.clone()),
            Err(obstacle) => {
                self.sharing.open_state(path, routines, self.stepper.room).ok_or(obstacle)?
            }
        };
        Ok((self.cost(&cost, path)?, End::At(state)))
    }

    fn cost(&self, cost: &OpenValue, path: &OpenPath) -> Result<TransitionCost, Interruption> {
        if let OpenValue::Known(cost) = cost
            && !path.cuts_a_sample()
        {
            let polynomial = Polynomial::number(cost.clone());
            return Ok(TransitionCost { polynomial, ..TransitionCost::default() });
        }
        let polynomial = cost.polynomial();
        let draws = self.stepper.draws(path);
        let is_short = || draws.combinations(cost).is_some_and(|all| all <= MAX_LISTED_COSTS);
        if polynomial.degree() > 1 && is_short() {
            return Err(draws.enumerate(&polynomial));
        }
        let (polynomial, slack) = draws.without_floors(&polynomial)?;
        let mut open = polynomial.draws();
        open.extend(
            (0..path.draws.len()).filter(|&draw| matches!(path.draws[draw], OpenDraw::Cut(_))),
        );
        open.sort_unstable();
        open.dedup();
        let samples = open.iter().map(|&draw| match &path.draws[draw] {
            OpenDraw::Random(law) => Ok(Sample { law: law.clone(), window: Range::default() }),
            OpenDraw::Cut(sample) => Ok(sample.clone()),
            _ => Err(draws.enumerate(&Polynomial::draw(draw))),
        });
        let samples = samples.collect::<Result<_, _>>()?;
        Ok(TransitionCost { polynomial: polynomial.renumbered(&open), samples, slack })
    }
}
