//! Samples and unknown values are kept open until a run needs to know something about them, and
//! are then split no further than that question requires.

use std::cmp::Ordering;
use std::rc::Rc;

use appl_ir::{ArithOp, CompareOp, Fault, Rational};

use crate::limits::{FEW_VALUES, MAX_UNTRACKED_VALUES};
use crate::math::distributions::law;
use crate::math::{Law, Polynomial, Range};
use crate::states::cost::Sample;

const TOO_MANY_CHOICES: &str = "an untracked number has too many possible values to list, \
    unless it is an integer that an `assume!` narrows";
const UNLISTED: &str = "a continuous or unbounded sample decides what happens next, \
    so the states cannot be listed";

/// The value of a variable on a path.
#[derive(Clone, Debug)]
pub(super) enum OpenValue {
    Known(Rational),
    /// A polynomial, not constant, in the path's draws.
    Open(Rc<Polynomial>),
}

impl OpenValue {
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
            _ => Self::new(&*self.polynomial() + &*other.polynomial()),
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
            Self::Known(value) => Rc::new(Polynomial::number(value.clone())),
            Self::Open(polynomial) => polynomial.clone(),
        }
    }
}

/// A value that has been drawn but not looked at.
#[derive(Clone, Debug)]
pub(super) enum OpenDraw {
    Random(Law),
    /// A continuous sample on one side of a comparison whose probability is irrational.
    Cut(Sample),
    /// The floor of a polynomial in other draws.
    Floor(Polynomial),
    Quotient(Quotient),
    Large(Large),
    /// An integer of the adversary's: its position among the state's choices, and its ends.
    Chosen(usize, Rational, Rational),
    /// An untracked number with too many values to list. Only a condition that is taken on trust
    /// may depend on it.
    Forgotten,
}

/// What is learnt about a draw on one side of a split.
pub(super) enum Finding {
    Exactly(Rational),
    Narrowed(Law),
    /// It is one more than a fresh draw of the same law.
    Incremented,
    /// It lies in this window, whose probability the path has yet to take.
    Cut(Sample),
    /// It is a number plus multiples of two fresh draws.
    Sum(Rational, [(Rational, Law); 2]),
    /// First the new draws, each with its place, where it replaces a draw or is appended. Then the replaced
    /// draws as polynomials in the new ones.
    Rewritten(Vec<(usize, OpenDraw)>, Vec<(usize, Polynomial)>),
}

impl Finding {
    /// The split of a draw into this one part.
    pub fn surely(self, draw: usize) -> Interruption {
        Interruption::Split(draw, Box::new(std::iter::once((Rational::ONE, self))))
    }
}

/// Why an instruction cannot go ahead yet, or at all.
pub(super) enum Interruption {
    /// The path has to fork on a draw: the parts, each with its probability.
    Split(usize, Box<dyn Iterator<Item = (Rational, Finding)>>),
    /// The path has to fork on a draw, and the parts have irrational probabilities.
    Cut(usize, Box<[Sample; 2]>),
    /// The path needs a further draw, which is computed from the draws that it has.
    Unnamed(Box<OpenDraw>),
    /// One of the adversary's choices has to be divided into these ranges.
    Refine(usize, Vec<(Rational, Rational)>),
    /// The run panics for this reason, or without one fails an `assume!`.
    Fault(Option<Fault>),
    /// The engine does not apply.
    Unsupported(&'static str),
    /// The engine would pass its budget.
    TooLarge(&'static str),
}

/// Answers questions about values, given a path's draws.
pub(super) struct Draws<'a> {
    pub draws: &'a [OpenDraw],
    /// The most values that may be enumerated.
    pub room: usize,
}

impl Draws<'_> {
    pub fn known(&self, value: &OpenValue) -> Result<Rational, Interruption> {
        match value {
            OpenValue::Known(value) => Ok(value.clone()),
            OpenValue::Open(polynomial) => Err(self.enumerate(polynomial)),
        }
    }

