//! Any fitted model's terms, as charts.

use super::chart::Chart;
use crate::Result;
use crate::contract::{Fitted, Term, TermAxis};
use crate::models::{counts::CountFit, functional::ImprovementFit, lee_carter::LeeCarterFit};

/// A chart for each of a fit's terms that has a title and is more than one number.
///
/// # Errors
/// If the fit's fields were changed so that they no longer agree.
pub fn term_charts(fit: &(impl Fitted + ?Sized)) -> Result<Vec<Chart>> {
    charts_of(&fit.terms()?)
}

pub(super) fn charts_of(terms: &[Term]) -> Result<Vec<Chart>> {
    let mut charts = Vec::new();
    for term in terms {
        term.check()?;
        let Some(title) = &term.title else { continue };
        let along = match term.axis {
            TermAxis::Age => "Age",
            TermAxis::Period => "Year",
            TermAxis::Cohort => "Year of birth",
            TermAxis::None => continue,
        };
        let chart = Chart::new(along, title).line("", &term.positions, &term.values);
        charts.push(if term.log_scale { chart.log_y() } else { chart });
    }
    Ok(charts)
}

/// With no way to return an error, this leaves it for the figure to report.
fn charts_or_mistake(fit: &impl Fitted) -> Vec<Chart> {
    term_charts(fit).unwrap_or_else(|error| {
        let cause = error.to_warning();
        vec![Chart::default().require(false, cause.text().trim_end_matches('.'))]
    })
}

impl LeeCarterFit {
    /// A panel for each parameter.
    pub fn charts(&self) -> Vec<Chart> {
        charts_or_mistake(self)
    }
}

impl CountFit {
    /// A panel for each estimated term.
    pub fn charts(&self) -> Vec<Chart> {
        charts_or_mistake(self)
    }
}

impl ImprovementFit {
    /// Panels for the mean, the first component and its scores.
    pub fn charts(&self) -> Vec<Chart> {
        charts_or_mistake(self)
    }
}
