//! The paper's tables.

use appl::prelude::*;
use appl::{Interval, Program};

use crate::programs::reconstructed::*;
use crate::tables::{self, Row};

/// The paper rounds.
const ROUNDING: f64 = 1e-4;

#[track_caller]
fn assert_no_looser(name: &str, mean: &Interval, lower: Option<f64>, upper: f64) {
    assert!(mean.upper() <= upper + ROUNDING * upper.abs(), "{name}: {mean} is above {upper}");
    assert!(
        lower.is_none_or(|lower| mean.lower() >= lower - ROUNDING * lower.abs()),
        "{name}: {mean} is below {lower:?}"
    );
}

fn check_mean(row: &Row, mean: &Interval) {
    assert_no_looser(row.name, mean, row.number("lower_at"), row.number("upper_at").unwrap());
    let (simulated, error) =
        (row.number("sim_mean").unwrap(), 4.0 * row.number("sim_stderr").unwrap());
    assert!(
        mean.lower() <= simulated + error && simulated - error <= mean.upper(),
        "{}: {mean} misses {simulated}",
        row.name
    );
}

#[test]
fn every_mean_is_as_tight_as_the_papers() {
    let rows = tables::published();
    assert_eq!(rows.len(), 45);
    rows.iter().for_each(|row| check_mean(row, &row.bounds(1).mean()));
}

#[test]
fn every_symbolic_mean_is_as_tight_as_the_papers() {
    for row in tables::published() {
        check_mean(
            &row,
            &analyze(&row.program).order(1).run().unwrap().at(&row.arguments).unwrap().mean(),
        );
    }
}

#[test]
fn higher_moments_are_as_tight_as_the_papers() {
    for row in tables::kura_moments() {
        for (column, interval) in tables::higher_moments(&row.bounds(4)) {
            let (paper, place) =
                (row.number(column).unwrap(), format!("{column} of {}: {interval}", row.name));
            assert!(interval.upper() <= paper * (1.0 + ROUNDING), "{place}");
            match row.name {
                "kura_1_1" | "kura_1_2" | "kura_2_1" => assert!(interval.is_exact(), "{place}"),
                _ => assert!(
                    column.starts_with("raw") || interval.upper() < paper * (1.0 - ROUNDING),
                    "{place}"
                ),
            }
        }
    }
}

/// Formulas from the paper's tables, at one point each, for models that follow them exactly.
#[test]
fn further_benchmarks_need_no_hints() {
    let check = |program: Program, at: &[f64], lower: f64, upper: f64| {
        let mean = analyze(&program).order(1).run().unwrap().at(at).unwrap().mean();
        assert_no_looser(&program.to_string(), &mean, Some(lower), upper);
    };
    let (x, y) = (40.0, 12.0);
    check(c4b_t13::program(), &[x, y], x, 1.25 * x + y);
    check(c4b_t30::program(), &[x, y], 0.0, 0.5 * x + 0.5 * y + 2.0);
    check(c4b_t61::program(), &[x], 1.4286 * x - 3.0, 1.4286 * x);
    check(rdseql::program(), &[x, y], 2.25 * x, 2.25 * x + y);
    check(rfind_mc::program(), &[x], 0.0, 2.0);
    check(rdbub::program(), &[x], 3.0 * x * x, 3.0 * x * x);
    check(
        goods_discount::program(),
        &[x, y],
        -0.005 * x * x - 0.5 * x,
        -0.5 * x - 3.6667 * y + 117.3333,
    );
}
