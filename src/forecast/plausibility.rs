//! Checking a forecast against its own table's history.
//!
//! The limits are wide. They are meant to catch what no demographer would publish, not to choose
//! between reasonable views of the future.

use super::history::{Band, History, band_rate};
use crate::data::{AgeGroup, Mortality, Period};
use crate::message::Message;
use ndarray::{Array1, Array2, ArrayView1};

const OPENING: &str = "The forecast is hard to believe:";
const REMEDY: &str = "Try a shorter horizon, another model, or other ages with `select_ages` or \
                      `pool_top`.";

/// Life expectancy may gain what it would if rates fell by the first of these a year up to 80, by
/// the second from 100, and in a line between. No country has kept that up for decades.
const FASTEST_FALL: [f64; 2] = [0.035, 0.012];
const FALL_FADES: [f64; 2] = [80.0, 100.0];
/// It may lose what it would if they rose by this much a year.
const FASTEST_RISE: f64 = 0.002;
/// And it may lie this many years outside its recent range to begin with.
const SPARE_YEARS: f64 = 1.5;
/// A table that stops before this age has no life expectancy to speak of.
const OLD_AGE: u32 = 60;

/// A band's rate may start this factor outside its recent range.
const SPARE_FACTOR: f64 = 1.75;
/// From there it may rise by this much a year, or by twice that if it has been rising.
const BAND_RISE: f64 = 0.0075;
/// It may fall half as fast again as it has been falling, but within these yearly paces.
const BAND_FALL: [f64; 2] = [0.045, 0.08];
/// From this age, observed rates are too wild to judge by, and the curve's shape is judged instead.
const EXTREME_AGE: u32 = 100;

/// No population has been seen to die faster than about 1 a year. Graduated tables pass it only at
/// ages that no one reaches.
const HIGHEST_RATE: f64 = 1.5;
const UNREACHED_AGE: u32 = 113;
/// In old age, a rate should not be under this share of a younger one.
const LEAST_SHARE: f64 = 0.6;
/// A rate under this share of its band's recent one is next to nothing.
const VANISHING_SHARE: f64 = 5e-4;

/// Whether a message is this check's.
pub(crate) fn is_disbelief(message: &Message) -> bool {
    message.text().starts_with(OPENING)
}

/// A warning of the gravest thing wrong with these point forecasts, if anything is.
pub(super) fn disbelief(
    data: &Mortality,
    periods: &[Period],
    rates: &Array2<f64>,
) -> Option<Message> {
    let history = History::of(data)?;
    let bands = history.bands();
    let last_start = data.periods()[data.periods().len() - 1].start;
    // The furthest step is the likeliest to be wild, and the plainest to report.
    let steps: Vec<Step> = (0..periods.len())
        .rev()
        .map(|h| Step {
            ages: data.ages(),
            period: periods[h],
            years: f64::from(periods[h].start - last_start),
            rates: rates.column(h),
        })
        .collect();
    let expectancy = Expectancy::of(data.ages(), &history);
    let fault = steps
        .iter()
        .find_map(|step| expectancy.as_ref()?.fault(step))
        .or_else(|| {
            steps
                .iter()
                .find_map(|step| bands.iter().find_map(|band| step.band_fault(band)))
        })
        .or_else(|| steps.iter().find_map(Step::old_age_fault))?;
    Some(Message::warning(format!("{OPENING} {fault}.")).with_remedy(REMEDY))
}

/// One period of the forecast.
struct Step<'a> {
    ages: &'a [AgeGroup],
    period: Period,
    /// The years since the table's last period.
    years: f64,
    rates: ArrayView1<'a, f64>,
}

impl Step<'_> {
    fn band_fault(&self, band: &Band) -> Option<String> {
        let (first, last) = (self.ages[band.rows.start], self.ages[band.rows.end - 1]);
        if first.start >= EXTREME_AGE || band.highest == 0.0 {
            return None;
        }
        let rise = BAND_RISE + band.trend.clamp(0.0, BAND_RISE);
        let fall = (-1.5 * band.trend).clamp(BAND_FALL[0], BAND_FALL[1]);
        let ceiling = band.highest * SPARE_FACTOR * (rise * self.years).exp();
        let floor = band.lowest / SPARE_FACTOR * (-fall * self.years).exp();
        let rate = band_rate(self.rates, &band.rows);
        let period = self.period;
        if rate > ceiling || rate < floor {
            let ages = match last.end() {
                Some(end) => AgeGroup::new(first.start, end - first.start),
                None => AgeGroup::open(first.start),
            };
            return Some(format!(
                "the mean rate at {ages} is {} in {period}, and has lately been {} to {}",
                rounded(rate),
                rounded(band.lowest),
                rounded(band.highest)
            ));
        }
        let vanished = band
            .rows
            .clone()
            .find(|&x| self.rates[x] < VANISHING_SHARE * band.highest)?;
        Some(format!(
            "next to no one dies at age {} in {period}",
            self.ages[vanished]
        ))
    }

    fn old_age_fault(&self) -> Option<String> {
        let period = self.period;
        let mut peak: Option<(AgeGroup, f64)> = None;
        for (&age, &rate) in self.ages.iter().zip(self.rates) {
            if rate > HIGHEST_RATE && age.start < UNREACHED_AGE {
                return Some(format!(
                    "the rate at {age} is {} a year in {period}",
                    rounded(rate)
                ));
            }
            if f64::from(age.start) < FALL_FADES[0] {
                continue;
            }
            match peak {
                Some((younger, highest)) if rate < LEAST_SHARE * highest => {
                    return Some(format!(
                        "in {period} the rate falls from {} at {younger} to {} at {age}",
                        rounded(highest),
                        rounded(rate)
                    ));
                }
                Some((_, highest)) if rate <= highest => {}
                _ => peak = Some((age, rate)),
            }
        }
        None
    }
}

