//! A second attempt, on a model of [`Detail::Fine`], where the first one leaves a gap that it may close.

use appl_ir::Rational;

use super::{Engine, Proof};
use crate::checker::{Model, Side};
use crate::flow::Detail;
use crate::search::has_phases;

/// A mean whose ends differ by more than one part in this many is always worth the attempt.
const LOOSE: i64 = 4;
/// Bounds that differ by less than one part in this many are the same.
const SAME: i64 = 1_000_000;
/// A larger model is not refined, so that the time stays linear in a program's size.
const MAX_LOCATIONS: usize = 64;

impl Engine<'_> {
    /// The engine for the second attempt, if `proof` of `model` calls for one.
    pub fn refined(&self, model: &Model, proof: &Proof) -> Option<Self> {
        let differ = |order: usize, parts| {
            let [upper, lower] = Side::BOTH.map(|side| end_at(proof, order, side, &proof.typical));
            upper.zip(lower).is_none_or(|(upper, lower)| exceeds(&upper, &-lower, parts))
        };
        let has_gap = (1..=proof.raw.len()).any(|order| differ(order, SAME));
        let may_gain =
            || model.has_open_test() || differ(1, LOOSE) || has_phases(model, &self.prover);
        (has_gap && model.locations().len() <= MAX_LOCATIONS && may_gain())
            .then(|| self.with_detail(Detail::Fine))
    }

    /// Runs `attempt` on a part of the work allowed. An error only means that it gains nothing.
    pub fn tentatively<T, E>(&self, attempt: impl FnOnce() -> Result<T, E>) -> Option<T> {
        self.prover.solver.account.optionally(attempt).ok()
    }
}

impl Proof {
    /// Whether it has an end that the other proof lacks.
    pub fn has_more_ends_than(&self, other: &Self) -> bool {
        self.raw.iter().zip(&other.raw).any(|(own, other)| {
            Side::BOTH.into_iter().any(|side| own.end(side).is_some() && other.end(side).is_none())
        })
    }

    /// Whether, at `point`, an end of a moment up to `order` is tighter than the other proof's.
    pub fn beats(&self, other: &Self, order: usize, point: &[Rational]) -> bool {
        let mut ends = (1..=order).flat_map(|order| Side::BOTH.map(|side| (order, side)));
        ends.any(|(order, side)| {
            end_at(self, order, side, point).is_some_and(|own| {
                end_at(other, order, side, point).is_none_or(|other| exceeds(&other, &own, SAME))
            })
        })
    }
}

/// The tightest end of a raw moment, negated if it is a lower one.
fn end_at(proof: &Proof, order: usize, side: Side, point: &[Rational]) -> Option<Rational> {
    let sharper = proof.sharper_mean.iter().filter(|(own, _)| order == 1 && *own == side);
    let all = proof.raw[order - 1].end(side).into_iter().chain(sharper.map(|(_, end)| end));
    all.map(|end| end.at(point) * side.sign()).min()
}

fn exceeds(value: &Rational, other: &Rational, parts: i64) -> bool {
    (value - other) * Rational::from(parts) > value.abs().max(other.abs())
}
