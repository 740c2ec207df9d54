//! The heights of a skip list's towers. The cost is the number of links that they hold.

use appl::prelude::*;

/// Each further level is reached by one key in four.
#[probabilistic]
fn tower_height(max_height: usize) -> usize {
    let mut height = 1;
    while height < max_height && prob!(1 / 4) {
        height += 1;
    }
    tick!(height);
    height
}

/// The keys on each level of a skip list, the lowest first.
#[probabilistic(requires = max_height >= 1)]
fn build(sorted_keys: &[u32], max_height: usize) -> Vec<Vec<u32>> {
    let mut levels = vec![Vec::new(); max_height];
    for key in sorted_keys {
        let height = tower_height(max_height);
        levels[..height].iter_mut().for_each(|level| level.push(*key));
    }
    levels
}

fn keys() -> Vec<u32> {
    (0..300).collect()
}

fn main() -> Result<(), appl::Error> {
    let sizes: Vec<usize> = build(&keys(), 12).iter().map(Vec::len).collect();
    println!("Keys on each level: {sizes:?}\n");
    println!("{}", compare(tower_height::with(12)).order(4).run()?);
    println!("{}", compare(build::with(keys(), 12)).runs(10_000).run()?);
    Ok(())
}

#[test]
fn every_key_is_on_the_lowest_level() {
    assert_eq!(build(&keys(), 12)[0], keys());
}

#[test]
fn towers_are_short() {
    assert_bounds!(tower_height(12), mean <= 4 / 3, variance <= 4 / 9, tail(6) <= 1 / 1024);
}

#[test]
fn the_links_fit_in_half_as_much_again() {
    assert_bounds!(build(keys(), 12), mean <= 400, tail(450) <= 1e-4);
}
