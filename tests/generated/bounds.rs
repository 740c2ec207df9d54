//! Hunts for false claims about generated Rust that may panic, overflow and round. Each program goes
//! through the real macro, and what is proven of it is held against its native runs. For more programs:
//!
//! ```sh
//! tests/generated/hunt 0 20000
//! ```

#[path = "../random_programs/evidence.rs"]
#[allow(dead_code, reason = "there are no exact values to hold these programs against")]
mod evidence;

use std::cell::Cell;
use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Duration;

use appl::{AnalysisBuilder, Bounds, Error, ErrorKind, Invocation, Method, Rational, analyze};
use appl_runtime::{Cause, Limits, Run, RunError};

use self::evidence::Sample;

#[allow(warnings, clippy::all, arithmetic_overflow, unconditional_panic, reason = "generated")]
mod programs {
    use appl::prelude::*;
    use rand::RngExt;
    use rand::seq::{IndexedRandom, SliceRandom};

    use super::{Program, Subject};
    include!(concat!(env!("OUT_DIR"), "/programs.rs"));
}

const RUNS: u64 = 1000;
/// Refined bounds are narrow, so it takes more runs to see one that is a little off.
const RUNS_IF_REFINED: u64 = 20_000;
const PRECISION: f64 = 0.01;
const MAX_STEPS: u64 = 5000;
/// These limits keep a few hard programs from taking most of the time.
const MAX_STATES: usize = 2000;
const MAX_LP_SIZE: usize = 500;
const TIME_LIMIT: Duration = Duration::from_secs(1);
/// A proof takes the cost itself as a real number, and a run may have rounded it to an `f32`.
const TOLERANCE: f64 = 1e-5;

/// How the standard library words an overflow.
const OVERFLOWS: [&str; 4] = ["with overflow", "when adding", "when multiplying", "too big"];

const FINITE_MEAN: &str = "have a mean with two finite ends";

/// A seed, and what makes the call of its function.
type Program = (u64, fn() -> Subject);

/// A call, without the types of its arguments.
struct Subject(Box<dyn Call>);

impl Subject {
    fn of<A: 'static>(call: Invocation<A, ()>) -> Self {
        Self(Box::new(call))
    }
}

trait Call {
    fn text(&self) -> String;
    fn bounds(&self, route: Route, allows_panics: bool) -> Result<Bounds, Error>;
    fn cost(&self, seed: u64, run: &mut Run) -> Result<f64, RunError>;
}

impl<A> Call for Invocation<A, ()> {
    fn text(&self) -> String {
        format!("{self}\n{}", self.program().entry().source)
    }

    fn bounds(&self, route: Route, allows_panics: bool) -> Result<Bounds, Error> {
        match route {
            Route::Default => limited(self, allows_panics).run(),
            Route::Templates => limited(self, allows_panics).method(Method::Templates).run(),
            Route::Refined => {
                let bounds = limited(self, allows_panics).precision(PRECISION).run()?;
                // Each tail that is asked for would be refined anew, so a few are settled at once.
                let (mean, spread) = (bounds.mean().lower(), bounds.std_dev().lower());
                let thresholds = [-1.0, 0.0, 0.5, 2.0].map(|z| mean + z * spread.max(0.1));
                Ok(bounds.for_a_report(&[0.8], &thresholds))
            }
            Route::Formulas => {
                let arguments: Vec<_> = self.arguments()?.iter().map(Rational::to_f64).collect();
                limited(self.program(), allows_panics).run()?.at(&arguments)
            }
        }
    }

    fn cost(&self, seed: u64, run: &mut Run) -> Result<f64, RunError> {
        Invocation::cost(self, seed, run)
    }
}

fn limited<S: appl::Subject>(subject: S, allows_panics: bool) -> AnalysisBuilder<S> {
    let builder = analyze(subject).max_states(MAX_STATES).max_lp_size(MAX_LP_SIZE);
    let builder = builder.time_limit(TIME_LIMIT);
    if allows_panics { builder.allow_panics() } else { builder }
}

