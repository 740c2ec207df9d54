//! Models of the benchmarks of Kura, Urabe and Hasuo (TACAS 2019), reconstructed to agree with the
//! paper's tables. The paper's bounds are in kura.tsv and kura-moments.tsv.

use appl::prelude::*;

#[probabilistic]
pub fn kura_1_1() {
    let mut a: i64 = 0;
    let mut b: i64 = 0;
    tick!(1);
    while a + b < 2 {
        if prob!(1 / 2) {
            a = 1;
        } else {
            b = 1;
        }
        tick!(4);
    }
}

#[probabilistic]
pub fn kura_1_2() {
    let mut a: i64 = 0;
    let mut b: i64 = 0;
    let mut c: i64 = 0;
    let mut d: i64 = 0;
    tick!(3);
    while a + b + c + d < 4 {
        if prob!(1 / 2) {
            if prob!(1 / 2) {
                a = 1;
            } else {
                b = 1;
            }
        } else {
            if prob!(1 / 2) {
                c = 1;
            } else {
                d = 1;
            }
        }
        tick!(5);
    }
}

#[probabilistic(requires = x >= 1)]
pub fn kura_2_1(mut x: i64) {
    while x > 0 {
        if prob!(3 / 5) {
            x -= 1;
        } else {
            x += 1;
        }
        tick!(4);
    }
}

#[probabilistic(requires = x >= 0.0)]
pub fn kura_2_2(mut x: f64) {
    while x >= 0.0 {
        let z = sample!(uniform(0.0, 1.0));
        if prob!(7 / 10) {
            x -= z;
        } else {
            x += z;
        }
        tick!(5);
    }
}

#[probabilistic(requires = x > 0)]
pub fn kura_2_3(mut x: i64) {
    while x > 0 {
        if prob!(1 / 5) {
            x += sample!(1..=2);
            tick!(1);
        }
        if nondet!() {
            if prob!(7 / 8) {
                x -= 1;
            }
            tick!(7);
        } else {
            if prob!(1 / 5) {
                x += sample!(1..=2);
                tick!(1);
            }
            x -= 1;
            tick!(8);
        }
    }
}

#[probabilistic(requires = x > 0.0 && y > 0.0)]
pub fn kura_2_4(mut x: f64, mut y: f64) {
    tick!(1);
    while x > 0.0 && y > 0.0 {
        if nondet!() {
            x += sample!(uniform(-2.0, 1.0));
        } else {
            y += sample!(uniform(-2.0, 1.0));
        }
        tick!(6);
    }
}

#[probabilistic(requires = x > y)]
pub fn kura_2_5(mut x: f64, mut y: f64) {
    while x > y {
        if nondet!() {
            let z = sample!(uniform(-2.0, 1.0));
            if prob!(7 / 10) {
                x += z;
            } else {
                y += z;
            }
        } else {
            let z = sample!(uniform(-1.0, 2.0));
            if prob!(7 / 10) {
                y += z;
            } else {
                x += z;
            }
        }
        tick!(6);
    }
}
