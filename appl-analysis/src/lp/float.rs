//! The search for an optimal basis in floating point.

use std::time::{Duration, Instant};

use appl_ir::Rational;
use good_lp::{
    Expression, ProblemVariables, Solution, SolverModel, WithTimeLimit, constraint, microlp,
    variable,
};

use super::StandardForm;
use super::number::{Number, Wide};

/// Rounds of scaling. Moments differ by many orders of magnitude, which fixed tolerances cannot bear.
const SCALING_ROUNDS: usize = 4;
/// The most entries for which microlp is asked. It has no limit on its pivots, and on larger programs
/// of this kind its tolerances make it slow and mostly wrong.
const MAX_ADVISED_ENTRIES: usize = 3000;
/// microlp can only be stopped by a clock. This is hundreds of times what such a program takes, so
/// that it only ends a solver that cycles, whose advice is dropped at any speed.
const CYCLING_TIME: Duration = Duration::from_secs(5);
/// A solver that cycles does so again, and one that the machine held up does not.
const TRIES: usize = 2;
/// How far each unknown's bound is moved, relative to the right side, so that no two vertices coincide.
const PERTURBATION: f64 = 1e-17;

/// The columns that are nonzero at the optimum of the first objective, by `good_lp`.
pub(super) fn advice(form: &StandardForm<Wide>) -> Option<Vec<usize>> {
    if form.entries() > MAX_ADVISED_ENTRIES {
        return None;
    }
    let in_time = |_| {
        let (start, advice) = (Instant::now(), ask_microlp(form));
        (start.elapsed() < CYCLING_TIME).then_some(advice)
    };
    (0..TRIES).find_map(in_time)?
}

fn ask_microlp(form: &StandardForm<Wide>) -> Option<Vec<usize>> {
    let mut variables = ProblemVariables::new();
    let unknowns = variables.add_vector(variable().min(0), form.columns.len());
    let (mut objective, mut rows) =
        (Expression::default(), vec![Expression::default(); form.right.len()]);
    for (place, (column, &unknown)) in form.columns.iter().zip(&unknowns).enumerate() {
        objective.add_mul(form.costs.first().map_or(0.0, |costs| costs[place].rough()), unknown);
        column.iter().for_each(|(row, entry)| rows[*row].add_mul(entry.rough(), unknown));
    }
    let equations =
        rows.into_iter().zip(&form.right).map(|(row, right)| constraint::eq(row, right.rough()));
    let solution = variables
        .minimise(objective)
        .using(microlp)
        .with_time_limit(CYCLING_TIME.as_secs_f64())
        .with_all(equations)
        .solve()
        .ok()?;
    Some((0..unknowns.len()).filter(|&column| solution.value(unknowns[column]) != 0.0).collect())
}

/// The program in floats, scaled toward entries of size 1, unless a number is out of range.
pub(super) fn approximate(exact: &StandardForm<Rational>) -> Option<StandardForm<Wide>> {
    let all = |numbers: &Vec<Rational>| numbers.iter().map(Wide::of).collect::<Vec<_>>();
    let column = |column: &Vec<(usize, Rational)>| {
        column.iter().map(|(row, entry)| (*row, Wide::of(entry))).collect()
    };
    let mut form = StandardForm {
        columns: exact.columns.iter().map(column).collect(),
        right: all(&exact.right),
        costs: exact.costs.iter().map(all).collect(),
    };
    equilibrate(&mut form);
    for numbers in form.costs.iter_mut().chain([&mut form.right]) {
        let largest = numbers.iter().fold(0.0, |largest, number| number.rough().abs().max(largest));
        numbers.iter_mut().for_each(|number| *number = number.scaled(centring((largest, largest))));
    }
    let entries = form.columns.iter().flatten().map(|(_, entry)| entry);
    let is_in_range = entries.clone().all(|entry| entry.rough().is_normal())
        && form
            .right
            .iter()
            .chain(form.costs.iter().flatten())
            .all(|number| number.rough().is_finite());
    is_in_range.then_some(form)
}

/// The program with each unknown's bound moved a little.
pub(super) fn perturbed(form: &StandardForm<Wide>) -> StandardForm<Wide> {
    let mut form = form.clone();
    for (place, column) in form.columns.iter().enumerate() {
        let shift = Wide::ONE
            .scaled(PERTURBATION * (1.0 + (place as f64 * std::f64::consts::SQRT_2).fract()));
        column.iter().for_each(|(row, entry)| form.right[*row].add_product(entry, &shift));
    }
    form
}

fn equilibrate(form: &mut StandardForm<Wide>) {
    const EMPTY: (f64, f64) = (f64::INFINITY, 0.0);
    let widen = |(least, most): (f64, f64), (_, entry): &(usize, Wide)| {
        (least.min(entry.rough().abs()), most.max(entry.rough().abs()))
    };
    for _ in 0..SCALING_ROUNDS {
        let mut ranges = vec![EMPTY; form.right.len()];
        form.columns
            .iter()
            .flatten()
            .for_each(|entry| ranges[entry.0] = widen(ranges[entry.0], entry));
        let factors: Vec<f64> = ranges.into_iter().map(centring).collect();
        form.right
            .iter_mut()
            .zip(&factors)
            .for_each(|(value, &factor)| *value = value.scaled(factor));
        for (place, column) in form.columns.iter_mut().enumerate() {
            column.iter_mut().for_each(|(row, entry)| *entry = entry.scaled(factors[*row]));
            let factor = centring(column.iter().fold(EMPTY, widen));
            let costs = form.costs.iter_mut().map(|costs| &mut costs[place]);
            column
                .iter_mut()
                .map(|(_, entry)| entry)
                .chain(costs)
                .for_each(|number| *number = number.scaled(factor));
        }
    }
}

/// The power of two that brings the geometric middle of a range of sizes near 1.
fn centring((least, most): (f64, f64)) -> f64 {
    const EXPONENT_BITS: u64 = 0x7ff << 52;
    let middle = least.sqrt() * most.sqrt();
    if middle.is_normal() { 1.0 / f64::from_bits(middle.to_bits() & EXPONENT_BITS) } else { 1.0 }
}
