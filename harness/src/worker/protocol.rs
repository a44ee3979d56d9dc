//! What the parent and a worker say to each other, one JSON value to a line.

use std::fs::File;
use std::io::Write;
use std::sync::OnceLock;

use serde::{Deserialize, Serialize};
use stencilcheck_oracle::internal::{Api, Case, ImageKind, Implementation, Readback};

use crate::context::{Choice, Platform};
use crate::outcome::Outcome;
use crate::plan::Paths;
use crate::results::DriverId;
use crate::sweep::State;

/// The first line that a worker reads.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Config {
    pub choice: Choice,
    pub api: Api,
    pub readback: Option<Readback>,
    /// Proofs in which an earlier worker crashed or hung.
    pub fatal_proofs: Vec<(ImageKind, Paths)>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Job {
    /// A case as JSON.
    Case(String),
    Sweep(State),
    /// What running this case would use, without running it.
    Prepare(String),
    Devices,
}

impl Job {
    pub fn case(case: &Case) -> Job {
        Job::Case(case.to_json().to_string())
    }

    pub fn prepare(case: &Case) -> Job {
        Job::Prepare(case.to_json().to_string())
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Greeting {
    pub id: DriverId,
    pub platform: Platform,
    pub implementation: Implementation,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Preparation {
    /// With the bits and samples of the case's images.
    pub implementation: Implementation,
    pub paths: Vec<(ImageKind, Paths)>,
}

#[derive(Debug, Serialize, Deserialize)]
pub enum Reply {
    Outcome(Outcome),
    Prepared(Preparation),
    Devices(Vec<String>),
}

#[derive(Debug, Serialize, Deserialize)]
pub enum Message {
    /// The driver is open, or here is what was tried.
    Started(Result<Greeting, Vec<String>>),
    /// A proof of paths begins or ends.
    Proving(Option<(ImageKind, Paths)>),
    Note(String),
    /// The worker panicked, or could not read a job. It says no more.
    Broken(String),
    /// `printed` is how much the driver had printed by the end of the job.
    Done {
        reply: Reply,
        printed: u64,
    },
}

/// In a worker, the pipe to the parent.
pub(super) static PARENT: OnceLock<File> = OnceLock::new();

/// A worker that has lost its parent has no reason to go on.
pub(super) fn send(message: &Message) {
    let mut line = serde_json::to_vec(message).unwrap_or_default();
    line.push(b'\n');
    if PARENT
        .get()
        .is_none_or(|mut parent| parent.write_all(&line).is_err())
    {
        std::process::exit(1);
    }
}
