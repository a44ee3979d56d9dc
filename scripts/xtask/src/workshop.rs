//! What every task needs: the built binaries, a scratch folder, and other programs.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::{env, fmt, fs, thread};

use regex::Regex;
use serde_json::Value;
use tempfile::TempDir;

pub type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error + Send + Sync>>;

/// A mistake on the command line.
#[derive(Debug)]
pub struct Usage(pub String);

impl fmt::Display for Usage {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Usage {}

pub struct Workshop {
    binaries: PathBuf,
    scratch: TempDir,
    files: AtomicUsize,
}

impl Workshop {
    /// Installs a driver if there is none, and builds the workspace.
    pub fn open() -> Result<Workshop> {
        let binaries = match env::var_os("BINARIES") {
            Some(folder) => folder.into(),
            None => PathBuf::from(shell(r#"need_egl_driver; build; printf %s "$bin""#)?),
        };
        Ok(Workshop {
            binaries: std::path::absolute(binaries)?,
            scratch: TempDir::new()?,
            files: AtomicUsize::new(0),
        })
    }

    pub fn binary(&self, name: &str) -> PathBuf {
        self.binaries.join(name)
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.scratch.path().join(name)
    }

    /// A name in the scratch folder that has not been given out before.
    pub fn new_name(&self, extension: &str) -> String {
        format!("{}.{extension}", self.files.fetch_add(1, Relaxed))
    }

    /// A program that runs in the scratch folder, on one of Mesa's software drivers.
    pub fn command(&self, program: impl AsRef<Path>, driver: &str) -> Command {
        let mut command = Command::new(program.as_ref());
        command
            .current_dir(self.scratch.path())
            .env("LIBGL_ALWAYS_SOFTWARE", "1")
            .env("GALLIUM_DRIVER", driver);
        command
    }
}

/// A path in the repository.
pub fn repository(path: &str) -> PathBuf {
    let here = Path::new(env!("CARGO_MANIFEST_DIR"));
    here.ancestors().nth(2).unwrap_or(here).join(path)
}

/// Runs a line of shell that may use `scripts/lib.sh`, and returns what it printed.
pub fn shell(line: &str) -> Result<String> {
    let script = format!(r#"set -euo pipefail; source "$1"; {line}"#);
    let mut bash = Command::new("bash");
    bash.args(["-c", &script, "xtask"])
        .arg(repository("scripts/lib.sh"));
    // Build scripts watch some of what `cargo run` sets, and would all be run again.
    for (name, _) in env::vars_os() {
        let own = ["CARGO_PKG_", "CARGO_MANIFEST_"];
        if own.iter().any(|it| name.to_string_lossy().starts_with(it)) {
            bash.env_remove(name);
        }
    }
    output(bash.stderr(Stdio::inherit()), &[0])
}

/// What a command printed, if it ended with one of `statuses`.
pub fn output(command: &mut Command, statuses: &[i32]) -> Result<String> {
    let program = command.get_program().to_string_lossy().into_owned();
    let ended = command
        .output()
        .map_err(|error| format!("cannot run {program}: {error}"))?;
    if ended
        .status
        .code()
        .is_some_and(|code| statuses.contains(&code))
    {
        return Ok(String::from_utf8_lossy(&ended.stdout).into_owned());
    }
    let stderr = String::from_utf8_lossy(&ended.stderr);
    Err(format!(
        "{program} ended with {}\n{}",
        ended.status,
        stderr.trim_end()
    )
    .into())
}

pub fn read(path: &Path) -> Result<String> {
    Ok(fs::read_to_string(path).map_err(|error| format!("{}: {error}", path.display()))?)
}

/// The old file stays whole until the new one is.
pub fn write(path: &Path, text: &str) -> Result {
    let beside = path.with_extension("new");
    let written = fs::write(&beside, text).and_then(|()| fs::rename(&beside, path));
    Ok(written.map_err(|error| format!("{}: {error}", path.display()))?)
}

pub fn read_json(path: &Path) -> Result<Value> {
    let json = serde_json::from_str(&read(path)?);
    Ok(json.map_err(|error| format!("{}: {error}", path.display()))?)
}

/// The arguments that are left after a task's options: at most one regular expression.
pub fn pattern(args: &[&str]) -> Result<Regex> {
    let text = match args {
        [] => "",
        [text] if !text.starts_with('-') => text,
        _ => return Err(Usage(format!("cannot use {args:?}")).into()),
    };
    Ok(Regex::new(text).map_err(|error| Usage(error.to_string()))?)
}

/// A positive number from the environment.
pub fn number(variable: &str, default: usize) -> Result<usize> {
    let Ok(text) = env::var(variable) else {
        return Ok(default);
    };
    let number = text.parse().ok().filter(|&number| number > 0);
    Ok(number.ok_or_else(|| Usage(format!("{variable}={text} is not a positive number")))?)
}

/// Maps the items on every core, in order. After an error, no more are begun.
pub fn in_parallel<T: Sync, U: Send>(
    items: &[T],
    work: impl Fn(&T) -> Result<U> + Sync,
) -> Result<Vec<U>> {
    let jobs = number("JOBS", thread::available_parallelism()?.get())?;
    let (next, (sender, receiver)) = (AtomicUsize::new(0), std::sync::mpsc::channel());
    thread::scope(|scope| {
        for _ in 0..jobs {
            scope.spawn(|| {
                let indices = std::iter::repeat_with(|| next.fetch_add(1, Relaxed));
                for index in indices.take_while(|&index| index < items.len()) {
                    let result = work(&items[index]);
                    if result.is_err() {
                        next.store(items.len(), Relaxed);
                    }
                    sender
                        .send((index, result))
                        .expect("the receiver outlives the scope");
                }
            });
        }
    });
    let mut done: Vec<_> = receiver.try_iter().collect();
    done.sort_by_key(|(index, _)| *index);
    done.into_iter().map(|(_, result)| result).collect()
}
