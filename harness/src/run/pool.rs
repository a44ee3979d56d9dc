//! Sharing a workload among worker processes.

use std::collections::{BTreeMap, VecDeque};
use std::sync::Mutex;
use std::thread;
use std::time::Instant;

use super::dealer::{Batch, Dealer};
use super::{RunArgs, Workload, order, rerun, rounded};
use crate::process::Driver;
use crate::results::CaseResult;
use crate::results::outcome::{Outcome, Status};
use crate::run::gate::{Gate, Subject};
use crate::system::error::{Error, Result};
use crate::system::locked;
use crate::system::progress::Progress;
use crate::triage::Suspect;

/// Each rerun costs a process. Beyond this many, only the first failure of each family is rerun, so
/// that one bug does not use them all up.
const FREE_RERUNS: usize = 100;
const MOST_RERUNS: usize = 200;
/// Failures kept for triage.
const MOST_FAILED: usize = 20_000;
/// How many of a flake's predecessors are named.
const HISTORY: usize = 32;

#[derive(Default)]
pub struct Finished {
    /// By index into the workload.
    pub results: BTreeMap<usize, CaseResult>,
    /// The unexpected failures, in the workload's order.
    pub failed: Vec<Suspect>,
    /// How many of them were taken at their word.
    pub not_rerun: usize,
    pub jobs: usize,
    pub reached_max_failures: bool,
}

#[derive(Default)]
struct Shared {
    results: BTreeMap<usize, CaseResult>,
    failed: BTreeMap<usize, Suspect>,
    reruns: usize,
    reruns_by_family: BTreeMap<String, usize>,
    not_rerun: usize,
    unexpected: usize,
    error: Option<Error>,
}

struct Pool<'a> {
    workload: &'a dyn Workload,
    args: &'a RunArgs,
    gate: &'a Gate<'a>,
    driver: &'a Driver,
    dealer: Mutex<Dealer>,
    /// Cases may be passed between workers, which upsets their order.
    passes_cases: bool,
    started: Instant,
    progress: Progress,
    shared: Mutex<Shared>,
}

/// `unexpected` is how many such results earlier APIs had.
pub fn run(
    workload: &dyn Workload,
    args: &RunArgs,
    gate: &Gate,
    driver: &Driver,
    unexpected: usize,
) -> (Finished, Result) {
    let order = order::of(workload, args, driver.api());
    let cores = thread::available_parallelism()
        .map_or(1, usize::from)
        .min(if driver.is_serial() { 1 } else { 16 });
    // Unless asked for, a process is not worth starting for a handful of cases.
    let jobs = args
        .jobs
        .map_or(cores.min(order.len().div_ceil(16)), usize::from)
        .clamp(1, order.len().clamp(1, 256));
    let progress = Progress::new(
        driver.api().to_string(),
        order.len(),
        workload.time_budget(),
    );
    let planned = order.len() / usize::from(args.repeat);
    let shared = Mutex::new(Shared {
        unexpected,
        ..Shared::default()
    });
    let pool = Pool {
        workload,
        args,
        gate,
        driver,
        dealer: Mutex::new(Dealer::new(order, jobs)),
        passes_cases: jobs > 1 && args.shuffle.is_none(),
        started: Instant::now(),
        progress,
        shared,
    };
    thread::scope(|scope| {
        for number in 0..jobs {
            let pool = &pool;
            scope.spawn(move || {
                if let Err(error) = pool.work(number) {
                    locked(&pool.shared).error.get_or_insert(error);
                }
            });
        }
    });
    pool.progress.finish();
    let shared = std::mem::take(&mut *locked(&pool.shared));
    let reached_max_failures = pool.has_failed_enough(&shared) && shared.results.len() < planned;
    (
        Finished {
            results: shared.results,
            failed: shared.failed.into_values().collect(),
            not_rerun: shared.not_rerun,
            jobs,
            reached_max_failures,
        },
        shared.error.map_or(Ok(()), Err),
    )
}

