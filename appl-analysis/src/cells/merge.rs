//! Rewrites a routine so that its states have one variable less, where two move together.
//!
//! Cells multiply with each variable, so this often decides whether a precision is in reach.

use appl_ir::{Cost, Expr, Rational, StmtKind, Type, VarId};

use super::linear::Linear;
use crate::model::{Routine, SKIP, for_each_expr};

/// Where two variables are only added to, and are read only as a + k·b, keeps that sum alone. In a
/// race of two runners, it is the lead. Says whether it found such a pair.
pub(super) fn into_differences(routine: &mut Routine) -> bool {
    let mut forms = Vec::new();
    for node in &routine.nodes {
        match &node.kind {
            StmtKind::Assign(var, value) => {
                // What a variable adds to itself is no use of it.
                let own = Rational::from(Linear::of(value).factor_of(*var).is_one());
                forms_in(Linear::of(value).plus(&-own, &Expr::Var(*var)), &mut forms);
            }
            other => {
                other.exprs().into_iter().for_each(|expr| forms_in(Linear::of(expr), &mut forms))
            }
        }
    }
    let pair = forms.iter().find_map(|form| {
        let counters = form.terms.iter().filter_map(|(_, part)| match part {
            Expr::Var(var) => Some((*var, first_write(routine, *var)?)),
            _ => None,
        });
        let mut counters = Vec::from_iter(counters);
        counters.sort_by_key(|(_, first)| *first);
        let &[(a, _), (b, _), ..] = &counters[..] else { return None };
        let k = form.factor_of(b) / form.factor_of(a);
        let [a_type, b_type] = [a, b].map(|var| routine.variables[var.0].ty);
        let is_kept_whole = a_type == Type::Real || b_type != Type::Real && k.is_integer();
        let are_in_step = forms.iter().all(|own| own.factor_of(b) == &k * own.factor_of(a));
        (is_kept_whole && are_in_step).then_some((a, b, k))
    });
    let Some((a, b, k)) = pair else { return false };
    // `a` now holds the sum, so `b` reads as 0.
    for node in &mut routine.nodes {
        for_each_expr(&mut node.kind, &mut |expr| {
            if *expr == Expr::Var(b) {
                *expr = Expr::Const(Rational::ZERO, routine.variables[b.0].ty);
            }
        });
        if let StmtKind::Assign(var, step) = &node.kind
            && *var == b
        {
            let sum = Linear::of(&Expr::Var(a)).plus(&k, step);
            node.kind = StmtKind::Assign(a, sum.to_expr(&routine.variables));
        }
    }
    true
}

/// Collects `form`, and the sums that its parts which are not linear depend on.
fn forms_in(form: Linear, forms: &mut Vec<Linear>) {
    for (_, part) in &form.terms {
        match part {
            Expr::Compare(_, left, right) => forms_in(Linear::difference(left, right), forms),
            _ => part.operands().for_each(|operand| forms_in(Linear::of(operand), forms)),
        }
    }
    forms.push(form);
}

/// If every run sets `var` to a constant before any branch, and later only adds to it, after how
/// many nodes it is set. Nothing before that reads a variable.
fn first_write(routine: &Routine, var: VarId) -> Option<usize> {
    let onward = |&at: &usize| match (&routine.nodes[at].kind, &routine.nodes[at].next[..]) {
        (StmtKind::Block(..) | StmtKind::Assign(_, Expr::Const(..)), &[next])
            if !routine.nodes[next].is_join =>
        {
            Some(next)
        }
        _ => None,
    };
    let (steps, first) = std::iter::successors(Some(0), onward).enumerate().find(
        |(_, at)| matches!(routine.nodes[*at].kind, StmtKind::Assign(own, Expr::Const(..)) if own == var),
    )?;
    let only_adds = routine.nodes.iter().enumerate().all(|(at, node)| match &node.kind {
        StmtKind::Assign(own, value) if *own == var => {
            at == first || !Linear::difference(value, &Expr::Var(var)).reads(var)
        }
        other => !other.written().contains(&var),
    });
    only_adds.then_some(steps)
}

