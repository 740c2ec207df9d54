//! The floor of an open value, without listing the integers that it may be.
//!
//! A uniform sample is a whole number of cells plus an independent rest, so its floor is a
//! polynomial in two new draws. The floor of anything else that cannot be listed gets a name of its
//! own. Comparisons with that name are exact, and a cost with it is known to within a half.

use appl_ir::Rational;

use super::draws::{Draws, Finding, Interruption, OpenDraw, OpenValue};
use super::products::{below, start_and_count};
use crate::limits::{FEW_CELLS, FEW_IRRATIONAL_CELLS, FEW_QUOTIENTS};
use crate::math::distributions::law;
use crate::math::{Law, Polynomial, Range};

impl Draws<'_> {
    pub fn floor(&self, value: &OpenValue) -> Result<OpenValue, Interruption> {
        self.whole_part(value, false)
    }

    /// The floor of `value`. With `for_remainder`, the draws are rewritten so that `value` less its floor
    /// is simple.
    pub(super) fn whole_part(
        &self,
        value: &OpenValue,
        for_remainder: bool,
    ) -> Result<OpenValue, Interruption> {
        let OpenValue::Open(polynomial) = value else {
            return Ok(OpenValue::Known(self.known(value)?.floor()));
        };
        let (whole, rest) = polynomial.partition(|monomial, coefficient| {
            coefficient.is_integer() && monomial.draws().all(|draw| self.is_integer(draw))
        });
        if let Some(step) = for_remainder.then(|| self.divide(&rest)).flatten() {
            return Err(step);
        }
        Ok(OpenValue::new(whole).plus(&self.floor_of_rest(rest)?))
    }

    pub(super) fn named_floor(&self, of: &Polynomial) -> Option<usize> {
        self.draws.iter().position(|draw| matches!(draw, OpenDraw::Floor(own) if own == of))
    }

    fn floor_of_rest(&self, rest: Polynomial) -> Result<OpenValue, Interruption> {
        let range = self.range_of_floor(&rest);
        if let Some(only) = range.as_point() {
            return Ok(OpenValue::Known(only.clone()));
        }
        if let Some(draw) = self.named_floor(&rest) {
            return Ok(OpenValue::new(Polynomial::draw(draw)));
        }
        let cells = range.ends().map_or(usize::MAX, |(low, high)| law::integers_between(low, high));
        if let Some(split) = self.regroup(&rest, cells).or_else(|| self.regroup_field(&rest)) {
            return Err(split);
        }
        let draws = rest.draws();
        let is_random = draws.iter().all(|&draw| {
            !matches!(
                self.draws[draw],
                OpenDraw::Chosen(..) | OpenDraw::Large(_) | OpenDraw::Forgotten
            )
        });
        let can_list = match self.combinations(&OpenValue::new(rest.clone())) {
            Some(combinations) => combinations.min(cells) <= self.room,
            None => rest.root().is_some() && cells <= FEW_IRRATIONAL_CELLS,
        };
        Err(if is_random && !can_list {
            Interruption::Unnamed(Box::new(OpenDraw::Floor(rest)))
        } else {
            self.halve(&rest)
        })
    }

    pub(super) fn range_of_floor(&self, polynomial: &Polynomial) -> Range {
        let Range { low, high } = self.range(polynomial);
        let greatest = |high: Rational| {
            if self.is_continuous(polynomial) { high.ceil() - Rational::ONE } else { high.floor() }
        };
        Range { low: low.map(|low| low.floor()), high: high.map(greatest) }
    }

    /// A split after which the floor of the polynomial has fewer values. It must have several.
    pub(super) fn halve(&self, polynomial: &Polynomial) -> Interruption {
        match self.range_of_floor(polynomial).ends() {
            Some((least, greatest)) if law::integers_between(least, greatest) <= self.room => self
                .split_at(
                    polynomial,
                    ((least + greatest) / Rational::from(2)).floor() + Rational::ONE,
                ),
            _ => self.enumerate(polynomial),
        }
    }

    /// A step toward writing a linear function of one uniform draw as an integer plus a short rest.
    fn regroup(&self, line: &Polynomial, cells: usize) -> Option<Interruption> {
        let (draw, _) = line.root()?;
        let (slope, one) = (&line.terms().last()?.1, Rational::ONE);
        let (low, high) = self.range(line).ends().map(|(low, high)| (low.clone(), high.clone()))?;
        let certain = |part: Finding| part.surely(draw);
        Some(match &self.draws[draw] {
            OpenDraw::Random(Law::Uniform(..)) if cells <= FEW_CELLS => return None,
            OpenDraw::Random(Law::Uniform(..)) if !low.is_integer() => {
                self.split_at(line, low.ceil())
            }
            OpenDraw::Random(Law::Uniform(..)) if !high.is_integer() => {
                self.split_at(line, high.floor())
            }
            OpenDraw::Random(Law::Uniform(..)) => certain(Finding::Sum(
                (&low - line.constant_term()) / slope,
                [below(high - &low), Law::Uniform(Rational::ZERO, one)]
                    .map(|law| (Rational::ONE / slope, law)),
            )),
            OpenDraw::Random(Law::Range { start, end, inclusive }) => {
                let (count, period) =
                    (end - start + Rational::from(*inclusive), slope.denominator());
                let periods = (&count / &period).floor();
                let middle = start + &periods * &period;
                if periods <= one || period.is_one() {
                    return None;
                } else if middle < start + count {
                    self.split_at(&Polynomial::draw(draw), middle - Rational::new(1, 2))
                } else {
                    certain(Finding::Sum(
                        start.clone(),
                        [(period.clone(), below(periods)), (one, below(period))],
                    ))
                }
            }
            _ => return None,
        })
    }

    /// The same step for a word that masks and shifts have already taken apart into several draws.
    /// It divides one that spans a whole number of periods, and so forks no path.
    fn regroup_field(&self, sum: &Polynomial) -> Option<Interruption> {
        if sum.degree() != 1 || self.combinations(&OpenValue::new(sum.clone()))? <= FEW_QUOTIENTS {
            return None;
        }
        sum.terms().iter().find_map(|(monomial, slope)| {
            let (draw, period) = (monomial.draws().next()?, slope.denominator());
            let OpenDraw::Random(law @ Law::Range { .. }) = &self.draws[draw] else { return None };
            let (start, count) = start_and_count(law)?;
            let periods = count / &period;
            (periods.is_integer() && !periods.is_one() && !period.is_one()).then(|| {
                let terms = [(period.clone(), below(periods)), (Rational::ONE, below(period))];
                Finding::Sum(start, terms).surely(draw)
            })
        })
    }

    /// The polynomial without named floors, and how far it may then lie from the true value.
    pub fn without_floors(
        &self,
        polynomial: &Polynomial,
    ) -> Result<(Polynomial, Rational), Interruption> {
        let half = Rational::new(1, 2);
        let mut polynomial = polynomial.clone();
        // From here on, a floor's number stands for its error. It can only mention earlier floors.
        for (draw, own) in self.draws.iter().enumerate().rev() {
            if let OpenDraw::Floor(of) = own {
                let middle = of.plus_number(-&half);
                let only = self.range_of(draw).as_point().cloned().map(Polynomial::number);
                let value = only.unwrap_or_else(|| &middle + &Polynomial::draw(draw));
                polynomial = polynomial.with_draw(draw, &value);
            }
        }
        let is_error = |draw: usize| matches!(self.draws[draw], OpenDraw::Floor(_));
        let (errors, rest) = polynomial.partition(|monomial, _| monomial.draws().any(is_error));
        let range = errors.range(|draw| {
            if is_error(draw) { Range::within(half.clone()) } else { self.range_of(draw) }
        });
        let (low, high) = range.ends().ok_or(Interruption::Unsupported(
            "a rounded sample is multiplied by an unbounded one",
        ))?;
        Ok((rest, high.clone().max(-low)))
    }

    fn is_integer(&self, draw: usize) -> bool {
        match &self.draws[draw] {
            OpenDraw::Random(Law::Categorical(cases)) => {
                cases.iter().all(|(_, value)| value.is_integer())
            }
            OpenDraw::Random(law) => !law.is_continuous(),
            OpenDraw::Chosen(..) | OpenDraw::Floor(_) | OpenDraw::Quotient(_) => true,
            OpenDraw::Cut(_) | OpenDraw::Large(_) | OpenDraw::Forgotten => false,
        }
    }
}
