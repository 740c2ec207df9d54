//! Refines bounds until they have the precision that was asked for, or until they decide some claims.

use std::time::Instant;

use appl_ir::{CompareOp, Expr, Rational};

use crate::bounds::{Bounds, Inequality, Interval, Refinable, is_within};
use crate::cells::{KnownMoments, MomentRefiner, TailRefiner};
use crate::formulas::{Formulas, with_rational_ends};
use crate::limits::{BEFORE_FORMULAS_SHARE, MESSAGE_SHARE};
use crate::math::{FloatRange, Range};
use crate::model::with_arguments_inside;
use crate::request::{
    AnalysisError, Assumption, Claim, Exhaustion, Options, Outcome, Quantity, Verdict,
};
use crate::templates;

/// Without `precision`, a claim this close to a mean that was found in cells is not proven.
const MEAN_RESOLUTION: f64 = 0.0075;
/// Refinement can only refute an equation, and tries that up to this precision. It is also how far a
/// quantile is narrowed for the message about a claim that fails.
const ROUGH_PRECISION: f64 = 0.003;
/// A threshold is moved by one part in this many to turn `<=` into `<`.
const NUDGE: i64 = 1_000_000_000_000;

/// Bounds that are being refined, within one time limit.
pub(super) struct Refinement {
    bounds: Bounds,
    start: Instant,
    /// The mean as the other engines left it. It is kept only if refinement used cells and reached its
    /// goal, since the mean is then stated to [`MEAN_RESOLUTION`].
    unrefined_mean: Option<Range>,
}

impl Bounds {
    /// Decides the claims, and refines the bounds as far as that takes. Returns what that trusts too.
    #[doc(hidden)]
    pub fn decide_by_refining(
        &self,
        claims: &[Claim],
        start: Instant,
    ) -> Result<(Vec<Verdict>, Vec<Assumption>), AnalysisError> {
        let mut refinement = Refinement::new(self.clone(), start);
        let mut verdicts = Vec::from_iter(claims.iter().map(|claim| self.decide(claim, &[])));
        // A claim with an irrational number in it is refined at rational ones on either side.
        let mut aims = Vec::new();
        for (at, claim) in claims.iter().enumerate().filter(|_| self.subject.is_some()) {
            let ends = if claim.calls.is_empty() {
                vec![claim.clone()]
            } else {
                with_rational_ends(claim, &[]).unwrap_or_default()
            };
            aims.extend(
                ends.into_iter()
                    .filter(|_| verdicts[at].outcome == Outcome::NotProven)
                    .map(|aim| (at, aim)),
            );
        }
        // The highest moment goes first, since refining it narrows the lower ones too.
        aims.sort_by_key(|(_, aim)| (aim.quantity.is_tail(), usize::MAX - aim.quantity.order()));
        for (at, aim) in &aims {
            let alike = Vec::from_iter(
                aims.iter().map(|own| &own.1).filter(|own| own.quantity == aim.quantity),
            );
            let is_new =
                std::ptr::eq(alike[0], aim) || matches!(aim.quantity, Quantity::Quantile(_));
            if is_new && !alike.iter().all(|own| refinement.is_settled(own)) {
                refinement.bounds.shortfalls.clear();
                refinement.settle(aim, &alike)?;
            }
            verdicts[*at] = refinement.verdict(&claims[*at]);
        }
        Ok((verdicts, refinement.bounds.assumptions().to_vec()))
    }
}

impl Refinement {
    pub fn new(bounds: Bounds, start: Instant) -> Self {
        Self { bounds, start, unrefined_mean: None }
    }

