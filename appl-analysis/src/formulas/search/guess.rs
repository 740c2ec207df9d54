//! Tries ever larger guesses until one solves a cycle's equations.

use std::cell::RefCell;

use super::linear::{Row, row, solve};
use super::ratios::ratios;
use super::shapes::{Shapes, Site, rank, with_unknowns};
use crate::formulas::checker::{Cycle, Equations, Refusal};
use crate::limits::{
    MAX_EXTRA_DEGREE, MAX_GUESS_SIZE, MAX_GUESSED_DEGREE, MAX_GUESSED_TERMS, MAX_SLICED_REMAINDERS,
    MAX_SLICED_VALUES,
};
use crate::math::formula::{Formula, Offset, Region, Sum, work};
use crate::math::{Monomial, Polynomial, Ring, Var};

/// Formulas that the checker finds to be defined and to meet the equations.
pub(crate) fn find(cycle: &Cycle, equations: Equations) -> Result<Vec<Formula>, Refusal> {
    let mut shapes = Shapes::of(cycle);
    let none = vec![Formula::zero(); cycle.members.len()];
    for residual in cycle.residuals(equations, &none, &|_, _| true)? {
        let cells = identities(&shapes, &residual.region, &residual.value).unwrap_or_default();
        cells.iter().for_each(|value| shapes.observe(value));
    }
    let mut order = 1;
    if let Equations::Moment { lower, .. } = equations {
        order = lower[0].len();
        lower
            .iter()
            .filter(|_| order > 1)
            .for_each(|own| shapes.observe(&(&own[1] * &own[order - 1]).shifted(Offset::Round)));
    }
    let is_still = shapes.sites.iter().all(|site| site.vars.is_empty());
    let highest =
        if is_still { 0 } else { (shapes.degree + MAX_EXTRA_DEGREE).min(MAX_GUESSED_DEGREE) };
    let mut refusal = Refusal::from(cycle.without_formula());
    for degree in (shapes.degree + usize::from(order == 1)).min(highest)..=highest {
        for more in families(&shapes, order as u32, degree) {
            let all: Vec<_> = shapes.seen.iter().cloned().chain(more).collect();
            let Some(formulas) = work::on_share(2, || solved(&shapes, equations, &all, degree))
            else {
                continue;
            };
            match cycle.check(equations, &formulas) {
                Ok(()) => return Ok(formulas),
                Err(own) if own.hinge.is_some() => return Err(own),
                Err(own) => refusal = own,
            }
        }
    }
    Err(refusal)
}

/// The further sets of shapes to try, beside the shapes that the program shows. Each set is made only once
/// the earlier ones have failed.
fn families<'s>(
    shapes: &'s Shapes,
    order: u32,
    degree: usize,
) -> impl Iterator<Item = Vec<Formula>> + 's {
    let powers = move || {
        let of = |measure| {
            Some((ratios(shapes, measure, degree.min(2 * order as usize))?, Formula::from(measure)))
        };
        let mut all: Vec<_> = shapes.measures.iter().filter_map(of).collect();
        // pⁿ⁻ⁱ is defined at p = 0, and (1/p)ⁱ is not.
        all.sort_by_key(|(bases, _)| {
            bases.iter().map(|own| own.denominator().len()).sum::<usize>()
        });
        all.iter()
            .map(|(bases, measure)| bases.iter().filter_map(|own| own.power(measure)).collect())
            .collect()
    };
    let logarithms = move || {
        let each = shapes.logarithms().into_iter().filter_map(|(base, own)| own.floor_log(base));
        let atoms = each.flat_map(|own| {
            own.symbols().into_iter().cloned().map(Formula::from).collect::<Vec<_>>()
        });
        vec![atoms.flat_map(|own| (1..=order).map(move |power| own.pow(power))).collect()]
    };
    let harmonic = move || {
        let mut all = vec![
            shapes.harmonic(order, false),
            shapes.reciprocals(),
            shapes.harmonic(order, true),
            shapes.harmonic(order + 1, false),
        ];
        if shapes.seen.iter().all(|own| own.atoms().next().is_none()) && order > 1 {
            all.swap(0, 1);
        }
        all
    };
    let makers: [Box<dyn Fn() -> Vec<Vec<Formula>> + 's>; 3] =
        [Box::new(powers), Box::new(logarithms), Box::new(harmonic)];
    let more = makers.into_iter().filter(|_| !work::is_spent()).flat_map(|make| make());
    [Vec::new()].into_iter().chain(more.filter(|own| !own.is_empty()))
}