/// The default takes the exact engine's answer where it can, which would hide the other routes.
#[derive(Clone, Copy, Debug)]
enum Route {
    Default,
    Templates,
    Formulas,
    /// The programs of these seeds have continuous variables.
    Refined,
}

impl Route {
    fn of(seed: u64) -> Self {
        match seed % 8 {
            0 | 4 => Self::Templates,
            2 => Self::Formulas,
            6 => Self::Refined,
            _ => Self::Default,
        }
    }
}

thread_local! {
    static IS_IN_RUN: Cell<bool> = const { Cell::new(false) };
}

/// What native runs show.
struct Runs {
    /// A run that panics has its cost so far. One that overflows is unfinished, since a proof goes on.
    sample: Sample,
    panics: usize,
    overflows: usize,
}

impl Runs {
    fn of(call: &dyn Call, count: u64) -> Result<Self, String> {
        let sample =
            Sample { costs: vec![], unfinished: vec![], only_grows: false, tolerance: TOLERANCE };
        let mut runs = Self { sample, panics: 0, overflows: 0 };
        let mut run = Run::new(Limits { steps: MAX_STEPS, ..Limits::default() });
        for seed in 0..count {
            IS_IN_RUN.set(true);
            let outcome = call.cost(seed, &mut run);
            IS_IN_RUN.set(false);
            match outcome {
                Ok(cost) => runs.sample.costs.push(cost),
                Err(error) => runs.note_failure(&error, run.paid())?,
            }
        }
        Ok(runs)
    }

    fn note_failure(&mut self, error: &RunError, cost: f64) -> Result<(), String> {
        let is_overflow = match error.cause() {
            Cause::Overflow | Cause::NotFinite => true,
            // The library's own arithmetic, as in `sum`, is not checked by the macro.
            Cause::Panic(message) => OVERFLOWS.iter().any(|words| message.contains(words)),
            Cause::DivisionByZero | Cause::BadParameter(_) | Cause::Requires => false,
            _ => return Err(format!("a run fails: {error}")),
        };
        if is_overflow {
            self.overflows += 1;
            self.sample.unfinished.push(cost);
        } else {
            self.panics += 1;
            self.sample.costs.push(cost);
        }
        Ok(())
    }

    fn failures(&self) -> usize {
        self.panics + self.overflows
    }

    fn refute(&self, bounds: &Bounds, allows_panics: bool) -> Result<(), String> {
        let (count, panics) = (self.sample.costs.len() + self.overflows, bounds.panics());
        let is_refuted = evidence::exceeds(self.failures(), count, panics.upper())
            || evidence::exceeds(count - self.failures(), count, 1.0 - panics.lower());
        if allows_panics && is_refuted {
            return Err(format!(
                "panics is proven to be in {panics}, but of {count} runs {} panic and {} overflow",
                self.panics, self.overflows
            ));
        }
        if !allows_panics && self.failures() > 0 && !bounds.assumptions().iter().any(is_of_failure)
        {
            return Err(format!("{} of {count} runs fail, and no line is listed", self.failures()));
        }
        evidence::against_runs(bounds, &self.sample)
    }
}

fn is_of_failure(assumption: &appl::Assumption) -> bool {
    ["overflow", "NaN", "cost so far"].iter().any(|words| assumption.statement().contains(words))
}

