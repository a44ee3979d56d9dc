//! One variant of a case file, as typed values.

mod client;
pub mod contents;
pub mod contexts;
pub mod draw;
pub mod enumerants;
pub mod framebuffer;
pub mod lookup;
pub mod parameter;
mod rect;
mod shape;
pub mod step;
mod support;

use serde_json::{Value as Json, json};

pub use client::{ClientState, PixelStore};
pub use rect::Rect;

use crate::implementation::{Api, Suffix};
use crate::json::codec::{Bool, Codec, List, Optional, Text, codec, keyword, record};
use crate::json::text::one_line;
use contexts::{ContextFlagName, NamedContexts};
use framebuffer::Framebuffer;
use step::Step;
pub use step::index_bits;

/// The name by which steps refer to `framebuffer`.
pub const MAIN: &str = "main";

/// The steps that open and close something.
const BRACKETS: [[&str; 2]; 5] = [
    ["glBegin", "glEnd"],
    ["glNewList", "glEndList"],
    ["glBeginQuery", "glEndQuery"],
    ["glBeginConditionalRender", "glEndConditionalRender"],
    ["glPushAttrib", "glPopAttrib"],
];

/// Why a case cannot be judged.
#[derive(Clone, Debug, PartialEq)]
pub struct Invalid {
    /// Keys and indices with `/` between them, such as `steps/3`.
    pub place: String,
    pub cause: String,
}

impl Invalid {
    pub(crate) fn at(place: impl Into<String>, cause: impl Into<String>) -> Invalid {
        Invalid {
            place: place.into(),
            cause: cause.into(),
        }
    }
}

/// How the harness puts a pattern into a stencil buffer.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize, serde::Deserialize,
)]
#[serde(rename_all = "lowercase")]
pub enum Load {
    Upload,
    Draws,
    Clears,
}

/// How the harness reads a stencil buffer.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize, serde::Deserialize,
)]
#[serde(rename_all = "kebab-case")]
pub enum Readback {
    ReadPixels,
    Texture,
    Probe,
}

impl Load {
    /// In order of preference.
    pub const NAMES: [(&str, Load); 3] = [
        ("upload", Load::Upload),
        ("draws", Load::Draws),
        ("clears", Load::Clears),
    ];

    pub fn name(self) -> &'static str {
        Load::NAMES[self as usize].0
    }
}

impl Readback {
    /// In order of preference.
    pub const NAMES: [(&str, Readback); 3] = [
        ("read-pixels", Readback::ReadPixels),
        ("texture", Readback::Texture),
        ("probe", Readback::Probe),
    ];

    pub fn name(self) -> &'static str {
        Readback::NAMES[self as usize].0
    }
}

/// What becomes of the context in which a case runs first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EarlierContext {
    Alive,
    Destroyed,
}

keyword!(EarlierContextName: EarlierContext, "fate of a context",
    [("alive", EarlierContext::Alive), ("destroyed", EarlierContext::Destroyed)]);
keyword!(ApiName: Api, "API", Api::KNOWN.map(|api| (api.name(), api)));
keyword!(SuffixName: Suffix, "suffix", Suffix::NAMES);
keyword!(LoadName: Load, "load path", Load::NAMES);
keyword!(ReadbackName: Readback, "readback path", Readback::NAMES);

codec! {
    NamedFramebuffers: Vec<(String, Framebuffer)>;
    read |node| node.members()?.iter().map(|member| Ok((member.key.clone(), Framebuffer::read(&member.value)?))).collect();
    write |all| all.iter().map(|(name, framebuffer)| (name, Framebuffer::write(framebuffer))).collect();
    schema json!({ "type": "object", "additionalProperties": Framebuffer::schema() });
}