fn solved(
    shapes: &Shapes,
    equations: Equations,
    all: &[Formula],
    degree: usize,
) -> Option<Vec<Formula>> {
    let cycle = shapes.cycle;
    let counts = shapes.sites.iter().map(|site| Monomial::count(site.vars.len(), degree));
    let is_small = |count: usize| count <= MAX_GUESSED_TERMS.max(shapes.sites.len());
    (is_small(counts.fold(0, usize::saturating_add)) && !work::is_spent()).then_some(())?;
    let terms = shapes.terms(all, degree);
    is_small(terms.iter().flatten().map(|(_, monomials)| monomials.len()).sum()).then_some(())?;
    let (guess, unknowns) = with_unknowns(shapes, &terms, 0);
    guess.iter().all(|own| own.size() <= MAX_GUESS_SIZE).then_some(())?;
    let rows = RefCell::new(Vec::<Row<Sum>>::new());
    let demand = |region: &Region, value: &Formula| {
        let cells = identities(shapes, region, value);
        for cell in cells.iter().flatten() {
            let groups =
                cell.numerator().collect_by(|symbol| symbol.mentions(|var| cycle.moves(var)));
            rows.borrow_mut().extend(groups.values().map(row));
        }
        cells.is_some()
    };
    let agrees = |region: &Region, value: &Formula| {
        if value.has_unknowns() { demand(region, value) } else { region.vanishes(value) }
    };
    let residuals = cycle.residuals(equations, &guess, &agrees).ok()?;
    residuals.iter().all(|own| demand(&own.region, &own.value)).then_some(())?;
    let mut formulas = vec![Formula::zero(); guess.len()];
    for (unknown, coefficient) in solve(&rows.into_inner())? {
        let (member, term) = &unknowns[unknown];
        formulas[*member] = &formulas[*member] + &(&coefficient * term);
    }
    for Site { member, region, .. } in &shapes.sites {
        formulas[*member] = formulas[*member].shifted(Offset::Tight(region)).tidied(region);
    }
    Some(formulas)
}

/// Formulas that are zero as identities in the moving variables, if `value` is zero on `region`. A part of
/// the region in which the constants are special gives none, and is left to the checker.
fn identities(shapes: &Shapes, region: &Region, value: &Formula) -> Option<Vec<Formula>> {
    let cycle = shapes.cycle;
    let Some((solved, rest)) = region.solved(&|var| rank(cycle, var)) else {
        return Some(Vec::new());
    };
    let special =
        |solved: &[(Var, Formula)]| solved.iter().filter(|own| !cycle.moves(own.0)).count();
    if special(&solved) > shapes.sites.iter().map(|site| special(&site.solved)).max()? {
        return Some(Vec::new());
    }
    let value = (!work::is_spent()).then(|| value.substitute(&solved))??;
    let is_quotient = |var| cycle.system.variables.divisor(var).is_some();
    let bears = |form: &Polynomial| {
        form.mentions(|var| cycle.moves(var) && value.mentions(|own| own == var))
    };
    let slices = rest.slices(MAX_SLICED_REMAINDERS, |form| {
        bears(form) && form.mentions(is_quotient) && form.vars().len() > 1
    });
    match slices.or_else(|| rest.slices(MAX_SLICED_VALUES, bears)).filter(|_| !work::is_spent()) {
        Some(slices) => {
            let whole = slices.iter().filter_map(|slice| region.and_all(slice.facts()));
            Some(
                whole
                    .map(|slice| identities(shapes, &slice, &value))
                    .collect::<Option<Vec<_>>>()?
                    .concat(),
            )
        }
        None => Some(vec![value.simplified(&rest).shifted(Offset::Round)]),
    }
}
