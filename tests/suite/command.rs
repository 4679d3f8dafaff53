use crate::common::*;
use graunt::prelude::*;
use serde_json::Value;

/// Standard output and standard error if it succeeds, or else standard error.
pub fn run_with_messages(arguments: &str) -> Result<(String, String), String> {
    let output = std::process::Command::new(env!("CARGO_BIN_EXE_graunt"))
        .args(arguments.split(' '))
        .output()
        .unwrap();
    let [out, error] =
        [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    assert!(
        !error.contains("panicked") && !error.contains('`'),
        "{error}"
    );
    if !output.status.success() {
        assert_eq!(out, "");
        return Err(error);
    }
    let is_labelled = |line: &str| line.starts_with("note: ") || line.starts_with("warning: ");
    assert!(error.lines().all(is_labelled), "{error}");
    Ok((out, error))
}

pub fn run(arguments: &str) -> Result<String, String> {
    run_with_messages(arguments).map(|(out, _)| out)
}

/// The rows of one table in a forecast of several, as a forecast of it alone prints them.
fn rows_of(forecasts: &str, table: &str) -> String {
    let starts = ["population,sex,".to_string(), format!("{table},")];
    let rows = forecasts
        .lines()
        .filter_map(|line| starts.iter().find_map(|start| line.strip_prefix(start)));
    rows.map(|row| format!("{row}\n")).collect()
}

pub fn json(arguments: &str) -> Value {
    serde_json::from_str(&run(arguments).unwrap()).unwrap()
}

#[test]
fn each_table_has_its_fixed_columns() {
    let cases = [
        (
            "show denmark --sex male --years 1974 --ages 0-1",
            "population,sex,period,age,deaths,exposure,rate\nDNK,male,1974,0,459,35963.33,",
            2,
        ),
        (
            "forecast denmark --sex female --horizon 3 --max-age 90",
            "period,age,rate,lower,upper\n2013,0,",
            3 * 91,
        ),
        (
            "backtest denmark --model cbd --holdout 4 --horizon 2 --ages 60-80",
            "population,sex,model,horizon,mafe,rmsfe,score,cpd,failed\nDNK,female,cbd,1,",
            12,
        ),
        (
            "life-table denmark --sex total --years 2010 --abridge --max-age 85",
            "population,sex,period,age,mx,qx,ax,lx,dx,Lx,Tx,ex\nDNK,total,2010,0,",
            19,
        ),
    ];
    for (arguments, start, rows) in cases {
        let text = run(arguments).unwrap();
        assert!(
            text.starts_with(start) && text.lines().count() == rows + 1,
            "{arguments}\n{text}"
        );
    }
}

#[test]
fn estimates_are_the_librarys() {
    let men = denmark(Sex::Male).select_ages(55, 89).unwrap();
    let fit = json("fit denmark --sex male --ages 55-89 --model lee-carter --adjust dt");
    assert_eq!(
        fit["k"],
        serde_json::json!(
            LeeCarter::new()
                .adjust(Adjust::Deaths)
                .fit(&men)
                .unwrap()
                .k()
                .to_vec()
        )
    );
    let fit = json("fit denmark --sex male --ages 55-89 --model m7 --clip-cohorts 3");
    assert_eq!(
        (&fit["parameters"], &fit["converged"]),
        (&(3 * 39 + 67 - 3).into(), &true.into())
    );
    let test = json("unit-root denmark --sex male --ages 55-89 --form published");
    assert_eq!(
        test["statistic"],
        UnitRoot::new()
            .form(Form::Published)
            .test(&men)
            .unwrap()
            .statistic
    );
}

#[test]
fn every_model_in_the_catalogue_is_fitted_saved_loaded_and_forecast() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let path = file.path().display();
    for entry in graunt::models::catalogue() {
        let takes_group = entry.build(&Default::default()).unwrap().takes_group();
        let (sexes, tables) = if takes_group {
            ("female,male", 2)
        } else {
            ("female", 1)
        };
        let data = format!(
            "denmark --sex {sexes} --ages 60-80 --model {}",
            entry.name()
        );
        let direct = run(&format!("forecast {data} --horizon 2")).unwrap();
        assert_eq!(direct.lines().count(), 1 + tables * 2 * 21, "{data}");
        assert!(json(&format!("fit {data} --save {path}")).is_object());
        assert_eq!(
            run(&format!("forecast --fitted {path} --horizon 2")).unwrap(),
            direct,
            "{data}"
        );
    }
}

