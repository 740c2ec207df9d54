//! A finite system of equations in the moment semiring.

use appl_ir::{Fault, Rational, Span};

use super::cost::TransitionCost;
use super::few::Few;
use crate::limits::MIN_NODES_IN_ORDER;
use crate::math::for_each_component;

pub(super) type NodeId = usize;

/// The node that stands for whole runs.
pub(super) const ROOT: NodeId = 0;

#[derive(Debug)]
pub(super) struct EquationSystem {
    pub nodes: Vec<Equation>,
    /// The costs that terms refer to; the first is zero.
    pub costs: Vec<TransitionCost>,
}

/// A set of pieces of runs: the ⊕ of the terms of whichever alternative the adversary picks.
#[derive(Debug)]
pub(super) struct Equation {
    pub role: Role,
    pub span: Span,
    pub alternatives: Few<Vec<Term>>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Role {
    /// The runs from a state to the end of its outermost function. If they end, their mass is 1.
    Remaining,
    /// The runs from the start of a call, which has the given node, to each visit of a state.
    /// There is no adversary in such a call.
    Reaching { call: NodeId },
    /// The runs from the start of a call to its return with particular results.
    Returning { call: NodeId },
    /// A run has failed: by a panic if there is a fault, and else by an `assume!`. The text gives the
    /// values that the line read in one such run.
    Failed(Option<Fault>, String),
    /// A state that the search did not get to.
    Unexplored,
}

/// `probability · cost ⊗ factor ⊗ … ⊗ factor`, the factors in the order in which they run.
#[derive(Clone, Debug)]
pub(super) struct Term {
    pub probability: Rational,
    pub cost: usize,
    pub factors: Few<NodeId>,
}

/// Nodes that depend on each other, or one node.
#[derive(Debug)]
pub(super) struct EquationComponent {
    pub nodes: Few<NodeId>,
    pub is_cyclic: bool,
}

impl Term {
    /// A term without cost.
    pub fn certain(factors: Few<NodeId>) -> Self {
        Self { probability: Rational::ONE, cost: 0, factors }
    }

    fn key(&self) -> (usize, &[NodeId]) {
        (self.cost, &self.factors)
    }
}

impl Equation {
    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        self.alternatives.iter().flatten()
    }

    pub fn factors(&self) -> impl Iterator<Item = NodeId> {
        self.terms().flat_map(|term| &term.factors).copied()
    }
}

/// Adds up the terms that differ only in their probability.
pub(super) fn merge_terms(terms: &mut Vec<Term>) {
    terms.sort_by(|left, right| left.key().cmp(&right.key()));
    terms.dedup_by(|later, earlier| {
        let same = later.key() == earlier.key();
        if same {
            earlier.probability += &later.probability;
        }
        same
    });
    terms.shrink_to_fit();
}

impl EquationSystem {
    pub fn terms(&self) -> usize {
        self.nodes.iter().flat_map(|node| &node.alternatives).map(Vec::len).sum()
    }

    pub fn has_choices(&self) -> bool {
        self.nodes.iter().any(|node| node.alternatives.len() > 1)
    }

    /// Without an adversary the order of a term's factors is immaterial, and more terms merge.
    pub fn merge_reordered_terms(&mut self) {
        if !self.has_choices() {
            for node in &mut self.nodes {
                // The terms of most nodes were merged when they were found.
                let [terms] = &mut node.alternatives[..] else { continue };
                if terms.is_sorted_by(|a, b| a.key() < b.key())
                    && terms.iter().all(|term| term.factors.is_sorted())
                {
                    continue;
                }
                terms.iter_mut().for_each(|term| term.factors.sort_unstable());
                merge_terms(terms);
            }
        }
    }

    /// The strongly connected components that the root depends on, each after all that it depends on.
    pub fn components(&self) -> Vec<EquationComponent> {
        let mut components = Vec::new();
        for_each_component(
            self.nodes.len(),
            self.starts(),
            |node| self.nodes[node].factors(),
            |nodes| {
                let is_cyclic = nodes.len() > 1
                    || self.nodes[nodes[0]].factors().any(|factor| factor == nodes[0]);
                components
                    .push(EquationComponent { nodes: nodes.into_iter().collect(), is_cyclic });
            },
        );
        components
    }

    /// Where the search for components starts. In a large system that is at each node that the root
    /// depends on, the latest first, so that later passes walk through memory in order.
    fn starts(&self) -> Vec<NodeId> {
        if self.nodes.len() < MIN_NODES_IN_ORDER {
            return vec![ROOT];
        }
        let (mut is_needed, mut pending) = (vec![false; self.nodes.len()], Vec::new());
        is_needed[ROOT] = true;
        for next in 0..self.nodes.len() {
            pending.extend(is_needed[next].then_some(next));
            while let Some(node) = pending.pop() {
                for factor in self.nodes[node].factors() {
                    let is_new = !std::mem::replace(&mut is_needed[factor], true);
                    pending.extend((is_new && factor < next).then_some(factor));
                }
            }
        }
        (0..self.nodes.len()).rev().filter(|&node| is_needed[node]).collect()
    }
}
