//! Iterators that count, and `for`.

mod adaptors;

use super::binding::Adopt;
use super::build::{Builder, assigned};
use super::fold::{self, USIZE, WIDE};
use super::shape::Shape;
use super::value::Value;
use crate::syntax::{Node, Pattern};
use crate::{ArithOp, CompareOp, Expr, Guard, Label, Stmt, StmtKind, Type, VarId};

/// An iterator with one item for each value that a counter takes in a range.
#[derive(Clone, Debug)]
pub(super) struct Sequence {
    ty: Type,
    start: Expr,
    end: Option<Expr>,
    inclusive: bool,
    direction: Direction,
    /// A `usize`; 1 if absent.
    step: Option<Expr>,
    item: Item,
    /// Whether untracked code may end it early.
    may_stop: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Direction {
    Up,
    /// From the end: `.rev().step_by(k)`.
    Down,
    /// Back through the values that stepping up would reach: `.step_by(k).rev()`.
    Back,
}

#[derive(Clone, Debug)]
enum Item {
    Untracked,
    Counter,
    /// The number of items before this one.
    Position,
    Slice(Expr),
    Pair(Box<Item>, Box<Item>),
}

impl From<Sequence> for Value {
    fn from(sequence: Sequence) -> Self {
        Self::Sequence(sequence.into())
    }
}

impl Sequence {
    fn counting(ty: Type, start: Expr, end: Option<Expr>, inclusive: bool, item: Item) -> Self {
        Self {
            ty,
            start,
            end,
            inclusive,
            direction: Direction::Up,
            step: None,
            item,
            may_stop: false,
        }
    }

    /// The elements of a slice.
    pub fn of_length(length: Expr) -> Self {
        Self::counting(USIZE, fold::number(0, USIZE), Some(length), false, Item::Untracked)
    }

    pub fn exprs_mut(&mut self) -> Vec<&mut Expr> {
        let mut exprs = vec![&mut self.start];
        exprs.extend(self.end.iter_mut().chain(&mut self.step));
        let mut items = vec![&mut self.item];
        while let Some(item) = items.pop() {
            match item {
                Item::Slice(length) => exprs.push(length),
                Item::Pair(first, second) => items.extend([&mut **first, &mut **second]),
                _ => {}
            }
        }
        exprs
    }
}

impl Item {
    fn value(&self, counter: VarId, position: VarId) -> Value {
        match self {
            Self::Untracked => Value::Untracked,
            Self::Counter => Value::Scalar(Expr::Var(counter)),
            Self::Position => Value::Scalar(Expr::Var(position)),
            Self::Slice(length) => Value::Slice(length.clone()),
            Self::Pair(first, second) => {
                Value::Tuple(vec![first.value(counter, position), second.value(counter, position)])
            }
        }
    }

    fn has_position(&self) -> bool {
        match self {
            Self::Pair(first, second) => first.has_position() || second.has_position(),
            _ => matches!(self, Self::Position),
        }
    }
}

impl Builder<'_> {
    /// What iterating over `value` yields, if that is known.
    pub fn sequence(&self, value: Value) -> Option<Sequence> {
        match value {
            Value::Sequence(sequence) => Some(*sequence),
            Value::Range { start, mut end, mut inclusive } => {
                let ty = Some(self.type_of(&start)).filter(|ty| matches!(ty, Type::Int(_)))?;
                let next =
                    end.clone().map(|end| fold::arith(ArithOp::Add, ty, end, fold::number(1, ty)));
                if inclusive && matches!(next, Some(Expr::Const(..))) {
                    (end, inclusive) = (next, false);
                }
                Some(Sequence::counting(ty, start, end, inclusive, Item::Counter))
            }
            other => other.length().map(Sequence::of_length),
        }
    }

    pub fn for_loop(
        &mut self,
        label: usize,
        pattern: &Pattern,
        items: &Node,
        body: &Node,
    ) -> Value {
        let items = self.lower(items, &Shape::Untracked);
        let round = self.label();
        let (exit, _) = self.open(label, |_| StmtKind::Break(round), &Shape::Untracked);
        let mut sequence = self.sequence(items);
        let counter = self.temporary(sequence.as_ref().map_or(USIZE, |sequence| sequence.ty));
        let position = self.temporary(USIZE);
        if let Some(sequence) = &mut sequence {
            self.keep_sizes(&mut sequence.item);
        }
        let item =
            sequence.as_ref().map_or(Value::Untracked, |it| it.item.value(counter, position));
        let mut body = self.statements(|this| {
            this.bind(pattern, item, Adopt::IfImmutable);
            let body = this.statements(|this| this.effects(body));
            this.emit(StmtKind::Block(round, body));
        });
        if sequence.as_ref().is_none_or(|sequence| sequence.may_stop) {
            body = self
                .statements(|this| this.branch(this.guard(Guard::Unknown), body, this.leave(exit)));
        }
        let Some(sequence) = sequence else {
            self.emit(StmtKind::Loop(exit, body));
            return Value::Untracked;
        };
        let mut bounds = [Value::from(sequence)];
        self.protect(&mut bounds, &assigned(&body));
        let [Value::Sequence(sequence)] = bounds else { return Value::Untracked };
        if sequence.item.has_position() {
            self.emit(StmtKind::Assign(position, fold::number(0, USIZE)));
            body.extend(self.advance(position, ArithOp::Add));
        }
        self.name(&Value::Scalar(Expr::Var(counter)), "i");
        self.count(*sequence, counter, exit, body);
        Value::Untracked
    }

