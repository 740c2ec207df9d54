//! The panics that an untracked value causes on the spot, which a proof trusts not to happen.
//!
//! In `assert!(config.retries <= 5)` the adversary is confined to the values that pass. That may
//! restrict only this choice, and nothing that came before it. So between the choice and the check
//! there is no cost, chance or loop, and the check is trusted only in states in which some value
//! passes it. A few values are tried for that. In any other state the run panics.

use std::collections::{BTreeMap, BTreeSet};

use appl_ir::{
    Expr, Fault, Guard, Notes, Program, Rational, Span, Stmt, StmtKind, Type, VarId, Variable,
};

use crate::limits::{MAX_PASSING_TRIALS, MAX_PASSING_WITNESSES, MAX_TRACED_OPERATORS};
use crate::model::logic::{all, constant, folded, may_fail, not, or, truth};
use crate::model::rewrite::{all_statements, at, statements, substituted};

/// The program with those checks assumed, unless it has none. Overflow restricts nothing, since a
/// proof goes on after it: its lines are added to `overflow`.
pub(crate) fn trusted(program: &Program, overflow: &mut BTreeSet<Span>) -> Option<Program> {
    let is_choice =
        |stmt: &Stmt| matches!(stmt.kind, StmtKind::Unknown(_) | StmtKind::If(Guard::Unknown, ..));
    all_statements(program).any(is_choice).then(|| {
        program.rewritten(|function| {
            let mut walk =
                Walk { types: function.variables.clone(), notes: program.notes(), overflow };
            walk.block(&mut function.body, &mut Spot::default());
        })
    })
}

/// What has happened since the first choice that may still be restricted. Each choice is a
/// variable after the function's own, and the expressions are over choices and unchanged variables.
#[derive(Clone, Default)]
struct Spot {
    choices: Vec<VarId>,
    /// The variables whose values depend on a choice.
    values: BTreeMap<VarId, Expr>,
    /// The tests of the branches that lead here.
    path: Vec<Expr>,
    /// What the choices are already trusted to meet.
    trusted: Vec<Expr>,
}

impl Spot {
    fn traced(&self, expr: &Expr) -> Expr {
        substituted(expr, &|var| self.values.get(&var).cloned())
    }

    fn has_choice(&self, expr: &Expr) -> bool {
        self.choices.iter().any(|choice| expr.contains(&Expr::Var(*choice)))
    }

    /// That `condition` holds if a run gets here.
    fn here(&self, condition: &Expr) -> Expr {
        or(not(all(self.path.iter().cloned())), self.traced(condition))
    }

    /// Notes that `var` gets a new value.
    fn assign(&mut self, var: VarId, value: Expr) {
        let mut exprs = self.values.values().chain(&self.path).chain(&self.trusted);
        let is_stale = |expr: &Expr| expr.contains(&Expr::Var(var));
        if exprs.any(is_stale) {
            *self = Self::default();
        } else if !self.has_choice(&value) {
            self.values.remove(&var);
        } else if is_stale(&value) || size(&value) > MAX_TRACED_OPERATORS {
            *self = Self::default();
        } else {
            self.values.insert(var, value);
        }
    }
}

struct Walk<'o> {
    /// The function's variables, and then the choices.
    types: Vec<Variable>,
    notes: &'o Notes,
    overflow: &'o mut BTreeSet<Span>,
}

