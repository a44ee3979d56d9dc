//! What a case brings that can be read from it.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::Value;
use stencilcheck_oracle::internal::case::StepKind;
use stencilcheck_oracle::internal::implementation::{Api, Implementation};

use super::Variant;
use super::cover::Class;

/// Each counts once for every API that can run the case.
pub fn of(variant: &Variant, mut add: impl FnMut(Class, (&str, &str))) {
    let Variant { name, file, case } = variant;
    let values = name[file.len()..].split('.').enumerate().skip(1);
    let mut all = vec![(Class::File, file.to_string())];
    all.extend(case.rules.iter().map(|rule| (Class::Rule, rule.clone())));
    all.extend(values.map(|(at, value)| (Class::Value, format!("{file} {at} {value}"))));
    all.extend(pairs(variant).into_iter().map(|pair| (Class::Pair, pair)));
    for api in Api::ALL {
        if Implementation::nominal(api).supports(case).is_ok() {
            for (class, text) in &all {
                add(*class, (api.name(), text));
            }
        }
    }
}

/// Each command with each of its arguments, the state that is set, the framebuffer, and the command
/// before it.
fn pairs(variant: &Variant) -> BTreeSet<String> {
    let framebuffer = words("", &variant.case.to_json()["framebuffer"]);
    let (mut state, mut previous, mut pairs) = (BTreeMap::new(), "", BTreeSet::new());
    for step in &variant.case.steps {
        let (name, json) = (step.name(), step.to_json());
        let own = words(name, &json[name]);
        if step.kind() == StepKind::State {
            // The first argument tells a face or a capability.
            let subject = own
                .first()
                .cloned()
                .filter(|_| name.ends_with("able") || name.contains("Separate"));
            state.insert((name, subject), own);
        } else if name != "expect" {
            let beside = own
                .iter()
                .chain(&framebuffer)
                .chain(state.values().flatten());
            pairs.extend(beside.map(|word| format!("{name} {word}")));
            pairs.insert(format!("{name} after {previous}"));
            previous = name;
        }
    }
    pairs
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
