//! The methods of floats that may give NaN or an infinity, which by itself fails no run.

use appl_ir::{ArithOp, CompareOp, Elementary, Expr, Fault, IntType, Rational, Type, UnaryOp};

use crate::Kind;
use crate::build::Builder;
use crate::fold::{self, WIDE};

impl Builder<'_, '_> {
    /// An irrational function. Of constants, it is the float that a run computes.
    pub(super) fn irrational(&mut self, name: &str, operands: &[Expr], kind: Kind) -> Option<Expr> {
        if let [base, exponent] = operands {
            let whole = self
                .constant_value(exponent)
                .and_then(|exponent| exponent.to_i64())
                .map(|exponent| fold::number(exponent, WIDE));
            let exponent = match exponent.without_rounding() {
                Expr::Cast { from: Type::Int(_), value, .. } => Some((**value).clone()),
                _ => whole,
            };
            if let Some(exponent) = exponent {
                self.check_pole(base, &exponent)?;
                return Some(fold::arith(ArithOp::Pow, Type::Real, base.clone(), exponent));
            }
        }
        let function = Elementary::of_method(name);
        let values = operands.iter().map(|operand| Some(self.constant_value(operand)?.to_f64()));
        if let Some(values) = values.collect::<Option<Vec<_>>>() {
            let value =
                function.map_or_else(|| values[0].powf(values[1]), |own| own.of_float(values[0]));
            if !value.is_finite() {
                self.check(Expr::bool(false), Fault::NotFinite);
            }
            return Some(fold::number(Rational::from_f64_decimal(value)?, Type::Real));
        }
        // Only a square root of an `f32` is sure to be the rounded one of an `f64`.
        if kind == Kind::F32 && function != Some(Elementary::Sqrt) {
            return None;
        }
        let x = operands[0].clone();
        if let Some((op, end)) = domain(function) {
            self.check_finite(fold::compare(op, x.clone(), fold::number(end, Type::Real)))?;
        }
        Some(match function {
            Some(function) => fold::unary(UnaryOp::Elementary(function), Type::Real, x),
            None => fold::arith(ArithOp::Powf, Type::Real, x, operands[1].clone()),
        })
    }

    /// As [`Self::check_finite`], for a whole power. A negative power of zero is infinite.
    pub(super) fn check_pole(&mut self, base: &Expr, exponent: &Expr) -> Option<()> {
        let ty = self.type_of(exponent);
        let is_rising = fold::compare(CompareOp::Ge, exponent.clone(), fold::number(0, ty));
        if matches!(ty, Type::Int(IntType { signed: false, .. }))
            || fold::truth(&is_rising) == Some(true)
            || self.constant_value(base).is_some_and(|base| !base.is_zero())
        {
            return Some(());
        }
        let is_not_zero = fold::compare(CompareOp::Ne, base.clone(), fold::number(0, Type::Real));
        self.check_finite(fold::or(is_rising, is_not_zero))
    }

    /// Notes that a method's result is finite only on this condition. `None` in the program's
    /// cautious form, where that result is an unknown.
    fn check_finite(&mut self, condition: Expr) -> Option<()> {
        self.check(condition, Fault::NotFinite);
        let is_followed = !self.shared.lessons.is_cautious;
        self.shared.findings.may_not_be_finite |= is_followed;
        is_followed.then_some(())
    }
}

/// How an operand must compare with a number for the result to be finite. No function stands for `powf`.
fn domain(function: Option<Elementary>) -> Option<(CompareOp, i64)> {
    Some(match function {
        Some(Elementary::Sin | Elementary::Cos) => return None,
        Some(Elementary::Exp) => (CompareOp::Le, 709),
        Some(Elementary::Exp2) => (CompareOp::Le, 1023),
        Some(Elementary::Sqrt) | None => (CompareOp::Ge, 0),
        Some(Elementary::Ln | Elementary::Log2 | Elementary::Log10) => (CompareOp::Gt, 0),
    })
}
