//! The bases λ for which λᵐ, times a polynomial, equals its own expectation after one step.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::linear::{Row, reduce, row};
use super::shapes::{Shapes, with_unknowns};
use crate::formulas::checker::{Equations, Residual};
use crate::limits::MAX_MATRIX_SIZE;
use crate::math::formula::{Formula, Offset, SPARE_REAL, Sum, Symbol, is_whole};
use crate::math::{Monomial, Polynomial, Ring};

/// The roots, other than 0 and 1, that are formulas in the constants. `measure` is the exponent m.
pub(super) fn ratios(shapes: &Shapes, measure: &Polynomial, degree: usize) -> Option<Vec<Formula>> {
    let cycle = shapes.cycle;
    let counter =
        measure.vars().into_iter().find(|&var| cycle.moves(var)).filter(|_| is_whole(measure))?;
    let power = Formula::var(SPARE_REAL).power(&measure.into())?;
    let terms = shapes.sites.iter().map(|site| {
        let others: Vec<_> = site.vars.iter().copied().filter(|&var| var != counter).collect();
        let term = (power.substitute(&site.solved)?, Monomial::up_to(&others, degree));
        Some(Vec::from_iter(cycle.is_known_at(site.member, counter).then_some(term)))
    });
    let (guess, unknowns) = with_unknowns(shapes, &terms.collect::<Option<Vec<_>>>()?, 0);
    (unknowns.len() <= MAX_MATRIX_SIZE).then_some(())?;
    let none = vec![Formula::zero(); guess.len()];
    let residuals = cycle.residuals(Equations::Visits(&none), &guess, &|_, _| true).ok()?;
    let moves = |symbol: &Symbol| symbol.mentions(|var| var != SPARE_REAL && cycle.moves(var));
    let mut rows: Vec<Row<Formula>> = Vec::new();
    for site in &shapes.sites {
        // Far from the exits every edge stays in the cycle, so the residual has the most terms.
        let own = residuals.iter().filter(|own| own.member == site.member);
        let Residual { value, .. } = own.max_by_key(|own| {
            (own.region.solved(&|_| 0).map(|own| Reverse(own.0.len())), own.value.size())
        })?;
        let groups =
            value.substitute(&site.solved)?.shifted(Offset::Round).numerator().collect_by(moves);
        for (_, term) in unknowns.iter().filter(|own| own.0 == site.member) {
            let shape =
                term.shifted(Offset::Round).numerator().collect_by(moves).into_keys().next()?;
            let entries = row(groups.get(&shape).unwrap_or(&Sum::default()));
            rows.push(entries.into_iter().map(|(unknown, own)| (unknown, own.into())).collect());
        }
    }
    let mut determinant = BTreeMap::<Sum, i64>::new();
    for unknown in 0..unknowns.len() {
        let Some(place) = rows.iter().position(|row| row.contains_key(&Some(unknown))) else {
            continue;
        };
        let mut pivot = rows.remove(place);
        let scale = pivot[&Some(unknown)].inverse()?;
        let above =
            scale.numerator().factors().1.into_iter().map(|(own, power)| (own, -i64::from(power)));
        let below = scale.denominator().iter().map(|(own, power)| (own.clone(), i64::from(*power)));
        above
            .chain(below)
            .for_each(|(factor, power)| *determinant.entry(factor).or_default() += power);
        pivot.values_mut().for_each(|own| *own = &*own * &scale);
        rows.iter_mut().for_each(|row| reduce(row, unknown, &pivot));
    }
    let roots =
        determinant.into_iter().filter(|(_, power)| *power > 0).filter_map(|(factor, _)| {
            let [constant, slope] = &Formula::from(factor).coefficients(SPARE_REAL)?[..] else {
                return None;
            };
            (-constant).over(slope).filter(|root| !root.is_zero() && *root != Formula::one())
        });
    Some(roots.collect())
}