    /// The value as a state holds it: `None` if it is forgotten.
    pub fn stored(&self, value: &OpenValue) -> Result<Option<Rational>, Interruption> {
        if let OpenValue::Known(value) = value {
            return Ok(Some(value.clone()));
        }
        match self.known(value) {
            Err(Interruption::Unsupported(TOO_MANY_CHOICES)) => Ok(None),
            known => known.map(Some),
        }
    }

    pub fn is_forgotten(&self, polynomial: &Polynomial) -> bool {
        polynomial.draws().iter().any(|&draw| matches!(self.draws[draw], OpenDraw::Forgotten))
    }

    /// Whether `left op right`, almost surely.
    pub fn compare(
        &self,
        op: CompareOp,
        left: &OpenValue,
        right: &OpenValue,
    ) -> Result<bool, Interruption> {
        if let (OpenValue::Known(left), OpenValue::Known(right)) = (left, right) {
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
            _ => Err(self.split_for(op, &difference)),
        }
    }

    /// A split toward the answer to `difference op 0`. An inequality splits a wide range in two and
    /// leaves its root in one of the parts, so that each answer has all its values in one range.
    fn split_for(&self, op: CompareOp, difference: &Polynomial) -> Interruption {
        let half_step = difference.root().and_then(|(draw, root)| match &self.draws[draw] {
            OpenDraw::Random(law @ Law::Range { .. })
                if root.is_integer() && law::count(law) > Some(FEW_VALUES) =>
            {
                Some(difference.terms().last()?.1.abs() / Rational::from(2))
            }
            _ => None,
        });
        match (op, half_step) {
            (CompareOp::Lt | CompareOp::Ge, Some(half)) => self.split_at(difference, -half),
            (CompareOp::Le | CompareOp::Gt, Some(half)) => self.split_at(difference, half),
            _ => self.split_at_zero(difference),
        }
    }

    /// How many combinations of outcomes the value depends on, if finitely many.
    pub fn combinations(&self, value: &OpenValue) -> Option<usize> {
        let draws = value.polynomial().draws();
        draws.iter().try_fold(1, |all: usize, &draw| Some(all.saturating_mul(self.count(draw)?)))
    }

    /// Whether the value depends on a draw from a range that has more values than this.
    pub fn is_wider_than(&self, most: usize, value: &OpenValue) -> bool {
        let is_wide = |&draw: &usize| match &self.draws[draw] {
            OpenDraw::Random(law @ Law::Range { .. }) => law::count(law) > Some(most),
            _ => false,
        };
        matches!(value, OpenValue::Open(open) if open.draws().iter().any(is_wide))
    }

    pub fn range(&self, polynomial: &Polynomial) -> Range {
        polynomial.range(|draw| self.range_of(draw))
    }

    pub(super) fn range_of(&self, draw: usize) -> Range {
        match &self.draws[draw] {
            OpenDraw::Random(law) => law::range(law),
            OpenDraw::Cut(sample) => sample.range(),
            OpenDraw::Floor(of) => self.range_of_floor(of),
            OpenDraw::Chosen(_, low, high) => Range::between(low.clone(), high.clone()),
            OpenDraw::Quotient(quotient) => quotient.range(),
            OpenDraw::Large(large) => large.range.clone(),
            OpenDraw::Forgotten => Range::default(),
        }
    }

    /// Whether the polynomial is known to take each single value with probability zero.
    pub(super) fn is_continuous(&self, polynomial: &Polynomial) -> bool {
        let draws = polynomial.draws();
        let has_density = |&draw: &usize| match &self.draws[draw] {
            OpenDraw::Random(law) => law::has_density(law),
            other => matches!(other, OpenDraw::Cut(_)),
        };
        // The adversary may pick a number to cancel a sample that it has seen, and a floor is not
        // independent of the other draws.
        let may_cancel =
            |&draw: &usize| matches!(self.draws[draw], OpenDraw::Forgotten | OpenDraw::Floor(_));
        draws.iter().any(has_density)
            && (polynomial.degree() == 1 || draws.iter().all(has_density))
            && !draws.iter().any(may_cancel)
    }

