//! Finding the names that a pattern matches, and what to say when one matches nothing.

use std::collections::BTreeSet;

use stencilcheck_oracle::internal::file::{nearest, printable};
use stencilcheck_oracle::internal::implementation::Api;

use crate::results::pattern::{Pattern, WILDCARDS};

/// Names with their positions, sorted for looking patterns up.
pub(super) struct Index<'a>(Vec<(&'a str, usize)>);

pub(super) struct Found<'a> {
    /// Those that the text began with, if any.
    pub apis: Vec<Api>,
    /// The rest of the text.
    pub pattern: &'a str,
    pub positions: Vec<usize>,
}

impl<'a> Index<'a> {
    pub fn new(names: impl Iterator<Item = &'a str>) -> Index<'a> {
        let mut sorted: Vec<(&str, usize)> = names.zip(0..).collect();
        sorted.sort_unstable();
        Index(sorted)
    }

    pub fn names(&self) -> impl Iterator<Item = &'a str> {
        self.0.iter().map(|&(name, _)| name)
    }

    /// Takes `text` as it stands if that matches, since a user's folder may be called `gles3`, and
    /// otherwise as a result of a run on several APIs.
    pub fn find<'t>(&self, text: &'t str) -> Option<Found<'t>> {
        let found = |apis, pattern| {
            let positions = self.matching(pattern);
            (!positions.is_empty()).then_some(Found {
                apis,
                pattern,
                positions,
            })
        };
        found(Vec::new(), text).or_else(|| {
            let (apis, rest) = split_apis(text)?;
            found(apis, rest)
        })
    }

    fn matching(&self, text: &str) -> Vec<usize> {
        let start = text.split(WILDCARDS).next().unwrap_or_default();
        let rest = &self.0[self.0.partition_point(|&(name, _)| name < start)..];
        let pattern = Pattern::new(text);
        let candidates = rest.iter().take_while(|(name, _)| name.starts_with(start));
        let matches = candidates.filter(|(name, _)| pattern.matches(name));
        matches.map(|&(_, position)| position).collect()
    }
}

/// The APIs of a first segment such as `gles3` or `gles*`, and the pattern after it.
pub(super) fn split_apis(text: &str) -> Option<(Vec<Api>, &str)> {
    let (first, rest) = text.split_once('.').unwrap_or((text, "*"));
    // Otherwise `*compat*`, meant for cases, could stand for a whole API.
    if first.starts_with(WILDCARDS) {
        return None;
    }
    let first = wildmatch::WildMatch::new(first);
    let apis = Api::KNOWN
        .into_iter()
        .filter(|api| first.matches(api.name()));
    let apis: Vec<Api> = apis.collect();
    (!apis.is_empty()).then_some((apis, rest))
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
