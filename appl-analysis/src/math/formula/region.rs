//! Sets of states given by inequalities. The linear ones are reasoned about by Fourier and Motzkin's
//! elimination, which rounds each bound on integers inward.

use std::collections::BTreeSet;

use appl_ir::Rational;

use super::types::Formula;
use super::work;
use crate::limits::MAX_ELIMINATION_FACTS;
use crate::math::algebra::{Conjunction, Constraint, Monomial, Polynomial, Var};

/// In a formula, the variables below this one are integers and the others are reals.
pub(crate) const FIRST_REAL: Var = 128;
/// These two stand for the value of a form while its minimum is sought. No state has them.
const OBJECTIVES: [Var; 2] = [FIRST_REAL - 1, Var::MAX];
/// A real that no state has, for a search's own use.
pub(crate) const SPARE_REAL: Var = Var::MAX - 1;

pub(crate) fn is_integer(var: Var) -> bool {
    var < FIRST_REAL
}

/// Whether `value` is an integer in every state.
pub(crate) fn is_whole(value: &Polynomial) -> bool {
    value.content().is_integer() && !value.mentions(|var| !is_integer(var))
}

/// The constraint `value > 0` if `strict`, and else `value ≥ 0`.
pub(crate) fn fact(value: &Polynomial, strict: bool) -> Constraint {
    work::spend(2);
    Constraint::new(value, strict, !value.mentions(|var| !is_integer(var)))
}

fn slope(own: &Constraint, var: Var) -> Rational {
    own.polynomial().coefficient(&Monomial::of(var))
}

/// The states that meet some facts. There may be none, even if that was not noticed.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Region(Conjunction);

/// A bound on a variable in terms of the others, and whether it is strict.
pub(crate) type Limit = (Polynomial, bool);

impl Region {
    pub fn facts(&self) -> &[Constraint] {
        self.0.constraints()
    }

    pub fn conjunction(&self) -> &Conjunction {
        &self.0
    }

    /// The part in which `new` holds too, unless that is proven empty.
    pub fn and(&self, new: &Constraint) -> Option<Self> {
        if let Some(holds) = self.0.decide(new) {
            return holds.then(|| self.clone());
        }
        let mut both = self.0.clone();
        both.add(new.clone());
        let both = Self(both);
        both.eliminated(new.polynomial().vars(), None).map(|_| both)
    }

