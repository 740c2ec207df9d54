//! The value of an expression over one cell and one piece of a draw.

use appl_ir::{
    ArithOp, CompareOp, Elementary, Expr, IntType, Overflow, Precision, Rational, Type, UnaryOp,
};

use crate::math::{FloatRange, Form, SYMBOLS};

/// The symbol of the draw. The others belong to the state's variables.
pub(super) const DRAW: usize = SYMBOLS - 1;
/// A range whose width is at most this share of its size stands for one number that no float holds exactly.
const NARROW: f64 = 1e-12;

/// A number that lies in both a form and a range.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Value {
    pub form: Form,
    pub range: FloatRange,
    /// Whether it may depend on the draw, if only within the form's error.
    pub reads_draw: bool,
}

pub(super) fn is_narrow(range: FloatRange) -> bool {
    range.is_bounded() && range.width() <= NARROW * range.magnitude()
}

impl Value {
    pub fn within(range: FloatRange) -> Self {
        Self { form: Form::within(range), range, reads_draw: false }
    }

    pub fn number(value: f64) -> Self {
        Self { form: Form::constant(value), range: FloatRange::point(value), reads_draw: false }
    }

    /// Any value of a cell or a piece.
    pub fn symbol(symbol: Option<usize>, range: FloatRange) -> Self {
        match symbol.filter(|_| range.is_bounded() && !is_narrow(range)) {
            Some(symbol) => Self { form: Form::symbol(symbol, range), range, reads_draw: false },
            None => Self::within(range),
        }
    }

    /// The result of an operator on `self` and `other`. Its form is only worked out if that can help.
    fn result(&self, other: &Self, range: FloatRange, form: impl FnOnce() -> Form) -> Self {
        let reads_draw = self.reads_draw || other.reads_draw;
        if range.is_point() || self.form.is_flat() && other.form.is_flat() {
            return Self { reads_draw, ..Self::within(range) };
        }
        let form = form();
        let range = range.meet(form.range()).unwrap_or(range);
        Self {
            form: if form.error < range.width() / 2.0 { form } else { Form::within(range) },
            range,
            reads_draw,
        }
    }

    fn anywhere_in(&self, other: &Self, range: FloatRange) -> Self {
        Self { reads_draw: self.reads_draw || other.reads_draw, ..Self::within(range) }
    }

    pub fn plus(&self, other: &Self) -> Self {
        self.result(other, self.range + other.range, || self.form + other.form)
    }

    pub fn negated(&self) -> Self {
        Self { form: -self.form, range: -self.range, ..*self }
    }

    pub fn minus(&self, other: &Self) -> Self {
        self.plus(&other.negated())
    }

    pub fn times(&self, other: &Self) -> Self {
        self.result(other, self.range * other.range, || self.form * other.form)
    }

    pub fn over(&self, other: &Self) -> Self {
        let inverse =
            || other.through(|x| FloatRange::ONE / x, |x| -(FloatRange::ONE / x.power(2)));
        self.result(other, self.range / other.range, || self.form * inverse().form)
    }

    pub fn max(&self, other: &Self) -> Self {
        let (a, b) = (self.range, other.range);
        let range = FloatRange::between(a.low.max(b.low), a.high.max(b.high));
        match () {
            () if a.low >= b.high => *self,
            () if b.low >= a.high => *other,
            () => self.result(other, range, || self.form.max(other.form)),
        }
    }

    pub fn min(&self, other: &Self) -> Self {
        self.negated().max(&other.negated()).negated()
    }

    fn abs(&self) -> Self {
        Self { range: self.range.abs(), ..self.max(&self.negated()) }
    }

    pub fn floor(&self) -> Self {
        self.result(self, self.range.map(f64::floor), || {
            self.form - Form::within(FloatRange::between(0.0, 1.0))
        })
    }

    fn trunc(&self) -> Self {
        match () {
            () if self.range.low >= 0.0 => self.floor(),
            () if self.range.high <= 0.0 => self.negated().floor().negated(),
            () => self.result(self, self.range.map(f64::trunc), || self.form.widened(1.0)),
        }
    }

    /// The same number, known to be whole.
    pub fn whole(&self) -> Self {
        self.narrowed(FloatRange::between(self.range.low.ceil(), self.range.high.floor()))
            .unwrap_or(*self)
    }

    /// The same number, known to lie in `range`, unless it cannot.
    pub fn narrowed(&self, range: FloatRange) -> Option<Self> {
        let range = self.range.meet(range).filter(|_| range.low <= range.high)?;
        Some(if range.is_point() || self.form.is_flat() {
            self.anywhere_in(self, range)
        } else {
            Self { range, ..*self }
        })
    }

    pub fn apply(&self, function: Elementary) -> Self {
        self.through(|x| x.apply(function), |x| x.slope_of(function))
    }

