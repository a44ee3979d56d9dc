//! What the parent and a worker say to each other, one JSON value to a line.

use std::fs::File;
use std::io::Write;
use std::sync::OnceLock;

use serde::{Deserialize, Serialize};
use stencilcheck_oracle::internal::case::{Case, Readback};
use stencilcheck_oracle::internal::implementation::{Api, ImageKind, Implementation};
use stencilcheck_oracle::internal::observation::Observation;

use crate::generate::states::State;
use crate::results::DriverId;
use crate::results::names::TEARDOWN;
use crate::results::outcome::Outcome;
use stencilcheck_gl::{Choice, Platform};
use stencilcheck_plan::{Paths, Routes, Setup};

/// The first line that a worker reads.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Config {
    pub choice: Choice,
    /// The whole command that starts the far side, if the driver is there.
    pub launcher: Option<Vec<String>>,
    pub api: Api,
    pub readback: Option<Readback>,
    /// Proofs in which an earlier worker crashed or hung.
    pub fatal_proofs: Vec<Proof>,
    pub calibration: Option<Calibration>,
    /// For WebGL.
    pub page: Option<super::web::Page>,
}

/// What the probes showed. Later workers are told, and need not ask again.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Calibration {
    pub setup: Setup,
    /// No framebuffer object can have both depth and stencil.
    pub needs_stand_ins: bool,
    /// The key of each call that is left out, after the probe that reports it. `None` until some
    /// call has been refused.
    pub refused: Option<Vec<(usize, String)>>,
}

/// A trial of the instrument.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Proof {
    Setup(Setup),
    Probe(usize),
    Paths(ImageKind, Paths),
    Sweep { has_color: bool },
}

impl Proof {
    pub fn describe(self) -> String {
        match self {
            Proof::Setup(setup) => format!("{} was tried", setup.describe()),
            Proof::Probe(_) => "the calls of set-up were tried".to_owned(),
            Proof::Sweep { .. } => "the sweep's framebuffer was tried".to_owned(),
            Proof::Paths(kind, Paths { load, readback }) => format!(
                "`{}` and `{}` were tried on {}",
                load.name(),
                readback.name(),
                kind.format.name()
            ),
        }
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Job {
    /// A case as JSON.
    Case(String),
    /// A case after which the worker ends.
    Last(String),
    Sweep(State),
    /// What running this case would use, without running it.
    Prepare(String),
    /// What the driver shows for this case, right or wrong.
    Observe(String),
    Devices,
}

impl Job {
    pub fn case(case: &Case) -> Job {
        let is_last = case.rules.iter().any(|rule| rule == TEARDOWN);
        let job = if is_last { Job::Last } else { Job::Case };
        job(case.to_json().to_string())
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
    pub routes: Routes,
    /// The case that runs in its place, as JSON.
    pub stand_in: Option<String>,
}

#[derive(Debug, Serialize, Deserialize)]
pub enum Reply {
    Outcome(Outcome),
    Prepared(Preparation),
    Observed(Implementation, Observation),
    Devices(Vec<String>),
}

#[derive(Debug, Serialize, Deserialize)]
pub enum Message {
    /// The driver is open, or here is what was tried.
    Started(Result<Greeting, Vec<String>>),
    /// Proofs nest.
    Proving(Proof),
    Proved,
    Calibrated(Calibration),
    Note(String),
    /// The worker panicked, or could not read a job. It says no more.
    Broken(String),
    /// The launcher started no worker that this one can talk to. It says no more.
    Unreachable(String),
    /// How the far side ended. The worker ends with it.
    Lost(String),
    /// `printed` is how much the driver had printed by the end of the job.
    Done {
        reply: Reply,
        printed: u64,
    },
}

/// In a worker, the pipe to the parent.
pub static PARENT: OnceLock<File> = OnceLock::new();

/// A worker that has lost its parent has no reason to go on.
pub fn send(message: &Message) {
    let mut line = serde_json::to_vec(message).unwrap_or_default();
    line.push(b'\n');
    if PARENT
        .get()
        .is_none_or(|mut parent| parent.write_all(&line).is_err())
    {
        std::process::exit(1);
    }
}
