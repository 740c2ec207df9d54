//! Picks the engines for a program at concrete arguments.

use appl_ir::{Program, Rational};

use super::race::{Entrant, race};
use crate::limits::{LEAST_RACE_WORK, NANOSECONDS_PER_WORK, TIGHTENING_SHARE, WORK_PER_STATE};
use crate::request::{Abridgement, AnalysisError, Facts, Method, Options};
use crate::states::{self, Effort};
use crate::templates;

/// Ends within one part in this many differ only by outward rounding.
pub(crate) const TIGHT_PARTS: i64 = 1_000_000_000;
/// Ends within one part in this many are not worth a long search.
pub(crate) const CLOSE_PARTS: i64 = 4;

type Attempt = Result<Facts, AnalysisError>;

/// What the engines that `options` name prove. They take each check in `program` as an assumption.
pub(crate) fn prove_at(
    program: &Program,
    arguments: &[Rational],
    options: &Options,
) -> Result<Vec<Facts>, AnalysisError> {
    match options.method {
        Method::Exact => Ok(vec![states::prove_at(program, arguments, options, Effort::Full)?]),
        Method::Templates => Ok(vec![templates::prove_at(program, arguments, options)?]),
        Method::Auto => both_engines(program, arguments, &options.started()),
    }
}

/// Tries the exact engine briefly, and then the templates. If the first try met its limit, a longer
/// one runs beside the templates.
fn both_engines(
    program: &Program,
    arguments: &[Rational],
    options: &Options,
) -> Result<Vec<Facts>, AnalysisError> {
    // Half of a time limit is kept for the templates.
    let half = Options { time_limit: options.time_limit.map(|all| all / 2), ..options.clone() };
    let brief = states::prove_at(program, arguments, &half, Effort::Brief);
    if is_final(&brief) {
        return Ok(vec![brief?]);
    }
    let attempts = match brief {
        // An analysis at a lower order has already tried the longer listing.
        Err(AnalysisError::Limit { .. }) if options.abridgement == Abridgement::BothProofs => {
            let facts = templates::prove_at(program, arguments, options)?;
            return Ok(vec![Facts { is_abridged: true, ..facts }]);
        }
        Err(AnalysisError::Limit { .. }) => side_by_side(program, arguments, options),
        _ => [Some(brief), Some(templates::prove_at(program, arguments, options))],
    };
    match attempts {
        [Some(Err(error)), _] if !error.is_of_one_engine() => Err(error),
        [Some(Ok(facts)), Some(Err(error))] if error.is_of_one_engine() => Ok(vec![facts]),
        [exact, Some(templates)] => Ok(exact.into_iter().flatten().chain([templates?]).collect()),
        [exact, None] => {
            exact.into_iter().map(|facts| Ok(Facts { is_hasty: true, ..facts? })).collect()
        }
    }
}

/// The results of the exact engine and of the templates, without one that the other made needless.
fn side_by_side(
    program: &Program,
    arguments: &[Rational],
    options: &Options,
) -> [Option<Attempt>; 2] {
    let tightening = (options.max_states / TIGHTENING_SHARE)
        .saturating_mul(WORK_PER_STATE * NANOSECONDS_PER_WORK) as u64;
    let on = |clock| Options { clock, ..options.clone() };
    let exact = Entrant {
        run: &|clock| states::prove_at(program, arguments, &on(clock), Effort::Long),
        rival_allowance: &|attempt| {
            (is_final(attempt) && !options.is_thorough).then_some(LEAST_RACE_WORK)
        },
    };
    let templates = Entrant {
        run: &|clock| templates::prove_at(program, arguments, &on(clock)),
        rival_allowance: &|attempt| match attempt {
            _ if is_final(attempt) => Some(0),
            Ok(facts) if ends_agree(facts, CLOSE_PARTS) => Some(tightening),
            _ => None,
        },
    };
    race(&options.clock, exact, templates)
}

/// Whether another engine has nothing to add.
fn is_final(attempt: &Attempt) -> bool {
    match attempt {
        Ok(facts) => ends_agree(facts, TIGHT_PARTS) && !facts.cuts_samples,
        Err(error) => !error.is_of_one_engine(),
    }
}

/// Whether the ends of each raw moment differ by at most one part in `parts`.
pub(crate) fn ends_agree(facts: &Facts, parts: i64) -> bool {
    let agree =
        |(low, high): (&Rational, &Rational)| (high - low) * Rational::from(parts) <= high.abs();
    facts.raw.iter().all(|moment| moment.ends().is_some_and(agree))
}
