//! The ranges of the results of operators and of samples.

use appl_ir::{ArithOp, CompareOp, Distribution, IntType, Overflow, Rational, Type, UnaryOp};

use super::accuracy::{Estimated, FloatFacts};
use super::draws::{Draws, Set};
use super::state::Numbers;
use crate::limits::MAX_RANGE_BITS;
use crate::math::distributions::law;
use crate::math::{FloatRange, Range};

/// No sampler yields a value as large as this many times its distribution's scale.
const SAMPLER_REACH: u128 = 1 << 64;

pub(super) fn unary(op: UnaryOp, ty: Type, operand: &Range) -> Range {
    let apply = |value: &Rational| op.apply(ty, value.clone()).unwrap_or_default();
    match op {
        UnaryOp::Elementary(function) => {
            FloatRange::around_range(operand).apply(function).to_range()
        }
        UnaryOp::Neg | UnaryOp::Not => {
            let Range { low, high } = operand.map(apply);
            Range { low: high, high: low }
        }
        UnaryOp::Abs => operand.abs(),
        UnaryOp::Floor | UnaryOp::Ceil | UnaryOp::Rounded(_) | UnaryOp::Round(_) => {
            operand.map(apply)
        }
    }
}

pub(super) fn cast(from: Type, to: Type, value: &Range) -> Range {
    match (from, to) {
        (Type::Real, Type::Int(to)) => saturated(to, &value.map(Rational::trunc)),
        (Type::Int(from), Type::Int(to)) => {
            let whole = Range::of_type(to);
            let kept = Range {
                low: whole.low.clone().filter(|_| from.min() < to.min()),
                high: whole.high.clone().filter(|_| from.max() > to.max()),
            };
            if kept.covers(value) { value.clone() } else { whole.hull(&value.meet(&kept)) }
        }
        _ => value.clone(),
    }
}

/// For the operands at which the operator does not panic.
pub(super) fn binary(op: ArithOp, ty: Type, overflow: Overflow, a: &Range, b: &Range) -> Range {
    if let (Some(a), Some(b)) = (a.as_point(), b.as_point())
        && let Ok(value) = op.apply(ty, overflow, a, b)
    {
        return Range::point(value).shortened(MAX_RANGE_BITS);
    }
    let two = Range::point(Rational::from(2));
    let amount = |int: IntType| b.meet(&Range::between(Rational::ZERO, (int.bits - 1).into()));
    let range = match (op, ty) {
        (ArithOp::Add, _) => a.plus(b),
        (ArithOp::Sub, _) => a.plus(&b.negated()),
        (ArithOp::Mul, _) => a.times(b),
        (ArithOp::Div, Type::Real) => a.times(&reciprocal(b)),
        (ArithOp::Div, _) if b.has_negative() => a.hull(&a.negated()),
        (ArithOp::Div, _) => a.times(&reciprocal(&at_least(b, 1))).map(Rational::trunc),
        (ArithOp::Rem, _) => {
            let most = b.magnitude().map(|size| (size - Rational::from(ty != Type::Real)).abs());
            let within = Range { low: most.as_ref().map(|most| -most), high: most };
            a.hull(&Range::point(Rational::ZERO)).meet(&within)
        }
        (ArithOp::Min, _) => Range { low: a.hull(b).low, high: a.meet(b).high },
        (ArithOp::Max, _) => Range { low: a.meet(b).low, high: a.hull(b).high },
        (ArithOp::Pow, _) => power(a, b),
        (ArithOp::Powf, _) => {
            FloatRange::around_range(a).powf(FloatRange::around_range(b)).to_range()
        }
        (ArithOp::Shl | ArithOp::Shr, Type::Int(int)) if amount(int).is_empty() => Range::default(),
        (ArithOp::Shl, Type::Int(int)) => a.times(&power(&two, &amount(int))),
        (ArithOp::Shr, Type::Int(int)) => {
            a.times(&reciprocal(&power(&two, &amount(int)))).map(Rational::floor)
        }
        (ArithOp::BitAnd, _) if !a.has_negative() || !b.has_negative() => {
            let masks = [a, b].into_iter().filter(|own| !own.has_negative());
            Range {
                low: Some(Rational::ZERO),
                high: masks.filter_map(|own| own.high.clone()).min(),
            }
        }
        (_, Type::Bool) => Range::between(Rational::ZERO, Rational::ONE),
        (_, Type::Int(int)) if Range::of_type(int).covers(&a.hull(b)) => {
            let sum = Range { low: Some(Rational::ZERO), high: a.plus(b).high };
            let whole = Range::of_type(int);
            if a.hull(b).has_negative() { whole } else { whole.meet(&sum) }
        }
        _ => Range::default(),
    };
    match ty {
        Type::Int(int) if overflow == Overflow::Saturate => saturated(int, &range),
        Type::Int(int) if overflow == Overflow::Wrap || op == ArithOp::Shl => {
            Some(range).filter(|own| Range::of_type(int).covers(own)).unwrap_or(Range::of_type(int))
        }
        _ => range.shortened(MAX_RANGE_BITS),
    }
}

/// Whether a number of `a` may stand in this relation to one of `b`.
pub(super) fn may_hold(op: CompareOp, a: &Range, b: &Range) -> bool {
    let difference = a.plus(&b.negated());
    let signs = [
        (-1, difference.has_negative()),
        (0, difference.contains(&Rational::ZERO)),
        (1, difference.has_positive()),
    ];
    signs.into_iter().any(|(sign, is_possible)| is_possible && op.holds(&sign, &0))
}

