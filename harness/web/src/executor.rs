//! Running plans in the page. It makes every call of a pass in one go, and what they returned is
//! gone through here afterwards, so a pass costs one exchange.

use std::collections::BTreeSet;
use std::net::TcpStream;
use std::{io, process, thread};

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use stencilcheck_plan::{Answers, Executor, Halt, Op, Pass, Plan, Query, gl};

use crate::browser::Browser;
use crate::command::{Command, Translator, Version};
use crate::keeper::Keeper;
use crate::server::{POLL, Server};
use crate::socket::{Reply, Script, Socket};

const CONTEXT_LOST_WEBGL: u32 = 0x9242;

/// What a browser says of itself.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Description {
    /// These two are unmasked, unless the browser forbids it.
    pub vendor: String,
    pub renderer: String,
    pub version: String,
    /// Such as `Firefox/140.0`.
    pub browser: String,
    /// Those that were asked for and are enabled.
    pub extensions: BTreeSet<String>,
    pub max_size: u32,
    pub max_point_size: u32,
}

/// The context that a request runs in.
#[derive(Clone, Copy, Serialize)]
#[serde(rename_all = "lowercase")]
enum Context {
    Shared,
    /// A new one takes the shared one's place.
    Renewed,
    /// One for this request alone.
    Fresh,
}

/// Whose calls some operations are, and how their errors are fetched.
#[derive(Clone, Copy, PartialEq)]
enum Author {
    /// Where the plan says.
    Case,
    /// Only where the plan says, since each fetch waits for another process.
    Harness,
    /// After each call, so that one which is refused can be named.
    CarefulHarness,
}

/// What a result of the page's is.
enum Awaited<'a> {
    Log,
    Result(&'a Op),
    /// The error of one of the harness's own operations, or with `None` of any since the last.
    Error(Option<&'a Op>),
}

#[derive(Default)]
struct Request<'a> {
    script: Script,
    awaited: Vec<Awaited<'a>>,
}

impl<'a> Request<'a> {
    fn push(&mut self, command: Command, awaited: Option<Awaited<'a>>) {
        self.script.push(command, awaited.is_some());
        self.awaited.extend(awaited);
    }

    /// Deletes what is held, and makes what the plan takes for granted.
    fn start(plan: &Plan) -> Request<'a> {
        let mut request = Request::default();
        request.push(Command::release(), None);
        if let Some(size) = plan.window {
            request.push(Command::window(size), None);
        }
        for (index, program) in plan.programs.iter().enumerate() {
            request.push(Command::link(index, program), Some(Awaited::Log));
        }
        request
    }

    fn add(
        &mut self,
        author: Author,
        ops: &'a [Op],
        plan: &Plan,
        translator: &mut Translator,
    ) -> Result<(), Halt> {
        for (index, op) in ops.iter().enumerate() {
            let Some(command) = translator.command(op, plan).map_err(Halt::Skip)? else {
                continue;
            };
            let is_check = matches!(
                op,
                Op::Error(_) | Op::RequireComplete | Op::RequireNoError(_) | Op::DiscardErrors
            );
            let returns = is_check || matches!(op, Op::Answer(..) | Op::Read { .. });
            self.push(command, returns.then_some(Awaited::Result(op)));
            let may_fail = matches!(ops.get(index + 1), Some(Op::DiscardErrors));
            if author == Author::CarefulHarness && !is_check && !may_fail {
                self.push(Command::error(), Some(Awaited::Error(Some(op))));
            }
        }
        if author == Author::Harness && !matches!(ops.last(), Some(Op::RequireNoError(_))) {
            self.push(Command::error(), Some(Awaited::Error(None)));
        }
        Ok(())
    }
}

/// Plans share one context, unless they ask for a fresh one.
pub struct WebExecutor {
    socket: Socket,
    version: Version,
    /// Some plan left the shared context's state half set.
    is_spoilt: bool,
    held: Option<Plan>,
    /// After the socket, so that the browser goes last.
    keeper: Option<Keeper>,
}

impl WebExecutor {
    /// Starts a browser, and opens a context in it. `keeper` starts this binary again. The browser
    /// ends with the executor, or with this process.
    pub fn start(
        browser: &Browser,
        keeper: process::Command,
        version: Version,
        extensions: &BTreeSet<String>,
    ) -> Result<(WebExecutor, Description), String> {
        let program = browser.find()?;
        let failed = |error: io::Error| format!("cannot start {}: {error}", program.display());
        let server = Server::start(0).map_err(failed)?;
        let found = Browser {
            program: Some(program.clone()),
            ..browser.clone()
        };
        let mut keeper = Keeper::start(keeper, &found, &server.address.url()).map_err(failed)?;
        let page = loop {
            if let Some(page) = server.take_page() {
                break page;
            }
            if keeper.has_ended() {
                return Err(format!("{} did not open the page", program.display()));
            }
            thread::sleep(POLL);
        };
        let (mut executor, description) = WebExecutor::open(page, version, extensions, false)
            .map_err(|cause| format!("{}: {cause}", program.display()))?;
        executor.keeper = Some(keeper);
        Ok((executor, description))
    }

