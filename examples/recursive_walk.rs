//! The running example of "Central Moment Analysis for Cost Accumulators in Probabilistic
//! Programs", and the three tail bounds of its first figure: the variance gives the only one that
//! vanishes as the walk gets longer.

use appl::prelude::*;
use appl::{Bounds, Error, Inequality};

#[probabilistic(requires = d > 0.0)]
fn walk(d: f64) {
    walk_from(0.0, d);
}

/// The tick comes after the call, so this is no loop in disguise.
#[probabilistic]
fn walk_from(x: f64, d: f64) {
    if x < d {
        walk_from(x + sample!(uniform(-1.0, 2.0)), d);
        tick!(1);
    }
}

/// Bounds on P[cost ≥ 4d] from the mean, from the second moment, and from the variance.
fn three_tails(bounds: &Bounds, d: f64) -> [f64; 3] {
    let markov = |k: i32| bounds.raw(k as usize).upper() / (4.0 * d).powi(k);
    [markov(1), markov(2), bounds.using(Inequality::Cantelli).tail(4.0 * d)]
}

fn main() -> Result<(), Error> {
    let formulas = analyze(walk::program()).run()?;
    println!("{formulas}\n\nBounds on P[cost ≥ 4d]");
    println!("   d     mean  2nd moment  variance  best known");
    for d in [10.0, 20.0, 40.0, 80.0] {
        let bounds = formulas.at(&[d])?;
        let ([mean, second, variance], best) = (three_tails(&bounds, d), bounds.tail(4.0 * d));
        println!("{d:4} {mean:8.4} {second:11.4} {variance:9.4} {best:11.2e}");
    }
    Ok(())
}

#[test]
fn the_moments_are_within_the_papers() {
    assert_bounds!(
        |d| walk(d),
        mean <= 2 * d + 4,
        raw(2) <= 4 * d * d + 22 * d + 28,
        variance <= 22 * d + 28,
    );
}

#[test]
fn the_variance_gives_the_best_of_the_three_tails() -> Result<(), Error> {
    let formulas = analyze(walk::program()).run()?;
    for d in [20.0, 80.0] {
        let [mean, second, variance] = three_tails(&formulas.at(&[d])?, d);
        assert!(mean > second && second > variance);
        assert!(variance <= (22.0 * d + 28.0) / (4.0 * d * d + 6.0 * d + 44.0) + 1e-12);
    }
    Ok(())
}