    /// A differentiable function of it, by the mean value theorem.
    fn through(
        &self,
        function: impl Fn(FloatRange) -> FloatRange,
        slope: impl Fn(FloatRange) -> FloatRange,
    ) -> Self {
        let range = function(self.range);
        if !range.is_bounded() || !self.range.is_bounded() {
            return self.anywhere_in(self, range);
        }
        self.result(self, range, || {
            let ((middle, radius), slope) =
                (self.range.middle_and_radius(), Form::within(slope(self.range)));
            let tangent = (self.form - Form::constant(middle)).scaled(slope.middle);
            (tangent + Form::within(function(FloatRange::point(middle))))
                .widened(slope.error * radius)
        })
    }

    fn power(&self, exponent: &Self) -> Self {
        let n = exponent.range.low;
        if exponent.range.is_point() && n.abs() < 1e6 {
            let slope = |x: FloatRange| {
                FloatRange::point(n.abs()) * x.power((n.abs() as u32).saturating_sub(1))
            };
            let power = self.through(|x| x.power(n.abs() as u32), slope);
            let power = Self { reads_draw: power.reads_draw || exponent.reads_draw, ..power };
            return if n < 0.0 { Self::number(1.0).over(&power) } else { power };
        }
        let size = self.abs().real_power(exponent);
        if self.range.low >= 0.0 {
            size
        } else {
            size.anywhere_in(&size, size.range.hull(-size.range))
        }
    }

    fn real_power(&self, exponent: &Self) -> Self {
        let form = || exponent.times(&self.apply(Elementary::Ln)).apply(Elementary::Exp).form;
        self.result(exponent, self.range.powf(exponent.range), form)
    }

    /// Whether it stands in this relation to `other`, if that is the same throughout.
    pub fn compare(&self, op: CompareOp, other: &Self) -> Option<bool> {
        let FloatRange { low, high } = self.minus(other).range;
        let signs = [(-1, low < 0.0), (0, low <= 0.0 && high >= 0.0), (1, high > 0.0)];
        let mut answers =
            signs.into_iter().filter(|sign| sign.1).map(|(sign, _)| op.holds(&sign, &0));
        let first = answers.next()?;
        answers.all(|answer| answer == first).then_some(first)
    }

    /// The value of `expr`, in which each constant has been replaced by a variable.
    pub fn of(expr: &Expr, variables: &[Self]) -> Self {
        let value = |expr| Self::of(expr, variables);
        match expr {
            Expr::Var(var) => variables[var.0],
            Expr::Const(number, _) => Self::within(FloatRange::of(number)),
            Expr::Unary(UnaryOp::Round(precision), _, operand) => {
                Self::rounded(*precision, operand, variables)
            }
            Expr::Unary(op, ty, operand) => value(operand).unary(*op, *ty),
            Expr::Arith { op: ArithOp::Mul, overflow: Overflow::Fail, left, right, .. }
                if left == right =>
            {
                value(left).power(&Self::number(2.0))
            }
            Expr::Arith { op, ty, overflow, left, right } => {
                value(left).binary(*op, *ty, *overflow, &value(right))
            }
            Expr::Compare(op, left, right) => {
                let (left, right) = (value(left), value(right));
                let truth =
                    left.compare(*op, &right).map(|truth| FloatRange::point(f64::from(truth)));
                left.anywhere_in(&right, truth.unwrap_or(FloatRange::between(0.0, 1.0)))
            }
            Expr::And(left, right) => value(left).min(&value(right)),
            Expr::Or(left, right) => value(left).max(&value(right)),
            Expr::Cast { from, to, value: operand } => value(operand).cast(*from, *to),
        }
    }

    /// One operator on two floats is what the hardware computes. Any other value lies between floats.
    fn rounded(precision: Precision, operand: &Expr, variables: &[Self]) -> Self {
        if let (Precision::Double, Expr::Arith { op, left, right, .. }) = (precision, operand)
            && let [left, right] = [left, right].map(|side| Self::of(side, variables))
            && let Some(exact) = left.exact_binary(*op, Type::Real, Overflow::Fail, &right)
        {
            return left.anywhere_in(&right, FloatRange::of(&precision.round(exact)));
        }
        let value = Self::of(operand, variables);
        let (range, error) = match precision {
            Precision::Full => return value,
            Precision::Whole => (value.range.map(f64::round_ties_even), 0.5),
            Precision::Double => (value.range, value.range.magnitude() * f64::EPSILON),
            Precision::Single if value.range.magnitude() < f64::from(f32::MAX) => (
                value.range.map(|end| f64::from(end as f32)),
                value.range.magnitude().max(f64::from(f32::MIN_POSITIVE)) * f64::from(f32::EPSILON),
            ),
            Precision::Single | Precision::Seconds => {
                let unit = if precision == Precision::Single {
                    f64::from(f32::EPSILON)
                } else {
                    2.0 * f64::EPSILON
                };
                let error = value.range.magnitude().max(1.0) * unit;
                (value.range + FloatRange::between(-error, error), error)
            }
        };
        value.result(&value, range, || value.form.widened(error + f64::MIN_POSITIVE))
    }

