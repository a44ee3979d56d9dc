//! How many of Mesa's stencil lines the suite runs.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;

use crate::mesa::{self, files};
use crate::table::{self, Table};
use crate::workshop::{Result, Usage, Workshop, output, read, repository};

pub const HELP: &str = "\
Usage: scripts/coverage [--add] [--lines] [--write] [ARGS...]
       scripts/coverage --count [--lines] [--write]

Builds Debian 12's Mesa with gcov, runs the suite, and prints two shares of
Mesa's stencil lines: those that ran on llvmpipe, softpipe and zink as they are,
and those that ran there or on zink with other devices and settings. It lists
the functions that have the rest. A stencil line is one that has code and the
word \"stencil\", in the GL front end, the blitter or one of those drivers.

  ARGS     go to `stencilcheck run`, to select cases
  --add    keeps the counts of earlier runs
  --count  runs nothing, and reports those counts
  --lines  also prints each line that did not run
  --write  puts the table into docs/coverage.md

MESA=FOLDER is where the source and the build go (default: target/mesa).";

struct Configuration {
    /// As `scripts/drivers` calls it.
    driver: &'static str,
    apis: &'static [&'static str],
    settings: &'static [(&'static str, &'static str)],
}

const fn plain(driver: &'static str) -> Configuration {
    Configuration {
        driver,
        apis: &["all"],
        settings: &[],
    }
}

const AS_THEY_ARE: [Configuration; 3] = [plain("llvmpipe"), plain("softpipe"), plain("zink")];

const ADDED: [Configuration; 2] = [
    Configuration {
        apis: &["gl-compat", "gles3"],
        ..plain("lean-zink")
    },
    Configuration {
        driver: "zink",
        apis: &["gl-compat"],
        settings: &[
            ("VK_LACKS", "VK_FORMAT_D24_UNORM_S8_UINT VK_FORMAT_S8_UINT"),
            ("ZINK_DEBUG", "gpl,rp"),
            // zink inlines uniforms on a CPU only, and then uses no pipeline libraries.
            ("ZINK_INLINE_UNIFORMS", "false"),
            ("mesa_glthread", "true"),
        ],
    },
];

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
    let flags = ["--add", "--count", "--lines", "--write"];
    let [adds, only_counts, shows_lines, writes] = flags.map(|flag| args.contains(&flag));
    let selection = Vec::from_iter(args.iter().copied().filter(|arg| !flags.contains(arg)));
    if only_counts && (adds || !selection.is_empty()) {
        return Err(Usage("--count runs nothing".to_owned()).into());
    }
    let mesa = mesa::folder()?;
    // The build folder keeps the counts of the drivers as they are, and no others.
    let (build, added) = (mesa.join("build"), mesa.join("added"));
    if !only_counts {
        mesa::build(&mesa)?;
        fs::create_dir_all(&added)?;
        if !adds {
            let counts = [files(&build, "gcda")?, files(&added, "gcda")?].concat();
            counts.iter().try_for_each(fs::remove_file)?;
        }
        let workshop = Workshop::open()?;
        for configuration in &AS_THEY_ARE {
            let mut run = configuration.command(&workshop, &mesa)?;
            // Each of these drivers fails some cases.
            output(run.args(&selection), &[0, 1])?;
        }
        for configuration in &ADDED {
            let mut run = configuration.command(&workshop, &mesa)?;
            output(run.env("GCOV_PREFIX", &added).args(&selection), &[0, 1])?;
        }
    }
    let mut lines = Lines::new();
    add_counts(&mut lines, &mesa, files(&build.join("src"), "gcno")?)?;
    if !lines.values().any(|line| line.has_run) {
        return Err(format!("{} has no counts", mesa.display()).into());
    }
    let as_they_are = share(&lines);
    add_counts(&mut lines, &mesa, notes_beside(&added)?)?;
    print!("{}", missed(&lines, shows_lines));
    let mut table = Table::new(&["run on", "stencil lines"]);
    table.row(&[
        "llvmpipe, softpipe and zink as they are, on every API",
        &as_they_are,
    ]);
    table.row(&["Those, and two more configurations of zink", &share(&lines)]);
    if writes {
        table.write("docs/coverage.md", "lines")?;
    }
    Ok(true)
}

impl Configuration {
    fn command(&self, workshop: &Workshop, mesa: &Path) -> Result<Command> {
        let settings = (self.settings.iter()).map(|(name, value)| format!(" {name}={value}"));
        let settings = String::from_iter(settings);
        eprintln!("coverage: running on {}{settings}", self.driver);
        let mut run = mesa::run(workshop, mesa, self.driver);
        // In a cache that starts empty, each shader is still compiled once.
        let cache = workshop.path(&workshop.new_name("cache"));
        run.env_remove("MESA_SHADER_CACHE_DISABLE");
        run.env("MESA_SHADER_CACHE_DIR", cache);
        run.envs(self.settings.iter().copied());
        run.args(self.apis.iter().flat_map(|api| ["--api", api]));
        // A worker that crashes, as a flake may, takes the counts of all its cases with it.
        let known = repository(&format!("golden/baselines/{}.csv", self.driver));
        for row in read(&known)?.lines() {
            if let [case, "Crash" | "Flake", _] = Vec::from_iter(row.split(','))[..] {
                run.args(["--exclude", case]);
            }
        }
        Ok(run)
    }
}

/// gcov looks for counts beside the compiler's notes. Under a prefix they lie at their full paths.
fn notes_beside(prefix: &Path) -> Result<Vec<PathBuf>> {
    let copy = |counts: PathBuf| {
        let notes = counts.with_extension("gcno");
        fs::copy(Path::new("/").join(notes.strip_prefix(prefix)?), &notes)?;
        Ok(notes)
    };
    let counts = files(prefix, "gcda")?.into_iter();
    counts.filter(|path| is_counted(path)).map(copy).collect()
}

/// Whether an object file can hold a stencil line.
fn is_counted(object: &Path) -> bool {
    let parts = ["/libmesa.a.p/", "/gallium/drivers/", "u_blitter"];
    (parts.iter()).any(|part| object.to_string_lossy().contains(part))
}

fn add_counts(lines: &mut Lines, mesa: &Path, mut notes: Vec<PathBuf>) -> Result {
    notes.retain(|path| is_counted(path));
    if notes.is_empty() {
        return Ok(());
    }
    let mut gcov = Command::new("gcov");
    gcov.args(["--json-format", "--stdout"]).args(notes);
    let source = |file: &str| {
        let bytes = fs::read(mesa.join("src").join(file))?;
        Ok(String::from_utf8_lossy(&bytes).into_owned())
    };
    for object in output(gcov.current_dir(mesa.join("build")), &[0])?.lines() {
        add_object(lines, &serde_json::from_str(object)?, source)?;
    }
    Ok(())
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

fn missed(lines: &Lines, shows_lines: bool) -> String {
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
    text
}

fn share(lines: &Lines) -> String {
    let run = lines.values().filter(|line| line.has_run).count();
    table::share(run, lines.len())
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
            missed(&lines, true),
            "   1  mesa/main/a.h  f\n           3  GL_STENCIL;\n"
        );
        assert_eq!(share(&lines), "1 of 2 (50.0%)");
    }
}
