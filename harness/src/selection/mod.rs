//! The variants that a command works on.

mod paths;
mod pattern;
mod resolve;

use std::borrow::Cow;
use std::collections::VecDeque;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use stencilcheck_oracle::CaseFile;
use stencilcheck_oracle::internal::{Case, expanded_case};

pub use pattern::{Pattern, no_match};

use crate::driver::locked;
use crate::error::{Error, Result};
use paths::name_of;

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

struct Source {
    name: String,
    /// As errors show it.
    shown: String,
    /// `None` for a built-in file.
    path: Option<PathBuf>,
    /// Kept in place of the parsed file, which is many times larger.
    bytes: Cow<'static, [u8]>,
}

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
        let mut recent = locked(&self.recently_parsed);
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
