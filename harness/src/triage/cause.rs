//! Telling of a bug in words, each of which a run on the driver backs.

use stencilcheck_oracle::internal::implementation::Api;
use stencilcheck_oracle::internal::observation::Aspect;

use super::experiment::Trial;
use super::factor::{Factor, SEPARATE_FACES, Shape};
use super::failure::{describe_failure, wrong_step};
use super::lab::{Isolation, Lab};
use super::reduce::Reduced;
use super::symptom::Symptom;
use crate::process::Driver;
use crate::results::outcome::{Difference, Outcome, Status};
use crate::results::{CaseResult, Cause};
use crate::system::error::Result;

/// `others` are the driver's other APIs. The commands and the cases' names are left to fill in.
pub fn describe(
    lab: &Lab,
    reduced: &Reduced,
    trials: &[Trial],
    others: &[Driver],
) -> Result<Cause> {
    let Reduced { case, outcome, .. } = reduced;
    let implementation = outcome.implementation_or(&lab.driver.greeting.implementation);
    let mut failure = describe_failure(case, outcome, implementation);
    // Shrinking has shown that the case passes without its last step.
    failure.first_wrong_step = Some(wrong_step(case, case.steps.len(), implementation));
    let line = |trial: &Trial| {
        (
            trial.is_needed,
            with_evidence(&trial.label, &trial.passes, &trial.fails),
        )
    };
    let mut lines: Vec<(bool, String)> = trials
        .iter()
        .filter(|trial| !trial.is_the_call())
        .map(line)
        .collect();
    lines.extend(on_other_apis(lab, reduced, others)?);
    lines.extend(
        lab.earlier
            .iter()
            .map(|_| (true, "the earlier case, in the same process".to_owned())),
    );
    let those = |needed: bool| {
        lines
            .iter()
            .filter(move |line| line.0 == needed)
            .map(|line| line.1.clone())
            .collect()
    };
    Ok(Cause {
        summary: title(reduced, trials, lab.earlier.is_some()),
        reproduced: true,
        reproducer: Some(case.to_json()),
        after: lab.earlier.as_ref().map(|earlier| earlier.to_json()),
        needs: those(true),
        does_not_need: those(false),
        result: Some(Box::new(CaseResult {
            status: outcome.status,
            detail: outcome.detail.clone(),
            api: lab.driver.api().to_string(),
            failure: Some(Box::new(failure)),
            ..CaseResult::default()
        })),
        ..Cause::default()
    })
}

fn with_evidence(label: &str, passes: &[String], fails: &[String]) -> String {
    const MOST_NAMED: usize = 8;
    let named = |values: &[String]| match values.split_at_checked(MOST_NAMED) {
        Some((first, rest)) if rest.len() > 1 => {
            format!("{} and {} more", first.join(", "), rest.len())
        }
        _ => values.join(", "),
    };
    let parts = [("passes with", passes), ("also fails with", fails)].into_iter();
    let parts = parts.filter(|(_, values)| !values.is_empty());
    match Vec::from_iter(parts.map(|(verb, values)| format!("{verb} {}", named(values)))) {
        parts if parts.is_empty() => label.to_owned(),
        parts => format!("{label} ({})", parts.join("; ")),
    }
}

fn on_other_apis(
    lab: &Lab,
    reduced: &Reduced,
    others: &[Driver],
) -> Result<Option<(bool, String)>> {
    let (own, mut passes, mut fails): (Api, _, _) = (lab.driver.api(), Vec::new(), Vec::new());
    for driver in others
        .iter()
        .filter(|driver| driver.api() != own && !lab.is_out_of_time())
    {
        let mut there = Lab::new(driver, lab.deadline);
        (there.earlier, there.expects_hangs) = (lab.earlier.clone(), lab.expects_hangs);
        let outcome = there.run(&reduced.case, Isolation::None)?;
        if outcome.status == Status::Pass {
            passes.push(driver.api().to_string());
        } else if Symptom::of(&reduced.case, &outcome).as_ref() == Some(&reduced.symptom) {
            fails.push(driver.api().to_string());
        }
    }
    let line = (
        !passes.is_empty(),
        with_evidence(&format!("API {own}"), &passes, &fails),
    );
    Ok((passes.len() + fails.len() > 0).then_some(line))
}

