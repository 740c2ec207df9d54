//! Proves a formula nonnegative by removing one symbol at a time.
//!
//! A polynomial in x is nonnegative for x between two limits if its Bernstein coefficients are, and
//! beyond one limit if its Taylor coefficients there are. The limits of a variable come from the
//! region, and those of an atom from what is known of its function.

use appl_ir::Rational;

use super::atoms::Offset;
use super::enclose::euler_constant;
use super::region::{Region, fact, is_integer, is_whole};
use super::types::{Atom, Formula, Sum, Symbol};
use super::work;
use crate::limits::MAX_LIMIT_EXPONENT;
use crate::math::algebra::{Polynomial, Var};
use crate::math::moments::binomial;
use crate::math::ring::Ring;
use crate::math::roots::root;

/// A lower and an upper limit, each with whether it is strict.
type Limits = [Option<(Formula, bool)>; 2];

fn closed(low: Formula, high: Formula) -> Limits {
    [Some((low, false)), Some((high, false))]
}

impl Region {
    /// Whether `goal`, which is defined here, is proven nonnegative, or positive if `strict`.
    pub(super) fn plainly_has(&self, goal: &Formula, strict: bool) -> bool {
        self.cleared(goal, |factor| self.has_sum(factor, false))
            .is_some_and(|sum| self.has_sum(&sum, strict))
    }

    /// A polynomial with the sign of `goal`.
    pub(super) fn cleared(
        &self,
        goal: &Formula,
        is_nonnegative: impl Fn(&Sum) -> bool,
    ) -> Option<Sum> {
        let goal = goal.shifted(Offset::Lowest);
        let mut sign = Rational::ONE;
        for (factor, _) in goal.denominator.iter().filter(|(_, power)| *power % 2 == 1) {
            if !is_nonnegative(factor) {
                is_nonnegative(&factor.scaled(&-Rational::ONE)).then_some(())?;
                sign = -sign;
            }
        }
        Some(goal.numerator.scaled(&sign))
    }

    pub(super) fn has_sum(&self, sum: &Sum, strict: bool) -> bool {
        if !sum.mentions(|_| true) {
            let low = Formula::from(sum.clone()).at(&[]).and_then(|range| range.low);
            return low.is_some_and(|low| low.is_positive() || (low.is_zero() && !strict));
        }
        if work::is_spent() {
            return false;
        }
        if let Some(polynomial) = sum.as_polynomial() {
            if self.implies(&fact(&polynomial, strict)) {
                return true;
            }
            if polynomial.degree() == 1 {
                return self.by_curved_fact(sum, strict);
            }
        }
        let precedence = |symbol: &&Symbol| match symbol.as_atom() {
            Some(Atom::Root(inner)) if inner.atoms().next().is_some() => 5,
            Some(Atom::FloorLog(..)) => 4,
            Some(Atom::Harmonic(..)) => 3,
            Some(Atom::Ln(_)) => 2,
            Some(Atom::Root(_)) => 1,
            _ => 0,
        };
        let atoms = sum.symbols().into_iter().filter(|own| own.as_atom().is_some());
        let Some(symbol) = atoms
            .filter(|own| own.mentions(|_| true))
            .max_by_key(|own| (precedence(own), self.greater_kin(own, sum).is_some()))
        else {
            return self.by_variable(sum, strict) || self.by_curved_fact(sum, strict);
        };
        let Some(atom) = symbol.as_atom() else { return false };
        let powers: Vec<Formula> =
            sum.coefficients(symbol).into_iter().map(Formula::from).collect();
        if let (Atom::Root(inner), [plain, factor]) = (atom, &powers[..]) {
            return self.by_squaring(plain, factor, inner, strict);
        }
        let below_another = self.greater_kin(symbol, sum).map(|other| {
            let zero = matches!(atom, Atom::Harmonic(..)).then(Formula::default);
            [zero.map(|zero| (zero, false)), Some((other, false))]
        });
        below_another.into_iter().chain(self.limits_of(atom, sum)).any(|[low, high]| {
            let one_sided = [[low.clone(), None], [None, high.clone()]];
            let mut ways = one_sided.into_iter().chain([[low, high]]);
            ways.any(|limits| {
                limits.iter().any(Option::is_some) && self.between(&powers, &limits, strict)
            })
        })
    }

