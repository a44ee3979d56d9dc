//! What a complete framebuffer offers to a command, and writing to its buffers.

use super::image::{BufferId, Slice};
use super::objects::FramebufferId;
use super::{Command, Machine, Refusal, errors, holding};
use crate::case::Rect;
use crate::gl;
use crate::observation::{Aspect, Certainty, Possible};
use crate::stencil::Bits;

/// A complete framebuffer.
#[derive(Clone, Copy)]
pub struct Target {
    pub is_window: bool,
    /// What all attachments have in common.
    pub area: Rect,
    pub samples: u32,
    /// `None` unless layered.
    pub layers: Option<u32>,
    pub bits: Bits,
    /// In the order of [`Aspect`].
    slices: [Option<Slice>; 3],
}

impl Target {
    /// Of a layered framebuffer, layer 0.
    pub fn buffer(&self, aspect: Aspect) -> Option<BufferId> {
        self.layer(aspect, 0)
    }

    pub fn layer(&self, aspect: Aspect, layer: u32) -> Option<BufferId> {
        let slice = self.slices[aspect as usize]?;
        Some((
            if self.layers.is_some() {
                Slice {
                    layer: slice.layer + layer,
                    ..slice
                }
            } else {
                slice
            },
            aspect,
        ))
    }

    pub fn all_layers(self, aspect: Aspect) -> impl Iterator<Item = BufferId> {
        (0..self.layers.unwrap_or(1)).filter_map(move |layer| self.layer(aspect, layer))
    }

    pub fn has(&self, aspect: Aspect) -> bool {
        self.buffer(aspect).is_some()
    }
}

pub const ASPECTS: [Aspect; 3] = [Aspect::Stencil, Aspect::Depth, Aspect::Color];

impl Machine<'_> {
    /// `None` if the framebuffer is incomplete.
    pub(super) fn complete(&self, id: FramebufferId) -> Option<Target> {
        if !self.broken_rules(id).is_empty() {
            return None;
        }
        let mut target = Target {
            is_window: id.is_window(),
            area: Rect::EVERYWHERE,
            samples: 0,
            layers: None,
            bits: Bits::NONE,
            slices: [None; 3],
        };
        for (attachment, aspect) in self.framebuffer(id).attachments() {
            let buffer = &self.images.buffers[&(attachment.slice, aspect)];
            target.area = target.area.intersection(buffer.area());
            target.samples = buffer.samples;
            target.slices[aspect as usize] = Some(attachment.slice);
            if aspect == Aspect::Stencil {
                target.bits = buffer.bits;
            }
            if let Some(layers) = attachment.layers {
                target.layers = Some(target.layers.map_or(layers, |others| others.min(layers)));
            }
        }
        if id == self.context.draw && self.framebuffer(id).has_no_draw_buffer {
            target.slices[Aspect::Color as usize] = None;
        }
        Some(target)
    }

    /// The draw framebuffer's *s*. An incomplete framebuffer has none that is defined (§9.4.5), and
    /// a driver may call one with separate depth and stencil images incomplete.
    pub(super) fn draw_stencil_bits(&self) -> Option<Bits> {
        let draw = self.context.draw;
        self.complete(draw)
            .filter(|_| !self.has_separate_images(draw))
            .map(|target| target.bits)
    }

    pub(super) fn has_float_depth(&self, target: &Target) -> bool {
        let depth = target.buffer(Aspect::Depth);
        depth.is_some_and(|id| self.images.buffers[&id].kind.format.has_float_depth())
    }

    /// The framebuffer, for a command that also raises `others` if they apply (§9.4.4).
    pub(super) fn usable<const N: usize>(
        &self,
        id: FramebufferId,
        others: [(bool, u32); N],
    ) -> Command<Target> {
        let Some(target) = self.complete(id) else {
            let incomplete = (true, gl::INVALID_FRAMEBUFFER_OPERATION);
            return Err(Refusal::Errors(holding(
                others.into_iter().chain([incomplete]),
            )));
        };
        errors(others).and(Ok(target))
    }

    /// Rendering leaves the draw framebuffer's images undefined outside the area that they have in
    /// common, in both halves of a packed one (§9.2). So too in layers that not all of them have:
    /// §9.2 keeps rendering out of those, and §9.8 has a clear reach them.
    pub(super) fn finish_rendering(&mut self, target: &Target) -> Command {
        if self.context.occlusion.condition != Some(Certainty::Maybe) {
            self.note_rendering();
        }
        for (attachment, _) in self.framebuffer(self.context.draw).attachments() {
            for id @ (slice, _) in self.attached_buffers(attachment) {
                let is_common_layer = target
                    .layers
                    .is_none_or(|layers| slice.layer - attachment.slice.layer < layers);
                let kept = if is_common_layer {
                    target.area
                } else {
                    Rect::default()
                };
                let area = self.images.buffers[&id].area();
                if area != kept {
                    self.write(id, area, |x, y, _, old| {
                        if kept.contains(x, y) {
                            old
                        } else {
                            Possible::ANY
                        }
                    })?;
                }
            }
        }
        Ok(())
    }

    /// Replaces each sample of the buffer in `region` with `rule(x, y, sample, old)`.
    pub(super) fn write(
        &mut self,
        id: BufferId,
        region: Rect,
        rule: impl FnMut(i32, i32, u32, Possible) -> Possible,
    ) -> Command {
        let Some(buffer) = self.images.buffers.get_mut(&id) else {
            return Ok(());
        };
        buffer.update(region, rule);
        // The limit counts each sample once, whatever its aspects.
        let visited = region.intersection(buffer.area()).area() * u64::from(buffer.samples.max(1));
        self.spend(visited / 3)
    }
}
