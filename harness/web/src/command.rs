//! A plan's operations as calls of JavaScript methods, for the page and for a reproducer alike.

use stencilcheck_plan::{Call, Name, ObjectKind, Op, Plan, Program, Query, Read, Uniform, gl};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Version {
    Webgl1,
    Webgl2,
}

impl Version {
    /// The one that is built on this version of ES.
    pub fn following((major, _): (u8, u8)) -> Version {
        if major < 3 {
            Version::Webgl1
        } else {
            Version::Webgl2
        }
    }

    /// What `getContext` knows it by.
    pub fn context(self) -> &'static str {
        match self {
            Version::Webgl1 => "webgl",
            Version::Webgl2 => "webgl2",
        }
    }
}

/// Whose method is called.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Receiver {
    Context,
    Extension(&'static str),
    /// The `Run` of `page/runtime.js`.
    Run,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Argument {
    Null,
    Bool(bool),
    Int(i32),
    Float(f32),
    Enumerant(u32),
    Bitfield(u32),
    Mask(u32),
    Text(String),
    Object(Name),
    List(Vec<Argument>),
    /// The class of a typed array, and its bytes.
    Array(&'static str, Vec<u8>),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Command {
    pub receiver: Receiver,
    pub method: &'static str,
    pub arguments: Vec<Argument>,
}

pub(crate) fn on_context(method: &'static str, arguments: impl Into<Vec<Argument>>) -> Command {
    Command {
        receiver: Receiver::Context,
        method,
        arguments: arguments.into(),
    }
}

fn on_run(method: &'static str, arguments: impl Into<Vec<Argument>>) -> Command {
    Command {
        receiver: Receiver::Run,
        ..on_context(method, arguments)
    }
}

pub(crate) fn object(name: Option<Name>) -> Argument {
    name.map_or(Argument::Null, Argument::Object)
}

impl Command {
    /// Makes the default framebuffer new, at this size.
    pub fn window(size: [u32; 2]) -> Command {
        on_run("window", size.map(|side| Argument::Int(side as i32)))
    }

    /// Returns the log if the program does not link.
    pub fn link(index: usize, program: &Program) -> Command {
        let stage = |(kind, source): &(u32, String)| {
            Argument::List(vec![
                Argument::Enumerant(*kind),
                Argument::Text(source.clone()),
            ])
        };
        let attributes = Program::ATTRIBUTES.map(|name| Argument::Text(name.to_owned()));
        on_run(
            "link",
            [
                Argument::Int(index as i32),
                Argument::List(program.stages.iter().map(stage).collect()),
                Argument::List(attributes.to_vec()),
            ],
        )
    }

    /// Returns the first error, and whether it is for an unsupported framebuffer.
    pub fn error() -> Command {
        on_run("error", [])
    }

    /// Deletes the plan's objects.
    pub fn release() -> Command {
        on_run("release", [])
    }
}

/// Takes operations in the order in which they run.
pub struct Translator {
    pub(crate) version: Version,
    /// With one, WebGL takes an offset in place of pixels.
    pub(crate) has_unpack_buffer: bool,
}

impl Translator {
    pub fn new(version: Version) -> Translator {
        Translator {
            version,
            has_unpack_buffer: false,
        }
    }

    /// `None` for an operation that makes no call. The error is the reason for a skip.
    pub fn command(&mut self, op: &Op, plan: &Plan) -> Result<Option<Command>, String> {
        use Argument::{Enumerant, Float, Int, List, Null, Text};
        let lacks = |what: String| format!("needs {what}, which WebGL lacks");
        #[allow(unreachable_patterns, reason = "what is added to plans is lacking")]
        Ok(Some(match *op {
            Op::Comment(_) | Op::Mark(_) => return Ok(None),
            Op::CreateDirect(..) => return Err(lacks("direct state access".to_owned())),
            Op::Call(ref call) => {
                if let Call::BindBuffer(gl::PIXEL_UNPACK_BUFFER, buffer) = call {
                    self.has_unpack_buffer = buffer.is_some();
                }
                self.call(call).ok_or_else(|| lacks(call.key()))?
            }
            Op::Between(op) => return Err(lacks(format!("{op:?}"))),
            Op::Create(Name(index)) => {
                let kind = plan.objects[index].0;
                let class = self
                    .class(kind)
                    .ok_or_else(|| lacks(format!("a {kind:?}")))?;
                on_run("create", [Int(index as i32), Text(class.to_owned())])
            }
            Op::UseProgram(index) => on_run("use", [index.map_or(Null, |at| Int(at as i32))]),
            Op::Uniform(index, uniform) => {
                let (method, values) = match uniform {
                    Uniform::Rect(values) | Uniform::Value(values) => {
                        ("uniform4fv", values.map(Float).to_vec())
                    }
                    Uniform::Integers(values) => ("uniform2iv", values.map(Int).to_vec()),
                    _ => return Err(lacks(format!("{uniform:?}"))),
                };
                let [method, name] = [method, Uniform::NAMES[uniform.index()]].map(str::to_owned);
                on_run(
                    "uniform",
                    [Int(index as i32), Text(method), Text(name), List(values)],
                )
            }
            Op::Error(_) | Op::RequireNoError(_) | Op::DiscardErrors => Command::error(),
            Op::RequireComplete => {
                on_context("checkFramebufferStatus", [Enumerant(gl::FRAMEBUFFER)])
            }
            Op::Answer(_, query) => ask(query).ok_or_else(|| lacks(format!("{query:?}")))?,
            Op::Read {
                read:
                    Read::Pixels {
                        rect,
                        format: gl::RGBA,
                        kind: gl::UNSIGNED_BYTE,
                    },
                layout,
                ..
            } => {
                let length = layout.length() as i32;
                on_run(
                    "read",
                    [rect.x, rect.y, rect.width, rect.height, length].map(Int),
                )
            }
            Op::Read { read, .. } => return Err(lacks(format!("{read:?}"))),
            _ => return Err(lacks(format!("{op:?}"))),
        }))
    }

    /// What follows `create` and `delete` in the names of its methods.
    fn class(&self, kind: ObjectKind) -> Option<&'static str> {
        let is_second = self.version == Version::Webgl2;
        Some(match kind {
            ObjectKind::Buffer => "Buffer",
            ObjectKind::Framebuffer => "Framebuffer",
            ObjectKind::Renderbuffer => "Renderbuffer",
            ObjectKind::Texture => "Texture",
            ObjectKind::Query if is_second => "Query",
            ObjectKind::Sampler if is_second => "Sampler",
            ObjectKind::VertexArray if is_second => "VertexArray",
            _ => return None,
        })
    }
}

fn ask(query: Query) -> Option<Command> {
    let (method, enumerants): (_, &[u32]) = match query {
        Query::Integer(pname)
        | Query::Integer64(pname)
        | Query::Float(pname)
        | Query::Boolean(pname) => ("getParameter", &[pname]),
        Query::IsEnabled(cap) => ("isEnabled", &[cap]),
        Query::FramebufferStatus(target) => ("checkFramebufferStatus", &[target]),
        Query::Attachment(target, point, pname) => {
            ("getFramebufferAttachmentParameter", &[target, point, pname])
        }
        Query::Renderbuffer(target, pname) => ("getRenderbufferParameter", &[target, pname]),
        Query::Texture(target, pname) => ("getTexParameter", &[target, pname]),
        Query::Result(query) => return Some(on_run("result", [Argument::Object(query)])),
        _ => return None,
    };
    let arguments = enumerants.iter().map(|&value| Argument::Enumerant(value));
    Some(on_context(method, Vec::from_iter(arguments)))
}
