use crate::common::*;
use graunt::prelude::*;
use graunt::write::{self, Stored};
use std::path::Path;

fn small(sex: Sex) -> Mortality {
    denmark(sex)
        .select_ages(60, 67)
        .unwrap()
        .select_years(2003, 2012)
        .unwrap()
}

/// Every kind, as format version 1 wrote it, must load and lose nothing. Never rewrite these files.
#[test]
fn files_of_format_version_1_open_whole() {
    fn reopened<T: Stored>() -> T {
        let path =
            Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/stored/v1/{}.json", T::KIND));
        let (model, file): (T, serde_json::Value) = (
            write::load(&path).unwrap(),
            serde_json::from_slice(&std::fs::read(&path).unwrap()).unwrap(),
        );
        assert_eq!(serde_json::to_value(&model).unwrap(), file["model"]);
        model
    }
    let (saved, outlook) = (reopened::<Forecast>(), Outlook::new(2).paths(2));
    all_close(
        &reopened::<LeeCarterFit>().forecast(outlook).unwrap().rates,
        &saved.rates,
        1e-12,
    );
    let others = [
        reopened::<CountFit>().forecast(outlook),
        reopened::<CountBootstrap>().forecast(outlook),
        reopened::<ImprovementFit>().forecast(outlook),
        reopened::<RecommendedFit>().forecast(outlook),
        reopened::<LiLeeFit>()
            .forecast(outlook)
            .map(|mut both| both.remove(0)),
    ];
    others.into_iter().for_each(|forecast| {
        close(
            (forecast.unwrap().rates / &saved.rates).mean().unwrap(),
            1.0,
            0.15,
        )
    });
    assert_eq!(
        (
            reopened::<UnitRootTest>().years,
            reopened::<SeparableFit>().covariance.ranks(),
            reopened::<Posterior>().missing.len()
        ),
        (10, vec![1, 0, 2], 1)
    );
}

#[test]
fn a_saved_model_forecasts_the_same_and_a_damaged_one_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    let (path, fit) = (
        folder.path().join("fit.json"),
        CountModel::apc()
            .clip_cohorts(1)
            .fit(&small(Sex::Male))
            .unwrap(),
    );
    write::save(&path, &fit).unwrap();
    let outlook = Outlook::new(5).paths(3);
    assert_eq!(
        write::load::<CountFit>(&path)
            .unwrap()
            .forecast(outlook)
            .unwrap(),
        fit.forecast(outlook).unwrap()
    );
    fails(write::load::<LeeCarterFit>(&path), &["kind counts"]);
    let text = std::fs::read_to_string(&path).unwrap();
    for (changed, part) in [
        (text.replace("\"version\":1", "\"version\":2"), "Upgrade"),
        (text.replace("[8,10]", "[10,8]"), "changed"),
        (text[..200].into(), "truncated"),
    ] {
        write::file(&path, &changed).unwrap();
        fails(write::load::<CountFit>(&path), &["fit.json", part]);
    }
    fails(
        write::file(folder.path().join("absent/fit.json"), ""),
        &["absent"],
    );
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[test]
fn users_text_stays_text() {
    let name = "<b>A&B</b>";
    let chart = Chart::new(name, name)
        .title(name)
        .line(name, [0.0, 1.0], [0.0, 1.0])
        .named_points(&[name.into()], [0.5], [0.5]);
    let figure = chart.figure(name).unwrap().notes(&[name.into()]);
    for markup in [
        figure.to_html(),
        figure.to_svg(),
        Table::new(name)
            .text(name, [name])
            .notes(&[name.into()])
            .to_html()
            .unwrap(),
    ] {
        assert!(
            !markup.contains("<b>") && markup.matches("&lt;b&gt;A&amp;B&lt;/b&gt;").count() >= 5
        );
    }
    let frame = Table::new("")
        .text("=name", ["=1+1", "@x", "a\"b"])
        .numbers("value", [-1.5, f64::NAN, 2.0])
        .to_frame()
        .unwrap();
    assert_eq!(
        write::csv(&frame).unwrap(),
        "'=name,value\n'=1+1,-1.5\n'@x,\n\"a\"\"b\",2\n"
    );
    let parsed: serde_json::Value = serde_json::from_str(&write::json(&frame).unwrap()).unwrap();
    assert_eq!(
        parsed,
        serde_json::json!([{"=name": "=1+1", "value": -1.5}, {"=name": "@x", "value": null}, {"=name": "a\"b", "value": 2.0}])
    );
}

#[test]
fn awkward_values_draw_and_mistakes_are_reported() {
    for values in [
        vec![],
        vec![1.0],
        vec![0.0, 0.0],
        vec![f64::NAN, f64::INFINITY],
        vec![-1e300, 1e-300, 1e100],
    ] {
        let chart = Chart::new("x", "y")
            .line("a", &values, &values)
            .band("b", &values, &values, &values)
            .histogram("c", &values);
        let boxes = Chart::new("x", "").box_plot("d", "e", &values);
        assert!(
            !Figure::new(vec![chart.clone().log_y(), chart, boxes], "")
                .unwrap()
                .to_svg()
                .contains("NaN")
        );
    }
    let empty = from_rates(Array2::zeros((1, 1)));
    assert!(
        Figure::new(vec![show::lexis(&empty), show::rainbow(&empty)], "")
            .unwrap()
            .to_html()
            .contains("aria-label=\"Age against Year")
    );
    fails(
        Chart::new("x", "y")
            .line("short", [1.0, 2.0], [1.0])
            .figure(""),
        &["\"short\" has 2 x values and 1"],
    );
    fails(
        show::residual_map(&empty, &Array2::zeros((2, 2))).figure(""),
        &["heat map"],
    );
}
