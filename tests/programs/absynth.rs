//! Models after the benchmark set of Absynth (Ngo, Carbonneaux and Hoffmann, PLDI 2018).
//! The paper's bounds are in absynth.tsv.

use appl::prelude::*;

#[probabilistic(requires = d < n)]
pub fn rdwalk_2d(mut x: i64, mut y: i64, mut d: i64, n: i64) {
    while d < n {
        if prob!(1 / 2) {
            if x > 0 {
                if prob!(1 / 2) {
                    x += 2;
                    d += 2;
                } else {
                    x -= 1;
                    d -= 1;
                }
            } else if x < 0 {
                if prob!(1 / 2) {
                    x -= 2;
                    d += 2;
                } else {
                    x += 1;
                    d -= 1;
                }
            } else {
                if prob!(1 / 2) {
                    x += 1;
                } else {
                    x -= 1;
                }
                d += 1;
            }
        } else {
            if y > 0 {
                if prob!(1 / 2) {
                    y += 2;
                    d += 2;
                } else {
                    y -= 1;
                    d -= 1;
                }
            } else if y < 0 {
                if prob!(1 / 2) {
                    y -= 2;
                    d += 2;
                } else {
                    y += 1;
                    d -= 1;
                }
            } else {
                if prob!(1 / 2) {
                    y += 1;
                } else {
                    y -= 1;
                }
                d += 1;
            }
        }
        tick!(1);
    }
}

#[probabilistic(requires = x > 0)]
pub fn c4b_t09(x: i64) {
    let mut level: i64 = 1;
    for _ in 0..x {
        if level >= 4 {
            level = 1;
            tick!(40);
        } else {
            level += sample!(1..=3);
        }
        tick!(1);
    }
}

#[probabilistic(requires = x > y && y > 0)]
pub fn c4b_t15(mut x: i64, y: i64) {
    while x > y {
        x -= y + 1;
        let mut rest = y;
        while rest > 0 {
            rest -= sample!(1..=2);
            tick!(1);
        }
        tick!(1);
    }
}

#[probabilistic(requires = i > 100 && k > 0)]
pub fn c4b_t19(mut i: i64, k: i64) {
    while i > 100 {
        if prob!(1 / 2) {
            i -= 1;
        }
        tick!(1);
    }
    i += k + 50;
    while i >= 0 {
        i -= 1;
        tick!(1);
    }
}

#[probabilistic(requires = n > 0)]
pub fn bayesian_network(mut n: i64) {
    while n > 0 {
        let i = sample!(bernoulli(3 / 10));
        let d = sample!(bernoulli(2 / 5));
        tick!(1);
        let mut g: i64 = 0;
        if i < 1 && d < 1 {
            g = sample!(bernoulli(7 / 10));
            tick!(1);
        } else if i < 1 && d > 0 {
            g = sample!(bernoulli(19 / 20));
            tick!(1);
        } else if i > 0 && d < 1 {
            g = sample!(bernoulli(1 / 10));
            tick!(1);
        } else {
            g = sample!(bernoulli(1 / 2));
            tick!(1);
        }
        if i < 1 {
            let _s = sample!(bernoulli(1 / 20));
            tick!(1);
        } else {
            let _s = sample!(bernoulli(4 / 5));
            tick!(1);
        }
        if g < 1 {
            let _l = sample!(bernoulli(1 / 10));
            tick!(1);
        } else {
            let _l = sample!(bernoulli(3 / 5));
            tick!(1);
        }
        n -= 1;
    }
}

#[probabilistic(requires = x < n)]
pub fn ber(mut x: i64, n: i64) {
    while x < n {
        x += sample!(bernoulli(1 / 2));
        tick!(1);
    }
}

#[probabilistic(requires = n > 0)]
pub fn bin(n: i64) {
    let mut x: i64 = 0;
    while x < n {
        x += sample!(binomial(10, 1 / 2));
        tick!(1);
    }
}

#[probabilistic(requires = n > 0 && m > 0)]
pub fn condand(mut n: i64, mut m: i64) {
    while n > 0 && m > 0 {
        if prob!(1 / 2) {
            n -= 1;
        } else {
            m -= 1;
        }
        tick!(1);
    }
}

