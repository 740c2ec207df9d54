//! Patterns and `match`.

use super::binding::Adopt;
use super::build::Builder;
use super::condition::Condition;
use super::fold::{self, USIZE};
use super::shape::Shape;
use super::value::Value;
use crate::syntax::{Arm, Node, Pattern};
use crate::{ArithOp, CompareOp, Expr, Guard};

/// Whether the arms are those of `matches!`.
pub(super) fn is_test(arms: &[Arm]) -> bool {
    matches!(arms, [yes, no @ Arm { pattern: Pattern::Any, guard: None, .. }]
        if matches!((yes.body.bare(), no.body.bare()), (Node::Bool(true), Node::Bool(false))))
}

impl Builder<'_> {
    pub fn match_arms(&mut self, value: &Node, arms: &[Arm], want: &Shape) -> Value {
        let result = self.allocate(want);
        let conditions = self.arm_conditions(value, arms, true);
        let bodies = arms
            .iter()
            .map(|arm| self.statements(|this| this.evaluate_into(&result, &arm.body, want)));
        let bodies: Vec<_> = bodies.collect();
        let mut rest = self.statements(|this| this.assume_expr(Expr::bool(false)));
        for (condition, body) in conditions.into_iter().zip(bodies).rev() {
            rest = self.statements(|this| this.branch(condition, body, rest));
        }
        self.block.extend(rest);
        result
    }

    /// For each arm, the condition on which it is taken if no earlier one is.
    pub fn arm_conditions(
        &mut self,
        value: &Node,
        arms: &[Arm],
        is_exhaustive: bool,
    ) -> Vec<Condition> {
        let mut value = [self.scrutinee(value)];
        let conditions = |this: &mut Self, value: &Value| -> Vec<_> {
            let is_last = |at: usize| is_exhaustive && at + 1 == arms.len();
            let arms = arms.iter().enumerate();
            arms.map(|(at, arm)| this.at(arm.site, |this| this.arm(arm, value, is_last(at))))
                .collect()
        };
        let first_try = conditions(self, &value[0]);
        // A guard may change a variable from which the matched value was copied.
        let changed = first_try.iter().flat_map(Condition::assigned).collect();
        if !value[0].exprs_mut().into_iter().any(|expr| super::build::reads_any(expr, &changed)) {
            return first_try;
        }
        self.protect(&mut value, &changed);
        conditions(self, &value[0])
    }

    /// Rust tries the guard once for each case of an or-pattern that matches.
    fn arm(&mut self, arm: &Arm, value: &Value, is_last: bool) -> Condition {
        let cases = match (&arm.pattern, arm.guard) {
            (Pattern::Or(cases), Some(_)) => cases,
            (pattern, _) => std::slice::from_ref(pattern),
        };
        let mut any = self.test(Expr::bool(false));
        for case in cases {
            let is_certain = is_last && arm.guard.is_none();
            let matches =
                if is_certain { self.test(Expr::bool(true)) } else { self.matches(case, value) };
            let bindings = self.statements(|this| this.bind(case, value.clone(), Adopt::Never));
            let guard = self.condition(arm.guard.unwrap_or(&Node::Bool(true)));
            any = any.or(matches.and(guard.after(bindings)));
        }
        any
    }

    /// A value to test many times: each unknown in it is chosen once.
    pub fn scrutinee(&mut self, node: &Node) -> Value {
        let value = self.lower(node, &Shape::Untracked);
        self.settled(value)
    }

    fn settled(&mut self, value: Value) -> Value {
        match value {
            Value::Unknown(ty) => Value::Scalar(self.unknown(ty)),
            Value::Tuple(fields) => {
                Value::Tuple(fields.into_iter().map(|field| self.settled(field)).collect())
            }
            other => other,
        }
    }

    /// Whether `value` matches. It has no effects.
    pub fn matches(&mut self, pattern: &Pattern, value: &Value) -> Condition {
        let own = match (pattern, value) {
            (Pattern::Bind(_, inner), _) => return self.matches(inner, value),
            (Pattern::Or(cases), _) => {
                let none = self.test(Expr::bool(false));
                return cases.iter().fold(none, |any, case| any.or(self.matches(case, value)));
            }
            (Pattern::Any | Pattern::Rest | Pattern::Tuple(_), _) => Some(Expr::bool(true)),
            (Pattern::Equal(constant), _) => self.related(value, CompareOp::Eq, Some(constant)),
            (Pattern::Range { start, end, inclusive }, _) => {
                let below = if *inclusive { CompareOp::Le } else { CompareOp::Lt };
                let ends = self
                    .related(value, CompareOp::Ge, *start)
                    .zip(self.related(value, below, *end));
                ends.map(|(above, below)| fold::and(above, below))
            }
            (Pattern::Slice(parts), _) => value.length().map(|length| {
                let is_open = parts.iter().any(is_rest);
                let op = if is_open { CompareOp::Ge } else { CompareOp::Eq };
                fold::compare(op, length, fold::number(parts.len() - usize::from(is_open), USIZE))
            }),
            (Pattern::Variant(name, _), _) => is_variant(name, value),
        };
        let own = self.guard(own.map_or(Guard::Unknown, Guard::Test));
        let parts = parts(pattern, value);
        parts.iter().fold(own, |all, (pattern, value)| all.and(self.matches(pattern, value)))
    }

    /// `value op constant`. A real is left out, since it may be a NaN.
    fn related(&mut self, value: &Value, op: CompareOp, constant: Option<&Node>) -> Option<Expr> {
        let Some(constant) = constant else { return Some(Expr::bool(true)) };
        let shape = Some(self.shape_of(value)).filter(|shape| *shape != Shape::REAL)?;
        match (value, self.nested(|this| this.typed(constant, &shape)).1) {
            (Value::Scalar(value), Value::Scalar(constant)) => {
                Some(fold::compare(op, value.clone(), constant))
            }
            _ => None,
        }
    }

    /// Declares the variables of a pattern that `value` matches.
    pub fn bind(&mut self, pattern: &Pattern, value: Value, adopt: Adopt) {
        match pattern {
            Pattern::Bind(local, inner) => {
                self.declare(*local, value.clone(), adopt);
                self.bind(inner, value, Adopt::Never);
            }
            Pattern::Or([first, others @ ..]) => {
                let then = self.statements(|this| this.bind(first, value.clone(), Adopt::Never));
                if others.is_empty() || then.is_empty() {
                    return self.block.extend(then);
                }
                let condition = self.matches(first, &value);
                let otherwise =
                    self.statements(|this| this.bind(&Pattern::Or(others), value, Adopt::Never));
                self.branch(condition, then, otherwise);
            }
            _ => {
                for (pattern, value) in parts(pattern, &value) {
                    self.bind(pattern, value, adopt);
                }
            }
        }
    }

    /// As much of the matched value's shape as the pattern's variables show.
    pub fn shape_wanted_by(&self, pattern: &Pattern) -> Shape {
        match pattern {
            Pattern::Bind(local, _) => self.shape_of_local(*local).clone(),
            Pattern::Tuple(fields) if !fields.iter().any(is_rest) => {
                Shape::Tuple(fields.iter().map(|field| self.shape_wanted_by(field)).collect())
            }
            _ => Shape::Untracked,
        }
    }
}