/// Returns a line for each thing that was achieved, to be counted.
fn check(seed: u64, call: &dyn Call) -> Result<Vec<&'static str>, String> {
    let is_refined = matches!(Route::of(seed), Route::Refined);
    let count = if is_refined { RUNS_IF_REFINED } else { RUNS };
    let runs = Runs::of(call, count)?;
    let mut achieved = Vec::new();
    achieved.extend((runs.panics > 0).then_some("have a run that panics"));
    achieved.extend((runs.overflows > 0).then_some("have a run that overflows"));
    let mut may_panic = true;
    for allows_panics in [true, false] {
        if !may_panic {
            break;
        }
        match call.bounds(Route::of(seed), allows_panics) {
            Ok(bounds) => {
                // A small sample can miss a rare and dear run. A false bound stands out more in a large one.
                runs.refute(&bounds, allows_panics)
                    .or_else(|_| Runs::of(call, 50 * count)?.refute(&bounds, allows_panics))
                    .map_err(|complaint| format!("{complaint}\n{bounds}"))?;
                if allows_panics {
                    may_panic = bounds.panics().upper() > 0.0;
                    achieved.extend(achievements(&bounds, &runs));
                    let (mean, spread) = (bounds.mean(), bounds.std_dev().lower());
                    let is_close = is_refined && mean.upper() - mean.lower() <= 0.1 * spread;
                    achieved.extend(
                        is_close.then_some("have a mean that is refined to a tenth of the spread"),
                    );
                }
            }
            Err(error) if matches!(error.kind(), ErrorKind::Limit | ErrorKind::Unsupported) => {
                achieved.extend(allows_panics.then_some("pass a limit of the analysis"));
            }
            // Without a failing run, the probability was just held against the runs.
            Err(error) if error.kind() == ErrorKind::Invalid && !allows_panics => {
                achieved.push("are refused unless panics are allowed");
            }
            Err(error) => {
                return Err(format!("{} of the runs fail, and: {error}", runs.failures()));
            }
        }
    }
    Ok(achieved)
}

fn achievements(bounds: &Bounds, runs: &Runs) -> Vec<&'static str> {
    let width = |ends: appl::Interval| ends.upper() - ends.lower();
    let all = [
        (width(bounds.mean()).is_finite(), FINITE_MEAN),
        (width(bounds.mean()) < 1e-6, "have a mean that is pinned to 1e-6"),
        (
            width(bounds.mean()).is_finite() && runs.overflows == 0,
            "have a finite mean and no run that overflows",
        ),
        (width(bounds.panics()) < 1e-6, "have a probability of a panic that is pinned to 1e-6"),
    ];
    all.into_iter().filter_map(|(holds, what)| holds.then_some(what)).collect()
}

#[test]
fn no_claim_about_generated_rust_is_false() {
    let report = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if !IS_IN_RUN.get() {
            report(panic);
        }
    }));
    let (mut counts, mut failed) = (BTreeMap::<_, usize>::new(), Vec::new());
    for &(seed, make) in programs::ALL {
        let Subject(call) = make();
        let outcome = catch_unwind(AssertUnwindSafe(|| check(seed, &*call)));
        let achieved =
            outcome.unwrap_or(Err("the analysis panics".into())).unwrap_or_else(|complaint| {
                println!("seed {seed} ({:?}): {complaint}\n{}\n", Route::of(seed), call.text());
                failed.push(seed);
                vec!["FAIL"]
            });
        achieved
            .into_iter()
            .chain(["programs"])
            .for_each(|what| *counts.entry(what).or_default() += 1);
    }
    counts.iter().for_each(|(what, count)| println!("count {count:6}  {what}"));
    assert!(failed.is_empty(), "these seeds failed: {failed:?}");
    let (all, finite) = (programs::ALL.len(), counts.get(FINITE_MEAN).copied().unwrap_or(0));
    assert!(all < 20 || 2 * finite > all, "too few programs are bounded for this to be a test");
}

#[test]
fn the_bounds_of_one_program_are_refuted_by_the_runs_of_another() {
    #[appl::probabilistic]
    fn risky(price: u8, odds: u8) {
        appl::tick!(price);
        let mut level = 254u8;
        level += u8::from(appl::sample!(0..8u8) < odds) * 2;
        let _ = level;
    }
    let bounds = risky::with(1, 0).bounds(Route::Default, true).unwrap();
    let verdict = |price, odds| Runs::of(&risky::with(price, odds), RUNS)?.refute(&bounds, true);
    assert_eq!(verdict(1, 0), Ok(()));
    assert!(verdict(2, 0).unwrap_err().contains("outside the support"));
    assert!(verdict(1, 1).unwrap_err().contains("panics is proven"));
}
