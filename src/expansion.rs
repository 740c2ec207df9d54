//! The macros that the expansion of `#[probabilistic]` calls.

/// Ours, under their own names. A stranger's macro of such a name is ambiguous where this is imported.
pub mod forms {
    pub use crate::{assume, nondet, opaque, prob, sample, tick};
}

/// Each picks, of four pieces of code, the one for a kind of type. A marked type lends its name to one of them.
pub mod owners {
    pub use crate::{__concrete as concrete, __generic as generic, __plain as plain};
}

#[doc(hidden)]
#[macro_export]
macro_rules! __plain {
    ({ $($code:tt)* } $concrete:tt $generic:tt $of_trait:tt) => { $($code)* };
}

#[doc(hidden)]
#[macro_export]
macro_rules! __concrete {
    ($plain:tt { $($code:tt)* } $generic:tt $of_trait:tt) => { $($code)* };
}

#[doc(hidden)]
#[macro_export]
macro_rules! __generic {
    ($plain:tt $concrete:tt { $($code:tt)* } $of_trait:tt) => { $($code)* };
}
