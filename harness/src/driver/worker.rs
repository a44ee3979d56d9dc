//! A queue of jobs on a process that is replaced whenever it crashes or hangs.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use stencilcheck_oracle::internal::Case;

use super::process::{Heard, Process};
use super::{Driver, locked};
use crate::error::{Error, Result};
use crate::outcome::{Outcome, Status};
use crate::worker::protocol::{Job, Message, Reply};

/// A process serves this many jobs, so that what a driver leaks or caches stays bounded.
const JOBS_PER_PROCESS: usize = 4096;

pub struct Worker<'a> {
    driver: &'a Driver,
    process: Option<Process>,
    /// Sent ahead, so that the process never waits for its parent.
    queued: VecDeque<Job>,
    /// How many jobs the present process has finished.
    finished: usize,
    pub timeout: Duration,
}

impl<'a> Worker<'a> {
    pub(super) fn new(driver: &'a Driver) -> Worker<'a> {
        Worker {
            driver,
            process: None,
            queued: VecDeque::new(),
            finished: 0,
            timeout: driver.args.timeout,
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
            self.process = None;
        }
        if let Some(process) = &self.process {
            process.send(&job);
        }
        self.queued.push_back(job);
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
            let (mut started, mut proving) = (Instant::now(), None);
            let reply = loop {
                let heard = process.receive(started + self.timeout);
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
                            (started, proving) = (Instant::now(), proof);
                            continue;
                        }
                        Message::Started(_) | Message::Broken(_) => continue,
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
            if !is_lost {
                self.process = Some(process);
            } else if let Some(proof) = proving {
                // The path is at fault, not the case. No later process tries it, so this ends.
                locked(&self.driver.config).fatal_proofs.push(proof);
                let (load, readback) = (proof.1.load.name(), proof.1.readback.name());
                locked(&self.driver.notes).insert(format!(
                    "the driver crashed or hung when `{load}` and `{readback}` were tried on {}",
                    proof.0.format.name()
                ));
                continue;
            }
            self.queued.pop_front();
            self.finished += 1;
            return Ok(reply);
        }
    }
}