impl Walk<'_> {
    fn choice(&mut self, ty: Type, spot: &mut Spot) -> Expr {
        self.types.push(Variable { name: String::new(), ty });
        spot.choices.push(VarId(self.types.len() - 1));
        Expr::Var(VarId(self.types.len() - 1))
    }

    fn block(&mut self, block: &mut Vec<Stmt>, spot: &mut Spot) {
        for mut stmt in std::mem::take(block) {
            match &mut stmt.kind {
                StmtKind::Unknown(var) => {
                    spot.assign(*var, Expr::bool(false));
                    if self.notes.is_untracked(stmt.span) {
                        let choice = self.choice(self.types[var.0].ty, spot);
                        spot.values.insert(*var, choice);
                    }
                }
                StmtKind::Assign(var, value) => spot.assign(*var, spot.traced(value)),
                StmtKind::Assume(condition) => {
                    let condition = spot.here(condition);
                    spot.trusted.extend(spot.has_choice(&condition).then_some(condition));
                }
                StmtKind::Check(condition, fault) => {
                    block.extend(at(stmt.span, self.check(condition, *fault, stmt.span, spot)));
                    continue;
                }
                StmtKind::If(Guard::Test(test), then, otherwise) => {
                    self.branch(spot.traced(test), [then, otherwise], spot);
                }
                StmtKind::If(Guard::Unknown, then, otherwise)
                    if self.notes.is_untracked(stmt.span) =>
                {
                    let test = self.choice(Type::Bool, spot);
                    self.branch(test, [then, otherwise], spot);
                }
                StmtKind::Block(_, body) => {
                    self.block(body, spot);
                    *spot = Spot::default();
                }
                other => {
                    let inner = other.blocks_mut().into_iter();
                    inner.for_each(|body| self.block(body, &mut Spot::default()));
                    *spot = Spot::default();
                }
            }
            block.push(stmt);
        }
    }

    fn branch(&mut self, test: Expr, branches: [&mut Vec<Stmt>; 2], spot: &mut Spot) {
        let (mut survivors, mut before) = (Vec::new(), std::mem::take(spot));
        for (test, branch) in [test.clone(), not(test)].into_iter().zip(branches) {
            let mut inner = before.clone();
            inner.path.extend(inner.has_choice(&test).then_some(test));
            self.block(branch, &mut inner);
            if inner.choices.starts_with(&before.choices) {
                let is_own = |trusted: &&Expr| before.has_choice(trusted);
                before.trusted = inner.trusted.iter().filter(is_own).cloned().collect();
                let has_later_choice = |trusted: &Expr| {
                    let later = &inner.choices[before.choices.len()..];
                    later.iter().any(|choice| trusted.contains(&Expr::Var(*choice)))
                };
                if before.trusted.iter().any(has_later_choice) {
                    before.choices.clone_from(&inner.choices);
                }
            } else if branch.iter().any(has_assumption) {
                // What the first branch has trusted is lost, so the second may trust nothing of it.
                before = Spot::default();
            }
            survivors.extend((!branch.iter().any(is_end)).then_some(inner));
        }
        if let [only] = &mut survivors[..]
            && only.choices.starts_with(&before.choices)
        {
            only.trusted.extend(before.trusted);
            *spot = std::mem::take(only);
        }
    }

    fn check(
        &mut self,
        condition: &Expr,
        fault: Fault,
        span: Span,
        spot: &mut Spot,
    ) -> Vec<StmtKind> {
        let here = spot.here(condition);
        if !spot.has_choice(&here) {
            return vec![StmtKind::Check(condition.clone(), fault)];
        }
        let goal = all(spot.trusted.iter().cloned().chain([here.clone()]));
        let can_pass = self.is_met_by_a_trial(&goal, &spot.choices);
        let fails_anyway = or(can_pass.clone(), condition.clone());
        let mut kinds = Vec::new();
        if truth(&can_pass) != Some(false) && fault.is_overflow() {
            self.overflow.insert(span);
        } else if truth(&can_pass) != Some(false) {
            kinds.push(StmtKind::Assume(or(not(can_pass.clone()), condition.clone())));
            spot.trusted.push(or(not(can_pass), here));
        }
        let check = (truth(&fails_anyway) != Some(true)).then_some(fails_anyway);
        kinds.extend(check.map(|condition| StmtKind::Check(condition, fault)));
        kinds
    }

    /// A condition on the state under which some values of the choices meet `goal`.
    fn is_met_by_a_trial(&self, goal: &Expr, choices: &[VarId]) -> Expr {
        let mut trials = vec![goal.clone()];
        for &choice in choices.iter().filter(|choice| goal.contains(&Expr::Var(**choice))) {
            let values = self.values_to_try(choice, goal, choices);
            let with = |trial: &Expr, value: &Expr| {
                folded(&substituted(trial, &|var| (var == choice).then(|| value.clone())))
            };
            let next =
                trials.iter().flat_map(|trial| values.iter().map(|value| with(trial, value)));
            trials =
                next.filter(|trial| truth(trial) != Some(false)).take(MAX_PASSING_TRIALS).collect();
        }
        // A trial must not divide by zero where the program does not.
        trials.retain(|trial| !may_fail(trial));
        trials.sort_by_key(|trial| truth(trial).is_none());
        trials.dedup();
        trials.into_iter().take(MAX_PASSING_WITNESSES).fold(Expr::bool(false), or)
    }

    /// What the choice is compared with, the numbers around each constant, and 0 and 1.
    fn values_to_try(&self, choice: VarId, goal: &Expr, choices: &[VarId]) -> Vec<Expr> {
        let ty = self.types[choice.0].ty;
        let (mut values, mut numbers) = (Vec::new(), vec![Rational::ZERO, Rational::ONE]);
        let mut parts = vec![goal];
        while let Some(part) = parts.pop() {
            if let Some(number) = constant(part) {
                numbers.extend([&number - Rational::ONE, &number + Rational::ONE, number]);
                continue;
            }
            if matches!(part, Expr::Compare(..))
                && part.operands().any(|side| *side == Expr::Var(choice))
            {
                let is_state = |side: &&Expr| {
                    side.type_in(&self.types) == ty
                        && !choices.iter().any(|choice| side.contains(&Expr::Var(*choice)))
                };
                values.extend(part.operands().filter(is_state).cloned());
            }
            parts.extend(part.operands());
        }
        if ty == Type::Real {
            numbers.sort();
            let middles = numbers.windows(2).map(|pair| (&pair[0] + &pair[1]) / Rational::from(2));
            numbers.extend(middles.collect::<Vec<_>>());
        }
        numbers.retain(|number| match ty {
            Type::Bool => number.is_zero() || number.is_one(),
            Type::Int(int) => number.is_integer() && int.saturate(number) == *number,
            Type::Real => true,
        });
        for value in numbers.into_iter().map(|number| Expr::Const(number, ty)) {
            values.extend((!values.contains(&value)).then_some(value));
        }
        values
    }
}

/// Whether no run gets past this statement.
fn is_end(stmt: &Stmt) -> bool {
    matches!(&stmt.kind, StmtKind::Assume(condition) | StmtKind::Check(condition, _)
        if truth(condition) == Some(false))
}

fn has_assumption(stmt: &Stmt) -> bool {
    let all = statements(std::slice::from_ref(stmt));
    all.into_iter().any(|stmt| matches!(stmt.kind, StmtKind::Assume(_)))
}

fn size(expr: &Expr) -> usize {
    1 + expr.operands().map(size).sum::<usize>()
}
