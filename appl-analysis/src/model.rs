//! From a program to what the engines read. All of it is trusted.

mod estimate;
pub(crate) mod faults;
mod flow;
mod logic;
mod rewrite;
mod rounding;
mod system;

pub(crate) use self::estimate::{Numbers, estimate};
pub(crate) use self::faults::{PanicSite, only, sites};
pub(crate) use self::flow::{Detail, FlowGraph, Node, Routine, SKIP};
pub(crate) use self::logic::{all, and, compare, conjuncts, constant, may_fail, not, or};
pub(crate) use self::rewrite::{
    all_statements, at, for_each_expr, new_variable, replace_in, replaced, statements,
    with_arguments_inside,
};
pub(crate) use self::rounding::{Reading, Readings, readings};
pub(crate) use self::system::{
    Case, CaseOutcome, Check, CheckKind, Cuts, Draw, FIRST_CALL_RESULT, FIRST_DRAW, FIRST_LOCAL,
    FIRST_RESULT, Jump, Location, LocationId, Next, Phase, START, TransitionSystem, Volumes,
    is_call_result, is_draw, is_own, polynomial_cases, type_facts, variables,
};
