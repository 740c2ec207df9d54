use appl::prelude::*;

fn outside() {
    tick!(1);
}

#[probabilistic]
fn malformed(n: u32) -> f64 {
    tick!();
    tick!(1, 2);
    nondet!(0.5);
    if prob!(0.5, real = true) {}
    let _ = sample!(0..);
    let _ = sample!(uniform(1.0));
    let x = sample!(cauchy(2.0, n));
    x.sqrt()
}

#[probabilistic]
fn wrong_types(delay: std::time::Duration) {
    tick!(delay);
    let _ = sample!(0.0..1.0);
}

#[probabilistic]
fn in_untracked_code(items: &[u8]) {
    opaque!(items.iter().for_each(|_| tick!(1)));
    opaque!(prob!(0.5));
}

#[probabilistic(requires = nondet!())]
fn in_a_condition() {}

#[probabilistic(require = true)]
fn misspelt() {}

fn main() {
    outside();
    malformed(1);
    wrong_types(Default::default());
    in_untracked_code(&[]);
    in_a_condition();
    misspelt();
}