    /// Opens a context in the page at the other end of a WebSocket, with those of `extensions` that
    /// it has. A page that `is_shared` then offers itself to another worker too.
    pub fn open(
        stream: TcpStream,
        version: Version,
        extensions: &BTreeSet<String>,
        is_shared: bool,
    ) -> Result<(WebExecutor, Description), String> {
        let mut socket = Socket::new(stream);
        let open =
            json!({ "type": version.context(), "extensions": extensions, "isShared": is_shared });
        let reply = socket.ask(&json!({ "open": open }), &Script::default());
        let mut reply = reply.ok_or("the browser left the page before it had a context")?;
        let description = reply.results.pop().map(serde_json::from_value);
        let Some(Ok(description)) = description else {
            let cause = reply.thrown.as_deref().unwrap_or("it was lost at once");
            return Err(format!("the browser gave no context: {cause}"));
        };
        let executor = WebExecutor {
            socket,
            version,
            is_spoilt: false,
            held: None,
            keeper: None,
        };
        Ok((executor, description))
    }

    fn exchange(&mut self, request: Request, is_fresh: bool, is_tolerant: bool) -> Answers {
        let context = match is_fresh {
            true => Context::Fresh,
            false if std::mem::take(&mut self.is_spoilt) => Context::Renewed,
            false => Context::Shared,
        };
        let reply = self
            .socket
            .ask(&json!({ "context": context }), &request.script);
        let Some(reply) = reply else {
            eprintln!("the page has gone, or its browser");
            return halted(Halt::ContextLost);
        };
        if reply.lost {
            eprint!(
                "{}",
                reply
                    .thrown
                    .map_or_else(String::new, |thrown| thrown + "\n")
            );
            return halted(Halt::ContextLost);
        }
        let mut reading = Reading {
            reply: &reply,
            is_tolerant,
            answers: Answers::default(),
        };
        let mut results = reply.results.iter();
        let read = request.awaited.iter().try_for_each(|awaited| {
            reading.take(awaited, results.next().ok_or_else(|| cut_short(&reply))?)
        });
        let thrown = reply.thrown.as_ref().map(|_| cut_short(&reply));
        self.is_spoilt |= thrown.is_some() && !is_fresh;
        Answers {
            halt: read.err().or(thrown),
            ..reading.answers
        }
    }

    fn run(&mut self, plan: &Plan, pass: Pass, harness: Author) -> Answers {
        let (steps, readback) = pass.checkpoint.map_or((0, &[][..]), |index| {
            (plan.checkpoints[index].0, &plan.checkpoints[index].1)
        });
        let steps = plan.steps[..steps]
            .iter()
            .map(|ops| (Author::Case, &ops[..]));
        let (mut request, mut translator) = (Request::start(plan), Translator::new(self.version));
        let written = std::iter::once((harness, &plan.setup[..]))
            .chain(steps)
            .chain([(harness, readback)])
            .try_for_each(|(author, ops)| request.add(author, ops, plan, &mut translator));
        request.push(Command::release(), None);
        match written {
            Ok(()) => self.exchange(request, pass.fresh_context, pass.is_tolerant),
            Err(halt) => halted(halt),
        }
    }

    fn run_held(&mut self, plan: Plan, ops: Option<&[Op]>) -> Answers {
        let (mut request, author, ops) = match ops {
            Some(ops) => (Request::default(), Author::Case, ops),
            None => (
                Request::start(&plan),
                Author::CarefulHarness,
                &plan.setup[..],
            ),
        };
        let answers = match request.add(author, ops, &plan, &mut Translator::new(self.version)) {
            Ok(()) => self.exchange(request, false, false),
            Err(halt) => halted(halt),
        };
        self.is_spoilt |= answers.halt.is_some();
        self.held = answers.halt.is_none().then_some(plan);
        answers
    }
}

impl Executor for WebExecutor {
    fn execute(&mut self, plan: &Plan, pass: Pass) -> Answers {
        self.held = None;
        let first = self.run(plan, pass, Author::Harness);
        let may_spoil = pass.checkpoint.is_some() && !pass.fresh_context;
        self.is_spoilt |= may_spoil && first.halt.is_some();
        if !matches!(first.halt, Some(Halt::Fail(_))) {
            return first;
        }
        // Again, to learn which call it was. A failure that does not come back is still one.
        let second = self.run(plan, pass, Author::CarefulHarness);
        self.is_spoilt |= may_spoil && second.halt.is_some();
        match second.halt.is_some() || !second.refusals.is_empty() {
            true => second,
            false => first,
        }
    }

