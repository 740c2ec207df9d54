//! The running example of "Central Moment Analysis for Cost Accumulators in Probabilistic Programs":
//! how many steps a drifting walk takes to get a distance `d`, proven and simulated.
//!
//! `cargo run --release --example random_walk` prints the two side by side. With `-- FOLDER` it also
//! writes a report, its plot of the tail, its JSON and a sweep over `d` into that folder.

use std::error::Error;
use std::fs;
use std::path::PathBuf;

use appl::prelude::*;

#[probabilistic(requires = d > 0.0)]
fn walk(d: f64) {
    let mut x = 0.0;
    while x < d {
        x += sample!(uniform(-1.0, 2.0));
        tick!(1);
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let comparison = compare(walk::with(10.0)).order(4).runs(1_000_000).seed(7).run()?;
    println!("{comparison}\n");
    for steps in [50, 100, 200] {
        println!("P[cost ≥ {steps}] {}", comparison.bounds().tail_bound(steps));
    }

    if let Some(folder) = std::env::args_os().nth(1).map(PathBuf::from) {
        let sweep = sweep("d", (1..=10).map(|i| f64::from(5 * i)), walk::with).run()?;
        fs::create_dir_all(&folder)?;
        fs::write(folder.join("walk.html"), comparison.to_html())?;
        fs::write(folder.join("walk.json"), comparison.to_json())?;
        fs::write(folder.join("tail.svg"), comparison.to_svg())?;
        fs::write(folder.join("sweep.html"), sweep.to_html())?;
    }
    Ok(())
}
