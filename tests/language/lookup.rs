//! Methods with a name that the analysis follows, on receivers where they mean something else.

#![allow(unused, noop_method_call, clippy::all, reason = "the cases are odd on purpose")]

use appl::prelude::*;

use crate::check::is_covered;

#[test]
fn a_range_keeps_the_methods_of_an_iterator() {
    #[probabilistic]
    fn iterates(n: u32) {
        let mut rest = 0..=n;
        rest.next();
        if rest.is_sorted() && (0..n).cmp(0..n).is_eq() {
            tick!((1..n).last().unwrap_or(0));
        }
    }
    is_covered(iterates::with(5), 4);
}

#[test]
fn a_literal_of_an_open_type_takes_a_traits_method() {
    trait Other {
        fn signum(self) -> i32;
    }
    impl Other for i32 {
        fn signum(self) -> i32 {
            7
        }
    }
    trait Least {
        fn max(self, other: f64) -> f64;
    }
    impl Least for f64 {
        fn max(self, other: f64) -> f64 {
            other
        }
    }
    #[probabilistic]
    fn of_an_integer() {
        let n = 3;
        let sign = n.signum();
        tick!(sign);
    }
    #[probabilistic]
    fn of_a_float() {
        let x = 3.0;
        let greater = x.max(2.0);
        tick!(greater);
    }
    #[probabilistic]
    fn still_followed() {
        let (open, known) = (3, 3i32);
        let (greater, sign) = (open.max(2), known.signum());
        tick!(greater + sign);
    }
    is_covered(of_an_integer::with(), 7);
    is_covered(of_a_float::with(), 2);
    #[cfg(feature = "analysis")]
    assert_bounds!(still_followed(), mean == 4);
}

#[test]
fn the_standard_clone_is_accepted_whatever_the_elements() {
    struct Unique;
    #[probabilistic]
    fn copies() {
        let (bytes, mut array, uniques) = (vec![1u8, 2], [0u8; 3], vec![Unique]);
        let (shared, exclusive) = (&uniques, &mut array);
        tick!(bytes.clone().len() + exclusive.clone().len() + shared.clone().len());
        tick!(bytes.as_slice().clone().len());
    }
    is_covered(copies::with(), 8);
}

#[test]
fn a_method_of_a_reference_to_a_range_is_untracked() {
    trait Longer {
        fn rev(self) -> std::ops::Range<u32>;
    }
    impl Longer for &std::ops::Range<u32> {
        fn rev(self) -> std::ops::Range<u32> {
            0..self.end + 1
        }
    }
    #[probabilistic]
    fn rounds() {
        for _ in (&(0..2u32)).rev() {
            tick!(1);
        }
    }
    is_covered(rounds::with(), 3);
}
