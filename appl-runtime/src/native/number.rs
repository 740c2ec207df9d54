//! The types that are numbers, and when arithmetic on them fails.

use std::fmt::Display;

use appl_ir::ArithOp;
use appl_link::syntax::Site;

use super::forms::finite;
use crate::Cause;
use crate::state::{fail, is_in_run};

/// A primitive number or `bool`.
pub trait Primitive: Copy {
    /// Ends the run if `self op other` has no value in the type.
    #[inline]
    fn check(self, _op: ArithOp, _other: Self, _site: &Site) {}

    /// Ends the run if `-self`, or with `only_if_negative` its absolute value, has none.
    #[inline]
    fn check_negation(self, _only_if_negative: bool, _site: &Site) {}

    /// Ends the run if this power has none.
    #[inline]
    fn check_power(self, _exponent: i128, _site: &Site) {}

    /// Whether it is a float that is not a number.
    #[inline]
    fn is_nan(self) -> bool {
        false
    }
}

/// A primitive, or a reference to one, which Rust's operators take alike.
pub trait Number {
    /// The primitive.
    type Value: Primitive;
    /// Its value.
    fn value(&self) -> Self::Value;
}

/// A number that can be taken as a real.
#[diagnostic::on_unimplemented(
    message = "expected a number here, found `{Self}`",
    label = "a cost, a probability or a parameter of a distribution is an integer or a float",
    note = "convert it first, as in `delay.as_millis()` or `u8::from(flag)`"
)]
pub trait Amount {
    /// The nearest `f64`.
    fn amount(&self) -> f64;
}

/// A primitive integer.
#[diagnostic::on_unimplemented(
    message = "expected an integer here, found `{Self}`",
    note = "a real number between `a` and `b` is `sample!(uniform(a, b))`"
)]
pub trait Integer: Copy + PartialOrd + Display + Amount {
    /// The type's width.
    const BITS: u32;
    /// The value, if it fits.
    fn to_i128(self) -> Option<i128>;
    /// `self - start`, which is not negative.
    fn distance_from(self, start: Self) -> u128;
    /// `self + distance`, which fits.
    fn advanced_by(self, distance: u128) -> Self;
}

macro_rules! numbers {
    ($($T:ty)*) => {$(
        impl Number for $T {
            type Value = Self;
            #[inline(always)]
            fn value(&self) -> Self {
                *self
            }
        }
    )*};
}

macro_rules! amounts {
    ($($T:ty)*) => {$(
        #[diagnostic::do_not_recommend]
        impl Amount for $T {
            #[inline(always)]
            fn amount(&self) -> f64 {
                *self as f64
            }
        }
    )*};
}

macro_rules! integers {
    ($($Int:ty)*) => {$(
        impl Primitive for $Int {
            #[inline]
            fn check(self, op: ArithOp, other: Self, site: &Site) {
                let overflows = match op {
                    ArithOp::Add => self.overflowing_add(other).1,
                    ArithOp::Sub => self.overflowing_sub(other).1,
                    ArithOp::Mul => self.overflowing_mul(other).1,
                    ArithOp::Div | ArithOp::Rem if other == 0 => fail(Cause::DivisionByZero, site),
                    ArithOp::Div | ArithOp::Rem => self.overflowing_div(other).1,
                    _ => false,
                };
                overflow_if(overflows, site);
            }

            #[inline]
            fn check_negation(self, only_if_negative: bool, site: &Site) {
                overflow_if(self.overflowing_neg().1 && !(only_if_negative && self > 0), site);
            }

            #[inline]
            fn check_power(self, exponent: i128, site: &Site) {
                let power = u32::try_from(exponent).map(|exponent| self.checked_pow(exponent));
                overflow_if(power == Ok(None), site);
            }
        }

        #[diagnostic::do_not_recommend]
        impl Integer for $Int {
            const BITS: u32 = Self::BITS;

            #[inline]
            fn to_i128(self) -> Option<i128> {
                i128::try_from(self).ok()
            }

            #[inline]
            fn distance_from(self, start: Self) -> u128 {
                self.abs_diff(start) as u128
            }

            #[inline]
            fn advanced_by(self, distance: u128) -> Self {
                self.wrapping_add(distance as Self)
            }
        }

        numbers!($Int);
        amounts!($Int);
    )*};
}

integers!(i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize);
numbers!(bool f32 f64);
amounts!(f32 f64);

#[inline(always)]
pub(super) fn overflow_if(overflows: bool, site: &Site) {
    if overflows {
        fail(Cause::Overflow, site);
    }
}

impl Primitive for bool {}

/// A plain call leaves an `f32` unchecked.
impl Primitive for f32 {
    #[inline]
    fn check(self, op: ArithOp, other: Self, site: &Site) {
        let result = match op {
            ArithOp::Add => self + other,
            ArithOp::Sub => self - other,
            ArithOp::Mul => self * other,
            ArithOp::Div => self / other,
            _ => self % other,
        };
        fail_in_run_if(!result.is_finite(), site);
    }

    #[inline]
    fn check_power(self, exponent: i128, site: &Site) {
        fail_in_run_if(!self.powi(exponent as i32).is_finite(), site);
    }

    #[inline]
    fn is_nan(self) -> bool {
        self.is_nan() && is_in_run()
    }
}

#[inline]
fn fail_in_run_if(is_not_finite: bool, site: &Site) {
    if is_not_finite && is_in_run() {
        fail(Cause::NotFinite, site);
    }
}

impl Primitive for f64 {
    #[inline]
    fn check(self, op: ArithOp, other: Self, site: &Site) {
        let result = match op {
            ArithOp::Add => self + other,
            ArithOp::Sub => self - other,
            ArithOp::Mul => self * other,
            _ if other == 0.0 => fail(Cause::DivisionByZero, site),
            ArithOp::Div => self / other,
            _ => self % other,
        };
        finite(result, site);
    }

    #[inline]
    fn check_negation(self, _: bool, site: &Site) {
        if self.is_nan() {
            fail(Cause::NotFinite, site);
        }
    }

    #[inline]
    fn check_power(self, exponent: i128, site: &Site) {
        finite(self.powi(exponent as i32), site);
    }

    #[inline]
    fn is_nan(self) -> bool {
        self.is_nan()
    }
}

impl<T: Number> Number for &T {
    type Value = T::Value;

    #[inline(always)]
    fn value(&self) -> T::Value {
        (**self).value()
    }
}

#[diagnostic::do_not_recommend]
impl<T: Amount> Amount for &T {
    #[inline]
    fn amount(&self) -> f64 {
        (**self).amount()
    }
}
