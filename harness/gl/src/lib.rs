//! Contexts, and the executor that runs plans in them. All of stencilcheck's `unsafe` is here.
//!
//! It serves the `stencilcheck` binary of exactly this version, and is no stable API.

mod context;
mod executor;
#[cfg(windows)]
pub mod windows;

pub use context::{Choice, LibraryPath, Platform, Profile, devices};
pub use executor::{Description, GlExecutor};
