//! The driver as the parent process sees it: options, and workers that have it open.

mod process;
mod worker;

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, LazyLock, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use clap::ValueEnum;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use regex::Regex;
use signal_hook::consts::{SIGINT, SIGTERM};
use stencilcheck_oracle::internal::{
    Api, Feature, Format, ImageKind, Readback, Storage, printable,
};

pub use process::WORKER_ARGUMENT;
pub use worker::Worker;

use crate::context::{Choice, LibraryPath, Platform};
use crate::error::{Error, Result};
use crate::plan::can_read;
use crate::worker::protocol::{Config, Greeting};
use process::{Process, Start};

const HEADING: &str = "Driver";

#[derive(Clone, Debug, clap::Args)]
pub struct DriverArgs {
    /// The API to test; repeat it, or give `all` for each that the driver has. The default is the
    /// first of gl, gles3, gles2 and gl-compat that it has
    #[arg(long, value_name = "API", value_delimiter = ',', ignore_case = true, help_heading = HEADING,
        value_parser = PossibleValuesParser::new(["gl", "gl-compat", "gles2", "gles3", "all"]).map(|name| name.to_lowercase()))]
    pub api: Vec<String>,
    /// A vendor's EGL library, in place of the system's
    #[arg(long, value_name = "PATH", help_heading = HEADING)]
    pub egl_library: Option<PathBuf>,
    /// How to reach the driver
    #[arg(long, value_enum, default_value_t, help_heading = HEADING)]
    pub platform: Platform,
    /// The EGL device, as `info` numbers them
    #[arg(long, value_name = "N", help_heading = HEADING)]
    pub device: Option<usize>,
    /// Exit with status 3 unless GL_RENDERER matches
    #[arg(long, value_name = "REGEX", help_heading = HEADING)]
    pub require_renderer: Option<Regex>,
    /// How to read stencil back. The default is the first that works
    #[arg(long, value_name = "PATH", help_heading = HEADING,
        value_parser = PossibleValuesParser::new(Readback::NAMES.map(|(name, _)| name)).try_map(readback_named))]
    pub readback: Option<Readback>,
    /// How long one case may take
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = seconds, help_heading = HEADING)]
    pub timeout: Duration,
}

fn readback_named(name: String) -> std::result::Result<Readback, &'static str> {
    Readback::NAMES
        .iter()
        .find(|(known, _)| *known == name)
        .map(|&(_, readback)| readback)
        .ok_or("unknown path")
}

pub fn seconds(text: &str) -> std::result::Result<Duration, &'static str> {
    let seconds = text
        .trim()
        .parse::<f64>()
        .ok()
        .filter(|seconds| *seconds > 0.0 && *seconds <= 1e9);
    seconds
        .map(Duration::from_secs_f64)
        .ok_or("expected a number of seconds above 0")
}

static SIGNAL: LazyLock<Arc<AtomicUsize>> = LazyLock::new(|| {
    let (signal, is_stopping) = (
        Arc::new(AtomicUsize::new(0)),
        Arc::new(AtomicBool::new(false)),
    );
    // A second Ctrl-C does not wait for the reports. Job runners may repeat SIGTERM, so that one does.
    let _ =
        signal_hook::flag::register_conditional_shutdown(SIGINT, 128 + SIGINT, is_stopping.clone());
    let _ = signal_hook::flag::register(SIGINT, is_stopping);
    for number in [SIGINT, SIGTERM] {
        let _ = signal_hook::flag::register_usize(number, signal.clone(), number as usize);
    }
    signal
});

/// Fails once Ctrl-C or SIGTERM has come. They are caught from the first call on.
pub fn check_signals() -> Result {
    match SIGNAL.load(Ordering::Relaxed) {
        0 => Ok(()),
        signal => Err(Error::Interrupted(signal as i32)),
    }
}

pub fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// One API of a driver that has answered.
pub struct Driver {
    pub greeting: Greeting,
    pub args: DriverArgs,
    library: Arc<LibraryPath>,
    config: Mutex<Config>,
    /// The process that gave the greeting, until a worker takes it.
    first: Mutex<Option<Process>>,
    notes: Mutex<BTreeSet<String>>,
}

