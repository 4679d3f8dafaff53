//! The paper's populations and years.

use crate::Result;
use crate::data::{PanelArray, Sex};
use crate::life_table::abridged_life_table_rates;
use crate::read::bundled;
use crate::studies::course::Course;

const COMPLETE: [&str; 38] = [
    "AUS", "AUT", "BEL", "BGR", "BLR", "CAN", "CHE", "CZE", "DEUTE", "DEUTW", "DNK", "ESP", "EST",
    "FIN", "FRATNP", "GBRTENW", "GBR_NIR", "GBR_SCO", "HUN", "IRL", "ISL", "ITA", "JPN", "LTU",
    "LUX", "LVA", "NLD", "NOR", "NZL_MA", "NZL_NM", "NZL_NP", "POL", "PRT", "RUS", "SVK", "SWE",
    "UKR", "USA",
];
const INCOMPLETE: [&str; 2] = ["CHL", "TWN"];
/// The bundled countries that are, or are most like, the paper's.
const STAND_INS: [&str; 38] = [
    "AUS", "AUT", "BEL", "BGR", "BLR", "CAN", "CHE", "CHL", "CZE", "DEU", "DNK", "ESP", "EST",
    "FIN", "FRA", "GBR", "GRC", "HRV", "HUN", "IRL", "ISL", "ISR", "ITA", "JPN", "LTU", "LUX",
    "LVA", "NLD", "NOR", "NZL", "POL", "PRT", "RUS", "SVK", "SVN", "SWE", "UKR", "USA",
];

const FIRST_YEAR: i32 = 1960;
const LAST_YEAR: i32 = 2004;
const YEARS_IN_PERIOD: u32 = 5;
const TOP_AGE: u32 = 105;

/// The 38 populations with no missing cell: life-table rates for 1960-2004 in five-year periods.
/// On the bundled data, 38 countries every tenth year.
///
/// # Errors
/// If the course's data can't be read, or lack a population's deaths and exposures by single ages.
pub fn complete_array(course: &Course) -> Result<PanelArray> {
    if course.uses_hmd() {
        life_table_array(course, &COMPLETE)
    } else {
        bundled("world")?
            .select_populations(&STAND_INS)?
            .log_array()
    }
}

/// The same with Chile and Taiwan, whose early periods are missing. On the bundled data, the
/// complete array with Chile hidden to 1990 and Greece to 1960.
///
/// # Errors
/// As [`complete_array`].
pub fn incomplete_array(course: &Course) -> Result<PanelArray> {
    if course.uses_hmd() {
        life_table_array(course, &[&COMPLETE[..], &INCOMPLETE].concat())
    } else {
        let complete = complete_array(course)?;
        complete.hide("CHL", 1950, 1990)?.hide("GRC", 1950, 1960)
    }
}

fn life_table_array(course: &Course, codes: &[&str]) -> Result<PanelArray> {
    let pooled = course
        .populations(codes)?
        .select_sexes(&[Sex::Female, Sex::Male])?
        .select_years(FIRST_YEAR, LAST_YEAR)?
        .map(&|table| table.pool_periods(YEARS_IN_PERIOD))?;
    abridged_life_table_rates(&pooled, TOP_AGE)?.log_array()
}
