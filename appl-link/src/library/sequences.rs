//! The adaptors that turn one [`Sequence`] into another. One that cannot be followed exactly still
//! yields no more items than it is given.

use appl_ir::{ArithOp, Expr, Overflow, Type};
use appl_library::Slice;

use crate::fold::{self, USIZE};
use crate::value::{Direction, Item, Sequence};

impl Sequence {
    /// `windows`, `chunks` or `chunks_exact` of a slice.
    pub(super) fn of_pieces(method: Slice, length: Expr, size: Expr) -> Self {
        let count = match method {
            Slice::Chunks => return Self { step: Some(size), ..Self::of_length(length) },
            Slice::Windows => {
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
    pub(super) fn thinned(self) -> Self {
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
        let Type::Int(int) = self.ty else { return None };
        // The sum may pass the type's end where Rust's own counter stops short of it.
        let fits = match (fold::constant(&self.start), fold::constant(&count)) {
            (Some(start), Some(count)) => {
                fold::fits(count, self.ty) && fold::fits(&(start + count), self.ty)
            }
            (None, Some(count)) => int.bits >= 32 && *count <= u16::MAX.into(),
            (_, None) => self.ty == USIZE,
        };
        let count = fold::cast(USIZE, self.ty, count);
        let place = fold::arith(ArithOp::Add, self.ty, self.start.clone(), count);
        (fits && self.is_plain()).then_some(place)
    }

    /// The items before the counter reaches `limit`, if that can be said.
    pub(super) fn until(mut self, limit: Option<Expr>) -> Self {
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

    pub(super) fn enumerated(self) -> Self {
        let index =
            if self.counts_items() && !self.may_stop { Item::Counter } else { Item::Position };
        self.paired(|item| [index, item])
    }

    pub(super) fn reversed(mut self) -> Self {
        self.direction = match (self.direction, &self.step) {
            (Direction::Up, None) => Direction::Down,
            (Direction::Up, Some(_)) => Direction::Back,
            (Direction::Down, None) | (Direction::Back, _) => Direction::Up,
            (Direction::Down, Some(_)) => return Self { item: Item::Untracked, ..self },
        };
        self.without_places()
    }

    pub(super) fn stepped(self, step: Expr) -> Self {
        if self.step.is_none() && matches!(self.ty, Type::Int(int) if int.bits <= 64) {
            Self { step: Some(step), ..self.without_places() }
        } else {
            self.thinned()
        }
    }

    pub(super) fn skipped(self, count: Expr) -> Self {
        match self.after(count) {
            Some(start) => Self { start, ..self.without_places() },
            None => self.thinned(),
        }
    }

    pub(super) fn taken(self, count: Expr) -> Self {
        let limit = self.after(count);
        self.until(limit)
    }

    pub(super) fn zipped(self, other: Option<Self>) -> Self {
        let is_aligned =
            |other: &Self| self.counts_items() && other.counts_items() && !other.inclusive;
        let Some(other) = other.filter(is_aligned) else {
            return self.until(None).paired(|item| [item, Item::Untracked]);
        };
        let mut both = if other.end.is_some() { self.until(other.end) } else { self };
        both.may_stop |= other.may_stop;
        both.paired(|item| [item, other.item])
    }
}
