use crate::common::*;
use graunt::prelude::*;
use serde_json::Value;

/// Standard output if it succeeds, or else standard error.
fn run(arguments: &str) -> Result<String, String> {
    let output = std::process::Command::new(env!("CARGO_BIN_EXE_graunt"))
        .args(arguments.split(' '))
        .output()
        .unwrap();
    let [out, error] =
        [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    assert!(
        !error.contains("panicked") && (output.status.success() || out.is_empty()),
        "{error}"
    );
    if output.status.success() {
        Ok(out)
    } else {
        Err(error)
    }
}

fn json(arguments: &str) -> Value {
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
fn every_model_forecasts_and_a_saved_one_forecasts_the_same() {
    let folder = tempfile::tempdir().unwrap();
    let (data, path) = (
        "denmark --sex female --ages 60-80",
        folder.path().join("fit.json"),
    );
    for model in "recommended lee-carter poisson-lee-carter cbd apc m7 plat renshaw-haberman dynamic-improvement static-uncentred dynamic-functional li-lee no-change".split(' ') {
        let direct = run(&format!("forecast {data} --model {model} --horizon 2")).unwrap();
        assert_eq!(direct.lines().count(), 43);
        if !["li-lee", "no-change"].contains(&model) {
            run(&format!("fit {data} --model {model} --save {}", path.display())).unwrap();
            assert_eq!(run(&format!("forecast --fitted {} --horizon 2", path.display())).unwrap(), direct);
        }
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
        ("forecast world --horizon 1", "--population"),
        ("forecast denmark --horizon 100000", "from 1 to 500"),
        ("forecast denmark --horizon 1 --adjust dt", "--adjust"),
        ("backtest usa --model cbd --holdout 2", "every fit failed"),
        ("unit-root usa --bootstrap 99999999", "1000000"),
        ("impute world --ranks 1,2", "one for each mode"),
        ("show nowhere.csv", "no such file"),
    ];
    for (arguments, part) in cases {
        let message = run(arguments).unwrap_err();
        assert!(message.contains(part), "{arguments}: {message}");
    }
}
