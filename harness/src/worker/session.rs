//! Running cases on an open driver.

use std::collections::BTreeMap;
use std::mem::replace;

use stencilcheck_oracle::internal::{
    Answer, Api, Case, Checkpoint, ImageKind, Implementation, Load, Observation, Plane, Possible,
    StepResult, gl, predict,
};

use super::execute::{Abort, Captured, Execution, first_error, unsupported};
use super::instrument::Instrument;
use super::protocol::{Config, Preparation};
use crate::compare::compare;
use crate::context::{Context, Display, Profile};
use crate::gl::{Device, Programs};
use crate::outcome::{Evidence, Outcome, Status, skip_reason};
use crate::plan::{Paths, Plan, Slot, plan, sees_samples_apart};

/// Above this many values, a failure's whole observation is not worth sending to the parent.
const EVIDENCE_VALUES: usize = 1 << 15;

pub struct Session {
    // Before the device, whose display must outlive it.
    context: Context,
    pub(super) programs: Programs,
    pub(super) device: Device,
    pub(super) instrument: Instrument,
    /// The objects that the sweep keeps from one state to the next.
    pub(super) sweep: Option<super::sweep::Rig>,
}

impl Session {
    /// The error has a line for each thing tried.
    pub fn open(config: &Config) -> Result<Session, Vec<String>> {
        let profile = match config.api {
            Api::Gl => Profile::Core,
            Api::GlCompat => Profile::Compatibility,
            Api::Gles2 => Profile::Es2,
            Api::Gles3 => Profile::Es3,
        };
        let (display, context) = Display::open(&config.choice, profile)?;
        let device = Device::load(display, config.api);
        // Loading queries more than an old context knows.
        let _ = first_error(&device);
        Ok(Session {
            context,
            programs: Programs::default(),
            device,
            instrument: Instrument::new(config),
            sweep: None,
        })
    }

    /// Measures the case's images and proves paths for them.
    pub fn prepare(&mut self, case: &Case) -> Result<Preparation, Abort> {
        self.device
            .implementation
            .supports(case)
            .map_err(Abort::Skip)?;
        let mut paths = Vec::new();
        for kind in case.image_kinds() {
            self.measure(kind)?;
            if kind.format.has_stencil() {
                paths.push((kind, self.paths_for(kind, case)?));
            }
        }
        Ok(Preparation {
            implementation: self.device.implementation.clone(),
            paths,
        })
    }

    pub fn run_case(&mut self, case: &Case) -> Result<Outcome, Abort> {
        let Preparation {
            implementation,
            paths,
        } = self.prepare(case)?;
        let uploads = paths.iter().filter(|(_, paths)| paths.load == Load::Upload);
        let uploaded = uploads.map(|(kind, _)| *kind).collect();
        let (expected, observed) =
            self.observe(case, &implementation, &paths.into_iter().collect())?;
        let mut outcome = compare(case, &expected, &observed);
        let values: usize = observed
            .checkpoints
            .iter()
            .flat_map(|checkpoint| &checkpoint.planes)
            .map(|plane| plane.values.len())
            .sum();
        if outcome.status != Status::Pass && values <= EVIDENCE_VALUES {
            outcome.evidence = Some(Box::new(Evidence {
                implementation,
                observed,
                uploaded,
            }));
        }
        Ok(outcome)
    }

    /// What the oracle allows, and what the driver shows.
    pub(super) fn observe(
        &mut self,
        case: &Case,
        implementation: &Implementation,
        paths: &BTreeMap<ImageKind, Paths>,
    ) -> Result<(Observation, Observation), Abort> {
        let expected =
            predict(case, implementation).map_err(|stop| Abort::Skip(skip_reason(stop)))?;
        let plan =
            plan(case, &expected, implementation, &|kind| paths[&kind]).map_err(Abort::Skip)?;
        let sees_samples = sees_samples_apart(implementation);
        let mut observed = Observation {
            depth_scale: expected.depth_scale.clone(),
            ..Observation::default()
        };
        let mut captured = Captured::default();
        for (
            index,
            Checkpoint {
                after_steps,
                planes,
            },
        ) in expected.checkpoints.iter().enumerate()
        {
            captured = self.execute(&plan, Some(index), case.fresh_context)?;
            if captured.unsupported.iter().any(|&step| {
                !expected.steps[step]
                    .error
                    .allows(gl::INVALID_FRAMEBUFFER_OPERATION.into())
            }) {
                return Err(unsupported());
            }
            let planes = planes.iter().enumerate().map(|(slot, plane)| {
                filled(
                    plane,
                    captured.pixels.remove(&Slot::Plane(slot)),
                    sees_samples,
                )
            });
            observed.checkpoints.push(Checkpoint {
                after_steps: *after_steps,
                planes: planes.collect(),
            });
        }
        let steps = expected
            .steps
            .iter()
            .enumerate()
            .map(|(step, expected)| StepResult {
                error: captured
                    .errors
                    .get(&step)
                    .map_or(Answer::Any, |&error| Answer::exactly(error)),
                answer: captured
                    .answers
                    .get(&step)
                    .map(|&answer| Answer::exactly(answer)),
                pixels: expected
                    .pixels
                    .as_ref()
                    .map(|plane| filled(plane, captured.pixels.remove(&Slot::Step(step)), true)),
            });
        observed.steps = steps.collect();
        Ok((expected, observed))
    }

