//! Symbolic evaluation of expressions.
//!
//! Where the value depends on the state, as with `x.min(y)`, the evaluator follows a script of
//! answers. Running it on every script gives every case, and keeps its own code straight.

use appl_ir::{CompareOp, Expr, Type, UnaryOp};

use super::draw::Draw;
use super::path::SymbolicPath;
use super::{Check, CheckKind};
use crate::limits::MAX_STATEMENT_CASES;
use crate::math::{Constraint, Cut, Polynomial, Var};
use crate::model::flow::Node;

/// Why the evaluation of an operation did not finish.
pub(super) enum Stop {
    /// A check fails on this path.
    Fails(Check),
    /// No state takes this path.
    Infeasible,
    /// The path cannot go on without a new location.
    Cut,
    /// The operation needs the value of a draw. If there is a constraint, knowing whether that holds is
    /// enough.
    Draw(Var, Option<Constraint>),
    /// It needs to know on which side of this cut a draw falls.
    Parts(Var, Box<Cut<Polynomial>>),
}

pub(super) type Evaluated<T> = Result<T, Stop>;

pub(super) struct Evaluator<'a> {
    pub path: SymbolicPath,
    pub node: &'a Node<'a>,
    script: &'a mut Vec<bool>,
    asked: usize,
}

impl Evaluator<'_> {
    /// Every way in which `operation` can go from `path`, unless there are too many.
    pub fn all_cases<T>(
        node: &Node,
        path: &SymbolicPath,
        mut operation: impl FnMut(&mut Evaluator) -> Evaluated<T>,
    ) -> Option<Vec<(SymbolicPath, Evaluated<T>)>> {
        let (mut script, mut cases) = (Vec::new(), Vec::new());
        while cases.len() < MAX_STATEMENT_CASES {
            let mut evaluator =
                Evaluator { path: path.clone(), node, script: &mut script, asked: 0 };
            let result = operation(&mut evaluator);
            cases.push((evaluator.path, result));
            let Some(last_yes) = script.iter().rposition(|&answer| answer) else {
                return Some(cases);
            };
            script.truncate(last_yes);
            script.push(false);
        }
        None
    }

    /// Both answers, one on each run.
    pub fn either(&mut self) -> bool {
        if self.asked == self.script.len() {
            self.script.push(true);
        }
        self.asked += 1;
        self.script[self.asked - 1]
    }

    /// Whether `value ≥ 0`.
    pub fn is_nonnegative(&mut self, value: &Polynomial) -> Evaluated<bool> {
        let constraint = self.path.constraint(value, false);
        if let Some(draw) = self.path.draw_in(value) {
            if let Some(holds) = draw.decide(&constraint) {
                return Ok(holds);
            }
            let splits = |draw: &&Draw| {
                value.mentions(|var| var == draw.var) && draw.split(Some(&constraint)).is_some()
            };
            let (first, split) =
                (draw.var, self.path.draws.iter().find(splits).map(|draw| draw.var));
            if split.is_none()
                && self.path.cuts_draws
                && let Some(holds) = self.test_draw(&constraint)?
            {
                return Ok(holds);
            }
            return Err(Stop::Draw(split.unwrap_or(first), Some(constraint)));
        }
        Ok(self.path.guard.decide(&constraint).unwrap_or_else(|| {
            let holds = self.either();
            self.path.guard.add(if holds { constraint } else { constraint.negated() });
            holds
        }))
    }

    pub fn is_at_most(&mut self, left: &Polynomial, right: &Polynomial) -> Evaluated<bool> {
        self.is_nonnegative(&(right - left))
    }

    pub fn compare(
        &mut self,
        op: CompareOp,
        left: &Polynomial,
        right: &Polynomial,
    ) -> Evaluated<bool> {
        Ok(match op {
            CompareOp::Le => self.is_at_most(left, right)?,
            CompareOp::Ge => self.is_at_most(right, left)?,
            CompareOp::Lt => !self.is_at_most(right, left)?,
            CompareOp::Gt => !self.is_at_most(left, right)?,
            CompareOp::Eq => self.is_at_most(left, right)? && self.is_at_most(right, left)?,
            CompareOp::Ne => !self.compare(CompareOp::Eq, left, right)?,
        })
    }

    /// Goes on only where the check `holds`.
    pub fn check(&mut self, holds: bool, kind: CheckKind) -> Evaluated<()> {
        let check = Check { span: self.node.span, kind };
        if !holds {
            return Err(Stop::Fails(check));
        }
        self.path.passes.push(check);
        Ok(())
    }

    /// Goes on only if `value` depends on no draw.
    pub fn settled(&self, value: &Polynomial) -> Evaluated<()> {
        self.path.draw_in(value).map_or(Ok(()), |draw| Err(Stop::Draw(draw.var, None)))
    }

    /// A new local. A case's locals are chosen before its draws, so this one must not depend on any.
    pub fn local(&mut self, ty: Type) -> Evaluated<Polynomial> {
        let var = self.path.locals.next().ok_or(Stop::Cut)?;
        self.path.is_integer[var as usize] = ty != Type::Real;
        Ok(Polynomial::var(var))
    }

    /// Records a fact that defines a local: `low ≤ high`.
    pub fn define(&mut self, low: &Polynomial, high: &Polynomial) -> Evaluated<()> {
        let constraint = self.path.constraint(&(high - low), false);
        if self.path.guard.add(constraint) { Ok(()) } else { Err(Stop::Infeasible) }
    }

    /// A new local of which only its range is known.
    pub fn between(
        &mut self,
        ty: Type,
        low: &Polynomial,
        high: &Polynomial,
    ) -> Evaluated<Polynomial> {
        let value = self.local(ty)?;
        self.define(low, &value)?;
        self.define(&value, high)?;
        Ok(value)
    }

    /// The value of an expression of type `bool`.
    pub fn holds(&mut self, expr: &Expr) -> Evaluated<bool> {
        match expr {
            Expr::Compare(op, left, right) => {
                let (left, right) = (self.value(left)?, self.value(right)?);
                self.compare(*op, &left, &right)
            }
            Expr::And(left, right) => Ok(self.holds(left)? && self.holds(right)?),
            Expr::Or(left, right) => Ok(self.holds(left)? || self.holds(right)?),
            Expr::Unary(UnaryOp::Not, _, operand) => Ok(!self.holds(operand)?),
            _ => {
                let value = self.value(expr)?;
                self.is_nonnegative(&value.plus_number(-1))
            }
        }
    }

    pub fn value(&mut self, expr: &Expr) -> Evaluated<Polynomial> {
        match expr {
            Expr::Const(value, _) => Ok(Polynomial::number(value.clone())),
            // A slot without a value is unassigned, which Rust allows only where no run reads it.
            Expr::Var(var) => self.path.values.get(var).cloned().ok_or(Stop::Infeasible),
            Expr::Unary(op, ty, operand) => {
                let operand = self.value(operand)?;
                self.unary(*op, *ty, operand)
            }
            Expr::Arith { op, ty, overflow, left, right } => {
                let (left, right) = (self.value(left)?, self.value(right)?);
                self.binary(*op, *ty, *overflow, left, right)
            }
            Expr::Cast { from, to, value } => {
                let value = self.value(value)?;
                self.cast(*from, *to, value)
            }
            Expr::Compare(..) | Expr::And(..) | Expr::Or(..) => {
                Ok(Polynomial::number(self.holds(expr)?))
            }
        }
    }
}
