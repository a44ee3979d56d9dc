//! The borders that the compiler does not enforce.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use regex::Regex;
use walkdir::WalkDir;

type Module = Vec<String>;

/// For each module of a crate, the siblings that it or its children name.
fn imports(source: &Path) -> BTreeMap<Module, BTreeSet<Module>> {
    let path = Regex::new(r"\b(crate|super)((?:::\w+)+)").unwrap();
    let mut imports = BTreeMap::<Module, BTreeSet<Module>>::new();
    let files = WalkDir::new(source).into_iter().map(Result::unwrap);
    for file in files.filter(|file| file.path().extension() == Some("rs".as_ref())) {
        let name = file.path().strip_prefix(source).unwrap().with_extension("");
        let parts = name.iter().map(|part| part.to_str().unwrap().to_owned());
        let own: Module = parts.filter(|part| part != "mod").collect();
        let text = std::fs::read_to_string(file.path()).unwrap();
        for found in path.captures_iter(text.split("#[cfg(test)]").next().unwrap()) {
            let mut named = match &found[1] {
                "super" => own[..own.len() - 1].to_vec(),
                _ => Vec::new(),
            };
            named.extend(found[2].split("::").skip(1).map(str::to_owned));
            if let Some(at) = own.iter().zip(&named).position(|(one, other)| one != other) {
                let siblings = imports.entry(own[..=at].to_vec()).or_default();
                siblings.insert(named[..=at].to_vec());
            }
        }
    }
    imports
}

#[test]
fn no_modules_import_each_other_in_a_circle() {
    for source in [
        "src",
        "plan/src",
        "gl/src",
        "layer/src",
        "answers/src",
        "web/src",
        "../oracle/src",
    ] {
        let mut left = imports(&Path::new(env!("CARGO_MANIFEST_DIR")).join(source));
        assert!(left.len() > 2, "{source}");
        loop {
            let before = left.clone();
            left.retain(|module, named| {
                named.retain(|other| before.contains_key(other));
                !named.is_empty() && before.values().any(|named| named.contains(module))
            });
            if left == before {
                break;
            }
        }
        assert!(left.is_empty(), "{source}: {left:?}");
    }
}
