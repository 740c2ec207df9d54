//! What is known of a Rust value, as pure expressions over the variables so far.

use super::sequence::Sequence;
use super::shape::Shape;
use crate::{Expr, Type};

#[derive(Clone, Debug)]
pub(super) enum Value {
    Untracked,
    /// Any value of the type. It gets a variable only if something reads it.
    Unknown(Type),
    Scalar(Expr),
    /// A slice of this length.
    Slice(Expr),
    Array(usize),
    Tuple(Vec<Value>),
    // The rest are followed only until they are stored in a variable.
    Range {
        start: Expr,
        end: Option<Expr>,
        inclusive: bool,
    },
    Sequence(Box<Sequence>),
    /// An `Option` or a `Result` that has the value if the condition holds.
    Optional(Expr, Box<Value>),
    /// `a.cmp(&b)`
    Ordering(Expr, Expr),
}

impl Value {
    /// The value of this shape whose variables, in order, are `next()`.
    pub fn of_shape(shape: &Shape, next: &mut impl FnMut(Type) -> Expr) -> Self {
        match shape {
            Shape::Scalar(ty) => Self::Scalar(next(*ty)),
            Shape::Slice | Shape::Vector => Self::Slice(next(super::fold::USIZE)),
            Shape::Array(length) => Self::Array(*length),
            Shape::Tuple(fields) => {
                Self::Tuple(fields.iter().map(|field| Self::of_shape(field, next)).collect())
            }
            Shape::Untracked | Shape::Range(_) => Self::Untracked,
        }
    }

    /// A stand-in for the value of an expression that never yields one.
    pub fn unreachable(shape: &Shape) -> Self {
        Self::of_shape(shape, &mut |ty| super::fold::number(0, ty))
    }

    /// The length of a slice or an array.
    pub fn length(&self) -> Option<Expr> {
        match self {
            Self::Slice(length) => Some(length.clone()),
            Self::Array(length) => Some(super::fold::number(*length, super::fold::USIZE)),
            _ => None,
        }
    }

    pub fn field(&self, index: usize) -> Self {
        match self {
            Self::Tuple(fields) => fields.get(index).cloned().unwrap_or(Self::Untracked),
            _ => Self::Untracked,
        }
    }

    /// Every expression in it.
    pub fn exprs_mut(&mut self) -> Vec<&mut Expr> {
        match self {
            Self::Untracked | Self::Unknown(_) | Self::Array(_) => Vec::new(),
            Self::Scalar(expr) | Self::Slice(expr) => vec![expr],
            Self::Optional(is_some, payload) => {
                std::iter::once(is_some).chain(payload.exprs_mut()).collect()
            }
            Self::Tuple(fields) => fields.iter_mut().flat_map(Self::exprs_mut).collect(),
            Self::Range { start, end, .. } => std::iter::once(start).chain(end).collect(),
            Self::Sequence(sequence) => sequence.exprs_mut(),
            Self::Ordering(left, right) => vec![left, right],
        }
    }
}
