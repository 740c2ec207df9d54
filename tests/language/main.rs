//! The language of `#[probabilistic]` functions: lowering, running and printing.

mod agreement;
mod check;
#[path = "../programs/mod.rs"]
mod programs;
