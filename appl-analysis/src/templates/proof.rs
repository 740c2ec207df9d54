//! What the checker accepted, as polynomials in the entry's parameters.

use appl_ir::Rational;

use super::checker::{Index, Side, Sign};
use super::ends::Ends;
use super::explain;
use super::search::{MomentSearch, Prover};
use super::spread::{Spread, TailConstants};
use crate::math::{Conjunction, LogicalContext, Polynomial, Range};
use crate::model::{Check, CheckKind, START};
use crate::request::{AnalysisError, Facts, Options};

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
    tails: Vec<TailConstants>,
    /// Arguments well inside the regions.
    pub typical: Vec<Rational>,
    /// A check that the bounds take on trust.
    trusted: Option<Check>,
}

/// The first proof, and what a second attempt has added.
pub(super) struct Proofs<T> {
    pub coarse: Proof,
    pub fine: Option<T>,
    /// Whether the second attempt was given up for the sake of refinement.
    pub is_abridged: bool,
}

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
        let tail = |side| account.optionally(|| TailConstants::new(search, side, prover));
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
    pub fn facts_at(&self, other: Option<&Self>, point: &[Rational]) -> Facts {
        let mut facts = self.own_facts(point);
        if let Some(more) = other.map(|other| other.own_facts(point)) {
            facts.central.resize(self.raw.len(), Range::default());
            let raw = facts.raw.iter_mut().zip(&more.raw);
            for (known, end) in raw.chain(facts.central.iter_mut().zip(&more.central)) {
                known.narrow(end);
            }
            facts.support.narrow(&more.support);
            facts.exponential.extend(more.exponential);
            facts.suspect = facts.suspect.or(more.suspect);
        }
        facts
    }

    fn own_facts(&self, point: &[Rational]) -> Facts {
        let mut raw: Vec<Range> = self.raw.iter().map(|ends| ends.at(point)).collect();
        for (side, bound) in &self.sharper_mean {
            let beyond = if *side == Side::Upper { Range::at_most } else { Range::at_least };
            raw[0].narrow(&beyond(bound.at(point)));
        }
        let zero = |holds: bool| holds.then_some(Rational::ZERO);
        let reasons = |ends: &Ends| {
            [Side::Lower, Side::Upper].map(|side| ends.0[side as usize].as_ref().err()?.clone())
        };
        Facts {
            raw,
            reasons: self.raw.iter().map(reasons).collect(),
            suspect: self.trusted.map(|check| check.span),
            central: self
                .spread
                .as_ref()
                .map(|spread| spread.central_at(point))
                .unwrap_or_default(),
            support: Range { low: zero(self.sign.nonnegative), high: zero(self.sign.nonpositive) },
            exponential: self.tails.iter().map(|tail| tail.at(point)).collect(),
            ..Facts::default()
        }
    }
}
