//! The reference model: runs a case's steps, and says what a conforming driver may show.
//!
//! | file | stage |
//! |---|---|
//! | `objects`, `image`, `declare` | GL's objects, the memory behind them, and those that a case starts with |
//! | `allocate`, `inspect` | new storage for an object, and what it tells of its images |
//! | `view`, `parameters`, `delete` | texture views, texture and sampler state, and the end of an object |
//! | `contexts`, `handover`, `siblings` | several contexts and the window, passing an image between them, and EGL images |
//! | `implicit` | multisampled rendering to a texture |
//! | `named` | direct state access, as the commands that it stands for |
//! | `compatibility` | `glBegin`, display lists and the attribute stack, between a call and its effect |
//! | `doubt` | commands that a driver may carry out or not |
//! | `webgl` | where WebGL departs from ES |
//! | `dispatch` | the one match that hands each step to its rule |
//! | `state`, `get` | setting state, and asking for it |
//! | `attachment`, `completeness`, `support`, `target` | framebuffers, and writing to one |
//! | `draw`, `raster`, `depth`, `shade`, `sampling`, `fragment`, `occlusion` | a draw, in pipeline order |
//! | `clear`, `invalidate`, `blit`, `pixels`, `texture` | the other commands that reach an image |
//! | `expect`, `advice`, `trace`, `describe` | the author's answers and likely slips, and the model's reasoning in words |

#![warn(
    clippy::wildcard_enum_match_arm,
    clippy::match_wildcard_for_single_variants
)]

mod advice;
mod allocate;
mod attachment;
mod blit;
mod clear;
mod compatibility;
mod completeness;
mod contexts;
mod declare;
mod delete;
mod depth;
mod describe;
mod dispatch;
mod doubt;
mod draw;
mod expect;
mod fragment;
mod get;
mod handover;
mod image;
mod implicit;
mod inspect;
mod invalidate;
mod named;
mod objects;
mod occlusion;
mod parameters;
mod pixels;
mod raster;
mod sampling;
mod shade;
mod siblings;
mod state;
mod support;
mod target;
mod texture;
mod trace;
mod view;
mod webgl;

pub use advice::advice;
pub use expect::validate;
pub use trace::{Event, Watch};

use std::cell::Cell;
use std::collections::BTreeMap;

use crate::case::step::{Step, StepKind};
use crate::case::{Case, ClientState, Invalid};
use crate::implementation::{Api, Feature, Implementation};
use crate::observation::{Answer, Checkpoint, DepthScale, Observation, StepResult};
use crate::{gl, limits};

/// Why there is no prediction.
#[derive(Clone, Debug, PartialEq)]
pub enum Stop {
    Invalid(Invalid),
    /// The implementation lacks something; the reason for a skip.
    Unsupported(String),
}

/// Why a command had no effect.
enum Refusal {
    /// GL errors. A command with several mistakes may raise any one of them (§2.3.1).
    Errors(Vec<u32>),
    /// The oracle does not model this use.
    Invalid(String),
    Unsupported(String),
}

type Command<T = ()> = Result<T, Refusal>;

/// Those of the errors or statuses whose condition holds.
fn holding(conditions: impl IntoIterator<Item = (bool, u32)>) -> Vec<u32> {
    let conditions = conditions.into_iter();
    conditions
        .filter_map(|(holds, value)| holds.then_some(value))
        .collect()
}

/// Raises those of the errors whose condition holds.
fn errors(conditions: impl IntoIterator<Item = (bool, u32)>) -> Command {
    match holding(conditions) {
        raised if raised.is_empty() => Ok(()),
        raised => Err(Refusal::Errors(raised)),
    }
}

/// The outcome of two checks that a driver may make in either order.
fn both<T, U>(first: Command<T>, second: Command<U>) -> Command<(T, U)> {
    match (first, second) {
        (Err(Refusal::Errors(first)), Err(Refusal::Errors(second))) => {
            Err(Refusal::Errors([first, second].concat()))
        }
        (Err(Refusal::Errors(_)), Err(unmodelled)) => Err(unmodelled),
        (first, second) => Ok((first?, second?)),
    }
}

fn invalid<T>(cause: impl Into<String>) -> Command<T> {
    Err(Refusal::Invalid(cause.into()))
}

