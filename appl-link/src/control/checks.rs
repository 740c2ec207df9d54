//! Panics: the checks that a run makes, and arithmetic whose value is unused but which may still panic.

use appl_ir::{Expr, Fault, Guard, Span, Stmt, StmtKind};

use super::Condition;
use crate::build::Builder;
use crate::fold;

/// Arithmetic that a run has done, and that no statement holds yet.
pub(crate) struct Unevaluated(Expr, Span);

/// What a proof trusts where untracked code decides whether a run panics.
pub(crate) fn no_panic_in(span: Span) -> String {
    format!("untracked values cause no panic or overflow in `{}`", span.text)
}

impl Builder<'_, '_> {
    /// Emits a panic for the runs in which `condition` is false.
    pub fn check(&mut self, condition: Expr, fault: Fault) {
        // Arithmetic is left to the analysis, which knows where rounding may turn the answer.
        let is_plain = fold::is_closed(&condition) && !condition.may_panic();
        if !(is_plain && self.ideal_value(&condition).is_some_and(|holds| holds.is_one())) {
            self.emit(StmtKind::Check(condition, fault));
        }
    }

    /// As [`Self::check`], for any condition. One that untracked code decides is trusted.
    pub fn assert(&mut self, condition: Condition, fault: Fault) {
        self.for_each_conjunct(condition, &mut |this, condition| match condition.expr() {
            _ if condition.is_untracked() && this.is_untracked_here() => {
                this.trust(no_panic_in(this.span));
                this.branch(condition, Vec::new(), Vec::new());
            }
            Some(expr) => {
                let expr = expr.clone();
                this.block.extend(condition.before);
                this.check(expr, fault);
            }
            None => {
                let failure = this.statements(|this| this.check(Expr::bool(false), fault));
                this.branch(condition, Vec::new(), failure);
            }
        });
    }

    /// As [`appl_ir::Notes::is_untracked`], for the line at hand.
    fn is_untracked_here(&self) -> bool {
        let findings = &self.shared.findings;
        !self.shared.lessons.forgets
            || findings.untracked_lines.contains(&self.span)
                && !findings.cautious_lines.contains(&self.span)
    }

    /// Emits the `assume!` of `condition`.
    pub fn assume(&mut self, condition: Condition) {
        self.for_each_conjunct(condition, &mut |this, condition| match condition.expr() {
            Some(expr) => {
                let expr = expr.clone();
                this.block.extend(condition.before);
                if fold::truth(&expr) != Some(true) {
                    this.emit(StmtKind::Assume(expr));
                }
            }
            None if condition.is_unknown() => this.block.extend(condition.before),
            None => {
                let failure = this.statements(Self::unreachable);
                this.branch(condition, Vec::new(), failure);
            }
        });
    }

    /// Emits the end of a path that no run takes.
    pub fn unreachable(&mut self) {
        self.emit(StmtKind::Assume(Expr::bool(false)));
    }

    /// Notes that a run computes `value` here. If no statement uses it, it gets one for its panics.
    pub fn computed(&mut self, value: Expr) -> Expr {
        if value.may_panic() {
            self.evaluated(&value);
            self.unevaluated.push(Unevaluated(value.clone(), self.span));
        }
        value
    }

    /// Notes that a statement holds `whole`, and so all its parts.
    pub fn evaluated(&mut self, whole: &Expr) {
        self.unevaluated.retain(|Unevaluated(part, _)| !whole.contains(part));
    }

    /// Evaluates what cannot wait until after `next`.
    pub fn evaluate_before(&mut self, next: &StmtKind) {
        let may_wait = |Unevaluated(value, _): &Unevaluated| match next {
            StmtKind::Assign(var, _) | StmtKind::Unknown(var) | StmtKind::Sample { var, .. } => {
                !value.contains(&Expr::Var(*var))
            }
            _ => matches!(next, StmtKind::Check(..)),
        };
        if !self.unevaluated.iter().all(may_wait) {
            self.evaluate_all();
        }
    }

    pub fn evaluate_all(&mut self) {
        for Unevaluated(value, span) in std::mem::take(&mut self.unevaluated) {
            let var = self.temporary(self.type_of(&value));
            self.block.push(Stmt { kind: StmtKind::Assign(var, value), span });
        }
    }
}

/// Whether these statements only compute, with branches that untracked code decides.
pub(super) fn is_untracked_computation(statements: &[Stmt]) -> bool {
    let has = |is_sought: fn(&StmtKind) -> bool| crate::statements::any(statements, is_sought);
    has(|kind| matches!(kind, StmtKind::If(Guard::Unknown, ..)))
        && !has(|kind| {
            matches!(
                kind,
                StmtKind::Tick(..)
                    | StmtKind::Sample { .. }
                    | StmtKind::Call { .. }
                    | StmtKind::If(Guard::Prob { .. } | Guard::Nondet, ..)
            )
        })
}
