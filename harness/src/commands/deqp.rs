//! `deqp`: a test binary for Mesa's deqp-runner, which does the scheduling.
//!
//! deqp-runner takes results from stdout, and misreads any other line shaped like one. So stdout
//! has the two lines of each case and nothing else; the details go into the QPA log.

use std::collections::HashMap;
use std::ffi::OsString;
use std::fs::File;
use std::io::Write;
use std::path::PathBuf;

use stencilcheck_oracle::internal::printable;

use crate::driver::{Driver, DriverArgs, Worker};
use crate::engine::{describe_failure, first_wrong_step};
use crate::error::{Error, Result, Verdict};
use crate::outcome::{Outcome, Status};
use crate::results::CaseResult;
use crate::selection::{Selection, SelectionArgs};
use crate::sweep::{STATES, State};
use crate::terminal::{print, remark};
use crate::worker::protocol::Job;
use crate::{failure_text, files, lists};

#[derive(clap::Args)]
pub struct Args {
    /// Case files or folders to look names up in, in place of the built-in suite. Give absolute
    /// paths: deqp-runner starts the binary in the binary's own folder
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Names to run, with commas between them
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    deqp_case: Vec<String>,
    /// A file of names to run
    #[arg(long, value_name = "FILE")]
    deqp_caselist_file: Option<PathBuf>,
    /// The QPA log to write. Other --deqp-* options are accepted and ignored
    #[arg(long, value_name = "FILE")]
    deqp_log_filename: Option<PathBuf>,
    /// Count warnings as failures
    #[arg(long)]
    strict: bool,
    #[command(flatten)]
    driver: DriverArgs,
}

/// Drops the dEQP options that mean nothing here, so that existing job files can be reused.
pub fn without_foreign_options(arguments: Vec<OsString>) -> Vec<OsString> {
    const OURS: [&str; 3] = ["--deqp-case", "--deqp-caselist-file", "--deqp-log-filename"];
    if arguments.get(1).is_none_or(|command| command != "deqp") {
        return arguments;
    }
    let mut value_may_follow = false;
    let is_kept = |argument: &OsString| {
        let argument = argument.to_string_lossy();
        let is_value = std::mem::take(&mut value_may_follow) && !argument.starts_with('-');
        let is_foreign = argument.starts_with("--deqp-")
            && !OURS.contains(&argument.split('=').next().unwrap_or_default());
        value_may_follow = is_foreign && !argument.contains('=');
        !is_value && !is_foreign
    };
    arguments.into_iter().filter(is_kept).collect()
}

pub fn run(args: &Args) -> Result<Verdict> {
    let mut names = args.deqp_case.clone();
    if let Some(path) = &args.deqp_caselist_file {
        names.extend(
            lists::rows(&files::read_list(path)?)
                .into_iter()
                .filter_map(|row| row.fields.into_iter().next()),
        );
    } else if names.is_empty() {
        return Err(Error::input(
            "`deqp` is for deqp-runner to start: deqp-runner run --deqp /abs/stencilcheck --caselist list.txt --output out -- deqp --api gles3",
        ));
    }
    let selection = Selection::resolve(&SelectionArgs {
        selection: args.paths.clone(),
        ..SelectionArgs::default()
    })?;
    let cases: HashMap<&str, usize> = selection.names().zip(0..).collect();
    let wants_sweep = names.iter().any(|name| name.starts_with("sweep."));
    let states: HashMap<String, State> = (0..if wants_sweep { STATES } else { 0 })
        .map(|index| (State(index).name(), State(index)))
        .collect();
    let mut log = Log::create(args.deqp_log_filename.as_ref())?;
    let driver = args.driver.open_one()?;
    let mut worker = driver.worker();

    let mut report = |name: &str, texts: &[String], word: &str, detail: &str| {
        let detail = printable(detail).replace("Test case '", "test case '");
        log.case(name, texts, word, &detail)?;
        print(&format!("  {word} ({detail})\n"))
    };
    let mut verdict = Ok(Verdict::NothingUnexpected);
    for name in &names {
        let (index, state, information) = (
            cases.get(name.as_str()),
            states.get(name),
            information(name, &driver),
        );
        // deqp-runner reports a name that gets no answer as Missing.
        if index.is_none() && state.is_none() && information.is_none() {
            remark(&printable(&format!("no case is called `{name}`")));
            continue;
        }
        print(&format!("Test case '{name}'..\n"))?;
        let ran = match (index, state) {
            (Some(&index), _) => run_case(&selection, index, &driver, &mut worker),
            (_, Some(&state)) => {
                worker.queue(Job::Sweep(state));
                worker.next_outcome().map(|outcome| (outcome, Vec::new()))
            }
            _ => Ok((Outcome::default(), information.unwrap_or_default())),
        };
        let (outcome, texts) = match ran {
            // Leaving in mid-case would be taken for the driver's crash.
            Err(error @ Error::Internal(_)) => {
                report(name, &[], "InternalError", &error.messages().concat())?;
                verdict = Err(error.in_case(name));
                continue;
            }
            ran => ran?,
        };
        let word = match outcome.status {
            Status::Pass => "Pass",
            Status::Warn if !args.strict => "QualityWarning",
            Status::Skip => "NotSupported",
            Status::Crash => "Crash",
            Status::Timeout => "Timeout",
            _ => "Fail",
        };
        if matches!(word, "Fail" | "Crash" | "Timeout") {
            verdict = verdict.and(Ok(Verdict::DriverFailed));
        }
        report(name, &texts, word, &outcome.detail)?;
    }
    log.append("#endSession\n")?;
    verdict
}

