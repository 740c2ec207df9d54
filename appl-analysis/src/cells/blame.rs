//! Which cells and pieces make the bounds wide, and how they are cut for the next round.

use super::planes::{ESCAPE, Planes, Target};
use super::space::Space;
use super::step::{PieceRuns, StateId, Step};
use super::value::{DRAW, is_narrow};
use crate::limits::MAX_PARTS;
use crate::math::{Form, SYMBOLS};

/// The cells that are cut bear at most this share of the blame. The rest are not worth it yet.
const MOST_BLAME: f64 = 0.95;
/// Two cells are joined if each gains this many times less than the cells that are cut.
const IDLE_GAIN: f64 = 64.0;
/// A variable gets room for more values if those without lead to this share of the width.
const BLAME_FOR_ROOM: f64 = 0.05;

/// For each cell of each axis: the work that cutting it would add, and then its part in the width at each order.
pub(super) struct Blame {
    cells: Vec<Vec<f64>>,
    stride: usize,
    /// For each axis and each order, the width that lies behind the values that found no room.
    crowding: Vec<Vec<f64>>,
}

/// One of a state's cells.
struct OwnCell {
    axis: usize,
    /// Where its numbers start among those of the axis.
    entry: usize,
    symbol: Option<usize>,
    is_outermost: bool,
}

impl Blame {
    pub fn new(space: &Space, order: usize) -> Self {
        let cells = space.axes.iter().map(|axis| vec![0.0; axis.cells() * (order + 2)]).collect();
        Self { cells, stride: order + 2, crowding: vec![vec![0.0; order + 1]; space.axes.len()] }
    }

    /// Forgets the widths.
    pub fn clear(&mut self) {
        self.cells
            .iter_mut()
            .flat_map(|axis| axis.chunks_mut(self.stride))
            .for_each(|cell| cell[1..].fill(0.0));
    }

    fn cells_of(&self, space: &Space, state: StateId) -> Vec<OwnCell> {
        let all = space.ranges(state).zip(&space.stops[space.node(state)].variables);
        let cells =
            all.filter(|(range, (axis, _))| !is_narrow(*range) && space.axes[*axis].cells() > 0);
        cells
            .map(|(range, &(axis, symbol))| OwnCell {
                axis,
                entry: space.axes[axis].cell_of(range) * self.stride,
                symbol: symbol.filter(|_| range.is_bounded()),
                is_outermost: space.axes[axis].is_outermost(range),
            })
            .collect()
    }

    pub fn note_escape(&mut self, space: &Space, state: StateId, visits: f64) {
        for cell in self.cells_of(space, state).into_iter().filter(|own| own.is_outermost) {
            self.cells[cell.axis][cell.entry + 1] += visits;
        }
    }

    /// Notes the work that cutting a state's cells would add, and what its values without room lead to.
    /// About half of the `entries`, the moves that overlap it, would overlap both parts.
    pub fn note_step(
        &mut self,
        space: &Space,
        planes: &Planes,
        state: StateId,
        step: &Step,
        visits: f64,
        entries: usize,
    ) {
        let growth = step.growth();
        for cell in self.cells_of(space, state) {
            let own = cell.symbol.map_or(step.size() as f64, |symbol| growth[symbol]);
            self.cells[cell.axis][cell.entry] += own + entries as f64 / 2.0;
        }
        if let Some((_, axis)) = space.stops[space.node(state)].draw {
            for piece in step.parts.iter().flat_map(|part| part.pieces.clone()) {
                self.cells[axis][piece * self.stride] += growth[DRAW] / step.parts.len() as f64;
            }
        }
        step.for_each_move(&|_| 0.5, &mut |own, mass| {
            for (order, width) in own
                .crowded_out
                .map(|axis| self.crowding[axis].iter_mut().enumerate())
                .into_iter()
                .flatten()
            {
                *width += visits
                    * mass
                    * planes.range(step.overlaps[own.overlaps.start].state, order).width();
            }
        });
    }

