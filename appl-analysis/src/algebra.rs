//! Polynomials with exact coefficients, and the constraints made of them.

mod constraint;
mod display;
mod monomial;
mod polynomial;
#[cfg(test)]
mod tests;

pub(crate) use constraint::{Conjunction, Constraint, LogicalContext};
pub(crate) use monomial::{Monomial, Var};
pub(crate) use polynomial::{Coefficient, Polynomial};