    fn hold(&mut self, plan: Plan) -> Answers {
        self.run_held(plan, None)
    }

    fn resume(&mut self, ops: &[Op]) -> Answers {
        let plan = self.held.take().expect("a plan is held");
        self.run_held(plan, Some(ops))
    }
}

fn halted(halt: Halt) -> Answers {
    Answers {
        halt: Some(halt),
        ..Answers::default()
    }
}

fn cut_short(reply: &Reply) -> Halt {
    Halt::Fail(match &reply.thrown {
        Some(exception) => format!("the browser threw {exception}"),
        None => "the page left out an answer".to_owned(),
    })
}

/// What a reply has said so far.
struct Reading<'a> {
    reply: &'a Reply,
    is_tolerant: bool,
    answers: Answers,
}

fn parse<'a, T: Deserialize<'a>>(result: &'a Value) -> Result<T, Halt> {
    T::deserialize(result).map_err(|error| format!("the page answered {result}: {error}").into())
}

/// The error, and whether it is for a framebuffer that the browser does not support.
fn error(result: &Value) -> Result<(u32, bool), Halt> {
    match parse(result)? {
        (gl::CONTEXT_LOST | CONTEXT_LOST_WEBGL, _) => Err(Halt::ContextLost),
        (gl::OUT_OF_MEMORY, _) => Err(Halt::Skip(
            "needs more memory: the browser raised OUT_OF_MEMORY".to_owned(),
        )),
        raised => Ok(raised),
    }
}

fn raised(what: &str, error: u32) -> Halt {
    format!("{what} raised {}", gl::error_name(error)).into()
}

impl Reading<'_> {
    fn take(&mut self, awaited: &Awaited, result: &Value) -> Result<(), Halt> {
        match *awaited {
            Awaited::Log => parse::<Option<String>>(result)?.map_or(Ok(()), |log| Err(log.into())),
            Awaited::Result(op) => self.take_result(op, result),
            Awaited::Error(op) => match (error(result)?, op) {
                ((gl::NO_ERROR, _), _) => Ok(()),
                ((error, _), None) => Err(raised("a call of the harness's", error)),
                ((_, true), _) => Err(Halt::Unsupported),
                ((error, _), Some(Op::Call(call))) => {
                    self.answers.refusals.push((call.clone(), error));
                    Ok(())
                }
                ((error, _), Some(Op::Read { .. })) => {
                    Err(raised("readPixels, for the harness,", error))
                }
                ((error, _), Some(op)) => Err(raised(&format!("{op:?}, for the harness,"), error)),
            },
        }
    }

    fn take_result(&mut self, op: &Op, result: &Value) -> Result<(), Halt> {
        match *op {
            Op::Error(step) => {
                let (error, is_unsupported) = error(result)?;
                self.answers.errors.insert(step, error);
                self.answers
                    .unsupported
                    .extend(is_unsupported.then_some(step));
            }
            Op::Answer(step, query) => {
                let value = result.as_f64().map(|value| match query {
                    Query::Boolean(_) => (value != 0.0).into(),
                    _ => value as i64,
                });
                self.answers.values.insert(step, value);
            }
            Op::Read {
                layout,
                decode,
                into,
                ..
            } => {
                let (start, is_unwritten): (usize, bool) = parse(result)?;
                let bytes = self.reply.bytes.get(start..);
                let bytes = bytes.and_then(|bytes| bytes.get(..layout.length()));
                self.answers.unwritten.extend(is_unwritten.then_some(into));
                let earlier = self.answers.take_pixels(into);
                let mut values =
                    earlier.unwrap_or_else(|| vec![0; layout.size[0] * layout.size[1]]);
                decode.apply(
                    &layout,
                    bytes.ok_or_else(|| cut_short(self.reply))?,
                    &mut values,
                );
                self.answers.pixels.push((into, values));
            }
            Op::RequireComplete => match parse(result)? {
                gl::FRAMEBUFFER_COMPLETE => {}
                status => {
                    self.require_no_refusal("making a framebuffer")?;
                    if status == gl::FRAMEBUFFER_UNSUPPORTED {
                        return Err(Halt::Unsupported);
                    }
                    let status = gl::name(status);
                    return Err(format!("a complete framebuffer has the status {status}").into());
                }
            },
            Op::RequireNoError(ref doing) => {
                self.require_no_refusal(doing)?;
                if let (error @ 1.., _) = error(result)? {
                    return Err(raised(doing, error));
                }
            }
            _ => _ = error(result)?,
        }
        Ok(())
    }

    fn require_no_refusal(&self, doing: &str) -> Result<(), Halt> {
        match self.answers.refusals.first() {
            Some((call, error)) if !self.is_tolerant => {
                Err(raised(&format!("{doing}: {call}"), *error))
            }
            _ => Ok(()),
        }
    }
}
