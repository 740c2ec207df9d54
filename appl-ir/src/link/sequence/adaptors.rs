//! `rev`, `step_by` and the other adaptors. One that cannot be followed exactly still yields no
//! more items than it is given.

use super::{Direction, Item, Sequence};
use crate::link::build::Builder;
use crate::link::fold::{self, USIZE};
use crate::link::value::Value;
use crate::{ArithOp, CompareOp, Expr, Overflow, Type};

impl Sequence {
    /// `windows`, `chunks` or `chunks_exact` of a slice.
    pub fn of_pieces(method: &str, length: Expr, size: Expr) -> Self {
        let count = match method {
            "chunks" => return Self { step: Some(size), ..Self::of_length(length) },
            "windows" => {
                let overlap =
                    fold::arith(ArithOp::Sub, USIZE, size.clone(), fold::number(1, USIZE));
                fold::arith_with(ArithOp::Sub, USIZE, Overflow::Saturate, length, overlap)
            }
            _ => fold::arith(ArithOp::Div, USIZE, length, size.clone()),
        };
        Self { item: Item::Slice(size), ..Self::of_length(count) }
    }

    fn is_plain(&self) -> bool {
        self.direction == Direction::Up && self.step.is_none()
    }

    /// Whether the counter is the number of items so far.
    fn counts_items(&self) -> bool {
        self.is_plain() && self.ty == USIZE && fold::is_zero(&self.start)
    }

    /// Some of the items, and which ones is not known.
    fn thinned(self) -> Self {
        Self { item: Item::Untracked, may_stop: true, ..self }
    }

    /// For an adaptor that picks items by their place, which these no longer tell.
    fn without_places(self) -> Self {
        if self.may_stop || self.item.has_position() {
            Self { item: Item::Untracked, ..self }
        } else {
            self
        }
    }

    /// The counter's value after `count` items.
    fn after(&self, count: Expr) -> Option<Expr> {
        let fits = self.ty == USIZE
            || fold::constant(&count).is_some_and(|count| fold::fits(count, self.ty));
        let count = fold::cast(USIZE, self.ty, count);
        let place = fold::arith(ArithOp::Add, self.ty, self.start.clone(), count);
        (fits && self.is_plain()).then_some(place)
    }

    /// The items before the counter reaches `limit`, if that can be said.
    fn until(mut self, limit: Option<Expr>) -> Self {
        match limit.filter(|_| !self.inclusive) {
            Some(limit) => {
                let end =
                    self.end.map(|end| fold::arith(ArithOp::Min, self.ty, end, limit.clone()));
                self.end = end.or(Some(limit));
            }
            None => self.may_stop = true,
        }
        self
    }

    fn paired(mut self, pair: impl FnOnce(Item) -> [Item; 2]) -> Self {
        let [first, second] = pair(self.item).map(Box::new);
        self.item = Item::Pair(first, second);
        self
    }
}

impl Builder<'_> {
    pub fn adapt(
        &mut self,
        mut sequence: Sequence,
        method: &str,
        argument: Value,
    ) -> Option<Value> {
        let is_narrow = matches!(sequence.ty, Type::Int(int) if int.bits <= 64);
        let sequence = match (method, argument) {
            ("into_iter" | "copied" | "cloned", _) => sequence,
            ("map", _) => Sequence { item: Item::Untracked, ..sequence },
            ("filter" | "filter_map" | "skip_while", _) => sequence.thinned(),
            ("take_while", _) => sequence.until(None),
            ("enumerate", _) => {
                let index = if sequence.counts_items() { Item::Counter } else { Item::Position };
                sequence.paired(|item| [index, item])
            }
            ("rev", _) => {
                sequence.direction = match (sequence.direction, &sequence.step) {
                    (Direction::Up, None) => Direction::Down,
                    (Direction::Up, Some(_)) => Direction::Back,
                    (Direction::Down, None) | (Direction::Back, _) => Direction::Up,
                    (Direction::Down, Some(_)) => {
                        return Some(Sequence { item: Item::Untracked, ..sequence }.into());
                    }
                };
                sequence.without_places()
            }
            ("step_by", Value::Scalar(step)) => {
                self.assume_expr(fold::compare(
                    CompareOp::Gt,
                    step.clone(),
                    fold::number(0, USIZE),
                ));
                if sequence.step.is_none() && is_narrow {
                    Sequence { step: Some(step), ..sequence.without_places() }
                } else {
                    sequence.thinned()
                }
            }
            ("skip", Value::Scalar(count)) => match sequence.after(count) {
                Some(start) => Sequence { start, ..sequence.without_places() },
                None => sequence.thinned(),
            },
            ("take", Value::Scalar(count)) => {
                let limit = sequence.after(count);
                sequence.until(limit)
            }
            ("zip", other) => self.zip(sequence, other),
            _ => return None,
        };
        Some(sequence.into())
    }

    fn zip(&self, sequence: Sequence, other: Value) -> Sequence {
        let is_aligned =
            |other: &Sequence| sequence.counts_items() && other.counts_items() && !other.inclusive;
        let Some(other) = self.sequence(other).filter(is_aligned) else {
            return sequence.until(None).paired(|item| [item, Item::Untracked]);
        };
        let mut both = if other.end.is_some() { sequence.until(other.end) } else { sequence };
        both.may_stop |= other.may_stop;
        both.paired(|item| [item, other.item])
    }
}
