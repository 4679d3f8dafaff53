//! Finding the header, and the part that each column plays.

use super::hints::Said;
use super::labels::{self, AgeLabel, words};
use super::sheet::{HEADER_SEARCH, Row, Sheet};
use super::{Column, Decimal, Quantity, Reader, numbers};
use crate::data::Sex;

// Names are compared in lower case with everything but letters and digits removed. Where a table
// has several of one list, the earliest wins.
const AGE: &str = "agegroup agegroups agegrp singleyearages fiveyearagegroups tenyearagegroups age ages ageyears ageinyears ageband ageclass agerange ageinterval agex agegrpstart agestart x";
const YEAR: &str = "year years period calendaryear time timeperiod yr yearofdeath date";
const COHORT: &str = "cohort birthyear yearofbirth birthcohort";
const SEX: &str = "sex gender";
const NAME: &str =
    "popname population country countryname name location entity geo countryorarea pop";
const CODE: &str = "countrycode code iso3 iso3code iso locid popcode";
const DIMENSION: &str = "race singlerace6 region censusregion state county province district area ethnicity hispanicorigin education cause causeofdeath icdchapter variant scenario group";
const MEASURE: &str = "measure statistic variable indicator quantity item";
const DEATHS: &str = "deaths death numberofdeaths deathcount deathcounts ndeaths dx dxt d dth";
const EXPOSURE: &str = "exposure exposures exposuretorisk personyears pyears pyrs py centralexposure expo ex ext e midyearpopulation populationsize popsize population pop";
const RATES: &str = "rate rates mx nmx mxt deathrate deathrates mortalityrate mortalityrates cruderate centraldeathrate mortality";
const PROBABILITIES: &str =
    "qx nqx q probability probabilities probabilityofdying probabilityofdeath deathprobability";
/// The rest of a life table, and other columns that repeat what is read.
const DERIVED: &str = "ax lx dx tx ex px sx sexid agegrpspan midperiod notes openinterval";

