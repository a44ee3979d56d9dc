//! Known failures: what they do to a result, and how the file is brought up to date.

use std::collections::{HashMap, HashSet};
use std::path::Path;

use stencilcheck_oracle::internal::Api;

use crate::driver::api_named;
use crate::error::{Error, Result};
use crate::files;
use crate::lists::{self, Expected, Row};
use crate::merge::{self, Key};
use crate::outcome::Status;
use crate::results::Results;

#[derive(Default)]
pub struct Baseline {
    rows: Vec<(Row, Option<Expected>)>,
    by_name: HashMap<String, Expected>,
}

/// The API that `name` begins with, and the rest.
fn split_api(name: &str) -> Option<(Api, &str)> {
    let (api, rest) = name.split_once('.')?;
    Some((api_named(api)?, rest))
}

/// `name` without the API that it may begin with.
pub fn without_api(name: &str) -> &str {
    split_api(name).map_or(name, |(_, rest)| rest)
}

impl Baseline {
    pub fn read(path: &Path) -> Result<Baseline> {
        let rows = lists::baseline(&path.to_string_lossy(), &files::read_list(path)?)
            .map_err(Error::Input)?;
        let by_name = rows
            .iter()
            .filter_map(|(row, expected)| Some((row.fields.first()?.clone(), (*expected)?)))
            .collect();
        Ok(Baseline { rows, by_name })
    }

    /// An entry holds for one API if it begins with that API's name, and otherwise for all.
    fn expected(&self, api: Api, name: &str) -> Expected {
        if self.by_name.is_empty() {
            return Expected::Nothing;
        }
        self.by_name
            .get(&format!("{api}.{name}"))
            .or_else(|| self.by_name.get(name))
            .copied()
            .unwrap_or(Expected::Nothing)
    }

    /// The status to report. A failure of another kind than the entry names stays a failure.
    pub fn judge(&self, api: Api, name: &str, status: Status) -> Status {
        match (self.expected(api, name), status) {
            (Expected::Nothing, _)
            | (_, Status::Skip)
            | (Expected::Flake, Status::Pass | Status::Warn) => status,
            (Expected::Flake, _)
            | (Expected::Fail, Status::Fail)
            | (Expected::Crash, Status::Crash)
            | (Expected::Timeout, Status::Timeout) => Status::ExpectedFail,
            (_, Status::Pass | Status::Warn) => Status::UnexpectedPass,
            _ => status,
        }
    }

    /// Each entry's line, and its name without an API.
    pub fn names(&self) -> impl Iterator<Item = (usize, &str)> {
        self.rows
            .iter()
            .filter_map(|(row, _)| Some((row.line, without_api(row.fields.first()?))))
    }

    /// The file with `results` in it. Comments stay, and so does all that the run did not refute.
    pub fn updated(&self, results: &Results) -> String {
        let observed: HashMap<Key, Status> = merge::keyed(results)
            .map(|(key, result)| (key, result.observed))
            .collect();
        let refutes = |api: Api, name: &str, expected| {
            observed
                .get(&(api.name(), name))
                .is_some_and(|&status| !holds(expected, status))
        };
        // An API's own entry overrides the one for all, for as long as it stays.
        let keeps_own = |api: Api, name: &str| {
            let own = self.by_name.get(&format!("{api}.{name}"));
            own.is_some_and(|&expected| !refutes(api, name, expected))
        };
        let mut lines = Vec::new();
        for (row, expected) in &self.rows {
            let (Some(name), &Some(expected)) = (row.fields.first(), expected) else {
                lines.push(row.text.clone());
                continue;
            };
            if split_api(name).is_some_and(|(api, name)| refutes(api, name, expected)) {
                continue;
            }
            let governed = Api::ALL.into_iter().filter(|&api| !keeps_own(api, name));
            if !governed.clone().any(|api| refutes(api, name, expected)) {
                lines.push(row.text.clone());
            } else if expected != Expected::Nothing {
                // A row for all APIs may still hold on the others that can run the case.
                let remains = |&api: &Api| {
                    !refutes(api, name, expected)
                        && observed.get(&(api.name(), name)) != Some(&Status::Skip)
                };
                lines.extend(governed.filter(remains).map(|api| for_api(row, name, api)));
            }
        }
        let listed: HashSet<&str> = self.names().map(|(_, name)| name).collect();
        for ((api, name), result) in merge::keyed(results) {
            let (Some(api), Some((word, _))) = (api_named(api), entry(result.observed)) else {
                continue;
            };
            let for_all = self.by_name.get(name);
            if keeps_own(api, name)
                || for_all.is_some_and(|&expected| !refutes(api, name, expected))
            {
                continue;
            }
            // Beside older rows for the case, a new one speaks for its own API only.
            lines.push(match listed.contains(name) {
                true => format!("{api}.{name},{word}"),
                false => format!("{},{word}", result.name),
            });
        }
        lines.iter().flat_map(|line| [line, "\n"]).collect()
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
