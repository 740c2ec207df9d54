//! Control flow: branches, patterns, loops and calls.

mod application;
mod branch;
mod call;
mod condition;
mod counting;
mod inline;
mod iteration;
mod pattern;
mod routine;

pub(crate) use application::Application;
pub(crate) use condition::Condition;
