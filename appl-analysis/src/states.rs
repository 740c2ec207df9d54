//! The exact engine: at concrete arguments, lists the reachable states and solves for their moments.
//!
//! `explore` turns the states into a `system` of equations, `faults` deals with runs that fail, and
//! `solve` finds the moments. Inlining, `totals` and `counters`
//! bring more programs within reach. `docs/exact.md` has the argument.

mod budget;
mod cost;
mod counters;
mod distribution;
mod explore;
mod faults;
mod few;
mod in_draws;
mod partial;
mod routine;
mod solve;
mod support;
mod system;
mod totals;

use std::sync::Arc;

use appl_ir::{Program, Rational, Span};

use self::budget::{StateBudget, unsupported};
use self::cost::TransitionCost;
use self::distribution::LazyDistribution;
use self::explore::{Exploration, explore};
pub(crate) use self::partial::{Failures, failures, least_mean};
use self::routine::{ListedRoutine, inlined};
use self::solve::{Problem, RootMoments, Unsolvable};
use self::support::Supports;
use self::system::ROOT;
use crate::limits::{PRECISE_SHARE, STATES_PER_RECORD, STATES_PER_RECORD_ON_TRIAL};
use crate::math::{Enclosure, FloatRange, Range};
use crate::model::{Detail, FlowGraph};
use crate::request::{AnalysisError, Assumption, Facts, Method, Options, Unproven};

/// How much of `max_states` an attempt may use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Effort {
    /// A first look, for a small number of states.
    Brief,
    /// The second attempt, after a brief one met its limit. It turns to floats sooner than `Full` does.
    Long,
    Full,
}

/// What can be proven about the cost by listing the states that valid `arguments` lead to.
///
/// If the program as written is out of reach, its calls are inlined and its totals are paid early,
/// and then the large values of its counters share states.
pub(crate) fn prove_at(
    program: &Program,
    arguments: &[Rational],
    options: &Options,
    effort: Effort,
) -> Result<Facts, AnalysisError> {
    let options = &options.started();
    let attempt =
        |routines: &[ListedRoutine], effort| list_and_solve(routines, arguments, options, effort);
    let graph = FlowGraph::new(program, Detail::AsWritten);
    let (as_written, inlined) = (ListedRoutine::all(&graph), inlined(&graph));
    let mut opened = ListedRoutine::all(inlined.as_ref().unwrap_or(&graph));
    opened.iter_mut().for_each(|routine| routine.totals = totals::of(routine));
    let has_totals =
        opened.iter().flat_map(|routine| &routine.totals).any(|own| !own.due.is_empty());
    let counters: Vec<_> = opened.iter().map(|routine| counters::of(routine)).collect();
    // Counters get only a brief attempt, and a long effort follows one.
    let is_repeat = effort == Effort::Long;
    let has_counters = !is_repeat && counters.iter().flatten().any(|own| !own.is_empty());
    if inlined.is_none() && !has_totals && !has_counters {
        return attempt(&as_written, effort);
    }
    // The program as written comes first: it shares the work of calls, and checks every condition.
    let obstacle = match attempt(&as_written, Effort::Brief) {
        Err(error) if error.is_of_one_engine() => error,
        decided => return decided,
    };
    // A run that never ends may never pay for its totals. There are central moments if all runs end.
    let attempt_opened = |routines: &[ListedRoutine], effort| match attempt(routines, effort) {
        Ok(facts) if facts.central.is_empty() && has_totals => Err(obstacle.clone()),
        result => result,
    };
    let mut result = Err(obstacle.clone());
    if has_totals || inlined.is_some() {
        result = attempt_opened(
            &opened,
            if is_limit(&result) && !has_totals { Effort::Brief } else { effort },
        );
    }
    if is_limit(&result) && has_counters {
        opened.iter_mut().zip(counters).for_each(|(routine, own)| routine.counters = own);
        result = attempt_opened(&opened, Effort::Brief).or(result);
    }
    match (result, &obstacle) {
        (Err(error), AnalysisError::Limit { .. }) if error.is_of_one_engine() => {
            if effort == Effort::Brief { Err(obstacle) } else { attempt(&as_written, effort) }
        }
        (result, _) => result,
    }
}

fn is_limit(result: &Result<Facts, AnalysisError>) -> bool {
    matches!(result, Err(AnalysisError::Limit { .. }))
}

