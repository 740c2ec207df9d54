//! Programs whose moments are known. The values are in known.tsv.

use appl::prelude::*;

#[probabilistic(requires = d > 0.0)]
pub fn walk(d: f64) {
    let mut x = 0.0;
    while x < d {
        x += sample!(uniform(-1.0, 2.0));
        tick!(1);
    }
}

#[probabilistic(requires = d > 0.0)]
pub fn walk_recursive(d: f64) {
    walk_from(0.0, d);
}

#[probabilistic]
fn walk_from(x: f64, d: f64) {
    if x < d {
        let step = sample!(uniform(-1.0, 2.0));
        walk_from(x + step, d);
        tick!(1);
    }
}

#[probabilistic(requires = x >= 0)]
pub fn biased_walk(mut x: i64) {
    while x > 0 {
        x += if prob!(3 / 5) { -1 } else { 1 };
        tick!(4);
    }
}

#[probabilistic(requires = 0 <= x && x <= goal)]
pub fn gamblers_ruin(mut x: i64, goal: i64) {
    while 0 < x && x < goal {
        x += if prob!(1 / 2) { 1 } else { -1 };
        tick!(1);
    }
}

#[probabilistic(requires = x >= 0)]
pub fn nested_walks(mut x: i64) {
    while x > 0 {
        let mut y = x;
        while y > 0 {
            y += if prob!(3 / 4) { -1 } else { 1 };
            tick!(1);
        }
        x += if prob!(2 / 3) { -1 } else { 1 };
    }
}

/// No pre-condition: the bound is piecewise.
#[probabilistic]
pub fn two_countdowns(mut a: i64, mut b: i64) {
    while a > 0 {
        if prob!(1 / 2) {
            a -= 1;
        }
        tick!(1);
    }
    while b > 0 {
        if prob!(1 / 4) {
            b -= 1;
        }
        tick!(2);
    }
}

/// The cost goes up and down.
#[probabilistic]
pub fn heap_cells(rounds: u32) {
    for _ in 0..rounds {
        if prob!(1 / 3) {
            tick!(-1);
        } else {
            tick!(2);
        }
    }
}

/// Unbounded samples, and a cost that is a sample.
#[probabilistic]
pub fn noisy_retries() {
    loop {
        let latency = sample!(exponential(0.5));
        tick!(latency);
        if prob!(1 / 4) {
            break;
        }
    }
}

#[probabilistic]
pub fn branching() {
    tick!(1);
    if prob!(1 / 3) {
        branching();
        branching();
    }
}

/// The caller's cost depends on the callee's result.
#[probabilistic(requires = x >= 0)]
pub fn walk_twice(x: i64) {
    let steps = counted_walk(x);
    counted_walk(steps);
}

#[probabilistic]
fn counted_walk(x: i64) -> i64 {
    if x <= 0 {
        return 0;
    }
    let next = if prob!(3 / 4) { x - 1 } else { x + 1 };
    let steps = counted_walk(next);
    tick!(1);
    steps + 1
}
