//! What is known partway along a path that starts at a location.

use std::collections::BTreeMap;

use super::draw::Part;
use super::{Check, Draw, FIRST_DRAW, FIRST_LOCAL};
use crate::algebra::{Conjunction, Constraint, Polynomial, Var};
use crate::flow::Slot;

/// The state after a path, as polynomials in the location's variables, the locals and the draws.
#[derive(Clone)]
pub(super) struct Path {
    pub values: BTreeMap<Slot, Polynomial>,
    pub guard: Conjunction,
    pub draws: Vec<Draw>,
    pub cost: Polynomial,
    pub passes: Vec<Check>,
    /// Which variables are integers.
    pub is_integer: [bool; 1 << Var::BITS],
    /// The locals that are free.
    pub locals: std::ops::Range<Var>,
    /// Each division so far, as dividend, divisor and floor, so that `x / 2` and `x % 2` agree.
    pub quotients: Vec<[Polynomial; 3]>,
    /// How many operations the path has passed.
    pub length: usize,
    /// The product of the sizes of its forks.
    pub width: usize,
    /// Its width when it last met other paths: about how many do the same work from here on.
    pub copies: usize,
    /// How many forks it has passed.
    pub depth: usize,
}

impl Path {
    pub fn new(values: BTreeMap<Slot, Polynomial>, integers: &[bool]) -> Self {
        Self {
            values,
            guard: Conjunction::default(),
            draws: Vec::new(),
            cost: Polynomial::ZERO,
            passes: Vec::new(),
            is_integer: std::array::from_fn(|var| integers.get(var) == Some(&true)),
            locals: FIRST_LOCAL..FIRST_DRAW - super::claim::CLAIM_LOCALS,
            quotients: Vec::new(),
            length: 0,
            width: 1,
            copies: 1,
            depth: 0,
        }
    }

    pub fn constraint(&self, polynomial: &Polynomial, strict: bool) -> Constraint {
        Constraint::new(
            polynomial,
            strict,
            !polynomial.mentions(|var| !self.is_integer[var as usize]),
        )
    }

    /// Whether `value` is an integer in every state.
    pub fn is_whole(&self, value: &Polynomial) -> bool {
        value.content().is_integer() && !value.mentions(|var| !self.is_integer[var as usize])
    }

    /// The first draw that `value` depends on.
    pub fn draw_in(&self, value: &Polynomial) -> Option<&Draw> {
        self.draws.iter().find(|draw| value.mentions(|var| var == draw.var))
    }

    /// The path on which the draw `var` falls in `part`.
    pub fn narrowed(&self, var: Var, part: Part) -> Self {
        let mut path = self.clone();
        path.draws.retain(|draw| draw.var != var);
        match part {
            Part::Narrowed(distribution) => path.draws.push(Draw { var, distribution }),
            Part::Value(value) => {
                let value = Polynomial::number(value);
                for polynomial in path.values.values_mut().chain([&mut path.cost]) {
                    *polynomial = polynomial.substitute(|own| (own == var).then_some(&value));
                }
            }
        }
        path
    }
}
