//! Which files of a folder or zip to read. An HMD download says the same thing in many ways.

use super::hints::{HmdName, is_code};
use super::{Quantity, Reader};
use crate::message::abbreviated;
use crate::{Error, Result};
use std::collections::BTreeMap;

/// The country in a path like `AUS/STATS/Mx_1x1.txt`.
pub(super) fn stats_folder_code(path: &str) -> Option<String> {
    let mut folders = path.rsplit(['/', '\\']).skip(1);
    folders
        .next()
        .filter(|folder| *folder == "STATS")
        .and(folders.next())
        .filter(|code| is_code(code))
        .map(String::from)
}

fn is_table(path: &str) -> bool {
    let lower = path.to_lowercase();
    let aside = |part: &str| {
        (part.starts_with('.') && part != ".")
            || ["__macosx", "~$", "readme", "licen"]
                .iter()
                .any(|start| part.starts_with(start))
    };
    [".txt", ".csv", ".tsv", ".tab", ".xlsx", ".zip"]
        .iter()
        .any(|end| lower.ends_with(end))
        && !lower.split('/').any(aside)
}

/// The chosen members' positions, each with the country code of its folder.
pub(super) fn choose(
    reader: &Reader,
    root: &str,
    members: &[String],
    notes: &mut Vec<String>,
) -> Result<Vec<(usize, Option<String>)>> {
    let tables: Vec<usize> = (0..members.len())
        .filter(|&i| is_table(&members[i]))
        .collect();
    let folder_code = |i: usize| {
        let inner = members[i]
            .rsplit('/')
            .nth(1)
            .filter(|folder| is_code(folder))
            .map(String::from);
        stats_folder_code(&format!("{root}/{}", members[i])).or(inner)
    };
    let mut by_owner: BTreeMap<String, Vec<(usize, HmdName)>> = BTreeMap::new();
    for &i in &tables {
        if let Some(name) = HmdName::parse(&members[i]) {
            by_owner
                .entry(
                    name.code
                        .clone()
                        .or_else(|| folder_code(i))
                        .unwrap_or_else(|| owning_folder(&members[i])),
                )
                .or_default()
                .push((i, name));
        }
    }
    // Beside files for each country, one with no country is the pooled copy of them.
    if by_owner.len() > 1 {
        by_owner.remove("");
    }
    let is_wanted = |owner: &String| {
        reader
            .populations
            .iter()
            .any(|wanted| wanted.eq_ignore_ascii_case(owner))
    };
    let all_named = !reader.populations.is_empty()
        && by_owner.keys().filter(|owner| is_wanted(owner)).count() == reader.populations.len();
    let mut chosen: Vec<usize> = Vec::new();
    let mut passed_over: Vec<usize> = tables
        .iter()
        .copied()
        .filter(|&i| HmdName::parse(&members[i]).is_none())
        .collect();
    for (_, files) in by_owner
        .iter()
        .filter(|(owner, _)| !all_named || is_wanted(owner))
    {
        let best = best_set(reader, files);
        passed_over.extend(files.iter().map(|(i, _)| *i).filter(|i| !best.contains(i)));
        chosen.extend(best);
    }
    if chosen.is_empty() {
        chosen = std::mem::take(&mut passed_over);
    }
    if chosen.is_empty() {
        return Err(Error::input(
            root,
            None,
            "it holds no .txt, .csv, .tsv or .xlsx table",
            "Give the folder or zip that has the data files",
        ));
    }
    if !passed_over.is_empty() {
        let names = abbreviated(passed_over.iter().map(|&i| &members[i]), 3);
        notes.push(format!(
            "{root}: read the finest HMD tables, counts before rates, and passed over {names}."
        ));
    }
    Ok(chosen.into_iter().map(|i| (i, folder_code(i))).collect())
}

/// The path's folders that are not named for a statistic.
fn owning_folder(path: &str) -> String {
    let is_statistic = |folder: &str| {
        [
            "death",
            "exposure",
            "mx",
            "lt_",
            "ltper",
            "ltcoh",
            "population",
            "stats",
        ]
        .iter()
        .any(|word| folder.to_lowercase().contains(word))
    };
    path.rsplit('/')
        .skip(1)
        .filter(|folder| !is_statistic(folder))
        .collect()
}

/// At the finest grouping that has one: deaths with exposures, else rates (with exposures if they
/// are there), else life tables, else deaths with January populations.
fn best_set(reader: &Reader, files: &[(usize, HmdName)]) -> Vec<usize> {
    let matches =
        |name: &HmdName, quantity| name.basis == reader.basis && name.quantity == quantity;
    let mut groupings: Vec<(u32, u32)> =
        files.iter().filter_map(|(_, name)| name.grouping).collect();
    groupings.sort_unstable_by_key(|&(age, period)| (period, age));
    let at = |grouping: (u32, u32)| {
        let of = |quantity: Quantity, life_table: bool| {
            files
                .iter()
                .filter(|(_, name)| {
                    name.grouping == Some(grouping)
                        && matches(name, quantity)
                        && name.sex.is_some() == life_table
                })
                .map(|(i, _)| *i)
                .collect::<Vec<_>>()
        };
        let [deaths, exposure, rates, january] = [
            Quantity::Deaths,
            Quantity::Exposure,
            Quantity::Rates,
            Quantity::JanuaryPopulation,
        ]
        .map(|q| of(q, false));
        let both = |a: &[usize], b: &[usize]| {
            if a.is_empty() || b.is_empty() {
                Vec::new()
            } else {
                [a, b].concat()
            }
        };
        [
            both(&deaths, &exposure),
            both(&rates, &exposure),
            rates,
            of(Quantity::Rates, true),
            both(&deaths, &january),
        ]
        .into_iter()
        .find(|set| !set.is_empty())
    };
    // The HMD's zips by statistic hold half a set each, and the other half may be another input.
    let half = |grouping: &(u32, u32)| {
        let is_half = |name: &HmdName| {
            name.grouping == Some(*grouping)
                && (matches(name, Quantity::Deaths) || matches(name, Quantity::Exposure))
        };
        files
            .iter()
            .find(|(_, name)| is_half(name))
            .map(|(i, _)| vec![*i])
    };
    groupings
        .iter()
        .copied()
        .find_map(at)
        .or_else(|| groupings.iter().find_map(half))
        .unwrap_or_default()
}
