//! Frames of fitted models and their forecasts.

use super::columns::{Columns, Tidy};
use crate::Result;
use crate::data::Mortality;
use crate::forecast::Forecast;
use crate::models::{
    coherent::LiLeeFit, counts::CountFit, functional::ImprovementFit, lee_carter::LeeCarterFit,
    recommended::RecommendedFit,
};
use ndarray::{Array1, ArrayView1};
use polars::frame::DataFrame;

/// `period,age,rate,lower,upper`
impl Tidy for Forecast {
    fn to_frame(&self) -> Result<DataFrame> {
        let labels = Columns::default()
            .text(
                "period",
                self.periods
                    .iter()
                    .flat_map(|period| vec![period; self.ages.len()]),
            )
            .text("age", self.periods.iter().flat_map(|_| &self.ages));
        [
            ("rate", &self.rates),
            ("lower", &self.lower),
            ("upper", &self.upper),
        ]
        .into_iter()
        .fold(labels, |columns, (name, values)| {
            columns.numbers(name, values.t().iter().copied())
        })
        .frame()
    }
}

/// A model's terms in long form: `term,level,value`.
#[derive(Default)]
struct Terms(Vec<(String, String, f64)>);

impl Terms {
    fn add(&mut self, term: &str, levels: &[impl ToString], values: ArrayView1<f64>) {
        self.0.extend(
            levels
                .iter()
                .zip(values)
                .map(|(level, &value)| (term.into(), level.to_string(), value)),
        );
    }

    /// The level of each age, then pairs of loadings and indices. Indices end with the data.
    fn bilinear<'a>(
        data: &Mortality,
        a: &Array1<f64>,
        pairs: impl Iterator<Item = (ArrayView1<'a, f64>, ArrayView1<'a, f64>)>,
    ) -> Self {
        let mut terms = Self::default();
        terms.add("a", data.ages(), a.view());
        for (i, (b, k)) in pairs.enumerate() {
            terms.add(&format!("b{}", i + 1), data.ages(), b);
            terms.add(
                &format!("k{}", i + 1),
                &data.periods()[data.periods().len() - k.len()..],
                k,
            );
        }
        terms
    }

    fn frame(self) -> Result<DataFrame> {
        Columns::default()
            .text("term", self.0.iter().map(|row| &row.0))
            .text("level", self.0.iter().map(|row| &row.1))
            .numbers("value", self.0.iter().map(|row| row.2))
            .frame()
    }
}

impl Tidy for LeeCarterFit {
    fn to_frame(&self) -> Result<DataFrame> {
        Terms::bilinear(
            self.data(),
            self.a(),
            self.components().iter().map(|c| (c.b.view(), c.k.view())),
        )
        .frame()
    }
}

impl Tidy for CountFit {
    fn to_frame(&self) -> Result<DataFrame> {
        let mut terms = Terms::bilinear(
            &self.data,
            &self.terms.a,
            self.terms.b.columns().into_iter().zip(self.terms.k.rows()),
        );
        let (born, effects) = self.cohort_effects();
        terms.add("g", &born, ArrayView1::from(&effects));
        terms.frame()
    }
}

impl Tidy for ImprovementFit {
    fn to_frame(&self) -> Result<DataFrame> {
        Terms::bilinear(
            &self.data,
            &self.mean,
            self.components
                .columns()
                .into_iter()
                .zip(self.scores.rows()),
        )
        .frame()
    }
}

/// Each member's terms, named after it; `b1` and `k1` are the common ones.
impl Tidy for LiLeeFit {
    fn to_frame(&self) -> Result<DataFrame> {
        let rows = self.members().iter().flat_map(|member| {
            let terms = Terms::bilinear(
                &member.data,
                &member.a,
                [self.common(), &member.own]
                    .into_iter()
                    .map(|c| (c.b.view(), c.k.view())),
            );
            terms.0.into_iter().map(|(term, level, value)| {
                (format!("{} {term}", member.data.name()), level, value)
            })
        });
        Terms(rows.collect()).frame()
    }
}

impl Tidy for RecommendedFit {
    fn to_frame(&self) -> Result<DataFrame> {
        Columns::default()
            .text("age", self.data.ages())
            .numbers("jump_off", self.jump_off())
            .numbers("slope", self.slope())
            .frame()
    }
}
