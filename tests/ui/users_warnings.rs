#![deny(warnings)]

use appl::{probabilistic, tick};

#[probabilistic]
fn careless(mut n: u32, spare: u8) {
    let unread = 1;
    tick!(n);
}

fn main() {
    careless(1, 2);
}
