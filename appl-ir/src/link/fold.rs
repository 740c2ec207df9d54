//! Constructors of expressions that fold constants, where a run would compute the very same number.

use crate::{ArithOp, CompareOp, Expr, IntType, Overflow, Rational, Type, UnaryOp};

pub(super) const USIZE: Type = Type::Int(IntType::USIZE);
/// Holds any sum or difference of two narrower integers.
pub(super) const WIDE: Type = Type::Int(IntType { signed: true, bits: 128 });

pub(super) fn number(value: impl Into<Rational>, ty: Type) -> Expr {
    Expr::Const(value.into(), ty)
}

pub(super) fn constant(expr: &Expr) -> Option<&Rational> {
    if let Expr::Const(value, _) = expr { Some(value) } else { None }
}

pub(super) fn is_zero(expr: &Expr) -> bool {
    constant(expr).is_some_and(Rational::is_zero)
}

/// The value of a constant condition.
pub(super) fn truth(expr: &Expr) -> Option<bool> {
    constant(expr).map(|value| !value.is_zero())
}

pub(super) fn fits(value: &Rational, ty: Type) -> bool {
    match ty {
        Type::Int(int) => int.min() <= *value && *value <= int.max(),
        Type::Bool | Type::Real => true,
    }
}

pub(super) fn arith(op: ArithOp, ty: Type, left: Expr, right: Expr) -> Expr {
    arith_with(op, ty, Overflow::Fail, left, right)
}

pub(super) fn arith_with(
    op: ArithOp,
    ty: Type,
    overflow: Overflow,
    left: Expr,
    right: Expr,
) -> Expr {
    // One rounded division of two exact floats is the float nearest to the fraction.
    let is_exact = |value: &Rational| value.is_integer() && value.bits() <= 53;
    match (constant(&left), constant(&right)) {
        (Some(a), Some(b))
            if ty != Type::Real || op == ArithOp::Div && is_exact(a) && is_exact(b) =>
        {
            if let Some(value) = op.apply(ty, overflow, a, b).ok().filter(|value| fits(value, ty)) {
                return Expr::Const(value, ty);
            }
        }
        (_, Some(b)) if b.is_zero() && matches!(op, ArithOp::Add | ArithOp::Sub) => return left,
        (Some(a), _) if a.is_zero() && op == ArithOp::Add => return right,
        _ => {}
    }
    Expr::Arith { op, ty, overflow, left: left.into(), right: right.into() }
}

pub(super) fn unary(op: UnaryOp, ty: Type, operand: Expr) -> Expr {
    let value = constant(&operand).map(|value| op.apply(ty, value.clone()));
    match value.filter(|value| fits(value, ty)) {
        Some(value) => Expr::Const(value, ty),
        None => Expr::Unary(op, ty, operand.into()),
    }
}

pub(super) fn cast(from: Type, to: Type, value: Expr) -> Expr {
    match value {
        _ if from == to => value,
        Expr::Const(number, _) if from != Type::Real => Expr::Const(from.cast(to, number), to),
        _ => Expr::Cast { from, to, value: value.into() },
    }
}

pub(super) fn compare(op: CompareOp, left: Expr, right: Expr) -> Expr {
    match (&left, &right) {
        (Expr::Const(a, Type::Int(_)), Expr::Const(b, _)) => Expr::bool(op.holds(a, b)),
        (_, Expr::Const(b, Type::Bool)) if op == CompareOp::Eq => {
            if b.is_zero() {
                not(left)
            } else {
                left
            }
        }
        _ => Expr::Compare(op, left.into(), right.into()),
    }
}

pub(super) fn not(condition: Expr) -> Expr {
    match condition {
        Expr::Unary(UnaryOp::Not, _, inner) => *inner,
        other => unary(UnaryOp::Not, Type::Bool, other),
    }
}

pub(super) fn and(left: Expr, right: Expr) -> Expr {
    match (truth(&left), truth(&right)) {
        (Some(true), _) => right,
        (Some(false), _) | (_, Some(true)) => left,
        _ => Expr::And(left.into(), right.into()),
    }
}

pub(super) fn or(left: Expr, right: Expr) -> Expr {
    match (truth(&left), truth(&right)) {
        (Some(false), _) => right,
        (Some(true), _) | (_, Some(false)) => left,
        _ => Expr::Or(left.into(), right.into()),
    }
}

/// `value < end`, or `value <= end` if `inclusive`.
pub(super) fn below(value: Expr, end: Expr, inclusive: bool) -> Expr {
    compare(if inclusive { CompareOp::Le } else { CompareOp::Lt }, value, end)
}
