//! Irrational functions of a range of floats. Nothing here trusts the platform's functions but
//! `sqrt`, which IEEE 754 defines.
//!
//! Each series is summed in plain floats. It is cut off below 2⁻⁶⁰ and makes a few rounding errors
//! of 2⁻⁵³ that count, so widening it by [`SERIES_ERROR`] encloses the truth.

use std::f64::consts::{FRAC_PI_2, LN_2, LN_10, SQRT_2};

use appl_ir::Elementary;

use super::FloatRange;

const SERIES_ERROR: f64 = 16.0 * f64::EPSILON;
/// ln 2 as a sum. The first part is so short that its product with an exponent is exact.
const LN_2_PARTS: [f64; 2] = [0.693_147_180_369_123_8, 1.908_214_929_270_587_7e-10];
/// Beyond this, an exponential is near the end of the normal floats.
const LONGEST_EXPONENT: f64 = 708.0;

impl FloatRange {
    /// All reals, if the range leaves the function's domain.
    pub fn apply(self, function: Elementary) -> Self {
        match function {
            Elementary::Exp => self.exp(),
            Elementary::Exp2 => (self * Self::near(LN_2)).exp(),
            Elementary::Sin => (self / Self::near(FRAC_PI_2)).sine_of_quarters(),
            Elementary::Cos => (self / Self::near(FRAC_PI_2) + Self::ONE).sine_of_quarters(),
            _ if self.low < 0.0 => Self::ALL,
            Elementary::Sqrt => {
                Self { low: square_root(self.low).low, high: square_root(self.high).high }
            }
            Elementary::Ln => {
                Self { low: logarithm(self.low).low, high: logarithm(self.high).high }
            }
            Elementary::Log2 => self.apply(Elementary::Ln) / Self::near(LN_2),
            Elementary::Log10 => self.apply(Elementary::Ln) / Self::near(LN_10),
        }
    }

    /// The values of the function's derivative.
    pub fn slope_of(self, function: Elementary) -> Self {
        match function {
            Elementary::Exp => self.exp(),
            Elementary::Exp2 => self.apply(function) * Self::near(LN_2),
            Elementary::Sin => self.apply(Elementary::Cos),
            Elementary::Cos => -self.apply(Elementary::Sin),
            Elementary::Sqrt => Self::point(0.5) / self.apply(function),
            Elementary::Ln => Self::ONE / self,
            Elementary::Log2 => Self::ONE / (self * Self::near(LN_2)),
            Elementary::Log10 => Self::ONE / (self * Self::near(LN_10)),
        }
    }

    pub fn exp(self) -> Self {
        Self { low: exponential(self.low).low, high: exponential(self.high).high }
    }

    /// All reals, if the base may be negative.
    pub fn powf(self, exponent: Self) -> Self {
        if self.low < 0.0 { Self::ALL } else { (exponent * self.apply(Elementary::Ln)).exp() }
    }

    /// Around a constant of which this is the nearest float.
    fn near(constant: f64) -> Self {
        Self::between(constant.next_down(), constant.next_up())
    }

    fn of_series(sum: f64) -> Self {
        let error = sum.abs() * SERIES_ERROR;
        Self::between(sum - error, sum + error)
    }

    /// sin(x·π/2). It is 1 where x is 1 more than a multiple of 4, and −1 where it is 3 more.
    fn sine_of_quarters(self) -> Self {
        let whole = Self::between(-1.0, 1.0);
        if self.width() >= 4.0 || self.magnitude() > 1e15 {
            return whole;
        }
        let turns =
            (self.low.ceil() as i64..=self.high.floor() as i64).filter(|turn| turn % 2 != 0);
        let extremes = turns.map(|turn| Self::point(2.0 - turn.rem_euclid(4) as f64));
        let values = extremes.fold(sine(self.low).hull(sine(self.high)), Self::hull);
        values.meet(whole).unwrap_or(whole)
    }
}

