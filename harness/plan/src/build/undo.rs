//! Back to GL's initial state after a case's steps, for the readback and for the next case.

use std::collections::{BTreeMap, BTreeSet};

use stencilcheck_oracle::internal::case::{
    Case, PixelStore, Step, declared_parameters, departures, initial_parameter,
};

use super::Builder;
use crate::data::{Call, Op};
use crate::gl;

impl Builder<'_> {
    pub fn undo(&mut self, steps: &[Step]) {
        self.comment("Back to the initial state.");
        let has = |is: fn(&Step) -> bool| steps.iter().any(is);
        // Lists can push any number of times, up to the 16 that a valid case may.
        let pushes = steps
            .iter()
            .filter(|step| matches!(step, Step::PushAttrib { .. }))
            .count();
        // Popping an empty stack is an error, and contexts of the case's own end with it.
        if pushes > 0 && self.plan.contexts.is_none() {
            let calls_lists = has(|step| matches!(step, Step::CallList { .. }));
            for _ in 0..if calls_lists { 16 } else { pushes.min(16) } {
                self.call(Call::PopAttrib());
                self.push(Op::DiscardErrors);
            }
        }
        if has(|step| matches!(step, Step::ActiveStencilFace { .. })) {
            self.calls([
                Call::ActiveStencilFaceEXT(gl::BACK),
                Call::StencilFunc(gl::ALWAYS, 0, !0),
                Call::StencilOp(gl::KEEP, gl::KEEP, gl::KEEP),
                Call::StencilMask(!0),
                Call::ActiveStencilFaceEXT(gl::FRONT),
            ]);
        }
        let reset = |step: &Step| {
            if let Step::NewList { list, .. } = *step {
                return Some(Call::DeleteLists(list, 1));
            }
            Some(self.call_for(&step.reset()?, PixelStore::default()))
        };
        let mut calls = Vec::new();
        for call in steps.iter().filter_map(reset) {
            if !calls.contains(&call) {
                calls.push(call);
            }
        }
        // A pixel map would be read from a buffer that is still bound.
        calls.sort_by_key(|call| !matches!(call, Call::BindBuffer(..)));
        self.calls(calls);
    }

    /// The readback attaches and samples the declared textures, which must be as they were.
    pub(super) fn undo_texture_parameters(&mut self, case: &Case, after_steps: usize) {
        let steps = &case.steps[..after_steps];
        let set = steps
            .iter()
            .filter_map(|step| Some(step.texture_parameter()?.0));
        let mut set = BTreeSet::from_iter(set);
        // It sets the mode itself, and fetches with no level of detail.
        set.retain(|&pname| {
            !matches!(
                pname,
                gl::DEPTH_STENCIL_TEXTURE_MODE | gl::TEXTURE_MIN_LOD | gl::TEXTURE_MAX_LOD
            )
        });
        for (name, spec) in case.all_framebuffers() {
            let is_deleted = steps.iter().any(
                |step| matches!(step, Step::DeleteTextures { textures, .. } if textures == name),
            );
            if set.is_empty() || is_deleted || !spec.storage.is_texture() || spec.samples > 0 {
                continue;
            }
            self.reach(name);
            let target = spec.storage as u32;
            let own = BTreeMap::from_iter(
                departures(target)
                    .into_iter()
                    .chain(declared_parameters(target, spec.levels)),
            );
            let has = |pname: &&u32| {
                spec.storage.has_levels()
                    || !matches!(**pname, gl::TEXTURE_BASE_LEVEL | gl::TEXTURE_MAX_LEVEL)
            };
            let value = |pname| own.get(&pname).copied().unwrap_or(initial_parameter(pname));
            self.call(Call::BindTexture(target, self.declared[name].image));
            self.calls(
                set.iter()
                    .filter(has)
                    .map(|&pname| Call::TexParameteri(target, pname, value(pname))),
            );
        }
    }

    pub(super) fn undo_point_size(&mut self) {
        let undo = Call::Disable(gl::PROGRAM_POINT_SIZE);
        self.calls(self.sizes_points.then_some(undo));
    }
}
