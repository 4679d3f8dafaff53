//! The role that each heading of a row claims.

use super::role::{Claim, Role};
use crate::read::options::{Column, Reader};
use crate::read::sheets::{Row, Sheet};
use crate::read::vocabulary::{
    AgeLabel, PeriodLabel, Value, ValueHeading, numbers, rank_in, same_name, words,
};

// Names are compared in lower case with everything but letters and digits removed. Where a table
// has several of one list, the earliest wins.
const AGE: &str = "agegroup agegroups agegrp singleyearages fiveyearagegroups tenyearagegroups \
    age ages ageyears ageinyears ageband ageclass agerange ageinterval agex agegrpstart agestart x \
    edad";
const YEAR: &str = "year years period calendaryear time timeperiod yr yearofdeath date periodo";
const COHORT: &str = "cohort birthyear yearofbirth birthcohort";
const TRIANGLE: &str = "triangle triangles lexis lexistriangle tri";
const SEX: &str = "sex gender sexo";
const NAME: &str =
    "popname population country countryname name location entity geo countryorarea pop";
const CODE: &str = "countrycode code iso3 iso3code iso locid popcode";
const DIMENSION: &str = "race singlerace6 region censusregion state county province district \
    area ethnicity hispanicorigin education cause causeofdeath icdchapter variant scenario group";
const MEASURE: &str = "measure statistic variable indicator quantity item";
/// The rest of a life table, and other columns that repeat what is read.
const DERIVED: &str = "ax lx dx tx ex px sx sexid agegrpspan midperiod notes openinterval";
/// Columns that only a life table has.
const LIFE_TABLE: [&str; 3] = ["lx", "ax", "tx"];

const LABEL_LISTS: [(&str, Role); 9] = [
    (AGE, Role::Age),
    (YEAR, Role::Year),
    (COHORT, Role::Cohort),
    (TRIANGLE, Role::Triangle),
    (SEX, Role::Sex),
    (CODE, Role::Code),
    (MEASURE, Role::Measure),
    (NAME, Role::Name),
    (DIMENSION, Role::Name),
];

/// A column is judged to hold numbers by this many cells that are not missing...
const SAMPLE_CELLS: usize = 3;
/// ...among this many rows, counting the header.
const SAMPLE_ROWS: usize = 50;

/// A row of a sheet, taken as its headings.
pub(super) struct Headings<'a> {
    reader: &'a Reader,
    sheet: &'a Sheet,
    index: usize,
    row: Row<'a>,
    /// Each heading as the lists spell it.
    names: Vec<String>,
    /// Each heading as a heading for numbers, if it can be one.
    values: Vec<Option<ValueHeading>>,
    is_life_table: bool,
    has_exposure: bool,
}

impl<'a> Headings<'a> {
    pub(super) fn new(reader: &'a Reader, sheet: &'a Sheet, index: usize) -> Self {
        let row = sheet.row(index);
        let names: Vec<String> = row.cells().map(|cell| words(cell).concat()).collect();
        let values: Vec<_> = row.cells().map(ValueHeading::parse).collect();
        let is_life_table = names.iter().any(|name| LIFE_TABLE.contains(&name.as_str()));
        let has_exposure = values.iter().flatten().any(|v| v.is_surely_exposure());
        Self {
            reader,
            sheet,
            index,
            row,
            names,
            values,
            is_life_table,
            has_exposure,
        }
    }

    pub(super) fn claims(&self) -> Vec<Claim> {
        let columns = 0..self.row.width();
        columns.map(|column| self.claim(column)).collect()
    }

    /// Whether the first heading has no letter or digit.
    pub(super) fn first_is_blank(&self) -> bool {
        self.names[0].is_empty()
    }

    fn claim(&self, column: usize) -> Claim {
        let heading = self.row.cell(column);
        if let Some(role) = self.role_given(heading) {
            return Claim::firm(role);
        }
        if self.is_redundant(column) {
            return Claim::firm(Role::Redundant);
        }
        if self.is_second_count(column) {
            return Claim::firm(Role::Unknown);
        }
        if let Some(named) = self.as_value(column) {
            return Claim::usual(Role::Value(named.value), named.rank);
        }
        for (list, role) in LABEL_LISTS {
            if let Some(position) = rank_in(list, &self.names[column]) {
                return Claim::usual(role, position);
            }
        }
        Claim::firm(self.role_of_unlisted(heading))
    }

    /// The role that the caller gave this heading.
    fn role_given(&self, heading: &str) -> Option<Role> {
        let mut given = self.reader.columns.iter();
        let (part, _) = given.find(|(_, name)| same_name(name, heading))?;
        let role = match *part {
            Column::Age => Role::Age,
            Column::Year => Role::Year,
            Column::Sex => Role::Sex,
            Column::Population => Role::Name,
            Column::Value(quantity) => Role::Value(Value::given(quantity, heading)),
        };
        Some(role)
    }

    fn is_redundant(&self, column: usize) -> bool {
        let name = &self.names[column];
        // Outside a life table, `dx` and `ex` are deaths and exposures.
        let is_derived = rank_in(DERIVED, name).is_some()
            && (self.is_life_table || self.values[column].is_none());
        is_derived || self.is_small_twin(column) || self.is_coded_twin(name)
    }

    /// Whether it is `dx` beside `Dx`, or `ex` beside `Ex`. The capitals are the counts.
    fn is_small_twin(&self, column: usize) -> bool {
        let name = &self.names[column];
        let is_capital_twin = |other: usize| {
            self.names[other] == *name && self.row.cell(other).starts_with(['D', 'E'])
        };
        matches!(name.as_str(), "dx" | "ex")
            && self.row.cell(column).starts_with(['d', 'e'])
            && (0..self.row.width()).any(is_capital_twin)
    }

    /// Whether it is like `Year Code` beside `Year`. A population's code is kept, as an alias.
    fn is_coded_twin(&self, name: &str) -> bool {
        let Some(twin) = name.strip_suffix("code") else {
            return false;
        };
        !twin.is_empty()
            && self.names.iter().any(|other| other == twin)
            && rank_in(CODE, name).is_none()
    }

    /// Beside an exposure column, a population column of numbers is a second count, unless it comes
    /// first, where names do.
    fn is_second_count(&self, column: usize) -> bool {
        self.has_exposure
            && matches!(self.names[column].as_str(), "population" | "pop")
            && column > 0
            && self.holds_numbers(column)
    }

    /// `Population` may head names or exposures, so its cells decide.
    fn as_value(&self, column: usize) -> Option<ValueHeading> {
        let named = self.values[column]?;
        let may_be_names = rank_in(NAME, &self.names[column]).is_some();
        if may_be_names && (self.has_exposure || !self.holds_numbers(column)) {
            return None;
        }
        Some(named)
    }

    fn role_of_unlisted(&self, heading: &str) -> Role {
        let mut summed = self.reader.sum_over.iter();
        if summed.any(|name| same_name(name, heading)) {
            Role::Name
        } else if PeriodLabel::parse(heading).is_some() {
            Role::OneYear
        } else if let Some(AgeLabel::Span(_)) = AgeLabel::parse(heading) {
            Role::OneAge
        } else {
            Role::Unknown
        }
    }

    fn holds_numbers(&self, column: usize) -> bool {
        let end = self.sheet.len().min(self.index + SAMPLE_ROWS);
        (self.index + 1..end)
            .map(|below| self.sheet.row(below).cell(column))
            .filter(|cell| !numbers::is_missing(cell))
            .take(SAMPLE_CELLS)
            .all(numbers::is_number)
    }
}
