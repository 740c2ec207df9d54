//! The inference rules of "Central Moment Analysis for Cost Accumulators in Probabilistic Programs",
//! one end of one moment at a time.

use appl_ir::Rational;

use super::contexts::Model;
use super::costs::Sign;
use super::goal::{Goal, Index, Side};
use super::ledger::Ledger;
use super::ranking::{CaseId, outcomes_of};
use super::witness::Weakening;
use crate::math::{LogicalContext, Monomial, Polynomial, binomial};
use crate::model::{CaseOutcome, FIRST_CALL_RESULT, Jump, LocationId, Next, is_call_result};

/// What the rules take from a certificate.
pub(crate) trait Premises: Weakening {
    /// A bound that is being proven along with the present one.
    fn assumed(&self, location: LocationId, goal: Goal) -> Option<Polynomial<Self::Coefficient>>;
    /// How to multiply an interval by `factor`, whose sign is not plain.
    fn shift(
        &mut self,
        site: Site,
        factor: &Polynomial<Self::Coefficient>,
        context: &LogicalContext,
    ) -> Option<Shift<Self::Coefficient>>;
}

/// Names one product in a derivation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Site {
    case: CaseId,
    outcome: usize,
    goal: Goal,
    /// The bound on what follows the tick that is being multiplied, or computed.
    rest: Goal,
    /// Within a call: the power of the callee's cost in the binomial sum, and the callee's moment.
    call: Option<(usize, Index)>,
}

impl Site {
    /// The outcome in which the product is taken.
    pub fn outcome<'m>(&self, model: &'m Model) -> &'m CaseOutcome {
        &outcomes_of(model, self.case)[self.outcome]
    }
}

/// A polynomial b with b ≥ 0 and c + b ≥ 0, so that c·x = (c + b)·x − b·x is a difference of products
/// with nonnegative factors.
#[derive(Clone, Debug)]
pub(crate) enum Shift<C> {
    By(Polynomial<C>),
    /// b = (c − s)² / 4s for this positive s. Both are then squares, and need no proof.
    Square(Rational),
}

/// Why the rules give no bound.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Obstacle {
    /// A bound that they need is not proven.
    Missing(LocationId, Goal),
    /// A product has a factor of unknown sign, two unknown factors, or too high a degree.
    Product,
}

type Bound<P> = Result<Polynomial<<P as Weakening>::Coefficient>, Obstacle>;

/// A power of the callee's cost, and the polynomial that multiplies it.
type Frame<P> = (usize, Polynomial<<P as Weakening>::Coefficient>);

/// The bound on `goal` before a case, given the bounds after it: Q-Prob and Q-Sample, over Q-Tick.
pub(crate) fn pre_potential<P: Premises>(
    ledger: &Ledger,
    premises: &mut P,
    case: CaseId,
    goal: Goal,
) -> Bound<P> {
    let region = &ledger.model().regions(case.0)[case.1];
    let mut sum = Polynomial::ZERO;
    for (number, outcome) in outcomes_of(ledger.model(), case).iter().enumerate() {
        let site = Site { case, outcome: number, goal, rest: goal, call: None };
        let value = Rules { ledger, premises, region, outcome }.tick(site)?;
        sum = &sum + &outcome.share(value).ok_or(Obstacle::Product)?;
    }
    Ok(region.reduce(&sum))
}

struct Rules<'r, P> {
    ledger: &'r Ledger<'r>,
    premises: &'r mut P,
    region: &'r LogicalContext,
    outcome: &'r CaseOutcome,
}

