//! Literals and constants.

use appl_ir::{Expr, IntType, Rational};

use crate::build::Builder;
use crate::facts::Origin;
use crate::shape::Shape;
use crate::syntax::Node;
use crate::value::{Class, Value};
use crate::{Data, Kind, fold};

/// The elements of a longer array are not followed.
const MAX_ELEMENTS: usize = 64;

impl Builder<'_, '_> {
    /// One of the description's constants.
    pub(super) fn named_constant(&mut self, origin: Origin, index: usize) -> Value {
        let code = self.frame.code.clone();
        let (shape, data) = &code.constants[index];
        let value = self.constant(origin, shape, data);
        self.conform(value, shape)
    }

    /// The value of a constant. A generator in it has a fixed seed, and so is not followed.
    pub fn constant(&mut self, origin: Origin, shape: &Shape, data: &Data) -> Value {
        match (shape.base(), data) {
            (Shape::Number(kind), Data::Number(Ok(number))) => {
                Value::Scalar(fold::rounded(*kind, fold::number(number.clone(), kind.ty())))
            }
            (
                Shape::Slice(element) | Shape::Vector(element) | Shape::Array(element, _),
                Data::Slice(length, elements),
            ) => {
                let elements =
                    elements.iter().flatten().map(|data| self.constant(origin, element, data));
                let elements = elements.collect();
                self.array(origin, *length, elements)
            }
            (Shape::Tuple(shapes), Data::Fields(_, fields)) => Value::Tuple(
                shapes
                    .iter()
                    .zip(fields)
                    .map(|(shape, data)| self.constant(origin, shape, data))
                    .collect(),
            ),
            (Shape::Adt(adt), Data::Fields(variant, fields)) => {
                let shapes = adt.variants[*variant].fields.iter().map(|field| &field.ty.1);
                let fields =
                    shapes.zip(fields).map(|(shape, data)| self.constant(origin, shape, data));
                Value::variant(adt, *variant, fields.collect())
            }
            _ => Value::Untracked,
        }
    }

    /// An array of this length. It keeps its elements if they are few, and are numbers.
    pub fn array(&mut self, origin: Origin, length: usize, elements: Vec<Value>) -> Value {
        fn is_numbers(value: &Value) -> bool {
            matches!(value, Value::Scalar(_))
                || matches!(value, Value::Tuple(parts) if parts.iter().all(is_numbers))
        }
        if (1..=MAX_ELEMENTS).contains(&elements.len()) && elements.iter().all(is_numbers) {
            return self.made(Value::object(origin, Class::Elements, elements));
        }
        elements.iter().for_each(|element| self.escape(element, super::escape::Loan::Lasting));
        Value::Array(length)
    }
}

pub(super) fn literal(text: &str, want: &Shape) -> Value {
    match (Rational::from_decimal(text), want.kind()) {
        (Some(number), Some(kind @ (Kind::F64 | Kind::F32))) => {
            Value::Scalar(fold::rounded(kind, Expr::Const(number, kind.ty())))
        }
        (Some(number), Some(kind @ Kind::Int(int))) if number.is_integer() => {
            Value::Scalar(Expr::Const(int.wrap(&number), kind.ty()))
        }
        _ => Value::Untracked,
    }
}

/// In `literal as T`, a number has the type `T` if it can, and otherwise its default.
pub(super) fn type_of_cast_literal(operand: &Node, target: &Shape) -> Shape {
    match (operand.bare(), target.kind()) {
        (Node::Not(inner) | Node::Negate(_, inner) | Node::Block(_, Some(inner)), _) => {
            type_of_cast_literal(inner, target)
        }
        (Node::Literal(text), kind) if text.contains(['.', 'e', 'E']) => {
            Shape::Number(kind.filter(|kind| *kind == Kind::F32).unwrap_or(Kind::F64))
        }
        (_, Some(Kind::Int(_))) => target.clone(),
        _ => Shape::Number(Kind::Int(IntType { signed: true, bits: 32 })),
    }
}
