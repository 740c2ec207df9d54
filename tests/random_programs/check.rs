//! Analyses one case by every route, and holds each result against all the evidence.

use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::{Duration, Instant};

use appl::{Bounds, Error, ErrorKind, Interval, Method, Rational};
use appl_analysis::{Options, bounds_at, symbolic_bounds};

use crate::adversary::Adversary;
use crate::syntax::Case;
use crate::{evidence, runs};

/// Far below the default, since many of the programs have infinitely many states.
const MAX_STATES: usize = 4000;
/// Keeps a few hard programs from taking most of the time. They count as declined.
const TIME_LIMIT: Duration = Duration::from_secs(2);
/// A tenth of the default: many programs tell more than a few hard ones.
const MAX_LP_SIZE: usize = 2000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Route {
    Exact,
    Templates,
    /// The templates' formulas, evaluated at the arguments.
    Symbolic,
    /// Refinement, after both other engines.
    Refined,
    /// Refinement without the templates, whose moments bound the runs that it cuts off.
    Cells,
}

impl Route {
    pub const ALL: [Self; 5] =
        [Self::Exact, Self::Templates, Self::Symbolic, Self::Refined, Self::Cells];

    /// `None` if the engine does not apply, or passes a limit.
    fn bounds(self, case: &Case) -> Result<Option<Bounds>, Failure> {
        if !matches!(self, Self::Refined | Self::Cells) {
            return self.at_precision(case, None);
        }
        let start = Instant::now();
        let (Some(coarse), Some(fine)) =
            (self.at_precision(case, Some(0.3))?, self.at_precision(case, Some(0.02))?)
        else {
            return Ok(None);
        };
        // An analysis that met its time limit depends on the machine.
        for k in (1..=case.order).filter(|_| start.elapsed() < TIME_LIMIT / 2) {
            let (outer, inner) = (coarse.raw(k), fine.raw(k));
            if inner.lower() < outer.lower() || inner.upper() > outer.upper() {
                return Err(self.failure(
                    "a wider interval",
                    format!("raw({k}) is in {outer}, and more finely in {inner}"),
                ));
            }
        }
        let (mean, spread) =
            (fine.mean().lower().clamp(-50.0, 50.0), fine.std_dev().lower().clamp(1.0, 50.0));
        Ok(Some(
            fine.for_a_report(&[0.8], &[-1.0, 0.0, 1.0, 3.0].map(|z| (mean + z * spread).round())),
        ))
    }

    fn at_precision(self, case: &Case, precision: Option<f64>) -> Result<Option<Bounds>, Failure> {
        let method = match self {
            Self::Exact => Method::Exact,
            Self::Templates | Self::Symbolic => Method::Templates,
            Self::Refined | Self::Cells => Method::Auto,
        };
        let (order, max_states, time_limit) = (case.order, MAX_STATES, Some(TIME_LIMIT));
        let max_lp_size = if self == Self::Cells { 1 } else { MAX_LP_SIZE };
        let options = Options {
            order,
            method,
            max_states,
            time_limit,
            max_lp_size,
            precision,
            ..Options::default()
        };
        let program = case.program();
        let analyse = || -> Result<Bounds, Error> {
            match self {
                Self::Symbolic => {
                    symbolic_bounds(&program, &options)?.at(&case.arguments.map(|x| x as f64))
                }
                _ => Ok(bounds_at(&program, &case.arguments.map(Rational::from), &options)?),
            }
        };
        match catch_unwind(AssertUnwindSafe(analyse)) {
            Ok(Ok(bounds)) => Ok(Some(bounds)),
            Ok(Err(error)) if matches!(error.kind(), ErrorKind::Limit | ErrorKind::Unsupported) => {
                Ok(None)
            }
            // To report an overflow is right, if runs show it.
            Ok(Err(error))
                if error.to_string().contains("overflow")
                    && runs::overflows(
                        &Adversary::FairCoin.resolve(case).unwrap_or(case.clone()),
                    ) =>
            {
                Ok(None)
            }
            Ok(Err(error)) => Err(self.failure("an error", error.to_string())),
            Err(_) => Err(self.failure("a panic", "see above".to_owned())),
        }
    }

    fn failure(self, kind: &'static str, message: String) -> Failure {
        Failure { route: self, kind, message }
    }
}

