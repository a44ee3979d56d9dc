//! The steps of a case: how each is read, written and shown. `table` lists them.

mod arguments;
mod columns;
mod needs;
mod table;

use std::fmt;
use std::sync::LazyLock;

use serde_json::{Value as Json, json};

pub use arguments::Argument;
pub use table::Step;

use super::Rect;
use super::contents::Pixels;
use crate::gl;
use crate::implementation::{Spelling, Suffix};
use crate::json::codec::Codec;
use crate::json::node::{Kind, Member, Node, Result, unknown};
use crate::json::source::Problem;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StepKind {
    /// Makes no call.
    Marker,
    /// Sets context state, and does nothing else.
    State,
    /// Returns an answer or pixels.
    Query,
    /// A rendering command (§2.4).
    Rendering,
    /// Changes an image's contents without rendering.
    Transfer,
    /// Binds, attaches or allocates.
    Object,
    /// Decides when, whether or where other commands take effect.
    Control,
}

/// How many bits of a stencil index a pixel type carries, up to the model's 16 (§18.2.8).
pub fn index_bits(kind: u32) -> u8 {
    match kind {
        gl::BYTE => 7,
        gl::SHORT => 15,
        gl::UNSIGNED_SHORT | gl::INT | gl::UNSIGNED_INT | gl::FLOAT => 16,
        _ => 8,
    }
}

/// Whether a pixel type holds both a depth and an index.
pub(crate) fn is_packed(kind: u32) -> bool {
    matches!(
        kind,
        gl::UNSIGNED_INT_24_8 | gl::FLOAT_32_UNSIGNED_INT_24_8_REV
    )
}

fn joined<T, const N: usize>(parts: [Vec<T>; N]) -> Vec<T> {
    parts.into_iter().flatten().collect()
}

/// A value of the wrong type is often an argument in the wrong place.
fn with_signature(mut problem: Problem, call: &Member) -> Problem {
    let has_several = matches!(&call.value.kind, Kind::Array(items) if items.len() > 1);
    if has_several && problem.cause.starts_with("expected ") {
        problem.cause += &format!("; the call is {}", Step::signature(&call.key));
    }
    problem
}

/// A bare value is one argument; `{}` and `null` are none.
fn argument_nodes(call: &Member, count: usize, takes_array: bool) -> Result<&[Node]> {
    let nodes = match &call.value.kind {
        Kind::Array(items) if !takes_array => items.as_slice(),
        Kind::Object(members) if count == 0 && members.is_empty() => &[],
        Kind::Null if count == 0 => &[],
        _ => std::slice::from_ref(&call.value),
    };
    if nodes.len() != count {
        let (signature, plural) = (
            Step::signature(&call.key),
            if count == 1 { "" } else { "s" },
        );
        let found = match call.value.kind {
            Kind::Object(_) if count > 1 => {
                "an object; write them in order, as an array".to_owned()
            }
            _ => nodes.len().to_string(),
        };
        return call.value.refuse(format!(
            "{signature} takes {count} argument{plural}, found {found}"
        ));
    }
    Ok(nodes)
}

fn unknown_step(call: &Member) -> Result<Step> {
    match call.key.as_str() {
        name if ["glDrawArrays", "glDrawElements", "glMultiDraw", "glBitmap"]
            .iter()
            .any(|it| name.starts_with(it)) =>
        {
            Err(Problem {
                offset: call.key_offset,
                cause: format!(
                    "`{name}` is no step; write {{\"draw\": {{}}}}, which brings its own vertices"
                ),
            })
        }
        name if name.starts_with("glCreate") || name.starts_with("glTextureStorage") => {
            Err(Problem {
                offset: call.key_offset,
                cause: format!(
                    "`{name}` is no step; declare a framebuffer with \"direct\": true, whose objects are made so"
                ),
            })
        }
        name => unknown(call.key_offset, "step", name, Step::NAMES),
    }
}

