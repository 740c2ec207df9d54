//! The pieces of each draw, and its value on one of them.

use std::rc::Rc;

use appl_ir::{Distribution, Elementary, Rational};

use super::code::Code;
use super::grid::{Axis, bits};
use super::value::Value;
use crate::limits::{FAR_MASS, WORK_PER_PIECE};
use crate::math::distributions::law;
use crate::math::{FloatRange, Law, Piece, QuickMap, Source, check_parameters};

/// A generator of floats comes no closer than this to an end of [0, 1], but for the end itself.
const UNIT_GRAIN: f64 = f64::EPSILON / 2.0;
/// Where far values are left out, the pieces in this share at either end count as anything from
/// impossible to [`FAR_EXCESS`] times as likely. The bounds then hold whatever a sampler does there.
const LEAST_TRUSTED_MASS: f64 = 1e-12;
const FAR_EXCESS: f64 = 16.0;

/// A source's pieces, each after its place on the draw's axis.
pub(super) type Pieces = Rc<(Source, Vec<(Option<usize>, Piece)>)>;

/// One statement that draws.
pub(super) struct DrawSite {
    /// What is drawn, if that does not depend on the state.
    fixed: Option<Source>,
    /// Whether the values that no sampler reaches are left out, and whether those at bounded ends are.
    trims: [bool; 2],
    /// Whether any were left out.
    pub is_trimmed: bool,
    /// The pieces of each source in this round, by its parameters.
    known: QuickMap<Vec<[u64; 2]>, Pieces>,
    /// The pieces of a fixed source, which are slow to work out, from all rounds.
    of_fixed: QuickMap<[u64; 2], Option<Piece>>,
}

impl DrawSite {
    /// For the draw at the node `at`, with its first cuts.
    pub fn new(code: &Code, at: usize, trims: bool) -> Option<(Self, Axis)> {
        let (zero, one) = (Rational::ZERO, Rational::ONE);
        let constant = code.constant_law(at).filter(|law| check_parameters(law).is_ok());
        let fixed = match code.laws[at].as_ref()? {
            Distribution::Uniform(..) => Some(Source::Unit),
            Distribution::Normal(..) | Distribution::LogNormal(..) => {
                Some(Source::Density(Law::Normal(zero, one)))
            }
            Distribution::Exponential(_) => Some(Source::Density(Law::Exponential(one))),
            Distribution::Gamma(Some(shape), _) if shape.is_positive() => {
                Some(Source::Density(Law::Gamma(shape.clone(), one)))
            }
            Distribution::Beta(..) => constant.map(Source::Density),
            Distribution::Geometric(_) => {
                let counts = constant.and_then(|law| Source::of_counts(&law.map(FloatRange::of)));
                Some(counts.unwrap_or(Source::Density(Law::Exponential(one))))
            }
            _ => None,
        };
        let mut axis = Axis::of_draw(fixed.as_ref().unwrap_or(&Source::Unit).first_cuts());
        let trims = [trims, trims && code.has_poles];
        match &fixed {
            Some(Source::Unit) if trims[1] => axis.insert(vec![UNIT_GRAIN, 1.0 - UNIT_GRAIN]),
            Some(source @ Source::Density(_)) if trims[0] => {
                axis.insert(far_cuts(source, &axis.cuts, trims[1]))
            }
            _ => {}
        }
        Some((
            Self {
                fixed,
                trims,
                is_trimmed: false,
                known: QuickMap::default(),
                of_fixed: QuickMap::default(),
            },
            axis,
        ))
    }

    pub fn start_round(&mut self) {
        self.known.clear();
    }

    /// The pieces of a draw with these parameters, and the work of finding them.
    pub fn pieces(&mut self, distribution: &Distribution<Value>, axis: &Axis) -> (Pieces, usize) {
        let key = match (&self.fixed, distribution) {
            (Some(_), _) => Vec::new(),
            (None, Distribution::Range { .. }) => {
                Vec::from_iter(count(distribution).map(|count| bits(FloatRange::point(count))))
            }
            (None, _) => distribution.parameters().into_iter().map(|own| bits(own.range)).collect(),
        };
        if let Some(known) = self.known.get(&key) {
            return (known.clone(), 0);
        }
        let source = self.fixed.clone().unwrap_or_else(|| source_of(distribution));
        let mut all = Vec::new();
        let enclosed = self.of_fixed.len();
        for (at, ends) in axis.cuts.windows(2).enumerate() {
            let find = || source.piece(ends[0], ends[1]);
            let key = bits(FloatRange::between(ends[0], ends[1]));
            let piece = if matches!(source, Source::Density(_)) {
                *self.of_fixed.entry(key).or_insert_with(find)
            } else {
                find()
            };
            all.extend(piece.map(|piece| (Some(at), piece)));
        }
        all.extend(source.rest().iter().map(|piece| (None, *piece)));
        let (work, before) = (
            16 * source.size()
                + 4 * axis.cells()
                + WORK_PER_PIECE * (self.of_fixed.len() - enclosed),
            all.len(),
        );
        all.retain(|(at, piece)| {
            let is_end = self.fixed.is_some()
                && !matches!(source, Source::Counts(_))
                && at.is_some_and(|at| at == 0 || at + 1 == axis.cells());
            let is_trimmed =
                if piece.range.is_bounded() { self.trims[1] && is_end } else { self.trims[0] };
            !is_trimmed || piece.mass.high > UNIT_GRAIN
        });
        if all.len() < before {
            let (total, mut below) = (all.iter().map(|own| own.1.mass.high).sum::<f64>(), 0.0);
            for (_, piece) in &mut all {
                let is_far = below + piece.mass.high < LEAST_TRUSTED_MASS
                    || total - below < LEAST_TRUSTED_MASS;
                let scale = if is_far {
                    [0.0, FAR_EXCESS]
                } else {
                    [1.0 - 4.0 * FAR_EXCESS * LEAST_TRUSTED_MASS, 1.0 + 4.0 * LEAST_TRUSTED_MASS]
                };
                below += piece.mass.high;
                piece.mass = piece.mass * FloatRange::between(scale[0], scale[1]);
            }
            self.is_trimmed = true;
        }
        (self.known.entry(key).or_insert(Rc::new((source, all))).clone(), work)
    }

