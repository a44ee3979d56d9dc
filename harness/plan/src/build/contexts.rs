//! A case's contexts. Each has its own framebuffer objects, programs and vertices, so that only
//! what the case itself shares passes between them.

use std::collections::BTreeMap;

use stencilcheck_oracle::internal::case::{Case, Step};

use super::Builder;
use crate::data::{Between, Call, Name, Op, OwnContexts};

/// What is known of a context that is not current.
#[derive(Default)]
pub struct Parked {
    pub program: Option<Option<usize>>,
    framebuffers: BTreeMap<String, Option<Name>>,
}

impl Builder<'_> {
    pub(super) fn ask_for_contexts(&mut self, case: &Case) {
        let shares = |context| case.group_of(context) == 0;
        self.plan.contexts = case.has_own_contexts().then(|| OwnContexts {
            flags: case.context_flags.clone(),
            further: (1..case.context_count()).map(shares).collect(),
        });
    }

    /// Writes what follows for a context that is current by then.
    pub(super) fn assume_current(&mut self, context: usize) {
        let declared = self.declared.iter();
        let left = Parked {
            program: self.program,
            framebuffers: (declared.map(|(name, it)| (name.clone(), it.framebuffer))).collect(),
        };
        self.parked.insert(self.context, left);
        let entered = self.parked.remove(&context).unwrap_or_default();
        for (name, declared) in &mut self.declared {
            declared.framebuffer = entered.framebuffers.get(name).copied().flatten();
        }
        (self.context, self.program) = (context, entered.program);
    }

    pub(super) fn make_current(&mut self, context: usize) {
        if context != self.context {
            self.assume_current(context);
            self.push(Op::Between(Between::MakeCurrent(context)));
        }
    }

    /// As [`Builder::make_current`], between two pieces of the harness's own work.
    pub(super) fn move_on_to(&mut self, context: usize) {
        if context != self.context {
            self.require_no_error("leaving a context");
            self.call(Call::Finish());
            self.make_current(context);
        }
    }

    /// Goes to a context in which the framebuffer can be read back.
    pub(super) fn reach(&mut self, framebuffer: &str) {
        self.move_on_to(self.readers[framebuffer]);
    }

    /// Puts each context that the steps leave back to the initial state, and completes its commands.
    pub(super) fn leave_steps(&mut self, case: &Case, after_steps: usize) {
        let contexts = Vec::from_iter(case.client_states().iter().map(|it| it.context));
        let last = contexts[..after_steps].last().copied().unwrap_or(0);
        self.assume_current(last);
        self.fetch_query_results(case, after_steps);
        // The last comes first, and again at the end: the readback stays where the case ended.
        let mut live = case.live_contexts(after_steps);
        live.sort_by_key(|&context| context != last);
        for &context in &live {
            self.move_on_to(context);
            let steps = case.steps[..after_steps].iter().zip(&contexts);
            let own = steps.filter(|(_, its)| **its == context);
            self.undo(&Vec::from_iter(own.map(|(step, _)| step.clone())));
            self.undo_point_size();
        }
        self.move_on_to(last);
        self.calls(case.hands_images_over().then_some(Call::Finish()));
        for (name, _) in case.all_framebuffers() {
            let reader = live.iter().find(|&&it| case.has_framebuffer(it, name));
            let reader = *reader.expect("the case's shape was checked");
            self.readers.insert(name.to_owned(), reader);
        }
    }

    /// A step for which [`Step::is_between_contexts`] holds.
    pub(super) fn between_contexts(&mut self, case: &Case, index: usize) {
        // Images and fences are numbered in the order in which they are made.
        let number = |name: &str, maker: &str| {
            let mut made = case.steps.iter().filter(|step| step.name() == maker);
            let found = made.position(|step| step.named_objects()[0].1 == name);
            found.expect("the oracle found it")
        };
        let image = |name| number(name, "eglCreateImage");
        let fence = |name| number(name, "glFenceSync");
        let context = |name| case.context_named(name).expect("the oracle found it");
        let op = match &case.steps[index] {
            Step::MakeCurrent { context: name } => {
                self.fetch_query_results(case, index);
                self.assume_current(context(name));
                Between::MakeCurrent(self.context)
            }
            Step::DestroyContext { context: name } => Between::DestroyContext(context(name)),
            Step::SwapBuffers {} => Between::SwapBuffers,
            Step::FenceSync { sync } => Between::FenceSync(fence(sync)),
            Step::WaitSync { sync } => Between::WaitSync(fence(sync)),
            Step::CreateImage {
                image: name,
                target,
                source,
                level,
            } => Between::CreateImage {
                image: image(name),
                target: *target,
                source: self.declared[source].image.expect("the oracle found it"),
                level: *level,
            },
            Step::DestroyImage { image: name } => Between::DestroyImage(image(name)),
            Step::ImageTargetTexture {
                target,
                image: name,
            }
            | Step::ImageTargetRenderbuffer {
                target,
                image: name,
            } => Between::TakeImage(*target, image(name)),
            step => panic!("{step} stays within one context"),
        };
        self.push(Op::Between(op));
    }
}
