//! Samples and unknown values are kept open until a run needs to know something about them, and
//! are then split no further than that question requires.

use std::cmp::Ordering;
use std::rc::Rc;

use appl_ir::{CompareOp, Rational};

use crate::exact::law::{self, Law};
use crate::exact::polynomial::{Polynomial, Range};

/// An untracked integer with more values than this counts as not narrowed at all.
const MAX_CHOICES: usize = 1 << 20;
const TOO_MANY_CHOICES: &str = "an untracked number has too many possible values to list, \
    unless it is an integer that an `assume!` narrows";

/// The value of a variable on a path.
#[derive(Clone, Debug)]
pub(super) enum Value {
    Known(Rational),
    /// A polynomial, not constant, in the path's draws.
    Open(Rc<Polynomial>),
}

impl Value {
    pub const ZERO: Self = Self::Known(Rational::ZERO);

    pub fn new(polynomial: Polynomial) -> Self {
        match polynomial.degree() {
            0 => Self::Known(polynomial.constant_term()),
            _ => Self::Open(Rc::new(polynomial)),
        }
    }

    pub fn plus(&self, other: &Self) -> Self {
        match (self, other) {
            (Self::Known(left), Self::Known(right)) => Self::Known(left + right),
            _ => Self::new(self.polynomial().plus(&other.polynomial())),
        }
    }

    pub fn times(&self, other: &Self) -> Self {
        match (self, other) {
            (Self::Known(left), Self::Known(right)) => Self::Known(left * right),
            _ => Self::new(self.polynomial().times(&other.polynomial())),
        }
    }

    pub fn scaled(&self, factor: Rational) -> Self {
        self.times(&Self::Known(factor))
    }

    pub fn negated(&self) -> Self {
        self.scaled(-Rational::ONE)
    }

    pub fn minus(&self, other: &Self) -> Self {
        self.plus(&other.negated())
    }

    pub fn polynomial(&self) -> Rc<Polynomial> {
        match self {
            Self::Known(value) => Rc::new(Polynomial::constant(value.clone())),
            Self::Open(polynomial) => polynomial.clone(),
        }
    }
}

/// A value that has been drawn but not looked at.
#[derive(Clone, Debug)]
pub(super) enum Draw {
    Random(Law),
    /// An integer of the adversary's: its position among the state's choices, and its ends.
    Chosen(usize, Rational, Rational),
    /// An untracked number with too many values to list. Only a condition that is taken on trust
    /// may depend on it.
    Forgotten,
}

/// What is learnt about a draw on one side of a split.
pub(super) enum Part {
    Exactly(Rational),
    Narrowed(Law),
    /// It is one more than a fresh draw of the same law.
    Incremented,
}

/// Why an instruction cannot go ahead yet, or at all.
pub(super) enum Obstacle {
    /// The path has to fork on a draw: the parts, each with its probability.
    Split(usize, Box<dyn Iterator<Item = (Rational, Part)>>),
    /// One of the adversary's choices has to be divided into these ranges.
    Refine(usize, Vec<(Rational, Rational)>),
    /// The run fails.
    Fault(String),
    /// The engine does not apply.
    Unsupported(&'static str),
    /// The engine would pass its budget.
    TooLarge(&'static str),
}

/// Answers questions about values, given a path's draws.
pub(super) struct Draws<'a> {
    pub draws: &'a [Draw],
    /// The most values that may be enumerated.
    pub room: usize,
}

impl Draws<'_> {
    pub fn known(&self, value: &Value) -> Result<Rational, Obstacle> {
        match value {
            Value::Known(value) => Ok(value.clone()),
            Value::Open(polynomial) => Err(self.enumerate(polynomial)),
        }
    }

    /// The value as a state holds it: `None` if it is forgotten.
    pub fn stored(&self, value: &Value) -> Result<Option<Rational>, Obstacle> {
        match self.known(value) {
            Err(Obstacle::Unsupported(TOO_MANY_CHOICES)) => Ok(None),
            known => known.map(Some),
        }
    }

    pub fn is_forgotten(&self, polynomial: &Polynomial) -> bool {
        polynomial.draws().iter().any(|&draw| matches!(self.draws[draw], Draw::Forgotten))
    }

    /// Whether `left op right`, almost surely.
    pub fn compare(&self, op: CompareOp, left: &Value, right: &Value) -> Result<bool, Obstacle> {
        if let (Value::Known(left), Value::Known(right)) = (left, right) {
            return Ok(op.holds(left, right));
        }
        let difference = left.minus(right).polynomial();
        let range = self.range(&difference);
        let misses_zero = range.low.as_ref().is_some_and(Rational::is_positive)
            || range.high.as_ref().is_some_and(Rational::is_negative)
            || self.is_continuous(&difference);
        let signs = [
            (range.has_negative(), Ordering::Less),
            (!misses_zero, Ordering::Equal),
            (range.has_positive(), Ordering::Greater),
        ];
        let possible = signs.iter().filter(|(possible, _)| *possible);
        let mut answers = possible.map(|(_, sign)| op.holds(sign, &Ordering::Equal));
        match answers.next() {
            Some(first) if answers.all(|answer| answer == first) => Ok(first),
            _ => Err(self.split_at_zero(&difference)),
        }
    }

