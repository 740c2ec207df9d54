//! Checks a request, and takes it through rounding and panics to the engines.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::time::Instant;

use appl_ir::{Guard, Program, Rational, StmtKind};

use super::engines::{self, CLOSE_PARTS, ends_agree};
use super::panics::{Panics, followed_form};
use super::refine::Refinement;
use crate::bounds::{Bounds, Refinable};
use crate::cells::unit_of;
use crate::limits::{BRIEF_LISTING_SHARE, LONG_LISTING_SHARE};
use crate::math::Range;
use crate::model::{Reading, Readings, all_statements, readings};
use crate::request::{
    Abridgement, AnalysisError, Assumption, Facts, Method, Options, Unproven, check_arguments,
};
use crate::states::{self, Effort};

/// Proves bounds on the cost of `program` at `arguments`, one for each of its entry's parameters.
pub fn bounds_at(
    program: &Program,
    arguments: &[Rational],
    options: &Options,
) -> Result<Bounds, AnalysisError> {
    options.check()?;
    let options = &options.started();
    check_arguments(program, arguments)?;
    let start = Instant::now();
    let program = &options.on_cost(followed_form(program, Some(arguments), options))?;
    let mut bounds = match options.method {
        Method::Auto if program.has_outline() => in_detail_or_outline(program, arguments, options),
        Method::Templates => of_one_program(program.outline(), arguments, options),
        _ => of_one_program(program, arguments, options),
    }?;
    bounds.subject.take_if(|_| options.method != Method::Auto);
    bounds.options = options.clone();
    bounds.unit = unit_of(program);
    match options.precision {
        Some(share) => Refinement::new(bounds, start).narrowed_to(share),
        None => Ok(bounds),
    }
}

/// Tries the exact engine briefly on the program, then both engines on its outline, and then the
/// exact engine at greater length.
fn in_detail_or_outline(
    program: &Program,
    arguments: &[Rational],
    options: &Options,
) -> Result<Bounds, AnalysisError> {
    let request = Request { arguments, options, start: Instant::now() };
    let by_listing = |share: usize| {
        let Options { max_states, time_limit, .. } = request.options();
        let (max_states, time_limit) =
            (max_states.div_ceil(share), time_limit.map(|left| left / 2));
        let options = Options { method: Method::Exact, max_states, time_limit, ..options.clone() };
        // Floats are left to the longer listing, which may manage without them.
        let is_thorough = options.is_thorough || share == BRIEF_LISTING_SHARE;
        let options = Options { is_thorough, ..options };
        of_one_program(program, arguments, &options)
    };
    let is_final = |result: &Result<Bounds, AnalysisError>| match result {
        Ok(bounds) => bounds.has_all_ends(),
        Err(error) => !error.is_of_one_engine(),
    };
    let mut listed = by_listing(BRIEF_LISTING_SHARE);
    if is_final(&listed) {
        return listed;
    }
    let outlined = of_one_program(program.outline(), arguments, &request.options());
    let is_exact =
        |bounds: &Bounds| bounds.has_all_ends() && bounds.mean().upper() <= bounds.mean().lower();
    if matches!(listed, Err(AnalysisError::Limit { .. })) && !outlined.as_ref().is_ok_and(is_exact)
    {
        listed = by_listing(LONG_LISTING_SHARE);
    }
    match (listed, outlined) {
        (listed, _) if is_final(&listed) => listed,
        (Err(obstacle), Ok(bounds)) if !is_exact(&bounds) => Ok(bounds.hindered_by(&obstacle)),
        (listed, Err(error)) if error.is_of_one_engine() => listed,
        (_, outlined) => outlined,
    }
}

fn of_one_program(
    program: &Program,
    arguments: &[Rational],
    options: &Options,
) -> Result<Bounds, AnalysisError> {
    let request = Request { arguments, options, start: Instant::now() };
    let Readings { faithful, differ_when_large, usual } = readings(program, Some(arguments));
    let attempt = match faithful {
        Some(_) if differ_when_large && options.method == Method::Templates => None,
        Some(reading) if differ_when_large => Some(request.bounds(&reading, |program, options| {
            Ok(vec![states::prove_at(program, arguments, options, Effort::Brief)?])
        })),
        other => other.map(|reading| request.by_the_engines(&reading)),
    };
    match attempt {
        Some(Err(error)) if !error.is_of_one_engine() => Err(error),
        Some(Ok(bounds)) if bounds.is_by_enumeration() || bounds.has_all_ends() => Ok(bounds),
        _ => request.by_the_engines(&usual),
    }
}

