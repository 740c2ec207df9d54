//! The terms that a cycle's formulas may have: polynomials times the shapes that its steps suggest.

use std::collections::BTreeSet;

use appl_ir::{Distribution, Rational};

use crate::formulas::checker::{Cycle, Equations};
use crate::formulas::system::Step;
use crate::limits::{MAX_GUESS_SIZE, MAX_MEASURES};
use crate::math::formula::{Atom, Formula, Offset, Region, Sum, Symbol, is_integer, is_whole};
use crate::math::{Monomial, Polynomial, Ring, Var};

/// A member's states, without the variables that its equalities determine.
pub(crate) struct Site {
    pub member: usize,
    pub region: Region,
    /// The values of those variables.
    pub solved: Vec<(Var, Formula)>,
    /// The moving variables that are left.
    pub vars: Vec<Var>,
}

/// For each site, shapes with the monomials that may stand beside them.
pub(crate) type Terms = Vec<Vec<(Formula, Vec<Monomial>)>>;

/// What a cycle's steps and costs suggest.
pub(crate) struct Shapes<'c> {
    pub cycle: &'c Cycle<'c>,
    pub sites: Vec<Site>,
    /// The shapes that costs and exits have, with 1, and the highest degree of a polynomial beside one.
    pub seen: BTreeSet<Formula>,
    pub degree: usize,
    /// Linear forms in the moving variables that the steps test or divide by, without constant terms.
    pub measures: Vec<Polynomial>,
    /// The linear factors of the probabilities.
    poles: BTreeSet<Polynomial>,
    /// The whole numbers by which a variable is multiplied or divided.
    bases: BTreeSet<u32>,
}

impl<'c> Shapes<'c> {
    pub fn of(cycle: &'c Cycle<'c>) -> Self {
        let site = |(member, region): (usize, Region)| {
            let (solved, _) = region.solved(&|var| rank(cycle, var))?;
            let own = cycle.system.locations[cycle.members[member]].own.iter().copied();
            let vars = own
                .filter(|&var| cycle.moves(var) && solved.iter().all(|own| own.0 != var))
                .collect();
            Some(Site { member, region, solved, vars })
        };
        let mut shapes = Self {
            cycle,
            sites: cycle.regions().filter_map(site).collect(),
            seen: BTreeSet::from([Formula::one()]),
            degree: 0,
            measures: Vec::new(),
            poles: BTreeSet::new(),
            bases: BTreeSet::new(),
        };
        let mut tested = Vec::new();
        for (member, region) in cycle.regions() {
            cycle.system.locations[cycle.members[member]].step.walk(&region, &mut |step, _| {
                match step {
                    Step::Split(own, _) => tested.push(own.polynomial().clone()),
                    Step::Toss(sides) => sides.iter().for_each(|(own, _)| shapes.note_poles(own)),
                    Step::Pay(cost, _) => shapes.note_poles(&cost.with_numerator(Sum::number(1))),
                    Step::Draw(draw, _) => match &draw.distribution {
                        Distribution::Range { start, end, .. } => {
                            shapes.note_poles(&(end - start).plus_number(1))
                        }
                        Distribution::Geometric(own) | Distribution::Exponential(own) => {
                            shapes.note_poles(own)
                        }
                        _ => {}
                    },
                    _ => {}
                }
            });
        }
        shapes.note_bases();
        shapes.note_drifts();
        let singles =
            shapes.sites.iter().flat_map(|site| &site.vars).map(|&var| Polynomial::var(var));
        // A test of a draw or a quotient bounds the variables that it came from.
        let parts = tested
            .iter()
            .map(|own| own.filter(|term| term.factors().iter().all(|&var| shapes.is_state(var))));
        let forms: Vec<_> = shapes.poles.iter().cloned().chain(parts).chain(singles).collect();
        let facts = shapes
            .sites
            .iter()
            .flat_map(|site| site.region.facts())
            .map(|own| own.polynomial().clone());
        let among_moving =
            facts.filter(|own| !own.mentions(|var| !cycle.moves(var) || !shapes.is_state(var)));
        for form in
            forms.into_iter().chain(among_moving.collect::<Vec<_>>()).map(|own| own.varying_part())
        {
            for form in [-&form, form] {
                let is_bounded =
                    shapes.sites.iter().any(|site| site.region.minimum(&form).is_some());
                let is_new = form.degree() == 1
                    && form.mentions(|var| cycle.moves(var))
                    && !shapes.measures.contains(&form);
                let is_natural = form.terms().iter().any(|(_, own)| own.is_positive())
                    || shapes.measures.is_empty()
                    || tested
                        .iter()
                        .any(|own| own.varying_part() == form || own.varying_part() == -&form);
                if is_new && is_bounded && is_natural && shapes.measures.len() < MAX_MEASURES {
                    shapes.measures.push(form);
                }
            }
        }
        shapes
    }

    fn is_state(&self, var: Var) -> bool {
        (0..self.cycle.members.len()).any(|member| self.cycle.is_known_at(member, var))
    }

