//! Commands that a conforming driver may carry out or not.

use super::image::BufferId;
use super::{Command, Machine, Refusal, invalid};
use crate::case::Rect;
use crate::case::step::{Step, StepKind};
use crate::gl;
use crate::implementation::Point;
use crate::observation::{Aspect, Certainty, Possible};

/// The target of a copy from the framebuffer into part of a texture.
fn copied_to(step: &Step) -> Option<u32> {
    let (Step::CopyTexSubImage1D { target, .. }
    | Step::CopyTexSubImage2D { target, .. }
    | Step::CopyTexSubImage3D { target, .. }) = *step
    else {
        return None;
    };
    Some(target)
}

impl Machine<'_> {
    /// Carries out a step that stands at `index`, or for the one that does.
    pub(super) fn execute(&mut self, step: &Step, index: usize) -> Command {
        self.check_bindings(step)?;
        self.require_support_without_errors(step)?;
        self.take_over(step)?;
        self.resolve_implicitly(step)?;
        self.spend(1)?;
        let condition = self
            .context
            .occlusion
            .condition
            .filter(|_| step.is_rendering());
        if self.webgl_accepts(step, index)? == Certainty::Maybe {
            self.may_be_refused(Certainty::Maybe);
            return self.perhaps(step, index);
        }
        let mut outcome = match condition {
            Some(Certainty::Maybe) => self.perhaps(step, index),
            _ => self.dispatch(step, index),
        };
        if let Err(Refusal::Errors(errors)) = &mut outcome {
            if self.extension_takes(step) {
                let reason = "needs a driver that refuses the operations of GL_AMD_stencil_operation_extended";
                return Err(Refusal::Unsupported(reason.to_owned()));
            }
            if self.extension_may_allow(step) {
                self.allow_unmodelled(step, errors)?;
            }
            // What conditional rendering discards has "no effect" (§10.9), so perhaps no error either.
            if condition.is_some_and(|condition| condition != Certainty::Yes) {
                errors.push(gl::NO_ERROR);
            }
        }
        outcome
    }

    /// Refuses a step whose result may depend on a bound framebuffer that is not modelled.
    fn check_bindings(&self, step: &Step) -> Command {
        let depends = match step.kind() {
            StepKind::Marker | StepKind::State | StepKind::Object => false,
            StepKind::Control => matches!(step, Step::Begin { .. }),
            StepKind::Rendering => true,
            StepKind::Query | StepKind::Transfer => {
                let is_of_format = matches!(
                    step,
                    Step::GetInternalformativ { .. }
                        | Step::GetSamplerParameteriv { .. }
                        | Step::GenerateMipmap { .. }
                );
                step.name().starts_with("glCopyTex")
                    || !step.name().contains("Tex") && !is_of_format
            }
        };
        for id in [self.context.draw, self.context.read]
            .into_iter()
            .filter(|_| depends)
        {
            let framebuffer = self.framebuffer(id);
            if id.is_window() && framebuffer.color.is_none() {
                return invalid(
                    "a bound framebuffer was deleted, and the case declares no window to take its place",
                );
            }
            if (framebuffer.attachments()).any(|(it, _)| self.is_outside_its_levels(it)) {
                return invalid(
                    "the oracle does not model an attached level outside its texture's base and maximum",
                );
            }
        }
        Ok(())
    }

    /// Each sample ends as the step leaves it, or as it was.
    fn perhaps(&mut self, step: &Step, index: usize) -> Command {
        let (before, counts) = (self.images.buffers.clone(), self.context.occlusion.active);
        let outcome = self.dispatch(step, index);
        self.context.occlusion.keep_fewest(counts);
        for (id, old) in before {
            self.write(id, Rect::EVERYWHERE, |x, y, sample, new| {
                new.or(old.get(x, y, sample))
            })?;
        }
        outcome
    }

    /// Whether an extension gives a meaning to an argument that core GL refuses.
    fn extension_takes(&self, step: &Step) -> bool {
        let (Step::StencilOp {
            sfail,
            dpfail,
            dppass,
        }
        | Step::StencilOpSeparate {
            sfail,
            dpfail,
            dppass,
            ..
        }) = *step
        else {
            return false;
        };
        [sfail, dpfail, dppass].into_iter().any(gl::is_extended_op)
            && self.implementation.opens(Point::MoreOperations)
    }

    /// Whether an extension may accept the framebuffers that the step uses, where core GL does not.
    fn extension_may_allow(&self, step: &Step) -> bool {
        let (draw, read) = (self.context.draw, self.context.read);
        let reads = matches!(step, Step::ReadPixels { .. } | Step::CopyPixels { .. })
            || copied_to(step).is_some();
        let has_source = reads || matches!(step, Step::BlitFramebuffer { .. });
        let used = [
            step.is_rendering().then_some(draw),
            has_source.then_some(read),
        ];
        let may_read_samples = reads
            && self.complete(read).is_some_and(|source| {
                source.samples == 1 || source.samples > 1 && !source.has(Aspect::Color)
            })
            && self.implementation.opens(Point::MultisampleReads);
        let used = || used.into_iter().flatten();
        used().all(|id| self.may_be_complete(id))
            && (may_read_samples || used().any(|id| self.complete(id).is_none()))
    }

    /// The step may succeed in a way that is not modelled, so what it could write is undefined.
    fn allow_unmodelled(&mut self, step: &Step, errors: &mut Vec<u32>) -> Command {
        if errors.contains(&gl::INVALID_VALUE) || errors.contains(&gl::INVALID_ENUM) {
            return Ok(());
        }
        errors.push(gl::NO_ERROR);
        if let Step::BlitFramebuffer { .. } = step {
            errors.push(gl::INVALID_OPERATION);
        }
        if let Step::Draw { .. } = step {
            self.context.occlusion.count_any();
        }
        for id in self.reach(step)? {
            self.write(id, Rect::EVERYWHERE, |_, _, _, _| Possible::ANY)?;
        }
        Ok(())
    }

    /// The buffers that a step which uses a framebuffer could write.
    fn reach(&self, step: &Step) -> Command<Vec<BufferId>> {
        if let Some(target) = copied_to(step) {
            let store = self.shared.store(self.bound(target)?);
            return Ok(self.images.buffers_of(|slice| slice.store == store));
        }
        let mask = if let Step::Clear { mask } | Step::BlitFramebuffer { mask, .. } = *step {
            mask
        } else if let Step::Draw { .. }
        | Step::CopyPixels {
            buffer:
                gl::COLOR | gl::DEPTH | gl::DEPTH_STENCIL_TO_RGBA_NV | gl::DEPTH_STENCIL_TO_BGRA_NV,
            ..
        } = step
        {
            gl::BUFFER_BITS
        } else {
            !gl::COLOR_BUFFER_BIT
        };
        Ok((self.framebuffer(self.context.draw).attachments())
            .filter(|(_, point)| step.is_rendering() && mask & point.buffer_bit() != 0)
            .flat_map(|(attachment, _)| self.attached_buffers(attachment))
            .collect())
    }
}
