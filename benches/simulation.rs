//! How `simulate` and the IR machine compare with a loop written by hand: `cargo bench --bench simulation`.
//!
//! Contenders take turns, and each figure is the best of its turns, so that the ratios hold on a busy machine.

use std::hint::black_box;
use std::time::Instant;

use appl::prelude::*;
use appl_runtime::Machine;
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

const RUNS: u64 = 100_000;
/// The machine makes one in so many of the runs, so that its turn is as short as the others.
const MACHINE_SHARE: u64 = 10;
const TURNS: usize = 100;

#[probabilistic(requires = d > 0.0)]
fn walk(d: f64) {
    let mut x = 0.0;
    while x < d {
        x += sample!(uniform(-1.0, 2.0));
        tick!(1);
    }
}

/// The same walk on the same generator, keeping the sums for a mean and a variance.
fn by_hand(d: f64) -> (f64, f64) {
    let mut generator = Xoshiro256PlusPlus::seed_from_u64(7);
    let (mut sum, mut squares) = (0.0, 0.0);
    for _ in 0..RUNS {
        let (mut x, mut cost) = (0.0, 0.0);
        while x < d {
            x += generator.random_range(-1.0..2.0);
            cost += 1.0;
        }
        (sum, squares) = (sum + cost, squares + cost * cost);
    }
    (sum, squares)
}

fn simulated(d: f64, runs: u64, threads: usize) -> f64 {
    simulate(walk::with(d)).runs(runs).threads(threads).run().unwrap().variance()
}

fn on_the_machine(d: f64) -> f64 {
    let (mut machine, mut generator) =
        (Machine::new(&walk::program()), Xoshiro256PlusPlus::seed_from_u64(7));
    let arguments = walk::with(d).arguments().unwrap();
    (0..RUNS / MACHINE_SHARE).map(|_| machine.run(&arguments, &mut generator).unwrap().cost).sum()
}

/// The nanoseconds that a run takes in each contender's best turn.
fn race<const N: usize>(contenders: [&dyn Fn() -> f64; N]) -> [f64; N] {
    let mut best = [f64::INFINITY; N];
    for _ in 0..TURNS {
        for (best, contender) in best.iter_mut().zip(contenders) {
            let start = Instant::now();
            black_box(contender());
            *best = best.min(start.elapsed().as_nanos() as f64 / RUNS as f64);
        }
    }
    best
}

/// The most memory that the process has held, where the system tells.
fn peak_memory() -> String {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    status.lines().find_map(|line| line.strip_prefix("VmHWM:")).unwrap_or("unknown").trim().into()
}

fn main() {
    for runs in [100_000, 100_000_000] {
        black_box(simulated(1.0, runs, 2));
        println!("peak memory after {runs} runs: {}", peak_memory());
    }
    for d in [10.0, 50.0] {
        let d = black_box(d);
        let [hand, one, two, machine] = race([
            &|| black_box(by_hand(d)).1,
            &|| simulated(d, RUNS, 1),
            &|| simulated(d, RUNS, 2),
            &|| on_the_machine(d),
        ]);
        let machine = machine * MACHINE_SHARE as f64;
        println!("\nwalk({d})");
        println!("  by hand                {hand:8.1} ns a run");
        println!("  simulate, one thread   {one:8.1} ns a run, {:.2} × by hand", one / hand);
        println!("  simulate, two threads  {two:8.1} ns a run, {:.2} × as fast as one", one / two);
        println!(
            "  the IR machine         {machine:8.1} ns a run, {:.2} × simulate on one thread",
            machine / one
        );
    }
}