    /// Another harmonic number or logarithm in `sum` that is at least `symbol`, if that is one.
    fn greater_kin(&self, symbol: &Symbol, sum: &Sum) -> Option<Formula> {
        let excess = |other: &Symbol| match (symbol.as_atom()?, other.as_atom()?) {
            (Atom::Harmonic(k, own), Atom::Harmonic(order, its)) if k == order => Some(its - own),
            (Atom::Ln(own), Atom::Ln(its)) if its.mentions(|_| true) => (its - own).as_polynomial(),
            _ => None,
        };
        let is_greater = |other: &&Symbol| {
            *other != symbol && excess(other).is_some_and(|own| self.has_nonnegative(&own))
        };
        sum.symbols().into_iter().find(is_greater).map(|other| other.clone().into())
    }

    /// `plain + factor·√inner`
    fn by_squaring(
        &self,
        plain: &Formula,
        factor: &Formula,
        inner: &Formula,
        strict: bool,
    ) -> bool {
        let excess = &(&factor.pow(2) * inner) - &plain.pow(2);
        let has = |goal: &Formula, strict| self.plainly_has(goal, strict);
        (has(factor, false) && (has(plain, strict) || has(&excess, strict)))
            || (has(plain, false) && has(&-&excess, strict))
    }

    /// Takes away a multiple of a fact that is not linear.
    fn by_curved_fact(&self, sum: &Sum, strict: bool) -> bool {
        self.facts().iter().filter(|own| own.polynomial().degree() > 1).any(|curved| {
            let (known, others) =
                (Sum::from(curved.polynomial()), self.filter(|own| own != curved));
            let shared =
                known.terms().rev().find_map(|(product, own)| Some(sum.0.get(product)? / own));
            shared.filter(Rational::is_positive).is_some_and(|scale| {
                others.has_sum(&sum.plus_scaled(&known, &-scale), strict && !curved.is_strict())
            })
        })
    }

    fn by_variable(&self, sum: &Sum, strict: bool) -> bool {
        let is_used = |var: Var| sum.mentions(|own| own == var);
        let mut region = self.filter(|own| own.polynomial().degree() == 1);
        while let Some(idle) =
            region.facts().iter().flat_map(|own| own.polynomial().vars()).find(|&var| !is_used(var))
        {
            let Some(rest) = region.without(idle) else { return true };
            region = rest;
        }
        let region = region.minimal();
        let vars = sum.symbols().into_iter().flat_map(Symbol::vars);
        let ease = |(var, limits): &(Var, [Vec<_>; 2])| {
            let is_single = limits.iter().all(|side| side.len() <= 1);
            (is_single, limits.iter().all(|side| !side.is_empty()), !is_integer(*var))
        };
        let Some((var, limits)) = vars.map(|var| (var, region.limits(var))).max_by_key(ease) else {
            return false;
        };
        if let Some([first, second, ..]) =
            limits.iter().map(Vec::as_slice).find(|side| side.len() > 1)
        {
            // Where the two limits meet, the strict one is the one that counts.
            let is_lower = limits[0].len() > 1;
            let gap = if is_lower { &first.0 - &second.0 } else { &second.0 - &first.0 };
            let first_counts = fact(&gap, !first.1);
            if region.conjunction().decide(&first_counts).is_none() {
                let halves = [region.and(&first_counts), region.and(&first_counts.negated())];
                if let [Some(one), Some(other)] = halves {
                    return one.has_sum(sum, strict) && other.has_sum(sum, strict);
                }
            }
        }
        let Some(rest) = region.without(var) else { return true };
        let powers: Vec<Formula> =
            sum.coefficients(&Symbol::Var(var)).into_iter().map(Formula::from).collect();
        let limits = limits.map(|side| side.first().map(|(limit, strict)| (limit.into(), *strict)));
        let zero = || Some((Formula::default(), false));
        let is_proven = match limits {
            [None, None] => [[zero(), None], [None, zero()]]
                .iter()
                .all(|half| rest.between(&powers, half, strict)),
            limits => rest.between(&powers, &limits, strict),
        };
        is_proven
            || matches!(&powers[..], [c, b, a] if rest.plainly_has(a, true)
                && rest.plainly_has(&(&(a * c).scale(&4.into()) - &b.pow(2)), strict))
    }

