//! The program that a proof is about: the user's, without the roundings of a run.

use appl_ir::{Expr, Guard, Program, Stmt, StmtKind, UnaryOp};

/// Removes every [`UnaryOp::Rounded`], so that none hides a constant or a variable from the engines.
pub(crate) fn without_rounding(program: &Program) -> Program {
    program.rewritten(|function| {
        strip(&mut function.requires);
        strip_block(&mut function.body);
    })
}

fn strip_block(block: &mut [Stmt]) {
    for stmt in block {
        match &mut stmt.kind {
            StmtKind::Assign(_, value) | StmtKind::Tick(value) | StmtKind::Assume(value) => {
                strip(value);
            }
            StmtKind::Sample { distribution, .. } => {
                *distribution = distribution.map(|parameter| {
                    let mut parameter = parameter.clone();
                    strip(&mut parameter);
                    parameter
                });
            }
            StmtKind::If(guard, then, otherwise) => {
                if let Guard::Test(value) | Guard::Prob { probability: value, .. } = guard {
                    strip(value);
                }
                strip_block(then);
                strip_block(otherwise);
            }
            StmtKind::Loop(_, body) | StmtKind::Block(_, body) => strip_block(body),
            StmtKind::Call { arguments: values, .. } | StmtKind::Return(values) => {
                values.iter_mut().for_each(strip);
            }
            StmtKind::Unknown(_) | StmtKind::Break(_) | StmtKind::Continue(_) => {}
        }
    }
}

fn strip(expr: &mut Expr) {
    expr.operands_mut().for_each(strip);
    if let Expr::Unary(UnaryOp::Rounded(_), _, operand) = expr {
        *expr = std::mem::replace(operand, Expr::bool(false));
    }
}
