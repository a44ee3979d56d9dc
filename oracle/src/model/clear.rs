//! Clearing (§17.4.3) and invalidating (§17.4.4) a framebuffer's buffers.

use super::completeness::Target;
use super::image::aspects_of;
use super::state::{ClearValue, FRONT};
use super::{Command, Machine, invalid};
use crate::case::Rect;
use crate::case::framebuffer::Format;
use crate::case::step::Step;
use crate::gl;
use crate::observation::Aspect;
use crate::possible::Possible;

impl Machine<'_> {
    pub(super) fn clear_command(&mut self, step: &Step) -> Command {
        let given = |target: &Target, value: i32| {
            Some(Possible::exactly(target.bits.truncate(value as u32)))
        };
        match *step {
            Step::Clear { mask } => {
                const ACCUM_BUFFER_BIT: u32 = 0x200;
                // Or COVERAGE_BUFFER_BIT_NV.
                if mask & (ACCUM_BUFFER_BIT | 0x8000) != 0 {
                    return invalid("some drivers know these bits, and the oracle does not");
                }
                let known = gl::COLOR_BUFFER_BIT | gl::DEPTH_BUFFER_BIT | gl::STENCIL_BUFFER_BIT;
                let target =
                    self.usable(self.objects.draw, [(mask & !known != 0, gl::INVALID_VALUE)])?;
                let stencil =
                    (mask & gl::STENCIL_BUFFER_BIT != 0).then(|| self.stencil_clear_value(&target));
                let depth = (mask & gl::DEPTH_BUFFER_BIT != 0)
                    .then(|| Possible::exactly(self.scale.assigned(self.state.depth.clear)));
                self.clear(&target, stencil, depth, mask & gl::COLOR_BUFFER_BIT != 0)
            }
            Step::ClearBufferiv {
                buffer: gl::COLOR, ..
            }
            | Step::ClearBufferfv {
                buffer: gl::COLOR, ..
            } => invalid("the oracle models glClearBuffer only for depth and stencil"),
            // GL 3.3 names no error for the wrong type of value, and no result either.
            Step::ClearBufferiv {
                buffer: gl::DEPTH, ..
            }
            | Step::ClearBufferfv {
                buffer: gl::STENCIL,
                ..
            } if !self.implementation.at_least((4, 5), (3, 0)) => Err(super::Refusal::Unsupported(
                "needs a version that defines glClearBuffer with the wrong type (GL 4.5)".into(),
            )),
            Step::ClearBufferiv {
                buffer,
                drawbuffer,
                value,
            } => {
                let target = self.clear_buffer_target(buffer == gl::STENCIL, drawbuffer)?;
                self.clear(&target, given(&target, value), None, false)
            }
            Step::ClearBufferfv {
                buffer,
                drawbuffer,
                depth,
            } => {
                let target = self.clear_buffer_target(buffer == gl::DEPTH, drawbuffer)?;
                self.clear(&target, None, Some(self.given_depth(&target, depth)), false)
            }
            Step::ClearBufferfi {
                buffer,
                drawbuffer,
                depth,
                stencil,
            } => {
                let target = self.clear_buffer_target(buffer == gl::DEPTH_STENCIL, drawbuffer)?;
                self.clear(
                    &target,
                    given(&target, stencil),
                    Some(self.given_depth(&target, depth)),
                    false,
                )
            }
            _ => Ok(()),
        }
    }

    /// `glClearBuffer` is said to clamp only for fixed-point depth buffers (§17.4.3.1).
    fn given_depth(&self, target: &Target, depth: f32) -> Possible {
        let format = target
            .buffer(Aspect::Depth)
            .map(|id| self.images.buffers[&id].kind.format);
        if matches!(format, Some(Format::Depth32f | Format::Depth32fStencil8))
            && !(0.0..=1.0).contains(&depth)
        {
            return Possible::ANY;
        }
        Possible::exactly(self.scale.assigned(depth))
    }

    fn clear_buffer_target(&self, is_right_buffer: bool, drawbuffer: i32) -> Command<Target> {
        self.usable(
            self.objects.draw,
            [
                (!is_right_buffer, gl::INVALID_ENUM),
                (drawbuffer != 0, gl::INVALID_VALUE),
            ],
        )
    }

    /// The value is masked, not clamped. Only ES 3 says that this happens at the clear, so
    /// elsewhere it may have happened against the framebuffer that was bound when it was set.
    fn stencil_clear_value(&self, target: &Target) -> Possible {
        let ClearValue {
            value,
            bits_when_set,
        } = self.state.stencil.clear;
        let masked_now = target.bits.truncate(value as u32);
        let is_es3 = self.implementation.api.is_es() && self.implementation.version >= (3, 0);
        match bits_when_set {
            _ if is_es3 || masked_now == 0 => Possible::exactly(masked_now),
            Some(bits) => {
                Possible::exactly(masked_now).or(Possible::exactly(masked_now & bits.max_value()))
            }
            None => Possible::ANY,
        }
    }

    /// Of the per-fragment operations only the scissor and the write masks apply, and of the stencil
    /// write masks only the front one. Every layer and sample is cleared.
    fn clear(
        &mut self,
        target: &Target,
        stencil: Option<Possible>,
        depth: Option<Possible>,
        color: bool,
    ) -> Command {
        if !self.renders() {
            return Ok(());
        }
        let region = self.state.scissored(target.area);
        let stencil_mask = target
            .bits
            .truncate(self.state.stencil.faces[FRONT].state.write_mask);
        let writes = [
            (
                Aspect::Stencil,
                stencil,
                stencil_mask,
                target.bits.max_value(),
            ),
            (
                Aspect::Depth,
                depth,
                if self.state.depth.write_mask {
                    0xFFFF
                } else {
                    0
                },
                0xFFFF,
            ),
            (
                Aspect::Color,
                color.then_some(Possible::exactly(0)),
                self.state.color_mask,
                0xFFFF,
            ),
        ];
        for (aspect, value, mask, max) in writes {
            let Some(value) = value else { continue };
            for id in target.all_layers(aspect) {
                self.tracer.clear(id, region, value, mask, target.bits);
                self.write(id, region, |_, _, _, old| {
                    old.masked_write(value, mask, max)
                })?;
            }
        }
        self.spoil_outside(target)
    }

    /// What is invalidated becomes undefined, and all else is kept: the other half of a packed
    /// image too, except under `EXT_discard_framebuffer`.
    pub(super) fn invalidate(
        &mut self,
        binding: u32,
        points: &[u32],
        rect: Option<Rect>,
        is_discard: bool,
    ) -> Command {
        if is_discard && binding != gl::FRAMEBUFFER {
            return invalid("glDiscardFramebufferEXT takes only FRAMEBUFFER");
        }
        let index = self.objects.bound_framebuffer(binding);
        let framebuffer = self.objects.framebuffers[index];
        for &point in points {
            if self.is_window(index) != matches!(point, gl::COLOR | gl::DEPTH | gl::STENCIL) {
                return invalid(
                    "the window's buffers are COLOR, DEPTH and STENCIL, and a framebuffer object's end in _ATTACHMENT",
                );
            }
            if is_discard && point == gl::DEPTH_STENCIL_ATTACHMENT {
                return invalid("glDiscardFramebufferEXT does not take DEPTH_STENCIL_ATTACHMENT");
            }
            let named = framebuffer.attachments().filter(|(_, aspect)| match point {
                gl::STENCIL | gl::STENCIL_ATTACHMENT => *aspect == Aspect::Stencil,
                gl::DEPTH | gl::DEPTH_ATTACHMENT => *aspect == Aspect::Depth,
                gl::DEPTH_STENCIL_ATTACHMENT => *aspect != Aspect::Color,
                _ => *aspect == Aspect::Color,
            });
            for (attachment, aspect) in named {
                let mut lost = vec![aspect];
                lost.extend(
                    aspects_of(self.images.kinds[attachment.slice.image].format)
                        .filter(|_| is_discard && aspect != Aspect::Color),
                );
                let is_lost = |&(slice, aspect): &super::image::BufferId| {
                    let layer = if attachment.layered {
                        slice.layer
                    } else {
                        attachment.slice.layer
                    };
                    slice
                        == super::image::Slice {
                            layer,
                            ..attachment.slice
                        }
                        && lost.contains(&aspect)
                };
                for id in self
                    .images
                    .buffers
                    .keys()
                    .copied()
                    .filter(is_lost)
                    .collect::<Vec<_>>()
                {
                    self.write(
                        id,
                        rect.unwrap_or(Rect::of_size([i32::MAX; 2])),
                        |_, _, _, _| Possible::ANY,
                    )?;
                }
            }
        }
        self.tracer
            .note_change("17.4.4", "invalidated contents are undefined");
        Ok(())
    }
}
