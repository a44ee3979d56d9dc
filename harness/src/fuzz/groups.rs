//! Sorts failures into groups that seem to have one cause, each with one shrunk case.
//!
//! Shrinking takes hundreds of runs, so only a failure that fits no group is shrunk. A failure
//! fits a group if it passes without the rarest traits of that group's case.

use std::mem::discriminant;
use std::time::{Duration, Instant};

use stencilcheck_oracle::internal::{Case, validate};

use super::traits::{self, Frequencies, Trait};
use crate::diagnose::Failed;
use crate::driver::{Driver, Worker};
use crate::error::Result;
use crate::outcome::{Outcome, Status};
use crate::shrink::{impatient_worker, shrink_on};

const TIME_FOR_ONE: Duration = Duration::from_secs(15);

pub struct Group {
    /// The shrunk case, under the name of the failure that it came from.
    pub example: Failed,
    /// The rarest first.
    pub needs: Vec<Trait>,
    /// The example's name first.
    pub names: Vec<String>,
}

impl Group {
    /// One bug may show in stencil, depth or colour, but a wrong answer is not a wrong pixel.
    fn fails_like(&self, outcome: &Outcome) -> bool {
        let class = |outcome: &Outcome| {
            (
                outcome.status,
                outcome.differences.first().map(discriminant),
            )
        };
        class(&self.example.outcome) == class(outcome)
    }
}

/// Failures that are not reached within `budget` are in no group.
pub fn group(driver: &Driver, failed: &[Failed], budget: Duration) -> Result<Vec<Group>> {
    let deadline = Instant::now() + budget;
    let frequencies = Frequencies::sample(&driver.greeting.implementation);
    let mut groups = Vec::<Group>::new();
    let [mut usual, mut for_hangs] =
        [Status::Fail, Status::Timeout].map(|status| impatient_worker(driver, status));
    for failure in failed.iter().take_while(|_| Instant::now() < deadline) {
        let worker = if failure.outcome.status == Status::Timeout {
            &mut for_hangs
        } else {
            &mut usual
        };
        let (mut case, mut outcome) = (failure.case.clone(), failure.outcome.clone());
        if let Some(known) = fitting_group(&groups, &mut case, &mut outcome, worker)? {
            groups[known].names.push(failure.name.clone());
            continue;
        }
        let Some((case, outcome)) = shrink_on(driver, &case, &outcome, TIME_FOR_ONE)? else {
            continue;
        };
        let (name, needs) = (failure.name.clone(), frequencies.rarest(&case));
        match groups
            .iter_mut()
            .find(|known| known.needs == needs && known.fails_like(&outcome))
        {
            Some(known) => known.names.push(name),
            None => groups.push(Group {
                names: vec![name.clone()],
                needs,
                example: Failed {
                    name,
                    case,
                    outcome,
                },
            }),
        }
        // A common trait is in the way of many bugs, so it is the last to be blamed.
        groups.sort_by_key(|group| {
            group
                .needs
                .first()
                .map_or(usize::MAX, |name| frequencies.of(name))
        });
    }
    Ok(groups)
}

/// If none fits, `case` is left without what known bugs need, so that they hide no other.
fn fitting_group(
    groups: &[Group],
    case: &mut Case,
    outcome: &mut Outcome,
    worker: &mut Worker,
) -> Result<Option<usize>> {
    'groups: for (index, group) in groups.iter().enumerate() {
        let present = traits::of(case);
        if !group.needs.iter().all(|name| present.contains(name)) {
            continue;
        }
        for name in &group.needs {
            let rest = traits::without(case, name);
            if validate(&rest).is_err() {
                continue;
            }
            let again = worker.run_case(&rest)?;
            if again.status.is_failure() {
                (*case, *outcome) = (rest, again);
                continue 'groups;
            }
        }
        if group.fails_like(outcome) {
            return Ok(Some(index));
        }
    }
    Ok(None)
}
