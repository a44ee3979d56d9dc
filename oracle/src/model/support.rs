//! Whether a driver supports a combination of images that it is free to refuse (§9.4.3).
//!
//! A run ends as a skip when rendering meets `FRAMEBUFFER_UNSUPPORTED`. A query raises no such
//! error, and its answer is then undefined (§9.4.5). So it is judged only on a combination that
//! is required, or that something in the run renders to.

use std::collections::BTreeSet;

use super::Machine;
use super::image::Combination;
use super::objects::{Attachment, FramebufferId};
use crate::case::contents::Contents;
use crate::implementation::{Format, ImageKind};
use crate::observation::{Answer, StepResult};

#[derive(Default)]
pub struct Support {
    rendered: BTreeSet<Combination>,
    /// The steps whose answers hold only if a combination is supported.
    answers: Vec<(usize, Combination)>,
}

impl Machine<'_> {
    fn combination(&self, id: FramebufferId) -> Combination {
        let framebuffer = self.framebuffer(id);
        let kind = |attachment: Attachment| self.images.kind(attachment.slice);
        Combination {
            has_color: framebuffer.color.is_some(),
            depth: framebuffer.depth.map(kind),
            stencil: framebuffer.stencil.map(kind),
            is_separate: self.has_separate_images(id),
        }
    }

    pub(super) fn is_required_format(&self, format: Format) -> bool {
        use Format::*;
        match format {
            Stencil8 => self.implementation.at_least((4, 3), (3, 0)),
            Stencil1 | Stencil4 | Stencil16 | Depth32 | DepthStencil | Stencil => false,
            None | Depth24Stencil8 | Depth32fStencil8 | Depth16 | Depth24 | Depth32f => {
                self.implementation.at_least((3, 0), (3, 0))
            }
        }
    }

    /// Whether every driver must support the framebuffer's combination.
    pub(super) fn is_required(&self, id: FramebufferId) -> bool {
        let is_required_format = |format| {
            // With a texture for colour, which is what the harness gives it (WebGL 1.0 §6.8).
            let is_in_webgl1 = matches!(
                format,
                Format::None | Format::Depth16 | Format::Depth24Stencil8
            );
            match is_in_webgl1 && self.has_third_point() {
                true => self.framebuffer(id).color.is_some(),
                false => self.is_required_format(format),
            }
        };
        let combination = self.combination(id);
        let color = combination.has_color.then_some(Format::None);
        let kinds = [combination.depth, combination.stencil];
        let formats = kinds.into_iter().flatten().map(|kind| kind.format);
        let is_implicit = kinds.iter().flatten().any(|kind| kind.is_implicit);
        id.is_window()
            || !combination.is_separate
                && !is_implicit
                && formats.chain(color).all(is_required_format)
    }

    /// An image is measured and loaded beside colour, with all of its aspects attached.
    fn was_set_up(&self, combination: Combination) -> bool {
        let Combination { depth, stencil, .. } = combination;
        let is_loaded = |kind: ImageKind| {
            self.case.all_framebuffers().any(|(_, spec)| {
                spec.image_kind() == kind
                    && (stencil.is_some() && spec.stencil != Contents::Undefined
                        || depth.is_some() && spec.depth != Contents::Undefined)
            })
        };
        let is_proved = |kind: ImageKind| {
            (kind.format.has_depth(), kind.format.has_stencil())
                == (depth.is_some(), stencil.is_some())
                && (self.implementation.allocations.contains_key(&kind) || is_loaded(kind))
        };
        combination.has_color && !combination.is_separate && depth.or(stencil).is_none_or(is_proved)
    }

    /// The draw framebuffer's combination, unless it is sure to be supported.
    pub(super) fn unproved_combination(&self) -> Option<Combination> {
        let draw = self.context.draw;
        self.is_unproved(draw).then(|| self.combination(draw))
    }

    pub(super) fn is_unproved(&self, id: FramebufferId) -> bool {
        !self.is_required(id) && !self.was_set_up(self.combination(id))
    }

    pub(super) fn was_rendered_to(&self, combination: Combination) -> bool {
        self.support.rendered.contains(&combination)
    }

    pub(super) fn note_rendering(&mut self) {
        self.support.rendered.extend(self.unproved_combination());
    }

    pub(super) fn answer_needs_support(&mut self) {
        let unproved = self.unproved_combination();
        (self.support.answers).extend(unproved.map(|combination| (self.step, combination)));
    }

    /// Comes last, since rendering after a query proves as much as rendering before it.
    pub(super) fn open_unproved_answers(&self, results: &mut [StepResult]) {
        for &(step, combination) in &self.support.answers {
            if !self.was_rendered_to(combination) && self.is_lenient() {
                results[step].answer = Some(Answer::Any);
            }
        }
    }
}
