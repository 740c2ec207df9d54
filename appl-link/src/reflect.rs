//! The traits that give a type its layout, and read its values.

mod standard;

use crate::{Data, Layout, Type};

/// How many pointers are followed into a value. A recursive type is followed no further anyway.
pub(crate) const MAX_POINTERS: usize = 8;

/// A type that the analysis follows. `#[probabilistic]` implements this for a struct or an enum.
///
/// Rust cannot ask of a type parameter whether it implements a trait. So each type has this one
/// twice: at [`Deep`] if its type arguments have it too, and at [`Shallow`] always.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not `#[probabilistic]`",
    label = "the analysis cannot follow values of this type",
    note = "put `#[probabilistic]` on its `struct` or `enum` too"
)]
pub trait Followed<Depth> {
    /// What it is made of.
    fn layout() -> Layout;
    /// Its followed parts. `pointers` were passed on the way here.
    fn read(&self, pointers: usize) -> Data;
}

/// Type arguments are followed.
#[derive(Debug)]
pub enum Deep {}

/// Type arguments are known by their identity alone. Their layouts may be seen elsewhere.
#[derive(Debug)]
pub enum Shallow {}

/// A type argument of a followed type.
pub trait Part<Depth> {
    /// As much as is known of the type.
    fn ty() -> Type;
    /// As much as is known of the value.
    fn part(&self, pointers: usize) -> Data;
}

impl<T: Followed<Deep> + ?Sized> Part<Deep> for T {
    fn ty() -> Type {
        Type::with_layout::<T>(T::layout)
    }

    fn part(&self, pointers: usize) -> Data {
        self.read(pointers)
    }
}

impl<T: ?Sized> Part<Shallow> for T {
    fn ty() -> Type {
        Type::opaque::<T>()
    }

    fn part(&self, _: usize) -> Data {
        Data::Unknown
    }
}

pub(crate) use standard::basic_types;