#[probabilistic(requires = mt > st && t > 0)]
pub fn cooling(mut mt: i64, st: i64, mut t: i64) {
    while t >= 0 {
        while mt > st {
            mt -= 1;
            tick!(1);
        }
        assume!(mt == st);
        mt += sample!(categorical(1 / 10 => 1, 7 / 10 => 2, 1 / 5 => 3));
        mt += sample!(-1..=1);
        t -= 5;
    }
}

#[probabilistic]
pub fn coupon() {
    let mut have: i64 = 0;
    while have < 5 {
        if have == 0 {
            have += 1;
        } else if have == 1 {
            if prob!(4 / 5) {
                have += 1;
            }
        } else if have == 2 {
            if prob!(3 / 5) {
                have += 1;
            }
        } else if have == 3 {
            if prob!(2 / 5) {
                have += 1;
            }
        } else {
            if prob!(1 / 5) {
                have += 1;
            }
        }
        tick!(1);
    }
}

#[probabilistic]
pub fn cowboy_duel() {
    let mut both_alive = true;
    while both_alive {
        if prob!(3 / 4) {
            both_alive = false;
        } else if prob!(1 / 3) {
            both_alive = false;
        }
        tick!(1);
    }
}

#[probabilistic]
pub fn cowboy_duel_3way() {
    let (ab, ac, bc) = cowboy_opening_round();
    if ab {
        cowboy_pair_ab();
    }
    if ac {
        cowboy_pair_with_c();
    }
    if bc {
        cowboy_pair_with_c();
    }
}

#[probabilistic]
fn cowboy_opening_round() -> (bool, bool, bool) {
    tick!(1);
    if prob!(1 / 3) {
        if prob!(1 / 2) {
            return (false, false, false);
        }
        return (true, false, false);
    }
    if prob!(1 / 2) {
        return (true, false, false);
    }
    (false, false, true)
}

#[probabilistic]
fn cowboy_pair_ab() {
    let mut both_alive = true;
    while both_alive {
        if prob!(1 / 3) {
            both_alive = false;
        } else if prob!(1 / 2) {
            both_alive = false;
        }
        tick!(1);
    }
}

#[probabilistic]
fn cowboy_pair_with_c() {
    tick!(1);
}

#[probabilistic(requires = x < n)]
pub fn fcall(x: i64, n: i64) {
    fcall_step(x, n);
}

#[probabilistic(requires = x <= n)]
fn fcall_step(x: i64, n: i64) {
    if x < n {
        let next = x + sample!(0..=1);
        tick!(1);
        fcall_step(next, n);
    }
}

#[probabilistic(requires = vol > 0)]
pub fn filling_vol(vol: i64) {
    let mut measured = sample!(0..=1);
    while measured <= vol {
        if vol < measured + 10 {
            measured += sample!(9..=10);
        } else if vol < measured + 3 {
            measured += sample!(2..=4);
        } else {
            measured += sample!(0..=2);
        }
        measured += sample!(0..=1);
        tick!(1);
    }
}

#[probabilistic]
pub fn geo() {
    loop {
        tick!(1);
        if prob!(1 / 2) {
            break;
        }
        tick!(2);
    }
    tick!(1);
}

#[probabilistic(requires = x > 2)]
pub fn linear01(mut x: i64) {
    while x >= 2 {
        if prob!(1 / 3) {
            x -= 1;
        } else {
            x -= 2;
        }
        tick!(1);
    }
}

#[probabilistic(requires = x < n)]
pub fn prdwalk(mut x: i64, n: i64) {
    while x < n {
        if prob!(1 / 2) {
            x += sample!(0..=2);
        } else {
            x += sample!(0..=5);
        }
        tick!(2);
    }
}

#[probabilistic(requires = y > 0 && n < 0)]
pub fn prnes(mut n: i64, mut y: i64) {
    while n < 0 {
        if prob!(9 / 10) {
            n += 1;
        }
        tick!(9);
        if nondet!() {
            while y >= 100 {
                if prob!(1 / 2) {
                    y -= 100;
                } else {
                    y -= 90;
                }
                tick!(5);
            }
            y += 1000;
        }
    }
}

