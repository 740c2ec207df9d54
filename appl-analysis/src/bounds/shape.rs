//! The standard deviation, skewness and kurtosis. Bounds on the last two hold wherever they are
//! defined, which is where the variance is positive and finite.

use appl_ir::Rational;

use super::moments::Moments;
use super::rounding::root;
use crate::Unproven;
use crate::facts::{Enclosure, End};

pub(super) fn std_dev(moments: &Moments) -> Enclosure {
    square_root(&moments.central[2])
}

pub(super) fn skewness(moments: &Moments) -> Enclosure {
    let mut skewness = standardised(moments, 3);
    if moments.order() >= 4 {
        // Pearson's inequality: skewness² ≤ kurtosis − 1.
        let room = standardised(moments, 4).plus(&Enclosure::exactly(-Rational::ONE));
        skewness.narrow(Enclosure::within(square_root(&room).upper));
    }
    skewness
}

pub(super) fn kurtosis(moments: &Moments) -> Enclosure {
    let mut kurtosis = standardised(moments, 4);
    if !is_constant(moments) {
        let least = standardised(moments, 3).power(2).lower.map(|square| square + Rational::ONE);
        kurtosis.narrow(Enclosure::at_least(least));
    }
    kurtosis
}

/// The `k`-th central moment over the `k`-th power of the standard deviation.
fn standardised(moments: &Moments, k: usize) -> Enclosure {
    if is_constant(moments) {
        let reason = Unproven::general("the cost is constant, so this is not defined", "");
        return Enclosure::missing(Some(reason));
    }
    let variance = &moments.central[2];
    let scale = if k == 4 { variance.power(2) } else { square_root(&variance.power(k)) };
    let greatest = |numerator: &Enclosure| -> End {
        let numerator = numerator.upper.clone()?;
        let divisor = if numerator.is_positive() { &scale.lower } else { &scale.upper };
        numerator.checked_div(&divisor.clone()?).ok_or_else(|| {
            Some(Unproven::general(
                "the variance is not proven to be above zero",
                "bound the central moment itself, or try `Method::Exact`",
            ))
        })
    };
    let moment = &moments.central[k];
    Enclosure { lower: greatest(&moment.opposite()).map(|end| -end), upper: greatest(moment) }
}

fn is_constant(moments: &Moments) -> bool {
    moments.central[2].upper.as_ref().is_ok_and(Rational::is_zero)
}

fn square_root(enclosure: &Enclosure) -> Enclosure {
    let roots = |end: &End| end.clone().map(|end| root(&end.max(Rational::ZERO), 2));
    Enclosure {
        lower: roots(&enclosure.lower).map(|(below, _)| below),
        upper: roots(&enclosure.upper).map(|(_, above)| above),
    }
}
