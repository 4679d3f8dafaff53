//! The result of the test.

use super::estimates::{Estimates, Workspace, limiting_p_value};
use super::form::Form;
use super::series::LEAST_YEARS;
use crate::Result;
use crate::integrity::Parts;
use crate::message::{Details, Message, Noted, Severity, distinct};
use crate::stored::Stored;
use ndarray::{Array1, Array2};
use serde::{Deserialize, Serialize};

/// The estimates, the statistic and its p-values. [`UnitRoot`](super::UnitRoot) defines them.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct UnitRootTest {
    /// The form used.
    pub form: Form,
    /// The number of years, T.
    pub years: usize,
    /// φ₁ by plain least squares, which the noise biases downwards.
    pub phi1_least_squares: f64,
    /// φ₁ with the paper's first correction, which removes the signal along with the bias.
    pub phi1_over_corrected: f64,
    /// φ₁ with the paper's final correction.
    pub phi1: f64,
    /// φ₁ + φ₂ by least squares.
    pub phi_sum: f64,
    /// δ, by age.
    pub drift: Array1<f64>,
    /// Σ, ages by ages: the long-run covariance of u, which is that of the index's shocks. Not
    /// symmetrised.
    pub sigma: Array2<f64>,
    /// Σᵋ, ages by ages: the noise's covariance. Not symmetrised.
    pub sigma_noise: Array2<f64>,
    /// The parts of Z for φ₁ and for φ₁ + φ₂.
    pub parts: [f64; 2],
    /// Z, their sum.
    pub statistic: f64,
    /// From the chi-squared limit with two degrees of freedom; `None` if there is a warning.
    pub p_value: Option<f64>,
    /// From the parametric bootstrap, if it was asked for and there is no warning.
    pub bootstrap_p_value: Option<f64>,
    /// Why the statistic can't be referred to a distribution, if it can't.
    pub warning: Option<String>,
    /// What was assumed or changed in the data.
    pub notes: Vec<String>,
    #[serde(default, skip_serializing_if = "Details::is_empty")]
    details: Details,
}

impl UnitRootTest {
    /// From a series' estimates and the workspace that made them, with no bootstrap.
    pub(super) fn new(
        form: Form,
        years: usize,
        estimates: &Estimates,
        workspace: &Workspace,
    ) -> Self {
        let coefficients = &estimates.coefficients;
        let mut test = Self {
            form,
            years,
            phi1_least_squares: coefficients.phi1_least_squares,
            phi1_over_corrected: coefficients.phi1_over_corrected,
            phi1: coefficients.phi1,
            phi_sum: coefficients.phi_sum,
            drift: workspace.drift(),
            sigma: workspace.sigma(),
            sigma_noise: workspace.sigma_noise(),
            parts: estimates.parts,
            statistic: estimates.statistic(),
            p_value: None,
            bootstrap_p_value: None,
            warning: None,
            notes: Vec::new(),
            details: Details::default(),
        };
        if estimates.is_valid() {
            test.p_value = Some(limiting_p_value(test.statistic));
        } else {
            let warning = Message::warning(
                "The estimated variance along the drift is not positive, so Z has no p-value.",
            )
            .with_remedy("Use more years, or wider age groups with less noise.");
            test.warning = Some(test.details.line_for(warning));
        }
        test
    }

    /// Repeats the messages of the data that were tested.
    pub(super) fn inherit(&mut self, data: &impl Noted) {
        for message in data.messages() {
            self.details.add(&mut self.notes, message);
        }
    }

    /// The messages about the data, which also hold for whatever is made from the estimates. The
    /// test's own warning is about Z alone.
    pub(super) fn data_messages(&self) -> Vec<Message> {
        self.details.explain(&self.notes, Severity::Note)
    }

    pub(crate) fn check(&self) -> Result<()> {
        let parts = Parts::of("the unit-root test");
        let ages = self.drift.len();
        parts.require(ages > 0, "it has no ages")?;
        parts.require(self.years >= LEAST_YEARS, "it has too few years")?;
        parts.finite("drift", &self.drift)?;
        parts.array("sigma", &self.sigma, &[ages, ages])?;
        parts.array("sigma_noise", &self.sigma_noise, &[ages, ages])?;
        parts.finite("phi1_least_squares", [&self.phi1_least_squares])?;
        parts.finite("phi1_over_corrected", [&self.phi1_over_corrected])?;
        parts.finite("phi1", [&self.phi1])?;
        parts.finite("phi_sum", [&self.phi_sum])?;
        parts.finite("list of parts", &self.parts)?;
        parts.finite("statistic", [&self.statistic])?;
        for p_value in [self.p_value, self.bootstrap_p_value].iter().flatten() {
            let is_chance = (0.0..=1.0).contains(p_value);
            parts.require(is_chance, "a p-value is not between 0 and 1")?;
        }
        Ok(())
    }
}

impl Noted for UnitRootTest {
    fn messages(&self) -> Vec<Message> {
        let warning = self.warning.as_slice();
        let mut messages = self.data_messages();
        messages.extend(self.details.explain(warning, Severity::Warning));
        distinct(messages)
    }
}

impl Stored for UnitRootTest {
    const KIND: &'static str = "unit-root";

    fn validate(&self) -> Result<()> {
        self.check()
    }
}
