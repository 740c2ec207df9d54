//! `compare`: proof beside simulation.

use std::fmt;

use appl_analysis::Options;
use appl_ir::Moment;
use appl_runtime::Settings;

use crate::options::{analysis_options, simulation_options};
use crate::report::{self, table::Table};
use crate::{Bounds, ClaimCheck, Error, Invocation, Program, Rational, Statistics, Subject};

/// A simulated value agrees with a proof if it is within this many standard errors of it.
const STANDARD_ERRORS: f64 = 5.0;
/// The relative error that a run's floating-point arithmetic is allowed.
const ROUNDING: f64 = 1e-9;

/// Analyses and simulates a function, and sets the results side by side.
///
/// ```
/// use appl::prelude::*;
///
/// #[probabilistic]
/// fn attempts() {
///     while prob!(0.3) {
///         tick!(1);
///     }
/// }
///
/// let comparison = compare(attempts::with()).order(4).runs(10_000).run()?;
/// println!("{comparison}");
/// assert!(comparison.agrees());
/// # Ok::<(), appl::Error>(())
/// ```
pub fn compare<A: Sync, T>(invocation: Invocation<A, T>) -> ComparisonBuilder<A, T> {
    ComparisonBuilder { invocation, options: Options::default(), settings: Settings::default() }
}

/// The options of a [`compare`]: those of `analyze` and those of `simulate`.
#[derive(Clone, Debug)]
#[must_use = "nothing is compared until `.run()`"]
pub struct ComparisonBuilder<A, T> {
    invocation: Invocation<A, T>,
    options: Options,
    settings: Settings,
}

impl<A: Sync, T> ComparisonBuilder<A, T> {
    /// Runs the analysis and the simulation. That they disagree is a result, not an error.
    ///
    /// # Errors
    ///
    /// Those of `analyze` and of `simulate`.
    pub fn run(&self) -> Result<Comparison, Error> {
        Comparison::of(&self.invocation, &self.options, &self.settings)
    }

    analysis_options!();
    simulation_options!();
}

/// Proof beside simulation. `Display` prints an aligned table.
#[derive(Clone, Debug)]
pub struct Comparison {
    call: String,
    program: Program,
    arguments: Vec<Rational>,
    bounds: Bounds,
    statistics: Statistics,
    claims: Vec<ClaimCheck>,
}

impl Comparison {
    /// What was proven.
    pub fn bounds(&self) -> &Bounds {
        &self.bounds
    }

    /// What was simulated.
    pub fn statistics(&self) -> &Statistics {
        &self.statistics
    }

    /// The test of each `actual = ..` that a run reached.
    pub fn claims(&self) -> &[ClaimCheck] {
        &self.claims
    }

    /// Whether every simulated value in the table is within five standard errors of what is proven,
    /// and no claimed distribution is contradicted.
    pub fn agrees(&self) -> bool {
        self.values_agree() && !self.claims.iter().any(ClaimCheck::is_contradicted)
    }

    /// A page with the table, plots, assumptions, source and derivation. It needs no network.
    pub fn to_html(&self) -> String {
        report::html::of_comparison(self)
    }

    /// The page's plot of the tail, as an SVG file.
    pub fn to_svg(&self) -> String {
        report::tail_chart(self).to_file()
    }

    /// The results as JSON, in the versioned schema of `docs/report.md`.
    pub fn to_json(&self) -> String {
        report::json::of_comparison(self)
    }
}

impl Comparison {
    pub(crate) fn of<A: Sync, T>(
        invocation: &Invocation<A, T>,
        options: &Options,
        settings: &Settings,
    ) -> Result<Self, Error> {
        settings.check()?;
        let bounds = invocation.prove(options)?;
        let order = settings.order.max(options.order);
        let settings = Settings { order, check_claims: true, ..settings.clone() };
        let (statistics, claims) = appl_runtime::simulate(invocation, &settings)?;
        let (call, program) = (invocation.to_string(), invocation.program());
        Ok(Self { call, program, arguments: invocation.arguments()?, bounds, statistics, claims })
    }

