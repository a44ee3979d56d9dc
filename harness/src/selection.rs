//! From the command line's files, folders, names and patterns to a list of variants.

use std::borrow::Cow;
use std::collections::{BTreeMap, HashMap, HashSet, VecDeque};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use stencilcheck_oracle::CaseFile;
use stencilcheck_oracle::internal::{
    Case, expanded_case, limits, nearest, printable, validated_case,
};
use wildmatch::WildMatch;

use crate::case_paths::{case_files_under, name_of};
use crate::error::{Error, Result};
use crate::{baseline, files, lists};

#[derive(Clone, Debug, Default, clap::Args)]
pub struct SelectionArgs {
    /// Files, folders, built-in names or `*` patterns; `-` reads a case from standard input.
    /// The default is the built-in suite
    #[arg(value_name = "SELECTION")]
    pub selection: Vec<PathBuf>,
    /// Also select the names in this file, one a line
    #[arg(long, value_name = "FILE")]
    pub caselist: Vec<PathBuf>,
    /// Keep only the cases that match this name or pattern, such as one variant of a file
    #[arg(long, value_name = "PATTERN")]
    pub only: Vec<String>,
    /// Leave out the cases that match this name or pattern
    #[arg(long, value_name = "PATTERN")]
    pub exclude: Vec<String>,
    /// Keep only the cases that test this rule (see `list --rules`)
    #[arg(long, value_name = "RULE")]
    pub rule: Vec<String>,
}

/// A pattern matches a whole name, or its first segments.
pub struct Pattern(WildMatch, WildMatch);

impl Pattern {
    pub fn new(text: &str) -> Pattern {
        Pattern(WildMatch::new(text), WildMatch::new(&format!("{text}.*")))
    }

    pub fn matches(&self, name: &str) -> bool {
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
        names
            .iter()
            .map(|name| cut(name))
            .collect::<std::collections::BTreeSet<_>>(),
    );
    near.extend(
        names
            .iter()
            .filter(|name| wanted.len() > 2 && name.contains(wanted))
            .take(3),
    );
    near.dedup();
    near.truncate(4);
    let hint = if near.is_empty() {
        String::new()
    } else {
        format!("; near names: {}", near.join(", "))
    };
    printable(&format!("`{wanted}` matches no {what}{hint}"))
}

struct Source {
    name: String,
    /// As errors show it.
    shown: String,
    /// `None` for a built-in file.
    path: Option<PathBuf>,
    /// Kept in place of the parsed file, which is many times larger.
    bytes: Cow<'static, [u8]>,
}

#[derive(Clone)]
struct Entry {
    name: String,
    source: usize,
    variant: usize,
}

/// Valid variants, in a stable order.
#[derive(Default)]
pub struct Selection {
    sources: Vec<Source>,
    entries: Vec<Entry>,
    /// Those that a filter took out again.
    left_out: Vec<String>,
    case_lists: Vec<PathBuf>,
    recently_parsed: Mutex<VecDeque<(usize, Arc<CaseFile>)>>,
}