fn rank(list: &str, name: &str) -> Option<usize> {
    list.split(' ').position(|usual| usual == name)
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Role {
    Age,
    Year,
    Cohort,
    Sex,
    /// Part of the population's name.
    Name,
    /// Another name for the population.
    Code,
    /// Says which quantity the row holds.
    Measure,
    Value(Value),
    /// A column of numbers headed by its year.
    OneYear,
    /// A column of numbers headed by its age.
    OneAge,
    Redundant,
    Unknown,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Value {
    pub(super) quantity: Option<Quantity>,
    pub(super) sex: Option<Sex>,
    pub(super) per: Option<f64>,
    pub(super) in_thousands: bool,
}

pub(super) struct Header {
    pub(super) row: usize,
    pub(super) roles: Vec<Role>,
    /// Whether the next row looks like data under it.
    pub(super) confirmed: bool,
}

impl Header {
    pub(super) fn find(&self, role: Role) -> Option<usize> {
        self.roles.iter().position(|&other| other == role)
    }

    pub(super) fn all(&self, role: Role) -> Vec<usize> {
        (0..self.roles.len())
            .filter(|&column| self.roles[column] == role)
            .collect()
    }

    pub(super) fn period(&self) -> Option<usize> {
        self.find(Role::Year).or(self.find(Role::Cohort))
    }
}

pub(super) fn same_name(a: &str, b: &str) -> bool {
    a == b || (!words(a).is_empty() && words(a) == words(b))
}

/// The first row that gives ages and years and has data under it, or else the first that gives them.
pub(super) fn find_header(reader: &Reader, sheet: &Sheet) -> Option<Header> {
    let candidate = |row: usize| {
        let mut header = Header {
            row,
            roles: roles(reader, sheet, row),
            confirmed: false,
        };
        let (age, period) = (header.find(Role::Age), header.period());
        let complete = (age.is_some()
            && (period.is_some() || header.find(Role::OneYear).is_some()))
            || (period.is_some() && header.find(Role::OneAge).is_some());
        let is_data = |next: Row| {
            age.is_some_and(|c| labels::age(next.cell(c)).is_some())
                || period.is_some_and(|c| labels::period(next.cell(c)).is_some())
        };
        header.confirmed = row + 1 < sheet.len() && is_data(sheet.row(row + 1));
        // A title with a year and some numbers in it can pass for a wide table's header.
        let plausible = header.confirmed || age.is_some();
        (complete && plausible).then_some(header)
    };
    let mut candidates = (0..sheet.len().min(HEADER_SEARCH))
        .filter(|&row| sheet.row(row).len() > 1)
        .filter_map(candidate);
    let first = candidates.next()?;
    if first.confirmed {
        Some(first)
    } else {
        candidates.find(|header| header.confirmed).or(Some(first))
    }
}

/// A heading for numbers, such as `Female`, `deaths_male` or `Rate per 1,000`, and its rank.
pub(super) fn value_named(heading: &str) -> Option<(Value, usize)> {
    let (said, mut words) = (Said::by(heading), words(heading));
    let is_unit = |word: &String| {
        (word == "per" && said.per.is_some())
            || (said.in_thousands && (word == "in" || word == "thousands"))
    };
    words.truncate(words.iter().position(is_unit).unwrap_or(words.len()));
    let sex = words
        .iter()
        .position(|word| labels::sex(word).is_some() && word != "t")
        .and_then(|at| labels::sex(&words.remove(at)));
    words.retain(|word| word != "sexes");
    let name = words.concat();
    let deaths = if said.per.is_some() {
        Quantity::Rates
    } else {
        Quantity::Deaths
    };
    let lists = [
        (DEATHS, deaths),
        (EXPOSURE, Quantity::Exposure),
        (RATES, Quantity::Rates),
        (PROBABILITIES, Quantity::Probabilities),
    ];
    let found = lists
        .into_iter()
        .find_map(|(list, quantity)| Some((quantity, rank(list, &name)?)));
    let unlabelled =
        (name.is_empty() && sex.is_some()) || rank("value values obsvalue", &name).is_some();
    let value = Value {
        quantity: found.map(|(quantity, _)| quantity),
        sex,
        per: said.per,
        in_thousands: said.in_thousands,
    };
    (found.is_some() || unlabelled).then_some((value, found.map_or(0, |(_, rank)| rank)))
}

fn roles(reader: &Reader, sheet: &Sheet, index: usize) -> Vec<Role> {
    let row = sheet.row(index);
    let names: Vec<String> = row.cells().map(|cell| words(cell).concat()).collect();
    let life_table = names
        .iter()
        .any(|name| ["lx", "ax", "tx"].contains(&name.as_str()));
    let holds_numbers = |column: usize| {
        let cells = (index + 1..sheet.len().min(index + 50)).map(|i| sheet.row(i).cell(column));
        cells
            .filter(|cell| !numbers::is_missing(cell))
            .take(3)
            .all(|cell| {
                [Decimal::Point, Decimal::Comma]
                    .iter()
                    .any(|&mark| numbers::parse(cell, mark).is_some())
            })
    };
    let has_exposure = row
        .cells()
        .filter_map(value_named)
        .any(|(value, rank)| value.quantity == Some(Quantity::Exposure) && rank < 4);
    let role = |column: usize| -> (Role, usize) {
        let (heading, name) = (row.cell(column), names[column].as_str());
        if let Some((part, _)) = reader
            .columns
            .iter()
            .find(|(_, given)| same_name(given, heading))
        {
            let said = Said::by(heading);
            let value = |quantity| {
                Role::Value(Value {
                    quantity: Some(quantity),
                    sex: said.sex,
                    per: said.per,
                    in_thousands: said.in_thousands,
                })
            };
            let role = match *part {
                Column::Age => Role::Age,
                Column::Year => Role::Year,
                Column::Sex => Role::Sex,
                Column::Population => Role::Name,
                Column::Value(quantity) => value(quantity),
            };
            return (role, 0);
        }
        let is_twin = name
            .strip_suffix("code")
            .is_some_and(|base| !base.is_empty() && names.iter().any(|other| other == base));
        if rank(DERIVED, name).is_some() && (life_table || value_named(heading).is_none())
            || (is_twin && rank(CODE, name).is_none())
        {
            return (Role::Redundant, 0);
        }
        let value = value_named(heading)
            .filter(|_| rank(NAME, name).is_none() || (holds_numbers(column) && !has_exposure));
        let lists = [
            (AGE, Role::Age),
            (YEAR, Role::Year),
            (COHORT, Role::Cohort),
            (SEX, Role::Sex),
            (CODE, Role::Code),
            (MEASURE, Role::Measure),
            (NAME, Role::Name),
            (DIMENSION, Role::Name),
        ];
        let listed = lists
            .into_iter()
            .find_map(|(list, role)| Some((role, 1 + rank(list, name)?)));
        // Beside an exposure column, a population column of large numbers is a second count.
        let second_count = has_exposure
            && matches!(name, "population" | "pop")
            && column > 0
            && holds_numbers(column);
        match (value, listed) {
            _ if second_count => (Role::Unknown, 0),
            (Some((value, rank)), _) => (Role::Value(value), 1 + rank),
            (_, Some(listed)) => listed,
            _ if reader
                .sum_over
                .iter()
                .any(|given| same_name(given, heading)) =>
            {
                (Role::Name, 0)
            }
            _ if labels::period(heading).is_some() => (Role::OneYear, 0),
            _ if matches!(
                labels::age(heading),
                Some(AgeLabel::Bare(_) | AgeLabel::Range(..) | AgeLabel::Open(_))
            ) =>
            {
                (Role::OneAge, 0)
            }
            _ => (Role::Unknown, 0),
        }
    };
    settle((0..row.len()).map(role).collect(), &names)
}

/// Keeps one column for each single role, and decides between the long and the wide layouts.
fn settle(ranked: Vec<(Role, usize)>, names: &[String]) -> Vec<Role> {
    let rivals = |a: Role, b: Role| match (a, b) {
        (Role::Value(a), Role::Value(b)) => (a.quantity, a.sex) == (b.quantity, b.sex),
        _ => {
            a == b
                && matches!(
                    a,
                    Role::Age | Role::Year | Role::Cohort | Role::Sex | Role::Code | Role::Measure
                )
        }
    };
    let contenders: Vec<_> = ranked
        .iter()
        .filter(|(role, _)| rivals(*role, *role))
        .take(100)
        .collect();
    let outranked = |role: Role, rank: usize| {
        contenders
            .iter()
            .any(|(other, better)| rivals(role, *other) && *better < rank)
    };
    let mut roles: Vec<Role> = ranked
        .iter()
        .map(|&(role, rank)| {
            if outranked(role, rank) {
                Role::Unknown
            } else {
                role
            }
        })
        .collect();
    let count = |roles: &[Role], role: Role| roles.iter().filter(|&&other| other == role).count();
    let has_period = count(&roles, Role::Year) + count(&roles, Role::Cohort) > 0;
    // A matrix written by R or pandas leaves its first heading blank.
    if names[0].is_empty() && !has_period && count(&roles, Role::Age) == 0 {
        match (count(&roles, Role::OneYear), count(&roles, Role::OneAge)) {
            (2.., _) => roles[0] = Role::Age,
            (_, 2..) => roles[0] = Role::Year,
            _ => {}
        }
    }
    let (has_age, has_period) = (
        count(&roles, Role::Age) > 0,
        has_period || roles[0] == Role::Year,
    );
    let wide = (!has_period && count(&roles, Role::OneYear) > 0)
        || (!has_age && count(&roles, Role::OneAge) > 1);
    for role in &mut roles {
        match *role {
            Role::OneYear if has_period => *role = Role::Unknown,
            Role::OneAge if has_age || !wide => *role = Role::Unknown,
            Role::Value(_) if wide => *role = Role::Unknown,
            _ => {}
        }
    }
    roles
}