    fn count(&self, draw: usize) -> Option<usize> {
        match &self.draws[draw] {
            OpenDraw::Random(law) => law::count(law),
            OpenDraw::Chosen(_, low, high) => Some(law::integers_between(low, high)),
            _ => None,
        }
    }

    pub(super) fn split_at(&self, polynomial: &Polynomial, value: Rational) -> Interruption {
        self.split_at_zero(&polynomial.plus_number(-value))
    }

    /// A split after which more is known about the polynomial's sign.
    fn split_at_zero(&self, polynomial: &Polynomial) -> Interruption {
        let Some((draw, root)) = polynomial.root() else {
            return self.trim(polynomial).unwrap_or_else(|| self.enumerate(polynomial));
        };
        let one = Rational::ONE;
        let around_root = |low: &Rational, high: &Rational| {
            let below = (low.clone(), root.ceil() - &one);
            let above = (root.floor() + &one, high.clone());
            [below, (root.ceil(), root.floor()), above]
                .into_iter()
                .filter(|(low, high)| low <= high)
        };
        let parts = match &self.draws[draw] {
            OpenDraw::Chosen(choice, low, high) => {
                return Interruption::Refine(*choice, around_root(low, high).collect());
            }
            OpenDraw::Random(Law::Range { start: low, end, inclusive }) => {
                let high = end - Rational::from(!inclusive);
                let part = |(start, end): (Rational, Rational)| {
                    let share = (&end - &start + &one) / (&high - low + &one);
                    (share, Finding::Narrowed(Law::Range { start, end, inclusive: true }))
                };
                around_root(low, &high).map(part).collect()
            }
            OpenDraw::Random(Law::Uniform(low, high)) => {
                let part = |start: &Rational, end: &Rational| {
                    let law = Law::Uniform(start.clone(), end.clone());
                    ((end - start) / (high - low), Finding::Narrowed(law))
                };
                vec![part(low, &root), part(&root, high)]
            }
            OpenDraw::Random(Law::Geometric(p)) => {
                vec![
                    (p.clone(), Finding::Exactly(Rational::ZERO)),
                    (&one - p, Finding::Incremented),
                ]
            }
            OpenDraw::Random(law) if law::has_irrational_parts(law) => {
                return cut(draw, &Sample { law: law.clone(), window: Range::default() }, root);
            }
            OpenDraw::Cut(sample) => return cut(draw, sample, root),
            OpenDraw::Floor(of) => {
                // The floor is below the root where its operand is, and above it from the next integer on.
                let is_below = self.range_of(draw).low.is_none_or(|low| low < root.ceil());
                return self.split_at(of, if is_below { root.ceil() } else { root.floor() + one });
            }
            OpenDraw::Random(_)
            | OpenDraw::Quotient(_)
            | OpenDraw::Large(_)
            | OpenDraw::Forgotten => {
                return self.enumerate(polynomial);
            }
        };
        Interruption::Split(draw, Box::new(parts.into_iter()))
    }

    /// For a sum of multiples of draws that each have many values: splits off the values of one
    /// draw at which the others cannot change the sum's sign.
    fn trim(&self, sum: &Polynomial) -> Option<Interruption> {
        let is_wide = |&draw: &usize| match &self.draws[draw] {
            OpenDraw::Random(law @ Law::Range { .. }) => law::count(law) > Some(FEW_VALUES),
            OpenDraw::Random(law) => law::has_density(law),
            other => matches!(other, OpenDraw::Cut(_)),
        };
        if sum.degree() != 1 || !sum.draws().iter().all(is_wide) {
            return None;
        }
        sum.terms().iter().find_map(|(monomial, slope)| {
            let (draw, own) =
                (monomial.draws().next()?, Polynomial::term(*monomial, slope.clone()));
            let Range { low, high } = self.range(&sum.with_draw(draw, &Polynomial::ZERO));
            let lines = [low, high].into_iter().flatten().map(|end| own.plus_number(end));
            let mut undecided = lines.filter(|line| {
                let Range { low, high } = self.range(line);
                let reaches = |end: Option<Rational>, side: fn(&Rational) -> bool| {
                    end.is_none_or(|end| side(&end) || (end.is_zero() && !self.is_continuous(line)))
                };
                reaches(low, Rational::is_negative) && reaches(high, Rational::is_positive)
            });
            Some(self.split_at_zero(&undecided.next()?))
        })
    }

