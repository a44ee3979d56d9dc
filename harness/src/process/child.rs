//! One worker process and the pipes to it.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Write};
use std::process::{Child, ChildStdout, ExitStatus, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread;
use std::time::{Duration, Instant};

use serde::Serialize;
use stencilcheck_oracle::internal::file::printable;

use super::os::{self, describe};
use crate::process::protocol::{Config, Greeting, Message};
use crate::system::error::check_signals;
use crate::system::error::{Error, Result};
use crate::system::shell;
use stencilcheck_gl::LibraryPath;

/// The argument that makes the binary a worker.
pub const WORKER_ARGUMENT: &str = "__worker";
/// How much of the end of a driver's output a result keeps.
const KEPT_BYTES: usize = 4096;
/// A short `--timeout` is meant for cases, and a driver takes a while to load.
const LEAST_START_TIME: Duration = Duration::from_secs(10);

pub struct Process {
    child: Child,
    /// Through a thread, so that a worker which has stopped reading blocks no one.
    lines: Option<Sender<Vec<u8>>>,
    messages: Receiver<Message>,
    /// All that the driver prints. A file, unlike a pipe, can be divided exactly among jobs.
    log: File,
    log_read: u64,
    is_killed: bool,
    has_browser: bool,
}

pub enum Start {
    Open(Box<Process>, Box<Greeting>),
    /// The driver has no such context; a line for each thing tried.
    Refused(Vec<String>),
}

pub enum Heard {
    Message(Box<Message>),
    /// How it ended, such as "killed by SIGSEGV".
    Died(String),
    Silence,
}

pub enum Ending {
    Normal,
    Died(String),
    Hung,
}

impl Process {
    /// A driver that dies or hangs at start-up is an error.
    pub fn start(library: &LibraryPath, config: &Config, timeout: Duration) -> Result<Start> {
        let mut process = Process::spawn(library)
            .map_err(|error| Error::NoDriver(format!("cannot start a worker process: {error}")))?;
        process.send(config);
        process.has_browser = config.page.is_some();
        let timeout = timeout.max(match process.has_browser {
            true => super::web::LEAST_START_TIME,
            false => LEAST_START_TIME,
        });
        let of_driver = |fate| format!("on {} it {fate}", config.api);
        let fate = match process.receive(Instant::now() + timeout)? {
            Heard::Message(message) => match *message {
                Message::Started(Ok(greeting)) => {
                    return Ok(Start::Open(process.into(), greeting.into()));
                }
                Message::Started(Err(mut tried)) => {
                    let printed = process.printed(None);
                    let lines: std::collections::BTreeSet<&str> = printed
                        .lines()
                        .filter(|line| !line.trim().is_empty())
                        .collect();
                    tried.extend(
                        lines
                            .into_iter()
                            .map(|line| format!("the driver printed: {line}")),
                    );
                    return Ok(Start::Refused(tried));
                }
                Message::Unreachable(cause) => printable(&cause),
                _ => of_driver("sent nonsense at start-up".to_owned()),
            },
            Heard::Died(how) => of_driver(format!("died at start-up: {how}")),
            Heard::Silence => {
                of_driver(format!("hung at start-up for {} s", timeout.as_secs_f64()))
            }
        };
        let printed: String = process
            .printed(None)
            .lines()
            .map(|line| format!("\n  {}", printable(line)))
            .collect();
        let through = config.launcher.as_ref().map(|command| {
            let words = Vec::from_iter(command.iter().map(|word| shell::quoted(word)));
            printable(&format!(" through `{}`", words.join(" ")))
        });
        Err(Error::NoDriver(format!(
            "no usable driver{}: {fate}{printed}",
            through.unwrap_or_default()
        )))
    }

    fn spawn(library: &LibraryPath) -> io::Result<Process> {
        let log = os::new_log()?;
        let mut command = os::own_command()?;
        command
            .arg(WORKER_ARGUMENT)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(log.try_clone()?);
        library.apply(&mut command);
        let ((started, start), (heard, messages)) = (mpsc::channel(), mpsc::channel());
        // A worker is killed when the thread that started it ends, so that is the one that outlasts it.
        thread::Builder::new().spawn(move || {
            let mut child = command.spawn();
            let stdout = child.as_mut().ok().and_then(|child| child.stdout.take());
            let _ = started.send(child);
            stdout.map(|stdout| listen(stdout, &heard))
        })?;
        let mut child = start.recv().map_err(io::Error::other)??;
        let mut stdin = child.stdin.take().ok_or(io::ErrorKind::BrokenPipe)?;
        let (lines, to_write) = mpsc::channel::<Vec<u8>>();
        let process = Process {
            child,
            lines: Some(lines),
            messages,
            log,
            log_read: 0,
            is_killed: false,
            has_browser: false,
        };
        thread::Builder::new()
            .spawn(move || to_write.iter().try_for_each(|line| stdin.write_all(&line)))?;
        Ok(process)
    }

    /// That the worker is gone shows when its reply is awaited.
    pub fn send(&self, value: &impl Serialize) {
        let mut line = serde_json::to_vec(value).unwrap_or_default();
        line.push(b'\n');
        let _ = self.lines.as_ref().map(|lines| lines.send(line));
    }

    pub fn receive(&mut self, deadline: Instant) -> Result<Heard> {
        loop {
            check_signals()?;
            match self.messages.recv_timeout(Duration::from_millis(25)) {
                Ok(Message::Broken(cause)) => {
                    return Err(Error::Internal(format!(
                        "a worker {}",
                        cause.replace('\n', " ")
                    )));
                }
                Ok(Message::Lost(how)) => return Ok(Heard::Died(how)),
                Ok(message) => return Ok(Heard::Message(Box::new(message))),
                Err(RecvTimeoutError::Timeout) if Instant::now() < deadline => {}
                Err(RecvTimeoutError::Timeout) => return Ok(Heard::Silence),
                Err(RecvTimeoutError::Disconnected) => break,
            }
        }
        // A signal to the whole job may have reached the worker first.
        thread::sleep(Duration::from_millis(5));
        check_signals()?;
        Ok(Heard::Died(describe(self.kill())))
    }

    /// Ends its input, and waits for it to exit. Also returns the last `bytes` that it printed meanwhile.
    pub fn end(mut self, grace: Duration, bytes: usize) -> (Ending, String) {
        self.lines = None;
        let deadline = Instant::now() + grace;
        while os::is_running(&mut self.child)
            && Instant::now() < deadline
            && check_signals().is_ok()
        {
            thread::sleep(Duration::from_millis(1));
        }
        let ending = match (os::is_running(&mut self.child), self.kill()) {
            _ if check_signals().is_err() => Ending::Normal,
            (true, _) => Ending::Hung,
            (false, Ok(status)) if status.success() => Ending::Normal,
            (false, status) => {
                Ending::Died(match self.messages.recv_timeout(Duration::from_secs(1)) {
                    Ok(Message::Lost(how)) => how,
                    _ => describe(status),
                })
            }
        };
        (ending, self.tail(None, bytes))
    }

    /// The end of what the driver printed since the last time, up to `end`.
    pub fn printed(&mut self, end: Option<u64>) -> String {
        self.tail(end, KEPT_BYTES)
    }

    fn tail(&mut self, end: Option<u64>, bytes: usize) -> String {
        let end = end
            .or_else(|| Some(self.log.metadata().ok()?.len()))
            .unwrap_or_default()
            .max(self.log_read);
        let start =
            std::mem::replace(&mut self.log_read, end).max(end.saturating_sub(bytes as u64));
        let mut bytes = vec![0; (end - start) as usize];
        let _ = os::read_at(&self.log, &mut bytes, start);
        String::from_utf8_lossy(&bytes).into_owned()
    }

    fn kill(&mut self) -> io::Result<ExitStatus> {
        if !std::mem::replace(&mut self.is_killed, true) {
            os::kill(&mut self.child);
        }
        self.child.wait()
    }
}

/// Passes on what a worker sends, until it ends or nobody listens.
fn listen(stdout: ChildStdout, heard: &Sender<Message>) -> Option<()> {
    let lines = BufReader::new(stdout)
        .split(b'\n')
        .map_while(io::Result::ok);
    let parsed = lines.map(|line| serde_json::from_slice(&line));
    // A preloaded library may print before the worker has moved stdout aside.
    let parsed = parsed.skip_while(serde_json::Result::is_err);
    parsed
        .filter_map(|message| match message {
            // The driver can end the process in the middle of a line.
            Err(error) if error.is_data() => Some(Message::Broken(format!(
                "sent a reply that cannot be read: {error}"
            ))),
            message => message.ok(),
        })
        .try_for_each(|message| heard.send(message).ok())
}

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.kill();
        // A browser's keeper holds the pipe until it has tidied up.
        while self.has_browser && self.messages.recv_timeout(LEAST_START_TIME).is_ok() {}
    }
}
