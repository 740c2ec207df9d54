//! `assert_bounds!`: decides its claims, and words its failure.

mod advice;
mod decide;
mod specialise;
mod subject;
mod term;

use std::collections::{BTreeMap, BTreeSet};
use std::panic::Location;

use appl_analysis::{Assumption, Claim, Options, Outcome, Quantity, Verdict};
use appl_ir::{CompareOp, Expr, Rational, Type};

use self::advice::check_cost_is_ticked;
use self::decide::Decider;
pub use self::subject::{Argument, Asserted};
use self::term::{Calls, Scope};
pub use self::term::{Condition, Term, number_type};
use crate::AnalysisBuilder;

/// Proves claims about a function's cost, and panics unless all of them are proven.
///
/// ```
/// use appl::prelude::*;
///
/// #[probabilistic]
/// fn dice(count: u32, sides: u32) {
///     for _ in 0..count {
///         tick!(sample!(1..=sides));
///     }
/// }
///
/// // At these arguments:
/// assert_bounds!(dice(10, 6), mean == 35, variance <= 30, tail(55) < 0.01);
/// // For all arguments that meet the function's `requires`:
/// assert_bounds!(|n| dice(n, 6), mean == 7 / 2 * n, variance <= 3 * n);
/// ```
///
/// The subject may also be a marked method, as in `policy.retry(3)` or `Policy::run(&policy)`. It is
/// not run, and its arguments bring the values of their fields. A slice is given as a `Vec` or by
/// reference. In the closure form, the arguments may be the closure's parameters, constants,
/// arithmetic on both, or a tuple or a struct of these. A parameter that stands for a `Duration`
/// counts nanoseconds.
///
/// A claim is a quantity, one of `<=`, `<`, `>=`, `>` and `==`, and a bound.
///
/// | Quantity | Means |
/// |---|---|
/// | `mean`, `variance`, `std_dev`, `skewness`, `kurtosis` | As the methods of [`Bounds`](crate::Bounds). |
/// | `raw(k)`, `central(k)` | E\[cost^k\] and E\[(cost − mean)^k\]. |
/// | `tail(a)`, `lower_tail(a)`, `deviation(a)` | P\[cost ≥ a\], P\[cost ≤ a\] and P\[\|cost − mean\| ≥ a\]. |
/// | `quantile(q)` | The least value that the cost stays at or below with probability `q`. |
/// | `panics` | The probability that a run panics or overflows. With this claim, that is no error. |
///
/// A quantity of the cost that `tick!(wait: ..)` adds to is written `wait.mean` or `wait.tail(9)`.
///
/// Arithmetic in a claim is exact and over the reals: `7 / 2` is three and a half, `0.1` is one
/// tenth, and integers mix with floats. It has `+`, `-`, `*`, `/`, `%`, `<<`, `>>`, `pow`, `powi`, `min`, `max`,
/// `abs`, `floor`, `ceil`, `ln`, `log2`, `log10`, `ilog2`, `sqrt`, [`harmonic`] and a slice's `len`. Constants,
/// variables and other Rust expressions count with their value, and the operand of `as` has Rust's meaning.
///
/// In the closure form, `requires = condition` among the claims leaves out the arguments that do not meet it.
///
/// ```
/// # use appl::prelude::*;
/// #[probabilistic(requires = p > 0.0 && p <= 1.0)]
/// fn failures(p: f64) {
///     while !prob!(p) {
///         tick!(1);
///     }
/// }
///
/// assert_bounds!(|p| failures(p), mean == (1 - p) / p);
/// assert_bounds!(|p| failures(p), requires = p >= 0.7, quantile(0.99) <= 3);
/// ```
///
/// One analysis serves all the claims on a cost, at the order that they need; a claim about a tail that it
/// leaves open is tried again at order 4. At concrete arguments, what is still open is then
/// refined until it is decided or a limit is met. Any option of [`analyze`](crate::analyze) may stand among
/// the claims as `name = value`, such as `order = 6` or `method = Method::Templates`.
///
/// When all claims are proven, it prints what the proof takes on trust. `--nocapture` shows that.
///
/// # Panics
///
/// If a claim is false or is not proven, or if the analysis fails. The message says which, and
/// shows the best bound that is proven.
#[macro_export]
macro_rules! assert_bounds {
    ($($input:tt)*) => {
        $crate::__private::assert_bounds!($crate; $($input)*)
    };
}

/// The harmonic number 1 + 1/2 + … + 1/`n`, exactly.
///
/// In a claim of [`assert_bounds!`], `n` may also be an integer expression in the closure's parameters.
///
/// ```
/// assert_eq!(appl::harmonic(4), appl::Rational::new(25, 12));
/// ```
pub fn harmonic(n: u16) -> Rational {
    (1..=n).fold(Rational::ZERO, |sum, term| sum + Rational::new(1, term.into()))
}

