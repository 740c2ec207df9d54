//! The effect of one node of the control-flow graph on a path.

use appl_ir::{CompareOp, Distribution, Expr, Guard, Type};

use super::draw::{atoms, ends};
use super::evaluate::{Evaluated, Evaluator, Stop};
use super::{Draw, FIRST_DRAW, Volumes};
use crate::algebra::Polynomial;
use crate::flow::{CheckKind, Op, Routine, Slot};
use crate::moments::raw_moments;

/// The most draws on one path. Each multiplies the number of terms of a pushed polynomial.
const MAX_DRAWS: usize = 3;

/// Where a path goes after a node.
pub(super) enum Effect {
    /// To this node.
    Continue(usize),
    /// To one of several nodes, by chance.
    Toss(Vec<Toss>),
    Call(Vec<(Slot, Polynomial)>),
    Return(Vec<Polynomial>),
}

pub(super) struct Toss {
    pub probability: Polynomial,
    pub node: usize,
    pub assigns: Option<(Slot, Polynomial)>,
}

impl Evaluator<'_> {
    pub fn operation(&mut self, routine: &Routine, volumes: &Volumes) -> Evaluated<Effect> {
        let next = &self.node.next;
        let is_live = |slot: Slot| routine.nodes[next[0]].is_live(slot);
        match &self.node.op {
            Op::Assign(assignments) => {
                let values = self.values(assignments.iter().filter(|(slot, _)| is_live(*slot)))?;
                self.path.values.extend(values);
            }
            Op::Sample(slot, distribution) => {
                return self.sample(*slot, distribution, routine.slots[*slot].ty, is_live(*slot));
            }
            Op::Unknown(slot) if is_live(*slot) => {
                let value = self.unknown(routine.slots[*slot].ty)?;
                self.path.values.insert(*slot, value);
            }
            Op::Unknown(_) => {}
            Op::Tick(cost) => {
                let cost = self.value(cost)?;
                self.path.cost = &self.path.cost + &cost;
            }
            Op::Check(condition, kind) => {
                let holds = self.holds(condition)?;
                self.check(holds, *kind)?;
            }
            Op::Branch(Guard::Test(condition)) => return self.branch(condition, routine, volumes),
            Op::Branch(Guard::Nondet | Guard::Unknown) => {
                self.let_adversary_see_draws()?;
                return Ok(Effect::Continue(next[usize::from(!self.either())]));
            }
            Op::Branch(Guard::Prob { probability, .. }) => {
                let p = self.value(probability)?;
                self.settled(&p)?;
                let valid = self.is_probability(&p)?;
                self.check(valid, CheckKind::Probability)?;
                return Ok(self.coin(p));
            }
            Op::Call { arguments, .. } => return Ok(Effect::Call(self.values(arguments)?)),
            Op::Return(values) => {
                return Ok(Effect::Return(
                    values.iter().map(|value| self.value(value)).collect::<Evaluated<_>>()?,
                ));
            }
        }
        Ok(Effect::Continue(next[0]))
    }

    fn branch(
        &mut self,
        condition: &Expr,
        routine: &Routine,
        volumes: &Volumes,
    ) -> Evaluated<Effect> {
        let next = &self.node.next;
        let stop = match self.holds(condition) {
            Ok(holds) => return Ok(Effect::Continue(next[usize::from(!holds)])),
            Err(stop) => stop,
        };
        // A test of draws that nothing else uses is a coin.
        if let Stop::Draw(var, Some(question)) = &stop
            && self.path.cuts_draws
            && self.path.pieces(*var, Some(question)).is_none()
        {
            let is_live = |slot: Slot| next.iter().any(|&node| routine.nodes[node].is_live(slot));
            let live = self.path.values.iter().filter(|(slot, _)| is_live(**slot));
            let needed: Vec<_> = live
                .map(|(_, value)| value)
                .chain([&self.path.cost])
                .flat_map(Polynomial::vars)
                .collect();
            if let Some(probability) = self.volume(condition, volumes, |var| needed.contains(&var))
            {
                let probability = self.enclosed(probability)?;
                return Ok(self.coin(probability));
            }
        }
        Err(stop)
    }

    fn coin(&self, probability: Polynomial) -> Effect {
        let toss = |probability, node| Toss { probability, node, assigns: None };
        let otherwise = toss((-&probability).plus_number(1), self.node.next[1]);
        Effect::Toss(vec![toss(probability, self.node.next[0]), otherwise])
    }

    fn values<'e>(
        &mut self,
        assignments: impl IntoIterator<Item = &'e (Slot, &'e Expr)>,
    ) -> Evaluated<Vec<(Slot, Polynomial)>> {
        assignments.into_iter().map(|(slot, value)| Ok((*slot, self.value(value)?))).collect()
    }

    /// The adversary knows the past, but a case is chosen before its draws. So a choice that
    /// follows a draw starts a new location.
    fn let_adversary_see_draws(&self) -> Evaluated<()> {
        if self.path.draws.is_empty() { Ok(()) } else { Err(Stop::Cut) }
    }

    fn unknown(&mut self, ty: Type) -> Evaluated<Polynomial> {
        self.let_adversary_see_draws()?;
        match ty {
            Type::Bool => Ok(Polynomial::number(self.either())),
            Type::Int(int) => {
                self.between(ty, &Polynomial::number(int.min()), &Polynomial::number(int.max()))
            }
            Type::Real => self.local(ty),
        }
    }

    fn is_probability(&mut self, p: &Polynomial) -> Evaluated<bool> {
        Ok(self.is_nonnegative(p)? && self.is_at_most(p, &Polynomial::number(1))?)
    }

    fn sample(
        &mut self,
        slot: Slot,
        distribution: &Distribution,
        ty: Type,
        is_live: bool,
    ) -> Evaluated<Effect> {
        // Open probabilities multiply along a path, so it ends as soon as no draw is lost by that.
        let is_settled = |value| self.path.draw_in(value).is_none();
        if self.path.has_open_probability && self.path.values.values().all(is_settled) {
            return Err(Stop::Cut);
        }
        let distribution = distribution.try_map(|parameter| self.value(parameter))?;
        distribution.parameters().into_iter().try_for_each(|parameter| self.settled(parameter))?;
        let valid = self.is_valid(&distribution)?;
        self.check(valid, CheckKind::Parameters)?;
        let node = self.node.next[0];
        if !is_live {
            return Ok(Effect::Continue(node));
        }
        let var = (FIRST_DRAW..)
            .find(|&var| self.path.draws.iter().all(|draw| draw.var != var))
            .unwrap_or(FIRST_DRAW);
        let mut draw = Draw { var, distribution, part: None, enclosed: None };
        let toss = |(probability, value)| Toss { probability, node, assigns: Some((slot, value)) };
        if let Some([(_, only)]) = draw.fixed().and_then(|fixed| atoms(&fixed, 1)).as_deref() {
            self.path.values.insert(slot, Polynomial::number(only.clone()));
            return Ok(Effect::Continue(node));
        }
        if let Some(fixed @ Distribution::LogNormal(..)) = draw.fixed() {
            draw.enclosed = self.enclose_moments(&fixed)?;
        }
        let value = match (&draw.distribution, draw.fixed()) {
            (Distribution::Categorical(cases), None) => {
                return Ok(Effect::Toss(cases.iter().cloned().map(toss).collect()));
            }
            (distribution, _)
                if draw.enclosed.is_none() && raw_moments(distribution, 1).is_none() =>
            {
                // Without polynomial moments, the adversary picks from the support.
                self.let_adversary_see_draws()?;
                let (value, (lows, highs)) = (self.local(ty)?, ends(distribution));
                lows.iter().try_for_each(|low| self.define(low, &value))?;
                highs.iter().try_for_each(|high| self.define(&value, high))?;
                value
            }
            _ if self.path.draws.len() == MAX_DRAWS => return Err(Stop::Cut),
            _ => {
                self.path.is_integer[var as usize] = ty != Type::Real;
                self.path.draws.push(draw);
                Polynomial::var(var)
            }
        };
        self.path.values.insert(slot, value);
        Ok(Effect::Continue(node))
    }

    fn is_valid(&mut self, distribution: &Distribution<Polynomial>) -> Evaluated<bool> {
        let zero = &Polynomial::ZERO;
        Ok(match distribution {
            Distribution::Range { start, end, inclusive: false } => {
                self.compare(CompareOp::Lt, start, end)?
            }
            Distribution::Range { start: low, end: high, .. }
            | Distribution::Uniform(low, high) => self.is_at_most(low, high)?,
            Distribution::Normal(_, scale)
            | Distribution::LogNormal(_, scale)
            | Distribution::Poisson(scale) => self.is_nonnegative(scale)?,
            Distribution::Exponential(rate) => self.compare(CompareOp::Gt, rate, zero)?,
            Distribution::Gamma(first, second) | Distribution::Beta(first, second) => {
                self.compare(CompareOp::Gt, first, zero)?
                    && self.compare(CompareOp::Gt, second, zero)?
            }
            Distribution::Bernoulli(p) => self.is_probability(p)?,
            Distribution::Binomial(trials, p) => {
                self.is_nonnegative(trials)? && self.is_probability(p)?
            }
            Distribution::Geometric(p) => {
                self.compare(CompareOp::Gt, p, zero)? && self.is_probability(p)?
            }
            Distribution::Hypergeometric(population, successes, draws) => {
                self.is_nonnegative(successes)?
                    && self.is_at_most(successes, population)?
                    && self.is_nonnegative(draws)?
                    && self.is_at_most(draws, population)?
            }
            Distribution::Categorical(cases) => {
                let mut total = Polynomial::ZERO;
                for (weight, _) in cases {
                    if !self.is_nonnegative(weight)? {
                        return Ok(false);
                    }
                    total = &total + weight;
                }
                self.compare(CompareOp::Eq, &total, &Polynomial::number(1))?
            }
        })
    }
}
