//! Running a failure again, to tell whether it repeats.

use stencilcheck_oracle::internal::case::Case;

use super::Workload;
use crate::process::Driver;
use crate::results::Failure;
use crate::results::outcome::{Outcome, Status};
use crate::system::error::Result;
use crate::triage::failure::{describe_failure, first_wrong_step};

/// Returns the case that the failure is told of, and the status of a rerun that ended otherwise.
/// `outcome` becomes that case's.
pub fn examine(
    workload: &dyn Workload,
    index: usize,
    driver: &Driver,
    outcome: &mut Outcome,
    may_rerun: bool,
) -> Result<(Case, Failure, Option<Status>)> {
    let implementation = &driver.greeting.implementation;
    let (mut reduced, mut changed) = (None, None);
    let mut fresh = driver.worker();
    if may_rerun {
        fresh.queue(workload.job(index, implementation)?);
        changed = Some(fresh.next_outcome()?.status).filter(|&again| again != outcome.status);
    }
    let repeats = may_rerun && changed.is_none();
    let mut smaller = workload.smaller(index, driver.api(), outcome);
    for case in smaller.iter().filter(|_| repeats) {
        let again = fresh.run_case(case)?;
        if again.status == outcome.status {
            (reduced, *outcome) = (Some(case.clone()), again);
            break;
        }
    }
    let whole = || workload.case(index, implementation);
    let case = reduced.clone().map_or_else(whole, Ok)?;
    let implementation = outcome.implementation_or(implementation);
    let mut failure = describe_failure(&case, outcome, implementation);
    failure.rerun = driver.command_line(&workload.rerun_arguments(index));
    if outcome.inputs > 0 {
        // Every state of the sweep has the same 500 steps, and there may be thousands of them.
        failure.steps.clear();
    } else if repeats {
        failure.first_wrong_step = first_wrong_step(&case, outcome, implementation, &mut fresh)?;
    }
    // Without a rerun to tell, triage gets the largest that is not the case itself.
    smaller.pop();
    Ok((reduced.or(smaller.pop()).unwrap_or(case), failure, changed))
}
