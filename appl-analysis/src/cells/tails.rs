//! Ever narrower bounds on the probabilities of tails.

use std::rc::Rc;

use appl_ir::{CompareOp, Elementary, Program, Rational};

use super::code::Code;
use super::grid::Beyond;
use super::rounds::{Round, Rounds};
use crate::math::FloatRange;
use crate::request::{Exhaustion, Options};

pub(crate) struct TailRefiner {
    rounds: Rounds,
    last: Option<(Round, Vec<(FloatRange, f64)>)>,
}

impl TailRefiner {
    /// For the event `cost relation threshold`, where the relation is `<`, `<=`, `>=` or `>`.
    pub fn new(
        program: &Program,
        arguments: &[Rational],
        options: &Options,
        relation: CompareOp,
    ) -> Self {
        let code = Rc::new(Code::new(program, arguments, Some(relation)));
        Self { rounds: Rounds::new(code, Beyond::Unbounded, 1, options), last: None }
    }

    /// If every cost is a multiple of one number, that number.
    pub fn unit(&self) -> Option<&Rational> {
        self.rounds.runner.code.countdown.as_ref()?.unit.as_ref()
    }

    /// The probability at each threshold. The weight beside it says how much its width matters.
    pub fn at(&mut self, thresholds: &[(Rational, f64)]) -> Result<Vec<FloatRange>, Exhaustion> {
        let countdown =
            self.rounds.runner.code.countdown.as_ref().expect("an event has a countdown");
        let starts = Vec::from_iter(
            thresholds.iter().map(|(threshold, weight)| (countdown.start(threshold), *weight)),
        );
        let round = self.rounds.next(&starts)?;
        let ranges = round.ranges.iter().map(|ranges| ranges[1]).collect();
        self.last = Some((round, starts));
        Ok(ranges)
    }

    /// Makes the next round finer, for the sake of these probabilities.
    pub fn refine(&mut self, open: &[FloatRange]) -> Result<(), Exhaustion> {
        if open.iter().all(|range| range.width() <= 1e-11 * range.high.max(1e-100)) {
            return Err(Exhaustion::Stalled);
        }
        // The geometric mean falls when any of them narrows, however small it is.
        let width = open
            .iter()
            .map(|range| FloatRange::point(range.width()).apply(Elementary::Ln).high)
            .sum::<f64>()
            / open.len() as f64;
        let width = FloatRange::point(width).exp().high;
        let last = self.last.take();
        last.map_or(Ok(()), |(round, starts)| {
            self.rounds.refine(&round, &[0.0, 1.0], &starts, width)
        })
    }
}
