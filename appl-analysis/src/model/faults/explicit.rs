//! Gives each panic of an operator, a coin, a sample or a pre-condition a `Check` of its own.

use appl_ir::CompareOp::{self, Ge, Le, Lt, Ne};
use appl_ir::{
    ArithOp, Expr, Fault, Guard, IntType, Overflow, Precision, Program, Rational, StmtKind, Type,
    UnaryOp, Variable,
};

use crate::math::requirements;
use crate::model::logic::{and, compare, folded, not, or, truth};
use crate::model::rewrite::{replaced, substituted};

/// The program with a `Check` before each statement for every way in which it may panic.
pub(crate) fn with_all_checks(program: &Program) -> Program {
    replaced(program, |stmt, variables| {
        let mut checks = Checks { variables, only_singles: false, found: Vec::new() };
        let always = Expr::bool(true);
        stmt.kind.exprs().into_iter().for_each(|expr| checks.in_expr(expr, &always));
        match &stmt.kind {
            StmtKind::Sample { distribution, .. } => {
                let number =
                    |number: i64, like: &Expr| Expr::Const(number.into(), like.type_in(variables));
                for own in requirements(distribution, number, sum_of_weights) {
                    checks.add(
                        &always,
                        compare(own.relation, &own.left, &own.right),
                        Fault::Parameters(own.problem),
                    );
                }
            }
            StmtKind::If(Guard::Prob { probability, .. }, ..) => {
                checks.add(&always, checks.is_probability(probability), Fault::Probability);
            }
            StmtKind::Call { callee, arguments, .. } => {
                let requires = &program.functions()[callee.0].requires;
                let requires = substituted(requires, &|var| arguments.get(var.0).cloned());
                checks.in_expr(&requires, &always);
                checks.add(&always, folded(&requires), Fault::Requires);
            }
            _ => {}
        }
        checks.found.into_iter().chain([stmt.kind]).collect()
    })
}

/// The program with a `Check` that each `f32` result is finite. Only its mark of rounding tells
/// an `f32` from another real, so this must come before the marks are removed.
pub(crate) fn with_checks_of_singles(program: &Program) -> Program {
    replaced(program, |stmt, variables| {
        let mut checks = Checks { variables, only_singles: true, found: Vec::new() };
        stmt.kind.exprs().into_iter().for_each(|expr| checks.in_expr(expr, &Expr::bool(true)));
        checks.found.into_iter().chain([stmt.kind]).collect()
    })
}

/// The greatest finite float of this precision.
pub(crate) fn greatest_float(precision: Precision) -> Rational {
    let greatest = if precision == Precision::Single { f32::MAX.into() } else { f64::MAX };
    Rational::from_f64_exact(greatest).expect("the greatest float is finite")
}

struct Checks<'v> {
    variables: &'v [Variable],
    only_singles: bool,
    found: Vec<StmtKind>,
}

