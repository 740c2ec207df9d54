//! `sample!`.

use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;
use syn::parse::{Parse, ParseStream};
use syn::punctuated::Punctuated;
use syn::{Expr, Macro, RangeLimits, Token};

use super::Walk;
use super::expression::{is_integer_literal, number_literal, unwrapped};
use super::forms::{Lowered, with_actual};
use crate::tokens::bare;

const USAGE: &str = "`sample!` takes a range such as `0..n` or `1..=6`, or one of \
    `uniform(a, b)`, `normal(mean, std_dev)`, `exponential(rate)`, `gamma(shape, scale)`, \
    `beta(alpha, beta)`, `log_normal(mu, sigma)`, `bernoulli(p)`, \
    `binomial(n, p)`, `geometric(p)`, `poisson(rate)`, \
    `hypergeometric(population, successes, draws)` and `categorical(1 / 4 => a, 3 / 4 => b)`, \
    and then optionally `actual = ..`";

/// Each distribution's name, its `Family`, and its parameters.
const FAMILIES: [(&str, &str, &[&str]); 11] = [
    ("uniform", "Uniform", &["a", "b"]),
    ("normal", "Normal", &["mean", "std_dev"]),
    ("exponential", "Exponential", &["rate"]),
    ("gamma", "Gamma", &["shape", "scale"]),
    ("beta", "Beta", &["alpha", "beta"]),
    ("log_normal", "LogNormal", &["mu", "sigma"]),
    ("bernoulli", "Bernoulli", &["p"]),
    ("binomial", "Binomial", &["n", "p"]),
    ("geometric", "Geometric", &["p"]),
    ("poisson", "Poisson", &["rate"]),
    ("hypergeometric", "Hypergeometric", &["population", "successes", "draws"]),
];

/// The parameters that are integers.
const COUNTS: [&str; 4] = ["n", "population", "successes", "draws"];

struct Distribution {
    family: &'static str,
    /// Each with whether it is real.
    parameters: Vec<(Expr, bool)>,
}

impl Walk<'_> {
    pub(super) fn sample(&mut self, call: &Macro, span: Span) -> Lowered {
        let (Distribution { family, parameters }, actual) =
            with_actual(call, USAGE, Distribution::parse)?;
        let (mut nodes, mut values) = (Vec::new(), Vec::new());
        for (mut parameter, is_real) in parameters {
            nodes.push(if is_real {
                self.real(&mut parameter)
            } else {
                self.typed(&mut parameter)
            });
            values.push(unwrapped(&mut parameter));
        }
        let family = Ident::new(family, crate::tokens::generated_at(span));
        let distribution = if family == "Categorical" {
            let cases = values.chunks(2).map(|case| quote!((#(#case),*)));
            quote!(#family([#(#cases),*]))
        } else {
            quote!(#family(#(#values),*))
        };
        let (code, actual): (TokenStream, _) = self.draw(&distribution, actual, span);
        Ok((code, quote!(Node::Sample(Family::#family, &[#(#nodes),*], #actual))))
    }
}

impl Parse for Distribution {
    fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
        if input.fork().parse::<Ident>().is_ok_and(|name| name == "categorical") {
            return categorical(input);
        }
        let written: Expr = input.parse()?;
        match bare(&written) {
            Expr::Range(syn::ExprRange { start: Some(start), limits, end: Some(end), .. }) => {
                if [start, end]
                    .iter()
                    .any(|end| number_literal(end).is_some() && !is_integer_literal(end))
                {
                    let message =
                        "a range is of integers; a real number is `sample!(uniform(a, b))`";
                    return Err(syn::Error::new_spanned(written, message));
                }
                let is_closed = matches!(limits, RangeLimits::Closed(_));
                let family = if is_closed { "RangeInclusive" } else { "Range" };
                let parameters = vec![((**start).clone(), false), ((**end).clone(), false)];
                Ok(Self { family, parameters })
            }
            Expr::Call(call) => {
                let is_named =
                    |name| matches!(bare(&call.func), Expr::Path(f) if f.path.is_ident(name));
                let Some((name, family, names)) = FAMILIES.iter().find(|entry| is_named(entry.0))
                else {
                    return Err(syn::Error::new_spanned(&call.func, USAGE));
                };
                if call.args.len() != names.len() {
                    let message = format!("expected `{name}({})`", names.join(", "));
                    return Err(syn::Error::new_spanned(call, message));
                }
                let is_real = names.iter().map(|name| !COUNTS.contains(name));
                Ok(Self { family, parameters: call.args.iter().cloned().zip(is_real).collect() })
            }
            _ => Err(syn::Error::new_spanned(written, USAGE)),
        }
    }
}

fn categorical(input: ParseStream<'_>) -> syn::Result<Distribution> {
    let name: Ident = input.parse()?;
    let content;
    syn::parenthesized!(content in input);
    let cases = Punctuated::<_, Token![,]>::parse_terminated_with(&content, |case| {
        let (weight, _, value) = (case.parse()?, case.parse::<Token![=>]>()?, case.parse()?);
        Ok([(weight, true), (value, false)])
    })?;
    if cases.is_empty() {
        return Err(syn::Error::new(name.span(), "expected `categorical(weight => value, ..)`"));
    }
    Ok(Distribution { family: "Categorical", parameters: cases.into_iter().flatten().collect() })
}
