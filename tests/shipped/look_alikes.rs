//! Names that look like something that the analysis knows, and are not.

use appl::prelude::*;

use crate::{covers, failure, has_mean, lists};

#[test]
fn a_traits_method_with_the_name_of_a_slices() {
    trait Flip {
        fn reverse(&mut self);
    }
    impl Flip for (u32, u32) {
        fn reverse(&mut self) {
            *self = (self.1, self.0);
        }
    }
    #[probabilistic]
    fn second() {
        let mut pair = (1u32, 5u32);
        pair.reverse();
        tick!(pair.1);
    }
    covers(second::with(), 1.0);
}

#[test]
fn a_bound_with_the_name_of_a_library_method() {
    trait Measured {
        fn len(&self) -> usize;
        fn random_range(&mut self, range: std::ops::Range<u32>) -> u32;
    }
    impl Measured for [u8; 3] {
        fn len(&self) -> usize {
            50
        }

        fn random_range(&mut self, range: std::ops::Range<u32>) -> u32 {
            range.end
        }
    }
    #[probabilistic]
    fn measure<M: Measured>(mut thing: M) {
        tick!(thing.len() as u32 + thing.random_range(0..8));
    }
    covers(measure::with([0u8; 3]), 58.0);
    assert!(failure(|| assert_bounds!(measure([0u8; 3]), mean <= 11)).contains("not proven"));
}

#[test]
fn modules_with_the_names_of_libraries() {
    mod std {
        #[appl::probabilistic]
        pub fn drop() {
            appl::tick!(1);
        }
        pub mod cmp {
            pub fn min(_: u32, _: u32) -> u32 {
                70
            }
        }
    }
    mod rand {
        pub fn random_bool(_: f64) -> bool {
            true
        }
    }
    #[probabilistic]
    fn marked() {
        std::drop();
    }
    #[probabilistic]
    fn plain() {
        if rand::random_bool(0.0) {
            tick!(std::cmp::min(1, 2));
        }
    }
    has_mean(marked::with(), 1.0);
    covers(plain::with(), 70.0);
}

#[test]
fn items_that_a_block_or_a_macro_declares() {
    const PRICE: u32 = 1;
    macro_rules! declare {
        ($name:ident = $value:expr) => {
            const $name: u32 = $value;
        };
    }
    #[probabilistic]
    fn prices() {
        tick!(PRICE);
        {
            declare!(PRICE = 20);
            tick!(PRICE);
        }
        {
            use ::core::cmp::max as min;
            const PRICE: u32 = 300;
            tick!(min(PRICE, 0));
        }
    }
    has_mean(prices::with(), 321.0);
}

#[test]
fn variants_under_other_names() {
    #[probabilistic]
    fn swapped() {
        use Result::{Err as Ok, Ok as Err};
        let outcome: Result<u8, u8> = Ok(1);
        tick!(u8::from(outcome.is_err()));
        if let Err(1) = outcome {
            tick!(10);
        }
    }
    has_mean(swapped::with(), 1.0);
}

#[test]
fn a_fixed_argument_has_its_parameters_type() {
    const SHIFT: u32 = 31;
    #[probabilistic]
    fn pay(times: u32, (price, _): (u64, u8)) {
        for _ in 0..times {
            tick!(price);
        }
    }
    assert_bounds!(|n| pay(n, (2 << SHIFT, 0)), mean == 4_294_967_296 * n);
    assert_bounds!(
        |n, k| pay(n, (if SHIFT > 0 { 2 << 31 } else { 0 }, k)),
        mean == 4_294_967_296 * n
    );
}

#[test]
fn a_nan_is_not_ordered() {
    #[probabilistic]
    fn between(x: f64) {
        let nan = x.ln();
        if f64::max(nan, 2.0) < f64::min(nan, 3.0) {
            tick!(1);
        }
    }
    covers(between::with(-1.0), 1.0);
}

#[test]
fn a_nan_that_only_untracked_code_gets_costs_no_precision() {
    #[probabilistic]
    fn logged(x: f64) {
        let nan = x.ln();
        std::hint::black_box(nan);
        tick!(1);
    }

    has_mean(logged::with(-1.0), 1.0);
}

#[test]
fn an_inherent_method_comes_before_a_marked_traits() {
    #[probabilistic]
    trait Priced {
        fn price(&self) -> u32;

        fn fee(&self) -> u32 {
            10
        }
    }
    #[probabilistic]
    struct Item;
    #[probabilistic]
    impl Priced for Item {
        fn price(&self) -> u32 {
            1
        }
    }
    impl Item {
        fn price(&self) -> u32 {
            2
        }

        fn fee(&self) -> u32 {
            20
        }
    }
    #[probabilistic]
    fn price() {
        tick!(Item.price());
    }
    #[probabilistic]
    fn fee() {
        tick!(Item.fee());
    }
    #[probabilistic]
    fn by_path() {
        tick!(Priced::price(&Item) + Priced::fee(&Item));
    }
    covers(price::with(), 2.0);
    covers(fee::with(), 20.0);
    has_mean(by_path::with(), 11.0);
}

