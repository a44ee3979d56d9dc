//! When one context is sure to see what another did to an image (§5.3).
//!
//! The other's commands must have completed, and the image must have been bound or attached since.
//! Anything less is undefined, and is refused. Reads count as well, since a later write can overtake
//! them. No text orders the siblings of an EGL image, so they are treated as contexts are.

use std::collections::BTreeMap;

use super::attachment::binding_target;
use super::image::StoreId;
use super::objects::{FramebufferId, Object};
use super::{Command, Machine, invalid};
use crate::case::step::{Argument, Step, StepKind};
use crate::{gl, limits};

/// For each context, the number of the first step that is not known to have completed.
type Clock = [usize; limits::CONTEXTS];

/// A context, and the object if that took its storage from an EGL image.
type User = (usize, Option<Object>);

/// How a step reaches an image.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Route {
    /// `None` through a binding of the object itself, or its name.
    framebuffer: Option<FramebufferId>,
    /// `None` for an image of the window.
    object: Option<Object>,
}

#[derive(Default)]
pub struct Handover {
    /// The step at which each last used the store.
    uses: BTreeMap<StoreId, BTreeMap<User, usize>>,
    /// What each context knows to have completed.
    known: [Clock; limits::CONTEXTS],
    /// What it knew when the route was last bound.
    bound: BTreeMap<(usize, Route), Clock>,
    /// The context and the step of each.
    fences: BTreeMap<String, (usize, usize)>,
}

fn first_enumerant(step: &Step) -> Option<u32> {
    match step.c_arguments().first() {
        Some(&Argument::Integer(value)) => Some(value as u32),
        _ => None,
    }
}

fn binds(step: &Step) -> bool {
    ["glBind", "glFramebuffer"]
        .iter()
        .any(|start| step.name().starts_with(start))
}

