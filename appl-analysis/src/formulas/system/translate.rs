//! From expressions to formulas. A comparison that the region leaves open halts the translation, which
//! is then done again on each side of it.

use std::collections::{BTreeMap, BTreeSet};

use appl_ir::{ArithOp, CompareOp, Expr, IntType, Overflow, Rational, Type, UnaryOp, VarId};

use super::variables::Variables;
use crate::limits::{MAX_FORMULA_CASES, MAX_VALUE_TERMS};
use crate::math::formula::{Formula, Region, fact, is_integer, work};
use crate::math::{Constraint, Polynomial, Ring, Var};

/// Why an expression has no one formula in a region.
pub(crate) enum Halt {
    /// It depends on whether this holds.
    Ask(Constraint),
    /// It has none, for this reason.
    Gap(&'static str),
}

const TOO_LARGE: Halt = Halt::Gap("an expression here is too large for a formula");

/// Translates expressions in the states of one region. Each formula that it gives is defined there.
pub(crate) struct Translator<'t> {
    pub values: BTreeMap<VarId, Formula>,
    pub region: Region,
    pub variables: &'t mut Variables,
    /// The outcome of each comparison so far.
    pub decisions: Vec<bool>,
    /// The quotients whose definitions it has added to the region.
    pub quotients: BTreeSet<Var>,
}

/// What `translate` gives on each of some regions that partition `region`, with the parameters for variables.
pub(crate) fn cases<T>(
    variables: &mut Variables,
    region: &Region,
    translate: impl Fn(&mut Translator) -> Result<T, Halt>,
) -> Vec<(Region, Result<T, &'static str>)> {
    let (mut pending, mut done) = (vec![region.clone()], Vec::new());
    while let Some(region) = pending.pop() {
        let mut translator = Translator::new(variables.arguments(), region, variables);
        let result = translate(&mut translator);
        let region = translator.region;
        match result {
            Err(Halt::Ask(open)) if done.len() + pending.len() < MAX_FORMULA_CASES => {
                pending.extend(region.and(&open.negated()).into_iter().chain(region.and(&open)));
            }
            Err(Halt::Ask(_)) => done.push((region, Err("it has too many cases"))),
            Err(Halt::Gap(reason)) => done.push((region, Err(reason))),
            Ok(value) => done.push((region, Ok(value))),
        }
    }
    done
}

impl<'t> Translator<'t> {
    pub fn new(
        values: BTreeMap<VarId, Formula>,
        region: Region,
        variables: &'t mut Variables,
    ) -> Self {
        Self { values, region, variables, decisions: Vec::new(), quotients: BTreeSet::new() }
    }

    pub fn holds(&mut self, condition: &Expr) -> Result<bool, Halt> {
        let value = self.value(condition)?;
        self.is_positive(&value)
    }

    pub fn is_positive(&mut self, value: &Formula) -> Result<bool, Halt> {
        self.decide(value, true)
    }

    pub fn is_nonnegative(&mut self, value: &Formula) -> Result<bool, Halt> {
        self.decide(value, false)
    }

    fn decide(&mut self, value: &Formula, strict: bool) -> Result<bool, Halt> {
        let answer = match self.region.decides(value, strict) {
            Some(answer) => answer,
            None => {
                let mut cleared = value.numerator().clone();
                for (factor, _) in value.denominator().iter().filter(|(_, power)| *power % 2 == 1) {
                    if !self.decide(&factor.clone().into(), false)? {
                        cleared = cleared.scaled(&-Rational::ONE);
                    }
                }
                match cleared.as_polynomial().map(|own| fact(&own, strict)) {
                    Some(open) if self.region.implies(&open) => true,
                    Some(open) if self.region.implies(&open.negated()) => false,
                    Some(open) => return Err(Halt::Ask(open)),
                    None if self.region.proves(value, strict) => true,
                    None if self.region.proves(&-value, !strict) => false,
                    None => {
                        return Err(Halt::Gap(
                            "formulas do not follow a test of a power or a logarithm",
                        ));
                    }
                }
            }
        };
        self.decisions.push(answer);
        Ok(answer)
    }

    pub fn inverse(&mut self, divisor: &Formula) -> Result<Formula, Halt> {
        const ZERO: Halt = Halt::Gap("a divisor may be zero");
        let inverse = divisor.inverse().ok_or(ZERO)?;
        for factor in inverse.denominator().keys() {
            let factor = Formula::from(factor.clone());
            if !self.is_positive(&factor)? && !self.is_positive(&-&factor)? {
                return Err(ZERO);
            }
        }
        Ok(inverse)
    }

