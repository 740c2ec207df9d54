//! The generator traits of the three versions of `rand`.

use std::convert::Infallible;

/// `rand`'s traits with draws, to be imported all at once. A call on which a trait of the user's
/// has taken their place is then ambiguous.
pub mod draw_traits {
    pub use rand::{Rng as _, RngExt as _, distr::Distribution as _};
    pub use rand08::{Rng as _, RngCore as _, distributions::Distribution as _};
    pub use rand09::{Rng as _, RngCore as _, distr::Distribution as _};
}

/// A generator for every version of `rand`, whose words come from a function.
///
/// It has only the traits that any generator may have, so a bound that it fails is a user's own.
#[derive(Clone, Debug)]
pub struct AnyGenerator(pub fn() -> u64);

impl AnyGenerator {
    fn half_word(&self) -> u32 {
        (self.0() >> 32) as u32
    }

    fn fill(&self, bytes: &mut [u8]) {
        for chunk in bytes.chunks_mut(8) {
            chunk.copy_from_slice(&self.0().to_le_bytes()[..chunk.len()]);
        }
    }
}

impl rand::TryRng for AnyGenerator {
    type Error = Infallible;

    fn try_next_u32(&mut self) -> Result<u32, Infallible> {
        Ok(self.half_word())
    }

    fn try_next_u64(&mut self) -> Result<u64, Infallible> {
        Ok(self.0())
    }

    fn try_fill_bytes(&mut self, bytes: &mut [u8]) -> Result<(), Infallible> {
        self.fill(bytes);
        Ok(())
    }
}

macro_rules! older {
    ($($rand:ident { $($more:tt)* })*) => {$(
        impl $rand::RngCore for AnyGenerator {
            fn next_u32(&mut self) -> u32 {
                self.half_word()
            }

            fn next_u64(&mut self) -> u64 {
                self.0()
            }

            fn fill_bytes(&mut self, bytes: &mut [u8]) {
                self.fill(bytes);
            }

            $($more)*
        }

        impl $rand::CryptoRng for AnyGenerator {}
    )*};
}

older! {
    rand09 {}
    rand08 {
        fn try_fill_bytes(&mut self, bytes: &mut [u8]) -> Result<(), rand08::Error> {
            self.fill(bytes);
            Ok(())
        }
    }
}

impl rand::TryCryptoRng for AnyGenerator {}

macro_rules! seedable {
    ($($rand:ident)*) => {$(
        /// Only so that the bound counts as one of `rand`'s. Nothing seeds this generator.
        impl $rand::SeedableRng for AnyGenerator {
            type Seed = [u8; 0];

            fn from_seed(_: [u8; 0]) -> Self {
                super::unreachable_value()
            }
        }
    )*};
}

seedable!(rand rand08 rand09);
