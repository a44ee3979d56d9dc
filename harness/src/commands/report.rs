//! `report`: a table and a page from saved results.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use serde::de::Error as _;
use serde::{Deserialize, Deserializer};
use stencilcheck_oracle::internal::{decode, printable};

use crate::merge::{self, Comparison, Run};
use crate::outcome::Status;
use crate::results::{RESULTS_VERSION, Results};

const FILE_BYTES: u64 = 2 << 30;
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
}

fn read(path: &Path) -> Result<Results, String> {
    let name = printable(&path.to_string_lossy());
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(FILE_BYTES + 1).read_to_end(&mut bytes))
        .map_err(|error| format!("{name}: {error}"))?;
    if bytes.len() as u64 > FILE_BYTES {
        return Err(format!(
            "{name}: the file is larger than the limit of {} GiB",
            FILE_BYTES >> 30
        ));
    }
    let text = decode(&bytes);
    drop(bytes);
    // The version goes first, since it accounts for whatever else is strange.
    serde_json::from_str::<Versioned>(&text)
        .and_then(|_| serde_json::from_str(&text))
        .map_err(|error| format!("{name}:{}", describe(&error, &text)))
}

#[derive(Deserialize)]
#[serde(expecting = "an object")]
struct Versioned {
    #[serde(rename = "version", deserialize_with = "known_version")]
    _version: (),
}

fn known_version<'de, D: Deserializer<'de>>(from: D) -> Result<(), D::Error> {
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
    let cause = printable(&cause.chars().take(300).collect::<String>());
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
    let failures = merge::failure_count(results);
    for cause in results.causes.iter().take(MOST_CAUSES) {
        let (kind, verb) = if cause.reproduced {
            ("hypothesis", "explains")
        } else {
            ("in common", "shared by")
        };
        let noun = if failures == 1 { "failure" } else { "failures" };
        lines.push(format!(
            "{kind}: {}; {verb} {} of {failures} {noun}",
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
