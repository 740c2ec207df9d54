//! The exact engine: at concrete arguments, lists the reachable states and solves for their moments.
//!
//! `slice` finds what matters, `explore` turns the states into a `system` of equations, `faults`
//! deals with runs that fail, and `solve` finds the moments. `docs/exact.md` has the argument.

mod budget;
mod code;
mod cost;
mod distribution;
mod explore;
mod faults;
mod law;
mod polynomial;
mod slice;
mod solve;
mod support;
mod system;

use std::sync::Arc;

use appl_ir::{Program, Rational, Span};

use self::budget::Budget;
use self::distribution::LazyDistribution;
use self::explore::{Exploration, explore};
use self::polynomial::Range;
use self::solve::{Failure, Moments};
use self::support::Supports;
use self::system::ROOT;
use crate::facts::{Enclosure, Facts};
use crate::{AnalysisError, Assumption, Method, Options, Unproven};

/// Of how many states one may hold larger numbers than all before it: when the engine was asked
/// for, and when it is only being tried.
const STATES_PER_RECORD: usize = 32;
const STATES_PER_RECORD_ON_TRIAL: usize = 1024;

/// How much of `max_states` an attempt may use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Effort {
    /// A first look, for a small number of states.
    Brief,
    /// What it is worth to tighten bounds that are already close.
    Moderate,
    /// The most that is spent without being asked for.
    Long,
    Full,
}

/// What can be proven about the cost by listing the states that valid `arguments` lead to.
pub(crate) fn prove_at(
    program: &Program,
    arguments: &[Rational],
    options: &Options,
    effort: Effort,
) -> Result<Facts, AnalysisError> {
    // Few states with many transitions each are what the templates are worst at.
    let shares = match effort {
        Effort::Brief => [32, 256],
        Effort::Moderate => [32, 32],
        Effort::Long => [4, 4],
        Effort::Full => [1, 1],
    };
    let [max_states, states] = shares.map(|share| options.max_states.div_ceil(share));
    let budget = Budget::new(max_states, states, options.time_limit);
    let states_per_record = match options.method {
        Method::Exact => STATES_PER_RECORD,
        _ => STATES_PER_RECORD_ON_TRIAL,
    };
    let spare_records = 64 + states / states_per_record;
    let Exploration { mut system, trusted, states, stopped } =
        explore(&slice::routines(program), arguments, &budget, spare_records);
    // A fault among the states found so far is a better answer than a limit.
    let excluded = faults::exclude(&mut system, &Budget::new(max_states, states, None))?;
    if let Some(error) = stopped {
        return Err(error);
    }
    let claims = trusted.claims.into_iter().map(Assumption::claim);
    let conditions = trusted.conditions.into_iter().map(Assumption::condition);
    let assumptions = claims.chain(conditions).chain(excluded).collect();

    system.merge_reordered_terms();
    let components = system.components();
    let supports = Supports::new(&system, &components);
    let transitions = system.terms();
    let cycles = components.iter().filter(|component| component.is_cyclic).count();
    let derivation = format!(
        "By enumeration. States: {states}. Transitions: {transitions}. Cycles solved: {cycles}.\n"
    );
    let facts = match solve::solve(&system, &components, &supports, options.order, &budget) {
        Ok(Moments { raw, central }) => Facts {
            raw: raw.into_iter().map(closed).collect(),
            central: central.into_iter().map(closed).collect(),
            support: enclosure(supports.of_nodes[ROOT].clone(), None),
            distribution: LazyDistribution::new(system, components, options.max_states)
                .map(|distribution| Arc::new(distribution) as _),
            ..Facts::default()
        },
        Err((Failure::Endless, node)) => endless(&supports, system.nodes[node].span, options.order),
        Err((Failure::Unsupported(reason), node)) => {
            return Err(unsupported(reason, system.nodes[node].span));
        }
        Err((Failure::Limit(error), _)) => return Err(error),
    };
    Ok(Facts { assumptions, derivation: derivation.into(), ..facts })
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
        raw: (1..=order).map(|k| enclosure(sign.power(k), Some(&reason))).collect(),
        support: enclosure(sign, None),
        ..Facts::default()
    }
}

fn closed((lower, upper): (Rational, Rational)) -> Enclosure {
    Enclosure::between(lower, upper)
}

fn enclosure(range: Range, reason: Option<&Arc<Unproven>>) -> Enclosure {
    Enclosure { lower: range.low.ok_or(reason.cloned()), upper: range.high.ok_or(reason.cloned()) }
}

fn unsupported(reason: &str, span: Span) -> AnalysisError {
    let message = format!(
        "the exact engine does not apply: {reason}; use `Method::Templates`\n  --> {span}\n   | {}",
        span.text
    );
    AnalysisError::Unsupported { message }
}
