//! The floating-point solver, through `good_lp`.

use good_lp::{Expression, ProblemVariables, Solution, SolverModel, constraint, microlp, variable};

use super::StandardForm;

/// Rounds of scaling. Moments differ by many orders of magnitude, which the solver's fixed
/// tolerances cannot bear.
const SCALING_ROUNDS: usize = 4;
/// Each objective counts this much of the one before it.
const TIE_WEIGHT: f64 = 1e-4;

/// The unknowns that are nonzero at the solver's optimum.
pub(super) fn support(form: &StandardForm) -> Option<Vec<usize>> {
    let mut columns: Vec<Vec<(usize, f64)>> = form
        .columns
        .iter()
        .map(|column| column.iter().map(|(row, entry)| (*row, entry.to_f64())).collect())
        .collect();
    let mut right: Vec<f64> = form.right.iter().map(|value| value.to_f64()).collect();
    let column_scales = equilibrate(&mut columns, &mut right);
    normalise(&mut right);
    let mut costs = vec![0.0; columns.len()];
    for objective in form.costs.iter().rev() {
        let mut scaled: Vec<f64> = objective
            .iter()
            .zip(&column_scales)
            .map(|(cost, scale)| cost.to_f64() * scale)
            .collect();
        normalise(&mut scaled);
        costs.iter_mut().zip(scaled).for_each(|(sum, cost)| *sum = *sum * TIE_WEIGHT + cost);
    }
    let entries = columns.iter().flatten().map(|(_, entry)| entry);
    if !entries.chain(&right).chain(&costs).all(|number| number.is_finite()) {
        return None;
    }

    let mut variables = ProblemVariables::new();
    let unknowns = variables.add_vector(variable().min(0), columns.len());
    let (mut objective, mut rows) =
        (Expression::default(), vec![Expression::default(); right.len()]);
    for ((column, cost), &unknown) in columns.iter().zip(costs).zip(&unknowns) {
        objective.add_mul(cost, unknown);
        column.iter().for_each(|&(row, entry)| rows[row].add_mul(entry, unknown));
    }
    let equations = rows.into_iter().zip(right).map(|(row, right)| constraint::eq(row, right));
    let solution = variables.minimise(objective).using(microlp).with_all(equations).solve().ok()?;
    Some((0..unknowns.len()).filter(|&column| solution.value(unknowns[column]) != 0.0).collect())
}

/// Scales rows and columns toward entries of size 1, and returns the columns' factors.
fn equilibrate(columns: &mut [Vec<(usize, f64)>], right: &mut [f64]) -> Vec<f64> {
    let widen =
        |(least, most): (f64, f64), entry: f64| (least.min(entry.abs()), most.max(entry.abs()));
    let factor = |(least, most): (f64, f64)| {
        if most > 0.0 { 1.0 / (least.sqrt() * most.sqrt()) } else { 1.0 }
    };
    let mut scales = vec![1.0; columns.len()];
    for _ in 0..SCALING_ROUNDS {
        let mut ranges = vec![(f64::INFINITY, 0.0); right.len()];
        columns.iter().flatten().for_each(|&(row, entry)| ranges[row] = widen(ranges[row], entry));
        right.iter_mut().zip(&ranges).for_each(|(value, &range)| *value *= factor(range));
        for (column, scale) in columns.iter_mut().zip(&mut scales) {
            column.iter_mut().for_each(|(row, entry)| *entry *= factor(ranges[*row]));
            let own =
                factor(column.iter().map(|&(_, entry)| entry).fold((f64::INFINITY, 0.0), widen));
            column.iter_mut().for_each(|(_, entry)| *entry *= own);
            *scale *= own;
        }
    }
    scales
}

fn normalise(numbers: &mut [f64]) {
    let largest =
        numbers.iter().fold(f64::MIN_POSITIVE, |largest, number| number.abs().max(largest));
    numbers.iter_mut().for_each(|number| *number /= largest);
}
