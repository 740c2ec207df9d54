//! How far a run's float may be from the ideal real, and when that can turn a test.
//!
//! Only the values that have a positive probability of their own matter. A continuous value meets
//! a threshold so rarely that a proof leaves that out, as it does the grain of the draw itself.
//! `draws` finds where that does not hold.

use appl_ir::{ArithOp, Precision, Rational};

use super::draws::{Draws, Operand};
use crate::math::Range;

/// A range that reaches 2 to this power comes of a type's end or of an unbounded loop, and says
/// nothing about the numbers that a run will really meet.
pub(crate) const VAST_BITS: usize = 62;
/// A decimal with a longer numerator may be another fraction cut short, as 0.3333333333333333 is.
const LONGEST_NUMERATOR_BITS: usize = 44;
/// The grain of zero, which is a multiple of every power of two.
const COARSEST: i32 = 1 << 11;

/// What is known of a real beyond its range.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct FloatFacts {
    /// The accuracy of the values with a positive probability, if there are any.
    atoms: Option<Accuracy>,
    /// Whether it may have too many values to follow each one's rounding, or is rounded in a way
    /// that Rust leaves open.
    is_dense: bool,
    pub draws: Draws,
}

#[derive(Clone, Copy, PartialEq)]
enum Accuracy {
    /// A run has the ideal value, which is a multiple of 2^`grain`. If `while_small`, that holds
    /// only while no number outgrows the float's digits.
    Exact {
        grain: i32,
        while_small: bool,
    },
    /// A run has the `f64` nearest to the ideal value, so two such values compare as the ideal ones
    /// do. If `may_vanish`, it may be so small that a run has zero.
    Nearest {
        may_vanish: bool,
    },
    Rounded,
}

const NEAREST: Accuracy = Accuracy::Nearest { may_vanish: false };
const VANISHING: Accuracy = Accuracy::Nearest { may_vanish: true };

/// Why a run may decide a test otherwise than ideal arithmetic does.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct RoundingRisk {
    /// Whether its operands are rounded. If not, they are exact unless a number grows very large.
    pub is_rounded: bool,
    /// Whether an operand has too many values to follow each one's rounding.
    pub is_dense: bool,
    /// Whether rounding has swallowed a continuous draw, and so may turn more than a tie.
    pub is_swallowed: bool,
    /// The operands are below 2 to this power.
    pub bits: usize,
}

impl RoundingRisk {
    /// The risk where nothing is known.
    pub const UTMOST: Self =
        Self { is_rounded: true, is_dense: true, is_swallowed: false, bits: usize::MAX };

    pub(super) fn join(self, other: Self) -> Self {
        Self {
            is_rounded: self.is_rounded || other.is_rounded,
            is_dense: self.is_dense || other.is_dense,
            is_swallowed: self.is_swallowed || other.is_swallowed,
            bits: self.bits.max(other.bits),
        }
    }

    /// The risk that rounding turns a comparison of these values, or the cast of one value to an integer.
    pub(super) fn about(operands: &[&Estimated]) -> Option<Self> {
        let floats = || operands.iter().map(|operand| operand.float);
        let is_swallowed = floats().any(|own| own.draws.is_swallowed);
        let atoms = match operands {
            _ if is_swallowed => Accuracy::Rounded,
            [one, other] if one.float.draws.may_tie(other.float.draws) => Accuracy::Rounded,
            _ => floats().map(|own| own.atoms).reduce(|a, b| Some(a?.join(b?)))??,
        };
        let may_outgrow =
            |own: FloatFacts| matches!(own.atoms, Some(Accuracy::Exact { while_small: true, .. }));
        let is_rounded = atoms == Accuracy::Rounded
            || atoms == VANISHING
                && !floats().any(FloatFacts::is_dense)
                && operands.iter().all(|operand| may_be_tiny(&operand.range));
        (is_rounded || floats().any(may_outgrow)).then(|| Self {
            is_rounded,
            is_dense: floats().any(|own| own.is_dense),
            is_swallowed,
            bits: operands.iter().map(|operand| bits_of(&operand.range)).fold(0, usize::max),
        })
    }
}

impl Accuracy {
    fn join(self, other: Self) -> Self {
        match (self, other) {
            (Self::Exact { grain, while_small }, Self::Exact { grain: g, while_small: w }) => {
                Self::Exact { grain: grain.min(g), while_small: while_small || w }
            }
            (Self::Exact { .. }, other) | (other, Self::Exact { .. }) => other,
            (Self::Nearest { may_vanish }, Self::Nearest { may_vanish: v }) => {
                Self::Nearest { may_vanish: may_vanish || v }
            }
            _ => Self::Rounded,
        }
    }

    /// Of a value that is not exact, times 2^`power`.
    fn scaled(self, power: i32) -> Self {
        if power < 0 { self.join(VANISHING) } else { self }
    }

