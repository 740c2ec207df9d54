//! `sample!`.

use super::build::Builder;
use super::fold;
use super::shape::Shape;
use super::value::Value;
use crate::syntax::{Family, Node};
use crate::{Distribution, Expr, IntType, StmtKind, Type};

impl Builder<'_> {
    /// A choice among untracked values draws its index, so that the generator keeps in step.
    pub fn sample(&mut self, family: Family, parameters: &[Node], actual: Option<&Node>) -> Value {
        const INDEX: Type = Type::Int(IntType::I64);
        let mut values = self.operands(parameters, |_| &Shape::REAL);
        self.after(&mut values, |this| actual.map(|actual| this.effects(actual)));
        let is_untracked = |value: &Value| !matches!(value, Value::Scalar(_) | Value::Unknown(_));
        let draws_index = family == Family::Categorical && is_untracked(&values[1]);
        let mut exprs = Vec::new();
        for (index, value) in values.into_iter().enumerate() {
            exprs.push(match self.shape_of(&value) {
                _ if draws_index && index % 2 == 1 => fold::number(index / 2, INDEX),
                Shape::Scalar(ty) => self.scalar(value, ty),
                _ => self.unknown(Type::Real),
            });
        }
        let ty = match family {
            Family::Range | Family::RangeInclusive | Family::Categorical => self.type_of(&exprs[1]),
            Family::Uniform | Family::Normal | Family::Exponential => Type::Real,
            Family::Gamma | Family::Beta | Family::LogNormal => Type::Real,
            _ => INDEX,
        };
        let var = self.temporary(ty);
        let distribution = distribution(family, &exprs);
        self.emit(StmtKind::Sample { var, distribution, claimed: actual.is_some() });
        if draws_index { Value::Untracked } else { Value::Scalar(Expr::Var(var)) }
    }
}

fn distribution(family: Family, parameters: &[Expr]) -> Distribution {
    let at = |index: usize| parameters[index].clone();
    match family {
        Family::Range | Family::RangeInclusive => {
            Distribution::Range { start: at(0), end: at(1), inclusive: family != Family::Range }
        }
        Family::Uniform => Distribution::Uniform(at(0), at(1)),
        Family::Normal => Distribution::Normal(at(0), at(1)),
        Family::Exponential => Distribution::Exponential(at(0)),
        Family::Gamma => Distribution::Gamma(at(0), at(1)),
        Family::Beta => Distribution::Beta(at(0), at(1)),
        Family::LogNormal => Distribution::LogNormal(at(0), at(1)),
        Family::Bernoulli => Distribution::Bernoulli(at(0)),
        Family::Binomial => Distribution::Binomial(at(0), at(1)),
        Family::Geometric => Distribution::Geometric(at(0)),
        Family::Poisson => Distribution::Poisson(at(0)),
        Family::Hypergeometric => Distribution::Hypergeometric(at(0), at(1), at(2)),
        Family::Categorical => Distribution::Categorical(
            (0..parameters.len()).step_by(2).map(|case| (at(case), at(case + 1))).collect(),
        ),
    }
}