    /// The split into single values of the polynomial's draw that has the fewest.
    pub fn enumerate(&self, polynomial: &Polynomial) -> Interruption {
        if self.is_forgotten(polynomial) {
            return Interruption::Unsupported(TOO_MANY_CHOICES);
        }
        if let Some(step) = self.free_quotient(polynomial) {
            return step;
        }
        let counted = polynomial.draws().into_iter().filter_map(|d| Some((self.count(d)?, d)));
        let Some((count, draw)) = counted.min() else { return self.list_floor(polynomial) };
        match &self.draws[draw] {
            OpenDraw::Chosen(choice, low, _) if count <= MAX_UNTRACKED_VALUES => {
                if count > self.room {
                    return Interruption::TooLarge("an untracked number has too many values");
                }
                let values = (0..count).map(|offset| low + Rational::from(offset));
                Interruption::Refine(*choice, values.map(|value| (value.clone(), value)).collect())
            }
            OpenDraw::Chosen(..) | OpenDraw::Forgotten => {
                Interruption::Unsupported(TOO_MANY_CHOICES)
            }
            OpenDraw::Cut(_) | OpenDraw::Floor(_) | OpenDraw::Quotient(_) | OpenDraw::Large(_) => {
                Interruption::Unsupported(UNLISTED)
            }
            OpenDraw::Random(law) => {
                let words = 1 + law::probability_bits(law) / 64;
                if count.saturating_mul(words) > self.room {
                    return Interruption::TooLarge("a sample has too many outcomes");
                }
                let parts =
                    law::outcomes(law).map(|(share, value)| (share, Finding::Exactly(value)));
                Interruption::Split(draw, Box::new(parts))
            }
        }
    }

    /// A step toward the single values of a floor in the polynomial, if one has finitely many.
    fn list_floor(&self, polynomial: &Polynomial) -> Interruption {
        let step = |draw: usize| {
            let OpenDraw::Floor(of) = &self.draws[draw] else { return None };
            let range = self.range_of(draw);
            let (low, high) = range.ends()?;
            Some(if low == high {
                Finding::Exactly(low.clone()).surely(draw)
            } else {
                self.halve(of)
            })
        };
        polynomial.draws().into_iter().find_map(step).unwrap_or(Interruption::Unsupported(UNLISTED))
    }
}

/// The two sides of a point that lies strictly inside the sample's range.
fn cut(draw: usize, sample: &Sample, at: Rational) -> Interruption {
    let Range { low, high } = sample.window.clone();
    let windows = [Range { low, high: Some(at.clone()) }, Range { low: Some(at), high }];
    Interruption::Cut(
        draw,
        Box::new(windows.map(|window| Sample { law: sample.law.clone(), window })),
    )
}

/// A large number of which a state keeps only the range, or a result computed from such numbers. A test of
/// it is followed only if the range decides the test.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Large {
    pub range: Range,
    /// The operator and the operands, by which a result is found again.
    pub origin: Option<(ArithOp, [Polynomial; 2])>,
}

/// The draw h.
#[derive(Clone, Debug)]
pub(super) struct Quotient {
    pub remainder: Polynomial,
    /// p
    pub count: Rational,
    /// Whether k is so large that h may be p.
    pub may_carry: bool,
}