    /// The bounds, with the width of each moment at most this share of its value.
    pub fn narrowed_to(mut self, share: f64) -> Result<Bounds, AnalysisError> {
        let is_precise = |bounds: &Bounds, k: usize| {
            // A moment that is zero has no share, so it is measured against the spread.
            let spread = bounds.std_dev().lower().max(0.0);
            let moment = if k == 1 { bounds.mean() } else { bounds.central(k) };
            is_within(
                &range_of(&moment),
                share,
                share * FloatRange::point(spread).power(k as u32).low,
            )
        };
        for order in (1..=self.bounds.order()).rev() {
            let is_done = |this: &Self| (1..=order).all(|k| is_precise(&this.bounds, k));
            // A moment without ends may have kept the work from the lower ones.
            if !is_done(&self)
                && (order == self.bounds.order()
                    || self.bounds.raw(order + 1).upper().is_infinite())
            {
                self.narrow_moments(order, is_done)?;
            }
        }
        Ok(self.bounds)
    }

    fn options(&self) -> Options {
        let options = &self.bounds.options;
        Options {
            time_limit: options.time_limit.map(|all| all.saturating_sub(self.start.elapsed())),
            ..options.clone()
        }
    }

    fn note(&mut self, result: Result<(), Exhaustion>) {
        let advice = result.err().map(|end| end.advice(&self.bounds.options));
        self.bounds
            .shortfalls
            .extend(advice.filter(|advice| !self.bounds.shortfalls.contains(advice)));
    }

    fn narrow_moments(
        &mut self,
        order: usize,
        is_done: impl Fn(&Self) -> bool,
    ) -> Result<(), AnalysisError> {
        let Some(subject) = self.bounds.subject.clone() else { return Ok(()) };
        let (before, known) =
            (self.bounds.ranges().0[1].clone(), self.with_a_higher_moment(&subject, order));
        let mut refiner =
            MomentRefiner::new(&subject.program, &subject.arguments, &self.options(), order, known);
        let (mut derivation, mut has_tried_formulas) = (None, false);
        let result = loop {
            let round = refiner.next();
            if let Ok(facts) = &round {
                derivation = Some(facts.derivation.clone());
                self.bounds = self.bounds.with(facts.clone())?;
                if refiner.has_cells() && self.bounds.options.precision.is_none() {
                    self.unrefined_mean.get_or_insert(before.clone());
                }
            }
            let is_slow = round.is_err() || refiner.has_spent(BEFORE_FORMULAS_SHARE);
            if is_slow && !is_done(self) && !std::mem::replace(&mut has_tried_formulas, true) {
                self.narrow_by_formulas(&subject, order)?;
            }
            match round {
                _ if is_done(self) => break Ok(()),
                Ok(_) => {}
                Err(end) => break Err(end),
            }
        };
        self.unrefined_mean.take_if(|_| result.is_err());
        self.bounds = derivation.into_iter().fold(self.bounds.clone(), Bounds::proven_on_by);
        self.note(result);
        Ok(())
    }

    /// Many rounds or several variables are slow in cells, but a formula holds for them all at once.
    fn narrow_by_formulas(
        &mut self,
        subject: &Refinable,
        order: usize,
    ) -> Result<(), AnalysisError> {
        let (program, arguments) = with_arguments_inside(&subject.program, &subject.arguments);
        let formulas = Formulas::of(&program, order, &self.options().started().clock);
        let facts = formulas.and_then(|own| Some(own.facts_at(arguments, order)?.0));
        if let Some(facts) = facts.filter(|facts| facts.raw[0].ends().is_some()) {
            let derivation = facts.derivation.clone();
            self.bounds = self.bounds.with(facts)?.proven_on_by(derivation);
            self.unrefined_mean = None;
        }
        Ok(())
    }

    /// The raw moments, and if possible one above `order`, which bounds the cost of runs that are cut off.
    fn with_a_higher_moment(&self, subject: &Refinable, order: usize) -> KnownMoments {
        let (raw, support) = self.bounds.ranges();
        let with = |raw| KnownMoments::new(raw, support.clone());
        if support.ends().is_some() {
            return with((0..=4 * order + 4).map(|k| support.power(k)).collect());
        }
        let mut known = with(raw.to_vec());
        if known.reaches_above(order) {
            return known;
        }
        let Refinable { program, arguments, .. } = subject;
        let higher = [order + 2 - order % 2, order + 1].into_iter();
        let mut by_templates = higher
            .filter(|higher| *higher <= Options::MAX_ORDER && raw[order].high.is_some())
            .filter_map(|order| {
                let facts =
                    templates::prove_at(program, arguments, &Options { order, ..self.options() })
                        .ok()?;
                Some(with([&raw[..1], &facts.raw].concat()))
            });
        by_templates.find(|own| own.reaches_above(order)).unwrap_or_else(|| {
            known.add_by_drift(program, arguments, &self.options(), order);
            known
        })
    }

