//! Checks on values whose types the macro cannot see.
//!
//! Each is an inherent method for the types that it concerns. On any other type that method does
//! not apply, and Rust falls back on the method of [`OnOtherTypes`] of the same name. Their results
//! differ in type, which tells the linker which one was chosen.

use std::any::type_name;
use std::fmt::{self, Debug, Write};
use std::marker::PhantomData;

use appl_ir::link::Constant;
use appl_ir::{ArithOp, Span};

use super::number::{Argument, Integer, Number, Primitive, overflow_if};
use crate::{Call, Cause, fail};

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
    pub fn arithmetic(self, op: ArithOp, span: &Span) -> (L::Value, L::Value) {
        let (left, right) = (self.0.value(), self.1.value());
        left.check(op, right, span);
        (left, right)
    }
}

impl<L: Number<Value: Integer>, R: Number<Value: Integer>> Operands<'_, L, R> {
    /// Checks `left << right` or `left >> right`.
    #[inline]
    pub fn shift(self, span: &Span) -> (L::Value, R::Value) {
        let (left, right) = (self.0.value(), self.1.value());
        let places = 0..i128::from(<L::Value as Integer>::BITS);
        overflow_if(!right.to_i128().is_some_and(|amount| places.contains(&amount)), span);
        (left, right)
    }
}

impl<L: Number, R: Integer> Operands<'_, L, R> {
    /// Checks `left.pow(right)` or `left.powi(right)`.
    #[inline]
    pub fn power(self, span: &Span) {
        self.0.value().check_power(self.1.to_i128().unwrap_or(i128::MAX), span);
    }
}

impl<'a, T: Number> Operand<'a, T> {
    /// Checks `-value`.
    #[inline]
    pub fn negation(self, span: &Span) -> T::Value {
        self.0.value().check_negation(false, span);
        self.0.value()
    }

    /// Checks `value.abs()`.
    #[inline]
    pub fn absolute(self, span: &Span) {
        self.0.value().check_negation(true, span);
    }

    /// Checks that the value can be compared as a real number.
    #[inline]
    pub fn not_nan(self, span: &Span) {
        if self.0.value().is_nan() {
            fail(Cause::NotFinite, span);
        }
    }

    /// Keeps the value borrowed, and so unchanged, as long as the result lives.
    #[inline(always)]
    pub fn hold(self) -> PhantomData<&'a ()> {
        PhantomData
    }

    /// Has the type `bool` if `hold` does borrow.
    pub fn is_held(self) -> bool {
        true
    }
}

impl<T: Primitive> Operand<'_, T> {
    /// The value, which is not behind a reference, so that its inherent methods come first.
    pub fn primitive(self) -> T {
        *self.0
    }
}

impl<T: Argument> Operand<'_, T> {
    /// Has the argument's type if `track` passes it on.
    pub fn tracked(self) -> T {
        super::unreachable_value()
    }

    /// Passes an argument to the analysis.
    pub fn track(self, name: &str, call: &mut Call) {
        call.track(name, self.0.number());
    }

    /// Passes a constant to the linker.
    pub fn constant(self) -> Constant {
        Constant { type_name: type_name::<T>(), number: self.0.number().ok() }
    }
}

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
    pub fn duplicate(self, _name: &str, _: &Span) -> T {
        self.0.clone()
    }
}

/// The methods of [`Operand`] and [`Operands`] on the types that they do not concern.
#[allow(missing_docs, clippy::wrong_self_convention, reason = "each mirrors an inherent method")]
pub trait OnOtherTypes: Sized {
    type Value: ?Sized;

    #[inline(always)]
    fn arithmetic(self, _: ArithOp, _: &Span) {}
    #[inline(always)]
    fn shift(self, _: &Span) {}
    #[inline(always)]
    fn power(self, _: &Span) {}
    #[inline(always)]
    fn negation(self, _: &Span) {}
    #[inline(always)]
    fn absolute(self, _: &Span) {}
    #[inline(always)]
    fn not_nan(self, _: &Span) {}
    #[inline(always)]
    fn hold(self) {}
    fn is_held(self) {}
    fn primitive(self) {}
    fn tracked(self) {}
    fn track(self, _: &str, _: &mut Call) {}

    fn constant(self) -> Constant {
        Constant { type_name: type_name::<Self::Value>(), number: None }
    }

    fn printed(self) -> String {
        "..".to_owned()
    }

    fn duplicate(self, name: &str, span: &Span) -> Self::Value
    where
        Self::Value: Sized,
    {
        let message = format!(
            "each run needs its own copy of the argument `{name}`, but `{}` is not `Clone`",
            type_name::<Self::Value>()
        );
        fail(Cause::BadArgument(message), span)
    }
}

impl<T: ?Sized> OnOtherTypes for Operand<'_, T> {
    type Value = T;
}

impl<L: ?Sized, R: ?Sized> OnOtherTypes for Operands<'_, L, R> {
    type Value = L;
}
