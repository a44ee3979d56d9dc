//! The driver as the parent process sees it: workers that have it open.

mod child;
mod ending;
mod launcher;
mod options;
pub mod os;
pub mod protocol;
mod queue;
pub mod web;

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex, OnceLock};
use std::time::{Duration, Instant};

use stencilcheck_oracle::internal::case::Readback;
use stencilcheck_oracle::internal::file::printable;
use stencilcheck_oracle::internal::implementation::{Api, Feature};

pub use child::WORKER_ARGUMENT;
pub use launcher::FAR_ARGUMENT;
pub use options::{DriverArgs, seconds};
pub use queue::Worker;

use crate::process::protocol::{Config, Greeting, Proof};
use crate::system::error::check_signals;
use crate::system::error::{Error, Result};
use crate::system::locked;
use child::{Process, Start};
use stencilcheck_gl::{Choice, LibraryPath};
use stencilcheck_plan::{PLAIN, can_read};

/// One API of a driver that has answered.
pub struct Driver {
    pub greeting: Greeting,
    args: DriverArgs,
    library: Arc<LibraryPath>,
    config: Mutex<Config>,
    /// The process that gave the greeting, until a worker takes it.
    first: Mutex<Option<Process>>,
    /// Proofs in which one worker was lost.
    suspect_proofs: Mutex<Vec<Proof>>,
    /// Why the launcher was given up on.
    out_of_reach: OnceLock<Error>,
    notes: Mutex<BTreeSet<String>>,
    endings: Mutex<ending::Endings>,
}

impl DriverArgs {
    /// For a command that works on one API.
    pub fn open_one(&self) -> Result<Driver> {
        if self.names_several() {
            return Err(Error::input("this command takes one --api"));
        }
        Ok(self.open()?.0.remove(0))
    }

    /// At least one driver, and the APIs that `all` had to leave out.
    pub fn open(&self) -> Result<(Vec<Driver>, Vec<Api>)> {
        check_signals()?;
        let choice = Choice {
            egl_library: self.egl_library.clone(),
            platform: self.platform,
            device: self.device,
            drm_node: self.drm_node.clone(),
        };
        let launcher = self.launcher_command()?;
        // With a launcher, paths are the far side's.
        let library = match launcher {
            Some(_) => Ok(LibraryPath::default()),
            None => LibraryPath::new(&choice),
        };
        let library = Arc::new(library.map_err(|cause| {
            Error::NoDriver(format!("no usable driver: {}", printable(&cause)))
        })?);
        let is_named = |api: &Api| self.api.iter().any(|name| name == api.name());
        let wants_all = self.api.iter().any(|name| name == "all");
        let apis: Vec<Api> = match self.api.is_empty() {
            true => vec![Api::Gl, Api::Gles3, Api::Gles2, Api::GlCompat],
            false => Api::KNOWN
                .into_iter()
                .filter(|api| wants_all && !api.is_web() || is_named(api))
                .collect(),
        };
        if self.web.is_given() && !apis.iter().any(|api| api.is_web()) {
            return Err(Error::input(
                "--browser, --browser-arg and --listen need --api webgl1 or --api webgl2",
            ));
        }
        let (mut drivers, mut missing, mut tried) = (Vec::new(), Vec::new(), Vec::new());
        for api in apis {
            let config = Config {
                choice: choice.clone(),
                launcher: launcher.clone(),
                api,
                readback: self.readback,
                fatal_proofs: Vec::new(),
                calibration: None,
                page: self.page(api)?,
            };
            match Process::start(&library, &config, self.timeout)? {
                Start::Open(process, greeting) => {
                    self.check(&greeting)?;
                    let (args, library) = (self.clone(), library.clone());
                    drivers.push(Driver {
                        greeting: *greeting,
                        args,
                        library,
                        config: config.into(),
                        first: Some(*process).into(),
                        suspect_proofs: Mutex::default(),
                        out_of_reach: OnceLock::new(),
                        notes: Mutex::default(),
                        endings: Mutex::default(),
                    });
                }
                Start::Refused(lines) if is_named(&api) => {
                    return Err(no_driver(&[(api, lines)], self));
                }
                Start::Refused(lines) => {
                    missing.push(api);
                    tried.push((api, lines));
                }
            }
            if self.api.is_empty() && !drivers.is_empty() {
                return Ok((drivers, Vec::new()));
            }
        }
        if drivers.is_empty() {
            Err(no_driver(&tried, self))
        } else {
            Ok((drivers, missing))
        }
    }

    fn page(&self, api: Api) -> Result<Option<web::Page>> {
        if api.is_web() && self.launcher.is_some() {
            return Err(Error::input(
                "WebGL takes no --launcher: for a browser elsewhere, forward the port of --listen",
            ));
        }
        api.is_web()
            .then(|| self.web.page(self.timeout))
            .transpose()
    }

    fn launcher_command(&self) -> Result<Option<Vec<String>>> {
        let Some(launcher) = &self.launcher else {
            return Ok(None);
        };
        let binary = self.worker_binary.clone();
        let binary = binary
            .map_or_else(std::env::current_exe, Ok)
            .map_err(|error| {
                Error::NoDriver(format!(
                    "cannot find this binary: {error}; give --worker-binary"
                ))
            })?;
        Ok(Some(launcher::command(launcher, &binary.to_string_lossy())))
    }

