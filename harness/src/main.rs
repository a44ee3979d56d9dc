//! stencilcheck runs cases on a GL driver and compares it with the oracle.

#![forbid(unsafe_code)]

mod cli;
mod export;
mod generate;
mod process;
mod report;
mod results;
mod run;
mod session;
mod snapshot;
mod system;
mod triage;

use std::process::ExitCode;

use clap::Parser;

use system::error::{Error, Verdict};
use system::terminal;

fn main() -> ExitCode {
    // Windows' shells leave wildcards to the program.
    let arguments: Vec<_> = wild::args_os().collect();
    let served = |served: std::io::Result<()>| match served {
        Ok(()) => Ok(Verdict::NothingUnexpected),
        Err(error) => Err(Error::input(error.to_string())),
    };
    let ended = match arguments.get(1).and_then(|first| first.to_str()) {
        Some(process::WORKER_ARGUMENT) => served(session::serve()),
        Some(process::FAR_ARGUMENT) => served(session::serve_far()),
        Some(stencilcheck_web::KEEPER_ARGUMENT) => served(stencilcheck_web::keep()),
        _ => cli::Cli::parse_from(cli::deqp::without_foreign_options(arguments)).run(),
    };
    ExitCode::from(ended.map_or_else(complain, |verdict| verdict as u8))
}

fn complain(error: Error) -> u8 {
    for message in error.messages() {
        terminal::remark(&format!("{0}error:{0:#} {message}", terminal::RED));
    }
    error.exit_status()
}
