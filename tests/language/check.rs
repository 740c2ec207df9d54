//! The helpers of this suite.

use appl::{Invocation, Rational};
use appl_runtime::{Cause, Generator, Machine};
use rand::{Rng, SeedableRng};

pub fn rng(seed: u64) -> Generator {
    Generator::seed_from_u64(seed)
}

/// Native code and the machine draw the same samples, and end with the same cost or the same error.
/// Returns the costs of the runs that end well.
#[track_caller]
pub fn agree<A, T>(call: &Invocation<A, T>) -> Vec<f64> {
    let (program, arguments) = (call.program(), call.arguments().unwrap());
    let mut machine = Machine::new(&program);
    let run = |seed| {
        let (mut ours, mut theirs) = (rng(seed), rng(seed));
        let native = call.try_run(&mut ours).map(|(_, cost)| cost);
        let stepped = machine.run(&arguments, &mut theirs).map(|outcome| outcome.cost);
        let [native, stepped] =
            [native, stepped].map(|end| end.map_err(|error| error.cause().clone()));
        assert_eq!(native, stepped, "{call} on seed {seed}:\n{program}");
        assert_eq!(ours.next_u64(), theirs.next_u64(), "{call} on seed {seed}:\n{program}");
        native.ok()
    };
    (0..40).filter_map(run).collect()
}

/// Both executors give this cost in every run.
#[track_caller]
pub fn costs<A, T>(call: Invocation<A, T>, expected: impl Into<f64>) {
    assert_eq!(agree(&call), [expected.into(); 40], "{}", call.program());
}

/// Both executors fail for this reason in every run.
#[track_caller]
pub fn fails<A, T>(call: Invocation<A, T>, expected: &Cause) {
    assert!(agree(&call).is_empty());
    assert_eq!(cause(&call), *expected);
}

/// Why a native run fails.
#[track_caller]
pub fn cause<A, T>(call: &Invocation<A, T>) -> Cause {
    call.try_run(&mut rng(0)).err().expect("the run should fail").cause().clone()
}

/// The native run has this cost, and so has the IR for some adversary that picks among 0 to 9.
#[track_caller]
pub fn is_covered<A, T>(call: Invocation<A, T>, expected: impl Into<f64>) {
    let expected = expected.into();
    assert_eq!(call.run(&mut rng(0)).1, expected);
    let (program, arguments) = (call.program(), call.arguments().unwrap());
    let (mut machine, mut choices) = (Machine::new(&program), rng(1));
    let mut adversary = |question, _: &Machine| {
        let is_number =
            matches!(question, appl_runtime::Question::Value(ty) if ty != appl_ir::Type::Bool);
        Some(Rational::from(choices.next_u32() % if is_number { 10 } else { 2 }))
    };
    let mut runs =
        (0..20_000).map(|_| machine.run_against(&arguments, &mut rng(0), &mut adversary));
    assert!(runs.any(|end| end.is_ok_and(|end| end.cost == expected)), "{program}");
}

/// The body of the entry function, on one line.
pub fn body(program: &appl::Program) -> String {
    let text = program.to_string();
    let lines = text.lines().skip_while(|line| !line.starts_with("func")).skip(1);
    lines.take_while(|line| *line != "end").map(str::trim).collect::<Vec<_>>().join(" ")
}