    /// The verdict, for which a mean is stated no more finely than [`MEAN_RESOLUTION`].
    fn verdict(&self, claim: &Claim) -> Verdict {
        let verdict = self.bounds.decide(claim, &[]);
        let is_of_mean = matches!(claim.quantity, Quantity::Mean | Quantity::Raw(1));
        let Some(unrefined) = self
            .unrefined_mean
            .as_ref()
            .filter(|_| is_of_mean && verdict.outcome == Outcome::Proven)
        else {
            return verdict;
        };
        let mean = FloatRange::around_range(&self.bounds.ranges().0[1]);
        let margin = FloatRange::point(mean.middle_and_radius().0)
            * FloatRange::between(1.0 - MEAN_RESOLUTION, 1.0 + MEAN_RESOLUTION);
        let mut coarse = self.bounds.with_mean(
            if mean.is_bounded() { mean.hull(margin) } else { mean }.to_range().meet(unrefined),
        );
        coarse.shortfalls = vec!["refinement states a mean to ±0.75%; `precision = 0.001` among the claims asks for more".to_owned()];
        coarse.decide(claim, &[])
    }

    /// Whether more refinement would not change the claim's verdict.
    fn is_settled(&self, claim: &Claim) -> bool {
        let is_rough = |interval: Interval| is_within(&range_of(&interval), ROUGH_PRECISION, 0.0);
        self.verdict(claim).outcome != Outcome::NotProven
            || self.bounds.decide(claim, &[]).outcome == Outcome::Proven
                && is_within(&self.bounds.ranges().0[1], MEAN_RESOLUTION / 8.0, 0.0)
            || claim.relation == CompareOp::Eq
                && !claim.quantity.is_tail()
                && is_rough(self.bounds.central(claim.quantity.order().max(2)))
                && is_rough(self.bounds.mean())
    }

    /// Refines for `claim`, and for those `alike`, which are about the same quantity.
    fn settle(&mut self, claim: &Claim, alike: &[&Claim]) -> Result<(), AnalysisError> {
        let value = |expr: &Expr| expr.eval(&|_| Rational::ZERO).ok();
        let are_decided = |bounds: &Bounds, ranges: &[Range]| {
            let is_rough = ranges.iter().all(|range| is_within(range, ROUGH_PRECISION, 0.0));
            let bounds = bounds.using(Inequality::Distribution);
            alike.iter().all(|own| {
                bounds.decide(own, &[]).outcome != Outcome::NotProven
                    || own.relation == CompareOp::Eq && is_rough
            })
        };
        let result = match (&claim.quantity, value(&claim.bound)) {
            (_, None) => Ok(()),
            (Quantity::Tail(at), _) => value(at).map_or(Ok(()), |at| {
                self.bounds.narrow_tails(CompareOp::Ge, &[at], &self.options(), are_decided)
            }),
            (Quantity::LowerTail(at), _) => value(at).map_or(Ok(()), |at| {
                self.bounds.narrow_tails(CompareOp::Le, &[at], &self.options(), are_decided)
            }),
            (Quantity::Quantile(level), Some(bound)) => {
                value(level).map_or(Ok(()), |level| self.settle_quantile(claim, &level, &bound))
            }
            (Quantity::Deviation(distance), _) => {
                self.narrow_moments(1, |this| {
                    is_within(
                        &this.bounds.ranges().0[1],
                        ROUGH_PRECISION,
                        this.bounds.std_dev().lower(),
                    )
                })?;
                value(distance)
                    .map_or(Ok(()), |distance| self.settle_deviation(&distance, are_decided))
            }
            (Quantity::Panics, _) => self.settle_panics(alike),
            (moment, _) => {
                return self.narrow_moments(moment.order(), |this| {
                    alike.iter().all(|own| this.is_settled(own))
                });
            }
        };
        self.note(result);
        Ok(())
    }