#[test]
fn fits_keep_their_released_keys() {
    let keys = |object: &Value| {
        object
            .as_object()
            .unwrap()
            .keys()
            .cloned()
            .collect::<Vec<_>>()
            .join(" ")
    };
    let fit = |model| {
        json(&format!(
            "fit denmark --sex male --ages 60-80 --model {model}"
        ))
    };
    let cases = [
        (
            "lee-carter",
            "a ages b further_components k notes periods population sex share",
        ),
        (
            "recommended",
            "ages jump_off notes periods population sex slope variation",
        ),
        (
            "static-uncentred",
            "ages bandwidth components mean notes orders periods population scores sex",
        ),
        ("li-lee", "b k members"),
        (
            "cbd",
            "a ages aic b bic cells cohorts converged deviance g k log_likelihood notes \
             parameters periods population sex",
        ),
    ];
    for (model, expected) in cases {
        assert_eq!(keys(&fit(model)), expected);
    }
    assert_eq!(
        keys(&fit("li-lee")["members"][1]),
        "a ages b k notes periods population sex"
    );
}

#[test]
fn several_populations_or_sexes_are_each_forecast() {
    let forecast =
        |selection: &str| run(&format!("forecast world {selection} --horizon 2")).unwrap();
    let all = forecast("--population NOR,SWE --sex female,male");
    assert!(all.starts_with("population,sex,period,age,rate,lower,upper\nNOR,female,2030,0,"));
    assert_eq!(all.lines().count(), 1 + 4 * 2 * 22);
    assert_eq!(
        rows_of(&all, "SWE,male"),
        forecast("--population SWE --sex male")
    );
    assert_eq!(
        rows_of(&forecast("--population NOR,SWE"), "NOR,total"),
        forecast("--population NOR")
    );
    assert_eq!(
        rows_of(&forecast("--sex male"), "SWE,male"),
        rows_of(&all, "SWE,male")
    );
}

#[test]
fn li_lee_takes_the_selection_as_its_group() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let path = file.path().display();
    let data = "world --population DNK,NOR,SWE --sex male --model li-lee";
    let printed = run(&format!("forecast {data} --horizon 3")).unwrap();

    let world = graunt::read::bundled("world").unwrap();
    let group = ["DNK", "NOR", "SWE"].map(|code| world.table(code, Sex::Male).unwrap());
    let outlook = Outlook::new(3).target(Target::Observed);
    let forecasts = LiLee::new().fit(&group).unwrap().forecast(outlook).unwrap();
    assert_eq!(
        printed,
        graunt::write::csv(&forecasts.to_frame().unwrap()).unwrap()
    );
    run(&format!("fit {data} --save {path}")).unwrap();
    assert_eq!(
        run(&format!("forecast --fitted {path} --horizon 3")).unwrap(),
        printed
    );

    // One table alone is fitted with its other sex.
    let sweden = |sex| {
        run(&format!(
            "forecast world --population SWE --sex {sex} --model li-lee --horizon 1"
        ))
    };
    assert_eq!(
        rows_of(&sweden("female,male").unwrap(), "SWE,female"),
        sweden("female").unwrap()
    );
}

#[test]
fn a_table_that_fails_among_several_is_named_in_a_warning() {
    let arguments =
        "forecast denmark --sex female,total --model lee-carter --horizon 1 --ages 1-12";
    let (out, messages) = run_with_messages(&format!("{arguments} --years 1974-2006")).unwrap();
    assert!(
        out.starts_with("population,sex,") && !out.contains("female") && out.contains("DNK,total")
    );
    assert!(
        messages.starts_with("warning: No forecast for DNK female") && messages.contains("--zeros")
    );
}

#[test]
fn warnings_and_notes_are_labelled_and_name_flags() {
    let women = "denmark --sex female --ages 65-79 --clip-cohorts 3 --model renshaw-haberman";
    for arguments in [
        format!("fit {women}"),
        format!("forecast {women} --horizon 1"),
        format!("backtest {women} --holdout 1"),
    ] {
        let (_, messages) = run_with_messages(&arguments).unwrap();
        assert!(
            messages.lines().all(|line| line.starts_with("warning: ")),
            "{messages}"
        );
        assert!(
            messages.contains("--trendless-cohorts"),
            "{arguments}: {messages}"
        );
    }
    let filled =
        "forecast denmark --sex female,male --model lee-carter --zeros half-death --horizon 1";
    let (_, messages) = run_with_messages(filled).unwrap();
    assert!(messages.starts_with("note: DNK female: ") && messages.contains("\nnote: DNK male: "));
}

