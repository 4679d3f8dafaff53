//! Saves fits of many shapes, and records what they and the other stored files forecast.
//! `make record-released` runs it against the release itself.

use graunt::prelude::*;
use graunt::write::{self, Stored};
use serde_json::{Map, Value, json};
use std::path::{Path, PathBuf};

const STEPS: [usize; 4] = [1, 2, 10, 40];

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut arguments = std::env::args().skip(1);
    let usage = "give the folder of stored files, and the release's commit";
    let folder = PathBuf::from(arguments.next().ok_or(usage)?);
    let release = arguments.next().ok_or(usage)?;
    save_fits(&folder)?;

    let mut forecasts = Map::new();
    for entry in std::fs::read_dir(&folder)? {
        let path = entry?.path();
        if let Some(rates) = point_forecasts(&path)? {
            let name = path.file_stem().ok_or("a file has no name")?;
            forecasts.insert(name.to_string_lossy().into(), rates);
        }
    }
    let record = json!({
        "recorded": format!("by `make record-released`, from commit {release}"),
        "steps": STEPS,
        "rates by file, table and step": forecasts,
    });
    write::file(
        folder.with_extension("recorded.json"),
        &format!("{record}\n"),
    )?;
    Ok(())
}

fn save_fits(folder: &Path) -> graunt::Result<()> {
    let denmark = graunt::read::bundled("denmark")?;
    let (women, men) = (
        denmark.table("DNK", Sex::Female)?,
        denmark.table("DNK", Sex::Male)?,
    );
    let abridged = |table: &Mortality| table.select_years(1995, 2012)?.abridge(90);
    let older = men.select_years(1998, 2012)?.select_ages(70, 84)?;
    let china = graunt::read::bundled("world")?.table("CHN", Sex::Female)?;

    let recommended = Recommended::new();
    let every_age = women.select_years(2005, 2012)?;
    save(
        folder,
        "recommended-every-age",
        recommended.fit(&every_age)?,
    )?;
    save(
        folder,
        "recommended-decades-of-rates",
        recommended.fit(&china)?,
    )?;
    let five_yearly = men.pool_periods(5)?.abridge(95)?.select_ages(50, 95)?;
    save(
        folder,
        "recommended-five-years",
        recommended.shock_years(&[2007]).fit(&five_yearly)?,
    )?;

    let lee_carter = LeeCarter::new()
        .components(2)
        .adjust(Adjust::LifeExpectancy)
        .jump_off(JumpOff::Observed)
        .index_model(IndexModel::AutoArima);
    save(
        folder,
        "lee-carter-arima",
        lee_carter.fit(&abridged(&men)?)?,
    )?;
    let group = [abridged(&women)?, abridged(&men)?];
    save(
        folder,
        "li-lee-observed",
        LiLee::new().jump_off(JumpOff::Observed).fit(&group)?,
    )?;

    let one_component = Improvement::lee_carter().components(Components::Static);
    save(folder, "improvement-static", one_component.fit(&older)?)?;
    save(
        folder,
        "improvement-uncentred",
        Improvement::uncentred().fit(&older)?,
    )?;

    let mut weights = Array2::ones(older.rates().dim());
    weights.column_mut(14).fill(0.0);
    for model in [
        CountModel::lee_carter().weights(weights),
        CountModel::cbd().deaths(Deaths::Binomial),
        CountModel::m7().clip_cohorts(3),
        CountModel::plat(),
    ] {
        save(
            folder,
            &format!("counts-{}", model.name()),
            model.fit(&older)?,
        )?;
    }
    let opposed = CountModel::renshaw_haberman()
        .clip_cohorts(3)
        .fit(&women.select_ages(65, 79)?)?;
    save(folder, "counts-renshaw-haberman", opposed)
}

/// A file that is there already is never replaced.
fn save(folder: &Path, name: &str, fit: impl Stored) -> graunt::Result<()> {
    let path = folder.join(format!("{name}.json"));
    if path.exists() {
        return Ok(());
    }
    write::save(path, &fit)
}

/// None for a kind that doesn't forecast.
fn point_forecasts(path: &Path) -> graunt::Result<Option<Value>> {
    let outlook = Outlook::new(STEPS[STEPS.len() - 1]);
    let forecasts = match write::stored_kind(path)?.as_str() {
        LeeCarterFit::KIND => vec![write::load::<LeeCarterFit>(path)?.forecast(outlook)?],
        CountFit::KIND => vec![write::load::<CountFit>(path)?.forecast(outlook)?],
        CountBootstrap::KIND => vec![write::load::<CountBootstrap>(path)?.forecast(outlook)?],
        ImprovementFit::KIND => vec![write::load::<ImprovementFit>(path)?.forecast(outlook)?],
        RecommendedFit::KIND => vec![write::load::<RecommendedFit>(path)?.forecast(outlook)?],
        LiLeeFit::KIND => write::load::<LiLeeFit>(path)?.forecast(outlook)?,
        _ => return Ok(None),
    };
    let by_step = |forecast: &Forecast| STEPS.map(|step| forecast.rates.column(step - 1).to_vec());
    Ok(Some(json!(
        forecasts.iter().map(by_step).collect::<Vec<_>>()
    )))
}
