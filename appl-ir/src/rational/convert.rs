//! Conversions between [`Rational`] and machine numbers.

use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

use super::{Rational, Repr};

/// Decimal exponents beyond this are far outside `f64`, and costly to expand.
const MAX_DECIMAL_EXPONENT: u32 = 5000;

macro_rules! from_integer {
    ($($Int:ty)*) => {$(
        impl From<$Int> for Rational {
            #[inline]
            fn from(value: $Int) -> Self {
                Self::from_coprime(value as i128, 1)
            }
        }
    )*};
}

from_integer!(bool i8 i16 i32 i64 i128 isize u8 u16 u32 u64 usize);

impl From<u128> for Rational {
    fn from(value: u128) -> Self {
        Self::from_big(value.into())
    }
}

impl Rational {
    /// The nearest `f64`.
    pub fn to_f64(&self) -> f64 {
        const EXACT: i64 = 1 << 53;
        match self.0 {
            Repr::Small(numerator, denominator)
                if numerator.abs() <= EXACT && denominator <= EXACT =>
            {
                numerator as f64 / denominator as f64
            }
            _ => self.big().to_f64().value(),
        }
    }
}

#[doc(hidden)]
impl Rational {
    /// The least `f64` that is not below the number.
    pub fn to_f64_up(&self) -> f64 {
        let nearest = self.to_f64();
        let below = Self::from_f64_exact(nearest).map_or(nearest < 0.0, |value| value < *self);
        if below { nearest.next_up() } else { nearest }
    }

    /// The greatest `f64` that is not above the number.
    pub fn to_f64_down(&self) -> f64 {
        0.0 - (-self).to_f64_up()
    }

    /// The numerator and the denominator, in lowest terms.
    pub fn to_parts(&self) -> (IBig, UBig) {
        match &self.0 {
            Repr::Small(numerator, denominator) => {
                ((*numerator).into(), denominator.unsigned_abs().into())
            }
            Repr::Big(big) => (big.numerator().clone(), big.denominator().clone()),
        }
    }

    /// `numerator / denominator`, which must not be zero.
    pub fn from_parts(numerator: IBig, denominator: UBig) -> Self {
        Self::from_big(RBig::from_parts(numerator, denominator))
    }

    /// The binary value of a finite `f64`.
    pub fn from_f64_exact(value: f64) -> Option<Self> {
        RBig::try_from(value).ok().map(Self::from_big)
    }

    /// The shortest decimal that reads back as a finite `value`: 0.1 is 1/10.
    pub fn from_f64_decimal(value: f64) -> Option<Self> {
        Self::from_decimal(&format!("{value:e}"))
    }

    /// Reads `-12`, `0.1`, `2.` or `1e-3`.
    pub fn from_decimal(text: &str) -> Option<Self> {
        let (digits, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
        let exponent =
            exponent.parse::<i32>().ok()?.checked_sub(i32::try_from(fraction.len()).ok()?)?;
        let digits = Self::from_big(format!("{whole}{fraction}").parse::<IBig>().ok()?.into());
        let places =
            Some(exponent.unsigned_abs()).filter(|&places| places <= MAX_DECIMAL_EXPONENT)?;
        let scale = Self::from(10).pow(places);
        Some(if exponent < 0 { digits / scale } else { digits * scale })
    }

    /// The number, if it is an integer that fits.
    #[inline]
    pub fn to_i64(&self) -> Option<i64> {
        match self.0 {
            Repr::Small(numerator, denominator) => (denominator == 1).then_some(numerator),
            Repr::Big(_) => self.to_i128()?.try_into().ok(),
        }
    }

    /// The number, if it is an integer that fits.
    pub fn to_i128(&self) -> Option<i128> {
        self.is_integer().then(|| self.big().numerator().try_into().ok())?
    }

    /// The number, if it is an integer that fits.
    pub fn to_u128(&self) -> Option<u128> {
        self.is_integer().then(|| self.big().numerator().try_into().ok())?
    }
}
