//! Fewer unknowns. Data that only flows through a function should leave no trace in its IR, and a
//! number that is only compared is no more than a choice between two branches.

use std::collections::{HashMap, HashSet};

use appl_ir::{CompareOp, Expr, Function, Guard, Stmt, StmtKind, Type, UnaryOp, VarId};

use crate::statements::{assigned, reads_any, visit, visit_blocks};

/// Whether anything changed.
pub(super) fn simplify(function: &mut Function) -> bool {
    let mut unknowns = HashSet::new();
    visit(&function.body, &mut |statement| {
        if let StmtKind::Unknown(var) = statement.kind {
            unknowns.insert(var);
        }
    });
    !unknowns.is_empty() && (remove_unread(function, unknowns) || turn_into_guards(function))
}

/// Removes the unknowns that nothing depends on, and what is computed from them.
fn remove_unread(function: &mut Function, mut tainted: HashSet<VarId>) -> bool {
    let (mut needed, mut assignments) = (HashSet::new(), Vec::new());
    visit(&function.body, &mut |statement| match &statement.kind {
        StmtKind::Assign(var, value) => assignments.push((*var, value)),
        other => {
            for expr in other.exprs() {
                expr.for_each_var(&mut |var| needed.extend([var]));
            }
        }
    });
    loop {
        let size = needed.len() + tainted.len();
        for (var, value) in assignments.iter().chain(assignments.iter().rev()) {
            if needed.contains(var) {
                value.for_each_var(&mut |read| needed.extend([read]));
            }
            if reads_any(value, &tainted) {
                tainted.insert(*var);
            }
        }
        if size == needed.len() + tainted.len() {
            break;
        }
    }
    let is_dead = |statement: &Stmt| {
        matches!(&statement.kind, StmtKind::Assign(var, _) | StmtKind::Unknown(var)
            if tainted.contains(var) && !needed.contains(var))
    };
    let mut changed = false;
    visit_blocks(&mut function.body, &mut |block| {
        changed |= block.iter().any(is_dead);
        block.retain(|statement| !is_dead(statement));
    });
    changed
}

/// Replaces a test by the adversary's choice where it is the only use of an unknown of its block.
fn turn_into_guards(function: &mut Function) -> bool {
    let mut reads = HashMap::<VarId, usize>::new();
    visit(&function.body, &mut |statement| {
        for expr in statement.kind.exprs() {
            expr.for_each_var(&mut |var| *reads.entry(var).or_default() += 1);
        }
    });
    let mut changed = false;
    visit_blocks(&mut function.body, &mut |block| {
        let mut free = HashSet::new();
        for index in 0..block.len() {
            if let StmtKind::If(guard, ..) = &mut block[index].kind
                && matches!(guard, Guard::Test(test) if is_free_choice(test, &free))
            {
                (*guard, changed) = (Guard::Unknown, true);
            }
            match &block[index].kind {
                StmtKind::Unknown(var) if reads.get(var) == Some(&1) => free.extend([*var]),
                _ if free.is_empty() => {}
                _ => free = &free - &assigned(&block[index..=index]),
            }
        }
    });
    changed
}

/// Whether the variables in `free` decide the test, as far as its form shows.
fn is_free_choice(test: &Expr, free: &HashSet<VarId>) -> bool {
    let is_free = |side: &Expr| matches!(side, Expr::Var(var) if free.contains(var));
    // The type's range may settle a comparison with one of its ends.
    let is_inside = |side: &Expr| match side {
        Expr::Const(value, Type::Int(int)) => int.min() < *value && *value < int.max(),
        _ => true,
    };
    match test {
        Expr::Unary(UnaryOp::Not, _, inner) => is_free_choice(inner, free),
        Expr::Compare(op, left, right) => {
            let is_open =
                matches!(op, CompareOp::Eq | CompareOp::Ne) || is_inside(left) && is_inside(right);
            is_open && (is_free(left) || is_free(right))
        }
        _ => is_free(test),
    }
}