    /// An item's length is read in every round, whatever the body does to what it came from.
    fn keep_sizes(&mut self, item: &mut Item) {
        match item {
            Item::Slice(length) if fold::constant(length).is_none() => self.keep(length),
            Item::Pair(first, second) => {
                [first, second].into_iter().for_each(|item| self.keep_sizes(item))
            }
            _ => {}
        }
    }

    fn advance(&mut self, var: VarId, op: ArithOp) -> Vec<Stmt> {
        let ty = self.variables[var.0].ty;
        let next = fold::arith(op, ty, Expr::Var(var), fold::number(1, ty));
        self.statements(|this| this.emit(StmtKind::Assign(var, next)))
    }

    /// Emits the loop. The counter never leaves the range, and so never its type.
    fn count(&mut self, sequence: Sequence, counter: VarId, exit: Label, mut body: Vec<Stmt>) {
        if sequence.step.is_some() || sequence.inclusive {
            return self.count_with_test_last(sequence, counter, exit, body);
        }
        let (first, goes_on) = match (sequence.direction, sequence.end) {
            (Direction::Down | Direction::Back, Some(end)) => {
                body.splice(..0, self.advance(counter, ArithOp::Sub));
                (end, fold::compare(CompareOp::Gt, Expr::Var(counter), sequence.start))
            }
            (_, end) => {
                body.extend(self.advance(counter, ArithOp::Add));
                let goes_on = end.map(|end| fold::below(Expr::Var(counter), end, false));
                (sequence.start, goes_on.unwrap_or(Expr::bool(true)))
            }
        };
        self.emit(StmtKind::Assign(counter, first));
        let round = self.statements(|this| this.branch(this.test(goes_on), body, this.leave(exit)));
        self.emit(StmtKind::Loop(exit, round));
    }

    fn count_with_test_last(
        &mut self,
        sequence: Sequence,
        counter: VarId,
        exit: Label,
        mut body: Vec<Stmt>,
    ) {
        let Sequence { ty, start, end, inclusive, direction, step, .. } = sequence;
        let (wide, current) = (|value: Expr| fold::cast(ty, WIDE, value), Expr::Var(counter));
        let below_end = |value: Expr, end: Option<Expr>| {
            end.map_or(Expr::bool(true), |end| fold::below(value, end, inclusive))
        };
        let is_up = direction == Direction::Up;
        let op = if is_up { ArithOp::Add } else { ArithOp::Sub };
        let last =
            end.clone().map(|end| fold::arith(ArithOp::Sub, ty, end, fold::number(!inclusive, ty)));
        let mut first = last.clone().filter(|_| !is_up).unwrap_or(start.clone());
        let (goes_on, next) = match step {
            None => {
                let (low, high) = if is_up {
                    (current.clone(), last.unwrap_or(current.clone()))
                } else {
                    (start.clone(), current.clone())
                };
                (fold::below(low, high, false), fold::arith(op, ty, current, fold::number(1, ty)))
            }
            Some(step) => {
                let stride = fold::cast(USIZE, WIDE, step.clone());
                if direction == Direction::Back {
                    let span =
                        fold::arith(ArithOp::Sub, WIDE, wide(first.clone()), wide(start.clone()));
                    let excess = fold::arith(ArithOp::Rem, WIDE, span, stride.clone());
                    first =
                        fold::cast(WIDE, ty, fold::arith(ArithOp::Sub, WIDE, wide(first), excess));
                }
                let reached = fold::arith(op, WIDE, wide(current.clone()), stride);
                let goes_on = if is_up {
                    below_end(reached.clone(), end.clone().map(wide))
                } else {
                    fold::compare(CompareOp::Ge, reached.clone(), wide(start.clone()))
                };
                let fits =
                    ty == USIZE || fold::constant(&step).is_some_and(|step| fold::fits(step, ty));
                let direct =
                    fits.then(|| fold::arith(op, ty, current, fold::cast(USIZE, ty, step)));
                (goes_on, direct.unwrap_or_else(|| fold::cast(WIDE, ty, reached)))
            }
        };
        let advance = self.statements(|this| this.emit(StmtKind::Assign(counter, next)));
        body.extend(
            self.statements(|this| this.branch(this.test(goes_on), advance, this.leave(exit))),
        );
        let all = self.statements(|this| {
            this.emit(StmtKind::Assign(counter, first));
            this.emit(StmtKind::Loop(exit, body));
        });
        self.branch(self.test(below_end(start, end)), all, Vec::new());
    }
}
