//! Randomized algorithms as a Rust programmer writes them. The values are in algorithms.tsv.

use appl::prelude::*;

#[probabilistic]
pub fn backoff_with_jitter(attempts: u32, cap: u64) -> bool {
    let mut window: u64 = 100;
    for _ in 0..attempts {
        if prob!(0.4) {
            return true;
        }
        tick!(sample!(0..=window));
        window = (window * 2).min(cap);
    }
    false
}

#[probabilistic(requires = n >= 1)]
pub fn coupon_collector(n: usize) {
    let mut missing = n;
    while missing > 0 {
        tick!(1);
        if prob!(missing / n) {
            missing -= 1;
        }
    }
}

#[probabilistic]
pub fn skip_list_height(max_height: u8) -> u8 {
    let mut height = 1;
    while height < max_height && prob!(1 / 4) {
        height += 1;
    }
    tick!(height);
    height
}

#[probabilistic(requires = k >= 1)]
pub fn reservoir_replacements(k: usize, n: usize) {
    for seen in k..n {
        if sample!(0..=seen) < k {
            tick!(1);
        }
    }
}

#[probabilistic]
pub fn morris_counter(events: u32) {
    let mut exponent: u32 = 0;
    for _ in 0..events {
        if sample!(0..1u64 << exponent) == 0 {
            exponent += 1;
        }
    }
    tick!((1u64 << exponent) - 1);
}

#[probabilistic]
pub fn quicksort_comparisons(n: usize) {
    if n > 1 {
        tick!(n - 1);
        let rank = sample!(0..n);
        quicksort_comparisons(rank);
        quicksort_comparisons(n - 1 - rank);
    }
}

#[probabilistic(requires = k < n)]
pub fn quickselect_comparisons(mut n: usize, mut k: usize) {
    loop {
        tick!(n - 1);
        let rank = sample!(0..n);
        if rank == k {
            break;
        } else if rank > k {
            n = rank;
        } else {
            k -= rank + 1;
            n -= rank + 1;
        }
    }
}
