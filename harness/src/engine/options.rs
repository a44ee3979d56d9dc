//! The options that `run`, `sweep` and `fuzz` share.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use crate::driver::DriverArgs;

#[derive(Clone, Debug, clap::Args)]
pub struct RunArgs {
    #[command(flatten)]
    pub driver: DriverArgs,
    /// Worker processes at a time. The default is one for each core, up to 16
    #[arg(long, short, value_name = "N", help_heading = "Running")]
    pub jobs: Option<NonZeroUsize>,
    /// Run the Kth of N parts, counted from 1
    #[arg(long, value_name = "K/N", value_parser = shard, help_heading = "Running")]
    pub shard: Option<(usize, usize)>,
    /// Run each case this many times; one whose results differ is a flake
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u16).range(1..), help_heading = "Running")]
    pub repeat: u16,
    /// Run in a random order. Results are still reported in the usual one
    #[arg(long, value_name = "SEED", help_heading = "Running")]
    pub shuffle: Option<u64>,
    /// Stop after this many unexpected results
    #[arg(long, value_name = "N", help_heading = "Running")]
    pub max_failures: Option<NonZeroUsize>,
    /// Do not rerun failures to tell flakes apart and to find the first wrong step
    #[arg(long, help_heading = "Running")]
    pub no_rerun: bool,
    /// Count warnings as failures
    #[arg(long, help_heading = "Results")]
    pub strict: bool,
    /// Report flakes, but do not exit 1 for them
    #[arg(long, help_heading = "Results")]
    pub allow_flakes: bool,
    /// Known failures, as `name,Fail` rows
    #[arg(long, value_name = "FILE", help_heading = "Results")]
    pub baseline: Option<PathBuf>,
    /// Write this run's failures as a baseline. An existing file keeps its comments, and its
    /// entries for cases that did not run
    #[arg(long, value_name = "FILE", help_heading = "Results")]
    pub write_baseline: Option<PathBuf>,
    /// Write the results as JSON
    #[arg(long, value_name = "FILE", help_heading = "Results")]
    pub json: Option<PathBuf>,
    /// Write the results as JUnit XML
    #[arg(long, value_name = "FILE", help_heading = "Results")]
    pub junit: Option<PathBuf>,
    /// Write the results as one self-contained web page
    #[arg(long, value_name = "FILE", help_heading = "Results")]
    pub html: Option<PathBuf>,
    /// Print every result, and every failure in full
    #[arg(long, short, help_heading = "Results")]
    pub verbose: bool,
}

fn shard(text: &str) -> Result<(usize, usize), &'static str> {
    let parsed = text
        .split_once('/')
        .and_then(|(part, parts)| part.trim().parse().ok().zip(parts.trim().parse().ok()));
    parsed
        .filter(|(part, parts)| (1..=*parts).contains(part))
        .ok_or("expected K/N with K from 1 to N, such as 2/8")
}
