//! What a run sets out to do, for its results to be held against.

use std::collections::HashSet;

use stencilcheck_oracle::internal::implementation::Api;

use super::{RunArgs, Workload, order};
use crate::process::Driver;
use crate::results::invocation::Invocation;
use crate::run::selection::nothing_selected;
use crate::system::error::Result;

/// More than any selection has, but for a long run of `fuzz`.
const MOST_NAMES: usize = 200_000;

/// Refuses a selection that is excluded on every API that opened.
pub fn complete(
    begun: Invocation,
    workload: &dyn Workload,
    args: &RunArgs,
    drivers: &[Driver],
) -> Result<Invocation> {
    let count = |indices: Vec<usize>| -> usize {
        let on_api = |driver: &Driver| order::on_api(workload, indices.clone(), driver.api()).len();
        drivers.iter().map(on_api).sum()
    };
    let is_timed = workload.time_budget().is_some();
    if !is_timed && count((0..workload.len()).collect()) == 0 {
        return Err(nothing_selected());
    }
    let was_tried = |api: &Api| {
        let is_named = |name: &String| name == "all" && !api.is_web() || name == api.name();
        // With no --api, another API runs only for want of gl.
        args.driver.api.is_empty() && *api == Api::Gl
            || args.driver.api.iter().any(is_named)
            || drivers.iter().any(|driver| driver.api() == *api)
    };
    let name = |index| workload.name(index);
    Ok(Invocation {
        shard: args.shard.unwrap_or_default(),
        selection: workload.selected().with_cases(workload.len(), name),
        apis: Api::KNOWN
            .into_iter()
            .filter(was_tried)
            .map(|api| api.to_string())
            .collect(),
        contexts: drivers
            .iter()
            .map(|driver| driver.greeting.id.clone())
            .collect(),
        planned: (!is_timed).then(|| count(order::shard(workload, args))),
        ..begun
    })
}

/// The names that a list may rightly hold.
pub fn known_names(workload: &dyn Workload) -> impl Iterator<Item = String> {
    let selected = (0..workload.len().min(MOST_NAMES)).map(|index| workload.name(index));
    selected.chain(workload.left_out().iter().cloned())
}

pub fn in_other_shards(workload: &dyn Workload, args: &RunArgs) -> HashSet<String> {
    let ours = order::shard(workload, args);
    let others = (0..workload.len()).filter(|index| ours.binary_search(index).is_err());
    others
        .take(MOST_NAMES)
        .map(|index| workload.name(index))
        .collect()
}
