//! From bytes to text with plain line ends.

use super::source::Document;
use crate::{Error, Result};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// The text, and a note if the code page had to be assumed.
pub(super) fn text(document: &Document, label: Option<&str>) -> Result<(String, Option<String>)> {
    let bytes = document.bytes.as_slice();
    if bytes.starts_with(b"\xD0\xCF\x11\xE0") {
        return Err(document.error(
            None,
            "it is an old or password-protected Excel workbook",
            "Save it as .xlsx or CSV",
        ));
    }
    let unknown = |label| {
        Error::setting(
            "The encoding",
            label,
            "Give a label such as utf-8, windows-1250 or shift_jis",
        )
    };
    let named = label
        .map(|label| Encoding::for_label(label.as_bytes()).ok_or_else(|| unknown(label)))
        .transpose()?;
    let known = Encoding::for_bom(bytes)
        .map(|(encoding, _)| encoding)
        .or(named)
        .or_else(|| unmarked(bytes));
    let (decoded, _, malformed) = known.unwrap_or(WINDOWS_1252).decode(bytes);
    let line_of = |mark: char| {
        decoded
            .find(mark)
            .map(|at| decoded[..at].matches('\n').count() + 1)
    };
    if malformed || decoded.contains('\0') {
        let remedy = "Give a CSV, TSV, text, xlsx or zip file; for text in another encoding, name it with --encoding";
        return Err(document.error(
            line_of('\0').or(line_of('\u{FFFD}')),
            "it is not text, or is damaged or truncated",
            remedy,
        ));
    }
    let opening: String = decoded
        .trim_start()
        .chars()
        .take(600)
        .collect::<String>()
        .to_lowercase();
    if opening.starts_with('<')
        && ["<!doctype", "<html", "<head", "<body", "<?xml"]
            .iter()
            .any(|tag| opening.contains(tag))
    {
        return Err(document.error(
            Some(1),
            "it is a web page (HTML), probably a saved login page, and not data",
            "Log in to the site, then download the file again",
        ));
    }
    if opening.is_empty() {
        return Err(document.error(None, "it is empty", "Download or save it again"));
    }
    let note = known.is_none().then(|| {
        format!(
            "{} is not Unicode and was read as Windows-1252. If names look wrong, pass --encoding.",
            document.name
        )
    });
    let text = decoded.trim_end_matches('\u{1A}');
    Ok((
        if text.contains('\r') {
            text.replace("\r\r\n", "\n")
                .replace("\r\n", "\n")
                .replace('\r', "\n")
        } else {
            text.into()
        },
        note,
    ))
}

/// UTF-16 shows itself by a zero in every other byte.
fn unmarked(bytes: &[u8]) -> Option<&'static Encoding> {
    let head = &bytes[..bytes.len().min(400)];
    let mostly_zero = |offset: usize| {
        4 * head
            .iter()
            .skip(offset)
            .step_by(2)
            .filter(|&&byte| byte == 0)
            .count()
            > head.len()
    };
    match (mostly_zero(0), mostly_zero(1)) {
        (false, true) => Some(UTF_16LE),
        (true, false) => Some(UTF_16BE),
        _ => std::str::from_utf8(bytes).is_ok().then_some(UTF_8),
    }
}
