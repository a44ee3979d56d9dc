//! A case as places that hold named values: itself, each framebuffer and each step. All that is
//! known of a step's values comes from the table of steps.

use serde_json::{Map, Value as Json, json};
use stencilcheck_oracle::internal::case::enumerants::Primitive;
use stencilcheck_oracle::internal::case::{Case, Load, MAIN, Readback, Step, StepKind};
use stencilcheck_oracle::internal::implementation::{Format, Storage};

use super::symptom::family;

pub const CASE: &str = "case";
pub const FRAMEBUFFER: &str = "framebuffer";

#[derive(Clone, PartialEq)]
pub struct Site {
    /// The step's function, or one of the constants above.
    pub name: &'static str,
    /// What sites share that hold the same values: the name, or for a state call its family.
    pub owner: String,
    pub kind: Option<StepKind>,
    pub values: Map<String, Json>,
    /// The values that are the same as saying nothing.
    pub initial: Map<String, Json>,
}

fn object(json: Json) -> Map<String, Json> {
    match json {
        Json::Object(members) => members,
        _ => Map::new(),
    }
}

/// `shown` has the defaults that are worth an experiment. Any other key defaults to being absent.
fn record(name: &'static str, kind: Option<StepKind>, given: Json, shown: Json) -> Site {
    let (mut values, mut initial) = (object(shown.clone()), object(shown));
    for (key, value) in object(given) {
        initial.entry(&key).or_insert(Json::Null);
        values.insert(key, value);
    }
    Site {
        name,
        owner: name.to_owned(),
        kind,
        values,
        initial,
    }
}

fn arguments(step: &Step) -> Map<String, Json> {
    Step::parameters(step.name())
        .into_iter()
        .zip(step.arguments())
        .collect()
}

fn of_step(step: &Step) -> Site {
    let (name, kind) = (step.name(), Some(step.kind()));
    if let Step::Draw { .. } = step {
        return record(
            name,
            kind,
            step.arguments().remove(0),
            json!({ "mode": "TRIANGLES" }),
        );
    }
    Site {
        name,
        owner: if step.kind() == StepKind::State {
            family(step)
        } else {
            name.to_owned()
        },
        kind,
        values: arguments(step),
        initial: step.reset().as_ref().map(arguments).unwrap_or_default(),
    }
}

/// The steps first, then the framebuffers, then the case.
pub fn sites(case: &Case) -> Vec<Site> {
    let mut json = Case {
        steps: Vec::new(),
        ..case.clone()
    }
    .to_json();
    let others = object(json["framebuffers"].take())
        .into_iter()
        .map(|(_, one)| one);
    let usual = json!({ "format": "DEPTH24_STENCIL8", "storage": "RENDERBUFFER", "samples": 0 });
    let framebuffers = [json["framebuffer"].take()].into_iter().chain(others);
    let own = json!({ "fresh_context": json["fresh_context"], "earlier_context": json["earlier_context"], "context_flags": json["context_flags"], "load": json["load"], "readback": json["readback"] });
    (case.steps.iter().map(of_step))
        .chain(framebuffers.map(|one| record(FRAMEBUFFER, None, one, usual.clone())))
        .chain([record(CASE, None, own, json!({}))])
        .collect()
}

/// The case with other values at its sites. `None` if the format refuses them.
pub fn rebuilt(case: &Case, sites: Vec<Site>) -> Option<Case> {
    let (mut json, mut steps) = (case.to_json(), Vec::new());
    let mut names = case.all_framebuffers().map(|(name, _)| name).enumerate();
    for Site {
        name, mut values, ..
    } in sites
    {
        if name == CASE {
            json.as_object_mut()?.extend(values);
            json.as_object_mut()?.retain(|_, value| !value.is_null());
            continue;
        }
        if name == FRAMEBUFFER || name == "draw" {
            values.retain(|_, value| !value.is_null());
        }
        let mut arguments: Vec<Json> = values.values().cloned().collect();
        match name {
            FRAMEBUFFER => match names.next()? {
                (0, _) => json[FRAMEBUFFER] = values.into(),
                (_, own) => json["framebuffers"][own] = values.into(),
            },
            "draw" => steps.push(json!({ name: values })),
            _ if arguments.len() == 1 => steps.push(json!({ name: arguments.remove(0) })),
            _ => steps.push(json!({ name: arguments })),
        }
    }
    json["steps"] = steps.into();
    Case::from_json(&json.to_string()).ok()
}

