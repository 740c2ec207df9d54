//! Turns "this template is nonnegative in this context" into linear equations, and solves them.

use std::collections::BTreeMap;

use appl_ir::Rational;

use super::prover::Prover;
use crate::limits::{ENTRY_OPERATIONS, MAX_WEAKENING_PRODUCTS};
use crate::math::{
    Affine, Coefficient, LinearProgram, LogicalContext, Monomial, Polynomial, Unsolved, Var,
};
use crate::templates::checker::{Factor, Oracle, Weakening, Witness};

/// Among this few factors, squares join products of every degree.
const FEW_FACTORS: usize = 8;
/// Where along an unbounded coordinate a square may vanish.
const SQUARE_POINTS: [i64; 4] = [2, 10, 50, 1000];

/// A polynomial with unknown coefficients.
pub(super) type Template = Polynomial<Affine>;

/// A linear program in the making, with what is needed to read witnesses off its solution.
pub(super) struct Constraints<'p> {
    pub program: LinearProgram,
    prover: &'p Prover,
    demands: Vec<Demand>,
    is_too_large: bool,
}

/// That `goal` is the sum of these products of the inequalities, each times its multiplier.
struct Demand {
    goal: Template,
    inequalities: Vec<Polynomial>,
    products: Vec<(Affine, Vec<Factor>)>,
}

/// A value for each unknown.
pub(super) struct Solution(Vec<Rational>);

impl<'p> Constraints<'p> {
    pub fn new(prover: &'p Prover) -> Self {
        Self { program: LinearProgram::default(), prover, demands: Vec::new(), is_too_large: false }
    }

    /// Any polynomial in `vars` up to `degree`.
    pub fn template(&mut self, vars: &[Var], degree: usize) -> Template {
        if !self.has_room(Monomial::count(vars.len(), degree)) {
            return Template::ZERO;
        }
        Monomial::up_to(vars, degree)
            .into_iter()
            .map(|monomial| (monomial, self.program.free()))
            .collect()
    }

    /// Whether so many more unknowns fit. If not, the program will not be solved.
    pub fn has_room(&mut self, unknowns: usize) -> bool {
        self.is_too_large |= self.program.size().saturating_add(unknowns)
            > self.prover.solver.max_size
            || self.prover.solver.account.is_late();
        !self.is_too_large
    }

    /// Pays for arithmetic on polynomials. If that is too much, the program will not be solved.
    pub fn can_afford(&mut self, operations: usize) -> bool {
        self.is_too_large |= !self.prover.solver.account.pay(operations);
        !self.is_too_large
    }

    /// Why the constraints could not even be stated.
    pub fn obstacle(&self) -> Unsolved {
        if self.is_too_large { Unsolved::TooLarge } else { Unsolved::Infeasible }
    }

    pub fn require_zero(&mut self, goal: &Template) {
        goal.terms()
            .iter()
            .rev()
            .for_each(|(_, coefficient)| self.program.require_zero(coefficient.clone()));
    }

    /// Demands that `goal` be a nonnegative combination of products, up to `degree`, of the inequalities.
    pub fn require_by_products(
        &mut self,
        goal: Template,
        inequalities: &[Polynomial],
        degree: usize,
    ) -> Option<()> {
        let (chart, mut factors) = chart(&goal, inequalities, degree);
        if degree >= 2 {
            let roots = self.roots(&goal, &chart, &factors, inequalities);
            factors.extend(roots.into_iter().map(|root| {
                let square = root.substitute(|var| chart.get(&var)).pow(2);
                (Factor::Square(root), square)
            }));
        }
        // Beyond the chart's variables, a factor joins only products of so low a degree that they are few.
        let reach = |place: usize| {
            (1..=degree).rfind(|&own| {
                place < chart.len()
                    || own == 1
                    || Monomial::count(place + 1, own) <= MAX_WEAKENING_PRODUCTS
            })
        };
        let reaches: Vec<usize> = (0..factors.len())
            .map(|place| {
                if matches!(factors[place].0, Factor::Square(_)) && factors.len() <= FEW_FACTORS {
                    degree
                } else {
                    reach(place).unwrap_or(0)
                }
            })
            .collect();
        self.has_room(Monomial::count(chart.len(), degree)).then_some(())?;
        let mut rows: BTreeMap<Monomial, Affine> =
            goal.substitute(|var| chart.get(&var)).terms().iter().cloned().collect();
        let mut products = Vec::new();
        // Each product is extended only by factors from its last one on, so that it is made once.
        let mut pending = vec![(Polynomial::number(1), Vec::new(), 0, degree)];
        while let Some((product, used, first, degree)) = pending.pop() {
            for (place, (name, factor)) in factors.iter().enumerate().skip(first) {
                let degree = degree.min(reaches[place]);
                if product.degree() + factor.degree() <= degree {
                    pending.push((
                        &product * factor,
                        [used.as_slice(), std::slice::from_ref(name)].concat(),
                        place,
                        degree,
                    ));
                }
            }
            (self.program.size() < self.prover.solver.max_size || self.has_room(1)).then_some(())?;
            let multiplier = self.program.nonnegative();
            for (monomial, coefficient) in product.terms() {
                rows.entry(*monomial).or_default().add_scaled(&multiplier, &-coefficient);
            }
            products.push((multiplier, used));
        }
        self.can_afford(rows.values().map(Affine::len).sum::<usize>() * ENTRY_OPERATIONS)
            .then_some(())?;
        rows.into_values().rev().for_each(|row| self.program.require_zero(row));
        self.demands.push(Demand { goal, inequalities: inequalities.to_vec(), products });
        Some(())
    }

