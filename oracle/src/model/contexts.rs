//! Several contexts, the window that they draw to, and contexts without errors.

use super::objects::{Context, FramebufferId};
use super::{Command, Machine, Refusal, Stop, invalid};
use crate::case::Rect;
use crate::case::step::{Step, StepKind};
use crate::gl;
use crate::observation::{Answer, Possible};

/// A context that is not current, and its names for its framebuffers.
pub type Parked<'a> = (Context, Vec<(&'a str, FramebufferId)>);

impl<'a> Machine<'a> {
    /// Framebuffer objects are not shared (§5), so each context gets its own around the same images.
    pub(super) fn start_contexts(&mut self) {
        let case = self.case;
        for index in 0..case.context_count() {
            let mut context = Context::new(case.framebuffer.size);
            context.framebuffers.clone_from(&self.context.framebuffers);
            let mut names = self.names.framebuffers.clone();
            names.retain(|(name, _)| case.has_framebuffer(index, name));
            if let Some(&(_, first)) = names.first() {
                context.bind_framebuffer(gl::FRAMEBUFFER, first);
            }
            self.parked.push((context, names));
        }
        self.exchange(0);
    }

    /// The current context's place among the parked ones holds nothing of use.
    fn exchange(&mut self, index: usize) {
        let (context, names) = &mut self.parked[index];
        std::mem::swap(context, &mut self.context);
        std::mem::swap(names, &mut self.names.framebuffers);
    }

    /// EGL 1.5 §3.7.3. It flushes, which completes nothing.
    pub(super) fn make_current(&mut self) {
        self.exchange(self.current);
        self.current = self.client_states[self.step].context;
        self.exchange(self.current);
    }

    /// EGL 1.5 §3.10.1: depth and stencil are "always undefined" afterwards, and colour may be.
    pub(super) fn swap_buffers(&mut self) -> Command {
        if self.window.color.is_none() {
            return invalid("only a case whose storage is WINDOW has buffers to swap");
        }
        for (attachment, aspect) in self.window.attachments() {
            let id = (attachment.slice, aspect);
            self.write(id, Rect::EVERYWHERE, |_, _, _, _| Possible::ANY)?;
        }
        self.tracer
            .note_change("3.10.1 (EGL)", "a swap leaves the window undefined");
        Ok(())
    }

    /// Using a framebuffer that the driver refuses is an error too.
    pub(super) fn require_support_without_errors(&self, step: &Step) -> Command {
        let may_use = matches!(
            step.kind(),
            StepKind::Rendering | StepKind::Query | StepKind::Transfer
        );
        let bound = [self.context.draw, self.context.read];
        if may_use && self.case.is_without_errors() && bound.iter().any(|&id| self.is_unproved(id))
        {
            let reason = "needs a framebuffer that a driver may refuse, which a no_error context would not tell";
            return Err(Refusal::Unsupported(reason.to_owned()));
        }
        Ok(())
    }

    /// `KHR_no_error`: whatever would have raised an error is undefined, and may end the process.
    pub(super) fn require_no_error(&self) -> Result<(), Stop> {
        let error = &self.result.error;
        let is_sound = *error == Answer::Any || error.exact() == Some(gl::NO_ERROR.into());
        if is_sound || !self.case.is_without_errors() {
            return Ok(());
        }
        Err(Stop::Unsupported(format!(
            "may raise an error at {}, which is undefined in a no_error context",
            self.case.steps[self.step]
        )))
    }
}
