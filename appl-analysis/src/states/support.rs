//! The range of each node's cost, over the runs that end.

use super::budget::StateBudget;
use super::system::{EquationComponent, EquationSystem, NodeId, Term};
use crate::limits::{MAX_RANGE_BITS, SUPPORT_ROUNDS};
use crate::math::Range;
use crate::request::AnalysisError;

pub(super) struct Supports {
    pub of_costs: Vec<Range>,
    pub of_nodes: Vec<Range>,
}

impl Supports {
    pub fn new(
        system: &EquationSystem,
        components: &[EquationComponent],
        budget: &StateBudget,
    ) -> Result<Self, AnalysisError> {
        let mut supports = Self {
            of_costs: system.costs.iter().map(|cost| cost.range()).collect(),
            of_nodes: vec![Range::default(); system.nodes.len()],
        };
        let mut is_solved = vec![false; system.nodes.len()];
        let budget = budget.anew();
        for EquationComponent { nodes, is_cyclic } in components {
            if *is_cyclic {
                supports.seed_cycle(system, nodes, &is_solved);
            }
            for _ in 0..if *is_cyclic { SUPPORT_ROUNDS } else { 1 } {
                for &node in nodes {
                    budget.spend(system.nodes[node].terms().count())?;
                    supports.of_nodes[node] = supports.hull(system.nodes[node].terms());
                }
            }
            nodes.iter().for_each(|&node| is_solved[node] = true);
        }
        Ok(supports)
    }

    /// Gives all nodes of a cycle the range of the terms that leave it, less each end that some
    /// term passes. What remains holds by induction on the length of a run.
    fn seed_cycle(&mut self, system: &EquationSystem, nodes: &[NodeId], is_solved: &[bool]) {
        let terms = || nodes.iter().flat_map(|&node| system.nodes[node].terms());
        let leaves = |term: &&Term| term.factors.iter().all(|&factor| is_solved[factor]);
        let guess = self.hull(terms().filter(leaves));
        nodes.iter().for_each(|&node| self.of_nodes[node] = guess.clone());
        let reached = self.hull(terms());
        let kept = Range {
            low: guess.low.filter(|low| reached.low.as_ref().is_some_and(|end| end >= low)),
            high: guess.high.filter(|high| reached.high.as_ref().is_some_and(|end| end <= high)),
        };
        nodes.iter().for_each(|&node| self.of_nodes[node] = kept.clone());
    }

    fn hull<'a>(&self, terms: impl Iterator<Item = &'a Term>) -> Range {
        let of_term = |term: &Term| {
            let factors = term.factors.iter().map(|&factor| &self.of_nodes[factor]);
            factors.fold(self.of_costs[term.cost].clone(), |sum, range| sum.plus(range))
        };
        terms.map(of_term).reduce(|a, b| a.hull(&b)).unwrap_or_default().shortened(MAX_RANGE_BITS)
    }
}
