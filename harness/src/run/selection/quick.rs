//! The cases of `--quick`, with which a full run also starts.

use std::collections::HashMap;
use std::sync::LazyLock;

use super::{Origin, Selection};
use crate::system::error::Result;

static RANKS: LazyLock<HashMap<&str, usize>> =
    LazyLock::new(|| stencilcheck_cases::quick().zip(0..).collect());

impl Selection {
    /// The place of a built-in case in the quick list.
    pub fn quick_rank(&self, index: usize) -> Option<usize> {
        match self.entries[index].origin {
            Origin::File { source, .. } if self.sources[source].path.is_none() => {
                RANKS.get(self.name(index)).copied()
            }
            Origin::File { .. } | Origin::Sweep(_) | Origin::Fuzz(_) => None,
        }
    }

    pub(super) fn is_quick(&self, index: usize) -> Result<bool> {
        Ok(match self.entries[index].origin {
            Origin::File { source, .. } if self.sources[source].path.is_none() => {
                self.quick_rank(index).is_some()
            }
            Origin::File { source, variant } => {
                mirrored(self.parsed(source)?.variants()).contains(&variant)
            }
            Origin::Sweep(_) | Origin::Fuzz(_) => true,
        })
    }
}

/// Two variants that mirror each other in the matrix, and so differ in every parameter that is not at
/// its middle value. The golden section keeps them off the first values, which tend to be the tamest.
fn mirrored(count: usize) -> [usize; 2] {
    let first = count * 382 / 1000;
    [first, count - 1 - first]
}
