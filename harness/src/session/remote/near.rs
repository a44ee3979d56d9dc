//! The near side, in a worker: it starts the launcher, and ends the worker when that fails.

use std::borrow::Cow::Borrowed;
use std::io::{self, BufReader, Write};
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread;
use std::time::{Duration, Instant};

use stencilcheck_gl::Choice;
use stencilcheck_plan::{Answers, Executor, Op, Pass, Plan};

use super::wire::{self, BUILD, HELLO, REQUEST, RESPONSE, Request, Response};
use crate::process::os::describe;
use crate::process::protocol::{Config, Greeting, Message, send};

/// For a launcher's exit status after its output has ended, and the other way round.
const LINGER: Duration = Duration::from_secs(2);
/// How much of what a launcher prints on standard output reaches the log.
const MOST_NOISE: usize = 16 << 20;

enum Heard {
    Hello(String),
    Response(io::Result<Response>),
}

struct Connection {
    launcher: Child,
    input: Option<ChildStdin>,
    heard: Receiver<Heard>,
}

/// The error has a line for each thing tried.
pub fn open(
    command: &[String],
    config: &Config,
) -> Result<(Box<dyn Executor>, Greeting), Vec<String>> {
    let mut connection = Connection::open(command);
    match connection.ask(&Request::Open(Borrowed(config))) {
        Response::Opened(opened) => Ok((Box::new(connection), (*opened)?)),
        _ => out_of_turn(),
    }
}

pub fn devices(command: &[String], choice: &Choice) -> Vec<String> {
    match Connection::open(command).ask(&Request::Devices(Borrowed(choice))) {
        Response::Devices(devices) => devices,
        _ => out_of_turn(),
    }
}

fn quit(last_words: Message) -> ! {
    send(&last_words);
    std::process::exit(1)
}

fn out_of_turn() -> ! {
    quit(Message::Broken(
        "got the answer to another question than it asked".to_owned(),
    ))
}

impl Connection {
    fn open(command: &[String]) -> Connection {
        let unreachable = |cause: String| -> ! { quit(Message::Unreachable(cause)) };
        let mut connection = Connection::spawn(command)
            .unwrap_or_else(|error| unreachable(format!("cannot start {}: {error}", command[0])));
        match connection.hear() {
            Some(Heard::Hello(build)) if build == BUILD => connection,
            Some(Heard::Hello(build)) => unreachable(format!(
                "versions differ: the worker is stencilcheck {build}, and this is {BUILD}. Build both from the same sources"
            )),
            _ => unreachable(format!(
                "no worker of version {BUILD} answered, and the launcher ended: {}",
                connection.fate()
            )),
        }
    }

    fn spawn(command: &[String]) -> io::Result<Connection> {
        let mut launcher = Command::new(&command[0])
            .args(&command[1..])
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()?;
        let output = launcher.stdout.take().ok_or(io::ErrorKind::BrokenPipe)?;
        let (tell, heard) = mpsc::channel();
        thread::Builder::new().spawn(move || listen(output, &tell))?;
        Ok(Connection {
            input: launcher.stdin.take(),
            launcher,
            heard,
        })
    }

    /// `None` if nothing more will come. The parent keeps the time.
    fn hear(&mut self) -> Option<Heard> {
        loop {
            // Something that the launcher started may keep its output open.
            let has_ended = !matches!(self.launcher.try_wait(), Ok(None));
            match self.heard.recv_timeout(LINGER / 2) {
                Err(RecvTimeoutError::Timeout) if !has_ended => {}
                heard => return heard.ok(),
            }
        }
    }

    fn tell(&self, request: &Request) {
        // That the launcher is gone shows when its response is awaited.
        let _ = (self.input.as_ref()).map(|input| wire::write(input, REQUEST, request));
    }

    fn ask(&mut self, request: &Request) -> Response {
        self.tell(request);
        quit(match self.hear() {
            Some(Heard::Response(Ok(Response::Panicked(cause)))) => Message::Broken(cause),
            Some(Heard::Response(Ok(response))) => return response,
            Some(Heard::Response(Err(error))) => {
                Message::Lost(format!("the connection garbled an answer: {error}"))
            }
            Some(Heard::Hello(_)) | None => {
                Message::Lost(format!("{}, by the launcher's account", self.fate()))
            }
        })
    }

    fn answers(&mut self, request: &Request) -> Vec<Answers> {
        match self.ask(request) {
            Response::Answers(answers) if !answers.is_empty() => answers,
            _ => out_of_turn(),
        }
    }

    /// Of a launcher whose output has ended.
    fn fate(&mut self) -> String {
        let started = Instant::now();
        while started.elapsed() < LINGER {
            if let Some(status) = self.launcher.try_wait().transpose() {
                return describe(status);
            }
            thread::sleep(Duration::from_millis(2));
        }
        "its output was closed".to_owned()
    }
}

/// What is not ours goes to the log, so that a debugger's backtrace is kept with the crash.
fn listen(output: ChildStdout, heard: &Sender<Heard>) -> Option<()> {
    let (mut output, mut room) = (BufReader::new(output), MOST_NOISE);
    let mut log = |line: &str| {
        room = room.saturating_sub(line.len() + 1);
        if room > 0 && !line.is_empty() && !line.contains(REQUEST) {
            let _ = io::stderr().write_all(format!("{line}\n").as_bytes());
        }
    };
    let build = loop {
        let line = wire::line(&mut output)?;
        match line.split_once(HELLO) {
            Some((before, build)) => break (log(before), build.to_owned()).1,
            None => log(&line),
        }
    };
    heard.send(Heard::Hello(build)).ok()?;
    loop {
        let response = wire::read(&mut output, RESPONSE, &mut log)?;
        heard.send(Heard::Response(response)).ok()?;
    }
}

impl Executor for Connection {
    fn execute(&mut self, plan: &Plan, pass: Pass) -> Answers {
        self.execute_each(plan, &[pass]).remove(0)
    }

    fn execute_each(&mut self, plan: &Plan, passes: &[Pass]) -> Vec<Answers> {
        self.answers(&Request::Execute(Borrowed(plan), Borrowed(passes)))
    }

    fn hold(&mut self, plan: Plan) -> Answers {
        self.answers(&Request::Hold(plan)).remove(0)
    }

    fn resume(&mut self, ops: &[Op]) -> Answers {
        self.answers(&Request::Resume(Borrowed(ops))).remove(0)
    }
}

/// A crash as the far side destroys its context is this worker's crash.
impl Drop for Connection {
    fn drop(&mut self) {
        self.tell(&Request::End);
        self.input = None;
        let mut has_ended = false;
        while let Some(heard) = self.hear() {
            has_ended |= matches!(heard, Heard::Response(Ok(Response::Ended)));
        }
        match self.launcher.wait() {
            Ok(status) if has_ended && status.success() => {}
            // A crash comes as a signal, an exception, or 128 and more. Less is the launcher's own.
            Ok(status) if has_ended && matches!(status.code(), Some(1..128)) => {
                eprintln!("note: the launcher {} at the end", describe(Ok(status)));
            }
            status => quit(Message::Lost(format!(
                "{}, by the launcher's account",
                describe(status)
            ))),
        }
    }
}
