//! Checks a request, and hands it to the engines.

use std::time::Instant;

use appl_ir::{Program, Rational, Rounding, Type, VarId, decimal};

use crate::exact::{self, Effort};
use crate::facts::Facts;
use crate::ideal::without_rounding;
use crate::{AnalysisError, Bounds, Method, Options, templates};

/// Ends within one part in this many differ only by outward rounding.
const TIGHT: i64 = 1_000_000_000;
/// Ends within one part in this many are not worth a long search.
const CLOSE: i64 = 4;

/// Proves bounds on the cost of `program` at `arguments`, one for each of its entry's parameters.
pub fn bounds_at(
    program: &Program,
    arguments: &[Rational],
    options: &Options,
) -> Result<Bounds, AnalysisError> {
    options.check()?;
    check_arguments(program, arguments)?;
    let program = &without_rounding(program);
    let mut facts = match options.method {
        Method::Exact => vec![exact::prove_at(program, arguments, options, Effort::Full)?],
        Method::Templates => vec![templates::prove_at(program, arguments, options)?],
        Method::Auto => both_engines(program, arguments, options)?,
    };
    facts.iter_mut().for_each(|facts| facts.take_note(program.notes()));
    let is_tight = facts.iter().any(|facts| ends_agree(facts, CLOSE));
    let bounds = Bounds::from_facts(facts, options.order)?;
    Ok(if is_tight { bounds } else { bounds.explained(program.notes()) })
}

/// Tries the exact engine briefly, then the templates, then the exact engine at greater length,
/// and stops at the first that leaves nothing to gain.
fn both_engines(
    program: &Program,
    arguments: &[Rational],
    options: &Options,
) -> Result<Vec<Facts>, AnalysisError> {
    let start = Instant::now();
    let with_time_left = |parts: u32| Options {
        time_limit: options.time_limit.map(|all| all.saturating_sub(start.elapsed()) / parts),
        ..options.clone()
    };
    let is_final = |result: &Result<Facts, AnalysisError>| match result {
        Ok(facts) => ends_agree(facts, TIGHT) && !facts.cuts_samples,
        Err(error) => !error.is_of_one_engine(),
    };
    // Half of a time limit is kept for the templates.
    let mut exact = exact::prove_at(program, arguments, &with_time_left(2), Effort::Brief);
    if is_final(&exact) {
        return Ok(vec![exact?]);
    }
    let templates = templates::prove_at(program, arguments, &with_time_left(1));
    if matches!(exact, Err(AnalysisError::Limit { .. })) && !is_final(&templates) {
        let is_close = templates.as_ref().is_ok_and(|facts| ends_agree(facts, CLOSE));
        let effort = if is_close { Effort::Moderate } else { Effort::Long };
        exact = exact::prove_at(program, arguments, &with_time_left(1), effort);
    }
    match (exact, templates) {
        (Err(error), _) if !error.is_of_one_engine() => Err(error),
        (Ok(facts), Err(error)) if error.is_of_one_engine() => Ok(vec![facts]),
        (exact, templates) => Ok(exact.into_iter().chain([templates?]).collect()),
    }
}

/// Whether the ends of each raw moment differ by at most one part in `parts`.
fn ends_agree(facts: &Facts, parts: i64) -> bool {
    facts.raw.iter().all(|moment| match (&moment.lower, &moment.upper) {
        (Ok(lower), Ok(upper)) => (upper - lower) * Rational::from(parts) <= upper.abs(),
        _ => false,
    })
}

/// Checks that `arguments` fit the entry's parameters and meet its pre-condition.
pub(crate) fn check_arguments(
    program: &Program,
    arguments: &[Rational],
) -> Result<(), AnalysisError> {
    let entry = program.entry();
    let invalid = |message| Err(AnalysisError::invalid(message, entry.span));
    let parameters = &entry.variables[..entry.parameters];
    if arguments.len() != parameters.len() {
        let names: Vec<_> = parameters.iter().map(|parameter| parameter.name.as_str()).collect();
        let (name, names, given) = (&entry.name, names.join(", "), arguments.len());
        return invalid(format!(
            "`{name}` needs one argument for each of ({names}), and got {given}"
        ));
    }
    let shown = |(parameter, value): (&appl_ir::Variable, &Rational)| {
        format!("{} = {}", parameter.name, decimal(value, 17, Rounding::Nearest))
    };
    for (parameter, value) in parameters.iter().zip(arguments) {
        let fits = match parameter.ty {
            Type::Real => true,
            Type::Bool => value.is_zero() || value.is_one(),
            Type::Int(int) => value.is_integer() && int.saturate(value) == *value,
        };
        if !fits {
            return invalid(format!(
                "{} is not a value of the parameter's type",
                shown((parameter, value))
            ));
        }
    }
    let place = || match parameters.iter().zip(arguments).map(shown).collect::<Vec<_>>().join(", ")
    {
        values if values.is_empty() => values,
        values => format!(" at {values}"),
    };
    let name = &entry.name;
    match entry.requires.holds(&|VarId(index)| arguments[index].clone()) {
        Ok(true) => Ok(()),
        Ok(false) => {
            invalid(format!("the pre-condition (`requires`) of `{name}` does not hold{}", place()))
        }
        Err(error) => {
            invalid(format!("the pre-condition of `{name}` has no value{}: {error}", place()))
        }
    }
}
