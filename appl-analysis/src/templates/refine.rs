//! A second attempt, mostly on a model of [`Detail::Fine`], where the first one leaves a gap that it may close.

use std::cell::Cell;
use std::{panic, thread};

use appl_ir::Rational;

use super::Engine;
use super::checker::{Model, Side};
use super::proof::{Proof, Proofs};
use super::search::phases;
use crate::limits::{
    ABRIDGED_WORK, CHEAP_ORDER, CHEAP_OUTCOMES, MAX_REFINED_LOCATIONS, REFINEMENT_SHARE,
    STACK_BYTES,
};
use crate::model::{Detail, Location};
use crate::request::{Abridgement, AnalysisError, Options};

/// Ends that differ by more than one part in so many are loose, notably apart, and not the same.
const LOOSE_PARTS: i64 = 4;
const NOTABLE_PARTS: i64 = 100;
const SAME_PARTS: i64 = 1_000_000;

impl Engine<'_> {
    /// Makes `attempt` with another engine, if `proof` of `model` calls for it. An error only means
    /// that it gains nothing.
    pub fn refine<T>(
        &self,
        model: &Model,
        proof: &Proof,
        attempt: impl Fn(&Self) -> Result<T, AnalysisError>,
    ) -> Option<T> {
        self.refine_by(model, proof, |detail, options| {
            attempt(&Self::start(self.program, options, detail)).ok()
        })
    }

    /// The proof of `model`, and what [`Self::refine`] makes of it. The attempt that the proof is
    /// likely to call for runs meanwhile on another core, and is stopped if it is not needed.
    pub(super) fn prove_and_refine<T: Send>(
        &self,
        model: &Model,
        attempt: impl Fn(&Self) -> Result<T, AnalysisError> + Sync,
    ) -> Result<Proofs<T>, AnalysisError> {
        // Either thread gets the same allowance, so the result does not depend on which one is used.
        let is_capped =
            self.options.abridgement != Abridgement::None && !self.options.clock.is_metered();
        let allowance = || match is_capped {
            true => self.options.clock.capped(ABRIDGED_WORK),
            false => self.options.clock.metered(),
        };
        let (program, clock) = (self.program, allowance());
        let run = &|detail, options| attempt(&Self::start(program, options, detail)).ok();
        thread::scope(|scope| {
            let early = Cell::new(self.likely_order(model).and_then(|order| {
                let options = Options { clock: clock.clone(), ..self.for_fine_model(order) };
                let thread = thread::Builder::new().stack_size(STACK_BYTES);
                Some((order, thread.spawn_scoped(scope, move || run(Detail::Fine, options)).ok()?))
            }));
            let both = self.prove(model).map(|coarse| {
                let is_abridged = Cell::new(false);
                let fine = self.refine_by(model, &coarse, |detail, mut options| {
                    let (fine, spent) = match early.take() {
                        Some((order, thread))
                            if (detail, options.order) == (Detail::Fine, order) =>
                        {
                            (
                                thread.join().unwrap_or_else(|own| panic::resume_unwind(own)),
                                clock.clone(),
                            )
                        }
                        _ => {
                            clock.cap(0);
                            if is_capped {
                                options.clock = allowance();
                            }
                            let spent = options.clock.clone();
                            (run(detail, options), spent)
                        }
                    };
                    is_abridged.set(is_abridged.get() || is_capped && spent.is_over_cap());
                    fine
                });
                Proofs { coarse, fine, is_abridged: is_abridged.get() }
            });
            clock.cap(0);
            both
        })
    }

    /// The order at which `model` will be refined unless its proof is tight, if that is worth a thread.
    /// In a race between the engines both cores are taken.
    fn likely_order(&self, model: &Model) -> Option<usize> {
        if self.options.clock.is_metered() || model.locations().len() > MAX_REFINED_LOCATIONS {
            return None;
        }
        let order = self.options.order;
        if forgets_a_draw(model) {
            return Some(order);
        }
        (order > CHEAP_ORDER && is_small(model)).then_some(CHEAP_ORDER)
    }

    fn for_fine_model(&self, order: usize) -> Options {
        let max_lp_size = self.options.max_lp_size / REFINEMENT_SHARE;
        Options { order, max_lp_size, ..self.options.clone() }
    }

    fn refine_by<T>(
        &self,
        model: &Model,
        proof: &Proof,
        with: impl Fn(Detail, Options) -> Option<T>,
    ) -> Option<T> {
        let differ = |order: usize, parts| {
            let [upper, lower] = Side::BOTH.map(|side| end_at(proof, order, side, &proof.typical));
            upper.zip(lower).is_none_or(|(upper, lower)| exceeds(&upper, &-lower, parts))
        };
        let order = self.options.order;
        if model.locations().len() > MAX_REFINED_LOCATIONS
            || !(1..=order).any(|k| differ(k, SAME_PARTS))
        {
            return None;
        }
        let up_to = |order| with(Detail::Fine, self.for_fine_model(order));
        let has_phases = || {
            differ(1, NOTABLE_PARTS)
                && (self.graph.routines.iter().any(|routine| !routine.moduli().is_empty())
                    || phases(model, &self.prover).next().is_some())
        };
        if forgets_a_draw(model) || has_phases() {
            up_to(order).or_else(|| up_to(Some(CHEAP_ORDER).filter(|&cheap| cheap < order)?))
        } else if differ(1, LOOSE_PARTS) && is_small(model) {
            // Only a bounded overshoot is left to gain, which repays little work.
            up_to(order.min(CHEAP_ORDER))
        } else if proof.forgoes_degree {
            // Asking for more moments should not loosen the variance.
            with(Detail::Coarse, Options { order: CHEAP_ORDER, ..self.options.clone() })
        } else {
            None
        }
    }
}

fn forgets_a_draw(model: &Model) -> bool {
    model.has_open_test() || model.keeps_unbounded_draw()
}

fn is_small(model: &Model) -> bool {
    model.locations().iter().flat_map(Location::outcomes).count() <= CHEAP_OUTCOMES
}

impl Proof {
    /// Whether it has an end that the other proof lacks.
    pub fn has_more_ends_than(&self, other: &Self) -> bool {
        self.raw.len() > other.raw.len()
            || self.raw.iter().zip(&other.raw).any(|(own, other)| {
                Side::BOTH
                    .into_iter()
                    .any(|side| own.end(side).is_some() && other.end(side).is_none())
            })
    }

    /// Whether, at `point`, an end of a moment up to `order` is tighter than the other proof's.
    pub fn beats(&self, other: &Self, order: usize, point: &[Rational]) -> bool {
        let mut ends = (1..=order).flat_map(|order| Side::BOTH.map(|side| (order, side)));
        ends.any(|(order, side)| {
            end_at(self, order, side, point).is_some_and(|own| {
                end_at(other, order, side, point)
                    .is_none_or(|other| exceeds(&other, &own, SAME_PARTS))
            })
        })
    }
}

/// The tightest end of a raw moment, negated if it is a lower one.
fn end_at(proof: &Proof, order: usize, side: Side, point: &[Rational]) -> Option<Rational> {
    let sharper = proof.sharper_mean.iter().filter(|(own, _)| order == 1 && *own == side);
    let all = proof.raw.get(order - 1)?.end(side).into_iter().chain(sharper.map(|(_, end)| end));
    all.map(|end| end.at(point) * side.sign()).min()
}

fn exceeds(value: &Rational, other: &Rational, parts: i64) -> bool {
    (value - other) * Rational::from(parts) > value.abs().max(other.abs())
}
