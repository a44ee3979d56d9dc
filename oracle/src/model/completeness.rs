//! Framebuffer completeness (§9.4), and what a complete framebuffer offers to a command.

use super::image::{Buffer, BufferId, Slice};
use super::{Command, Machine, errors};
use crate::case::Rect;
use crate::case::framebuffer::Format;
use crate::gl;
use crate::implementation::Api;
use crate::observation::{Answer, Aspect};
use crate::possible::Possible;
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
                Slice { layer, ..slice }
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
    /// The status for each rule of §9.4.2 that the framebuffer breaks.
    fn broken_rules(&self, index: usize) -> Vec<u32> {
        let framebuffer = self.objects.framebuffers[index];
        let attachments = || framebuffer.attachments();
        // An image of size 0, or one that lacks the aspect, has no such buffer.
        let buffers: Vec<&Buffer> = attachments()
            .filter_map(|(at, aspect)| self.images.buffers.get(&(at.slice, aspect)))
            .collect();
        let differ = |property: fn(&Buffer) -> [i32; 2]| {
            buffers
                .iter()
                .any(|buffer| property(buffer) != property(buffers[0]))
        };
        let implementation = self.implementation;
        let is_es3 = implementation.api.is_es() && implementation.version >= (3, 0);
        let is_es2 = implementation.api == Api::Gles2 && !is_es3;
        let layered = attachments()
            .filter(|(attachment, _)| attachment.layered)
            .count();
        let rules = [
            (
                buffers.len() < attachments().count(),
                gl::FRAMEBUFFER_INCOMPLETE_ATTACHMENT,
            ),
            (
                attachments().count() == 0,
                gl::FRAMEBUFFER_INCOMPLETE_MISSING_ATTACHMENT,
            ),
            (
                is_es2 && differ(|buffer| buffer.size),
                gl::FRAMEBUFFER_INCOMPLETE_DIMENSIONS,
            ),
            (
                differ(|buffer| [buffer.samples as i32, 0]),
                gl::FRAMEBUFFER_INCOMPLETE_MULTISAMPLE,
            ),
            (
                layered > 0 && layered < attachments().count(),
                gl::FRAMEBUFFER_INCOMPLETE_LAYER_TARGETS,
            ),
            // ES 3.0 §4.4.4.2.
            (
                is_es3
                    && self.has_separate_images(index)
                    && !implementation.has_extension("EXT_separate_depth_stencil"),
                gl::FRAMEBUFFER_UNSUPPORTED,
            ),
        ];
        rules
            .into_iter()
            .filter_map(|(broken, status)| broken.then_some(status))
            .collect()
    }

    fn has_separate_images(&self, index: usize) -> bool {
        let framebuffer = self.objects.framebuffers[index];
        framebuffer
            .depth
            .zip(framebuffer.stencil)
            .is_some_and(|(depth, stencil)| depth != stencil)
    }

    /// Whether every driver must support this combination of images (§9.4.3).
    fn is_required(&self, index: usize) -> bool {
        let is_required_format = |format| match format {
            Format::Stencil8 => self.implementation.at_least((4, 3), (3, 0)),
            Format::Stencil1 | Format::Stencil4 | Format::Stencil16 | Format::Depth32 => false,
            _ => self.implementation.at_least((3, 0), (3, 0)),
        };
        let mut attachments = self.objects.framebuffers[index].attachments();
        self.is_window(index)
            || !self.has_separate_images(index)
                && attachments.all(|(attachment, aspect)| {
                    is_required_format(if aspect == Aspect::Color {
                        Format::None
                    } else {
                        self.images.kinds[attachment.slice.image].format
                    })
                })
    }

    pub(super) fn check_status(&mut self, target: u32) -> Command {
        let index = self.objects.bound_framebuffer(target);
        let mut statuses = self.broken_rules(index);
        if !statuses.is_empty() || !self.is_required(index) {
            statuses.extend(statuses.is_empty().then_some(gl::FRAMEBUFFER_COMPLETE));
            statuses.push(gl::FRAMEBUFFER_UNSUPPORTED);
        } else {
            statuses.push(gl::FRAMEBUFFER_COMPLETE);
        }
        self.result.answer = Some(Answer::one_of(statuses.into_iter().map(i64::from)));
        Ok(())
    }

    /// `None` if the framebuffer is incomplete.
    pub(super) fn complete(&self, index: usize) -> Option<Target> {
        if !self.broken_rules(index).is_empty() {
            return None;
        }
        let mut target = Target {
            is_window: self.is_window(index),
            area: Rect::of_size([i32::MAX; 2]),
            samples: 0,
            layers: None,
            bits: Bits::NONE,
            slices: [None; 3],
        };
        for (attachment, aspect) in self.objects.framebuffers[index].attachments() {
            let buffer = &self.images.buffers[&(attachment.slice, aspect)];
            target.area = target.area.intersection(buffer.area());
            target.samples = buffer.samples;
            target.slices[aspect as usize] = Some(attachment.slice);
            if aspect == Aspect::Stencil {
                target.bits = buffer.bits;
            }
            if attachment.layered {
                let layers = self.declared(attachment.slice.image).layer_count();
                target.layers = Some(target.layers.map_or(layers, |others| others.min(layers)));
            }
        }
        Some(target)
    }

    /// The draw framebuffer's *s*. An incomplete framebuffer has none that is defined (§9.4.5), and
    /// a driver may call one with separate depth and stencil images incomplete.
    pub(super) fn draw_stencil_bits(&self) -> Option<Bits> {
        let draw = self.objects.draw;
        self.complete(draw)
            .filter(|_| !self.has_separate_images(draw))
            .map(|target| target.bits)
    }

    /// The framebuffer, for a command that also raises `others` if they apply (§9.4.4).
    pub(super) fn usable<const N: usize>(
        &self,
        index: usize,
        others: [(bool, u32); N],
    ) -> Command<Target> {
        let mut raised: Vec<u32> = others
            .into_iter()
            .filter_map(|(holds, error)| holds.then_some(error))
            .collect();
        match self.complete(index) {
            Some(target) => errors(others).and(Ok(target)),
            None => {
                raised.push(gl::INVALID_FRAMEBUFFER_OPERATION);
                Err(super::Refusal::Errors(raised))
            }
        }
    }

    /// Rendering leaves attachments undefined outside the area that they have in common (§9.2).
    pub(super) fn spoil_outside(&mut self, target: &Target) -> Command {
        for id in ASPECTS
            .into_iter()
            .flat_map(|aspect| target.all_layers(aspect))
        {
            let area = self.images.buffers[&id].area();
            if area != target.area {
                self.write(id, area, |x, y, _, old| {
                    if target.area.contains(x, y) {
                        old
                    } else {
                        Possible::ANY
                    }
                })?;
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