impl Selection {
    /// Reports every bad file and name at once.
    pub fn resolve(args: &SelectionArgs) -> Result<Selection> {
        let (mut selection, mut errors) = (Selection::default(), Vec::new());
        let mut wanted: Vec<(String, Option<(String, lists::Row)>)> = Vec::new();
        let mut seen = HashSet::new();
        for argument in &args.selection {
            if argument == Path::new("-") || argument.symlink_metadata().is_ok() {
                selection.add_path(argument, &mut seen, &mut errors);
            } else {
                wanted.push((argument.to_string_lossy().into_owned(), None));
            }
        }
        selection.case_lists = args.caselist.clone();
        for path in &args.caselist {
            let rows = lists::rows(&baseline::read_list(path)?)
                .into_iter()
                .filter(|row| !row.fields.is_empty());
            wanted.extend(rows.map(|row| {
                (
                    row.fields[0].clone(),
                    Some((path.display().to_string(), row)),
                )
            }));
        }
        if args.selection.is_empty() && args.caselist.is_empty() {
            wanted.push(("*".to_owned(), None));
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

    fn add_built_in(
        &mut self,
        wanted: &[(String, Option<(String, lists::Row)>)],
        errors: &mut Vec<String>,
    ) -> Result {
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
        for (text, listed) in wanted {
            if errors.len() == enough_errors {
                break;
            }
            // A second field is usually a status or a note, but a name there would be lost.
            if let Some((path, row)) = listed
                && let Some(second) = row.fields.get(1)
                && (by_name.contains_key(second.as_str())
                    || self.sources.iter().any(|source| source.name == *second))
            {
                errors.push(row.error(path, 1, "a case list has one name a line"));
                continue;
            }
            // A result of a run on several APIs can be pasted as it is.
            let (name, matches_all): (&str, _) = (baseline::without_api(text), 0..all.len());
            let pattern = Pattern::new(name);
            let matched: Vec<usize> = match by_name.get(name) {
                Some(&index) => vec![index],
                None => matches_all
                    .filter(|&index| pattern.matches(&all[index].name))
                    .collect(),
            };
            matched.iter().for_each(|&index| chosen[index] = true);
            if matched.is_empty() {
                let what = if listed.is_some() {
                    "built-in case"
                } else {
                    "file, folder or built-in case"
                };
                let cause = no_match(text, what, all.iter().map(|entry| entry.name.as_str()));
                errors.push(
                    listed
                        .as_ref()
                        .map_or(cause.clone(), |(path, row)| row.error(path, 0, &cause)),
                );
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

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub fn name(&self, index: usize) -> &str {
        &self.entries[index].name
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.entries.iter().map(|entry| entry.name.as_str())
    }

    pub fn left_out(&self) -> &[String] {
        &self.left_out
    }

    /// The name of the variant's file.
    pub fn family(&self, index: usize) -> &str {
        &self.sources[self.entries[index].source].name
    }

    pub fn case(&self, index: usize) -> Result<Case> {
        let Entry {
            source, variant, ..
        } = self.entries[index];
        let mut recent = self
            .recently_parsed
            .lock()
            .unwrap_or_else(PoisonError::into_inner);
        let file = match recent.iter().find(|(parsed, _)| *parsed == source) {
            Some((_, file)) => file.clone(),
            None => {
                let file = Arc::new(CaseFile::parse(
                    &self.sources[source].shown,
                    &self.sources[source].bytes,
                )?);
                recent.push_front((source, file.clone()));
                recent.truncate(4);
                file
            }
        };
        drop(recent);
        Ok(expanded_case(&file, variant)?)
    }

    /// For a command that takes one case.
    pub fn only_case(&self, command: &str) -> Result<Case> {
        match self.len() {
            1 => self.case(0),
            count => Err(Error::input(format!(
                "`{command}` takes one case, and the selection has {count}; pick one, as in --only {}",
                self.name(0)
            ))),
        }
    }

    /// The files that were read.
    pub fn paths(&self) -> Vec<&Path> {
        self.sources
            .iter()
            .filter_map(|source| source.path.as_deref())
            .chain(self.case_lists.iter().map(PathBuf::as_path))
            .collect()
    }

    /// The arguments that select just this variant.
    pub fn arguments_for(&self, index: usize) -> Vec<String> {
        let Entry { name, source, .. } = &self.entries[index];
        let Source {
            path: Some(path),
            name: family,
            ..
        } = &self.sources[*source]
        else {
            return vec![name.clone()];
        };
        let mut arguments = vec![path.to_string_lossy().into_owned()];
        if name != family {
            // Alone, the file is not named after the folder that it was found in.
            let alone = if path == Path::new("-") {
                family.clone()
            } else {
                name_of(path, path)
            };
            arguments.extend(["--only".to_owned(), alone + &name[family.len()..]]);
        }
        arguments
    }
}

fn entries_of(name: &str, source: usize, file: &CaseFile) -> impl Iterator<Item = Entry> {
    (0..file.variants()).map(move |variant| Entry {
        name: format!("{name}{}", file.variant_suffix(variant)),
        source,
        variant,
    })
}
