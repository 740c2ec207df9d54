use appl::prelude::*;

#[probabilistic]
fn costly(n: u32) -> u32 {
    tick!(n);
    n
}

#[probabilistic]
fn too_many() {
    costly(1, 2);
}

#[probabilistic]
fn too_few() {
    tick!(self::costly());
}

#[probabilistic]
fn narrower() {
    let failures: u32 = sample!(geometric(0.5));
    tick!(failures);
}

fn main() {}
