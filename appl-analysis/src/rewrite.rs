//! Walks that change a function's statements in place.

use appl_ir::{Expr, Guard, Stmt, StmtKind};

/// Calls `change` on each statement, after those inside it.
pub(crate) fn for_each_statement(block: &mut [Stmt], change: &mut impl FnMut(&mut Stmt)) {
    for stmt in block {
        match &mut stmt.kind {
            StmtKind::If(_, then, otherwise) => {
                for_each_statement(then, change);
                for_each_statement(otherwise, change);
            }
            StmtKind::Loop(_, body) | StmtKind::Block(_, body) => for_each_statement(body, change),
            _ => {}
        }
        change(stmt);
    }
}

/// Calls `change` on each expression of a statement, and on those inside it first. The statements
/// inside it are left alone.
pub(crate) fn for_each_expr(kind: &mut StmtKind, change: &mut impl FnMut(&mut Expr)) {
    match kind {
        StmtKind::Assign(_, value)
        | StmtKind::Tick(value)
        | StmtKind::Assume(value)
        | StmtKind::If(Guard::Test(value) | Guard::Prob { probability: value, .. }, ..) => {
            for_each_part(value, change);
        }
        StmtKind::Sample { distribution, .. } => {
            *distribution = distribution.map(|parameter| {
                let mut parameter = parameter.clone();
                for_each_part(&mut parameter, change);
                parameter
            });
        }
        StmtKind::Call { arguments: values, .. } | StmtKind::Return(values) => {
            values.iter_mut().for_each(|value| for_each_part(value, change));
        }
        StmtKind::If(Guard::Nondet | Guard::Unknown, ..)
        | StmtKind::Loop(..)
        | StmtKind::Block(..)
        | StmtKind::Unknown(_)
        | StmtKind::Break(_)
        | StmtKind::Continue(_) => {}
    }
}

/// Calls `change` on an expression, after those inside it.
pub(crate) fn for_each_part(expr: &mut Expr, change: &mut impl FnMut(&mut Expr)) {
    expr.operands_mut().for_each(|operand| for_each_part(operand, change));
    change(expr);
}
