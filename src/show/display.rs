//! How each result shows itself when it ends a notebook cell.

use super::{Chart, Figure, Table};
use crate::Result;
use crate::data::{Mortality, Panel};
use crate::evaluate::{BacktestResults, HeldOut, Quality};
use crate::forecast::Forecast;
use crate::life_table::{LifeExpectancy, LifeTable, Valuation};
use crate::models::separable::{Posterior, RankPath, SeparableFit};
use crate::models::{
    coherent::LiLeeFit, counts::CountFit, functional::ImprovementFit, lee_carter::LeeCarterFit,
    recommended::RecommendedFit, unit_root::UnitRootTest,
};
use crate::write::Tidy;

macro_rules! displays {
    ($($type:ty => |$value:ident| $shown:expr;)*) => {$(
        impl $type {
            /// Shows it in a notebook.
            pub fn evcxr_display(&self) {
                let $value = self;
                match $shown {
                    Ok(shown) => shown.evcxr_display(),
                    Err(error) => eprintln!("{error}"),
                }
            }
        }
    )*};
}

displays! {
    Chart => |chart| chart.clone().figure(&chart.description());
    Mortality => |data| table(data, &format!("{}, {}-{}.", data.name(), data.first_year(), data.last_year()), data.notes()).map(|table| table.max_rows(8));
    Panel => |panel| Result::<_>::Ok(contents(panel));
    Forecast => |f| table(f, &format!("The {} forecast for {} {}, with {}% intervals.", f.model, f.population, f.sex, f.level), &f.notes).map(|table| table.max_rows(8));
    LifeTable => |t| t.to_frame().map(|frame| Table::from_frame(&frame.drop_many(["population", "sex", "period"]), &format!("The life table of {} {}, {}.", t.population, t.sex, t.period)));
    LifeExpectancy => |e| table(e, &format!("Life expectancy at {}.", e.age), &[]);
    Valuation => |value| table(value, "The value, with its interval across the paths.", &[]);
    LeeCarterFit => |fit| parameters(fit.charts(), "Lee-Carter", fit.data());
    CountFit => |fit| parameters(fit.charts(), &fit.name(), &fit.data);
    ImprovementFit => |fit| parameters(fit.charts(), "improvement", &fit.data);
    LiLeeFit => |fit| table(fit, "The Li-Lee model's terms.", &[]).map(|table| table.max_rows(8));
    RecommendedFit => |fit| table(fit, "The recommended model's starting rates and current slopes.", fit.data.notes()).map(|table| table.max_rows(8));
    UnitRootTest => |test| table(test, "The unit-root test.", &[&test.notes, test.warning.as_slice()].concat());
    SeparableFit => |fit| table(fit, &format!("Mode tests of a separable fit with log-likelihood {:.1}.", fit.log_likelihood), &fit.warnings);
    RankPath => |path| table(path, "The rank search, with each mode's test statistic.", path.cut_short.as_slice());
    Posterior => |posterior| table(posterior, "The imputed cells.", &posterior.warnings).map(|table| table.max_rows(8));
    BacktestResults => |results| table(results, "Backtest scores.", &results.first_failures());
    HeldOut => |errors| table(errors, "Errors on the hidden cells.", &[]);
    Quality => |quality| table(quality, "Zeros, gaps and outliers.", &[]);
}

fn table(result: &dyn Tidy, caption: &str, notes: &[String]) -> Result<Table> {
    Ok(Table::from_frame(&result.to_frame()?, caption).notes(notes))
}

fn parameters(charts: Vec<Chart>, model: &str, data: &Mortality) -> Result<Figure> {
    Ok(Figure::new(
        charts,
        &format!(
            "The {model} model's terms for {}, {}-{}.",
            data.name(),
            data.first_year(),
            data.last_year()
        ),
    )?
    .notes(data.notes()))
}

fn contents(panel: &Panel) -> Table {
    let column = |cell: fn(&Mortality) -> String| panel.tables().iter().map(cell);
    Table::new("The tables that were read.")
        .text("Table", column(Mortality::name))
        .text(
            "Years",
            column(|table| format!("{}-{}", table.first_year(), table.last_year())),
        )
        .text("Ages", column(Mortality::age_summary))
        .text(
            "Holds",
            column(|table| {
                if table.deaths().is_some() {
                    "deaths and exposures"
                } else {
                    "rates"
                }
                .into()
            }),
        )
        .max_rows(10)
        .notes(&panel.notes())
}
