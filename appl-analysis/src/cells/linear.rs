//! An expression as a sum of multiples of its parts.

use appl_ir::{ArithOp, Expr, Overflow, Rational, Type, UnaryOp, VarId, Variable};

use super::lower::real;

/// A constant, and multiples of variables and of parts that are not linear. No multiple is zero.
#[derive(Clone, Debug, Default)]
pub(super) struct Linear {
    pub constant: Rational,
    pub terms: Vec<(Rational, Expr)>,
}

impl Linear {
    pub fn of(expr: &Expr) -> Self {
        Self::default().plus(&Rational::ONE, expr)
    }

    pub fn difference(left: &Expr, right: &Expr) -> Self {
        Self::of(left).plus(&-Rational::ONE, right)
    }

    /// Itself and `factor` times `expr`. Integers are ideal here, so only a cast or an operator
    /// that wraps or saturates is not linear in them.
    pub fn plus(mut self, factor: &Rational, expr: &Expr) -> Self {
        match expr {
            Expr::Const(value, _) => {
                self.constant = &self.constant + factor * value;
                return self;
            }
            Expr::Unary(UnaryOp::Neg, _, operand) => return self.plus(&-factor, operand),
            Expr::Cast { from: Type::Int(_), to: Type::Real, value } => {
                return self.plus(factor, value);
            }
            Expr::Arith { op, ty, overflow: Overflow::Fail, left, right } => {
                match (op, &**left, &**right) {
                    (ArithOp::Add, ..) => return self.plus(factor, left).plus(factor, right),
                    (ArithOp::Sub, ..) => return self.plus(factor, left).plus(&-factor, right),
                    (ArithOp::Mul, Expr::Const(by, _), other)
                    | (ArithOp::Mul, other, Expr::Const(by, _)) => {
                        return self.plus(&(factor * by), other);
                    }
                    (ArithOp::Div, other, Expr::Const(by, _))
                        if *ty == Type::Real && !by.is_zero() =>
                    {
                        return self.plus(&(factor / by), other);
                    }
                    _ => {}
                }
            }
            _ => {}
        }
        match self.terms.iter_mut().find(|(_, part)| part == expr) {
            Some((own, _)) => *own = &*own + factor,
            None => self.terms.push((factor.clone(), expr.clone())),
        }
        self.terms.retain(|(own, _)| !own.is_zero());
        self
    }

    pub fn is_zero(&self) -> bool {
        self.constant.is_zero() && self.terms.is_empty()
    }

    /// The multiple of the variable itself.
    pub fn factor_of(&self, var: VarId) -> Rational {
        let term = self.terms.iter().find(|(_, part)| *part == Expr::Var(var));
        term.map_or(Rational::ZERO, |(factor, _)| factor.clone())
    }

    pub fn reads(&self, var: VarId) -> bool {
        self.terms.iter().any(|(_, part)| part.contains(&Expr::Var(var)))
    }

    /// As a real expression.
    pub fn to_expr(&self, variables: &[&Variable]) -> Expr {
        let terms = self.terms.iter().map(|(factor, part)| {
            let from = match part {
                Expr::Var(var) => variables[var.0].ty,
                other => other.type_in(&[]),
            };
            let part = match from {
                Type::Real => part.clone(),
                _ => Expr::Cast { from, to: Type::Real, value: part.clone().into() },
            };
            if factor.is_one() {
                part
            } else {
                Expr::arith(ArithOp::Mul, Type::Real, real(factor.clone()), part)
            }
        });
        let constant = (!self.constant.is_zero()).then(|| real(self.constant.clone()));
        terms
            .chain(constant)
            .reduce(|sum, term| Expr::arith(ArithOp::Add, Type::Real, sum, term))
            .unwrap_or(real(0))
    }
}
