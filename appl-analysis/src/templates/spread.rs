//! Central moments without cancellation, and exponential tails, from cost = ψ(start) + M + D.
//!
//! M has mean zero, so cost − E cost = M + (D − E D), and the triangle inequality bounds its norms
//! from both sides. M and D are costs of the same program, so the same analysis bounds their moments.

use appl_ir::Rational;

use super::checker::{Costs, Decomposition, Index, Ledger, Oracle, Side};
use super::ends::Ends;
use super::search::{MomentSearch, Prover, tail_certificate};
use crate::limits::MAX_TAIL_LOCATIONS;
use crate::math::{Polynomial, Range, root};
use crate::model::START;
use crate::request::{ExponentialTail, Options};

/// The raw moments of the cost's parts, from the first on.
#[derive(Clone, Debug)]
pub(crate) struct Spread {
    /// Of M up to the second, and from there on of M + N, for a noise N whose mean is zero given the run.
    pub martingale: Vec<Ends>,
    pub remainder: Vec<Ends>,
    /// Of N.
    noise: Vec<Ends>,
    /// A slope κ and a polynomial A with E[M²] ≤ A + κ·E D.
    coupling: Option<(Rational, Polynomial)>,
}

impl Spread {
    /// With ψ halfway between the ends of the mean, which centres D.
    pub(super) fn new(search: &MomentSearch, options: &Options, prover: &Prover) -> Option<Self> {
        let (uppers, lowers) =
            (mean_potentials(search, Side::Upper)?, mean_potentials(search, Side::Lower)?);
        let centre: Vec<Polynomial> = uppers
            .iter()
            .zip(&lowers)
            .map(|(upper, lower)| (upper + lower).scaled(&Rational::new(1, 2)))
            .collect();
        let (model, regularity) = (search.ledger.model(), search.ledger.regularity());
        let parts = Decomposition::new(model, regularity, &centre)?;
        let (order, degree) = (options.order, search.degree());
        let (steps, rest) = (parts.martingale(prover), parts.remainder(prover));
        let second = prove_part(search, &steps, 2, degree, None);
        let (mut martingale, remainder) = (
            Ends::up_to(&second, 2),
            Ends::up_to(&prove_part(search, &rest, order, degree, Some(order)), order),
        );
        // An interval for E[M²] widens those of the higher moments at every step. Noise that fills
        // the slack of its upper end makes it a point.
        let slack =
            |id| second.ledger.slack(id, (Index::raw(2), Side::Upper), prover).unwrap_or_default();
        let filled = (order >= 4)
            .then(|| {
                parts.with_noise(&Vec::from_iter((0..model.locations().len()).map(slack)), prover)
            })
            .flatten();
        let mut noise = Vec::new();
        if let Some([steps, added]) = &filled {
            martingale.extend(
                Ends::up_to(&prove_part(search, steps, order, degree, None), order).split_off(2),
            );
            noise = Ends::up_to(&prove_part(search, added, order, degree, Some(order)), order);
        }
        // Longer runs add both to the mean and to E[M²], about in the ratio of the intervals' widths.
        let width = |ends: &Ends| {
            Some((ends.end(Side::Upper)? - ends.end(Side::Lower)?).at(search.point()))
        };
        let coupling = || {
            let slope = width(&martingale[1])?
                .checked_div(&width(&Ends::of(search, 1))?)
                .filter(|slope| slope.is_positive())?;
            let slope = if slope.bits() <= 32 {
                slope
            } else {
                Rational::from_f64_exact(f64::from(slope.to_f64() as f32))?
            };
            let slope = if parts.start().at(search.point()).is_negative() { -slope } else { slope };
            let costs = parts.squares_less_cost(&slope, prover)?;
            let rest = Ends::up_to(&prove_part(search, &costs, 1, 2 * degree - 1, Some(1)), 1);
            Some((slope.clone(), rest[0].end(Side::Upper)?.plus_scaled(parts.start(), &slope)))
        };
        Some(Self { coupling: coupling(), martingale, remainder, noise })
    }

    /// With δ = E D and any t between 0 and 1, the variance is at most (A + κδ)/t + (E[D²] − δ²)/(1 − t).
    /// That is a parabola in δ, and its top is often well below what the two terms reach apart.
    fn coupled_variance(&self, point: &[Rational]) -> Option<Rational> {
        let (slope, own) = self.coupling.as_ref()?;
        let (own, rest) = (own.at(point), self.remainder[1].end(Side::Upper)?.at(point));
        let top = |t: f64| {
            own.to_f64() / t
                + rest.to_f64() / (1.0 - t)
                + (slope.to_f64() / t).powi(2) * (1.0 - t) / 4.0
        };
        let odds = (-40..80).map(|step| (f64::from(step) / 6.0).exp2());
        let best =
            odds.map(|odds| odds / (1.0 + odds)).min_by(|&a, &b| top(a).total_cmp(&top(b)))?;
        let t = Rational::from_f64_exact(f64::from(best as f32))?;
        let others = Rational::ONE - &t;
        Some(own / &t + rest / &others + (slope / t).pow(2) * others / Rational::from(4))
    }

