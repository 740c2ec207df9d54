//! Where variables are cut into cells and draws into pieces.

use super::value::is_narrow;
use crate::limits::{FIRST_POINTS, MAX_OUTER_CELLS, MAX_PARTS};
use crate::math::{FloatRange, QuickSet};

/// Adding zero makes −0 and 0 the same.
pub(super) fn bits(range: FloatRange) -> [u64; 2] {
    [(range.low + 0.0).to_bits(), (range.high + 0.0).to_bits()]
}

/// What becomes of the runs in which a variable passes its outermost cuts.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Beyond {
    /// They escape, and a higher moment bounds what they cost.
    Escape,
    /// They go on in an unbounded cell, which is enough unless the cost grows with the variable.
    Unbounded,
    /// They go on in a further cell, which reaches just past their values.
    Bounded,
}

/// The cuts of one variable at one node, or of one draw.
#[derive(Clone, Default)]
pub(super) struct Axis {
    /// Ascending, from one end to the other. A variable has none until a value needs a cell.
    pub cuts: Vec<f64>,
    /// Whether its values are whole. A cell then ends 1 below the next cut.
    pub is_whole: bool,
    /// Whether 0 is as far out for it as an infinity is, since it changes by factors.
    pub may_shrink: bool,
    /// The values that have states of their own, and how many there may be.
    points: QuickSet<[u64; 2]>,
    pub room: usize,
    /// Values of this round for which `points` had no room. At most `room` + 1 are kept.
    crowded_out: QuickSet<[u64; 2]>,
    /// The bounded ranges beyond its outermost cuts that have states in this round.
    outer: QuickSet<[u64; 2]>,
    /// How far values of this round went below the first cut, and above the last.
    reach: [Option<f64>; 2],
    /// The range of its first cuts, from which the others spread.
    core: FloatRange,
    pub was_split: bool,
}

/// A state's range of one variable, and the part of it that a step reaches.
#[derive(Clone, Copy)]
pub(super) struct Covered {
    pub cell: FloatRange,
    pub part: FloatRange,
}

impl Axis {
    pub fn of_variable(is_whole: bool, may_shrink: bool) -> Self {
        Self { is_whole, may_shrink, room: FIRST_POINTS, ..Self::default() }
    }

    pub fn of_draw(cuts: Vec<f64>) -> Self {
        Self { core: FloatRange::between(cuts[1], cuts[cuts.len() - 2]), cuts, ..Self::default() }
    }

    pub fn start_round(&mut self) {
        self.points.clear();
        self.crowded_out.clear();
        self.outer.clear();
        self.reach = [None; 2];
    }

    pub fn cells(&self) -> usize {
        self.cuts.len().saturating_sub(1)
    }

    pub fn cell(&self, at: usize) -> FloatRange {
        let (low, high) = (self.cuts[at], self.cuts[at + 1]);
        FloatRange::between(
            low,
            if self.is_whole && high.is_finite() {
                (FloatRange::point(high) - FloatRange::ONE).high
            } else {
                high
            },
        )
    }

    /// Whether a state's range reaches as far out as the variable can go.
    pub fn is_outermost(&self, range: FloatRange) -> bool {
        !range.is_bounded() || self.may_shrink && range.low <= 0.0
    }

    /// The cell in which a range starts.
    pub fn cell_of(&self, range: FloatRange) -> usize {
        self.cuts[1..self.cells()].partition_point(|&cut| cut <= range.low)
    }

    /// Lists states that cover `range`, and says whether it is one value that found no room.
    pub fn cover(&mut self, range: FloatRange, beyond: Beyond, found: &mut Vec<Covered>) -> bool {
        let bounds_ends = beyond == Beyond::Bounded;
        let is_value =
            is_narrow(range) && (range.is_point() || !self.is_whole || range.magnitude() > 1e15);
        if is_value {
            if self.points.contains(&bits(range))
                || self.points.len() < self.room && self.points.insert(bits(range))
            {
                found.push(Covered { cell: range, part: range });
                return false;
            }
            if self.crowded_out.len() <= self.room {
                self.crowded_out.insert(bits(range));
            }
        }
        if self.cuts.is_empty() {
            self.cut_first(if is_value { self.hull_of_points() } else { range });
        }
        for at in self.cell_of(range)..self.cells() {
            let mut cell = self.cell(at);
            let part = FloatRange::between(range.low.max(cell.low), range.high.min(cell.high));
            for (side, end, far) in [(0, &mut cell.low, range.low), (1, &mut cell.high, range.high)]
            {
                if end.is_infinite() && far.is_finite() {
                    // Unless one cell holds them all, the ends creep outward through runs that hardly
                    // happen. Only the first counts then.
                    let reach = self.reach[side].get_or_insert(far);
                    if beyond == Beyond::Unbounded && (far > *reach) == (side == 1) {
                        *reach = far;
                    }
                    let coarse =
                        if side == 0 { -coarsely_above(-far) } else { coarsely_above(far) };
                    let key = [side as u64, coarse.to_bits()];
                    if bounds_ends
                        && (self.outer.contains(&key)
                            || self.outer.len() < MAX_OUTER_CELLS && self.outer.insert(key))
                    {
                        *end = coarse;
                    }
                }
            }
            found.push(Covered { cell, part });
            if range.high <= self.cell(at).high {
                break;
            }
        }
        is_value
    }

