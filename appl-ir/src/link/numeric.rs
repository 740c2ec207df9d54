//! The methods of numbers. Each is listed only at the types of which it is an inherent method, or
//! one of `Ord`; at any other type the name could only be a user's.

use super::build::Builder;
use super::fold::{self, WIDE};
use super::shape::Shape;
use super::value::Value;
use crate::ArithOp::{Add, Div, Max, Min, Mul, Pow, Rem, Sub};
use crate::syntax::Node;
use crate::{ArithOp, CompareOp, Expr, IntType, Overflow, Type, UnaryOp};

impl Builder<'_> {
    pub fn numeric_method(
        &mut self,
        name: &str,
        shape: &Shape,
        receiver: &Node,
        arguments: &[Node],
    ) -> Value {
        let exponent = Shape::Scalar(Type::Int(IntType { signed: name == "powi", bits: 32 }));
        let argument = if name.contains("pow") { &exponent } else { shape };
        let want = |at| if at == 0 { shape } else { argument };
        let values = self.operands(std::iter::once(receiver).chain(arguments), want);
        let Shape::Scalar(ty) = *shape else { return Value::Untracked };
        let operands = values.into_iter().enumerate().map(|(at, value)| {
            // Over the reals, an exponent brings its own type.
            match (self.shape_of(&value), want(at)) {
                (Shape::Scalar(own), _) if at > 0 && name == "powi" => self.scalar(value, own),
                (_, Shape::Scalar(ty)) => self.scalar(value, *ty),
                _ => self.unknown(ty),
            }
        });
        let operands: Vec<_> = operands.collect();
        let value = match ty {
            Type::Int(int) => of_integer(name, int, &operands),
            Type::Real => of_real(name, &operands).map(Value::Scalar),
            Type::Bool => None,
        };
        value.unwrap_or(Value::Untracked)
    }

    /// `T::try_from(operand)` between integer types.
    pub fn try_cast(&mut self, operand: &Node, target: &Shape) -> Value {
        let value = self.lower(operand, &Shape::Untracked);
        let (Shape::Scalar(from @ Type::Int(own)), &Shape::Scalar(to @ Type::Int(int))) =
            (self.shape_of(&value), target)
        else {
            return Value::Untracked;
        };
        let value = self.scalar(value, from);
        let ends = [
            (CompareOp::Ge, int.min(), own.min() < int.min()),
            (CompareOp::Le, int.max(), own.max() > int.max()),
        ];
        let tests = ends.into_iter().filter(|(.., is_narrower)| *is_narrower);
        let tests =
            tests.map(|(op, end, _)| fold::compare(op, value.clone(), fold::number(end, from)));
        Value::Optional(
            tests.fold(Expr::bool(true), fold::and),
            Value::Scalar(fold::cast(from, to, value)).into(),
        )
    }
}

fn of_number(name: &str, ty: Type, operands: &[Expr]) -> Option<Expr> {
    let apply = |op, left: &Expr, right: &Expr| fold::arith(op, ty, left.clone(), right.clone());
    Some(match (name, operands) {
        ("min", [a, b]) => apply(Min, a, b),
        ("max", [a, b]) => apply(Max, a, b),
        ("clamp", [a, low, high]) => apply(Min, &apply(Max, a, low), high),
        _ => return None,
    })
}

fn of_real(name: &str, operands: &[Expr]) -> Option<Expr> {
    let apply = |op, left, right| fold::arith(op, Type::Real, left, right);
    let unary = |op| Expr::Unary(op, Type::Real, operands[0].clone().into());
    Some(match (name, operands) {
        ("abs", [_]) => unary(UnaryOp::Abs),
        ("floor", [_]) => unary(UnaryOp::Floor),
        ("ceil", [_]) => unary(UnaryOp::Ceil),
        ("trunc", [_]) => apply(
            Max,
            unary(UnaryOp::Floor),
            apply(Min, unary(UnaryOp::Ceil), fold::number(0, Type::Real)),
        ),
        ("powi", [base, exponent]) => apply(Pow, base.clone(), exponent.clone()),
        _ => return of_number(name, Type::Real, operands),
    })
}