/// The wrong call, what it needs, and the symptom.
fn title(reduced: &Reduced, trials: &[Trial], has_earlier: bool) -> String {
    let call = reduced
        .case
        .steps
        .last()
        .map_or("setting up or reading back", |step| step.name());
    let is_news = |trial: &&Trial| {
        let goes_unsaid = [call, "STENCIL_TEST", "glScissor"].contains(&&*trial.label)
            || trial.label.starts_with("glBindFramebuffer")
                && ["glBlit", "glCopy"]
                    .iter()
                    .any(|start| call.starts_with(start))
            || trial.factor == Factor::Shape(Shape::Unfinished);
        trial.is_needed && trial.is_telling && !goes_unsaid
    };
    let own = format!("{call}'s ");
    let mut news = Vec::from_iter(trials.iter().filter(is_news));
    if news.len() > 1 {
        news.retain(|trial| !trial.is_any_write());
    }
    let mut needs: Vec<&str> = (news.into_iter())
        .map(|trial| trial.label.strip_prefix(&own).unwrap_or(&trial.label))
        .collect();
    // A need that another spells out is left unsaid.
    let all = needs.clone();
    needs.retain(|&need| {
        !all.iter().any(|other| match other.strip_prefix(need) {
            Some(rest) => rest.starts_with(['\'', '(']),
            None => {
                need == SEPARATE_FACES
                    && other
                        .split(' ')
                        .any(|word| ["front", "back"].contains(&word))
            }
        })
    });
    let whole_call = needs
        .iter()
        .position(|need| need.starts_with(&format!("{call}(")));
    let call = whole_call.map_or(call, |at| needs.remove(at));
    // A call is named once for all of its arguments.
    for at in (1..needs.len()).rev() {
        if let Some((call, rest)) = needs[at].split_once("'s ")
            && needs[at - 1].starts_with(&format!("{call}'s "))
        {
            needs[at] = rest;
        }
    }
    needs.extend(has_earlier.then_some("an earlier case"));
    let with = match needs.split_last() {
        None => String::new(),
        Some((only, [])) => format!(", with {only}"),
        Some((last, rest)) => format!(", with {} and {last}", rest.join(", ")),
    };
    format!("{call}{with}: {}", symptom(&reduced.outcome))
}

fn symptom(outcome: &Outcome) -> String {
    match outcome.differences.first() {
        Some(Difference::Error {
            expected, actual, ..
        }) => format!("raised {actual}, expected {expected}"),
        Some(Difference::Answer {
            expected, actual, ..
        }) => format!("returned {actual}, expected {expected}"),
        Some(Difference::Pixels(pixels)) => {
            let (expected, actual, _) = pixels
                .cell(pixels.first[0], pixels.first[1])
                .unwrap_or_default();
            let what = match pixels.plane.aspect {
                _ if pixels.read_by_step => "read",
                Aspect::Stencil => "stencil is",
                Aspect::Depth => "depth is",
                Aspect::Color => "colour is",
            };
            format!("{what} {actual}, expected {expected}")
        }
        Some(Difference::Fragments { .. }) | None => outcome.detail.clone(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_list_of_evidence_is_cut_and_counted() {
        let numbers = |count| Vec::from_iter((1..=count).map(|it: u8| it.to_string()));
        assert_eq!(
            with_evidence("x", &numbers(80), &numbers(9)),
            "x (passes with 1, 2, 3, 4, 5, 6, 7, 8 and 72 more; also fails with 1, 2, 3, 4, 5, 6, 7, 8, 9)"
        );
    }
}
