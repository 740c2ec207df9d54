//! Distributions on the integers, in fixed point. Every operation rounds down, so each mass is a
//! lower bound, and whatever is missing from a total of 1 may be anywhere.

use std::cell::Cell;

use appl_ir::Rational;

use crate::limits::{MAX_TABLE_SLOTS, WORK_PER_ENTRY};

/// The mass that stands for 1. Its many small factors keep the odds of coins and dice exact.
pub(crate) const WHOLE: u64 = (1 << 20) * 3u64.pow(6) * 5u64.pow(10) * 7 * 11 * 13;
/// Values stay below this, so that adding two cannot overflow.
const MAX_VALUE: i64 = 1 << 61;

/// Values in increasing order, each with its nonzero mass.
#[derive(Clone, Debug, Default)]
pub(super) struct Histogram(pub Vec<(i64, u64)>);

/// How many more multiplications may be made. Operations give `None` when there are too few.
pub(super) struct Allowance(pub Cell<usize>);

impl Allowance {
    pub fn spend(&self, work: usize) -> Option<()> {
        self.0.set(self.0.get().checked_sub(work)?);
        Some(())
    }

    pub fn spend_on_entries(&self, entries: usize) -> Option<()> {
        self.spend(entries.saturating_add(4).saturating_mul(WORK_PER_ENTRY))
    }
}

impl Histogram {
    pub fn certain(value: i64) -> Self {
        Self(vec![(value, WHOLE)])
    }

    /// From entries in any order.
    pub fn new(mut entries: Vec<(i64, u64)>) -> Option<Self> {
        entries.sort_by_key(|entry| entry.0);
        entries.dedup_by(|later, earlier| {
            let same = later.0 == earlier.0;
            if same {
                earlier.1 = earlier.1.saturating_add(later.1);
            }
            same
        });
        Self::from_sorted(entries)
    }

    fn from_sorted(mut entries: Vec<(i64, u64)>) -> Option<Self> {
        entries.retain(|entry| entry.1 > 0);
        let histogram = Self(entries);
        let (low, high) = histogram.ends();
        (-MAX_VALUE < low && high < MAX_VALUE).then_some(histogram)
    }

    pub fn total(&self) -> u128 {
        self.0.iter().map(|entry| u128::from(entry.1)).sum()
    }

    pub fn ends(&self) -> (i64, i64) {
        self.0.first().zip(self.0.last()).map_or((0, 0), |(low, high)| (low.0, high.0))
    }

    pub fn weighted(mut self, probability: &Rational) -> Self {
        let parts = probability.numerator().to_i64().zip(probability.denominator().to_i64());
        let (numerator, denominator) = match parts {
            Some((numerator, denominator)) => (numerator as u128, denominator as u128),
            None => (mass_of(probability).into(), WHOLE.into()),
        };
        self.0.retain_mut(|(_, mass)| {
            *mass = narrow(u128::from(*mass) * numerator / denominator);
            *mass > 0
        });
        self
    }

    /// The distribution of the sum of two independent values.
    pub fn convolve(&self, other: &Self, allowance: &Allowance) -> Option<Self> {
        let ((low, high), (other_low, other_high)) = (self.ends(), other.ends());
        let slots = usize::try_from((high - low) + (other_high - other_low) + 1).ok()?;
        let pairs = self.0.len().checked_mul(other.0.len())?;
        if slots > pairs.min(MAX_TABLE_SLOTS) {
            allowance.spend_on_entries(pairs.checked_mul(4)?)?;
            let with =
                |&(a, x): &(i64, u64)| other.0.iter().map(move |&(b, y)| (a + b, product(x, y)));
            return Self::new(self.0.iter().flat_map(with).collect());
        }
        allowance.spend(pairs)?;
        allowance.spend_on_entries(slots)?;
        self.total().checked_mul(other.total())?;
        let offsets: Vec<(usize, u128)> = other
            .0
            .iter()
            .map(|&(value, mass)| ((value - other_low) as usize, mass.into()))
            .collect();
        let mut sums = vec![0u128; slots];
        for &(value, mass) in &self.0 {
            let (sums, mass) = (&mut sums[(value - low) as usize..], u128::from(mass));
            // A slice pattern needs no calls in an unoptimised build, unlike an iterator.
            let mut rest = &offsets[..];
            while let [(offset, other_mass), later @ ..] = rest {
                sums[*offset] += mass * *other_mass;
                rest = later;
            }
        }
        Self::from_slots(low + other_low, sums, WHOLE.into())
    }

    /// Adds an independent value, uniform on the first `count` multiples of `stride` from zero.
    pub fn add_uniform(&self, stride: i64, count: i64, allowance: &Allowance) -> Option<Self> {
        let (low, high) = self.ends();
        let reach = stride.checked_mul(count).filter(|reach| *reach < MAX_VALUE)?;
        let slots = usize::try_from(high - low + reach - stride + 1).ok()?;
        if slots > MAX_TABLE_SLOTS || slots / self.0.len().max(1) > count as usize {
            allowance.spend_on_entries(count as usize)?;
            let steps = (0..count).map(|step| (step * stride, WHOLE / count as u64));
            return self.convolve(&Self::from_sorted(steps.collect())?, allowance);
        }
        allowance.spend_on_entries(2 * slots)?;
        // Running sums, and then their differences, give each window's sum.
        let (stride, reach) = (stride as usize, reach as usize);
        let mut sums = vec![0u128; slots];
        self.0.iter().for_each(|&(value, mass)| sums[(value - low) as usize] = mass.into());
        (stride..slots).for_each(|slot| sums[slot] += sums[slot - stride]);
        (reach..slots).rev().for_each(|slot| sums[slot] -= sums[slot - reach]);
        Self::from_slots(low, sums, count as u128)
    }

    /// The least distribution that both are stochastically below: at each value, the lesser of the
    /// masses up to it.
    pub fn above_both(&self, other: &Self) -> Option<Self> {
        let mut entries: Vec<_> = self.0.iter().map(|&(value, mass)| (value, mass, 0)).collect();
        entries.extend(other.0.iter().map(|&(value, mass)| (value, 0, mass)));
        entries.sort_by_key(|entry| entry.0);
        let (mut left, mut right) = (0u128, 0u128);
        let gain = |(value, more_left, more_right): (i64, u64, u64)| {
            let before = left.min(right);
            (left, right) = (left + u128::from(more_left), right + u128::from(more_right));
            (value, narrow(left.min(right) - before))
        };
        Self::new(entries.into_iter().map(gain).collect())
    }

    pub fn negated(&self) -> Self {
        Self(self.0.iter().rev().map(|&(value, mass)| (-value, mass)).collect())
    }

    fn from_slots(first: i64, sums: Vec<u128>, divisor: u128) -> Option<Self> {
        Self::from_sorted(
            (first..).zip(sums.into_iter().map(|sum| narrow(sum / divisor))).collect(),
        )
    }
}

pub(super) fn mass_of(probability: &Rational) -> u64 {
    (probability * Rational::from(WHOLE)).floor().to_u128().map_or(u64::MAX, narrow)
}

pub(super) fn product(left: u64, right: u64) -> u64 {
    narrow(u128::from(left) * u128::from(right) / u128::from(WHOLE))
}

fn narrow(mass: u128) -> u64 {
    u64::try_from(mass).unwrap_or(u64::MAX)
}