    pub fn floor(&self, value: &Value) -> Result<Rational, Obstacle> {
        let polynomial = value.polynomial();
        let range = self.range(&polynomial);
        let Some((low, high)) = range.ends() else { return Err(self.enumerate(&polynomial)) };
        let least = low.floor();
        let greatest = if self.is_continuous(&polynomial) {
            high.ceil() - Rational::ONE
        } else {
            high.floor()
        };
        if least == greatest {
            return Ok(least);
        }
        if law::integers_between(&least, &greatest) > self.room {
            return Err(self.enumerate(&polynomial));
        }
        let middle = ((least + greatest) / Rational::from(2)).floor() + Rational::ONE;
        Err(self.split_at_zero(&polynomial.plus(&Polynomial::constant(-middle))))
    }

    /// How many combinations of outcomes the value depends on, if finitely many.
    pub fn combinations(&self, value: &Value) -> Option<usize> {
        let draws = value.polynomial().draws();
        draws.iter().try_fold(1, |all: usize, &draw| Some(all.saturating_mul(self.count(draw)?)))
    }

    fn range(&self, polynomial: &Polynomial) -> Range {
        polynomial.range(|draw| match &self.draws[draw] {
            Draw::Random(law) => law::range(law),
            Draw::Chosen(_, low, high) => Range::between(low.clone(), high.clone()),
            Draw::Forgotten => Range::default(),
        })
    }

    /// Whether the polynomial is known to take each single value with probability zero.
    fn is_continuous(&self, polynomial: &Polynomial) -> bool {
        let continuous = |&draw: &usize| matches!(&self.draws[draw], Draw::Random(law) if law::is_continuous(law));
        // The adversary may pick a number to cancel a sample that it has seen.
        polynomial.degree() == 1
            && polynomial.draws().iter().any(continuous)
            && !self.is_forgotten(polynomial)
    }

    fn count(&self, draw: usize) -> Option<usize> {
        match &self.draws[draw] {
            Draw::Random(law) => law::count(law),
            Draw::Chosen(_, low, high) => Some(law::integers_between(low, high)),
            Draw::Forgotten => None,
        }
    }

    /// A split after which more is known about the polynomial's sign.
    fn split_at_zero(&self, polynomial: &Polynomial) -> Obstacle {
        let Some((draw, root)) = polynomial.root() else { return self.enumerate(polynomial) };
        let one = Rational::ONE;
        let around_root = |low: &Rational, high: &Rational| {
            let below = (low.clone(), root.ceil() - &one);
            let above = (root.floor() + &one, high.clone());
            [below, (root.ceil(), root.floor()), above]
                .into_iter()
                .filter(|(low, high)| low <= high)
        };
        let parts = match &self.draws[draw] {
            Draw::Chosen(choice, low, high) => {
                return Obstacle::Refine(*choice, around_root(low, high).collect());
            }
            Draw::Random(Law::Range { start: low, end, inclusive }) => {
                let high = end - Rational::from(!inclusive);
                let part = |(start, end): (Rational, Rational)| {
                    let share = (&end - &start + &one) / (&high - low + &one);
                    (share, Part::Narrowed(Law::Range { start, end, inclusive: true }))
                };
                around_root(low, &high).map(part).collect()
            }
            Draw::Random(Law::Uniform(low, high)) => {
                let part = |start: &Rational, end: &Rational| {
                    let law = Law::Uniform(start.clone(), end.clone());
                    ((end - start) / (high - low), Part::Narrowed(law))
                };
                vec![part(low, &root), part(&root, high)]
            }
            Draw::Random(Law::Geometric(p)) => {
                vec![(p.clone(), Part::Exactly(Rational::ZERO)), (&one - p, Part::Incremented)]
            }
            Draw::Random(_) | Draw::Forgotten => return self.enumerate(polynomial),
        };
        Obstacle::Split(draw, Box::new(parts.into_iter()))
    }

    /// The split into single values of the polynomial's draw that has the fewest.
    pub fn enumerate(&self, polynomial: &Polynomial) -> Obstacle {
        if self.is_forgotten(polynomial) {
            return Obstacle::Unsupported(TOO_MANY_CHOICES);
        }
        let counted = polynomial.draws().into_iter().filter_map(|d| Some((self.count(d)?, d)));
        let Some((count, draw)) = counted.min() else {
            return Obstacle::Unsupported(
                "a continuous or unbounded sample decides what happens next, \
                 so the states cannot be listed",
            );
        };
        match &self.draws[draw] {
            Draw::Chosen(choice, low, _) if count <= MAX_CHOICES => {
                if count > self.room {
                    return Obstacle::TooLarge("an untracked number has too many values");
                }
                let values = (0..count).map(|offset| low + Rational::from(offset));
                Obstacle::Refine(*choice, values.map(|value| (value.clone(), value)).collect())
            }
            Draw::Chosen(..) | Draw::Forgotten => Obstacle::Unsupported(TOO_MANY_CHOICES),
            Draw::Random(law) => {
                let words = 1 + law::probability_bits(law) / 64;
                if count.saturating_mul(words) > self.room {
                    return Obstacle::TooLarge("a sample has too many outcomes");
                }
                let parts = law::outcomes(law).map(|(share, value)| (share, Part::Exactly(value)));
                Obstacle::Split(draw, Box::new(parts))
            }
        }
    }
}
