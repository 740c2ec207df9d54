//! The methods of numbers.

use appl_ir::ArithOp::{Add, Div, Max, Min, Mul, Pow, Rem, Shl, Shr, Sub};
use appl_ir::{ArithOp, CompareOp, Expr, Fault, IntType, Overflow, Rational, Type, UnaryOp};
use appl_library::{Meaning, Number, Operator, Owner, rows_named};

use crate::Kind;
use crate::build::Builder;
use crate::control::Application;
use crate::facts::Origin;
use crate::fold::{self, WIDE};
use crate::shape::Shape;
use crate::syntax::Node;
use crate::value::Value;

impl Builder<'_, '_> {
    /// A method in `tick!` or a probability, where it is that of `f64` on any numbers.
    pub(crate) fn real_method(
        &mut self,
        origin: Origin,
        name: &'static str,
        receiver: &Node,
        arguments: &[Node],
    ) -> Value {
        let values = self.operands([receiver].into_iter().chain(arguments), |_| Shape::REAL);
        let shapes = values
            .iter()
            .map(|value| self.kind_of(value).map_or(Shape::REAL, Shape::Number))
            .collect();
        let is_checked_for_nan = vec![true; values.len()];
        let call = Application {
            name,
            shapes,
            is_checked_for_nan,
            ..Application::implied(origin, values, Shape::REAL)
        };
        let meaning =
            rows_named(name).find(|(_, row)| row.owner == Owner::Float).map(|(_, row)| row.meaning);
        let Some(Meaning::Number(meaning)) = meaning else { return Value::Untracked };
        self.number(meaning, &call).unwrap_or(Value::Untracked)
    }

    /// The operands, if all are numbers, with the kind of the first.
    pub(super) fn numbers(&mut self, call: &Application) -> Option<(Kind, Vec<Expr>)> {
        let kinds = call.shapes.iter().zip(&call.values).map(|(shape, value)| match shape {
            Shape::Opaque("") => self.kind_of(value),
            _ => shape.base().kind(),
        });
        let kinds = kinds.collect::<Option<Vec<_>>>()?;
        Some((
            *kinds.first()?,
            call.values.iter().zip(&kinds).map(|(value, kind)| self.scalar(value, *kind)).collect(),
        ))
    }

    pub(super) fn number(&mut self, method: Number, call: &Application) -> Option<Value> {
        // A `&mut` that `min` or `max` returns is not followed.
        if matches!(call.result, Shape::Exclusive(_)) {
            return None;
        }
        if method == Number::PartialCmp {
            return self.partial_order(call);
        }
        let Some((kind, operands)) = self.numbers(call) else { return self.by_order(method, call) };
        let apply =
            |op, left: &Expr, right: &Expr| fold::arith(op, kind.ty(), left.clone(), right.clone());
        if matches!(method, Number::Min | Number::Max | Number::Clamp) {
            let unchecked = operands
                .iter()
                .enumerate()
                .filter(|(at, _)| call.is_checked_for_nan.get(*at) != Some(&true));
            unchecked
                .filter(|_| kind != Kind::Duration)
                .for_each(|(_, operand)| self.may_be_nan(operand));
        }
        self.check_operands(method, &operands, kind);
        let value = match (method, &operands[..], kind) {
            (_, _, Kind::Bool) => return None,
            (Number::Min, [a, b], _) => apply(Min, a, b),
            (Number::Max, [a, b], _) => apply(Max, a, b),
            (Number::Clamp, [a, low, high], _) => apply(Min, &apply(Max, a, low), high),
            (Number::Cmp, [a, b], _) => return Some(Value::Ordering(a.clone(), b.clone())),
            (
                Number::AbsDiff,
                [a, b],
                Kind::Duration | Kind::Int(IntType { signed: false, .. }),
            ) => apply(Sub, &apply(Max, a, b), &apply(Min, a, b)),
            (Number::Checked(op), [a, b], _) => {
                let (is_some, value) = match kind {
                    Kind::Int(int) => self.checked(op, int, a.clone(), b.clone())?,
                    _ => super::time::checked(operator(op), a.clone(), self.as_real(b.clone())),
                };
                return Some(Value::present_if(call.result.adt()?, is_some, Value::Scalar(value)));
            }
            (
                Number::AddSigned { saturates },
                [a, b],
                Kind::Int(int @ IntType { bits: ..=64, .. }),
            ) => {
                let [a, b] = [a, b].map(|own| fold::cast(self.type_of(own), WIDE, own.clone()));
                let (sum, [least, most]) = (
                    fold::arith(Add, WIDE, a, b),
                    [int.min(), int.max()].map(|end| fold::number(end, WIDE)),
                );
                let within =
                    fold::arith(Min, WIDE, fold::arith(Max, WIDE, sum.clone(), least), most);
                let value = Value::Scalar(fold::cast(WIDE, kind.ty(), within.clone()));
                let fits = fold::compare(CompareOp::Eq, within, sum);
                return Some(if saturates {
                    value
                } else {
                    Value::present_if(call.result.adt()?, fits, value)
                });
            }
            (Number::CheckedNeg, [a], Kind::Int(int)) => {
                let op = if int.signed { CompareOp::Gt } else { CompareOp::Le };
                let is_some = fold::compare(op, a.clone(), fold::number(int.min(), kind.ty()));
                let negated = apply(Sub, &fold::number(0, kind.ty()), a);
                return Some(Value::present_if(
                    call.result.adt()?,
                    is_some,
                    Value::Scalar(negated),
                ));
            }
            (Number::Saturating(op), [a, b], Kind::Duration) => {
                super::time::saturating(operator(op), a.clone(), self.as_real(b.clone()))
            }
            (Number::IsZero, [a], _) => {
                fold::compare(CompareOp::Le, a.clone(), fold::number(0, Type::Real))
            }
            (_, _, Kind::Int(int)) => of_integer(method, int, &operands)?,
            (Number::Irrational, ..) => {
                fold::rounded(kind, self.irrational(call.name, &operands, kind)?)
            }
            _ => {
                // A run checks `x.powi(n)` itself, but not `f64::powi(x, n)`.
                let is_path = call.is_checked_for_nan.is_empty();
                let value = of_float(method, &operands)?;
                let value = match (method, &operands[..]) {
                    (Number::Recip, [x]) => self.whole_power(value, x, &fold::number(-1, WIDE)),
                    (Number::Pow, [x, exponent]) if is_path => self.whole_power(value, x, exponent),
                    _ => value,
                };
                fold::rounded(kind, value)
            }
        };
        Some(Value::Scalar(self.computed(value)))
    }

