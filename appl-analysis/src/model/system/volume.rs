//! The probability of a test of continuous draws that no cut follows, such as x² + y² < 1.
//!
//! Boxes are halved until the test is decided on them. Those on which it holds bound the probability
//! from below, and those on which it fails from above.

use std::cell::{Cell, RefCell};
use std::collections::{BTreeMap, BinaryHeap, HashMap};

use appl_ir::{CompareOp, Distribution, Expr, Rational, UnaryOp};

use super::draw::Draw;
use super::evaluate::Evaluator;
use crate::limits::{
    Clock, MAX_BOX_SPLITS, MAX_VOLUME_WORK, NANOSECONDS_PER_OPERATION, VOLUME_WORK_SHARE,
    WORK_PER_BOX, WORK_PER_TAIL_MASS,
};
use crate::math::{FloatRange, Polynomial, Var};

/// A test of draws. A polynomial that is not constant is zero with probability zero, so `<` is `<=`.
#[derive(PartialEq)]
enum Test<P> {
    Known(bool),
    Positive(P),
    Not(Box<Self>),
    And(Box<Self>, Box<Self>),
}

/// For each term, its coefficient, and its factors as axes with their powers.
type Terms = Vec<(FloatRange, Vec<(usize, usize)>)>;

/// A distribution up to a shift and a scale.
#[derive(Clone, Copy, PartialEq)]
enum Standard {
    /// On [−1, 1].
    Uniform,
    Exponential,
    Normal,
}

/// A test, and the distribution along each of its axes.
type Shape = (Test<Terms>, Vec<Standard>);

/// The enclosures of one analysis. Many paths meet the same test, so each is kept. As the work runs
/// out, new ones get wider.
pub(crate) struct Volumes {
    known: RefCell<Vec<(Shape, FloatRange)>>,
    work_left: Cell<usize>,
    pub(super) clock: Clock,
}

impl Volumes {
    pub fn new(clock: Clock) -> Self {
        Self { known: RefCell::default(), work_left: Cell::new(MAX_VOLUME_WORK), clock }
    }

    fn of(&self, shape: Shape) -> FloatRange {
        let mut known = self.known.borrow_mut();
        if let Some((_, ends)) = known.iter().find(|(own, _)| *own == shape) {
            return *ends;
        }
        let allowed =
            if self.clock.is_late() { 0 } else { self.work_left.get() / VOLUME_WORK_SHARE };
        let (ends, work) = enclose(&shape, allowed);
        self.work_left.set(self.work_left.get().saturating_sub(work));
        self.clock.charge(work * NANOSECONDS_PER_OPERATION);
        known.push((shape, ends));
        ends
    }
}

impl Evaluator<'_> {
    /// Numbers around the probability of `condition`, if it depends on nothing but whole continuous
    /// draws with constant parameters, none of which `is_needed`.
    pub(super) fn volume(
        &mut self,
        condition: &Expr,
        volumes: &Volumes,
        is_needed: impl Fn(Var) -> bool,
    ) -> Option<FloatRange> {
        let guard = self.path.guard.clone();
        let test =
            self.test(condition).filter(|_| self.path.guard == guard && !self.path.has_parts())?;
        let mut axes: Vec<(Var, Standard)> = Vec::new();
        let test = test.try_map(&mut |polynomial: &Polynomial| {
            let mut values = BTreeMap::new();
            for var in polynomial.vars() {
                let draw =
                    self.path.draws.iter().find(|draw| draw.var == var && !is_needed(var))?;
                let (standard, value) = Standard::of(draw)?;
                axes.extend(axes.iter().all(|axis| axis.0 != var).then_some((var, standard)));
                values.insert(var, value);
            }
            let axis = |var| axes.iter().position(|axis| axis.0 == var);
            let polynomial = polynomial.substitute(|var| values.get(&var));
            let terms = polynomial.terms().iter().map(|(monomial, factor)| {
                let powers = monomial.powers().map(|(var, power)| Some((axis(var)?, power)));
                Some((FloatRange::of(factor), powers.collect::<Option<_>>()?))
            });
            terms.collect::<Option<Terms>>()
        })?;
        Some(volumes.of((test, axes.into_iter().map(|axis| axis.1).collect())))
    }

    fn test(&mut self, condition: &Expr) -> Option<Test<Polynomial>> {
        let not = |test| Test::Not(Box::new(test));
        Some(match condition {
            Expr::Unary(UnaryOp::Not, _, inner) => not(self.test(inner)?),
            Expr::And(left, right) => Test::And(self.test(left)?.into(), self.test(right)?.into()),
            Expr::Or(left, right) => {
                not(Test::And(not(self.test(left)?).into(), not(self.test(right)?).into()))
            }
            Expr::Compare(op, left, right) => {
                let (left, right) = (self.value(left).ok()?, self.value(right).ok()?);
                let excess = &left - &right;
                match op {
                    _ if self.path.draw_in(&excess).is_none() => {
                        Test::Known(self.compare(*op, &left, &right).ok()?)
                    }
                    CompareOp::Gt | CompareOp::Ge => Test::Positive(excess),
                    CompareOp::Lt | CompareOp::Le => Test::Positive(-&excess),
                    CompareOp::Eq | CompareOp::Ne => return None,
                }
            }
            _ => return None,
        })
    }
}

