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
                let power = fold::arith(ArithOp::Pow, Type::Real, base.clone(), exponent.clone());
                return Some(self.whole_power(power, base, &exponent));
            }
        }
        let function = Elementary::of_method(name);
        let values = operands.iter().map(|operand| Some(self.constant_value(operand)?.to_f64()));
        if let Some(values) = values.collect::<Option<Vec<_>>>() {
            let value =
                function.map_or_else(|| values[0].powf(values[1]), |own| own.of_float(values[0]));
            let number = Rational::from_f64_decimal(value).map(|own| fold::number(own, Type::Real));
            return number
                .or_else(|| Some(self.finite_if(Expr::bool(false), fold::number(0, Type::Real))));
        }
        // Only a square root of an `f32` is sure to be the rounded one of an `f64`.
        if kind == Kind::F32 && function != Some(Elementary::Sqrt) {
            return None;
        }
        let x = operands[0].clone();
        let value = match function {
            Some(function) => fold::unary(UnaryOp::Elementary(function), Type::Real, x.clone()),
            None => fold::arith(ArithOp::Powf, Type::Real, x.clone(), operands[1].clone()),
        };
        Some(match domain(function) {
            Some((op, end)) => {
                self.finite_if(fold::compare(op, x, fold::number(end, Type::Real)), value)
            }
            None => value,
        })
    }

    /// As [`Self::finite_if`], for a whole `power` of `base`. A negative power of zero is infinite.
    pub(super) fn whole_power(&mut self, power: Expr, base: &Expr, exponent: &Expr) -> Expr {
        let ty = self.type_of(exponent);
        let is_rising = fold::compare(CompareOp::Ge, exponent.clone(), fold::number(0, ty));
        if matches!(ty, Type::Int(IntType { signed: false, .. }))
            || fold::truth(&is_rising) == Some(true)
            || self.constant_value(base).is_some_and(|base| !base.is_zero())
        {
            return power;
        }
        let is_not_zero = fold::compare(CompareOp::Ne, base.clone(), fold::number(0, Type::Real));
        self.finite_if(fold::or(is_rising, is_not_zero), power)
    }

    /// A method's `result`, which is finite only on this condition. In the program's cautious form
    /// it is an unknown.
    fn finite_if(&mut self, condition: Expr, result: Expr) -> Expr {
        self.check(condition, Fault::NotFinite);
        if self.shared.lessons.is_cautious {
            self.explain("a method here may give NaN or an infinity, and is followed only where refinement shows that to be very rare".into());
            self.shared.findings.cautious_lines.insert(self.span);
            return self.unknown(Kind::F64);
        }
        self.shared.findings.may_not_be_finite = true;
        result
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