    /// Shares out among a state's cells and pieces the errors that `visit` reports for its parts.
    pub fn share<T>(
        &mut self,
        space: &Space,
        state: StateId,
        target: Target,
        visits: f64,
        visit: impl FnOnce(&mut dyn FnMut(&PieceRuns, &Form)) -> T,
    ) -> T {
        let (cells, entry) = (self.cells_of(space, state), 1 + target.order);
        let draw = space.stops[space.node(state)].draw.as_ref().map(|draw| draw.1);
        let mut by_cell = vec![0.0; cells.len()];
        let result = visit(&mut |part, form| {
            // The probability of a piece is uncertain if the draw's parameters are.
            let of_mass = visits * part.mass.error * form.middle.abs() / cells.len() as f64;
            by_cell.iter_mut().filter(|_| of_mass.is_normal()).for_each(|sum| *sum += of_mass);
            let error = visits * part.mass.middle * form.error;
            if !error.is_normal() {
                return;
            }
            // A symbol that decides where runs go likely causes the error, and so does one that moves the
            // value much. The slopes of a cut piece say nothing of the kind.
            let sensitivity =
                part.sensitivity.0.map(|own| own / (part.sensitivity.0.iter().sum::<f64>() + 0.1));
            let moved = |symbol: usize| {
                if part.is_cut {
                    0.0
                } else {
                    3.0 * form.slopes[symbol].abs() / (form.spread() + form.error)
                }
            };
            let weight = |symbol: Option<usize>| {
                symbol.map_or(2.0 * sensitivity[SYMBOLS] + 0.5, |symbol| {
                    moved(symbol) + sensitivity[symbol] + 0.05
                })
            };
            // Of pieces that were joined, only the two at the ends add to the width.
            let count = part.pieces.len() as f64;
            let own = if part.pieces.is_empty() {
                0.0
            } else {
                weight(part.is_bounded.then_some(DRAW)) / (count * count / 4.0).max(1.0)
            };
            let total = cells.iter().map(|cell| weight(cell.symbol)).sum::<f64>() + own;
            by_cell
                .iter_mut()
                .zip(&cells)
                .for_each(|(sum, cell)| *sum += error * weight(cell.symbol) / total);
            for (axis, piece) in draw
                .into_iter()
                .flat_map(|axis| part.pieces.clone().map(move |piece| (axis, piece)))
            {
                self.cells[axis][piece * self.stride + entry] += error * own / total / count;
            }
        });
        cells
            .into_iter()
            .zip(by_cell)
            .for_each(|(cell, error)| self.cells[cell.axis][cell.entry + entry] += error);
        result
    }

    /// For a state of a cycle that runs were not shown to leave. A cell that is wider than a step
    /// lets them stay for ever. So the blame goes by how often they `repeat` the state at once, and
    /// by how `odd` its size and its error are, where 1 is the average.
    pub fn note_trap(
        &mut self,
        space: &Space,
        state: StateId,
        step: &Step,
        repeats: f64,
        odd: f64,
    ) {
        let sensitivity = Form { error: 1.0, ..Form::ZERO };
        self.share(space, state, ESCAPE, repeats.min(10.0) - 1.0 + odd, |note| {
            step.parts.iter().for_each(|part| note(part, &sensitivity))
        });
    }

    /// Gives room to the counters that need it, and says which share of `width` they cause.
    pub fn make_room(&self, space: &mut Space, weights: &[f64], width: f64) -> Option<f64> {
        let mut most = None;
        for (axis, widths) in space.axes.iter_mut().zip(&self.crowding) {
            let share =
                if width > 0.0 { weighted(widths, weights) / width } else { BLAME_FOR_ROOM };
            if axis.wants_room() && share >= BLAME_FOR_ROOM {
                axis.make_room();
                most = Some(share.max(most.unwrap_or(0.0)));
            }
        }
        most
    }