/// Numbers around the probability, and the work done, which passes `allowed` by one split at most.
fn enclose((test, axes): &Shape, allowed: usize) -> (FloatRange, usize) {
    // Each side of a box is a range, with numbers around the mass above each of its ends.
    let whole =
        axes.iter().map(|axis| (axis.range(), [FloatRange::ONE, FloatRange::ZERO])).collect();
    let mass_of = |(_, [from, to]): &(FloatRange, [FloatRange; 2])| (*from - *to).low.max(0.0);
    let (mut boxes, mut open, mut decided): (Vec<Vec<_>>, _, _) =
        (Vec::new(), BinaryHeap::new(), [0.0f64; 2]);
    let mut fresh: Vec<Vec<_>> = vec![whole];
    let (mut tails, mut work, box_work) = (HashMap::new(), 0, WORK_PER_BOX + test.work());
    for _ in 0..MAX_BOX_SPLITS {
        work += fresh.len() * box_work;
        for sides in fresh.drain(..) {
            let mass = sides
                .iter()
                .map(mass_of)
                .fold(1.0, |all: f64, own| (all * own).next_down().max(0.0));
            match test.on(&|axis| sides[axis].0) {
                Some(holds) => {
                    decided[usize::from(holds)] = (decided[usize::from(holds)] + mass).next_down()
                }
                None => {
                    // Floats that are not negative are ordered as their bits are.
                    open.push((mass.to_bits(), boxes.len()));
                    boxes.push(sides);
                }
            }
        }
        let Some((_, heaviest)) = open.pop().filter(|_| work < allowed) else { break };
        let mut below = std::mem::take(&mut boxes[heaviest]);
        let size = |axis: &usize| below[*axis].0.high - below[*axis].0.low;
        let Some(axis) = (0..axes.len()).max_by(|a, b| {
            (size(a) * mass_of(&below[*a])).total_cmp(&(size(b) * mass_of(&below[*b])))
        }) else {
            break;
        };
        let (mut above, middle) = (below.clone(), middle_of(below[axis].0));
        let tail = *tails.entry((axis, middle.to_bits())).or_insert_with(|| {
            work += WORK_PER_TAIL_MASS;
            axes[axis].mass_above(middle)
        });
        (below[axis].0.high, below[axis].1[1]) = (middle, tail);
        (above[axis].0.low, above[axis].1[0]) = (middle, tail);
        fresh.extend([below, above]);
    }
    (FloatRange::between(decided[1].max(0.0), (1.0 - decided[0]).next_up().min(1.0)), work)
}

fn middle_of(FloatRange { low, high }: FloatRange) -> f64 {
    match (low.is_finite(), high.is_finite()) {
        (true, true) => low.midpoint(high),
        (true, false) => low + 1.0,
        (false, true) => high - 1.0,
        (false, false) => 0.0,
    }
}

impl Standard {
    /// The draw's kind, and its value where its variable has that distribution.
    fn of(draw: &Draw) -> Option<(Self, Polynomial)> {
        let two = Rational::from(2);
        let (standard, shift, scale) = match draw.fixed()? {
            Distribution::Uniform(low, high) => {
                (Self::Uniform, (&low + &high) / &two, (high - low) / two)
            }
            Distribution::Exponential(rate) => {
                (Self::Exponential, Rational::ZERO, Rational::ONE / rate)
            }
            Distribution::Normal(mean, std_dev) => (Self::Normal, mean, std_dev),
            _ => return None,
        };
        scale
            .is_positive()
            .then(|| (standard, Polynomial::var(draw.var).scaled(&scale).plus_number(shift)))
    }

    fn range(self) -> FloatRange {
        match self {
            Self::Uniform => FloatRange::between(-1.0, 1.0),
            Self::Exponential => FloatRange::between(0.0, f64::INFINITY),
            Self::Normal => FloatRange::ALL,
        }
    }

    fn mass_above(self, point: f64) -> FloatRange {
        match self {
            Self::Uniform => (FloatRange::ONE - FloatRange::point(point)) * FloatRange::point(0.5),
            Self::Exponential => FloatRange::point(-point).exp(),
            Self::Normal => FloatRange::normal_tail(point),
        }
    }
}

impl<P> Test<P> {
    fn try_map<Q>(&self, convert: &mut impl FnMut(&P) -> Option<Q>) -> Option<Test<Q>> {
        Some(match self {
            Self::Known(holds) => Test::Known(*holds),
            Self::Positive(value) => Test::Positive(convert(value)?),
            Self::Not(inner) => Test::Not(inner.try_map(convert)?.into()),
            Self::And(left, right) => {
                Test::And(left.try_map(convert)?.into(), right.try_map(convert)?.into())
            }
        })
    }
}

impl Test<Terms> {
    /// How many products it takes on one box.
    fn work(&self) -> usize {
        match self {
            Self::Known(_) => 0,
            Self::Not(inner) => inner.work(),
            Self::And(left, right) => left.work() + right.work(),
            Self::Positive(terms) => {
                terms.iter().flat_map(|(_, powers)| powers).map(|(_, exponent)| exponent).sum()
            }
        }
    }

    /// The answer on all of a box, if it has one.
    fn on(&self, side: &impl Fn(usize) -> FloatRange) -> Option<bool> {
        match self {
            Self::Known(holds) => Some(*holds),
            Self::Not(inner) => inner.on(side).map(|holds| !holds),
            Self::And(left, right) => match (left.on(side), right.on(side)) {
                (Some(false), _) | (_, Some(false)) => Some(false),
                (left, right) => left.and(right),
            },
            Self::Positive(terms) => {
                let FloatRange { low, high } =
                    terms.iter().fold(FloatRange::ZERO, |sum, (factor, powers)| {
                        let powers = powers
                            .iter()
                            .map(|&(axis, exponent)| side(axis).power(exponent as u32));
                        sum + powers.fold(*factor, |product, power| product * power)
                    });
                (low > 0.0 || high < 0.0).then_some(low > 0.0)
            }
        }
    }
}