    /// Runs the plan's setup, and then the steps and readback of one checkpoint.
    pub(super) fn execute(
        &mut self,
        plan: &Plan,
        checkpoint: Option<usize>,
        fresh_context: bool,
    ) -> Result<Captured, Abort> {
        self.end_sweep();
        if !fresh_context {
            return self.execute_here(plan, checkpoint);
        }
        // The shared context is put aside, with all that the driver has compiled for it.
        let shared = self.switch_to(self.new_context()?, Programs::default())?;
        let captured = self.execute_here(plan, checkpoint);
        self.discard_for(shared.0, shared.1)?;
        captured
    }

    fn execute_here(&mut self, plan: &Plan, checkpoint: Option<usize>) -> Result<Captured, Abort> {
        if plan.window.is_some() {
            let made = self.context.make_current(&self.device.display, plan.window);
            made.map_err(|cause| Abort::Skip(format!("needs a default framebuffer: {cause}")))?;
        }
        let mut execution = Execution::start(plan, &self.device, &mut self.programs)?;
        let (steps, readback) = checkpoint.map_or((0, &[][..]), |index| {
            (plan.checkpoints[index].0, &plan.checkpoints[index].1)
        });
        let mut parts = [&plan.setup]
            .into_iter()
            .chain(&plan.steps[..steps])
            .map(Vec::as_slice)
            .chain([readback]);
        let ran = parts.try_for_each(|ops| execution.run(ops, plan, &self.device, &self.programs));
        let captured = execution.end(plan, &self.device);
        match ran {
            Err(Abort::ContextLost) => {}
            // Whatever state the plan had set is still there.
            Err(_) if checkpoint.is_some() => self.replace_context()?,
            _ if plan.window.is_some() => self.context.make_current(&self.device.display, None)?,
            _ => {}
        }
        first_error(&self.device)?;
        ran.and(Ok(captured))
    }

    pub(super) fn replace_context(&mut self) -> Result<(), Abort> {
        self.discard_for(self.device.display.create_context()?, Programs::default())
    }

    /// How many contexts there can be is the driver's choice.
    fn new_context(&self) -> Result<Context, Abort> {
        let created = self.device.display.create_context();
        created.map_err(|cause| Abort::Skip(format!("needs another context: {cause}")))
    }

    /// Returns the context that was current, and its programs.
    fn switch_to(
        &mut self,
        mut context: Context,
        programs: Programs,
    ) -> Result<(Context, Programs), Abort> {
        context.make_current(&self.device.display, None)?;
        Ok((
            replace(&mut self.context, context),
            replace(&mut self.programs, programs),
        ))
    }

    fn discard_for(&mut self, context: Context, programs: Programs) -> Result<(), Abort> {
        drop(self.switch_to(context, programs)?);
        // Destroying a context may have released the current one.
        Ok(self.context.make_current(&self.device.display, None)?)
    }
}

/// The expected plane with the driver's values in it; any value where none was read.
fn filled(expected: &Plane, values: Option<Vec<u16>>, sees_samples: bool) -> Plane {
    let is_blurred = expected.id.sample.is_some() && !sees_samples;
    let seen = |(value, expected): (u16, &Possible)| {
        if is_blurred && expected.exact().is_none() {
            Possible::ANY
        } else {
            Possible::exactly(value)
        }
    };
    let values = match values {
        Some(values) => values.into_iter().zip(&expected.values).map(seen).collect(),
        None => vec![Possible::ANY; expected.values.len()],
    };
    Plane {
        id: expected.id.clone(),
        kind: expected.kind,
        size: expected.size,
        values,
        tally: None,
    }
}