    fn unary(&self, op: UnaryOp, ty: Type) -> Self {
        match op {
            UnaryOp::Neg => self.negated(),
            UnaryOp::Not => {
                Self::within(FloatRange::of(&op.apply(ty, Rational::ZERO).unwrap_or_default()))
                    .minus(self)
            }
            UnaryOp::Abs => self.abs(),
            UnaryOp::Floor => self.floor(),
            UnaryOp::Ceil => self.negated().floor().negated(),
            UnaryOp::Elementary(function) => self.apply(function),
            UnaryOp::Rounded(_) | UnaryOp::Round(_) => *self,
        }
    }

    fn cast(&self, from: Type, to: Type) -> Self {
        match (from, to) {
            (Type::Real, Type::Int(to)) => self.trunc().saturated(to),
            (Type::Int(from), Type::Int(to)) => {
                let [least, most] = ends(to);
                let is_below = from.min() < to.min() && self.range.low < least.high;
                if is_below || from.max() > to.max() && self.range.high > most.low {
                    self.recast(from, to)
                } else {
                    *self
                }
            }
            _ => *self,
        }
    }

    /// A cast that may wrap. An ideal number that has overflowed `from` may also stay as it is.
    fn recast(&self, from: IntType, to: IntType) -> Self {
        let ([least, most], wrapped) = (ends(from), self.wrapped(to));
        if least.high <= self.range.low && self.range.high <= most.low {
            wrapped
        } else {
            self.anywhere_in(self, wrapped.range.hull(self.range))
        }
    }

    fn saturated(&self, int: IntType) -> Self {
        let [least, most] = ends(int).map(Self::within);
        self.max(&least).min(&most)
    }

    fn wrapped(&self, int: IntType) -> Self {
        let ([least, most], modulus) = (ends(int), Self::number(2.0_f64.powi(int.bits as i32)));
        let turns = ((self.range - least) / modulus.range).map(f64::floor);
        if turns.is_point() {
            self.minus(&modulus.times(&Self::within(turns)))
        } else {
            self.anywhere_in(self, least.hull(most))
        }
    }

    fn exact_binary(
        &self,
        op: ArithOp,
        ty: Type,
        overflow: Overflow,
        other: &Self,
    ) -> Option<Rational> {
        let exact = |value: &Self| {
            value.range.is_point().then(|| Rational::from_f64_exact(value.range.low))?
        };
        op.apply(ty, overflow, &exact(self)?, &exact(other)?).ok()
    }

    fn binary(&self, op: ArithOp, ty: Type, overflow: Overflow, other: &Self) -> Self {
        use ArithOp::{
            Add, BitAnd, BitOr, BitXor, Div, Max, Min, Mul, Pow, Powf, Rem, Shl, Shr, Sub,
        };
        if (overflow == Overflow::Wrap || matches!(op, Shl | Shr | BitAnd | BitOr | BitXor))
            && let Some(exact) = self.exact_binary(op, ty, overflow, other)
        {
            return self.anywhere_in(other, FloatRange::of(&exact));
        }
        let shifted = || Self::number(2.0).power(other).whole();
        let (a, b) = (self.range, other.range);
        let value = match op {
            Add => self.plus(other),
            Sub => self.minus(other),
            Mul => self.times(other),
            Div if ty == Type::Real => self.over(other),
            Div => self.over(other).trunc(),
            Rem => {
                let most = (b.abs() - FloatRange::point(f64::from(ty != Type::Real))).high;
                let reach = FloatRange::between(
                    if a.low < 0.0 { -most } else { 0.0 },
                    if a.high > 0.0 { most } else { 0.0 },
                );
                let rest = self.minus(&other.times(&self.over(other).trunc()));
                rest.narrowed(reach).unwrap_or(rest)
            }
            Min => self.min(other),
            Max => self.max(other),
            Pow => self.power(other),
            Powf => self.real_power(other),
            Shl => self.times(&shifted()),
            Shr => self.over(&shifted()).floor(),
            BitAnd if a.low >= 0.0 && b.low >= 0.0 => {
                self.anywhere_in(other, FloatRange::between(0.0, a.high.min(b.high)))
            }
            BitOr | BitXor if a.low >= 0.0 && b.low >= 0.0 && ty != Type::Bool => {
                self.anywhere_in(other, FloatRange::between(0.0, (a + b).high))
            }
            BitAnd | BitOr | BitXor => {
                let most = if ty == Type::Bool {
                    FloatRange::between(0.0, 1.0)
                } else {
                    FloatRange::between(-2.0, 2.0) * (a.abs() + b.abs())
                };
                self.anywhere_in(other, most)
            }
        };
        match ty {
            Type::Int(int) if overflow == Overflow::Wrap || op == Shl => value.whole().wrapped(int),
            Type::Int(int) if overflow == Overflow::Saturate => value.whole().saturated(int),
            Type::Int(_) => value.whole(),
            _ => value,
        }
    }
}

/// The least and the greatest value of an integer type.
fn ends(int: IntType) -> [FloatRange; 2] {
    let above =
        FloatRange::point((1_u128 << (int.bits - 1)) as f64 * if int.signed { 1.0 } else { 2.0 });
    [if int.signed { -above } else { FloatRange::ZERO }, above - FloatRange::ONE]
}
