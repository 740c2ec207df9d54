//! A uniform point in the unit disc, by rejection. The cost is the number of points tried.

use std::f64::consts::FRAC_PI_4;

use appl::prelude::*;

/// The analysis encloses the disc's share of the square, to about three digits.
#[probabilistic]
fn point_in_disc() -> (f64, f64) {
    loop {
        let x = sample!(uniform(-1.0, 1.0));
        let y = sample!(uniform(-1.0, 1.0));
        tick!(1);
        if x * x + y * y <= 1.0 {
            return (x, y);
        }
    }
}

/// Told that the share is π/4, it finds the whole distribution. `compare` tests that claim on the real points.
#[probabilistic]
fn with_known_share() -> (f64, f64) {
    loop {
        let x = sample!(uniform(-1.0, 1.0));
        let y = sample!(uniform(-1.0, 1.0));
        tick!(1);
        if prob!(FRAC_PI_4, actual = x * x + y * y <= 1.0) {
            return (x, y);
        }
    }
}

fn main() -> Result<(), appl::Error> {
    println!("A point: {:?}\n", point_in_disc());
    println!("{}\n", compare(point_in_disc::with()).run()?);
    println!("{}", compare(with_known_share::with()).run()?);
    Ok(())
}

#[test]
fn few_points_are_rejected() {
    // The tries are geometric: their mean is 4/π, and ten or more have probability (1 − π/4)⁹.
    assert_bounds!(point_in_disc(), mean >= 1.27, mean <= 1.277);
    assert_bounds!(with_known_share(), mean >= 1.2732, mean <= 1.2733, tail(10) <= 1e-6);
}

#[test]
fn the_points_lie_in_the_disc_as_often_as_claimed() -> Result<(), appl::Error> {
    let (x, y) = point_in_disc();
    assert!(x * x + y * y <= 1.0);
    assert!(compare(point_in_disc::with()).run()?.agrees());
    assert!(compare(with_known_share::with()).run()?.agrees());
    Ok(())
}
