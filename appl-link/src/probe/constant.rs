//! The values of constants.
//!
//! Only the place where a constant is named can say which one it is: a block or a macro may declare
//! another of that name, and inference decides the type of a `None`. So the probe reads each constant
//! in a closure at that place, and a slot carries the closure's type out.

use super::{Reader, Slot};
use crate::Data;

impl<F: Copy> Slot<F> {
    /// Ties the slot to a closure that reads a constant of the type `T`.
    pub fn reads<T: ?Sized>(self, _ty: Slot<T>, _closure: F)
    where
        F: Fn(Reader<T>) -> Data,
    {
    }

    /// The constant. It is unknown if the closure captures something, as it does where the name is
    /// a variable that a macro declared.
    #[allow(unsafe_code, reason = "safe Rust cannot call a closure of which it has only the type")]
    pub fn evaluate<T: ?Sized>(self, reader: Reader<T>) -> Data
    where
        F: Fn(Reader<T>) -> Data,
    {
        if size_of::<F>() != 0 {
            return Data::Unknown;
        }
        // SAFETY: the probe's closures only borrow what they name, and a reference has a size. So
        // this one captures nothing, and its one value has no bytes.
        let closure: F = unsafe { std::mem::zeroed() };
        closure(reader)
    }
}
