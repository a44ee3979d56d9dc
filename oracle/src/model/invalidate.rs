//! Invalidating a framebuffer's buffers (§17.4.4, `EXT_discard_framebuffer`).

use super::{Command, Machine, invalid};
use crate::case::Rect;
use crate::gl;
use crate::observation::{Answer, Aspect};

fn names(point: u32, aspect: Aspect) -> bool {
    match point {
        gl::STENCIL | gl::STENCIL_ATTACHMENT => aspect == Aspect::Stencil,
        gl::DEPTH | gl::DEPTH_ATTACHMENT => aspect == Aspect::Depth,
        gl::DEPTH_STENCIL_ATTACHMENT => aspect != Aspect::Color,
        _ => aspect == Aspect::Color,
    }
}

impl Machine<'_> {
    pub(super) fn discard(&mut self, target: u32, points: &[u32]) -> Command {
        if target != gl::FRAMEBUFFER {
            return invalid("glDiscardFramebufferEXT takes only FRAMEBUFFER");
        }
        if points.contains(&gl::DEPTH_STENCIL_ATTACHMENT) {
            return invalid("glDiscardFramebufferEXT does not take DEPTH_STENCIL_ATTACHMENT");
        }
        self.invalidate(target, points, Rect::EVERYWHERE, true)
    }

    /// What is invalidated becomes undefined, and all else is kept: the other half of a packed
    /// image too, except under `EXT_discard_framebuffer`.
    pub(super) fn invalidate(
        &mut self,
        binding: u32,
        points: &[u32],
        region: Rect,
        loses_both_halves: bool,
    ) -> Command {
        let bound = self.context.bound_framebuffer(binding);
        let is_of_window = |point: &u32| matches!(*point, gl::COLOR | gl::DEPTH | gl::STENCIL);
        if points
            .iter()
            .any(|point| is_of_window(point) != bound.is_window())
        {
            return invalid(
                "the window's buffers are COLOR, DEPTH and STENCIL, and a framebuffer object's end in _ATTACHMENT",
            );
        }
        // ARB_invalidate_subdata, which GL 4.3 took in, lacks this name.
        if points.contains(&gl::DEPTH_STENCIL_ATTACHMENT)
            && !self.implementation.at_least((4, 5), (3, 0))
        {
            self.result.error = Answer::one_of([gl::NO_ERROR, gl::INVALID_ENUM].map(i64::from));
        }
        // An attachment that is absent is "ignored", but ES 3.0 §4.5 promises to keep half of a packed
        // image only if the list does not name both.
        let names_both = [Aspect::Depth, Aspect::Stencil]
            .into_iter()
            .all(|aspect| points.iter().any(|&point| names(point, aspect)));
        let framebuffer = self.framebuffer(bound);
        let loses_both_halves = loses_both_halves
            || names_both && framebuffer.depth != framebuffer.stencil && self.is_lenient();
        for (attachment, aspect) in framebuffer.attachments() {
            if !points.iter().any(|&point| names(point, aspect)) {
                continue;
            }
            for id in self.attached_buffers(attachment) {
                if id.1 == aspect || loses_both_halves {
                    let invalidated = self.invalidated(id);
                    self.write(id, region, |_, _, _, old| invalidated(old))?;
                }
            }
        }
        match self.implementation.api.is_web() {
            true => (self.tracer)
                .note_change("WebGL 2.0 §6.29", "invalidated contents stay, or become 0"),
            false => (self.tracer).note_change("17.4.4", "invalidated contents are undefined"),
        }
        Ok(())
    }
}
