//! Where WebGL departs from ES. "1.0" and "2.0" are its two specifications; the second inherits
//! the first one's rules unless it says otherwise.

use super::image::{BufferId, Slice, aspects_of};
use super::objects::{Attachment, Framebuffer, FramebufferId};
use super::state::{BACK, FRONT};
use super::target::ASPECTS;
use super::{Command, Machine, Refusal, holding};
use crate::case::draw::{Draw, FragmentShader};
use crate::case::step::Step;
use crate::gl;
use crate::implementation::{Api, Format};
use crate::observation::{Aspect, Certainty, Possible};

impl Machine<'_> {
    /// What a new image holds: nothing defined in GL, and in WebGL 0, or a depth of 1 (1.0 §4.1).
    pub(super) fn initial_value(&self, aspect: Aspect) -> Possible {
        match aspect {
            _ if !self.implementation.api.is_web() => Possible::ANY,
            Aspect::Depth => Possible::exactly(self.scale.assigned(1.0)),
            Aspect::Stencil | Aspect::Color => Possible::exactly(0),
        }
    }

    pub(super) fn initialize(&mut self, slice: Slice) {
        for aspect in aspects_of(self.images.kind(slice).format) {
            let value = self.initial_value(aspect);
            if let Some(buffer) = self.images.buffers.get_mut(&(slice, aspect)) {
                buffer.values.fill(value);
            }
        }
    }

    /// Invalidated contents stay, or are as new (2.0 §6.29).
    pub(super) fn invalidated(
        &self,
        (_, aspect): BufferId,
    ) -> impl Fn(Possible) -> Possible + use<> {
        let initial = self.initial_value(aspect);
        move |old| old.or(initial)
    }

    /// Raises the errors that only WebGL has. `Maybe` where a browser may raise `INVALID_OPERATION`.
    pub(super) fn webgl_accepts(&mut self, step: &Step, index: usize) -> Command<Certainty> {
        if !self.implementation.api.is_web() {
            return Ok(Certainty::Yes);
        }
        let client = self.client_states[index];
        // JavaScript has no array of this type (2.0 §6.30).
        let lacks_array = !client.has_unpack_buffer
            && step.pixels().is_some()
            && (step.transfer()).is_some_and(|it| it.1 == gl::FLOAT_32_UNSIGNED_INT_24_8_REV);
        #[expect(clippy::wildcard_enum_match_arm, reason = "the rest are as in ES")]
        let mistakes = match *step {
            Step::Draw { ref draw } => return self.webgl_accepts_draw(draw),
            // 1.0 §6.14. It does not say whether the two are clamped first.
            Step::DepthRange { near, far } | Step::DepthRangef { near, far } if near > far => {
                if near.clamp(0.0, 1.0) == far.clamp(0.0, 1.0) {
                    let reason = "needs an answer to a depth range that is reversed until clamped";
                    return Err(Refusal::Unsupported(reason.to_owned()));
                }
                vec![gl::INVALID_OPERATION]
            }
            Step::BlitFramebuffer { mask, .. } => {
                holding([(self.blits_from_nothing(mask), gl::INVALID_OPERATION)])
            }
            Step::TexImage2D { .. } => holding([(lacks_array, gl::INVALID_OPERATION)]),
            // Whatever array is given does not match the type, which is a second mistake (§4.7.6).
            Step::TexSubImage2D { .. } => holding([
                (lacks_array, gl::INVALID_ENUM),
                (lacks_array, gl::INVALID_OPERATION),
            ]),
            // Skipped rows would make the layers overlap (2.0 §6.36).
            Step::TexSubImage3D { .. } => holding([
                (lacks_array, gl::INVALID_ENUM),
                (
                    lacks_array || client.unpack.skip_rows > 0,
                    gl::INVALID_OPERATION,
                ),
            ]),
            _ => Vec::new(),
        };
        match mistakes.is_empty() {
            true => Ok(Certainty::Yes),
            false => Err(Refusal::Errors(mistakes)),
        }
    }

    fn webgl_accepts_draw(&mut self, draw: &Draw) -> Command<Certainty> {
        let (id, state) = (self.context.draw, &self.context.state);
        let framebuffer = self.framebuffer(id);
        // 1.0 §6.12.
        let stencil = framebuffer.stencil.map(|it| self.images.kind(it.slice));
        let faces_differ = stencil.is_some_and(|kind| {
            let bits = self.implementation.stencil_bits(kind);
            let [front, back] = [FRONT, BACK].map(|face| {
                let face = state.stencil.faces[face].state;
                let masks = [face.value_mask, face.write_mask].map(|mask| bits.truncate(mask));
                (bits.clamp_reference(face.reference), masks)
            });
            state.is_enabled(gl::STENCIL_TEST) && front != back
        });
        // 2.0 §6.4. Without a colour image it is at odds with 1.0 §6.29, and under
        // RASTERIZER_DISCARD no shader runs.
        let lacks_output = draw.fragment_shader != FragmentShader::Color && state.color_mask != 0;
        // 1.0 §6.38 has such a draw leave colour alone, but Khronos's suite demands the error there too.
        let output_matters = self.implementation.api == Api::Webgl2
            && framebuffer.color.is_some()
            && !state.is_enabled(gl::RASTERIZER_DISCARD);
        if !faces_differ && !lacks_output {
            return Ok(Certainty::Yes);
        }
        let (section, reason) = match faces_differ {
            true => ("WebGL 1.0 §6.12", "the faces differ in reference or mask"),
            false => ("WebGL 2.0 §6.4", "the shader has no colour output"),
        };
        self.tracer.note(section, || reason.into());
        let is_sure = (faces_differ || output_matters) && draw.instances != Some(0);
        match self.usable(id, [(true, gl::INVALID_OPERATION)]) {
            Err(Refusal::Errors(errors)) if is_sure || errors.len() > 1 => {
                Err(Refusal::Errors(errors))
            }
            _ => Ok(Certainty::Maybe),
        }
    }

    /// ES leaves such a buffer out in silence (2.0 §4.7.4).
    fn blits_from_nothing(&self, mask: u32) -> bool {
        let [read, draw] = [self.context.read, self.context.draw].map(|id| self.complete(id));
        mask & !gl::BUFFER_BITS == 0
            && read.zip(draw).is_some_and(|(read, draw)| {
                (ASPECTS.into_iter()).any(|aspect| {
                    mask & aspect.buffer_bit() != 0 && draw.has(aspect) && !read.has(aspect)
                })
            })
    }

    /// In WebGL 1 `DEPTH_STENCIL_ATTACHMENT` is a third point, and no name for the two (2.0 §5.1.5).
    pub(super) fn has_third_point(&self) -> bool {
        self.implementation.api == Api::Webgl1
    }

    /// Whether more than one of the three points is in use, and whether one holds a format that is
    /// not its own (1.0 §6.8).
    pub(super) fn breaks_webgl1_points(&self, id: FramebufferId) -> [bool; 2] {
        let (FramebufferId::Object(index), true) = (id, self.has_third_point()) else {
            return [false; 2];
        };
        let Framebuffer {
            depth,
            stencil,
            depth_stencil,
            ..
        } = self.context.framebuffers[index];
        let points = [
            (depth, Format::Depth16),
            (stencil, Format::Stencil8),
            (depth_stencil, Format::Depth24Stencil8),
        ];
        let is_foreign = |&(attachment, own): &(Option<Attachment>, Format)| {
            attachment.is_some_and(|it| self.images.kind(it.slice).format != own)
        };
        [
            points.iter().filter(|(it, _)| it.is_some()).count() > 1,
            points.iter().any(is_foreign),
        ]
    }
}