fn is_rest(pattern: &Pattern) -> bool {
    matches!(pattern, Pattern::Rest | Pattern::Bind(_, Pattern::Rest))
}

fn is_variant(name: &str, value: &Value) -> Option<Expr> {
    let (op, left, right) = match (name, value) {
        ("Some" | "Ok", Value::Optional(is_some, _)) => return Some(is_some.clone()),
        ("None" | "Err", Value::Optional(is_some, _)) => return Some(fold::not(is_some.clone())),
        ("Less", Value::Ordering(left, right)) => (CompareOp::Lt, left, right),
        ("Equal", Value::Ordering(left, right)) => (CompareOp::Eq, left, right),
        ("Greater", Value::Ordering(left, right)) => (CompareOp::Gt, left, right),
        _ => return None,
    };
    Some(fold::compare(op, left.clone(), right.clone()))
}

/// The patterns directly inside `pattern`, each with the part of `value` that it meets.
fn parts(pattern: &Pattern, value: &Value) -> Vec<(&'static Pattern, Value)> {
    match (pattern, value) {
        (Pattern::Tuple(fields), Value::Tuple(values)) => {
            let rest = fields.iter().position(is_rest).unwrap_or(fields.len());
            let place = |at: usize| {
                if at < rest { at } else { (at + values.len()).wrapping_sub(fields.len()) }
            };
            fields.iter().enumerate().map(|(at, field)| (field, value.field(place(at)))).collect()
        }
        (Pattern::Slice(parts), _) => {
            let rest = |length| {
                Value::Slice(fold::arith(
                    ArithOp::Sub,
                    USIZE,
                    length,
                    fold::number(parts.len() - 1, USIZE),
                ))
            };
            let of = |part| value.length().filter(|_| is_rest(part)).map_or(Value::Untracked, rest);
            parts.iter().map(|part| (part, of(part))).collect()
        }
        (Pattern::Variant("Some" | "Ok", [inner]), Value::Optional(_, payload)) => {
            vec![(inner, (**payload).clone())]
        }
        (Pattern::Tuple(parts) | Pattern::Variant(_, parts), _) => {
            parts.iter().map(|part| (part, Value::Untracked)).collect()
        }
        _ => Vec::new(),
    }
}
