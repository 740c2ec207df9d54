//! `async`.

use std::time::Duration;

use appl::prelude::*;

use crate::has_mean;

#[probabilistic]
struct Poller {
    rounds: u32,
}

#[probabilistic]
impl Poller {
    async fn poll(&mut self, mut pause: impl AsyncFnMut(Duration)) -> u32 {
        while self.rounds < 3 && !prob!(1 / 2) {
            self.rounds += 1;
            pause(Duration::from_millis(2)).await;
        }
        self.rounds
    }
}

#[probabilistic]
async fn sleeper(rounds: u32) -> u32 {
    let mut slept = 0;
    for _ in 0..rounds {
        tokio::time::sleep(Duration::from_millis(sample!(1..=3))).await;
        slept += async { 1 }.await;
        tick!(1);
    }
    slept
}

#[test]
fn an_async_closure_is_followed() {
    #[probabilistic]
    async fn watch() {
        Poller { rounds: 0 }.poll(async |pause| tick!(pause.as_millis())).await;
    }
    has_mean(watch::with(), 2.0 * (0.5 + 0.25 + 0.125));
}

#[test]
fn a_future_costs_nothing_until_it_is_awaited() {
    #[probabilistic]
    async fn pay(price: u32) {
        tick!(price);
    }
    #[probabilistic]
    async fn choose() {
        let (cheap, dear) = (pay(1), pay(100));
        cheap.await;
        if prob!(1 / 10) {
            dear.await;
        }
    }
    has_mean(choose::with(), 11.0);
}

#[test]
fn a_marked_future_is_send_and_runs_under_tokio() {
    let runtime = tokio::runtime::Builder::new_multi_thread().enable_time().build().unwrap();
    assert_eq!(runtime.block_on(runtime.spawn(sleeper(4))).unwrap(), 4);
}

#[test]
fn a_future_that_needs_a_reactor_is_proven_but_not_simulated() {
    assert_bounds!(sleeper(4), mean == 4);
    #[probabilistic]
    async fn stuck() {
        std::future::pending::<()>().await;
    }
    let error = simulate(stuck::with()).run().unwrap_err().to_string();
    assert!(error.contains("reactor"), "{error}");
    let error = simulate(sleeper::with(1)).run().unwrap_err().to_string();
    assert!(error.contains("reactor"), "{error}");
}
