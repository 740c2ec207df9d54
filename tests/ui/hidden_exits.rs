use appl::prelude::*;

macro_rules! give_up {
    () => {
        return None
    };
}

macro_rules! stop {
    () => {
        break
    };
}

macro_rules! pay {
    () => {
        tick!(1)
    };
}

#[probabilistic]
fn returns() -> Option<u8> {
    give_up!();
}

#[probabilistic]
fn breaks() {
    loop {
        stop!();
    }
}

#[probabilistic]
fn jumps_out_of_opaque() {
    loop {
        opaque!(if true { break });
    }
}

#[probabilistic]
fn ticks() {
    pay!();
}

fn main() {
    returns();
    breaks();
    jumps_out_of_opaque();
    ticks();
}
