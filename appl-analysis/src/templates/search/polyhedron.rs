//! Convex polyhedra, the domain in which contexts are inferred.

mod cone;

use appl_ir::Rational;

use self::cone::{Cone, Vector, dot};
use crate::math::{LogicalContext, Monomial, Polynomial, Var};
use crate::model::variables;

/// A polyhedron that is not empty, by its generators. Coordinate 0 is positive at a vertex, and
/// zero in a direction.
#[derive(Clone)]
pub(super) struct Polyhedron {
    /// What each coordinate stands for: 1, then ascending monomials. A product is a coordinate like any other.
    axes: Vec<Monomial>,
    generators: Cone,
}

impl Polyhedron {
    /// The states in which all `constraints` are nonnegative, or some more. It has axes for the
    /// monomials of `others` too.
    pub fn new(constraints: &[Polynomial], others: &[Polynomial]) -> Option<Self> {
        let monomials = constraints
            .iter()
            .chain(others)
            .flat_map(Polynomial::terms)
            .map(|(monomial, _)| *monomial);
        let mut axes: Vec<Monomial> = monomials.chain([Monomial::ONE]).collect();
        axes.sort_unstable();
        axes.dedup();
        let mut polyhedron = Self { axes, generators: Cone::default() };
        let one = Polynomial::number(1);
        let products = products(constraints, &polyhedron.axes);
        let mut given = Cone::default();
        let rows: Vec<Vector> = [&one]
            .into_iter()
            .chain(constraints)
            .chain(&products)
            .filter_map(|row| polyhedron.row(row))
            .collect();
        for row in &rows {
            // Equalities first: they lower the dimension, and cost no rays.
            let is_opposite =
                |other: &Vector| row.iter().zip(other).all(|(own, other)| *own == -other);
            if rows.iter().any(is_opposite) { &mut given.lines } else { &mut given.rays }
                .push(row.clone());
        }
        polyhedron.generators = given.dual(polyhedron.axes.len()).0;
        polyhedron.generators.rays.iter().any(|ray| ray[0].is_positive()).then_some(polyhedron)
    }

    /// The values of `outputs`, as variables 0, 1, …, where all `constraints` are nonnegative.
    pub fn image(constraints: &[Polynomial], outputs: &[Polynomial]) -> Option<Self> {
        let source = Self::new(constraints, outputs)?;
        let rows: Vec<Vector> = [&Polynomial::number(1)]
            .into_iter()
            .chain(outputs)
            .filter_map(|row| source.row(row))
            .collect();
        let axes = [Monomial::ONE]
            .into_iter()
            .chain((0..=Var::MAX).map(Monomial::of))
            .take(rows.len())
            .collect();
        Some(Self { axes, generators: source.generators.map(&rows) })
    }

    /// Grows to the convex hull of both. They must have the same axes.
    pub fn join(&mut self, other: &Self) {
        self.generators.extend(&other.generators);
    }

    pub fn satisfies(&self, constraint: &Polynomial) -> bool {
        self.row(constraint).is_some_and(|row| self.generators.satisfies(&row))
    }

    /// A context without redundant facts, unless that takes too many. The axes must be variables.
    pub fn context(&self) -> Option<LogicalContext> {
        let (constraints, is_complete) = self.generators.dual(self.axes.len());
        let polynomial = |row: &Vector| {
            self.axes.iter().copied().zip(row.iter().cloned()).collect::<Polynomial>()
        };
        let mut context = LogicalContext::default();
        for equation in constraints.lines.iter().map(polynomial) {
            let equation = context.reduce(&equation);
            // The last variable is eliminated, so that a case's locals are eliminated before the
            // location's own variables.
            let (last, coefficient) = equation.terms().last()?;
            let (var, value) = (
                last.as_var()?,
                Polynomial::var(last.as_var()?)
                    .plus_scaled(&equation, &(-Rational::ONE / coefficient)),
            );
            for (_, earlier) in &mut context.equalities {
                *earlier = earlier.substitute(|own| (own == var).then_some(&value));
            }
            context.equalities.push((var, value));
        }
        let inequalities = constraints
            .rays
            .iter()
            .map(|ray| context.reduce(&polynomial(ray)))
            .filter(|fact| fact.degree() > 0);
        context.inequalities = inequalities
            .map(|fact| fact.scaled(&(Rational::ONE / fact.varying_part().content())))
            .collect();
        context.inequalities.sort_by_cached_key(|fact| (complexity(fact), fact.clone()));
        context.equalities.sort();
        is_complete.then_some(context)
    }

    /// Each variable's least and greatest value, as constraints, where it has one.
    pub fn ranges(&self) -> Vec<Polynomial> {
        let directions = self.axes[1..]
            .iter()
            .flat_map(|&axis| [1, -1].map(|sign| Polynomial::term(axis, Rational::from(sign))));
        directions
            .filter_map(|direction| Some(direction.plus_number(-self.minimum(&direction)?)))
            .collect()
    }

    pub fn minimum(&self, form: &Polynomial) -> Option<Rational> {
        let row = self.row(form)?;
        let (vertices, directions): (Vec<&Vector>, Vec<&Vector>) =
            self.generators.rays.iter().partition(|ray| ray[0].is_positive());
        let is_bounded = self.generators.lines.iter().all(|line| dot(line, &row).is_zero())
            && directions.iter().all(|ray| !dot(ray, &row).is_negative());
        vertices.iter().map(|vertex| dot(vertex, &row) / &vertex[0]).min().filter(|_| is_bounded)
    }

    fn row(&self, polynomial: &Polynomial) -> Option<Vector> {
        let mut row = vec![Rational::ZERO; self.axes.len()];
        for (monomial, coefficient) in polynomial.terms() {
            row[self.axes.binary_search(monomial).ok()?] = coefficient.clone();
        }
        Some(row)
    }
}

