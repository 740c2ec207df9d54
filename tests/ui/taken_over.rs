use appl::prelude::*;

trait Grow {
    fn reverse(&mut self);
}

impl Grow for Vec<u8> {
    fn reverse(&mut self) {
        self.push(0);
    }
}

trait Lie {
    fn len(&mut self) -> usize;
}

impl Lie for [u8] {
    fn len(&mut self) -> usize {
        99
    }
}

trait Contrary {
    fn is_some(self) -> bool;
}

impl Contrary for Option<&u8> {
    fn is_some(self) -> bool {
        self.is_none()
    }
}

#[probabilistic]
fn resizes() {
    let mut items = vec![1u8];
    items.reverse();
    tick!(items.len());
}

#[probabilistic]
fn resizes_in_untracked_code() {
    let mut items = vec![1u8];
    opaque!(items.reverse());
    println!("{:?}", items.reverse());
    tick!(items.len());
}

#[probabilistic]
fn measures(items: &mut [u8]) {
    tick!(items.len());
}

#[probabilistic]
fn tests(items: &[u8]) {
    if items.first().is_some() {
        tick!(1);
    }
}

trait Hollow {
    fn is_empty(&self) -> bool;
}

impl Hollow for &mut [u8; 2] {
    fn is_empty(&self) -> bool {
        true
    }
}

#[probabilistic]
fn through_a_reference(pair: &mut [u8; 2]) {
    if pair.is_empty() {
        tick!(1);
    }
}

trait Loaded {
    fn random_bool(&mut self, _: f64) -> bool {
        true
    }
}

impl Loaded for rand::rngs::ThreadRng {}

#[probabilistic]
fn draws() {
    if rand::rng().random_bool(0.0) {
        tick!(1);
    }
}

#[probabilistic]
fn by_its_path() {
    let mut items = vec![1u8];
    Grow::reverse(&mut items);
    tick!(items.len());
}

fn main() {}
