//! The normal end of a worker process, in which a driver's exit handlers run and may go wrong.

use std::collections::BTreeSet;
use std::time::Duration;

use stencilcheck_oracle::internal::file::printable;

use super::Driver;
use super::child::{Ending, Process};
use crate::results::outcome::{Outcome, Status};
use crate::system::locked;
use crate::system::terminal::remark;

/// Enough to write coverage data or to look for leaks.
const GRACE: Duration = Duration::from_secs(5);
/// For an emulator or valgrind to do so.
const LAUNCHER_GRACE: Duration = Duration::from_secs(30);
/// How much of what workers print as they end is passed on. deqp-runner reads our standard error
/// only after we exit, so it must fit in a pipe.
const MOST_BYTES: usize = 32 << 10;

#[derive(Default)]
pub struct Endings {
    /// The first that no case has reported.
    pub crash: Option<Outcome>,
    has_hung: bool,
    passed_on: BTreeSet<String>,
}

impl Driver {
    /// Lets an idle process end, and passes on what it prints. Returns its crash, if it does.
    pub(super) fn end(&self, process: Process) -> Option<Outcome> {
        // A driver that hung once would make each rerun wait.
        let has_hung = locked(&self.endings).has_hung;
        let grace = match self.args.launcher {
            Some(_) => self.args.timeout.clamp(GRACE, LAUNCHER_GRACE),
            None => GRACE,
        };
        let (ending, stderr) = process.end(if has_hung { grace / 50 } else { grace }, MOST_BYTES);
        let mut endings = locked(&self.endings);
        let room = MOST_BYTES.saturating_sub(endings.passed_on.iter().map(String::len).sum());
        if stderr.len() <= room && endings.passed_on.insert(stderr.clone()) {
            stderr.lines().for_each(|line| remark(&printable(line)));
        }
        match ending {
            Ending::Normal => None,
            Ending::Hung => {
                endings.has_hung = true;
                let note = format!(
                    "a worker was killed, as it had not ended {grace:?} after its last case"
                );
                locked(&self.notes).insert(note);
                None
            }
            Ending::Died(how) => {
                let detail = format!(
                    "the worker process was lost as it destroyed its context and exited: {how}"
                );
                Some(Outcome {
                    stderr,
                    ..Outcome::new(Status::Crash, detail)
                })
            }
        }
    }

    /// How a worker crashed after its last case, if one has since this was last asked.
    pub fn take_teardown_crash(&self) -> Option<Outcome> {
        locked(&self.endings).crash.take()
    }
}

impl Drop for Driver {
    fn drop(&mut self) {
        let unused = locked(&self.first).take();
        let crash = unused.and_then(|process| self.end(process));
        if let Some(crash) = crash.or_else(|| self.take_teardown_crash()) {
            remark(&format!("note: {}: {}", self.api(), crash.detail));
        }
    }
}