    fn note_poles(&mut self, value: &Formula) {
        let above = value.numerator().factors().1;
        let factors = above.keys().chain(value.denominator().keys()).filter_map(Sum::as_polynomial);
        let is_pole = |own: &Polynomial| {
            own.degree() == 1
                && is_whole(own)
                && own.mentions(|var| self.cycle.moves(var))
                && !own.mentions(|var| !self.is_state(var))
        };
        self.poles.extend(factors.filter(is_pole).collect::<Vec<_>>());
    }

    /// A sum over the values of a variable divides by the rate at which it changes.
    fn note_drifts(&mut self) {
        let (cycle, none) = (self.cycle, vec![Formula::zero(); self.cycle.members.len()]);
        let vars: BTreeSet<Var> = self.sites.iter().flat_map(|site| site.vars.clone()).collect();
        for var in vars.into_iter().filter(|&var| {
            is_integer(var) && (0..none.len()).all(|member| cycle.is_known_at(member, var))
        }) {
            let drifts = cycle.residuals(
                Equations::Visits(&none),
                &vec![Formula::var(var); none.len()],
                &|_, _| true,
            );
            for own in drifts.unwrap_or_default() {
                // Only a step that chance decides has a rate, and it is seen best away from the exits.
                let is_wide = own.region.solved(&|_| 0).is_some_and(|(solved, _)| {
                    self.sites.iter().any(|site| site.solved.len() >= solved.len())
                });
                if is_wide && !own.value.denominator().is_empty() {
                    self.note_poles(&own.value);
                }
            }
        }
    }

    fn note_bases(&mut self) {
        let variables = &self.cycle.system.variables;
        for (_, edge, _) in self.cycle.taken() {
            for (var, value) in &edge.values {
                let divisors =
                    value.vars().into_iter().filter_map(|own| variables.divisor(own).cloned());
                let slope = value.as_polynomial().map(|own| own.coefficient(&Monomial::of(*var)));
                let scales =
                    slope.iter().flat_map(|own| [own.clone(), own.inverse().unwrap_or_default()]);
                let whole = divisors
                    .chain(scales)
                    .filter_map(|own: Rational| u32::try_from(own.to_i64()?).ok());
                self.bases.extend(whole.filter(|&base| base > 1));
            }
        }
    }

    /// Adds the shapes of a formula that the solution must balance.
    pub fn observe(&mut self, value: &Formula) {
        let moves = |var| self.cycle.moves(var);
        let (mut powers, mut poles, mut lowered) = (Formula::one(), vec![Formula::one()], 0);
        for (factor, &power) in value.denominator().iter().filter(|(own, _)| own.mentions(moves)) {
            let inverse = Formula::from(factor.clone()).inverse().unwrap_or_default();
            match factor.as_polynomial() {
                Some(own) => {
                    poles.extend((1..=power).map(|own| inverse.pow(own)));
                    lowered += own.degree() * power as usize;
                }
                None => powers = &powers * &inverse.pow(power),
            }
        }
        for shape in value.numerator().collect_by(|symbol| symbol.mentions(moves)).keys() {
            let (vars, atoms) = shape.partition(|symbol| matches!(symbol, Symbol::Var(_)));
            self.degree = self.degree.max((vars.degree() as usize).saturating_sub(lowered));
            let atoms = &Formula::from(atoms) * &powers;
            self.seen.extend(poles.iter().map(|pole| &atoms * pole));
        }
    }

    /// Products of harmonic numbers up to a total order of `weight`, and with `poles` their quotients by
    /// the next values of their arguments.
    pub fn harmonic(&self, weight: u32, poles: bool) -> Vec<Formula> {
        let (mut all, mut factors) = (vec![(Formula::one(), 0)], Vec::new());
        for measure in self.measures.iter().filter(|own| is_whole(own) && !self.poles.is_empty()) {
            factors.extend(
                (1..=weight).filter_map(|k| Some((Formula::from(measure).harmonic(k)?, k))),
            );
        }
        for (factor, own) in factors {
            let mut next = 0;
            while let Some((product, total)) = all.get(next) {
                // Numbers of different measures meet only where the lower moments have them.
                let is_kin = |own: &Atom| factor.atoms().all(|its| its.count() == own.count());
                let is_seen = |own: &Atom| {
                    self.seen
                        .iter()
                        .any(|shape| shape.atoms().any(|its| its.count() == own.count()))
                };
                let fits = product.atoms().all(is_kin)
                    || product.atoms().chain(factor.atoms()).all(is_seen);
                all.extend(
                    (total + own <= weight && fits).then(|| (product * &factor, total + own)),
                );
                next += 1;
            }
        }
        let near = self
            .measures
            .iter()
            .filter(|own| poles && is_whole(own) && !self.poles.is_empty())
            .flat_map(|own| {
                let least = self
                    .sites
                    .iter()
                    .filter_map(|site| site.region.minimum(own))
                    .min()
                    .unwrap_or_default()
                    .0;
                [1, 2].map(|shift| own.plus_number(Rational::from(shift) - &least))
            });
        let inverses: BTreeSet<Formula> =
            near.filter_map(|own| Formula::from(&own).inverse()).collect();
        let quotients = all.iter().flat_map(|(product, total)| {
            let highest = (weight - total).max(u32::from(self.measures.len() == 1));
            inverses
                .iter()
                .flat_map(move |own| (1..=highest).map(move |power| product * &own.pow(power)))
        });
        all.iter().skip(1).map(|own| own.0.clone()).chain(quotients).collect()
    }

