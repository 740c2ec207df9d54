//! The checker: all that a bound from the templates rests on, given the transition system.
//!
//! It solves nothing. The search hands it contexts, rankings and potentials, and answers its
//! questions through an [`Oracle`]; each answer is verified in exact arithmetic. Its results are
//! types that only it can build: from a [`FaithfulSystem`] a [`Model`], then [`Regularity`], then a
//! [`Ledger`] of proven potentials. `docs/soundness.md` gives the argument for each step.

mod contexts;
mod costs;
mod faithful;
mod growth;
mod ledger;
mod martingale;
mod ranking;
mod regularity;
mod rules;
#[cfg(test)]
mod tests;
mod witness;

pub(crate) use contexts::{Clause, ContextCertificate, ContextError, Model, Predicate, clauses};
pub(crate) use costs::{Costs, Sign};
pub(crate) use faithful::FaithfulSystem;
pub(crate) use ledger::{Certificate, Goal, Index, Ledger, Side};
pub(crate) use martingale::{Decomposition, TailCertificate};
pub(crate) use ranking::{CaseId, Component, Ranking};
pub(crate) use regularity::{Irregular, Regularity};
pub(crate) use rules::{Obstacle, Premises, Shift, Site, pre_potential};
pub(crate) use witness::{Factor, Oracle, Weakening, Witness};
