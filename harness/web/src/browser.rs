//! Finding a browser, and what makes it run one page, headless, and call no one else.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs, io};

use serde::{Deserialize, Serialize};

const NAMES: [&str; 9] = [
    "chromium",
    "chromium-browser",
    "google-chrome",
    "google-chrome-stable",
    "chrome",
    "microsoft-edge",
    "msedge",
    "firefox",
    "firefox-esr",
];
/// Where Windows and macOS have them, off the search path.
const PLACES: [&str; 6] = [
    r"C:\Program Files\Google\Chrome\Application\chrome.exe",
    r"C:\Program Files (x86)\Microsoft\Edge\Application\msedge.exe",
    r"C:\Program Files\Mozilla Firefox\firefox.exe",
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
    "/Applications/Chromium.app/Contents/MacOS/Chromium",
    "/Applications/Firefox.app/Contents/MacOS/firefox",
];

const CHROMIUM_FLAGS: &[&str] = &[
    "--headless",
    "--no-first-run",
    "--no-default-browser-check",
    "--ignore-gpu-blocklist",
    "--enable-unsafe-swiftshader",
    "--disable-domain-blocking-for-3d-apis",
    "--disable-background-timer-throttling",
    "--disable-dev-shm-usage",
    "--disable-extensions",
    "--disable-breakpad",
    "--password-store=basic",
    "--use-mock-keychain",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
    "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
];

const FIREFOX_PREFERENCES: &[(&str, &str)] = &[
    ("webgl.force-enabled", "true"),
    ("webgl.sanitize-unmasked-renderer", "false"),
    ("webgl.max-warnings-per-context", "0"),
    ("dom.max_script_run_time", "0"),
    ("dom.allow_scripts_to_close_windows", "true"),
    ("dom.ipc.processPrelaunch.enabled", "false"),
    ("browser.aboutwelcome.enabled", "false"),
    ("browser.newtabpage.enabled", "false"),
    ("browser.newtab.preload", "false"),
    ("browser.preonboarding.enabled", "false"),
    ("browser.shell.checkDefaultBrowser", "false"),
    ("browser.startup.homepage_override.mstone", "\"ignore\""),
    ("datareporting.policy.dataSubmissionEnabled", "false"),
    ("datareporting.healthreport.uploadEnabled", "false"),
    ("app.normandy.enabled", "false"),
    ("network.captive-portal-service.enabled", "false"),
    ("network.connectivity-service.enabled", "false"),
    ("network.dns.disabled", "true"),
    ("network.proxy.type", "0"),
];

/// A Chromium or a Firefox, or a browser or a script that takes the options of one.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Browser {
    /// A path or a name. `None` is the first that is found.
    pub program: Option<PathBuf>,
    /// They come after ours, and so prevail.
    pub arguments: Vec<String>,
}

fn on_search_path(name: &Path) -> Option<PathBuf> {
    let mut file = OsString::from(name);
    if name.extension().is_none() {
        file.push(env::consts::EXE_SUFFIX);
    }
    let folders = env::var_os("PATH")?;
    let mut paths = env::split_paths(&folders).map(|folder| folder.join(&file));
    paths.find(|path| path.is_file())
}

/// By its name, or failing that by what it calls itself.
fn is_firefox(program: &Path) -> bool {
    let family = |text: &str| {
        let has = |word: &&str| text.to_lowercase().contains(word);
        let is_firefox = ["firefox", "mozilla"].iter().any(has);
        (is_firefox || ["chrom", "edge"].iter().any(has)).then_some(is_firefox)
    };
    let asked = || {
        let mut command = Command::new(program);
        let told = command
            .arg("--version")
            .stdin(Stdio::null())
            .output()
            .ok()?;
        family(&String::from_utf8_lossy(&told.stdout))
    };
    let name = program.file_name().unwrap_or_default().to_string_lossy();
    family(&name).or_else(asked).unwrap_or(false)
}

fn has_display() -> bool {
    let is_set = |name| env::var_os(name).is_some_and(|value| !value.is_empty());
    cfg!(any(windows, target_os = "macos"))
        || ["DISPLAY", "WAYLAND_DISPLAY"].into_iter().any(is_set)
}

fn is_root() -> bool {
    #[cfg(unix)]
    return rustix::process::geteuid().is_root();
    #[cfg(not(unix))]
    false
}

impl Browser {
    pub(crate) fn find(&self) -> Result<PathBuf, String> {
        let Some(given) = &self.program else {
            let named = NAMES.iter().find_map(|name| on_search_path(name.as_ref()));
            let installed = || PLACES.iter().map(PathBuf::from).find(|path| path.is_file());
            let none = || format!("no browser is on PATH: looked for {}", NAMES.join(", "));
            return named.or_else(installed).ok_or_else(none);
        };
        let is_name = given.components().count() == 1;
        let found = is_name.then(|| on_search_path(given)).flatten();
        let found = found.or_else(|| given.is_file().then(|| given.clone()));
        let found = found.and_then(|path| std::path::absolute(path).ok());
        found.ok_or_else(|| format!("--browser {}: no such program", given.display()))
    }

    /// All that the browser writes goes into `folder`.
    pub(crate) fn command(&self, folder: &Path, url: &str) -> io::Result<Command> {
        let program = self.program.as_ref().ok_or(io::ErrorKind::NotFound)?;
        let (mut command, profile) = (Command::new(program), folder.join("profile"));
        fs::create_dir(&profile)?;
        for variable in ["TMPDIR", "TMP", "TEMP", "CHROME_CONFIG_HOME"] {
            command.env(variable, folder);
        }
        if is_firefox(program) {
            let line = |(name, value): &(&str, &str)| format!("user_pref(\"{name}\", {value});\n");
            let lines: String = FIREFOX_PREFERENCES.iter().map(line).collect();
            fs::write(profile.join("user.js"), lines)?;
            command.env("MOZ_CRASHREPORTER_DISABLE", "1");
            // It makes folders of its own in each of these, whatever its profile.
            for variable in ["HOME", "XDG_CONFIG_HOME", "XDG_CACHE_HOME"] {
                command.env(variable, folder);
            }
            let inherited = |name| env::var_os(name).map(PathBuf::from);
            let home = |name: &str| inherited("HOME").map(|home| home.join(name));
            let defaults = [
                // These two would move with the folders above.
                (
                    "XAUTHORITY",
                    home(".Xauthority").filter(|path| path.exists()),
                ),
                (
                    "MESA_SHADER_CACHE_DIR",
                    inherited("XDG_CACHE_HOME").or_else(|| home(".cache")),
                ),
                // Headless, it would still look for GLX.
                ("MOZ_WEBGL_FORCE_EGL", (!has_display()).then(|| "1".into())),
                (
                    "EGL_PLATFORM",
                    (!has_display()).then(|| "surfaceless".into()),
                ),
            ];
            let unset = defaults
                .into_iter()
                .filter(|(name, _)| inherited(name).is_none());
            command.envs(unset.filter_map(|(name, value)| Some((name, value?))));
            command
                .args(["--headless", "--no-remote", "--profile"])
                .arg(profile);
            command.args(cfg!(windows).then_some("--wait-for-browser"));
        } else {
            let mut profile_flag = OsString::from("--user-data-dir=");
            profile_flag.push(profile);
            command.args(CHROMIUM_FLAGS).arg(profile_flag);
            // Headless, it would take SwiftShader even where there is a GPU.
            command.args(has_display().then_some("--enable-gpu"));
            // It refuses to run as root in its sandbox.
            command.args(is_root().then_some("--no-sandbox"));
        }
        command.args(&self.arguments).arg(url);
        Ok(command)
    }
}
