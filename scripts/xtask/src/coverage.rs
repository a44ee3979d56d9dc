//! How many of Mesa's stencil lines the suite runs.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;
use std::process::Command;

use serde_json::Value;

use crate::mesa::{self, files};
use crate::workshop::{Result, Usage, Workshop, output};

pub const HELP: &str = "\
Usage: scripts/coverage [--add] [--lines] [ARGS...]
       scripts/coverage --count [--lines]

Builds Debian 12's Mesa with gcov, runs the suite on its llvmpipe, softpipe and
zink with every API, and prints the share of Mesa's stencil lines that ran and
the functions that have the others. A stencil line is one that has code and the
word \"stencil\", in the GL front end, the blitter or one of those drivers.

  ARGS     go to `stencilcheck run`, to select cases
  --add    keeps the counts of earlier runs
  --count  runs nothing, and reports those counts
  --lines  also prints each line that did not run

MESA=FOLDER is where the source and the build go (default: target/mesa).";

const DRIVERS: [&str; 3] = ["llvmpipe", "softpipe", "zink"];

/// Under Mesa's `src/`.
const COUNTED: [&str; 6] = [
    "mesa/main/",
    "mesa/state_tracker/",
    "gallium/auxiliary/util/u_blitter",
    "gallium/drivers/llvmpipe/",
    "gallium/drivers/softpipe/",
    "gallium/drivers/zink/",
];

struct Line {
    function: String,
    text: String,
    has_run: bool,
}

/// By file and number.
type Lines = BTreeMap<(String, u64), Line>;

pub fn run(args: &[&str]) -> Result<bool> {
    let flags = ["--add", "--count", "--lines"];
    let [adds, only_counts, shows_lines] = flags.map(|flag| args.contains(&flag));
    let selection = Vec::from_iter(args.iter().copied().filter(|arg| !flags.contains(arg)));
    if only_counts && (adds || !selection.is_empty()) {
        return Err(Usage("--count runs nothing".to_owned()).into());
    }
    let mesa = mesa::folder()?;
    if !only_counts {
        mesa::build(&mesa)?;
        if !adds {
            let counts = files(&mesa.join("build"), "gcda")?;
            counts.iter().try_for_each(fs::remove_file)?;
        }
        let workshop = Workshop::open()?;
        for driver in DRIVERS {
            eprintln!("coverage: running on {driver}");
            let mut run = mesa::run(&workshop, &mesa, driver);
            // Each of these drivers fails some cases.
            output(run.args(["--api", "all"]).args(&selection), &[0, 1])?;
        }
    }
    let lines = stencil_lines(&mesa)?;
    if !lines.values().any(|line| line.has_run) {
        return Err(format!("{} has no counts", mesa.display()).into());
    }
    print!("{}", report(&lines, shows_lines));
    Ok(true)
}

fn stencil_lines(mesa: &Path) -> Result<Lines> {
    let build = mesa.join("build");
    let mut notes = files(&build.join("src/mesa"), "gcno")?;
    notes.extend(files(&build.join("src/gallium/drivers"), "gcno")?);
    let helpers = files(&build.join("src/gallium/auxiliary"), "gcno")?.into_iter();
    notes.extend(helpers.filter(|path| path.to_string_lossy().contains("u_blitter")));
    let mut gcov = Command::new("gcov");
    gcov.args(["--json-format", "--stdout"]).args(notes);
    let source = |file: &str| {
        let bytes = fs::read(mesa.join("src").join(file))?;
        Ok(String::from_utf8_lossy(&bytes).into_owned())
    };
    let mut lines = Lines::new();
    for object in output(gcov.current_dir(&build), &[0])?.lines() {
        add_object(&mut lines, &serde_json::from_str(object)?, source)?;
    }
    Ok(lines)
}

/// Takes gcov's report on one object file. A header's line has run if it has in any.
fn add_object(
    lines: &mut Lines,
    object: &Value,
    source: impl Fn(&str) -> Result<String>,
) -> Result {
    for counts in object["files"].as_array().into_iter().flatten() {
        // Generated files lie inside the build folder.
        let file = (counts["file"].as_str()).and_then(|path| path.strip_prefix("../src/"));
        let is_counted = |file: &&str| {
            COUNTED.iter().any(|start| file.starts_with(start)) && !file.contains("debug")
        };
        let Some(file) = file.filter(is_counted) else {
            continue;
        };
        let text = source(file)?;
        let text = Vec::from_iter(text.split('\n'));
        for count in counts["lines"].as_array().into_iter().flatten() {
            let number = count["line_number"].as_u64().unwrap_or(0);
            let own = text.get((number as usize).wrapping_sub(1));
            if let Some(own) = own.filter(|it| it.to_ascii_lowercase().contains("stencil")) {
                let line = lines.entry((file.to_owned(), number)).or_insert(Line {
                    function: count["function_name"].as_str().unwrap_or("?").to_owned(),
                    text: own.trim().to_owned(),
                    has_run: false,
                });
                line.has_run |= count["count"] != 0;
            }
        }
    }
    Ok(())
}

fn report(lines: &Lines, shows_lines: bool) -> String {
    let mut missed = BTreeMap::<_, Vec<_>>::new();
    for ((file, number), line) in lines.iter().filter(|(_, line)| !line.has_run) {
        let own = missed.entry((file, &line.function)).or_default();
        own.push(format!("{number:>12}  {}\n", line.text));
    }
    let mut text = String::new();
    for ((file, function), own) in &missed {
        text += &format!("{:>4}  {file}  {function}\n", own.len());
        text.extend(own.iter().filter(|_| shows_lines).cloned());
    }
    let run = lines.values().filter(|line| line.has_run).count();
    let share = 100.0 * run as f64 / lines.len() as f64;
    text + &format!("{run} of {} stencil lines ran ({share:.1}%)\n", lines.len())
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn a_line_counts_once_and_only_with_the_word_in_a_counted_file() {
        let object = |counts: [u64; 3]| {
            let lines = Vec::from_iter((1..).zip(counts).map(
                |(number, count)| json!({ "line_number": number, "count": count, "function_name": "f" }),
            ));
            let paths = [
                "../src/mesa/main/a.h",
                "../src/mesa/main/debug.c",
                "../src/util/a.c",
                "src/mesa/main/generated.c",
            ];
            json!({ "files": paths.map(|file| json!({ "file": file, "lines": lines })) })
        };
        let mut lines = Lines::new();
        for counts in [[5, 1, 0], [0, 1, 0]] {
            let source = |_: &str| Ok("Stencil();\ndepth();\n  GL_STENCIL;\n// stencil".to_owned());
            add_object(&mut lines, &object(counts), source).unwrap();
        }
        assert_eq!(
            report(&lines, true),
            "   1  mesa/main/a.h  f\n           3  GL_STENCIL;\n1 of 2 stencil lines ran (50.0%)\n"
        );
    }
}
