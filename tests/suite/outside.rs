//! Models written outside the crate, with public names alone. docs/development.md shows the first.

use crate::common::*;
use graunt::prelude::*;
use graunt::write::{self, Stored};
use serde::{Deserialize, Serialize};

/// Every age's log rate moves by the same random walk.
struct CommonDrift;

#[derive(Serialize, Deserialize)]
struct CommonDriftFit {
    data: Mortality,
    last: Array1<f64>,
    walk: RandomWalk,
}

impl Model for CommonDrift {
    type Fit = CommonDriftFit;

    fn label(&self) -> String {
        "common-drift".into()
    }

    fn fit(&self, data: &Mortality) -> graunt::Result<CommonDriftFit> {
        data.check_series(3)?;
        let log_rates = data.log_rates()?;
        let last = log_rates.slice(s![.., -1]).to_owned();
        let index = (log_rates.sum_axis(Axis(0)) - last.sum()) / last.len() as f64;
        let walk = RandomWalk::fit(&index.to_vec())?;
        let mut data = data.clone();
        if walk.drift > 0.0 {
            let warning = Message::warning("Mortality is rising.");
            data = data.with_message(warning.with_remedy("Try `select_years`."));
        }
        Ok(CommonDriftFit { data, last, walk })
    }
}

impl Fitted for CommonDriftFit {
    type Forecasts = Forecast;

    fn name(&self) -> String {
        CommonDrift.label()
    }

    fn tables(&self) -> Vec<&Mortality> {
        vec![&self.data]
    }

    fn terms(&self) -> graunt::Result<Vec<Term>> {
        Ok(vec![
            Term::by_age("last", &self.data, &self.last).titled("Last log rate"),
            Term::number("drift", self.walk.drift),
        ])
    }

    fn forecast(&self, outlook: Outlook) -> graunt::Result<Forecast> {
        let ahead = self.walk.forecast(outlook.horizon)?;
        let shape = (self.last.len(), outlook.horizon);
        let log_rates =
            |index: &[f64]| Array2::from_shape_fn(shape, |(x, h)| self.last[x] + index[h]);
        let variance = Array2::from_shape_fn(shape, |(_, h)| ahead.variance[h]);
        let law = LogNormal::new(log_rates(&ahead.mean), variance);
        Forecast::log_normal(&self.name(), &self.data, outlook, law, |stream| {
            log_rates(&self.walk.path(outlook.horizon, stream))
        })
    }
}

impl Stored for CommonDriftFit {
    const KIND: &'static str = "common-drift";

    fn validate(&self) -> graunt::Result<()> {
        self.data.check_series(3)
    }
}

/// The sexes apart, each by [`CommonDrift`].
struct Apart;
struct ApartFit(Vec<CommonDriftFit>);

impl GroupModel for Apart {
    type Fit = ApartFit;

    fn label(&self) -> String {
        "apart".into()
    }

    fn fit(&self, group: &[Mortality]) -> graunt::Result<ApartFit> {
        assert!(
            group
                .iter()
                .all(|table| table.periods() == group[0].periods())
        );
        let fits = group.iter().map(|table| CommonDrift.fit(table));
        Ok(ApartFit(fits.collect::<graunt::Result<_>>()?))
    }
}

impl Fitted for ApartFit {
    type Forecasts = Vec<Forecast>;

    fn name(&self) -> String {
        Apart.label()
    }

    fn tables(&self) -> Vec<&Mortality> {
        self.0.iter().map(|fit| &fit.data).collect()
    }

    fn terms(&self) -> graunt::Result<Vec<Term>> {
        let drift = |fit: &CommonDriftFit| Term::number(&fit.data.name(), fit.walk.drift);
        Ok(self.0.iter().map(drift).collect())
    }

    fn forecast(&self, outlook: Outlook) -> graunt::Result<Vec<Forecast>> {
        self.0.iter().map(|fit| fit.forecast(outlook)).collect()
    }
}

/// Rates that change by exactly this much a year, at an exposure of 100,000.
fn steady(change: f64) -> Mortality {
    let rates = Array2::from_shape_fn((4, 12), |(x, t)| {
        (-4.0 + 0.1 * x as f64 + change * t as f64).exp()
    });
    let ages = (60..64).map(|age| AgeGroup::new(age, 1)).collect();
    let exposure = Array2::from_elem((4, 12), 1e5);
    Mortality::from_counts(
        "Test",
        Sex::Male,
        ages,
        years(2000, 12),
        rates * 1e5,
        exposure,
    )
    .unwrap()
}

#[test]
fn it_is_backtested() {
    let results = Backtest::new(4)
        .horizon(2)
        .model(CommonDrift)
        .run(&[steady(-0.02)])
        .unwrap();
    let error = |model| results.mean(model, 2, Measure::LogError).unwrap();
    all_close(
        &[error("common-drift"), error("no-change")],
        &[0.0, 0.04],
        1e-12,
    );
}

