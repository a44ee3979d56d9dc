//! The variants that a command works on.

mod filter;
mod generated;
mod lookup;
mod paths;
mod quick;
mod resolve;

use std::borrow::Cow;
use std::collections::VecDeque;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use stencilcheck_oracle::CaseFile;
use stencilcheck_oracle::internal::case::Case;
use stencilcheck_oracle::internal::file::expanded_case;
use stencilcheck_oracle::internal::implementation::{Api, Implementation};

pub use filter::nothing_selected;
pub use generated::Random;

use crate::generate::states::State;
use crate::process::DriverArgs;
use crate::results::pattern::Pattern;
use crate::results::selected::Selected;
use crate::system::error::{Error, Result};
use crate::system::locked;
use lookup::no_match;
use paths::name_of;

#[derive(Clone, Debug, Default, clap::Args)]
pub struct SelectionArgs {
    /// Files, folders, names as any command prints them, or `*` patterns; `-` reads a case from
    /// standard input.
    /// For a command that takes several cases, the default is the built-in suite
    #[arg(value_name = "SELECTION")]
    pub selection: Vec<PathBuf>,
    /// Also select the names in this file, one a line
    #[arg(long, value_name = "FILE")]
    pub caselist: Vec<PathBuf>,
    /// Keep only the cases that match this name or pattern, such as one variant of a file
    #[arg(long, value_name = "PATTERN")]
    pub only: Vec<String>,
    /// Leave out the cases that match this name or pattern; one that begins with an API, on that API
    #[arg(long, value_name = "PATTERN")]
    pub exclude: Vec<String>,
    /// Keep only the cases that test this rule (see `list --rules`)
    #[arg(long, value_name = "RULE")]
    pub rule: Vec<String>,
    /// Keep a fixed subset that touches every rule; of your own files, two variants each
    #[arg(long)]
    pub quick: bool,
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
    origin: Origin,
}

#[derive(Clone, Copy)]
enum Origin {
    File { source: usize, variant: usize },
    Sweep(State),
    Fuzz(Random),
}

/// Valid variants, in a stable order.
#[derive(Default)]
pub struct Selection {
    sources: Vec<Source>,
    entries: Vec<Entry>,
    /// Those that a filter took out again.
    left_out: Vec<String>,
    case_lists: Vec<PathBuf>,
    record: Selected,
    /// On patterns that matched nothing.
    notes: Vec<String>,
    /// Those that the selecting names began with.
    named_apis: Vec<Api>,
    /// For a command that works on one API: the one that was given or named.
    api: Option<Api>,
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

    pub fn record(&self) -> &Selected {
        &self.record
    }

    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// The driver to imagine where none is opened.
    pub fn nominal(&self, case: &Case) -> Implementation {
        self.api
            .map_or_else(|| case.nominal_implementation(), Implementation::nominal)
    }

    /// Without `--api`, a name such as `gles3.op.keep` runs where it says.
    pub fn driver_args(&self, given: &DriverArgs) -> DriverArgs {
        let mut args = given.clone();
        if args.api.is_empty() {
            let named = Api::KNOWN
                .iter()
                .filter(|api| self.named_apis.contains(api));
            args.api = named.map(Api::to_string).collect();
        }
        args
    }

    pub fn sweep_state(&self, index: usize) -> Option<State> {
        match self.entries[index].origin {
            Origin::Sweep(state) => Some(state),
            Origin::File { .. } | Origin::Fuzz(_) => None,
        }
    }

    /// Whether the case leaves out what the driver lacks.
    pub fn depends_on_driver(&self, index: usize) -> bool {
        matches!(self.entries[index].origin, Origin::Fuzz(_))
    }

    /// The name of the variant's file.
    pub fn family(&self, index: usize) -> &str {
        match self.entries[index].origin {
            Origin::File { source, .. } => &self.sources[source].name,
            Origin::Sweep(_) | Origin::Fuzz(_) => self.name(index),
        }
    }

    /// Where there is no driver to ask.
    pub fn case(&self, index: usize) -> Result<Case> {
        match self.entries[index].origin {
            Origin::File {
                source, variant, ..
            } => Ok(expanded_case(&*self.parsed(source)?, variant)?),
            Origin::Sweep(state) => Ok(state.case(self.api.unwrap_or(Api::Gl))),
            Origin::Fuzz(random) => {
                let api = self.api.unwrap_or(Api::Gl);
                let case = random.case(&Implementation::nominal(api));
                Ok(Case {
                    apis: vec![api],
                    ..case
                })
            }
        }
    }

    pub fn case_on(&self, index: usize, implementation: &Implementation) -> Result<Case> {
        match self.entries[index].origin {
            Origin::Fuzz(random) => Ok(random.case(implementation)),
            Origin::Sweep(state) => Ok(state.case(implementation.api)),
            Origin::File { .. } => self.case(index),
        }
    }

    /// The file that the variant comes from, unless it is generated.
    pub fn file(&self, index: usize) -> Result<Option<Arc<CaseFile>>> {
        match self.entries[index].origin {
            Origin::File { source, .. } => self.parsed(source).map(Some),
            Origin::Sweep(_) | Origin::Fuzz(_) => Ok(None),
        }
    }

    fn parsed(&self, source: usize) -> Result<Arc<CaseFile>> {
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
        Ok(file)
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
        let Entry { name, origin } = &self.entries[index];
        let Origin::File { source, .. } = origin else {
            return vec![name.clone()];
        };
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
            let alone = if path == Path::new("-") || !path.exists() {
                family.clone()
            } else {
                name_of(path, path)
            };
            arguments.extend(["--only".to_owned(), alone + &name[family.len()..]]);
        }
        arguments
    }
}
