//! The revised simplex method in exact arithmetic.

use appl_ir::Rational;

use super::{Budget, StandardForm, Unsolved};

/// After this many pivots in a row that gain nothing, Bland's rule takes over, which cannot cycle.
const MAX_STALLS: usize = 200;

/// An optimal value for each column. Columns that are `suggested` are tried first. If the budget
/// runs out once a solution is known, that one is returned: it is valid, if not the best.
pub(super) fn solve(
    form: &StandardForm,
    suggested: &[usize],
    budget: &mut Budget,
) -> Result<Vec<Rational>, Unsolved> {
    budget.spend(form.right.len().pow(2) / 4, &Rational::ONE)?;
    let mut simplex = Simplex::new(form, suggested);
    simplex.minimise(None, budget)?;
    if !simplex.is_feasible() {
        return Err(Unsolved::Infeasible);
    }
    for (rank, costs) in form.costs.iter().enumerate() {
        match simplex.minimise(Some(costs), budget) {
            Err(Unsolved::Unbounded) if rank == 0 => return Err(Unsolved::Unbounded),
            Err(_) => break,
            Ok(()) => {}
        }
    }
    let mut values = vec![Rational::ZERO; form.columns.len()];
    for (column, value) in simplex.basis.into_iter().zip(simplex.values) {
        column.into_iter().for_each(|column| values[column] = value.clone());
    }
    Ok(values)
}

struct Simplex<'f> {
    form: &'f StandardForm,
    /// The columns in floating point, to rank the candidates for a pivot.
    rough: Vec<Vec<(usize, f64)>>,
    is_suggested: Vec<bool>,
    /// Columns that may enter: those that are not basic, and would worsen no earlier objective.
    may_enter: Vec<bool>,
    /// Each row's basic column, or `None` for the row's artificial unknown.
    basis: Vec<Option<usize>>,
    values: Vec<Rational>,
    inverse: Vec<Vec<Rational>>,
}

impl<'f> Simplex<'f> {
    fn new(form: &'f StandardForm, suggested: &[usize]) -> Self {
        let (height, width) = (form.right.len(), form.columns.len());
        let rough = |column: &Vec<(usize, Rational)>| {
            column.iter().map(|(row, entry)| (*row, entry.to_f64())).collect()
        };
        let mut simplex = Self {
            form,
            rough: form.columns.iter().map(rough).collect(),
            is_suggested: vec![false; width],
            may_enter: vec![true; width],
            basis: vec![None; height],
            values: form.right.clone(),
            inverse: (0..height)
                .map(|row| (0..height).map(|other| Rational::from(row == other)).collect())
                .collect(),
        };
        suggested
            .iter()
            .filter(|&&column| column < width)
            .for_each(|&column| simplex.is_suggested[column] = true);
        // A column with one entry is a slack, which can start in the basis.
        for (column, entries) in form.columns.iter().enumerate() {
            if let [(row, entry)] = entries.as_slice()
                && simplex.basis[*row].is_none()
                && (entry.is_positive() || form.right[*row].is_zero())
            {
                simplex.basis[*row] = Some(column);
                simplex.may_enter[column] = false;
                simplex.values[*row] /= entry;
                simplex.inverse[*row][*row] /= entry;
            }
        }
        simplex
    }

    fn is_feasible(&self) -> bool {
        self.basis
            .iter()
            .zip(&self.values)
            .all(|(column, value)| column.is_some() || value.is_zero())
    }

