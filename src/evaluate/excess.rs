//! Deaths beyond those that the years before a shock led one to expect.

use super::excess_results::{Bounded, ExcessResults, ExcessRow};
use crate::data::{AgeGroup, Mortality, Period};
use crate::forecast::{Forecast, Forecaster, Outlook, Target};
use crate::message::{Carried, Message, Noted, abbreviated};
use crate::models::recommended::Recommended;
use crate::numeric::{Stream, summary::central_interval};
use crate::{Error, Result, limits};
use ndarray::{Array1, Axis, s};
use std::sync::Arc;

/// With this many paths, a bound of a 95% interval has a simulation error of 1% of its width.
const PATHS: usize = 4000;
/// How many cells or periods a message names.
const MOST_NAMED: usize = 4;

/// Estimates excess deaths in shock years, by age and for all ages.
///
/// ```text
/// expected(x, t) = E(x, t) f(x, t)
/// excess(x, t) = D(x, t) - expected(x, t)
/// ratio(x, t) = excess(x, t) / expected(x, t)
/// ```
///
/// D and E are the observed deaths and exposure at age x in year t, and f is the baseline's
/// forecast rate. For each run of consecutive named years, the baseline is fitted to the years
/// before that run alone.
///
/// The intervals are for what would have been recorded without the shock. They come from 4,000
/// paths of the baseline, with Poisson deaths at the observed exposures. A total's interval is from
/// the paths' totals, since the ages err together.
///
/// A table of rates alone gives excess rates and ratios, and no totals.
///
/// | Option | Default | Range |
/// |---|---|---|
/// | `years`, in [`new`](Self::new) | Found, with [`of_shocks`](Self::of_shocks) | Years of the table, after those that the baseline needs |
/// | [`level`](Self::level) | 80 | 1 to below 100 |
/// | [`seed`](Self::seed) | 1 | any |
/// | [`baseline`](Self::baseline) | [`Recommended`], told of any earlier named years | Any forecaster that gives paths |
///
/// ```
/// use graunt::evaluate::Excess;
/// use graunt::prelude::*;
/// let men = graunt::read::bundled("denmark")?.table("DNK", Sex::Male)?;
/// let results = Excess::new(&[1993]).level(95.0).estimate(&men)?;
/// let excess = results.totals[0].excess();
/// assert!(excess.lower < excess.value && excess.value < excess.upper);
/// # Ok::<(), graunt::Error>(())
/// ```
///
/// # Errors
/// See [`estimate`](Self::estimate).
///
/// # Reference
/// Karlinsky and Kobak (2021). Tracking excess mortality across countries during the COVID-19
/// pandemic with the World Mortality Dataset. *eLife* 10. They too forecast a baseline from the
/// years before, though for all ages together.
#[derive(Clone)]
pub struct Excess {
    /// None if they are to be found.
    years: Option<Vec<i32>>,
    outlook: Outlook,
    baseline: Option<Arc<dyn Forecaster>>,
}

impl Excess {
    /// For these years, in any order. In a table of longer periods, each stands for its period.
    pub fn new(years: &[i32]) -> Self {
        Self {
            years: Some(years.to_vec()),
            ..Self::of_shocks()
        }
    }

    /// For the years in which [`Recommended`] finds a shock, among a table's last 50 periods. If it
    /// finds none, the results have no rows, and a note says so.
    pub fn of_shocks() -> Self {
        Self {
            years: None,
            outlook: Outlook::new(1).paths(PATHS),
            baseline: None,
        }
    }

    /// Sets the intervals' level, per cent.
    pub fn level(mut self, level: f64) -> Self {
        self.outlook.level = level;
        self
    }

    /// Sets the seed.
    pub fn seed(mut self, seed: u64) -> Self {
        self.outlook.seed = seed;
        self
    }

    /// Sets the forecaster of what was to be expected.
    pub fn baseline(self, forecaster: impl Forecaster + 'static) -> Self {
        self.boxed_baseline(Box::new(forecaster))
    }

    /// The same, for a forecaster whose type is known only when the program runs.
    pub fn boxed_baseline(mut self, forecaster: Box<dyn Forecaster>) -> Self {
        self.baseline = Some(forecaster.into());
        self
    }