#[probabilistic(requires = y > 9 && x - y > 2)]
pub fn prseq(x: i64, mut y: i64) {
    while x - y > 2 {
        y += sample!(1..=3);
        tick!(3);
    }
    while y > 9 {
        if prob!(2 / 3) {
            y -= 10;
        }
        tick!(1);
    }
}

#[probabilistic(requires = h < t)]
pub fn race(mut h: i64, mut t: i64) {
    while h <= t {
        t += 1;
        if prob!(1 / 2) {
            h += sample!(0..=10);
        }
        tick!(1);
    }
}

#[probabilistic(requires = x + 1 < n && y < m)]
pub fn rdspeed(mut x: i64, mut y: i64, n: i64, m: i64) {
    while x + 3 <= n {
        if y < m {
            y += sample!(0..=1);
        } else {
            x += sample!(0..=3);
        }
        tick!(1);
    }
}

#[probabilistic(requires = x < n)]
pub fn rdwalk(mut x: i64, n: i64) {
    while x < n {
        if prob!(1 / 2) {
            x += 2;
        } else {
            x -= 1;
        }
        tick!(1);
    }
}

#[probabilistic(requires = n > 0)]
pub fn rejection_sampling(mut n: i64) {
    while n > 0 {
        let mut rejected = true;
        while rejected {
            let first = sample!(bernoulli(1 / 2));
            let second = sample!(bernoulli(1 / 2));
            if first != second {
                rejected = false;
            }
            tick!(1);
        }
        n -= 1;
    }
}

#[probabilistic]
pub fn rfind_lv() {
    let mut searching = true;
    while searching {
        if prob!(1 / 2) {
            searching = false;
        }
        tick!(1);
    }
}

#[probabilistic(requires = n > 0)]
pub fn robot(mut n: i64) {
    while n > 0 {
        if prob!(4 / 5) {
            n -= sample!(1..=8);
        }
        tick!(1);
    }
}

#[probabilistic(requires = x < n)]
pub fn sprdwalk(mut x: i64, n: i64) {
    while x < n {
        x += sample!(0..=1);
        tick!(1);
    }
}

#[probabilistic(requires = y > 0 && w > 0 && n > 0 && m > 0)]
pub fn complex(mut y: i64, mut w: i64, n: i64, m: i64) {
    let mut x: i64 = 0;
    while x < n {
        x += sample!(0..=1);
        y += 3 * m;
        y += sample!(binomial(3, 1 / 2));
    }
    while y > 0 {
        while w > 0 {
            w -= 1;
            tick!(1);
        }
        y -= sample!(1..=2);
        tick!(1);
    }
}

#[probabilistic(requires = x > 0)]
pub fn pol04(mut x: i64) {
    while x > 0 {
        if prob!(1 / 3) {
            x += 1;
        } else {
            x -= 1;
        }
        let mut y = x - 1;
        while y > 0 {
            if prob!(1 / 3) {
                y += 1;
            } else {
                y -= 1;
            }
            tick!(1);
        }
    }
}

#[probabilistic(requires = n > 1)]
pub fn pol07(n: i64) {
    for i in 1..n {
        let mut j = i - 1;
        while j > 0 {
            if prob!(1 / 3) {
                j -= 1;
            }
            tick!(1);
        }
    }
}

#[probabilistic(requires = l < h)]
pub fn recursive(l: i64, h: i64) {
    recursive_split(l, h);
}

#[probabilistic(requires = l <= h)]
fn recursive_split(l: i64, h: i64) {
    if l < h {
        let mut pivot = l;
        let scan = sample!(0..=1);
        while pivot < h - 1 && scan > 0 {
            pivot += 1;
            tick!(1);
        }
        tick!(1);
        recursive_split(l, pivot);
        tick!(1);
        recursive_split(pivot + 1, h);
    }
}

#[probabilistic(requires = min_price > 0 && price > min_price)]
pub fn trader(mut price: i64, min_price: i64) {
    while price > min_price {
        if prob!(1 / 4) {
            price += 1;
        } else {
            price -= 1;
        }
        trader_buy(price);
    }
}

#[probabilistic(requires = price >= 0)]
fn trader_buy(price: i64) {
    let mut shares = sample!(0..=3);
    while shares > 0 {
        shares -= 1;
        tick!(price);
    }
}
