//! Bringing a baseline file up to date.

use std::collections::{HashMap, HashSet};
use std::path::Path;

use stencilcheck_oracle::internal::file::printable;
use stencilcheck_oracle::internal::implementation::Api;

use super::{Baseline, File, entry_in};
use crate::results::merge::{self, Key};
use crate::results::names::{split_api, without_api};
use crate::results::outcome::Status;
use crate::results::{CaseResult, Results};
use crate::system::error::Result;
use crate::system::files::{OutputFile, same_file};
use crate::system::lists::{DELIMITERS, Expected, Row};

pub struct BaselineOutput<'a> {
    file: OutputFile,
    old: File,
    /// If it is one of several baselines, those that it overrides and those that override it.
    earlier: &'a [File],
    later: &'a [File],
}

impl<'a> BaselineOutput<'a> {
    pub fn new(file: OutputFile, path: &Path, given: &'a Baseline) -> Result<BaselineOutput<'a>> {
        let old = match !file.is_stream() && path.is_file() {
            true => File::read(path)?,
            false => File::default(),
        };
        let is_it = |one: &File| same_file(&one.path, path);
        let (earlier, later) = match given.files.iter().position(is_it) {
            Some(at) => (&given.files[..at], &given.files[at + 1..]),
            None => (&[][..], &[][..]),
        };
        Ok(BaselineOutput {
            file,
            old,
            earlier,
            later,
        })
    }

    pub fn write(&self, results: &Results) -> Result {
        self.file.write(&self.updated(results))
    }

    /// The results that have a say in this file.
    fn evidence<'r>(
        &self,
        results: &'r Results,
    ) -> impl Iterator<Item = (Key<'r>, &'r CaseResult)> {
        merge::keyed_with_api(results, "gl").filter(|&((api, name), result)| {
            result.status != Status::KnownFlake
                && !result.is_listed_skip()
                && entry_in(self.later, api, name).is_none()
        })
    }

    /// The file with `results` in it. Comments stay, and so does all that the run did not refute.
    fn updated(&self, results: &Results) -> String {
        let observed: HashMap<Key, Status> = self
            .evidence(results)
            .map(|(key, result)| (key, result.observed()))
            .collect();
        let inherited = |api: Api, name: &str| {
            entry_in(self.earlier, api.name(), name)
                .map_or(Expected::Nothing, |entry| entry.expected)
        };
        let refutes = |api: Api, name: &str, expected| {
            observed
                .get(&(api.name(), name))
                .is_some_and(|&status| !holds(expected, status))
        };
        // An API's own entry overrides the one for all, for as long as it stays.
        let keeps_own = |api: Api, name: &str| {
            let own = self.old.by_name.get(&format!("{api}.{name}"));
            own.is_some_and(|own| !refutes(api, name, own.expected))
        };
        // A browser and a native driver seldom share a file.
        let has_run = |apis: &[Api]| {
            (observed.keys()).any(|(name, _)| apis.iter().any(|api| api.name() == *name))
        };
        let family: &[Api] = match (has_run(&Api::ALL), has_run(&Api::WEB)) {
            (true, true) => &Api::KNOWN,
            (false, true) => &Api::WEB,
            (_, false) => &Api::ALL,
        };
        let mut lines = Vec::new();
        for (row, expected) in &self.old.rows {
            let (Some(name), &Some(expected)) = (row.fields.first(), expected) else {
                lines.push(row.text.clone());
                continue;
            };
            if split_api(name).is_some_and(|(api, name)| refutes(api, name, expected)) {
                continue;
            }
            let governed = family.iter().copied().filter(|&api| !keeps_own(api, name));
            if !governed.clone().any(|api| refutes(api, name, expected)) {
                lines.push(row.text.clone());
            } else {
                // A row for all APIs may still hold on the others that can run the case.
                let remains = |&api: &Api| {
                    !refutes(api, name, expected)
                        && (expected, inherited(api, name))
                            != (Expected::Nothing, Expected::Nothing)
                        && observed.get(&(api.name(), name)) != Some(&Status::Skip)
                };
                lines.extend(governed.filter(remains).map(|api| for_api(row, name, api)));
            }
        }
        let files = self.earlier.iter().chain([&self.old]);
        let listed: HashSet<&str> = files
            .flat_map(|file| file.by_name.keys())
            .map(|name| without_api(name))
            .collect();
        for ((api, name), result) in self.evidence(results) {
            let Some(api) = Api::named(api) else { continue };
            let for_all = self.old.by_name.get(name);
            if keeps_own(api, name)
                || for_all.is_some_and(|entry| !refutes(api, name, entry.expected))
                || !refutes(api, name, inherited(api, name))
            {
                continue;
            }
            // Beside older rows for the case, a new one speaks for its own API only.
            let shown = match listed.contains(name) {
                true => format!("{api}.{name}"),
                false => result.name.clone(),
            };
            let finding = self
                .old
                .entry(api.name(), name)
                .and_then(|old| old.finding.as_deref());
            lines.push(new_row(
                &shown,
                result.observed(),
                finding.or(result.finding.as_deref()),
            ));
        }
        lines.iter().flat_map(|line| [line, "\n"]).collect()
    }
}

/// A pass gets a row only to override an earlier file's.
fn new_row(name: &str, observed: Status, finding: Option<&str>) -> String {
    // Names and findings may come from a results file.
    let name = printable(name);
    match (
        entry(observed),
        finding.map(|text| printable(text).replace('"', "'")),
    ) {
        (None, _) => format!("{name},Pass"),
        (Some((word, _)), None) => format!("{name},{word}"),
        (Some((word, _)), Some(text)) if text.contains(DELIMITERS) || text.contains(' ') => {
            format!("{name},{word},\"{text}\"")
        }
        (Some((word, _)), Some(text)) => format!("{name},{word},{text}"),
    }
}

/// How a baseline lists a result, if it does.
fn entry(observed: Status) -> Option<(&'static str, Expected)> {
    match observed {
        Status::Fail => Some(("Fail", Expected::Fail)),
        Status::Crash => Some(("Crash", Expected::Crash)),
        Status::Timeout => Some(("Timeout", Expected::Timeout)),
        Status::Flake => Some(("Flake", Expected::Flake)),
        _ => None,
    }
}

/// Whether an entry agrees with a result. A skip refutes none.
fn holds(expected: Expected, observed: Status) -> bool {
    observed == Status::Skip
        || expected == Expected::Flake
        || expected == entry(observed).map_or(Expected::Nothing, |(_, listed)| listed)
}

/// The row's text, notes and all, with `api` before its name.
fn for_api(row: &Row, name: &str, api: Api) -> String {
    // The status may come first, and hold a short name.
    let is_whole = |&at: &usize| {
        !row.text[..at].ends_with(char::is_alphanumeric)
            && !row.text[at + name.len()..].starts_with(char::is_alphanumeric)
    };
    let mut places = row.text.match_indices(name).map(|(at, _)| at);
    let (before, rest) = row.text.split_at(places.find(is_whole).unwrap_or(0));
    format!("{before}{api}.{rest}")
}
