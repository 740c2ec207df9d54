use appl::prelude::*;

#[probabilistic]
fn walk(d: f64) {
    let x = 0.0;
    while x < d {
        tick!(1);
        d.
    }
}

fn main() {
    walk(1.0);
    let _ = walk::with(1.0);
}
