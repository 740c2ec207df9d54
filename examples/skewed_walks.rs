//! Two walks with the same mean and the same variance, which skewness and kurtosis tell apart.

use appl::prelude::*;

/// Short steps that often go nowhere.
#[probabilistic(requires = distance >= 0)]
fn hesitating(mut distance: i64) {
    while distance > 0 {
        if prob!(0.55) {
            distance -= 1;
        }
        tick!(1.1);
    }
}

/// Long steps that now and then go backward.
#[probabilistic(requires = distance >= 0)]
fn slipping(mut distance: i64) {
    while distance > 0 {
        distance += if prob!(0.9) { -1 } else { 1 };
        tick!(1.6);
    }
}

fn main() -> Result<(), appl::Error> {
    println!("{}", compare(hesitating::with(5)).order(4).run()?);
    println!("{}", compare(slipping::with(5)).order(4).run()?);
    Ok(())
}

#[test]
fn two_moments_do_not_tell_them_apart() {
    assert_bounds!(|d| hesitating(d), mean == 2 * d, variance == 1.8 * d);
    assert_bounds!(|d| slipping(d), mean == 2 * d, variance == 1.8 * d);
}

#[test]
fn the_slipping_walk_has_the_heavier_tail() {
    // For each unit of distance the third cumulants are 5.22 and 10.62, and the fourth ones
    // 21.618 and 86.958.
    assert_bounds!(hesitating(5), skewness == 5 * 5.22 / 27, kurtosis == 3 + 5 * 21.618 / 81);
    assert_bounds!(slipping(5), skewness == 5 * 10.62 / 27, kurtosis == 3 + 5 * 86.958 / 81);
}
