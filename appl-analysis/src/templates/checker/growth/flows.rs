//! What each value that an outcome computes is bounded by.

use std::ops::Range;

use appl_ir::Rational;

use crate::math::{Polynomial, Var};
use crate::model::{CaseOutcome, FIRST_CALL_RESULT, LocationId, Next, is_call_result, is_own};
use crate::templates::checker::contexts::Model;
use crate::templates::checker::irregular::Irregular;
use crate::templates::checker::ranking::{CaseId, outcomes_of};
use crate::templates::checker::witness::Oracle;

/// A node of the dependency graph.
pub(crate) type GrowthNode = usize;

/// The quantity of every cost. Nothing depends on it.
const COST: GrowthNode = 0;

/// One value that one outcome computes.
pub(super) struct Flow<'m> {
    pub case: CaseId,
    pub outcome: usize,
    pub value: &'m Polynomial,
    pub target: GrowthNode,
    /// The location and the variable that the target is, unless it is a result or a cost.
    pub variable: Option<(LocationId, Var)>,
    /// Whether the value is used only once the outcome's call has returned.
    pub is_after_call: bool,
    /// `None` if the value has no known bound.
    pub sources: Option<Sources>,
}

/// A bound on the size of a value: a weighted sum of the sizes of `carried`, plus a polynomial in
/// `others` and in draws that have all their moments.
#[derive(Default)]
pub(super) struct Sources {
    pub carried: Vec<(GrowthNode, Rational)>,
    /// Whether the greatest of the carried sizes serves in place of their sum.
    pub by_maximum: bool,
    pub others: Vec<GrowthNode>,
}

impl Sources {
    pub fn all(&self) -> impl Iterator<Item = GrowthNode> {
        self.carried.iter().map(|(source, _)| *source).chain(self.others.iter().copied())
    }

    /// Whether the `chosen` quantities add no more to the value than the greatest of them.
    pub fn carries_at_most_once(&self, chosen: impl Fn(GrowthNode) -> bool) -> bool {
        let weights = self
            .carried
            .iter()
            .filter(|(source, _)| chosen(*source))
            .map(|(_, weight)| weight.clone());
        !self.others.iter().any(|&source| chosen(source))
            && (self.by_maximum || weights.sum::<Rational>() <= Rational::ONE)
    }
}

/// Numbers the quantities of a model.
pub(super) struct GrowthNodes<'m> {
    pub model: &'m Model,
    pub count: usize,
    first_variable: Vec<GrowthNode>,
    first_result: Vec<GrowthNode>,
}

impl<'m> GrowthNodes<'m> {
    pub fn new(model: &'m Model) -> Self {
        let locations = model.locations();
        let routines = locations.iter().map(|location| location.routine + 1).max().unwrap_or(0);
        let (mut count, mut first_variable, mut first_result) =
            (COST + 1, Vec::new(), vec![COST; routines]);
        for location in locations {
            first_variable.push(count);
            count += location.names.len();
            if first_result[location.routine] == COST {
                first_result[location.routine] = count;
                count += location.results;
            }
        }
        Self { model, count, first_variable, first_result }
    }

    /// The results of the routine of a location.
    pub fn results(&self, location: LocationId) -> Range<GrowthNode> {
        let location = &self.model.locations()[location];
        self.first_result[location.routine]..self.first_result[location.routine] + location.results
    }

    fn variables(&self, location: LocationId) -> Range<GrowthNode> {
        self.first_variable[location]
            ..self.first_variable[location] + self.model.locations()[location].names.len()
    }

    /// What a flow may depend on. One without a bound may depend on every variable.
    pub fn sources(&self, flow: &Flow) -> Vec<GrowthNode> {
        flow.sources.as_ref().map_or_else(
            || self.variables(flow.case.0).collect(),
            |sources| sources.all().collect(),
        )
    }

    /// Whether repeating the flow may make its target ever larger. `is_changed` says which other quantities
    /// may grow in that way.
    pub fn adds_up(&self, flow: &Flow, is_changed: impl Fn(GrowthNode) -> bool) -> bool {
        let sources = self.sources(flow);
        let Some(original) = flow.value.as_var().filter(|&var| is_own(var)) else {
            return flow.sources.is_none() || !sources.is_empty();
        };
        // The original may not be among the sources: where y = x + 1, those of `x = y` are x alone.
        let original = self.first_variable[flow.case.0] + usize::from(original);
        !sources.is_empty() && sources.into_iter().chain([original]).any(is_changed)
    }