    /// A quantile is at most `bound` if the cost is above that rarely enough, and else above it.
    fn settle_quantile(
        &mut self,
        claim: &Claim,
        level: &Rational,
        bound: &Rational,
    ) -> Result<(), Exhaustion> {
        if !level.is_positive() || *level > Rational::ONE {
            return Ok(());
        }
        let nudge = bound.abs().max(Rational::new(1, NUDGE)) / Rational::from(NUDGE);
        let (above, below) = (
            [(CompareOp::Gt, bound.clone()), (CompareOp::Gt, bound + &nudge)],
            [(CompareOp::Ge, bound.clone()), (CompareOp::Ge, bound - &nudge)],
        );
        let events = match claim.relation {
            CompareOp::Le => above.to_vec(),
            CompareOp::Gt => above.into_iter().rev().collect(),
            CompareOp::Ge => below.to_vec(),
            CompareOp::Lt => below.into_iter().rev().collect(),
            _ => [above, below].concat(),
        };
        for (relation, threshold) in events {
            let (relation, aim) = if *level > Rational::new(1, 2) {
                (relation, Rational::ONE - level)
            } else {
                (relation.opposite(), level.clone())
            };
            if !self.is_settled(claim) {
                let is_known = |_: &Bounds, ranges: &[Range]| {
                    !ranges[0].contains(&aim) || ranges[0].as_point().is_some()
                };
                self.bounds.narrow_tails(relation, &[threshold], &self.options(), is_known)?;
            }
        }
        if self.verdict(claim).outcome != Outcome::Proven {
            let options = self.options();
            _ = self.bounds.narrow_quantile(
                level,
                ROUGH_PRECISION,
                &Options { max_states: options.max_states / MESSAGE_SHARE, ..options },
            );
        }
        Ok(())
    }

    /// Narrows the tails on both sides of the mean, ever more finely.
    fn settle_deviation(
        &mut self,
        distance: &Rational,
        are_decided: impl Fn(&Bounds, &[Range]) -> bool,
    ) -> Result<(), Exhaustion> {
        let mean = self.bounds.ranges().0[1].clone();
        let Some((low, high)) = mean.ends() else { return Ok(()) };
        for share in [0.5, 0.05, ROUGH_PRECISION] {
            for (relation, shift) in [(CompareOp::Ge, distance.clone()), (CompareOp::Le, -distance)]
            {
                let is_done = |bounds: &Bounds, ranges: &[Range]| {
                    are_decided(bounds, &[Range::default()])
                        || ranges.iter().all(|range| is_within(range, share, 1e-18))
                };
                self.bounds.narrow_tails(
                    relation,
                    &[low + &shift, high + &shift],
                    &self.options(),
                    is_done,
                )?;
            }
            if are_decided(&self.bounds, &[Range::default()]) {
                break;
            }
        }
        Ok(())
    }

    fn settle_panics(&mut self, claims: &[&Claim]) -> Result<(), Exhaustion> {
        let Some(subject) = self.bounds.subject.clone() else { return Ok(()) };
        let Some(program) = &subject.panics else { return Ok(()) };
        let mut refiner =
            TailRefiner::new(program, &subject.arguments, &self.options(), CompareOp::Ge);
        loop {
            let found = refiner.at(&[(Rational::ONE, 1.0)])?;
            found.iter().for_each(|range| self.bounds.narrow_panics(&range.to_range()));
            if claims.iter().all(|claim| self.is_settled(claim)) {
                return Ok(());
            }
            refiner.refine(&found)?;
        }
    }
}

fn range_of(interval: &Interval) -> Range {
    Range { low: interval.exact_lower().cloned(), high: interval.exact_upper().cloned() }
}
