//! Finds the guards in a loop that, once true, stay so.

use super::{Prover, infer_model};
use crate::algebra::Constraint;
use crate::checker::{Model, Oracle};
use crate::digraph::Digraph;
use crate::system::{Case, LocationId, Next, Phase, System, is_own};

/// The most guards that are tried, and the most locations of a system in which they are.
const MAX_TRIES: usize = 6;
const MAX_LOCATIONS: usize = 64;

/// The model of `system` with a copy of a loop for each phase, if any loop has phases.
pub(crate) fn split_phases(mut system: System, model: &Model, prover: &Prover) -> Option<Model> {
    let (mut best, mut tried): (Option<Model>, Vec<_>) = (None, Vec::new());
    while tried.len() < MAX_TRIES && system.locations.len() <= MAX_LOCATIONS {
        let current = best.as_ref().unwrap_or(model);
        let Some(phase) = candidates(current, prover)
            .into_iter()
            .find(|phase| !tried.contains(&(phase.location, phase.guard.clone())))
        else {
            break;
        };
        tried.push((phase.location, phase.guard.clone()));
        let unfolded = system.unfolded(&phase);
        let place = phase.members.iter().position(|&id| id == phase.location)?;
        let stays_true = |model: &Model| {
            let cases = &model.locations()[system.locations.len() + place].cases;
            cases.iter().all(|case| !goes_on_without(case, &phase.guard, system.locations.len()))
        };
        if let Some(model) = infer_model(unfolded.clone(), prover).filter(stays_true) {
            (system, best) = (unfolded, Some(model));
        }
    }
    best
}

/// Whether the case fails `guard` and stays among the locations from `first` on.
fn goes_on_without(case: &Case, guard: &Constraint, first: LocationId) -> bool {
    let mut jumps = case.outcomes.iter().flat_map(|outcome| outcome.next.jumps());
    case.guard.decide(guard) == Some(false) && jumps.any(|jump| jump.target >= first)
}

/// Whether some guard may divide a loop into phases.
pub(crate) fn has_phases(model: &Model, oracle: &dyn Oracle) -> bool {
    !candidates(model, oracle).is_empty()
}

/// The guards on both sides of which a loop goes on, unless one step is seen to make them false again.
fn candidates(model: &Model, oracle: &dyn Oracle) -> Vec<Phase> {
    let mut found: Vec<Phase> = Vec::new();
    if model.locations().len() > MAX_LOCATIONS {
        return found;
    }
    for members in loops(model) {
        for &id in &members {
            let location = &model.locations()[id];
            let stays = |(case, _): &(&Case, _)| {
                let mut jumps = case.outcomes.iter().flat_map(|outcome| outcome.next.jumps());
                jumps.any(|jump| members.contains(&jump.target))
            };
            let cases: Vec<_> =
                location.cases.iter().zip(model.regions(id)).filter(stays).collect();
            let side = |guard: &Constraint, holds: bool| -> Vec<_> {
                cases.iter().filter(|(case, _)| case.guard.decide(guard) == Some(holds)).collect()
            };
            let may_last = |guard: &Constraint| {
                side(guard, true).into_iter().all(|(case, region)| {
                    case.outcomes.iter().all(|outcome| match &outcome.next {
                        Next::Jump(jump) if jump.target == id => oracle.proves(
                            &guard.polynomial().compose(&jump.values),
                            &region.and(outcome.support()),
                        ),
                        _ => true,
                    })
                })
            };
            for guard in cases.iter().flat_map(|(case, _)| case.guard.constraints()) {
                let is_same = |phase: &Phase| {
                    (phase.location, &phase.guard, &phase.members) == (id, guard, &members)
                };
                if guard.polynomial().degree() == 1
                    && !guard.polynomial().mentions(|var| !is_own(var))
                    && !found.iter().any(is_same)
                    && !side(guard, false).is_empty()
                    && may_last(guard)
                {
                    let (members, guard) = (members.clone(), guard.clone());
                    found.push(Phase { members, location: id, guard });
                }
            }
        }
    }
    found
}

/// The locations of each loop, inner loops first.
fn loops(model: &Model) -> Vec<Vec<LocationId>> {
    let (mut found, mut pending) = (Vec::new(), vec![model.components().members.concat()]);
    while let Some(within) = pending.pop() {
        let edges = within.iter().flat_map(|&from| {
            model.graph().0[from].iter().filter(|to| within.contains(to)).map(move |&to| (from, to))
        });
        let graph = Digraph::from_edges(model.locations().len(), edges);
        for members in graph.components(within.iter().rev().copied()).members {
            if graph.has_cycle(&members) {
                // The last one is where the loop is entered.
                pending.push(members[..members.len() - 1].to_vec());
                found.push(members);
            }
        }
    }
    found.reverse();
    found
}
