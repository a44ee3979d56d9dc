//! Narrowing a selection with `--only`, `--exclude`, `--rule` and `--quick`.

use std::collections::BTreeSet;

use stencilcheck_oracle::internal::implementation::Api;

use super::lookup::Index;
use super::{Pattern, Selection, SelectionArgs, no_match};
use crate::results::names::split_api;
use crate::system::error::{Error, Result};

impl Selection {
    /// An exclusion for one API is only recorded, since the API is not known yet.
    pub(super) fn filter(&mut self, args: &SelectionArgs) -> Result {
        let index = Index::new(self.entries.iter().map(|entry| entry.name.as_str()));
        let stray = |text| no_match(text, "selected case", index.names());
        for text in &args.only {
            let found = index.find(text).ok_or_else(|| Error::input(stray(text)))?;
            self.record.only.push(found.pattern.to_owned());
            self.named_apis.extend(found.apis);
        }
        for text in &args.exclude {
            let (apis, pattern) = match index.find(text) {
                Some(found) => (found.apis, found.pattern),
                None => {
                    self.notes.push(format!("--exclude {}", stray(text)));
                    // It may still excuse a case that has gone since an older run.
                    split_api(text).map_or((Vec::new(), &**text), |(api, rest)| (vec![api], rest))
                }
            };
            if apis.is_empty() {
                self.record.exclude.push(pattern.to_owned());
            }
            for api in apis {
                let on_api = self.record.exclude_on.entry(api.to_string());
                on_api.or_default().push(pattern.to_owned());
            }
        }
        let (is_wanted, is_excluded) = (
            Pattern::any_of(&self.record.only),
            Pattern::any_of(&self.record.exclude),
        );
        self.keep(|_, name| (args.only.is_empty() || is_wanted(name)) && !is_excluded(name));
        if args.quick {
            let is_quick = (0..self.len()).map(|index| self.is_quick(index));
            let is_quick = is_quick.collect::<Result<Vec<_>>>()?;
            self.keep(|index, _| is_quick[index]);
            self.record.quick = true;
        }
        self.filter_by_rules(&args.rule)?;
        self.check_not_empty()
    }

    fn filter_by_rules(&mut self, patterns: &[String]) -> Result {
        if patterns.is_empty() {
            return Ok(());
        }
        self.record.rules = patterns.to_vec();
        let is_wanted = Pattern::any_of(patterns);
        let (mut keep, mut seen) = (Vec::new(), BTreeSet::new());
        for index in 0..self.len() {
            let rules = self.case(index)?.rules;
            keep.push(rules.iter().any(|rule| is_wanted(rule)));
            seen.extend(rules);
        }
        self.keep(|index, _| keep[index]);
        for pattern in patterns {
            let compiled = Pattern::new(pattern);
            if !seen.iter().any(|rule| compiled.matches(rule)) {
                let known = stencilcheck_cases::rules().map(|rule| rule.id);
                let stray = no_match(pattern, "rule of the selected cases", known);
                if self.entries.is_empty() {
                    return Err(Error::input(stray));
                }
                self.notes.push(format!("--rule {stray}"));
            }
        }
        Ok(())
    }

    /// Applies the exclusions for `api`, or with none those for any.
    pub(super) fn narrow_to(&mut self, api: Option<Api>) -> Result {
        for api in api.map_or(Api::KNOWN.to_vec(), |api| vec![api]) {
            let is_excluded = self.record.excludes_on(api.name());
            self.keep(|_, name| !is_excluded(name));
        }
        self.check_not_empty()
    }

    pub(super) fn keep(&mut self, is_kept: impl Fn(usize, &str) -> bool) {
        for (index, entry) in std::mem::take(&mut self.entries).into_iter().enumerate() {
            if is_kept(index, &entry.name) {
                self.entries.push(entry)
            } else {
                self.left_out.push(entry.name)
            }
        }
    }

    fn check_not_empty(&self) -> Result {
        match self.entries.is_empty() {
            true => Err(nothing_selected()),
            false => Ok(()),
        }
    }
}

pub fn nothing_selected() -> Error {
    Error::input("the selection matches no case: all of it is excluded, or the case list is empty")
}