/// The present's life expectancy, from the table's first age to its last.
struct Expectancy {
    /// The present's rates, with every gap filled.
    rates: Array1<f64>,
    years: f64,
    lowest: f64,
    highest: f64,
}

impl Expectancy {
    fn of(ages: &[AgeGroup], history: &History) -> Option<Self> {
        if ages[ages.len() - 1].start < OLD_AGE || history.rates[0].is_nan() {
            return None;
        }
        let mut rates = history.rates.clone();
        for x in 1..rates.len() {
            // Where the oldest are too few to have a rate, or a death, the age before stands in.
            if rates[x].is_nan() || (rates[x] == 0.0 && ages[x].start >= OLD_AGE) {
                rates[x] = rates[x - 1];
            }
        }
        let years = years_lived(ages, |x| rates[x]);
        let (mut lowest, mut highest) = (years, years);
        for observed in history.schedules() {
            let is_usable =
                |x: usize| !observed[x].is_nan() && (observed[x] > 0.0 || ages[x].width.is_some());
            let years = years_lived(ages, |x| if is_usable(x) { observed[x] } else { rates[x] });
            lowest = lowest.min(years);
            highest = highest.max(years);
        }
        highest.is_finite().then_some(Self {
            rates,
            years,
            lowest,
            highest,
        })
    }

    fn fault(&self, step: &Step) -> Option<String> {
        let gain_at = |pace: &dyn Fn(AgeGroup) -> f64| {
            let rate = |x: usize| self.rates[x] * (pace(step.ages[x]) * step.years).exp();
            years_lived(step.ages, rate) - self.years
        };
        let forecast = years_lived(step.ages, |x| step.rates[x]);
        let is_too_high = forecast > self.highest + SPARE_YEARS
            && forecast > self.highest + SPARE_YEARS + gain_at(&|age| -fastest_fall(age));
        let is_too_low = forecast < self.lowest - SPARE_YEARS
            && forecast < self.lowest - SPARE_YEARS + gain_at(&|_| FASTEST_RISE);
        if !(is_too_high || is_too_low) {
            return None;
        }
        let first = step.ages[0].start;
        let what = match step.ages[step.ages.len() - 1].end() {
            None => format!("life expectancy at {first}"),
            Some(end) => format!("the time lived between {first} and {end}"),
        };
        let reached = if forecast < 1000.0 {
            format!("{forecast:.0}")
        } else {
            "over 1,000".into()
        };
        Some(format!(
            "{what} goes from about {:.0} years to {reached} by {}",
            self.years, step.period
        ))
    }
}

fn fastest_fall(age: AgeGroup) -> f64 {
    let faded = (age.middle() - FALL_FADES[0]) / (FALL_FADES[1] - FALL_FADES[0]);
    FASTEST_FALL[0] + (FASTEST_FALL[1] - FASTEST_FALL[0]) * faded.clamp(0.0, 1.0)
}

/// The years lived in these ages by someone who enters the first, with a constant hazard in each.
fn years_lived(ages: &[AgeGroup], rate_at: impl Fn(usize) -> f64) -> f64 {
    let (mut alive, mut years) = (1.0, 0.0);
    for (x, age) in ages.iter().enumerate() {
        let rate = rate_at(x).max(f64::MIN_POSITIVE);
        let dying = age
            .width
            .map_or(1.0, |width| -(-rate * f64::from(width)).exp_m1());
        years += alive * dying / rate;
        alive *= 1.0 - dying;
    }
    years
}

/// To two significant digits.
fn rounded(rate: f64) -> String {
    if rate == 0.0 {
        return "0".into();
    }
    if !(1e-6..1e6).contains(&rate) {
        return format!("{rate:.1e}");
    }
    let decimals = (1.0 - rate.log10().floor()).max(0.0) as usize;
    format!("{rate:.decimals$}")
}