    /// Cuts the cells that gain the most for their work, until the next round would grow by about `growth`
    /// times this round's `size`. Returns whether any was cut. With `may_join`, earlier cuts that gain
    /// little are undone.
    pub fn split(
        &self,
        space: &mut Space,
        weights: &[f64],
        growth: f64,
        size: f64,
        may_join: bool,
    ) -> bool {
        let mut sites = vec![None; space.axes.len()];
        space
            .stops
            .iter()
            .filter_map(|stop| stop.draw.as_ref())
            .for_each(|(site, axis)| sites[*axis] = Some(site));
        let mut suspects = Vec::new();
        for (at, (axis, cells)) in
            space.axes.iter().zip(&self.cells).enumerate().filter(|own| own.1.0.cells() > 0)
        {
            for (cell, entries) in cells.chunks(self.stride).enumerate() {
                let (blame, range) = (weighted(&entries[1..], weights), axis.cell(cell));
                if blame > 0.0
                    && axis.may_split(cell)
                    && sites[at].is_none_or(|site| site.may_split(range))
                {
                    let work =
                        if range.is_bounded() { entries[0] } else { entries[0].max(size / 16.0) }
                            .max(1.0);
                    suspects.push(Suspect {
                        axis: at,
                        cell,
                        blame,
                        work,
                        origin: sites[at].map_or(0.0, |site| site.origin(range)),
                    });
                }
            }
        }
        suspects.sort_by(|a, b| b.gain().total_cmp(&a.gain()));
        let total: f64 = suspects.iter().map(|own| own.blame).sum();
        let mut left = MOST_BLAME * total;
        suspects.retain(|own| {
            left -= own.blame;
            left + own.blame > 0.0
        });
        let added = |least: f64| {
            suspects.iter().map(|own| own.work * (own.parts(least) - 1) as f64).sum::<f64>()
        };
        let affordable = suspects.partition_point(|own| added(own.gain()) <= growth * size);
        let Some(least) = suspects.get(affordable.saturating_sub(1)).map(Suspect::gain) else {
            return false;
        };
        // A small round can afford to cut even the last of them several times.
        let least = [64.0, 8.0]
            .map(|factor| least / factor)
            .into_iter()
            .find(|least| added(*least) <= growth * size)
            .unwrap_or(least);

        let mut cuts = vec![Vec::new(); space.axes.len()];
        for own in &suspects {
            let parts = own.parts(least).max(1 + usize::from(own.blame > total / 4.0));
            cuts[own.axis].extend(
                (parts > 1)
                    .then(|| space.axes[own.axis].cuts_in(own.cell, parts, own.origin))
                    .into_iter()
                    .flatten(),
            );
        }
        let (is_variable, mut has_split) =
            (Vec::from_iter(sites.iter().map(Option::is_none)), false);
        for (((axis, cuts), cells), is_variable) in
            space.axes.iter_mut().zip(cuts).zip(&self.cells).zip(is_variable)
        {
            if may_join && is_variable && axis.cells() > 0 {
                let entries = |cell: usize| &cells[cell * self.stride..][..self.stride];
                axis.join(|cell| {
                    weighted(&entries(cell)[1..], weights) * IDLE_GAIN < least * entries(cell)[0]
                });
            }
            let before = axis.cells();
            axis.insert(cuts);
            (has_split, axis.was_split) =
                (has_split || axis.cells() > before, axis.was_split || axis.cells() > before);
        }
        has_split
    }
}

/// A cell or a piece that might be cut.
struct Suspect {
    axis: usize,
    cell: usize,
    blame: f64,
    work: f64,
    origin: f64,
}

impl Suspect {
    fn gain(&self) -> f64 {
        self.blame / self.work
    }

    /// Errors fall as the square of the number of parts and work grows with it, so each doubling
    /// needs eight times the gain.
    fn parts(&self, least_gain: f64) -> usize {
        (2..=MAX_PARTS)
            .take_while(|parts| 8.0 * self.gain() >= parts.pow(3) as f64 * least_gain)
            .count()
            + 1
    }
}

fn weighted(values: &[f64], weights: &[f64]) -> f64 {
    values.iter().zip(weights).map(|(value, weight)| value * weight).sum()
}
