//! Framebuffer completeness (§9.4).

use super::objects::{Attachment, FramebufferId};
use super::{Machine, holding};
use crate::gl;
use crate::implementation::Point;
use crate::observation::Answer;

/// What attached images must agree on.
struct Shape {
    size: [i32; 2],
    /// `None` for an empty multisample image, to which a driver may have given any number.
    samples: Option<u32>,
}

impl Machine<'_> {
    /// An image that is unfit for its attachment point can still break the other rules.
    fn shape(&self, attachment: Attachment) -> Shape {
        match self.images.any_buffer(attachment.slice) {
            Some(buffer) => Shape {
                size: buffer.size,
                samples: Some(buffer.samples),
            },
            None => Shape {
                size: [0, 0],
                samples: (self.images.kind(attachment.slice).samples == 0).then_some(0),
            },
        }
    }

    /// The status for each rule of §9.4.2 that the framebuffer breaks. A driver may return any.
    pub(super) fn broken_rules(&self, id: FramebufferId) -> Vec<u32> {
        let framebuffer = self.framebuffer(id);
        let attachments = || framebuffer.attachments();
        // An image of size 0, or one that lacks the aspect, has no such buffer.
        let lacks_a_buffer = attachments()
            .any(|(at, aspect)| !self.images.buffers.contains_key(&(at.slice, aspect)));
        let shapes: Vec<Shape> = attachments().map(|(at, _)| self.shape(at)).collect();
        let sizes_differ = shapes.iter().any(|shape| shape.size != shapes[0].size);
        let samples_differ = shapes
            .iter()
            .any(|shape| shape.samples != shapes[0].samples);
        let implementation = self.implementation;
        let is_es3 = implementation.is_es3();
        // WebGL 2 keeps ES 2.0's rule (WebGL 2.0 §6.27).
        let needs_one_size = implementation.api.is_es() && !is_es3 || implementation.api.is_web();
        let [uses_several_points, has_foreign_format] = self.breaks_webgl1_points(id);
        let layers: Vec<u32> = attachments().filter_map(|(at, _)| at.layers).collect();
        let layers_differ = layers.iter().any(|&count| count != layers[0]);
        let rules = [
            (lacks_a_buffer, gl::FRAMEBUFFER_INCOMPLETE_ATTACHMENT),
            (
                attachments().count() == 0,
                gl::FRAMEBUFFER_INCOMPLETE_MISSING_ATTACHMENT,
            ),
            (
                needs_one_size && sizes_differ,
                gl::FRAMEBUFFER_INCOMPLETE_DIMENSIONS,
            ),
            (samples_differ, gl::FRAMEBUFFER_INCOMPLETE_MULTISAMPLE),
            (
                !layers.is_empty() && layers.len() < attachments().count(),
                gl::FRAMEBUFFER_INCOMPLETE_LAYER_TARGETS,
            ),
            (
                layers_differ && implementation.opens(Point::LayerCounts),
                gl::FRAMEBUFFER_INCOMPLETE_LAYER_COUNT_EXT,
            ),
            (
                uses_several_points || has_foreign_format,
                gl::FRAMEBUFFER_UNSUPPORTED,
            ),
            // Khronos's WebGL suite takes this status too.
            (has_foreign_format, gl::FRAMEBUFFER_INCOMPLETE_ATTACHMENT),
            // ES 3.0 §4.4.4.2.
            (
                is_es3
                    && self.has_separate_images(id)
                    && !implementation.opens(Point::SeparateImages),
                gl::FRAMEBUFFER_UNSUPPORTED,
            ),
        ];
        holding(rules)
    }

    pub(super) fn has_separate_images(&self, id: FramebufferId) -> bool {
        let framebuffer = self.framebuffer(id);
        framebuffer
            .depth
            .zip(framebuffer.stencil)
            .is_some_and(|(depth, stencil)| depth != stencil)
    }

    /// Whether it is complete, or breaks only rules that an extension leaves to the driver.
    pub(super) fn may_be_complete(&self, id: FramebufferId) -> bool {
        self.broken_rules(id).into_iter().all(|rule| match rule {
            gl::FRAMEBUFFER_INCOMPLETE_MULTISAMPLE => self.may_mix_samples(id),
            gl::FRAMEBUFFER_INCOMPLETE_LAYER_COUNT_EXT => true,
            _ => false,
        })
    }

    /// The extensions count no samples as one, and keep depth and stencil equal.
    fn may_mix_samples(&self, id: FramebufferId) -> bool {
        let framebuffer = self.framebuffer(id);
        let count = |at: Option<Attachment>| Some(self.shape(at?).samples?.max(1));
        let depth = count(framebuffer.depth);
        let stencil = count(framebuffer.stencil);
        let Some(own) = stencil.or(depth) else {
            return false;
        };
        let color = count(framebuffer.color).unwrap_or(own);
        let opens = |point| self.implementation.opens(point);
        depth.is_none_or(|depth| depth == own)
            && (own % color == 0 && opens(Point::MoreStencilSamples)
                || own <= color && opens(Point::FewerStencilSamples))
    }

    pub(super) fn check_status(&mut self, target: u32) {
        let id = self.context.bound_framebuffer(target);
        let mut statuses = self.broken_rules(id);
        let is_complete = statuses.is_empty();
        let samples_differ = statuses.contains(&gl::FRAMEBUFFER_INCOMPLETE_MULTISAMPLE);
        statuses.extend(holding([
            (self.may_be_complete(id), gl::FRAMEBUFFER_COMPLETE),
            (
                samples_differ && self.implementation.opens(Point::MultisampleStatus),
                gl::FRAMEBUFFER_INCOMPLETE_MULTISAMPLE_IMG,
            ),
            (
                !is_complete || !self.is_required(id),
                gl::FRAMEBUFFER_UNSUPPORTED,
            ),
        ]));
        self.result.answer = Some(Answer::one_of(statuses.into_iter().map(i64::from)));
    }
}