    /// Minimises `costs`, or without them the artificial unknowns.
    fn minimise(
        &mut self,
        costs: Option<&Vec<Rational>>,
        budget: &mut Budget,
    ) -> Result<(), Unsolved> {
        let cost = |column: Option<usize>| match (costs, column) {
            (Some(costs), Some(column)) => costs[column].clone(),
            _ => Rational::from(costs.is_none() && column.is_none()),
        };
        let mut prices = vec![Rational::ZERO; self.basis.len()];
        for (&column, row) in self.basis.iter().zip(&self.inverse) {
            add_multiple(&mut prices, row, &cost(column));
        }
        let rough_costs: Vec<f64> =
            (0..self.rough.len()).map(|column| cost(Some(column)).to_f64()).collect();
        let mut stalls = 0;
        while costs.is_some() || !self.is_feasible() {
            let reduced =
                |column: usize| cost(Some(column)) - dot(&self.form.columns[column], &prices);
            let improving = |column: usize| {
                Some((column, reduced(column))).filter(|(_, reduced)| reduced.is_negative())
            };
            let promising =
                (stalls < MAX_STALLS).then(|| self.most_promising(&rough_costs, &prices)).flatten();
            let candidates = promising
                .into_iter()
                .chain((0..self.rough.len()).filter(|&column| self.may_enter[column]));
            let Some((column, reduced_cost)) = candidates.into_iter().find_map(improving) else {
                if costs.is_some() {
                    self.may_enter = (0..self.rough.len())
                        .map(|column| self.may_enter[column] && reduced(column).is_zero())
                        .collect();
                }
                break;
            };
            let direction: Vec<Rational> =
                self.inverse.iter().map(|row| dot(&self.form.columns[column], row)).collect();
            let row =
                self.leaving_row(&direction, stalls >= MAX_STALLS).ok_or(Unsolved::Unbounded)?;
            stalls = if self.values[row].is_zero() { stalls + 1 } else { 0 };
            let count =
                |numbers: &[Rational]| numbers.iter().filter(|number| !number.is_zero()).count();
            let operations = count(&direction) * count(&self.inverse[row])
                + self.rough.len()
                + self.basis.len().pow(2) / 64;
            budget.spend(operations, &direction[row])?;
            self.pivot(row, column, &direction);
            add_multiple(&mut prices, &self.inverse[row], &reduced_cost);
        }
        Ok(())
    }

    /// The column that seems to gain most, among the suggested ones if any of them gains.
    fn most_promising(&self, costs: &[f64], prices: &[Rational]) -> Option<usize> {
        let prices: Vec<f64> = prices.iter().map(Rational::to_f64).collect();
        let mut best = (false, 0.0, None);
        for column in (0..costs.len()).filter(|&column| self.may_enter[column]) {
            let (mut gain, mut size) = (-costs[column], costs[column].abs());
            for &(row, entry) in &self.rough[column] {
                gain += prices[row] * entry;
                size += (prices[row] * entry).abs();
            }
            // Relative to its terms, so that the scale of a column does not matter.
            let score = (self.is_suggested[column], gain / size);
            if score.1 > 1e-11 && score > (best.0, best.1) {
                best = (score.0, score.1, Some(column));
            }
        }
        best.2
    }

    /// The row whose unknown reaches zero first. An artificial one that is zero must stay so.
    fn leaving_row(&self, direction: &[Rational], by_bland: bool) -> Option<usize> {
        let is_pinned = |row: usize| self.basis[row].is_none() && self.values[row].is_zero();
        let blocks = |&row: &usize| {
            direction[row].is_positive() || (is_pinned(row) && !direction[row].is_zero())
        };
        (0..direction.len()).filter(blocks).min_by_key(|&row| {
            let is_kept =
                self.basis[row].is_some_and(|column| !by_bland && self.is_suggested[column]);
            (&self.values[row] / &direction[row], is_kept, self.basis[row])
        })
    }

    fn pivot(&mut self, row: usize, column: usize, direction: &[Rational]) {
        let mut pivot_row = std::mem::take(&mut self.inverse[row]);
        pivot_row
            .iter_mut()
            .filter(|entry| !entry.is_zero())
            .for_each(|entry| *entry /= &direction[row]);
        let step = &self.values[row] / &direction[row];
        add_multiple(&mut self.values, direction, &-&step);
        for (other, entry) in self.inverse.iter_mut().zip(direction) {
            add_multiple(other, &pivot_row, &-entry);
        }
        (self.inverse[row], self.values[row]) = (pivot_row, step);
        if let Some(left) = self.basis[row].replace(column) {
            self.may_enter[left] = true;
        }
        self.may_enter[column] = false;
    }
}

fn dot(column: &[(usize, Rational)], row: &[Rational]) -> Rational {
    column
        .iter()
        .filter(|(place, _)| !row[*place].is_zero())
        .map(|(place, entry)| entry * &row[*place])
        .sum()
}

fn add_multiple(sum: &mut [Rational], other: &[Rational], factor: &Rational) {
    if !factor.is_zero() {
        sum.iter_mut()
            .zip(other)
            .filter(|(_, other)| !other.is_zero())
            .for_each(|(sum, other)| *sum += other * factor);
    }
}
