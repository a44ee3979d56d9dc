//! From the command line's files, folders, names and patterns to a selection.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::path::{Path, PathBuf};

use stencilcheck_oracle::CaseFile;
use stencilcheck_oracle::internal::{limits, printable, validated_case};

use super::paths::{case_files_under, name_of};
use super::{Entry, Pattern, Selection, SelectionArgs, Source, no_match};
use crate::error::{Error, Result};
use crate::{baseline, files, lists};

/// A built-in name or pattern.
struct Wanted<'a> {
    text: String,
    /// The case list and the row that it stands in, unless it is an argument.
    listed: Option<(&'a Path, lists::Row)>,
}

impl Wanted<'_> {
    fn argument(text: impl Into<String>) -> Self {
        Wanted {
            text: text.into(),
            listed: None,
        }
    }
}

impl Selection {
    /// Reports every bad file and name at once.
    pub fn resolve(args: &SelectionArgs) -> Result<Selection> {
        let (mut selection, mut errors) = (Selection::default(), Vec::new());
        let mut wanted = Vec::new();
        let mut seen = HashSet::new();
        for argument in &args.selection {
            if argument == Path::new("-") || argument.symlink_metadata().is_ok() {
                selection.add_path(argument, &mut seen, &mut errors);
            } else {
                wanted.push(Wanted::argument(argument.to_string_lossy()));
            }
        }
        selection.case_lists = args.caselist.clone();
        for path in &args.caselist {
            for row in lists::rows(&files::read_list(path)?) {
                wanted.extend(row.fields.first().cloned().map(|text| Wanted {
                    text,
                    listed: Some((path, row)),
                }));
            }
        }
        if args.selection.is_empty() && args.caselist.is_empty() {
            wanted.push(Wanted::argument("*"));
        }
        if !wanted.is_empty() {
            selection.add_built_in(&wanted, &mut errors)?;
        }
        errors.extend(selection.name_clashes());
        if errors.is_empty() {
            selection.filter(args)?;
            return Ok(selection);
        }
        Err(Error::Input(errors))
    }

    pub fn built_in() -> Result<Selection> {
        Selection::resolve(&SelectionArgs::default())
    }

    fn add_path(&mut self, root: &Path, seen: &mut HashSet<PathBuf>, errors: &mut Vec<String>) {
        let mut paths = vec![root.to_owned()];
        if root != Path::new("-") && root.is_dir() {
            paths = case_files_under(root, errors);
            if paths.is_empty() {
                errors.push(printable(&format!(
                    "{}: the folder holds no .json file",
                    root.display()
                )));
            }
        }
        for path in paths
            .into_iter()
            .filter(|path| seen.insert(path.canonicalize().unwrap_or(path.clone())))
        {
            if let Err(error) = self.add_file(root, path) {
                errors.extend(error.messages());
            }
        }
    }

    fn add_file(&mut self, root: &Path, path: PathBuf) -> Result {
        let (name, shown) = match path == Path::new("-") {
            true => ("stdin".to_owned(), "<stdin>".to_owned()),
            false => (name_of(root, &path), path.display().to_string()),
        };
        let bytes = files::read(&path, limits::FILE_BYTES)?;
        let file = CaseFile::parse(&shown, &bytes)?;
        (0..file.variants()).try_for_each(|variant| validated_case(&file, variant).map(drop))?;
        self.entries
            .extend(entries_of(&name, self.sources.len(), &file));
        self.sources.push(Source {
            name,
            shown,
            path: Some(path),
            bytes: bytes.into(),
        });
        Ok(())
    }