    /// After a number of this range is rounded to so many binary digits, in a type whose least
    /// normal number is 2^(`least` − 1).
    fn rounded(self, range: &Range, digits: u32, least: i32) -> Self {
        let (Self::Exact { grain, .. }, digits) = (self, digits as i32) else { return self };
        let limit = Rational::from(2).pow((digits + grain).unsigned_abs());
        let limit = if digits + grain < 0 { Rational::ONE / limit } else { limit };
        match range.magnitude() {
            _ if grain < least - digits => Self::Rounded,
            Some(size) if size <= limit => self,
            _ if is_vast(range) && grain > -digits => Self::Exact { grain, while_small: true },
            _ => Self::Rounded,
        }
    }
}

impl FloatFacts {
    pub const INTEGER: Self = Self::discrete(Accuracy::Exact { grain: 0, while_small: false });
    /// A float that the program is given.
    pub const ANY: Self = Self { is_dense: true, ..Self::discrete(NEAREST) };

    const fn discrete(accuracy: Accuracy) -> Self {
        Self { atoms: Some(accuracy), is_dense: false, draws: Draws::NONE }
    }

    pub fn continuous(draws: Draws) -> Self {
        Self { atoms: None, is_dense: true, draws }
    }

    pub fn of_constant(number: &Rational) -> Self {
        let is_float = Precision::Double.round(number.clone()) == *number;
        Self::discrete(match grain_of(number) {
            Some(grain) if is_float => Accuracy::Exact { grain, while_small: false },
            // Such a constant is a limit that a run hardly meets, as `Duration::MAX` is.
            Some(_) if is_vast(&Range::point(number.clone())) => {
                Accuracy::Exact { grain: 0, while_small: true }
            }
            _ if number.numerator().bits() <= LONGEST_NUMERATOR_BITS => NEAREST,
            _ => Accuracy::Rounded,
        })
    }

    pub fn is_exact(self) -> bool {
        matches!(self.atoms, Some(Accuracy::Exact { while_small: false, .. })) && !self.is_dense
    }

    pub fn is_continuous(self) -> bool {
        self.atoms.is_none()
    }

    pub fn is_dense(self) -> bool {
        self.is_dense
    }

    pub fn join(self, other: Self) -> Self {
        Self {
            atoms: self.atoms.into_iter().chain(other.atoms).reduce(Accuracy::join),
            is_dense: self.is_dense || other.is_dense,
            draws: self.draws.join(other.draws),
        }
    }

    /// As [`Self::join`], but a grain that keeps shrinking is forgotten.
    pub fn widened(self, other: Self) -> Self {
        let joined = Self { draws: self.draws.widened(other.draws), ..self.join(other) };
        match (self.atoms, joined.atoms) {
            (Some(Accuracy::Exact { grain: old, .. }), Some(Accuracy::Exact { grain, .. }))
                if grain < old && old < 0 =>
            {
                Self { atoms: Some(VANISHING), ..joined }
            }
            _ => joined,
        }
    }

    /// The same, known to have no value with a positive probability.
    pub fn without_atoms(self) -> Self {
        Self { atoms: None, ..self }
    }

    /// The value with no promise of how a run computes it.
    fn unfollowed(self) -> Self {
        if self.is_exact() { self } else { Self { is_dense: true, ..self } }
    }

    /// An irrational function of it, which Rust may round in any way.
    pub fn irrational(self, range: &Range) -> Self {
        Self {
            atoms: self.atoms.map(|_| Accuracy::Rounded),
            is_dense: true,
            draws: self.draws.through_a_function(range),
        }
    }

    /// A power, which Rust may round in any way unless the base is a power of two.
    pub fn raised(self) -> Self {
        if self.atoms == Some(VANISHING) { self } else { self.unfollowed() }
    }

    /// The facts for a value that `categorical` picks among several. A run's float for it is not followed,
    /// unless each is the float nearest to its ideal value.
    pub fn chosen(self) -> Self {
        let is_nearest = self.atoms == Some(NEAREST);
        if is_nearest { self } else { self.unfollowed() }
    }

    /// After a run rounds a value of this range.
    pub fn rounded(self, precision: Precision, range: &Range) -> Self {
        let atoms = self.atoms.map(|atoms| match (precision, atoms) {
            (Precision::Full | Precision::Single, Accuracy::Nearest { .. }) => Accuracy::Rounded,
            (Precision::Full, _) | (Precision::Whole, Accuracy::Exact { grain: 0.., .. }) => atoms,
            (Precision::Whole, _) => Accuracy::Rounded,
            (Precision::Single, _) => atoms.rounded(range, f32::MANTISSA_DIGITS, f32::MIN_EXP),
            // Below 1 there is no whole part to add.
            (Precision::Seconds, Accuracy::Nearest { .. })
                if range.magnitude().is_none_or(|size| size > Rational::ONE) =>
            {
                Accuracy::Rounded
            }
            _ => atoms.rounded(range, f64::MANTISSA_DIGITS, f64::MIN_EXP),
        });
        Self { atoms, draws: self.draws.rounded(precision, range), ..self }
    }

