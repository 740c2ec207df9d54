//! Computes before a draw what does not depend on it, where the state then has fewer variables.
//!
//! In `wait + service − arrival`, the state before the second draw need hold only `wait + service`.

use std::collections::BTreeSet;

use appl_ir::{Expr, Rational, Type, VarId, Variable};

use super::linear::Linear;
use super::lower::SPARE;
use crate::model::Routine;

/// Hoists what it can over the draw at the node `draw`, and says whether it did. The routine is
/// then to be sliced anew.
pub(super) fn over_draw(routine: &mut Routine, draw: usize) -> bool {
    let (mut at, mut written, mut read) = (draw, BTreeSet::new(), Vec::new());
    // Only statements that every run meets right after the draw are searched.
    while let [next] = routine.nodes[at].next[..] {
        written.extend(routine.nodes[at].kind.written());
        read.extend(routine.nodes[at].kind.exprs().into_iter().flat_map(variables));
        at = next;
        let node = &routine.nodes[at];
        if node.is_join {
            return false;
        }
        let is_last_use = |var: &VarId| {
            let is_used_later = node.next.iter().any(|&next| routine.nodes[next].is_live(*var));
            !read.contains(var) && (!is_used_later || node.kind.written().contains(var))
        };
        let (fresh, mut kind, mut hoisted) =
            (VarId(routine.variables.len()), node.kind.clone(), None);
        kind.for_each_expr_mut(|expr| {
            if hoisted.is_none() {
                hoisted = take_early_part(expr, &routine.variables, &written);
            }
        });
        let Some(early) = hoisted else { continue };
        let left: BTreeSet<VarId> = kind.exprs().into_iter().flat_map(variables).collect();
        if variables(&early).iter().filter(|var| is_last_use(var) && !left.contains(var)).count()
            > 1
        {
            routine.variables.push(&SPARE);
            routine.nodes[at].kind = kind;
            routine.nodes.push(routine.nodes[draw].clone());
            routine.assign_at(draw, vec![(fresh, early)], routine.nodes.len() - 1);
            return true;
        }
    }
    false
}

/// Puts a new variable, the one after `all`, in place of a real part of `expr` that reads several
/// variables and none of `written`.
fn take_early_part(expr: &mut Expr, all: &[&Variable], written: &BTreeSet<VarId>) -> Option<Expr> {
    if matches!(expr, Expr::Arith { ty: Type::Real, .. } | Expr::Unary(_, Type::Real, _)) {
        let mut late = Linear::of(expr);
        let terms =
            late.terms.extract_if(.., |(_, part)| variables(part).is_disjoint(written)).collect();
        let early = Linear { terms, constant: Rational::ZERO }.to_expr(all);
        if variables(&early).len() > 1 {
            *expr = late
                .plus(&Rational::ONE, &Expr::Var(VarId(all.len())))
                .to_expr(&[all, &[&SPARE]].concat());
            return Some(early);
        }
    }
    expr.operands_mut().find_map(|operand| take_early_part(operand, all, written))
}

fn variables(expr: &Expr) -> BTreeSet<VarId> {
    let mut all = BTreeSet::new();
    expr.for_each_var(&mut |var| _ = all.insert(var));
    all
}
