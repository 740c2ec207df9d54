//! Retrying with capped exponential backoff and jitter. The cost is the total wait in milliseconds.

use appl::prelude::*;

/// Calls `send` until it succeeds, as it does 4 times in 10, waiting a random part of a growing
/// window after each failure.
#[probabilistic]
fn retry(attempts: u32, growth: u64, cap: u64, send: impl Fn() -> bool) -> bool {
    let mut window: u64 = 100;
    for _ in 0..attempts {
        if prob!(0.4, actual = send()) {
            return true;
        }
        tick!(sample!(0..=window));
        window = window.saturating_mul(growth).min(cap);
    }
    false
}

/// The waits of a request that always fails, with up to half of each delay added as jitter.
#[probabilistic]
fn outage(attempts: u32, cap: u64, cap_after_jitter: bool) {
    let mut delay: u64 = 100;
    for _ in 0..attempts {
        let wait = delay + sample!(0..=delay / 2);
        tick!(if cap_after_jitter { wait.min(cap) } else { wait });
        delay = (delay * 2).min(cap);
    }
}

/// The waits of a Fibonacci schedule, whose hundredth term would overflow a `u64`.
#[probabilistic]
fn fibonacci_outage(attempts: u32, cap: u64) {
    let (mut delay, mut next): (u64, u64) = (100, 100);
    for _ in 0..attempts {
        tick!(sample!(0..=delay.min(cap)));
        (delay, next) = (next, delay.saturating_add(next));
    }
}

fn flaky_service() -> bool {
    rand::random_bool(0.4)
}

fn main() -> Result<(), appl::Error> {
    let comparison = compare(retry::with(8, 2, 3000, flaky_service)).run()?;
    println!("{comparison}");
    println!("99% of requests wait at most {} ms in all.", comparison.bounds().quantile(0.99));
    for (cap_after_jitter, when) in [(false, "before"), (true, "after")] {
        let total = analyze(outage::with(8, 3000, cap_after_jitter)).run()?.support();
        println!("Capping {when} the jitter, an outage takes {total} ms.");
    }
    let total = analyze(fibonacci_outage::with(100, 30_000)).run()?.mean();
    println!("A hundred Fibonacci waits take {total} ms on average.");
    Ok(())
}

#[test]
fn requests_seldom_wait_long() {
    assert_bounds!(retry(8, 2, 3000, flaky_service), mean <= 400, quantile(0.99) <= 6500);
}

#[test]
#[should_panic(expected = "false")]
fn a_growth_factor_of_fifty_fails_the_same_test() {
    assert_bounds!(retry(8, 50, 3000, flaky_service), mean <= 400, quantile(0.99) <= 6500);
}

#[test]
fn a_cap_before_the_jitter_is_no_cap() {
    // The delays are 100, 200, 400, 800 and 1600, and then three at the cap.
    assert_bounds!(outage(8, 3000, true), mean == 1.25 * 3100 + 9000, tail(13_651) == 0);
    assert_bounds!(outage(8, 3000, false), mean == 1.25 * (3100 + 9000), tail(13_651) >= 0.9);
}

#[test]
fn a_long_fibonacci_schedule_has_a_total() {
    // The first 13 Fibonacci numbers are below 300, and add up to 609.
    assert_bounds!(fibonacci_outage(100, 30_000), mean == (60_900 + 87 * 30_000) / 2);
}
