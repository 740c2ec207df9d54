use appl::prelude::*;
use appl::{ErrorKind, Inequality};

use crate::{assert_mentions, dice, retry, walk};

#[probabilistic]
fn claims_a_chance(claimed: f64, sides: u32) {
    if prob!(claimed, actual = real_die(opaque!(sides)) == 0) {
        tick!(0);
    }
}

#[probabilistic]
fn claims_a_die(claimed: u32, dice: u32) {
    let face = sample!(0..claimed, actual = (0..dice).map(|_| real_die(6)).sum::<u32>());
    tick!(face);
}

#[probabilistic]
fn jackpot() {
    if prob!(1e-12) {
        tick!(1e9);
    }
}

/// Shows each face in turn, which fits a uniform distribution as well as anything can.
fn real_die(sides: u32) -> u32 {
    thread_local!(static ROLLS: std::cell::Cell<u32> = const { std::cell::Cell::new(0) });
    ROLLS.replace(ROLLS.get() + 1) % sides
}

#[test]
fn the_table_is_aligned_and_agrees() {
    let comparison = compare(dice::with(2, 6)).order(4).runs(20_000).seed(3).run().unwrap();
    let text = comparison.to_string();
    assert!(comparison.agrees(), "{text}");
    assert_mentions(
        &text,
        &["dice(2, 6) at order 4", "20000 runs with seed 3", "kurtosis", "≈ 5.833333"],
    );
    let rows = text.lines().filter(|row| row.ends_with("yes"));
    let widths: Vec<_> = rows.map(|row| row.chars().count()).collect();
    assert_eq!(widths, [widths[0]; 12]);
}

#[test]
fn costs_too_rare_to_be_simulated_are_no_disagreement() {
    let comparison = compare(jackpot::with()).runs(1000).run().unwrap();
    assert!(comparison.agrees());
    assert_mentions(comparison, &["yes\nvariance", "too few runs"]);
    for seed in 0..10 {
        let comparison = compare(retry::with(4, 500)).order(4).runs(3000).seed(seed).run().unwrap();
        assert!(comparison.agrees(), "{comparison}");
    }
}

#[test]
fn a_false_claim_about_actual_outcomes_is_reported() {
    let chance = |claimed| compare(claims_a_chance::with(claimed, 4)).runs(10_000).run().unwrap();
    assert!(chance(0.25).agrees());
    assert_mentions(chance(0.25), &["assumed", "fits its 10000 actual outcomes"]);
    assert!(!chance(0.3).agrees());
    assert_mentions(chance(0.3), &["contradicted", "and the claim says 0.3", "comparisons.rs:8"]);

    let die = |claimed, dice| {
        compare(claims_a_die::with(claimed, dice)).runs(6000).threads(1).run().unwrap()
    };
    assert!(die(6, 1).agrees());
    assert_mentions(die(5, 1), &["1000 of them are impossible", "NO"]);
    // Pairs of faces sum to 1, 5 and 9: the mean of 0..11, but not its shape.
    assert_mentions(die(11, 2), &["another shape"]);
}

#[test]
fn a_sweep_compares_at_each_value() {
    let sweep = sweep("count", [1, 2, 4], |count| dice::with(count, 3)).runs(2000).run().unwrap();
    let means = sweep.points().iter().map(|(at, point)| (*at, point.bounds().mean().upper()));
    assert_eq!(means.collect::<Vec<_>>(), [(1.0, 2.0), (2.0, 4.0), (4.0, 8.0)]);
    assert!(sweep.agrees());
    assert_mentions(&sweep, &["dice over count", "proven variance"]);
    assert_mentions(
        appl::sweep("d", [0.0], walk::with).run().unwrap_err(),
        &["in the sweep at d = 0"],
    );
    assert_mentions(appl::sweep("d", [], walk::with).run().unwrap_err(), &["no values"]);
}

#[test]
fn one_error_type_serves_every_call() -> Result<(), appl::Error> {
    let bounds = analyze(dice::with(3, 6)).run()?;
    assert_eq!(bounds.tail_bound(18).inequality(), Inequality::Distribution);
    assert!(bounds.mean().contains(simulate(dice::with(3, 6)).run()?.quantile(0.4) + 0.5));
    assert_eq!(analyze(walk::with(0.0)).run().unwrap_err().kind(), ErrorKind::Invalid);
    assert_eq!(analyze(walk::program()).order(0).run().unwrap_err().kind(), ErrorKind::Unsupported);
    assert_eq!(analyze(walk::with(1.0)).degree(99).run().unwrap_err().kind(), ErrorKind::Limit);
    Ok(())
}
