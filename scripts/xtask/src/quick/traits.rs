//! What a case brings that can be read from it.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::Value;
use stencilcheck_oracle::internal::case::{Case, Step, StepKind};
use stencilcheck_oracle::internal::implementation::{Api, Implementation};
use stencilcheck_oracle::internal::model::validate;

use super::Variant;
use super::cover::Class;

/// Each counts once for every API that can run the case. In WebGL, which is ES again, only rules do.
pub fn of(variant: &Variant, mut add: impl FnMut(Class, (&str, &str))) {
    let Variant { name, file, case } = variant;
    let values = Vec::from_iter(name[file.len()..].split('.').enumerate().skip(1));
    let mut all = vec![(Class::File, file.to_string())];
    all.extend(case.rules.iter().map(|rule| (Class::Rule, rule.clone())));
    for (at, value) in values.iter().enumerate() {
        all.push((Class::Value, format!("{file} {value:?}")));
        let with = |other| (Class::Values, format!("{file} {value:?} {other:?}"));
        all.extend(values[..at].iter().map(with));
    }
    all.extend(of_steps(case));
    all.extend(effects(case).into_iter().map(|it| (Class::Effect, it)));
    for api in Api::KNOWN {
        if Implementation::nominal(api).supports(case).is_ok() {
            for (class, text) in all.iter().filter(|it| it.0 == Class::Rule || !api.is_web()) {
                add(*class, (api.name(), text));
            }
        }
    }
}

/// Each command with each of its arguments, the state that is set, the framebuffer, and the command
/// before it. For a draw also the pairs of state, and what alone has changed since the last.
fn of_steps(case: &Case) -> BTreeSet<(Class, String)> {
    let framebuffer = words("", &case.to_json()["framebuffer"]);
    let (mut state, mut last_drawn) = (BTreeMap::new(), None);
    let (mut previous, mut found) = ("", BTreeSet::new());
    for step in case.steps.iter().filter(|step| step.name() != "expect") {
        if step.kind() == StepKind::State {
            state.extend(pieces(step));
            continue;
        }
        let name = step.name();
        let own = words(name, &step.to_json()[name]);
        let set = Vec::from_iter(state.iter().flat_map(|(piece, value)| words(piece, value)));
        let beside = own.iter().chain(&framebuffer).chain(&set);
        found.extend(beside.map(|word| (Class::Command, format!("{name} {word}"))));
        found.insert((Class::Command, format!("{name} after {previous}")));
        if let Step::Draw { draw } = step {
            for (at, one) in set.iter().enumerate() {
                found.extend(
                    set[..at]
                        .iter()
                        .map(|other| (Class::States, format!("{one} {other}"))),
                );
            }
            if let Some(before) = last_drawn.replace(state.clone()) {
                let is_changed = |piece: &&String| before.get(*piece) != state.get(*piece);
                let changed = Vec::from_iter(state.keys().filter(is_changed));
                if changed.len() <= 2 {
                    found.insert((
                        Class::Change,
                        format!("{changed:?} {previous} {}", draw.winding),
                    ));
                }
            }
        }
        previous = name;
    }
    found
}

/// The settings without which the oracle's answer is another, each with the case's commands, its
/// framebuffer and the other such settings. A driver that loses one of them fails this case.
fn effects(case: &Case) -> BTreeSet<String> {
    const MOST_TRIED: usize = 24;
    let case = case.without_steps(|at| case.steps[at].name() == "expect");
    let answer = |case: &Case| {
        let observation = validate(case).ok()?;
        let read = observation.steps.into_iter().filter_map(|step| step.pixels);
        let last = observation.checkpoints.into_iter().flat_map(|it| it.planes);
        Some(Vec::from_iter(read.chain(last).map(|plane| plane.values)))
    };
    let (whole, mut telling) = (answer(&case), BTreeSet::new());
    for (at, step) in case.steps.iter().enumerate().take(MOST_TRIED) {
        let (name, json) = (step.name(), step.to_json());
        let mut without = Vec::new();
        if step.kind() == StepKind::State {
            without.push((words(name, &json[name]), case.without_steps(|it| it == at)));
        }
        for (key, value) in json["draw"].as_object().into_iter().flatten() {
            let (mut plainer, mut other) = (json.clone(), case.clone());
            plainer["draw"].as_object_mut().map(|keys| keys.remove(key));
            other.steps[at] = Step::from_json(&plainer).unwrap_or(step.clone());
            without.extend((key != "rect").then(|| (words(key, value), other)));
        }
        without.retain(|(_, other)| answer(other).is_some_and(|it| Some(it) != whole));
        telling.extend(without.into_iter().flat_map(|(words, _)| words));
    }
    let mut beside = BTreeSet::from_iter(words("", &case.to_json()["framebuffer"]));
    let commands = case.steps.iter().filter(|it| it.kind() != StepKind::State);
    beside.extend(
        commands
            .map(|it| it.name().to_owned())
            .chain(telling.clone()),
    );
    let with_each = |one| beside.iter().map(move |other| format!("{one} {other}"));
    telling.iter().flat_map(with_each).collect()
}

/// The pieces of state that a step sets, however it spells them.
fn pieces(step: &Step) -> Vec<(String, Value)> {
    let name = step.name();
    let mut arguments = match step.to_json()[name].take() {
        Value::Array(arguments) => arguments,
        only => vec![only],
    };
    if let Step::Enable { .. } | Step::Disable { .. } = step {
        return vec![(arguments[0].to_string(), name.into())];
    }
    let (name, faces) = match name.strip_suffix("Separate") {
        Some(plain) => match arguments.remove(0).as_str() {
            Some("FRONT") => (plain, &["front"][..]),
            Some("BACK") => (plain, &["back"][..]),
            _ => (plain, &["front", "back"][..]),
        },
        None if name.starts_with("glStencil") => (name, &["front", "back"][..]),
        None => return vec![(name.to_owned(), arguments.into())],
    };
    let numbered = |face| {
        (0..)
            .zip(&arguments)
            .map(move |(at, value)| (format!("{name} {face} {at}"), value.clone()))
    };
    faces.iter().flat_map(numbered).collect()
}

/// A word for each leaf, with numbers in the classes that drivers tell apart.
fn words(path: &str, json: &Value) -> Vec<String> {
    let under = |key: &dyn std::fmt::Display, json| words(&format!("{path}/{key}"), json);
    match json {
        Value::Object(members) => members
            .iter()
            .flat_map(|(key, it)| under(key, it))
            .collect(),
        // A longer list is data, not arguments.
        Value::Array(items) if items.len() > 12 => vec![path.to_owned()],
        Value::Array(items) => (0..)
            .zip(items)
            .flat_map(|(at, it)| under(&at, it))
            .collect(),
        Value::Number(number) => {
            let borders = [0.0, 1.0, 16.0, 128.0, 255.0, 256.0];
            let number = number.as_f64().unwrap_or_default();
            let class = borders.iter().filter(|&&border| border <= number).count();
            vec![format!("{path}#{class}")]
        }
        Value::Null | Value::Bool(_) | Value::String(_) => vec![format!("{path}={json}")],
    }
}
