//! Programs whose moments were computed independently.

use appl::{Bounds, Interval};

use crate::programs::algorithms::*;
use crate::programs::{known, traps};
use crate::{assert_close, ends, exact, try_exact};

/// The mean, the variance and the fourth central moment, each beside its value in `table`.
fn beside_table(bounds: &Bounds, table: &str, name: &str) -> Vec<(Interval, f64)> {
    let row = table.lines().find(|row| row.split('\t').next() == Some(name)).unwrap();
    let values = row.split('\t').skip(2).take(3).map(|value| value.parse().unwrap());
    [bounds.mean(), bounds.variance(), bounds.central(4)].into_iter().zip(values).collect()
}

#[track_caller]
fn assert_exact(table: &str, name: &str, bounds: Bounds) {
    for (interval, expected) in beside_table(&bounds, table, name) {
        assert_close(interval.clone(), expected, 1e-7);
        assert_close(interval.clone(), interval.lower(), 1e-15);
    }
}

#[test]
fn the_algorithms_are_exact_at_order_four() {
    let table = include_str!("../programs/algorithms.tsv");
    let rows = [
        ("backoff_with_jitter", exact(backoff_with_jitter::with(8, 3000), 4)),
        ("coupon_collector", exact(coupon_collector::with(50), 4)),
        ("skip_list_height", exact(skip_list_height::with(12), 4)),
        ("reservoir_replacements", exact(reservoir_replacements::with(10, 1000), 4)),
        ("morris_counter", exact(morris_counter::with(40), 4)),
        ("quicksort_comparisons", exact(quicksort_comparisons::with(100), 4)),
        ("quickselect_comparisons", exact(quickselect_comparisons::with(60, 30), 4)),
    ];
    assert_eq!(rows.len(), table.lines().count() - 1);
    rows.into_iter().for_each(|(name, bounds)| assert_exact(table, name, bounds));
}

#[test]
fn the_default_method_finds_them() {
    let table = include_str!("../programs/algorithms.tsv");
    let bounds = appl::analyze(quickselect_comparisons::with(60, 30)).order(4).run().unwrap();
    assert_exact(table, "quickselect_comparisons", bounds);
}

#[test]
fn the_finite_walks_are_exact() {
    let table = include_str!("../programs/known.tsv");
    assert_exact(table, "gamblers_ruin", exact(known::gamblers_ruin::with(3, 10), 4));
    assert_exact(table, "two_countdowns", exact(known::two_countdowns::with(5, 3), 4));
    assert_exact(table, "heap_cells", exact(known::heap_cells::with(30), 4));
    assert_exact(table, "noisy_retries", exact(known::noisy_retries::with(), 4));
    assert_exact(table, "branching", exact(known::branching::with(), 4));
}

#[test]
fn no_trap_is_sprung() {
    let table = include_str!("../programs/traps.tsv");
    assert_exact(table, "doubling_bystander", exact(traps::doubling_bystander::with(100.0), 4));
    assert_exact(table, "truncation", exact(traps::truncation::with(), 4));
    assert_exact(table, "scoping", exact(traps::scoping::with(), 4));
    assert_exact(table, "double_until_win", exact(traps::double_until_win::with(), 4));
    assert_eq!(ends(exact(traps::critical_branching::with(), 4).mean()), "0..inf");
    let infinite =
        [try_exact(traps::fair_walk::with(1), 4), try_exact(traps::uncapped_backoff::with(), 4)];
    assert!(infinite.iter().all(Result::is_err));
}