pub(super) fn sample(
    distribution: &Distribution<Estimated>,
    draw: Set,
    numbers: Numbers,
) -> Estimated {
    let parameters = distribution.map(|parameter| parameter.range.clone());
    let (lows, highs) = law::ends(&parameters);
    let low = lows.into_iter().filter_map(|low| low.low).max();
    let mut range = Range { low, high: highs.into_iter().filter_map(|high| high.high).min() };
    if numbers == Numbers::Typed {
        range.narrow(&sampler_reach(&parameters).unwrap_or_default());
    }
    let may_be_zero = |spread: &Estimated| {
        !spread.float.is_continuous() && spread.range.as_point().is_some_and(Rational::is_zero)
    };
    match distribution {
        Distribution::Categorical(cases) => {
            let values = cases.iter().map(|(_, value)| value.clone());
            let value = values.reduce(|all, own| all.join(&own)).unwrap_or(Estimated::whole(range));
            Estimated { float: value.float.chosen(), ..value }
        }
        // Without a spread a sample is its first parameter.
        Distribution::Uniform(only, high) if is_same_number(only, high) => only.clone(),
        Distribution::Normal(only, spread) if may_be_zero(spread) => only.clone(),
        _ if !distribution.is_continuous() || numbers != Numbers::Rounded => {
            Estimated::whole(range)
        }
        _ => Estimated { float: continuous(distribution, draw, &range), range },
    }
}

/// A continuous sample of this range. In the runs in which it has no spread, it is its first parameter.
fn continuous(distribution: &Distribution<Estimated>, draw: Set, range: &Range) -> FloatFacts {
    let (mut parameters, width) = (Draws::NONE, range.ends().map(|(low, high)| high - low));
    distribution.map(|parameter| parameters = parameters.join(parameter.float.draws));
    let sample = |spread| FloatFacts::continuous(Draws::fresh(draw, parameters, spread));
    let (first, spread, extent) = match distribution {
        Distribution::Uniform(low, high) => (low, width, high.range.plus(&low.range.negated())),
        Distribution::Normal(mean, std_dev) => {
            (mean, std_dev.range.magnitude(), std_dev.range.clone())
        }
        _ => return sample(width),
    };
    let mut may_collapse = extent.contains(&Rational::ZERO);
    distribution.map(|parameter| may_collapse &= !parameter.float.is_dense());
    if may_collapse { sample(spread).join(first.float) } else { sample(spread) }
}

/// Ideal samples may have no bound, but those of a run have.
fn sampler_reach(distribution: &Distribution<Range>) -> Option<Range> {
    let reach =
        |scale: &Range| Some(Range::within(scale.magnitude()? * Rational::from(SAMPLER_REACH)));
    match distribution {
        Distribution::Normal(mean, std_dev) => Some(mean.plus(&reach(std_dev)?)),
        Distribution::Exponential(rate) => reach(&reciprocal(rate)),
        Distribution::Gamma(shape, scale) => reach(&at_least(shape, 1).times(scale)),
        Distribution::LogNormal(mu, sigma) => {
            // A normal sampler stays within 40 deviations, and e is less than 3.
            let exponent = mu.plus(&sigma.abs().scaled(&40.into())).map(Rational::ceil);
            power(&Range::point(3.into()), &at_least(&exponent, 0)).high.map(Range::at_most)
        }
        _ => None,
    }
}

fn is_same_number(one: &Estimated, other: &Estimated) -> bool {
    let is_narrow = |range: &Range| {
        range.ends().is_some_and(|(low, high)| high.to_f64() <= low.to_f64().next_up())
    };
    one.range == other.range && is_narrow(&one.range)
}

fn at_least(range: &Range, least: i64) -> Range {
    let least = Rational::from(least);
    Range::at_least(least.clone()).meet(&range.map(|end| end.max(&least).clone()))
}

/// Of the numbers other than zero.
fn reciprocal(range: &Range) -> Range {
    let inverse = |end: &Option<Rational>| match end {
        Some(end) => Rational::ONE.checked_div(end),
        None => Some(Rational::ZERO),
    };
    if range.has_negative() && range.has_positive() {
        return Range::default();
    }
    Range { low: inverse(&range.high), high: inverse(&range.low) }
}

fn power(base: &Range, exponent: &Range) -> Range {
    let raise = |base: &Option<Rational>, exponent: &Option<Rational>| {
        ArithOp::Pow.apply(Type::Real, Overflow::Fail, base.as_ref()?, exponent.as_ref()?).ok()
    };
    if exponent.has_negative() {
        let positive = power(base, &exponent.abs());
        return positive.hull(&reciprocal(&positive));
    }
    let (sizes, one) = (base.abs(), Some(Rational::ONE));
    let shrinks = sizes.high.as_ref().is_some_and(|high| *high <= Rational::ONE);
    let high = raise(&sizes.high, if shrinks { &exponent.low } else { &exponent.high });
    let high = high.or(one.clone().filter(|_| shrinks));
    let low = match &base.low {
        _ if base.has_negative() => high.as_ref().map(|high| -high),
        low if *low >= one => raise(low, &exponent.low).or(one),
        low => raise(low, &exponent.high).or(Some(Rational::ZERO)),
    };
    Range { low, high }
}

fn saturated(int: IntType, range: &Range) -> Range {
    Range::of_type(int).meet(&range.map(|end| int.saturate(end)))
}
