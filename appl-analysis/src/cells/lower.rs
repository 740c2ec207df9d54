//! Rewrites a routine so that it has few kinds of statement and few variables.

use std::collections::{BTreeMap, BTreeSet};

use appl_ir::{
    ArithOp, CompareOp, Distribution, Expr, Guard, Rational, StmtKind, Type, UnaryOp, VarId,
    Variable,
};

use crate::limits::MAX_TOSSED_VALUES;
use crate::math::distributions::law;
use crate::model::{Routine, SKIP, constant, for_each_expr};

/// What each variable that refinement adds is like.
pub(super) static SPARE: Variable = Variable { name: String::new(), ty: Type::Real };

pub(super) fn real(value: impl Into<Rational>) -> Expr {
    Expr::Const(value.into(), Type::Real)
}

pub(super) fn test(condition: Expr) -> StmtKind {
    StmtKind::If(Guard::Test(condition), Vec::new(), Vec::new())
}

fn coin(probability: Expr) -> StmtKind {
    StmtKind::If(Guard::Prob { probability, claimed: false }, Vec::new(), Vec::new())
}

/// Starts the routine with assignments of `arguments` to its parameters.
pub(super) fn bind(routine: &mut Routine, arguments: &[Rational]) {
    let assignment = |(at, value): (usize, &Rational)| {
        (VarId(at), Expr::Const(value.clone(), routine.variables[at].ty))
    };
    let assignments = arguments.iter().enumerate().map(assignment).collect();
    routine.assign_at(0, assignments, routine.nodes[0].next[0]);
}

/// Replaces each variable that has one value in all runs with that value.
pub(super) fn fold_constants(routine: &mut Routine) {
    type Constants = BTreeMap<VarId, Rational>;
    let folded = |routine: &Routine, at: usize, known: &Constants| {
        let mut kind = routine.nodes[at].kind.clone();
        for_each_expr(&mut kind, &mut |expr| {
            let (value, ty) = match expr {
                Expr::Var(var) => (known.get(var).cloned(), routine.variables[var.0].ty),
                Expr::Unary(_, ty, _) | Expr::Arith { ty, .. } | Expr::Cast { to: ty, .. } => {
                    let ty = *ty;
                    (constant(expr), ty)
                }
                _ => (constant(expr), Type::Bool),
            };
            if let Some(value) = value.filter(|_| !matches!(expr, Expr::Const(..))) {
                *expr = Expr::Const(value, ty);
            }
        });
        kind
    };
    let taken = |kind: &StmtKind, next: &[usize]| match kind {
        StmtKind::If(Guard::Test(Expr::Const(truth, _)), ..) => {
            vec![next[usize::from(truth.is_zero())]]
        }
        _ => next.to_vec(),
    };
    let mut before: Vec<Option<Constants>> = vec![None; routine.nodes.len()];
    before[0] = Some(Constants::new());
    // In reverse postorder a join waits for all its branches, so what follows it is not done once for each.
    let order = routine.digraph().depth_first([0]).postorder;
    let mut rank = vec![0; routine.nodes.len()];
    order.iter().enumerate().for_each(|(place, &at)| rank[at] = place);
    let mut stale = BTreeSet::from([rank[0]]);
    while let Some(at) = stale.pop_last().map(|place| order[place]) {
        let mut known = before[at].clone().unwrap_or_default();
        let kind = folded(routine, at, &known);
        known.retain(|var, _| !kind.written().contains(var));
        if let StmtKind::Assign(var, Expr::Const(value, _)) = &kind {
            known.insert(*var, value.clone());
        }
        for next in taken(&kind, &routine.nodes[at].next) {
            let mut joined = before[next].clone().unwrap_or_else(|| known.clone());
            joined.retain(|var, value| {
                known.get(var) == Some(value) && routine.nodes[next].is_live(*var)
            });
            if before[next].as_ref() != Some(&joined) {
                before[next] = Some(joined);
                stale.insert(rank[next]);
            }
        }
    }
    for (at, known) in before.iter().enumerate().filter_map(|(at, own)| Some((at, own.as_ref()?))) {
        let kind = folded(routine, at, known);
        let (next, node) = (taken(&kind, &routine.nodes[at].next), &mut routine.nodes[at]);
        (node.kind, node.next) = (if next == node.next { kind } else { SKIP }, next);
    }
}

