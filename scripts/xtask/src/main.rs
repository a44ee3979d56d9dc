//! The scripts that compute figures.

#![forbid(unsafe_code)]

mod bench;
mod coverage;
mod faults;
mod layer;
mod mesa;
mod mixes;
mod quick;
mod record;
mod table;
mod variations;
mod workshop;

use std::process::ExitCode;

use workshop::{Result, Usage};

/// A name, its help, and a function that says whether all is as it should be.
type Task = (&'static str, &'static str, fn(&[&str]) -> Result<bool>);

const TASKS: &[Task] = &[
    ("bench", bench::HELP, bench::run),
    ("coverage", coverage::HELP, coverage::run),
    ("faults", faults::HELP, faults::run),
    ("mixes", mixes::HELP, mixes::run),
    ("quick", quick::HELP, quick::run),
    ("variations", variations::HELP, variations::run),
];

const SHARED_HELP: &str = "\
PROFILE=dev uses a debug build, and BINARIES=FOLDER one that exists already.
JOBS is the number of runs at a time, where there are several.";

fn main() -> ExitCode {
    let args = std::env::args_os().map(|arg| arg.to_string_lossy().into_owned());
    let args: Vec<String> = args.skip(1).collect();
    let args: Vec<&str> = args.iter().map(String::as_str).collect();
    let Some((name, help, run)) = TASKS.iter().find(|task| args.first() == Some(&task.0)) else {
        let names: Vec<&str> = TASKS.iter().map(|task| task.0).collect();
        eprintln!("Usage: cargo xtask {} [--help]", names.join("|"));
        return ExitCode::from(2);
    };
    if args.contains(&"--help") || args.contains(&"-h") {
        println!("{help}\n\n{SHARED_HELP}");
        return ExitCode::SUCCESS;
    }
    match run(&args[1..]) {
        Ok(is_good) => ExitCode::from(u8::from(!is_good)),
        Err(error) if error.is::<Usage>() => {
            eprintln!("{name}: {error}\n\n{help}");
            ExitCode::from(2)
        }
        Err(error) => {
            eprintln!("{name}: {error}");
            ExitCode::from(3)
        }
    }
}