#[test]
fn every_flag_in_the_wording_table_exists() {
    let help = run("fit --help").unwrap() + &run("annuity --help").unwrap();
    let table = include_str!("../../src/message/wording.rs");
    let words = table
        .split(['"', ' '])
        .filter(|word| word.starts_with("--"));
    let flags: Vec<_> = words.collect();
    assert!(flags.len() > 20);
    for flag in flags {
        assert!(
            help.contains(&format!("{flag} ")) || help.contains(&format!("{flag}\n")),
            "{flag}"
        );
    }
}

#[test]
fn impute_prints_the_cells_that_a_file_lacks() {
    let folder = tempfile::tempdir().unwrap();
    let (path, whole) = (
        folder.path().join("north.csv"),
        run("show world --population DNK,FIN,NOR,SWE,ISL").unwrap(),
    );
    std::fs::write(
        &path,
        whole
            .lines()
            .filter(|line| !line.starts_with("NOR,male,1980"))
            .map(|line| format!("{line}\n"))
            .collect::<String>(),
    )
    .unwrap();
    let imputed = run(&format!(
        "impute {} --ranks 1,2,2,3 --sweeps 200",
        path.display()
    ))
    .unwrap();
    assert!(
        imputed.starts_with("population,sex,period,age,rate,lower,upper\n")
            && imputed.lines().count() == 23
    );
    let rate = |text: &str, column: usize| {
        text.lines()
            .find(|line| line.starts_with("NOR,male,1980,70-74"))
            .unwrap()
            .split(',')
            .nth(column)
            .unwrap()
            .parse::<f64>()
            .unwrap()
    };
    close(rate(&imputed, 4) / rate(&whole, 6), 1.0, 0.1);
}

#[test]
fn mistakes_name_their_remedy() {
    let cases = [
        ("fit denmark --sex female --model lee-carter", "--zeros"),
        ("show denmark --population SWE", "Choose one of DNK"),
        ("show denmark --years 1900-2000", "1974-2012"),
        ("forecast denmark --years 2000 --horizon 1", "more years"),
        ("fit world --model recommended", "--population"),
        ("unit-root denmark --sex female,male", "one sex"),
        (
            "forecast denmark --sex female,male --horizon 0",
            "from 1 to 500",
        ),
        ("forecast denmark --horizon 100000", "from 1 to 500"),
        ("forecast denmark --horizon 1 --adjust dt", "--adjust"),
        ("backtest usa --model cbd --holdout 2", "every fit failed"),
        (
            "backtest denmark --sex female --model lee-carter --holdout 2",
            "--zeros",
        ),
        ("unit-root usa --bootstrap 99999999", "1000000"),
        ("impute world --ranks 1,2", "one for each mode"),
        ("show nowhere.csv", "no such file"),
    ];
    for (arguments, part) in cases {
        let message = run(arguments).unwrap_err();
        assert!(message.contains(part), "{arguments}: {message}");
    }
}

#[test]
fn together_fits_the_tables_jointly_in_forecasts_and_backtests() {
    let data = "denmark --ages 60-80";
    let joint = run(&format!("forecast {data} --together --horizon 30")).unwrap();
    let pair = [Sex::Female, Sex::Male].map(|sex| denmark(sex).select_ages(60, 80).unwrap());
    let outlook = Outlook::new(30).target(Target::Observed);
    let expected = Together::new()
        .fit(&pair)
        .unwrap()
        .forecast(outlook)
        .unwrap();
    assert_eq!(
        joint,
        graunt::write::csv(&expected.to_frame().unwrap()).unwrap()
    );
    let men = run(&format!(
        "forecast {data} --sex male --together --horizon 30"
    ))
    .unwrap();
    assert_eq!(men, rows_of(&joint, "DNK,male"));

    let backtest = |flag| run(&format!("backtest {data} --holdout 2{flag}")).unwrap();
    let together = backtest(" --together");
    assert!(together.contains("DNK,male,recommended,1,") && together != backtest(""));
    let refusal = run(&format!(
        "forecast {data} --together --model cbd --horizon 1"
    ))
    .unwrap_err();
    assert!(refusal.contains("--model recommended"), "{refusal}");
}

#[test]
fn shocks_are_reported_and_their_flags_reach_the_model() {
    let data = "nchs --sex male --years 2001-2021";
    let forecast =
        |flags| run_with_messages(&format!("forecast {data} --horizon 2{flags}")).unwrap();
    let (usual, notes) = forecast("");
    assert!(
        notes.contains("2020 (+") && notes.contains("--no-shocks"),
        "{notes}"
    );
    for flags in [" --no-shocks", " --half-life 3", " --long-term-rate -0.5"] {
        assert_ne!(forecast(flags).0, usual, "{flags}");
    }
    assert!(
        run(&format!("excess {data}"))
            .unwrap()
            .contains("USA,male,2021,65,rate,")
    );
}
