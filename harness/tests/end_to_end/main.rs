//! The binary on real drivers, as its users run it.

mod baselines;
mod deqp;
mod diagnose;
mod docs;
mod drivers;
mod export;
mod failures;
mod fuzz;
mod html;
mod input;
mod junit;
mod lists;
mod report;
mod schema;
mod shrink;
mod snapshots;
mod support;
mod survival;
mod sweep;
