use appl::prelude::*;

#[probabilistic]
fn costly(n: u32) -> u32 {
    tick!(n);
    n
}

#[probabilistic]
fn hides_costs() {
    opaque!(costly(1));
    opaque!((0..3).map(|n| costly(n)).sum::<u32>());
    opaque!((0..3).map(costly).sum::<u32>());
    println!("{}", costly(1));
}

fn main() {
    hides_costs();
}
