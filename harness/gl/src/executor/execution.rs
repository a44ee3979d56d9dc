//! Carrying out a plan's operations on the driver.

use stencilcheck_plan::{
    Answers, Between, Call, Decode, Halt, Layout, Op, Pass, Plan, Read, Slot, UNWRITTEN, gl,
};

use super::between::Own;
use super::functions::Functions;
use super::objects::{Linked, Programs};

/// Whose calls some operations are.
#[derive(Clone, Copy, PartialEq)]
pub enum Author {
    /// The plan says where errors are fetched.
    Case,
    /// Each call is checked, so that one which is refused can be named.
    Harness,
}

/// A plan's objects in the current context.
pub struct Execution {
    /// `None` until its context is made.
    programs: Vec<Option<Linked>>,
    pub own: Option<Own>,
    names: Vec<u32>,
    bytes: Vec<u8>,
    /// Goes on after a call of the harness's is refused.
    is_tolerant: bool,
    pub answers: Answers,
}

impl Execution {
    pub fn start(
        plan: &Plan,
        driver: &Functions,
        programs: &mut Programs,
    ) -> Result<Execution, Halt> {
        let mut execution = Execution {
            programs: vec![None; plan.programs.len()],
            own: None,
            names: vec![0; plan.objects.len()],
            bytes: Vec::new(),
            is_tolerant: false,
            answers: Answers::default(),
        };
        execution.link(0, plan, driver, programs)?;
        Ok(execution)
    }

    fn link(
        &mut self,
        context: usize,
        plan: &Plan,
        driver: &Functions,
        programs: &mut Programs,
    ) -> Result<(), Halt> {
        for (linked, program) in self.programs.iter_mut().zip(&plan.programs) {
            if program.context == context {
                *linked = Some(driver.link(program, programs)?);
            }
        }
        Ok(())
    }

    fn program(&self, index: usize) -> Linked {
        self.programs[index].expect("its context is current")
    }

    pub fn run_pass(&mut self, plan: &Plan, pass: Pass, driver: &Functions) -> Result<(), Halt> {
        self.is_tolerant = pass.is_tolerant;
        let (steps, readback) = pass.checkpoint.map_or((0, &[][..]), |index| {
            (plan.checkpoints[index].0, &plan.checkpoints[index].1)
        });
        let steps = plan.steps[..steps]
            .iter()
            .map(|ops| (Author::Case, &ops[..]));
        [(Author::Harness, &plan.setup[..])]
            .into_iter()
            .chain(steps)
            .chain([(Author::Harness, readback)])
            .try_for_each(|(author, ops)| self.run(author, ops, plan, driver))
    }

    pub fn run(
        &mut self,
        author: Author,
        ops: &[Op],
        plan: &Plan,
        driver: &Functions,
    ) -> Result<(), Halt> {
        let mut is_inside_begin = false;
        for (index, op) in ops.iter().enumerate() {
            match *op {
                Op::Comment(_) | Op::Mark(_) => {}
                Op::Call(ref call) => {
                    driver.call(call, plan, &self.names)?;
                    is_inside_begin = matches!(call, Call::Begin(_))
                        || is_inside_begin && !matches!(call, Call::End());
                    let may_fail = matches!(ops.get(index + 1), Some(Op::DiscardErrors));
                    if author == Author::Harness && !is_inside_begin && !may_fail {
                        self.check(call, plan, driver)?;
                    }
                }
                Op::Between(op) => {
                    let own = self.own.as_mut().expect("the plan asked for contexts");
                    own.run(op, &self.names, driver)?;
                    if let Between::CreateContext { context, .. } = op {
                        self.link(context, plan, driver, &mut Programs::default())?;
                    }
                }
                Op::Create(name) | Op::CreateDirect(name, _) => {
                    let (kind, _) = plan.objects[name.0];
                    driver.delete(kind, std::mem::take(&mut self.names[name.0]), plan);
                    self.names[name.0] = match *op {
                        Op::CreateDirect(_, target) => {
                            driver.create(kind.direct_function(), target)
                        }
                        _ => driver.create(plan.entry_point(kind.functions()[0]), None),
                    }?;
                }
                Op::UseProgram(program) => {
                    driver.use_program(program.map(|at| self.program(at)))?
                }
                Op::Uniform(at, uniform) => driver.set_uniform(self.program(at), uniform)?,
                Op::Error(step) => {
                    let error = driver.first_error()?;
                    self.answers.errors.insert(step, error);
                    if is_unsupported(error, plan, driver) {
                        self.answers.unsupported.push(step);
                    }
                }
                Op::Answer(step, query) => {
                    let answer = driver.query(query, plan, &self.names)?;
                    self.answers.values.insert(step, answer);
                }
                Op::Read {
                    read,
                    layout,
                    decode,
                    into,
                } => self.read(read, layout, decode, into, driver)?,
                Op::RequireComplete => match driver.status(gl::FRAMEBUFFER, plan)? {
                    gl::FRAMEBUFFER_COMPLETE => {}
                    status => {
                        driver.first_error()?;
                        self.require_no_refusal("making a framebuffer")?;
                        return Err(match status {
                            gl::FRAMEBUFFER_UNSUPPORTED => Halt::Unsupported,
                            _ => format!(
                                "a complete framebuffer has the status {}",
                                gl::name(status)
                            )
                            .into(),
                        });
                    }
                },
                Op::RequireNoError(ref doing) => {
                    self.require_no_refusal(doing)?;
                    if let error @ 1.. = driver.first_error()? {
                        return Err(format!("{doing} raised {}", gl::error_name(error)).into());
                    }
                }
                Op::DiscardErrors => _ = driver.first_error()?,
            }
            let function = match op {
                Op::Create(_) | Op::CreateDirect(..) => "creating an object",
                Op::UseProgram(_) => "glUseProgram",
                Op::Uniform(..) => "glUniform",
                Op::Read { .. } => "glReadPixels",
                Op::Answer(..) => "a query",
                _ => continue,
            };
            if author == Author::Harness
                && let error @ 1.. = driver.first_error()?
            {
                return Err(match is_unsupported(error, plan, driver) {
                    true => Halt::Unsupported,
                    false => format!(
                        "{function}, for the harness, raised {}",
                        gl::error_name(error)
                    )
                    .into(),
                });
            }
        }
        Ok(())
    }

