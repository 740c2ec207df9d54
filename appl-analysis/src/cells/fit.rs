//! Planes, and one plane that covers those of several cells.
//!
//! Any slopes would do, since the distance of the cells' planes is measured afterwards. Good ones keep it small.

use super::step::{DIMENSIONS, Move, Overlap};
use crate::math::{FloatRange, Form, ROUNDING, UNDERFLOW};

/// A side of the box on which the cells' middles have less variance than this gets no slope.
const LEAST_VARIANCE: f64 = 1e-3;
/// A plane is turned only about two points that are this far apart, where the side is 2 long.
const LEAST_LEVER: f64 = 0.5;

/// A linear function of a state's symbols.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Plane {
    pub height: f64,
    pub slopes: [f64; DIMENSIONS],
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum End {
    Lower,
    Upper,
}

impl End {
    pub fn sign(self) -> f64 {
        if self == Self::Upper { 1.0 } else { -1.0 }
    }

    /// How far a range reaches toward this end.
    fn outer(self, range: FloatRange) -> f64 {
        if self == Self::Upper { range.high } else { -range.low }
    }

    pub fn opposite(self) -> Self {
        if self == Self::Upper { Self::Lower } else { Self::Upper }
    }
}

impl Plane {
    pub fn flat(height: f64) -> Self {
        Self { height, slopes: [0.0; DIMENSIONS] }
    }

    /// A plane above or below all the functions of `form`.
    pub fn beside(form: Form, end: End) -> Self {
        let height = form.middle + end.sign() * form.widened(0.0).error;
        Self { height, slopes: std::array::from_fn(|at| form.slopes[at]) }
    }

    pub fn form(self) -> Form {
        let mut form = Form::constant(self.height);
        form.slopes[..DIMENSIONS].copy_from_slice(&self.slopes);
        form
    }
}

/// A cell's plane on its overlap with the box.
#[derive(Clone, Copy)]
struct Patch<'a, const N: usize> {
    overlap: &'a Overlap,
    /// Its value in the middle, and how much it rises from there to the end of each side.
    middle: f64,
    rises: [f64; N],
    /// A bound on the numbers from which `middle` and `rises` were computed, which bounds their rounding
    /// error.
    size: f64,
}

/// How the patches lie to a plane through 0 with these slopes.
struct Fit<const N: usize> {
    slopes: [f64; N],
    distances: FloatRange,

    /// For each half of each side of the box, the point of a patch that lies farthest beyond the plane: its
    /// place on the side, and its distance.
    farthest: [[(f64, f64); 2]; N],
}

/// A form that encloses `planes` where the move reaches their cells. It is closest on the side of `end`.
pub(super) fn covering<'a, const N: usize>(
    planes: impl Iterator<Item = (&'a Overlap, Plane)> + Clone,
    own: &Move,
    end: End,
) -> Form {
    let patches = planes.map(|(overlap, Plane { height, slopes })| Patch::<N> {
        overlap,
        middle: (0..N).fold(height, |sum, at| sum + slopes[at] * overlap.in_cell[at][0]),
        rises: std::array::from_fn(|at| slopes[at] * overlap.in_cell[at][1]),
        size: slopes[..N].iter().fold(height.abs(), |sum, slope| sum + slope.abs()),
    });
    let mut fit = Fit::new(patches.clone(), by_least_squares(patches.clone()), end);
    // Least squares hardly feel a sliver of another cell, so its distance would lift the whole plane.
    // Step by step, that would carry a high value across all cells.
    if own.overlaps.len() > 1
        && let Some(slopes) = fit.turned(end)
    {
        let turned = Fit::new(patches, slopes, end);
        if end.outer(turned.distances) < end.outer(fit.distances) {
            fit = turned;
        }
    }
    let Fit { slopes, distances, .. } = fit;

    let tilted = slopes.into_iter().zip(own.place).filter(|(slope, _)| *slope != 0.0);
    tilted.fold(Form::within(distances), |sum, (slope, place)| sum + place.scaled(slope))
}

fn by_least_squares<'a, const N: usize>(patches: impl Iterator<Item = Patch<'a, N>>) -> [f64; N] {
    let (mut mean, mut sums) = (0.0, [[0.0; 3]; N]);
    for Patch { overlap, middle, rises, .. } in patches {
        mean += overlap.share * middle;
        for ((sums, [at, radius]), rise) in sums.iter_mut().zip(overlap.in_box).zip(rises) {
            sums[0] += overlap.share * at;
            sums[1] += overlap.share * (at * at + radius * radius / 3.0);
            sums[2] += overlap.share * (middle * at + rise * radius / 3.0);
        }
    }
    sums.map(|[at, square, product]| {
        let variance = square - at * at;
        if variance > LEAST_VARIANCE { (product - mean * at) / variance } else { 0.0 }
    })
}

fn steepness<const N: usize>(slopes: [f64; N]) -> f64 {
    slopes.iter().map(|slope| slope.abs()).sum()
}

impl<const N: usize> Fit<N> {
    fn new<'a>(patches: impl Iterator<Item = Patch<'a, N>>, slopes: [f64; N], end: End) -> Self {
        let empty = FloatRange::between(f64::INFINITY, f64::NEG_INFINITY);
        let farthest = [[(0.0, f64::NEG_INFINITY); 2]; N];
        let (mut fit, steepness) = (Self { slopes, distances: empty, farthest }, steepness(slopes));
        for Patch { overlap, middle, rises, size } in patches {
            let lost =
                2.0 * ROUNDING * (size + steepness) + if size > 0.0 { UNDERFLOW } else { 0.0 };
            let excess: [f64; N] =
                std::array::from_fn(|side| rises[side] - slopes[side] * overlap.in_box[side][1]);
            let distance =
                (0..N).fold(middle, |sum, side| sum - slopes[side] * overlap.in_box[side][0]);
            let spread = excess.iter().fold(lost, |sum, own| sum + own.abs());
            fit.distances =
                fit.distances.hull(FloatRange::between(distance - spread, distance + spread));

            for ((halves, [at, radius]), excess) in
                fit.farthest.iter_mut().zip(overlap.in_box).zip(excess)
            {
                let level = end.sign() * distance + spread - excess.abs();
                for way in [-1.0, 1.0] {
                    let point = (at + way * radius, level + way * end.sign() * excess);
                    let half = &mut halves[usize::from(point.0 > 0.0)];
                    if point.1 > half.1 {
                        *half = point;
                    }
                }
            }
        }
        fit
    }

    /// The slopes of a plane that touches the farthest points, if that brings its middle notably closer.
    fn turned(&self, end: End) -> Option<[f64; N]> {
        let (mut slopes, mut gain) = (self.slopes, 0.0);
        for (slope, [left, right]) in slopes.iter_mut().zip(self.farthest) {
            let turn = (right.1 - left.1) / (right.0 - left.0);
            if right.0 - left.0 >= LEAST_LEVER && turn.is_finite() {
                *slope += end.sign() * turn;
                gain += left.1.max(right.1) - (left.1 - turn * left.0);
            }
        }
        (gain > self.distances.width() / 16.0).then_some(slopes)
    }
}
