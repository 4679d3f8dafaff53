//! The usual charts of mortality.

use super::chart::{Chart, ColourBar, Heat, Mark};
use super::colour::{INK, Ramp};
use super::scale::Scale;
use crate::Result;
use crate::data::{Basis, Mortality};
use crate::forecast::Forecast;
use crate::models::{counts::CountFit, functional::ImprovementFit, lee_carter::LeeCarterFit};
use crate::numeric::quantile;
use ndarray::Array2;

const RATE: &str = "Deaths per person-year";

fn time_title(data: &Mortality) -> &'static str {
    if data.basis() == Basis::Cohort {
        "Year of birth"
    } else {
        "Year"
    }
}

/// Rates against age, a curve for each period, from red for the first to violet for the last.
pub fn rainbow(data: &Mortality) -> Chart {
    Chart::new("Age", RATE).log_y().rainbow(
        time_title(data),
        &data.age_axis(),
        &data.year_axis(),
        data.rates(),
    )
}

/// The Lexis surface: rates by year and age. Zero and missing cells are grey.
pub fn lexis(data: &Mortality) -> Chart {
    let scale = Scale::covering(data.rates().iter().copied(), true, 0.0, 6);
    surface(
        data,
        data.rates(),
        ColourBar {
            label: RATE.into(),
            ramp: Ramp::Sequential,
            scale,
        },
    )
}

/// Residuals by year and age.
pub fn residual_map(data: &Mortality, residuals: &Array2<f64>) -> Chart {
    over_age_and_time(data, "Residual", residuals)
}

/// Any signed matrix with the table's ages, and its last periods. The colours stop at the 98th
/// percentile of the sizes, so that a few wild cells don't wash out the rest.
pub fn over_age_and_time(data: &Mortality, label: &str, values: &Array2<f64>) -> Chart {
    let most = quantile(
        &values.iter().map(|value| value.abs()).collect::<Vec<_>>(),
        0.98,
    )
    .unwrap_or(1.0);
    surface(
        data,
        values,
        ColourBar {
            label: label.into(),
            ramp: Ramp::Diverging,
            scale: Scale::covering([-most, most].into_iter(), false, 0.0, 6),
        },
    )
}

fn surface(data: &Mortality, values: &Array2<f64>, bar: ColourBar) -> Chart {
    let mut x_edges = data
        .year_axis()
        .split_off(data.periods().len().saturating_sub(values.ncols()));
    x_edges.push(f64::from(data.last_year() + 1).max(f64::from(
        data.periods()[data.periods().len() - 1].start + data.step(),
    )));
    let mut y_edges = data.age_axis();
    let open_width = data
        .ages()
        .iter()
        .rev()
        .find_map(|age| age.width)
        .unwrap_or(1);
    y_edges.push(y_edges[y_edges.len() - 1] + f64::from(open_width));
    Chart::new(time_title(data), "Age").heat(
        Heat {
            x_edges,
            y_edges,
            values: values.clone(),
        },
        bar,
    )
}

/// One age's observed rates, its forecast and the interval. `history` may run past the forecast's start.
pub fn fan(history: &Mortality, forecast: &Forecast, age: u32) -> Result<Chart> {
    let row = forecast.row(age)?;
    let group = forecast.ages[row];
    let seen = history.select_ages(group.start, group.end().map_or(group.start, |end| end - 1))?;
    let years: Vec<f64> = forecast
        .periods
        .iter()
        .map(|period| f64::from(period.start))
        .collect();
    let chart = Chart::new("Year", RATE)
        .log_y()
        .title(&format!("Age {group}"))
        .coloured(
            Mark::Points,
            "Observed",
            INK,
            seen.year_axis(),
            seen.rates().row(0).to_vec(),
        );
    Ok(chart
        .band(
            &format!("Forecast, {}%", forecast.level),
            &years,
            forecast.lower.row(row),
            forecast.upper.row(row),
        )
        .line("", &years, forecast.rates.row(row)))
}

fn by_age(data: &Mortality, title: &str, values: ndarray::ArrayView1<f64>) -> Chart {
    Chart::new("Age", title).line("", data.age_axis(), values)
}

fn by_year(data: &Mortality, title: &str, values: ndarray::ArrayView1<f64>) -> Chart {
    Chart::new("Year", title).line(
        "",
        &data.year_axis()[data.periods().len() - values.len()..],
        values,
    )
}

/// A term's number, when there are several.
fn nth(i: usize, count: usize) -> String {
    if count > 1 {
        (i + 1).to_string()
    } else {
        String::new()
    }
}

impl LeeCarterFit {
    /// A panel for each parameter.
    pub fn charts(&self) -> Vec<Chart> {
        let (data, count) = (self.data(), self.components().len());
        let pairs = self.components().iter().enumerate().flat_map(|(i, c)| {
            [
                by_age(data, &format!("Loading b{}(x)", nth(i, count)), c.b.view()),
                by_year(data, &format!("Index k{}(t)", nth(i, count)), c.k.view()),
            ]
        });
        [by_age(data, "Level a(x)", self.a().view())]
            .into_iter()
            .chain(pairs)
            .collect()
    }
}

impl CountFit {
    /// A panel for each estimated term.
    pub fn charts(&self) -> Vec<Chart> {
        let (terms, (born, effects)) = (&self.terms, self.cohort_effects());
        let level = terms
            .a
            .iter()
            .any(|&a| a != 0.0)
            .then(|| by_age(&self.data, "Level a(x)", terms.a.view()));
        let loading = terms
            .b
            .column(0)
            .iter()
            .any(|&b| b != 1.0)
            .then(|| by_age(&self.data, "Loading b(x)", terms.b.column(0)));
        let indices = terms.k.rows().into_iter().enumerate().map(|(i, k)| {
            by_year(
                &self.data,
                &format!("Index k{}(t)", nth(i, terms.k.nrows())),
                k,
            )
        });
        let cohort = (!born.is_empty())
            .then(|| Chart::new("Year of birth", "Cohort effect g").line("", born, effects));
        level
            .into_iter()
            .chain(loading)
            .chain(indices)
            .chain(cohort)
            .collect()
    }
}

impl ImprovementFit {
    /// Panels for the mean, the first component and its scores.
    pub fn charts(&self) -> Vec<Chart> {
        vec![
            by_age(&self.data, "Mean improvement", self.mean.view()),
            by_age(&self.data, "First component", self.components.column(0)),
            by_year(&self.data, "Its score", self.scores.row(0)),
        ]
    }
}