    /// For the polynomial with these coefficients, at every value within at least one limit.
    fn between(&self, powers: &[Formula], [low, high]: &Limits, strict: bool) -> bool {
        let Some((start, is_open)) = low.as_ref().or(high.as_ref()) else { return false };
        let mut terms = powers.to_vec();
        for done in 0..terms.len() {
            for place in (done..terms.len() - 1).rev() {
                terms[place] = &terms[place] + &(&terms[place + 1] * start);
            }
        }
        let (degree, mut closed_ends) = (terms.len() - 1, Vec::from_iter((!is_open).then_some(0)));
        match (low, high) {
            (Some(_), Some((end, is_open))) => {
                let width = end - start;
                let scaled: Vec<_> =
                    (0..).zip(&terms).map(|(power, own)| own * &width.pow(power)).collect();
                let bernstein = |k: usize| {
                    let parts = (0..=k).map(|j| scaled[j].scale(&binomial(degree - j, k - j)));
                    parts.fold(Formula::default(), |sum, part| &sum + &part)
                };
                terms = (0..=degree).map(bernstein).collect();
                closed_ends.extend((!is_open).then_some(degree));
            }
            (None, _) => terms.iter_mut().skip(1).step_by(2).for_each(|own| *own = -&*own),
            _ => {}
        }
        let mut each = terms.iter().enumerate().rev();
        each.all(|(place, own)| self.plainly_has(own, strict && closed_ends.contains(&place)))
            && (!strict
                || !closed_ends.is_empty()
                || terms.iter().any(|own| self.plainly_has(own, true)))
    }

    /// Ways to enclose an atom of `sum`. Each limit is defined wherever the atom is.
    fn limits_of(&self, atom: &Atom, sum: &Sum) -> Vec<Limits> {
        match atom {
            Atom::Root(inner) => vec![closed(Formula::default(), inner.plus_number(1))],
            Atom::Power(base, exponent) => Vec::from_iter(self.power_limits(base, exponent)),
            Atom::Harmonic(k, count) => Vec::from_iter(self.harmonic_limits(*k, count)),
            Atom::FloorLog(base, inner) => Vec::from_iter(self.floor_log_limits(*base, inner)),
            Atom::Ln(inner) => {
                let other =
                    sum.symbols().into_iter().find_map(|symbol| match symbol.as_atom()? {
                        Atom::Ln(other)
                            if other != inner
                                && inner.mentions(|var| other.vars().contains(&var)) =>
                        {
                            let lead =
                                |own: &Formula| Some(own.numerator.terms().next_back()?.1.abs());
                            Some(other.scale(&(lead(inner)? / lead(other)?)))
                        }
                        _ => None,
                    });
                let (low, high) =
                    inner.as_polynomial().map_or((None, None), |own| self.range(&own));
                let near = low.filter(Rational::is_positive).or(high).filter(Rational::is_positive);
                let near = near.unwrap_or(Rational::ONE);
                // Beside √x, the logarithm is twice that of the root.
                let radical = inner.sqrt().filter(|own| own.symbols().is_subset(&sum.symbols()));
                let by_root = radical.and_then(|own| {
                    self.ln_limits(&own, &Formula::number(root(&near, 2).0.ceil()))
                });
                let doubled = by_root.map(|both| {
                    both.map(|own| own.map(|(limit, strict)| (&limit + &limit, strict)))
                });
                let references = other.into_iter().chain([Formula::number(near)]);
                references
                    .filter_map(|reference| self.ln_limits(inner, &reference))
                    .chain(doubled)
                    .collect()
            }
        }
    }