fn square_root(x: f64) -> FloatRange {
    let root = FloatRange::point(x.sqrt());
    if root * root == FloatRange::point(x) { root } else { FloatRange::near(root.low) }
}

/// eˣ = 2ⁿ·eʳ, with |r| ≤ ln 2 / 2.
fn exponential(x: f64) -> FloatRange {
    if x == 0.0 {
        return FloatRange::ONE;
    }
    let reached = x.clamp(-LONGEST_EXPONENT, LONGEST_EXPONENT);
    let halvings = (reached / LN_2).round();
    let rest = reached - halvings * LN_2_PARTS[0] - halvings * LN_2_PARTS[1];
    let series = (1..=15).rev().fold(1.0, |inner, n| 1.0 + rest / f64::from(n) * inner);
    let power = FloatRange::of_series(series)
        .map(|end| end * f64::from_bits(((halvings + 1023.0) as u64) << 52));
    FloatRange {
        low: if x < reached { 0.0 } else { power.low },
        high: if x > reached { f64::INFINITY } else { power.high },
    }
}

/// ln(2ⁿ·m) = n·ln 2 + 2·(s + s³/3 + …), with s = (m − 1)/(m + 1) and m within a factor √2 of 1.
fn logarithm(x: f64) -> FloatRange {
    if x < f64::MIN_POSITIVE {
        return FloatRange::between(f64::NEG_INFINITY, -LONGEST_EXPONENT);
    }
    if x.is_infinite() {
        return FloatRange::between(LONGEST_EXPONENT, x);
    }
    let mut doublings = (x.to_bits() >> 52) as f64 - 1023.0;
    let mut rest = f64::from_bits(x.to_bits() & ((1 << 52) - 1) | 1.0_f64.to_bits());
    if rest > SQRT_2 {
        (doublings, rest) = (doublings + 1.0, rest / 2.0);
    }
    let s = (rest - 1.0) / (rest + 1.0);
    let series = (0..13).rev().fold(0.0, |inner, n| 1.0 / f64::from(2 * n + 1) + s * s * inner);
    FloatRange::point(doublings) * FloatRange::near(LN_2) + FloatRange::of_series(2.0 * s * series)
}

/// sin(x·π/2), from the sine or the cosine of an angle of at most π/4.
fn sine(quarters: f64) -> FloatRange {
    let whole = quarters.round();
    let (angle, quadrant) = ((quarters - whole) * FRAC_PI_2, (whole as i64).rem_euclid(4));
    let is_sine = quadrant % 2 == 0;
    let divisor = |n: i32| f64::from(2 * n * (2 * n + if is_sine { 1 } else { -1 }));
    let series = (1..=10).rev().fold(1.0, |inner, n| 1.0 - angle * angle * inner / divisor(n));
    let size = FloatRange::of_series(if is_sine { angle * series } else { series });
    if quadrant < 2 { size } else { -size }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        /// The platform's functions are an independent computation, good to the last place or two.
        #[test]
        fn each_function_encloses_its_values_closely(scale in -30..3, x in -7.0..7.0_f64, width in 0.0..3.0_f64) {
            let x = x * 10.0_f64.powi(scale);
            for name in ["sqrt", "exp", "exp2", "ln", "log2", "log10", "sin", "cos"] {
                let function = Elementary::of_method(name).unwrap();
                let (point, value) = (FloatRange::point(x).apply(function), function.of_float(x));
                if value.is_nan() {
                    prop_assert_eq!(point, FloatRange::ALL);
                    continue;
                }
                prop_assert!(point.low <= value && value <= point.high, "{name}({x}): {point:?}");
                prop_assert!(point.width() < 1e-11 * value.abs().max(1.0), "{name}({x}): {point:?}");
                let range = FloatRange::between(x, x + width).apply(function);
                for value in (0..=8).map(|step| function.of_float(x + width * f64::from(step) / 8.0)) {
                    prop_assert!(range.low <= value && value <= range.high, "{name}({x}): {range:?}");
                }
            }
        }
    }
}
