//! The states of one round: a node, and for each variable that matters there a value or a cell.

use std::rc::Rc;

use super::code::Code;
use super::draws::DrawSite;
use super::grid::{Axis, Beyond, Covered, bits};
use super::step::{DIMENSIONS, Move, Overlap, Sensitivity, StateId};
use super::value::{Value, is_narrow};
use crate::math::{FloatRange, Form, QuickMap};

pub(super) type Neighbours = [[Option<(StateId, f64)>; 2]; DIMENSIONS];

/// The axes of the variables at one node.
#[derive(Default)]
pub(super) struct StopAxes {
    /// For each variable that matters there: its axis, and its symbol if it has one.
    pub variables: Vec<(usize, Option<usize>)>,
    /// If the node draws, that draw and its axis.
    pub draw: Option<(DrawSite, usize)>,
}

pub(super) struct Space {
    pub beyond: Beyond,
    pub axes: Vec<Axis>,
    /// One for each node.
    pub stops: Vec<StopAxes>,
    /// Each state's node, and then the ends of its ranges.
    keys: Vec<Rc<[u64]>>,
    ids: QuickMap<Rc<[u64]>, StateId>,
    /// The states that moves have reached in this round, in order, and the next one to be replayed.
    reached: Vec<StateId>,
    replayed: Option<usize>,
    key: Vec<u64>,
    covered: Vec<Covered>,
    /// For each variable of a move: where its ranges start and end in `covered`, and the one at hand.
    digits: Vec<[usize; 3]>,
}

impl Space {
    pub fn new(code: &Code, beyond: Beyond) -> Self {
        // Unless a higher moment or 1 bounds what they cost, the values that no sampler yields are left out.
        let trims = beyond != Beyond::Escape && code.countdown.is_none();
        let mut axes = Vec::new();
        let mut add = |axis| {
            axes.push(axis);
            axes.len() - 1
        };
        let stop = |at: usize| {
            let live = code.nodes[at].live.iter().filter(|_| at == 0 || code.is_stop[at]);
            let variables = live
                .map(|var| {
                    (
                        add(Axis::of_variable(
                            code.variables[var.0].0,
                            code.shrinking == Some(*var),
                        )),
                        None,
                    )
                })
                .collect();
            StopAxes {
                variables,
                draw: DrawSite::new(code, at, trims).map(|(site, axis)| (site, add(axis))),
            }
        };
        let stops = (0..code.nodes.len()).map(stop).collect();
        Self {
            beyond,
            axes,
            stops,
            keys: Vec::new(),
            ids: QuickMap::default(),
            reached: Vec::new(),
            replayed: None,
            key: Vec::new(),
            covered: Vec::new(),
            digits: Vec::new(),
        }
    }

    /// Forgets the states, and gives the symbols to the variables that have the most cells.
    pub fn start_round(&mut self) {
        self.keys.clear();
        self.ids.clear();
        self.reached.clear();
        self.replayed = None;
        self.axes.iter_mut().for_each(Axis::start_round);
        for StopAxes { variables, draw } in &mut self.stops {
            draw.iter_mut().for_each(|(site, _)| site.start_round());
            let mut ranked = Vec::from_iter(variables.iter_mut());
            ranked.sort_by_key(|(axis, _)| {
                (usize::MAX - self.axes[*axis].cells(), self.axes[*axis].is_whole)
            });
            ranked
                .into_iter()
                .enumerate()
                .for_each(|(rank, own)| own.1 = (rank < DIMENSIONS).then_some(rank));
        }
    }

    pub fn len(&self) -> usize {
        self.keys.len()
    }

    pub fn node(&self, state: StateId) -> usize {
        self.keys[state as usize][0] as usize
    }

    /// The ranges of the variables that matter in a state.
    pub fn ranges(&self, state: StateId) -> impl Iterator<Item = FloatRange> {
        let ends = self.keys[state as usize][1..].as_chunks().0.iter();
        ends.map(|&[low, high]| FloatRange::between(f64::from_bits(low), f64::from_bits(high)))
    }

    pub fn is_escape(&self, state: StateId) -> bool {
        let mut variables = self.ranges(state).zip(&self.stops[self.node(state)].variables);
        self.beyond == Beyond::Escape
            && variables.any(|(range, (axis, _))| self.axes[*axis].is_outermost(range))
    }

    /// The state in which runs start. Only a threshold can matter there.
    pub fn root(&mut self, threshold: FloatRange) -> StateId {
        self.key.clear();
        self.key.extend(
            [0].into_iter().chain(self.stops[0].variables.iter().flat_map(|_| bits(threshold))),
        );
        self.state()
    }