impl Step {
    /// Such as `glStencilFunc(func, ref, mask)`.
    pub fn signature(name: &str) -> String {
        format!("{name}({})", Step::parameters(name).join(", "))
    }

    /// The names that a parameter of the step with this name takes, if it takes names.
    pub fn choices(name: &str, parameter: &str) -> Vec<String> {
        fn listed(schema: &Json) -> Option<&Vec<Json>> {
            let nested = || schema["anyOf"].as_array()?.iter().find_map(listed);
            schema["enum"]
                .as_array()
                .filter(|names| names.iter().all(Json::is_string))
                .or_else(nested)
        }
        static SCHEMAS: LazyLock<Vec<(&str, Vec<Json>)>> = LazyLock::new(Step::argument_schemas);
        let at = Step::parameters(name)
            .iter()
            .position(|known| known == parameter);
        let schemas = SCHEMAS.iter().find(|(known, _)| *known == name);
        let names = schemas
            .zip(at)
            .and_then(|((_, schemas), at)| listed(&schemas[at]));
        names
            .into_iter()
            .flatten()
            .filter_map(|name| Some(name.as_str()?.to_owned()))
            .collect()
    }

    /// Whether it only sets state that the harness need not know.
    pub fn sets_state(&self) -> bool {
        self.kind() == StepKind::State && self.goes_into_lists()
    }

    pub fn is_state_query(&self) -> bool {
        self.queried_state().is_some()
    }

    pub(crate) fn is_rendering(&self) -> bool {
        self.kind() == StepKind::Rendering
    }

    pub(crate) fn transferred_pixels(&self) -> u64 {
        if let Step::CopyPixels { rect, .. } = self {
            return rect.area();
        }
        let size = self.transfer().and_then(|(.., size)| size);
        size.map_or(0, |size| Rect::of_size(size).area())
    }

    /// The parameter of a texture that it sets, and the value.
    pub fn texture_parameter(&self) -> Option<(u32, u32)> {
        use Step::*;
        match *self {
            TexParameteri { pname, param, .. }
            | TexParameterf { pname, param, .. }
            | TexParameteriv { pname, param, .. }
            | TextureParameteri { pname, param, .. }
            | TextureParameteriExt { pname, param, .. } => Some((pname, param)),
            _ => None,
        }
    }

    /// The client data that it hands to GL.
    pub fn pixels(&self) -> Option<&Pixels> {
        self.transfer()?;
        let Some(Argument::Pixels(pixels)) = self.c_arguments().pop() else {
            return None;
        };
        pixels
    }

    /// Reads one step, such as `{"glStencilMask": 15}`.
    pub fn from_json(json: &Json) -> std::result::Result<Step, String> {
        Node::parse(&json.to_string())
            .and_then(|node| <Step as Codec>::read(&node))
            .map_err(|problem| problem.cause)
    }

    pub fn to_json(&self) -> Json {
        let mut arguments = self.arguments();
        let value = match arguments.len() {
            0 => json!({}),
            1 => arguments.remove(0),
            _ => Json::Array(arguments),
        };
        json!({ self.name(): value })
    }

