//! Random cases: a `theme` for each block of cases, and `moves` that a `builder` strings together.

mod builder;
mod generate;
mod measure;
mod moves;
mod pipeline;
mod rng;
mod theme;

pub use generate::generate;
