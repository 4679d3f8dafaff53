//! Messages behind the public fields that hold them as plain lines, such as `Forecast::notes`.

use super::added;
use super::note::{Message, Severity};
use serde::{Deserialize, Serialize};

/// The severities and remedies of some lines. The lines decide which messages there are, so a
/// caller who adds or removes one is obeyed.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(transparent)]
pub(crate) struct Details(#[serde(with = "added")] Vec<Message>);

impl Details {
    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Remembers a message, and returns its line.
    pub(crate) fn line_for(&mut self, message: Message) -> String {
        let line = message.to_string();
        let says_more_than_its_line = message.is_warning() || message.remedy().is_some();
        if says_more_than_its_line && !self.0.contains(&message) {
            self.0.push(message);
        }
        line
    }

    /// Adds a message to `lines`, unless it is there already.
    pub(crate) fn add(&mut self, lines: &mut Vec<String>, message: Message) {
        let line = self.line_for(message);
        if !lines.contains(&line) {
            lines.push(line);
        }
    }

    /// The message behind each line. A line with no details has the field's usual severity.
    pub(crate) fn explain(&self, lines: &[String], usual: Severity) -> Vec<Message> {
        let explain = |line: &String| {
            let remembered = self.0.iter().find(|message| message.to_string() == *line);
            remembered
                .cloned()
                .or_else(|| first_release_warning(line))
                .unwrap_or_else(|| Message::new(usual, line.clone()))
        };
        lines.iter().map(explain).collect()
    }
}

/// The first release saved the count models' two warnings as notes, without details.
fn first_release_warning(line: &str) -> Option<Message> {
    const OPPOSED: &str =
        "The period and cohort terms have large opposed trends, so forecasts may be wild.";
    const SIMPLIFY: &str = "Try fewer ages, or a simpler model.";
    if line.starts_with(OPPOSED) {
        return Some(Message::warning(OPPOSED).with_remedy("For those, use `trendless_cohorts`."));
    }
    let unconverged = line.strip_suffix(SIMPLIFY)?;
    Some(Message::warning(unconverged.trim_end()).with_remedy(SIMPLIFY))
}
