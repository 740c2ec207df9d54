// The items that generated functions use.

use std::cmp::Ordering;
use std::mem;
use std::time::Duration;

/// Yields the numbers below its own, downwards.
#[probabilistic]
#[derive(Clone, Debug)]
pub struct Countdown(pub u8);

#[probabilistic]
impl Iterator for Countdown {
    type Item = u8;

    fn next(&mut self) -> Option<u8> {
        self.0 = self.0.checked_sub(1)?;
        Some(self.0)
    }
}

#[probabilistic]
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Pair {
    pub wide: i64,
    pub byte: u8,
}

#[probabilistic]
impl Pair {
    const UNIT: Self = Self { wide: 1, byte: 1 };

    const fn new(wide: i64, byte: u8) -> Self {
        Self { wide, byte }
    }

    fn total(&self) -> i64 {
        self.wide + self.byte as i64
    }

    fn bump(&mut self, by: i64) -> i64 {
        tick!(1.0);
        self.wide += by;
        self.wide
    }

    fn with_byte(mut self, byte: u8) -> Self {
        self.byte = byte;
        self
    }

    fn wide_mut(&mut self) -> &mut i64 {
        &mut self.wide
    }
}

#[probabilistic]
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Event {
    #[default]
    Idle,
    Byte(u8),
    Move {
        by: i64,
        from: Pair,
    },
}

#[probabilistic]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    Low = 3,
    #[default]
    Middle,
    High = 10,
}

#[probabilistic]
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Both<T>(pub T, pub T);

#[probabilistic]
impl<T> Both<T> {
    fn flip(&mut self) {
        mem::swap(&mut self.0, &mut self.1);
    }
}

#[probabilistic]
pub trait Score {
    const BONUS: i64 = 2;

    fn score(&self) -> i64;

    fn advance(&mut self);

    fn next_score(&mut self) -> i64 {
        self.advance();
        self.score() + Self::BONUS
    }
}

#[probabilistic]
impl Score for Pair {
    fn score(&self) -> i64 {
        self.total()
    }

    fn advance(&mut self) {
        self.bump(3);
    }
}

#[probabilistic]
impl Score for Event {
    const BONUS: i64 = 5;

    fn score(&self) -> i64 {
        match self {
            Self::Idle => -1,
            Self::Byte(byte) => *byte as i64,
            Self::Move { by, from } => by + from.total(),
        }
    }

    fn advance(&mut self) {
        match self {
            Self::Idle => *self = Self::Byte(2),
            Self::Byte(byte) => *self = Self::Move { by: 1, from: Pair::new(0, *byte) },
            Self::Move { by, .. } => *by += 1,
        }
    }
}

#[probabilistic]
fn score_twice<S: Score>(scored: &mut S) -> i64 {
    scored.next_score() + S::next_score(scored)
}

#[probabilistic]
fn twice<T>(value: T, mut change: impl FnMut(T) -> T) -> T {
    let once = change(value);
    change(once)
}

#[probabilistic]
fn exchange<T>(place: &mut T, value: T) -> T {
    mem::replace(place, value)
}

#[probabilistic]
fn difference(left: Option<u8>, right: Option<u8>) -> Option<u8> {
    let left = left?;
    tick!(1.0);
    left.checked_sub(right?)
}

#[probabilistic]
fn halved(given: Result<u8, bool>) -> Result<u8, i64> {
    Ok(given? / 2)
}

#[probabilistic]
async fn later<T>(value: T) -> T {
    tick!(2.0);
    value
}

#[probabilistic]
async fn twice_later<T>(value: T, mut change: impl AsyncFnMut(T) -> T) -> T {
    let once = change(value).await;
    change(once).await
}
