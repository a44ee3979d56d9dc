//! `report`: a table and a page from saved results.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde::de::Error as _;
use serde::{Deserialize, Deserializer};
use stencilcheck_oracle::internal::{decode, printable};

use crate::error::{Error, Result, Verdict};
use crate::files::{self, OutputFile};
use crate::merge::{self, Comparison, Run};
use crate::outcome::Status;
use crate::results::{RESULTS_VERSION, Results};
use crate::terminal::{counted, print};
use crate::{html, junit};

const FILE_BYTES: usize = 1 << 30;
/// The page has all causes and changes.
const MOST_CAUSES: usize = 5;
const MOST_CHANGES: usize = 40;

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
    let check = |path: &Option<PathBuf>| {
        path.as_deref()
            .map(|path| OutputFile::check(path, &inputs))
            .transpose()
    };
    let (page, json, xml) = (check(&args.html)?, check(&args.json)?, check(&args.junit)?);
    let pairs = [(&page, &json), (&page, &xml), (&json, &xml)];
    if pairs
        .iter()
        .any(|pair| matches!(pair, (Some(a), Some(b)) if a.is_same_as(b)))
    {
        return Err(Error::input(
            "two of --html, --json and --junit name one file",
        ));
    }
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
    print(&markdown(&runs))?;
    Ok(Verdict::NothingUnexpected)
}

fn read(path: &Path) -> Result<Results> {
    let refuse = |cause: String| Error::input(format!("{}:{cause}", path.display()));
    let text = match files::read(path, FILE_BYTES)? {
        bytes if bytes.len() <= FILE_BYTES => decode(&bytes),
        _ => {
            return Err(refuse(format!(
                " the file is larger than the limit of {} GiB",
                FILE_BYTES >> 30
            )));
        }
    };
    // The version goes first, since it accounts for whatever else is strange.
    serde_json::from_str::<Versioned>(&text)
        .and_then(|_| serde_json::from_str(&text))
        .map_err(|error| refuse(describe(&error, &text)))
}

#[derive(Deserialize)]
#[serde(expecting = "an object")]
struct Versioned {
    #[serde(rename = "version", deserialize_with = "known_version")]
    _version: (),
}

fn known_version<'de, D: Deserializer<'de>>(from: D) -> std::result::Result<(), D::Error> {
    match u64::deserialize(from)? {
        0 => Err(D::Error::custom("versions start at 1")),
        version if version > RESULTS_VERSION.into() => Err(D::Error::custom(format!(
            "they have version {version}, and this stencilcheck reads up to {RESULTS_VERSION}; upgrade it"
        ))),
        _ => Ok(()),
    }
}

/// The line, the column in characters, and the cause.
fn describe(error: &serde_json::Error, text: &str) -> String {
    let line = error.line().max(1);
    let characters = text
        .lines()
        .nth(line - 1)
        .unwrap_or_default()
        .char_indices();
    let column = characters
        .take_while(|&(at, _)| at < error.column())
        .count()
        .max(1);
    let message = error.to_string();
    let cause = message
        .rsplit_once(" at line ")
        .map_or(&*message, |(cause, _)| cause);
    let cause = cause.chars().take(300).collect::<String>();
    let cause = match error.classify() {
        _ if text.trim().is_empty() => "the file is empty".to_owned(),
        serde_json::error::Category::Eof => "the file is cut short".to_owned(),
        serde_json::error::Category::Syntax => format!("not valid JSON: {cause}"),
        _ => format!("not results that can be read: {cause}"),
    };
    format!("{line}:{column}: {cause}")
}

/// Markdown that is laid out to read well in a terminal too.
fn markdown(runs: &[Run]) -> String {
    let mut blocks = vec![table(runs), runs.iter().flat_map(remarks).collect()];
    blocks.extend(merge::comparisons(runs).iter().map(changes));
    blocks.retain(|block| !block.is_empty());
    let blocks: Vec<String> = blocks.iter().map(|lines| lines.join("\n") + "\n").collect();
    blocks.join("\n")
}