/// The answer to one of the names with which deqp-runner probes the driver.
fn information(name: &str, driver: &Driver) -> Option<Vec<String>> {
    let id = &driver.greeting.id;
    Some(match name.rsplit_once(".info.")?.1 {
        "renderer" => vec![id.renderer.clone()],
        "version" => vec![id.version.clone()],
        "vendor" => vec![id.vendor.clone()],
        "extensions" => driver
            .greeting
            .implementation
            .extensions
            .iter()
            .map(|name| format!("GL_{name}"))
            .collect(),
        _ => return None,
    })
}

/// The outcome, and the lines that tell of a failure.
fn run_case(
    selection: &Selection,
    index: usize,
    driver: &Driver,
    worker: &mut Worker,
) -> Result<(Outcome, Vec<String>)> {
    let case = selection.case(index)?;
    let outcome = worker.run_case(&case)?;
    if matches!(outcome.status, Status::Pass | Status::Skip) {
        return Ok((outcome, Vec::new()));
    }
    let implementation = outcome.implementation_or(&driver.greeting.implementation);
    let mut failure = describe_failure(&case, &outcome, implementation);
    failure.rerun =
        driver.command_line(&[vec!["run".to_owned()], selection.arguments_for(index)].concat());
    if outcome.status == Status::Fail {
        failure.first_wrong_step = first_wrong_step(&case, &outcome, implementation, worker)?;
    }
    let result = CaseResult {
        name: selection.name(index).to_owned(),
        status: outcome.status,
        detail: outcome.detail.clone(),
        ..CaseResult::default()
    };
    let text = anstream::adapter::strip_str(&failure_text::failure(&result, &failure)).to_string();
    Ok((outcome, text.lines().map(str::to_owned).collect()))
}

/// Written as cases end and not atomically, because deqp-runner reads it after killing us too.
struct Log<'a>(Option<(File, &'a PathBuf)>);

impl<'a> Log<'a> {
    fn create(path: Option<&'a PathBuf>) -> Result<Log<'a>> {
        let file = path
            .map(|path| File::create(path).map_err(|error| Log::refusal(path, &error)))
            .transpose()?;
        let mut log = Log(file.zip(path));
        log.append(concat!(
            "#sessionInfo releaseName stencilcheck-",
            env!("CARGO_PKG_VERSION"),
            "\n#beginSession\n"
        ))?;
        Ok(log)
    }

    fn refusal(path: &std::path::Path, error: &std::io::Error) -> Error {
        Error::input(format!("{}: cannot write it: {error}", path.display()))
    }

    fn append(&mut self, text: &str) -> Result {
        let Some((file, path)) = &mut self.0 else {
            return Ok(());
        };
        file.write_all(text.as_bytes())
            .map_err(|error| Log::refusal(path, &error))
    }

    fn case(&mut self, name: &str, texts: &[String], word: &str, detail: &str) -> Result {
        let escaped = |text: &str| {
            printable(text)
                .replace('&', "&amp;")
                .replace('<', "&lt;")
                .replace('>', "&gt;")
                .replace('"', "&quot;")
        };
        let texts: String = texts
            .iter()
            .map(|text| format!(" <Text>{}</Text>\n", escaped(text)))
            .collect();
        self.append(&format!(
            "#beginTestCaseResult {name}\n<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n\
             <TestCaseResult Version=\"0.3.4\" CasePath=\"{}\" CaseType=\"SelfValidate\">\n{texts} \
             <Result StatusCode=\"{word}\">{}</Result>\n</TestCaseResult>\n#endTestCaseResult\n",
            escaped(name),
            escaped(detail)
        ))
    }
}
