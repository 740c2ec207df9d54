use appl::prelude::*;

#[probabilistic]
fn compares(n: u32, items: &[u8]) {
    if n < 1.5 {}
    if items.len() < n {}
    for _ in items.len() {}
}

#[probabilistic]
fn adds(n: u32) -> f64 {
    let _: u8 = prob!(0.5);
    let _: f64 = n.pow(2);
    let _: f64 = n.min(2);
    tick!(missing);
    n + 1
}

#[probabilistic]
fn assigns(n: u32) {
    n += 1;
    tick!(n);
}

#[probabilistic]
fn passes() {
    assigns(0.5);
}

fn main() {
    compares(0, &[]);
    adds(0);
    passes();
}
