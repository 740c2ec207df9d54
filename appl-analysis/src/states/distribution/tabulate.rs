//! Solves the system again, over histograms instead of moments.

use std::cell::Cell;
use std::collections::{BTreeMap, HashMap};

use super::grid::Grid;
use super::histogram::{Allowance, Histogram, product};
use crate::limits::{PARTS_PER_CYCLE, WORK_PER_PUSH};
use crate::states::system::{EquationComponent, EquationSystem, NodeId, ROOT, Term};

/// A round that finds less new mass than this is the last.
const NEGLIGIBLE_MASS: u128 = 1 << 10;

/// Lower bounds on the masses of a variable that is stochastically at least the cost, counted in
/// the grid's units, under every adversary. `None` if that takes more than `work`.
pub(super) fn tabulate(
    system: &EquationSystem,
    components: &[EquationComponent],
    grid: &Grid,
    work: usize,
) -> Option<Histogram> {
    let tables = vec![Histogram::default(); system.nodes.len()];
    let mut tabulator = Tabulator { system, grid, tables, allowance: Allowance(Cell::new(work)) };
    let size = |component: &EquationComponent| -> usize {
        component.nodes.iter().map(|&node| system.nodes[node].terms().count()).sum()
    };
    let mut terms_left: usize = components.iter().map(size).sum();
    for component in components {
        let before = tabulator.allowance.0.get();
        terms_left -= size(component);
        if component.is_cyclic {
            let reserved = before - before / PARTS_PER_CYCLE;
            tabulator.allowance.spend(reserved)?;
            tabulator.cycle(&component.nodes);
            tabulator.allowance.0.set(tabulator.allowance.0.get() + reserved);
            continue;
        }
        let node = component.nodes[0];
        tabulator.tables[node] = tabulator.table(node)?;
        // Tables widen toward the root, so stop as soon as the present pace cannot be kept up.
        let left = tabulator.allowance.0.get();
        let pace = (before - left) / size(component).max(1);
        if left < work - work / 64 && pace.saturating_mul(terms_left) > left {
            return None;
        }
    }
    Some(tabulator.tables.swap_remove(ROOT))
}

struct Tabulator<'a> {
    system: &'a EquationSystem,
    grid: &'a Grid,
    tables: Vec<Histogram>,
    allowance: Allowance,
}

impl Tabulator<'_> {
    fn table(&self, node: NodeId) -> Option<Histogram> {
        let mut tables = self.system.nodes[node].alternatives.iter().map(|terms| {
            let mut entries = Vec::new();
            for term in terms {
                entries.extend(self.term(term, None)?.0);
            }
            self.allowance.spend_on_entries(entries.len())?;
            Histogram::new(entries)
        });
        let first = tables.next()??;
        tables.try_fold(first, |worst, table| worst.above_both(&table?))
    }

    /// The histogram of a term, without the factor `omitted`.
    fn term(&self, term: &Term, omitted: Option<NodeId>) -> Option<Histogram> {
        let factors = term.factors.iter().filter(|&&factor| Some(factor) != omitted);
        let mut tables = factors.map(|&factor| &self.tables[factor]);
        let first = tables.next().cloned().unwrap_or_else(|| Histogram::certain(0));
        self.allowance.spend_on_entries(first.0.len())?;
        let product = tables.try_fold(first, |sum, table| sum.convolve(table, &self.allowance))?;
        let sum = self.grid.add(product, &self.system.costs[term.cost], &self.allowance)?;
        Some(sum.weighted(&term.probability))
    }

    /// Follows a cycle while the work lasts. Stopping early only leaves mass unaccounted for.
    fn cycle(&mut self, nodes: &[NodeId]) {
        if self.in_order_of_cost(nodes).is_none() {
            self.in_rounds(nodes);
        }
    }

    fn in_rounds(&mut self, nodes: &[NodeId]) -> Option<()> {
        loop {
            let mut found = 0;
            for &node in nodes {
                let table = self.table(node)?;
                found += table.total().saturating_sub(self.tables[node].total());
                self.tables[node] = table;
            }
            if found < NEGLIGIBLE_MASS {
                return Some(());
            }
        }
    }

    /// For a loop without choices whose cost moves one way: then a node's mass at one cost is
    /// complete once all smaller costs have been passed on, and is passed on only once.
    fn in_order_of_cost(&mut self, nodes: &[NodeId]) -> Option<()> {
        let position: HashMap<NodeId, usize> = nodes.iter().copied().zip(0..).collect();
        let mut dependents = vec![Vec::new(); nodes.len()];
        let mut exits = Vec::new();
        for (i, &node) in nodes.iter().enumerate() {
            let [terms] = &self.system.nodes[node].alternatives[..] else { return None };
            for term in terms {
                let mut inside = term.factors.iter().filter(|factor| position.contains_key(factor));
                match (inside.next(), inside.next()) {
                    (None, _) => exits.push((i, self.term(term, None)?)),
                    (Some(&factor), None) => {
                        dependents[position[&factor]].push((i, self.term(term, Some(factor))?));
                    }
                    _ => return None,
                }
            }
        }
        let steps = || dependents.iter().flatten().map(|(_, steps)| steps.ends());
        let sign = match (steps().all(|ends| ends.0 >= 0), steps().all(|ends| ends.1 <= 0)) {
            (true, _) => 1,
            (_, true) => -1,
            _ => return None,
        };
        let mut pending: BTreeMap<(i64, usize), u64> = BTreeMap::new();
        let push = |pending: &mut BTreeMap<_, u64>, value: i64, i: usize, mass: u64| {
            if mass > 0 {
                let entry = pending.entry((sign * value, i)).or_default();
                *entry = entry.saturating_add(mass);
            }
        };
        for (i, exit) in exits {
            exit.0.into_iter().for_each(|(value, mass)| push(&mut pending, value, i, mass));
        }
        let mut entries = vec![Vec::new(); nodes.len()];
        while let Some(((rank, j), mass)) = pending.pop_first() {
            let pushes: usize = dependents[j].iter().map(|(_, steps)| steps.0.len()).sum();
            if rank > i64::MAX / 2 || self.allowance.spend((1 + pushes) * WORK_PER_PUSH).is_none() {
                break;
            }
            entries[j].push((sign * rank, mass));
            for (i, steps) in &dependents[j] {
                for &(step, weight) in &steps.0 {
                    push(&mut pending, sign * rank + step, *i, product(mass, weight));
                }
            }
        }
        for (&node, entries) in nodes.iter().zip(entries) {
            self.tables[node] = Histogram::new(entries)?;
        }
        Some(())
    }
}
