//! The HTML that figures and tables share, and how it reaches a notebook.

use crate::message::Message;

/// Inline, so that a warning stands out in any notebook, on a light or a dark page.
const WARNING_STYLE: &str = "margin:0.5em 0;padding:0.4em 0.8em;text-align:left;\
                             border-left:5px solid #D55E00;background:rgba(213,94,0,0.14)";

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
    // Users' text must not be able to end the block.
    let content = content.replace("\nEVCXR_", "\n EVCXR_");
    println!("EVCXR_BEGIN_CONTENT {mime}\n{content}\nEVCXR_END_CONTENT");
}

/// A paragraph for each message, the warnings first.
pub(super) fn messages_html(messages: &[Message]) -> String {
    let (mut warnings, mut notes) = (String::new(), String::new());
    for message in messages {
        let mut text = escape(message.text());
        if let Some(remedy) = message.remedy() {
            text += &format!(" {}", with_code(remedy));
        }
        if message.is_warning() {
            warnings += &format!(
                "<p class=\"graunt-warning\" style=\"{WARNING_STYLE}\"><b>Warning.</b> {text}</p>"
            );
        } else {
            notes += &format!("<p class=\"graunt-note\"><small>{text}</small></p>");
        }
    }
    warnings + &notes
}

/// Sets what is in backticks as code.
fn with_code(remedy: &str) -> String {
    let mut html = String::new();
    for (i, part) in remedy.split('`').enumerate() {
        if i % 2 == 0 {
            html += &escape(part);
        } else {
            html += &format!("<code>{}</code>", escape(part));
        }
    }
    html
}
