//! Proposes potentials that meet inequalities, by a linear program over sample points.

use std::collections::{BTreeMap, BTreeSet};

use appl_ir::Rational;

use super::linear::row;
use super::shapes::{Shapes, Site, Terms};
use crate::formulas::points::{REACHES, SHARES, points};
use crate::limits::MAX_FITTING_UNKNOWNS;
use crate::math::formula::{Atom, Formula, Region, Sum, Symbol, is_integer, work};
use crate::math::{Affine, Coefficient, LinearProgram, LpSolver, Monomial, Ring};

/// By how much of its largest term an inequality may be missed, since its terms are floats.
const TOLERANCE: f64 = 1e-9;
/// The entries of the linear program are multiples of one part in this many.
const RESOLUTION: i64 = 1 << 36;
/// The denominators to which a solution is rounded, until it still fits.
const DENOMINATORS: [i64; 10] = [1, 2, 3, 4, 6, 12, 60, 1000, 100_000, 10_000_000];

/// That a formula is nonnegative on a region, or positive if `strict`.
pub(crate) struct Demand {
    pub region: Region,
    pub excess: Formula,
    pub strict: bool,
}

/// Demands that are linear in some unknowns, and their values at some points.
pub(crate) struct Fit {
    demands: Vec<Demand>,
    /// The coefficient of each unknown, and last the constant term. The largest has size 1.
    rows: Vec<Vec<f64>>,
    unknowns: usize,
}

/// For each attempt, the terms of a potential with the degrees and the kind of logarithm that `limit` has.
pub(crate) fn families_like(shapes: &Shapes, limit: &Formula) -> Vec<Terms> {
    let (mut scales, mut degrees, mut per_log) =
        (BTreeSet::from([Formula::one()]), [0, 0], Formula::one());
    let mut has_log = false;
    for (product, _) in limit.numerator().terms() {
        let (counted, rest) = product.partition(|own| own.mentions(is_integer));
        let (vars, atoms) = counted.partition(|own| own.as_atom().is_none());
        let is_slow = atoms.degree() > 0;
        has_log |= is_slow;
        degrees[usize::from(is_slow)] = degrees[usize::from(is_slow)].max(vars.degree() as usize);
        let scale = limit.with_numerator(Sum::term(rest, Rational::ONE));
        let constants = scale.symbols().into_iter().filter(|own| !own.mentions(|_| true));
        let real = scale
            .replace(&constants.map(|own| (own.clone(), Formula::one())).collect())
            .unwrap_or_default();
        per_log = scale.over(&real).filter(|_| is_slow).unwrap_or(per_log);
        scales.extend((!real.mentions(is_integer) && real.as_number().is_none()).then_some(real));
    }
    let family = |slow: Option<Formula>| -> Terms {
        let of = |site: &Site| {
            let cycle = shapes.cycle;
            let constants =
                shapes.measures.iter().flat_map(|own| own.vars()).filter(|&var| !cycle.moves(var));
            let vars: Vec<_> = site
                .vars
                .iter()
                .copied()
                .chain(constants)
                .collect::<BTreeSet<_>>()
                .into_iter()
                .collect();
            let slow = slow.as_ref().and_then(|own| own.substitute(&site.solved));
            let slow = slow.filter(|own| {
                !own.mentions(|var| !cycle.is_known_at(site.member, var))
                    && site.region.defines(own)
            });
            let kinds = [(Formula::one(), degrees[0].max(degrees[1]))]
                .into_iter()
                .chain(slow.map(|own| (own, degrees[1])));
            let each = kinds.flat_map(|(shape, degree)| {
                scales.iter().map(move |scale| (scale * &shape, degree))
            });
            each.map(|(shape, degree)| (shape, Monomial::up_to(&vars, degree))).collect()
        };
        shapes.sites.iter().map(of).collect()
    };
    let slow = shapes.measures.iter().filter(|_| has_log).flat_map(|measure| {
        let logs = [0, 1, -1, 2]
            .map(|shift| Some(&Formula::from(&measure.plus_number(shift)).ln()? * &per_log));
        logs.into_iter().chain([Formula::from(measure).harmonic(1)]).flatten()
    });
    let defined = slow.filter(|own| shapes.sites.iter().any(|site| site.region.defines(own)));
    [None].into_iter().chain(defined.map(Some)).map(family).collect()
}

