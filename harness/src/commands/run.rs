//! `run`: the oracle against the driver.

use std::collections::HashSet;
use std::path::Path;

use stencilcheck_oracle::internal::{Case, Implementation};

use crate::engine::{self, RunArgs, Workload};
use crate::error::{Result, Verdict};
use crate::selection::{Selection, SelectionArgs};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    selection: SelectionArgs,
    #[command(flatten)]
    run: RunArgs,
}

pub fn run(args: &Args) -> Result<Verdict> {
    engine::run(&Selection::resolve(&args.selection)?, &args.run)
}

impl Workload for Selection {
    fn len(&self) -> usize {
        Selection::len(self)
    }

    fn name(&self, index: usize) -> String {
        Selection::name(self, index).to_owned()
    }

    fn case(&self, index: usize, _: &Implementation) -> Result<Case> {
        Selection::case(self, index)
    }

    fn rerun_arguments(&self, index: usize) -> Vec<String> {
        [vec!["run".to_owned()], self.arguments_for(index)].concat()
    }

    /// One baseline can serve the whole suite, a part of it, `sweep` and `fuzz`.
    fn strangers<'a>(&self, mut names: Vec<&'a str>) -> Result<Vec<&'a str>> {
        let built_in = Selection::built_in()?;
        let known: HashSet<&str> = self
            .names()
            .chain(self.left_out().iter().map(String::as_str))
            .chain(built_in.names())
            .collect();
        names.retain(|name| {
            !known.contains(name) && !name.starts_with("sweep.") && !name.starts_with("fuzz.")
        });
        Ok(names)
    }

    fn inputs(&self) -> Vec<&Path> {
        self.paths()
    }
}
