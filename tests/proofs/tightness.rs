//! Central moments without cancellation, and exponential tails.

use appl::Inequality;

use crate::programs::known::{walk, walk_recursive};
use crate::{tables, templates};

#[test]
fn the_walks_central_moments_are_near_the_truth() {
    for bounds in [templates(walk::with(10.0), 2), templates(walk_recursive::with(10.0), 2)] {
        assert!(bounds.variance().upper() <= 110.0, "{bounds}");
    }
    for bounds in [templates(walk::with(1000.0), 4), templates(walk_recursive::with(1000.0), 4)] {
        assert!(
            bounds.variance().lower() >= 5600.0 && bounds.variance().upper() <= 6330.0,
            "{bounds}"
        );
        // The cost is nearly normal, with variance 6000 and fourth central moment 1.1e8.
        assert!(
            bounds.central(4).contains(1.1e8) && bounds.central(4).upper() <= 1.4e8,
            "{bounds}"
        );
        assert!(bounds.kurtosis().lower() >= 1.8 && bounds.kurtosis().upper() <= 4.5, "{bounds}");
        assert!(bounds.skewness().lower() >= -1.0 && bounds.skewness().upper() <= 1.0, "{bounds}");
    }
}

#[test]
fn the_walks_tails_fall_exponentially() {
    for bounds in [templates(walk::with(10.0), 2), templates(walk_recursive::with(10.0), 2)] {
        assert!(
            bounds.tail(100) <= 4.0e-4 && bounds.tail(200) <= 1.4e-9,
            "{}",
            bounds.tail_bound(100)
        );
        assert_eq!(bounds.tail_bound(200).inequality(), Inequality::Exponential);
    }
    let far = templates(walk::with(1000.0), 2);
    assert!(
        far.lower_tail(1500) <= 1e-9 && far.deviation(600) <= 1e-8 && far.quantile(0.999) <= 2350.0
    );
}

#[test]
fn the_continuous_walks_variance_beats_the_papers() {
    assert!(templates(crate::programs::kura::kura_2_2::with(2.0), 2).variance().upper() <= 4220.0);
}

#[test]
fn asking_for_more_moments_does_not_loosen_the_variance() {
    let [few, many] = [2, 4].map(|order| {
        templates(crate::programs::wang::queueing_network::with(320), order).variance().upper()
    });
    assert!(many <= few, "{many} is above {few}");
}

#[test]
fn variances_and_tails_agree_with_simulation() {
    const RUNS: u64 = 10_000;
    let (mut ratios, mut finite) = (Vec::new(), 0);
    for row in [tables::published(), tables::known()].iter().flatten() {
        let (bounds, simulated) = (row.bounds(2), row.simulation(RUNS));
        let (variance, error) = (bounds.variance(), 5.0 * simulated.standard_errors().variance());
        assert!(
            variance.lower() <= simulated.variance() + error
                && simulated.variance() - error <= variance.upper(),
            "{}: {bounds}",
            row.name
        );
        for level in [0.001, 0.01, 0.1, 0.5, 0.9, 0.99, 0.999] {
            let threshold = simulated.quantile(level);
            let distance = (threshold - simulated.mean()).abs();
            let pairs = [
                (bounds.tail(threshold), simulated.tail(threshold)),
                (bounds.lower_tail(threshold), simulated.lower_tail(threshold)),
                (
                    bounds.deviation(distance * 0.9),
                    simulated.deviation(distance + 5.0 * simulated.standard_errors().mean()),
                ),
            ];
            for (bound, frequency) in pairs {
                let noise = 5.0 * (bound / RUNS as f64).sqrt() + 2.0 / RUNS as f64;
                assert!(
                    frequency <= bound + noise,
                    "{} at {threshold}: {frequency} > {bound}",
                    row.name
                );
            }
        }
        if row.is_published() {
            finite += usize::from(variance.upper().is_finite());
            ratios.extend(
                (!row.has_adversary())
                    .then(|| tables::overestimate(&variance, simulated.variance())),
            );
        }
    }
    assert!(finite >= 40, "{finite} finite variances");
    assert_eq!(ratios.len(), 40);
    assert!(tables::median(ratios.clone()) <= 1.5, "{ratios:?}");
}
