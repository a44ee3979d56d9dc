//! The binary on real drivers, as its users run it.

mod baselines;
mod deqp;
mod docs;
mod drivers;
mod export;
mod failures;
mod snapshots;
#[path = "../support/mod.rs"]
mod support;
mod survival;
mod sweep;
