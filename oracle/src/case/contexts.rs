//! The contexts of a case, and which of them may name what.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use serde_json::json;

use super::step::{Argument, Step};
use super::{Case, Invalid, MAIN};
use crate::implementation::Storage;
use crate::json::codec::{codec, keyword};
use crate::json::matrix::segment;
use crate::limits;

/// What a context is asked for, besides its version and profile.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum ContextFlag {
    NoError,
    Debug,
    /// Robust buffer access.
    Robust,
}

/// Whether a further context shares the main one's objects.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sharing {
    Shared,
    Separate,
}

keyword!(ContextFlagName: ContextFlag, "context flag",
    [("no_error", ContextFlag::NoError), ("debug", ContextFlag::Debug), ("robust", ContextFlag::Robust)]);
keyword!(SharingName: Sharing, "kind of context", [("shared", Sharing::Shared), ("separate", Sharing::Separate)]);

codec! {
    NamedContexts: Vec<(String, Sharing)>;
    read |node| node.members()?.iter().map(|member| Ok((member.key.clone(), SharingName::read(&member.value)?))).collect();
    write |all| all.iter().map(|(name, sharing)| (name, SharingName::write(sharing))).collect();
    schema json!({ "type": "object", "additionalProperties": SharingName::schema() });
}

impl Step {
    /// Each name among its arguments, after the name of its parameter.
    pub fn named_objects(&self) -> Vec<(String, &str)> {
        let arguments = self.c_arguments().into_iter().enumerate();
        let named = |(at, argument)| match argument {
            Argument::Object(name) => Some((Step::parameters(self.name()).swap_remove(at), name?)),
            _ => None,
        };
        arguments.filter_map(named).collect()
    }

    /// Whether it goes to the window system, or needs a handle that is no GL name.
    pub fn is_between_contexts(&self) -> bool {
        self.name().starts_with("egl")
            || matches!(
                self,
                Step::FenceSync { .. }
                    | Step::WaitSync { .. }
                    | Step::ImageTargetTexture { .. }
                    | Step::ImageTargetRenderbuffer { .. }
            )
    }
}

impl Case {
    /// Contexts are numbered in the order of the case, from 0 for the main one.
    pub fn context_count(&self) -> usize {
        1 + self.contexts.len()
    }

    pub fn context_named(&self, name: &str) -> Option<usize> {
        let further = self.contexts.iter().map(|(name, _)| name.as_str());
        [MAIN].into_iter().chain(further).position(|it| it == name)
    }

    /// The first context of the share group.
    pub fn group_of(&self, context: usize) -> usize {
        match context.checked_sub(1).map(|at| self.contexts[at].1) {
            None | Some(Sharing::Shared) => 0,
            Some(Sharing::Separate) => context,
        }
    }

    /// Whether the context has a framebuffer of this name. Each draws to the one window.
    pub fn has_framebuffer(&self, context: usize, name: &str) -> bool {
        self.all_framebuffers().any(|(known, spec)| {
            known == name
                && (spec.storage == Storage::Window
                    || self.context_named(&spec.context) == Some(self.group_of(context)))
        })
    }

    /// The framebuffer that is bound when the context starts.
    pub fn first_framebuffer(&self, context: usize) -> Option<&str> {
        let mut names = self.all_framebuffers().map(|(name, _)| name);
        names.find(|name| self.has_framebuffer(context, name))
    }

    /// The contexts that the first `steps` steps leave.
    pub fn live_contexts(&self, steps: usize) -> Vec<usize> {
        let mut live = Vec::from_iter(0..self.context_count());
        for step in &self.steps[..steps] {
            if let Step::DestroyContext { context } = step {
                live.retain(|&it| Some(it) != self.context_named(context));
            }
        }
        live
    }

    /// Whether an image can be reached by more than one context, or through an EGL image.
    pub fn hands_images_over(&self) -> bool {
        let makes_image = |step: &Step| matches!(step, Step::CreateImage { .. });
        !self.contexts.is_empty() || self.steps.iter().any(makes_image)
    }

    /// Whether its contexts are made for it, and end with it.
    pub fn has_own_contexts(&self) -> bool {
        !self.context_flags.is_empty()
            || !self.contexts.is_empty()
            || self.steps.iter().any(Step::is_between_contexts)
    }

    /// Whether it runs in a context that no other case sees.
    pub fn runs_apart(&self) -> bool {
        self.fresh_context || self.earlier_context.is_some() || self.has_own_contexts()
    }

    pub fn is_without_errors(&self) -> bool {
        self.context_flags.contains(&ContextFlag::NoError)
    }

