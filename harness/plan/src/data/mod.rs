//! What a plan is made of, and what comes back from running one. All of it can be serialised.
//!
//! A checkpoint is reached by running `setup`, the steps before it, and its own readback, on new
//! objects each time. So no readback ever stands between two of a case's steps.

pub mod argument;
mod between;
mod call;
mod executor;
mod pixels;

use serde::{Deserialize, Serialize};
use stencilcheck_oracle::internal::case::Step;
pub use stencilcheck_oracle::internal::case::{ContextFlag, Rect};

pub use argument::{Name, Symbols};
pub use between::{Between, OwnContexts, egl_attribute, egl_image_target, image_taker};
pub use call::Call;
pub use executor::{Answers, Executor, Halt, Pass};
pub use pixels::{Decode, Layout, UNWRITTEN};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Op {
    /// For people who read a reproducer.
    Comment(String),
    /// Makes no call.
    Mark(Mark),
    Call(Call),
    /// Only in a plan with contexts of its own.
    Between(Between),
    /// Replaces any earlier object of this name.
    Create(Name),
    /// As `Create`, with a `glCreate` call. A texture is made for this target.
    CreateDirect(Name, Option<u32>),
    /// By its index in the plan; `None` is fixed function.
    UseProgram(Option<usize>),
    /// Of the program in use.
    Uniform(usize, Uniform),
    /// Records the step's GL error.
    Error(usize),
    /// Records the step's answer.
    Answer(usize, Query),
    Read {
        read: Read,
        layout: Layout,
        decode: Decode,
        into: Slot,
    },
    /// The run ends here unless the bound framebuffer is complete.
    RequireComplete,
    /// The run ends here if the harness's own calls, named by the text, raised an error.
    RequireNoError(String),
    /// The call before it may raise an error.
    DiscardErrors,
}

/// Says where the operations that follow come from, so that a reproducer can compute them.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Mark {
    /// They load this framebuffer's level and layer.
    Slice(String, u32, u32),
    /// Up to [`Mark::End`]: a scissor, a clear value and a clear for each run of equal values.
    ClearRuns,
    /// Up to [`Mark::End`]: for each tile of this side, a draw for each value of each digit.
    Digits {
        side: i32,
        margin: i32,
        bits: u8,
        digit_bits: u8,
    },
    End,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Slot {
    Step(usize),
    /// An index into the checkpoint's planes.
    Plane(usize),
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Plan {
    /// The size of the default framebuffer, if the case uses it.
    pub window: Option<[u32; 2]>,
    pub contexts: Option<OwnContexts>,
    /// Each object's kind, and a word for it that others may share.
    pub objects: Vec<(ObjectKind, String)>,
    pub programs: Vec<Program>,
    /// Each function that goes by an extension's name here, and that name. A loader may return an
    /// address for any name, so looking cannot tell.
    pub entry_points: Vec<(String, String)>,
    /// Whether `READ_FRAMEBUFFER` may be named.
    pub has_read_framebuffer: bool,
    pub setup: Vec<Op>,
    pub steps: Vec<Vec<Op>>,
    /// For each checkpoint, the steps before it and its readback, which leaves GL's initial state.
    pub checkpoints: Vec<(usize, Vec<Op>)>,
}

impl Plan {
    /// The name to load a function by.
    pub fn entry_point<'a>(&'a self, function: &'a str) -> &'a str {
        let mut renamed = self.entry_points.iter();
        renamed
            .find(|(plain, _)| plain == function)
            .map_or(function, |(_, name)| name)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum ObjectKind {
    Buffer,
    Framebuffer,
    Query,
    Renderbuffer,
    Sampler,
    Texture,
    VertexArray,
}

impl ObjectKind {
    /// Those that create and delete one.
    pub fn functions(self) -> [&'static str; 2] {
        match self {
            ObjectKind::Buffer => ["glGenBuffers", "glDeleteBuffers"],
            ObjectKind::Framebuffer => ["glGenFramebuffers", "glDeleteFramebuffers"],
            ObjectKind::Query => ["glGenQueries", "glDeleteQueries"],
            ObjectKind::Renderbuffer => ["glGenRenderbuffers", "glDeleteRenderbuffers"],
            ObjectKind::Sampler => ["glGenSamplers", "glDeleteSamplers"],
            ObjectKind::Texture => ["glGenTextures", "glDeleteTextures"],
            ObjectKind::VertexArray => ["glGenVertexArrays", "glDeleteVertexArrays"],
        }
    }

    /// The one that creates it without a binding.
    pub fn direct_function(self) -> &'static str {
        match self {
            ObjectKind::Buffer => "glCreateBuffers",
            ObjectKind::Framebuffer => "glCreateFramebuffers",
            ObjectKind::Query => "glCreateQueries",
            ObjectKind::Renderbuffer => "glCreateRenderbuffers",
            ObjectKind::Sampler => "glCreateSamplers",
            ObjectKind::Texture => "glCreateTextures",
            ObjectKind::VertexArray => "glCreateVertexArrays",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Query {
    Integer(u32),
    Integer64(u32),
    Float(u32),
    Boolean(u32),
    IsEnabled(u32),
    FramebufferStatus(u32),
    /// Target, attachment and parameter.
    Attachment(u32, u32, u32),
    /// Of a framebuffer that need not be bound.
    NamedStatus(Option<Name>, u32),
    /// Target and parameter.
    Renderbuffer(u32, u32),
    Texture(u32, u32),
    Other(Getter),
    /// Of an occlusion query; waits for it.
    Result(Name),
}

/// A step whose function takes perhaps an object, then numbers, and then a pointer to one answer.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Getter {
    /// Its place in [`Step::NAMES`].
    pub(crate) step: usize,
    /// `[None]` is the name 0.
    pub object: Option<[Option<Name>; 1]>,
    pub numbers: [Option<u32>; 4],
}

impl Getter {
    pub fn function(self) -> &'static str {
        Step::NAMES[self.step]
    }

    pub fn answers_float(self) -> bool {
        self.function().ends_with("fv")
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Read {
    Pixels {
        rect: Rect,
        format: u32,
        kind: u32,
    },
    TexImage {
        target: u32,
        level: i32,
        format: u32,
        kind: u32,
    },
    Texture {
        texture: Name,
        level: i32,
        /// An offset and an extent; `None` for the whole level.
        part: Option<[[i32; 3]; 2]>,
        format: u32,
        kind: u32,
    },
    /// What the buffer at `PIXEL_PACK_BUFFER` holds.
    Buffer,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Program {
    /// Each shader's type and source.
    pub stages: Vec<(u32, String)>,
    /// Desktop GL may give [`Program::OUTPUT`] any location unless it is bound (§15.2.3).
    pub binds_output: bool,
    /// The one that links and uses it.
    pub context: usize,
}

impl Program {
    /// By location. A position's `w` is the point size.
    pub const ATTRIBUTES: [&str; 2] = ["a_position", "a_color"];
    pub const OUTPUT: &str = "o_color";
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Uniform {
    Rect([f32; 4]),
    Value([f32; 4]),
    /// The exported stencil reference, and the layer.
    Integers([i32; 2]),
}

impl Uniform {
    pub const NAMES: [&str; 3] = ["u_rect", "u_value", "u_integers"];

    pub fn index(self) -> usize {
        match self {
            Uniform::Rect(_) => 0,
            Uniform::Value(_) => 1,
            Uniform::Integers(_) => 2,
        }
    }
}
