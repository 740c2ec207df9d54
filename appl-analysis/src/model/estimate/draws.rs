//! The continuous draws that a float depends on.
//!
//! Such a float meets a threshold with probability zero, so rounding turns no test of it. That
//! fails where the draws cancel, as in `x * 0.1 * 10.0 == x`, or where rounding swallows them.

use std::collections::HashMap;

use appl_ir::{ArithOp, Function, Precision, Rational, Stmt, StmtKind};

use crate::math::Range;
use crate::model::rewrite::statements;

/// A set of draws. Each site has four bits: for its latest three draws, and for all before them.
pub(super) type Set = u128;
const BITS_PER_SITE: u32 = 4;
/// The bit of each site that stands for many draws.
const OLDEST: Set = Set::MAX / 0xF * 0x8;
/// A draw is swallowed if it spans fewer floats than this.
const FEWEST_FLOATS: f64 = 256.0;

/// The statements that draw. Beyond 32 they share their bits, which only loses precision.
pub(super) struct Sites {
    /// The bit of the latest draw, by the address of the statement.
    latest: HashMap<usize, Set>,
    /// For each function, the bits of all the draws that a call of it may make.
    pub in_call: Vec<Set>,
}

impl Sites {
    pub fn of(functions: &[Function]) -> Self {
        let mut sites = Self { latest: HashMap::new(), in_call: vec![0; functions.len()] };
        let mut calls = Vec::new();
        for (id, function) in functions.iter().enumerate().rev() {
            for stmt in statements(&function.body) {
                match &stmt.kind {
                    StmtKind::Sample { distribution, .. } if distribution.is_continuous() => {
                        let bit = 1 << (sites.latest.len() as u32 * BITS_PER_SITE % Set::BITS);
                        sites.latest.insert(std::ptr::from_ref(stmt).addr(), bit);
                        sites.in_call[id] |= bit;
                    }
                    StmtKind::Call { callee, .. } => calls.push((id, callee.0)),
                    _ => {}
                }
            }
        }
        let mut before = Vec::new();
        while before != sites.in_call {
            before.clone_from(&sites.in_call);
            calls.iter().for_each(|&(id, callee)| sites.in_call[id] |= sites.in_call[callee]);
        }
        sites
    }

    /// The bit of the draw that `stmt` makes, or none if that is discrete.
    pub fn latest(&self, stmt: &Stmt) -> Set {
        self.latest.get(&std::ptr::from_ref(stmt).addr()).copied().unwrap_or(0)
    }
}

/// How the continuous part of a value depends on the draws.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Draws {
    /// The draws that the value may depend on.
    pub possible: Set,
    /// The draws that the value certainly varies with, and among those the ones that make it rise, or fall.
    certain: Set,
    rising: Set,
    falling: Set,
    /// Whether a run has rounded it since it was drawn.
    is_rounded: bool,
    /// Whether a draw may be in a divisor, so that a product may cancel it.
    has_divisor: bool,
    /// About how far the draws move it, at most.
    spread: f64,
    /// Whether rounding was so coarse that the draws leave only a few different floats. The value then has
    /// atoms.
    pub is_swallowed: bool,
}

/// What [`Draws::of_operator`] needs to know of an operand.
pub(super) struct Operand<'a> {
    pub draws: Draws,
    pub range: &'a Range,
    pub is_continuous: bool,
}

impl Draws {
    pub const NONE: Self = Self {
        possible: 0,
        certain: 0,
        rising: 0,
        falling: 0,
        is_rounded: false,
        has_divisor: false,
        spread: 0.0,
        is_swallowed: false,
    };

    pub fn fresh(draw: Set, parameters: Self, spread: Option<Rational>) -> Self {
        let spread = spread.map_or(f64::INFINITY, |spread| spread.to_f64()) + parameters.spread;
        Self {
            possible: parameters.possible | draw,
            certain: draw,
            rising: draw,
            spread,
            ..Self::NONE
        }
    }

    /// The same, once there is a new draw at each site of `latest`.
    pub fn aged(self, latest: Set) -> Self {
        let sites = latest * 0xF;
        let shifted = |set: Set| set & !sites | (set & sites & !OLDEST) << 1;
        Self {
            possible: shifted(self.possible) | self.possible & OLDEST,
            certain: shifted(self.certain) & !OLDEST,
            rising: shifted(self.rising) & !OLDEST,
            falling: shifted(self.falling) & !OLDEST,
            ..self
        }
    }

    pub fn join(self, other: Self) -> Self {
        if self.possible == 0 || other.possible == 0 {
            return if self.possible == 0 { other } else { self };
        }
        Self {
            certain: self.certain & other.certain,
            rising: self.rising & other.rising,
            falling: self.falling & other.falling,
            spread: self.spread.max(other.spread),
            ..self.with(other)
        }
    }

    /// As [`Self::join`], but a spread that keeps growing is forgotten.
    pub fn widened(self, other: Self) -> Self {
        let spread = if other.spread > self.spread { f64::INFINITY } else { self.spread };
        Self { spread, ..self.join(other) }
    }