impl Pool<'_> {
    fn has_failed_enough(&self, shared: &Shared) -> bool {
        self.args
            .max_failures
            .is_some_and(|most| shared.unexpected >= most.get())
    }

    fn should_stop(&self) -> bool {
        let shared = locked(&self.shared);
        let is_out_of_time = self
            .workload
            .time_budget()
            .is_some_and(|budget| self.started.elapsed() >= budget);
        shared.error.is_some() || self.has_failed_enough(&shared) || is_out_of_time
    }

    fn work(&self, number: usize) -> Result {
        let mut worker = self.driver.worker();
        let mut history = VecDeque::new();
        let next_batch = || locked(&self.dealer).next_batch(number, |it| self.workload.group(it));
        while let Some(Batch { indices, is_new }) = next_batch() {
            let mut batch = Vec::new();
            for index in self.without_listed_skips(&indices) {
                if is_new && self.passes_cases {
                    let needs = self.workload.pipelines(index)?;
                    if !locked(&self.dealer).keeps(number, index, needs) {
                        continue;
                    }
                }
                let implementation = &self.driver.greeting.implementation;
                worker.queue(self.workload.job(index, implementation)?);
                batch.push(index);
            }
            if batch.is_empty() && self.should_stop() {
                break;
            }
            for &index in &batch {
                if self.should_stop() {
                    return Ok(());
                }
                let outcome = worker
                    .next_outcome()
                    .map_err(|error| error.in_case(&self.full_name(index)))?;
                history.truncate(worker.jobs_before_last());
                self.record(index, outcome, &history)?;
                history.push_front(index);
            }
        }
        Ok(())
    }

    /// Records those that `--skips` keeps off the driver, and returns the others.
    fn without_listed_skips(&self, batch: &[usize]) -> Vec<usize> {
        let must_run = |&index: &usize| {
            let name = self.workload.name(index);
            let Some(detail) = self.gate.skip_reason(self.subject(&name)) else {
                return true;
            };
            let result = CaseResult {
                name: self.full_name(index),
                status: Status::Skip,
                detail,
                api: self.driver.api().to_string(),
                ..CaseResult::default()
            };
            self.keep(index, result, None, self.subject(&name));
            false
        };
        batch.iter().copied().filter(must_run).collect()
    }

    fn subject<'n>(&self, name: &'n str) -> Subject<'n> {
        Subject {
            api: self.driver.api().name(),
            name,
            is_prefixed: self.args.driver.names_several(),
        }
    }

    fn full_name(&self, index: usize) -> String {
        let name = self.workload.name(index);
        if self.args.driver.names_several() {
            format!("{}.{name}", self.driver.api())
        } else {
            name
        }
    }

    /// `history` has the cases that the process ran before this one, the latest first.
    fn record(&self, index: usize, mut outcome: Outcome, history: &VecDeque<usize>) -> Result {
        let (api, name) = (self.driver.api(), self.workload.name(index));
        let judged = |status| self.gate.status(self.subject(&name), status);
        let strictly = |status| {
            if self.args.strict && status == Status::Warn {
                Status::Fail
            } else {
                status
            }
        };
        let mut result = CaseResult {
            name: self.full_name(index),
            status: strictly(outcome.status),
            detail: outcome.detail.clone(),
            api: api.name().to_owned(),
            seconds: rounded(outcome.seconds),
            inputs: outcome.inputs,
            ..CaseResult::default()
        };
        let mut failed = None;
        if !matches!(outcome.status, Status::Pass | Status::Skip) {
            let is_news = outcome.status.is_failure() && judged(outcome.status).is_failure();
            let family = self.workload.family(index);
            let may_rerun = is_news && !self.args.no_rerun && self.may_rerun(&family);
            let mut examine = |may_rerun| {
                rerun::examine(self.workload, index, self.driver, &mut outcome, may_rerun)
            };
            // A failure that was seen is reported even if the run cannot go on.
            let (case, mut failure, again) = examine(may_rerun).or_else(|error| {
                locked(&self.shared).error.get_or_insert(error);
                examine(false)
            })?;
            if let Some(again) = again {
                result.status = Status::Flake;
                result.detail = format!(
                    "{} at first, then {} in a fresh process: {}",
                    outcome.status.name(),
                    again.name(),
                    outcome.detail
                );
                failure.ran_before = history
                    .iter()
                    .take(HISTORY)
                    .rev()
                    .map(|&earlier| self.full_name(earlier))
                    .collect();
            }
            if result.status.is_unexpected() && judged(result.status).is_unexpected() {
                // Triage may have to look far back for what a flake needs.
                let kept = if again.is_some() { usize::MAX } else { HISTORY };
                failed = Some(Suspect {
                    name: result.name.clone(),
                    family,
                    case,
                    status: result.status,
                    ran_before: history.iter().take(kept).copied().collect(),
                });
            }
            if self.args.strict
                && result.status == Status::Fail
                && failure
                    .differences
                    .iter()
                    .all(|difference| difference.is_tolerated())
            {
                failure.rerun += " --strict";
            }
            result.failure = Some(Box::new(failure));
        }
        self.keep(index, result, failed, self.subject(&name));
        Ok(())
    }

    fn keep(&self, index: usize, result: CaseResult, failed: Option<Suspect>, subject: Subject) {
        let shared = &mut *locked(&self.shared);
        let earlier = shared.results.remove(&index);
        shared.unexpected -= usize::from(
            earlier
                .as_ref()
                .is_some_and(|one| one.status.is_unexpected()),
        );
        let mut result = match earlier {
            Some(earlier) => of_two_runs(earlier, result),
            None => result,
        };
        self.gate.judge(subject, &mut result);
        shared.unexpected += usize::from(result.status.is_unexpected());
        if result.status.is_unexpected() {
            self.progress.announce(&result.name, result.status.name());
        }
        self.progress
            .advance(&format!("{} unexpected", shared.unexpected));
        shared.results.insert(index, result);
        if let Some(failed) = failed.filter(|_| shared.failed.len() < MOST_FAILED) {
            shared.failed.entry(index).or_insert(failed);
        }
        if !shared.results[&index].status.is_unexpected() {
            shared.failed.remove(&index);
        }
    }

    fn may_rerun(&self, family: &str) -> bool {
        let shared = &mut *locked(&self.shared);
        let in_family = shared
            .reruns_by_family
            .entry(family.to_owned())
            .or_default();
        let may = shared.reruns
            < if *in_family == 0 {
                MOST_RERUNS
            } else {
                FREE_RERUNS
            };
        *in_family += usize::from(may);
        shared.reruns += usize::from(may);
        shared.not_rerun += usize::from(!may);
        may
    }
}

/// One result for a case that ran again: a flake if the two differ.
fn of_two_runs(earlier: CaseResult, later: CaseResult) -> CaseResult {
    if earlier.observed() == later.observed() || earlier.observed() == Status::Flake {
        return earlier;
    }
    let (first, then) = (earlier.observed().name(), later.observed().name());
    let wrong = if later.failure.is_some() {
        &later
    } else {
        &earlier
    };
    CaseResult {
        status: Status::Flake,
        detail: format!("{first} once and {then} another time: {}", wrong.detail),
        failure: later.failure.or(earlier.failure),
        ..later
    }
}
