//! A user's crate with other settings than ours: edition 2021, a renamed dependency and strict
//! lints. The code itself is clean, so any finding here is in the expansion.

#![deny(warnings, missing_docs, unused, unused_qualifications, unused_results, rust_2018_idioms)]
#![deny(trivial_casts, missing_debug_implementations, clippy::pedantic, clippy::nursery)]
#![forbid(unsafe_code)]

use std::time::Duration;

use odds::{assume, nondet, opaque, prob, probabilistic, sample, tick};

const CAP: u64 = 3_000;

/// Waits between attempts.
///
/// # Panics
///
/// If the window closes.
#[probabilistic(requires = attempts > 0 && (0.0..=1.0).contains(&p))]
#[must_use]
pub fn backoff(attempts: u32, p: f64) -> Option<u64> {
    const FIRST: u64 = 100;
    let (mut window, mut log) = (FIRST, Vec::new());
    for attempt in 1..=attempts {
        if prob!(p) || nondet!() {
            return log.pop();
        }
        let wait = sample!(0..=window) + u64::from(attempt.pow(2));
        tick!(-wait / 2 + sample!(categorical(1 / 2 => 1, 1 / 2 => 2)));
        log.push(wait);
        window = (window * 2).min(CAP);
        assert!(window > 0, "the window is {window}");
    }
    None
}

/// Counts the items below the first.
#[probabilistic]
pub fn rank<T: Ord, const STEP: usize>(
    items: &mut [T],
    _unused: (),
    mut seen: impl FnMut(&T),
) -> usize {
    let mut below = 0;
    items.reverse();
    for item in items.iter().step_by(STEP) {
        seen(item);
        match item.cmp(&items[0]) {
            std::cmp::Ordering::Less if below < 10 => below += 1,
            _ => settle(0.5),
        }
    }
    below
}

#[probabilistic]
fn settle(mut x: f64) {
    while x.abs() < 3.0 && !matches!(opaque!(std::process::id()), 0 | 1) {
        x += sample!(uniform(-1.0, 2.0));
        assume!(x > -100.0);
        println!("{}", -x);
    }
}

/// A source of waits.
#[probabilistic]
pub trait Pace {
    /// The next one.
    fn wait(&mut self) -> Duration;

    /// The next two.
    fn two(&mut self) -> Duration {
        self.wait() + self.wait()
    }
}

/// Waits that grow.
#[probabilistic]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Growing<T> {
    step: Step,
    tag: T,
}

#[probabilistic]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Step {
    #[default]
    First,
    Later {
        count: u32,
    },
}

#[probabilistic]
impl<T: Copy> Growing<T> {
    /// From the start.
    pub const fn new(tag: T) -> Self {
        Self { step: Step::First, tag }
    }

    /// Hands two waits to `pause`.
    pub async fn pause(mut self, mut pause: impl AsyncFnMut(Duration)) -> T {
        pause(self.two()).await;
        self.tag
    }
}

#[probabilistic]
impl<T> Pace for Growing<T> {
    fn wait(&mut self) -> Duration {
        let count = match self.step {
            Step::First => 1,
            Step::Later { count } => count + 1,
        };
        self.step = Step::Later { count };
        Duration::from_secs((0..count).map(|round| u64::from(round) + 1).sum())
    }
}

/// Ones, until a coin fails.
#[probabilistic]
#[derive(Debug)]
pub struct Tosses;

#[probabilistic]
impl Iterator for Tosses {
    type Item = u32;

    fn next(&mut self) -> Option<u32> {
        prob!(0.5).then_some(1)
    }
}

#[test]
fn the_functions_run() {
    assert_eq!(Growing::new(()).two(), Duration::from_secs(4));
    assert_eq!(backoff(3, 1.0), None);
    assert_eq!(rank::<_, 1>(&mut [1, 2, 3], (), |_| {}), 2);
    assert_eq!(rank::program::<2>().to_string().matches("func ").count(), 2);
}