    /// Estimates a table's excess. A cell with no observed rate is left out, with a message.
    ///
    /// # Errors
    /// - If no year is named, or the level is not a percentage.
    /// - If the table has no data for a named year, or no year before it.
    /// - If its periods up to the last named one are not evenly spaced calendar years.
    /// - If the baseline fails on the years before a run, or gives no paths.
    pub fn estimate(&self, data: &Mortality) -> Result<ExcessResults> {
        limits::check_level(self.outlook.level)?;
        let mut messages = data.messages();
        let years = match &self.years {
            Some(years) if years.is_empty() => {
                let remedy = "Name at least one, such as 2020";
                return Err(Error::setting("The shock years", "none", remedy));
            }
            Some(years) => years.clone(),
            None => {
                let found = Recommended::new().fit(data)?.shock_years();
                messages.push(about_found(&found));
                found
            }
        };
        let columns = columns_of(&years, data)?;
        messages.extend(about_the_data(data, &columns));
        let mut results = ExcessResults {
            population: data.population().into(),
            sex: data.sex(),
            baseline: String::new(),
            level: self.outlook.level,
            in_deaths: data.deaths().is_some(),
            by_age: Vec::new(),
            totals: Vec::new(),
            messages: Carried::default(),
        };
        // The baseline's paths use the streams before this one.
        let mut noise = Stream::new(self.outlook.seed, PATHS);
        for run in columns.chunk_by(|earlier, later| earlier + 1 == *later) {
            let earlier = &columns[..columns.partition_point(|&t| t < run[0])];
            let forecast = self.forecast(data, run, earlier)?;
            for (h, &t) in run.iter().enumerate() {
                add_period(&mut results, data, t, &forecast, h, &mut noise);
            }
            messages.extend(forecast.messages());
            results.baseline = forecast.model;
        }
        results.messages = Carried::new(messages);
        Ok(results)
    }

    /// The baseline's forecast of a run of columns. `earlier` are those of the runs before it.
    fn forecast(&self, data: &Mortality, run: &[usize], earlier: &[usize]) -> Result<Forecast> {
        let mut training = data.first_periods(run[0]);
        let periods: Vec<Period> = run.iter().map(|&t| data.periods()[t]).collect();
        let shocks: Vec<Period> = earlier.iter().map(|&t| data.periods()[t]).collect();
        let baseline: Arc<dyn Forecaster> = match &self.baseline {
            None if shocks.is_empty() => Arc::new(Recommended::new()),
            None => {
                let years: Vec<i32> = shocks.iter().map(|period| period.start).collect();
                Arc::new(Recommended::new().shock_years(&years))
            }
            Some(own) if shocks.is_empty() => own.clone(),
            Some(own) => {
                training = training.with_message(about_earlier_shocks(periods[0], &shocks));
                own.clone()
            }
        };
        let mut outlook = self.outlook;
        outlook.horizon = run.len();
        // Without exposures, only the baseline can know how noisy an observed rate is.
        if data.exposure().is_none() {
            outlook.target = Target::Observed;
        }
        let place = format!("The baseline for {}", periods[0]);
        let forecast = baseline
            .forecast(&training, outlook)
            .map_err(|error| error.within(&place))?;
        forecast.check()?;
        let has_paths = forecast.paths.len_of(Axis(0)) == PATHS;
        if !has_paths || forecast.ages != data.ages() || forecast.periods != periods {
            return Err(Error::data(
                place,
                format!("{} gave no paths for those ages and years", baseline.name()),
                "Choose another model, or add them with `Forecast::with_paths`",
            ));
        }
        Ok(forecast.with_messages(training.messages()))
    }
}

/// The named years' columns, in order.
fn columns_of(years: &[i32], data: &Mortality) -> Result<Vec<usize>> {
    let mut columns = Vec::new();
    for &year in years {
        let found = data.periods().iter().position(|own| own.contains(year));
        let Some(t) = found.filter(|&t| data.has_data_in(t)) else {
            let (first, last) = (data.first_year(), data.last_year());
            return Err(data.error(
                format!("it has no data for {year}"),
                format!("Name years that it has in {first}-{last}"),
            ));
        };
        if t == 0 {
            return Err(data.error(
                format!("it has no period before {year} to fit a baseline to"),
                "Name later years, or read earlier ones",
            ));
        }
        columns.push(t);
    }
    columns.sort_unstable();
    columns.dedup();
    if let Some(&last) = columns.last() {
        data.first_periods(last + 1).check_series(2)?;
    }
    Ok(columns)
}

