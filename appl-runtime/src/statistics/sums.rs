//! Sums of powers of the costs' deviations from their mean. Unlike sums of powers of the costs
//! themselves, these lose no digits when the mean is far from zero.

/// Independent partial sums, which the processor adds side by side.
const LANES: usize = 4;
/// The powers that one pass over the costs sums.
const POWERS: usize = 4;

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

    /// The sums of a batch, which is not empty.
    pub fn of(costs: &[f64], order: usize) -> Self {
        let [total] = power_sums(costs, costs[0], |_| 1.0);
        let centre = costs[0] + total / costs.len() as f64;
        let mut sums = vec![costs.len() as f64];
        sums.extend(power_sums::<POWERS>(costs, centre, |_| 1.0));
        while sums.len() <= order {
            let done = sums.len() - 1;
            let lower = |deviation| std::iter::repeat_n(deviation, done).product();
            sums.extend(power_sums::<POWERS>(costs, centre, lower));
        }
        sums.truncate(order + 1);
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

/// Σ factor(d)·d^k for k in `1..=N`, where d is a cost's deviation from `centre`.
#[inline(always)]
fn power_sums<const N: usize>(costs: &[f64], centre: f64, factor: impl Fn(f64) -> f64) -> [f64; N] {
    let (groups, rest) = costs.as_chunks::<LANES>();
    let last: [f64; LANES] = std::array::from_fn(|lane| *rest.get(lane).unwrap_or(&centre));
    let mut sums = [[0.0; LANES]; N];
    let mut add = |group: &[f64; LANES]| {
        let deviations = group.map(|cost| cost - centre);
        let mut powers = deviations.map(&factor);
        for sum in &mut sums {
            for lane in 0..LANES {
                powers[lane] *= deviations[lane];
                sum[lane] += powers[lane];
            }
        }
    };
    groups.iter().for_each(&mut add);
    add(&last);
    sums.map(|lanes| lanes.iter().sum())
}