/// If a variable sums the very amounts that the loops tick, as the time spent does under a deadline,
/// ticks it once at the end instead. A tail then needs no variable of its own. Says whether it did.
pub(super) fn defer_ticks(routine: &mut Routine) -> bool {
    // A call that is left is where runs are cut off, and there the cost so far must be known.
    if routine.nodes.iter().any(|node| node.callee().is_some()) {
        return false;
    }
    let amounts = routine.nodes.iter().filter_map(|node| match &node.kind {
        StmtKind::Tick(amount, _) => Some(Linear::of(amount)),
        _ => None,
    });
    let mut candidates = Vec::new();
    for (factor, part) in amounts.flat_map(|amount| amount.terms) {
        for node in &routine.nodes {
            if let StmtKind::Assign(var, value) = &node.kind {
                let step = Linear::difference(value, &Expr::Var(*var));
                let shared = step.terms.iter().filter(|(_, own)| *own == part && !step.reads(*var));
                candidates.extend(shared.map(|(own, _)| (*var, &factor / own)));
            }
        }
    }
    let deferred = candidates.iter().find_map(|(var, rate)| with_ticks_in(routine, *var, rate));
    deferred.map(|deferred| *routine = deferred).is_some()
}

/// The routine that pays `rate` times `sum` at its end, unless a tick is then left on a cycle.
///
/// Each tick, and each change of `sum` with the opposite sign, goes into a balance. That is paid where
/// paths join or a variable in it changes, so every run that ends has the cost it had before.
fn with_ticks_in<'p>(routine: &Routine<'p>, sum: VarId, rate: &Rational) -> Option<Routine<'p>> {
    let (graph, mut deferred) = (routine.digraph(), routine.clone());
    let components = graph.components([0]);
    let is_on_cycle = |from: usize, to: usize| {
        components.of[from] == components.of[to]
            && graph.has_cycle(&components.members[components.of[to]])
    };
    let paying = |deferred: &mut Routine, balance: &Linear, next: usize| {
        let tick = StmtKind::Tick(balance.to_expr(&routine.variables), Cost::Every);
        if balance.is_zero() {
            next
        } else {
            deferred.add(tick, vec![next], routine.nodes[next].span)
        }
    };
    let starts = (0..routine.nodes.len()).filter(|&at| at == 0 || routine.nodes[at].is_join);
    let mut open = Vec::from_iter(starts.map(|at| (at, Linear::default())));
    while let Some((at, mut balance)) = open.pop() {
        let mut node = routine.nodes[at].clone();
        match &node.kind {
            StmtKind::Tick(amount, _) => {
                (balance, node.kind) = (balance.plus(&Rational::ONE, amount), SKIP)
            }
            StmtKind::Assign(var, value) if *var == sum => {
                balance = balance.plus(rate, &Expr::Var(sum)).plus(&-rate, value);
            }
            StmtKind::Return(_) => balance = balance.plus(rate, &Expr::Var(sum)),
            other if other.written().contains(&sum) => return None,
            _ => {}
        }
        let is_due =
            node.next.is_empty() || node.kind.written().iter().any(|&var| balance.reads(var));
        let due = if is_due { std::mem::take(&mut balance) } else { Linear::default() };
        if !due.is_zero() && is_on_cycle(at, at) {
            return None;
        }
        for next in &mut node.next {
            if !routine.nodes[*next].is_join {
                open.push((*next, balance.clone()));
            } else if !balance.is_zero() && is_on_cycle(at, *next) {
                return None;
            } else {
                *next = paying(&mut deferred, &balance, *next);
            }
        }
        let moved = deferred.add(node.kind, node.next, node.span);
        let first = if due.is_zero() {
            moved
        } else {
            deferred.add(
                StmtKind::Tick(due.to_expr(&routine.variables), Cost::Every),
                vec![moved],
                node.span,
            )
        };
        (deferred.nodes[at].kind, deferred.nodes[at].next) = (SKIP, vec![first]);
    }
    let zero = Expr::Const(Rational::ZERO, routine.variables[sum.0].ty);
    deferred.assign_at(0, vec![(sum, zero)], deferred.nodes[0].next[0]);
    Some(deferred)
}
