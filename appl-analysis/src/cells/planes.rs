//! Bounds on the rest of the run from each state, and what one step makes of them.
//!
//! This file, `fit` and the test in `cycles` are what a result rests on. How cells are cut, and how a
//! cycle's values are guessed, can make a bound loose but not false.

use super::fit::{End, Plane, covering};
use super::step::{DIMENSIONS, Move, PieceRuns, StateId, Step, StepNode};
use super::value::{DRAW, Value};
use crate::math::{FloatRange, Form};

/// One end of E[cost^order; the run does not escape]. At order 0 it is the probability of escaping.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Target {
    pub order: usize,
    pub end: End,
}

pub(super) const ESCAPE: Target = Target { order: 0, end: End::Upper };

pub(super) struct Planes {
    all: Vec<Plane>,
    order: usize,
    /// Whether the cost is 0 or 1. Nothing escapes then: what is not followed may cost either.
    is_indicator: bool,
    ticks_rise: bool,
    pub has_escapes: bool,
}

impl Planes {
    pub fn new(
        states: usize,
        order: usize,
        is_indicator: bool,
        ticks_rise: bool,
        has_escapes: bool,
    ) -> Self {
        let all = vec![Plane::default(); states * (2 * order + 1)];
        Self { all, order, is_indicator, ticks_rise, has_escapes: has_escapes && !is_indicator }
    }

    /// In an order in which each depends only on itself and on those before it.
    pub fn targets(&self) -> impl Iterator<Item = Target> + use<> {
        let moments = (1..=self.order)
            .flat_map(|order| [End::Upper, End::Lower].map(|end| Target { order, end }));
        self.has_escapes.then_some(ESCAPE).into_iter().chain(moments)
    }

    fn place(&self, state: StateId, Target { order, end }: Target) -> usize {
        state as usize * (2 * self.order + 1) + 2 * order - usize::from(end == End::Lower)
    }

    pub fn get(&self, state: StateId, target: Target) -> Plane {
        self.all[self.place(state, target)]
    }

    /// Keeps `plane` as it is.
    pub fn guess(&mut self, state: StateId, target: Target, plane: Plane) {
        let place = self.place(state, target);
        self.all[place] = plane;
    }

    /// Keeps `plane`, or the [limit](Self::limit) if that is the better bound. Says whether it is finite.
    pub fn set(&mut self, state: StateId, target: Target, plane: Plane) -> bool {
        let is_finite = plane.form().range().is_bounded();
        let is_better =
            |limit: &f64| !is_finite || target.end.sign() * (plane.height - limit) >= 0.0;
        let limit = self.limit(target).filter(is_better);
        self.guess(state, target, limit.map_or(plane, Plane::flat));
        is_finite || limit.is_some()
    }

    /// Whether a state's plane is the limit, or lies strictly beyond `after`, its value after one step.
    pub fn holds(&self, state: StateId, target: Target, after: Form) -> bool {
        let plane = self.get(state, target);
        self.limit(target).map(Plane::flat) == Some(plane)
            || (after - plane.form()).scaled(target.end.sign()).range().high < 0.0
    }

    /// A bound that holds in every state.
    pub fn limit(&self, target: Target) -> Option<f64> {
        match target.end {
            End::Upper => self.is_probability(target).then_some(1.0),
            End::Lower => (self.ticks_rise || target.order.is_multiple_of(2)).then_some(0.0),
        }
    }

    pub fn is_probability(&self, target: Target) -> bool {
        self.is_indicator || target.order == 0
    }

    pub fn range(&self, state: StateId, order: usize) -> FloatRange {
        let end = |end| self.get(state, Target { order, end }).form();
        let range =
            |form: Form| if form.is_flat() { FloatRange::point(form.middle) } else { form.range() };
        FloatRange::between(
            if order == 0 { 0.0 } else { range(end(End::Lower)).low },
            range(end(End::Upper)).high,
        )
    }

