//! The normal and the chi-squared law.

use crate::numeric::summary;
use crate::{Error, Result};
use statrs::distribution::{ChiSquared, Continuous, ContinuousCDF, Normal};

fn check_point(x: f64) -> Result<()> {
    if x.is_finite() {
        return Ok(());
    }
    Err(Error::setting("The point", x, "Give a finite number"))
}

fn chi_squared(degrees: f64) -> Result<ChiSquared> {
    match ChiSquared::new(degrees) {
        Ok(law) if degrees.is_finite() => Ok(law),
        _ => Err(Error::setting(
            "The number of degrees of freedom",
            degrees,
            "Give a positive number",
        )),
    }
}

/// The density at `x` of a normal law with this mean and standard deviation.
///
/// # Errors
/// If a number is not finite, or the deviation is not positive.
pub fn normal_density(x: f64, mean: f64, deviation: f64) -> Result<f64> {
    check_point(x - mean)?;
    match Normal::new(mean, deviation) {
        Ok(law) if deviation.is_finite() => Ok(law.pdf(x)),
        _ => Err(Error::setting(
            "The standard deviation",
            deviation,
            "Give a positive number",
        )),
    }
}

/// The value that a standard normal variable falls below with this probability.
///
/// # Errors
/// Unless the probability lies strictly between 0 and 1.
pub fn normal_quantile(probability: f64) -> Result<f64> {
    if probability > 0.0 && probability < 1.0 {
        return Ok(Normal::standard().inverse_cdf(probability));
    }
    let remedy = "Give one between 0 and 1, such as 0.9";
    Err(Error::setting("The probability", probability, remedy))
}

/// The density at `x` of a chi-squared law.
///
/// # Errors
/// If a number is not finite, or the degrees of freedom are not positive.
pub fn chi_squared_density(x: f64, degrees: f64) -> Result<f64> {
    check_point(x)?;
    Ok(chi_squared(degrees)?.pdf(x))
}

/// The chance that a chi-squared variable exceeds `x`.
///
/// # Errors
/// As [`chi_squared_density`].
pub fn chi_squared_tail(x: f64, degrees: f64) -> Result<f64> {
    check_point(x)?;
    chi_squared(degrees)?;
    Ok(summary::chi_squared_tail(x, degrees))
}