    /// The step's answer as people read it.
    pub fn describe_answer(&self, answer: i64) -> String {
        use crate::gl::*;
        let is_enum = match *self {
            Step::GetIntegerv { pname }
            | Step::GetInteger64v { pname }
            | Step::GetFloatv { pname } => matches!(
                pname,
                STENCIL_FUNC | STENCIL_FAIL..=STENCIL_PASS_DEPTH_PASS | STENCIL_BACK_FUNC..=STENCIL_BACK_PASS_DEPTH_PASS
                    | DEPTH_FUNC | FRONT_FACE | CULL_FACE_MODE | ACTIVE_STENCIL_FACE_EXT
                    | CLIP_ORIGIN | CLIP_DEPTH_MODE | ALPHA_TEST_FUNC
            ),
            Step::GetTexParameteriv { .. }
            | Step::GetTexParameterfv { .. }
            | Step::GetTextureParameteriv { .. }
            | Step::GetSamplerParameteriv { .. } => answer > 1000,
            Step::GetRenderbufferParameteriv { pname, .. }
            | Step::GetNamedRenderbufferParameteriv { pname, .. }
            | Step::GetTexLevelParameteriv { pname, .. }
            | Step::GetTextureLevelParameteriv { pname, .. } => {
                matches!(
                    pname,
                    RENDERBUFFER_INTERNAL_FORMAT | TEXTURE_INTERNAL_FORMAT | TEXTURE_DEPTH_TYPE
                ) && answer != 0
            }
            Step::GetInternalformativ { .. } => answer > 1024,
            Step::GetFramebufferAttachmentParameteriv { pname, .. }
            | Step::GetNamedFramebufferAttachmentParameteriv { pname, .. } => {
                matches!(
                    pname,
                    FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE
                        | FRAMEBUFFER_ATTACHMENT_COLOR_ENCODING
                        | FRAMEBUFFER_ATTACHMENT_TEXTURE_CUBE_MAP_FACE
                ) && answer != 0
            }
            Step::CheckFramebufferStatus { .. } | Step::CheckNamedFramebufferStatus { .. } => true,
            _ => false,
        };
        if is_enum {
            name(answer as u32)
        } else {
            answer.to_string()
        }
    }

    pub(crate) fn definition() -> Json {
        let mut properties: serde_json::Map<String, Json> = Step::argument_schemas()
            .into_iter()
            .map(|(name, schemas)| {
                let listed = match schemas.len() {
                    0 => json!({ "enum": [{}, [], null] }),
                    count => json!({ "type": "array", "items": schemas, "minItems": count, "maxItems": count }),
                };
                let mut forms = match schemas.as_slice() {
                    [only] => only.clone(),
                    _ => json!({ "anyOf": [listed, { "$ref": "#/definitions/parameter" }] }),
                };
                forms["description"] = Step::signature(name).into();
                (name.to_owned(), forms)
            })
            .collect();
        for name in Step::NAMES {
            let spelled = Suffix::NAMES.map(|(suffix, _)| format!("{name}{suffix}"));
            for spelled in spelled
                .into_iter()
                .filter(|it| Spelling::split(it).is_some())
            {
                let core =
                    json!({ "$ref": format!("#/definitions/step/anyOf/0/properties/{name}") });
                properties.entry(spelled).or_insert(core);
            }
        }
        json!({ "anyOf": [
            { "type": "object", "properties": properties, "additionalProperties": false, "minProperties": 1, "maxProperties": 1 },
            { "type": "array", "items": <Step as Codec>::schema() },
        ] })
    }
}

impl Codec for Step {
    type Value = Step;

    fn read(node: &Node) -> Result<Step> {
        match &node.kind {
            Kind::Object(members) if members.len() == 1 => Step::read_call(&members[0]),
            _ => node.refuse(
                "a step is an object with one key, such as {\"glEnable\": \"STENCIL_TEST\"}",
            ),
        }
    }
    fn write(step: &Step) -> Json {
        step.to_json()
    }
    fn title() -> String {
        "StepOrParameter".to_owned()
    }
    fn literal_schema() -> Json {
        json!({ "$ref": "#/definitions/step" })
    }
}

/// As a call: `glStencilFunc(LESS, 3, 0xff)`.
impl fmt::Display for Step {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        const LONGEST: usize = 160;
        let arguments: Vec<String> = self
            .arguments()
            .iter()
            .map(|argument| argument.to_string())
            .collect();
        let text = arguments
            .join(",")
            .replace('"', "")
            .replace(',', ", ")
            .replace(':', ": ");
        let text = text
            .strip_prefix('{')
            .and_then(|text| text.strip_suffix('}'))
            .unwrap_or(&text);
        let shown: String = text.chars().take(LONGEST).collect();
        let cut = if shown.len() < text.len() { "..." } else { "" };
        write!(
            f,
            "{}({}{cut})",
            self.name(),
            crate::json::source::printable(&shown)
        )
    }
}
