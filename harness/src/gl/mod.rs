//! The thin GL layer: calls as values, and the one place that makes them.
//!
//! A [`Call`] can be made on a driver or printed as C, so a reproducer makes the calls of the run.

mod argument;
mod call;
mod device;
mod query;
pub mod shader;

pub use argument::{Name, Symbols};
pub use call::{Call, entry_point};
pub use device::{Device, ObjectKind, Programs, missing_function, not_offered, point_size_range};
pub use query::{Query, Read};
