//! Fewer unknowns. Data that only flows through a function should leave no trace in its IR, and a
//! number that is only compared is no more than a choice between two branches.

use std::collections::{HashMap, HashSet};

use appl_ir::{
    CompareOp, Expr, Function, Guard, Notes, Span, Stmt, StmtKind, Type, UnaryOp, VarId, Variable,
};

use crate::statements::{assigned, reads_any, visit, visit_blocks};

/// Whether anything changed. The `outgrown` unknowns stay, since what reads one mostly reads a known element.
pub(super) fn simplify(
    function: &mut Function,
    outgrown: &HashSet<VarId>,
    notes: &Notes,
    dropped: &mut Vec<Span>,
) -> bool {
    let mut unknowns = HashSet::new();
    visit(&function.body, &mut |statement| {
        if let StmtKind::Unknown(var) = statement.kind
            && !outgrown.contains(&var)
        {
            unknowns.insert(var);
        }
    });
    !unknowns.is_empty()
        && (remove_unread(function, unknowns, notes, dropped) || turn_into_guards(function))
}

/// Removes the unknowns that nothing depends on, and what is computed from them.
fn remove_unread(
    function: &mut Function,
    mut tainted: HashSet<VarId>,
    notes: &Notes,
    dropped: &mut Vec<Span>,
) -> bool {
    let (mut needed, mut assignments) = (HashSet::new(), Vec::new());
    visit(&function.body, &mut |statement| match &statement.kind {
        StmtKind::Assign(var, value) => {
            assignments.push((*var, value));
            needed
                .extend((value.may_panic() && !notes.is_untracked(statement.span)).then_some(*var));
        }
        StmtKind::Check(_, fault) if fault.is_overflow() && notes.is_untracked(statement.span) => {}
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
    let unread = &tainted - &needed;
    let is_dead = |statement: &Stmt| match &statement.kind {
        StmtKind::Assign(var, _) | StmtKind::Unknown(var) => unread.contains(var),
        StmtKind::Check(condition, fault) if fault.is_overflow() => reads_any(condition, &unread),
        _ => false,
    };
    let mut changed = false;
    visit_blocks(&mut function.body, &mut |block| {
        changed |= block.iter().any(is_dead);
        let may_panic = |statement: &&Stmt| statement.kind.exprs().into_iter().any(Expr::may_panic);
        dropped
            .extend(block.iter().filter(may_panic).filter(|own| is_dead(own)).map(|own| own.span));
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
    let (mut changed, variables) = (false, &mut function.variables);
    visit_blocks(&mut function.body, &mut |block| {
        let mut free = HashSet::new();
        for mut statement in std::mem::take(block) {
            if let StmtKind::If(guard, ..) = &mut statement.kind
                && let Guard::Test(test) = guard
                && is_free_choice(test, &free)
            {
                // The arithmetic on the other side stays, since it may panic.
                for side in sides(test).into_iter().filter(|side| side.may_panic()) {
                    variables.push(Variable { name: String::new(), ty: side.type_in(variables) });
                    let kind = StmtKind::Assign(VarId(variables.len() - 1), side.clone());
                    block.push(Stmt { kind, span: statement.span });
                }
                (*guard, changed) = (Guard::Unknown, true);
            }
            match &statement.kind {
                StmtKind::Unknown(var) if reads.get(var) == Some(&1) => free.extend([*var]),
                _ if free.is_empty() => {}
                _ => free = &free - &assigned(std::slice::from_ref(&statement)),
            }
            block.push(statement);
        }
    });
    changed
}

/// What a test compares.
fn sides(test: &Expr) -> Vec<&Expr> {
    match test {
        Expr::Unary(UnaryOp::Not, _, inner) => sides(inner),
        _ => test.operands().collect(),
    }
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
