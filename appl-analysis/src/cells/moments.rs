//! Ever narrower bounds on the moments.

use std::rc::Rc;

use appl_ir::{Program, Rational, VarId};

use super::code::Code;
use super::grid::Beyond;
use super::rounds::{Round, Rounds};
use crate::math::{FloatRange, Range, binomial, root};
use crate::request::{Assumption, Exhaustion, Facts, Options};

const START: [(FloatRange, f64); 1] = [(FloatRange::ZERO, 1.0)];

/// What is known of the cost before refinement.
#[derive(Default)]
pub(crate) struct KnownMoments {
    /// The raw moments from order 0.
    pub raw: Vec<Range>,
    pub support: Range,
    /// The variable of the loop whose drift gave the highest moment, if that variable changes by factors.
    pub(super) shrinking: Option<VarId>,
    /// What that bound trusts.
    pub(super) assumptions: Vec<Assumption>,
}

impl KnownMoments {
    pub fn new(raw: Vec<Range>, support: Range) -> Self {
        Self { raw, support, ..Self::default() }
    }

    /// Whether a moment above `order` bounds the size of the cost, and so what runs that are cut off add.
    pub fn reaches_above(&self, order: usize) -> bool {
        let bounds_size = |(k, own): (usize, &Range)| {
            own.high.is_some() && (k.is_multiple_of(2) || !self.support.has_negative())
        };
        self.raw.iter().enumerate().skip(order + 1).any(bounds_size)
    }
}

pub(crate) struct MomentRefiner {
    rounds: Rounds,
    order: usize,
    /// Pairs of an order m and a bound on E|cost|^m.
    sizes: Vec<(usize, Rational)>,
    is_nonnegative: bool,
    assumptions: Vec<Assumption>,
    last: Option<Round>,
    /// The least relative width so far.
    width: f64,
}

impl MomentRefiner {
    /// For the moments up to `order`.
    pub fn new(
        program: &Program,
        arguments: &[Rational],
        options: &Options,
        order: usize,
        known: KnownMoments,
    ) -> Self {
        let code = Code { shrinking: known.shrinking, ..Code::new(program, arguments, None) };
        Self::of_code(code, options, order, known)
    }

    pub(super) fn of_code(
        code: Code,
        options: &Options,
        order: usize,
        known: KnownMoments,
    ) -> Self {
        let is_nonnegative = code.ticks_rise || !known.support.has_negative();
        let usable = known
            .raw
            .iter()
            .enumerate()
            .skip(2)
            .filter(|(m, _)| is_nonnegative || m.is_multiple_of(2));
        let sizes =
            Vec::from_iter(usable.filter_map(|(m, moment)| Some((m, moment.high.clone()?))));
        let beyond =
            if sizes.iter().any(|(m, _)| *m > order) { Beyond::Escape } else { Beyond::Unbounded };
        Self {
            rounds: Rounds::new(Rc::new(code), beyond, order, options),
            order,
            sizes,
            is_nonnegative,
            assumptions: known.assumptions,
            last: None,
            width: f64::INFINITY,
        }
    }

    /// Whether some variable or draw is held in cells, and not only as exact values.
    pub fn has_cells(&self) -> bool {
        self.rounds.runner.space.axes.iter().any(|axis| axis.was_split && !axis.is_whole)
    }

    /// Whether one part in `parts` of the work is spent.
    pub fn has_spent(&self, parts: usize) -> bool {
        self.rounds.has_spent(parts)
    }

    /// The facts of the next round that proves any.
    pub fn next(&mut self) -> Result<Facts, Exhaustion> {
        loop {
            if let Some(last) = self.last.take() {
                let weights =
                    last.ranges.first().map(|ranges| self.weights(ranges)).unwrap_or_default();
                let widths = last
                    .ranges
                    .iter()
                    .flatten()
                    .zip(&weights)
                    .map(|(range, weight)| range.width() * weight);
                self.width = widths
                    .reduce(|sum, own| sum + own)
                    .map_or(self.width, |width| width.min(self.width));
                if self.width < 1e-11 {
                    return Err(Exhaustion::Stalled);
                }
                self.rounds.refine(&last, &weights, &START, self.width)?;
            }
            let round = self.rounds.next(&START)?;
            let beyond = &mut self.rounds.runner.space.beyond;
            if *beyond == Beyond::Unbounded && round.has_escapes {
                *beyond = Beyond::Bounded;
                continue;
            }
            let facts = round.ranges.first().map(|ranges| self.facts(ranges, &round));
            self.last = Some(round);
            if let Some(facts) = facts {
                return Ok(facts);
            }
        }
    }

    /// A bound on E[|cost|^k; the run escapes], by Hölder's inequality.
    fn escaped(&self, k: usize, probability: f64) -> Option<Rational> {
        let probability = Rational::from_f64_exact(probability)?;
        let by = |(m, size): &(usize, Rational)| {
            root(&(probability.pow((m - k) as u32) * size.abs().pow(k as u32)), *m).1
        };
        self.sizes.iter().filter(|(m, _)| *m > k).map(by).min()
    }

    fn facts(&self, ranges: &[FloatRange], round: &Round) -> Facts {
        let raw = (1..=self.order).map(|k| {
            let most = if round.has_escapes {
                self.escaped(k, ranges[0].high)
            } else {
                Some(Rational::ZERO)
            };
            let least = if self.is_nonnegative || k.is_multiple_of(2) {
                Some(Rational::ZERO)
            } else {
                most.clone().map(|most| -most)
            };
            FloatRange::around_range(&ranges[k].to_range().plus(&Range { low: least, high: most }))
                .to_range()
        });
        let runner = &self.rounds.runner;
        let draws = runner.space.stops.iter().zip(&runner.code.nodes);
        let trimmed =
            draws.filter(|(stop, _)| stop.draw.as_ref().is_some_and(|(site, _)| site.is_trimmed));
        let statement = "no draw falls in the outermost 2⁻⁵³ of its distribution in";
        Facts {
            raw: raw.collect(),
            assumptions: trimmed.map(|(_, node)| Assumption::quoting(statement, node.span)).chain(self.assumptions.iter().cloned()).collect(),
            derivation: format!("By refinement. States: {}. Probability of the runs that were cut off: at most {:.1e}.\n", round.states, ranges[0].high * 1.05).into(),
            ..Facts::default()
        }
    }

    /// How much a width at each order adds to the relative width of the highest central moment.
    fn weights(&self, ranges: &[FloatRange]) -> Vec<f64> {
        let root = |k: usize| {
            FloatRange::point(ranges[k].magnitude()).powf(FloatRange::point(1.0 / k as f64)).high
        };
        let scale = (1..=self.order).map(root).fold(1e-30, f64::max);
        let mut weights = Vec::from_iter((0..=self.order).map(|k| {
            binomial(self.order, k).to_f64() / FloatRange::point(scale).power(k as u32).high
        }));
        let escaped = |k: usize| Some(self.escaped(k, ranges[0].high)?.to_f64() * weights[k]);
        let escaped = (1..=self.order).map(escaped).sum::<Option<f64>>().unwrap_or(1.0);
        weights[0] = if ranges[0].high > 0.0 { escaped / ranges[0].high } else { 0.0 };
        weights
    }
}