    /// Whether the two may be equal in ideal numbers and differ in a run.
    pub fn may_tie(self, other: Self) -> bool {
        let own = self.certain & !other.possible | other.certain & !self.possible;
        self.possible & other.possible != 0 && own == 0 && (self.is_rounded || other.is_rounded)
    }

    pub fn is_empty(self) -> bool {
        self.possible == 0
    }

    /// For a comparison with a value that is known to have none of these draws.
    pub fn unshared(self) -> Self {
        Self { possible: 0, ..self }
    }

    pub fn negated(self) -> Self {
        Self { rising: self.falling, falling: self.rising, ..self }
    }

    /// After a function that may rise or fall.
    pub fn folded(self) -> Self {
        Self { rising: 0, falling: 0, ..self }
    }

    /// After an irrational function, which a product with another such may cancel. The draws move
    /// the result no further than its `range` is wide, so a later rounding may still swallow them.
    pub fn through_a_function(self, range: &Range) -> Self {
        let width = range.ends().map_or(f64::INFINITY, |(low, high)| (high - low).to_f64());
        let spread = if self.spread == 0.0 { 0.0 } else { width };
        Self { has_divisor: self.possible != 0, spread, ..self.folded() }
    }

    /// After a run rounds a value of this range.
    pub fn rounded(self, precision: Precision, range: &Range) -> Self {
        if self.possible == 0 {
            return self;
        }
        let gap = match precision {
            Precision::Full => 0.0,
            Precision::Whole => 1.0,
            Precision::Single => least_size(range) * f64::from(f32::EPSILON),
            Precision::Double | Precision::Seconds => least_size(range) * f64::EPSILON,
        };
        let is_swallowed = self.spread > 0.0 && self.spread < FEWEST_FLOATS * gap;
        Self { is_rounded: true, is_swallowed: self.is_swallowed || is_swallowed, ..self }
    }

    /// Of the result of a real operator, and whether the draws of its operands may cancel there.
    pub fn of_operator(op: ArithOp, left: &Operand, right: &Operand) -> (Self, bool) {
        let (a, b) = (Self::beside(left, right), Self::beside(right, left));
        let (mut a, mut b) = match op {
            ArithOp::Add => (a, b),
            ArithOp::Sub => (a, b.negated()),
            ArithOp::Mul => {
                (a.times(right, most_size(right.range)), b.times(left, most_size(left.range)))
            }
            ArithOp::Div => (
                a.times(right, 1.0 / least_size(right.range)),
                b.negated().times(left, f64::INFINITY),
            ),
            _ => (a.folded().scaled(f64::INFINITY), b.folded().scaled(f64::INFINITY)),
        };
        b.has_divisor |= op == ArithOp::Div && b.possible != 0;
        a.has_divisor |= op == ArithOp::Pow && a.possible != 0 && right.range.has_negative();
        let merged = |one: Set, other: Set| one & other | one & !b.possible | other & !a.possible;
        let (rising, falling) = (merged(a.rising, b.rising), merged(a.falling, b.falling));
        // No product of two polynomials is constant.
        let is_polynomial = op == ArithOp::Mul && !a.has_divisor && !b.has_divisor;
        let own = a.certain & !b.possible | b.certain & !a.possible;
        let certain = if is_polynomial { a.certain | b.certain } else { own | rising | falling };
        let may_cancel = a.possible & b.possible != 0 && certain == 0 && !is_polynomial;
        (Self { certain, rising, falling, spread: a.spread + b.spread, ..a.with(b) }, may_cancel)
    }

    /// Where `value` is discrete, a result varies only with the draws of `other`.
    fn beside(value: &Operand, other: &Operand) -> Self {
        let is_certain = value.is_continuous || other.draws.possible == 0;
        let draws = value.draws;
        if is_certain { draws } else { Self { certain: 0, ..draws.folded() } }
    }

    /// Times a number of the sign of `factor`, and of at most this size.
    fn times(self, factor: &Operand, size: f64) -> Self {
        match (factor.range.has_negative(), factor.range.has_positive()) {
            (true, true) => self.folded(),
            (true, false) => self.negated(),
            (false, _) => self,
        }
        .scaled(size)
    }

    fn scaled(self, size: f64) -> Self {
        Self {
            spread: if self.spread == 0.0 || size == 0.0 { 0.0 } else { self.spread * size },
            ..self
        }
    }

    /// With all that may hold of `other` too.
    fn with(self, other: Self) -> Self {
        Self {
            possible: self.possible | other.possible,
            is_rounded: self.is_rounded || other.is_rounded,
            has_divisor: self.has_divisor || other.has_divisor,
            is_swallowed: self.is_swallowed || other.is_swallowed,
            ..self
        }
    }
}

fn least_size(range: &Range) -> f64 {
    let ends = range.low.clone().into_iter().chain(range.negated().low);
    ends.map(|end| end.to_f64()).fold(0.0, f64::max)
}

fn most_size(range: &Range) -> f64 {
    range.magnitude().map_or(f64::INFINITY, |size| size.to_f64())
}