    /// The result of a real operator, before a run rounds it.
    pub fn of_operator(op: ArithOp, left: &Estimated, right: &Estimated) -> Self {
        let (a, b) = (left.float, right.float);
        let is_sum = matches!(op, ArithOp::Add | ArithOp::Sub);
        let scale = |value: &Estimated| {
            let power = value.range.as_point().filter(|_| value.float.is_exact())?;
            grain_of(power).filter(|_| power.numerator().abs().is_one() || is_power_of_two(power))
        };
        let is_zero = |value: &Estimated| value.range.as_point().is_some_and(Rational::is_zero);
        let zero = |value: &Estimated| {
            let may_be_zero = value.float.atoms.is_some() && value.range.contains(&Rational::ZERO);
            may_be_zero.then_some(Accuracy::Exact { grain: COARSEST, while_small: false })
        };
        let is_only_zero = |atoms| matches!(atoms, Some(Accuracy::Exact { grain: COARSEST, .. }));
        let (draws, may_cancel) = Draws::of_operator(op, &left.operand(), &right.operand());
        let atoms = match (op, a.atoms, b.atoms) {
            _ if may_cancel => Some(Accuracy::Rounded),
            _ if is_sum && is_zero(right) => a.atoms,
            _ if is_sum && is_zero(left) => b.atoms,
            (ArithOp::Mul | ArithOp::Div, None, _) | (ArithOp::Mul | ArithOp::Div, _, None) => {
                zero(left).or(zero(right).filter(|_| op == ArithOp::Mul))
            }
            (_, None, _) | (_, _, None) => None,
            (ArithOp::Mul | ArithOp::Div, atoms, _) if is_only_zero(atoms) => atoms,
            (
                _,
                Some(Accuracy::Exact { grain: g, while_small: v }),
                Some(Accuracy::Exact { grain: h, while_small: w }),
            ) => {
                let exact = |grain: i32| Accuracy::Exact {
                    grain: grain.clamp(-COARSEST, COARSEST),
                    while_small: v || w,
                };
                let exponent = right.range.ends().filter(|(low, _)| !low.is_negative());
                Some(match op {
                    ArithOp::Mul => exact(g + h),
                    ArithOp::Div => match scale(right) {
                        Some(power) => exact(g - power),
                        None if bits_of(&left.range) <= LONGEST_NUMERATOR_BITS
                            || is_vast(&left.range) =>
                        {
                            NEAREST
                        }
                        None => Accuracy::Rounded,
                    },
                    ArithOp::Pow if scale(left).is_some() => VANISHING,
                    ArithOp::Pow if g >= 0 && !right.range.has_negative() => exact(0),
                    ArithOp::Pow => exponent
                        .and_then(|(_, high)| i32::try_from(high.to_i64()?).ok()?.checked_mul(g))
                        .map_or(Accuracy::Rounded, exact),
                    _ => exact(g.min(h)),
                })
            }
            // A power of two changes only the exponent.
            (ArithOp::Mul, Some(atoms), _) if scale(right).is_some() => {
                scale(right).map(|power| atoms.scaled(power))
            }
            (ArithOp::Div, Some(atoms), _) if scale(right).is_some() => {
                scale(right).map(|power| atoms.scaled(-power))
            }
            (ArithOp::Mul, _, Some(atoms)) if scale(left).is_some() => {
                scale(left).map(|power| atoms.scaled(power))
            }
            _ => Some(Accuracy::Rounded),
        };
        Self { atoms, is_dense: a.is_dense || b.is_dense, draws }
    }
}

/// Whether it has numbers below the normal floats.
fn may_be_tiny(range: &Range) -> bool {
    let least = Rational::from_f64_exact(f64::MIN_POSITIVE).unwrap_or_default();
    !range.meet(&Range::between(-&least, least)).is_empty()
}

fn is_vast(range: &Range) -> bool {
    bits_of(range) > VAST_BITS
}

fn bits_of(range: &Range) -> usize {
    range.magnitude().map_or(usize::MAX, |size| size.ceil().bits())
}

/// The greatest k for which `number` is a multiple of 2^k.
fn grain_of(number: &Rational) -> Option<i32> {
    let twos = |whole: Rational| {
        let (mut rest, two) = (whole, Rational::from(2));
        (0..COARSEST)
            .take_while(|_| {
                rest = &rest / &two;
                rest.is_integer()
            })
            .count() as i32
    };
    if number.is_zero() {
        return Some(COARSEST);
    }
    let below = twos(number.denominator());
    (Rational::from(2).pow(below as u32) == number.denominator())
        .then(|| twos(number.numerator()) - below)
}

fn is_power_of_two(number: &Rational) -> bool {
    number.abs().to_u128().is_some_and(u128::is_power_of_two)
}

/// What is known of a number. A `bool` is 0 or 1.
#[derive(Clone, PartialEq)]
pub(super) struct Estimated {
    pub range: Range,
    pub float: FloatFacts,
}

impl Estimated {
    fn operand(&self) -> Operand<'_> {
        Operand {
            draws: self.float.draws,
            range: &self.range,
            is_continuous: self.float.is_continuous(),
        }
    }
}
