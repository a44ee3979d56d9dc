//! The process that owns a browser and its profile.
//!
//! A worker that is killed can tidy nothing. But its keeper's input ends however it goes, and the
//! keeper, which is in a process group of its own, then ends the browser and deletes its folder.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::{Duration, Instant};

use crate::browser::Browser;
use crate::server::POLL;

/// The argument that makes the binary a keeper.
pub const KEEPER_ARGUMENT: &str = "__browser";
/// How much of the end of its output is shown of a browser that ended by itself.
const LAST_LINES: usize = 12;
/// Processes that are killed hold their files, or write one more, for a moment.
const LONGEST_TIDYING: Duration = Duration::from_secs(4);
const PREFIX: &str = "stencilcheck-web";
/// The file that a keeper locks in its folder.
const LOCK: &str = "keeper";

/// As its worker sees it.
pub(crate) struct Keeper(Child);

impl Keeper {
    pub fn start(mut command: Command, browser: &Browser, url: &str) -> io::Result<Keeper> {
        os::in_own_group(command.arg(KEEPER_ARGUMENT).stdin(Stdio::piped()));
        let mut keeper = Keeper(command.spawn()?);
        let input = keeper.0.stdin.as_mut().ok_or(io::ErrorKind::BrokenPipe)?;
        writeln!(input, "{}", serde_json::to_string(&(browser, url))?)?;
        Ok(keeper)
    }

    pub fn has_ended(&mut self) -> bool {
        !matches!(self.0.try_wait(), Ok(None))
    }
}

impl Drop for Keeper {
    /// Waiting closes its input.
    fn drop(&mut self) {
        let _ = self.0.wait();
    }
}

/// Runs the browser that standard input names, until that ends or the browser does.
pub fn keep() -> io::Result<()> {
    let is_over = Arc::new(AtomicBool::new(false));
    for &signal in os::SIGNALS {
        signal_hook::flag::register(signal, is_over.clone())?;
    }
    let mut line = String::new();
    io::stdin().read_line(&mut line)?;
    let (browser, url): (Browser, String) = serde_json::from_str(&line)?;
    let told = is_over.clone();
    thread::Builder::new().spawn(move || {
        let _ = io::copy(&mut io::stdin(), &mut io::sink());
        told.store(true, Ordering::Relaxed);
    })?;

    let mut folder = tempfile::Builder::new();
    let folder = os::private(folder.prefix(PREFIX)).tempdir_in(parent_folder())?;
    let lock = os::lock(&folder.path().join(LOCK), true)?;
    delete_abandoned();
    let log_path = folder.path().join("log");
    let log = File::create(&log_path)?;
    let mut command = browser.command(folder.path(), &url)?;
    command
        .stdin(Stdio::null())
        .stdout(log.try_clone()?)
        .stderr(log);
    os::in_own_group(&mut command);
    os::adopt_orphans();
    let mut child = command.spawn()?;
    drop(command);
    while !is_over.load(Ordering::Relaxed) && os::is_running(&mut child) {
        thread::sleep(4 * POLL);
    }
    os::kill(&child);
    let status = child.wait()?;
    if !is_over.load(Ordering::Relaxed) {
        let log = fs::read(log_path).unwrap_or_default();
        let log = String::from_utf8_lossy(&log);
        let lines = Vec::from_iter(log.lines());
        let last = lines[lines.len().saturating_sub(LAST_LINES)..].join("\n");
        let _ = writeln!(io::stderr(), "{last}\nthe browser ended ({status})");
    }
    let deadline = Instant::now() + LONGEST_TIDYING;
    while os::reap() && Instant::now() < deadline {
        thread::sleep(POLL);
    }
    drop(lock);
    while folder.path().exists()
        && fs::remove_dir_all(folder.path()).is_err()
        && Instant::now() < deadline
    {
        thread::sleep(POLL);
    }
    Ok(())
}

/// Chromium makes a socket 68 bytes further down, and a socket's path has room for about 104.
fn parent_folder() -> PathBuf {
    let usual = std::env::temp_dir();
    match cfg!(unix) && usual.as_os_str().len() > 35 {
        true => "/tmp".into(),
        false => usual,
    }
}