impl Checks<'_> {
    /// Adds the check of `condition`, which a run makes only if `is_reached` holds.
    fn add(&mut self, is_reached: &Expr, condition: Expr, fault: Fault) {
        let condition = or(not(is_reached.clone()), condition);
        let check = (truth(&condition) != Some(true)).then_some(StmtKind::Check(condition, fault));
        self.found.extend(check.filter(|check| !self.found.contains(check)));
    }

    /// `value op number`
    fn is(&self, value: &Expr, op: CompareOp, number: impl Into<Rational>) -> Expr {
        compare(op, value, &Expr::Const(number.into(), value.type_in(self.variables)))
    }

    fn in_expr(&mut self, expr: &Expr, is_reached: &Expr) {
        if let Expr::And(left, right) | Expr::Or(left, right) = expr {
            self.in_expr(left, is_reached);
            let left = (**left).clone();
            let goes_on = if matches!(expr, Expr::And(..)) { left } else { not(left) };
            if right.may_panic() || has_real_power(right) {
                self.in_expr(right, &and(is_reached.clone(), goes_on));
            }
            return;
        }
        expr.operands().for_each(|operand| self.in_expr(operand, is_reached));
        for (condition, fault) in self.of_operator(expr) {
            self.add(is_reached, condition, fault);
        }
    }

    /// The conditions on which the outermost operator of `expr` has a result, in order.
    fn of_operator(&self, expr: &Expr) -> Vec<(Expr, Fault)> {
        use ArithOp::{Add, Div, Mul, Pow, Rem, Shl, Shr, Sub};
        let fits = |value: &Expr, precision| {
            let most = greatest_float(precision);
            and(self.is(value, Ge, -&most), self.is(value, Le, most))
        };
        let is_finite = |value: &Expr, precision| (fits(value, precision), Fault::Overflow);
        let at_most = |int: IntType| (self.is(expr, Le, int.max()), Fault::Overflow);
        let at_least = |int: IntType| (self.is(expr, Ge, int.min()), Fault::Overflow);
        let (op, ty, overflow, left, right) = match expr {
            Expr::Unary(UnaryOp::Rounded(Precision::Single), _, operand) if operand.may_panic() => {
                return vec![is_finite(operand, Precision::Single)];
            }
            _ if self.only_singles => return Vec::new(),

            Expr::Arith { op: ArithOp::Powf, .. } => {
                return vec![(fits(expr, Precision::Double), Fault::NotFinite)];
            }
            Expr::Arith { op, ty, overflow, left, right } => (*op, *ty, *overflow, left, right),
            Expr::Unary(UnaryOp::Neg | UnaryOp::Abs, Type::Int(int), _) => {
                return vec![at_most(*int)];
            }
            _ => return Vec::new(),
        };
        let mut conditions = Vec::new();
        match (op, ty) {
            (Div | Rem, _) => conditions.push((self.is(right, Ne, 0), Fault::Divisor)),
            (Pow, Type::Real) => {
                conditions.push((or(self.is(right, Ge, 0), self.is(left, Ne, 0)), Fault::Divisor));
            }
            (Shl | Shr, Type::Int(int)) => {
                let fits = and(self.is(right, Ge, 0), self.is(right, Lt, int.bits));
                conditions.push((fits, Fault::Shift));
            }
            _ => {}
        }
        match (op, ty) {
            _ if overflow != Overflow::Fail => {}
            (Add | Sub | Mul | Div | Pow, Type::Real) => {
                conditions.push(is_finite(expr, Precision::Double));
            }
            (Add | Sub | Mul | Pow, Type::Int(int)) if int.signed => {
                conditions.extend([at_least(int), at_most(int)]);
            }
            (Sub, Type::Int(int)) => conditions.push(at_least(int)),
            (Add | Mul | Pow, Type::Int(int)) => conditions.push(at_most(int)),
            (Div | Rem, Type::Int(int)) if int.signed => {
                let fits = or(self.is(right, Ne, -1), self.is(left, Ne, int.min()));
                conditions.push((fits, Fault::Overflow));
            }
            _ => {}
        }
        conditions
    }

    fn is_probability(&self, p: &Expr) -> Expr {
        and(self.is(p, Ge, 0), self.is(p, Le, 1))
    }
}

fn has_real_power(expr: &Expr) -> bool {
    matches!(expr, Expr::Arith { op: ArithOp::Powf, .. }) || expr.operands().any(has_real_power)
}

fn sum_of_weights(cases: &[(Expr, Expr)]) -> Expr {
    let weights = cases.iter().map(|(weight, _)| weight.clone());
    let sum = weights.reduce(|sum, own| Expr::arith(ArithOp::Add, Type::Real, sum, own));
    sum.filter(|_| !is_shares_of_a_sum(cases))
        .unwrap_or(Expr::Const((!cases.is_empty()).into(), Type::Real))
}

/// Whether the weights are numbers over their own sum, as those of a `WeightedIndex` are.
fn is_shares_of_a_sum(cases: &[(Expr, Expr)]) -> bool {
    let shares = cases.iter().map(|(weight, _)| match weight {
        Expr::Arith { op: ArithOp::Div, left, right, .. } => Some((&**left, &**right)),
        _ => None,
    });
    shares.collect::<Option<Vec<_>>>().is_some_and(|shares| {
        let parts = shares.iter().map(|(part, _)| (*part).clone());
        let sum = parts.reduce(|sum, part| Expr::arith(ArithOp::Add, Type::Real, sum, part));
        shares.iter().all(|(_, whole)| Some(*whole) == sum.as_ref())
    })
}