/// Everything that a case runs on.
struct Machine<'a> {
    case: &'a Case,
    implementation: &'a Implementation,
    client_states: Vec<ClientState>,
    scale: DepthScale,
    names: declare::Names<'a>,
    /// The current context, and its share group.
    context: objects::Context,
    shared: objects::ShareGroup,
    /// Its number, and every context by number. Names keep the objects of share groups apart.
    current: usize,
    parked: Vec<contexts::Parked<'a>>,
    hands_images_over: bool,
    handover: handover::Handover,
    siblings: siblings::Siblings,
    /// The default framebuffer, which has no images unless the case declares it.
    window: objects::Framebuffer,
    images: image::Images,
    support: support::Support,
    tracer: trace::Tracer,
    /// If it is wanted: each step that drew, and whether it covered a pixel.
    coverage: Option<BTreeMap<usize, bool>>,
    /// Takes the narrowest reading where drivers are let off: see [`predict_strictly`].
    is_strict: bool,
    /// Whether that would have made a difference so far.
    was_lenient: Cell<bool>,
    /// The index of the running step, and its result.
    step: usize,
    result: StepResult,
    work: u64,
}

impl<'a> Machine<'a> {
    fn new(case: &'a Case, implementation: &'a Implementation) -> Result<Machine<'a>, Stop> {
        implementation.supports(case).map_err(Stop::Unsupported)?;
        let mut machine = Machine {
            case,
            implementation,
            client_states: case.client_states(),
            scale: DepthScale::of(case),
            names: Default::default(),
            context: objects::Context::new(case.framebuffer.size),
            shared: Default::default(),
            current: 0,
            parked: Vec::new(),
            hands_images_over: case.hands_images_over(),
            handover: Default::default(),
            siblings: Default::default(),
            window: Default::default(),
            images: Default::default(),
            support: Default::default(),
            tracer: Default::default(),
            coverage: None,
            is_strict: false,
            was_lenient: Cell::new(false),
            step: 0,
            result: StepResult::default(),
            work: 0,
        };
        for (name, declared) in case.all_framebuffers() {
            machine.declare(name, declared);
        }
        machine.start_contexts();
        Ok(machine)
    }

    /// To be asked only where the answer matters.
    fn is_lenient(&self) -> bool {
        self.was_lenient.set(!self.is_strict);
        !self.is_strict
    }

    fn require(&self, feature: Feature) -> Command {
        self.implementation
            .require(feature)
            .map_err(Refusal::Unsupported)
    }

    /// Display lists and overlapping primitives do more work than the steps alone show.
    fn spend(&mut self, samples: u64) -> Command {
        self.work += samples;
        if self.work > limits::WORK {
            return invalid(format!(
                "the case visits more samples than the limit of {}",
                limits::WORK
            ));
        }
        Ok(())
    }

    /// Runs all steps. `hold_expects` is for the nominal driver, which `expect` steps are written for.
    fn run(&mut self, hold_expects: bool) -> Result<Observation, Stop> {
        let mut observation = Observation {
            depth_scale: self.scale.clone(),
            ..Observation::default()
        };
        let mut last_call = None;
        for (index, step) in self.case.steps.iter().enumerate() {
            self.step = index;
            self.begin_trace();
            if let Step::Check {} = step {
                observation.checkpoints.push(Checkpoint {
                    after_steps: index,
                    planes: self.images.planes(self.images.buffers.clone()),
                });
            }
            if let Step::Expect { expect } = step
                && hold_expects
            {
                let call =
                    last_call.map(|call: usize| (&self.case.steps[call], &observation.steps[call]));
                self.hold(index, expect, call).map_err(Stop::Invalid)?;
            }
            let outcome = if step.kind() == StepKind::Marker {
                Ok(())
            } else {
                last_call = Some(index);
                self.issue(index)
            };
            match outcome {
                Ok(()) => self.note_bindings(step),
                Err(Refusal::Errors(errors)) => self.raise(&errors),
                Err(Refusal::Invalid(cause)) => {
                    return Err(Stop::Invalid(Invalid::at(format!("steps/{index}"), cause)));
                }
                Err(Refusal::Unsupported(reason)) => return Err(Stop::Unsupported(reason)),
            }
            self.require_no_error()?;
            self.end_trace();
            observation.steps.push(std::mem::take(&mut self.result));
        }
        self.open_unproved_answers(&mut observation.steps);
        let buffers = std::mem::take(&mut self.images.buffers);
        observation.checkpoints.push(Checkpoint {
            after_steps: self.case.steps.len(),
            planes: self.images.planes(buffers),
        });
        if !self.implementation.window_has_alpha {
            observation.make_window_opaque();
        }
        Ok(observation)
    }

    fn raise(&mut self, errors: &[u32]) {
        self.result.error = Answer::one_of(errors.iter().map(|&error| error.into()));
        let names = self
            .result
            .error
            .describe(|error| gl::error_name(error as u32));
        self.tracer
            .note("2.3.1", || format!("raises {names}, and changes nothing"));
    }
}