fn table(runs: &[Run]) -> Vec<String> {
    let merge::Table { apis, rows } = merge::table(runs);
    let row = |label: &str, cells: Vec<String>, renderer: &str| {
        [vec![plain(label)], cells, vec![plain(renderer)]].concat()
    };
    let titles = apis
        .iter()
        .map(|&api| plain(if api.is_empty() { "results" } else { api }));
    let mut grid = vec![row("driver", titles.collect(), "renderer")];
    for (run, cells) in rows {
        grid.push(row(
            &run.label,
            cells.iter().map(counts).collect(),
            &run.results.driver.renderer,
        ));
    }
    // Renderers' names can be very long, so that column is last and is not padded.
    let width = |column: usize| {
        grid.iter()
            .map(|row| row[column].chars().count())
            .fold(3, usize::max)
            .min(100)
    };
    let widths: Vec<usize> = (0..=apis.len()).map(width).chain([3]).collect();
    grid.insert(1, widths.iter().map(|&width| "-".repeat(width)).collect());
    let line = |row: &Vec<String>| {
        let cells = row
            .iter()
            .zip(&widths)
            .map(|(cell, &width)| format!("| {cell:width$} "));
        cells.collect::<String>() + "|"
    };
    grid.iter().map(line).collect()
}

fn counts(cell: &BTreeMap<Status, usize>) -> String {
    let parts: Vec<String> = cell
        .iter()
        .map(|(status, count)| format!("{count} {}", status.name()))
        .collect();
    if parts.is_empty() {
        "not run".to_owned()
    } else {
        parts.join(", ")
    }
}

fn remarks(run: &Run) -> Vec<String> {
    let results = &run.results;
    let mut lines = Vec::new();
    if run.files.len() > 1 {
        lines.push(format!("merged from {}", run.files.join(", ")));
    }
    lines.extend(
        results
            .stopped
            .iter()
            .map(|reason| format!("stopped early: {reason}")),
    );
    lines.extend(results.notes.iter().cloned());
    let failures = counted(merge::failure_count(results), "failure");
    for cause in results.causes.iter().take(MOST_CAUSES) {
        let (kind, verb) = if cause.reproduced {
            ("hypothesis", "explains")
        } else {
            ("unexplained", "true of")
        };
        lines.push(format!(
            "{kind}: {}; {verb} {} of {failures}",
            cause.summary,
            cause.cases.len()
        ));
    }
    if results.causes.len() > MOST_CAUSES {
        lines.push(format!(
            "{} more causes; --html lists them",
            results.causes.len() - MOST_CAUSES
        ));
    }
    lines
        .iter()
        .map(|line| format!("- {}: {}", plain(&run.label), plain(line)))
        .collect()
}

fn changes(comparison: &Comparison) -> Vec<String> {
    let [before, after] = [comparison.before, comparison.after].map(|run| plain(&run.label));
    let mut lines = vec![format!(
        "From {before} to {after}: {}",
        comparison.summary()
    )];
    for change in comparison.changes.iter().take(MOST_CHANGES) {
        let (old, new) = (change.before.name(), change.after.status.name());
        let how = if old == new {
            "fails differently".to_owned()
        } else {
            format!("{old} → {new}")
        };
        let mut line = match change.key {
            ("", name) => format!("{how}: {name}"),
            (api, name) => format!("{how}: {name} ({api})"),
        };
        if !change.after.detail.is_empty() {
            line += &format!(": {}", change.after.detail);
        }
        lines.push(format!("- {}", plain(&line)));
    }
    if comparison.changes.len() > MOST_CHANGES {
        lines.push(format!(
            "- {} more; --html lists them",
            comparison.changes.len() - MOST_CHANGES
        ));
    }
    lines
}

/// Text that neither a terminal nor Markdown acts on. Underscores, common in names, are left.
fn plain(text: &str) -> String {
    let mut escaped = String::new();
    for c in printable(text).chars() {
        if "\\`*[]<>|&~".contains(c) {
            escaped.push('\\');
        }
        escaped.push(c);
    }
    escaped
}
