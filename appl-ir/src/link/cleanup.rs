//! Tidying a lowered function: no dead code, no unused labels or variables, and readable names.

use std::collections::{HashMap, HashSet};

use crate::{Expr, Function, Guard, Label, Stmt, StmtKind, VarId, Variable};

pub(super) fn tidy(mut function: Function) -> Function {
    loop {
        function.body = prune(std::mem::take(&mut function.body), &mut HashSet::new()).0;
        if !super::unknowns::simplify(&mut function) {
            break;
        }
    }
    if function.body.last().is_some_and(|last| last.kind == StmtKind::Return(Vec::new())) {
        function.body.pop();
    }
    renumber(&mut function);
    name_variables(&mut function.variables);
    function
}

/// The statements that can be reached and do something, and whether their end can be reached.
/// Adds the labels that they leave to `left`.
fn prune(statements: Vec<Stmt>, left: &mut HashSet<Label>) -> (Vec<Stmt>, bool) {
    let mut kept = Vec::new();
    for Stmt { kind, span } in statements {
        let (kind, goes_on) = match kind {
            StmtKind::If(guard, then, otherwise) => {
                let (then, otherwise) = (prune(then, left), prune(otherwise, left));
                let is_silent = matches!(guard, Guard::Test(_) | Guard::Unknown);
                let is_empty = is_silent && then.0.is_empty() && otherwise.0.is_empty();
                let kind = (!is_empty).then_some(StmtKind::If(guard, then.0, otherwise.0));
                (kind, then.1 || otherwise.1)
            }
            StmtKind::Loop(label, body) => {
                let body = prune(body, left).0;
                (Some(StmtKind::Loop(label, body)), left.remove(&label))
            }
            StmtKind::Block(label, body) => {
                let (body, goes_on) = prune(body, left);
                if left.remove(&label) {
                    (Some(StmtKind::Block(label, body)), true)
                } else {
                    kept.extend(body);
                    (None, goes_on)
                }
            }
            StmtKind::Break(label) => {
                left.insert(label);
                (Some(kind), false)
            }
            StmtKind::Continue(_) | StmtKind::Return(_) => (Some(kind), false),
            _ => (Some(kind), true),
        };
        kept.extend(kind.map(|kind| Stmt { kind, span }));
        if !goes_on {
            return (kept, false);
        }
    }
    (kept, true)
}

/// Calls `action` on each statement, outer ones first.
pub(super) fn visit<'s>(statements: &'s [Stmt], action: &mut impl FnMut(&'s Stmt)) {
    for statement in statements {
        action(statement);
        match &statement.kind {
            StmtKind::If(_, then, otherwise) => {
                [then, otherwise].into_iter().for_each(|body| visit(body, action))
            }
            StmtKind::Loop(_, body) | StmtKind::Block(_, body) => visit(body, action),
            _ => {}
        }
    }
}

/// Calls `action` on each list of statements, outer ones first.
pub(super) fn visit_blocks(statements: &mut Vec<Stmt>, action: &mut impl FnMut(&mut Vec<Stmt>)) {
    action(statements);
    for statement in statements {
        match &mut statement.kind {
            StmtKind::If(_, then, otherwise) => {
                [then, otherwise].into_iter().for_each(|body| visit_blocks(body, action));
            }
            StmtKind::Loop(_, body) | StmtKind::Block(_, body) => visit_blocks(body, action),
            _ => {}
        }
    }
}

/// The expressions of the statement itself.
pub(super) fn exprs_of(kind: &StmtKind) -> Vec<&Expr> {
    match kind {
        StmtKind::Assign(_, expr)
        | StmtKind::Tick(expr)
        | StmtKind::Assume(expr)
        | StmtKind::If(Guard::Test(expr) | Guard::Prob { probability: expr, .. }, ..) => vec![expr],
        StmtKind::Sample { distribution, .. } => distribution.parameters(),
        StmtKind::Call { arguments: exprs, .. } | StmtKind::Return(exprs) => exprs.iter().collect(),
        _ => Vec::new(),
    }
}

/// Keeps the variables that occur, in the order in which they first do.
fn renumber(function: &mut Function) {
    let mut ids: HashMap<_, _> =
        (0..function.parameters).map(|at| (VarId(at), VarId(at))).collect();
    let mut variables = function.variables[..function.parameters].to_vec();
    let mut rename = |var: &mut VarId| {
        *var = *ids.entry(*var).or_insert_with(|| {
            variables.push(function.variables[var.0].clone());
            VarId(variables.len() - 1)
        });
    };
    rename_in_block(&mut function.body, &mut rename);
    function.variables = variables;
}

fn rename_in_block(statements: &mut [Stmt], rename: &mut impl FnMut(&mut VarId)) {
    for statement in statements {
        match &mut statement.kind {
            StmtKind::Assign(var, expr) => {
                rename_in(expr, rename);
                rename(var);
            }
            StmtKind::Sample { var, distribution, .. } => {
                *distribution = distribution.map(|parameter| {
                    let mut parameter = parameter.clone();
                    rename_in(&mut parameter, rename);
                    parameter
                });
                rename(var);
            }
            StmtKind::Unknown(var) => rename(var),
            StmtKind::Tick(expr) | StmtKind::Assume(expr) => rename_in(expr, rename),
            StmtKind::If(guard, then, otherwise) => {
                if let Guard::Test(expr) | Guard::Prob { probability: expr, .. } = guard {
                    rename_in(expr, rename);
                }
                rename_in_block(then, rename);
                rename_in_block(otherwise, rename);
            }
            StmtKind::Loop(_, body) | StmtKind::Block(_, body) => rename_in_block(body, rename),
            StmtKind::Call { arguments, results, .. } => {
                arguments.iter_mut().for_each(|expr| rename_in(expr, rename));
                results.iter_mut().for_each(&mut *rename);
            }
            StmtKind::Return(values) => values.iter_mut().for_each(|expr| rename_in(expr, rename)),
            StmtKind::Break(_) | StmtKind::Continue(_) => {}
        }
    }
}

fn rename_in(expr: &mut Expr, rename: &mut impl FnMut(&mut VarId)) {
    match expr {
        Expr::Const(..) => {}
        Expr::Var(var) => rename(var),
        Expr::Unary(_, _, value) | Expr::Cast { value, .. } => rename_in(value, rename),
        Expr::Arith { left, right, .. }
        | Expr::Compare(_, left, right)
        | Expr::And(left, right)
        | Expr::Or(left, right) => {
            rename_in(left, rename);
            rename_in(right, rename);
        }
    }
}

/// The first variable of a name keeps it, the next is `x_2`, and temporaries are `t`, `t2`, ….
fn name_variables(variables: &mut [Variable]) {
    let written: HashSet<_> = variables.iter().map(|variable| variable.name.clone()).collect();
    let mut counts = HashMap::<String, usize>::new();
    for variable in variables {
        let is_temporary = variable.name.is_empty();
        let count = counts.entry(variable.name.clone()).or_default();
        let name = if is_temporary { "t" } else { &variable.name };
        let (stem, rest) = name.split_at(name.find('.').unwrap_or(name.len()));
        variable.name = loop {
            *count += 1;
            let candidate = match (*count, is_temporary) {
                (1, false) => break name.to_owned(),
                (1, true) => name.to_owned(),
                (count, true) => format!("t{count}"),
                (count, false) => format!("{stem}_{count}{rest}"),
            };
            if !written.contains(&candidate) {
                break candidate;
            }
        };
    }
}
