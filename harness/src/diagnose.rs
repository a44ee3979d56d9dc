//! Grouping a run's failures by cause.

use stencilcheck_oracle::internal::Case;

use crate::outcome::Outcome;
use crate::results::Cause;

pub struct Failed {
    pub name: String,
    pub case: Case,
    pub outcome: Outcome,
}

pub fn diagnose(_failed: &[Failed], _passed: &mut dyn Iterator<Item = Case>) -> Vec<Cause> {
    Vec::new()
}
