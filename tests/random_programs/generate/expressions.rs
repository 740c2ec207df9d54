//! Random expressions, guards and distributions, all valid in every state.
//!
//! Real constants that reach a variable are dyadic, so that a run's `f64` agrees with the proof.

use appl_ir::ArithOp::{Add, Div, Max, Min, Mul, Rem, Sub};
use appl_ir::CompareOp::{Eq, Ge, Gt, Le, Lt, Ne};
use appl_ir::{Distribution, Expr, Guard, UnaryOp};

use super::Generator;
use crate::syntax::*;

impl Generator {
    pub(super) fn variable(&mut self) -> Expr {
        var(self.pick(&[A, A, B, B, C, C, S]))
    }

    pub(super) fn integer(&mut self) -> Expr {
        match self.between(0, 11) {
            0..=4 => self.variable(),
            5 | 6 => int(self.between(-1, 5)),
            7 => arith(Add, self.variable(), int(self.between(-2, 3))),
            8 => arith(self.pick(&[Add, Sub]), self.variable(), self.variable()),
            9 => arith(self.pick(&[Mul, Div, Rem]), self.variable(), int(self.between(2, 3))),
            10 => arith(self.pick(&[Min, Max]), self.variable(), int(self.between(0, 3))),
            _ => self.magnitude(),
        }
    }

    pub(super) fn condition(&mut self) -> Expr {
        match self.between(0, 11) {
            0 => var(FLAG),
            1 => unary(UnaryOp::Not, self.condition()),
            2 => and(self.condition(), self.condition()),
            3 => Expr::Or(self.condition().into(), self.condition().into()),
            4 | 5 if self.has_reals => {
                compare(var(self.pick(&[X, U])), self.pick(&[Lt, Ge]), real(self.between(-1, 4), 2))
            }
            6 => {
                let remainder = arith(Rem, self.variable(), int(self.between(2, 4)));
                compare(remainder, self.pick(&[Eq, Ne, Lt]), int(self.between(0, 1)))
            }
            _ => compare(self.variable(), self.pick(&[Lt, Le, Eq, Ne, Ge, Gt]), self.integer()),
        }
    }

    pub(super) fn guard(&mut self) -> Guard {
        match self.between(0, 9) {
            0..=2 if self.has_adversary => Guard::Nondet,
            3 if self.has_adversary => Guard::Unknown,
            0 | 1 | 4..=6 => coin(self.probability()),
            _ => Guard::Test(self.condition()),
        }
    }

    pub(super) fn probability(&mut self) -> Expr {
        match self.between(0, 23) {
            0 => real(self.between(0, 1), 1),
            1 => arith(Div, real(1, 1), to_real(arith(Add, self.magnitude(), int(2)))),
            2 => arith(Div, to_real(arith(Min, self.magnitude(), int(3))), real(4, 1)),
            _ => self.fraction(),
        }
    }

    pub(super) fn integer_distribution(&mut self) -> Distribution {
        match self.between(0, 11) {
            0..=2 => range(int(self.between(-1, 1)), int(self.between(1, 3))),
            3 => range(int(0), self.magnitude()),
            4 => Distribution::Range {
                start: int(0),
                end: int(self.between(1, 4)),
                inclusive: false,
            },
            5 => Distribution::Bernoulli(self.probability()),
            6 => Distribution::Binomial(int(self.between(0, 4)), self.probability()),
            7 => Distribution::Binomial(self.magnitude(), self.fraction()),
            8 => Distribution::Geometric(self.fraction()),
            9 => Distribution::Poisson(real(self.between(0, 4), 2)),
            10 => Distribution::Hypergeometric(
                int(6),
                int(self.between(0, 6)),
                int(self.between(1, 4)),
            ),
            _ => Distribution::Categorical(vec![
                (real(1, 4), int(self.between(-2, 0))),
                (real(1, 4), self.integer()),
                (real(1, 2), int(self.between(1, 3))),
            ]),
        }
    }

    /// Often with too many values for an outcome each.
    pub(super) fn wide_distribution(&mut self) -> Distribution {
        match self.between(0, 5) {
            0 | 1 => range(int(self.between(-3, 1)), int(self.between(5, 14))),
            2 => Distribution::Binomial(int(self.between(12, 14)), self.fraction()),
            3 => Distribution::Geometric(self.fraction()),
            4 => Distribution::Poisson(real(self.between(1, 8), 2)),
            _ => self.integer_distribution(),
        }
    }

    pub(super) fn real_distribution(&mut self) -> Distribution {
        match self.between(0, 10) {
            0..=3 => {
                Distribution::Uniform(real(self.between(-2, 1), 2), real(self.between(1, 4), 2))
            }
            4 => Distribution::Uniform(real(0, 1), to_real(self.magnitude())),
            5 | 6 => Distribution::Normal(real(self.between(0, 2), 2), real(self.between(0, 3), 2)),
            8 => Distribution::Gamma(real(self.between(1, 6), 2), real(self.between(1, 2), 2)),
            9 => Distribution::Beta(real(self.between(1, 6), 2), real(self.between(2, 6), 2)),
            10 => {
                Distribution::LogNormal(real(self.between(-1, 1), 2), real(self.between(1, 2), 4))
            }
            _ => Distribution::Exponential(real(self.between(1, 4), 2)),
        }
    }

    fn magnitude(&mut self) -> Expr {
        unary(UnaryOp::Abs, self.variable())
    }

    fn fraction(&mut self) -> Expr {
        let (numerator, denominator) =
            self.pick(&[(1, 2), (1, 2), (1, 3), (2, 3), (1, 4), (3, 4), (1, 10)]);
        real(numerator, denominator)
    }
}