    /// The target's value after `step`, if the planes held where it leads. `visit` sees each part's own.
    pub fn after(
        &self,
        step: &Step,
        target: Target,
        mut visit: impl FnMut(&PieceRuns, &Form),
    ) -> Form {
        let of_part = |part: &PieceRuns| {
            let form = self.of_outcome(step, part.outcome, target).unwrap_or_default();
            visit(part, &form);
            form.averaged(DRAW, part.mean) * part.mass
        };
        step.parts.iter().map(of_part).fold(Form::ZERO, |sum, own| sum + own)
    }

    /// `None` where no run can be, so that any value would do.
    pub fn of_outcome(&self, step: &Step, at: usize, target: Target) -> Option<Form> {
        let both = |children: &[usize; 2], join: &dyn Fn(Form, Form) -> Form| {
            children.iter().filter_map(|&child| self.of_outcome(step, child, target)).reduce(join)
        };

        match &step.outcomes[at] {
            StepNode::Impossible => None,
            StepNode::Escapes if self.is_probability(target) => {
                Some(Form::within(FloatRange::between(0.0, 1.0)))
            }
            StepNode::Escapes => Some(Form::ZERO),
            StepNode::Ends(_) if target.order == 0 => Some(Form::ZERO),
            StepNode::Ends(cost) => {
                Some((1..target.order).fold(cost.form, |power, _| power * cost.form))
            }
            StepNode::Goes(own) => Some(self.of_move(step, own, target)),
            StepNode::Coin(share, children) => both(children, &|a, b| mixed(*share, a, b)),
            StepNode::Cut(share, children) => {
                both(children, &|a, b| mixed(*share, a.without(DRAW), b.without(DRAW)))
            }
            StepNode::Choice(children) if target.end == End::Upper => both(children, &Form::max),
            StepNode::Choice(children) => both(children, &Form::min),
            StepNode::Either(children) => both(children, &Form::hull),
        }
    }

    /// E[(c + rest)^k] is the sum over j of C(k, j)·c^j·E[rest^(k − j)].
    fn of_move(&self, step: &Step, own: &Move, target: Target) -> Form {
        let mut sum = self.in_box(step, own, target);
        if own.cost.range == FloatRange::ZERO {
            return sum;
        }
        let (mut power, mut ways) = (Value::number(1.0), 1.0);
        for j in 1..=target.order {
            (power, ways) = (
                if j == 1 { own.cost } else { power.times(&own.cost) },
                ways * (target.order + 1 - j) as f64 / j as f64,
            );
            let times = |end| match (target.order - j, end) {
                (0, End::Lower) if self.has_escapes => {
                    power.form * (Form::constant(1.0) - self.in_box(step, own, ESCAPE))
                }
                (0, _) => power.form,
                (order, _) => power.form * self.in_box(step, own, Target { order, end }),
            };
            let term = match target.end {
                end if power.range.low >= 0.0 || j % 2 == 0 => times(end),
                end if power.range.high <= 0.0 => times(end.opposite()),
                End::Upper => times(End::Upper).max(times(End::Lower)),
                End::Lower => times(End::Upper).min(times(End::Lower)),
            };
            sum = sum + if ways == 1.0 { term } else { term.scaled(ways) };
        }
        sum
    }

    /// The planes of the states that a move may reach, where it reaches them.
    fn in_box(&self, step: &Step, own: &Move, target: Target) -> Form {
        let overlaps = step.overlaps[own.overlaps.clone()].iter();
        let planes = overlaps.map(|overlap| (overlap, self.get(overlap.state, target)));

        match own.dimensions {
            0 => covering::<0>(planes, own, target.end),
            1 => covering::<1>(planes, own, target.end),
            2 => covering::<2>(planes, own, target.end),
            _ => covering::<DIMENSIONS>(planes, own, target.end),
        }
    }
}

/// share·a + (1 − share)·b, for a share in [0, 1]. The errors of `a` and `b` count only by their shares.
fn mixed(share: Form, a: Form, b: Form) -> Form {
    let bare = |form: Form| Form { error: 0.0, ..form };
    let FloatRange { low, high } = share.range();
    let error = [low, high]
        .map(|share| share.clamp(0.0, 1.0))
        .map(|share| share * a.error + (1.0 - share) * b.error);
    (bare(b) + share * (bare(a) - bare(b))).widened(if (a.error + b.error).is_finite() {
        error[0].max(error[1])
    } else {
        f64::INFINITY
    })
}