impl Machine<'_> {
    /// The textures and renderbuffers among the step's arguments.
    pub(super) fn images_named(&self, step: &Step) -> Vec<Object> {
        let is_other = |kind: &str| {
            kind.contains("framebuffer")
                || ["sampler", "buffer", "context", "image", "sync"].contains(&kind)
        };
        let named = step.named_objects().into_iter();
        named
            .filter(|(kind, _)| !is_other(kind))
            .filter_map(|(_, name)| self.names.objects.get(name).copied())
            .collect()
    }

    /// The framebuffer that is bound to the step's first argument.
    pub(super) fn framebuffer_targeted(&self, step: &Step) -> Option<FramebufferId> {
        let targets = [gl::FRAMEBUFFER, gl::READ_FRAMEBUFFER, gl::DRAW_FRAMEBUFFER];
        let target = first_enumerant(step).filter(|it| targets.contains(it))?;
        Some(self.context.bound_framebuffer(target))
    }

    fn routes_through(&self, id: FramebufferId) -> impl Iterator<Item = (Route, StoreId)> + use<> {
        self.framebuffer(id).attachments().map(move |(it, _)| {
            let (framebuffer, object) = (Some(id), it.object);
            (
                Route {
                    framebuffer,
                    object,
                },
                it.slice.store,
            )
        })
    }

    /// Every image that the step may read or write, and perhaps more. A command that names its
    /// framebuffer is left to the one that it stands for.
    pub(super) fn routes_of(&self, step: &Step) -> Vec<(Route, StoreId)> {
        let (draw, read, name) = (self.context.draw, self.context.read, step.name());
        let has = |words: &[&str]| words.iter().any(|word| name.contains(word));
        let may_touch = match step.kind() {
            StepKind::Marker | StepKind::State => false,
            StepKind::Control => matches!(step, Step::SwapBuffers {}),
            StepKind::Object => !binds(step) && !has(&["Delete"]),
            StepKind::Query | StepKind::Rendering | StepKind::Transfer => true,
        };
        if !may_touch || has(&["NamedFramebuffer"]) {
            return Vec::new();
        }
        let framebuffers = [
            step.is_rendering().then_some(draw),
            has(&["Blit", "ReadPixels", "CopyPixels", "CopyTex"]).then_some(read),
            (self.framebuffer_targeted(step)).filter(|_| step.kind() == StepKind::Transfer),
            matches!(step, Step::SwapBuffers {}).then_some(FramebufferId::Window),
        ];
        let target = if let Step::Draw { draw } = step {
            draw.lookup.map(|lookup| lookup.target)
        } else {
            first_enumerant(step)
        };
        let bound = target.and_then(|it| self.context.bound.get(&binding_target(it)));
        let direct = self.images_named(step).into_iter().chain(bound.copied());
        let direct = direct.map(|it| {
            let (framebuffer, object) = (None, Some(it));
            (
                Route {
                    framebuffer,
                    object,
                },
                self.shared.store(it),
            )
        });
        (framebuffers.into_iter().flatten())
            .flat_map(|id| self.routes_through(id))
            .chain(direct)
            .collect()
    }

    fn user(&self, route: Route) -> User {
        let sibling = route.object.filter(|it| self.siblings.targets.contains(it));
        (self.current, sibling)
    }

    /// Refuses a step that is not sure to come after what others did to its images.
    pub(super) fn take_over(&mut self, step: &Step) -> Command {
        if !self.hands_images_over {
            return Ok(());
        }
        for (route, store) in self.routes_of(step) {
            self.check_visible(route, store)?;
            self.note_use(route.object, store);
        }
        // Its answer may depend on the format of what is attached.
        let asks = step.kind() == StepKind::Query || matches!(step, Step::ClearStencil { .. });
        let reshapes = |step: &Step| step.reallocation().is_some() || step.name().contains("EGL");
        if asks && self.case.steps[..self.step].iter().any(reshapes) {
            let id = self.framebuffer_targeted(step).unwrap_or(self.context.draw);
            for (route, store) in self.routes_through(id) {
                self.check_visible(route, store)?;
            }
        }
        Ok(())
    }

    pub(super) fn note_use(&mut self, object: Option<Object>, store: StoreId) {
        let framebuffer = None;
        let user = self.user(Route {
            framebuffer,
            object,
        });
        let uses = self.handover.uses.entry(store).or_default();
        uses.insert(user, self.step);
    }

    fn check_visible(&self, route: Route, store: StoreId) -> Command {
        let Handover {
            uses, known, bound, ..
        } = &self.handover;
        let when_bound = bound.get(&(self.current, route)).copied();
        let others = uses.get(&store).into_iter().flatten();
        for (&(context, _), &step) in others.filter(|(user, _)| **user != self.user(route)) {
            let remedy = if known[self.current][context] <= step {
                "follow that with glFinish, or with a fence that is waited for here"
            } else if when_bound.unwrap_or_default()[context] <= step {
                "bind its framebuffer or texture again, now that that has completed"
            } else {
                continue;
            };
            return invalid(format!(
                "another context or EGL sibling used `{}` at steps/{step}, so the result is undefined (§5.3); {remedy}",
                self.images.name(store)
            ));
        }
        Ok(())
    }

    /// Follows a call of the application's: rules 2 and 4 of §5.3.3.
    pub(super) fn note_bindings(&mut self, step: &Step) {
        let is_switch = matches!(step, Step::MakeCurrent { .. });
        if !self.hands_images_over || !is_switch && !binds(step) {
            return;
        }
        let framebuffer = self.framebuffer_targeted(step);
        let routes: Vec<Route> = if is_switch || matches!(step, Step::BindFramebuffer { .. }) {
            let all = self.routes_through(framebuffer.unwrap_or(FramebufferId::Window));
            all.map(|(route, _)| route).collect()
        } else {
            let named = self.images_named(step).into_iter().map(Some);
            named
                .map(|object| Route {
                    framebuffer,
                    object,
                })
                .collect()
        };
        let known = self.handover.known[self.current];
        let entries = routes.into_iter().map(|it| ((self.current, it), known));
        self.handover.bound.extend(entries);
    }

    /// §5.3.1. One thread makes all calls, so every context knows.
    pub(super) fn finish(&mut self) {
        for clock in &mut self.handover.known {
            clock[self.current] = self.step;
        }
    }

    pub(super) fn fence(&mut self, name: &str) -> Command {
        let fences = &mut self.handover.fences;
        if fences.len() == limits::HANDLES {
            return invalid(format!("a case can have {} fences", limits::HANDLES));
        }
        match fences.insert(name.to_owned(), (self.current, self.step)) {
            Some(_) => invalid(format!("a fence needs a new name, and `{name}` is taken")),
            None => Ok(()),
        }
    }

    pub(super) fn wait(&mut self, name: &str) -> Command {
        let Some(&(context, step)) = self.handover.fences.get(name) else {
            return invalid(format!("there is no glFenceSync of `{name}` before it"));
        };
        let known = &mut self.handover.known[self.current][context];
        *known = step.max(*known);
        Ok(())
    }

    /// Its shared objects stay (§5.1.1), but nothing could wait for its commands afterwards.
    pub(super) fn destroy_context(&mut self, name: &str) -> Command {
        let Handover { uses, known, .. } = &self.handover;
        let is_pending = |(&(context, _), &step): (&User, &usize)| {
            Some(context) == self.case.context_named(name)
                && known.iter().any(|clock| clock[context] <= step)
        };
        match uses.values().flatten().any(is_pending) {
            true => invalid("end the context's commands with glFinish, or they need not complete"),
            false => Ok(()),
        }
    }
}
