//! From the command line's files, folders, names and patterns to a selection.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::path::{Path, PathBuf};

use stencilcheck_oracle::CaseFile;
use stencilcheck_oracle::internal::file::{doubts, limits, printable, validated_case};
use stencilcheck_oracle::internal::implementation::Api;

use super::generated::{fuzz_entry, sweep_entries};
use super::lookup::{Index, split_apis};
use super::paths::{case_files_under, name_of};
use super::{Entry, Origin, Pattern, Selection, SelectionArgs, Source, no_match};
use crate::results::names::split_api;
use crate::system::error::{Error, Result};
use crate::system::files;
use crate::system::lists;
use crate::system::terminal::remark;

/// A name or pattern.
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
    /// For a command that has no `--api`.
    pub fn resolve(args: &SelectionArgs) -> Result<Selection> {
        Selection::on_one_api(args, None)
    }

    /// For a command that works on one API, and has no results to put notes in.
    pub fn on_one_api(args: &SelectionArgs, given: Option<Api>) -> Result<Selection> {
        let mut selection = Selection::on_each_api(args)?;
        selection.settle_on(given)?;
        Ok(selection)
    }

    /// Takes the API that was given, or else the one that the names agree on, and prints the notes.
    pub fn settle_on(&mut self, given: Option<Api>) -> Result {
        let named = &mut self.named_apis;
        if named.iter().any(|&api| api != named[0]) {
            named.clear();
        }
        self.api = given.or(named.first().copied());
        for note in &self.notes {
            remark(&format!("note: {note}"));
        }
        self.narrow_to(self.api)
    }

    /// States of the sweep, whose patterns may leave `sweep.` out.
    pub fn of_sweep(patterns: &[String], exclude: &[String]) -> Result<Selection> {
        let entries: Vec<Entry> = sweep_entries().collect();
        let index = Index::new(entries.iter().map(|entry| entry.name.as_str()));
        let in_full = |text: &String| {
            let longer = match split_api(text) {
                Some((api, rest)) => format!("{api}.sweep.{rest}"),
                None => format!("sweep.{text}"),
            };
            let count = |text| index.find(text).map_or(0, |found| found.positions.len());
            if count(&longer) > count(text) {
                longer.clone()
            } else {
                text.clone()
            }
        };
        let args = SelectionArgs {
            only: patterns.iter().map(in_full).collect(),
            exclude: exclude.iter().map(in_full).collect(),
            ..SelectionArgs::default()
        };
        if let Some(stray) = args.only.iter().find(|text| index.find(text).is_none()) {
            return Err(Error::input(no_match(
                stray,
                "state of the sweep",
                index.names(),
            )));
        }
        let mut selection = Selection {
            entries,
            ..Selection::default()
        };
        selection.record.names.push("sweep".to_owned());
        selection.filter(&args)?;
        Ok(selection)
    }

    /// For a run, which applies each API's exclusions. Reports every bad file and name at once.
    pub fn on_each_api(args: &SelectionArgs) -> Result<Selection> {
        let (mut selection, mut errors) = (Selection::default(), Vec::new());
        let mut wanted = Vec::new();
        let mut seen = HashSet::new();
        for argument in &args.selection {
            if argument == Path::new("-") || argument.symlink_metadata().is_ok() {
                selection.add_path(argument, &mut seen, &mut errors);
            } else if let Some(json) = argument.to_str().filter(|text| text.starts_with('{')) {
                let name = format!("argument_{}", selection.sources.len() + 1);
                let added = selection.add_source(
                    name.clone(),
                    format!("<{name}>"),
                    argument.clone(),
                    json.into(),
                );
                errors.extend(added.err().iter().flat_map(Error::messages));
            } else {
                wanted.push(Wanted::argument(argument.to_string_lossy()));
            }
        }
        selection.case_lists = args.caselist.clone();
        for path in &args.caselist {
            let is_case = |name: &str| selection.names().any(|own| own == name);
            for row in lists::rows(&files::read_list(path)?, is_case) {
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
            selection.add_named(&wanted, &mut errors)?;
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
            let mut any_name = name_of(root, &root.join("x.json"));
            any_name.pop();
            self.record.files.push(any_name + "*");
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
        if root == path {
            self.record.files.push(name.clone());
        }
        self.add_source(name, shown, path, bytes)
    }

    /// `path` is the argument that selects it.
    fn add_source(&mut self, name: String, shown: String, path: PathBuf, bytes: Vec<u8>) -> Result {
        let file = CaseFile::parse(&shown, &bytes)?;
        (0..file.variants()).try_for_each(|variant| validated_case(&file, variant).map(drop))?;
        for doubt in doubts(&file) {
            remark(&format!("warning: {doubt}"));
        }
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

    /// A name that only the given files have picks among their cases.
    fn add_named(&mut self, wanted: &[Wanted], errors: &mut Vec<String>) -> Result {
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
        // Generated cases come only when asked for by name: `*` is the suite.
        let in_suite = all.len();
        let bare = wanted
            .iter()
            .map(|Wanted { text, .. }| split_apis(text).map_or(&**text, |(_, rest)| rest));
        if bare
            .clone()
            .any(|text| text.split('.').next() == Some("sweep"))
        {
            all.extend(sweep_entries());
        }
        let mut seen = HashSet::new();
        all.extend(
            bare.filter(|&text| seen.insert(text))
                .filter_map(fuzz_entry),
        );

        let [suite, generated, own] = [&all[..in_suite], &all[in_suite..], &self.entries]
            .map(|entries| Index::new(entries.iter().map(|entry| entry.name.as_str())));
        let mut picked = Vec::new();
        let mut chosen = vec![false; all.len()];
        let enough_errors = errors.len() + lists::MOST_ERRORS;
        for Wanted { text, listed } in wanted {
            if errors.len() == enough_errors {
                break;
            }
            // A second field is usually a status or a note, but a name there would be lost.
            if let Some((path, row)) = listed
                && let Some(second) = row.fields.get(1)
                && second.contains('.')
                && [&suite, &generated, &own]
                    .iter()
                    .any(|index| index.find(second).is_some())
            {
                errors.push(row.error(
                    &path.to_string_lossy(),
                    1,
                    "a case list has one name a line",
                ));
                continue;
            }
            let find = |index: &Index, start| index.find(text).map(|found| (found, start));
            let found = find(&suite, Some(0))
                .or_else(|| find(&own, None))
                .or_else(|| find(&generated, Some(in_suite)));
            let Some((found, start)) = found else {
                let names = suite.names().chain(own.names()).chain(generated.names());
                errors.push(match listed {
                    Some((path, row)) => row.error(
                        &path.to_string_lossy(),
                        0,
                        &no_match(text, "built-in case", names),
                    ),
                    None => no_match(text, "file, folder or built-in case", names),
                });
                continue;
            };
            self.named_apis.extend(found.apis);
            match start {
                Some(start) => {
                    found
                        .positions
                        .iter()
                        .for_each(|position| chosen[start + position] = true);
                    self.record.names.push(found.pattern.to_owned());
                }
                None => picked.push(found.pattern.to_owned()),
            }
        }
        if !picked.is_empty() {
            let is_picked = Pattern::any_of(&picked);
            self.keep(|_, name| is_picked(name));
            self.record.files = picked;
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
            if let Origin::File { source, .. } = entry.origin
                && let Some(first) = first_with.insert(&entry.name, source)
            {
                clashes.entry((source, first)).or_insert(&entry.name);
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
}

fn entries_of(name: &str, source: usize, file: &CaseFile) -> impl Iterator<Item = Entry> {
    (0..file.variants()).map(move |variant| Entry {
        name: format!("{name}{}", file.variant_suffix(variant)),
        origin: Origin::File { source, variant },
    })
}
