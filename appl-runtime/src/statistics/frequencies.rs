//! How often each cost came up, in bounded memory.
//!
//! Costs that agree in all but their last few bits share a bin, and as few bits are dropped as
//! keep the bins within their limit. That number, and so every bin, depends on the set of costs
//! alone, not on the order in which threads add them.

const MAX_BINS: usize = 1 << 14;
/// Whole costs below this are counted in a plain array.
const SMALL_COSTS: usize = 1 << 10;

/// A table of [`Bin`]s.
pub(crate) struct Frequencies {
    small: Box<[u64; SMALL_COSTS]>,
    /// An open-addressed table of positions in `bins`, counted from 1.
    slots: Vec<u16>,
    bins: Vec<Bin>,
    dropped_bits: u32,
}

/// Neighbouring costs. Its ends are counted apart, because a cap on the cost piles runs up there.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Bin {
    pub least: f64,
    pub greatest: f64,
    pub count: u64,
    at_least_end: u64,
    at_greatest_end: u64,
}

impl Frequencies {
    pub fn new() -> Self {
        let slots = vec![0; 4 * MAX_BINS];
        Self { small: Box::new([0; SMALL_COSTS]), slots, bins: Vec::new(), dropped_bits: 0 }
    }

    /// Counts finite costs.
    pub fn add(&mut self, costs: &[f64]) {
        for &cost in costs {
            let whole = cost as i32;
            match self.small.get_mut(whole as usize) {
                Some(count) if f64::from(whole) == cost => *count += 1,
                _ => self.insert(Bin::of(cost, 1)),
            }
        }
    }

    pub fn merge(&mut self, other: Self) {
        self.coarsen(other.dropped_bits.max(self.dropped_bits));
        self.small.iter_mut().zip(other.small.iter()).for_each(|(own, other)| *own += other);
        other.bins.into_iter().for_each(|bin| self.insert(bin));
    }

    pub(super) fn into_bins(mut self) -> Vec<Bin> {
        for (cost, count) in (0..).zip(*self.small).filter(|&(_, count)| count > 0) {
            self.insert(Bin::of(f64::from(cost), count));
        }
        self.bins.sort_by(|a, b| a.least.total_cmp(&b.least));
        self.bins
    }

    #[inline]
    fn insert(&mut self, bin: Bin) {
        let key_of = |bin: &Bin| bin.least.to_bits() >> self.dropped_bits;
        let key = key_of(&bin);
        let mut slot = ((key ^ key >> 32).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 48) as u16;
        while let Some(position) = usize::from(self.slots[usize::from(slot)]).checked_sub(1) {
            if key_of(&self.bins[position]) == key {
                return self.bins[position].absorb(bin);
            }
            slot = slot.wrapping_add(1);
        }
        self.bins.push(bin);
        self.slots[usize::from(slot)] = self.bins.len() as u16;
        if self.bins.len() > MAX_BINS {
            self.coarsen(self.bits_to_drop());
        }
    }

    /// The fewest dropped bits that bring the bins within their limit.
    #[cold]
    fn bits_to_drop(&self) -> u32 {
        let mut keys: Vec<_> = self.bins.iter().map(|bin| bin.least.to_bits()).collect();
        keys.sort_unstable();
        let closest = keys.windows(2).map(|pair| pair[0] ^ pair[1]).min().unwrap_or(0);
        u64::BITS - closest.leading_zeros()
    }

    #[cold]
    fn coarsen(&mut self, dropped_bits: u32) {
        if dropped_bits > self.dropped_bits {
            self.dropped_bits = dropped_bits;
            self.slots.fill(0);
            std::mem::take(&mut self.bins).into_iter().for_each(|bin| self.insert(bin));
        }
    }
}

impl Bin {
    fn of(cost: f64, count: u64) -> Self {
        Self { least: cost, greatest: cost, count, at_least_end: count, at_greatest_end: count }
    }

    #[inline]
    fn absorb(&mut self, other: Self) {
        self.count += other.count;
        if other.least < self.least {
            (self.least, self.at_least_end) = (other.least, other.at_least_end);
        } else if other.least == self.least {
            self.at_least_end += other.at_least_end;
        }
        if other.greatest > self.greatest {
            (self.greatest, self.at_greatest_end) = (other.greatest, other.at_greatest_end);
        } else if other.greatest == self.greatest {
            self.at_greatest_end += other.at_greatest_end;
        }
    }

    pub fn negated(&self) -> Self {
        Self {
            least: -self.greatest,
            greatest: -self.least,
            count: self.count,
            at_least_end: self.at_greatest_end,
            at_greatest_end: self.at_least_end,
        }
    }

    /// How many of its costs lie strictly between its ends. They are taken to be evenly spread.
    fn inner(&self) -> u64 {
        self.count.saturating_sub(self.at_least_end + self.at_greatest_end)
    }

    /// How many of its costs are at least `threshold`.
    pub fn at_least(&self, threshold: f64) -> f64 {
        if threshold <= self.least {
            self.count as f64
        } else if threshold > self.greatest {
            0.0
        } else {
            let share = (self.greatest - threshold) / (self.greatest - self.least);
            self.at_greatest_end as f64 + (share * self.inner() as f64).round()
        }
    }

    /// Its `rank`-th least cost, counted from 1.
    pub fn value_at(&self, rank: u64) -> f64 {
        match rank.saturating_sub(self.at_least_end) {
            inside if inside > self.inner() => self.greatest,
            inside => {
                let share = inside as f64 / (self.inner() + 1) as f64;
                self.least + share * (self.greatest - self.least)
            }
        }
    }

    /// The sum of a function over its costs.
    pub fn total(&self, of: impl Fn(f64) -> f64) -> f64 {
        if self.least == self.greatest {
            return self.count as f64 * of(self.least);
        }
        self.at_least_end as f64 * of(self.least)
            + self.inner() as f64 * of(self.least.midpoint(self.greatest))
            + self.at_greatest_end as f64 * of(self.greatest)
    }
}