    /// Polynomials whose squares join the factors: the variables that the context says nothing of.
    /// Where more are wanted, also those of either sign, and some points along each unbounded
    /// coordinate, which let a parabola cover an overshoot that has no bound.
    fn roots(
        &self,
        goal: &Template,
        chart: &BTreeMap<Var, Polynomial>,
        factors: &[(Factor, Polynomial)],
        inequalities: &[Polynomial],
    ) -> Vec<Polynomial> {
        let wants_more = self.prover.uses_squares.get();
        let has_either_sign = |image: &Polynomial| {
            [Rational::is_positive, Rational::is_negative]
                .iter()
                .all(|sign| image.terms().iter().any(|(_, own)| sign(own)))
        };
        let unsigned = goal
            .vars()
            .into_iter()
            .filter(|var| chart.get(var).is_none_or(|image| wants_more && has_either_sign(image)));
        let mut roots: Vec<Polynomial> = unsigned.map(Polynomial::var).collect();
        for (name, coordinate) in factors.iter().take(chart.len()).filter(|_| wants_more) {
            let caps = |(_, other): &(Factor, Polynomial)| {
                coordinate.terms().iter().any(|(axis, _)| other.coefficient(axis).is_negative())
            };
            if let (Factor::Inequality(place), false) = (name, factors.iter().any(caps)) {
                roots.extend(SQUARE_POINTS.map(|point| inequalities[*place].plus_number(-point)));
            }
        }
        roots
    }

    /// Solves the program, and leaves its witnesses with the prover for the checker to ask for.
    pub fn solve(self) -> Result<Solution, Unsolved> {
        if self.is_too_large {
            return Err(Unsolved::TooLarge);
        }
        let solution = Solution(self.prover.solver.solve(self.program)?);
        for Demand { goal, inequalities, products } in self.demands {
            let terms = products
                .into_iter()
                .map(|(multiplier, factors)| (solution.number(&multiplier), factors));
            let witness = Witness(terms.filter(|(multiplier, _)| !multiplier.is_zero()).collect());
            self.prover.remember(solution.polynomial(&goal), inequalities, Some(witness));
        }
        Ok(solution)
    }
}

impl Weakening for Constraints<'_> {
    type Coefficient = Affine;

    fn require(&mut self, goal: Template, context: &LogicalContext) -> Option<()> {
        let goal = context.reduce(&goal);
        if let Some(known) = goal.known() {
            return (self.prover as &dyn Oracle).proves(&known, context).then_some(());
        }
        let degree = goal.degree();
        self.require_by_products(goal, &context.inequalities, degree)
    }
}

impl Solution {
    pub fn number(&self, form: &Affine) -> Rational {
        form.value(&self.0)
    }

    pub fn polynomial(&self, template: &Template) -> Polynomial {
        template.map(|coefficient| self.number(coefficient))
    }
}

/// A change of variables in which as many inequalities as possible are variables themselves, so that
/// most products are monomials; and in those variables the factors that bear on `goal`.
fn chart(
    goal: &Template,
    inequalities: &[Polynomial],
    degree: usize,
) -> (BTreeMap<Var, Polynomial>, Vec<(Factor, Polynomial)>) {
    let mut vars = goal.vars();
    // A constant goal can only gain from a contradiction, which may lie anywhere.
    let mut bears = vec![vars.is_empty(); inequalities.len()];
    while let Some(place) = (0..bears.len())
        .find(|&place| !bears[place] && inequalities[place].mentions(|var| vars.contains(&var)))
    {
        bears[place] = true;
        vars.extend(inequalities[place].vars());
    }
    let usable = inequalities
        .iter()
        .enumerate()
        .filter(|&(place, fact)| bears[place] && (1..=degree).contains(&fact.degree()));
    let mut factors: Vec<(Factor, Polynomial)> = Vec::new();
    for (place, fact) in usable {
        if !factors.iter().any(|(_, known)| known == fact) {
            factors.push((Factor::Inequality(place), fact.clone()));
        }
    }
    let mut chart: BTreeMap<Var, Polynomial> = BTreeMap::new();
    for place in 0..factors.len() {
        let fact = &factors[place].1;
        let fresh = fact.terms().iter().rev().find_map(|(monomial, own)| {
            Some((monomial.as_var().filter(|var| !chart.contains_key(var))?, own))
        });
        let Some((var, coefficient)) = fresh.filter(|_| fact.degree() == 1) else { continue };
        // The old variable in terms of the new one, which takes over its number.
        let old = Polynomial::var(var)
            .plus_scaled(&(&Polynomial::var(var) - fact), &(Rational::ONE / coefficient));
        for polynomial in factors.iter_mut().map(|(_, factor)| factor).chain(chart.values_mut()) {
            *polynomial = polynomial.substitute(|own| (own == var).then_some(&old));
        }
        factors[chart.len()..=place].rotate_right(1);
        chart.insert(var, old);
    }
    (chart, factors)
}
