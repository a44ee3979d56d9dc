//! Random cases: a `theme` for each block of cases, and `moves` that a `builder` strings together.

pub mod attach;
mod builder;
mod contexts;
mod generator;
mod measure;
mod moves;
mod pipeline;
mod released;
mod rng;
mod routes;
mod targets;
mod theme;

pub use generator::{Generator, generate};
pub use measure::Yield;
pub use theme::BLOCK;