fn of_integer(name: &str, int: IntType, operands: &[Expr]) -> Option<Value> {
    let ty = Type::Int(int);
    if let ([a, b], Some((mode, op))) = (operands, name.split_once('_'))
        && let Some(op) = operator(op)
    {
        let (a, b) = (a.clone(), b.clone());
        return match mode {
            "saturating" => Some(Value::Scalar(fold::arith_with(op, ty, Overflow::Saturate, a, b))),
            "wrapping" => Some(Value::Scalar(fold::arith_with(op, ty, Overflow::Wrap, a, b))),
            _ => checked(op, int, a, b),
        };
    }
    let apply = |op, left: &Expr, right: &Expr| fold::arith(op, ty, left.clone(), right.clone());
    let compare = |op, left: &Expr, right: &Expr| fold::compare(op, left.clone(), right.clone());
    let [zero, one] = [0, 1].map(|value| fold::number(value, ty));
    let distance = |a: &Expr, b: &Expr| apply(Sub, &apply(Max, a, b), &apply(Min, a, b));
    let magnitude = |a: &Expr| fold::unary(UnaryOp::Abs, ty, a.clone());
    // Signed forms go through `i128`, so that no step overflows where Rust's method does not.
    let wide = |a: &Expr| fold::cast(ty, WIDE, a.clone());
    let in_wide = |op, a, b| fold::arith(op, WIDE, a, b);
    let wide_distance = |a, b| {
        let distance = fold::unary(UnaryOp::Abs, WIDE, in_wide(Sub, wide(a), wide(b)));
        fold::cast(WIDE, Type::Int(IntType { signed: false, ..int }), distance)
    };
    let modulo = |a, b| {
        let size = fold::unary(UnaryOp::Abs, WIDE, wide(b));
        in_wide(Rem, in_wide(Add, in_wide(Rem, wide(a), size.clone()), size.clone()), size)
    };
    Some(Value::Scalar(match (name, operands, int.signed) {
        ("cmp", [a, b], _) => return Some(Value::Ordering(a.clone(), b.clone())),
        ("pow", [a, b], _) => apply(Pow, a, b),
        ("abs", [a], true) => magnitude(a),
        ("signum", [a], true) => apply(Min, &apply(Max, a, &fold::number(-1, ty)), &one),
        ("is_positive", [a], true) => compare(CompareOp::Gt, a, &zero),
        ("is_negative", [a], true) => compare(CompareOp::Lt, a, &zero),
        ("unsigned_abs", [a], true) => wide_distance(a, &zero),
        ("abs_diff", [a, b], true) => wide_distance(a, b),
        ("rem_euclid", [a, b], true) => fold::cast(WIDE, ty, modulo(a, b)),
        ("div_euclid", [a, b], true) => {
            fold::cast(WIDE, ty, in_wide(Div, in_wide(Sub, wide(a), modulo(a, b)), wide(b)))
        }
        ("abs_diff", [a, b], false) => distance(a, b),
        ("rem_euclid", [a, b], false) => apply(Rem, a, b),
        ("div_euclid", [a, b], false) => apply(Div, a, b),
        ("div_ceil", [a, b], false) => {
            apply(Add, &apply(Div, a, b), &apply(Min, &apply(Rem, a, b), &one))
        }
        ("midpoint", [a, b], false) => {
            apply(Add, &apply(Min, a, b), &apply(Div, &distance(a, b), &fold::number(2, ty)))
        }
        ("is_multiple_of", [a, b], false) => {
            let is_zero = |value: &Expr| compare(CompareOp::Eq, value, &zero);
            let divides = fold::and(fold::not(is_zero(b)), is_zero(&apply(Rem, a, b)));
            fold::or(divides, fold::and(is_zero(b), is_zero(a)))
        }
        _ => of_number(name, ty, operands)?,
    }))
}

fn operator(name: &str) -> Option<ArithOp> {
    let names = [("add", Add), ("sub", Sub), ("mul", Mul), ("div", Div), ("pow", Pow)];
    names.into_iter().find(|(known, _)| *known == name).map(|(_, op)| op)
}

/// `a.checked_op(b)`
fn checked(op: ArithOp, int: IntType, a: Expr, b: Expr) -> Option<Value> {
    let (ty, wide) = (Type::Int(int), Type::Int(IntType { bits: 128, ..int }));
    let is_some = match op {
        Sub if !int.signed => fold::compare(CompareOp::Ge, a.clone(), b.clone()),
        Div if !int.signed => fold::compare(CompareOp::Gt, b.clone(), fold::number(0, ty)),
        Add | Sub | Mul if int.bits <= 64 => {
            let [a, b] = [&a, &b].map(|operand| fold::cast(ty, wide, operand.clone()));
            let exact = fold::arith(op, wide, a, b);
            let below = fold::compare(CompareOp::Le, exact.clone(), fold::number(int.max(), wide));
            let above = fold::compare(CompareOp::Ge, exact, fold::number(int.min(), wide));
            if int.signed { fold::and(above, below) } else { below }
        }
        _ => return None,
    };
    Some(Value::Optional(is_some, Value::Scalar(fold::arith(op, ty, a, b)).into()))
}
