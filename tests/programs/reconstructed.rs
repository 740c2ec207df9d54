//! Further benchmarks of the paper, reconstructed from their names and from the bounds in its tables.

use appl::prelude::*;

#[probabilistic(requires = x > 0 && y > 0)]
pub fn c4b_t13(mut x: i64, mut y: i64) {
    while x > 0 {
        x -= 1;
        if prob!(1 / 4) {
            y += 1;
        } else {
            while y > 0 {
                y -= 1;
                tick!(1);
            }
        }
        tick!(1);
    }
}

#[probabilistic(requires = x > 0 && y > 0)]
pub fn c4b_t30(mut x: i64, mut y: i64) {
    while x > 0 {
        x -= sample!(1..=3);
        (x, y) = (y, x);
        tick!(1);
    }
}

#[probabilistic(requires = l >= 8)]
pub fn c4b_t61(mut l: i64) {
    while l >= 8 {
        l -= if prob!(1 / 2) { 8 } else { 6 };
        tick!(10);
    }
    while l > 0 {
        l -= 1;
        tick!(1);
    }
}

#[probabilistic(requires = x > 0 && y > 0)]
pub fn rdseql(mut x: i64, mut y: i64) {
    while x > 0 {
        x -= 1;
        if prob!(1 / 4) {
            y += 1;
        }
        tick!(2);
    }
    while y > 0 {
        y -= 1;
        tick!(1);
    }
}

#[probabilistic(requires = k > 0)]
pub fn rfind_mc(k: i64) {
    let (mut i, mut searching) = (0, true);
    while i < k && searching {
        if prob!(1 / 2) {
            searching = false;
        }
        i += 1;
        tick!(1);
    }
}

#[probabilistic(requires = n > 0)]
pub fn rdbub(n: i64) {
    let mut i = n;
    while i > 0 {
        if prob!(1 / 3) {
            i -= 1;
        }
        let mut j = 0;
        while j < n {
            j += 1;
            tick!(1);
        }
    }
}

#[probabilistic(requires = d <= 30.0 && n >= 1.0)]
pub fn goods_discount(mut n: f64, mut d: f64) {
    while d <= 30.0 && n >= 1.0 {
        n -= 1.0;
        tick!(5);
        d += sample!(uniform(1.0, 2.0));
        tick!(-0.01 * n);
    }
    tick!(-0.5 * n);
}
