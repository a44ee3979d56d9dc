//! Handing a run's failures to triage, and its causes to the user.

use stencilcheck_oracle::internal::case::Case;
use stencilcheck_oracle::internal::implementation::Api;

use super::pool::Finished;
use super::{RunArgs, Workload};
use crate::process::Driver;
use crate::results::outcome::Status;
use crate::results::{Cause, Results};
use crate::system::error::{Error, Result};
use crate::system::files;
use crate::system::terminal::counted;
use crate::triage::{Inquiry, Triage};

/// Enough to tell a rare factor from a common one.
const PASSED_SAMPLE: usize = 300;

/// Returns a note on what is left unclaimed.
pub fn investigate(
    triage: &mut Triage,
    workload: &dyn Workload,
    args: &RunArgs,
    driver: &Driver,
    finished: &Finished,
) -> Result<Option<String>> {
    let case_at = |index| workload.case(index, &driver.greeting.implementation);
    let passed = finished
        .results
        .iter()
        .filter(|(_, result)| result.observed() == Status::Pass);
    let mut passed = Vec::from_iter(passed.map(|(&index, _)| index));
    // The largest families would else be most of the sample.
    passed.dedup_by_key(|index| workload.family(*index));
    let sample = passed
        .iter()
        .step_by(passed.len().div_ceil(PASSED_SAMPLE).max(1));
    triage.investigate(Inquiry {
        driver,
        suspects: &finished.failed,
        passed: sample.map(|&index| case_at(index)).collect::<Result<_>>()?,
        case_at: &case_at,
        jobs: finished.jobs,
        budget: args.triage_time,
    })
}

/// Gives each cause its commands, and saves its case where the workload has a folder for that.
pub fn publish(
    mut causes: Vec<Cause>,
    workload: &dyn Workload,
    args: &RunArgs,
    results: &mut Results,
) -> Result {
    let mut saved = Ok(());
    for cause in &mut causes {
        let Some((result, api)) = cause
            .result
            .as_mut()
            .and_then(|result| Api::named(&result.api).map(|api| (result, api)))
        else {
            continue;
        };
        result.name = cause.cases.first().cloned().unwrap_or_default();
        let mut cases = Vec::from_iter(
            cause
                .after
                .iter()
                .chain(&cause.reproducer)
                .map(|json| json.to_string()),
        );
        if let (Some(folder), Some(text)) = (workload.out(), cases.last_mut()) {
            let case = Case::from_json(text)
                .map_err(Error::Internal)
                .map(|case| Case {
                    description: format!("Shrunk from {}.", result.name),
                    ..case
                });
            match case.and_then(|case| files::save_case(folder, &result.name, &case)) {
                Ok(path) => *text = path.display().to_string(),
                Err(error) => saved = Err(error),
            }
        }
        let line = |command: &str, cases: &[String], options: &str| {
            let words = [command]
                .into_iter()
                .chain(cases.iter().map(|case| &**case))
                .chain(options.split_whitespace());
            args.driver
                .command_line(api, &Vec::from_iter(words.map(str::to_owned)))
        };
        let options = match (cases.len(), result.status) {
            (2, _) => "--jobs 1 --no-rerun",
            (_, Status::Warn) => "--strict",
            _ => "",
        };
        result.failure.get_or_insert_default().rerun = line("run", &cases, options);
        let strict = if options == "--strict" { options } else { "" };
        if cases.len() == 2 {
            cases.insert(0, "--after".to_owned());
        }
        let file = if api.is_web() {
            "repro.html"
        } else {
            "repro.c"
        };
        cause.export = line("export", &cases, &format!("{strict} --out {file}"));
    }
    if let Some(folder) = workload
        .out()
        .filter(|_| saved.is_ok() && !causes.is_empty())
    {
        results.notes.push(format!(
            "saved {} in {}",
            counted(causes.len(), "case"),
            folder.display()
        ));
    }
    results.add_causes(causes);
    saved
}
