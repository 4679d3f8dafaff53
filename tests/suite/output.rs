use crate::common::*;
use graunt::prelude::*;
use graunt::write;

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

#[test]
fn warnings_stand_out_above_notes_and_stay_text() {
    let messages = [
        Message::note("A <i>note</i>."),
        Message::warning("A <i>doubt</i>.").with_remedy("Use `pool_top` & <go>."),
    ];
    let table = Table::new("").text("x", ["y"]).messages_of(&messages[..]);
    let figure = Chart::new("x", "y")
        .figure("")
        .unwrap()
        .messages_of(&messages[..]);
    for html in [
        table.to_html().unwrap(),
        figure.to_html(),
        messages.to_html().unwrap(),
    ] {
        let warning = "<b>Warning.</b> A &lt;i&gt;doubt&lt;/i&gt;. Use <code>pool_top</code> &amp; &lt;go&gt;.";
        let note = "<small>A &lt;i&gt;note&lt;/i&gt;.</small>";
        assert!(html.find(warning).unwrap() < html.find(note).unwrap());
    }
}

#[test]
fn a_forecasts_plain_notes_and_its_messages_agree() {
    let forecast = NoChange::new()
        .forecast(&denmark(Sex::Male), Outlook::new(1))
        .unwrap();
    let mut forecast = forecast.with_message(Message::warning("Doubt.").with_remedy("Stop."));
    assert!(forecast.has_warning() && forecast.notes[1] == "Doubt. Stop.");
    forecast.notes = vec!["Mine.".into()];
    assert_eq!(forecast.messages(), [Message::note("Mine.")]);
}

#[test]
fn fits_keep_their_released_frames() {
    let sexes = [Sex::Female, Sex::Male].map(|sex| denmark(sex).select_ages(60, 67).unwrap());
    let cases = [
        ("lee-carter", "term a b1 k1"),
        ("m7", "term a b1 k1 b2 k2 b3 k3 g"),
        ("static-improvement", "term a b1 k1"),
        ("recommended", "age 60 61 62 63 64 65 66 67"),
    ];
    let first_column = |name: &str, tables: &[Mortality]| {
        let model = graunt::models::find(name)
            .unwrap()
            .build(&Default::default())
            .unwrap();
        let csv = write::csv(&model.fit(tables).unwrap().to_frame().unwrap()).unwrap();
        let mut cells: Vec<_> = csv
            .lines()
            .map(|line| line.split(',').next().unwrap())
            .collect();
        cells.dedup();
        cells.join(" ")
    };
    for (name, expected) in cases {
        assert_eq!(first_column(name, &sexes[..1]), expected);
    }
    let group = first_column("li-lee", &sexes);
    assert!(group.starts_with("term DNK female a DNK female b1 DNK female k1 DNK female b2"));
    assert!(group.ends_with("DNK male k2"));
}
