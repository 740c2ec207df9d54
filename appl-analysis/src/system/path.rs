//! What is known partway along a path that starts at a location.

use std::collections::BTreeMap;

use super::draw::Piece;
use super::part::{Cut, Part};
use super::{Check, Draw, FIRST_DRAW, FIRST_LOCAL};
use crate::algebra::{Conjunction, Constraint, Polynomial, Var};
use crate::flow::Slot;

/// The state after a path, as polynomials in the location's variables, the locals and the draws.
#[derive(Clone)]
pub(super) struct Path {
    pub values: BTreeMap<Slot, Polynomial>,
    pub guard: Conjunction,
    /// In the order in which they were drawn.
    pub draws: Vec<Draw>,
    /// Whether a test may cut a draw into parts.
    pub cuts_draws: bool,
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
            cuts_draws: false,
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

    /// The path on which the draw `var` falls in `piece`.
    pub fn narrowed(&self, var: Var, piece: Piece) -> Self {
        let mut path = self.clone();
        match piece {
            Piece::Narrowed(distribution) => path.draw_mut(var).distribution = distribution,
            Piece::Value(value) => {
                path.draws.retain(|draw| draw.var != var);
                let value = Polynomial::number(value);
                let parts = path.draws.iter_mut().filter_map(|draw| draw.part.as_mut());
                let cuts = parts.flat_map(|part| part.from.iter_mut().chain(&mut part.to));
                let others = cuts.map(|cut| &mut cut.at).chain([&mut path.cost]);
                for polynomial in path.values.values_mut().chain(others) {
                    *polynomial = polynomial.substitute(|own| (own == var).then_some(&value));
                }
            }
        }
        path
    }

    /// The paths on which the draw `var` falls below `cut`, and from there on.
    pub fn parted(&self, var: Var, cut: &Cut) -> [Self; 2] {
        [true, false].map(|is_below| {
            let mut path = self.clone();
            let part = &mut path.draw_mut(var).part;
            let (Part { from, to, .. }, cut) = (part.take().unwrap_or_default(), Some(cut.clone()));
            *part = Some(if is_below { Part::new(from, cut) } else { Part::new(cut, to) });
            path
        })
    }

    fn draw_mut(&mut self, var: Var) -> &mut Draw {
        self.draws.iter_mut().find(|draw| draw.var == var).expect("the draw is on the path")
    }
}
