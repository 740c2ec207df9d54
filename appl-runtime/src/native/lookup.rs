//! A proof, at compile time, that a method which the analysis follows by name is the standard
//! library's.
//!
//! Rust tries a receiver's types in order: `Vec<T>`, `&Vec<T>`, `&mut Vec<T>`, `[T]`, `&[T]`. A
//! trait of the user's can take a name over at any type before the one that the standard method
//! takes. The expansion gives the last of those types a decoy of that name, and calls it on a
//! stand-in for the receiver. That compiles only if nothing else comes first or ties with it.

use std::marker::PhantomData;
use std::ops::{Range, RangeFrom, RangeInclusive};

use super::number::{Integer, Primitive};
use super::unreachable_value;

/// A receiver of type `R`, for a method of the group `G`.
#[derive(Debug)]
pub struct Receiver<G, R: ?Sized>(PhantomData<G>, PhantomData<R>);

/// A receiver on which the analysis follows the methods of `G`, and on which they can be taken over.
pub trait Followed<G> {
    /// Where the search for the decoy starts.
    type StandIn;
}

/// The last type that is tried before the one that a standard method of `G` takes.
pub trait LastBefore<G> {}

/// Stands in for every other receiver.
#[derive(Debug)]
pub struct Bystander;

impl<G> LastBefore<G> for Bystander {}

/// The result of a decoy.
#[derive(Debug)]
pub struct Decoy;

/// Carries the error for a method that is not the standard one.
#[diagnostic::on_unimplemented(
    message = "a trait's method takes the place of the standard one that the analysis knows by this name",
    label = "this is not the standard library's method",
    note = "call it by its path, as in `Trait::method(&mut v)`, which runs but is not analysed"
)]
pub trait FromDecoy {}

#[diagnostic::do_not_recommend]
impl FromDecoy for Decoy {}

/// Compiles only for the result of a decoy.
pub fn standard_method(_result: impl FromDecoy) {}

/// The receiver at `place`.
pub fn receiver<G, R: ?Sized>(_place: &R) -> Receiver<G, R> {
    unreachable_value()
}

impl<G, R: Followed<G> + ?Sized> Receiver<G, R> {
    /// The value to call the decoy on.
    pub fn stand_in(self) -> R::StandIn {
        unreachable_value()
    }
}

/// Where [`Receiver::stand_in`] does not apply.
pub trait OtherReceiver: Sized {
    /// Mirrors the inherent method.
    fn stand_in(self) -> Bystander {
        Bystander
    }
}

impl<G, R: ?Sized> OtherReceiver for Receiver<G, R> {}

/// The receiver of a method of numbers: what `to_ne_bytes` gives on it, its value, and [`Compares`]
/// if the method is one of `Ord`.
///
/// While a literal's type is open, Rust finds no inherent method on it, and takes any trait's. It
/// then also takes [`OpenType`]'s `to_ne_bytes`, which tells the two cases apart.
#[derive(Debug)]
pub struct Numeric<B, T, G>(pub B, pub T, pub G);

impl<T, G, const N: usize> Numeric<[u8; N], T, G> {
    /// The value, whose inherent methods come first.
    pub fn followed(self) -> T {
        self.1
    }
}

impl<T: Integer> Numeric<Decoy, T, Compares> {
    /// The value, on which another trait's method would tie with that of `Ord`.
    pub fn followed(self) -> T {
        self.1
    }
}

/// Where neither `Numeric::followed` applies.
pub trait OtherNumber: Sized {
    /// Mirrors the inherent methods.
    fn followed(self) {}
}

impl<B, T, G> OtherNumber for Numeric<B, T, G> {}

/// A decoy for a method that every type of number has.
pub trait OpenType: Sized {
    /// Mirrors the inherent method.
    fn to_ne_bytes(self) -> Decoy {
        Decoy
    }
}

impl<T> OpenType for T {}

