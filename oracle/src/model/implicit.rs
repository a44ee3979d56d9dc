//! Multisampled rendering to a texture (`EXT_multisampled_render_to_texture` and its second part).
//!
//! The samples may last only as long as a run of draws and clears. The list of what ends one is
//! open, so every other command but a change of state does.

use super::image::{Slice, StoreId};
use super::{Command, Machine, invalid};
use crate::case::Rect;
use crate::case::step::{Step, StepKind};
use crate::implementation::{Feature, Storage};
use crate::observation::{Aspect, Possible};

impl Machine<'_> {
    /// Comes before each step.
    pub(super) fn resolve_implicitly(&mut self, step: &Step) -> Command {
        if !self.case.all_framebuffers().any(|(_, spec)| spec.implicit) {
            return Ok(());
        }
        let name = step.name();
        let continues = step.kind() == StepKind::State
            || step.is_rendering() && (name == "draw" || name.starts_with("glClear"));
        let discards = name.contains("Invalidate") || name.contains("Discard");
        let is_implicit = |store: StoreId| self.images.kind(Slice::first(store)).is_implicit;
        let attaches_beside = (self.framebuffer_targeted(step))
            .filter(|_| name.starts_with("glFramebuffer"))
            .and_then(|id| self.framebuffer(id).color)
            .is_some_and(|it| is_implicit(it.slice.store));
        if attaches_beside
            || (self.images_named(step).iter()).any(|&it| is_implicit(self.shared.store(it)))
            || !(continues || discards) && self.routes_of(step).iter().any(|it| is_implicit(it.1))
        {
            return invalid(
                "the oracle models only binding, drawing to, clearing and invalidating an `implicit` framebuffer",
            );
        }
        let resolved = (self.images).buffers_of(|slice| !continues && is_implicit(slice.store));
        for id in resolved {
            let old = self.images.buffers[&id].clone();
            let is_kept = id.1 == Aspect::Color
                || old.kind.storage == Storage::Renderbuffer
                    && self.implementation.has(Feature::ImplicitDepthStencil);
            self.write(id, Rect::EVERYWHERE, |x, y, _, _| match is_kept {
                true => old.agreed(x, y),
                false => Possible::ANY,
            })?;
        }
        self.tracer.note_change(
            "4.4.3 (EXT_multisampled_render_to_texture)",
            "the samples may have been resolved and discarded",
        );
        Ok(())
    }
}
