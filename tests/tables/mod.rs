//! Joins each row of the tables under `programs` with the call that it describes.

#![allow(dead_code, reason = "each user takes a few of the tables")]

use std::collections::HashMap;

use appl::prelude::*;
use appl::{Bounds, Error, Interval, Invocation, Program, Statistics};

use crate::programs::{absynth::*, known::*, kura::*, traps::*, wang::*};

/// A program at given arguments, with its row of figures.
pub struct Row {
    pub name: &'static str,
    pub program: Program,
    pub arguments: Vec<f64>,
    cells: HashMap<&'static str, &'static str>,
    prove: Box<dyn Fn(usize) -> Result<Bounds, Error>>,
    simulate: Box<dyn Fn(u64) -> Result<Statistics, Error>>,
}

impl Row {
    /// The bounds that the templates prove.
    pub fn bounds(&self, order: usize) -> Bounds {
        (self.prove)(order).unwrap_or_else(|error| panic!("{}: {error}", self.name))
    }

    pub fn simulation(&self, runs: u64) -> Statistics {
        (self.simulate)(runs).unwrap_or_else(|error| panic!("{}: {error}", self.name))
    }

    pub fn text(&self, column: &str) -> &'static str {
        self.cells[column]
    }

    /// The number in a column, unless the cell is empty.
    pub fn number(&self, column: &str) -> Option<f64> {
        Some(self.text(column)).filter(|text| !text.is_empty()).map(|text| text.parse().unwrap())
    }

    pub fn is_published(&self) -> bool {
        self.cells.contains_key("provenance")
    }

    pub fn has_adversary(&self) -> bool {
        self.program.to_string().contains("if * ")
    }
}

macro_rules! rows {
    ($table:literal: $($name:ident($($argument:expr),*))*) => {{
        let mut table = read(include_str!(concat!("../programs/", $table)));
        let rows = vec![$(row(stringify!($name), || $name::with($($argument),*), table.next().unwrap())),*];
        assert!(table.next().is_none(), "a row of {} has no call", $table);
        rows
    }};
}

pub fn known() -> Vec<Row> {
    rows!("known.tsv":
        walk(10.0) walk_recursive(10.0) biased_walk(1) gamblers_ruin(3, 10) nested_walks(10)
        two_countdowns(5, 3) two_countdowns(-7, 3) heap_cells(30) noisy_retries() branching()
        walk_twice(4)
    )
}

pub fn traps() -> Vec<Row> {
    rows!("traps.tsv":
        fair_walk(1) fair_walk_displacement(5) double_until_win() doubling_bystander(100.0)
        runaway(5) uncapped_backoff() critical_branching() truncation() scoping()
    )
}

macro_rules! kura_rows {
    ($table:literal) => {
        rows!($table:
            kura_1_1() kura_1_2() kura_2_1(1) kura_2_2(2.0) kura_2_3(2) kura_2_4(2.0, 2.0)
            kura_2_5(3.0, 2.0)
        )
    };
}

pub fn kura() -> Vec<Row> {
    kura_rows!("kura.tsv")
}

pub fn kura_moments() -> Vec<Row> {
    kura_rows!("kura-moments.tsv")
}

pub fn absynth() -> Vec<Row> {
    rows!("absynth.tsv":
        rdwalk_2d(0, 0, 0, 50) c4b_t09(50) c4b_t15(100, 2) c4b_t19(150, 20) bayesian_network(50)
        ber(0, 50) bin(50) condand(50, 30) cooling(30, 20, 50) coupon() cowboy_duel()
        cowboy_duel_3way() fcall(0, 50) filling_vol(100) geo() linear01(50) prdwalk(0, 50)
        prnes(-20, 500) prseq(100, 20) race(0, 30) rdspeed(0, 0, 50, 20) rdwalk(0, 50)
        rejection_sampling(50) rfind_lv() robot(100) sprdwalk(0, 50) complex(10, 10, 10, 5)
        pol04(20) pol07(20) recursive(0, 20) trader(30, 10)
    )
}

pub fn wang() -> Vec<Row> {
    rows!("wang.tsv":
        bitcoin_mining(100) queueing_network(320) running_example(50) random_walk(4, 20)
        robot_2d(100, 80) pollutant_disposal(50) species_fight(12.0, 10.0)
    )
}

/// The paper's benchmarks of the mean.
pub fn published() -> Vec<Row> {
    [kura(), absynth(), wang()].into_iter().flatten().collect()
}

fn read(table: &'static str) -> impl Iterator<Item = HashMap<&'static str, &'static str>> {
    let mut lines = table.lines();
    let header = lines.next().unwrap();
    lines.map(move |line| header.split('\t').zip(line.split('\t')).collect())
}

fn row<A: Send + Sync + 'static, T: 'static>(
    name: &'static str,
    call: fn() -> Invocation<A, T>,
    cells: HashMap<&'static str, &'static str>,
) -> Row {
    let values = cells["at"].split(',').filter_map(|item| item.rsplit('=').next()?.parse().ok());
    let arguments: Vec<f64> = values.collect();
    let given: Vec<f64> = call().arguments().unwrap().iter().map(|value| value.to_f64()).collect();
    assert_eq!((name, given), (cells["program"], arguments.clone()));
    Row {
        name,
        program: call().program(),
        arguments,
        cells,
        prove: Box::new(move |order| analyze(call()).method(Method::Templates).order(order).run()),
        simulate: Box::new(move |runs| simulate(call()).runs(runs).seed(1).order(4).run()),
    }
}

/// Each column of `kura-moments.tsv`, with the interval that it is the upper end of.
pub fn higher_moments(bounds: &Bounds) -> [(&'static str, Interval); 5] {
    [
        ("raw2_upper", bounds.raw(2)),
        ("raw3_upper", bounds.raw(3)),
        ("raw4_upper", bounds.raw(4)),
        ("variance_upper", bounds.variance()),
        ("central4_upper", bounds.central(4)),
    ]
}

/// How many times the simulated value the proven upper end is. Zero is once zero.
pub fn overestimate(proven: &Interval, simulated: f64) -> f64 {
    if proven.upper() == simulated { 1.0 } else { proven.upper() / simulated }
}

/// The middle value, or the greater of the two.
pub fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}
