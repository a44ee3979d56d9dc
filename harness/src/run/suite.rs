//! A selection of cases as a workload.

use std::collections::BTreeSet;
use std::path::Path;

use stencilcheck_oracle::internal::case::Case;
use stencilcheck_oracle::internal::implementation::Implementation;
use stencilcheck_plan::{Pipeline, pipelines};

use super::Workload;
use super::selection::Selection;
use crate::results::names::TEARDOWN;
use crate::results::selected::Selected;
use crate::system::error::Result;

impl Workload for Selection {
    fn len(&self) -> usize {
        Selection::len(self)
    }

    fn name(&self, index: usize) -> String {
        Selection::name(self, index).to_owned()
    }

    fn case(&self, index: usize, implementation: &Implementation) -> Result<Case> {
        self.case_on(index, implementation)
    }

    fn rerun_arguments(&self, index: usize) -> Vec<String> {
        [vec!["run".to_owned()], self.arguments_for(index)].concat()
    }

    /// The case that ends its worker is last, or a new worker would compile everything again.
    fn rank(&self, index: usize) -> usize {
        match Selection::name(self, index) {
            TEARDOWN => usize::MAX,
            _ => self.quick_rank(index).unwrap_or(usize::MAX - 1),
        }
    }

    fn pipelines(&self, index: usize) -> Result<BTreeSet<Pipeline>> {
        Ok(pipelines(&Selection::case(self, index)?))
    }

    fn family(&self, index: usize) -> String {
        Selection::family(self, index).to_owned()
    }

    fn selected(&self) -> Selected {
        self.record().clone()
    }

    fn notes(&self) -> &[String] {
        Selection::notes(self)
    }

    fn left_out(&self) -> &[String] {
        Selection::left_out(self)
    }

    fn inputs(&self) -> Vec<&Path> {
        self.paths()
    }
}