    fn hull_of_points(&self) -> FloatRange {
        let points = self
            .points
            .iter()
            .map(|ends| FloatRange::between(f64::from_bits(ends[0]), f64::from_bits(ends[1])));
        points.reduce(FloatRange::hull).unwrap_or_default()
    }

    fn cut_first(&mut self, range: FloatRange) {
        let high = range.high + f64::from(self.is_whole);
        let mut cuts = vec![f64::NEG_INFINITY, range.low, high, f64::INFINITY];
        if !range.is_bounded() || range.abs().low <= 4.0 * range.width() {
            cuts.push(0.0);
        }
        self.insert(cuts);
        self.core = FloatRange::between(self.cuts[1], self.cuts[self.cells() - 1]);
    }

    pub fn insert(&mut self, cuts: Vec<f64>) {
        self.cuts.extend(
            cuts.into_iter().map(|cut| if self.is_whole { cut.round() } else { cut } + 0.0),
        );
        self.cuts.sort_by(f64::total_cmp);
        self.cuts.dedup();
    }

    /// Whether few values found no room, as with a counter. If many did, cells suit it better.
    pub fn wants_room(&self) -> bool {
        (1..=self.room / 2).contains(&self.crowded_out.len())
    }

    pub fn make_room(&mut self) {
        self.room *= 4;
        if !self.was_split {
            self.cuts.clear();
        }
    }

    /// Removes the cuts between pairs of bounded cells that `is_idle` picks. The cut at 0 stays.
    pub fn join(&mut self, is_idle: impl Fn(usize) -> bool) {
        let (mut kept, mut has_joined) = (vec![self.cuts[0]], false);
        for at in 1..self.cells() {
            let may_join =
                |at: usize| is_idle(at) && self.cell(at).is_bounded() && !self.cell(at).is_point();
            has_joined = !has_joined && self.cuts[at] != 0.0 && may_join(at - 1) && may_join(at);
            kept.extend((!has_joined).then_some(self.cuts[at]));
        }
        kept.extend(self.cuts.last());
        self.cuts = kept;
    }

    pub fn may_split(&self, at: usize) -> bool {
        let cell = self.cell(at);
        !cell.is_bounded() || cell.width() > 1e-10 * cell.magnitude().max(1e-90)
    }

    /// The cuts that would make about this many parts of a cell. They crowd toward `origin` if the
    /// cell is long beside its distance from there.
    pub fn cuts_in(&self, at: usize, parts: usize, origin: f64) -> Vec<f64> {
        let (low, high) = (self.cuts[at], self.cuts[at + 1]);
        if !(high - low).is_finite() {
            return self.cuts_beyond(usize::from(high.is_infinite()), parts);
        }
        if self.may_shrink && low == 0.0 {
            // A cell much wider than a step would let runs seem to cross it in one.
            return Vec::from_iter(
                std::iter::successors(Some(high), |cut| Some(cut * 0.75)).skip(1).take(parts),
            );
        }
        if low < origin && origin < high {
            return vec![origin];
        }
        let (near, far) = if origin <= low {
            (low - origin, high - origin)
        } else {
            (high - origin, low - origin)
        };
        let share = |step: usize| step as f64 / parts as f64;
        let mut offsets = Vec::from_iter((1..parts).map(|step| match far / near {
            ratio if ratio > 4.0 && ratio.is_finite() => {
                near * FloatRange::point(ratio).powf(FloatRange::point(share(step))).low
            }
            _ => near + (far - near) * share(step),
        }));
        offsets.extend((near == 0.0 && parts > 2).then(|| far * share(1) * share(1)));
        offsets
            .into_iter()
            .map(|offset| origin + offset)
            .filter(|cut| low < *cut && *cut < high)
            .collect()
    }

    /// Cuts that at least double the bounded part on one side.
    fn cuts_beyond(&self, side: usize, parts: usize) -> Vec<f64> {
        let (end, sign, start) = if side == 0 {
            (self.cuts[1], -1.0, self.core.high)
        } else {
            (self.cuts[self.cells() - 1], 1.0, self.core.low)
        };
        let span = if start == end { end.abs().max(1.0) } else { (end - start).abs() };
        let reach = self.reach[side].map_or(0.0, |far| (far - end).abs());
        let (mut cuts, mut covered) = (Vec::new(), 0.0);
        while covered < reach.max(span * if parts > 4 { 2.0 } else { 1.0 })
            && cuts.len() < 4 * MAX_PARTS
        {
            covered += (span + covered) / 3.0;
            cuts.push(end + sign * covered);
        }
        let farthest = end + sign * covered.max(reach);
        cuts.extend([farthest].into_iter().chain((end * farthest < 0.0).then_some(0.0)));
        cuts.retain(|cut| cut.abs() < 1e150);
        cuts
    }
}

/// A number at or above `value` with only three bits after the first.
fn coarsely_above(value: f64) -> f64 {
    let truncated = f64::from_bits(value.to_bits() >> 49 << 49);
    if truncated >= value { truncated } else { f64::from_bits(truncated.to_bits() + (1 << 49)) }
}