    pub(super) fn central_at(&self, point: &[Rational]) -> Vec<Range> {
        let at = |moments: &[Ends]| moments.iter().map(|ends| ends.at(point)).collect::<Vec<_>>();
        let (martingale, remainder) = (at(&self.martingale), at(&self.remainder));
        let norm = |moment: &Rational, order| root(&moment.clone().max(Rational::ZERO), order);
        // Upper bounds on ‖M‖ₖ and ‖D − E D‖ₖ, for an even k.
        let norms = |order: usize| {
            let (own, rest) =
                (martingale.get(order - 1)?.high.as_ref()?, remainder[order - 1].high.as_ref()?);
            let (drift, rest_norm) = (remainder[0].abs(), norm(rest, order).1);
            let centred = if order == 2 {
                norm(&(rest - drift.low.unwrap_or_default().pow(2)), 2).1
            } else {
                drift.high.map_or(rest_norm.clone(), |drift| drift.min(rest_norm.clone()))
                    + rest_norm
            };
            Some((norm(own, order).1, centred))
        };
        let central = |order: usize| {
            let (own, rest) = norms(order.next_multiple_of(2))?;
            let (moment, power) = (&martingale[order - 1], order as u32);
            let most = (&own + &rest).pow(power);
            // By Jensen's inequality the noise only raises an even moment. Elsewhere it counts with D.
            let noise = self.noise.get(order.next_multiple_of(2) - 1).filter(|_| order > 2);
            let noise = noise.map_or(Some(Rational::ZERO), |ends| {
                Some(norm(&ends.end(Side::Upper)?.at(point), order.next_multiple_of(2)).1)
            });
            Some(if order % 2 == 1 {
                // Hölder's inequality bounds each term of (M + N + (D − E D − N))^k but the first.
                moment.plus(&Range::within((&own + rest + noise?).pow(power) - own.pow(power)))
            } else {
                let least =
                    moment.low.as_ref().zip(noise).map_or(Rational::ZERO, |(lower, noise)| {
                        norm(lower, order).0 - rest - noise
                    });
                let coupled = (order == 2).then(|| self.coupled_variance(point)).flatten();
                Range::between(
                    least.max(Rational::ZERO).pow(power),
                    coupled.into_iter().fold(most, Rational::min),
                )
            })
        };
        (1..=remainder.len())
            .map(|order| central(order).filter(|_| order > 1).unwrap_or_default())
            .collect()
    }
}

/// The moments of other costs on the same model. The analysis can do without them.
fn prove_part<'a>(
    whole: &MomentSearch<'a>,
    costs: &'a Costs,
    order: usize,
    degree: usize,
    without_lower_end: Option<usize>,
) -> MomentSearch<'a> {
    let ledger = Ledger::new(whole.ledger.model(), whole.ledger.regularity(), costs);
    let mut search = MomentSearch::new(ledger, Some(degree), whole.prover);
    search.without_lower_end = without_lower_end;
    whole.prover.solver.account.optionally(|| search.prove(order));
    search
}

/// The checked constants of an exponential bound on one tail.
#[derive(Clone, Debug)]
pub(super) struct TailConstants {
    side: Side,
    start: Polynomial,
    step: Rational,
    slope: Rational,
    offset: Polynomial,
}

impl TailConstants {
    /// The constants for the tail on `side`. The decomposition takes the mean's potential on that side as
    /// ψ.
    pub(super) fn new(search: &MomentSearch, side: Side, prover: &Prover) -> Option<Self> {
        let model = Some(search.ledger.model())
            .filter(|model| model.locations().len() <= MAX_TAIL_LOCATIONS)?;
        let parts =
            Decomposition::new(model, search.ledger.regularity(), &mean_potentials(search, side)?)?;
        let mut certificate = tail_certificate(
            model,
            &parts,
            side,
            search.point(),
            &parts.start().at(search.point()),
            prover,
        )?;
        parts.require_tail(side, &certificate, &mut (prover as &dyn Oracle))?;
        Some(Self {
            side,
            start: parts.start().clone(),
            step: certificate.step,
            slope: certificate.slope,
            offset: certificate.reserves.swap_remove(START),
        })
    }

    pub(super) fn at(&self, point: &[Rational]) -> ExponentialTail {
        ExponentialTail {
            lower: self.side == Side::Lower,
            start: self.start.at(point) * self.side.sign(),
            step: self.step.clone(),
            slope: &self.slope * self.side.sign(),
            offset: self.offset.at(point),
        }
    }
}

/// One end of the mean at each location, if the start has it. Locations that it does not reach get zero.
fn mean_potentials(search: &MomentSearch, side: Side) -> Option<Vec<Polynomial>> {
    let bound = |location| search.ledger.bound(location, (Index::raw(1), side));
    bound(START)?;
    Some(
        (0..search.ledger.model().locations().len())
            .map(|id| bound(id).map_or(Polynomial::ZERO, |bound| (*bound).clone()))
            .collect(),
    )
}
