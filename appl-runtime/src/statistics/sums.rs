//! Sums of powers of the costs' deviations from their mean. Unlike sums of powers of the costs
//! themselves, these lose no digits when the mean is far from zero.

/// Independent partial sums, which the processor adds side by side.
const LANES: usize = 4;

/// Σ (cost − mean)^k for each k up to an order.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct CentralSums {
    /// The mean as rounded. `sums[1]` holds what the rounding left out.
    centre: f64,
    sums: Vec<f64>,
}

impl CentralSums {
    pub fn new(order: usize) -> Self {
        Self { centre: 0.0, sums: vec![0.0; order + 1] }
    }

    /// The sums of a batch, which is not empty and is overwritten.
    pub fn of(costs: &mut [f64], scratch: &mut Vec<f64>, order: usize) -> Self {
        let first = costs[0];
        costs.iter_mut().for_each(|cost| *cost -= first);
        let centre = first + sum(costs) / costs.len() as f64;
        let rest = centre - first;
        costs.iter_mut().for_each(|cost| *cost -= rest);
        scratch.clear();
        scratch.extend_from_slice(costs);
        let mut sums = Vec::with_capacity(order + 1);
        sums.extend([costs.len() as f64, sum(costs)]);
        for _ in 2..=order {
            scratch.iter_mut().zip(&*costs).for_each(|(power, deviation)| *power *= deviation);
            sums.push(sum(scratch));
        }
        Self { centre, sums }
    }

    pub fn merge(&mut self, other: &Self) {
        let share = other.sums[0] / (self.sums[0] + other.sums[0]);
        let centre = self.centre + (other.centre - self.centre) * share;
        let is_empty = self.count() == 0;
        for k in (0..self.sums.len()).rev() {
            let own = if is_empty { 0.0 } else { self.sum_about(centre, k) };
            self.sums[k] = own + other.sum_about(centre, k);
        }
        self.centre = centre;
    }

    pub fn count(&self) -> u64 {
        self.sums[0] as u64
    }

    pub fn order(&self) -> usize {
        self.sums.len() - 1
    }

    pub fn mean(&self) -> f64 {
        self.centre + self.sums[1] / self.sums[0]
    }

    pub fn raw(&self, k: usize) -> Option<f64> {
        match k {
            1 => Some(self.mean()),
            _ => (k <= self.order()).then(|| self.sum_about(0.0, k) / self.sums[0]),
        }
    }

    pub fn central(&self, k: usize) -> Option<f64> {
        let shift = -self.sums[1] / self.sums[0];
        match k {
            1 => Some(0.0),
            _ => (k <= self.order()).then(|| self.shifted_sum(shift, k) / self.sums[0]),
        }
    }

    /// Σ (cost − point)^k
    fn sum_about(&self, point: f64, k: usize) -> f64 {
        self.shifted_sum(self.centre - point, k)
    }

    /// Σ (cost − centre + shift)^k, by the binomial theorem.
    fn shifted_sum(&self, shift: f64, k: usize) -> f64 {
        let (mut total, mut ways) = (0.0, 1.0);
        for (j, sum) in self.sums[..=k].iter().enumerate() {
            total = total * shift + ways * sum;
            ways = ways * (k - j) as f64 / (j + 1) as f64;
        }
        total
    }
}

fn sum(values: &[f64]) -> f64 {
    let (groups, rest) = values.as_chunks::<LANES>();
    let mut lanes = [0.0; LANES];
    for group in groups {
        lanes =
            [lanes[0] + group[0], lanes[1] + group[1], lanes[2] + group[2], lanes[3] + group[3]];
    }
    lanes.iter().chain(rest).sum()
}
