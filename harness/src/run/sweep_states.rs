//! States of the sweep as a workload.

use std::path::Path;

use stencilcheck_oracle::internal::case::Case;
use stencilcheck_oracle::internal::implementation::{Api, Implementation};

use super::Workload;
use super::selection::Selection;
use crate::generate::states::State;
use crate::process::Driver;
use crate::process::protocol::Job;
use crate::results::outcome::Outcome;
use crate::results::selected::Selected;
use crate::system::error::Result;
use crate::system::files;
use crate::system::terminal::counted;
use crate::triage::Suspect;

/// A driver that is wrong everywhere does not fill a folder.
const MOST_SAVED: usize = 16;

pub struct SweepStates<'a> {
    states: Vec<State>,
    selection: Selection,
    out: &'a Path,
}

impl<'a> SweepStates<'a> {
    pub fn new(selection: Selection, out: &'a Path) -> SweepStates<'a> {
        let states = (0..selection.len()).filter_map(|index| selection.sweep_state(index));
        SweepStates {
            states: states.collect(),
            selection,
            out,
        }
    }
}

impl Workload for SweepStates<'_> {
    fn len(&self) -> usize {
        self.states.len()
    }

    fn name(&self, index: usize) -> String {
        self.states[index].name()
    }

    fn case(&self, index: usize, implementation: &Implementation) -> Result<Case> {
        Ok(self.states[index].case(implementation.api))
    }

    fn job(&self, index: usize, _: &Implementation) -> Result<Job> {
        Ok(Job::Sweep(self.states[index]))
    }

    fn group(&self, index: usize) -> usize {
        self.states[index].group()
    }

    fn rerun_arguments(&self, index: usize) -> Vec<String> {
        vec!["sweep".to_owned(), self.name(index)]
    }

    fn selected(&self) -> Selected {
        self.selection.record().clone()
    }

    fn notes(&self) -> &[String] {
        self.selection.notes()
    }

    /// The name without its mask.
    fn family(&self, index: usize) -> String {
        let name = self.name(index);
        name[..name.rfind('.').unwrap_or(0)].to_owned()
    }

    fn smaller(&self, index: usize, api: Api, outcome: &Outcome) -> Vec<Case> {
        let state = self.states[index];
        let small = outcome
            .wrong_input
            .into_iter()
            .flat_map(|input| state.small_cases(api, input));
        small.chain([state.case(api)]).collect()
    }

    fn conclude(&self, driver: &Driver, failed: &[Suspect]) -> Result<Vec<String>> {
        let mut saved = Vec::from_iter(failed);
        saved.sort_by_key(|failed| failed.case.framebuffer.size);
        saved.truncate(MOST_SAVED);
        let save = |failed: &&Suspect| files::save_case(self.out, &failed.name, &failed.case);
        let paths = saved.iter().map(save).collect::<Result<Vec<_>>>()?;
        let example = paths
            .first()
            .map(|first| driver.command_line(&["run".to_owned(), first.display().to_string()]));
        Ok(Vec::from_iter(example.map(|example| {
            format!(
                "saved {} in {}; try: {example}",
                counted(saved.len(), "case"),
                self.out.display()
            )
        })))
    }
}
