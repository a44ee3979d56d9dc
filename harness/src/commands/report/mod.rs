//! `report`: a table and a page from saved results.

mod markdown;
mod read;

use std::path::{Path, PathBuf};

use crate::error::{Error, Result, Verdict};
use crate::files::{self, OutputFile};
use crate::terminal::print_summary;
use crate::{html, junit, merge};
use markdown::markdown;
use read::read;

#[derive(clap::Args)]
pub struct Args {
    /// Files that --json wrote. Shards of a run are merged; put an older run before a newer one
    #[arg(required = true, value_name = "RESULTS.json")]
    files: Vec<PathBuf>,
    /// Write a self-contained page
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
    /// Write the merged results; the files must be shards of one run
    #[arg(long, value_name = "FILE")]
    json: Option<PathBuf>,
    /// The same as JUnit XML
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
}

pub fn run(args: &Args) -> Result<Verdict> {
    let inputs: Vec<&Path> = args.files.iter().map(PathBuf::as_path).collect();
    let check = |path| OutputFile::check_option(path, &inputs);
    let (page, json, xml) = (check(&args.html)?, check(&args.json)?, check(&args.junit)?);
    let outputs = [&page, &json, &xml];
    files::check_distinct(&outputs, "--html, --json and --junit")?;
    let takes_stdout = files::take_stdout(&outputs);
    let files = inputs
        .iter()
        .map(|path| Ok((path.display().to_string(), read(path)?)));
    let runs = merge::runs(files.collect::<Result<_>>()?);
    if runs.len() > 1 && (json.is_some() || xml.is_some()) {
        return Err(Error::input(format!(
            "--json and --junit hold one run, and these files hold {} runs: {} and {} are from different drivers or versions, or share a case",
            runs.len(),
            runs[0].label,
            runs[1].label
        )));
    }
    let results = &runs[0].results;
    json.map_or(Ok(()), |file| file.write_with(|to| results.write_json(to)))?;
    xml.map_or(Ok(()), |file| file.write(&junit::render(results)?))?;
    page.map_or(Ok(()), |file| file.write(&html::report_page(&runs)?))?;
    print_summary(&markdown(&runs), takes_stdout)?;
    Ok(Verdict::NothingUnexpected)
}