    /// The panics of a method that are not those of the operators in its value.
    fn check_operands(&mut self, method: Number, operands: &[Expr], kind: Kind) {
        match (method, operands, kind) {
            (Number::Clamp, [_, low, high], _) => {
                self.check(fold::below(low.clone(), high.clone(), true), Fault::Clamp);
            }
            (Number::RemEuclid | Number::DivEuclid, [a, b], Kind::Int(int)) if int.signed => {
                let is_not = |value: &Expr, number| {
                    fold::compare(CompareOp::Ne, value.clone(), fold::number(number, kind.ty()))
                };
                let fits = fold::or(is_not(b, -Rational::ONE), is_not(a, int.min()));
                self.check(fits, Fault::Overflow);
            }
            _ => {}
        }
    }

    pub(super) fn as_real(&self, number: Expr) -> Expr {
        fold::cast(self.type_of(&number), Type::Real, number)
    }

    /// Whether `a.checked_op(b)` is `Some`, and its value if so.
    fn checked(&self, op: Operator, int: IntType, a: Expr, b: Expr) -> Option<(Expr, Expr)> {
        let (ty, wide, op) =
            (Type::Int(int), Type::Int(IntType { bits: 128, ..int }), operator(op));
        let count = |limit: u32| fold::number(limit, self.type_of(&b));
        let is_some = match op {
            Sub if !int.signed => fold::compare(CompareOp::Ge, a.clone(), b.clone()),
            Div | Rem => fold::compare(CompareOp::Gt, b.clone(), fold::number(0, ty)),
            Shl | Shr => fold::compare(CompareOp::Lt, b.clone(), count(int.bits)),
            Pow => match self.constant_value(&a).filter(|base| *base > Rational::ONE) {
                Some(base) => {
                    let greatest = (0..int.bits)
                        .take_while(|&exponent| base.pow(exponent) <= int.max())
                        .last()?;
                    fold::compare(CompareOp::Le, b.clone(), count(greatest))
                }
                None if int.bits <= 64 => within(
                    int,
                    wide,
                    fold::arith_with(
                        Pow,
                        wide,
                        Overflow::Saturate,
                        fold::cast(ty, wide, a.clone()),
                        b.clone(),
                    ),
                ),
                None => return None,
            },
            _ if int.bits <= 64 => within(
                int,
                wide,
                fold::arith(
                    op,
                    wide,
                    fold::cast(ty, wide, a.clone()),
                    fold::cast(ty, wide, b.clone()),
                ),
            ),
            _ => return None,
        };
        Some((is_some, fold::arith(op, ty, a, b)))
    }
}

/// Whether `value`, of the type `wide`, is one of `int`.
fn within(int: IntType, wide: Type, value: Expr) -> Expr {
    let below = fold::compare(CompareOp::Le, value.clone(), fold::number(int.max(), wide));
    let above = fold::compare(CompareOp::Ge, value, fold::number(int.min(), wide));
    if int.signed { fold::and(above, below) } else { below }
}

fn operator(op: Operator) -> ArithOp {
    match op {
        Operator::Add => Add,
        Operator::Sub => Sub,
        Operator::Mul => Mul,
        Operator::Div => Div,
        Operator::Pow => Pow,
        Operator::Rem => Rem,
        Operator::Shl => Shl,
        Operator::Shr => Shr,
    }
}

