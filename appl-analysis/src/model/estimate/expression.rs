//! The values of expressions, and what a test says about the variables in it.

use appl_ir::{ArithOp, CompareOp, Expr, Overflow, Precision, Rational, Type, UnaryOp};

use super::accuracy::{Estimated, FloatFacts, RoundingRisk};
use super::state::{Environment, Numbers, join};
use super::variation::varies;
use super::{Estimator, operators};
use crate::math::Range;
use crate::model::faults::greatest_float;

/// Adding a float to one that is larger by this many powers of two leaves the larger one unchanged.
const ABSORBING_BITS: u32 = 55;
/// Sums of durations are not floats in a run, and stay below 2 to this power.
const DURATION_BITS: u32 = 100;

/// A test narrows a rounded variable only to within one part in this many.
const SLACK_PARTS: i64 = 1 << 16;

impl Estimator<'_> {
    /// A value as a variable of this type holds it.
    pub(super) fn stored(&self, value: Estimated, ty: Type) -> Estimated {
        let whole = match ty {
            Type::Int(int) if self.numbers == Numbers::Typed => Range::of_type(int),
            Type::Real if self.numbers == Numbers::Typed && value.range.ends().is_none() => {
                let most = greatest_float(Precision::Double);
                Range::within(most)
            }
            _ => return value,
        };
        let range = Some(value.range.meet(&whole)).filter(|range| !range.is_empty());
        Estimated { range: range.unwrap_or(whole), ..value }
    }

    pub(super) fn value(&mut self, expr: &Expr, state: &Environment) -> Estimated {
        let value = self.unrounded(expr, state);
        match expr {
            Expr::Arith { ty: Type::Real, op: ArithOp::Min | ArithOp::Max, .. } => value,
            Expr::Arith { ty: Type::Real, .. }
            | Expr::Cast { to: Type::Real, .. }
            | Expr::Unary(UnaryOp::Elementary(_), ..) => self.rounded(value, Precision::Double),
            _ => value,
        }
    }

    fn rounded(&self, value: Estimated, precision: Precision) -> Estimated {
        if self.numbers != Numbers::Rounded {
            return value;
        }
        let float = value.float.rounded(precision, &value.range);
        let errors =
            (!float.is_exact()).then(|| value.range.map(|end| precision.round(end.clone())));
        let range = errors.map_or(value.range.clone(), |errors| errors.hull(&value.range));
        Estimated { range, float }.with_rounding_errors()
    }

    /// The value before a run rounds the result of the outermost operator.
    fn unrounded(&mut self, expr: &Expr, state: &Environment) -> Estimated {
        let variables = &self.functions[self.function].variables;
        match expr {
            Expr::Const(number, ty) => Estimated::constant(number, *ty, self.numbers),
            Expr::Var(var) => {
                state.get(*var).cloned().unwrap_or(Estimated::any(variables[var.0].ty))
            }
            Expr::Unary(UnaryOp::Rounded(precision), _, operand) => {
                let operand = self.unrounded(operand, state);
                self.rounded(operand, *precision)
            }
            Expr::Unary(op, ty, operand) => {
                let operand = self.value(operand, state);
                let range = operators::unary(*op, *ty, &operand.range);
                if matches!(op, UnaryOp::Floor | UnaryOp::Ceil) {
                    return self.stepped(expr, &[&operand], Estimated::whole(range));
                }
                if matches!(op, UnaryOp::Elementary(_)) && self.numbers == Numbers::Rounded {
                    return Estimated { float: operand.float.irrational(&range), range };
                }
                let mut float = operand.float;
                float.draws =
                    if *op == UnaryOp::Neg { float.draws.negated() } else { float.draws.folded() };
                Estimated { range, float }
            }
            Expr::Cast { from, to, value } => {
                let operand = self.value(value, state);
                let result = Estimated::whole(operators::cast(*from, *to, &operand.range));
                if *from == Type::Real { self.stepped(expr, &[&operand], result) } else { result }
            }
            Expr::Arith { op, ty, overflow, left, right } => {
                let is_square = (*op, *overflow) == (ArithOp::Mul, Overflow::Fail) && left == right;
                let (left, right) = (self.value(left, state), self.value(right, state));
                let mut range = operators::binary(*op, *ty, *overflow, &left.range, &right.range);
                if is_square && range.has_negative() {
                    range.low = Some(Rational::ZERO);
                }
                if *ty != Type::Real {
                    return Estimated::whole(range);
                }
                let mut value = self.real(expr, *op, range, &left, &right);
                let are_continuous = left.float.is_continuous() && right.float.is_continuous();
                if are_continuous && !value.float.is_continuous() && varies(expr, state) {
                    value.float = value.float.without_atoms();
                }
                value
            }
            Expr::Compare(op, left, right) => {
                let is_real = left.type_in(variables) == Type::Real;
                let difference =
                    || Expr::arith(ArithOp::Sub, Type::Real, (**left).clone(), (**right).clone());
                let sides = (left, right);
                let (left, mut right) = (self.value(left, state), self.value(right, state));
                if left.float.draws.may_tie(right.float.draws)
                    && state.are_unrelated(sides.0, sides.1)
                {
                    right.float.draws = right.float.draws.unshared();
                }
                let (a, b) = (left.float.draws, right.float.draws);
                let is_apart = a.may_tie(b)
                    && !a.is_swallowed
                    && !b.is_swallowed
                    && varies(&difference(), state);
                let may_hold = |op| operators::may_hold(op, &left.range, &right.range);
                let truth = Estimated::truth(may_hold(op.opposite()), may_hold(*op));
                if is_real && !is_apart {
                    self.stepped(expr, &[&left, &right], truth)
                } else {
                    truth
                }
            }
            Expr::And(left, right) | Expr::Or(left, right) => {
                let goes_on = matches!(expr, Expr::And(..));
                let first = self.value(left, state);
                let stops = first.range.contains(&(!goes_on).into());
                let stopped = stops.then(|| Estimated::truth(goes_on, !goes_on));
                let rest = self.assuming(left, goes_on, state.clone());
                let second = rest.map(|state| self.value(right, &state));
                stopped.into_iter().chain(second).reduce(|a, b| a.join(&b)).unwrap_or(first)
            }
        }
    }

    fn real(
        &mut self,
        expr: &Expr,
        op: ArithOp,
        range: Range,
        left: &Estimated,
        right: &Estimated,
    ) -> Estimated {
        if self.numbers == Numbers::Typed && matches!(op, ArithOp::Add | ArithOp::Sub) {
            return Estimated::whole(range.meet(&absorbed(&left.range, &right.range)));
        }
        if self.numbers != Numbers::Rounded {
            return Estimated::whole(range);
        }
        let float = match op {
            ArithOp::Min | ArithOp::Max => {
                let wins = if op == ArithOp::Min { CompareOp::Le } else { CompareOp::Ge };
                let may_win = |own: &Estimated, other: &Estimated| {
                    operators::may_hold(wins, &own.range, &other.range).then_some(own.float)
                };
                let winners = may_win(left, right).into_iter().chain(may_win(right, left));
                winners.reduce(FloatFacts::join).unwrap_or(left.float)
            }
            ArithOp::Pow => {
                FloatFacts::of_operator(op, left, right).rounded(Precision::Double, &range).raised()
            }
            // With a base of 0 or 1, or an exponent of 0, a power does not vary with the other operand.
            ArithOp::Powf if is_special(left, &[0, 1]) || is_special(right, &[0]) => {
                FloatFacts::of_operator(op, left, right)
                    .join(FloatFacts::INTEGER)
                    .irrational(&range)
            }
            ArithOp::Powf => FloatFacts::of_operator(op, left, right).irrational(&range),
            _ => FloatFacts::of_operator(op, left, right),
        };
        if op != ArithOp::Rem {
            return Estimated { range, float };
        }
        // A remainder jumps where the quotient is whole.
        let quotient = Estimated { range: left.range.clone(), float };
        self.stepped(expr, &[&quotient], Estimated { range, float })
    }

    /// Notes the risk that rounding turns `expr`, whose `result` jumps at certain values of its real operands.
    fn stepped(&mut self, expr: &Expr, operands: &[&Estimated], result: Estimated) -> Estimated {
        if self.numbers == Numbers::Rounded
            && result.range.as_point().is_none()
            && let Some(findings) = &mut self.findings
            && let Some(risk) = RoundingRisk::about(operands)
        {
            findings.note_risk((self.span, expr.clone()), risk);
        }
        result
    }

    /// The part of `state` in which `condition` comes out as `truth`, if there is one.
    pub(super) fn assuming(
        &mut self,
        condition: &Expr,
        truth: bool,
        state: Environment,
    ) -> Option<Environment> {
        let findings = self.findings.take();
        let state = self.narrowed(condition, truth, state);
        self.findings = findings;
        state
    }

    fn narrowed(
        &mut self,
        condition: &Expr,
        truth: bool,
        state: Environment,
    ) -> Option<Environment> {
        self.work += 1;
        match condition {
            _ if self.work > self.most_work => None,
            Expr::Unary(UnaryOp::Not, _, operand) => self.narrowed(operand, !truth, state),
            Expr::And(left, right) | Expr::Or(left, right) => {
                if matches!(condition, Expr::And(..)) == truth {
                    let state = self.narrowed(left, truth, state)?;
                    return self.narrowed(right, truth, state);
                }
                join(self.narrowed(left, truth, state.clone()), self.narrowed(right, truth, state))
            }
            Expr::Compare(op, left, right) => {
                let op = if truth { *op } else { op.opposite() };
                let (a, b) = (self.value(left, &state).range, self.value(right, &state).range);
                let state = Some(state).filter(|_| operators::may_hold(op, &a, &b))?;
                let state = self.confined(left, op, &b, state)?;
                self.confined(right, mirrored(op), &a, state)
            }
            _ => {
                let wanted = Range::point(truth.into());
                let is_possible = self.value(condition, &state).range.covers(&wanted);
                self.confined(condition, CompareOp::Eq, &wanted, is_possible.then_some(state)?)
            }
        }
    }

    /// If `side` is a variable, keeps only its values that meet the comparison with some value of `other`.
    fn confined(
        &self,
        side: &Expr,
        op: CompareOp,
        other: &Range,
        mut state: Environment,
    ) -> Option<Environment> {
        let Expr::Var(var) = side else { return Some(state) };
        let ty = self.functions[self.function].variables[var.0].ty;
        let Some(mut value) = state.get(*var).cloned() else { return Some(state) };
        let step = Rational::from(ty != Type::Real);
        let shifted = |amount: Rational| other.plus(&Range::point(amount));
        let allowed = match op {
            CompareOp::Eq => other.clone(),
            CompareOp::Le => Range { low: None, ..other.clone() },
            CompareOp::Ge => Range { high: None, ..other.clone() },
            CompareOp::Lt => Range { low: None, ..shifted(-step) },
            CompareOp::Gt => Range { high: None, ..shifted(step) },
            CompareOp::Ne => match other.as_point() {
                Some(_) if other.low == value.range.low => Range { high: None, ..shifted(step) },
                Some(_) if other.high == value.range.high => Range { low: None, ..shifted(-step) },
                _ => Range::default(),
            },
        };
        // A run may pass a test on its float while the ideal value lies a little beyond it.
        let is_rounded = self.numbers == Numbers::Rounded && !value.float.is_exact();
        let slack = other.magnitude().filter(|_| is_rounded).unwrap_or_default()
            * Rational::new(1, SLACK_PARTS);
        let allowed = allowed.plus(&Range::within(slack));
        value.range = Some(value.range.meet(&allowed)).filter(|range| !range.is_empty())?;
        state.set(*var, value);
        Some(state)
    }
}

/// Whether `value` may be one of these numbers with a positive probability.
fn is_special(value: &Estimated, numbers: &[i64]) -> bool {
    !value.float.is_continuous() && numbers.iter().any(|&own| value.range.contains(&own.into()))
}

/// A range for the sum or the difference of two floats, of which the greater may absorb the other.
fn absorbed(a: &Range, b: &Range) -> Range {
    let (Some(a), Some(b)) = (a.magnitude(), b.magnitude()) else { return Range::default() };
    let two = Rational::from(2);
    let most = ((&a).min(&b) * two.pow(ABSORBING_BITS)).max(a.max(b)).max(two.pow(DURATION_BITS));
    Range::within(most)
}

/// The relation with its sides exchanged.
fn mirrored(op: CompareOp) -> CompareOp {
    match op {
        CompareOp::Lt => CompareOp::Gt,
        CompareOp::Le => CompareOp::Ge,
        CompareOp::Ge => CompareOp::Le,
        CompareOp::Gt => CompareOp::Lt,
        CompareOp::Eq | CompareOp::Ne => op,
    }
}