    /// With s the quotient of the two, ln s lies between 2·(s − 1)/(s + 1) and (s − 1/s)/2, and also
    /// between 1 − 1/s and s − 1. Both arguments are positive.
    fn ln_limits(&self, inner: &Formula, reference: &Formula) -> Option<Limits> {
        let (ratio, base) = (inner.over(reference)?, reference.ln()?);
        let (excess, inverse) = (ratio.plus_number(-1), ratio.inverse()?);
        let near = excess.over(&ratio.plus_number(1))?.scale(&2.into());
        let far = (&ratio - &inverse).scale(&Rational::new(1, 2));
        let (low, high) = if self.plainly_has(&excess, false) {
            (near, far)
        } else if self.plainly_has(&-&excess, false) {
            (far, near)
        } else {
            ((-&inverse).plus_number(1), excess)
        };
        Some(closed(&base + &low, &base + &high))
    }

    fn floor_log_limits(&self, base: u32, inner: &Formula) -> Option<Limits> {
        let log = |value: &Formula| value.ln()?.over(&Formula::number(base).ln()?);
        let low = match inner.as_polynomial().filter(is_whole) {
            Some(_) => (log(&inner.plus_number(1))?.plus_number(-1), false),
            None => (log(inner)?.plus_number(-1), true),
        };
        Some([Some(low), Some((log(inner)?, false))])
    }

    fn harmonic_limits(&self, k: u32, count: &Polynomial) -> Option<Limits> {
        let (n, least) = (Formula::from(count), self.range(count).0.filter(Rational::is_positive));
        let Some(least) = least else { return Some(closed(Formula::default(), n)) };
        if k == 1 {
            // H(n) − ln n − γ lies between 1/(2n) − 1/(12n²) and 1/(2n).
            let ([below, above], inverse) = (euler_constant(), n.inverse()?);
            let high = &n.ln()? + &inverse.scale(&Rational::new(1, 2));
            let low = &high - &inverse.pow(2).scale(&Rational::new(1, 12));
            return Some(closed(low.plus_number(below), high.plus_number(above)));
        }
        // A term 1/jᵏ lies between the integrals of 1/xᵏ over [j, j + 1] and over [j − 1/2, j + 1/2].
        let first = Formula::number(least);
        let limit = |shift: Rational| {
            let beyond = |end: &Formula| Some(end.plus_number(shift.clone()).inverse()?.pow(k - 1));
            let rest = (&beyond(&first)? - &beyond(&n)?).scale(&Rational::new(1, i64::from(k) - 1));
            Some(&first.harmonic(k)? + &rest)
        };
        Some(closed(limit(Rational::ONE)?, limit(Rational::new(1, 2))?))
    }

    fn power_limits(&self, base: &Sum, exponent: &Polynomial) -> Option<Limits> {
        let (whole, (least, greatest)) = (Formula::from(base.clone()), self.range(exponent));
        let most =
            Rational::from(MAX_LIMIT_EXPONENT * if base.as_number().is_some() { 64 } else { 1 });
        let least = least
            .or_else(|| base.as_number().is_none_or(|own| own.is_zero()).then_some(Rational::ZERO));
        let least = least.map(|least| match base.as_number() {
            Some(number) if !number.is_zero() => least.min(most.clone()),
            _ => least.clamp(Rational::ZERO, most.clone()),
        });
        let power = |exponent: Option<Rational>| {
            Some((whole.power(&Formula::number(exponent.filter(|own| own.abs() <= most)?))?, false))
        };
        let zero = || Some((Formula::default(), self.has_sum(base, true)));
        if self.plainly_has(&whole.plus_number(-1), false) {
            Some([power(least).or_else(zero), power(greatest)])
        } else if !self.plainly_has(&(-&whole).plus_number(1), false) {
            self.has_sum(base, false).then(|| [zero(), None])
        } else if self.has_sum(base, false) {
            Some([power(greatest).or_else(zero), power(least)])
        } else {
            let is_small = self.plainly_has(&whole.plus_number(1), false);
            is_small.then(|| closed(Formula::number(-1), Formula::number(1)))
        }
    }
}
