//! Programs with known or published moments, shared by the tests, examples and benchmarks.
//!
//! Each module has a `.tsv` file of figures beside it, in which `at` is the arguments in order.

#![allow(dead_code, reason = "each user takes a few of the programs")]
#![allow(missing_docs, unused_assignments, clippy::collapsible_else_if, clippy::if_same_then_else)]

pub mod absynth;
pub mod algorithms;
pub mod known;
pub mod kura;
pub mod reconstructed;
pub mod traps;
pub mod wang;
