//! In-place quicksort and quickselect. The cost is the number of comparisons.

use appl::prelude::*;

/// Sorts `keys`. If they are distinct, a random pivot has a uniformly random rank.
#[probabilistic]
fn quicksort<T: Ord>(keys: &mut [T]) {
    let n = keys.len();
    if n > 1 {
        let pivot = sample!(0..n);
        let rank = sample!(0..n, actual = partition(keys, pivot));
        tick!(n - 1);
        quicksort(&mut keys[..rank]);
        quicksort(&mut keys[rank + 1..]);
    }
}

/// Sorts `keys` around whichever key comes first, so that the input decides the pivot's rank.
#[probabilistic]
fn naive_quicksort<T: Ord>(keys: &mut [T]) {
    let n = keys.len();
    if n > 1 {
        let rank: usize = opaque!(partition(keys, 0));
        assume!(rank < n);
        tick!(n - 1);
        naive_quicksort(&mut keys[..rank]);
        naive_quicksort(&mut keys[rank + 1..]);
    }
}

/// Moves the key that sorting would put at `index` there.
#[probabilistic(requires = index < keys.len())]
fn quickselect<T: Ord>(keys: &mut [T], index: usize) {
    let n = keys.len();
    let pivot = sample!(0..n);
    let rank = sample!(0..n, actual = partition(keys, pivot));
    tick!(n - 1);
    if index < rank {
        quickselect(&mut keys[..rank], index);
    } else if index > rank {
        quickselect(&mut keys[rank + 1..], index - rank - 1);
    }
}

/// Compares the key at `pivot` with each other one, moves the smaller ones before it, and returns
/// its new position.
fn partition<T: Ord>(keys: &mut [T], pivot: usize) -> usize {
    keys.swap(0, pivot);
    let mut rank = 0;
    for next in 1..keys.len() {
        if keys[next] < keys[0] {
            rank += 1;
            keys.swap(rank, next);
        }
    }
    keys.swap(0, rank);
    rank
}

/// The numbers below `n`, out of order, for an `n` that 37 does not divide.
fn shuffled(n: u32) -> Vec<u32> {
    (0..n).map(|i| i * 37 % n).collect()
}

fn main() -> Result<(), appl::Error> {
    println!("{}", compare(quicksort::with(shuffled(100))).runs(20_000).run()?);
    println!("{}", compare(quickselect::with(shuffled(60), 30)).runs(20_000).run()?);
    println!("{}", analyze(naive_quicksort::program()).order(1).run()?);
    Ok(())
}

#[test]
fn they_sort_and_select() {
    let mut words = ["pear", "fig", "apple", "fig", "lime"];
    quicksort(&mut words);
    assert_eq!(words, ["apple", "fig", "fig", "lime", "pear"]);

    let (mut sorted, mut selected) = (shuffled(100), shuffled(100));
    naive_quicksort(&mut sorted);
    quickselect(&mut selected, 42);
    assert!(sorted.into_iter().eq(0..100));
    assert_eq!(selected[42], 42);
}

#[test]
fn the_moments_are_the_textbook_ones() {
    assert_bounds!(
        quicksort(shuffled(100)),
        mean >= 647.85,
        mean <= 647.851,
        variance >= 3538.26,
        variance <= 3538.27,
    );
    assert_bounds!(quickselect(shuffled(60), 30), mean >= 175.466, mean <= 175.467);
}

#[test]
fn real_runs_agree_on_distinct_keys_only() -> Result<(), appl::Error> {
    assert!(compare(quicksort::with(shuffled(100))).runs(3000).run()?.agrees());
    let on_equal_keys = compare(quicksort::with(vec![7; 20])).runs(1000).run()?;
    assert!(on_equal_keys.claims()[0].is_contradicted());
    Ok(())
}

#[test]
fn no_input_makes_it_worse_than_quadratic() {
    assert_bounds!(|keys| naive_quicksort(keys), mean <= keys.len() * keys.len() / 2);
}
