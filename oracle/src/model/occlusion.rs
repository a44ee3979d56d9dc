//! Occlusion queries (§17.3.5), and rendering that is conditional (§10.9) or discarded (§14.1).

use super::{Command, Machine, invalid};
use crate::case::step::Step;
use crate::gl;
use crate::observation::Answer;

/// The fewest and the most samples that may have passed.
type Count = [u64; 2];

#[derive(Default)]
pub struct Occlusion {
    active: Option<Count>,
    /// The last query that ended, and its target.
    finished: Option<(Count, u32)>,
    /// While rendering is conditional, whether it goes ahead.
    pub condition: Option<bool>,
}

impl Occlusion {
    /// Takes one pixel's samples that did not, may have and did pass. A driver may count them all
    /// for each of the pixel's `fragments` in which any did.
    pub fn count(&mut self, [failed, maybe, passed]: [u64; 3], fragments: u64) {
        if let Some([fewest, most]) = &mut self.active {
            *fewest += passed;
            *most += (failed + maybe + passed) * fragments.min(maybe + passed);
        }
    }
}

impl Machine<'_> {
    pub(super) fn occlusion_command(&mut self, step: &Step) -> Command {
        let occlusion = &mut self.occlusion;
        match *step {
            Step::BeginQuery { .. } => occlusion.active = Some([0, 0]),
            Step::EndQuery { target } => {
                let [fewest, most] = occlusion.active.take().unwrap_or_default();
                occlusion.finished = Some(([fewest, most], target));
                let overflows = most >> self.implementation.query_counter_bits.min(32) > 0;
                self.result.answer = Some(match target {
                    gl::SAMPLES_PASSED if overflows => Answer::Any,
                    gl::SAMPLES_PASSED => Answer::Between(fewest as i64, most as i64),
                    gl::ANY_SAMPLES_PASSED => {
                        Answer::Between((fewest > 0).into(), (most > 0).into())
                    }
                    // The conservative query may be true wrongly, but not false.
                    _ => Answer::Between((fewest > 0).into(), 1),
                });
            }
            Step::BeginConditionalRender { .. } => match occlusion.finished {
                Some(([fewest, _], _)) if fewest > 0 => occlusion.condition = Some(true),
                Some(([_, 0], gl::SAMPLES_PASSED | gl::ANY_SAMPLES_PASSED)) => {
                    occlusion.condition = Some(false)
                }
                _ => {
                    return invalid(
                        "conditional rendering needs an earlier query whose result is certain",
                    );
                }
            },
            _ => occlusion.condition = None,
        }
        Ok(())
    }

    pub(super) fn condition_holds(&mut self) -> bool {
        let holds = self.occlusion.condition != Some(false);
        if !holds {
            self.tracer.note("10.9", || {
                "is dropped, because the query that it is conditional on passed no samples".into()
            });
        }
        holds
    }

    /// Whether a draw, a clear or a pixel rectangle goes ahead (§10.9, §14.1).
    pub(super) fn renders(&mut self) -> bool {
        let is_discarded = self.state.is_enabled(gl::RASTERIZER_DISCARD);
        if is_discarded {
            self.tracer
                .note("14.1", || "is dropped by RASTERIZER_DISCARD".into());
        }
        !is_discarded && self.condition_holds()
    }
}
