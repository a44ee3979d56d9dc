//! A queue of jobs on a process that is replaced whenever it crashes or hangs.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use stencilcheck_oracle::internal::case::Case;

use super::Driver;
use super::child::{Heard, Process};
use crate::process::protocol::{Job, Message, Reply};
use crate::results::outcome::{Outcome, Status};
use crate::system::error::{Error, Result};
use crate::system::locked;

/// A process serves this many jobs, so that what a driver leaks or caches stays bounded.
const JOBS_PER_PROCESS: usize = 8192;

pub struct Worker<'a> {
    driver: &'a Driver,
    process: Option<Process>,
    /// Sent ahead, so that the process never waits for its parent.
    queued: VecDeque<Job>,
    /// How many jobs the present process has finished.
    finished: usize,
    pub timeout: Duration,
    /// No answer is awaited beyond it, however many proofs and processes it takes.
    pub deadline: Option<Instant>,
}

impl Drop for Worker<'_> {
    fn drop(&mut self) {
        // With jobs still queued the run was cut short, and waits for nothing.
        if self.queued.is_empty() {
            self.end_process();
        }
    }
}

impl<'a> Worker<'a> {
    pub(super) fn new(driver: &'a Driver) -> Worker<'a> {
        Worker {
            driver,
            process: None,
            queued: VecDeque::new(),
            finished: 0,
            timeout: driver.args.timeout,
            deadline: None,
        }
    }

    pub fn run_case(&mut self, case: &Case) -> Result<Outcome> {
        self.queue(Job::case(case));
        self.next_outcome()
    }

    pub fn ask(&mut self, job: Job) -> Result<Reply> {
        self.queue(job);
        self.next_reply()
    }

    pub fn queue(&mut self, job: Job) {
        if self.queued.is_empty() && self.finished >= JOBS_PER_PROCESS {
            self.end_process();
        }
        if let Some(process) = &self.process {
            process.send(&job);
        }
        self.queued.push_back(job);
    }

    fn end_process(&mut self) {
        let crash = self
            .process
            .take()
            .and_then(|process| self.driver.end(process));
        if let Some(crash) = crash {
            locked(&self.driver.endings).crash.get_or_insert(crash);
        }
    }

    /// How long to wait from now. A proof that hangs must leave time for the case.
    fn patience(&self, is_proving: bool) -> Duration {
        let left = self
            .deadline
            .map(|deadline| deadline.saturating_duration_since(Instant::now()));
        let share = left.map(|left| if is_proving { left / 2 } else { left });
        // A proof gets its full time, since one that is cut short is never tried again.
        let timeout = if is_proving {
            self.driver.args.timeout
        } else {
            self.timeout
        };
        share.map_or(timeout, |share| share.min(timeout))
    }

    /// How many jobs ran before the last one in the same process.
    pub fn jobs_before_last(&self) -> usize {
        self.finished.saturating_sub(1)
    }

    /// Of the oldest queued job.
    pub fn next_outcome(&mut self) -> Result<Outcome> {
        match self.next_reply()? {
            Reply::Outcome(outcome) => Ok(outcome),
            _ => Err(Error::Internal(
                "a worker answered another question than it was asked".to_owned(),
            )),
        }
    }

    fn next_reply(&mut self) -> Result<Reply> {
        loop {
            let mut process = match self.process.take() {
                Some(process) => process,
                None => {
                    let process = self.driver.process()?;
                    self.queued.iter().for_each(|job| process.send(job));
                    self.finished = 0;
                    process
                }
            };
            let (mut started, mut proving) = (Instant::now(), Vec::new());
            let mut reply = loop {
                let heard = process.receive(Instant::now() + self.patience(!proving.is_empty()));
                // An error ends the job and the process; another process can serve the next job.
                let (status, detail) = match heard.inspect_err(|_| _ = self.queued.pop_front())? {
                    Heard::Died(how) => {
                        (Status::Crash, format!("the worker process was lost: {how}"))
                    }
                    Heard::Silence => (
                        Status::Timeout,
                        format!("no answer within {} s", self.timeout.as_secs_f64()),
                    ),
                    Heard::Message(message) => match *message {
                        Message::Done { mut reply, printed } => {
                            if let Reply::Outcome(outcome) = &mut reply {
                                outcome.stderr = process.printed(Some(printed));
                            }
                            break reply;
                        }
                        Message::Note(note) => {
                            locked(&self.driver.notes).insert(note);
                            continue;
                        }
                        // The case is not charged for the time of a proof.
                        Message::Proving(proof) => {
                            proving.push(proof);
                            continue;
                        }
                        Message::Proved => {
                            proving.pop();
                            started = Instant::now();
                            continue;
                        }
                        Message::Calibrated(calibration) => {
                            locked(&self.driver.config).calibration = Some(calibration);
                            continue;
                        }
                        Message::Started(_)
                        | Message::Broken(_)
                        | Message::Unreachable(_)
                        | Message::Lost(_) => continue,
                    },
                };
                let (stderr, seconds) = (process.printed(None), started.elapsed().as_secs_f64());
                break Reply::Outcome(Outcome {
                    stderr,
                    seconds,
                    ..Outcome::new(status, detail)
                });
            };
            let is_lost = matches!(
                reply,
                Reply::Outcome(Outcome {
                    status: Status::Crash | Status::Timeout,
                    ..
                })
            );
            if !is_lost && matches!(self.queued.front(), Some(Job::Last(_))) {
                reply = self.driver.end(process).map_or(reply, Reply::Outcome);
            } else if !is_lost {
                self.process = Some(process);
            } else if let Some(proof) = proving.pop().filter(|_| !self.patience(false).is_zero()) {
                // The path is at fault, not the case. Only a connection can cause a chance hang.
                let is_certain = self.driver.args.launcher.is_none()
                    && matches!(&reply, Reply::Outcome(lost) if lost.status == Status::Timeout);
                self.driver.blame(proof, is_certain);
                continue;
            }
            self.queued.pop_front();
            self.finished += 1;
            return Ok(reply);
        }
    }
}
