//! Draws from `rand`, `rand_distr` and `fastrand`.

use std::time::Duration;

use appl::prelude::*;
use rand::rngs::SmallRng;
use rand::{Rng, RngExt, SeedableRng};

use crate::{covers, has_mean, holds};

#[probabilistic]
fn die(rng: &mut impl Rng, run: u32, call: u32) -> u32 {
    let roll = rng.random_range(1..=6);
    tick!(roll + run + call);
    roll
}

#[test]
fn runs_differ_though_each_gets_a_clone_of_the_generator() {
    has_mean(die::with(SmallRng::seed_from_u64(1), 10, 100), 113.5);
    assert_bounds!(die(&mut rand::rng(), 0, 0), mean == 3.5, variance == 35 / 12);
    let variance = simulate(die::with(SmallRng::seed_from_u64(1), 0, 0))
        .runs(20_000)
        .run()
        .unwrap()
        .variance();
    assert!((variance - 35.0 / 12.0).abs() < 0.1, "{variance}");
}

#[test]
fn the_seed_decides_a_simulation_on_the_threads_generator() {
    #[probabilistic]
    fn ambient() {
        tick!(
            rand::random::<f64>()
                + fastrand::f64()
                + rand::rng().sample(rand_distr::Exp::new(2.0).unwrap())
        );
    }
    let mean = || simulate(ambient::with()).seed(5).runs(100).run().unwrap().mean();
    assert_eq!(mean(), mean());
    has_mean(ambient::with(), 1.5);
}

#[test]
fn each_version_of_rand_is_followed() {
    #[probabilistic]
    fn old() {
        use rand08::Rng;
        let mut rng = rand08::thread_rng();
        tick!(rng.gen_range(0..10) + u32::from(rng.gen_ratio(1, 2)));
    }
    #[probabilistic]
    fn newer() {
        use rand09::Rng;
        let wait = rand09::rng().random_range(Duration::ZERO..=Duration::from_secs(2));
        tick!(wait.as_secs_f64());
    }
    #[probabilistic]
    fn fast() {
        let mut rng = fastrand::Rng::new();
        tick!(rng.u32(..4) + fastrand::u32(10..=20));
    }
    has_mean(old::with(), 5.0);
    has_mean(newer::with(), 1.0);
    has_mean(fast::with(), 16.5);
}

#[test]
fn a_generator_may_be_a_field() {
    #[probabilistic]
    struct Jitter<R> {
        rng: R,
    }
    #[probabilistic]
    impl<R: Rng> Jitter<R> {
        fn spread(&mut self, base: Duration) -> Duration {
            base.mul_f64(self.rng.random_range(0.5..1.5))
        }
    }
    #[probabilistic]
    fn waits() {
        let mut jitter = Jitter { rng: rand::make_rng::<SmallRng>() };
        for _ in 0..3 {
            tick!(jitter.spread(Duration::from_secs(2)).as_secs_f64());
        }
    }
    has_mean(waits::with(), 6.0);
}

#[test]
fn a_marked_distribution_is_followed_from_both_sides() {
    use rand::distr::Distribution;
    #[probabilistic]
    struct Heads(u32);
    #[probabilistic]
    impl Distribution<u32> for Heads {
        fn sample<R: Rng + ?Sized>(&self, rng: &mut R) -> u32 {
            (0..self.0).map(|_| u32::from(rng.random_bool(0.25))).sum()
        }
    }
    #[probabilistic]
    fn count() {
        let mut rng = rand::rng();
        tick!(Heads(4).sample(&mut rng) + 10 * rng.sample(Heads(8)));
    }
    has_mean(count::with(), 21.0);
}

#[test]
fn a_cloned_or_seeded_generator_is_not_independent() {
    #[probabilistic]
    fn cloned() {
        let mut rng = rand::make_rng::<SmallRng>();
        let mut twin = rng.clone();
        if rng.random::<bool>() == twin.random::<bool>() {
            tick!(1);
        }
    }
    #[probabilistic]
    fn seeded() {
        if SmallRng::seed_from_u64(3).random::<u8>() == SmallRng::seed_from_u64(3).random::<u8>() {
            tick!(1);
        }
    }
    #[probabilistic]
    fn reseeded() {
        fastrand::seed(3);
        let first = fastrand::bool();
        fastrand::seed(3);
        if first == fastrand::bool() {
            tick!(1);
        }
    }
    let bounds = covers(cloned::with(), 1.0);
    assert!(bounds.to_string().contains("may not be independent"), "{bounds}");
    covers(seeded::with(), 1.0);
    holds(&reseeded::with(), 1.0);
}

#[test]
fn an_optional_seed_counts_only_where_it_is_given() {
    #[probabilistic]
    struct Settings {
        seed: Option<u64>,
    }
    #[probabilistic]
    impl Settings {
        fn generator(&self) -> fastrand::Rng {
            if let Some(seed) = self.seed {
                fastrand::Rng::with_seed(seed)
            } else {
                fastrand::Rng::new()
            }
        }

        fn coincide(&self) {
            tick!(u8::from(self.generator().bool() == self.generator().bool()));
        }
    }
    #[probabilistic]
    fn unseeded() {
        Settings { seed: None }.coincide();
    }
    #[probabilistic]
    fn seeded() {
        let mut settings = Settings { seed: None };
        settings.seed = Some(1);
        settings.coincide();
    }
    has_mean(unseeded::with(), 0.5);
    covers(seeded::with(), 1.0);
}

#[test]
fn a_distribution_of_two_types_of_one_width() {
    use rand::distr::Distribution;
    #[probabilistic]
    struct Fixed;
    #[probabilistic]
    impl Distribution<u64> for Fixed {
        fn sample<R: Rng + ?Sized>(&self, _: &mut R) -> u64 {
            1
        }
    }
    #[probabilistic]
    impl Distribution<usize> for Fixed {
        fn sample<R: Rng + ?Sized>(&self, _: &mut R) -> usize {
            20
        }
    }
    #[probabilistic]
    fn both() {
        let (wide, sized): (u64, usize) = (rand::rng().sample(Fixed), rand::rng().sample(Fixed));
        tick!(wide + sized);
    }
    has_mean(both::with(), 21.0);
}
