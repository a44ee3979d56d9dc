//! The executor on a native driver, and the contexts that its plans run in.

mod between;
mod call;
mod execution;
mod functions;
mod objects;
mod query;

use std::collections::BTreeSet;
use std::mem::{replace, take};

use stencilcheck_plan::{Answers, Executor, Halt, Op, OwnContexts, Pass, Plan};

use crate::context::{Choice, Context, Display, Platform, Profile, Version};
use between::Own;
use execution::{Author, Execution};
use functions::Functions;
use objects::Programs;

/// What a driver says of itself.
pub struct Description {
    pub vendor: String,
    pub renderer: String,
    pub version_text: String,
    pub version: Version,
    /// Without `GL_`.
    pub extensions: BTreeSet<String>,
    pub window_has_alpha: bool,
    pub platform: Platform,
}

/// Plans share one context, which is always current, unless they ask for a fresh one.
pub struct GlExecutor {
    // Before the functions, whose display must outlive it.
    context: Context,
    /// Those of a plan that a later pass is to find alive.
    earlier: Option<Own>,
    programs: Programs,
    held: Option<(Plan, Execution)>,
    gl: Functions,
}

impl GlExecutor {
    /// The error has a line for each thing tried.
    pub fn open(choice: &Choice, profile: Profile) -> Result<GlExecutor, Vec<String>> {
        let (display, context) = Display::open(choice, profile)?;
        let gl = Functions::load(display).map_err(|cause| vec![cause])?;
        Ok(GlExecutor {
            context,
            earlier: None,
            programs: Programs::default(),
            held: None,
            gl,
        })
    }

    pub fn describe(&self) -> Description {
        let display = &self.gl.display;
        let [vendor, renderer, version_text] = [glow::VENDOR, glow::RENDERER, glow::VERSION]
            .map(|name| display.string(name).unwrap_or_default());
        Description {
            vendor,
            renderer,
            version_text,
            version: display.version(),
            extensions: display.extensions(),
            window_has_alpha: display.window_has_alpha(),
            platform: display.platform(),
        }
    }

    fn release(&mut self) {
        if let Some((plan, execution)) = self.held.take() {
            execution.delete_objects(&plan, &self.gl);
        }
    }

    fn in_fresh_context(
        &mut self,
        plan: &Plan,
        pass: Pass,
        answers: &mut Answers,
    ) -> Result<(), Halt> {
        let Ok(mut fresh) = self.gl.display.create_context() else {
            // How many contexts there can be is the driver's choice.
            self.replace_context()?;
            let ran = self.in_this_context(plan, pass, answers);
            return self.replace_context().and(ran);
        };
        // The shared context is put aside, with all that the driver has compiled for it.
        fresh.make_current(&self.gl.display, None)?;
        let shared = (replace(&mut self.context, fresh), take(&mut self.programs));
        let ran = self.in_this_context(plan, pass, answers);
        (self.context, self.programs) = shared;
        self.context.make_current(&self.gl.display, None)?;
        ran
    }

    /// Its objects go with the contexts.
    fn in_own_contexts(
        &mut self,
        wanted: &OwnContexts,
        plan: &Plan,
        pass: Pass,
        answers: &mut Answers,
    ) -> Result<(), Halt> {
        let ensemble = self.gl.display.ensemble(&wanted.flags, plan.window);
        let ran = ensemble.map_err(between::refused).and_then(|ensemble| {
            let mut execution = Execution::start(plan, &self.gl, &mut Programs::default())?;
            execution.own = Some(Own::new(ensemble));
            let ran = execution.run_pass(plan, pass, &self.gl);
            *answers = take(&mut execution.answers);
            if !pass.fresh_context {
                self.earlier = execution.own;
            }
            ran
        });
        let restored = self.context.make_current(&self.gl.display, None);
        restored.map_err(|_| Halt::ContextLost).and(ran)
    }

    fn in_this_context(
        &mut self,
        plan: &Plan,
        pass: Pass,
        answers: &mut Answers,
    ) -> Result<(), Halt> {
        if plan.window.is_some() {
            let made = self.context.make_current(&self.gl.display, plan.window);
            made.map_err(|cause| Halt::Skip(format!("needs a default framebuffer: {cause}")))?;
        }
        let mut execution = Execution::start(plan, &self.gl, &mut self.programs)?;
        let ran = execution.run_pass(plan, pass, &self.gl);
        *answers = take(&mut execution.answers);
        execution.delete_objects(plan, &self.gl);
        match ran {
            Err(Halt::ContextLost) => {}
            // Whatever state the plan had set is still there.
            Err(_) if pass.checkpoint.is_some() => self.replace_context()?,
            _ if plan.window.is_some() => self.context.make_current(&self.gl.display, None)?,
            _ => {}
        }
        self.gl.first_error()?;
        ran
    }

    fn run_held(
        &mut self,
        run: impl FnOnce(&Plan, &mut Execution, &Functions) -> Result<(), Halt>,
    ) -> Answers {
        let (plan, execution) = self.held.as_mut().expect("a plan is held");
        let mut halt = run(plan, execution, &self.gl).err();
        let answers = take(&mut execution.answers);
        // The state was left half set, and the objects go with the context.
        if halt.is_some() && self.held.take().is_some() && !matches!(halt, Some(Halt::ContextLost))
        {
            halt = self.replace_context().err().or(halt);
        }
        Answers { halt, ..answers }
    }

    fn replace_context(&mut self) -> Result<(), Halt> {
        self.programs = Programs::default();
        // No plan can run in this process without a context.
        self.context
            .renew(&self.gl.display)
            .map_err(|_| Halt::ContextLost)
    }
}

impl Executor for GlExecutor {
    fn execute(&mut self, plan: &Plan, pass: Pass) -> Answers {
        self.release();
        let mut answers = Answers::default();
        self.earlier.take_if(|_| !pass.fresh_context);
        let ran = match &plan.contexts {
            Some(wanted) => self.in_own_contexts(wanted, plan, pass, &mut answers),
            None if pass.fresh_context => self.in_fresh_context(plan, pass, &mut answers),
            None => self.in_this_context(plan, pass, &mut answers),
        };
        Answers {
            halt: ran.err(),
            ..answers
        }
    }

    fn hold(&mut self, plan: Plan) -> Answers {
        self.release();
        match Execution::start(&plan, &self.gl, &mut self.programs) {
            Ok(execution) => self.held = Some((plan, execution)),
            Err(halt) => {
                return Answers {
                    halt: Some(halt),
                    ..Answers::default()
                };
            }
        }
        self.run_held(|plan, execution, gl| execution.run(Author::Harness, &plan.setup, plan, gl))
    }

    fn resume(&mut self, ops: &[Op]) -> Answers {
        self.run_held(|plan, execution, gl| execution.run(Author::Case, ops, plan, gl))
    }
}