    fn check(
        &self,
        Greeting {
            id, implementation, ..
        }: &Greeting,
    ) -> Result {
        if let Some(wanted) = self
            .require_renderer
            .as_ref()
            .filter(|wanted| !wanted.is_match(&id.renderer))
        {
            return Err(Error::NoDriver(printable(&format!(
                "the renderer on {} is \"{}\", which does not match --require-renderer {wanted}",
                id.api, id.renderer
            ))));
        }
        match self
            .readback
            .filter(|&readback| !can_read(readback, PLAIN, implementation))
        {
            Some(readback) => {
                let feature = if readback == Readback::Texture {
                    Feature::StencilTexturing
                } else {
                    Feature::ReadStencil
                };
                let reason = implementation.require(feature).err().unwrap_or_default();
                Err(Error::NoDriver(format!(
                    "--readback {} cannot work on this driver's {}: it {reason}",
                    readback.name(),
                    id.api
                )))
            }
            None => Ok(()),
        }
    }
}

fn no_driver(tried: &[(Api, Vec<String>)], args: &DriverArgs) -> Error {
    let mut text = "no usable driver. Tried:".to_owned();
    for same in tried.chunk_by(|a, b| a.1 == b.1) {
        let apis: Vec<&str> = same.iter().map(|(api, _)| api.name()).collect();
        text.extend(
            same[0]
                .1
                .iter()
                .map(|line| format!("\n  {}: {}", apis.join(", "), printable(line))),
        );
    }
    if tried.iter().all(|(api, _)| api.is_web()) {
        text +=
            "\nName a Chromium or a Firefox with --browser, or bring any browser with --listen.";
    } else if args.egl_library.is_none() && (args.launcher.is_some() || !cfg!(target_os = "linux"))
    {
        text += "\nInstall the GPU's driver, or name a vendor's library with --egl-library.";
    } else if args.egl_library.is_none() {
        text += "\nWithout a GPU, install Mesa's software driver:\
            \n  Debian, Ubuntu: apt install libegl1 libegl-mesa0 libgl1-mesa-dri\
            \n  Fedora: dnf install mesa-libEGL mesa-dri-drivers\
            \n  Arch: pacman -S mesa\
            \nOr name a vendor's library with --egl-library.";
    }
    Error::NoDriver(text)
}

impl Driver {
    pub fn api(&self) -> Api {
        self.greeting.implementation.api
    }

    /// The same driver on each API that it has, for experiments.
    pub fn on_every_api(&self) -> Vec<Driver> {
        let on = |api: Api| {
            DriverArgs {
                api: vec![api.to_string()],
                web: self.args.web.on(api),
                ..self.args.clone()
            }
            .open_one()
        };
        let family: &[Api] = if self.api().is_web() {
            &Api::WEB
        } else {
            &Api::ALL
        };
        family.iter().filter_map(|&api| on(api).ok()).collect()
    }

    /// Whether a second worker would only wait for the first, and share its crashes.
    pub fn is_serial(&self) -> bool {
        self.api().is_web() && self.args.web.is_shared()
    }

    /// Its process starts with its first job.
    pub fn worker(&self) -> Worker<'_> {
        Worker::new(self)
    }

    fn process(&self) -> Result<Process> {
        if let Some(unused) = locked(&self.first).take() {
            return Ok(unused);
        }
        if self.args.launcher.is_none() {
            return self.start();
        }
        // A launcher that has worked gets time, since a board may be starting again.
        let deadline = Instant::now() + self.args.timeout;
        while self.out_of_reach.get().is_none() {
            match self.start() {
                Err(error @ Error::NoDriver(_)) if Instant::now() >= deadline => {
                    let _ = self.out_of_reach.set(error);
                }
                Err(Error::NoDriver(_)) => std::thread::sleep(Duration::from_millis(500)),
                started => return started,
            }
        }
        Err(self.out_of_reach.wait().clone())
    }

    fn start(&self) -> Result<Process> {
        let config = Config {
            page: self.args.page(self.api())?,
            ..locked(&self.config).clone()
        };
        match Process::start(&self.library, &config, self.args.timeout)? {
            Start::Open(process, greeting) if greeting.id == self.greeting.id => Ok(*process),
            Start::Open(_, greeting) => Err(Error::NoDriver(printable(&format!(
                "another driver answered in mid-run: \"{}\"",
                greeting.id.renderer
            )))),
            Start::Refused(lines) => Err(no_driver(&[(config.api, lines)], &self.args)),
        }
    }

    /// For a proof in which a worker was lost. A worker may be killed from outside, or its connection
    /// cut, so a proof gets a second try. After that no process tries it, so this ends.
    fn blame(&self, proof: Proof, is_certain: bool) {
        let mut suspects = locked(&self.suspect_proofs);
        let when = proof.describe();
        let first = format!("a worker was lost once when {when}");
        let mut notes = locked(&self.notes);
        if is_certain || suspects.contains(&proof) {
            locked(&self.config).fatal_proofs.push(proof);
            notes.remove(&first);
            notes.insert(format!("the driver crashed or hung when {when}"));
        } else {
            suspects.push(proof);
            notes.insert(first);
        }
    }

    /// What workers had to say about the instrument.
    pub fn notes(&self) -> Vec<String> {
        locked(&self.notes)
            .iter()
            .map(|note| format!("{}: {note}", self.api()))
            .collect()
    }

    /// A shell command that runs `arguments` on this driver and API.
    pub fn command_line(&self, arguments: &[String]) -> String {
        self.args.command_line(self.api(), arguments)
    }
}