struct Request<'a> {
    arguments: &'a [Rational],
    options: &'a Options,
    start: Instant,
}

impl Request<'_> {
    /// The options, with the time that is left.
    fn options(&self) -> Options {
        let left = self.options.time_limit.map(|all| all.saturating_sub(self.start.elapsed()));
        Options { time_limit: left, ..self.options.clone() }
    }

    fn by_the_engines(&self, reading: &Reading) -> Result<Bounds, AnalysisError> {
        self.bounds(reading, |program, options| up_to_a_limit(program, self.arguments, options))
    }

    fn bounds(
        &self,
        Reading { program, assumptions }: &Reading,
        prove: impl FnOnce(&Program, &Options) -> Result<Vec<Facts>, AnalysisError>,
    ) -> Result<Bounds, AnalysisError> {
        let mut panics = Panics::of(program, Some(self.arguments), &self.options());
        let none = BTreeSet::new();
        let for_cost = panics.for_cost(&none);
        let facts = prove(&for_cost, &self.options());
        panics.learn(facts.as_deref().unwrap_or_default());
        panics.report_strict_at(self.arguments, &self.options())?;
        // A panic is a better answer than a limit, unless the user has asked for one engine.
        if facts.is_ok() || self.options.method == Method::Auto {
            panics.report_likely_at(self.arguments, &self.options())?;
        }
        let mut facts = facts?;
        for facts in &mut facts {
            facts.take_note(program.notes());
            facts.assumptions.extend(assumptions.iter().cloned());
            facts.assumptions.extend(panics.assumptions(&none, self.options));
        }
        let is_tight = facts.iter().any(|facts| ends_agree(facts, CLOSE_PARTS));
        let mut bounds = Bounds::from_facts(facts, self.options.order)?;
        let subject = Refinable {
            program: for_cost,
            panics: panics.any(),
            arguments: self.arguments.to_vec(),
        };
        bounds.subject = Some(Arc::new(subject));
        let bounds = panics.attached(bounds, self.arguments, self.options);
        Ok(if is_tight { bounds } else { bounds.explained(program.notes()) })
    }
}

/// What the engines prove. If they meet a limit, that is the reason why the higher moments have no
/// ends, and the lower ones are tried alone. It is an error only if nothing is left to try.
fn up_to_a_limit(
    program: &Program,
    arguments: &[Rational],
    options: &Options,
) -> Result<Vec<Facts>, AnalysisError> {
    let request = Request { arguments, options, start: Instant::now() };
    let limit = match engines::prove_at(program, arguments, options) {
        Err(error)
            if error.is_of_one_engine()
                && options.method == Method::Auto
                && options.abridgement != Abridgement::BothProofs =>
        {
            error
        }
        decided => return decided,
    };
    let mut all = match options.order {
        1 if !options.may_refine() => return Err(limit),
        1 => vec![Facts { assumptions: conditions(program), ..Facts::default() }],
        order => up_to_a_limit(
            program,
            arguments,
            &Options { order: order.div_ceil(2), ..request.options() },
        )?,
    };
    let reason = Some(Unproven::general(limit.to_string(), ""));
    for facts in &mut all {
        facts.reasons.resize(facts.raw.len(), Default::default());
        facts.reasons.resize(options.order, [reason.clone(), reason.clone()]);
        facts.raw.resize(options.order, Range::default());
    }
    Ok(all)
}

/// All that the program's statements ask to be trusted.
fn conditions(program: &Program) -> Vec<Assumption> {
    let trusted = all_statements(program).filter_map(|stmt| match stmt.kind {
        StmtKind::Assume(_) => Some(Assumption::condition(stmt.span)),
        StmtKind::Sample { claimed: true, .. }
        | StmtKind::If(Guard::Prob { claimed: true, .. }, ..) => Some(Assumption::claim(stmt.span)),
        _ => None,
    });
    trusted.collect()
}
