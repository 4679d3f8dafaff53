//! Frames of fitted models and their forecasts.

use super::columns::{Columns, Tidy};
use crate::Result;
use crate::contract::{Fitted, FrameLayout, Term, TermAxis};
use crate::data::{AgeGroup, Period};
use crate::forecast::Forecast;
use crate::integrity::Parts;
use ndarray::Array2;
use polars::frame::DataFrame;

/// `period,age,rate,lower,upper`
impl Tidy for Forecast {
    fn to_frame(&self) -> Result<DataFrame> {
        forecast_columns(Columns::default(), std::slice::from_ref(self))?.frame()
    }
}

/// `population,sex,period,age,rate,lower,upper`
impl Tidy for [Forecast] {
    fn to_frame(&self) -> Result<DataFrame> {
        let rows = || {
            self.iter()
                .flat_map(|f| std::iter::repeat_n(f, f.rates.len()))
        };
        let tables = Columns::default()
            .text("population", rows().map(|forecast| &forecast.population))
            .text("sex", rows().map(|forecast| forecast.sex));
        forecast_columns(tables, self)?.frame()
    }
}

fn forecast_columns(columns: Columns, forecasts: &[Forecast]) -> Result<Columns> {
    let mut periods: Vec<&Period> = Vec::new();
    let mut ages: Vec<&AgeGroup> = Vec::new();
    for forecast in forecasts {
        forecast.check_shapes()?;
        for period in &forecast.periods {
            periods.extend(std::iter::repeat_n(period, forecast.ages.len()));
            ages.extend(&forecast.ages);
        }
    }
    let by_period = |matrix: fn(&Forecast) -> &Array2<f64>| {
        forecasts
            .iter()
            .flat_map(move |forecast| matrix(forecast).t().into_iter().copied())
    };
    Ok(columns
        .text("period", periods)
        .text("age", ages)
        .numbers("rate", by_period(|forecast| &forecast.rates))
        .numbers("lower", by_period(|forecast| &forecast.lower))
        .numbers("upper", by_period(|forecast| &forecast.upper)))
}

/// The fit's terms, in its [`FrameLayout`].
impl<F: Fitted + ?Sized> Tidy for F {
    fn to_frame(&self) -> Result<DataFrame> {
        terms_frame(&self.terms()?, self.frame_layout())
    }
}

pub(crate) fn terms_frame(terms: &[Term], layout: FrameLayout) -> Result<DataFrame> {
    terms.iter().try_for_each(Term::check)?;
    match layout {
        FrameLayout::Long => long(terms),
        FrameLayout::RowPerAge => row_per_age(terms),
    }
}

fn long(terms: &[Term]) -> Result<DataFrame> {
    let names = terms
        .iter()
        .flat_map(|term| std::iter::repeat_n(&term.name, term.values.len()));
    Columns::default()
        .text("term", names)
        .text("level", terms.iter().flat_map(|term| &term.levels))
        .numbers("value", terms.iter().flat_map(|term| &term.values).copied())
        .frame()
}

fn row_per_age(terms: &[Term]) -> Result<DataFrame> {
    let ages = terms.first().map_or(&[][..], |term| &term.levels);
    let mut columns = Columns::default().text("age", ages);
    for term in terms {
        let by_age = term.axis == TermAxis::Age && term.levels == ages;
        Parts::of("the fit").require(by_age, &format!("its term {} is not by age", term.name))?;
        columns = columns.numbers(&term.name, term.values.iter().copied());
    }
    columns.frame()
}
