use appl::prelude::*;

trait Double {
    fn double(&mut self);
}

impl Double for i64 {
    fn double(&mut self) {
        *self *= 2;
    }
}

macro_rules! bump {
    ($x:ident) => {
        $x += 1
    };
}

macro_rules! again {
    ($x:ident) => {
        let mut $x = $x + 1;
    };
}

#[probabilistic]
fn by_a_method(mut x: i64) {
    x.double();
    tick!(x);
}

#[probabilistic]
fn by_a_macro(mut x: i64) {
    bump!(x);
    tick!(x);
}

#[probabilistic]
#[allow(unused_mut)]
fn by_shadowing(x: i64) {
    again!(x);
    tick!(x);
}

#[allow(non_upper_case_globals)]
const limit: u8 = 3;

#[probabilistic]
#[allow(non_upper_case_globals)]
fn constant_as_a_pattern(x: u8) {
    match x {
        limit => tick!(1),
        _ => tick!(2),
    }
}

fn main() {
    by_a_method(0);
    by_a_macro(0);
    by_shadowing(0);
    constant_as_a_pattern(0);
}