/// Each row has generics, the receivers with their stand-ins, and where the decoy goes.
macro_rules! groups {
    ($($(#[$about:meta])* $Group:ident { $($generics:tt $receivers:tt $(at $last:ty)?;)* })*) => {$(
        $(#[$about])*
        #[derive(Debug)]
        pub struct $Group;
        $(groups!(@row $Group $generics $receivers $($last)?);)*
    )*};
    (@row $Group:ident [$($generics:tt)*] [] $($last:ty)?) => {
        groups!(@last $Group [$($generics)*] $($last)?);
    };
    (@row $Group:ident [$($generics:tt)*] [$first:ty => $stand_in:ty $(, $($rest:tt)*)?] $($last:ty)?) => {
        impl<$($generics)*> Followed<$Group> for $first {
            type StandIn = $stand_in;
        }
        groups!(@row $Group [$($generics)*] [$($($rest)*)?] $($last)?);
    };
    (@last $Group:ident $generics:tt) => {};
    (@last $Group:ident [$($generics:tt)*] $last:ty) => {
        impl<$($generics)*> LastBefore<$Group> for $last {}
    };
}

groups! {
    /// Methods that take `&[T]`.
    Reads {
        [T] [Vec<T> => Self, &Vec<T> => Self] at &mut Vec<T>;
        [T, const N: usize] [[T; N] => Self, &[T; N] => Self, &mut [T; N] => [T; N]] at &mut [T; N];
        [T] [&mut [T] => Self] at &mut &mut [T];
    }
    /// `contains` of a range. The other names of [`Reads`] may be an iterator's, which are not followed.
    TestsRange {
        [T] [Range<T> => Self] at Range<T>;
        [T] [RangeInclusive<T> => Self] at RangeInclusive<T>;
        [T] [RangeFrom<T> => Self] at RangeFrom<T>;
    }
    /// Methods that take `&mut [T]`.
    Writes {
        [T] [Vec<T> => Self, &Vec<T> => Self, [T] => Box<[T]>] at &[T];
        ['a, T] [&'a [T] => &'a mut Self] at &mut &'a [T];
        [T, const N: usize] [[T; N] => Self, &[T; N] => Self, &mut [T; N] => Self];
    }
    /// Methods that take `&[T]` or `&Vec<T>`.
    Measures {
        [T] [Vec<T> => Self] at Vec<T>;
        [T, const N: usize] [[T; N] => Self, &[T; N] => Self, &mut [T; N] => [T; N]] at &mut [T; N];
        [T] [&mut [T] => Self] at &mut &mut [T];
    }
    /// Any method that takes a shared reference, for the types that are tried before the array itself.
    Reborrows {
        [T, const N: usize] [&mut [T; N] => Self] at &mut &mut [T; N];
    }
    /// `as_slice`, which a slice does not have.
    Borrows {
        [T] [Vec<T> => Self] at Vec<T>;
        [T, const N: usize] [[T; N] => Self, &mut [T; N] => Self] at [T; N];
        [T] [[T] => Box<[T]>, &[T] => Self, &mut [T] => Box<[T]>] at &mut [T];
    }
    /// `as_mut_slice`, which a slice does not have.
    BorrowsMutably {
        [T] [Vec<T> => Self] at &Vec<T>;
        [T, const N: usize] [[T; N] => Self] at &[T; N];
        [T] [[T] => Box<[T]>, &[T] => Self, &mut [T] => Box<[T]>] at &mut [T];
    }
    /// `cmp`, which takes a reference to the receiver.
    Compares {
        [T: Primitive] [T => Self] at T;
    }
    /// `clone`, which takes a reference to the receiver. Only a shared reference to a slice has it.
    Clones {
        [T: Primitive] [T => Self] at T;
        [T: Clone] [] at Vec<T>;
        [T: Clone, const N: usize] [] at [T; N];
        // Without `T: Clone` these have no standard method, and the search goes on.
        [T] [Vec<T> => Self, &Vec<T> => Vec<T>] at &mut Vec<T>;
        [T, const N: usize] [[T; N] => Self, &[T; N] => [T; N], &mut [T; N] => [T; N]] at &mut [T; N];
        [T] [&[T] => Self, [T] => (), &mut [T] => ()] at &[T];
        [T] [Range<T> => Self] at Range<T>;
        [T] [RangeInclusive<T> => Self] at RangeInclusive<T>;
        [T] [RangeFrom<T> => Self] at RangeFrom<T>;
    }
    /// Methods of `&Option<T>`.
    TestsOption {
        [T] [Option<T> => Self] at Option<T>;
        [T, E] [Result<T, E> => Self] at &mut Result<T, E>;
    }
    /// Methods of `&Result<T, E>`.
    TestsResult {
        [T, E] [Result<T, E> => Self] at Result<T, E>;
        [T] [Option<T> => Self] at &mut Option<T>;
    }
}
