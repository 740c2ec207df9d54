//! Finds the totals: variables that are only added to, and then ticked.
//!
//! If the rest of every run costs a constant weight times a variable, plus what does not depend on
//! that variable, the product can be paid at once. States then need not hold the variable, so it
//! may be continuous or unbounded. Paying early changes the cost of a run that fails or never ends,
//! so the result counts only where no run does either.

use std::collections::{BTreeMap, BTreeSet};

use appl_ir::{ArithOp, Expr, Guard, Overflow, Rational, StmtKind, Type, UnaryOp, VarId};

use crate::model::{Node, Routine, constant, may_fail};

/// A smaller cap is meant to be reached, so the variable under it is no total.
const LEAST_CEILING: i64 = i32::MAX as i64;

/// What the totals mean for one instruction.
#[derive(Clone, Default)]
pub(super) struct Totals {
    /// The totals that are paid for when a path ends here.
    pub due: Vec<(VarId, Weight)>,
    /// Whether it is a condition on a total, which has to be taken on trust.
    pub is_trusted: bool,
    /// If it adds to a total with saturation: the plain sum, and the ceiling that it must not pass.
    pub ceiling: Option<(Expr, Rational)>,
}

#[derive(Clone, Default, PartialEq)]
pub(super) struct Weight {
    /// What the rest of the run costs for each unit of the variable.
    pub factor: Rational,
    /// Whether that holds only while a later sum stays below a ceiling. States then hold the
    /// variable's greatest value.
    pub has_ceiling: bool,
}

/// How the rest of a run depends on each variable. It does not depend on those that are not listed.
#[derive(Clone, Default, PartialEq)]
struct Uses {
    /// Whether a run from here is known to return. Until one is, there are no weights.
    returns: bool,
    weights: BTreeMap<VarId, Weight>,
    /// The variables whose own values matter.
    needed: BTreeSet<VarId>,
}

/// One entry for each instruction.
pub(super) fn of(routine: &Routine) -> Vec<Totals> {
    let instructions = &routine.nodes;
    let mut uses = vec![Uses::default(); instructions.len()];
    // A weight can only appear, gain a ceiling, or give way to being needed, so this ends.
    let mut has_changed = true;
    while std::mem::take(&mut has_changed) {
        for at in 0..instructions.len() {
            let joined = uses[at].join(&before(routine, at, &uses));
            has_changed |= joined != uses[at];
            uses[at] = joined;
        }
    }
    let due = |at: usize| {
        let ends_paths = matches!(
            instructions[at].kind,
            StmtKind::Loop(..)
                | StmtKind::Call { .. }
                | StmtKind::Unknown(_)
                | StmtKind::If(Guard::Nondet | Guard::Unknown, ..)
        );
        let live = instructions[at].live.iter().copied().filter(|_| ends_paths && uses[at].returns);
        let totals = live.filter(|var| !uses[at].needed.contains(var));
        totals.map(|var| (var, uses[at].weights.get(&var).cloned().unwrap_or_default())).collect()
    };
    let mut all: Vec<Totals> =
        (0..instructions.len()).map(|at| Totals { due: due(at), ..Totals::default() }).collect();
    let paid =
        derived_from(all.iter().flat_map(|own| &own.due).map(|due| due.0).collect(), instructions);
    for (at, Node { kind, next, .. }) in instructions.iter().enumerate() {
        let reads_total = |value: &Expr| {
            variables(value).iter().any(|var| paid.contains(var) && !uses[at].needed.contains(var))
        };
        match kind {
            StmtKind::Assume(condition) => all[at].is_trusted = reads_total(condition),
            StmtKind::Assign(var, value) if uses[next[0]].weights.contains_key(var) => {
                all[at].ceiling = saturating_sum(value).filter(|_| reads_total(value));
            }
            _ => {}
        }
    }
    all
}

/// The uses before an instruction, given those before its successors.
fn before(routine: &Routine, at: usize, uses: &[Uses]) -> Uses {
    let Node { kind, next, .. } = &routine.nodes[at];
    let mut uses = next.iter().fold(Uses::default(), |all, &next| all.join(&uses[next]));
    match kind {
        StmtKind::Assign(var, value) => {
            let weight = uses.weights.remove(var);
            if uses.needed.remove(var) || may_fail(value) {
                uses.need(value);
            } else if let Some(weight) = weight {
                match saturating_sum(value) {
                    Some((sum, _)) => uses.weigh(&sum, Weight { has_ceiling: true, ..weight }),
                    None => uses.weigh(value, weight),
                }
            }
        }

        StmtKind::Tick(value, _) => {
            uses.weigh(value, Weight { factor: Rational::ONE, has_ceiling: false })
        }
        StmtKind::Assume(condition) if *condition == Expr::bool(false) => return Uses::default(),
        // A condition on reals is mostly a check for overflow, which should not cost the total.
        StmtKind::Assume(condition) => {
            let is_real = |var: &VarId| routine.variables[var.0].ty == Type::Real;
            let others = variables(condition).into_iter().filter(|var| !is_real(var));
            others.for_each(|var| uses.need(&Expr::Var(var)));
        }
        _ => {
            uses.returns |= matches!(kind, StmtKind::Return(_));
            kind.written().iter().for_each(|var| uses.forget(*var));
            kind.exprs().into_iter().for_each(|value| uses.need(value));
        }
    }
    uses
}

