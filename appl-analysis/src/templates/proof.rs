//! What the checker accepted, as polynomials in the entry's parameters.

use std::sync::Arc;

use appl_ir::Rational;

use super::explain;
use super::spread::{Spread, Tail};
use crate::algebra::{Conjunction, LogicalContext, Polynomial};
use crate::checker::{Index, Side, Sign};
use crate::facts::{Enclosure, Facts};
use crate::flow::CheckKind;
use crate::search::{MomentSearch, Prover};
use crate::system::{Check, START};
use crate::{AnalysisError, Options, Unproven};

/// The proven bounds at the start of a model.
#[derive(Clone, Debug)]
pub(crate) struct Proof {
    /// The cases of the start. Together they cover the arguments for which the bounds hold.
    pub regions: Vec<(Conjunction, LogicalContext)>,
    /// `raw[k - 1]` bounds E[cost^k].
    pub raw: Vec<Ends>,
    /// More bounds on the mean.
    pub sharper_mean: Vec<(Side, Polynomial)>,
    /// Whether a proof of fewer moments would use a better degree.
    pub forgoes_degree: bool,
    /// The sign of every tick.
    pub sign: Sign,
    pub spread: Option<Spread>,
    tails: Vec<Tail>,
    /// Arguments well inside the regions.
    pub typical: Vec<Rational>,
    /// A check that the bounds take on trust.
    trusted: Option<Check>,
}

/// The two ends of a moment, or why one is missing.
#[derive(Clone, Debug)]
pub(crate) struct Ends([Result<Polynomial, Option<Arc<Unproven>>>; 2]);

impl Proof {
    pub(super) fn new(
        search: &MomentSearch,
        options: &Options,
        prover: &Prover,
    ) -> Result<Self, AnalysisError> {
        let model = search.ledger.model();
        let mut raw = Vec::new();
        for order in 1..=options.order {
            let mut ends = Ends::of(search, order);
            for (side, end) in
                Side::BOTH.into_iter().zip(&mut ends.0).filter(|(_, end)| end.is_err())
            {
                *end = Err(Some(explain::missing_end(search, (Index::raw(order), side), options)?));
            }
            raw.push(ends);
        }
        let account = &prover.solver.account;
        let is_loose =
            options.order >= 2 && !(1..=options.order).all(|order| search.is_exact(order));
        let tail = |side| account.optionally(|| Tail::new(search, side, prover));
        Ok(Self {
            regions: model.locations()[START]
                .cases
                .iter()
                .map(|case| case.guard.clone())
                .zip(model.regions(START).iter().cloned())
                .collect(),
            raw,
            sharper_mean: search.ledger.sharper_mean().to_vec(),
            forgoes_degree: search.forgoes_degree,
            sign: search.ledger.costs().ahead(START),
            spread: is_loose.then(|| Spread::new(search, options, prover)).flatten(),
            tails: Side::BOTH.into_iter().filter(|_| options.order >= 2).filter_map(tail).collect(),
            typical: search.point().to_vec(),
            trusted: model
                .failing()
                .iter()
                .copied()
                .find(|check| check.kind != CheckKind::Precondition),
        })
    }

    /// What this proof and `other` show at the arguments `point`, without assumptions and derivation.
    pub fn facts_at(
        &self,
        other: Option<&Self>,
        point: &[Rational],
    ) -> Result<Facts, AnalysisError> {
        let mut facts = self.own_facts(point);
        if let Some(more) = other.map(|other| other.own_facts(point)) {
            facts.central.resize(self.raw.len(), Enclosure::default());
            let raw = facts.raw.iter_mut().zip(more.raw);
            for (known, end) in raw.chain(facts.central.iter_mut().zip(more.central)) {
                known.narrow(end);
            }
            facts.support.narrow(more.support);
            facts.exponential.extend(more.exponential);
        }
        // Only a false assumption lets checked bounds contradict each other.
        match self.trusted.or(other.and_then(|other| other.trusted)) {
            Some(check)
                if crate::Bounds::from_facts(vec![facts.clone()], self.raw.len()).is_err() =>
            {
                Err(AnalysisError::invalid(
                    "what the analysis takes on trust is false in some runs, since it leads to a contradiction; this check or another fails",
                    check.span,
                ))
            }
            _ => Ok(facts),
        }
    }

    fn own_facts(&self, point: &[Rational]) -> Facts {
        let mut raw: Vec<Enclosure> = self.raw.iter().map(|ends| ends.at(point)).collect();
        for (side, bound) in &self.sharper_mean {
            let (mut mean, value) = (Enclosure::default(), Ok(bound.at(point)));
            *if *side == Side::Upper { &mut mean.upper } else { &mut mean.lower } = value;
            raw[0].narrow(mean);
        }
        let zero = |holds: bool| holds.then_some(Rational::ZERO).ok_or(None);
        Facts {
            raw,
            central: self
                .spread
                .as_ref()
                .map(|spread| spread.central_at(point))
                .unwrap_or_default(),
            support: Enclosure {
                lower: zero(self.sign.nonnegative),
                upper: zero(self.sign.nonpositive),
            },
            exponential: self.tails.iter().map(|tail| tail.at(point)).collect(),
            ..Facts::default()
        }
    }
}

impl Ends {
    pub(super) fn of(search: &MomentSearch, order: usize) -> Self {
        Self(Side::BOTH.map(|side| {
            search
                .ledger
                .bound(START, (Index::raw(order), side))
                .map(|bound| (*bound).clone())
                .ok_or(None)
        }))
    }

    pub(super) fn up_to(search: &MomentSearch, order: usize) -> Vec<Self> {
        (1..=order).map(|order| Self::of(search, order)).collect()
    }

    pub fn end(&self, side: Side) -> Option<&Polynomial> {
        self.0[side as usize].as_ref().ok()
    }

    /// The moment itself, if both ends are that.
    pub fn exact(&self) -> Option<&Polynomial> {
        self.end(Side::Upper).filter(|&upper| Some(upper) == self.end(Side::Lower))
    }

    pub fn reason(&self, side: Side) -> Option<&Unproven> {
        self.0[side as usize].as_ref().err()?.as_deref()
    }

    pub(super) fn at(&self, point: &[Rational]) -> Enclosure {
        let [upper, lower] = self
            .0
            .each_ref()
            .map(|end| end.as_ref().map(|bound| bound.at(point)).map_err(Clone::clone));
        Enclosure { lower, upper }
    }
}