    fn check(&mut self, call: &Call, plan: &Plan, driver: &Functions) -> Result<(), Halt> {
        match driver.first_error()? {
            gl::NO_ERROR => {}
            error if is_unsupported(error, plan, driver) => return Err(Halt::Unsupported),
            error => self.answers.refusals.push((call.clone(), error)),
        }
        Ok(())
    }

    fn require_no_refusal(&self, doing: &str) -> Result<(), Halt> {
        match self.answers.refusals.first() {
            Some((call, error)) if !self.is_tolerant => {
                Err(format!("{doing}: {call} raised {}", gl::error_name(*error)).into())
            }
            _ => Ok(()),
        }
    }

    fn read(
        &mut self,
        read: Read,
        layout: Layout,
        decode: Decode,
        into: Slot,
        driver: &Functions,
    ) -> Result<(), String> {
        let names = &self.names;
        let writes_over = |filling: u8, bytes: &mut Vec<u8>| {
            bytes.clear();
            bytes.resize(layout.length(), filling);
            let is_written = |row: std::ops::Range<usize>, bytes: &[u8]| {
                bytes[row].iter().any(|&byte| byte != filling)
            };
            driver
                .read(read, names, bytes)
                .map(|()| layout.rows().any(|row| is_written(row, bytes)))
        };
        // Every pixel may rightly equal one filling, but not two.
        if !writes_over(UNWRITTEN, &mut self.bytes)? {
            let mut again = Vec::new();
            writes_over(!UNWRITTEN, &mut again)?;
            if layout
                .rows()
                .any(|row| again[row.clone()] != self.bytes[row])
            {
                self.answers.unwritten.insert(into);
            }
        }
        let earlier = self.answers.take_pixels(into);
        let mut values = earlier.unwrap_or_else(|| vec![0; layout.size[0] * layout.size[1]]);
        layout.swap(&mut self.bytes);
        decode.apply(&layout, &self.bytes, &mut values);
        self.answers.pixels.push((into, values));
        Ok(())
    }

    pub fn delete_objects(self, plan: &Plan, driver: &Functions) {
        for (&(kind, _), &name) in plan.objects.iter().zip(&self.names).rev() {
            driver.delete(kind, name, plan);
        }
    }
}

/// Whether the error is for a framebuffer that the driver does not support.
fn is_unsupported(error: u32, plan: &Plan, driver: &Functions) -> bool {
    let is_at = |target| driver.status(target, plan) == Ok(gl::FRAMEBUFFER_UNSUPPORTED);
    error == gl::INVALID_FRAMEBUFFER_OPERATION
        && (is_at(gl::FRAMEBUFFER) || plan.has_read_framebuffer && is_at(gl::READ_FRAMEBUFFER))
}
