//! Bounds that hold for every adversary, and what restricts one.

use appl::prelude::*;

use crate::{check, ends, exact};

#[probabilistic]
fn optional_ticks(n: u32) {
    for _ in 0..n {
        if nondet!() {
            tick!(1);
        }
    }
}

#[test]
fn an_adversary_may_toss_its_own_coin() {
    // Each fixed choice has no variance; all or nothing, by one coin, has 10²/4.
    check(optional_ticks::with(10), "0..10", "0..25");
}

#[probabilistic]
fn echo() {
    tick!(sample!(uniform(-1.0, 1.0)));
    tick!(if nondet!() { 1 } else { -1 });
}

#[test]
fn an_adversary_sees_the_cost_so_far() {
    // Opposing the sample's sign gives E[(1 − |U|)²] = 1/3; following it gives 7/3.
    let second = exact(echo::with(), 2).raw(2);
    assert!(second.lower() <= 1.0 / 3.0 && 7.0 / 3.0 <= second.upper() && second.upper() < 2.5);
}

#[probabilistic]
fn steered_retries() {
    loop {
        tick!(1);
        if prob!(if nondet!() { 1.0 / 2.0 } else { 1.0 / 5.0 }) {
            break;
        }
    }
}

#[test]
fn choices_in_a_cycle_are_optimised() {
    let bounds = exact(steered_retries::with(), 2);
    // A geometric count from 1 has the moments 1/p and (2 − p)/p².
    assert_eq!([bounds.raw(1), bounds.raw(2)].map(ends), ["2..5", "6..45"]);
    assert!((bounds.tail(4) - 0.8f64.powi(3)).abs() < 1e-12);
    assert!((bounds.lower_tail(2) - 0.75).abs() < 1e-12);
}

#[probabilistic]
fn as_long_as_it_likes() {
    while nondet!() {
        tick!(1);
    }
}

#[test]
fn an_adversary_that_can_stay_gets_no_upper_end() {
    assert_eq!(ends(exact(as_long_as_it_likes::with(), 2).mean()), "0..inf");
}

#[probabilistic]
fn worst_pivots(n: usize) {
    if n > 1 {
        let rank: usize = opaque!(n / 2);
        assume!(rank < n);
        tick!(n - 1);
        worst_pivots(rank);
        worst_pivots(n - 1 - rank);
    }
}

#[test]
fn an_assumption_narrows_an_untracked_number() {
    let bounds = exact(worst_pivots::with(15), 2);
    // Halving takes 14 + 2·6 + 4·2 comparisons, and the worst case 15·14/2.
    assert_eq!([bounds.mean(), bounds.support()].map(ends), ["34..105", "34..105"]);
    assert_eq!(bounds.assumptions().len(), 1);
    assert_eq!(bounds.assumptions()[0].span().text, "assume!(rank < n);");
}

#[probabilistic]
fn is_ready(patience: u32) -> bool {
    for _ in 0..patience {
        if nondet!() {
            return true;
        }
    }
    false
}

#[probabilistic]
fn either_way() {
    tick!(if is_ready(3) { 2 } else { 3 });
}

#[test]
fn a_result_that_the_adversary_picks_is_counted_once() {
    check(either_way::with(), "2..3", "0..1/4");
}

#[probabilistic]
fn within_capacity(rounds: u32) {
    let capacity: usize = opaque!(8);
    for _ in 0..rounds {
        let prefix: usize = sample!(0..3);
        assume!(prefix <= capacity);
        tick!(prefix);
    }
}

#[test]
fn an_untracked_number_that_is_only_checked_is_trusted() {
    check(within_capacity::with(30), "30", "20");
    assert_eq!(exact(within_capacity::with(30), 2).assumptions().len(), 1);
}