/// Lists the states, and returns what is left of the budget too.
fn list(
    routines: &[ListedRoutine],
    arguments: &[Rational],
    options: &Options,
    effort: Effort,
) -> (Exploration, StateBudget) {
    // Few states with many transitions each are what the templates are worst at.
    let clock = options.started().clock;
    let (shares, clock) = match effort {
        Effort::Brief => ([32, 256], clock.unmetered()),
        Effort::Long | Effort::Full => ([1, 1], clock),
    };
    let [max_states, states] = shares.map(|share| options.max_states.div_ceil(share));
    let budget = StateBudget::new(max_states, states, clock);
    let states_per_record = match (options.method, effort) {
        (Method::Exact, _) => STATES_PER_RECORD,
        (_, Effort::Long) => STATES_PER_RECORD_ON_TRIAL * PRECISE_SHARE,
        _ => STATES_PER_RECORD_ON_TRIAL,
    };
    let counts = routines.iter().any(|routine| !routine.counters.is_empty());
    let spare_records = 64 + states / states_per_record + usize::from(counts) * 2 * counters::LARGE;
    (explore(routines, arguments, &budget, spare_records), budget)
}

fn list_and_solve(
    routines: &[ListedRoutine],
    arguments: &[Rational],
    options: &Options,
    effort: Effort,
) -> Result<Facts, AnalysisError> {
    let (Exploration { mut system, trusted, states, stopped }, budget) =
        list(routines, arguments, options, effort);
    budget.take_time(0)?;
    // A fault among the states found so far is a better answer than a limit.
    let cuts_samples = system.costs.iter().any(TransitionCost::cuts_a_sample);
    let excluded = match faults::exclude(&mut system, &budget.anew()) {
        Err(AnalysisError::Invalid { span, .. }) if cuts_samples => {
            return Err(unsupported(faults::FAULT_BEHIND_CUT, span));
        }
        excluded => excluded?,
    };
    if let Some(error) = stopped {
        return Err(error);
    }
    let claims = trusted.claims.into_iter().map(Assumption::claim);
    let conditions = trusted.conditions.into_iter().map(Assumption::condition);
    let assumptions = claims.chain(conditions).chain(excluded).collect();

    system.merge_reordered_terms();
    let transitions = system.terms();
    budget.take_time(transitions)?;
    let components = system.components();
    let supports = Supports::new(&system, &components, &budget)?;
    let cycles = components.iter().filter(|component| component.is_cyclic).count();
    let derivation = format!(
        "By enumeration. States: {states}. Transitions: {transitions}. Cycles solved: {cycles}.\n"
    );
    let problem = Problem {
        system: &system,
        components: &components,
        supports: &supports,
        order: options.order,
    };
    let share = if effort == Effort::Long { PRECISE_SHARE } else { 1 };
    let solution = match problem.solve::<Enclosure>(&budget.part(share)) {
        Err((Unsolvable::Limit(_), _)) if effort != Effort::Brief && !options.is_thorough => {
            problem.solve::<FloatRange>(&budget.anew())
        }
        solution => solution,
    };
    let facts = match solution {
        Ok(RootMoments { raw, central }) => Facts {
            raw,
            central,
            support: supports.of_nodes[ROOT].clone(),
            distribution: LazyDistribution::new(system, components, options.max_states)
                .map(|distribution| Arc::new(distribution) as _),
            ..Facts::default()
        },
        Err((Unsolvable::Endless, node)) => {
            endless(&supports, system.nodes[node].span, options.order)
        }
        Err((Unsolvable::Unsupported(reason), node)) => {
            return Err(unsupported(reason, system.nodes[node].span));
        }
        Err((Unsolvable::Limit(error), _)) => return Err(error),
    };
    Ok(Facts {
        assumptions,
        free_ticks: Some(trusted.free_ticks),
        derivation: derivation.into(),
        cuts_samples,
        is_by_enumeration: true,
        ..facts
    })
}

/// Of runs that may never end, only the sign of the cost is known.
fn endless(supports: &Supports, span: Span, order: usize) -> Facts {
    let reason = Arc::new(Unproven {
        condition: "runs that get here are not shown to end, or to end in finite expected time"
            .to_owned(),
        span,
        known: String::new(),
        advice: "make sure that every loop and recursion is left, whatever the adversary does; a loop of plain Rust that is known to end belongs in `opaque!`"
            .to_owned(),
    });
    let zero_unless =
        |has: fn(&Range) -> bool| (!supports.of_costs.iter().any(has)).then_some(Rational::ZERO);
    let sign =
        Range { low: zero_unless(Range::has_negative), high: zero_unless(Range::has_positive) };
    Facts {
        raw: (1..=order).map(|k| sign.power(k)).collect(),
        reasons: vec![[Some(reason.clone()), Some(reason)]; order],
        support: sign,
        ..Facts::default()
    }
}
