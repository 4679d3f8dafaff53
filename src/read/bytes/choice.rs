//! Which files of a folder or zip to read. An HMD download says the same thing in many ways.

use super::hmd_name::{Grouping, HmdName, is_country_code, stats_folder_code};
use crate::data::Basis;
use crate::message::{Message, abbreviated};
use crate::read::options::{Quantity, Reader};
use crate::read::vocabulary::contains_any;
use crate::{Error, Result};
use std::collections::BTreeMap;

const TABLE_ENDINGS: [&str; 6] = [".txt", ".csv", ".tsv", ".tab", ".xlsx", ".zip"];
/// How the names of hidden files, lock files and papers about the data begin.
const ASIDE_STARTS: [&str; 5] = [".", "__macosx", "~$", "readme", "licen"];
/// Parts of the names of folders that hold one statistic.
const STATISTIC_FOLDERS: [&str; 8] = [
    "death",
    "exposure",
    "mx",
    "lt_",
    "ltper",
    "ltcoh",
    "population",
    "stats",
];
const MOST_NAMES_SHOWN: usize = 3;

/// The members to read, by position, and a note on those left out.
pub(super) struct Choice {
    pub(super) members: Vec<usize>,
    pub(super) note: Option<Message>,
}

struct HmdFile {
    member: usize,
    name: HmdName,
}

/// Takes each country's best set of HMD files or, if there is none, every table. `members` are
/// paths within `root`.
pub(super) fn choose(reader: &Reader, root: &str, members: &[String]) -> Result<Choice> {
    let mut by_owner: BTreeMap<String, Vec<HmdFile>> = BTreeMap::new();
    let mut passed_over = Vec::new();
    for (member, path) in members.iter().enumerate() {
        if !is_table(path) {
            continue;
        }
        match HmdName::parse(path) {
            Some(name) => {
                let files = by_owner.entry(owner(root, path, &name)).or_default();
                files.push(HmdFile { member, name });
            }
            None => passed_over.push(member),
        }
    }
    // Beside files for each country, one with no country is the pooled copy of them.
    if by_owner.len() > 1 {
        by_owner.remove("");
    }
    keep_wanted(&mut by_owner, &reader.populations);

    let mut chosen = Vec::new();
    for files in by_owner.values() {
        let best = best_set(files, reader.basis);
        let all = files.iter().map(|file| file.member);
        passed_over.extend(all.filter(|member| !best.contains(member)));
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
    Ok(Choice {
        members: chosen,
        note: note_on(root, members, &passed_over),
    })
}

fn note_on(root: &str, members: &[String], passed_over: &[usize]) -> Option<Message> {
    if passed_over.is_empty() {
        return None;
    }
    let paths = passed_over.iter().map(|&member| &members[member]);
    Some(Message::note(format!(
        "{root}: read the finest HMD tables, counts before rates, and passed over {}.",
        abbreviated(paths, MOST_NAMES_SHOWN)
    )))
}

fn is_table(path: &str) -> bool {
    let path = path.to_lowercase();
    let is_aside = |part: &str| part != "." && ASIDE_STARTS.iter().any(|s| part.starts_with(s));
    TABLE_ENDINGS.iter().any(|ending| path.ends_with(ending)) && !path.split('/').any(is_aside)
}

/// The country code of the folder that holds a member.
pub(super) fn folder_code(root: &str, path: &str) -> Option<String> {
    if let Some(code) = stats_folder_code(&format!("{root}/{path}")) {
        return Some(code);
    }
    let parent = path.rsplit('/').nth(1)?;
    is_country_code(parent).then(|| parent.into())
}

/// Whose file it is: its country's code, or else its folders that are not named for a statistic.
fn owner(root: &str, path: &str, name: &HmdName) -> String {
    if let Some(code) = name.code.clone().or_else(|| folder_code(root, path)) {
        return code;
    }
    path.rsplit('/')
        .skip(1)
        .filter(|folder| !contains_any(folder, &STATISTIC_FOLDERS))
        .collect()
}

/// Drops the other countries, if every wanted population is an owner. Otherwise one may be named
/// only inside a file, so all must be opened.
fn keep_wanted(by_owner: &mut BTreeMap<String, Vec<HmdFile>>, wanted: &[String]) {
    let is_wanted = |owner: &str| wanted.iter().any(|name| name.eq_ignore_ascii_case(owner));
    let found = by_owner.keys().filter(|owner| is_wanted(owner)).count();
    if !wanted.is_empty() && found == wanted.len() {
        by_owner.retain(|owner, _| is_wanted(owner));
    }
}

/// One country's files to read: a whole set at the finest grouping that has one, or else half.
fn best_set(files: &[HmdFile], basis: Basis) -> Vec<usize> {
    let mut by_grouping: BTreeMap<Grouping, Vec<&HmdFile>> = BTreeMap::new();
    for file in files {
        if let Some(grouping) = file.name.grouping
            && file.name.basis == basis
        {
            by_grouping.entry(grouping).or_default().push(file);
        }
    }
    for alike in by_grouping.values() {
        if let Some(set) = whole_set(alike) {
            return set;
        }
    }
    // The HMD's zips by statistic hold half a set each, and the other half may be another input.
    for file in by_grouping.values().flatten() {
        if matches!(file.name.quantity, Quantity::Deaths | Quantity::Exposure) {
            return vec![file.member];
        }
    }
    Vec::new()
}

/// The best set that gives rates, among files of one grouping.
fn whole_set(files: &[&HmdFile]) -> Option<Vec<usize>> {
    let members = |is_wanted: &dyn Fn(&HmdName) -> bool| -> Vec<usize> {
        let wanted = files.iter().filter(|file| is_wanted(&file.name));
        wanted.map(|file| file.member).collect()
    };
    let holding = |quantity| members(&|name| name.quantity == quantity && !name.is_life_table());
    let deaths = holding(Quantity::Deaths);
    let exposure = holding(Quantity::Exposure);
    let rates = holding(Quantity::Rates);
    let january = holding(Quantity::JanuaryPopulation);
    let life_tables = members(&HmdName::is_life_table);

    let best_first: [&[&[usize]]; 5] = [
        &[&deaths, &exposure],
        &[&rates, &exposure],
        &[&rates],
        &[&life_tables],
        &[&deaths, &january],
    ];
    best_first
        .into_iter()
        .find(|parts| parts.iter().all(|part| !part.is_empty()))
        .map(|parts| parts.concat())
}
