//! Reservoir sampling over a slice. The cost is the number of items that replace another.

use appl::prelude::*;

/// A uniformly random `size` of the items, in one pass.
#[probabilistic(requires = size >= 1)]
fn reservoir<T: Clone>(items: &[T], size: usize) -> Vec<T> {
    let mut kept = Vec::with_capacity(size);
    let mut seen: usize = 0;
    for item in items {
        if seen < size {
            kept.push(item.clone());
        } else {
            let slot = sample!(0..=seen);
            if slot < size {
                kept[slot] = item.clone();
                tick!(1);
            }
        }
        seen += 1;
    }
    kept
}

fn log_lines() -> Vec<u32> {
    (1..=1000).collect()
}

fn main() -> Result<(), appl::Error> {
    println!("A sample: {:?}\n", reservoir(&log_lines(), 10));
    println!("{}", compare(reservoir::with(log_lines(), 10)).runs(20_000).run()?);
    Ok(())
}

#[test]
fn it_keeps_distinct_items() {
    let kept: std::collections::BTreeSet<u32> = reservoir(&log_lines(), 10).into_iter().collect();
    assert_eq!(kept.len(), 10);
}

#[test]
fn replacements_are_rare() {
    // Item i replaces another with probability 10/i: 10·(H₁₀₀₀ − H₁₀) = 45.565… in all.
    assert_bounds!(reservoir(log_lines(), 10), mean >= 45.565, mean <= 45.566, tail(80) <= 1e-6);
}