    /// One over each pole and over its neighbours.
    pub fn reciprocals(&self) -> Vec<Formula> {
        let near = self.poles.iter().flat_map(|own| [0, 1, -1].map(|shift| own.plus_number(shift)));
        near.filter_map(|own| Formula::from(&own).inverse()).collect()
    }

    /// What a loop that halves or doubles may take the logarithm of, with the base.
    pub fn logarithms(&self) -> Vec<(u32, Formula)> {
        let mut arguments = BTreeSet::new();
        for measure in &self.measures {
            let shifts = if is_whole(measure) { -1..=1 } else { 0..=0 };
            arguments.extend(shifts.map(|shift| Formula::from(&measure.plus_number(shift))));
        }
        for fact in self.sites.iter().flat_map(|site| site.region.facts()) {
            let (moving, rest) = fact
                .polynomial()
                .partition(|term, _| term.factors().iter().any(|&var| self.cycle.moves(var)));
            let is_scaled = moving.terms().len() == 1
                && (moving.terms()[0].1.is_negative() || moving.mentions(|var| !is_integer(var)));
            let ratio = Formula::from(&-&rest).over(&(&moving).into()).filter(|_| is_scaled);
            arguments
                .extend(ratio.iter().flat_map(|own| [Some(own.clone()), own.inverse()]).flatten());
        }
        self.bases
            .iter()
            .flat_map(|&base| arguments.iter().map(move |own| (base, own.clone())))
            .collect()
    }

    /// The terms of each site: each of `shapes` that is defined there, times each monomial up to `degree`.
    pub fn terms(&self, shapes: &[Formula], degree: usize) -> Terms {
        let of = |site: &Site| {
            let own = shapes.iter().filter_map(|shape| shape.substitute(&site.solved));
            let own = own
                .filter(|shape| !shape.mentions(|var| !self.cycle.is_known_at(site.member, var)));
            let mut kept: Vec<Formula> = Vec::new();
            for shape in own.map(|own| {
                if site.region.defines(&own) {
                    own
                } else {
                    own.shifted(Offset::Tight(&site.region))
                }
            }) {
                let is_new = (shape == Formula::one()
                    || shape.mentions(|var| self.cycle.moves(var)))
                    && !kept.contains(&shape);
                kept.extend((is_new && site.region.defines(&shape)).then_some(shape));
            }
            // Over x + 1, a power of x adds nothing that the other terms lack.
            let with_monomials = |shape: Formula| {
                let divides = |var: &&Var| {
                    shape.denominator().keys().any(|own| own.degree_in(&Symbol::Var(**var)) == 1)
                };
                let spare = site.vars.iter().find(divides);
                let vars: Vec<_> =
                    site.vars.iter().filter(|&var| Some(var) != spare).copied().collect();
                (shape, Monomial::up_to(&vars, degree))
            };
            kept.into_iter().map(with_monomials).collect()
        };
        self.sites.iter().map(of).collect()
    }
}

/// Equalities are solved for a variable that moves, and among those for one that is no quotient.
pub(crate) fn rank(cycle: &Cycle, var: Var) -> u8 {
    u8::from(cycle.moves(var)) * (1 + u8::from(cycle.system.variables.divisor(var).is_none()))
}

/// For each member, the sum of its terms with unknown coefficients, and for each unknown its member and term.
/// The unknowns are numbered from `first` on.
pub(crate) fn with_unknowns(
    shapes: &Shapes,
    terms: &Terms,
    first: usize,
) -> (Vec<Formula>, Vec<(usize, Formula)>) {
    let (mut guess, mut unknowns) = (vec![Formula::zero(); shapes.cycle.members.len()], Vec::new());
    for (site, terms) in shapes.sites.iter().zip(terms) {
        for (shape, monomials) in terms {
            if guess[site.member].size() > MAX_GUESS_SIZE {
                break;
            }
            let mut polynomial = Sum::default();
            for monomial in monomials {
                let monomial = Sum::from(&Polynomial::term(*monomial, Rational::ONE));
                polynomial = polynomial.plus_scaled(
                    &monomial.times(&Sum::symbol(Symbol::Unknown(first + unknowns.len()))),
                    &Rational::ONE,
                );
                unknowns.push((site.member, shape * &monomial.into()));
            }
            guess[site.member] = &guess[site.member] + &(shape * &polynomial.into());
        }
    }
    (guess, unknowns)
}
