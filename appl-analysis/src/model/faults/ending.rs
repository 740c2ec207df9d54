//! Makes a failed check end the run, so that the engines need no rule for panics.
//!
//! A function that may panic gets one more result, which says whether it did. Its callers test
//! that result and return at once.

use appl_ir::{
    Cost, Expr, Fault, Function, Guard, Program, Rational, Stmt, StmtKind, Type, Variable,
};

use crate::model::logic::truth;
use crate::model::rewrite::{at, new_variable, replaced, statements};

/// The program without its ticks.
pub(crate) fn without_cost(program: &Program) -> Program {
    let is_kept = |kind: &StmtKind| !matches!(kind, StmtKind::Tick(..));
    replaced(program, |stmt, _| Some(stmt.kind).into_iter().filter(is_kept).collect())
}

/// The program without `Check`s, in which a run that would fail one pays `penalty` and ends.
pub(crate) fn of_runs(program: &Program, penalty: Option<Rational>) -> Program {
    let functions = program.functions();
    let mut may_panic = vec![false; functions.len()];
    let mut is_called = vec![false; functions.len()];
    let mut has_changed = true;
    while std::mem::take(&mut has_changed) {
        for (id, function) in functions.iter().enumerate().rev() {
            for stmt in statements(&function.body) {
                let panics = match stmt.kind {
                    StmtKind::Call { callee, .. } => {
                        is_called[callee.0] = true;
                        may_panic[callee.0]
                    }
                    _ => matches!(stmt.kind, StmtKind::Check(..)),
                };
                has_changed |= panics && !std::mem::replace(&mut may_panic[id], true);
            }
        }
    }
    let mut ids = 0..;
    program.rewritten(|function| {
        let id = ids.next().unwrap_or_default();
        if may_panic[id] {
            end_in(function, is_called[id], &may_panic, penalty.as_ref());
        }
    })
}

fn end_in(function: &mut Function, reports: bool, may_panic: &[bool], penalty: Option<&Rational>) {
    let Function { body, variables, results, span, .. } = function;
    let zeros = results.iter().map(|&ty| Expr::Const(Rational::ZERO, ty)).collect();
    let is_last = results.is_empty();
    Ending { variables, zeros, reports, may_panic, penalty }.block(body, is_last);
    if reports {
        body.extend(at(*span, is_last.then(|| StmtKind::Return(vec![Expr::bool(false)]))));
        results.push(Type::Bool);
    }
}

struct Ending<'a> {
    variables: &'a mut Vec<Variable>,
    /// Values for the function's own results, which no caller reads after a panic.
    zeros: Vec<Expr>,
    /// Whether it has callers to tell.
    reports: bool,
    may_panic: &'a [bool],
    penalty: Option<&'a Rational>,
}

impl Ending<'_> {
    fn leave(&self, mut values: Vec<Expr>, has_panicked: Expr) -> StmtKind {
        values.extend(self.reports.then_some(has_panicked));
        StmtKind::Return(values)
    }

    /// `is_last` says whether the function returns nothing at the end of `block`.
    fn block(&mut self, block: &mut Vec<Stmt>, is_last: bool) {
        let mut rest = std::mem::take(block).into_iter().peekable();
        while let Some(Stmt { mut kind, span }) = rest.next() {
            let is_last = is_last && rest.peek().is_none();
            let stays_last = is_last && !matches!(kind, StmtKind::Loop(..));
            kind.blocks_mut().into_iter().for_each(|inner| self.block(inner, stays_last));
            let panic = self.leave(self.zeros.clone(), Expr::bool(true));
            let kinds = match kind {
                StmtKind::Return(values) => vec![self.leave(values, Expr::bool(false))],
                StmtKind::Check(condition, fault) => {
                    let tick = self.penalty.map(|cost| {
                        let tick =
                            StmtKind::Tick(Expr::Const(cost.clone(), Type::Real), Cost::Every);
                        // A run may get past a NaN, so the adversary says whether that is a failure.
                        if fault == Fault::NotFinite && !cost.is_zero() {
                            StmtKind::If(Guard::Unknown, at(span, [tick]), Vec::new())
                        } else {
                            tick
                        }
                    });
                    let end = tick.into_iter().chain([panic]);
                    match truth(&condition) {
                        Some(false) => end.collect(),
                        _ => vec![StmtKind::If(Guard::Test(condition), Vec::new(), at(span, end))],
                    }
                }
                StmtKind::Call { callee, arguments, mut results } if self.may_panic[callee.0] => {
                    let passed_on: Vec<_> = results.iter().copied().map(Expr::Var).collect();
                    let returns = StmtKind::Return(passed_on.clone());
                    let has_panicked = new_variable(self.variables, "panicked", Type::Bool);
                    results.push(has_panicked);
                    // A call in tail position stays one, since the engines turn it into a loop.
                    let after = if rest.next_if(|next| next.kind == returns).is_some() {
                        self.leave(passed_on, Expr::Var(has_panicked))
                    } else if is_last {
                        self.leave(Vec::new(), Expr::Var(has_panicked))
                    } else {
                        StmtKind::If(
                            Guard::Test(Expr::Var(has_panicked)),
                            at(span, [panic]),
                            Vec::new(),
                        )
                    };
                    vec![StmtKind::Call { callee, arguments, results }, after]
                }
                other => vec![other],
            };
            block.extend(at(span, kinds));
        }
    }
}
