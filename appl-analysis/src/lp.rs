//! Linear programs in exact arithmetic.
//!
//! Free unknowns are eliminated exactly. `good_lp` suggests a basis, a simplex method in floats of
//! 32 digits improves it, and the equations are solved exactly for that basis. Where that gives no
//! solution, the simplex method goes on in exact arithmetic. So no solution depends on a float.

mod affine;
mod float;
mod number;
mod presolve;
mod simplex;
#[cfg(test)]
mod tests;

use std::time::Instant;

use appl_ir::Rational;

pub(crate) use self::affine::Affine;
use self::number::Wide;

/// Programs with fewer entries than this are solved soonest in exact arithmetic alone.
const MIN_APPROXIMATED_ENTRIES: usize = 150;
/// The arithmetic that one program may take for each unknown that it may have.
const OPERATIONS_PER_UNKNOWN: usize = 8000;
/// The arithmetic that goes to checking that a program has no solution.
const DOUBT: usize = 200_000;

/// Minimises its objectives, the first foremost, subject to equations over free and nonnegative unknowns.
#[derive(Default)]
pub(crate) struct LinearProgram {
    is_free: Vec<bool>,
    /// Forms that are zero.
    equations: Vec<Affine>,
    objectives: Vec<Affine>,
}

/// Why a linear program has no solution.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Unsolved {
    Infeasible,
    /// The first objective has no least value.
    Unbounded,
    /// The budget ran out before any solution was found.
    TooLarge,
}

/// Suggests the unknowns that are nonzero at an optimum.
type Adviser = fn(&StandardForm<Wide>) -> Option<Vec<usize>>;

/// How linear programs are solved, and how much one may take.
#[derive(Clone, Copy)]
pub(crate) struct Solver {
    /// The most unknowns. The arithmetic that is spent on one program is proportional to it.
    pub max_size: usize,
    pub deadline: Option<Instant>,
    adviser: Adviser,
}

/// Equations over nonnegative unknowns alone.
#[derive(Clone)]
struct StandardForm<N> {
    /// For each unknown, its coefficient in each row that has one.
    columns: Vec<Vec<(usize, N)>>,
    right: Vec<N>,
    /// For each objective, each unknown's coefficient.
    costs: Vec<Vec<N>>,
}

impl<N> StandardForm<N> {
    fn entries(&self) -> usize {
        self.columns.iter().map(Vec::len).sum()
    }
}

impl Solver {
    pub fn new(max_size: usize, deadline: Option<Instant>) -> Self {
        Self { max_size, deadline, adviser: float::advice }
    }

    pub fn is_late(&self) -> bool {
        self.deadline.is_some_and(|deadline| Instant::now() > deadline)
    }

    /// A value for each unknown.
    pub fn solve(&self, program: LinearProgram) -> Result<Vec<Rational>, Unsolved> {
        if program.size() > self.max_size {
            return Err(Unsolved::TooLarge);
        }
        let (form, eliminated) = presolve::presolve(program, &mut self.budget())?;
        let rough = Some(&form).filter(|form| form.entries() >= MIN_APPROXIMATED_ENTRIES);
        let values = match rough.and_then(float::approximate) {
            Some(rough) => self.solve_with_floats(&form, &rough),
            None => simplex::solve(&form, &[], &mut self.budget()),
        };
        Ok(eliminated.restore(values?))
    }

    fn solve_with_floats(
        &self,
        exact: &StandardForm<Rational>,
        rough: &StandardForm<Wide>,
    ) -> Result<Vec<(usize, Rational)>, Unsolved> {
        let mut basis =
            std::panic::catch_unwind(|| (self.adviser)(rough)).ok().flatten().unwrap_or_default();
        // The perturbed program does not stall, but its optimal basis may just miss the true one.
        for form in [&float::perturbed(rough), rough] {
            match simplex::solve(form, &basis, &mut self.budget()) {
                Ok(values) => basis = values.into_iter().map(|(column, _)| column).collect(),
                // A wrong verdict loses a bound, so it is checked as far as a little arithmetic goes.
                Err(verdict) => {
                    return simplex::solve(
                        exact,
                        &basis,
                        &mut Budget { solver: self, left: DOUBT },
                    )
                    .map_err(|_| verdict);
                }
            }
            let solved = presolve::solve_on(exact, &basis, &mut self.budget());
            if solved != Err(Unsolved::Infeasible) {
                return solved;
            }
        }
        simplex::solve(exact, &basis, &mut self.budget())
    }

    fn budget(&self) -> Budget<'_> {
        Budget { solver: self, left: self.max_size.saturating_mul(OPERATIONS_PER_UNKNOWN) }
    }
}

impl LinearProgram {
    pub fn size(&self) -> usize {
        self.is_free.len()
    }

    pub fn free(&mut self) -> Affine {
        self.is_free.push(true);
        Affine::unknown(self.size() - 1)
    }

    pub fn nonnegative(&mut self) -> Affine {
        self.is_free.push(false);
        Affine::unknown(self.size() - 1)
    }

    pub fn require_zero(&mut self, form: Affine) {
        self.equations.push(form);
    }

    pub fn require_nonnegative(&mut self, form: Affine) {
        let slack = self.nonnegative();
        self.require_zero(form.minus(&slack));
    }

    /// Adds an objective that breaks the ties of those before it.
    pub fn minimise(&mut self, objective: Affine) {
        self.objectives.push(objective);
    }
}

/// The arithmetic that may still be spent, in operations on floats.
struct Budget<'s> {
    solver: &'s Solver,
    left: usize,
}

impl Budget<'_> {
    fn spend(&mut self, operations: usize) -> Result<(), Unsolved> {
        self.left = self.left.checked_sub(operations).ok_or(Unsolved::TooLarge)?;
        if self.solver.is_late() { Err(Unsolved::TooLarge) } else { Ok(()) }
    }
}
