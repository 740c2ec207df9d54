//! Whether a formula is defined, zero or nonnegative throughout a region.
//!
//! Where its symbols cannot simply be removed, it is factored, or proven by induction on an exponent,
//! or the region is cut into cells.

use std::collections::{BTreeSet, VecDeque};

use appl_ir::Rational;

use super::atoms::Offset;
use super::region::{Region, fact, is_integer, is_whole};
use super::types::{Atom, Formula, Sum, Symbol};
use super::work;
use crate::limits::{
    MAX_INDUCTIONS, MAX_SIDE_CONDITION_CELLS, MAX_VALUES_TRIED_FOR_SIGN, MAX_VALUES_TRIED_FOR_ZERO,
};
use crate::math::algebra::{Polynomial, Var};

impl Region {
    /// Whether `goal`, which is defined here, is proven nonnegative, or positive if `strict`.
    pub fn proves(&self, goal: &Formula, strict: bool) -> bool {
        self.proves_in_cells(goal, strict, MAX_SIDE_CONDITION_CELLS).is_ok()
    }

    /// Whether `goal` is positive throughout the region, or nonnegative unless `strict`. `Some(false)`
    /// means that it is so nowhere, and `None` that a brief look does not tell.
    pub fn decides(&self, goal: &Formula, strict: bool) -> Option<bool> {
        if self.plainly_has(goal, strict) {
            Some(true)
        } else {
            self.plainly_has(&-goal, !strict).then_some(false)
        }
    }

    /// Whether `value` is proven to be defined.
    pub fn defines(&self, value: &Formula) -> bool {
        let is_nonzero = |factor: &Sum| {
            let factor = Formula::from(factor.clone());
            self.decides(&factor, true) == Some(true)
                || self.proves(&-&factor, true)
                || self.proves(&factor, true)
        };
        let has_value = |atom: &Atom| match atom {
            Atom::Power(base, _) if !self.defines(&base.clone().into()) => false,
            Atom::Power(..) | Atom::Harmonic(..) => {
                atom.count().is_none_or(|own| self.has_nonnegative(own))
            }
            Atom::Ln(inner) | Atom::FloorLog(_, inner) => {
                self.defines(inner) && self.proves(inner, true)
            }
            Atom::Root(inner) => self.defines(inner) && self.proves(inner, false),
        };
        value.atoms().all(has_value) && value.denominator.keys().all(is_nonzero)
    }

    /// Whether `value`, which is defined here, is proven to be zero.
    pub fn vanishes(&self, value: &Formula) -> bool {
        if value.shifted(Offset::Lowest).is_zero() {
            return true;
        }
        let Some((values, region)) = self.solved(&|_| 0) else { return true };
        let Some(value) = value.substitute(&values) else { return false };
        let value = value.simplified(&region).shifted(Offset::Lowest);
        let bears = |form: &Polynomial| value.mentions(|var| form.mentions(|own| own == var));
        value.is_zero()
            || (!work::is_spent() && !region.has_witness(&value))
                && region
                    .slices(MAX_VALUES_TRIED_FOR_ZERO, bears)
                    .is_some_and(|all| all.iter().all(|own| own.vanishes(&value)))
    }

    /// Whether `value` is seen not to be zero at a typical point.
    fn has_witness(&self, value: &Formula) -> bool {
        let range = self.typical_point(&value.vars()).and_then(|point| value.at(&point));
        range.is_some_and(|range| !range.contains(&Rational::ZERO))
    }

    /// As [`Self::proves`], with so many cells. The error is a point where the goal fails, or else one in
    /// a cell that was left open, if there is any.
    pub fn proves_in_cells(
        &self,
        goal: &Formula,
        strict: bool,
        cells: usize,
    ) -> Result<(), Option<Vec<Rational>>> {
        let (mut pending, mut seen) = (VecDeque::from([(self.clone(), 0)]), 0);
        while let Some((cell, depth)) = pending.pop_front() {
            // Each remainder of a quotient is taken alone, which removes a variable.
            let is_remainder = |form: &Polynomial| {
                form.vars().len() > 1
                    && goal.atoms().next().is_some()
                    && goal.mentions(|var| form.mentions(|own| own == var))
            };
            if let Some(slices) =
                cell.slices(MAX_VALUES_TRIED_FOR_SIGN, is_remainder).filter(|_| !work::is_spent())
            {
                pending.extend(slices.into_iter().map(|slice| (slice, depth)));
                continue;
            }
            if cell.has_in_one_piece(goal, strict, MAX_INDUCTIONS) {
                continue;
            }
            let point = cell.typical_point(&goal.vars());
            let high = point.as_ref().and_then(|point| goal.at(point)?.high);
            let fails = high.is_some_and(|high| high.is_negative() || (strict && high.is_zero()));
            seen += 1;
            if fails || seen >= cells || work::is_spent() {
                return Err(point);
            }
            let counts = goal.atoms().filter_map(Atom::count).map(Polynomial::varying_part);
            let forms: BTreeSet<_> =
                goal.vars().into_iter().map(Polynomial::var).chain(counts).collect();
            let mut turns = forms.iter().cycle().skip(depth).take(forms.len());
            let halves = turns.find_map(|form| cell.halves(form)).ok_or(point)?;
            pending.extend(halves.into_iter().flatten().map(|half| (half, depth + 1)));
        }
        Ok(())
    }

