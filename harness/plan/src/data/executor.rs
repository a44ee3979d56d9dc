//! The seam to a driver: plans go in, and raw answers come out.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use super::{Call, Op, Plan, Slot};

/// Makes a plan's calls. It knows nothing of cases, or of what the answers should be.
pub trait Executor {
    /// Runs the plan on new objects, and deletes them and any that were held.
    fn execute(&mut self, plan: &Plan, pass: Pass) -> Answers;

    /// Each pass in turn, up to one that halts. Over a connection this is one round trip.
    fn execute_each(&mut self, plan: &Plan, passes: &[Pass]) -> Vec<Answers> {
        let mut each: Vec<Answers> = Vec::new();
        for &pass in passes {
            if each.last().is_none_or(|last| last.halt.is_none()) {
                each.push(self.execute(plan, pass));
            }
        }
        each
    }

    /// Runs the plan's setup, and keeps its objects for [`Executor::resume`].
    fn hold(&mut self, plan: Plan) -> Answers;

    /// Runs more operations on the objects that are held. A halt lets go of those.
    fn resume(&mut self, ops: &[Op]) -> Answers;
}

/// One way through a plan.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Pass {
    /// `None` runs only the setup.
    pub checkpoint: Option<usize>,
    /// Without it, contexts that the plan has for itself live on until the next such pass.
    pub fresh_context: bool,
    /// Goes on after a call of the setup or the readback is refused.
    pub is_tolerant: bool,
}

/// Why a plan did not reach its end.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Halt {
    /// The driver is within its rights.
    Skip(String),
    /// The driver calls one of the framebuffers `FRAMEBUFFER_UNSUPPORTED`.
    Unsupported,
    Fail(String),
    ContextLost,
}

impl From<String> for Halt {
    fn from(cause: String) -> Halt {
        Halt::Fail(cause)
    }
}

/// What the driver gave back.
#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Answers {
    pub halt: Option<Halt>,
    /// By step.
    pub errors: BTreeMap<usize, u32>,
    /// By step; `None` where the driver wrote no answer.
    pub values: BTreeMap<usize, Option<i64>>,
    pub pixels: Vec<(Slot, Vec<u16>)>,
    /// The reads that wrote nothing at all.
    pub unwritten: BTreeSet<Slot>,
    /// The steps that failed because the driver does not support the framebuffer.
    pub unsupported: Vec<usize>,
    /// The calls of the setup or the readback that raised an error, and the error.
    pub refusals: Vec<(Call, u32)>,
}

impl Answers {
    pub fn unless_halted(mut self) -> Result<Answers, Halt> {
        self.halt.take().map_or(Ok(self), Err)
    }

    pub fn take_pixels(&mut self, slot: Slot) -> Option<Vec<u16>> {
        let at = self.pixels.iter().position(|(known, _)| *known == slot)?;
        Some(self.pixels.swap_remove(at).1)
    }
}
