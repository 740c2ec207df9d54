//! The value of a formula at a point, exactly or in a narrow interval.

use appl_ir::Rational;

use super::types::{Atom, Formula, Sum, Symbol};
use super::work;
use crate::limits::{MAX_ENCLOSED_BITS, MAX_HARMONIC_TERMS};
use crate::math::precise::{Enclosure, Round, Scalar, ln};
use crate::math::range::Range;
use crate::math::roots::root;

impl Formula {
    /// A range that holds the value where variable `i` is `point[i]`, unless it may not be defined there.
    pub fn at(&self, point: &[Rational]) -> Option<Range> {
        let Enclosure { lower, upper } = self.enclosed(point)?;
        let vast = Rational::from(2).pow(MAX_ENCLOSED_BITS);
        let end = |end: &Scalar, round: Round| {
            let beyond = |sign: i64| {
                let excess = end.plus(&Scalar::Exact(&vast * Rational::from(-sign)), round);
                if sign > 0 { excess.is_positive() } else { excess.is_negative() }
            };
            match (end, round) {
                (Scalar::Exact(value), _) => Some(value.clone()),
                (_, Round::Down) if beyond(1) => Some(vast.clone()),
                (_, Round::Up) if beyond(-1) => Some(-&vast),
                _ if beyond(1) || beyond(-1) => None,
                _ => Some(end.to_rational(round)),
            }
        };
        Some(Range { low: end(&lower, Round::Down), high: end(&upper, Round::Up) })
    }

    fn enclosed(&self, point: &[Rational]) -> Option<Enclosure> {
        let mut value = self.numerator.enclosed(point)?;
        for (factor, exponent) in &self.denominator {
            value = value.times(&inverse(&factor.enclosed(point)?)?.power(*exponent as usize));
        }
        Some(value)
    }
}

impl Sum {
    fn enclosed(&self, point: &[Rational]) -> Option<Enclosure> {
        let symbols = self.symbols().into_iter();
        let values: Vec<_> =
            symbols.map(|own| Some((own, own.enclosed(point)?))).collect::<Option<_>>()?;
        work::spend(4 * self.0.len());
        Some(self.terms().fold(Enclosure::ZERO, |sum, (product, coefficient)| {
            let powers =
                values.iter().map(|(own, value)| raised(value, product.exponent(own).into()));
            sum.plus(
                &powers.fold(coefficient.clone().into(), |all: Enclosure, own| all.times(&own)),
            )
        }))
    }
}

impl Symbol {
    fn enclosed(&self, point: &[Rational]) -> Option<Enclosure> {
        let atom = match self {
            Self::Var(var) => return Some(point.get(usize::from(*var))?.clone().into()),
            Self::Unknown(_) => return None,
            Self::Atom(atom) => atom,
        };
        let rising = |inner: &Formula, function: &dyn Fn(&Rational) -> Option<Enclosure>| {
            let range = inner.at(point)?;
            let (low, high) = range.ends()?;
            let first = function(low)?;
            Some(if low == high { first } else { first.hull(&function(high)?) })
        };
        match &**atom {
            Atom::Power(base, exponent) => {
                let (base, exponent) = (base.enclosed(point)?, exponent.at(point).to_i128()?);
                // The exponent of a rounded number has 64 bits, which must not overflow.
                let power =
                    (exponent.abs() < 1 << 40).then(|| raised(&base, exponent.unsigned_abs()))?;
                if exponent < 0 { inverse(&power) } else { Some(power) }
            }
            Atom::Harmonic(k, count) => harmonic(*k, &count.at(point)),
            Atom::Ln(inner) => rising(inner, &logarithm),
            Atom::FloorLog(base, inner) => rising(inner, &|value| {
                Some(Formula::number(value.clone()).floor_log(*base)?.as_number()?.into())
            }),
            Atom::Root(inner) => rising(inner, &|value| {
                let (below, above) = (!value.is_negative()).then(|| root(value, 2))?;
                Some(Enclosure::from(below).hull(&above.into()))
            }),
        }
    }
}

fn logarithm(value: &Rational) -> Option<Enclosure> {
    work::spend(2000);
    if value.is_one() { Some(Enclosure::ZERO) } else { value.is_positive().then(|| ln(value))? }
}

fn inverse(value: &Enclosure) -> Option<Enclosure> {
    value.reciprocal().or_else(|| Some(value.negated().reciprocal()?.negated()))
}

fn raised(base: &Enclosure, exponent: u128) -> Enclosure {
    match exponent {
        0 => Enclosure::ONE,
        1 => base.clone(),
        _ => raised(&base.power(2), exponent / 2).times(&raised(base, exponent % 2)),
    }
}

/// Numbers just below and above Euler's constant.
pub(super) fn euler_constant() -> [Rational; 2] {
    let below = Rational::new(577_215_664_901_532_860, 1_000_000_000_000_000_000);
    [below.clone(), below + Rational::new(1, 1_000_000_000_000_000_000)]
}

fn harmonic(k: u32, count: &Rational) -> Option<Enclosure> {
    let summed = |last: i64| {
        work::spend(4 * last as usize);
        (1..=last).fold(Enclosure::ZERO, |sum, own| sum.plus(&Rational::new(1, own).pow(k).into()))
    };
    match count.to_i64() {
        _ if count.is_negative() => return None,
        Some(last @ ..=MAX_HARMONIC_TERMS) => return Some(summed(last)),
        _ => {}
    }
    // Euler and Maclaurin's series lies on either side of the sum in turn, as terms are added.
    let over = |n: &Rational, power: u32, factor: Rational| factor / n.pow(power);
    let between = |low: Rational, width: Rational| Enclosure::from(&low + width).hull(&low.into());
    if k == 1 {
        let [below, above] = euler_constant();
        let low =
            &below + over(count, 1, Rational::new(1, 2)) - over(count, 2, Rational::new(1, 12));
        let width = above - below + over(count, 4, Rational::new(1, 120));
        return Some(logarithm(count)?.plus(&between(low, width)));
    }
    let (order, last) = (i64::from(k), Rational::from(MAX_HARMONIC_TERMS));
    let beyond = |n: &Rational| {
        let high = over(n, k - 1, Rational::new(1, order - 1)) - over(n, k, Rational::new(1, 2))
            + over(n, k + 1, Rational::new(order, 12));
        between(high, over(n, k + 3, Rational::new(-order * (order + 1) * (order + 2), 720)))
    };
    Some(summed(MAX_HARMONIC_TERMS).plus(&beyond(&last)).minus(&beyond(count)))
}