/// What sort of value it is: its name, or the range in which a number lies.
pub fn class(value: &Json) -> String {
    let mask = value
        .as_str()
        .and_then(|text| u32::from_str_radix(text.strip_prefix("0x")?, 16).ok());
    match (value, mask, value.as_i64()) {
        (_, Some(u32::MAX | 0xFF), _) => "full".to_owned(),
        (_, Some(0), _) | (_, _, Some(0)) => "zero".to_owned(),
        (_, Some(0x100..), _) | (_, _, Some(0x100..)) => "wide".to_owned(),
        (_, Some(_), _) => "partial".to_owned(),
        (_, _, Some(..0)) => "negative".to_owned(),
        (Json::String(name), ..) => name.clone(),
        (Json::Array(bits), ..) if bits.iter().all(Json::is_string) => {
            Vec::from_iter(bits.iter().map(class)).join("|")
        }
        (Json::Bool(_) | Json::Null, ..) => value.to_string(),
        (Json::Number(_) | Json::Array(_) | Json::Object(_), ..) => ORDINARY.to_owned(),
    }
}

/// The class of any number, rectangle or pattern that is not special.
pub const ORDINARY: &str = "ordinary";

impl Site {
    /// The names that a parameter takes, if it takes names.
    pub fn choices(&self, parameter: &str) -> Vec<String> {
        fn names<T>(all: &[(&str, T)]) -> Vec<String> {
            all.iter().map(|(name, _)| (*name).to_owned()).collect()
        }
        match (self.name, parameter) {
            (CASE, "load") => names(&Load::NAMES),
            (CASE, "readback") => names(&Readback::NAMES),
            (FRAMEBUFFER, "format") => names(&Format::NAMES)
                .into_iter()
                .filter(|name| name.contains('8'))
                .collect(),
            (FRAMEBUFFER, "storage") => names(&Storage::NAMES[..6]),
            ("draw", "mode") => names(Primitive::NAMES),
            _ => Step::choices(self.name, parameter),
        }
    }

    /// Values to try in a parameter's place, the initial one first.
    pub fn alternatives(&self, parameter: &str) -> Vec<Json> {
        let (own, choices) = (&self.values[parameter], self.choices(parameter));
        let others = match own {
            _ if parameter == "samples" => vec![json!(0), json!(4)],
            Json::Array(_) if !choices.is_empty() => {
                choices.iter().map(|name| json!([name])).collect()
            }
            _ if !choices.is_empty() => choices.into_iter().map(Json::from).collect(),
            Json::String(text) if text.starts_with("0x") => {
                ["0xff", "0x0f", "0x00"].map(Json::from).into()
            }
            Json::Null if self.kind == Some(StepKind::Object) => vec![json!(MAIN)],
            Json::Bool(flag) => vec![json!(!flag)],
            Json::Number(number) if number.is_i64() => vec![json!(0), json!(1)],
            _ => Vec::new(),
        };
        let mut seen = vec![class(own)];
        let is_new = |other: &Json| {
            !seen.contains(&class(other)) && {
                seen.push(class(other));
                true
            }
        };
        // Two ordinary numbers are alike, but the initial one is always tried.
        let initial = self
            .initial
            .get(parameter)
            .filter(|&initial| initial != own);
        let others = others
            .into_iter()
            .filter(|other| initial.map(class) != Some(class(other)))
            .filter(is_new);
        initial.cloned().into_iter().chain(others).collect()
    }
}
