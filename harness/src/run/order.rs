//! Which cases run, how often, and in what order.

use stencilcheck_oracle::internal::implementation::Api;

use super::{RunArgs, Workload};
use crate::results::invocation::Shard;

/// Against the clock, this many cases make all their passes before the next ones start.
const ROUND: usize = 16;

/// The indices of this shard. They are the same on every API.
pub fn shard(workload: &dyn Workload, args: &RunArgs) -> Vec<usize> {
    let all: Vec<usize> = (0..workload.len()).collect();
    let Shard { index, count } = args.shard.unwrap_or_default();
    let groups = all.chunk_by(|&a, &b| workload.group(a) == workload.group(b));
    groups
        .skip(index - 1)
        .step_by(count)
        .flatten()
        .copied()
        .collect()
}

/// `indices` without those that are excluded on `api`.
pub fn on_api(workload: &dyn Workload, mut indices: Vec<usize>, api: Api) -> Vec<usize> {
    let selected = workload.selected();
    if selected.exclude_on.contains_key(api.name()) {
        let is_excluded = selected.excludes_on(api.name());
        indices.retain(|&index| !is_excluded(&workload.name(index)));
    }
    indices
}

/// The indices to run, after sharding, excluding, ranking, repeating and shuffling.
pub fn of(workload: &dyn Workload, args: &RunArgs, api: Api) -> Vec<usize> {
    let mut once = on_api(workload, shard(workload, args), api);
    once.sort_by_cached_key(|&index| workload.rank(index));
    let is_timed = workload.time_budget().is_some();
    repeated(once, args.repeat.into(), args.shuffle, is_timed)
}

fn repeated(mut once: Vec<usize>, passes: usize, seed: Option<u64>, is_timed: bool) -> Vec<usize> {
    let shuffle = |order: &mut [usize]| {
        if let Some(seed) = seed {
            fastrand::Rng::with_seed(seed).shuffle(order);
        }
    };
    if !is_timed {
        let mut order = once.repeat(passes);
        shuffle(&mut order);
        return order;
    }
    // Time runs out long before the end of the first whole pass.
    shuffle(&mut once);
    let rounds = once.chunks(ROUND);
    rounds.flat_map(|round| round.repeat(passes)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn against_the_clock_the_first_cases_are_repeated_before_the_rest_start() {
        let order = repeated((0..1000).collect(), 3, None, true);
        assert_eq!(order[..48], Vec::from_iter(0..16).repeat(3));
        assert_eq!((order[48], order.len()), (16, 3000));

        let order = repeated((0..1000).collect(), 2, Some(1), true);
        assert!(order[..16] == order[16..32] && !order[..16].is_sorted());
    }

    #[test]
    fn otherwise_each_pass_is_whole() {
        let all = Vec::from_iter(0..40);
        assert_eq!(repeated(all.clone(), 2, None, false), all.repeat(2));
    }
}
