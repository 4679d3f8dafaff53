//! Ages, periods and sexes as people write them.

use crate::data::Sex;

/// Lower-case runs of letters and of digits: `Deaths_1x1` gives deaths, 1, x, 1.
pub(super) fn words(text: &str) -> Vec<String> {
    let letters: Vec<char> = text.to_lowercase().chars().collect();
    let kind = |c: &char| (c.is_alphabetic(), c.is_ascii_digit());
    letters
        .chunk_by(|a, b| kind(a) == kind(b))
        .filter(|run| kind(&run[0]) != (false, false))
        .map(String::from_iter)
        .collect()
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum AgeLabel {
    /// One number: a single age, or the start of a group.
    Bare(u32),
    /// The first and last ages.
    Range(u32, u32),
    Open(u32),
    /// A sum over ages.
    All,
    Unknown,
}

/// Lower case, with one kind of dash, no text guard, and no `.0` after a whole number.
fn plain(text: &str) -> String {
    let text = text
        .trim_start_matches('\'')
        .to_lowercase()
        .replace(['‐', '‑', '–', '—', '−'], "-");
    let whole = text.split_once(['.', ',']).filter(|(whole, rest)| {
        whole.parse::<u32>().is_ok()
            && !rest.is_empty()
            && rest.len() < 3
            && rest.bytes().all(|b| b == b'0')
    });
    whole.map_or(text.clone(), |(whole, _)| whole.into())
}

pub(super) fn age(text: &str) -> Option<AgeLabel> {
    const FILLERS: [&str; 14] = [
        "year", "years", "yr", "yrs", "y", "age", "ages", "aged", "old", "of", "and", "or", "than",
        "x",
    ];
    const OPEN: [&str; 9] = [
        "over", "older", "above", "plus", "more", "up", "ge", "open", "p",
    ];
    let text = plain(text);
    let (numbers, rest): (Vec<String>, Vec<String>) = words(&text)
        .into_iter()
        .partition(|word| word.starts_with(|c: char| c.is_ascii_digit()));
    let numbers: Vec<u32> = numbers
        .iter()
        .map(|number| number.parse().ok().filter(|&age| age <= 150 || age == 999))
        .collect::<Option<_>>()?;
    let rest: Vec<&str> = rest
        .iter()
        .map(String::as_str)
        .filter(|word| !FILLERS.contains(word))
        .collect();
    let signs: String = text
        .chars()
        .filter(|c| !c.is_alphanumeric() && !c.is_whitespace() && !"_&()".contains(*c))
        .collect();
    Some(
        match (numbers.as_slice(), rest.as_slice(), signs.as_str()) {
            ([], ["total" | "all" | "tot" | "overall"], "") => AgeLabel::All,
            (
                [],
                ["unknown" | "unk" | "ns" | "unspecified"]
                | ["not", "stated" | "specified" | "known"],
                "",
            ) => AgeLabel::Unknown,
            ([], ["infant" | "infants"], "") => AgeLabel::Range(0, 0),
            (&[start, 999], [], "-") if start < 999 => AgeLabel::Open(start),
            ([999, ..], ..) => return None,
            (&[age], [], "") => AgeLabel::Bare(age),
            (&[age], [], "+" | ">=" | "≥" | "＋") => AgeLabel::Open(age),
            (&[age], [], "-") if text.ends_with('-') => AgeLabel::Open(age),
            (&[age], [word], "" | "+")
                if OPEN.contains(word)
                    && !text.starts_with(['o', 'm'])
                    && !text.starts_with("above") =>
            {
                AgeLabel::Open(age)
            }
            (&[end], [], "<") | (&[end], ["under" | "less" | "lt" | "below"], "") if end > 0 => {
                AgeLabel::Range(0, end - 1)
            }
            (&[first, last], [], "-" | "..") | (&[first, last], ["to" | "t"] | [], "")
                if first <= last =>
            {
                AgeLabel::Range(first, last)
            }
            _ => return None,
        },
    )
}

/// Excel turns `1-4` into `04-Jan`, `1/4/2020` or the day's serial number.
pub(super) fn looks_like_date(text: &str) -> bool {
    const MONTHS: [&str; 15] = [
        "jan", "feb", "mar", "apr", "may", "mai", "jun", "jul", "aug", "sep", "oct", "okt", "nov",
        "dec", "avr",
    ];
    let words = words(text);
    let numbers = words
        .iter()
        .filter(|word| word.parse::<u32>().is_ok())
        .count();
    (numbers > 0
        && words
            .iter()
            .any(|word| MONTHS.iter().any(|month| word.starts_with(month))))
        || numbers >= 3
        || (numbers == 2 && text.contains('/'))
        || text
            .parse::<f64>()
            .is_ok_and(|serial| (3000.0..80_000.0).contains(&serial))
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct PeriodLabel {
    pub(super) first: i32,
    pub(super) last: i32,
    /// `1925-`: on the territory before a change in that year. `1925+` is the one after.
    pub(super) before_change: bool,
}

pub(super) fn period(text: &str) -> Option<PeriodLabel> {
    let mut text = plain(text);
    // A year formatted as a number: 2,000.
    if text.chars().count() == 5
        && text.starts_with(['1', '2'])
        && text[1..].starts_with([',', '.', ' ', '\u{A0}', '\u{202F}'])
    {
        text.remove(1);
    }
    let text = text
        .trim_end_matches("(provisional)")
        .trim_end()
        .trim_start_matches("year")
        .trim_start_matches(['x', 'y', ' ', '_']);
    let year = |digits: &str| {
        digits
            .parse::<i32>()
            .ok()
            .filter(|year| digits.len() == 4 && *year >= 1000)
    };
    let first = year(text.get(..4)?)?;
    let last = match text[4..].replace("to", "-").replace(' ', "").as_str() {
        "" | "+" | "-" => first,
        rest => {
            let digits = rest
                .strip_prefix(['-', '.', '_'])
                .or(text[4..].strip_prefix(' '))?;
            let short = digits
                .parse::<i32>()
                .ok()
                .filter(|_| digits.len() == 2 && rest.starts_with('-'));
            year(digits)
                .or(short.map(|end| first + (end - first).rem_euclid(100)))
                .filter(|last| {
                    (0..if short.is_some() { 20 } else { 200 }).contains(&(last - first))
                })?
        }
    };
    Some(PeriodLabel {
        first,
        last,
        before_change: text.ends_with('-'),
    })
}

pub(super) fn sex(text: &str) -> Option<Sex> {
    match words(text).concat().as_str() {
        "female" | "females" | "f" | "women" | "woman" | "w" => Some(Sex::Female),
        "male" | "males" | "m" | "men" | "man" => Some(Sex::Male),
        "total" | "t" | "both" | "b" | "bothsexes" | "all" | "persons" | "btsx" | "combined" => {
            Some(Sex::Total)
        }
        _ => None,
    }
}

/// A population's name without the apostrophe that keeps `=...` as text in a spreadsheet.
pub(super) fn unguarded(text: &str) -> &str {
    text.strip_prefix('\'')
        .filter(|rest| {
            rest.trim_start_matches('\'')
                .starts_with(['=', '+', '-', '@'])
        })
        .unwrap_or(text)
}
