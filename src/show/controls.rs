//! The slider and the buttons under a figure, and the script that works them.

use super::html::escape;

/// A slider's name, and its value at each frame.
#[derive(Clone, Debug)]
pub(super) struct Steps {
    pub(super) name: String,
    pub(super) values: Vec<String>,
    pub(super) start: usize,
}

pub(super) fn controls_html(steps: Option<&Steps>) -> String {
    let slider = steps.map(slider_html).unwrap_or_default();
    format!(
        "<div class=\"graunt-controls\">{slider}{}{}</div>",
        button("enlarge", "Enlarge"),
        button("save", "Save")
    )
}

fn button(action: &str, text: &str) -> String {
    format!("<button type=\"button\" data-graunt=\"{action}\">{text}</button>")
}

fn slider_html(steps: &Steps) -> String {
    let name = escape(&steps.name);
    let value = escape(&steps.values[steps.start]);
    let values = escape(&serde_json::Value::from(steps.values.clone()).to_string());
    // Room for the longest value keeps the slider still while it is dragged.
    let lengths = steps.values.iter().map(|value| value.chars().count());
    let longest = lengths.max().unwrap_or(0);
    format!(
        "{}<input type=\"range\" min=\"0\" max=\"{}\" value=\"{}\" autocomplete=\"off\" \
         aria-label=\"{name}\" aria-valuetext=\"{value}\" data-values=\"{values}\">\
         <span class=\"graunt-step\">{name}: <b style=\"min-width:{longest}ch\">{value}</b></span>",
        button("play", "Play"),
        steps.values.len() - 1,
        steps.start,
    )
}

/// Every figure carries these, since a notebook may show any one alone.
pub(super) fn style_and_script() -> String {
    format!(
        "<style>{}</style><script>{}</script>",
        one_line(include_str!("controls.css")),
        one_line(include_str!("controls.js"))
    )
}

/// Without the lines that are comments.
fn one_line(source: &str) -> String {
    let is_code = |line: &&str| !line.starts_with("//") && !line.starts_with("/*");
    let lines: Vec<&str> = source.lines().map(str::trim).filter(is_code).collect();
    lines.join(" ")
}
