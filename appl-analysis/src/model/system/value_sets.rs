//! Which variables take so few values that each value deserves a location of its own.
//!
//! This is advice only: any choice of split variables gives a faithful transition system.

use std::collections::{BTreeMap, BTreeSet};

use appl_ir::{Expr, Guard, Rational, StmtKind, Type, VarId};

use crate::limits::{MAX_COMBINATIONS, MAX_SPLIT_VALUES};
use crate::math::distributions::law;
use crate::model::flow::{FlowGraph, Node, Routine};

/// The possible values of each slot that has few; a slot with many is absent.
type Values = BTreeMap<VarId, BTreeSet<Rational>>;

/// The slots to split on, at each node of each routine.
pub(crate) struct SplitVariables(Vec<Vec<Option<Values>>>);

impl SplitVariables {
    /// For the runs that start with `parameters`, where `None` stands for any value.
    pub fn new(graph: &FlowGraph, parameters: &[Option<Rational>]) -> Self {
        let mut sets =
            Self(graph.routines.iter().map(|routine| vec![None; routine.nodes.len()]).collect());

        let initial = parameters
            .iter()
            .enumerate()
            .filter_map(|(slot, value)| Some((VarId(slot), BTreeSet::from([value.clone()?]))));
        let mut pending = BTreeSet::new();
        sets.join(graph, (0, 0), initial.collect(), &mut pending);
        // Nodes are numbered backward, so the last one comes earliest in a run.
        while let Some((routine, id)) = pending.pop_last() {
            let node = &graph.routines[routine].nodes[id];
            let before = sets.0[routine][id].clone().unwrap_or_default();
            if let StmtKind::Call { callee, arguments, .. } = &node.kind {
                let passed = (0..)
                    .map(VarId)
                    .zip(arguments)
                    .filter_map(|(slot, value)| Some((slot, evaluate(value, &before)?)));
                sets.join(graph, (callee.0, 0), passed.collect(), &mut pending);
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
    pub fn at(&self, routine: usize, node: usize) -> Vec<VarId> {
        let mut sizes: Vec<(usize, VarId)> = self.0[routine][node]
            .iter()
            .flatten()
            .map(|(&slot, values)| (values.len(), slot))
            .collect();
        sizes.sort_unstable();
        let mut combinations = 1;
        let fits = |&(size, _): &(usize, VarId)| {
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
                    values.len() <= MAX_SPLIT_VALUES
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
    let values = match &node.kind {
        StmtKind::If(Guard::Test(condition), ..) => {
            return refine(condition, first, before.clone());
        }
        StmtKind::Assume(condition) | StmtKind::Check(condition, _) => {
            return refine(condition, true, before.clone());
        }
        StmtKind::Assign(_, value) => evaluate(value, before),
        StmtKind::Sample { distribution, .. } => {
            let single = |parameter: &Expr| {
                let mut values =
                    evaluate(parameter, before).filter(|values| values.len() == 1).ok_or(())?;
                values.pop_first().ok_or(())
            };
            let atoms = distribution
                .try_map(single)
                .ok()
                .and_then(|known| law::atoms(&known, MAX_SPLIT_VALUES));
            atoms.map(|atoms| atoms.into_iter().map(|(_, value)| value).collect())
        }
        _ => None,
    };
    let mut after = before.clone();
    for &slot in node.kind.written() {
        let both = || {
            (routine.variables[slot.0].ty == Type::Bool)
                .then(|| BTreeSet::from([Rational::ZERO, Rational::ONE]))
        };
        match values.clone().or_else(both) {
            Some(values) => after.insert(slot, values),
            None => after.remove(&slot),
        };
    }
    Some(after)
}

/// The values with which `condition` can come out as `expected`, if there are any.
fn refine(condition: &Expr, expected: bool, values: Values) -> Option<Values> {
    if let (Expr::And(left, right), true) | (Expr::Or(left, right), false) = (condition, expected) {
        return refine(right, expected, refine(left, expected, values)?);
    }
    let Some(table) = tabulate(condition, &values) else { return Some(values) };
    let mut rows = table.into_iter().filter(|(_, result)| result.is_zero() != expected).peekable();
    rows.peek()?;
    let mut kept = Values::new();
    for (slot, value) in rows.flat_map(|(row, _)| row) {
        kept.entry(slot).or_default().insert(value);
    }
    Some(values.into_iter().chain(kept).collect())
}

fn evaluate(expr: &Expr, values: &Values) -> Option<BTreeSet<Rational>> {
    let results: BTreeSet<Rational> =
        tabulate(expr, values)?.into_iter().map(|(_, result)| result).collect();
    (1..=MAX_SPLIT_VALUES).contains(&results.len()).then_some(results)
}

/// Each combination of values of the slots that `expr` reads, with the result.
fn tabulate(expr: &Expr, values: &Values) -> Option<Vec<(BTreeMap<VarId, Rational>, Rational)>> {
    let mut slots = BTreeSet::new();
    expr.for_each_var(&mut |var| _ = slots.insert(var));
    let mut rows = vec![BTreeMap::new()];
    for slot in slots {
        let choices = values
            .get(&slot)
            .filter(|choices| choices.len() * rows.len() <= 2 * MAX_COMBINATIONS)?;
        let extend = |row: BTreeMap<VarId, Rational>| {
            choices
                .iter()
                .map(move |value| row.clone().into_iter().chain([(slot, value.clone())]).collect())
        };
        rows = rows.into_iter().flat_map(extend).collect();
    }
    let with_result = |row: BTreeMap<VarId, Rational>| {
        let result = expr.eval(&|var| row[&var].clone()).ok()?;
        Some((row, result))
    };
    Some(rows.into_iter().filter_map(with_result).collect())
}
