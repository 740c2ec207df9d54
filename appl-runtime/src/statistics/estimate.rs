//! A simulated value with its standard error.

use std::fmt;

use appl_ir::{Rounding, decimal};

/// Errors below this part of the value are the rounding of floats.
const NEGLIGIBLE: f64 = 1e-12;

/// A simulated value with its standard error. `Display` prints both down to the error's second
/// digit, as `21.330 ± 0.025` or `(4.5 ± 2.1)e10`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Estimate {
    /// The value.
    pub value: f64,
    /// Its standard error.
    pub error: f64,
}

impl fmt::Display for Estimate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { value, error } = *self;
        if value.is_nan() {
            return f.write_str("undefined");
        }
        if !error.is_normal() || error <= NEGLIGIBLE * value.abs() {
            let error = if error.is_finite() { "0" } else { "∞" };
            return write!(f, "{} ± {error}", decimal(value, 12, Rounding::Nearest));
        }
        let place = |number: f64| number.log10().floor() as i32;
        let leading = place(value.abs().max(error));
        let exponent = if (-4..7).contains(&leading) { 0 } else { leading };
        let decimals = (exponent + 1 - place(error)).max(0) as usize;
        let [value, error] = [value, error].map(|number| number / 10.0_f64.powi(exponent));
        match exponent {
            0 => write!(f, "{value:.decimals$} ± {error:.decimals$}"),
            _ => write!(f, "({value:.decimals$} ± {error:.decimals$})e{exponent}"),
        }
    }
}
