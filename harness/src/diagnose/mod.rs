//! Grouping a run's failures by cause, and saying what the driver seems to do.
//!
//! A hypothesis is an effect, such as "INCR_WRAP acts as INCR", confined by a few conditions. It
//! explains a failure if the oracle, given the case rewritten that way, allows all that the driver
//! showed. A passing case refutes it if the rewrite would have made that case fail.

mod act;
mod commands;
mod conditions;
mod effects;
mod objects;
mod rewrite;
mod script;
mod search;
mod state;
#[cfg(test)]
mod tests;
mod traits;
mod trial;

use stencilcheck_oracle::internal::{Case, Implementation};

use crate::outcome::Outcome;
use crate::results::Cause;
use rewrite::Fit;
use search::Search;
use trial::{Hypothesis, Lab, Trial};

const MOST_PASSED: usize = 4000;
/// Failures by which one search ranks its hypotheses.
const SAMPLE: usize = 16;
/// What a hypothesis may cost before it needs more failures to back it.
const FREE_COST: usize = 13;
/// Bounds on work, in samples visited: for all searches, for one, and for one prediction.
const ALL_WORK: u64 = 20_000_000;
const SEARCH_WORK: u64 = 10_000_000;
const CASE_WORK: u64 = 400_000;
/// The same for a case in a sample.
const SAMPLE_WORK: u64 = 16_000;

pub struct Failed {
    pub name: String,
    pub case: Case,
    pub outcome: Outcome,
}

/// The causes of one context's failures; the one that explains most comes first.
pub fn diagnose(failed: &[Failed], passed: &mut dyn Iterator<Item = Case>) -> Vec<Cause> {
    if failed.is_empty() {
        return Vec::new();
    }
    let passed: Vec<Case> = passed.take(MOST_PASSED).collect();
    let mut causes = Vec::new();
    let mut unexplained = vec![true; failed.len()];
    for (summary, members) in hypotheses(failed, &passed) {
        members.iter().for_each(|&index| unexplained[index] = false);
        let cases = members
            .into_iter()
            .map(|index| failed[index].name.clone())
            .collect();
        causes.push(Cause {
            summary,
            reproduced: true,
            cases,
        });
    }
    let rest: Vec<&Failed> = failed
        .iter()
        .zip(unexplained)
        .filter_map(|(failure, is)| is.then_some(failure))
        .collect();
    causes.extend(traits::group(&rest, &passed));
    causes.sort_by_key(|cause| std::cmp::Reverse(cause.cases.len()));
    causes
}

/// What the failures' evidence says of the driver, with every allocation that any of them saw.
fn implementation(failed: &[Failed]) -> Option<Implementation> {
    let mut each = failed
        .iter()
        .filter_map(|failure| Some(&failure.outcome.evidence.as_ref()?.implementation));
    let mut merged = each.next()?.clone();
    each.for_each(|other| merged.allocations.extend(&other.allocations));
    Some(merged)
}

