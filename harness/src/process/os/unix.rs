//! Workers on Unix.

use std::fs::File;
use std::io;
use std::os::fd::AsFd;
use std::os::unix::fs::FileExt;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::PathBuf;
use std::process::{Child, Command, ExitStatus};

use rustix::process::{
    Pid, Signal, WaitId, WaitIdOptions, getpid, kill_process, kill_process_group, waitid,
};

use crate::system::signals::signal_name;

/// This binary again. In a group of its own, Ctrl-C does not reach it and look like a crash.
pub fn own_command() -> io::Result<Command> {
    // This path stays valid when the binary is replaced during a long run.
    let own = PathBuf::from("/proc/self/exe");
    let mut command = Command::new(if own.exists() {
        own
    } else {
        std::env::current_exe()?
    });
    command.arg0("stencilcheck").process_group(0);
    Ok(command)
}

/// It is left unreaped, so that whatever it started can still be killed by its ID.
pub fn is_running(child: &mut Child) -> bool {
    let options = WaitIdOptions::EXITED | WaitIdOptions::NOHANG | WaitIdOptions::NOWAIT;
    matches!(
        waitid(WaitId::Pid(Pid::from_child(child)), options),
        Ok(None)
    )
}

/// With whatever it started. Until it is waited for, its process ID cannot be reused.
pub fn kill(child: &mut Child) {
    let _ = kill_process_group(Pid::from_child(child), Signal::KILL);
}

/// Runs no exit handler, which a hung driver might hold up.
pub fn die() -> ! {
    let _ = kill_process(getpid(), Signal::KILL);
    std::process::abort()
}

/// Such as "killed by SIGSEGV".
pub fn describe(status: io::Result<ExitStatus>) -> String {
    match status.map(|status| (status.signal(), status.code())) {
        Ok((Some(signal), _)) => format!("killed by {}", signal_name(signal)),
        Ok((_, code)) => format!("exited with status {}", code.unwrap_or_default()),
        Err(error) => error.to_string(),
    }
}

pub fn new_log() -> io::Result<File> {
    tempfile::tempfile()
}

/// Leaves alone the position at which the worker writes.
pub fn read_at(log: &File, bytes: &mut [u8], start: u64) -> io::Result<()> {
    log.read_exact_at(bytes, start)
}

/// Returns what was standard output. From here on, what the driver prints there joins what it
/// prints on standard error.
pub fn take_stdout() -> io::Result<File> {
    let taken = io::stdout().as_fd().try_clone_to_owned()?;
    rustix::stdio::dup2_stdout(io::stderr())?;
    Ok(taken.into())
}

/// Returns the pipe to the parent, and the log.
pub fn become_worker() -> io::Result<(File, File)> {
    // A hung worker never sees its input end, so it must not outlive a parent that was killed.
    #[cfg(any(target_os = "linux", target_os = "android"))]
    rustix::process::set_parent_process_death_signal(Some(Signal::KILL))?;
    #[cfg(not(any(target_os = "linux", target_os = "android")))]
    std::thread::Builder::new().spawn(|| {
        while rustix::process::getppid() != Some(Pid::INIT) {
            std::thread::sleep(std::time::Duration::from_millis(250));
        }
        die()
    })?;
    let log = io::stderr().as_fd().try_clone_to_owned()?;
    Ok((take_stdout()?, log.into()))
}
