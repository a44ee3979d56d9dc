//! Names with `*` in them, and what to say when one matches nothing.

use std::collections::BTreeSet;

use stencilcheck_oracle::internal::{nearest, printable};
use wildmatch::WildMatch;

/// A pattern matches a whole name, or its first segments.
pub struct Pattern(WildMatch, WildMatch);

impl Pattern {
    pub(super) fn new(text: &str) -> Pattern {
        Pattern(WildMatch::new(text), WildMatch::new(&format!("{text}.*")))
    }

    pub(super) fn matches(&self, name: &str) -> bool {
        self.0.matches(name) || self.1.matches(name)
    }

    pub fn any_of(texts: &[String]) -> impl Fn(&str) -> bool + use<> {
        let patterns: Vec<Pattern> = texts.iter().map(|text| Pattern::new(text)).collect();
        move |name| patterns.iter().any(|pattern| pattern.matches(name))
    }
}

/// The error for a name that matches none of `names`.
pub fn no_match<'a>(wanted: &str, what: &str, names: impl Iterator<Item = &'a str>) -> String {
    // A name is compared with as many segments of each as it has itself.
    let segments = wanted.split('.').count();
    let cut = |name: &'a str| {
        name.match_indices('.')
            .nth(segments - 1)
            .map_or(name, |(end, _)| &name[..end])
    };
    let names: Vec<&str> = names.collect();
    let mut near = nearest(
        wanted,
        names.iter().map(|name| cut(name)).collect::<BTreeSet<_>>(),
    );
    near.extend(
        names
            .iter()
            .filter(|name| wanted.len() > 2 && name.contains(wanted))
            .take(3),
    );
    let mut seen = BTreeSet::new();
    near.retain(|&name| seen.insert(name));
    near.truncate(4);
    let hint = if near.is_empty() {
        String::new()
    } else {
        format!("; near names: {}", near.join(", "))
    };
    printable(&format!("`{wanted}` matches no {what}{hint}"))
}