    fn add_built_in(&mut self, wanted: &[Wanted], errors: &mut Vec<String>) -> Result {
        let mut all = Vec::new();
        for built_in in stencilcheck_cases::FILES {
            all.extend(entries_of(
                built_in.name,
                self.sources.len(),
                &CaseFile::parse(built_in.path, built_in.json)?,
            ));
            self.sources.push(Source {
                name: built_in.name.to_owned(),
                shown: built_in.path.to_owned(),
                path: None,
                bytes: built_in.json.into(),
            });
        }
        let by_name: HashMap<&str, usize> = all
            .iter()
            .enumerate()
            .map(|(index, entry)| (entry.name.as_str(), index))
            .collect();
        let mut chosen = vec![false; all.len()];
        let enough_errors = errors.len() + lists::MOST_ERRORS;
        for Wanted { text, listed } in wanted {
            if errors.len() == enough_errors {
                break;
            }
            // A second field is usually a status or a note, but a name there would be lost.
            if let Some((path, row)) = listed
                && let Some(second) = row.fields.get(1)
                && (by_name.contains_key(second.as_str())
                    || self.sources.iter().any(|source| source.name == *second))
            {
                errors.push(row.error(
                    &path.to_string_lossy(),
                    1,
                    "a case list has one name a line",
                ));
                continue;
            }
            // A result of a run on several APIs can be pasted as it is.
            let name = baseline::without_api(text);
            let pattern = Pattern::new(name);
            let matched: Vec<usize> = match by_name.get(name) {
                Some(&index) => vec![index],
                None => (0..all.len())
                    .filter(|&index| pattern.matches(&all[index].name))
                    .collect(),
            };
            matched.iter().for_each(|&index| chosen[index] = true);
            if matched.is_empty() {
                let cause =
                    |what| no_match(text, what, all.iter().map(|entry| entry.name.as_str()));
                errors.push(match listed {
                    Some((path, row)) => {
                        row.error(&path.to_string_lossy(), 0, &cause("built-in case"))
                    }
                    None => cause("file, folder or built-in case"),
                });
            }
        }
        self.entries.extend(
            all.into_iter()
                .zip(chosen)
                .filter_map(|(entry, is_chosen)| is_chosen.then_some(entry)),
        );
        Ok(())
    }

    /// One error for each pair of files.
    fn name_clashes(&self) -> Vec<String> {
        let (mut first_with, mut clashes) = (HashMap::new(), BTreeMap::new());
        for entry in &self.entries {
            if let Some(first) = first_with.insert(&entry.name, entry.source) {
                clashes.entry((entry.source, first)).or_insert(&entry.name);
            }
        }
        let describe = |((second, first), name): ((usize, usize), &String)| {
            printable(&format!(
                "{}:1:1: two cases have the name `{name}`: this one and {}",
                self.sources[second].shown, self.sources[first].shown
            ))
        };
        clashes.into_iter().map(describe).collect()
    }

    fn filter(&mut self, args: &SelectionArgs) -> Result {
        if let Some(stray) = args.only.iter().find(|only| {
            !self
                .names()
                .any(Pattern::any_of(std::slice::from_ref(only)))
        }) {
            return Err(Error::input(no_match(stray, "selected case", self.names())));
        }
        let (is_wanted, is_excluded, is_rule) = (
            Pattern::any_of(&args.only),
            Pattern::any_of(&args.exclude),
            Pattern::any_of(&args.rule),
        );
        let mut keep = Vec::new();
        for (index, name) in self.names().enumerate() {
            let by_name = (args.only.is_empty() || is_wanted(name)) && !is_excluded(name);
            keep.push(
                by_name
                    && (args.rule.is_empty()
                        || self.case(index)?.rules.iter().any(|rule| is_rule(rule))),
            );
        }
        for (entry, keep) in std::mem::take(&mut self.entries).into_iter().zip(keep) {
            if keep {
                self.entries.push(entry)
            } else {
                self.left_out.push(entry.name)
            }
        }
        match args.rule.first() {
            _ if !self.entries.is_empty() => Ok(()),
            Some(rule) => Err(Error::input(no_match(
                rule,
                "rule of the selected cases",
                stencilcheck_cases::rules().map(|rule| rule.id),
            ))),
            None => Err(Error::input(
                "the selection matches no case: all of it is excluded, or the case list is empty",
            )),
        }
    }
}

fn entries_of(name: &str, source: usize, file: &CaseFile) -> impl Iterator<Item = Entry> {
    (0..file.variants()).map(move |variant| Entry {
        name: format!("{name}{}", file.variant_suffix(variant)),
        source,
        variant,
    })
}
