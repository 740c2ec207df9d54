//! Roots and exponentials, rounded outward. Nothing here trusts the platform's `powf` or `exp`.

use appl_ir::Rational;

/// Terms of the exponential series that are summed for an argument of at most 1.
const TERMS: u32 = 20;

/// Numbers at and around the `degree`-th root of `value`, which must not be negative.
/// They are equal where the root is a short fraction.
pub(crate) fn root(value: &Rational, degree: usize) -> (Rational, Rational) {
    let exponent = degree as u32;
    let float_root = |value: &Rational| value.to_f64().powf(1.0 / degree as f64);
    let whole_root = |value: Rational| Rational::from_f64_exact(float_root(&value).round());
    if let (Some(above), Some(below)) =
        (whole_root(value.numerator()), whole_root(value.denominator()))
    {
        let guess = above / below;
        if guess.pow(exponent) == *value {
            return (guess.clone(), guess);
        }
    }
    // Scaling by a power of two brings any value into the range of `f64`.
    let bits = value.numerator().bits() as i64 - value.denominator().bits() as i64;
    let scale = Rational::from(2).pow((bits.unsigned_abs() / degree as u64) as u32);
    let scale = if bits < 0 { Rational::ONE / scale } else { scale };
    let scaled = value / scale.pow(exponent);
    let checked = |step: fn(f64) -> f64, holds: fn(&Rational, &Rational) -> bool| {
        std::iter::successors(Some(float_root(&scaled)), |&guess| Some(step(guess)))
            .filter_map(Rational::from_f64_exact)
            .find(|guess| holds(&guess.pow(exponent), &scaled))
            .map(|guess| guess * &scale)
            .expect("the steps go on until the root is passed")
    };
    (checked(f64::next_down, Rational::le), checked(f64::next_up, Rational::ge))
}

/// At least e^(−x), for x ≥ 0.
pub(super) fn exp_of_negative_up(x: f64) -> f64 {
    (1.0 / exp(x, f64::next_down, 0.0)).next_up()
}

/// Numbers around e^(−x), for x ≥ 0.
pub(crate) fn exp_of_negative(x: &Rational) -> (f64, f64) {
    let low = (1.0 / exp(x.to_f64_up(), f64::next_up, 2.0)).next_down();
    (low.max(0.0), exp_of_negative_up(x.to_f64_down()))
}

/// Numbers around P[Z ≥ z] and around the density at z, for a standard normal Z and z ≥ 0.
pub(crate) fn normal_tail(z: &Rational) -> [(f64, f64); 2] {
    /// Around 1/√(2π).
    const PEAK: (f64, f64) = (0.398_942_280_401_432, 0.398_942_280_401_433);
    /// The depth of the continued fraction, which at z = 1 leaves an error near e^(−2·√depth).
    const DEPTH: u32 = 400;
    let (down, up) = (f64::next_down, f64::next_up);
    let times = |a: (f64, f64), b: (f64, f64)| (down(a.0 * b.0).max(0.0), up(a.1 * b.1));
    let height = times(exp_of_negative(&(z.pow(2) / Rational::from(2))), PEAK);
    let z = (z.to_f64_down(), z.to_f64_up());
    if z.1 > 1.0 {
        // The tail is the density over z + 1/(z + 2/(z + 3/…)), each level of which is at least z.
        let level = |(low, high): (f64, f64), k| {
            (down(z.0 + down(f64::from(k) / high)), up(z.1 + up(f64::from(k) / low)))
        };
        let (low, high) = (1..=DEPTH).rev().fold((z.0, f64::INFINITY), level);
        return [times(height, (down(1.0 / high).max(0.0), up(1.0 / low))), height];
    }
    // The mass between 0 and z is the density times z·(1 + z²/3·(1 + z²/5·(…))); each bracket is in [1, 2].
    let bracket = |inner, k: u32| {
        let ((low, high), odd) = (times(times(z, z), inner), f64::from(2 * k + 1));
        (down(1.0 + down(low / odd)), up(1.0 + up(high / odd)))
    };
    let (low, high) = times(times(height, z), (1..=TERMS).rev().fold((1.0, 2.0), bracket));
    [(down(0.5 - high), up(0.5 - low)), height]
}

/// At least (e^x − 1 − x) / x², for x ≥ 0.
pub(super) fn exp_remainder_up(x: f64) -> f64 {
    if x <= 1.0 {
        return (series(x, 3, f64::next_up, 2.0) / 2.0).next_up();
    }
    let remainder = (exp(x, f64::next_up, 2.0) - (1.0 + x).next_down()).next_up();
    (remainder / (x * x).next_down()).next_up()
}

/// e^x for x ≥ 0, every operation rounded by `round`.
fn exp(mut x: f64, round: fn(f64) -> f64, rest: f64) -> f64 {
    if x > 1024.0 {
        return round(f64::INFINITY);
    }
    let mut halvings = 0;
    while x > 1.0 {
        (x, halvings) = (x / 2.0, halvings + 1);
    }
    (0..halvings).fold(series(x, 1, round, rest), |power, _| round(power * power))
}

/// 1 + x/n·(1 + x/(n + 1)·(…)) from n = `first`, for 0 ≤ x ≤ 1. The innermost bracket, which lies
/// between 0 and 2, is replaced by `rest`.
fn series(x: f64, first: u32, round: fn(f64) -> f64, rest: f64) -> f64 {
    let step = |inner: f64, n| round(1.0 + round(round(x / f64::from(n)) * inner));
    (first..first + TERMS).rev().fold(rest, step)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn roots_are_exact_or_enclosed_closely() {
        assert_eq!(root(&Rational::new(8, 27), 3), (Rational::new(2, 3), Rational::new(2, 3)));
        assert_eq!(root(&Rational::ZERO, 2), (Rational::ZERO, Rational::ZERO));
        for text in ["2", "3e-700", "7e900"] {
            let value = Rational::from_decimal(text).unwrap();
            let (below, above) = root(&value, 5);
            assert!(below.pow(5) < value && value < above.pow(5));
            assert!((above / below).to_f64() < 1.0 + 1e-14);
        }
    }

    #[test]
    fn normal_tails_enclose_the_tabulated_values() {
        let table = [
            ("0", 0.5),
            ("0.5", 0.308_537_538_725_986_9),
            ("1", 0.158_655_253_931_457_05),
            ("1.001", 0.158_413_404_192_280_2),
            ("3", 1.349_898_031_630_094_6e-3),
            ("10", 7.619_853_024_160_526e-24),
        ];
        for (z, tail) in table {
            let [(low, high), _] = normal_tail(&Rational::from_decimal(z).unwrap());
            assert!(low < tail && tail < high && high / low < 1.0 + 1e-11, "{z}: {low}, {high}");
        }
        let [(low, high), _] = normal_tail(&Rational::from_decimal("1e400").unwrap());
        assert!(low == 0.0 && high < 1e-300);
    }

    #[test]
    fn exponentials_lie_just_above_the_library_values() {
        for x in [0.0, 1e-9, 0.3, 1.0, 1.5, 40.0, 700.0_f64] {
            let ratio = exp_of_negative_up(x) / (-x).exp();
            assert!((1.0..1.0 + 1e-11).contains(&ratio), "{x}: {ratio}");
        }
        for x in [0.3, 1.0, 1.5, 40.0, 700.0_f64] {
            let ratio = exp_remainder_up(x) / ((x.exp_m1() - x) / (x * x));
            assert!((1.0..1.0 + 1e-11).contains(&ratio), "{x}: {ratio}");
        }
        assert!(exp_of_negative_up(1e9) > 0.0);
    }
}
