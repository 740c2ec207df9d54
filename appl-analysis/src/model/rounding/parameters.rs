//! Rounding may carry a probability past 0 or 1, or reverse the ends of a range, and a run then panics.

use appl_ir::CompareOp::Le;
use appl_ir::{Expr, Fault, Guard, Program, Rational, StmtKind, Type};

use super::floats::{Treatment, Treatments};
use crate::math::distributions::rising_parameters;
use crate::model::rewrite::replaced;

/// The program with a `Check` of the real parameters before each draw, which rounding may turn.
/// With `treatments`, it has only the checks that are followed on a run's floats.
pub(super) fn with_checks(program: &Program, treatments: Option<&Treatments>) -> Program {
    replaced(program, |stmt, _| {
        let is_kept = |test: &Expr| {
            treatments
                .is_none_or(|all| all.get(&(stmt.span, test.clone())) == Some(&Treatment::Follow))
        };
        let (tests, fault) = tests(&stmt.kind);
        let checks: Vec<_> =
            tests.into_iter().filter(is_kept).map(|test| StmtKind::Check(test, fault)).collect();
        checks.into_iter().chain([stmt.kind]).collect()
    })
}

fn tests(kind: &StmtKind) -> (Vec<Expr>, Fault) {
    let [zero, one] = [Rational::ZERO, Rational::ONE].map(|end| Expr::Const(end, Type::Real));
    let (rising, fault) = match kind {
        StmtKind::If(Guard::Prob { probability, .. }, ..) => {
            (vec![&zero, probability, &one], Fault::Probability)
        }
        StmtKind::Sample { distribution, .. } => (
            rising_parameters(distribution, &zero, &one),
            Fault::Parameters("a parameter that rounding has made invalid"),
        ),
        _ => (Vec::new(), Fault::Probability),
    };
    let pairs =
        rising.windows(2).filter(|pair| !pair.iter().all(|end| matches!(end, Expr::Const(..))));
    (
        pairs
            .map(|pair| Expr::Compare(Le, pair[0].clone().into(), pair[1].clone().into()))
            .collect(),
        fault,
    )
}
