//! The program that a proof is about: the user's, without the roundings of a run.

use appl_ir::{Expr, Program, UnaryOp};

use crate::rewrite::{for_each_expr, for_each_part, for_each_statement};

/// Removes every [`UnaryOp::Rounded`], so that none hides a constant or a variable from the engines.
pub(crate) fn without_rounding(program: &Program) -> Program {
    program.rewritten(|function| {
        for_each_part(&mut function.requires, &mut strip);
        for_each_statement(&mut function.body, &mut |stmt| {
            for_each_expr(&mut stmt.kind, &mut strip)
        });
    })
}

fn strip(expr: &mut Expr) {
    if let Expr::Unary(UnaryOp::Rounded(_), _, operand) = expr {
        *expr = std::mem::replace(operand, Expr::bool(false));
    }
}
