//! Keeping the JSON Schema short: each kind of value is defined once.

use serde_json::{Map, Value as Json, json};

/// Any one of `forms`. Nested choices are flattened, because editors explain those badly.
pub fn any_of<const N: usize>(forms: [Json; N]) -> Json {
    let flat = forms.into_iter().flat_map(|form| match &form["anyOf"] {
        Json::Array(nested) if form["title"].is_null() => nested.clone(),
        _ => vec![form],
    });
    json!({ "anyOf": flat.collect::<Json>() })
}

/// Moves each schema that has a title into `definitions`, and leaves a reference in its place.
pub fn hoist(schema: &mut Json, definitions: &mut Map<String, Json>) {
    match schema {
        Json::Array(items) => items.iter_mut().for_each(|item| hoist(item, definitions)),
        Json::Object(members) => {
            members
                .values_mut()
                .for_each(|value| hoist(value, definitions));
            if let Some(Json::String(title)) = members.shift_remove("title") {
                // A description belongs to the place of use.
                let description = members.shift_remove_entry("description");
                let reference = ("$ref".to_owned(), json!(format!("#/definitions/{title}")));
                let in_its_place = description.into_iter().chain([reference]).collect();
                definitions.insert(title, std::mem::replace(members, in_its_place).into());
            }
        }
        _ => {}
    }
}
