//! Lines of a baseline, a skips list or a flakes list that apply to no case.

use std::collections::HashSet;
use std::sync::LazyLock;

use stencilcheck_oracle::internal::implementation::Api;

use super::Gate;
use super::expressions::Expressions;
use crate::generate::states::{STATES, State};
use crate::results::names::{is_generated, without_api};
use crate::run::selection::{Random, Selection};
use crate::system::error::Result;

/// A team's list may be mostly for other suites.
const MOST_EXPRESSIONS: usize = 10;

static SWEEP: LazyLock<HashSet<String>> =
    LazyLock::new(|| (0..STATES).map(|index| State(index).name()).collect());

impl Gate<'_> {
    /// One set of lists can serve the whole suite, a part of it, `sweep` and `fuzz`. So a line is
    /// held against the suite too, and not only against the command's own `names`.
    pub fn strays(
        &self,
        names: impl Iterator<Item = String>,
        is_prefixed: bool,
    ) -> Result<Vec<String>> {
        if !self.baseline.is_given() && self.skips.all.is_empty() && self.flakes.all.is_empty() {
            return Ok(Vec::new());
        }
        let mut known: HashSet<String> = names.collect();
        // `sweep` and `fuzz` cannot know the user's own files.
        let knows_files = known.iter().any(|name| !is_generated(name));
        known.extend(Selection::built_in()?.names().map(str::to_owned));
        let is_stray = |entry: &str| match without_api(entry) {
            name if known.contains(name) || known.contains(entry) => false,
            name if is_generated(name) => Random::named(name).is_none() && !SWEEP.contains(name),
            _ => knows_files,
        };
        let entries = self.baseline.names().filter(|(.., name)| is_stray(name));
        let mut notes: Vec<String> = entries
            .map(|(path, line, name)| {
                format!(
                    "{}:{line}: the baseline entry `{}` names no case",
                    path.display(),
                    without_api(name)
                )
            })
            .collect();
        for (option, list) in [("--skips", &self.skips), ("--flakes", &self.flakes)] {
            notes.extend(unmatched(option, list, &known, knows_files, is_prefixed));
        }
        Ok(notes)
    }
}

fn unmatched(
    option: &str,
    list: &Expressions,
    known: &HashSet<String>,
    knows_files: bool,
    is_prefixed: bool,
) -> Vec<String> {
    let mut unused: HashSet<usize> = (0..list.all.len()).collect();
    let mentions = |index: &usize, word| list.all[*index].text.contains(word);
    let sweep = unused
        .iter()
        .any(|index| mentions(index, "sweep"))
        .then(|| &*SWEEP);
    // No list of names holds every case of `fuzz`.
    unused.retain(|index| !mentions(index, "fuzz") && (knows_files || mentions(index, "sweep")));
    for name in known.iter().chain(sweep.into_iter().flatten()) {
        if unused.is_empty() {
            break;
        }
        for index in Api::KNOWN
            .iter()
            .flat_map(|api| list.matching(api.name(), name, is_prefixed))
        {
            unused.remove(&index);
        }
    }
    let strays = list
        .all
        .iter()
        .enumerate()
        .filter(|(index, _)| unused.contains(index));
    let mut notes: Vec<String> = strays
        .take(MOST_EXPRESSIONS)
        .map(|(_, one)| format!("{}: `{}` matches no case", one.place, one.text))
        .collect();
    if unused.len() > MOST_EXPRESSIONS {
        notes.push(format!(
            "{} more lines of {option} match no case",
            unused.len() - MOST_EXPRESSIONS
        ));
    }
    notes
}