    /// Whether a piece is likely enough to be cut further.
    pub fn may_split(&self, piece: FloatRange) -> bool {
        match &self.fixed {
            Some(Source::Density(_)) => self
                .of_fixed
                .get(&bits(piece))
                .copied()
                .flatten()
                .is_some_and(|piece| piece.mass.low > FAR_MASS),
            _ => true,
        }
    }

    /// The end toward which the cuts of a piece may crowd.
    pub fn origin(&self, piece: FloatRange) -> f64 {
        f64::from(
            matches!(self.fixed, Some(Source::Unit | Source::Density(Law::Beta(..))))
                && piece.low >= 0.5,
        )
    }
}

/// Cuts beyond which a density has next to no mass.
fn far_cuts(source: &Source, cuts: &[f64], at_zero: bool) -> Vec<f64> {
    let (first, last) = (cuts[1], cuts[cuts.len() - 2]);
    let far = |end: f64| {
        let tried = (0..12).map(|doublings| {
            last + end.signum() * (last - first).max(1.0) * f64::from(1 << doublings)
        });
        let is_far = |cut: &f64| {
            source.piece(cut.min(end), cut.max(end)).is_some_and(|piece| piece.mass.high < FAR_MASS)
        };
        if end.is_finite() {
            (end == 0.0 && at_zero).then_some(FAR_MASS)
        } else {
            tried.into_iter().find(is_far)
        }
    };
    [cuts[0], cuts[cuts.len() - 1]].into_iter().filter_map(far).collect()
}

/// The number of values of a range, if it is known and floats can count them.
fn count(distribution: &Distribution<Value>) -> Option<f64> {
    let Distribution::Range { start, end, inclusive } = distribution else { return None };
    let count = end.range - start.range + FloatRange::point(f64::from(*inclusive));
    (count.is_point() && (1.0..1e15).contains(&count.low)).then_some(count.low)
}

fn source_of(distribution: &Distribution<Value>) -> Source {
    let ranges = distribution.map(|parameter| parameter.range);
    let counts = match distribution {
        Distribution::Range { .. } => {
            return count(distribution).map_or(Source::Unit, Source::Integers);
        }
        Distribution::Gamma(..) | Distribution::Beta(..) => None,
        _ => Source::of_counts(&ranges),
    };
    let most = law::ends(&ranges).1.into_iter().map(|end| end.high).fold(f64::INFINITY, f64::min);
    counts.unwrap_or(Source::Within(FloatRange::between(0.0, most.max(0.0))))
}

/// The value of a draw whose source has given `drawn`.
pub(super) fn value(distribution: &Distribution<Value>, source: &Source, drawn: &Value) -> Value {
    let nonnegative =
        |value: Value| value.narrowed(FloatRange::between(0.0, f64::INFINITY)).unwrap_or(value);
    let between = |value: Value, low: &Value, high: &Value| {
        value.narrowed(FloatRange::between(low.range.low, high.range.high)).unwrap_or(value)
    };
    match (distribution, source) {
        (Distribution::Range { start, .. }, Source::Integers(_)) => start.plus(drawn),
        (Distribution::Range { start, end, inclusive }, _) => {
            let last = end.minus(&Value::number(f64::from(!inclusive)));
            let count = nonnegative(last.minus(start)).plus(&Value::number(1.0));
            between(start.plus(&count.times(drawn).floor()), start, &last)
        }
        (Distribution::Uniform(low, high), _) => {
            between(low.plus(&nonnegative(high.minus(low)).times(drawn)), low, high)
        }
        (Distribution::Normal(mean, std_dev), _) => mean.plus(&std_dev.times(drawn)),
        (Distribution::LogNormal(mu, sigma), _) => {
            mu.plus(&sigma.times(drawn)).apply(Elementary::Exp)
        }
        (Distribution::Exponential(rate), _) => drawn.over(&nonnegative(*rate)),
        (Distribution::Gamma(_, scale), Source::Density(_)) => nonnegative(*scale).times(drawn),
        (Distribution::Geometric(p), Source::Density(_)) => {
            let rate = nonnegative(Value::number(1.0).minus(p)).apply(Elementary::Ln).negated();
            drawn.over(&nonnegative(rate)).floor()
        }
        _ => *drawn,
    }
}
