//! The potentials that are proven, and the one way to add to them.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use appl_ir::Rational;

use super::{Costs, Model, Oracle, Premises, Regularity, Shift, Site, Weakening, pre_potential};
use crate::algebra::{LogicalContext, Monomial, Polynomial};
use crate::system::{LocationId, START};

/// A mixed moment of the rest of a routine's run: E[cost^`cost` · `results`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Index {
    pub cost: usize,
    /// A product of the routine's results, numbered from 0.
    pub results: Monomial,
}

/// An end of an interval.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Side {
    Upper,
    Lower,
}

/// One end of one moment.
pub(crate) type Goal = (Index, Side);

/// The paper's potential annotation at one location: bounds on moments, as polynomials in the state.
pub(crate) type Potential = BTreeMap<Goal, Arc<Polynomial>>;

/// Bounds that are to be proven together, each with the help of the others.
#[derive(Clone, Default)]
pub(crate) struct Certificate {
    /// All for the same power of the cost.
    pub bounds: BTreeMap<(LocationId, Goal), Polynomial>,
    pub shifts: HashMap<Site, Shift<Rational>>,
}

/// The proven potentials of a model for one assignment of costs.
#[derive(Clone)]
pub(crate) struct Ledger<'m> {
    model: &'m Model,
    regularity: &'m Regularity,
    costs: &'m Costs,
    potentials: Vec<Potential>,
    /// More bounds on the mean at the start, on which nothing is built.
    sharper_mean: Vec<(Side, Polynomial)>,
}

impl<'m> Ledger<'m> {
    pub fn new(model: &'m Model, regularity: &'m Regularity, costs: &'m Costs) -> Self {
        Self {
            model,
            regularity,
            costs,
            potentials: vec![Potential::new(); model.locations().len()],
            sharper_mean: Vec::new(),
        }
    }

    /// Adds the certificate's bounds if all of them are valid. Otherwise names a location where one is not.
    pub fn admit(
        &mut self,
        certificate: Certificate,
        oracle: &dyn Oracle,
    ) -> Result<(), LocationId> {
        let power = certificate.bounds.keys().next().map(|(_, (index, _))| index.cost);
        for &(location, goal) in certificate.bounds.keys() {
            let is_valid = Some(goal.0.cost) == power
                && self.is_provable(location, goal)
                && self.follows(&certificate, location, goal, oracle);
            if !is_valid {
                return Err(location);
            }
        }
        for ((location, goal), bound) in certificate.bounds {
            self.potentials[location].insert(goal, Arc::new(bound));
        }
        Ok(())
    }

    /// Checks a certificate as [`Self::admit`] does, but keeps only its bound on the mean at the start.
    pub fn admit_aside(&mut self, side: Side, certificate: Certificate, oracle: &dyn Oracle) {
        let mut trial = self.clone();
        if trial.admit(certificate, oracle).is_ok()
            && let Some(bound) = trial.bound(START, (Index::raw(1), side))
            && !self.sharper_mean.iter().any(|(own, known)| (*own, known) == (side, &*bound))
        {
            self.sharper_mean.push((side, Arc::unwrap_or_clone(bound)));
        }
    }

    /// The bounds that [`Self::admit_aside`] kept.
    pub fn sharper_mean(&self) -> &[(Side, Polynomial)] {
        &self.sharper_mean
    }

    /// Whether one bound of a certificate follows by the rules from its others and from what is proven.
    pub fn follows(
        &self,
        certificate: &Certificate,
        location: LocationId,
        goal: Goal,
        oracle: &dyn Oracle,
    ) -> bool {
        let Some(bound) = certificate.bounds.get(&(location, goal)) else { return false };
        let covers = |(case, region)| {
            let needed =
                pre_potential(self, &mut Checking { certificate, oracle }, (location, case), goal);
            needed.is_ok_and(|needed| oracle.proves(&goal.1.excess(bound, &needed), region))
        };
        let is_nonnegative =
            || self.model.context(location).is_some_and(|context| oracle.proves(bound, context));
        !bound.mentions(|var| usize::from(var) >= self.model.locations()[location].names.len())
            && (!self.must_be_nonnegative(location) || is_nonnegative())
            && self.model.regions(location).iter().enumerate().all(covers)
    }

