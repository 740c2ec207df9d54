//! What cannot be followed is an unknown, and the message says what would help.

use std::cell::Cell;

use appl::prelude::*;

use crate::{covers, failure, has_mean};

#[probabilistic]
#[derive(Debug)]
struct Counter {
    count: u32,
}

impl Counter {
    fn bump(&mut self) {
        self.count += 5;
    }
}

impl Clone for Counter {
    fn clone(&self) -> Self {
        Self { count: self.count + 1 }
    }
}

impl PartialEq for Counter {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

#[test]
fn an_unmarked_method_may_change_its_receiver() {
    #[probabilistic]
    fn bumped() {
        let mut counter = Counter { count: 0 };
        counter.bump();
        tick!(counter.count);
    }
    covers(bumped::with(), 5.0);
    let message = failure(|| assert_bounds!(bumped(), mean <= 5));
    assert!(
        message.contains("`bump` is not followed; put `#[probabilistic]` on its `impl` block"),
        "{message}"
    );
}

#[test]
fn a_field_of_an_unmarked_struct_is_named() {
    struct Limits {
        most: u32,
    }
    #[probabilistic]
    fn limited(limits: &Limits) {
        tick!(limits.most);
    }
    let message = failure(|| assert_bounds!(limited(&Limits { most: 1 }), mean <= 1));
    assert!(
        message
            .contains("the field `most` is unknown; put `#[probabilistic]` on the struct `Limits`"),
        "{message}"
    );
}

#[test]
fn clone_and_eq_by_hand_are_not_the_derived_ones() {
    #[probabilistic]
    fn cloned() {
        tick!(Counter { count: 1 }.clone().count);
    }
    #[probabilistic]
    fn compared() {
        tick!(u8::from(Counter { count: 1 } == Counter { count: 2 }));
    }
    covers(cloned::with(), 2.0);
    covers(compared::with(), 1.0);
}

#[test]
fn a_cell_and_a_destructor_change_values_unseen() {
    #[probabilistic]
    struct Shared {
        seen: Cell<u32>,
        fixed: u32,
    }
    #[probabilistic]
    struct Guard<'a>(&'a mut u32);
    impl Drop for Guard<'_> {
        fn drop(&mut self) {
            *self.0 = 7;
        }
    }
    #[probabilistic]
    fn celled(field: bool) {
        let shared = Shared { seen: Cell::new(1), fixed: 3 };
        shared.seen.set(2);
        tick!(if field { shared.fixed } else { shared.seen.get() });
    }
    #[probabilistic]
    fn dropped() {
        let mut count = 0;
        {
            let _guard = Guard(&mut count);
        }
        tick!(count);
    }
    covers(celled::with(false), 2.0);
    has_mean(celled::with(true), 3.0);
    covers(dropped::with(), 7.0);
}

#[test]
fn an_overridden_iterator_method_is_not_the_default_one() {
    #[probabilistic]
    impl Iterator for Counter {
        type Item = u32;

        fn next(&mut self) -> Option<u32> {
            self.count = self.count.checked_sub(1)?;
            Some(self.count)
        }

        fn nth(&mut self, _: usize) -> Option<u32> {
            Some(40)
        }
    }
    #[probabilistic]
    fn skipped() {
        tick!(Counter { count: 3 }.skip(1).take(1).last().unwrap_or(0));
    }
    covers(skipped::with(), 40.0);
}

#[test]
fn a_log_line_costs_no_precision() {
    macro_rules! info {
        (target: $target:expr, count = ?$count:expr, $message:expr) => {
            println!("{} {:?} {}", $target, $count, $message)
        };
    }
    #[probabilistic]
    impl Counter {
        fn logged(&mut self) {
            self.count += 1;
            println!("{self:?} is at {}", self.count + 1);
            info!(target: "counter", count = ?self.count, "counted");
            tick!(self.count);
        }
    }
    assert_bounds!(Counter { count: 1 }.logged(), mean == 2);
}

#[test]
fn an_unmarked_function_is_assumed_not_to_tick_and_a_run_checks_that() {
    #[probabilistic]
    fn costly() {
        tick!(1);
    }
    fn between() {
        costly();
    }
    #[probabilistic]
    fn outer() {
        between();
    }
    let bounds = analyze(outer::with()).run().unwrap();
    assert!(
        bounds.assumptions().iter().any(|trusted| trusted.statement().contains("`between`")),
        "{bounds}"
    );
    assert!(simulate(outer::with()).run().is_err());
}

#[test]
fn marked_code_that_runs_with_no_call_to_show_it_has_an_unknown_cost() {
    #[probabilistic]
    #[derive(PartialEq)]
    struct Key(u8);
    #[probabilistic]
    impl PartialOrd for Key {
        fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
            tick!(1);
            Some(self.0.cmp(&other.0))
        }
    }
    #[probabilistic]
    impl Counter {
        fn pay(&self) -> u32 {
            tick!(1);
            self.count
        }
    }
    macro_rules! pass_on {
        ($value:expr) => {
            $value
        };
    }
    #[probabilistic]
    fn compared() -> bool {
        Key(1) < Key(2)
    }
    #[probabilistic]
    fn pinned() {
        Box::pin(Counter { count: 0 }).pay();
    }
    #[probabilistic]
    fn in_a_macro() {
        let counter = Counter { count: 0 };
        pass_on!(counter.pay());
    }
    #[probabilistic]
    fn printed() -> String {
        format!("{}", Counter { count: 0 }.pay() + 1)
    }
    covers(compared::with(), 1.0);
    covers(pinned::with(), 1.0);
    covers(in_a_macro::with(), 1.0);
    covers(printed::with(), 1.0);
}