/// A claim as the macro hands it over.
pub struct Stated {
    /// The whole claim, as written.
    pub text: &'static str,
    /// Its quantity, as written.
    pub name: &'static str,
    /// The name of the cost that it is about, if it gives one.
    pub cost: Option<&'static str>,
    /// Its quantity.
    pub quantity: StatedQuantity,
    /// How the quantity compares with the bound.
    pub relation: CompareOp,
    /// Its bound.
    pub bound: Term,
}

/// A quantity whose argument, if it has one, is yet to be typed.
pub enum StatedQuantity {
    /// A moment.
    Plain(Quantity),
    /// A tail or a quantile, with its argument.
    At(fn(Expr) -> Quantity, Term),
}

/// Decides the claims of an `assert_bounds!`.
#[track_caller]
pub fn assert_claims(analysis: AnalysisBuilder<Asserted>, claims: &[Stated]) {
    let AnalysisBuilder { subject, options } = analysis;
    let (mut trusted, place) = (BTreeSet::new(), Location::caller());
    let outcome = subject.linked.and_then(|linked| {
        let mut decider = Decider::new(&linked, &mut trusted);
        let verdicts = verdicts(&linked.scope, claims, options.clone(), &mut decider)?;
        if verdicts.iter().all(|verdict| verdict.outcome == Outcome::Proven) {
            check_cost_is_ticked(&linked.program, claims, &options, place)?;
        }
        Ok(verdicts)
    });
    conclude(&subject.text, claims, outcome);
    println!("{}", passed(&subject.text, &trusted));
}

/// What an assertion prints when its claims are proven.
fn passed(subject: &str, trusted: &BTreeSet<Assumption>) -> String {
    let lines: String = trusted.iter().map(|trusted| format!("\n  assumed: {trusted}")).collect();
    let rest = if trusted.is_empty() { ", with no assumption" } else { &lines };
    format!("assert_bounds! passed for `{subject}`{rest}")
}

fn verdicts(
    scope: &Scope,
    stated: &[Stated],
    mut options: Options,
    decider: &mut Decider,
) -> Result<Vec<Verdict>, String> {
    let typed = |stated: &Stated| {
        let calls = Calls::default();
        let real = |term: &Term| {
            scope
                .with_calls(term, Type::Real, &calls)
                .map_err(|fault| format!("in `{}`: {fault}", stated.text))
        };
        let quantity = match &stated.quantity {
            StatedQuantity::Plain(quantity) => quantity.clone(),
            StatedQuantity::At(quantity, at) => quantity(real(at)?),
        };
        let bound = real(&stated.bound)?;
        Ok(Claim { quantity, relation: stated.relation, bound, calls: calls.into_inner() })
    };
    let claims = stated.iter().map(typed).collect::<Result<Vec<_>, String>>()?;
    options.allow_panics |= claims.iter().any(|claim| claim.quantity == Quantity::Panics);
    let mut by_cost = BTreeMap::<_, (Vec<usize>, Vec<Claim>)>::new();
    for (place, (stated, claim)) in stated.iter().zip(claims).enumerate() {
        let cost = stated.cost.map(str::to_owned).or_else(|| options.cost.clone());
        by_cost.entry(cost).or_default().extend([(place, claim)]);
    }
    let mut verdicts = BTreeMap::new();
    for (cost, (places, claims)) in by_cost {
        let own = decider
            .verdicts(&claims, Options { cost, ..options.clone() })
            .map_err(|error| error.to_string())?;
        verdicts.extend(places.into_iter().zip(own));
    }
    Ok(verdicts.into_values().collect())
}

#[track_caller]
fn conclude(subject: &str, claims: &[Stated], verdicts: Result<Vec<Verdict>, String>) {
    let details = match verdicts {
        Ok(verdicts) if verdicts.iter().all(|verdict| verdict.outcome == Outcome::Proven) => return,
        Ok(verdicts) => claims.iter().zip(&verdicts).map(describe).collect(),
        Err(error) => format!("\nerror: {error}"),
    };
    panic!("assert_bounds! failed for `{subject}`\n{details}\n");
}

fn describe((claim, verdict): (&Stated, &Verdict)) -> String {
    let finding = match verdict.outcome {
        Outcome::Proven => return format!("\n  ok          {}", claim.text),
        Outcome::False => "false",
        Outcome::NotProven => "not proven",
    };
    let best = format!("best proven bound: {} {}", claim.name, verdict.best);
    let notes = (!verdict.best.is_empty()).then_some(&best).into_iter().chain(&verdict.reasons);
    let lines = notes.flat_map(|note| note.lines()).map(|line| format!("\n{:14}{line}", ""));
    format!("\n  {finding:<12}{}{}", claim.text, lines.collect::<String>())
}
