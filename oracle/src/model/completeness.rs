//! Framebuffer completeness (§9.4).

use super::image::Buffer;
use super::{Command, Machine, holding};
use crate::case::framebuffer::Format;
use crate::gl;
use crate::implementation::Api;
use crate::observation::{Answer, Aspect};

impl Machine<'_> {
    /// The status for each rule of §9.4.2 that the framebuffer breaks.
    pub(super) fn broken_rules(&self, index: usize) -> Vec<u32> {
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
        let is_es3 = implementation.is_es3();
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
        holding(rules)
    }

    pub(super) fn has_separate_images(&self, index: usize) -> bool {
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
        let is_complete = statuses.is_empty();
        statuses.extend(holding([
            (is_complete, gl::FRAMEBUFFER_COMPLETE),
            (
                !is_complete || !self.is_required(index),
                gl::FRAMEBUFFER_UNSUPPORTED,
            ),
        ]));
        self.result.answer = Some(Answer::one_of(statuses.into_iter().map(i64::from)));
        Ok(())
    }
}