    /// For each symbol, the states whose cells lie next to this one's on either side. Beside each is
    /// how far its middle is, on the scale of the symbol.
    pub fn neighbours(&self, state: StateId) -> Neighbours {
        let (mut all, variables) = (Neighbours::default(), &self.stops[self.node(state)].variables);
        for (at, (range, &(axis, symbol))) in self.ranges(state).zip(variables).enumerate() {
            let Some((symbol, (middle, radius))) = symbol.zip(scale(range)) else { continue };
            let (axis, mut key) = (&self.axes[axis], self.keys[state as usize].to_vec());
            let own = axis.cell_of(range);
            all[symbol] = [own.checked_sub(1), Some(own + 1).filter(|next| *next < axis.cells())]
                .map(|next| {
                    let cell = Some(axis.cell(next?)).filter(|cell| cell.is_bounded())?;
                    key[1 + 2 * at..][..2].copy_from_slice(&bits(cell));
                    Some((*self.ids.get(&key[..])?, (cell.middle_and_radius().0 - middle) / radius))
                });
        }
        all
    }

    /// Prepares to run a step again from its [mark](Self::mark). Its moves then take their states from the
    /// record of the first run, and need not look them up.
    pub fn replay_from(&mut self, mark: usize) {
        self.replayed = Some(mark);
    }

    pub fn mark(&self) -> usize {
        self.reached.len()
    }

    fn reach(&mut self) -> StateId {
        if let Some(next) = &mut self.replayed {
            *next += 1;
            return self.reached[*next - 1];
        }
        let state = self.state();
        self.reached.push(state);
        state
    }

    fn state(&mut self) -> StateId {
        if let Some(&known) = self.ids.get(&self.key[..]) {
            return known;
        }
        let key: Rc<[u64]> = self.key[..].into();
        self.keys.push(key.clone());
        *self.ids.entry(key).or_insert(self.keys.len() as StateId - 1)
    }

    /// The move of a run that has paid `cost` and comes to `node` with these values. It adds the
    /// states that it may reach to `overlaps`, unless there are more than `most`.
    pub fn enter(
        &mut self,
        node: usize,
        values: &[Value],
        cost: Value,
        overlaps: &mut Vec<Overlap>,
        sensitivity: &mut Sensitivity,
        most: usize,
    ) -> Option<Move> {
        let (mut place, mut crowded_out, mut count, mut dimensions) =
            ([Form::ZERO; DIMENSIONS], None, 1_usize, 0);
        self.covered.clear();
        self.digits.clear();
        for (value, &(axis, symbol)) in values.iter().zip(&self.stops[node].variables) {
            let first = self.covered.len();
            if self.axes[axis].cover(value.range, self.beyond, &mut self.covered) {
                crowded_out = Some(axis);
            }
            self.digits.push([first, self.covered.len(), first]);
            count = count.saturating_mul(self.covered.len() - first);
            if self.covered.len() - first > 1 {
                sensitivity.add(&value.form);
            }
            if let Some(symbol) = symbol
                .filter(|_| !self.covered[first].cell.is_point() || self.covered.len() - first > 1)
            {
                dimensions = dimensions.max(symbol + 1);
            }
            if let Some((symbol, (middle, radius))) = symbol.zip(scale(value.range)) {
                place[symbol] = (value.form - Form::constant(middle)).scaled(1.0 / radius);
            }
        }
        let first = overlaps.len();
        for _ in 0..Some(count).filter(|count| *count <= most)? {
            let mut overlap = Overlap {
                state: 0,
                share: 1.0,
                in_cell: Default::default(),
                in_box: Default::default(),
            };
            self.key.clear();
            self.key.push(node as u64);
            for ((value, &(axis, symbol)), &[start, end, at]) in
                values.iter().zip(&self.stops[node].variables).zip(&self.digits)
            {
                let Covered { cell, part } = self.covered[at];
                self.key.extend(bits(cell));
                if end - start > 1 {
                    let unit = f64::from(self.axes[axis].is_whole);
                    let share = (part.width() + unit) / (value.range.width() + unit);
                    overlap.share *=
                        if value.range.is_bounded() { share } else { 1.0 / (end - start) as f64 };
                }
                if let Some(symbol) = symbol {
                    (overlap.in_cell[symbol], overlap.in_box[symbol]) =
                        (scaled(part, cell), scaled(part, value.range));
                }
            }
            overlaps.push(Overlap { state: self.reach(), ..overlap });
            for [start, end, at] in &mut self.digits {
                *at = if *at + 1 == *end { *start } else { *at + 1 };
                if at != start {
                    break;
                }
            }
        }
        Some(Move { cost, place, dimensions, overlaps: first..overlaps.len(), crowded_out })
    }
}

/// The middle and the radius of a range that can have a symbol.
fn scale(range: FloatRange) -> Option<(f64, f64)> {
    (range.is_bounded() && !is_narrow(range)).then(|| range.middle_and_radius())
}

/// The middle and the radius of `part`, on the scale that makes `whole` into [−1, 1].
fn scaled(part: FloatRange, whole: FloatRange) -> [f64; 2] {
    let Some((middle, radius)) = scale(whole) else { return [0.0; 2] };
    let (low, high) = ((part.low - middle) / radius, (part.high - middle) / radius);
    [(low + high) / 2.0, (high - low) / 2.0]
}
