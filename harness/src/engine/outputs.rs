//! The files that a run writes.

use std::path::Path;

use super::RunArgs;
use crate::baseline::Baseline;
use crate::error::Result;
use crate::files::{self, OutputFile};
use crate::results::Results;
use crate::{html, junit};

pub struct Outputs {
    pub takes_stdout: bool,
    json: Option<OutputFile>,
    junit: Option<OutputFile>,
    html: Option<OutputFile>,
    /// With what the file held before.
    baseline: Option<(OutputFile, Baseline)>,
}

impl Outputs {
    /// Before the run, so that its results are not lost to a typing slip.
    pub fn check<'a>(args: &'a RunArgs, mut inputs: Vec<&'a Path>) -> Result<Outputs> {
        let check = OutputFile::check_option;
        let baseline = check(&args.write_baseline, &inputs)?;
        let old = args
            .write_baseline
            .as_deref()
            .filter(|path| path.is_file() && !path.starts_with("/dev"))
            .map(Baseline::read)
            .transpose()?;
        inputs.extend(args.baseline.as_deref());
        let (json, junit, html) = (
            check(&args.json, &inputs)?,
            check(&args.junit, &inputs)?,
            check(&args.html, &inputs)?,
        );
        let all = [&json, &junit, &html, &baseline];
        files::check_distinct(&all, "--json, --junit, --html and --write-baseline")?;
        Ok(Outputs {
            takes_stdout: files::take_stdout(&all),
            json,
            junit,
            html,
            baseline: baseline.map(|file| (file, old.unwrap_or_default())),
        })
    }

    /// One file failing does not keep the others from being written.
    pub fn write(&self, results: &Results) -> Result {
        let written = [
            self.json
                .as_ref()
                .map(|file| file.write_with(|to| results.write_json(to))),
            self.junit
                .as_ref()
                .map(|file| file.write(&junit::render(results)?)),
            self.html
                .as_ref()
                .map(|file| file.write(&html::run_page(results)?)),
            self.baseline
                .as_ref()
                .map(|(file, old)| file.write(&old.updated(results))),
        ];
        written.into_iter().flatten().collect()
    }
}
