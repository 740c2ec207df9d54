use appl::prelude::*;

fn helper(n: u32) -> u32 {
    n + 1
}

#[probabilistic]
fn costly(n: u32) -> u32 {
    tick!(n);
    n
}

#[probabilistic]
fn calls_plain_code() {
    let n = helper(1);
    tick!(n.pow(2));
}

#[probabilistic]
fn hides_costs() {
    opaque!(costly(1));
    let _: u32 = (0..3).map(|n| costly(n)).sum();
    let _: u32 = (0..3).map(costly).sum();
    println!("{}", costly(1));
}

fn main() {
    calls_plain_code();
    hides_costs();
}
