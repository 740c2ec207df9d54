//! What the macros in a body, and arithmetic over the reals, become.

use std::ops::RangeFrom;

use appl_ir::Span;
use rand::Rng;

use super::number::{Amount, Integer, overflow_if};
use crate::distributions::{Claim, Draw};
use crate::{Cause, Run, fail};

/// `prob!` and `sample!`.
#[inline(always)]
pub fn draw<D: Draw>(distribution: D, rng: &mut (impl Rng + ?Sized), span: &Span) -> D::Value {
    if let Err(cause) = distribution.check() {
        fail(cause, span);
    }
    match distribution.draw(rng) {
        Some(value) => value,
        None => fail(Cause::Overflow, span),
    }
}

/// `prob!` and `sample!` with `actual = outcome`.
#[inline]
pub fn observe<D: Claim>(
    distribution: D,
    outcome: D::Value,
    claim: &'static str,
    run: &mut Run,
    span: &Span,
) -> D::Value {
    if let Err(cause) = distribution.check() {
        fail(cause, span);
    }
    if let Some(claims) = &mut run.claims {
        claims.observe(span, claim, &distribution.position(&outcome));
    }
    outcome
}

/// `nondet!()`
#[inline]
pub fn fair_coin(rng: &mut (impl Rng + ?Sized)) -> bool {
    rng.next_u64() >> 63 == 0
}

/// `assume!(holds)`
#[inline]
pub fn assume(holds: bool, span: &Span) {
    if !holds {
        fail(Cause::Assume, span);
    }
}

/// `requires = holds`
#[inline]
pub fn require(holds: bool, span: &Span) {
    if !holds {
        fail(Cause::Requires, span);
    }
}

/// The items of `start..`, which in a release build would wrap around.
#[inline]
pub fn without_wrapping<T: Copy + PartialOrd>(
    range: RangeFrom<T>,
    span: &Span,
) -> impl Iterator<Item = T>
where
    RangeFrom<T>: Iterator<Item = T>,
{
    let mut previous = None;
    range.inspect(move |&item| overflow_if(previous.replace(item) > Some(item), span))
}

/// A number as a real.
#[inline]
pub fn real(number: &(impl Amount + ?Sized), span: &Span) -> f64 {
    finite(number.amount(), span)
}

/// Division over the reals.
#[inline]
pub fn divide(dividend: f64, divisor: f64, span: &Span) -> f64 {
    if divisor == 0.0 {
        fail(Cause::DivisionByZero, span);
    }
    dividend / divisor
}

/// A real to an integer power.
#[inline]
pub fn real_power(base: f64, span: &Span, exponent: impl Integer) -> f64 {
    match exponent.to_i128().and_then(|exponent| i32::try_from(exponent).ok()) {
        Some(exponent) => finite(base.powi(exponent), span),
        None => fail(Cause::Overflow, span),
    }
}

#[inline]
pub(crate) fn finite(value: f64, span: &Span) -> f64 {
    // Unlike `is_finite`, this stays in the floating-point registers, which shows in a tight loop.
    let is_finite = value.abs() <= f64::MAX;
    if !is_finite {
        fail(Cause::NotFinite, span);
    }
    value
}
