//! Inside a worker: proving paths, and running one case. Only a worker loads a driver, since that
//! may crash, hang or print.

mod instrument;
mod native;
mod observation;
mod remote;
mod rig;
mod serve;
mod setup;
mod stand_in;
mod web;

use stencilcheck_oracle::internal::case::{Case, EarlierContext};
use stencilcheck_oracle::internal::gl;
use stencilcheck_oracle::internal::implementation::{Feature, Implementation};
use stencilcheck_oracle::internal::model::predict;
use stencilcheck_oracle::internal::observation::Observation;
use stencilcheck_plan::{
    Answers, Call, Executor, Halt, Pass, Plan, Routes, plan, sees_samples_apart,
};

pub use remote::serve_far;
pub use serve::serve;

use crate::process::protocol::{Calibration, Config, Message, Preparation, Reply, send};
use crate::results::compare::compare;
use crate::results::outcome::{Outcome, Status, skip_reason};
use instrument::Instrument;
use setup::probe_number;

struct Session {
    executor: Box<dyn Executor>,
    implementation: Implementation,
    instrument: Instrument,
    calibration: Calibration,
    is_calibrated: bool,
    /// Plans go on after one of the harness's own calls is refused.
    is_tolerant: bool,
    /// Those of the last plan, and whether there were any in this job.
    last_refusals: Vec<(Call, u32)>,
    met_refusal: bool,
    /// The objects that the sweep keeps from one state to the next.
    sweep: Option<rig::Rig>,
}

impl Session {
    fn new(
        executor: Box<dyn Executor>,
        implementation: Implementation,
        config: &Config,
    ) -> Session {
        let mut session = Session {
            executor,
            implementation,
            instrument: Instrument::new(config),
            calibration: config.calibration.clone().unwrap_or_default(),
            is_calibrated: config.calibration.is_some(),
            is_tolerant: false,
            last_refusals: Vec::new(),
            met_refusal: false,
            sweep: None,
        };
        session.adopt(session.calibration.setup);
        session
    }

    /// What running the case would use.
    fn prepare(&mut self, case: &Case) -> Result<Preparation, Halt> {
        self.calibrated(|session| match session.stand_in_for(case)? {
            Some(stand_in) => Ok(Preparation {
                stand_in: Some(stand_in.case.to_json().to_string()),
                ..session.prepare_as_written(&stand_in.case)?
            }),
            None => session.prepare_as_written(case),
        })
    }

    /// What the driver shows, unjudged.
    fn record(&mut self, case: &Case) -> Result<Reply, Halt> {
        self.calibrated(|session| {
            let prepared = session.prepare_as_written(case)?;
            let (_, observed) =
                session.observe(case, &prepared.implementation, &prepared.routes)?;
            Ok(Reply::Observed(prepared.implementation, observed))
        })
    }

    fn run_case(&mut self, case: &Case) -> Result<Outcome, Halt> {
        let ran = self.calibrated(|session| {
            let Some(stand_in) = session.stand_in_for(case)? else {
                return session.run_as_written(case);
            };
            let mut outcome = session.run_as_written(&stand_in.case)?;
            if outcome.status != Status::Pass {
                outcome.detail += &format!(" (it ran {})", stand_in.how);
                outcome.implementation = None;
            }
            Ok(outcome)
        });
        let is_required = self.implementation.has(Feature::Version3);
        match ran {
            Err(Halt::Unsupported) if is_required && probe_number(case) == Some(0) => Err(Halt::Fail(
                "a combination of images that every driver must support is FRAMEBUFFER_UNSUPPORTED".to_owned(),
            )),
            ran => ran,
        }
    }

    fn stand_in_for(&mut self, case: &Case) -> Result<Option<stand_in::StandIn>, Halt> {
        if !self.calibration.needs_stand_ins || probe_number(case).is_some() {
            return Ok(None);
        }
        for stand_in in stand_in::candidates(case) {
            match self.prepare_as_written(&stand_in.case) {
                Ok(prepared) if stand_in.serves_for(case, &prepared.implementation) => {
                    send(&Message::Note(format!(
                        "no framebuffer object can have both depth and stencil, so some cases ran {}",
                        stand_in.how
                    )));
                    return Ok(Some(stand_in));
                }
                Err(Halt::ContextLost) => return Err(Halt::ContextLost),
                _ => {}
            }
        }
        Ok(None)
    }

