//! Code that is marked only in tests.

use appl::assert_bounds;
use rand::rngs::SmallRng;
use rand::{Rng, RngExt, SeedableRng};

#[derive(Clone)]
#[cfg_attr(test, appl::probabilistic)]
struct Picker {
    tries: u32,
    #[cfg(not(test))]
    absent: Missing,
}

impl Picker {
    fn unmarked(&self, rng: &mut impl Rng) -> u32 {
        (0..self.tries).map(|_| rng.random_range(0..100)).find(|pick| pick % 2 == 0).unwrap_or(1)
    }
}

#[cfg_attr(test, appl::probabilistic)]
impl Picker {
    fn pick(&self, rng: &mut impl Rng) -> u32 {
        for _ in 0..self.tries {
            #[cfg(test)]
            appl::tick!(1);
            #[cfg(not(test))]
            appl::tick!(1000);
            let pick = rng.random_range(0..100);
            if pick % 2 == 0 {
                return pick;
            }
        }
        1
    }
}

#[test]
fn only_the_active_ticks_count() {
    assert_bounds!(Picker { tries: 3 }.pick(&mut rand::rng()), mean == 1.75);
}

#[test]
fn a_plain_call_draws_what_unmarked_code_draws() {
    let (mut ours, mut theirs) = (SmallRng::seed_from_u64(9), SmallRng::seed_from_u64(9));
    let picker = Picker { tries: 3 };
    for _ in 0..50 {
        assert_eq!(picker.pick(&mut ours), picker.unmarked(&mut theirs));
    }
    assert_eq!(ours.next_u64(), theirs.next_u64());
}

#[test]
fn a_condition_that_a_macro_passes_on_counts() {
    macro_rules! with_attribute {
        ($attribute:meta) => {
            #[appl::probabilistic]
            fn priced() {
                #[$attribute]
                appl::tick!(100);
                appl::tick!(1);
            }
        };
    }
    with_attribute!(cfg(not(test)));
    assert_bounds!(priced(), mean == 1);
}
