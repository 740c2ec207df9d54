//! What one step from a state may do, as a tree for each piece of its draw.

use std::ops::Range;

use super::value::{DRAW, Value};
use crate::math::{Form, SYMBOLS};

pub(super) type StateId = u32;

/// The symbols that a state's variables may have.
pub(super) const DIMENSIONS: usize = DRAW;

/// The runs from one state up to the next states.
#[derive(Default)]
pub(super) struct Step {
    /// One for each piece, or just one if the state is not before a draw.
    pub parts: Vec<PieceRuns>,
    pub outcomes: Vec<StepNode>,
    pub overlaps: Vec<Overlap>,
}

/// The runs whose draw falls in one piece.
pub(super) struct PieceRuns {
    pub mass: Form,
    /// The mean of the draw's symbol.
    pub mean: Form,
    pub outcome: usize,
    /// Its places on the draw's axis: several if pieces were joined, and none if it cannot be cut.
    pub pieces: Range<usize>,
    pub is_bounded: bool,
    /// Whether a test cuts the piece.
    pub is_cut: bool,
    pub sensitivity: Sensitivity,
}

/// How much the branches and the cells that a run reaches depend on each symbol. The last entry is the part
/// that no symbol explains.
#[derive(Clone, Copy, Default)]
pub(super) struct Sensitivity(pub [f64; SYMBOLS + 1]);

/// A node of a tree. Its children are given by their places.
pub(super) enum StepNode {
    /// The run pays this cost and ends.
    Ends(Value),
    Goes(Move),
    /// The run is not followed further.
    Escapes,
    /// No run that meets the program's conditions gets here.
    Impossible,
    /// The first child has this probability.
    Coin(Form, [usize; 2]),
    /// The first child has this share of the piece, since a test cuts the piece in two.
    Cut(Form, [usize; 2]),
    /// The adversary picks.
    Choice([usize; 2]),
    /// A test may go either way.
    Either([usize; 2]),
}

/// A run pays a cost and comes to lie in a box, which overlaps the cells of some states.
pub(super) struct Move {
    pub cost: Value,
    /// Where in the box, with each side scaled to [−1, 1].
    pub place: [Form; DIMENSIONS],
    /// How many of the sides may have a length.
    pub dimensions: usize,
    pub overlaps: Range<usize>,
    /// An axis on which the run's one value found no room.
    pub crowded_out: Option<usize>,
}

/// What a box and a state's cell have in common.
pub(super) struct Overlap {
    pub state: StateId,
    /// About which share of the box that is.
    pub share: f64,
    /// Its middle and its radius on each side: on the scale of the cell, and on that of the box.
    pub in_cell: [[f64; 2]; DIMENSIONS],
    pub in_box: [[f64; 2]; DIMENSIONS],
}

impl Sensitivity {
    /// Notes that the outcome depends on the value of `form`.
    pub fn add(&mut self, form: &Form) {
        let total = form.spread() + form.error;
        if !total.is_finite() {
            self.0[SYMBOLS] += 1.0;
        } else if total > 0.0 {
            let shares = form.slopes.into_iter().chain([form.error]).map(|own| own.abs() / total);
            self.0.iter_mut().zip(shares).for_each(|(sensitivity, share)| *sensitivity += share);
        }
    }
}

impl Step {
    pub fn size(&self) -> usize {
        self.outcomes.len() + self.overlaps.len()
    }

    /// For each symbol, about how much the step would grow if its range were cut in two. Each half
    /// overlaps fewer cells, so cutting a range that is much wider than those is almost free.
    pub fn growth(&self) -> [f64; SYMBOLS] {
        let mut growth = [self.outcomes.len() as f64; SYMBOLS];
        for outcome in &self.outcomes {
            let StepNode::Goes(own) = outcome else { continue };
            for (symbol, growth) in growth.iter_mut().enumerate() {
                let sides = own.place[..own.dimensions].iter();
                let kept: f64 =
                    sides.map(|side| 1.0 - side.slopes[symbol].abs().min(1.0) / 2.0).product();
                *growth += 1.0 + (own.overlaps.len() as f64 - 1.0) * (2.0 * kept - 1.0).max(0.0);
            }
        }
        growth
    }

    /// Calls `visit` on each move with about its probability, where `first_of` says with what
    /// probability the adversary picks the first of two outcomes. Nothing that is proven rests on these.
    pub fn for_each_move(
        &self,
        first_of: &impl Fn([usize; 2]) -> f64,
        visit: &mut impl FnMut(&Move, f64),
    ) {
        let mut stack =
            Vec::from_iter(self.parts.iter().map(|part| (part.outcome, part.mass.middle)));
        while let Some((at, mass)) = stack.pop() {
            let (share, children) = match &self.outcomes[at] {
                StepNode::Goes(own) => {
                    visit(own, mass);
                    continue;
                }
                StepNode::Ends(_) | StepNode::Escapes | StepNode::Impossible => continue,
                StepNode::Coin(share, children) | StepNode::Cut(share, children) => {
                    (share.middle.clamp(0.0, 1.0), children)
                }
                StepNode::Choice(children) => (first_of(*children), children),
                StepNode::Either(children) => (0.5, children),
            };
            stack.extend([(children[0], mass * share), (children[1], mass * (1.0 - share))]);
        }
    }

    /// About the probability of each state that may come next, ascending by state.
    pub fn successors(&self, first_of: &impl Fn([usize; 2]) -> f64) -> Vec<(StateId, f64)> {
        let mut all = Vec::with_capacity(self.overlaps.len());
        self.for_each_move(first_of, &mut |own, mass| {
            all.extend(
                self.overlaps[own.overlaps.clone()]
                    .iter()
                    .map(|overlap| (overlap.state, mass * overlap.share)),
            );
        });
        all.sort_unstable_by_key(|edge| edge.0);
        all.dedup_by(|later, kept| {
            if later.0 == kept.0 {
                kept.1 += later.1;
            }
            later.0 == kept.0
        });
        all.shrink_to_fit();
        all
    }
}
