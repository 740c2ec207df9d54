//! The distributions of `sample!`.

use crate::Expr;

/// A distribution with parameters of type `P`. Probabilities, rates and the parameters of
/// continuous distributions are real; counts are integers.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Distribution<P = Expr> {
    /// An integer from the first parameter up to the second, uniformly. It must not be empty.
    Range {
        /// The least value.
        start: P,
        /// The greatest value if `inclusive`, else one more.
        end: P,
        /// Whether the range was written with `..=`.
        inclusive: bool,
    },
    /// `uniform(a, b)`, with a ≤ b.
    Uniform(P, P),
    /// `normal(mean, std_dev)`, with std_dev ≥ 0.
    Normal(P, P),
    /// `exponential(rate)`, with rate > 0.
    Exponential(P),
    /// `gamma(shape, scale)`, both above 0.
    Gamma(P, P),
    /// `beta(alpha, beta)`, both above 0.
    Beta(P, P),
    /// `log_normal(mu, sigma)`: e to the power of `normal(mu, sigma)`, with sigma ≥ 0.
    LogNormal(P, P),
    /// `bernoulli(p)`: 1 with probability p, else 0.
    Bernoulli(P),
    /// `binomial(n, p)`, with n ≥ 0.
    Binomial(P, P),
    /// `geometric(p)`: the failures before the first success, with 0 < p ≤ 1.
    Geometric(P),
    /// `poisson(rate)`, with rate ≥ 0.
    Poisson(P),
    /// `hypergeometric(population, successes, draws)`, the last two in `0..=population`.
    Hypergeometric(P, P, P),
    /// Pairs of a weight and a value. The weights are nonnegative and sum to 1.
    Categorical(Vec<(P, P)>),
}

impl<P> Distribution<P> {
    /// Whether it has a density, unless its parameters leave it one value.
    pub fn is_continuous(&self) -> bool {
        matches!(
            self,
            Self::Uniform(..)
                | Self::Normal(..)
                | Self::Exponential(_)
                | Self::Gamma(..)
                | Self::Beta(..)
                | Self::LogNormal(..)
        )
    }

    /// The parameters, in the order in which they are written and evaluated.
    pub fn parameters(&self) -> Vec<&P> {
        match self {
            Self::Exponential(a) | Self::Bernoulli(a) | Self::Geometric(a) | Self::Poisson(a) => {
                vec![a]
            }
            Self::Range { start: a, end: b, .. }
            | Self::Uniform(a, b)
            | Self::Normal(a, b)
            | Self::Gamma(a, b)
            | Self::Beta(a, b)
            | Self::LogNormal(a, b)
            | Self::Binomial(a, b) => vec![a, b],
            Self::Hypergeometric(a, b, c) => vec![a, b, c],
            Self::Categorical(cases) => {
                cases.iter().flat_map(|(weight, value)| [weight, value]).collect()
            }
        }
    }

    /// The same distribution with `convert` applied to each parameter in order.
    pub fn try_map<Q, E>(
        &self,
        mut convert: impl FnMut(&P) -> Result<Q, E>,
    ) -> Result<Distribution<Q>, E> {
        Ok(match self {
            Self::Range { start, end, inclusive } => Distribution::Range {
                start: convert(start)?,
                end: convert(end)?,
                inclusive: *inclusive,
            },
            Self::Uniform(a, b) => Distribution::Uniform(convert(a)?, convert(b)?),
            Self::Normal(a, b) => Distribution::Normal(convert(a)?, convert(b)?),
            Self::Exponential(rate) => Distribution::Exponential(convert(rate)?),
            Self::Gamma(a, b) => Distribution::Gamma(convert(a)?, convert(b)?),
            Self::Beta(a, b) => Distribution::Beta(convert(a)?, convert(b)?),
            Self::LogNormal(a, b) => Distribution::LogNormal(convert(a)?, convert(b)?),
            Self::Bernoulli(p) => Distribution::Bernoulli(convert(p)?),
            Self::Binomial(n, p) => Distribution::Binomial(convert(n)?, convert(p)?),
            Self::Geometric(p) => Distribution::Geometric(convert(p)?),
            Self::Poisson(rate) => Distribution::Poisson(convert(rate)?),
            Self::Hypergeometric(a, b, c) => {
                Distribution::Hypergeometric(convert(a)?, convert(b)?, convert(c)?)
            }
            Self::Categorical(cases) => Distribution::Categorical(
                cases
                    .iter()
                    .map(|(weight, value)| Ok((convert(weight)?, convert(value)?)))
                    .collect::<Result<_, E>>()?,
            ),
        })
    }

    /// The same distribution with `convert` applied to each parameter in order.
    pub fn map<Q>(&self, mut convert: impl FnMut(&P) -> Q) -> Distribution<Q> {
        let Ok(mapped) =
            self.try_map(|parameter| Ok::<Q, std::convert::Infallible>(convert(parameter)));
        mapped
    }
}
