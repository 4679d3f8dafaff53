//! Which population each row belongs to. A column such as race splits populations, or is summed.

use super::body::Body;
use crate::Result;
use crate::data::Basis;
use crate::message::abbreviated;
use crate::read::columns::{Header, Role, same_name};
use crate::read::grid::Group;
use crate::read::sheet::Row;
use crate::read::{Reader, hints::Hints, labels, source::Document};
use std::collections::{HashMap, HashSet};

pub(super) struct Groups {
    pub(super) list: Vec<Group>,
    pub(super) of_row: Vec<usize>,
    pub(super) notes: Vec<String>,
}

fn cells<'a>(row: &Row<'a>, columns: &[usize]) -> Vec<&'a str> {
    columns.iter().map(|&column| row.cell(column)).collect()
}

fn distinct(body: &Body, columns: &[usize]) -> usize {
    body.rows
        .iter()
        .map(|row| cells(row, columns))
        .collect::<HashSet<_>>()
        .len()
}

impl Groups {
    pub(super) fn new(
        reader: &Reader,
        document: &Document,
        header: &Header,
        body: &Body,
        hints: &Hints,
    ) -> Result<Self> {
        let heading = |column: usize| body.heading.cell(column);
        let (mut named, code) = (header.all(Role::Name), header.find(Role::Code));
        named.retain(|&column| body.rows.iter().any(|row| !row.cell(column).is_empty()));
        if named.is_empty() {
            named.extend(code);
        }
        let (splitting, unused) = unknown_columns(header, body);
        named.extend(splitting);
        let (summed, mut kept): (Vec<usize>, Vec<usize>) = named.iter().partition(|&&c| {
            reader
                .sum_over
                .iter()
                .any(|name| same_name(name, heading(c)))
        });
        let first = kept.first().copied();
        kept.retain(|&column| {
            Some(column) == first
                || body
                    .rows
                    .iter()
                    .any(|row| row.cell(column) != body.rows[0].cell(column))
        });
        let code = code.filter(|code| !summed.contains(code) && !kept.is_empty());

        let place = document.place();
        let mut notes = Vec::new();
        if !unused.is_empty() {
            notes.push(format!(
                "{place}: columns not used: {}.",
                abbreviated(unused.iter().map(|&c| heading(c)), 8)
            ));
        }
        let is_dimension = |c: &&usize| {
            !["pop", "country", "name", "code", "location", "entity"]
                .iter()
                .any(|word| heading(**c).to_lowercase().contains(word))
        };
        for name in kept.iter().filter(is_dimension).map(|&c| heading(c)) {
            notes.push(format!("{place}: the levels of \"{name}\" are kept as separate populations (--sum-over adds them up)."));
        }

        let key_columns: Vec<usize> = kept.iter().chain(&summed).chain(&code).copied().collect();
        let (mut index, mut list, mut of_row) = (
            HashMap::new(),
            Vec::new(),
            Vec::with_capacity(body.rows.len()),
        );
        for (i, row) in body.rows.iter().enumerate() {
            if i > 0
                && key_columns
                    .iter()
                    .all(|&c| row.cell(c) == body.rows[i - 1].cell(c))
            {
                of_row.push(of_row[i - 1]);
                continue;
            }
            let is_subtotal = body
                .notes_column
                .is_some_and(|c| row.cell(c).eq_ignore_ascii_case("total"));
            if let Some(&blank) = kept.iter().chain(&summed).find(|&&c| {
                row.cell(c).is_empty() && !body.rows[0].cell(c).is_empty() && !is_subtotal
            }) {
                return Err(document.error(
                    Some(row.line),
                    format!("the cell under \"{}\" is empty", heading(blank)),
                    "Fill it in on every row",
                ));
            }
            // A name typed once in another case, or with a full stop, is no new population.
            let key: Vec<String> = key_columns
                .iter()
                .map(|&c| row.cell(c).trim_end_matches('.').to_lowercase())
                .collect();
            of_row.push(*index.entry(key).or_insert_with(|| {
                let label = cells(row, &kept)
                    .into_iter()
                    .map(labels::unguarded)
                    .collect::<Vec<_>>()
                    .join(" / ");
                let plain = label.strip_suffix(Basis::Cohort.suffix());
                let unlabelled = label.is_empty();
                list.push(Group {
                    population: if unlabelled {
                        hints.names[0].clone()
                    } else {
                        plain.unwrap_or(&label).into()
                    },
                    aliases: if unlabelled {
                        hints.names[1..].to_vec()
                    } else {
                        code.map(|c| row.cell(c).into()).into_iter().collect()
                    },
                    unnamed: unlabelled && hints.unnamed,
                    cohort: plain.is_some(),
                    summed: !summed.is_empty(),
                    shared_exposure: summed.iter().any(|&c| {
                        ["cause", "icd"]
                            .iter()
                            .any(|word| heading(c).to_lowercase().contains(word))
                    }),
                    is_sum: cells(row, &summed).iter().any(|level| {
                        labels::words(level)
                            .first()
                            .is_some_and(|word| word == "total" || word == "all")
                            && !level.to_lowercase().contains("other")
                    }),
                });
                list.len() - 1
            }));
        }
        if code.is_some() && summed.is_empty() {
            tell_namesakes_apart(&mut list);
        }
        Ok(Self {
            list,
            of_row,
            notes,
        })
    }
}

/// Splits the unrecognised columns into those that tell otherwise equal rows apart, and the rest.
fn unknown_columns(header: &Header, body: &Body) -> (Vec<usize>, Vec<usize>) {
    let mut unknown = header.all(Role::Unknown);
    unknown.retain(|&column| !body.heading.cell(column).is_empty());
    let is_key = |role: Role| {
        matches!(
            role,
            Role::Age | Role::Year | Role::Sex | Role::Name | Role::Code | Role::Measure
        )
    };
    let mut keys: Vec<usize> = (0..header.roles.len())
        .filter(|&c| is_key(header.roles[c]) || Some(c) == header.period())
        .collect();
    let (mut splitting, mut unused) = (Vec::new(), Vec::new());
    let mut known = if unknown.is_empty() {
        0
    } else {
        distinct(body, &keys)
    };
    for column in unknown {
        // A few stray repeats are an error, not a dimension; and a level must have several rows.
        let repeats = 4 * (body.rows.len() - known) >= body.rows.len();
        let with = if repeats && 2 * distinct(body, &[column]) <= body.rows.len() {
            distinct(body, &[&keys[..], &[column]].concat())
        } else {
            0
        };
        if 3 * with >= 4 * known && distinct(body, &[column]) <= 4 * with.div_ceil(known) {
            keys.push(column);
            splitting.push(column);
            known = with;
        } else {
            unused.push(column);
        }
    }
    (splitting, unused)
}

/// The UN gives two regions one name and different codes.
fn tell_namesakes_apart(groups: &mut [Group]) {
    let mut uses: HashMap<String, usize> = HashMap::new();
    groups
        .iter()
        .for_each(|group| *uses.entry(group.population.clone()).or_default() += 1);
    for group in groups
        .iter_mut()
        .filter(|group| uses[&group.population] > 1)
    {
        group.population = format!("{} ({})", group.population, group.aliases.concat());
    }
}
