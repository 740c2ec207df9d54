//! Checks on values whose types the macro cannot see.
//!
//! Each is an inherent method for the types that it concerns. On any other type that method does
//! not apply, and Rust falls back on the method of [`OnOtherTypes`] of the same name.

use std::any::type_name;
use std::fmt::{self, Debug, Write};
use std::marker::PhantomData;

use appl_ir::ArithOp;
use appl_link::reflect::{Followed, Shallow};
use appl_link::syntax::Site;

use super::draws::Drawn;
use super::number::{Integer, Number, Primitive, overflow_if};
use crate::Cause;
use crate::state::fail;

/// The longest argument that is printed in full.
const MAX_PRINTED: usize = 40;

/// One value.
#[derive(Debug)]
pub struct Operand<'a, T: ?Sized>(pub &'a T);

/// The operands of a binary operator.
#[derive(Debug)]
pub struct Operands<'a, L: ?Sized, R: ?Sized>(pub &'a L, pub &'a R);

impl<L: Number, R: Number<Value = L::Value>> Operands<'_, L, R> {
    /// Checks `left op right`.
    #[inline]
    pub fn arithmetic(self, op: ArithOp, site: &Site) -> (L::Value, L::Value) {
        let (left, right) = (self.0.value(), self.1.value());
        left.check(op, right, site);
        (left, right)
    }
}

impl<L: Number<Value: Integer>, R: Number<Value: Integer>> Operands<'_, L, R> {
    /// Checks `left << right` or `left >> right`.
    #[inline]
    pub fn shift(self, site: &Site) -> (L::Value, R::Value) {
        let (left, right) = (self.0.value(), self.1.value());
        let places = 0..i128::from(<L::Value as Integer>::BITS);
        overflow_if(!right.to_i128().is_some_and(|amount| places.contains(&amount)), site);
        (left, right)
    }
}

impl<L: Number, R: Integer> Operands<'_, L, R> {
    /// Checks `left.pow(right)` or `left.powi(right)`.
    #[inline]
    pub fn power(self, site: &Site) {
        self.0.value().check_power(self.1.to_i128().unwrap_or(i128::MAX), site);
    }
}

impl<'a, T: Number> Operand<'a, T> {
    /// Checks `-value`.
    #[inline]
    pub fn negation(self, site: &Site) -> T::Value {
        self.0.value().check_negation(false, site);
        self.0.value()
    }

    /// Checks `value.abs()`.
    #[inline]
    pub fn absolute(self, site: &Site) {
        self.0.value().check_negation(true, site);
    }

    /// Checks that the value can be compared as a real number.
    #[inline]
    pub fn not_nan(self, site: &Site) {
        if self.0.value().is_nan() {
            fail(Cause::NotFinite, site);
        }
    }
}

/// Each row has a bound, a method that keeps such a value borrowed, and so unchanged, as long as its
/// result lives, and a method that has the type `bool` exactly where the first does borrow.
macro_rules! guards {
    ($([$($bound:tt)*] $T:ty: $hold:ident $is_held:ident;)*) => {$(
        #[allow(missing_docs, reason = "the macro explains them")]
        impl<'a, T: $($bound)*> Operand<'a, $T> {
            #[inline(always)]
            pub fn $hold(self) -> PhantomData<&'a ()> {
                PhantomData
            }

            pub fn $is_held(self) -> bool {
                true
            }
        }
    )*};
}

guards! {
    [Scalar] T: hold_number is_number_held;
    [Followed<Shallow> + ?Sized] T: hold_followed is_followed_held;
    [?Sized] &mut T: hold_exclusive is_exclusive_held;
}

/// What has no method of the standard library that changes it.
pub trait Scalar {}

impl<T: Number> Scalar for T {}

impl Scalar for std::time::Duration {}

impl<T: Debug + ?Sized> Operand<'_, T> {
    /// An argument as it appears in a call.
    pub fn printed(self) -> String {
        struct Short(String);
        impl Write for Short {
            fn write_str(&mut self, text: &str) -> fmt::Result {
                self.0.push_str(text);
                if self.0.len() <= MAX_PRINTED { Ok(()) } else { Err(fmt::Error) }
            }
        }
        let mut text = Short(String::new());
        write!(text, "{:?}", self.0).map_or_else(|_| "..".to_owned(), |()| text.0)
    }
}

impl<T: Clone> Operand<'_, T> {
    /// An argument for one run.
    #[inline]
    pub fn duplicate(self, _name: &str, _: &Site) -> T {
        self.0.clone()
    }
}

/// The methods of [`Operand`] and [`Operands`] on the types that they do not concern.
#[allow(missing_docs, clippy::wrong_self_convention, reason = "each mirrors an inherent method")]
pub trait OnOtherTypes: Sized {
    type Value: ?Sized;

    #[inline(always)]
    fn arithmetic(self, _: ArithOp, _: &Site) {}
    #[inline(always)]
    fn shift(self, _: &Site) {}
    #[inline(always)]
    fn power(self, _: &Site) {}
    #[inline(always)]
    fn negation(self, _: &Site) {}
    #[inline(always)]
    fn absolute(self, _: &Site) {}
    #[inline(always)]
    fn not_nan(self, _: &Site) {}
    #[inline(always)]
    fn hold_number(self) {}
    #[inline(always)]
    fn hold_followed(self) {}
    #[inline(always)]
    fn hold_exclusive(self) {}
    fn is_number_held(self) {}
    fn is_followed_held(self) {}
    fn is_exclusive_held(self) {}

    #[inline(always)]
    fn draw_in_range(self, _: &Site) -> Option<Drawn> {
        None
    }

    #[inline(always)]
    fn toss(self, _: &Site) -> Option<Drawn> {
        None
    }

    fn printed(self) -> String {
        "..".to_owned()
    }

    fn duplicate(self, name: &str, site: &Site) -> Self::Value
    where
        Self::Value: Sized,
    {
        let message = format!(
            "each run needs its own copy of the argument `{name}`, but `{}` is not `Clone`",
            type_name::<Self::Value>()
        );
        fail(Cause::BadArgument(message), site)
    }
}

impl<T: ?Sized> OnOtherTypes for Operand<'_, T> {
    type Value = T;
}

impl<L: ?Sized, R: ?Sized> OnOtherTypes for Operands<'_, L, R> {
    type Value = L;
}
