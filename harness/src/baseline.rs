//! Known failures: what they do to a result, and how the file is brought up to date.

use std::collections::HashMap;
use std::path::Path;

use stencilcheck_oracle::internal::Api;

use crate::driver::api_named;
use crate::error::{Error, Result};
use crate::files;
use crate::lists::{self, Expected, Row};
use crate::outcome::Status;
use crate::results::CaseResult;

#[derive(Default)]
pub struct Baseline {
    rows: Vec<(Row, Option<Expected>)>,
    by_name: HashMap<String, Expected>,
}

/// `name` without the API that it may begin with.
pub fn without_api(name: &str) -> &str {
    name.split_once('.')
        .filter(|(api, _)| api_named(api).is_some())
        .map_or(name, |(_, rest)| rest)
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

    /// The file with `results` in it. Comments stay, and so do entries for what did not run.
    pub fn updated(&self, results: &[CaseResult]) -> String {
        let entry = |result: &CaseResult| match result.observed {
            Status::Fail => Some(("Fail", Expected::Fail)),
            Status::Crash => Some(("Crash", Expected::Crash)),
            Status::Timeout => Some(("Timeout", Expected::Timeout)),
            Status::Flake => Some(("Flake", Expected::Flake)),
            _ => None,
        };
        let ran = results
            .iter()
            .enumerate()
            .filter(|(_, result)| result.observed != Status::Skip);
        let mut by_entry: HashMap<String, Vec<usize>> = HashMap::new();
        for (index, result) in ran.filter(|_| !self.rows.is_empty()) {
            let name = without_api(&result.name);
            for spelling in [name.to_owned(), format!("{}.{name}", result.api)] {
                by_entry.entry(spelling).or_default().push(index);
            }
        }
        let (mut lines, mut is_listed) = (Vec::new(), vec![false; results.len()]);
        for (row, expected) in &self.rows {
            let covered = row
                .fields
                .first()
                .and_then(|name| by_entry.get(name))
                .map_or(&[][..], Vec::as_slice);
            let holds = |&index: &usize| {
                *expected == Some(Expected::Flake)
                    || entry(&results[index]).map(|(_, observed)| observed) == *expected
            };
            if covered.iter().all(holds) {
                covered.iter().for_each(|&index| is_listed[index] = true);
                lines.push(row.text.clone());
            } else if let [name, rest @ ..] = row.fields.as_slice()
                && name == without_api(name)
                && results
                    .iter()
                    .any(|result| result.name != without_api(&result.name))
            {
                // A row for all APIs may still hold on those that a run of several left out.
                let idle = Api::ALL
                    .into_iter()
                    .filter(|api| results.iter().all(|result| result.api != api.name()));
                lines.extend(idle.map(|api| format!("{api}.{name},{}", rest.join(","))));
            }
        }
        let new = results
            .iter()
            .zip(is_listed)
            .filter(|(_, is_listed)| !is_listed);
        lines.extend(
            new.filter_map(|(result, _)| Some(format!("{},{}", result.name, entry(result)?.0))),
        );
        lines.iter().flat_map(|line| [line, "\n"]).collect()
    }
}