/// Each hypothesis as a sentence, with the failures that it explains.
fn hypotheses(failed: &[Failed], passed: &[Case]) -> Vec<(String, Vec<usize>)> {
    let Some(implementation) = implementation(failed) else {
        return Vec::new();
    };
    let is_small = |trial: &Trial| trial.work <= CASE_WORK;
    let mut passed: Vec<Trial> = passed
        .iter()
        .filter_map(|case| Trial::new(case, &implementation, None).filter(is_small))
        .collect();
    passed.sort_by_key(|trial| trial.work.ilog2() / 3);
    let trials = failed.iter().enumerate().filter_map(|(index, failure)| {
        let evidence = failure.outcome.evidence.as_ref()?;
        Some((
            index,
            Trial::new(
                &failure.case,
                &evidence.implementation,
                Some(&evidence.observed),
            )?,
        ))
    });
    let mut trials: Vec<(usize, Trial)> = trials.collect();
    trials.sort_by_key(|(_, trial)| trial.work);
    let calls = trials
        .iter()
        .take(SAMPLE)
        .flat_map(|(_, trial)| &trial.script.calls);
    let lab = Lab {
        effects: effects::all(),
        conditions: conditions::all(calls),
        spent: 0.into(),
    };

    let mut open: Vec<&(usize, Trial)> = trials.iter().collect();
    let (mut found, mut witnesses, mut tried) = (
        Vec::<(Hypothesis, Vec<&(usize, Trial)>)>::new(),
        Vec::new(),
        Vec::new(),
    );
    while lab.spent.get() < ALL_WORK {
        let Some(entry @ (index, seed)) = next_seed(&open, failed, &tried) else {
            break;
        };
        tried.push(*index);
        // The rewriting itself must not be what explains the case.
        if lab.together(&[], seed) != Fit::Contradicted {
            continue;
        }
        let sample = sample(&open, failed, entry);
        let limit = ALL_WORK.min(lab.spent.get() + SEARCH_WORK);
        let finding = Search {
            lab: &lab,
            seed,
            sample: &sample,
            passed: &passed,
            witnesses: &mut witnesses,
            limit,
        }
        .run();
        if let Some(hypothesis) = finding
            && !is_too_narrow(&lab, &hypothesis, &open)
        {
            let explained = open.extract_if(.., |(_, trial)| {
                lab.explains(hypothesis.effect, lab.verdict(&hypothesis, trial))
            });
            let mut members: Vec<_> = explained.collect();
            // An earlier cause may turn out to be a special case of this one.
            let explains = |(_, trial): &&(usize, Trial)| {
                lab.explains(hypothesis.effect, lab.verdict(&hypothesis, trial))
            };
            members.extend(
                found
                    .extract_if(.., |(_, earlier)| earlier.iter().all(explains))
                    .flat_map(|(_, earlier)| earlier),
            );
            found.push((hypothesis, members));
        }
    }
    // A case that meets two causes goes to the first.
    for entry @ (_, trial) in open.into_iter().filter(|(_, trial)| is_small(trial)) {
        let acting: Vec<usize> = (0..found.len())
            .filter(|&at| !lab.sites(&found[at].0, trial).is_empty())
            .collect();
        let all: Vec<&Hypothesis> = acting.iter().map(|&at| &found[at].0).collect();
        if all.len() > 1 && lab.together(&all, trial) == Fit::Reproduced {
            found[acting[0]].1.push(entry);
        }
    }
    // Among so many hypotheses some far-fetched one fits any handful of cases.
    let unexplained = trials.len()
        - found
            .iter()
            .map(|(_, members)| members.len())
            .sum::<usize>();
    found.retain(|(hypothesis, members)| {
        lab.cost(hypothesis) as usize <= FREE_COST + 2 * members.len()
    });
    found.retain(|(hypothesis, members)| match lab.doubt(hypothesis) {
        0 => true,
        1 => 4 * members.len() >= unexplained,
        2 => members.len() >= unexplained,
        _ => !search::is_clearly_fewer(members.len(), trials.len()),
    });
    let each = found.into_iter().map(|(hypothesis, members)| {
        let mut members: Vec<usize> = members.into_iter().map(|(index, _)| *index).collect();
        members.sort_unstable();
        (lab.sentence(&hypothesis), members)
    });
    each.collect()
}

/// Whether the effect also explains failures outside one of its conditions, which is then not the real one.
fn is_too_narrow(lab: &Lab, hypothesis: &Hypothesis, open: &[&(usize, Trial)]) -> bool {
    let explains = |hypothesis: &Hypothesis, trial| {
        lab.explains(hypothesis.effect, lab.verdict(hypothesis, trial))
    };
    (0..hypothesis.conditions.len()).any(|dropped| {
        let mut wider = hypothesis.clone();
        wider.conditions.remove(dropped);
        let small = open.iter().filter(|(_, trial)| trial.work <= SAMPLE_WORK);
        let (mut inside, mut outside) = (0, 0);
        for (_, trial) in small.take(4 * SAMPLE) {
            match explains(hypothesis, trial) {
                true => inside += 1,
                false => outside += usize::from(explains(&wider, trial)),
            }
        }
        search::is_clearly_fewer(inside, inside + outside)
    })
}

/// The variants of one file share this, and tend to fail for one reason.
fn family(failure: &Failed) -> &str {
    &failure.case.description
}

/// The smallest open failure, from a family that has been tried least.
fn next_seed<'a>(
    open: &[&'a (usize, Trial<'a>)],
    failed: &[Failed],
    tried: &[usize],
) -> Option<&'a (usize, Trial<'a>)> {
    let turns = |index: usize| {
        tried
            .iter()
            .filter(|&&other| family(&failed[other]) == family(&failed[index]))
            .count()
    };
    let fresh = open
        .iter()
        .filter(|(index, trial)| !tried.contains(index) && trial.work <= CASE_WORK);
    fresh
        .min_by_key(|(index, _)| turns(*index))
        .filter(|(index, _)| turns(*index) < 2)
        .copied()
}

/// The seed, and other small open failures with families taking turns.
fn sample<'a>(
    open: &[&'a (usize, Trial<'a>)],
    failed: &[Failed],
    seed: &'a (usize, Trial<'a>),
) -> Vec<&'a Trial<'a>> {
    let most_work = (4 * seed.1.work).max(SAMPLE_WORK);
    let mut others: Vec<_> = open
        .iter()
        .filter(|(index, trial)| *index != seed.0 && trial.work <= most_work)
        .collect();
    // Neighbouring variants are too much alike.
    others.sort_by_key(|(index, _)| (*index as u32).wrapping_mul(0x9E37_79B9));
    let mut turns = std::collections::BTreeMap::<&str, usize>::new();
    others.sort_by_cached_key(|(index, _)| {
        *turns
            .entry(family(&failed[*index]))
            .and_modify(|turn| *turn += 1)
            .or_default()
    });
    [&seed]
        .into_iter()
        .chain(others)
        .take(SAMPLE)
        .map(|(_, trial)| trial)
        .collect()
}
