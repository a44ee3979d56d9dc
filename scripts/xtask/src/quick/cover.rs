//! Greedy cover under two budgets of time: with compiling, and without.

use std::collections::{BTreeMap, BTreeSet};
use std::hash::Hash;

use stencilcheck_oracle::internal::case::Case;
use stencilcheck_plan::digest;

use super::price::Price;

/// Of the whole suite's. Starting, and what the estimate leaves out, bring the time up to a fifth.
const SHARE_OF_TIME: f64 = 0.147;
const SHARE_WITHOUT_COMPILING: f64 = 0.22;

/// Every rule is covered. Each other class has a weight, which its members share.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Class {
    Rule,
    Branch,
    File,
    Value,
    Values,
    Command,
    States,
    Change,
    Effect,
}

pub struct Cover {
    prices: Vec<Price>,
    /// The cases that have each thing. One that is covered has none left.
    holders: BTreeMap<(Class, u64), Vec<usize>>,
}

impl Cover {
    pub fn new<'a>(cases: impl Iterator<Item = &'a Case>) -> Cover {
        Cover {
            prices: cases.map(Price::of).collect(),
            holders: BTreeMap::new(),
        }
    }

    pub fn add(&mut self, case: usize, class: Class, thing: impl Hash) {
        self.holders
            .entry((class, digest(thing)))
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
        const RULE: u64 = 1 << 48;
        let (tally, count) = (self.tally(), self.prices.len());
        let weight = |class| {
            let share = (1 << 40) / tally[&class][1] as u64;
            match class {
                Class::Rule => RULE,
                Class::Value => 16 * share,
                Class::File => 8 * share,
                Class::Values | Class::Change => 4 * share,
                Class::Branch | Class::Command | Class::Effect => 2 * share,
                Class::States => share,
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
        let whole = [whole, self.prices.iter().map(|price| price.running).sum()];
        let (mut paid, mut spent, mut chosen) = (BTreeSet::new(), [0.0; 2], Vec::new());
        loop {
            let shares = |case: usize| {
                let price = &self.prices[case];
                [
                    price.given(&paid) / whole[0] / SHARE_OF_TIME,
                    price.running / whole[1] / SHARE_WITHOUT_COMPILING,
                ]
            };
            let worth = |case: usize| {
                let [cold, warm] = shares(case);
                let fits = gains[case] > 0 && spent[0] + cold <= 1.0 && spent[1] + warm <= 1.0;
                // The second budget is the looser, so it counts for less.
                let cost = (cold + warm / 3.0) * self.prices[case].apis;
                (fits || gains[case] >= RULE).then_some((gains[case] as f64 / cost, case))
            };
            let best = (0..count)
                .filter_map(worth)
                .max_by(|a, b| a.0.total_cmp(&b.0));
            let Some((_, best)) = best else {
                return chosen;
            };
            spent = [0, 1].map(|budget| spent[budget] + shares(best)[budget]);
            self.prices[best].pay(&mut paid);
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