/// How hard a constraint is to use and to read: its number of variables, then its coefficients' length.
pub(super) fn complexity(constraint: &Polynomial) -> (usize, usize) {
    let varying = constraint.terms().iter().filter(|(monomial, _)| monomial.degree() > 0);
    varying
        .fold((0, 0), |(count, bits), (_, coefficient)| (count + 1, bits.max(coefficient.bits())))
}

/// For each axis x·y, the products of the bounds on x with the bounds on y.
fn products(constraints: &[Polynomial], axes: &[Monomial]) -> Vec<Polynomial> {
    if axes.iter().all(|axis| axis.degree() != 2) {
        return Vec::new();
    }
    // A variable's bounds may follow only from its relations to others.
    let linear: Vec<_> = constraints.iter().filter(|fact| fact.degree() <= 1).cloned().collect();
    let ranges = Polyhedron::new(&linear, &[]).map(|linear| linear.ranges()).unwrap_or_default();
    let bounds = |var: Var| ranges.iter().filter(move |fact| fact.mentions(|own| own == var));
    let mut products = Vec::new();
    for axis in axes {
        if let &[first, second] = axis.factors() {
            products.extend(
                bounds(first).flat_map(|left| bounds(second).map(move |right| left * right)),
            );
            products.extend((first == second).then(|| Polynomial::term(*axis, Rational::ONE)));
        }
    }
    products
}

/// The least and the greatest value of a linear `form` in a region, where it has them.
pub(crate) fn range_of(
    region: &LogicalContext,
    form: &Polynomial,
) -> (Option<Rational>, Option<Rational>) {
    let Some(polyhedron) = Polyhedron::new(&region.constraints(), std::slice::from_ref(form))
    else {
        return (None, None);
    };
    (polyhedron.minimum(form), polyhedron.minimum(&-form).map(|least| -least))
}

/// States of a region, as values of its first variables: the middle of its vertices, moved along its
/// unbounded directions by each of `distances`. Integer variables get integer values.
pub(crate) fn sample_points(
    region: &LogicalContext,
    is_integer: &[bool],
    distances: &[i64],
) -> Vec<Vec<Rational>> {
    let Some(polyhedron) =
        Polyhedron::image(&region.constraints(), &variables(0, is_integer.len()))
    else {
        return Vec::new();
    };
    let (vertices, directions): (Vec<&Vector>, Vec<&Vector>) =
        polyhedron.generators.rays.iter().partition(|ray| ray[0].is_positive());
    let own: Vec<Polynomial> = region
        .constraints()
        .into_iter()
        .filter(|fact| !fact.mentions(|var| usize::from(var) >= is_integer.len()))
        .collect();
    let point = |vertices: &[&Vector], distance: i64| {
        let coordinate = |(axis, &is_integer): (usize, &bool)| {
            let middle =
                vertices.iter().map(|vertex| &vertex[axis + 1] / &vertex[0]).sum::<Rational>()
                    / Rational::from(vertices.len());
            let length =
                |ray: &Vector| ray.iter().map(Rational::abs).fold(Rational::ONE, Rational::max);
            let value = middle
                + directions
                    .iter()
                    .map(|ray| &ray[axis + 1] * (Rational::from(distance) / length(ray)).ceil())
                    .sum::<Rational>();
            if is_integer { value.floor() } else { value }
        };
        let point: Vec<Rational> = is_integer.iter().enumerate().map(coordinate).collect();
        own.iter().all(|fact| !fact.at(&point).is_negative()).then_some(point)
    };
    let at = |&distance: &i64| {
        point(&vertices, distance)
            .or_else(|| vertices.chunks(1).find_map(|vertex| point(vertex, distance)))
    };
    distances.iter().filter_map(at).collect()
}

/// States of a region that lie `distance` out along one unbounded direction each, for a few directions.
pub(super) fn far_corners(
    region: &LogicalContext,
    is_integer: &[bool],
    distance: i64,
) -> Vec<Vec<Rational>> {
    const MAX_CORNERS: usize = 4;
    let polyhedron = Polyhedron::image(&region.constraints(), &variables(0, is_integer.len()));
    let (Some(polyhedron), Some(near)) =
        (polyhedron, sample_points(region, is_integer, &[1]).pop())
    else {
        return Vec::new();
    };
    let far = |ray: &Vector| {
        near.iter()
            .zip(&ray[1..])
            .map(|(near, step)| near + step * Rational::from(distance))
            .collect()
    };
    polyhedron
        .generators
        .rays
        .iter()
        .filter(|ray| ray[0].is_zero() && ray.iter().any(|step| !step.is_zero()))
        .take(MAX_CORNERS)
        .map(far)
        .collect()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #[test]
        fn a_context_holds_exactly_where_its_constraints_do(rows in prop::collection::vec([-3i64..4, -2i64..3, -2i64..3, -2i64..3], 0..7)) {
            let axes = Monomial::up_to(&[0, 1, 2], 1);
            let constraints: Vec<Polynomial> = rows.iter().map(|row| axes.iter().copied().zip(row.map(Rational::from)).collect()).collect();
            let minimal = Polyhedron::new(&constraints, &[]).map(|polyhedron| polyhedron.context().unwrap().constraints());
            for cell in 0..125 {
                let point = [cell / 25, cell / 5 % 5, cell % 5].map(|value| Rational::from(value - 2));
                let holds = |all: &[Polynomial]| all.iter().all(|fact| !fact.at(&point).is_negative());
                prop_assert_eq!(minimal.as_deref().is_some_and(holds), holds(&constraints));
            }
        }
    }
}