    pub(crate) fn call(&self) -> &str {
        &self.call
    }

    pub(crate) fn program(&self) -> &Program {
        &self.program
    }

    pub(crate) fn arguments(&self) -> &[Rational] {
        &self.arguments
    }

    pub(crate) fn settings(&self) -> String {
        let (runs, seed) = (self.statistics.runs(), self.statistics.seed());
        format!("order {}, beside {runs} runs with seed {seed}", self.bounds.order())
    }

    /// What the proof trusts, and the claims that the runs bear out.
    pub(crate) fn assumptions(&self) -> Vec<String> {
        let trusted = self.bounds.assumptions().iter().map(|trusted| format!("assumed: {trusted}"));
        let fitting = self.claims.iter().filter(|claim| !claim.is_contradicted());
        trusted.chain(fitting.map(|claim| format!("checked: {claim}"))).collect()
    }

    /// What is not proven, and what is at odds.
    pub(crate) fn remarks(&self) -> Vec<String> {
        let mut remarks = self.bounds.missing_ends();
        let contradicted = self.claims.iter().filter(|claim| claim.is_contradicted());
        remarks.extend(contradicted.map(ToString::to_string));
        if !self.values_agree() {
            remarks.push(format!(
                "NO marks a simulated value over {STANDARD_ERRORS} standard errors from what is proven. \
                 Either an assumption is false,\nor the runs are too few to meet the rare costs that matter, \
                 or floating point departs from real arithmetic."
            ));
        }
        remarks
    }

    pub(crate) fn moment_agrees(&self, moment: Moment) -> bool {
        let proven = self.bounds.moment(moment);
        let (value, error) = self.statistics.moment(moment);
        // A rare cost that no run met is missing from the simulated error, but not from the proven one.
        let squared =
            |interval: crate::Interval| interval.lower().powi(2).max(interval.upper().powi(2));
        let (proven_spread, magnitude) = match moment {
            Moment::Raw(1) => (self.bounds.variance().lower(), value.abs()),
            Moment::Raw(k) => {
                (self.bounds.raw(2 * k).lower() - squared(self.bounds.raw(k)), value.abs())
            }
            Moment::Central(2) => {
                (self.bounds.central(4).lower() - squared(self.bounds.variance()), self.scale(2))
            }
            Moment::Central(k) => (0.0, self.scale(k)),
            Moment::Skewness | Moment::Kurtosis => (0.0, 1.0),
        };
        let error = error.max((proven_spread.max(0.0) / self.statistics.runs() as f64).sqrt());
        let slack = STANDARD_ERRORS * error + ROUNDING * magnitude;
        // An undefined value is at odds with nothing.
        !(value + slack < proven.lower() || value - slack > proven.upper())
    }

    /// Whether few enough runs exceeded the proven quantile.
    pub(crate) fn quantile_agrees(&self, level: f64) -> bool {
        let (proven, runs) = (self.bounds.quantile(level), self.statistics.runs() as f64);
        let above = self.statistics.tail((proven + ROUNDING * proven.abs()).next_up());
        above <= 1.0 - level + STANDARD_ERRORS * (level * (1.0 - level) / runs).sqrt() + 2.0 / runs
    }

    fn values_agree(&self) -> bool {
        Moment::up_to(self.bounds.order()).into_iter().all(|moment| self.moment_agrees(moment))
            && report::table::QUANTILE_LEVELS.into_iter().all(|level| self.quantile_agrees(level))
    }

    /// How much a `k`-th central moment moves when costs move by `ROUNDING`, in units of it.
    fn scale(&self, k: usize) -> f64 {
        let size = self.statistics.mean().abs() + self.statistics.std_dev();
        size * (self.statistics.std_dev() + ROUNDING * size).powi(k as i32 - 1)
    }
}

impl fmt::Display for Comparison {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} at {}\n\n{}", self.call, self.settings(), Table::of_comparison(self))?;
        self.remarks()
            .iter()
            .chain(&self.assumptions())
            .try_for_each(|note| write!(f, "\n\n{note}"))
    }
}
