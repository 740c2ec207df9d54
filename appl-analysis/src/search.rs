//! The search for certificates. Nothing here is trusted: what it finds goes through the checker.

mod contexts;
mod degrees;
mod exponential;
mod oracle;
mod phases;
mod polyhedron;
mod potentials;
mod rankings;
mod rounding;
mod weakening;

pub(crate) use contexts::infer_model;
#[cfg(test)]
pub(crate) use contexts::{certificate, infer};
pub(crate) use degrees::{Failure, FailureKind, MomentSearch};
pub(crate) use exponential::tail_certificate;
pub(crate) use oracle::Prover;
pub(crate) use phases::{phases, split_phases};
pub(crate) use polyhedron::{range_of, sample_points};
pub(crate) use rankings::find_ranking;