record! {
    Case {
        /// One sentence: the rule tested.
        description: Text = String::new(),
        /// The ids of the rules that the case tests.
        rules: List<Text> = Vec::new(),
        /// The only APIs to run on. `expect` steps are held against the first.
        apis: List<ApiName> = Vec::new(),
        /// Runs in a context that nothing else has used.
        fresh_context: Bool = false,
        /// Runs unjudged in one context, which stays alive or is destroyed, and then in a new one.
        earlier_context: Optional<EarlierContextName> = None,
        /// What each of the case's contexts is asked for.
        context_flags: List<ContextFlagName> = Vec::new(),
        /// Further contexts, by name, and whether each shares the objects of "main".
        contexts: NamedContexts = Vec::new(),
        /// Calls the steps' functions by an extension's names, where they have one with this suffix.
        spelling: Optional<SuffixName> = None,
        /// Forces how starting contents are loaded, to test that path.
        load: Optional<LoadName> = None,
        /// Forces how stencil is read back, to test that path.
        readback: Optional<ReadbackName> = None,
        /// The framebuffer that is bound at the start. Steps call it "main".
        framebuffer: Framebuffer,
        /// Further framebuffers, by name.
        framebuffers: NamedFramebuffers = Vec::new(),
        /// GL calls, draws and checks, in order.
        steps: List<Step>,
    }
}

impl Case {
    pub fn new(framebuffer: Framebuffer, steps: Vec<Step>) -> Case {
        Case {
            description: String::new(),
            rules: Vec::new(),
            apis: Vec::new(),
            fresh_context: false,
            earlier_context: None,
            context_flags: Vec::new(),
            contexts: Vec::new(),
            spelling: None,
            load: None,
            readback: None,
            framebuffer,
            framebuffers: Vec::new(),
            steps,
        }
    }

    /// The main framebuffer first.
    pub fn all_framebuffers(&self) -> impl Iterator<Item = (&str, &Framebuffer)> {
        let others = self
            .framebuffers
            .iter()
            .map(|(name, framebuffer)| (name.as_str(), framebuffer));
        std::iter::once((MAIN, &self.framebuffer)).chain(others)
    }

    /// The case cut after `steps` steps; `None` in the middle of a list, query or `glBegin`.
    pub fn prefix(&self, steps: usize) -> Option<Case> {
        let prefix = Case {
            steps: self.steps.get(..steps)?.to_vec(),
            ..self.clone()
        };
        prefix.check_shape().is_ok().then_some(prefix)
    }

    /// The case without the chosen steps. A bracket takes its partner with it.
    pub fn without_steps(&self, is_chosen: impl Fn(usize) -> bool) -> Case {
        let mut gone: Vec<bool> = (0..self.steps.len()).map(is_chosen).collect();
        for [opening, closing] in BRACKETS {
            let mut open = Vec::new();
            for (at, step) in self.steps.iter().enumerate() {
                if step.name() == opening {
                    open.push(at);
                } else if step.name() == closing
                    && let Some(start) = open.pop()
                {
                    gone[at] |= gone[start];
                    gone[start] = gone[at];
                }
            }
        }
        let (mut rest, mut gone) = (self.clone(), gone.into_iter());
        rest.steps.retain(|_| gone.next() == Some(false));
        rest
    }

    /// Reads what [`Case::to_json`] wrote. A case file goes through [`crate::CaseFile`].
    pub fn from_json(json: &str) -> Result<Case, String> {
        let case = crate::json::node::Node::parse(json).and_then(|node| Case::read(&node));
        case.map_err(|problem| problem.cause)
    }

    pub fn to_json(&self) -> Json {
        Case::write(self)
    }

    /// A case file, one step to a line.
    pub fn to_file_text(&self) -> String {
        let mut lines = vec!["  \"version\": 1".to_owned()];
        for (key, value) in self.to_json().as_object().into_iter().flatten() {
            let items: Vec<String> = match value {
                Json::Array(steps) if key == "steps" => steps
                    .iter()
                    .map(|step| format!("\n    {}", one_line(step)))
                    .collect(),
                _ => Vec::new(),
            };
            let value = if items.is_empty() {
                one_line(value)
            } else {
                format!("[{}\n  ]", items.join(","))
            };
            lines.push(format!("  \"{key}\": {value}"));
        }
        format!("{{\n{}\n}}\n", lines.join(",\n"))
    }
}
