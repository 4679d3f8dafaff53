//! Figures and tables that display themselves in a notebook.
//!
//! A [`Chart`] is one pair of axes, and a [`Figure`] is one or more charts with a caption. The
//! functions here make the usual charts of mortality, which take further layers like any other.
//! A cell shows only its last value, so end it with one figure or table.

mod axes;
mod canvas;
mod chart;
mod colour;
mod display;
mod draw;
mod figure;
mod key;
mod layer;
mod marks;
mod names;
mod plots;
mod scale;
mod table;

pub use chart::Chart;
pub use figure::Figure;
pub use plots::{fan, lexis, over_age_and_time, rainbow, residual_map};
pub use table::Table;

/// Text made safe for HTML.
pub(crate) fn escape(text: &str) -> String {
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
        .replace(['\n', '\r'], " ")
}

/// Hands one representation of a cell's value to the kernel.
pub(crate) fn emit(mime: &str, content: &str) {
    println!(
        "EVCXR_BEGIN_CONTENT {mime}\n{}\nEVCXR_END_CONTENT",
        content.replace("\nEVCXR_", "\n EVCXR_")
    );
}

/// A paragraph for each note.
fn notes_html(notes: &[String]) -> String {
    notes
        .iter()
        .map(|note| {
            format!(
                "<p class=\"graunt-note\"><small>{}</small></p>",
                escape(note)
            )
        })
        .collect()
}