impl Fit {
    pub fn new(demands: Vec<Demand>, unknowns: usize) -> Self {
        let mut rows = Vec::new();
        for demand in demands.iter().filter(|own| own.excess.has_unknowns()) {
            let all = points(
                &demand.region,
                demand.excess.vars(),
                (&REACHES[..11], &SHARES[..4]),
                |_| None,
            );
            for own in all
                .take_while(|_| !work::is_spent())
                .filter_map(|point| sampled(demand, &point, unknowns))
            {
                rows.extend((!rows.contains(&own)).then_some(own));
            }
        }
        Self { demands, rows, unknowns }
    }

    /// Says whether the point is new to some demand.
    pub fn add(&mut self, point: &[Rational]) -> bool {
        let inside = self.demands.iter().filter(|own| own.region.conjunction().holds_at(point));
        let new: Vec<_> = inside
            .filter_map(|own| sampled(own, point, self.unknowns))
            .filter(|own| !self.rows.contains(own))
            .collect();
        self.rows.extend(new.iter().cloned());
        !new.is_empty()
    }

    /// Simple fractions that meet the demands at the points, with room to spare wherever there can be some.
    pub fn solution(&self) -> Option<BTreeMap<Symbol, Formula>> {
        let mut program = LinearProgram::default();
        let unknowns: Vec<_> = (0..self.unknowns).map(|_| program.free()).collect();
        let entry =
            |value: f64| Rational::new((value * RESOLUTION as f64).round() as i64, RESOLUTION);
        let mut shortfall = Affine::default();
        for row in &self.rows {
            let (mut excess, own) =
                (Affine::from(entry(row[self.unknowns] + TOLERANCE)), program.nonnegative());
            unknowns
                .iter()
                .zip(row)
                .for_each(|(unknown, &own)| excess.add_scaled(unknown, &entry(own)));
            program.require_nonnegative(excess.clone());
            program.require_nonnegative(excess.plus(&own).minus(&Rational::new(1, 100).into()));
            shortfall = shortfall.plus(&own);
        }
        program.minimise(shortfall);
        work::spend(10 * self.rows.len().pow(2));
        let values = (!work::is_spent()).then(|| {
            LpSolver::new(MAX_FITTING_UNKNOWNS, Default::default()).solve(program).ok()
        })??;
        let rounded =
            |denominator: i64| {
                let scale = Rational::from(denominator);
                Vec::from_iter(unknowns.iter().map(|own| {
                    (own.value(&values) * &scale + Rational::new(1, 2)).floor() / &scale
                }))
            };
        let fits = |values: &Vec<Rational>| {
            let excess = |row: &Vec<f64>| {
                values.iter().zip(row).map(|(value, own)| value.to_f64() * own).sum::<f64>()
                    + row[self.unknowns]
            };
            self.rows.iter().all(|row| excess(row) >= -TOLERANCE / 1000.0)
        };
        let values = DENOMINATORS.into_iter().map(rounded).find(fits)?;
        Some((0..).map(Symbol::Unknown).zip(values.into_iter().map(Formula::number)).collect())
    }
}

fn sampled(demand: &Demand, point: &[Rational], unknowns: usize) -> Option<Vec<f64>> {
    let (mut entries, divisor) = (
        vec![0.0; unknowns + 1],
        approximate(&demand.excess.with_numerator(Sum::number(1)), point),
    );
    for (unknown, coefficient) in row(demand.excess.numerator()) {
        entries[unknown.unwrap_or(unknowns)] = approximate(&coefficient.into(), point) * divisor;
    }
    let largest = entries.iter().fold(0.0, |largest: f64, own| largest.max(own.abs()));
    (largest > TOLERANCE && entries.iter().all(|own| own.is_finite()))
        .then(|| entries.iter().map(|own| own / largest).collect())
}

fn approximate(formula: &Formula, point: &[Rational]) -> f64 {
    let of_symbol = |symbol: &Symbol| match (symbol, symbol.as_atom()) {
        (Symbol::Var(var), _) => point[usize::from(*var)].to_f64(),
        (_, Some(Atom::Ln(inner))) => approximate(inner, point).ln(),
        _ => Formula::from(symbol.clone())
            .at(point)
            .and_then(|own| own.low)
            .map_or(f64::NAN, |own| own.to_f64()),
    };
    let values: BTreeMap<_, _> =
        formula.symbols().into_iter().map(|own| (own, of_symbol(own))).collect();
    let of_sum = |sum: &Sum| -> f64 {
        let each = sum.terms().map(|(product, own)| {
            product
                .powers()
                .iter()
                .fold(own.to_f64(), |all, (symbol, power)| all * values[symbol].powi(*power as i32))
        });
        each.sum()
    };
    formula.denominator().iter().fold(of_sum(formula.numerator()), |value, (factor, power)| {
        value / of_sum(factor).powi(*power as i32)
    })
}