fn of_float(method: Number, operands: &[Expr]) -> Option<Expr> {
    let apply = |op, left, right| fold::arith(op, Type::Real, left, right);
    let unary = |op, value| Expr::Unary(op, Type::Real, Box::new(value));
    let real = |value: Rational| fold::number(value, Type::Real);
    // Of the two, the first counts above 0 and the second below.
    let by_sign = |above, below| apply(Max, above, apply(Min, below, real(Rational::ZERO)));
    let (x, half) = (operands[0].clone(), real(Rational::new(1, 2)));
    Some(match (method, &operands[1..]) {
        (Number::Abs, []) => unary(UnaryOp::Abs, x),
        (Number::Floor, []) => unary(UnaryOp::Floor, x),
        (Number::Ceil, []) => unary(UnaryOp::Ceil, x),
        (Number::Trunc, []) => by_sign(unary(UnaryOp::Floor, x.clone()), unary(UnaryOp::Ceil, x)),
        (Number::Round, []) => {
            let above = apply(
                Max,
                unary(UnaryOp::Floor, apply(Add, x.clone(), half.clone())),
                real(Rational::ZERO),
            );
            apply(
                Add,
                above,
                apply(Min, unary(UnaryOp::Ceil, apply(Sub, x, half)), real(Rational::ZERO)),
            )
        }
        (Number::Recip, []) => apply(Div, real(Rational::ONE), x),
        (Number::MulAdd, [factor, term]) => {
            let product = fold::marked(appl_ir::Precision::Full, apply(Mul, x, factor.clone()));
            apply(Add, product, term.clone())
        }
        (Number::Pow, [exponent]) => apply(Pow, x, exponent.clone()),
        _ => return None,
    })
}

fn of_integer(method: Number, int: IntType, operands: &[Expr]) -> Option<Expr> {
    let ty = Type::Int(int);
    let apply = |op, left: &Expr, right: &Expr| fold::arith(op, ty, left.clone(), right.clone());
    let compare = |op, left: &Expr, right: &Expr| fold::compare(op, left.clone(), right.clone());
    let [zero, one] = [0, 1].map(|value| fold::number(value, ty));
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
    Some(match (method, operands, int.signed) {
        (Number::Saturating(op), [a, b], _) => {
            fold::arith_with(operator(op), ty, Overflow::Saturate, a.clone(), b.clone())
        }
        (Number::Wrapping(op @ (Operator::Shl | Operator::Shr)), [a, b], _) => {
            apply(operator(op), a, &super::bits::wrapped_shift(int, b.clone()))
        }
        (Number::Wrapping(op), [a], _) => {
            fold::arith_with(operator(op), ty, Overflow::Wrap, zero, a.clone())
        }
        (Number::Wrapping(op), [a, b], _) => {
            fold::arith_with(operator(op), ty, Overflow::Wrap, a.clone(), b.clone())
        }
        (Number::Pow, [a, b], _) => apply(Pow, a, b),
        (Number::Abs, [a], true) => fold::unary(UnaryOp::Abs, ty, a.clone()),
        (Number::Signum, [a], true) => apply(Min, &apply(Max, a, &fold::number(-1, ty)), &one),
        (Number::IsPositive, [a], true) => compare(CompareOp::Gt, a, &zero),
        (Number::IsNegative, [a], true) => compare(CompareOp::Lt, a, &zero),
        (Number::UnsignedAbs, [a], true) => wide_distance(a, &zero),
        (Number::AbsDiff, [a, b], true) => wide_distance(a, b),
        (Number::RemEuclid, [a, b], true) => fold::cast(WIDE, ty, modulo(a, b)),
        (Number::DivEuclid, [a, b], true) => {
            fold::cast(WIDE, ty, in_wide(Div, in_wide(Sub, wide(a), modulo(a, b)), wide(b)))
        }
        (Number::RemEuclid, [a, b], false) => apply(Rem, a, b),
        (Number::DivEuclid, [a, b], false) => apply(Div, a, b),
        (Number::DivCeil, [a, b], false) => {
            apply(Add, &apply(Div, a, b), &apply(Min, &apply(Rem, a, b), &one))
        }
        (Number::Midpoint, [a, b], false) => {
            let distance = apply(Sub, &apply(Max, a, b), &apply(Min, a, b));
            apply(Add, &apply(Min, a, b), &apply(Div, &distance, &fold::number(2, ty)))
        }
        (Number::IsMultipleOf, [a, b], false) => {
            let is_zero = |value: &Expr| compare(CompareOp::Eq, value, &zero);
            let divides = fold::and(fold::not(is_zero(b)), is_zero(&apply(Rem, a, b)));
            fold::or(divides, fold::and(is_zero(b), is_zero(a)))
        }
        _ => return None,
    })
}
