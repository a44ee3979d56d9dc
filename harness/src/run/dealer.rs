//! Which worker runs which case. A case goes to one that has compiled its states, if there is one.

use std::collections::{BTreeSet, HashSet, VecDeque};

use stencilcheck_plan::Pipeline;

const LONGEST_BATCH: usize = 32;

pub struct Dealer {
    /// What has not been handed out.
    order: VecDeque<usize>,
    hands: Vec<Hand>,
}

#[derive(Clone, Default)]
struct Hand {
    compiled: HashSet<Pipeline>,
    /// Cases that other workers left to this one.
    passed: VecDeque<usize>,
}

#[derive(Debug, PartialEq)]
pub struct Batch {
    pub indices: Vec<usize>,
    /// No worker has been offered these before, so each may be passed on.
    pub is_new: bool,
}

impl Dealer {
    pub fn new(order: Vec<usize>, workers: usize) -> Dealer {
        Dealer {
            order: order.into(),
            hands: vec![Hand::default(); workers],
        }
    }

    /// Batches shrink toward the end, and a worker with nothing left takes from the fullest hand, so
    /// that all finish together. Neighbours of one `group` are not parted.
    pub fn next_batch(&mut self, worker: usize, group: impl Fn(usize) -> usize) -> Option<Batch> {
        let workers = self.hands.len();
        let has_own = !self.hands[worker].passed.is_empty();
        let is_new = !has_own && !self.order.is_empty();
        let from = match (has_own, is_new) {
            (true, _) => &mut self.hands[worker].passed,
            (_, true) => &mut self.order,
            _ => &mut (self.hands.iter_mut().max_by_key(|hand| hand.passed.len()))?.passed,
        };
        let mut length = from.len().div_ceil(2 * workers).min(LONGEST_BATCH);
        while length < from.len()
            && group(from[length]) == group(from[length - 1])
            && from[length] != from[length - 1]
        {
            length += 1;
        }
        let indices = Vec::from_iter(from.drain(..length));
        (length > 0).then_some(Batch { indices, is_new })
    }

    /// Whether `worker` is to run the case. If not, it is passed to one that has less to compile.
    pub fn keeps(&mut self, worker: usize, index: usize, needs: BTreeSet<Pipeline>) -> bool {
        let cost = |other: &usize| {
            let Hand { compiled, passed } = &self.hands[*other];
            let missing = needs.iter().filter(|it| !compiled.contains(it)).count();
            (missing, *other != worker, passed.len())
        };
        let best = (0..self.hands.len()).min_by_key(cost).unwrap_or(worker);
        let hand = &mut self.hands[best];
        hand.compiled.extend(needs);
        hand.passed.extend((best != worker).then_some(index));
        best == worker
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn needs(state: usize) -> BTreeSet<Pipeline> {
        BTreeSet::from([Pipeline {
            shader: 0,
            state: state as u64,
            is_multisampled: false,
            writes_color: true,
        }])
    }

    /// The cases that each of three workers runs when they take turns.
    fn dealt(cases: usize, states: usize) -> [Vec<usize>; 3] {
        let (mut dealer, mut ran) = (Dealer::new((0..cases).collect(), 3), [const { vec![] }; 3]);
        let mut worker = 0;
        while let Some(Batch { indices, is_new }) = dealer.next_batch(worker, |index| index) {
            let is_kept =
                |&index: &usize| !is_new || dealer.keeps(worker, index, needs(index % states));
            let kept = Vec::from_iter(indices.into_iter().filter(is_kept));
            ran[worker].extend(&kept);
            // Passing cases on takes no time.
            worker = (worker + usize::from(!kept.is_empty())) % 3;
        }
        let mut all = ran.concat();
        all.sort_unstable();
        assert_eq!(all, Vec::from_iter(0..cases));
        ran
    }

    #[test]
    fn cases_that_share_a_state_mostly_meet_one_worker() {
        let states = |ran: Vec<usize>| BTreeSet::from_iter(ran.iter().map(|it| it % 500)).len();
        let compilations: usize = dealt(1000, 500).map(states).iter().sum();
        assert!(compilations < 550, "{compilations}");
    }

    #[test]
    fn one_state_for_all_cases_leaves_no_worker_idle() {
        assert!(dealt(3000, 1).iter().all(|ran| ran.len() > 900));
    }
}