impl<P: Premises> Rules<'_, P> {
    /// Q-Tick: one component of ⟨1, c, c², …⟩ ⊗ Q in the moment semiring.
    fn tick(&mut self, site: Site) -> Bound<P> {
        let (index, side) = site.goal;
        let tick = self.ledger.costs().tick(site.case, site.outcome);
        let (mut sum, powers) =
            (self.next(site)?, tick.powers(index.cost).ok_or(Obstacle::Product)?);
        for exponent in (1..=index.cost).filter(|&exponent| !powers[exponent].is_zero()) {
            let rest =
                |end| Site { rest: (Index { cost: index.cost - exponent, ..index }, end), ..site };
            let term = self.product(
                rest(side),
                &powers[exponent].lift(),
                Some(tick.sign.power(exponent)),
                side,
                |rules, end| rules.next(rest(end)),
            )?;
            sum = sum.plus_scaled(&term, &binomial(index.cost, exponent));
        }
        Ok(sum)
    }

    /// The bound `site.rest` on what follows the tick.
    fn next(&mut self, site: Site) -> Bound<P> {
        match &self.outcome.next {
            _ if site.rest.0 == Index::raw(0) => Ok(Polynomial::number(1)),
            Next::Jump(jump) => self.at(jump, site.rest),
            Next::Return(_) if site.rest.0.cost > 0 => Ok(Polynomial::ZERO),
            Next::Return(values) => Polynomial::term(site.rest.0.results, Rational::ONE.into())
                .checked_compose(values)
                .ok_or(Obstacle::Product),
            Next::Call { callee, then } => self.call(site, callee, then),
        }
    }

    fn at(&self, jump: &Jump, goal: Goal) -> Bound<P> {
        let proven = self.ledger.bound(jump.target, goal).map(|bound| bound.lift());
        let bound = proven
            .or_else(|| self.premises.assumed(jump.target, goal))
            .ok_or(Obstacle::Missing(jump.target, goal))?;
        bound.checked_compose(&jump.values).ok_or(Obstacle::Product)
    }

    /// Q-Call-Poly and Q-Call-Mono. With A the callee's cost and R the cost after it,
    /// E[(A + R)^k] = Σ C(k, j)·E[A^j·R^(k − j)]. The term j = k is the callee's own specification.
    /// The others are the paper's frame: each multiplies a lower moment of the callee, so it is
    /// h-restricted, and the recursion on frames ends. A bound on R is a polynomial in the caller's
    /// frozen variables and the callee's results, so each term is a sum of the callee's mixed moments.
    fn call(&mut self, site: Site, callee: &Jump, then: &Jump) -> Bound<P> {
        let (index, side) = site.rest;
        let components = &self.ledger.model().components().of;
        let (mut sum, mut assumed_weight) = (Polynomial::ZERO, Rational::ZERO);
        for exponent in 0..=index.cost {
            let rest = Index { cost: index.cost - exponent, ..index };
            for (power, frame) in self.frames(callee, then, exponent, (rest, side))? {
                for (results, factor) in
                    frame.scaled(&binomial(index.cost, exponent)).collect_by(is_call_result)
                {
                    let results = results.factors().iter().fold(Monomial::ONE, |all, var| {
                        all.times(&Monomial::of(var - FIRST_CALL_RESULT))
                    });
                    let moment = Index { cost: power, results };
                    let is_assumed = |end| {
                        self.ledger.bound(callee.target, (moment, end)).is_none()
                            && self.premises.assumed(callee.target, (moment, end)).is_some()
                    };
                    // An error in an assumed bound must not grow as it is passed up the recursion.
                    if components[callee.target] == components[site.case.0]
                        && Side::BOTH.into_iter().any(is_assumed)
                    {
                        assumed_weight += factor.as_number().ok_or(Obstacle::Product)?.abs();
                        if assumed_weight > Rational::ONE || site.rest != site.goal {
                            return Err(Obstacle::Product);
                        }
                    }
                    // A callee that may not return lends its moments to what follows only in part.
                    let may_not_return =
                        rest != Index::raw(0) && !self.ledger.regularity().holds(callee.target);
                    let end = |rules: &mut Self, end| match end {
                        Side::Lower
                            if may_not_return
                                && results == Monomial::ONE
                                && rules.ledger.costs().ahead(callee.target).nonnegative =>
                        {
                            Ok(Polynomial::ZERO)
                        }
                        _ => rules.at(callee, (moment, end)),
                    };
                    sum = &sum
                        + &self.product(
                            Site { call: Some((exponent, moment)), ..site },
                            &factor,
                            None,
                            side,
                            end,
                        )?;
                }
            }
        }
        Ok(sum)
    }

    /// Polynomials f with powers p such that Σ A^p·f bounds A^`exponent` times the moment after the call.
    fn frames(
        &self,
        callee: &Jump,
        then: &Jump,
        exponent: usize,
        (rest, side): Goal,
    ) -> Result<Vec<Frame<P>>, Obstacle> {
        if let Some(end) = self.ledger.costs().ahead(callee.target).power(exponent).end_for(side) {
            return Ok(vec![(exponent, self.at(then, (rest, end))?)]);
        }
        // Midpoint and radius, with |A|^j ≤ (A^(j − 1) + A^(j + 1)) / 2 for an odd j.
        let (near, far) = (self.at(then, (rest, side))?, self.at(then, (rest, side.opposite()))?);
        let margin = (&near - &far).scaled(&Rational::new(1, 4));
        Ok(vec![
            (exponent, (&near + &far).scaled(&Rational::new(1, 2))),
            (exponent - 1, margin.clone()),
            (exponent + 1, margin),
        ])
    }

    /// The end `side` of `factor` times an interval, of which `end` gives either end.
    fn product(
        &mut self,
        site: Site,
        factor: &Polynomial<P::Coefficient>,
        sign: Option<Sign>,
        side: Side,
        mut end: impl FnMut(&mut Self, Side) -> Bound<P>,
    ) -> Bound<P> {
        let factor = &self.region.reduce(factor);
        let times = |left: &Polynomial<_>, right: &Polynomial<_>| {
            left.checked_times(right).ok_or(Obstacle::Product)
        };
        let plain = factor
            .as_number()
            .map(|number| Sign { nonnegative: !number.is_negative(), nonpositive: true });
        if factor.is_zero() {
            return Ok(Polynomial::ZERO);
        } else if let Some(needed) = plain.or(sign).and_then(|sign| sign.end_for(side)) {
            return times(factor, &end(self, needed)?);
        }
        let (near, far) = (end(self, side), end(self, side.opposite()));
        if near.is_ok() && near == far {
            return times(factor, &near?);
        }
        let context = self.region.and(self.outcome.support());
        let shift = match (&near, &far) {
            (_, Err(_)) => Shift::By(Polynomial::ZERO),
            (Err(_), _) => Shift::By(-factor),
            _ => self.premises.shift(site, factor, &context).ok_or(Obstacle::Product)?,
        };
        let obstacle =
            near.as_ref().err().or(far.as_ref().err()).copied().unwrap_or(Obstacle::Product);
        let shift = match shift {
            Shift::Square(scale) if scale.is_positive() => {
                let root = factor - &Polynomial::number(scale.clone());
                times(&root, &root)?.scaled(&(Rational::new(1, 4) / scale))
            }
            Shift::Square(_) => return Err(Obstacle::Product),
            Shift::By(shift) => {
                self.premises.require(shift.clone(), &context).ok_or(obstacle)?;
                self.premises.require(factor + &shift, &context).ok_or(obstacle)?;
                shift
            }
        };
        let part = |rules: &mut Self, weight: Polynomial<_>, end: Bound<P>| match end {
            Ok(end) => times(&weight, &end),
            // The weight is known to be nonnegative. Demanding that it be at most zero makes it zero, and
            // then the missing end is not needed.
            Err(missing) => {
                rules.premises.require(-&weight, &context).map(|()| Polynomial::ZERO).ok_or(missing)
            }
        };
        Ok(&part(self, factor + &shift, near)? - &part(self, shift, far)?)
    }
}