impl Uses {
    /// For a run that goes on as either does. A variable with two weights is needed.
    fn join(&self, other: &Self) -> Self {
        let mut joined = Self {
            returns: self.returns || other.returns,
            weights: BTreeMap::new(),
            needed: &self.needed | &other.needed,
        };
        for &var in self.weights.keys().chain(other.weights.keys()) {
            let returning = [self, other].into_iter().filter(|uses| uses.returns);
            let weights: Vec<Weight> =
                returning.map(|uses| uses.weights.get(&var).cloned().unwrap_or_default()).collect();
            if joined.needed.contains(&var)
                || weights.iter().any(|own| own.factor != weights[0].factor)
            {
                joined.needed.insert(var);
            } else {
                let has_ceiling = weights.iter().any(|own| own.has_ceiling);
                joined.weights.insert(var, Weight { has_ceiling, ..weights[0].clone() });
            }
        }
        joined
    }

    /// Records that the rest of the run costs `weight` times `value` more.
    fn weigh(&mut self, value: &Expr, weight: Weight) {
        match value {
            Expr::Var(var) if self.returns && !self.needed.contains(var) => {
                let own = self.weights.entry(*var).or_default();
                own.factor += weight.factor;
                own.has_ceiling |= weight.has_ceiling;
            }
            Expr::Var(_) => {}
            Expr::Unary(UnaryOp::Neg, _, operand) => {
                self.weigh_multiple(operand, &weight, -Rational::ONE)
            }
            Expr::Cast { from, to, value } if is_widening(*from, *to) => {
                self.weigh_multiple(value, &weight, Rational::ONE)
            }
            Expr::Arith { op, ty, overflow: Overflow::Fail, left, right } => {
                match (op, constant(left), constant(right)) {
                    (ArithOp::Add | ArithOp::Sub, ..) => {
                        self.weigh_multiple(left, &weight, Rational::ONE);
                        self.weigh_multiple(
                            right,
                            &weight,
                            Rational::from(if *op == ArithOp::Add { 1 } else { -1 }),
                        );
                    }
                    (ArithOp::Mul, Some(factor), _) => self.weigh_multiple(right, &weight, factor),
                    (ArithOp::Mul, _, Some(factor)) => self.weigh_multiple(left, &weight, factor),
                    (ArithOp::Div, _, Some(divisor)) if *ty == Type::Real && !divisor.is_zero() => {
                        self.weigh_multiple(left, &weight, Rational::ONE / divisor);
                    }
                    _ => self.need(value),
                }
            }
            _ => self.need(value),
        }
    }

    fn weigh_multiple(&mut self, value: &Expr, weight: &Weight, factor: Rational) {
        // Only a sum that rises with a total is greatest at the total's greatest value.
        if weight.has_ceiling && factor.is_negative() {
            self.need(value);
        } else {
            self.weigh(value, Weight { factor: factor * &weight.factor, ..*weight });
        }
    }

    fn need(&mut self, value: &Expr) {
        value.for_each_var(&mut |var| {
            self.weights.remove(&var);
            self.needed.insert(var);
        });
    }

    fn forget(&mut self, var: VarId) {
        self.weights.remove(&var);
        self.needed.remove(&var);
    }
}

/// If `value` stops at the end of a wide type: what it is below that ceiling, and the ceiling.
fn saturating_sum(value: &Expr) -> Option<(Expr, Rational)> {
    let Expr::Arith { op, ty, overflow, left, right } = value else { return None };
    let (sum, ceiling) = match (op, ty, overflow) {
        (ArithOp::Min, Type::Real, _) => ((**left).clone(), constant(right)?),
        (ArithOp::Add, Type::Int(int), Overflow::Saturate) if !int.signed => {
            (Expr::arith(*op, *ty, (**left).clone(), (**right).clone()), int.max())
        }
        _ => return None,
    };
    (ceiling >= Rational::from(LEAST_CEILING)).then_some((sum, ceiling))
}

fn is_widening(from: Type, to: Type) -> bool {
    match (from, to) {
        (Type::Int(from), Type::Int(to)) => to.min() <= from.min() && from.max() <= to.max(),
        _ => to == Type::Real,
    }
}

/// The variables in `all`, and every variable that some assignment computes from them.
fn derived_from(mut all: BTreeSet<VarId>, instructions: &[Node]) -> BTreeSet<VarId> {
    let mut has_grown = true;
    while std::mem::take(&mut has_grown) {
        for instruction in instructions.iter().rev() {
            if let StmtKind::Assign(var, value) = &instruction.kind
                && variables(value).iter().any(|read| all.contains(read))
            {
                has_grown |= all.insert(*var);
            }
        }
    }
    all
}

fn variables(value: &Expr) -> Vec<VarId> {
    let mut all = Vec::new();
    value.for_each_var(&mut |var| all.push(var));
    all
}
