//! A run from its options to its exit status, whatever the cases come from.

pub mod baseline;
mod causes;
mod dealer;
pub mod deqp;
pub mod gate;
mod options;
mod order;
mod outputs;
mod pool;
mod random_cases;
mod record;
mod rerun;
pub mod selection;
mod suite;
mod sweep_states;
mod teardown;

use std::collections::BTreeSet;
use std::path::Path;
use std::time::{Duration, Instant};

use stencilcheck_oracle::internal::case::Case;
use stencilcheck_oracle::internal::implementation::{Api, Implementation};
use stencilcheck_plan::Pipeline;

pub use options::RunArgs;
pub use outputs::{OutputArgs, Outputs};
pub use random_cases::RandomCases;
pub use sweep_states::SweepStates;

use crate::process::Driver;
use crate::process::protocol::Job;
use crate::report::html;
use crate::report::summary;
use crate::results::invocation::Invocation;
use crate::results::names::TEARDOWN;
use crate::results::outcome::Outcome;
use crate::results::selected::Selected;
use crate::results::{RESULTS_VERSION, Results};
use crate::run::gate::{Gate, Subject};
use crate::system::error::check_signals;
use crate::system::error::{Result, Verdict};
use crate::system::terminal;
use crate::triage::{Suspect, Triage};

/// A list of cases, numbered from 0.
pub trait Workload: Sync {
    fn len(&self) -> usize;
    fn name(&self, index: usize) -> String;
    fn case(&self, index: usize, implementation: &Implementation) -> Result<Case>;
    /// The arguments, after `stencilcheck`, that run just this case.
    fn rerun_arguments(&self, index: usize) -> Vec<String>;
    /// The patterns that chose the cases.
    fn selected(&self) -> Selected;

    /// Remarks on how they were chosen.
    fn notes(&self) -> &[String] {
        &[]
    }

    /// The names that a filter took out, which a list may still hold.
    fn left_out(&self) -> &[String] {
        &[]
    }

    fn job(&self, index: usize, implementation: &Implementation) -> Result<Job> {
        Ok(Job::case(&self.case(index, implementation)?))
    }

    /// Neighbours of one group stay in one shard and one process.
    fn group(&self, index: usize) -> usize {
        index
    }

    /// Cases of a lower rank run first.
    fn rank(&self, _index: usize) -> usize {
        0
    }

    /// What the driver compiles for the case, where other cases may need the same.
    fn pipelines(&self, _index: usize) -> Result<BTreeSet<Pipeline>> {
        Ok(BTreeSet::new())
    }

    /// Shared by cases that tend to fail alike.
    fn family(&self, index: usize) -> String {
        self.name(index)
    }

    /// Ordinary cases to report in place of a failure if they fail too: ever larger, and last the whole.
    fn smaller(&self, _index: usize, _api: Api, _outcome: &Outcome) -> Vec<Case> {
        Vec::new()
    }

    /// No case starts after this long on an API.
    fn time_budget(&self) -> Option<Duration> {
        None
    }

    /// The files that no output may replace.
    fn inputs(&self) -> Vec<&Path> {
        Vec::new()
    }

    /// Where the causes' shrunk cases are saved, if they are.
    fn out(&self) -> Option<&Path> {
        None
    }

    /// Runs after each API, with its unexpected failures. Returns notes for the results.
    fn conclude(&self, _driver: &Driver, _failed: &[Suspect]) -> Result<Vec<String>> {
        Ok(Vec::new())
    }
}

pub fn run(workload: &dyn Workload, args: &RunArgs) -> Result<Verdict> {
    let started = Instant::now();
    let invocation = Invocation::now();
    let gate = Gate::read(&args.gate)?;
    let outputs = Outputs::check(&args.outputs, &args.gate, &gate, workload.inputs())?;
    let mut results = Results {
        version: RESULTS_VERSION,
        notes: workload.notes().to_vec(),
        ..Results::default()
    };
    let strays = gate.strays(record::known_names(workload), args.driver.names_several())?;
    let print = |text: &str| terminal::print_summary(text, outputs.takes_stdout);

    let (drivers, missing) = args.driver.open()?;
    results.notes.extend(
        missing
            .iter()
            .map(|api| format!("the driver has no {api}, so that API did not run")),
    );
    results.driver = drivers[0].greeting.id.clone();
    results.contexts = drivers
        .iter()
        .map(|driver| driver.greeting.id.clone())
        .collect();
    let invocation = record::complete(invocation, workload, args, &drivers)?;
    results.invocations.push(invocation);
    print(&summary::heading(&results))?;

    let mut triage = Triage::default();
    let ended = drivers
        .into_iter()
        .try_for_each(|driver| run_api(workload, args, &gate, &driver, &mut triage, &mut results));
    let ended = ended.and(causes::publish(
        triage.causes(),
        workload,
        args,
        &mut results,
    ));
    results.notes.extend(strays);
    results.seconds = rounded(started.elapsed().as_secs_f64());
    if let Err(error) = &ended {
        results.stopped = error
            .messages()
            .first()
            .and_then(|message| message.lines().next())
            .map(str::to_owned);
    }
    let audited = gate.audit(&mut results, || record::in_other_shards(workload, args));
    let written = outputs.write(&results, || html::run_page(&results));
    print(&summary::conclusion(&results, args.verbose))?;
    ended.and(audited).and(written)?;
    gate.verdict(&results)
}

/// Adds to `results` whatever finished, even if the run then ends in an error.
fn run_api(
    workload: &dyn Workload,
    args: &RunArgs,
    gate: &Gate,
    driver: &Driver,
    triage: &mut Triage,
    results: &mut Results,
) -> Result {
    let earlier = results
        .results
        .iter()
        .filter(|result| result.status.is_unexpected())
        .count();
    let (finished, mut ended) = pool::run(workload, args, gate, driver, earlier);
    let mut notes = Vec::new();
    if ended.is_ok() && !finished.failed.is_empty() && !args.no_triage {
        ended = causes::investigate(triage, workload, args, driver, &finished)
            .map(|note| notes.extend(note));
    }
    if finished.not_rerun > 0 {
        let (api, count) = (
            driver.api(),
            terminal::counted(finished.not_rerun, "failure"),
        );
        notes.push(format!(
            "{api}: {count} not rerun, so a flake among them is reported as it first ended"
        ));
    }
    results.results.extend(finished.results.into_values());
    let prefix = args
        .driver
        .names_several()
        .then(|| format!("{}.", driver.api()));
    let subject = Subject {
        api: driver.api().name(),
        name: TEARDOWN,
        is_prefixed: prefix.is_some(),
    };
    let judge = |result: &mut _| gate.judge(subject, result);
    teardown::report(
        driver,
        prefix.unwrap_or_default() + TEARDOWN,
        judge,
        &mut results.results,
    );
    results.notes.extend(driver.notes());
    if finished.reached_max_failures {
        results.stopped = Some("--max-failures was reached".to_owned());
    }
    results.notes.extend(notes);
    results
        .notes
        .extend(ended.and_then(|()| workload.conclude(driver, &finished.failed))?);
    check_signals()
}

/// To microseconds, which keeps saved results short.
fn rounded(seconds: f64) -> f64 {
    (seconds * 1e6).round() / 1e6
}
