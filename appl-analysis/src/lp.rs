//! Linear programs in exact arithmetic.
//!
//! Free unknowns are eliminated exactly. A floating-point solver then suggests which of the others
//! are nonzero at the optimum, and an exact simplex method takes it from there, so a wrong suggestion
//! costs time and nothing else.

mod affine;
mod float;
mod presolve;
mod simplex;
#[cfg(test)]
mod tests;

use std::time::Instant;

use appl_ir::Rational;

pub(crate) use affine::Affine;

/// Programs with fewer entries than this are solved sooner without a suggestion.
const MIN_SUGGESTED_ENTRIES: usize = 2000;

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
pub(crate) type Adviser = fn(&StandardForm) -> Option<Vec<usize>>;

/// How linear programs are solved, and how much one may take.
#[derive(Clone, Copy)]
pub(crate) struct Solver {
    /// The most unknowns. The arithmetic that is spent on one program is proportional to it.
    pub max_size: usize,
    pub deadline: Option<Instant>,
    pub adviser: Adviser,
}

/// Equations over nonnegative unknowns alone.
pub(crate) struct StandardForm {
    /// For each unknown, its coefficient in each row that has one.
    pub columns: Vec<Vec<(usize, Rational)>>,
    /// The nonnegative right side of each row.
    pub right: Vec<Rational>,
    /// For each objective, each unknown's coefficient.
    pub costs: Vec<Vec<Rational>>,
}

impl Solver {
    pub fn new(max_size: usize, deadline: Option<Instant>) -> Self {
        Self { max_size, deadline, adviser: float::support }
    }

    pub fn is_late(&self) -> bool {
        self.deadline.is_some_and(|deadline| Instant::now() > deadline)
    }

    /// A value for each unknown.
    pub fn solve(&self, program: LinearProgram) -> Result<Vec<Rational>, Unsolved> {
        if program.size() > self.max_size {
            return Err(Unsolved::TooLarge);
        }
        let mut budget = Budget { solver: self, left: self.max_size.saturating_mul(2500) };
        let (form, eliminated) = presolve::presolve(program, &mut budget)?;
        let entries: usize = form.columns.iter().map(Vec::len).sum();
        let suggested = (entries >= MIN_SUGGESTED_ENTRIES)
            .then(|| std::panic::catch_unwind(|| (self.adviser)(&form)).ok()?);
        let values = simplex::solve(&form, &suggested.flatten().unwrap_or_default(), &mut budget)?;
        Ok(eliminated.restore(values))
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

/// The arithmetic that may still be spent, in operations on short numbers.
struct Budget<'s> {
    solver: &'s Solver,
    left: usize,
}

impl Budget<'_> {
    /// Pays for `operations` on numbers about as long as `sample`.
    fn spend(&mut self, operations: usize, sample: &Rational) -> Result<(), Unsolved> {
        let words = 1 + sample.bits() / 32;
        self.left = self.left.checked_sub(operations * words).ok_or(Unsolved::TooLarge)?;
        if self.solver.is_late() { Err(Unsolved::TooLarge) } else { Ok(()) }
    }
}