#[test]
fn an_inherent_method_of_a_generic_type_comes_before_an_iterators() {
    #[probabilistic]
    struct Empty<T>(T);
    #[probabilistic]
    impl<T: Copy> Iterator for Empty<T> {
        type Item = T;

        fn next(&mut self) -> Option<T> {
            None
        }
    }
    impl<T: Copy> Empty<T> {
        fn count(self) -> usize {
            9
        }
    }
    #[probabilistic]
    fn counted() {
        tick!(Empty(0u8).count());
    }
    covers(counted::with(), 9.0);
}

/// Declares inherent methods where no reading of the text shows them.
macro_rules! inherent {
    ([$($parameters:tt)*] $ty:ty: $($name:ident($($receiver:tt)*)),*) => {
        impl<$($parameters)*> $ty {
            $(fn $name($($receiver)*) -> usize { 9 })*
        }
    };
}

#[probabilistic]
trait Sizes {
    fn scaled<const N: usize>(&self) -> usize;

    fn least(&self) -> usize {
        1
    }

    fn most(&self) -> usize {
        2
    }
}

#[test]
fn rustc_finds_the_inherent_methods_of_a_generic_type() {
    #[probabilistic]
    struct Hollow<'a, T>(&'a T);
    #[probabilistic]
    impl<T> Iterator for Hollow<'_, T> {
        type Item = u8;

        fn next(&mut self) -> Option<u8> {
            None
        }
    }
    #[probabilistic]
    impl<T> Sizes for Hollow<'_, T> {
        fn scaled<const N: usize>(&self) -> usize {
            N
        }
    }
    inherent!([T] Hollow<'_, T>: count(self), scaled(&self));
    inherent!([T: Ord] Hollow<'_, T>: least(&self));
    inherent!([] Hollow<'_, bool>: sum(self));
    #[probabilistic]
    fn called(which: u8) {
        let hollow = Hollow(&true);
        tick!(match which {
            0 => hollow.count(),
            1 => hollow.least(),
            _ => hollow.sum(),
        });
    }
    #[probabilistic]
    fn not_shadowed() {
        tick!(Hollow(&0u8).most() + Hollow(&0u8).take(3).count());
    }
    for which in 0..3 {
        covers(called::with(which), 9.0);
    }
    assert_eq!((Hollow(&0).scaled(), Sizes::scaled::<3>(&Hollow(&0))), (9, 3));
    has_mean(not_shadowed::with(), 2.0);
    assert!(analyze(not_shadowed::with()).run().unwrap().assumptions().is_empty());
}

#[test]
fn an_inherent_method_that_rustc_cannot_be_asked_about_is_assumed_away() {
    #[probabilistic]
    struct Bounded<T: Copy>(T);
    #[probabilistic]
    impl<T: Copy> Sizes for Bounded<T> {
        fn scaled<const N: usize>(&self) -> usize {
            N
        }
    }
    impl<T: Copy> Bounded<T> {
        fn least(&self) -> usize {
            9
        }
    }
    #[probabilistic]
    fn written() {
        tick!(Bounded(0u8).least());
    }
    #[probabilistic]
    fn open() {
        tick!(Bounded(0u8).most());
    }
    covers(written::with(), 9.0);
    has_mean(open::with(), 2.0);
    lists(&open::with(), "`Bounded` has no unmarked inherent `most`");
}

#[test]
fn an_inherent_method_comes_before_an_impl_for_every_type() {
    #[probabilistic]
    trait Weighed {
        fn weight(&self) -> u32;
    }
    #[probabilistic]
    impl<T> Weighed for T {
        fn weight(&self) -> u32 {
            1
        }
    }
    #[probabilistic]
    struct Anvil;
    impl Anvil {
        fn weight(&self) -> u32 {
            50
        }
    }
    #[probabilistic]
    fn weighed() {
        tick!(Anvil.weight());
    }
    covers(weighed::with(), 50.0);
}

#[probabilistic]
struct Parcel;

#[probabilistic]
impl Sizes for Parcel {
    fn scaled<const N: usize>(&self) -> usize {
        N
    }
}

mod elsewhere {
    use appl::prelude::*;

    use super::{Parcel, Sizes, lists};

    #[test]
    fn a_method_that_is_private_to_the_callers_module_is_assumed_away() {
        #[probabilistic]
        fn measured() {
            tick!(Parcel.most());
        }
        lists(&measured::with(), "`Parcel` has no unmarked inherent `most`");
    }
}