impl fmt::Display for Route {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Exact => "the exact engine",
            Self::Templates => "the templates",
            Self::Symbolic => "the templates' formulas",
            Self::Refined => "refinement",
            Self::Cells => "refinement without the templates",
        })
    }
}

#[derive(Clone, Debug)]
pub struct Failure {
    pub route: Route,
    pub kind: &'static str,
    pub message: String,
}

pub fn finite_mean(route: Route) -> String {
    format!("{route}: the mean has two finite ends")
}

/// Returns a line for each thing that was achieved, to be counted.
pub fn check(case: &Case, routes: &[Route], seed: u64) -> Result<Vec<String>, Failure> {
    let mut achieved = Vec::new();
    let mut results = Vec::new();
    for &route in routes {
        let Some(bounds) = route.bounds(case)? else {
            achieved.push(format!("{route}: declined"));
            continue;
        };
        let is_finite = |ends: Interval| ends.lower().is_finite() && ends.upper().is_finite();
        achieved.extend(is_finite(bounds.mean()).then(|| finite_mean(route)));
        if is_finite(bounds.raw(case.order)) {
            achieved.push(format!("{route}: so has the highest moment asked for"));
        }
        results.push((route, bounds));
    }

    let resolve = |adversary: Adversary| Some((Some(adversary), adversary.resolve(case)?));
    let mut variants: Vec<_> = Adversary::ALL.into_iter().filter_map(resolve).collect();
    if variants.is_empty() {
        variants.push((None, case.clone()));
    }
    let (mut has_exact_values, shares) = (false, variants.len());
    for (adversary, variant) in variants.iter().filter(|_| !results.is_empty()) {
        let exact = Route::Exact.bounds(variant)?;
        has_exact_values |= exact.as_ref().is_some_and(|exact| exact.mean().upper().is_finite());
        let sample = runs::sample(variant, seed, runs::RUNS / shares);
        // A small sample can miss a rare and dear run altogether. A false bound only stands out more in a large one.
        let against_runs = |bounds| {
            evidence::against_runs(bounds, &sample).or_else(|complaint| {
                let more = runs::sample(variant, seed, 50 * runs::RUNS);
                // A run that was cut short turns some checks off, so such a sample clears nothing.
                if more.unfinished.is_empty() {
                    evidence::against_runs(bounds, &more)
                } else {
                    Err(complaint)
                }
            })
        };
        for (route, bounds) in &results {
            let verdict = exact.iter().try_for_each(|exact| evidence::against_exact(bounds, exact));
            verdict.and_then(|()| against_runs(bounds)).map_err(|message| {
                let against = adversary.map(|adversary| format!(", against {adversary:?}"));
                route.failure("a false bound", message + &against.unwrap_or_default())
            })?;
        }
    }
    achieved.extend(has_exact_values.then(|| "checked against exact values too".to_owned()));
    Ok(achieved)
}

#[test]
fn bounds_of_a_cheaper_program_are_refuted_and_the_case_is_shrunk() {
    use crate::syntax::{real, tick};

    let refutations = |case: &Case| {
        let mut dearer = case.clone();
        dearer.bodies[0].insert(0, tick(real(5, 1)));
        let bounds = Route::Exact.bounds(case).unwrap()?;
        let exact = Route::Exact.bounds(&dearer).unwrap()?;
        let by_runs = evidence::against_runs(&bounds, &runs::sample(&dearer, 0, runs::RUNS / 4));
        let is_narrow = bounds.raw(case.order).upper().abs() < 20.0 && bounds.mean().is_exact();
        is_narrow.then(|| [evidence::against_exact(&bounds, &exact).is_err(), by_runs.is_err()])
    };
    let cases = (0..30).map(crate::generate::case);
    let cases = cases.map(|case| Adversary::FairCoin.resolve(&case).unwrap_or(case));
    let results: Vec<_> = cases.filter_map(|case| Some((refutations(&case)?, case))).collect();
    assert!(results.len() >= 5 && results.iter().all(|(refuted, _)| *refuted == [true, true]));

    let shrunk = crate::shrink::shrink(results[0].1.clone(), |case| refutations(case).is_some());
    assert_eq!((shrunk.bodies.concat(), shrunk.arguments), (Vec::new(), [0, 0]));
}
