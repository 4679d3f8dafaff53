//! The columns of a life table, by their symbols and their descriptions.

use super::languages::Term;
use super::words::{has_letter, rank_in, words};
use crate::read::options::Quantity;

/// Words that make a column something about a function, and not the function itself.
const QUALIFIERS: &str = "margin error se sd std variance var ci confidence lower upper lo hi lb ub \
    lcl ucl log ln logit healthy disability change difference percent improvement projection";

/// The most specific first: German describes L(x) as the years lived by the survivors.
const DESCRIPTIONS: [(Term, Function); 6] = [
    (Term::OtherFunction, Function::Other),
    (Term::Expectancy, Function::Of(Quantity::Expectancies)),
    (Term::YearsLived, Function::Of(Quantity::YearsLived)),
    (Term::Probability, Function::Of(Quantity::Probabilities)),
    (Term::Survivors, Function::Of(Quantity::Survivors)),
    (Term::Rate, Function::Of(Quantity::Rates)),
];

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Function {
    Of(Quantity),
    /// One that the reader has no use for, or a margin of error.
    Other,
}

impl Function {
    /// A symbol anywhere in the heading counts for more than the words around it.
    pub(crate) fn named(heading: &str) -> Option<Self> {
        if !has_letter(heading) {
            return None;
        }
        let words = words(heading);
        let function = match Symbol::within(heading) {
            Some(symbol) => symbol.function,
            None => {
                let name = words.concat();
                DESCRIPTIONS
                    .iter()
                    .find(|(term, _)| term.is_within(&name))?
                    .1
            }
        };
        Some(if is_qualified(&words) {
            Self::Other
        } else {
            function
        })
    }
}

pub(crate) fn is_qualified(words: &[String]) -> bool {
    let is_margin = matches!(words, [first, e, ..] if matches!(&**first, "m" | "s") && e == "e");
    is_margin || words.iter().any(|word| rank_in(QUALIFIERS, word).is_some())
}

/// Whether the text has the symbol of the probability of surviving, such as `px` or `p(x)`.
pub(crate) fn mentions_survival_probability(text: &str) -> bool {
    let is_px = |run: &String| matches!(&*run.to_lowercase(), "px" | "npx");
    runs_of_letters(text).iter().any(is_px)
}

/// A symbol such as `qx`, `nLx`, `e(x)` or `l_y`.
#[derive(Clone, Copy)]
pub(crate) struct Symbol {
    function: Function,
    /// Whether its age is y, which actuaries write for women beside x for men.
    pub(crate) is_of_y: bool,
}

impl Symbol {
    /// The first symbol in the heading.
    pub(crate) fn within(heading: &str) -> Option<Self> {
        match &runs_of_letters(heading)[..] {
            [only] if only.eq_ignore_ascii_case("l") => Self::spelt(&format!("{only}x")),
            runs => runs.iter().find_map(|run| Self::spelt(run)),
        }
    }

    fn spelt(part: &str) -> Option<Self> {
        let (letter, age) = match *part.as_bytes() {
            [letter, age] | [b'n' | b'N', letter, age] => (letter, age),
            _ => return None,
        };
        let function = match letter {
            b'm' | b'M' => Function::Of(Quantity::Rates),
            b'q' | b'Q' => Function::Of(Quantity::Probabilities),
            b'l' => Function::Of(Quantity::Survivors),
            b'L' => Function::Of(Quantity::YearsLived),
            b'e' | b'E' => Function::Of(Quantity::Expectancies),
            b'd' | b'D' | b'p' | b'P' | b't' | b'T' | b'a' | b's' | b'S' => Function::Other,
            _ => return None,
        };
        let is_of_y = age == b'y' && b"qled".contains(&letter);
        (is_of_y || age.eq_ignore_ascii_case(&b'x')).then_some(Self { function, is_of_y })
    }
}

/// The parts of a heading that could each be a symbol.
fn runs_of_letters(heading: &str) -> Vec<String> {
    let heading = with_ages_joined(heading);
    let runs = heading.split(|c: char| !c.is_alphabetic());
    runs.map(String::from).collect()
}

/// Closes up the likes of `q_x`, `l ( X )` and `e°x`, so that a symbol is one run of letters.
fn with_ages_joined(heading: &str) -> String {
    const SPELLINGS: [(&str, &str); 5] = [
        ("ₓ", "x"),
        ("e0x", "ex"),
        ("( ", "("),
        (" (X", "X"),
        (" (x", "x"),
    ];
    let respell = |text: String, (from, to): (&str, &str)| text.replace(from, to);
    let heading = SPELLINGS.into_iter().fold(heading.into(), respell);
    // Any other underscore parts words, as in `lx_male`.
    let subscripts = [("_x", "x"), ("_X", "X"), ("_y", "y")];
    let bare = heading.replace(['(', '[', '{', '°', '˚', '\u{30A}'], "");
    subscripts.into_iter().fold(bare, respell)
}