    pub(super) fn check_contexts(&self) -> Result<(), Invalid> {
        let differs = |&flag: &ContextFlag| flag != ContextFlag::NoError;
        if self.is_without_errors() && self.context_flags.iter().any(differs) {
            let cause = "a no_error context can be neither debug nor robust";
            return Err(Invalid::at("context_flags", cause));
        }
        if self.context_count() > limits::CONTEXTS {
            let cause = format!("there are more than the limit of {}", limits::CONTEXTS);
            return Err(Invalid::at("contexts", cause));
        }
        for (name, spec) in self.all_framebuffers() {
            let home = self.context_named(&spec.context);
            let (place, cause) = match home.filter(|&home| home == self.group_of(home)) {
                Some(0) => continue,
                _ if name == MAIN => ("framebuffer".to_owned(), "it belongs to the main context"),
                Some(_) => continue,
                None => (
                    format!("framebuffers/{name}"),
                    "this must be \"main\" or a `separate` one of `contexts`",
                ),
            };
            return Err(Invalid::at(place + "/context", cause));
        }
        for (context, (name, _)) in (1..).zip(&self.contexts) {
            let cause = if name == MAIN || *name != segment(name) || name.len() > 64 {
                "a context's name has up to 64 letters, digits, `_` and `-`, and is not \"main\""
            } else if self.first_framebuffer(context).is_none() {
                "a separate context needs the WINDOW, or a framebuffer whose `context` it is"
            } else {
                continue;
            };
            return Err(Invalid::at(format!("contexts/{name}"), cause));
        }
        let mut reach = Reach {
            case: self,
            current: 0,
            live: Vec::from_iter(0..self.context_count()),
            owners: BTreeMap::new(),
        };
        let steps = self.has_own_contexts().then_some(&self.steps);
        for (index, step) in steps.into_iter().flatten().enumerate() {
            (reach.enter(step)).map_err(|cause| Invalid::at(format!("steps/{index}"), cause))?;
        }
        Ok(())
    }
}

/// What the current context can reach at a step.
struct Reach<'a> {
    case: &'a Case,
    current: usize,
    live: Vec<usize>,
    /// For each kind and name of object that steps make, the context that first named it.
    owners: BTreeMap<(String, String), usize>,
}

impl Reach<'_> {
    fn enter(&mut self, step: &Step) -> Result<(), String> {
        let case = self.case;
        let mut objects = Vec::from_iter(
            (step.named_objects().into_iter()).map(|(kind, name)| (kind, name.to_owned())),
        );
        match step {
            Step::MakeCurrent { context } => self.current = self.live_context(context)?,
            Step::DestroyContext { context } => self.destroy(self.live_context(context)?)?,
            Step::NewList { list, .. } | Step::CallList { list } => {
                objects.push(("list".to_owned(), list.to_string()))
            }
            Step::CreateImage { .. } if case.is_without_errors() => {
                return Err("a driver may refuse an EGL image with an error, which a no_error context cannot raise".into());
            }
            _ => {}
        }
        for (kind, name) in objects {
            let is_declared = case.all_framebuffers().any(|(known, _)| known == name);
            let mut owner = |kind: &str| {
                let key = (kind.to_owned(), name.clone());
                *self.owners.entry(key).or_insert(self.current)
            };
            let is_in_reach = match kind.as_str() {
                "context" | "image" => true,
                "sampler" | "buffer" | "list" if owner(&kind) != self.current => {
                    return Err(format!("the oracle models a {kind} only in one context"));
                }
                "sampler" | "buffer" | "list" => true,
                "sync" => case.group_of(owner(&kind)) == case.group_of(self.current),
                _ if is_declared => case.has_framebuffer(self.current, &name),
                _ => case.group_of(owner("view")) == case.group_of(self.current),
            };
            if !is_in_reach {
                return Err(format!(
                    "`{name}` belongs to a context that shares nothing with the current one"
                ));
            }
        }
        Ok(())
    }

    fn live_context(&self, name: &str) -> Result<usize, String> {
        match self.case.context_named(name) {
            Some(context) if self.live.contains(&context) => Ok(context),
            Some(_) => Err(format!("the context `{name}` has been destroyed")),
            None => Err(format!(
                "unknown context `{name}`; declare it in `contexts`"
            )),
        }
    }

    fn destroy(&mut self, context: usize) -> Result<(), &'static str> {
        self.live.retain(|&it| it != context);
        let is_readable = |name| (self.live.iter()).any(|&it| self.case.has_framebuffer(it, name));
        if context == self.current {
            Err("make another context current first")
        } else if !(self.case.all_framebuffers()).all(|(name, _)| is_readable(name)) {
            Err("it is the last context in which a framebuffer can be read back")
        } else {
            Ok(())
        }
    }
}
