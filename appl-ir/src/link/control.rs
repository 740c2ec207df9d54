//! Statements, branches, loops and jumps.

use super::build::Builder;
use super::shape::Shape;
use super::value::Value;
use crate::syntax::Node;
use crate::{Expr, Guard, Label, Stmt, StmtKind};

/// Where a `break` and a `continue` go.
#[derive(Clone)]
pub(super) struct JumpTarget {
    exit: Label,
    next_round: StmtKind,
    /// The variables that take a `break`'s value.
    result: Value,
    shape: Shape,
}

impl Builder<'_> {
    /// Lowers a node that is there for its effect.
    pub fn statement(&mut self, node: &Node, want: &Shape) -> Value {
        match node {
            Node::Assign(target, value) => self.assignment(target, value),
            Node::Update(op, types, target, value) => {
                self.update(*op, self.shape(*types), target, value)
            }
            Node::Let(pattern, value) => self.let_statement(pattern, *value),
            Node::LetElse(test, otherwise) => {
                let condition = self.condition(test);
                let otherwise = self.statements(|this| {
                    this.effects(otherwise);
                    this.assume_expr(Expr::bool(false));
                });
                self.branch(condition, Vec::new(), otherwise);
            }
            Node::Tick(amount) => {
                let amount = self.real(amount);
                self.emit(StmtKind::Tick(amount));
            }
            Node::Assume(condition) => {
                let condition = self.condition(condition);
                self.assume(condition);
            }
            Node::Try(operand) => return self.question_mark(operand),
            Node::MayReturn => self.return_unless(Guard::Unknown),
            _ => {
                self.jump(node);
                return Value::unreachable(want);
            }
        }
        Value::Untracked
    }

    fn jump(&mut self, node: &Node) {
        match node {
            Node::Break(label, value) => {
                let JumpTarget { exit, result, shape, .. } = self.targets[label].clone();
                if let Some(value) = value {
                    self.evaluate_into(&result, value, &shape);
                }
                self.emit(StmtKind::Break(exit));
            }
            Node::Continue(label) => self.emit(self.targets[label].next_round.clone()),
            Node::Return(value) => self.leave_with(value.unwrap_or(&Node::Untracked(&[]))),
            Node::Panic => self.assume_expr(Expr::bool(false)),
            _ => unreachable!("`Builder::lower` handles {node:?}"),
        }
    }

    /// Returns the value of `node`.
    pub fn leave_with(&mut self, node: &Node) {
        let value = self.lower(node, &self.signature.result);
        let outer = self.span;
        if let Node::Block(_, Some(Node::At(site, _))) = node {
            self.span = self.description.source.sites[*site];
        }
        let results = self.flatten(value, &self.signature.result);
        self.emit(StmtKind::Return(results));
        self.span = outer;
    }

    fn return_unless(&mut self, guard: Guard) {
        let leave = self.statements(|this| this.leave_with(&Node::Untracked(&[])));
        self.branch(self.guard(guard), Vec::new(), leave);
    }

    fn question_mark(&mut self, operand: &Node) -> Value {
        let (guard, value) = match self.lower(operand, &Shape::Untracked) {
            Value::Optional(is_some, payload) => (Guard::Test(is_some), *payload),
            _ => (Guard::Unknown, Value::Untracked),
        };
        self.return_unless(guard);
        value
    }

    pub fn if_else(
        &mut self,
        condition: &Node,
        then: &Node,
        otherwise: Option<&Node>,
        want: &Shape,
    ) -> Value {
        let result = self.allocate(want);
        let condition = self.condition(condition);
        let then = self.statements(|this| this.evaluate_into(&result, then, want));
        let otherwise = otherwise.unwrap_or(&Node::Untracked(&[]));
        let otherwise = self.statements(|this| this.evaluate_into(&result, otherwise, want));
        self.branch(condition, then, otherwise);
        result
    }

    /// Declares a label of the source. `next_round` is what `continue` does.
    pub fn open(
        &mut self,
        label: usize,
        next_round: impl FnOnce(Label) -> StmtKind,
        shape: &Shape,
    ) -> (Label, Value) {
        let (exit, result) = (self.label(), self.allocate(shape));
        let target = JumpTarget {
            exit,
            next_round: next_round(exit),
            result: result.clone(),
            shape: shape.clone(),
        };
        self.targets.insert(label, target);
        (exit, result)
    }

    pub fn labelled(&mut self, label: usize, body: &Node, want: &Shape) -> Value {
        let (exit, result) = self.open(label, StmtKind::Break, want);
        let body = self.statements(|this| this.evaluate_into(&result, body, want));
        self.emit(StmtKind::Block(exit, body));
        result
    }

    /// `loop`, or `while` if there is a condition.
    pub fn repeat(
        &mut self,
        label: usize,
        condition: Option<&Node>,
        body: &Node,
        want: &Shape,
    ) -> Value {
        let (exit, result) = self.open(label, StmtKind::Continue, want);
        let condition = self.condition(condition.unwrap_or(&Node::Bool(true)));
        let body = self.statements(|this| this.effects(body));
        let round = self.statements(|this| this.branch(condition, body, this.leave(exit)));
        self.emit(StmtKind::Loop(exit, round));
        result
    }

    pub fn leave(&self, label: Label) -> Vec<Stmt> {
        vec![Stmt { kind: StmtKind::Break(label), span: self.span }]
    }
}
