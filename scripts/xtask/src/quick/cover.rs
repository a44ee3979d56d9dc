//! Greedy cover under a budget of time and of cases.

use std::collections::{BTreeMap, BTreeSet};
use std::hash::{DefaultHasher, Hash, Hasher};

use stencilcheck_oracle::internal::case::Case;
use stencilcheck_plan::pipelines;

/// Of the whole suite's. Starting, and what the estimate leaves out, bring the time up to a fifth.
const SHARE_OF_TIME: f64 = 0.13;
const SHARE_OF_CASES: f64 = 0.18;

/// Milliseconds on llvmpipe with no shader cache. Only their proportions matter.
const PIPELINE: f64 = 13.0;
const MULTISAMPLED_PIPELINE: f64 = 24.0;
const SHADER: f64 = 30.0;
/// With the shader that reads it back.
const CONTEXT: f64 = 45.0;
/// Loading and reading back a format.
const FORMAT: f64 = 50.0;
const MULTISAMPLED_FORMAT: f64 = 170.0;
const CASE: f64 = 0.7;
const STEP: f64 = 0.02;
const PIXEL: f64 = 0.0003;

/// Every rule is covered. Each other class has a weight, which its members share.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Class {
    Rule,
    Branch,
    File,
    Value,
    Command,
    States,
    Change,
    Effect,
}

struct Price {
    own: f64,
    /// What is compiled once for all the cases that need it.
    shared: BTreeMap<(u64, u64, bool), f64>,
}

pub struct Cover {
    prices: Vec<Price>,
    /// The cases that have each thing. One that is covered has none left.
    holders: BTreeMap<(Class, u64), Vec<usize>>,
}

impl Price {
    fn of(case: &Case) -> Price {
        let mut shared = BTreeMap::new();
        for pipeline in pipelines(case) {
            let (shader, has_samples) = (pipeline.shader, pipeline.is_multisampled);
            let time = if has_samples {
                MULTISAMPLED_PIPELINE
            } else {
                PIPELINE
            };
            shared.extend([
                ((shader, 0, false), SHADER),
                ((shader, pipeline.state, has_samples), time),
            ]);
        }
        let pixels = case
            .all_framebuffers()
            .map(|(_, it)| it.size[0] * it.size[1] * it.samples.max(1));
        let mut own =
            CASE + STEP * case.steps.len() as f64 + PIXEL * f64::from(pixels.sum::<i32>());
        if case.fresh_context || case.earlier_context.is_some() || case.has_own_contexts() {
            let contexts = 1 + case.contexts.len() + usize::from(case.earlier_context.is_some());
            let each = CONTEXT + std::mem::take(&mut shared).values().sum::<f64>();
            own += contexts as f64 * each;
        }
        for kind in case.image_kinds() {
            let has_samples = kind.samples > 0;
            let time = if has_samples {
                MULTISAMPLED_FORMAT
            } else {
                FORMAT
            };
            shared.insert((0, kind.format as u64, has_samples), time);
        }
        Price { own, shared }
    }

    fn given(&self, paid: &BTreeSet<(u64, u64, bool)>) -> f64 {
        let unpaid = self.shared.iter().filter(|(key, _)| !paid.contains(key));
        self.own + unpaid.map(|(_, time)| time).sum::<f64>()
    }

    fn pay(&self, paid: &mut BTreeSet<(u64, u64, bool)>) -> f64 {
        let time = self.given(paid);
        paid.extend(self.shared.keys());
        time
    }
}

impl Cover {
    pub fn new<'a>(cases: impl Iterator<Item = &'a Case>) -> Cover {
        Cover {
            prices: cases.map(Price::of).collect(),
            holders: BTreeMap::new(),
        }
    }

    pub fn add(&mut self, case: usize, class: Class, thing: impl Hash) {
        let mut hasher = DefaultHasher::new();
        thing.hash(&mut hasher);
        self.holders
            .entry((class, hasher.finish()))
            .or_default()
            .push(case);
    }

    /// For each class, how many things are covered, and how many there are.
    fn tally(&self) -> BTreeMap<Class, [usize; 2]> {
        let mut tally = BTreeMap::<_, [usize; 2]>::new();
        for ((class, _), holders) in &self.holders {
            let [covered, all] = tally.entry(*class).or_default();
            (*covered, *all) = (*covered + usize::from(holders.is_empty()), *all + 1);
        }
        tally
    }

    pub fn shares(&self) -> String {
        let line = |(class, [covered, all]): (Class, [usize; 2])| {
            format!("{class:?}: {covered} of {all}\n")
        };
        self.tally().into_iter().map(line).collect()
    }

    /// In the order of choosing.
    pub fn choose(&mut self) -> Vec<usize> {
        const RULE: u64 = 1 << 44;
        let (tally, count) = (self.tally(), self.prices.len());
        let weight = |class| {
            let share = (1 << 40) / tally[&class][1] as u64;
            match class {
                Class::Rule => RULE,
                Class::File => 4 * share,
                Class::Value => 2 * share,
                Class::Branch | Class::Command | Class::States | Class::Change | Class::Effect => {
                    share
                }
            }
        };
        let (mut gains, mut things) = (vec![0; count], vec![Vec::new(); count]);
        for (&thing, holders) in &self.holders {
            for &case in holders {
                gains[case] += weight(thing.0);
                things[case].push(thing);
            }
        }
        let mut paid = BTreeSet::new();
        let whole: f64 = self.prices.iter().map(|price| price.pay(&mut paid)).sum();
        let (mut paid, mut spent, mut chosen) = (BTreeSet::new(), 0.0, Vec::new());
        loop {
            let has_room = (chosen.len() as f64) < SHARE_OF_CASES * count as f64;
            let worth = |case: usize| {
                let time = self.prices[case].given(&paid) / whole;
                let fits = has_room && gains[case] > 0 && spent + time <= SHARE_OF_TIME;
                let worth = gains[case] as f64 / time;
                (fits || gains[case] >= RULE).then_some((worth, case))
            };
            let best = (0..count)
                .filter_map(worth)
                .max_by(|a, b| a.0.total_cmp(&b.0));
            let Some((_, best)) = best else {
                return chosen;
            };
            spent += self.prices[best].pay(&mut paid) / whole;
            chosen.push(best);
            for thing in &things[best] {
                for case in self.holders.insert(*thing, Vec::new()).unwrap_or_default() {
                    gains[case] -= weight(thing.0);
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use stencilcheck_oracle::internal::case::Framebuffer;

    use super::*;

    #[test]
    fn every_rule_is_covered_at_any_price_and_the_rest_by_the_cheapest_that_fit() {
        let mut cases = vec![Case::new(Framebuffer::of_size([1, 1]), Vec::new()); 5000];
        cases[0].fresh_context = true;
        cases[1].framebuffer.size = [64, 64];
        let mut cover = Cover::new(cases.iter());
        cover.add(0, Class::Rule, "rare");
        for case in 1..5000 {
            cover.add(case, Class::Branch, case.max(2));
        }
        let chosen = cover.choose();
        assert!(chosen[0] == 0 && !chosen.contains(&1));
        assert!((400..=900).contains(&chosen.len()), "{}", chosen.len());
    }
}
