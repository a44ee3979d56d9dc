//! The command line.

pub mod deqp;
mod expect;
mod explain;
mod export;
mod fuzz;
mod info;
mod list;
mod report;
mod run;
mod shrink;
mod snapshot;
mod sweep;
mod vectors;

use clap::{CommandFactory, Parser, Subcommand};

use crate::system::error::{Error, Result, Verdict};
use crate::system::terminal::print;

const AFTER_HELP: &str = "\
Examples:
  stencilcheck run                              the built-in suite on the system's driver
  stencilcheck run 'clear.*' --api gles3        one topic on one API
  stencilcheck run --quick                      every rule, in a fifth of the time
  stencilcheck run my_case.json                 a case of your own
  stencilcheck run --api all --baseline known.csv --junit results.xml
  stencilcheck explain op.incr_saturates --pixel 3,0
  stencilcheck export op.incr_saturates --out repro.c

Exit status:
  0  nothing unexpected
  1  the driver failed, crashed or hung, a baseline entry now passes, or a pass or a shard is lost
  2  bad arguments, a bad case, or an internal error
  3  no usable driver, or every case was skipped";

/// Checks a GL or GL ES driver's stencil behaviour against a reference model
#[derive(Parser)]
#[command(name = "stencilcheck", version, after_help = AFTER_HELP, arg_required_else_help = true)]
pub struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Run cases on the driver and compare it with the oracle
    #[command(
        after_help = "Examples:\n  stencilcheck run\n  stencilcheck run op.incr_saturates --api gles2\n  stencilcheck run --egl-library vendor/libEGL.so --require-renderer Acme --api all --shard 1/4 --json 1.json"
    )]
    Run(run::Args),
    /// Print the oracle's answer for cases; needs no driver
    #[command(after_help = "Example:\n  stencilcheck expect op.incr_saturates --json")]
    Expect(expect::Args),
    /// Print cases and their answers as JSON Lines, for a renderer that has no GL
    #[command(
        after_help = "Examples:\n  stencilcheck vectors --basic | ./my_renderer\n  stencilcheck vectors --schema"
    )]
    Vectors(vectors::Args),
    /// Keep the oracle's answers or a driver's as text, and show what has changed
    #[command(
        after_help = "Examples:\n  stencilcheck snapshot my_cases --dir snapshots --accept\n  stencilcheck snapshot --dir last_build --egl-library build/libEGL.so\n\nIt exits with status 1 for a new or changed snapshot, unless that is accepted."
    )]
    Snapshot(snapshot::Args),
    /// Print the names of cases, one a line
    #[command(
        after_help = "Examples:\n  stencilcheck list 'clear.*'\n  stencilcheck list --rule op.incr"
    )]
    List(list::Args),
    /// Print the driver and what it supports
    #[command(after_help = "Example:\n  stencilcheck info --api gles3")]
    Info(info::Args),
    /// Check every input of the stencil test and update: 2^30 in 16,384 states
    #[command(
        after_help = "Examples:\n  stencilcheck sweep --api gles3\n  stencilcheck sweep 'sweep.update.back.*.INCR_WRAP.*'"
    )]
    Sweep(sweep::Args),
    /// Run random cases; failures are shrunk, grouped and saved
    #[command(
        after_help = "Examples:\n  stencilcheck fuzz\n  stencilcheck fuzz --generator 2 --api all --seed 7 --time 600 --out found"
    )]
    Fuzz(fuzz::Args),
    /// Write the smallest case that still fails on the driver
    #[command(
        after_help = "Example:\n  stencilcheck shrink long.json --out short.json --api gles3"
    )]
    Shrink(shrink::Args),
    /// Print the oracle's reasoning for one pixel, step by step; needs no driver
    #[command(after_help = "Example:\n  stencilcheck explain op.incr_saturates --pixel 3,0")]
    Explain(explain::Args),
    /// Write one case as a stand-alone C program, a web page or a bug report
    #[command(
        after_help = "Example:\n  stencilcheck export op.incr_saturates --api gles3 --out repro.c && cc repro.c -lEGL && ./a.out"
    )]
    Export(export::Args),
    /// Merge, compare and judge saved results, as a Markdown table or a page; needs no driver
    #[command(
        after_help = "Examples:\n  stencilcheck report shard-*.json --json all.json --html all.html\n  stencilcheck report shard-*.json --check --baseline known.csv --against last.json\n  stencilcheck report before.json after.json"
    )]
    Report(report::Args),
    /// Act as a dEQP test binary for deqp-runner
    #[command(
        after_help = "Example:\n  stencilcheck list > list.txt\n  deqp-runner run --deqp /abs/stencilcheck --caselist list.txt --output out -- deqp --api gles3"
    )]
    Deqp(deqp::Args),
    /// Print the JSON Schema of a case file
    Schema,
    /// Print a completion script for a shell
    #[command(
        after_help = "Example:\n  stencilcheck completions bash > ~/.local/share/bash-completion/completions/stencilcheck"
    )]
    Completions { shell: clap_complete::Shell },
    /// Print the man page, or with --out write one for each command
    #[command(after_help = "Example:\n  stencilcheck man --out ~/.local/share/man/man1")]
    Man {
        /// The folder for the pages
        #[arg(long, value_name = "DIR")]
        out: Option<std::path::PathBuf>,
    },
}

impl Cli {
    pub fn run(&self) -> Result<Verdict> {
        let printed = |text: &str| print(text).and(Ok(Verdict::NothingUnexpected));
        match &self.command {
            Command::Run(args) => run::run(args),
            Command::Expect(args) => expect::run(args),
            Command::Vectors(args) => vectors::run(args),
            Command::Snapshot(args) => snapshot::run(args),
            Command::List(args) => list::run(args),
            Command::Info(args) => info::run(args),
            Command::Sweep(args) => sweep::run(args),
            Command::Fuzz(args) => fuzz::run(args),
            Command::Shrink(args) => shrink::run(args),
            Command::Explain(args) => explain::run(args),
            Command::Export(args) => export::run(args),
            Command::Report(args) => report::run(args),
            Command::Deqp(args) => deqp::run(args),
            Command::Schema => printed(&stencilcheck_oracle::internal::file::schema_text()),
            Command::Completions { shell } => {
                let mut script = Vec::new();
                clap_complete::generate(*shell, &mut Cli::command(), "stencilcheck", &mut script);
                printed(&String::from_utf8_lossy(&script))
            }
            Command::Man { out: None } => printed(&man_page(Cli::command())?.1),
            Command::Man { out: Some(folder) } => {
                let mut main = Cli::command().disable_help_subcommand(true);
                main.build();
                crate::system::files::create_folder(folder)?;
                for command in main.get_subcommands().chain([&main]) {
                    let (name, page) = man_page(command.clone())?;
                    crate::system::files::OutputFile::check(&folder.join(name), &[])?
                        .write(&page)?;
                }
                Ok(Verdict::NothingUnexpected)
            }
        }
    }
}

/// Its file name and its text.
fn man_page(command: clap::Command) -> Result<(String, String)> {
    let (man, mut page) = (clap_mangen::Man::new(command), Vec::new());
    man.render(&mut page)
        .map_err(|error| Error::input(error.to_string()))?;
    // clap_mangen puts all that follows the options in one section, which it calls EXTRA.
    let mut page = String::from_utf8_lossy(&page).replace(".SH EXTRA\n", "");
    for heading in ["Example", "Examples", "Exit status"] {
        let section = format!("\n.SH \"{}\"\n.nf\n", heading.to_uppercase());
        page = page.replace(&format!("\n{heading}:\n"), &section);
    }
    Ok((man.get_filename(), page))
}