    pub fn value(&mut self, expr: &Expr) -> Result<Formula, Halt> {
        if work::is_spent() {
            return Err(TOO_LARGE);
        }
        let truth = |holds: bool| Formula::number(holds);
        Ok(match expr {
            Expr::Const(value, _) => Formula::number(value.clone()),
            Expr::Var(var) => {
                self.values.get(var).cloned().ok_or(Halt::Gap("a value is not known"))?
            }
            Expr::And(left, right) => truth(self.holds(left)? && self.holds(right)?),
            Expr::Or(left, right) => truth(self.holds(left)? || self.holds(right)?),
            Expr::Compare(op, left, right) => {
                let excess = &self.value(left)? - &self.value(right)?;
                truth(match op {
                    CompareOp::Gt | CompareOp::Le => {
                        self.is_positive(&excess)? == (*op == CompareOp::Gt)
                    }
                    CompareOp::Ge | CompareOp::Lt => {
                        self.is_nonnegative(&excess)? == (*op == CompareOp::Ge)
                    }
                    CompareOp::Eq | CompareOp::Ne => {
                        (self.is_positive(&excess)? || self.is_positive(&-&excess)?)
                            == (*op == CompareOp::Ne)
                    }
                })
            }
            Expr::Unary(op, ty, operand) => {
                let operand = self.value(operand)?;
                self.unary(*op, *ty, operand)?
            }
            Expr::Arith { op, ty, overflow, left, right } => {
                let (left, right) = (self.value(left)?, self.value(right)?);
                self.arithmetic(*op, *ty, *overflow, left, right)?
            }
            Expr::Cast { from, to, value } => {
                let value = self.value(value)?;
                self.cast(*from, *to, value)?
            }
        })
    }

    pub fn unary(&mut self, op: UnaryOp, ty: Type, operand: Formula) -> Result<Formula, Halt> {
        if let Some(number) = operand.as_number() {
            let constant = Expr::Unary(op, ty, Expr::Const(number, ty).into());
            let value = constant.eval(&|_| Rational::ZERO).ok().filter(|_| is_rational(op));
            return value.map(Formula::number).ok_or(Halt::Gap(NOT_FOLLOWED));
        }
        Ok(match (op, ty) {
            (UnaryOp::Neg, _) => -&operand,
            (UnaryOp::Not, Type::Bool) => (-&operand).plus_number(1),
            (UnaryOp::Abs, _) if self.is_nonnegative(&operand)? => operand,
            (UnaryOp::Abs, _) => -&operand,
            (UnaryOp::Floor, _) => self.floor(&operand)?,
            (UnaryOp::Ceil, _) => -&self.floor(&-&operand)?,
            (UnaryOp::Rounded(_), _) => operand,
            _ => return Err(Halt::Gap(NOT_FOLLOWED)),
        })
    }

    fn floor(&mut self, value: &Formula) -> Result<Formula, Halt> {
        const GAP: Halt = Halt::Gap("formulas round only a state's integers over a constant");
        if let Some(number) = value.as_number() {
            return Ok(Formula::number(number.floor()));
        }
        let is_linear =
            |own: &Polynomial| own.degree() == 1 && !own.mentions(|var| !is_integer(var));
        let value = value.as_polynomial().filter(is_linear).ok_or(GAP)?;
        let divisor = value.content().denominator();
        let dividend = value.scaled(&divisor);
        if let Some((quotient, _)) = dividend.divided_by(&divisor) {
            return Ok((&quotient).into());
        }
        let var = self.variables.quotient(&dividend, &divisor).ok_or(GAP)?;
        self.quotients.insert(var);
        self.region =
            self.region.and_all(&self.variables.definitions(|own| own == var)).ok_or(GAP)?;
        Ok(Formula::var(var))
    }

    fn truncated(&mut self, value: &Formula) -> Result<Formula, Halt> {
        if self.is_nonnegative(value)? { self.floor(value) } else { Ok(-&self.floor(&-value)?) }
    }

