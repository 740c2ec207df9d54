//! Sub-slices, and the methods of slices, ranges and options.

use super::build::Builder;
use super::fold::{self, USIZE};
use super::sequence::Sequence;
use super::shape::Shape;
use super::value::Value;
use crate::syntax::Node;
use crate::{ArithOp, CompareOp, Expr};

impl Builder<'_> {
    /// `base[range]`. A run panics unless the range lies within the slice.
    pub fn subslice(&mut self, base: &Node, range: &Node) -> Value {
        let mut base = [self.lower(base, &Shape::Untracked)];
        let (Node::Range { start, end, inclusive }, Some(_)) = (range.bare(), base[0].length())
        else {
            self.effects(range);
            return Value::Untracked;
        };
        let ends = self.after(&mut base, |this| {
            this.operands(start.iter().chain(end).copied(), |_| &Shape::USIZE)
        });
        let mut ends: Vec<_> = ends.into_iter().map(|end| self.scalar(end, USIZE)).collect();
        let Some(length) = base[0].length() else { return Value::Untracked };
        let end = end.and_then(|_| ends.pop());
        let end =
            end.map(|end| fold::arith(ArithOp::Add, USIZE, end, fold::number(*inclusive, USIZE)));
        let start = ends.pop().unwrap_or(fold::number(0, USIZE));
        let within = end.clone().map_or(Expr::bool(true), |end| at_most(end, length.clone()));
        let end = end.unwrap_or(length);
        self.assume_expr(fold::and(at_most(start.clone(), end.clone()), within));
        Value::Slice(fold::arith(ArithOp::Sub, USIZE, end, start))
    }

    pub fn method(
        &mut self,
        name: &str,
        receiver: &Node,
        arguments: &[Node],
        want: &Shape,
    ) -> Value {
        let mut receiver = [self.lower(receiver, &Shape::Untracked)];
        let is_known = !matches!(
            receiver[0],
            Value::Untracked | Value::Unknown(_) | Value::Scalar(_) | Value::Tuple(_)
        );
        let shape = match (name, &receiver[0], arguments.first().map(Node::bare)) {
            _ if !is_known => Shape::Untracked,
            ("contains", Value::Range { start, .. }, _) => Shape::Scalar(self.type_of(start)),
            ("unwrap_or", Value::Optional(_, payload), _) => self.shape_of(payload),
            // Anything else might be a range.
            ("get" | "get_mut", _, Some(Node::Literal(_))) => Shape::USIZE,
            ("split_at" | "split_at_mut" | "windows" | "step_by" | "take" | "skip", ..) => {
                Shape::USIZE
            }
            _ if name.starts_with("chunks") => Shape::USIZE,
            _ => Shape::Untracked,
        };
        let mut values = self.after(&mut receiver, |this| this.operands(arguments, |_| &shape));
        let mut argument = values.pop().unwrap_or(Value::Untracked);
        if let Shape::Scalar(ty) = shape {
            argument = Value::Scalar(self.scalar(argument, ty));
        }
        let [receiver] = receiver;
        let value = match (receiver, name, argument) {
            (value @ (Value::Scalar(_) | Value::Unknown(_)), "into", _)
                if matches!(want, Shape::Scalar(_)) =>
            {
                Some(self.cast(value, want))
            }
            (
                value @ (Value::Scalar(_)
                | Value::Unknown(_)
                | Value::Slice(_)
                | Value::Range { .. }),
                "clone",
                _,
            ) => Some(value),
            (Value::Range { start, end, inclusive }, "contains", Value::Scalar(item)) => {
                let below =
                    end.map_or(Expr::bool(true), |end| fold::below(item.clone(), end, inclusive));
                Some(Value::Scalar(fold::and(fold::compare(CompareOp::Le, start, item), below)))
            }
            (Value::Optional(is_some, payload), _, argument) => {
                self.of_option(name, is_some, *payload, argument)
            }
            (value @ (Value::Range { .. } | Value::Sequence(_)), _, argument) => {
                self.sequence(value).and_then(|sequence| self.adapt(sequence, name, argument))
            }
            (value, _, argument) => {
                value.length().and_then(|length| self.of_slice(name, length, argument))
            }
        };
        value.unwrap_or(Value::Untracked)
    }

    fn of_slice(&mut self, name: &str, length: Expr, argument: Value) -> Option<Value> {
        let [zero, one] = [0, 1].map(|value| fold::number(value, USIZE));
        let less = |amount| Value::Slice(fold::arith(ArithOp::Sub, USIZE, length.clone(), amount));
        let has = |index, payload: Value| {
            Value::Optional(fold::compare(CompareOp::Gt, length.clone(), index), payload.into())
        };
        let index = match argument {
            Value::Scalar(index) if self.type_of(&index) == USIZE => Some(index),
            _ => None,
        };
        Some(match (name.trim_end_matches("_mut"), index) {
            ("len", _) => Value::Scalar(length),
            ("is_empty", _) => Value::Scalar(fold::compare(CompareOp::Eq, length, zero)),
            ("to_vec" | "as_slice" | "as_mut_slice", _) => Value::Slice(length),
            ("first" | "last", _) => has(zero, Value::Untracked),
            ("get", Some(index)) => has(index, Value::Untracked),
            ("split_first" | "split_last", _) => {
                has(zero, Value::Tuple(vec![Value::Untracked, less(one)]))
            }
            ("split_at", Some(middle)) => {
                self.assume_expr(at_most(middle.clone(), length.clone()));
                Value::Tuple(vec![Value::Slice(middle.clone()), less(middle)])
            }
            ("iter" | "into_iter", _) => Sequence::of_length(length).into(),
            ("windows" | "chunks" | "chunks_exact", Some(size)) => {
                self.assume_expr(fold::compare(CompareOp::Gt, size.clone(), zero));
                Sequence::of_pieces(name.trim_end_matches("_mut"), length, size).into()
            }
            _ => return None,
        })
    }

    fn of_option(
        &mut self,
        name: &str,
        is_some: Expr,
        payload: Value,
        argument: Value,
    ) -> Option<Value> {
        Some(match name {
            "is_some" | "is_ok" => Value::Scalar(is_some),
            "is_none" | "is_err" => Value::Scalar(fold::not(is_some)),
            "copied" | "cloned" => Value::Optional(is_some, payload.into()),
            "unwrap" | "expect" => {
                self.assume_expr(is_some);
                payload
            }
            "unwrap_or" => {
                let result = self.allocate(&self.shape_of(&payload));
                let [then, otherwise] = [payload, argument]
                    .map(|value| self.statements(|this| this.store(&result, value)));
                self.branch(self.test(is_some), then, otherwise);
                result
            }
            _ => return None,
        })
    }
}

fn at_most(index: Expr, length: Expr) -> Expr {
    if fold::is_zero(&index) {
        Expr::bool(true)
    } else {
        fold::compare(CompareOp::Le, index, length)
    }
}
