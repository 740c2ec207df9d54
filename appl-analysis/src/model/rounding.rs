//! Rounding. A cost is a sum of ideal reals, but a test or a cast must come out as it does in a run.
//!
//! The estimate finds the expressions that rounding may turn. `floats` makes a program compute a
//! run's floats for them, beside the ideal values. Where that is out of reach, `ties` lets the
//! adversary decide them at a tie, and the line is listed.

mod floats;
mod parameters;
mod ties;

use std::collections::HashMap;

use appl_ir::{Expr, Program, Rational, StmtKind, Type, UnaryOp};

use self::floats::{Treatment, Treatments, is_trusted};
use super::estimate::{Numbers, Placed, RoundingRisk, VAST_BITS, estimate};
use super::faults::explicit::with_checks_of_singles;
use super::rewrite::{for_each_expr, for_each_part, replace_in, statements};
use crate::request::Assumption;

/// In a program for all arguments, a larger bound comes of a parameter's type. Contexts leave that
/// out, so they would find no bound on the rounding errors.
const MOST_BITS_FOR_ALL_ARGUMENTS: usize = 15;

/// A program without marks of rounding, whose runs are those of the user's.
#[derive(Clone)]
pub(crate) struct Reading {
    pub program: Program,
    /// What that rests on.
    pub assumptions: Vec<Assumption>,
}

/// The ways to read a program.
pub(crate) struct Readings {
    /// A reading that follows more floats than `usual`. It trusts less, but the engines may not manage it.
    pub faithful: Option<Reading>,
    /// Whether the floats that only `faithful` follows are exact until they grow very large.
    pub differ_when_large: bool,
    pub usual: Reading,
}

/// For the runs from `arguments`, or from any.
pub(crate) fn readings(program: &Program, arguments: Option<&[Rational]>) -> Readings {
    let program = &with_checks_of_singles(program);
    let risks = risks(&parameters::with_checks(program, None), arguments);
    let written = steps(program);
    let treatments = |follows: &dyn Fn(&RoundingRisk) -> bool| -> Treatments {
        let treatment = |risk: &RoundingRisk| match risk.is_rounded {
            _ if risk.is_swallowed => Treatment::Unknown,
            _ if !risk.is_dense && follows(risk) => Treatment::Follow,
            true => Treatment::Tie,
            false => Treatment::Trust,
        };
        let all = risks.iter().map(|(place, risk)| (place.clone(), treatment(risk)));
        // A tie at the end of a parameter's range is the rule, as where a probability is 1.
        all.filter(|(place, own)| *own == Treatment::Follow || written.contains_key(place))
            .collect()
    };
    // Without a bound on its size, a float may be anywhere after enough roundings.
    let most_bits = if arguments.is_some() { VAST_BITS } else { MOST_BITS_FOR_ALL_ARGUMENTS };
    let usual = treatments(&|risk| risk.is_rounded && risk.bits <= most_bits);
    let faithful = Some(treatments(&|_| true)).filter(|own| arguments.is_some() && *own != usual);
    let is_same = |(place, own): (&Placed, &Treatment)| {
        usual.get(place).is_none_or(|usual| usual == own || *usual == Treatment::Trust)
    };
    Readings {
        differ_when_large: faithful.iter().flatten().all(is_same),
        faithful: faithful.map(|faithful| read(program, &faithful)),
        usual: read(program, &usual),
    }
}

fn risks(program: &Program, arguments: Option<&[Rational]>) -> HashMap<Placed, RoundingRisk> {
    let steps = steps(program);
    if steps.is_empty() {
        return steps;
    }
    estimate(program, arguments, Numbers::Rounded).map_or(steps, |findings| findings.risks)
}

/// The expressions whose results jump at certain values of their real operands.
fn steps(program: &Program) -> HashMap<Placed, RoundingRisk> {
    let mut steps = HashMap::new();
    for function in program.functions() {
        for stmt in statements(&function.body) {
            let mut parts = stmt.kind.exprs();
            while let Some(part) = parts.pop() {
                let is_real = |own: &Expr| own.type_in(&function.variables) == Type::Real;
                if part.is_step() && part.operands().all(is_real) && !is_trusted(&stmt.kind) {
                    steps.insert((stmt.span, part.clone()), RoundingRisk::UTMOST);
                }
                parts.extend(part.operands());
            }
        }
    }
    steps
}

fn read(program: &Program, treatments: &Treatments) -> Reading {
    let assumption = |((span, _), treatment): (&Placed, &Treatment)| {
        let statement = match treatment {
            Treatment::Follow => return None,
            Treatment::Tie => {
                "rounding changes the outcome only at a tie, which may go either way, in"
            }
            Treatment::Unknown => "rounding swallows a draw, so any outcome is allowed for in",
            Treatment::Trust => "the floats stay small enough to be exact in",
        };
        Some(Assumption::quoting(statement, *span))
    };
    let mut program = parameters::with_checks(program, Some(treatments));
    if treatments.values().any(|treatment| *treatment != Treatment::Trust) {
        program = floats::with_twins(&program, treatments);
    }
    Reading {
        program: without_marks(&program),
        assumptions: treatments.iter().filter_map(assumption).collect(),
    }
}

/// Removes every [`UnaryOp::Rounded`], so that none hides a constant or a variable from the engines.
fn without_marks(program: &Program) -> Program {
    let mut strip = |expr: &mut Expr| {
        if let Expr::Unary(UnaryOp::Rounded(_), _, operand) = expr {
            *expr = std::mem::replace(operand, Expr::bool(false));
        }
    };
    program.rewritten(|function| {
        for_each_part(&mut function.requires, &mut strip);
        replace_in(&mut function.body, &mut |mut stmt| {
            for_each_expr(&mut stmt.kind, &mut strip);
            let is_idle = matches!(&stmt.kind, StmtKind::Assign(var, Expr::Var(own)) if var == own);
            Vec::from_iter((!is_idle).then_some(stmt.kind))
        });
    })
}
