//! `simulate`, `analyze`, `compare`, `assert_bounds!` and the reports, as a user calls them.

#[cfg(feature = "analysis")]
mod assertions;
#[cfg(feature = "analysis")]
mod comparisons;
#[cfg(feature = "analysis")]
mod reports;
mod simulations;

use appl::prelude::*;

/// The paper's running example.
#[probabilistic(requires = d > 0.0)]
fn walk(d: f64) {
    let mut x = 0.0;
    while x < d {
        x += sample!(uniform(-1.0, 2.0));
        tick!(1);
    }
}

/// Mean count·(sides + 1)/2, variance count·(sides² − 1)/12.
#[probabilistic(requires = sides > 0)]
fn dice(count: u32, sides: u32) {
    for _ in 0..count {
        tick!(sample!(1..=sides));
    }
}

/// The tutorial's policy, whose cost has a heavy tail.
#[cfg(feature = "analysis")]
#[probabilistic]
fn retry(growth: u64, cap: u64) {
    let mut window: u64 = 10;
    for _ in 0..8 {
        if !prob!(0.2) {
            return;
        }
        tick!(sample!(0..=window));
        window = (window * growth).min(cap);
    }
}

#[track_caller]
fn assert_mentions(text: impl ToString, parts: &[&str]) {
    let text = text.to_string();
    for part in parts {
        assert!(text.contains(part), "`{part}` is missing from:\n{text}");
    }
}

#[test]
fn every_page_of_the_manual_runs_as_a_doctest() {
    let listed = include_str!("../../src/manual.rs");
    for page in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/docs")).unwrap() {
        let name = page.unwrap().file_name().into_string().unwrap();
        let is_listed = listed.contains(&format!("\"../docs/{name}\""));
        assert!(is_listed || !name.ends_with(".md"), "add docs/{name} to src/manual.rs");
    }
}
