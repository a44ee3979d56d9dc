//! JSON as people lay it out.

use serde_json::{Value as Json, json};

/// JSON with the spaces that people put in.
pub fn one_line(value: &Json) -> String {
    match value {
        Json::Array(items) => format!(
            "[{}]",
            items.iter().map(one_line).collect::<Vec<_>>().join(", ")
        ),
        Json::Object(members) if !members.is_empty() => {
            let members = members
                .iter()
                .map(|(key, value)| format!("{}: {}", json!(key), one_line(value)));
            format!("{{ {} }}", members.collect::<Vec<_>>().join(", "))
        }
        scalar => scalar.to_string(),
    }
}

/// With each member of a long object on a line of its own.
pub fn wrapped(value: &Json) -> String {
    let line = one_line(value);
    match value {
        Json::Object(members) if line.len() > 1000 => {
            let members = members
                .iter()
                .map(|(key, value)| format!("\n{}: {}", json!(key), wrapped(value)));
            format!(
                "{{{}\n}}",
                members.collect::<Vec<_>>().join(",").replace('\n', "\n  ")
            )
        }
        Json::Array(items) if line.len() > 1000 => {
            format!(
                "[{}]",
                items.iter().map(wrapped).collect::<Vec<_>>().join(", ")
            )
        }
        _ => line,
    }
}
