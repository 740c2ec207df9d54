//! What is done to the functions once all are lowered.

mod cleanup;
mod dead;
mod unknowns;
mod volatile;

pub(crate) use cleanup::tidy;
pub(crate) use dead::assigned_in_vain;
pub(crate) use volatile::{Lowered, read_volatiles_anew};
