//! The language of `#[probabilistic]` functions: lowering, running and printing.

mod agreement;
mod check;
mod everyday;
mod faults;
mod forms;
mod functions;
mod long_chain;
mod lookup;
#[path = "../programs/mod.rs"]
mod programs;
mod samplers;
mod semantics;
mod stepping;
mod untracked;

#[test]
fn each_mistake_gives_one_error_on_the_users_tokens() {
    trybuild::TestCases::new().compile_fail("tests/ui/*.rs");
}
