//! `impl` blocks, traits and iterators.

use std::ops::Add;

use appl::prelude::*;

use crate::has_mean;

#[probabilistic]
#[derive(Clone, Debug)]
pub struct Retry {
    left: u32,
}

#[probabilistic]
impl Retry {
    const MOST: u32 = 3;

    const fn new(left: u32) -> Self {
        Self { left }
    }

    fn usual_count() -> u32 {
        Self::MOST
    }

    fn with_more(mut self, more: impl Into<u32>) -> Self {
        let _unfollowed = more.into();
        self.left += 1;
        self
    }

    /// Each try fails with probability 1/2.
    #[probabilistic(requires = price > 0)]
    fn run(&mut self, price: u32) -> bool {
        while self.left > 0 {
            self.left -= 1;
            tick!(price);
            if prob!(1 / 2) {
                return true;
            }
        }
        false
    }
}

#[test]
fn inherent_methods_are_followed() {
    #[probabilistic]
    fn twice() {
        let mut retry = Retry::new(Retry::usual_count() - 2).with_more(0u8);
        Retry::run(&mut retry.clone(), 10);
        retry.run(1);
    }
    has_mean(twice::with(), 16.5);
}

#[test]
fn a_method_is_the_subject_of_a_claim() {
    let retry = Retry::new(3);
    assert_bounds!(retry.run(4), mean == 7);
    assert_bounds!(Retry::new(1).run(2), mean == 2, variance == 0);
    assert_bounds!(Retry::run(&mut Retry::new(2), 2), mean == 3);
    assert_bounds!(|price| retry.run(price), mean <= 2 * price);
    assert_bounds!(|n| Retry { left: n }.run(1), mean <= 2);
}

#[probabilistic]
pub trait Link {
    const TRIES: u32 = 2;
    type Reply;

    fn deliver(&mut self) -> Option<Self::Reply>;

    fn insist(&mut self) -> Option<Self::Reply> {
        for _ in 0..Self::TRIES {
            if let Some(reply) = self.deliver() {
                return Some(reply);
            }
        }
        None
    }
}

#[probabilistic]
#[derive(Clone, Debug)]
struct Lossy {
    price: u32,
}

#[probabilistic]
impl Link for Lossy {
    type Reply = u8;

    fn deliver(&mut self) -> Option<Self::Reply> {
        tick!(self.price);
        prob!(3 / 4).then_some(1)
    }
}

#[probabilistic]
struct Doubled<L>(L);

#[probabilistic]
impl<L: Link> Doubled<L> {
    fn new(link: L) -> Self {
        Self(link)
    }
}

#[probabilistic]
impl<L: Link> Link for Doubled<L> {
    const TRIES: u32 = 1;
    type Reply = L::Reply;

    fn deliver(&mut self) -> Option<L::Reply> {
        self.0.deliver();
        L::deliver(&mut self.0)
    }
}

#[probabilistic]
fn send(mut link: impl Link) {
    link.insist();
}

#[test]
fn a_trait_is_followed_through_its_bound() {
    #[probabilistic]
    fn all() {
        send(Lossy { price: 4 });
        send(Doubled::new(Lossy { price: 10 }));
        Link::deliver(&mut Lossy { price: 100 });
        Lossy { price: 4000 }.insist();
    }
    has_mean(all::with(), 5.0 + 20.0 + 100.0 + 5000.0);
    has_mean(send::with(Lossy { price: 4 }), 5.0);
    assert_bounds!(send(Doubled(Lossy { price: 4 })), mean == 8);
    assert_bounds!(Lossy { price: 8 }.insist(), mean == 10);
}

#[test]
fn a_method_of_a_dyn_has_an_unknown_cost() {
    #[probabilistic]
    trait Job {
        fn work(&self);
    }
    #[probabilistic]
    impl Job for Lossy {
        fn work(&self) {
            tick!(self.price);
        }
    }
    #[probabilistic]
    fn any_job() {
        let job: &dyn Job = &Lossy { price: 3 };
        job.work();
    }
    let bounds = crate::holds(&any_job::with(), 3.0);
    assert!(bounds.to_string().contains("take a sized type parameter"), "{bounds}");
}

#[probabilistic]
impl Iterator for Retry {
    type Item = u32;

    fn next(&mut self) -> Option<Self::Item> {
        self.left = self.left.checked_sub(1)?;
        Some(self.left + sample!(0..=2))
    }
}

#[test]
fn a_marked_iterator_works_under_adaptors() {
    /// The items of `Retry::new(4)` are 4, 3, 2 and 1 on average.
    #[probabilistic]
    fn consume() {
        for item in Retry::new(4) {
            tick!(item);
        }
        for (at, item) in Retry::new(4).skip(1).take(2).map(|item| 10 * item).enumerate() {
            tick!(item + at as u32);
        }
        tick!(100 * Retry::new(3).sum::<u32>());
    }
    has_mean(consume::with(), 10.0 + 51.0 + 600.0);
}

#[test]
fn a_marked_operator_and_conversion_are_followed() {
    #[probabilistic]
    impl Add<u32> for Lossy {
        type Output = Self;

        fn add(self, more: u32) -> Self {
            tick!(1);
            Self { price: self.price + more }
        }
    }
    #[probabilistic]
    impl From<u32> for Lossy {
        fn from(price: u32) -> Self {
            Self { price }
        }
    }
    #[probabilistic]
    fn raise() {
        let converted: Lossy = 10.into();
        tick!((Lossy::from(200) + 300).price + converted.price);
    }
    has_mean(raise::with(), 511.0);
}

#[test]
fn an_iterator_may_be_returned_as_impl_trait() {
    #[probabilistic]
    fn steps(count: usize) -> impl Iterator<Item = u64> {
        (0..count).map(|_| 1 << 40)
    }
    #[probabilistic]
    fn total() {
        for step in steps(3) {
            tick!(step >> 39);
        }
    }
    crate::covers(total::with(), 6.0);
}

#[test]
fn a_trait_may_be_generic_and_have_a_marked_supertrait() {
    #[probabilistic]
    trait Repeat<Count: Into<u64>>: Link {
        fn repeat(&mut self, _: Count) {
            self.deliver();
            self.insist();
        }
    }
    #[probabilistic]
    impl Repeat<u8> for Lossy {}
    #[probabilistic]
    fn repeated(mut link: impl Repeat<u8>) {
        link.repeat(2);
        link.deliver();
    }
    has_mean(repeated::with(Lossy { price: 4 }), 13.0);
}
