//! Runs a case on the machine.

use appl::Rational;
use appl_ir::{Expr, StmtKind};
use appl_runtime::{Cause, Generator, Limits, Machine};
use rand::SeedableRng;

use crate::evidence::{Sample, TOLERANCE};
use crate::syntax::{Case, visit_all};

pub const RUNS: usize = 4000;
const MAX_STEPS: u64 = 1000;
/// Sampling stops once this many runs have been cut short, since those take longest.
const MAX_UNFINISHED: usize = 100;

/// The case must not have an adversary.
pub fn sample(case: &Case, seed: u64, runs: usize) -> Sample {
    let mut sample = Sample {
        costs: Vec::new(),
        unfinished: Vec::new(),
        only_grows: true,
        tolerance: TOLERANCE,
    };
    visit_all(&mut case.bodies.concat(), &mut |stmt| {
        if let StmtKind::Tick(value, _) = &stmt.kind {
            sample.only_grows &= matches!(value, Expr::Const(cost, _) if !cost.is_negative());
        }
    });
    let limits = Limits { steps: MAX_STEPS, ..Limits::default() };
    let mut machine = Machine::new(&case.program()).with_limits(limits);
    let (arguments, mut rng) =
        (case.arguments.map(Rational::from), Generator::seed_from_u64(!seed));
    for _ in 0..runs {
        match machine.run(&arguments, &mut rng) {
            Ok(outcome) => sample.costs.push(outcome.cost),
            Err(error) => match error.cause() {
                Cause::StepLimit(_) | Cause::Overflow | Cause::NotFinite => {
                    sample.unfinished.push(machine.cost());
                }
                _ => panic!("seed {seed} gave a program that fails: {error}"),
            },
        }
        if sample.unfinished.len() == MAX_UNFINISHED {
            break;
        }
    }
    sample
}

/// Whether a run overflows, or none ends, as when a counter runs on for ever. The case must not have an adversary.
pub fn overflows(case: &Case) -> bool {
    let limits = Limits { steps: MAX_STEPS, ..Limits::default() };
    let mut machine = Machine::new(&case.program()).with_limits(limits);
    let (arguments, mut rng) = (case.arguments.map(Rational::from), Generator::seed_from_u64(0));
    let outcomes = Vec::from_iter((0..RUNS).map(|_| machine.run(&arguments, &mut rng)));
    let mut causes = outcomes.iter().filter_map(|outcome| Some(outcome.as_ref().err()?.cause()));
    outcomes.iter().all(Result::is_err)
        || causes.any(|cause| matches!(cause, Cause::Overflow | Cause::NotFinite))
}