impl Case {
    /// The driver that `expect` steps and snapshots are written for.
    pub fn nominal_implementation(&self) -> Implementation {
        let each = Api::ALL.map(Implementation::nominal);
        let [_, compatibility, ..] = &each;
        let able = std::iter::once(compatibility)
            .chain(each.iter().rev())
            .find(|nominal| nominal.supports(self).is_ok());
        self.apis.first().map_or_else(
            || able.unwrap_or(compatibility).clone(),
            |&api| Implementation::nominal(api),
        )
    }
}

/// What `implementation` may show for a case that has passed [`Case::check_shape`].
pub fn predict(case: &Case, implementation: &Implementation) -> Result<Observation, Stop> {
    Machine::new(case, implementation)?.run(false)
}

/// As [`predict`], with the narrowest reading of each point on which drivers are let off. Released
/// `expect` steps and fuzz generators rely on it, so a point that is opened stays closed here.
pub fn predict_strictly(case: &Case, implementation: &Implementation) -> Result<Observation, Stop> {
    let mut machine = Machine::new(case, implementation)?;
    machine.is_strict = true;
    machine.run(false)
}

/// The oracle's reasoning for each step that touches one stencil sample.
pub fn explain(
    case: &Case,
    implementation: &Implementation,
    watch: Watch,
) -> Result<Vec<Event>, Stop> {
    let mut machine = Machine::new(case, implementation)?;
    machine.watch(watch);
    machine.run(false)?;
    Ok(machine.tracer.events)
}

/// The state in force once `steps` steps have run, as names and values.
pub fn state_after(
    case: &Case,
    implementation: &Implementation,
    steps: usize,
) -> Result<Vec<(String, String)>, Stop> {
    let prefix = Case {
        steps: case.steps[..steps.min(case.steps.len())].to_vec(),
        ..case.clone()
    };
    let mut machine = Machine::new(&prefix, implementation)?;
    machine.run(false)?;
    Ok(machine.describe_state())
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Whether the steps fit into the last `left` of the limit, on 4x3 pixels of 4 samples.
    fn fits(steps: &str, left: u64) -> bool {
        let text =
            format!(r#"{{"framebuffer": {{"size": [4, 3], "samples": 4}}, "steps": [{steps}]}}"#);
        let (case, nominal) = (
            Case::from_json(&text).unwrap(),
            Implementation::nominal(Api::GlCompat),
        );
        let mut machine = Machine::new(&case, &nominal).unwrap();
        machine.work = limits::WORK - left;
        machine.run(false).is_ok()
    }

    /// From outside, reaching the limit would take minutes.
    #[test]
    fn draws_clears_and_lists_count_towards_the_limit() {
        let list = r#"{"glNewList": [1, "COMPILE"]}, {"glStencilMask": 1}, {"glEndList": {}}, {"glCallList": 1}"#;
        let costs = [
            (r#"{"draw": {}}"#, 1 + 2 * (48 / 2 + 1 + 255 / 16)),
            (r#"{"glClear": "STENCIL_BUFFER_BIT"}"#, 1 + 48 / 3),
        ];
        for (steps, cost) in costs {
            assert!(fits(steps, cost) && !fits(steps, cost - 1), "{steps}");
        }
        assert!(fits(list, 80) && !fits(list, 64));
    }
}