    /// Two cells that cover this one. An unbounded side is cut ever farther out.
    fn halves(&self, form: &Polynomial) -> Option<[Option<Self>; 2]> {
        let reach = |end: &Rational| (end.abs() * Rational::from(2)).max(Rational::new(1, 2));
        let cut = match self.range(form) {
            (Some(low), Some(high)) if low >= high => return None,
            (Some(low), Some(high)) => (low + high) / Rational::from(2),
            (Some(low), None) => reach(&low) + low,
            (None, Some(high)) => &high - reach(&high),
            (None, None) => Rational::ZERO,
        };
        let above = fact(&form.plus_number(-cut), true);
        Some([self.and(&above.negated()), self.and(&above)])
    }

    fn has_in_one_piece(&self, goal: &Formula, strict: bool, inductions: usize) -> bool {
        let Some((values, region)) = self.solved(&|_| 0) else { return true };
        let goal = goal.substitute(&values).map(|goal| goal.simplified(&region));
        let is_nonnegative =
            |factor: &Sum| region.has_in_one_piece(&factor.clone().into(), false, inductions);
        let Some(sum) = goal.and_then(|goal| region.cleared(&goal, is_nonnegative)) else {
            return false;
        };
        let region = region.about(&sum.clone().into());
        region.has_sum(&sum, strict)
            || region.by_factors(&sum, strict, inductions)
            || (inductions > 0
                && !work::is_spent()
                && region.by_induction(&sum, strict, inductions - 1))
    }

    /// The region without the variables that `goal` has nothing to do with, if it is still defined there.
    fn about(self, goal: &Formula) -> Self {
        let (mut needed, facts) = (goal.vars(), self.facts().iter().map(|own| own.polynomial()));
        needed.extend(facts.clone().filter(|own| own.degree() > 1).flat_map(Polynomial::vars));
        let idle: BTreeSet<Var> =
            facts.flat_map(Polynomial::vars).filter(|var| !needed.contains(var)).collect();
        let wider = idle.iter().try_fold(self.clone(), |region, &var| region.without(var));
        wider.filter(|wider| !idle.is_empty() && wider.defines(goal)).unwrap_or(self)
    }

    fn by_factors(&self, sum: &Sum, strict: bool, inductions: usize) -> bool {
        let (mut sign, factors) = sum.factors();
        if factors.values().sum::<u32>() < 2 {
            return false;
        }
        for (factor, power) in factors.into_iter().filter(|(_, power)| strict || power % 2 == 1) {
            let factor = Formula::from(factor);
            if !self.has_in_one_piece(&factor, strict, inductions) {
                if !self.has_in_one_piece(&-&factor, strict, inductions) {
                    return false;
                }
                sign *= Rational::from(-1).pow(power);
            }
        }
        sign.is_positive()
    }

    /// f(n) ≥ 0 at the least n, and f(n) ≥ λ·f(n − 1) above it, for a λ ≥ 0 that cancels a power.
    fn by_induction(&self, sum: &Sum, strict: bool, inductions: usize) -> bool {
        let goal = Formula::from(sum.clone());
        let counts = goal.atoms().filter_map(|atom| match atom {
            Atom::Power(_, exponent) => Some(exponent),
            // Two harmonic numbers are enclosed apart, which loses how they move together.
            Atom::Harmonic(1, count) if inductions + 2 >= MAX_INDUCTIONS => goal
                .atoms()
                .any(|other| matches!(other, Atom::Harmonic(1, _)) && other != atom)
                .then_some(count),
            _ => None,
        });
        let vars: BTreeSet<Var> =
            counts.flat_map(Polynomial::vars).filter(|&var| is_integer(var)).collect();
        let region = self.filter(|own| own.polynomial().degree() == 1).minimal();
        // The goal must be defined at each step, so no fact about the variable may have been dropped.
        let is_plain = |var: Var| {
            let mut curved =
                self.facts().iter().map(|own| own.polynomial()).filter(|own| own.degree() > 1);
            !curved.any(|own| own.mentions(|own| own == var))
        };
        vars.into_iter().filter(|&var| is_plain(var)).any(|var| {
            let [lower, _] = region.limits(var);
            let [(least, false)] = &lower[..] else { return false };
            let (above, before) =
                (&Polynomial::var(var) - least, Polynomial::var(var).plus_number(-1));
            let holds_first = |strict| {
                self.and_zero(&above)
                    .is_none_or(|first| first.has_in_one_piece(&goal, strict, inductions))
            };
            let Some(later) = self.and(&fact(&above, true)).filter(|_| is_whole(least)) else {
                return false;
            };
            let Some(earlier) = goal.with(var, &before).filter(|_| holds_first(strict)) else {
                return false;
            };
            later.ratio(sum, var).is_some_and(|ratio| {
                let step = &goal - &(&ratio * &earlier);
                let is_strict = strict && !later.plainly_has(&ratio, true);
                later.plainly_has(&ratio, false)
                    && later.has_in_one_piece(&step, is_strict, inductions)
            })
        })
    }

    /// The factor by which the slowest of the terms of `sum` grows, as `var` rises by 1.
    fn ratio(&self, sum: &Sum, var: Var) -> Option<Formula> {
        let is_power = |symbol: &Symbol| matches!(symbol.as_atom(), Some(Atom::Power(_, own)) if own.mentions(|own| own == var));
        let point = self.typical_point(&Formula::from(sum.clone()).vars())?;
        let ratios = sum.collect_by(is_power).into_keys().filter_map(|powers| {
            let powers = Formula::from(powers);
            let before = powers.with(var, &Polynomial::var(var).plus_number(-1))?;
            let ratio = powers.over(&before)?.shifted(Offset::Lowest);
            let size = ratio.at(&point)?.low.filter(|low| !low.is_negative())?;
            (!ratio.mentions(|own| own == var) && self.defines(&ratio)).then_some((size, ratio))
        });
        ratios.min().map(|(_, ratio)| ratio)
    }
}
