#![deny(dead_code)]

use appl::prelude::*;

#[probabilistic]
fn never_used() {}

#[probabilistic]
fn only_analysed() {
    only_called_from_another();
}

#[probabilistic]
fn only_called_from_another() {}

fn main() {
    let _ = only_analysed::program();
}