fn about_found(years: &[i32]) -> Message {
    let note = Message::note(match years {
        [] => "No shock was found, so there is no excess to give.",
        _ => "The excess is for the years in which a shock was found.",
    });
    note.with_remedy("To choose the years, use `Excess::new`.")
}

/// Adds the rows of column `t`, which is the forecast's step `h`.
fn add_period(
    results: &mut ExcessResults,
    data: &Mortality,
    t: usize,
    forecast: &Forecast,
    h: usize,
    noise: &mut Stream,
) {
    let level = results.level;
    let row = |age: Option<AgeGroup>, observed: f64, value: f64, draws: &Array1<f64>| {
        let (lower, upper) = central_interval(&mut draws.to_vec(), level);
        ExcessRow {
            period: data.periods()[t],
            age,
            observed,
            expected: Bounded {
                value,
                lower,
                upper,
            },
        }
    };
    let (mut all_observed, mut all_expected) = (0.0, 0.0);
    let mut all_draws = Array1::zeros(PATHS);
    for (x, &age) in data.ages().iter().enumerate() {
        if !is_observed(data, x, t) {
            continue;
        }
        // A rate is the deaths in one person-year.
        let observed = data.deaths().unwrap_or(data.rates())[[x, t]];
        let exposure = data.exposure().map_or(1.0, |exposure| exposure[[x, t]]);
        let expected = exposure * forecast.rates[[x, h]];
        let mut draws = &forecast.paths.slice(s![.., x, h]) * exposure;
        // Paths of the observed rate have their noise already.
        if results.in_deaths && forecast.target == Target::Underlying {
            draws.mapv_inplace(|mean| noise.poisson_or_mean(mean));
        }
        let cell = row(Some(age), observed, expected, &draws);
        results.by_age.push(cell);
        all_observed += observed;
        all_expected += expected;
        all_draws += &draws;
    }
    if results.in_deaths {
        let total = row(None, all_observed, all_expected, &all_draws);
        results.totals.push(total);
    }
}

/// A rate that was filled in is no observation.
fn is_observed(data: &Mortality, x: usize, t: usize) -> bool {
    match data.counts() {
        Ok((deaths, exposure)) => !deaths[[x, t]].is_nan() && exposure[[x, t]] > 0.0,
        Err(_) => !data.rates()[[x, t]].is_nan(),
    }
}

/// What the table can't give in these columns.
fn about_the_data(data: &Mortality, columns: &[usize]) -> Vec<Message> {
    let mut messages = Vec::new();
    if data.deaths().is_none() {
        messages.push(Message::note(
            "There are no deaths and exposures, so the excess is in rates, with no total over ages.",
        ));
    }
    if data.periods()[0].span > 1 {
        let periods = abbreviated(columns.iter().map(|&t| data.periods()[t]), MOST_NAMED);
        messages.push(Message::note(format!(
            "The excess is for whole periods: {periods}."
        )));
    }
    let (mut unexposed, mut missing) = (Vec::new(), Vec::new());
    for &t in columns {
        for x in (0..data.ages().len()).filter(|&x| !is_observed(data, x, t)) {
            let cell = data.cell_name(x, t);
            match data.exposure() {
                Some(exposure) if exposure[[x, t]] == 0.0 => unexposed.push(cell),
                _ => missing.push(cell),
            }
        }
    }
    if !unexposed.is_empty() {
        let cells = abbreviated(unexposed, MOST_NAMED);
        messages.push(Message::note(format!(
            "The excess leaves out {cells}, where no one was at risk."
        )));
    }
    if !missing.is_empty() {
        let cells = abbreviated(missing, MOST_NAMED);
        let text = format!("The excess leaves out {cells}, where the data are missing");
        messages.push(match data.deaths() {
            Some(_) => Message::warning(format!("{text}, so the totals are not for all ages.")),
            None => Message::note(format!("{text}.")),
        });
    }
    messages
}

fn about_earlier_shocks(first: Period, shocks: &[Period]) -> Message {
    let shocks = abbreviated(shocks, MOST_NAMED);
    Message::warning(format!(
        "The baseline for {first} was fitted to years that include the shock of {shocks}, and may \
         be too high."
    ))
    .with_remedy("Use the default baseline, or name the years between too.")
}
