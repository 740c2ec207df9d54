//! Finds each location's context: lower bounds on some linear forms, lowered until every edge keeps them.

use std::collections::BTreeSet;

use appl_ir::Rational;

use super::steps::{Edge, START, Step, System};
use crate::limits::{MAX_INVARIANT_CHANGES, MAX_PAIRED_VARIABLES, WIDEN_FROM_CHANGE};
use crate::math::Polynomial;
use crate::math::formula::{Formula, Region, fact, is_integer, work};

/// A lower bound on a form, and whether it is strict.
struct LowerLimit {
    form: Polynomial,
    least: Option<(Rational, bool)>,
    changes: usize,
}

impl System {
    /// Narrows the contexts, and gives the edges their regions. False if the work runs out.
    pub(super) fn find_invariants(&mut self) -> bool {
        let forms = self.forms();
        let mut bounds: Vec<Option<Vec<LowerLimit>>> =
            self.locations.iter().map(|_| None).collect();
        bounds[START] = Some(Vec::new());
        let mut pending = BTreeSet::from([START]);
        while let Some(id) = pending.pop_first() {
            if work::is_spent() {
                return false;
            }
            let (exact, steady) = (
                self.taken(id, &bounds, MAX_INVARIANT_CHANGES),
                self.taken(id, &bounds, WIDEN_FROM_CHANGE - 1),
            );
            for (number, region) in &exact {
                let edge = &self.edges[*number];
                let Some(known) = &mut bounds[edge.target] else {
                    let first = |form: &Polynomial| LowerLimit {
                        form: form.clone(),
                        least: least(form, edge, region),
                        changes: 0,
                    };
                    bounds[edge.target] = Some(forms[edge.target].iter().map(first).collect());
                    pending.insert(edge.target);
                    continue;
                };
                for bound in known.iter_mut().filter(|bound| bound.least.is_some()) {
                    let new = least(&bound.form, edge, region);
                    if new < bound.least {
                        bound.changes += 1;
                        let wider = steady.iter().find(|own| own.0 == *number);
                        bound.least = match bound.changes {
                            ..WIDEN_FROM_CHANGE => new,
                            MAX_INVARIANT_CHANGES.. => None,
                            _ => wider
                                .and_then(|(_, region)| least(&bound.form, edge, region))
                                .min(new),
                        };
                        pending.insert(edge.target);
                    }
                }
            }
        }
        for id in 0..self.locations.len() {
            self.locations[id].context =
                self.context(id, &bounds, MAX_INVARIANT_CHANGES).map(|own| own.minimal());
            for (edge, region) in self.taken(id, &bounds, 0) {
                self.edges[edge].region = Some(region);
            }
        }
        true
    }

    /// The location's context, with those of its bounds that have changed less than `changes` times.
    fn context(
        &self,
        id: usize,
        bounds: &[Option<Vec<LowerLimit>>],
        changes: usize,
    ) -> Option<Region> {
        let facts = bounds[id].as_ref()?.iter().filter(|bound| bound.changes < changes).filter_map(
            |bound| {
                bound
                    .least
                    .as_ref()
                    .map(|(least, strict)| fact(&bound.form.plus_number(-least), *strict))
            },
        );
        self.locations[id].context.as_ref()?.and_all(&facts.collect::<Vec<_>>())
    }

    /// The edges that may be taken from that context, with their regions.
    fn taken(
        &self,
        id: usize,
        bounds: &[Option<Vec<LowerLimit>>],
        changes: usize,
    ) -> Vec<(usize, Region)> {
        let mut taken = Vec::new();
        if let Some(context) = self.context(id, bounds, changes) {
            self.locations[id].step.walk(&context.minimal(), &mut |step, region| {
                if let Step::Jump(edge) = step {
                    taken.push((*edge, region.clone()));
                }
            });
        }
        taken
    }

    /// For each location: its variables, their differences, what the program tests, and how far one
    /// variable or a pair has come from its first value.
    fn forms(&self) -> Vec<BTreeSet<Polynomial>> {
        let (mut shared, mut pending) =
            (BTreeSet::new(), Vec::from_iter(self.locations.iter().map(|own| &own.step)));
        while let Some(step) = pending.pop() {
            if let Step::Split(tested, _) = step {
                shared.insert(tested.polynomial().varying_part());
            }
            pending.extend(step.next());
        }
        for edge in self.edges.iter().filter(|edge| edge.values.len() <= MAX_PAIRED_VARIABLES) {
            let is_fixed = |value: &Formula| !value.mentions(|var| !self.variables.is_fixed(var));
            let first = edge.values.iter().filter(|(_, value)| is_fixed(value));
            let moved = first.filter_map(|(var, value)| {
                Some((*var, &Polynomial::var(*var) - &value.as_polynomial()?.varying_part()))
            });
            let moved: Vec<_> = moved.collect();
            for (place, (var, own)) in moved.iter().enumerate() {
                let others = moved[..place]
                    .iter()
                    .filter(|(other, _)| is_integer(*other) && is_integer(*var));
                shared.extend(
                    others.flat_map(|(_, other)| [own + other, own - other]).chain([own.clone()]),
                );
            }
        }
        let of = |id: usize| {
            let own = &self.locations[id].own;
            let mut forms = Vec::from_iter(own.iter().map(|&var| Polynomial::var(var)));
            for &var in
                own.iter().filter(|&&var| is_integer(var) && own.len() <= MAX_PAIRED_VARIABLES)
            {
                let others = own
                    .range(..var)
                    .chain(&self.variables.parameters)
                    .filter(|&&other| is_integer(other));
                forms.extend(others.map(|&other| &Polynomial::var(var) - &Polynomial::var(other)));
            }
            let fits = |form: &&Polynomial| {
                form.degree() == 1
                    && form.mentions(|var| own.contains(&var))
                    && !form.mentions(|var| !self.is_known_at(id, var))
            };
            forms
                .iter()
                .chain(shared.iter().filter(fits))
                .flat_map(|form| [form.clone(), -form])
                .collect()
        };
        (0..self.locations.len()).map(of).collect()
    }
}

/// A lower bound on the value that `form` has after `edge`.
fn least(form: &Polynomial, edge: &Edge, region: &Region) -> Option<(Rational, bool)> {
    let value = Formula::from(form).substitute(&edge.values)?;
    if let Some(linear) = value.as_polynomial().filter(|own| own.degree() <= 1) {
        return region.minimum(&linear);
    }
    let guesses = [(1, false), (0, true), (0, false), (-1, false)]
        .into_iter()
        .filter(|_| form.vars().len() == 1);
    let mut proven = guesses.filter(|(least, strict)| {
        region.decides(&value.plus_number(-least), *strict) == Some(true)
    });
    proven.next().map(|(least, strict)| (least.into(), strict))
}