#[test]
fn its_paths_are_seeded_and_agree_with_its_intervals() {
    let data = denmark(Sex::Male).select_ages(60, 79).unwrap();
    let outlook = Outlook::new(10).paths(4000).seed(3);
    let forecast = on_threads(3, || CommonDrift.forecast(&data, outlook).unwrap());
    assert_eq!(
        forecast,
        on_threads(1, || CommonDrift.forecast(&data, outlook).unwrap())
    );
    assert_ne!(
        forecast,
        CommonDrift.forecast(&data, outlook.seed(4)).unwrap()
    );
    let last = forecast.paths.slice(s![.., 5, 9]);
    let inside = last
        .iter()
        .filter(|rate| (forecast.lower[[5, 9]]..forecast.upper[[5, 9]]).contains(rate));
    close(inside.count() as f64 / 4000.0, 0.8, 0.02);
}

#[test]
fn its_observed_rates_have_poisson_noise() {
    let outlook = Outlook::new(1).paths(4000).target(Target::Observed);
    let forecast = CommonDrift.forecast(&steady(-0.02), outlook).unwrap();
    let expected = forecast.rates[[0, 0]] * 1e5;
    let deaths = &forecast.paths.slice(s![.., 0, 0]) * 1e5;
    all_close(&deaths, &deaths.round(), 1e-6);
    close(deaths.var(1.0) / expected, 1.0, 0.07);
    let width = (forecast.upper[[0, 0]] - forecast.lower[[0, 0]]) * 1e5;
    close(width / expected.sqrt(), 2.0 * 1.2816, 0.01);
}

#[test]
fn it_has_a_frame_a_display_and_a_file() {
    let fit = CommonDrift.fit(&steady(-0.02)).unwrap();
    let csv = write::csv(&fit.to_frame().unwrap()).unwrap();
    assert!(
        csv.starts_with("term,level,value\nlast,60,-4.2") && csv.lines().count() == 6,
        "{csv}"
    );
    close(
        fit.estimates().unwrap()["drift"].as_f64().unwrap(),
        -0.02,
        1e-12,
    );

    let html = fit.to_html().unwrap();
    for part in [
        "<svg",
        "Last log rate",
        "common-drift model's terms for Test male",
        "drift = -0.02",
    ] {
        assert!(html.contains(part), "{part}");
    }
    let file = tempfile::NamedTempFile::new().unwrap();
    write::save(file.path(), &fit).unwrap();
    assert_eq!(
        write::load::<CommonDriftFit>(file.path()).unwrap().last,
        fit.last
    );
}

#[test]
fn its_warning_reaches_everything_made_from_it() {
    let (falling, rising) = (steady(-0.02), steady(0.02));
    assert!(!CommonDrift.fit(&falling).unwrap().has_warning());
    let fit = CommonDrift.fit(&rising).unwrap();
    assert!(
        fit.to_html()
            .unwrap()
            .contains("<b>Warning.</b> Mortality is rising. Try <code>")
    );
    let forecast = fit.forecast(Outlook::new(30)).unwrap();
    assert!(
        LifeTables::new()
            .forecast_expectancy(&forecast, 60)
            .unwrap()
            .has_warning()
    );
    assert!(
        Backtest::new(2)
            .model(CommonDrift)
            .run(&[rising])
            .unwrap()
            .has_warning()
    );
}

#[test]
fn a_model_of_several_tables_gets_the_same() {
    let sexes = [Sex::Female, Sex::Male].map(|sex| denmark(sex).select_ages(60, 79).unwrap());
    let results = Backtest::new(3)
        .model(Apart.alongside(&sexes))
        .model(CommonDrift)
        .run(&sexes)
        .unwrap();
    let errors = |model| results.values(model, 1, Measure::Mafe).unwrap();
    assert_eq!(errors("apart"), errors("common-drift"));

    let fit = Apart.fit(&sexes).unwrap();
    assert!(
        fit.to_html()
            .unwrap()
            .contains("<td style=\"text-align:left\">DNK male</td>")
    );
    let frame = fit.forecast(Outlook::new(2)).unwrap().to_frame().unwrap();
    assert_eq!(frame.shape(), (2 * 2 * 20, 7));
}

#[test]
fn its_mistakes_are_errors() {
    let (data, outlook) = (steady(-0.02), Outlook::new(3).paths(2));
    let [right, wrong, negative] =
        [(3, 0.0), (1, 0.0), (3, -1.0)].map(|(steps, value)| Array2::from_elem((4, steps), value));
    let forecast = |variance: &Array2<f64>, path: &Array2<f64>| {
        let law = LogNormal::new(right.clone(), variance.clone());
        Forecast::log_normal("mine", &data, outlook, law, |_| path.clone())
    };
    assert!(forecast(&right, &right).is_ok());
    fails(
        forecast(&wrong, &right),
        &["mine gave a matrix that is not (4, 3)"],
    );
    fails(
        forecast(&right, &wrong),
        &["mine gave a path that is not (4, 3)"],
    );
    fails(forecast(&negative, &right), &["variance -1 at age 60"]);
    fails(
        forecast(&right, &(&right + f64::NAN)),
        &["reaches NaN at age 60 in 2012"],
    );
}
