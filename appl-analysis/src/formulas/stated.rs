//! The expressions of a claim, as formulas.

use appl_ir::{CompareOp, Expr, Rational, Type, VarId};

use super::system::{Halt, Translator, Variables};
use crate::math::Ring;
use crate::math::formula::{Formula, Region, is_whole};
use crate::request::{Claim, RealFunction};

/// A claim's bound, and the argument of its quantity or else 0. The translator has a value for each parameter.
pub(super) fn translated(at: &mut Translator, claim: &Claim) -> Result<[Formula; 2], Halt> {
    for (function, argument) in &claim.calls {
        let argument = at.value(argument)?;
        let value = applied(at, *function, &argument)?;
        at.values.insert(VarId(at.values.len()), value);
    }
    let argument = claim.quantity.argument().map(|own| at.value(own)).transpose()?;
    Ok([at.value(&claim.bound)?, argument.unwrap_or_default()])
}

fn applied(
    at: &mut Translator,
    function: RealFunction,
    argument: &Formula,
) -> Result<Formula, Halt> {
    let (is_in_domain, fault) = match function {
        RealFunction::Sqrt => {
            (at.is_nonnegative(argument)?, "the root of a negative number is taken")
        }
        RealFunction::Harmonic => (
            at.is_nonnegative(argument)?,
            "`harmonic` takes an integer that is not negative, and linear in the parameters",
        ),
        _ => (at.is_positive(argument)?, "the logarithm of a number that is not positive is taken"),
    };
    let in_base = |base: i64| argument.ln()?.over(&Formula::number(base).ln()?);
    let is_count = argument.as_polynomial().is_some_and(|own| is_whole(&own));
    let value = match function {
        _ if !is_in_domain => None,
        RealFunction::Ln => argument.ln(),
        RealFunction::Log2 => in_base(2),
        RealFunction::Log10 => in_base(10),
        RealFunction::FloorLog2 => argument.floor_log(2),
        RealFunction::CeilLog2 if is_count && at.is_positive(&argument.plus_number(-1))? => {
            argument.plus_number(-1).floor_log(2).map(|own| own.plus_number(1))
        }
        RealFunction::CeilLog2 => argument.inverse().and_then(|own| Some(-&own.floor_log(2)?)),
        RealFunction::Sqrt => argument.sqrt(),
        RealFunction::Harmonic => argument.harmonic(1),
    };
    value.ok_or(Halt::Gap(fault))
}

/// `claim` at `arguments`, as claims whose expressions are rational constants on either side of the true
/// values. If all of them hold, so does `claim`. It is false if, for one of their relations, all with that
/// relation are false.
pub(crate) fn with_rational_ends(
    claim: &Claim,
    arguments: &[Rational],
) -> Result<Vec<Claim>, &'static str> {
    const NO_VALUE: &str = "it cannot be computed";
    let values = (0..).map(VarId).zip(arguments.iter().cloned().map(Formula::number)).collect();
    let mut none = Variables::default();
    let both = translated(&mut Translator::new(values, Region::default(), &mut none), claim);
    let ends = |value: &Formula| -> Result<Vec<Expr>, &'static str> {
        let range = value.at(&[]).ok_or(NO_VALUE)?;
        let mut ends: Vec<_> = <[_; 2]>::from(range.ends().ok_or(NO_VALUE)?)
            .map(|end| Expr::Const(end.clone(), Type::Real))
            .into();
        ends.dedup();
        Ok(ends)
    };
    let (bounds, points) = match both {
        Ok([bound, argument]) => (ends(&bound)?, ends(&argument)?),
        Err(Halt::Gap(reason)) => return Err(reason),
        Err(Halt::Ask(_)) => return Err(NO_VALUE),
    };
    let relations = if claim.relation == CompareOp::Eq {
        vec![CompareOp::Le, CompareOp::Ge]
    } else {
        vec![claim.relation]
    };
    let corners = bounds.iter().flat_map(|bound| points.iter().map(move |point| (bound, point)));
    let each = corners.flat_map(|(bound, point)| {
        let quantity = claim.quantity.with_argument(point.clone());
        relations.iter().map(move |&relation| Claim {
            quantity: quantity.clone(),
            relation,
            bound: bound.clone(),
            calls: Vec::new(),
        })
    });
    Ok(each.collect())
}
