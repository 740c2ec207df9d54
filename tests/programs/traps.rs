//! Programs for which a careless potential method proves something false.
//! The true values are in traps.tsv. An infinite bound is always allowed here.

use appl::prelude::*;

/// Ends with probability one, after infinitely many steps on average.
#[probabilistic(requires = x >= 1)]
pub fn fair_walk(mut x: i64) {
    while x > 0 {
        x += if prob!(1 / 2) { 1 } else { -1 };
        tick!(1);
    }
}

/// Every step costs nothing on average, yet every run costs -x.
#[probabilistic(requires = x >= 1)]
pub fn fair_walk_displacement(mut x: i64) {
    while x > 0 {
        let step = if prob!(1 / 2) { 1 } else { -1 };
        x += step;
        tick!(step);
    }
}

/// Every bet is fair and the game is short, yet every run wins 1.
#[probabilistic]
pub fn double_until_win() {
    let mut bet = 1.0;
    while prob!(1 / 2) {
        tick!(-bet);
        bet *= 2.0;
    }
    tick!(bet);
}

/// 1 + c * x satisfies the lower-bound rule for every c.
#[probabilistic(requires = x >= 1.0)]
pub fn doubling_bystander(mut x: f64) -> f64 {
    while prob!(1 / 2) {
        x *= 2.0;
        tick!(1);
    }
    x
}

/// Drifts away; -2 * x satisfies the upper-bound rule.
#[probabilistic(requires = x >= 1)]
pub fn runaway(mut x: i64) {
    while x > 0 {
        x += if prob!(3 / 4) { 1 } else { -1 };
        tick!(1);
    }
}

/// A finite mean and an infinite variance.
#[probabilistic]
pub fn uncapped_backoff() {
    let mut delay = 1.0;
    tick!(delay);
    while prob!(1 / 3) {
        delay *= 2.0;
        tick!(delay);
    }
}

#[probabilistic]
pub fn critical_branching() {
    tick!(1);
    if prob!(1 / 2) {
        critical_branching();
        critical_branching();
    }
}

/// Division and remainder round toward zero.
#[probabilistic]
pub fn truncation() {
    let x: i64 = sample!(-3..=0);
    let half = x / 2;
    let rest = x % 2;
    tick!(10 * half + rest);
}

/// The second coin is not always tossed, and the inner `x` is another variable.
#[probabilistic]
pub fn scoping() {
    let mut x = 1;
    if prob!(1 / 2) || {
        x += 1;
        prob!(1 / 2)
    } {
        let x = x + 10;
        tick!(x);
    }
    tick!(x);
}
