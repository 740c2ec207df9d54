//! Runs that end, but not in a way that lets a potential be stopped. Each step is a fair bet, so
//! the potential 0 meets every local rule.

use appl::prelude::*;

use crate::assert_mean;

#[test]
fn a_fair_walk_takes_infinitely_long_on_average() {
    #[probabilistic]
    fn walk(mut x: i64) {
        while x > 0 {
            let step = if prob!(1 / 2) { 1 } else { -1 };
            x += step;
            tick!(step);
        }
    }
    assert_mean(walk::with(3), -3.0);
}

#[test]
fn doubling_the_stake_always_wins() {
    #[probabilistic]
    fn gamble() {
        let mut stake = 1;
        while prob!(1 / 2) {
            tick!(-stake);
            stake *= 2;
        }
        tick!(stake);
    }
    assert_mean(gamble::with(), 1.0);
}

#[test]
fn a_critical_recursion_ends_with_one_more_leaf_than_forks() {
    #[probabilistic]
    fn tree() {
        if prob!(1 / 2) {
            tick!(1);
        } else {
            tick!(-1);
            tree();
            tree();
        }
    }
    assert_mean(tree::with(), 1.0);
}