    /// For each case of a location, how far its proven bound lies beyond what the rules need there.
    pub fn slack(
        &self,
        location: LocationId,
        goal: Goal,
        oracle: &dyn Oracle,
    ) -> Option<Vec<Polynomial>> {
        let (bound, certificate) = (self.bound(location, goal)?, &Certificate::default());
        let slack = |(case, region): (usize, &LogicalContext)| {
            let needed =
                pre_potential(self, &mut Checking { certificate, oracle }, (location, case), goal)
                    .ok()?;
            Some(region.reduce(&goal.1.excess(&bound, &needed)))
        };
        self.model.regions(location).iter().enumerate().map(slack).collect()
    }

    /// Whether a side condition covers the goal, and it is not settled yet. Optional stopping covers
    /// all at a regular location. Monotone convergence covers upper bounds on nonnegative costs.
    pub fn is_provable(&self, location: LocationId, goal: Goal) -> bool {
        let (index, side) = goal;
        let has_results = index
            .results
            .factors()
            .iter()
            .all(|&result| usize::from(result) < self.model.locations()[location].results);
        let is_monotone = side == Side::Upper
            && index.results == Monomial::ONE
            && self.costs.ahead(location).nonnegative;
        has_results
            && (self.regularity.holds(location) || is_monotone)
            && self.bound(location, goal).is_none()
    }

    /// Monotone convergence needs nonnegative potentials. Those at the heads make the others so.
    pub fn must_be_nonnegative(&self, location: LocationId) -> bool {
        !self.regularity.holds(location) && self.model.is_head(location)
    }

    /// The proven bound at a location, valid in every state of its context in which no check fails.
    pub fn bound(&self, location: LocationId, goal: Goal) -> Option<Arc<Polynomial>> {
        let (index, side) = goal;
        let sign = self.costs.ahead(location);
        let is_plain = index.results == Monomial::ONE;
        let number = if index.cost == 0 && is_plain {
            1
        } else if self.model.locations()[location].cases.is_empty()
            || (index.cost > 0 && sign.nonnegative && sign.nonpositive)
            || (is_plain
                && side == Side::Lower
                && sign.nonnegative
                && !self.regularity.holds(location))
        {
            0
        } else {
            return self.potentials[location].get(&goal).cloned();
        };
        Some(Arc::new(Polynomial::number(number)))
    }

    pub fn model(&self) -> &'m Model {
        self.model
    }

    pub fn regularity(&self) -> &'m Regularity {
        self.regularity
    }

    pub fn costs(&self) -> &'m Costs {
        self.costs
    }
}

impl Index {
    /// The `order`-th raw moment of the cost.
    pub fn raw(order: usize) -> Self {
        Self { cost: order, results: Monomial::ONE }
    }
}

impl Side {
    pub const BOTH: [Self; 2] = [Self::Upper, Self::Lower];

    pub fn opposite(self) -> Self {
        if self == Self::Upper { Self::Lower } else { Self::Upper }
    }

    /// 1 for the upper end, −1 for the lower.
    pub fn sign(self) -> Rational {
        Rational::from(if self == Self::Upper { 1 } else { -1 })
    }

    /// How far `bound` lies beyond `value` on this side.
    pub fn excess<C: crate::algebra::Coefficient>(
        self,
        bound: &Polynomial<C>,
        value: &Polynomial<C>,
    ) -> Polynomial<C> {
        if self == Self::Upper { bound - value } else { value - bound }
    }
}

struct Checking<'c> {
    certificate: &'c Certificate,
    oracle: &'c dyn Oracle,
}

impl Weakening for Checking<'_> {
    type Coefficient = Rational;

    fn require(&mut self, goal: Polynomial, context: &LogicalContext) -> Option<()> {
        self.oracle.require(goal, context)
    }
}

impl Premises for Checking<'_> {
    fn assumed(&self, location: LocationId, goal: Goal) -> Option<Polynomial> {
        self.certificate.bounds.get(&(location, goal)).cloned()
    }

    fn shift(&mut self, site: Site, _: &Polynomial, _: &LogicalContext) -> Option<Shift<Rational>> {
        self.certificate.shifts.get(&site).cloned()
    }
}
