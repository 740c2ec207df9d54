//! Irrational numbers, as locals that range over short intervals around them.

use appl_ir::{Distribution, Rational, Type};

use super::evaluate::{Evaluated, Evaluator};
use crate::algebra::Polynomial;
use crate::moments::enclosed_moments;
use crate::precise::Interval;

/// The highest irrational moment of a draw that is enclosed. Each takes a local.
const MAX_ORDER: usize = 8;
/// An enclosure is widened to this many significant bits, which keeps the linear programs short.
const PRECISION: i64 = 44;
/// A moment with more bits than this, before or after the point, is not enclosed.
const MAX_BITS: usize = 1024;

impl Evaluator<'_> {
    /// The moments of a positive sample from order 0 on, as far as they are enclosed, if the mean is.
    pub(super) fn enclose_moments(
        &mut self,
        whole: &Distribution<Rational>,
    ) -> Evaluated<Option<Vec<Polynomial>>> {
        let known =
            (1..=MAX_ORDER).rev().find_map(|order| enclosed_moments(whole, [None, None], order));
        let mut moments = vec![Polynomial::number(1)];
        for (low, width) in known.iter().flatten().skip(1).map_while(widened) {
            let share = self.between(Type::Real, &Polynomial::ZERO, &Polynomial::number(1))?;
            moments.push(share.scaled(&width).plus_number(low));
        }
        Ok((moments.len() > 1).then_some(moments))
    }
}

/// The lower end and the width of a short interval around a positive one.
fn widened(interval: &Interval) -> Option<(Rational, Rational)> {
    let (low, high) = interval.to_rationals();
    let size = high.numerator().bits() as i64 - high.denominator().bits() as i64;
    let scale = Rational::from(2).pow((size - PRECISION).unsigned_abs() as u32);
    let unit = if size < PRECISION { Rational::ONE / scale } else { scale };
    let (low, high) = ((low / &unit).floor(), (high / &unit).ceil());
    (unit.bits() <= MAX_BITS).then(|| (&low * &unit, (high - low) * unit))
}