    pub fn flows(&self) -> Vec<Flow<'m>> {
        let mut flows = Vec::new();
        for &id in self.model.components().members.iter().flatten() {
            for case in (0..self.model.locations()[id].cases.len()).map(|case| (id, case)) {
                for (number, outcome) in outcomes_of(self.model, case).iter().enumerate() {
                    let mut add = |value, target, variable, is_after_call| {
                        let sources = self.bound_as_written(
                            id,
                            outcome,
                            &self.model.regions(id)[case.1].reduce(value),
                        );
                        flows.push(Flow {
                            case,
                            outcome: number,
                            value,
                            target,
                            variable,
                            is_after_call,
                            sources,
                        });
                    };
                    add(&outcome.cost, COST, None, false);
                    for (order, jump) in outcome.next.jumps().enumerate() {
                        for ((value, target), var) in
                            jump.values.iter().zip(self.variables(jump.target)).zip(0..)
                        {
                            add(value, target, Some((jump.target, var)), order == 1);
                        }
                    }
                    if let Next::Return(values) = &outcome.next {
                        values
                            .iter()
                            .zip(self.results(id))
                            .for_each(|(value, target)| add(value, target, None, false));
                    }
                }
            }
        }
        flows
    }

    fn bound_as_written(
        &self,
        location: LocationId,
        outcome: &CaseOutcome,
        value: &Polynomial,
    ) -> Option<Sources> {
        let mut sources = Sources::default();
        for (monomial, coefficient) in value.terms() {
            for &var in monomial.factors() {
                let inputs = match &outcome.next {
                    _ if is_own(var) => Ok(self.first_variable[location] + usize::from(var)),
                    Next::Call { callee, .. } if is_call_result(var) => {
                        let components = &self.model.components().of;
                        let result = self.results(callee.target).start
                            + usize::from(var - FIRST_CALL_RESULT);
                        // A regular callee's results are polynomially bounded in its arguments.
                        if components[callee.target] == components[location] {
                            Ok(result)
                        } else {
                            Err(callee.values.iter().collect())
                        }
                    }
                    _ => Err(outcome
                        .draws
                        .iter()
                        .find(|draw| draw.var == var)?
                        .distribution
                        .parameters()),
                };
                match inputs {
                    Ok(source) if monomial.degree() == 1 => {
                        sources.carried.push((source, coefficient.abs()))
                    }
                    Ok(source) => sources.others.push(source),
                    Err(inputs) => {
                        for input in inputs {
                            sources
                                .others
                                .extend(self.bound_as_written(location, outcome, input)?.all());
                        }
                    }
                }
            }
        }
        Some(sources)
    }

    /// Bounds a flow by its context, using only variables that are not `downstream` of its target. With
    /// `may_carry`, each side of the bound may use one downstream variable. Variables that loops change
    /// least are tried first.
    pub fn bound_by_context(
        &self,
        flow: &Flow,
        downstream: &[bool],
        changed: &[usize],
        may_carry: bool,
        oracle: &dyn Oracle,
    ) -> Option<Sources> {
        let outcome = &outcomes_of(self.model, flow.case)[flow.outcome];
        let returned =
            if flow.is_after_call { self.model.after_call(&outcome.next) } else { Vec::new() };
        let context =
            self.model.regions(flow.case.0)[flow.case.1].and(outcome.support().chain(returned));
        let quantity = |var: Var| self.first_variable[flow.case.0] + usize::from(var);
        let own = (0..).take(self.variables(flow.case.0).len());
        let (mut cyclic, upstream): (Vec<Var>, Vec<Var>) =
            own.partition(|&var| downstream[quantity(var)]);
        cyclic.retain(|_| may_carry);
        cyclic.sort_by_key(|&var| std::cmp::Reverse(changed[quantity(var)]));

        let mut sources = Sources { by_maximum: true, ..Sources::default() };
        for side in [flow.value.clone(), -flow.value] {
            let carriers =
                cyclic.iter().flat_map(|&var| [Polynomial::var(var), -&Polynomial::var(var)]);
            let (carrier, ceiling) =
                [Polynomial::ZERO].into_iter().chain(carriers).find_map(|carrier| {
                    let rest = &side - &carrier;
                    let ceiling = oracle.ceiling(&rest, &upstream, &context)?;
                    let is_valid = !ceiling.mentions(|var| !upstream.contains(&var))
                        && oracle.proves(&(&ceiling - &rest), &context);
                    is_valid.then_some((carrier, ceiling))
                })?;
            sources
                .carried
                .extend(carrier.vars().into_iter().map(|var| (quantity(var), Rational::ONE)));
            sources.others.extend(ceiling.vars().into_iter().map(quantity));
        }
        sources.carried.dedup();
        Some(sources)
    }

    pub fn blame(&self, flow: &Flow) -> Irregular {
        let name = flow
            .variable
            .map(|(id, var)| self.model.locations()[id].names[usize::from(var)].clone());
        Irregular::Growth(flow.case.0, name)
    }
}
