//! Workers on Windows.

use std::fs::File;
use std::io;
use std::os::windows::fs::FileExt;
use std::os::windows::io::AsHandle;
use std::os::windows::process::CommandExt;
use std::process::{Child, Command, ExitStatus};
use std::sync::Once;

use stencilcheck_gl::windows::{bind_descendants, quieten};

const CREATE_NEW_PROCESS_GROUP: u32 = 0x200;

/// This binary again. In a group of its own, Ctrl-C does not reach it and look like a crash.
pub fn own_command() -> io::Result<Command> {
    // A hung worker never sees its input end, so it must not outlive a parent that was killed.
    static BOUND: Once = Once::new();
    BOUND.call_once(bind_descendants);
    let mut command = Command::new(std::env::current_exe()?);
    command.creation_flags(CREATE_NEW_PROCESS_GROUP);
    Ok(command)
}

pub fn is_running(child: &mut Child) -> bool {
    matches!(child.try_wait(), Ok(None))
}

/// With whatever it started; see [`become_worker`].
pub fn kill(child: &mut Child) {
    let _ = child.kill();
}

/// Runs no exit handler, which a hung driver might hold up.
pub fn die() -> ! {
    std::process::abort()
}

/// Such as "killed by STATUS_ACCESS_VIOLATION".
pub fn describe(status: io::Result<ExitStatus>) -> String {
    let code = match status {
        Ok(status) => status.code().unwrap_or_default().cast_unsigned(),
        Err(error) => return error.to_string(),
    };
    let name = match code {
        ..0x8000_0000 => return format!("exited with status {code}"),
        0x8000_0003 => "STATUS_BREAKPOINT",
        0xC000_0005 => "STATUS_ACCESS_VIOLATION",
        0xC000_001D => "STATUS_ILLEGAL_INSTRUCTION",
        0xC000_0094 => "STATUS_INTEGER_DIVIDE_BY_ZERO",
        0xC000_00FD => "STATUS_STACK_OVERFLOW",
        0xC000_0374 => "STATUS_HEAP_CORRUPTION",
        0xC000_0409 => "STATUS_STACK_BUFFER_OVERRUN, as abort() raises",
        _ => return format!("killed by exception {code:#010x}"),
    };
    format!("killed by {name}")
}

/// Reading moves the position that the worker shares, so all its writes are made to append.
pub fn new_log() -> io::Result<File> {
    let named = tempfile::NamedTempFile::new()?;
    File::options().read(true).append(true).open(named.path())
}

pub fn read_at(log: &File, bytes: &mut [u8], start: u64) -> io::Result<()> {
    log.seek_read(bytes, start).map(drop)
}

/// Returns what was standard output. From here on, what the driver prints there joins what it
/// prints on standard error.
pub fn take_stdout() -> io::Result<File> {
    let taken = io::stdout().as_handle().try_clone_to_owned()?;
    quieten();
    Ok(taken.into())
}

/// Returns the pipe to the parent, and the log.
pub fn become_worker() -> io::Result<(File, File)> {
    bind_descendants();
    let log = io::stderr().as_handle().try_clone_to_owned()?;
    Ok((take_stdout()?, log.into()))
}
