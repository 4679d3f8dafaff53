//! Year-on-year improvement rates, and the way back to death rates.

use crate::Result;
use crate::data::{Mortality, Zeros};
use ndarray::{Array2, Zip, s};

/// The inverse needs |z| < 2.
pub(super) const LARGEST: f64 = 1.99;

/// z(t) = 2 (m(t - 1) - m(t)) / (m(t - 1) + m(t)), for each age and every period but the first.
///
/// # Errors
/// If a rate is zero or missing (see [`Mortality::fill_zeros`]), or the table isn't a series of two
/// or more evenly spaced periods.
pub fn improvement_rates(data: &Mortality) -> Result<Array2<f64>> {
    data.check_series(2)?;
    let data = data.fill_zeros(Zeros::Refuse)?;
    let before = data.rates().slice(s![.., ..-1]);
    let after = data.rates().slice(s![.., 1..]);
    Ok(Zip::from(before)
        .and(after)
        .map_collect(|before, after| 2.0 * (before - after) / (before + after)))
}

/// Next year's rate, m (2 - z) / (2 + z), with z kept within ±1.99. The paper prints the
/// fraction upside down.
///
/// ```
/// assert_eq!(graunt::models::functional::apply_improvement(0.05, 0.5), 0.03);
/// ```
#[inline]
pub fn apply_improvement(rate: f64, z: f64) -> f64 {
    let z = z.clamp(-LARGEST, LARGEST);
    rate * ((2.0 - z) / (2.0 + z))
}