    /// Measures the case's images and proves paths for them.
    fn prepare_as_written(&mut self, case: &Case) -> Result<Preparation, Halt> {
        self.implementation.supports(case).map_err(Halt::Skip)?;
        let mut routes = self.routes(probe_number(case));
        for kind in case.image_kinds() {
            self.measure(kind)?;
            if kind.format.has_stencil() && !kind.is_implicit {
                routes.paths.push((kind, self.paths_for(kind, case)?));
            }
        }
        Ok(Preparation {
            implementation: self.implementation.clone(),
            routes,
            stand_in: None,
        })
    }

    fn run_as_written(&mut self, case: &Case) -> Result<Outcome, Halt> {
        let Preparation {
            implementation,
            routes,
            ..
        } = self.prepare_as_written(case)?;
        let (expected, observed) = self.observe(case, &implementation, &routes)?;
        let mut outcome = compare(case, &expected, &observed);
        outcome.implementation = (outcome.status != Status::Pass).then(|| implementation.into());
        Ok(outcome)
    }

    /// What the oracle allows, and what the driver shows.
    fn observe(
        &mut self,
        case: &Case,
        implementation: &Implementation,
        routes: &Routes,
    ) -> Result<(Observation, Observation), Halt> {
        let expected =
            predict(case, implementation).map_err(|stop| Halt::Skip(skip_reason(stop)))?;
        let plan = plan(case, &expected, implementation, routes).map_err(Halt::Skip)?;
        let sees_samples = sees_samples_apart(implementation);
        let (mut checkpoints, mut answers) = (Vec::new(), Answers::default());
        if let Some(earlier) = case.earlier_context {
            let last = expected.checkpoints.len() - 1;
            self.execute(&plan, Some(last), earlier == EarlierContext::Destroyed)?;
        }
        let is_fresh = case.runs_apart();
        let passes = (0..expected.checkpoints.len()).map(|index| self.pass(Some(index), is_fresh));
        let passes = Vec::from_iter(passes);
        let mut each = self.executor.execute_each(&plan, &passes).into_iter();
        for checkpoint in &expected.checkpoints {
            answers = self.accept(each.next().expect("only a halt ends the passes"))?;
            if answers.unsupported.iter().any(|&step| {
                !expected.steps[step]
                    .error
                    .allows(gl::INVALID_FRAMEBUFFER_OPERATION.into())
            }) {
                return Err(Halt::Unsupported);
            }
            checkpoints.push(observation::checkpoint(
                checkpoint,
                &mut answers,
                sees_samples,
            ));
        }
        let observed = Observation {
            steps: observation::steps(&expected, &plan, &mut answers),
            checkpoints,
            depth_scale: expected.depth_scale.clone(),
        };
        Ok((expected, observed))
    }

    /// Runs the plan's setup, and then the steps and readback of one checkpoint.
    fn execute(
        &mut self,
        plan: &Plan,
        checkpoint: Option<usize>,
        fresh_context: bool,
    ) -> Result<Answers, Halt> {
        let pass = self.pass(checkpoint, fresh_context);
        let answers = self.executor.execute(plan, pass);
        self.accept(answers)
    }

    fn pass(&self, checkpoint: Option<usize>, fresh_context: bool) -> Pass {
        Pass {
            checkpoint,
            fresh_context,
            is_tolerant: self.is_tolerant,
        }
    }

    fn accept(&mut self, mut answers: Answers) -> Result<Answers, Halt> {
        self.sweep = None;
        self.last_refusals = std::mem::take(&mut answers.refusals);
        self.met_refusal |= !self.last_refusals.is_empty();
        answers.unless_halted()
    }
}
