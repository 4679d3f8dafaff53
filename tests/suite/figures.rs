//! Sliders, shared scales and the layout of panels.

use crate::common::fails;
use graunt::prelude::*;

fn line_to(top: f64) -> Chart {
    let fixed = Chart::new("x", "y").faint("fixed", [0.0, 1.0], [0.0, 0.5]);
    fixed.line("moving", [0.0, 1.0], [0.0, top])
}

fn slider() -> Slider {
    let mut slider = Slider::new("Top");
    for top in [1.0, 5.0, 20.0] {
        slider.add(top, line_to(top));
    }
    slider
}

fn still(chart: Chart) -> String {
    chart.figure("").unwrap().to_svg()
}

#[test]
fn each_frame_is_its_chart_on_the_scale_of_all() {
    for top in [1.0, 5.0, 20.0] {
        let shared = slider().start_at(top).figure("").unwrap();
        assert_eq!(shared.to_svg(), still(line_to(top).y_covers(0.0, 20.0)));
        let own = slider().own_scales().start_at(top).figure("").unwrap();
        assert_eq!(own.to_svg(), still(line_to(top)));
    }
}

#[test]
fn what_frames_share_is_stored_once_and_one_frame_shows() {
    let html = slider().start_at(5.0).figure("").unwrap().to_html();
    assert_eq!(html.matches(">x</text>").count(), 1);
    let frames = html.split("class=\"graunt-frame\" display=\"").skip(1);
    let shown: Vec<bool> = frames.map(|rest| rest.starts_with("inline")).collect();
    assert_eq!(shown, [false, true, false]);
}

#[test]
fn a_sliders_text_stays_text() {
    let text = "\"><i>é</script>";
    let mut slider = Slider::new(text);
    for title in ["é", "è"] {
        slider.add(text, line_to(1.0).title(title));
    }
    let html = slider.figure(text).unwrap().to_html();
    assert!(!html.contains("<i>") && html.matches("</script>").count() == 1);
}

#[test]
fn a_sliders_mistakes_are_named() {
    fails(Slider::new("Top").figure(""), &["no frame"]);
    fails(slider().start_at(2).figure(""), &["1, 5, 20"]);
    let mut uneven = slider();
    uneven.add_panels("pair", vec![line_to(1.0), line_to(2.0)]);
    fails(uneven.figure(""), &["\"pair\" has 2 charts, not 1"]);
    let mut broken = slider();
    broken.add(0, line_to(1.0).bars("short", [1.0], [1.0, 2.0]));
    fails(broken.figure(""), &["\"short\""]);
}

#[test]
fn only_scales_with_one_title_are_shared() {
    let other = line_to(1.0).axes("x", "z");
    let charts = show::one_scale(vec![line_to(1.0), line_to(9.0), other.clone()]);
    assert_eq!(
        still(charts[0].clone()),
        still(line_to(1.0).y_covers(0.0, 9.0))
    );
    assert_eq!(still(charts[2].clone()), still(other));

    let map = |size: f64| Chart::new("", "").grid("r", ["a"], ["b", "c"], &array![[size, -size]]);
    let darkest = "#A63A00";
    let maps = show::one_scale(vec![map(1.0), map(4.0)]);
    assert!(still(map(1.0)).contains(darkest) && still(maps[1].clone()).contains(darkest));
    assert!(!still(maps[0].clone()).contains(darkest));
}

#[test]
fn a_grid_can_run_from_its_least_value_to_its_greatest() {
    let map = Chart::new("", "").grid("r", ["a"], ["b", "c"], &array![[-9.0, -2.0]]);
    let svg = still(map.dark_to_light());
    assert!(svg.contains("fill=\"#440154\" d=") && svg.contains("fill=\"#FDE725\" d="));
}

#[test]
fn three_panels_share_a_row_and_four_make_two() {
    for (panels, rows) in [(1, 1), (2, 1), (3, 1), (4, 2), (6, 2)] {
        let html = Figure::new(vec![line_to(1.0); panels], "")
            .unwrap()
            .to_html();
        assert_eq!(html.matches("graunt-row").count(), rows);
    }
}

#[test]
fn awkward_values_draw_in_every_mark() {
    for values in [
        vec![],
        vec![0.0],
        vec![f64::NAN, f64::INFINITY],
        vec![-1e300, 1e-300],
    ] {
        let chart = Chart::new("x", "y")
            .bars("a", &values, &values)
            .diagonal("b");
        let dots = Chart::new("x", "").dots("c", "d", &values);
        let empty = Chart::new("", "").grid("e", [""; 0], [""; 0], &Array2::zeros((0, 0)));
        let charts = show::one_scale(vec![chart.clone().log_x(), chart, dots, empty]);
        assert!(!Figure::new(charts, "").unwrap().to_svg().contains("NaN"));
    }
}

#[test]
fn a_tables_integers_take_no_decimals() {
    let frame = graunt::polars::df!("years" => [39], "rate" => [2.0]).unwrap();
    let html = Table::from_frame(&frame, "").decimals(2).to_html().unwrap();
    assert!(html.contains(">39<") && html.contains(">2.00<"));
}