    pub fn arithmetic(
        &mut self,
        op: ArithOp,
        ty: Type,
        overflow: Overflow,
        left: Formula,
        right: Formula,
    ) -> Result<Formula, Halt> {
        let numbers = left.as_number().zip(right.as_number());
        if let Some(value) = numbers.and_then(|(a, b)| op.apply(ty, overflow, &a, &b).ok()) {
            return Ok(Formula::number(value));
        }
        let two_to = |amount: &Formula| Formula::number(2).power(amount).ok_or(TOO_LARGE);
        let value = match (op, ty) {
            (ArithOp::Add, _) => &left + &right,
            (ArithOp::Sub, _) => &left - &right,
            (ArithOp::Mul, _) | (ArithOp::BitAnd, Type::Bool) => &left * &right,
            (ArithOp::BitOr, Type::Bool) => &(&left + &right) - &(&left * &right),
            (ArithOp::BitXor, Type::Bool) => (&left - &right).pow(2),
            (ArithOp::Div | ArithOp::Rem, _) => {
                let quotient = &left * &self.inverse(&right)?;
                if matches!(ty, Type::Int(int) if !int.signed) && !self.is_nonnegative(&quotient)? {
                    return Err(Halt::Gap(WRAPS));
                }
                match (op, ty) {
                    (ArithOp::Div, Type::Real) => quotient,
                    (ArithOp::Div, _) => self.truncated(&quotient)?,
                    _ => &left - &(&self.truncated(&quotient)? * &right),
                }
            }
            (ArithOp::Min | ArithOp::Max, _) => {
                if self.is_positive(&(&left - &right))? == (op == ArithOp::Max) {
                    left
                } else {
                    right
                }
            }
            (ArithOp::Pow, _) => {
                let is_plain = left.as_number().is_some_and(|base| !base.is_zero());
                if is_plain || self.is_nonnegative(&right)? {
                    left.power(&right).ok_or(TOO_LARGE)?
                } else {
                    self.inverse(&left)?.power(&-&right).ok_or(TOO_LARGE)?
                }
            }
            (ArithOp::Shr, _) if right.as_number().is_some() => {
                let quotient = &left * &self.inverse(&two_to(&right)?)?;
                self.floor(&quotient)?
            }
            (ArithOp::Shl, Type::Int(int)) => {
                let shifted = &left * &two_to(&right)?;
                let Some(base) = left.as_number().filter(Rational::is_positive) else {
                    return self.within(shifted, int, [int.signed, true], Overflow::Wrap);
                };
                let most = Formula::number(int.max() / base).floor_log(2).ok_or(TOO_LARGE)?;
                let fits =
                    self.is_nonnegative(&right)? && self.is_nonnegative(&(&most - &right))?;
                return fits.then_some(shifted).ok_or(Halt::Gap(WRAPS));
            }
            _ => return Err(Halt::Gap(NOT_FOLLOWED)),
        };
        match ty {
            _ if value.size() > MAX_VALUE_TERMS => Err(TOO_LARGE),
            Type::Int(int) if overflow != Overflow::Fail => {
                let is_fall = op == ArithOp::Sub;
                self.within(value, int, [int.signed || is_fall, int.signed || !is_fall], overflow)
            }
            _ => Ok(value),
        }
    }

    fn cast(&mut self, from: Type, to: Type, value: Formula) -> Result<Formula, Halt> {
        match (from, to, value.as_number()) {
            (.., Some(number)) => Ok(Formula::number(from.cast(to, number))),
            (Type::Int(from), Type::Int(to), _) => self.within(
                value,
                to,
                [from.min() < to.min(), from.max() > to.max()],
                Overflow::Wrap,
            ),
            (Type::Real, Type::Int(to), _) => {
                let whole = self.truncated(&value)?;
                self.within(whole, to, [true; 2], Overflow::Saturate)
            }
            _ => Ok(value),
        }
    }

    /// `value` in the type `int`, whose lower and upper end it `may_pass`.
    fn within(
        &mut self,
        value: Formula,
        int: IntType,
        may_pass: [bool; 2],
        overflow: Overflow,
    ) -> Result<Formula, Halt> {
        for (may_pass, end, sign) in [(may_pass[0], int.min(), 1), (may_pass[1], int.max(), -1)] {
            if may_pass && !self.is_nonnegative(&value.plus_number(-&end).scale(&sign.into()))? {
                return (overflow == Overflow::Saturate)
                    .then(|| Formula::number(end))
                    .ok_or(Halt::Gap(WRAPS));
            }
        }
        Ok(value)
    }
}

const NOT_FOLLOWED: &str = "formulas do not follow this operator";
const WRAPS: &str = "a number may wrap here, which formulas do not follow";

/// Whether the operator's exact result at a rational is a rational.
fn is_rational(op: UnaryOp) -> bool {
    use UnaryOp::{Abs, Ceil, Floor, Neg, Not, Round, Rounded};
    [Neg, Not, Abs, Floor, Ceil].contains(&op) || matches!(op, Round(_) | Rounded(_))
}
