//! Decides whether methods such as `ln`, which may give NaN or an infinity, are followed.
//!
//! Such a result fails no run by itself, and no real number behaves as a NaN does. So they are
//! followed only where that is shown to be very rare. Elsewhere their results are unknowns.

use appl_ir::{ArithOp, CompareOp, Cost, Expr, Fault, Guard, Program, Rational, StmtKind, Type};

use super::{Panics, survey};
use crate::cells::TailRefiner;
use crate::limits::NOT_FINITE_SHARE;
use crate::math::distributions::bulk;
use crate::math::{Range, check_parameters};
use crate::model::faults::ending;
use crate::model::{at, constant, only, readings, replaced, sites};
use crate::request::Options;

/// A draw is as good as never in a part of its range whose probability is 1 halved this many times.
const RARE_BITS: u32 = 50;
/// Refinement cannot tell `ln` of a draw that may come close to 0 from one that is 0 very rarely.
/// It stops once the probability is proven to be below this, and none is found above 0.
const NEGLIGIBLE: f64 = 1e-12;
/// If the work runs out first, the probability must at least be proven to be below this.
const TOLERATED: f64 = 1e-5;

/// `program` or its [cautious](Program::cautious) form, for the runs from `arguments` or from all.
pub(crate) fn followed_form<'p>(
    program: &'p Program,
    arguments: Option<&[Rational]>,
    options: &Options,
) -> &'p Program {
    let Some(cautious) = program.cautious() else { return program };
    let panics =
        Panics::of(&readings(program.outline(), arguments).usual.program, arguments, options);

    let is_followed = !panics.open.iter().any(|site| site.is_not_finite())
        || arguments.is_some_and(|arguments| {
            options.may_refine()
                && (panics.is_finite_in_the_bulk(arguments)
                    || panics.is_not_finite_rarely(arguments, options))
        });
    if is_followed { program } else { cautious }
}

impl Panics {
    /// Whether the estimate rules out every such result, once each draw keeps off the ends of its range.
    fn is_finite_in_the_bulk(&self, arguments: &[Rational]) -> bool {
        let confined = replaced(&self.checked, |stmt, _| {
            let StmtKind::Sample { var, distribution, .. } = &stmt.kind else {
                return vec![stmt.kind];
            };
            let law = distribution.try_map(|parameter| constant(parameter).ok_or(())).ok();
            let bulk = law
                .filter(|law| check_parameters(law).is_ok())
                .and_then(|law| bulk(&law, RARE_BITS));
            let Some(Range { low: Some(low), high: Some(high) }) = bulk else {
                return vec![stmt.kind];
            };
            let limited =
                |value, (op, end)| Expr::arith(op, Type::Real, value, Expr::Const(end, Type::Real));
            let value = [(ArithOp::Max, low), (ArithOp::Min, high)]
                .into_iter()
                .fold(Expr::Var(*var), limited);
            let assignment = StmtKind::Assign(*var, value);
            vec![stmt.kind, assignment]
        });
        !sites(&survey::estimated(&confined, Some(arguments)))
            .iter()
            .any(|site| site.is_not_finite())
    }

    fn is_not_finite_rarely(&self, arguments: &[Rational], options: &Options) -> bool {
        // The indicator pays 1 for the first such result, and nothing for a panic before it.
        let checked = only(&self.checked, |site| site.fault != Fault::Overflow);
        let paying = replaced(&ending::without_cost(&checked), |stmt, _| match &stmt.kind {
            StmtKind::Check(condition, Fault::NotFinite) => {
                let tick = StmtKind::Tick(Expr::Const(Rational::ONE, Type::Real), Cost::Every);
                let end = StmtKind::Check(Expr::bool(false), Fault::Panic);
                vec![StmtKind::If(
                    Guard::Test(condition.clone()),
                    Vec::new(),
                    at(stmt.span, [tick, end]),
                )]
            }
            _ => vec![stmt.kind],
        });
        let indicator = ending::of_runs(&paying, None);
        let options = Options {
            max_states: options.max_states.div_ceil(NOT_FINITE_SHARE),
            ..options.clone()
        };
        let mut refiner = TailRefiner::new(&indicator, arguments, &options, CompareOp::Ge);
        let mut most = 1.0;
        while let Ok(found) = refiner.at(&[(Rational::ONE, 1.0)]) {
            if found.iter().any(|chance| chance.low > NEGLIGIBLE) {
                return false;
            }
            most = found.iter().map(|chance| chance.high).fold(most, f64::min);
            if most <= NEGLIGIBLE || refiner.refine(&found).is_err() {
                break;
            }
        }
        most <= TOLERATED
    }
}
