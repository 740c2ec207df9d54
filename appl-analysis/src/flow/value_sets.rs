//! Which variables take so few values that each value deserves a location of its own.
//!
//! This is advice only: any choice of split variables gives a faithful transition system.

use std::collections::{BTreeMap, BTreeSet};

use appl_ir::{Expr, Guard, Rational, Type};

use super::{FlowGraph, Node, Op, Routine, Slot};
use crate::system::atoms;

/// The most values of one split variable.
const MAX_VALUES: usize = 8;
/// The most combinations of values at one node.
pub(crate) const MAX_COMBINATIONS: usize = 32;

/// The possible values of each slot that has few; a slot with many is absent.
type Values = BTreeMap<Slot, BTreeSet<Rational>>;

/// The slots to split on, at each node of each routine.
pub(crate) struct SplitVariables(Vec<Vec<Option<Values>>>);

impl SplitVariables {
    /// For runs that start with these values in the parameters that have one.
    pub fn new(graph: &FlowGraph, parameters: &[Option<Rational>]) -> Self {
        let mut sets =
            Self(graph.routines.iter().map(|routine| vec![None; routine.nodes.len()]).collect());
        let start = graph.start();
        let initial = parameters
            .iter()
            .enumerate()
            .filter_map(|(slot, value)| Some((slot, BTreeSet::from([value.clone()?]))));
        let mut pending = BTreeSet::new();
        sets.join(graph, (start, 0), initial.collect(), &mut pending);
        // Nodes are numbered backward, so the last one comes earliest in a run.
        while let Some((routine, id)) = pending.pop_last() {
            let node = &graph.routines[routine].nodes[id];
            let before = sets.0[routine][id].clone().unwrap_or_default();
            if let Op::Call { callee, arguments, .. } = &node.op {
                let passed = arguments
                    .iter()
                    .filter_map(|(slot, value)| Some((*slot, evaluate(node, value, &before)?)));
                sets.join(graph, (*callee, 0), passed.collect(), &mut pending);
            }
            for (branch, &next) in node.next.iter().enumerate() {
                if let Some(after) = transfer(&graph.routines[routine], node, branch == 0, &before)
                {
                    sets.join(graph, (routine, next), after, &mut pending);
                }
            }
        }
        sets
    }

    /// The slots to split on at a node: those with the fewest values, as far as the limit allows.
    pub fn at(&self, routine: usize, node: usize) -> Vec<Slot> {
        let mut sizes: Vec<(usize, Slot)> = self.0[routine][node]
            .iter()
            .flatten()
            .map(|(&slot, values)| (values.len(), slot))
            .collect();
        sizes.sort_unstable();
        let mut combinations = 1;
        let fits = |&(size, _): &(usize, Slot)| {
            combinations *= size;
            combinations <= MAX_COMBINATIONS
        };
        sizes.into_iter().take_while(fits).map(|(_, slot)| slot).collect()
    }

    fn join(
        &mut self,
        graph: &FlowGraph,
        (routine, id): (usize, usize),
        mut new: Values,
        pending: &mut BTreeSet<(usize, usize)>,
    ) {
        new.retain(|&slot, _| graph.routines[routine].nodes[id].is_live(slot));
        let old = &mut self.0[routine][id];
        if let Some(old) = old {
            new.retain(|slot, values| {
                old.get(slot).is_some_and(|known| {
                    values.extend(known.iter().cloned());
                    values.len() <= MAX_VALUES
                })
            });
        }
        if old.as_ref() != Some(&new) {
            *old = Some(new);
            pending.insert((routine, id));
        }
    }
}

/// The values after a node, on its first or second edge, unless that edge is never taken.
fn transfer(routine: &Routine, node: &Node, first: bool, before: &Values) -> Option<Values> {
    let assigned: Vec<(Slot, Option<BTreeSet<Rational>>)> = match &node.op {
        Op::Branch(Guard::Test(condition)) => {
            return refine(node, condition, first, before.clone());
        }
        Op::Check(condition, _) => return refine(node, condition, true, before.clone()),
        Op::Assign(assignments) => {
            assignments.iter().map(|(slot, value)| (*slot, evaluate(node, value, before))).collect()
        }
        Op::Sample(slot, distribution) => {
            let single = |parameter: &Expr| {
                let mut values = evaluate(node, parameter, before)
                    .filter(|values| values.len() == 1)
                    .ok_or(())?;
                values.pop_first().ok_or(())
            };
            let atoms =
                distribution.try_map(single).ok().and_then(|known| atoms(&known, MAX_VALUES));
            vec![(*slot, atoms.map(|atoms| atoms.into_iter().map(|(_, value)| value).collect()))]
        }
        Op::Unknown(slot) => vec![(*slot, None)],
        Op::Call { results, .. } => results.iter().map(|&slot| (slot, None)).collect(),
        Op::Branch(_) | Op::Tick(_) | Op::Return(_) => Vec::new(),
    };
    let mut after = before.clone();
    for (slot, values) in assigned {
        let both = || {
            (routine.slots[slot].ty == Type::Bool)
                .then(|| BTreeSet::from([Rational::ZERO, Rational::ONE]))
        };
        match values.or_else(both) {
            Some(values) => after.insert(slot, values),
            None => after.remove(&slot),
        };
    }
    Some(after)
}

/// The values with which `condition` can come out as `expected`, if there are any.
fn refine(node: &Node, condition: &Expr, expected: bool, values: Values) -> Option<Values> {
    if let (Expr::And(left, right), true) | (Expr::Or(left, right), false) = (condition, expected) {
        return refine(node, right, expected, refine(node, left, expected, values)?);
    }
    let Some(table) = tabulate(node, condition, &values) else { return Some(values) };
    let mut rows = table.into_iter().filter(|(_, result)| result.is_zero() != expected).peekable();
    rows.peek()?;
    let mut kept = Values::new();
    for (slot, value) in rows.flat_map(|(row, _)| row) {
        kept.entry(slot).or_default().insert(value);
    }
    Some(values.into_iter().chain(kept).collect())
}

fn evaluate(node: &Node, expr: &Expr, values: &Values) -> Option<BTreeSet<Rational>> {
    let results: BTreeSet<Rational> =
        tabulate(node, expr, values)?.into_iter().map(|(_, result)| result).collect();
    (1..=MAX_VALUES).contains(&results.len()).then_some(results)
}

/// Each combination of values of the slots that `expr` reads, with the result.
fn tabulate(
    node: &Node,
    expr: &Expr,
    values: &Values,
) -> Option<Vec<(BTreeMap<Slot, Rational>, Rational)>> {
    let mut slots = BTreeSet::new();
    expr.for_each_var(&mut |var| _ = slots.insert(node.slot(var)));
    let mut rows = vec![BTreeMap::new()];
    for slot in slots {
        let choices = values
            .get(&slot)
            .filter(|choices| choices.len() * rows.len() <= 2 * MAX_COMBINATIONS)?;
        let extend = |row: BTreeMap<Slot, Rational>| {
            choices
                .iter()
                .map(move |value| row.clone().into_iter().chain([(slot, value.clone())]).collect())
        };
        rows = rows.into_iter().flat_map(extend).collect();
    }
    let with_result = |row: BTreeMap<Slot, Rational>| {
        let result = expr.eval(&|var| row[&node.slot(var)].clone()).ok()?;
        Some((row, result))
    };
    Some(rows.into_iter().filter_map(with_result).collect())
}