impl DriverArgs {
    /// Whether result names begin with the API.
    pub fn names_several(&self) -> bool {
        self.api
            .iter()
            .any(|api| api == "all" || *api != self.api[0])
    }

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
        };
        let library = Arc::new(LibraryPath::new(&choice).map_err(|cause| {
            Error::NoDriver(format!("no usable driver: {}", printable(&cause)))
        })?);
        let is_named = |api: &Api| self.api.iter().any(|name| name == api.name());
        let wants_all = self.api.iter().any(|name| name == "all");
        let apis: Vec<Api> = match self.api.is_empty() {
            true => vec![Api::Gl, Api::Gles3, Api::Gles2, Api::GlCompat],
            false => Api::ALL
                .into_iter()
                .filter(|api| wants_all || is_named(api))
                .collect(),
        };
        let (mut drivers, mut missing, mut tried) = (Vec::new(), Vec::new(), Vec::new());
        for api in apis {
            let config = Config {
                choice: choice.clone(),
                api,
                readback: self.readback,
                fatal_proofs: Vec::new(),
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
                        notes: Mutex::default(),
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
        let usual = ImageKind {
            storage: Storage::Renderbuffer,
            format: Format::Depth24Stencil8,
            samples: 0,
        };
        match self
            .readback
            .filter(|&readback| !can_read(readback, usual, implementation))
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
    if args.egl_library.is_none() {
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

    /// Its process starts with its first job.
    pub fn worker(&self) -> Worker<'_> {
        Worker::new(self)
    }

    fn process(&self) -> Result<Process> {
        if let Some(unused) = locked(&self.first).take() {
            return Ok(unused);
        }
        let config = locked(&self.config).clone();
        match Process::start(&self.library, &config, self.args.timeout)? {
            Start::Open(process, greeting) if greeting.id == self.greeting.id => Ok(*process),
            Start::Open(_, greeting) => Err(Error::NoDriver(printable(&format!(
                "another driver answered in mid-run: \"{}\"",
                greeting.id.renderer
            )))),
            Start::Refused(lines) => Err(no_driver(&[(config.api, lines)], &self.args)),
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
        // The variables that choose among Mesa's and ANGLE's drivers.
        const SELECTORS: [&str; 6] = [
            "LIBGL_ALWAYS_SOFTWARE",
            "GALLIUM_DRIVER",
            "MESA_LOADER_DRIVER_OVERRIDE",
            "MESA_GL_VERSION_OVERRIDE",
            "ANGLE_DEFAULT_PLATFORM",
            "VK_DRIVER_FILES",
        ];
        let quoted = |word: &str| {
            shlex::try_quote(word).map_or_else(|_| word.to_owned(), |word| word.into_owned())
        };
        let variables = SELECTORS
            .iter()
            .filter_map(|name| Some(format!("{name}={}", quoted(&std::env::var(name).ok()?))));
        let args = &self.args;
        let options = [
            ("--api", Some(self.api().to_string())),
            (
                "--egl-library",
                args.egl_library
                    .as_ref()
                    .map(|path| path.display().to_string()),
            ),
            (
                "--platform",
                args.platform
                    .to_possible_value()
                    .filter(|_| args.platform != Platform::Auto)
                    .map(|value| value.get_name().to_owned()),
            ),
            ("--device", args.device.map(|device| device.to_string())),
            (
                "--readback",
                args.readback.map(|readback| readback.name().to_owned()),
            ),
            (
                "--timeout",
                Some(args.timeout.as_secs_f64())
                    .filter(|&seconds| seconds != 60.0)
                    .map(|seconds| seconds.to_string()),
            ),
        ];
        let options = options
            .into_iter()
            .filter_map(|(flag, value)| Some(format!("{flag} {}", quoted(&value?))));
        let words = variables
            .chain(["stencilcheck".to_owned()])
            .chain(arguments.iter().map(|word| quoted(word)))
            .chain(options);
        words.collect::<Vec<_>>().join(" ")
    }
}
