//! The parameters that each distribution accepts.

use appl_ir::CompareOp::{self, Eq, Ge, Gt, Le, Lt};
use appl_ir::{Distribution, Fault, Rational};

use crate::math::ring::Ring;

/// The condition `left relation right`, and what is wrong with a distribution that does not meet it.
pub(crate) struct Requirement<P> {
    pub left: P,
    pub relation: CompareOp,
    pub right: P,
    pub problem: &'static str,
}

/// All that the parameters must meet. `number` gives a constant that can be compared with a
/// parameter, and `sum` adds up the weights of the cases.
pub(crate) fn requirements<P: Clone>(
    distribution: &Distribution<P>,
    number: impl Fn(i64, &P) -> P,
    sum: impl Fn(&[(P, P)]) -> P,
) -> Vec<Requirement<P>> {
    let is = |left: &P, relation, right: &P, problem| Requirement {
        left: left.clone(),
        relation,
        right: right.clone(),
        problem,
    };
    let sign = |value: &P, relation, problem| is(value, relation, &number(0, value), problem);
    let at_most_one = |p: &P| is(p, Le, &number(1, p), "a probability outside [0, 1]");
    let probability = |p: &P| vec![sign(p, Ge, "a probability outside [0, 1]"), at_most_one(p)];
    match distribution {
        Distribution::Range { start, end, inclusive: false } => {
            vec![is(start, Lt, end, "an empty range")]
        }
        Distribution::Range { start: low, end: high, .. } | Distribution::Uniform(low, high) => {
            vec![is(low, Le, high, "an empty range")]
        }
        Distribution::Normal(_, scale) | Distribution::LogNormal(_, scale) => {
            vec![sign(scale, Ge, "a negative standard deviation")]
        }
        Distribution::Poisson(rate) => vec![sign(rate, Ge, "a negative rate")],
        Distribution::Exponential(rate) => vec![sign(rate, Gt, "a rate that is not positive")],
        Distribution::Gamma(first, second) | Distribution::Beta(first, second) => {
            [first, second].map(|own| sign(own, Gt, "a parameter that is not positive")).into()
        }
        Distribution::Bernoulli(p) => probability(p),
        Distribution::Binomial(trials, p) => [sign(trials, Ge, "a negative number of trials")]
            .into_iter()
            .chain(probability(p))
            .collect(),
        Distribution::Geometric(p) => {
            vec![sign(p, Gt, "a probability that is not positive"), at_most_one(p)]
        }
        Distribution::Hypergeometric(population, successes, draws) => {
            let problem = "a count outside its population";
            let fits = |count| [sign(count, Ge, problem), is(count, Le, population, problem)];
            [successes, draws].into_iter().flat_map(fits).collect()
        }
        Distribution::Categorical(cases) => {
            let (signs, total) =
                (cases.iter().map(|(weight, _)| sign(weight, Ge, "a negative weight")), sum(cases));
            signs
                .chain([is(&total, Eq, &number(1, &total), "weights that do not sum to 1")])
                .collect()
        }
    }
}

/// The [`requirements`] on parameters that are numbers or polynomials.
pub(crate) fn requirements_in_ring<R: Ring>(distribution: &Distribution<R>) -> Vec<Requirement<R>> {
    let sum = |cases: &[(R, R)]| cases.iter().fold(R::zero(), |sum, case| sum.plus(&case.0));
    requirements(distribution, |number, _| R::constant(number.into()), sum)
}

/// The fault of drawing with these parameters, if there is one.
pub(crate) fn check_parameters(distribution: &Distribution<Rational>) -> Result<(), Fault> {
    let mut all = requirements_in_ring(distribution).into_iter();
    let unmet = all.find(|own| !own.relation.holds(&own.left, &own.right));
    unmet.map_or(Ok(()), |own| Err(Fault::Parameters(own.problem)))
}

/// Real parameters and ends of their ranges that must stand in rising order.
/// Rounding may reverse two of them.
pub(crate) fn rising_parameters<'p, P>(
    distribution: &'p Distribution<P>,
    zero: &'p P,
    one: &'p P,
) -> Vec<&'p P> {
    match distribution {
        Distribution::Bernoulli(p) | Distribution::Binomial(_, p) | Distribution::Geometric(p) => {
            vec![zero, p, one]
        }
        Distribution::Uniform(low, high) => vec![low, high],
        Distribution::Normal(_, scale)
        | Distribution::LogNormal(_, scale)
        | Distribution::Poisson(scale) => vec![zero, scale],
        _ => Vec::new(),
    }
}