    pub fn and_all<'f>(&self, new: impl IntoIterator<Item = &'f Constraint>) -> Option<Self> {
        new.into_iter().try_fold(self.clone(), |region, own| region.and(own))
    }

    /// The part in which `value` is zero.
    pub fn and_zero(&self, value: &Polynomial) -> Option<Self> {
        self.and_all(&[fact(value, false), fact(&-value, false)])
    }

    /// The region with only the facts that are `kept`.
    pub fn filter(&self, kept: impl Fn(&Constraint) -> bool) -> Self {
        let mut rest = Conjunction::default();
        self.facts().iter().filter(|own| kept(own)).for_each(|own| _ = rest.add(own.clone()));
        Self(rest)
    }

    pub fn implies(&self, goal: &Constraint) -> bool {
        self.and(&goal.negated()).is_none()
    }

    pub fn has_nonnegative(&self, value: &Polynomial) -> bool {
        self.implies(&fact(value, false))
    }

    /// The linear facts that bear on `vars`, with all variables but `kept` eliminated. `None` at a contradiction.
    fn eliminated(&self, mut vars: Vec<Var>, kept: Option<Var>) -> Option<Conjunction> {
        let linear = self.facts().iter().filter(|own| own.polynomial().degree() == 1);
        let (mut apart, mut facts) = (Vec::from_iter(linear), Conjunction::default());
        while let Some(place) =
            apart.iter().position(|own| own.polynomial().mentions(|var| vars.contains(&var)))
        {
            let own = apart.swap_remove(place);
            vars.extend(own.polynomial().vars());
            facts.add(own.clone());
        }
        let mut vars: BTreeSet<Var> = vars.into_iter().filter(|&var| Some(var) != kept).collect();
        loop {
            let growth = |&&var: &&Var| {
                let slopes = || facts.constraints().iter().map(|own| slope(own, var));
                let rising = slopes().filter(Rational::is_positive).count();
                // Rounding to integers gains most once the reals are gone.
                (is_integer(var), rising * slopes().filter(Rational::is_negative).count())
            };
            let Some(&var) = vars.iter().min_by_key(growth) else { return Some(facts) };
            vars.remove(&var);
            facts = without(facts.constraints(), var)?;
        }
    }

    /// This region with `var` eliminated, which may add states. `None` if the region is empty.
    pub fn without(&self, var: Var) -> Option<Self> {
        let usable = self.filter(|own| {
            own.polynomial().degree() == 1 || !own.polynomial().mentions(|own| own == var)
        });
        without(usable.facts(), var).map(Self)
    }

    /// A lower bound on a linear form, and whether the form stays strictly above it.
    pub fn minimum(&self, form: &Polynomial) -> Option<(Rational, bool)> {
        if form.degree() != 1 {
            return form.as_number().map(|number| (number, false));
        }
        let objective = OBJECTIVES[usize::from(!is_whole(form))];
        let mut wider = self.clone();
        wider.0.add(fact(&(&Polynomial::var(objective) - form), false));
        let facts = wider.eliminated(vec![objective], Some(objective))?;
        let least = facts.constraints().iter().find(|own| slope(own, objective).is_positive())?;
        Some((-least.polynomial().constant_term(), least.is_strict()))
    }

    /// The least and the greatest value of a linear form, as far as they are known.
    pub fn range(&self, form: &Polynomial) -> (Option<Rational>, Option<Rational>) {
        (self.minimum(form).map(|own| own.0), self.minimum(&-form).map(|own| -own.0))
    }

    /// The lower and the upper limits that the linear facts set on `var`.
    pub fn limits(&self, var: Var) -> [Vec<Limit>; 2] {
        let mut limits = [Vec::new(), Vec::new()];
        for own in self.facts().iter().filter(|own| own.polynomial().degree() == 1) {
            let slope = slope(own, var);
            if let Some(scale) = Rational::from(-1).checked_div(&slope) {
                let limit = Polynomial::var(var).plus_scaled(own.polynomial(), &scale);
                limits[usize::from(slope.is_negative())].push((limit, own.is_strict()));
            }
        }
        limits
    }

    /// The same states, without the facts that follow from the others.
    pub fn minimal(&self) -> Self {
        self.facts().iter().fold(self.clone(), |region, spare| {
            let others = region.filter(|own| own != spare);
            if others.implies(spare) { others } else { region }
        })
    }

    /// The variables that the facts determine, each in terms of the others, and the region of those
    /// others. Variables of a higher `rank` are solved for first. `None` if the region is empty.
    pub fn solved(&self, rank: &dyn Fn(Var) -> u8) -> Option<(Vec<(Var, Formula)>, Self)> {
        let (mut values, mut region) = (Vec::<(Var, Polynomial)>::new(), self.clone());
        while let Some(zero) = region.equality() {
            let merit = |&var: &Var| {
                let is_unit = zero.coefficient(&Monomial::of(var)).abs().is_one();
                (!is_integer(var), is_unit || !is_integer(var), rank(var), var)
            };
            let var = zero.vars().into_iter().max_by_key(merit)?;
            let scale = Rational::from(-1) / zero.coefficient(&Monomial::of(var));
            let value = Polynomial::var(var).plus_scaled(&zero, &scale);
            let put = |own: &Polynomial| own.substitute(|its| (its == var).then_some(&value));
            values.iter_mut().for_each(|(_, earlier)| *earlier = put(earlier));
            let facts =
                region.facts().iter().map(|own| fact(&put(own.polynomial()), own.is_strict()));
            region = Self::default().and_all(&facts.collect::<Vec<_>>())?;
            values.push((var, value));
        }
        Some((values.iter().map(|(var, value)| (*var, value.into())).collect(), region))
    }

    fn equality(&self) -> Option<Polynomial> {
        let mut forms =
            self.facts().iter().map(Constraint::polynomial).filter(|own| own.degree() == 1);
        forms.find(|form| self.has_nonnegative(&-*form)).cloned()
    }

    /// Regions that cover this one, in each of which some `chosen` integer form has one value. The
    /// form is one that has from 2 to `most` values here.
    pub fn slices(&self, most: usize, chosen: impl Fn(&Polynomial) -> bool) -> Option<Vec<Self>> {
        let forms = self.facts().iter().map(Constraint::polynomial);
        let counted = forms.filter(|form| is_whole(form) && chosen(form)).filter_map(|form| {
            let greatest = (-self.minimum(&-form)?.0).to_i64()?;
            (1..most as i64).contains(&greatest).then_some((greatest, form))
        });
        let (greatest, form) = counted.min()?;
        Some((0..=greatest).filter_map(|value| self.and_zero(&form.plus_number(-value))).collect())
    }

    /// The union of two regions, if it is one.
    pub fn union(&self, other: &Self) -> Option<Self> {
        let (own, lost): (Vec<_>, Vec<_>) = self.facts().iter().partition(|own| other.implies(own));
        let its = other.facts().iter().filter(|its| self.implies(its));
        let hull = Self::default().and_all(own.into_iter().chain(its))?;
        let is_covered = |lost: &&Constraint| {
            let beyond = hull.and(&lost.negated());
            beyond.is_none_or(|beyond| other.facts().iter().all(|its| beyond.implies(its)))
        };
        lost.iter().all(is_covered).then_some(hull)
    }

    /// A value for each of `vars` that meets the linear facts, if one is found. `pick` proposes a value
    /// between a variable's limits, and it is moved to an integer inside them where need be.
    pub fn point(
        &self,
        vars: &BTreeSet<Var>,
        mut pick: impl FnMut(Var, Option<&Rational>, Option<&Rational>) -> Rational,
    ) -> Option<Vec<Rational>> {
        let (mut point, mut rest) = (vec![Rational::ZERO; usize::from(Var::MAX) + 1], self.clone());
        let own = self.facts().iter().flat_map(|own| own.polynomial().vars());
        for var in own.chain(vars.iter().copied()).collect::<BTreeSet<_>>() {
            let (low, high) = rest.range(&Polynomial::var(var));
            let wanted = pick(var, low.as_ref(), high.as_ref());
            let wanted = if is_integer(var) { wanted.floor() } else { wanted };
            let middle = low.zip(high).map(|(low, high)| (low + high) / Rational::from(2));
            let others = [middle, Some(&wanted + Rational::ONE), Some(&wanted - Rational::ONE)];
            (point[usize::from(var)], rest) =
                [Some(wanted)].into_iter().chain(others).flatten().find_map(|value| {
                    let fixed = rest.and_zero(&Polynomial::var(var).plus_number(-&value))?;
                    Some((value, fixed))
                })?;
        }
        self.0.holds_at(&point).then_some(point)
    }

    /// A point that is well inside.
    pub fn typical_point(&self, vars: &BTreeSet<Var>) -> Option<Vec<Rational>> {
        self.point(vars, |_, low, high| match (low, high) {
            (Some(low), Some(high)) => low + (high - low) * Rational::new(3, 7),
            (Some(low), None) => low + Rational::from(6),
            (None, Some(high)) => high - Rational::from(6),
            (None, None) => Rational::from(3),
        })
    }
}

/// What `facts`, which are linear in `var`, say of the other variables. `None` at a contradiction.
fn without(facts: &[Constraint], var: Var) -> Option<Conjunction> {
    let sloped: Vec<_> = facts.iter().map(|own| (own, slope(own, var))).collect();
    let mut rest = Conjunction::default();
    work::spend(facts.len());
    for (own, _) in sloped.iter().filter(|(_, slope)| slope.is_zero()) {
        rest.add((*own).clone()).then_some(())?;
    }
    for (lower, rise) in sloped.iter().filter(|(_, slope)| slope.is_positive()) {
        for (upper, fall) in sloped.iter().filter(|(_, slope)| slope.is_negative()) {
            if rest.constraints().len() < MAX_ELIMINATION_FACTS {
                let sum = lower.polynomial().plus_scaled(upper.polynomial(), &-(rise / fall));
                work::spend(rest.constraints().len() / 4);
                rest.add(fact(&sum, lower.is_strict() || upper.is_strict())).then_some(())?;
            }
        }
    }
    Some(rest)
}
