//! Models of the benchmarks of Wang et al. (PLDI 2019), reconstructed to agree with the paper's
//! tables. The paper's bounds are in wang.tsv.

use appl::prelude::*;

#[probabilistic(requires = x >= 1)]
pub fn bitcoin_mining(mut x: i64) {
    while x >= 1 {
        x -= 1;
        tick!(1);
        if prob!(1 / 2000) {
            if prob!(99 / 100) {
                tick!(-5000);
            } else if nondet!() {
                tick!(-5000);
            }
        }
    }
}

#[probabilistic(requires = n > 0)]
pub fn queueing_network(n: i64) {
    let mut a: i64 = 0;
    let mut b: i64 = 0;
    let mut i: i64 = 1;
    while i <= n {
        if a >= 1 {
            a -= 1;
        }
        if b >= 1 {
            b -= 1;
        }
        if prob!(1 / 50) {
            if prob!(1 / 5) {
                a += 3;
            } else if prob!(1 / 2) {
                b += 2;
            } else {
                a += 2;
                b += 1;
            }
            if a >= b {
                tick!(a);
            } else {
                tick!(b);
            }
        }
        i += 1;
    }
}

#[probabilistic(requires = x >= 0)]
pub fn running_example(mut x: i64) {
    while x >= 1 {
        x += sample!(categorical(1 / 4 => 1, 3 / 4 => -1));
        let y = sample!(categorical(2 / 3 => 1, 1 / 3 => -1));
        tick!(x * y);
    }
}

#[probabilistic(requires = x <= n)]
pub fn random_walk(mut x: i64, n: i64) {
    while x <= n {
        if prob!(3 / 5) {
            x += 1;
        } else {
            x -= 1;
        }
        let y = sample!(categorical(1 / 4 => 1, 3 / 4 => -1));
        tick!(y);
    }
}

#[probabilistic(requires = x >= y)]
pub fn robot_2d(mut x: i64, mut y: i64) {
    while y <= x {
        if prob!(1 / 5) {
            y += sample!(1..=3);
        } else if prob!(1 / 10) {
            y -= sample!(1..=3);
        } else if prob!(1 / 10) {
            x += sample!(1..=3);
        } else if prob!(1 / 10) {
            x -= sample!(1..=3);
        } else if prob!(1 / 10) {
            x += sample!(1..=3);
            y += sample!(1..=3);
        } else if prob!(1 / 10) {
            x += sample!(1..=3);
            y -= sample!(1..=3);
        } else if prob!(1 / 10) {
            x -= sample!(1..=3);
            y += sample!(1..=3);
        } else if prob!(1 / 10) {
            x -= sample!(1..=3);
            y -= sample!(1..=3);
        }
        tick!(7071 / 10000 * (x - y));
    }
}

#[probabilistic(requires = n >= 0)]
pub fn pollutant_disposal(mut n: i64) {
    while n >= 10 {
        if prob!(3 / 5) {
            let x = sample!(1..=10);
            n -= x;
            n += sample!(2..=8);
            tick!(5 * x);
        } else {
            let y = sample!(1..=10);
            n -= y;
            n += sample!(2..=8);
            tick!(5 * y);
        }
        tick!(-1 / 5 * n);
    }
}

#[probabilistic(requires = a >= 5.0 && b >= 5.0)]
pub fn species_fight(mut a: f64, mut b: f64) {
    while a >= 5.0 && b >= 5.0 {
        tick!(a + b);
        if prob!(1 / 2) {
            a *= 1.1;
            b *= 0.9;
        } else {
            a *= 0.9;
            b *= 1.1;
        }
    }
}