/// The folders of keepers that were killed themselves, as on Windows they are with their workers.
fn delete_abandoned() {
    for entry in fs::read_dir(parent_folder())
        .into_iter()
        .flatten()
        .flatten()
    {
        let lock = entry.path().join(LOCK);
        // A keeper locks the file just after it makes it.
        let age = || {
            fs::symlink_metadata(&lock)
                .ok()?
                .modified()
                .ok()?
                .elapsed()
                .ok()
        };
        if entry.file_name().to_string_lossy().starts_with(PREFIX)
            && age().is_some_and(|age| age > LONGEST_TIDYING)
            && os::lock(&lock, false).is_ok()
        {
            let _ = fs::remove_dir_all(entry.path());
        }
    }
}

#[cfg(unix)]
mod os {
    use rustix::fs::{FlockOperation, Mode, OFlags, flock, open};
    use std::fs::{File, Permissions};
    use std::io;
    use std::os::unix::fs::PermissionsExt;
    use std::os::unix::process::CommandExt;
    use std::path::Path;
    use std::process::{Child, Command};

    use rustix::process::{
        Pid, Signal, WaitId, WaitIdOptions, WaitOptions, kill_process_group, wait, waitid,
    };
    use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
    use tempfile::Builder;

    pub const SIGNALS: &[i32] = &[SIGHUP, SIGINT, SIGTERM];

    pub fn private<'a, 'b, 'c>(folder: &'a mut Builder<'b, 'c>) -> &'a mut Builder<'b, 'c> {
        folder.permissions(Permissions::from_mode(0o700))
    }

    /// Fails while another process has it.
    pub fn lock(path: &Path, is_new: bool) -> io::Result<File> {
        let mut flags = OFlags::RDWR | OFlags::CLOEXEC | OFlags::NOFOLLOW | OFlags::NONBLOCK;
        flags.set(OFlags::CREATE, is_new);
        let file = open(path, flags, Mode::RUSR | Mode::WUSR)?;
        flock(&file, FlockOperation::NonBlockingLockExclusive)?;
        Ok(file.into())
    }

    pub fn in_own_group(command: &mut Command) {
        command.process_group(0);
    }

    /// So that [`reap`] waits for all that the browser started, and a container with no init
    /// process gathers no zombies.
    pub fn adopt_orphans() {
        #[cfg(target_os = "linux")]
        let _ = rustix::process::set_child_subreaper(Some(Pid::INIT));
    }

    /// Whether any child is left.
    pub fn reap() -> bool {
        while let Ok(ended) = wait(WaitOptions::NOHANG) {
            if ended.is_none() {
                return true;
            }
        }
        false
    }

    /// It is left unreaped, so that its ID still stands for its group.
    pub fn is_running(child: &mut Child) -> bool {
        let options = WaitIdOptions::EXITED | WaitIdOptions::NOHANG | WaitIdOptions::NOWAIT;
        matches!(
            waitid(WaitId::Pid(Pid::from_child(child)), options),
            Ok(None)
        )
    }

    pub fn kill(child: &Child) {
        let _ = kill_process_group(Pid::from_child(child), Signal::KILL);
    }
}

#[cfg(windows)]
mod os {
    use std::fs::File;
    use std::io;
    use std::os::windows::fs::OpenOptionsExt;
    use std::os::windows::process::CommandExt;
    use std::path::Path;
    use std::process::{Child, Command};

    use signal_hook::consts::{SIGINT, SIGTERM};
    use tempfile::Builder;

    pub const SIGNALS: &[i32] = &[SIGINT, SIGTERM];
    const CREATE_NEW_PROCESS_GROUP: u32 = 0x200;

    /// A user's temporary folder is already their own.
    pub fn private<'a, 'b, 'c>(folder: &'a mut Builder<'b, 'c>) -> &'a mut Builder<'b, 'c> {
        folder
    }

    pub fn lock(path: &Path, is_new: bool) -> io::Result<File> {
        File::options()
            .write(true)
            .create(is_new)
            .truncate(false)
            .share_mode(0)
            .open(path)
    }

    pub fn in_own_group(command: &mut Command) {
        command.creation_flags(CREATE_NEW_PROCESS_GROUP);
    }

    pub fn adopt_orphans() {}

    pub fn reap() -> bool {
        false
    }

    pub fn is_running(child: &mut Child) -> bool {
        matches!(child.try_wait(), Ok(None))
    }

    /// With all that it started.
    pub fn kill(child: &Child) {
        let id = child.id().to_string();
        let _ = Command::new("taskkill")
            .args(["/F", "/T", "/PID", &id])
            .output();
    }
}
