//! Expressions over the entry's parameters, as polynomials.

use appl_ir::{Expr, Span, Type};

use super::evaluate::{Evaluator, Stop};
use super::path::Path;
use super::{FIRST_DRAW, type_facts, variables};
use crate::algebra::{Conjunction, Polynomial};
use crate::flow::{Node, Op, Origin};

/// How many locals the expressions may use. The start's own are numbered from the other end.
pub(super) const CLAIM_LOCALS: u8 = 8;

/// The cases of `exprs` over parameters of these types: a guard, and the values unless one is undefined.
pub(crate) fn polynomial_cases(
    exprs: &[&Expr],
    types: &[Type],
) -> Option<Vec<(Conjunction, Option<Vec<Polynomial>>)>> {
    let is_integer: Vec<bool> = types.iter().map(|&ty| ty != Type::Real).collect();
    let mut path =
        Path::new(variables(0, types.len()).into_iter().enumerate().collect(), &is_integer);
    path.locals = FIRST_DRAW - CLAIM_LOCALS..FIRST_DRAW;
    for (&ty, value) in types.iter().zip(path.values.values()) {
        type_facts(ty, value).into_iter().for_each(|fact| _ = path.guard.add(fact));
    }
    let node =
        Node::new(Op::Assign(Vec::new()), Vec::new(), Origin { span: Span::default(), stmt: None });
    let cases = Evaluator::all_cases(&node, &path, |evaluator| {
        exprs.iter().map(|expr| evaluator.value(expr)).collect()
    })?;
    Some(
        cases
            .into_iter()
            .filter(|(_, values)| !matches!(values, Err(Stop::Infeasible)))
            .map(|(path, values)| (path.guard, values.ok()))
            .collect(),
    )
}
