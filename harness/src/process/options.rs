//! The options that choose a driver.

use std::path::PathBuf;
use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use regex::Regex;
use stencilcheck_oracle::internal::case::Readback;
use stencilcheck_oracle::internal::implementation::Api;

use crate::system::shell::{assignment, quoted};
use stencilcheck_gl::Platform;

const HEADING: &str = "Driver";
const DEFAULT_TIMEOUT: &str = "60";

#[derive(Clone, Debug, clap::Args)]
pub struct DriverArgs {
    /// The API to test; repeat it, or give `all` for each native one that the driver has. The default is the
    /// first of gl, gles3, gles2 and gl-compat that it has
    #[arg(long, value_name = "API", value_delimiter = ',', ignore_case = true, help_heading = HEADING,
        value_parser = PossibleValuesParser::new(Api::KNOWN.map(Api::name).into_iter().chain(["all"])).map(|name| name.to_lowercase()))]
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
    /// The DRM node for GBM. The default is the first render node that works
    #[arg(long, value_name = "PATH", help_heading = HEADING)]
    pub drm_node: Option<PathBuf>,
    /// Start workers through this command, such as "ssh board" or "valgrind -q". The paths of
    /// --egl-library and --drm-node are then the far side's
    #[arg(long, value_name = "COMMAND", value_parser = super::launcher::checked, help_heading = HEADING)]
    pub launcher: Option<String>,
    /// stencilcheck's path on the far side of --launcher. The default is this binary's
    #[arg(long, value_name = "PATH", requires = "launcher", help_heading = HEADING)]
    pub worker_binary: Option<PathBuf>,
    /// Exit with status 3 unless GL_RENDERER matches
    #[arg(long, value_name = "REGEX", help_heading = HEADING)]
    pub require_renderer: Option<Regex>,
    /// How to read stencil back. The default is the first that works
    #[arg(long, value_name = "PATH", help_heading = HEADING,
        value_parser = PossibleValuesParser::new(Readback::NAMES.map(|(name, _)| name)).try_map(readback_named))]
    pub readback: Option<Readback>,
    /// How long one case may take
    #[arg(long, value_name = "SECONDS", default_value = DEFAULT_TIMEOUT, value_parser = seconds, help_heading = HEADING)]
    pub timeout: Duration,
    #[command(flatten)]
    pub web: super::web::WebArgs,
}

fn readback_named(name: String) -> Result<Readback, &'static str> {
    Readback::NAMES
        .iter()
        .find(|(known, _)| *known == name)
        .map(|&(_, readback)| readback)
        .ok_or("unknown path")
}

pub fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text
        .trim()
        .parse::<f64>()
        .ok()
        .filter(|seconds| *seconds > 0.0 && *seconds <= 1e9);
    seconds
        .map(Duration::from_secs_f64)
        .ok_or("expected a number of seconds above 0")
}

impl DriverArgs {
    /// Whether result names begin with the API.
    pub fn names_several(&self) -> bool {
        self.api
            .iter()
            .any(|api| api == "all" || *api != self.api[0])
    }

    /// The API that was given, if it is just one.
    pub fn one_api(&self) -> Option<Api> {
        Api::named(self.api.first()?).filter(|_| !self.names_several())
    }

    /// A shell command that runs `arguments` with these options on `api`.
    pub fn command_line(&self, api: Api, arguments: &[String]) -> String {
        // All that loaders and drivers read to choose or change a driver, and our own test layer's.
        const SELECTORS: [&str; 16] = [
            "LD_LIBRARY_PATH",
            "LD_PRELOAD",
            "__EGL_",
            "__GLX_",
            "__NV_PRIME_",
            "EGL_PLATFORM",
            "LIBGL_",
            "GALLIUM_DRIVER",
            "MESA_",
            "DRI_PRIME",
            "ZINK_",
            "VK_",
            "NODEVICE_SELECT",
            "ANGLE_",
            "STENCILCHECK_FAULT",
            "STENCILCHECK_VARIATION",
        ];
        let set = std::env::vars_os().filter_map(|(name, value)| {
            Some((name.into_string().ok()?, value.into_string().ok()?))
        });
        let chosen: std::collections::BTreeMap<String, String> = set
            .filter(|(name, _)| {
                SELECTORS.iter().any(|start| name.starts_with(start))
                    && !name.contains("_CACHE")
                    && quoted(name) == *name
            })
            .collect();
        let variables = chosen.iter().map(|(name, value)| assignment(name, value));
        let shown = |path: &Option<PathBuf>| path.as_ref().map(|path| path.display().to_string());
        let options = [
            ("--api", Some(api.to_string())),
            ("--egl-library", shown(&self.egl_library)),
            (
                "--platform",
                (self.platform != Platform::Auto).then(|| self.platform.name()),
            ),
            ("--device", self.device.map(|device| device.to_string())),
            ("--drm-node", shown(&self.drm_node)),
            ("--launcher", self.launcher.clone()),
            ("--worker-binary", shown(&self.worker_binary)),
            (
                "--readback",
                self.readback.map(|readback| readback.name().to_owned()),
            ),
            (
                "--timeout",
                Some(self.timeout.as_secs_f64().to_string())
                    .filter(|seconds| seconds != DEFAULT_TIMEOUT),
            ),
        ];
        let options = options
            .into_iter()
            .chain(self.web.on(api).words())
            .filter_map(|(flag, value)| Some(format!("{flag} {}", quoted(&value?))));
        let words = variables
            .chain(["stencilcheck".to_owned()])
            .chain(arguments.iter().map(|word| quoted(word)))
            .chain(options);
        words.collect::<Vec<_>>().join(" ")
    }
}