/// Makes each comparison a branch of its own and each small draw a tree of coins. An `Assume` is
/// left only where no run can be, and no `bool` is ever unknown.
pub(super) fn into_branches(routine: &mut Routine) {
    let mut at = 0;
    while at < routine.nodes.len() {
        let (next, span) = (routine.nodes[at].next.clone(), routine.nodes[at].span);
        let both_ways = |routine: &mut Routine, var: VarId, guard: StmtKind| {
            let ty = routine.variables[var.0].ty;
            let mut assign = |value: bool| {
                routine.add(
                    StmtKind::Assign(var, Expr::Const(value.into(), ty)),
                    next.clone(),
                    span,
                )
            };
            (guard, vec![assign(true), assign(false)])
        };
        let (kind, next) = match routine.nodes[at].kind.clone() {
            StmtKind::If(Guard::Test(Expr::Unary(UnaryOp::Not, _, operand)), ..) => {
                (test(*operand), vec![next[1], next[0]])
            }
            StmtKind::If(Guard::Test(Expr::And(left, right)), ..) => {
                (test(*left), vec![routine.add(test(*right), next.clone(), span), next[1]])
            }
            StmtKind::If(Guard::Test(Expr::Or(left, right)), ..) => {
                (test(*left), vec![next[0], routine.add(test(*right), next.clone(), span)])
            }
            StmtKind::If(Guard::Test(other), ..) if !matches!(other, Expr::Compare(..)) => {
                (test(Expr::Compare(CompareOp::Gt, other.into(), Expr::bool(false).into())), next)
            }
            StmtKind::Assign(var, value @ (Expr::Compare(..) | Expr::And(..) | Expr::Or(..))) => {
                both_ways(routine, var, test(value))
            }
            StmtKind::Unknown(var) if routine.variables[var.0].ty == Type::Bool => {
                both_ways(routine, var, StmtKind::If(Guard::Unknown, Vec::new(), Vec::new()))
            }
            StmtKind::Sample { var, distribution: Distribution::Bernoulli(p), .. } => {
                both_ways(routine, var, coin(p))
            }
            StmtKind::Sample { var, distribution, .. } => {
                let Some(cases) = cases(&distribution, routine.variables[var.0].ty) else {
                    at += 1;
                    continue;
                };
                (SKIP, vec![tossed(routine, at, var, &cases)])
            }
            // A condition that is trusted matters only as a rule for the adversary.
            StmtKind::Assume(_) | StmtKind::Check(..) if !routine.has_adversary => (SKIP, next),
            StmtKind::Assume(condition) | StmtKind::Check(condition, _)
                if condition != Expr::bool(false) =>
            {
                (
                    test(condition),
                    vec![
                        next[0],
                        routine.add(StmtKind::Assume(Expr::bool(false)), next.clone(), span),
                    ],
                )
            }
            _ => {
                at += 1;
                continue;
            }
        };
        (routine.nodes[at].kind, routine.nodes[at].next) = (kind, next);
    }
}

/// The weights and the values of a draw that has few.
fn cases(distribution: &Distribution, ty: Type) -> Option<Vec<(Expr, Expr)>> {
    if let Distribution::Categorical(cases) = distribution {
        return Some(cases.clone());
    }
    let law = distribution.try_map(|parameter| constant(parameter).ok_or(())).ok()?;
    let atoms = law::atoms(&law, MAX_TOSSED_VALUES)?.into_iter();
    Some(atoms.map(|(weight, value)| (real(weight), Expr::Const(value, ty))).collect())
}

/// Adds the coins that pick one of `cases` for the draw at the node `at`, and returns the first.
fn tossed(routine: &mut Routine, at: usize, var: VarId, cases: &[(Expr, Expr)]) -> usize {
    let (next, span) = (routine.nodes[at].next.clone(), routine.nodes[at].span);
    let (first, second) = match cases {
        [] => return routine.add(StmtKind::Assume(Expr::bool(false)), next, span),
        [(_, value)] => return routine.add(StmtKind::Assign(var, value.clone()), next, span),
        _ => cases.split_at(cases.len() / 2),
    };
    let total = |cases: &[(Expr, Expr)]| {
        let weights = cases.iter().map(|(weight, _)| weight.clone());
        weights.fold(real(0), |sum, weight| Expr::arith(ArithOp::Add, Type::Real, sum, weight))
    };
    let share = Expr::arith(ArithOp::Div, Type::Real, total(first), total(cases));
    let sides = [first, second].map(|side| tossed(routine, at, var, side));
    routine.add(coin(constant(&share).map_or(share, real)), sides.into(), span)
}
