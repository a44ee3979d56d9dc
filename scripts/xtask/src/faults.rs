//! Shows that each fault is caught.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::RangeInclusive;

use crate::layer::{self, Entry, Layered};
use crate::record::Record;
use crate::table::{Table, share};
use crate::workshop::{Result, Workshop, in_parallel, number, pattern, repository};

pub const HELP: &str = "\
Usage: scripts/faults [--search | --quick | --fuzz SECONDS] [PATTERN]
       scripts/faults --quick --write

Puts each fault of the catalogue into llvmpipe, and prints the case that
catches it. Exits 1 if any survives. PATTERN is a regular expression for names.

The case that golden/faults.tsv records for a fault is tried first, then the
whole suite, then the sweep (on softpipe, which needs no compiling). A case that
fails without the fault never counts, nor one that the search finds to fail only
after other cases.

  --search        ignore the recorded cases, and record what is found
  --quick         use `run --quick` alone; --write puts the table into docs/faults.md
  --fuzz SECONDS  use `fuzz` alone, for at most this long for each fault;
                  GENERATOR=1 picks the first generator in place of the newest";

const QUICK_GROUPS: [(&str, RangeInclusive<u64>); 3] = [
    (
        "Public bugs that it was not tuned on (batch 4 and later)",
        4..=u64::MAX,
    ),
    ("Public bugs that it was tuned on (batches 2 and 3)", 2..=3),
    ("Kinds of bug that it was tuned on (batch 1)", 1..=1),
];

#[derive(Clone, Copy, PartialEq)]
enum Mode<'a> {
    Recorded,
    Search,
    Quick,
    /// With the command.
    Fuzz(&'a [&'a str]),
}

/// What a run without a fault showed.
struct Control {
    baseline: String,
    cases: usize,
}

pub fn run(args: &[&str]) -> Result<bool> {
    let generator = number("GENERATOR", 3)?.to_string();
    let fuzz;
    let (mode, rest) = match args {
        ["--search", rest @ ..] => (Mode::Search, rest),
        ["--quick", "--write"] => (Mode::Quick, &[][..]),
        ["--quick", rest @ ..] => (Mode::Quick, rest),
        ["--fuzz", seconds, rest @ ..] => {
            let limits = ["--time", seconds, "--no-rerun"];
            fuzz = [
                &["fuzz", "--generator", &generator, "--out", "out"],
                &limits[..],
            ]
            .concat();
            (Mode::Fuzz(&fuzz), rest)
        }
        rest => (Mode::Recorded, rest),
    };
    let pattern = pattern(rest)?;
    let shop = &Workshop::open()?;
    let faults = layer::faults(shop, &pattern)?;
    let mut record = Record::<1>::read(repository("golden/faults.tsv"))?;

    let mut controls = BTreeMap::new();
    for api in BTreeSet::from_iter(faults.iter().map(|fault| &fault.apis[0])) {
        let results = Layered::plain(shop, api).run(&match mode {
            Mode::Fuzz(command) => [command, &["--jobs", "1", "--no-triage"]].concat(),
            Mode::Quick => vec!["run", "--quick", "--no-rerun", "--no-triage"],
            Mode::Recorded | Mode::Search => vec!["run", "--no-rerun", "--no-triage"],
        })?;
        let (baseline, cases) = (results.excuse(shop)?, results.except(&[]).len());
        controls.insert(api, Control { baseline, cases });
    }

    let catchers = in_parallel(&faults, |fault| {
        let (name, api) = (&fault.name, &fault.apis[0]);
        let driver = Layered {
            faults: name,
            ..Layered::plain(shop, api)
        };
        let recorded = record.get([name]).filter(|_| mode == Mode::Recorded);
        let catcher = catch(driver, &controls[api], mode, recorded)?;
        println!(
            "{name}\t{api}\t{}",
            catcher.as_deref().unwrap_or("SURVIVED")
        );
        Ok(catcher)
    })?;

    if mode == Mode::Search {
        for (fault, catcher) in faults.iter().zip(&catchers) {
            if let Some(case) = catcher {
                record.set(&[&fault.name, &fault.apis[0], case]);
            }
        }
        record.write()?;
    }
    if mode == Mode::Quick {
        let table = by_batch(&faults, &catchers);
        if args.contains(&"--write") {
            table.write("docs/faults.md", "quick")?;
        }
    }
    let caught = catchers.iter().flatten().count();
    println!("{caught} of {} faults caught", faults.len());
    Ok(caught == faults.len())
}

fn by_batch(faults: &[Entry], catchers: &[Option<String>]) -> Table {
    let mut table = Table::new(&["faults", "caught"]);
    for (label, batches) in QUICK_GROUPS {
        let all = faults.iter().zip(catchers);
        let own = all.filter(|(fault, _)| fault.batch.is_some_and(|it| batches.contains(&it)));
        let caught = Vec::from_iter(own.map(|(_, catcher)| catcher));
        if !caught.is_empty() {
            let count = caught.iter().copied().flatten().count();
            table.row(&[label, &share(count, caught.len())]);
        }
    }
    table
}

fn catch(
    driver: Layered,
    control: &Control,
    mode: Mode,
    recorded: Option<&str>,
) -> Result<Option<String>> {
    let first_failure = |command: &[&str], more: &[&str]| -> Result<Option<String>> {
        let mut driver = driver;
        if command[0] == "sweep" {
            driver.driver = "softpipe";
        }
        let judged = [
            "--baseline",
            &control.baseline,
            "--jobs",
            "1",
            "--no-triage",
        ];
        let results = driver.run(&[command, more, &judged].concat())?;
        Ok(results.failures().first().map(|&name| name.to_owned()))
    };
    let sweep = ["sweep", "--no-rerun", "--max-failures", "1", "--out", "out"];

    if let Mode::Fuzz(command) = mode {
        // No further than the run without a fault got.
        let cases = control.cases.to_string();
        return first_failure(command, &["--max-failures", "1", "--cases", &cases]);
    }
    if mode == Mode::Quick {
        return first_failure(&["run", "--quick"], &["--no-rerun", "--max-failures", "1"]);
    }
    if let Some(case) = recorded {
        let command: &[&str] = match case.starts_with("sweep.") {
            true => &sweep,
            false => &["run", "--no-rerun"],
        };
        if let Some(found) = first_failure(command, &[case])? {
            return Ok(Some(found));
        }
        eprintln!(
            "{case} no longer catches {}; record another with --search",
            driver.faults
        );
    }
    // Each failure is rerun alone, and is a flake if it needs the cases before it.
    let suite = ["run", "--max-failures", "30"];
    // The triples are over a quarter of the suite and seldom the first to see a fault.
    let searches: [(&[&str], &[&str]); 3] = [
        (&suite, &["--shuffle", "1", "--exclude", "op.triple"]),
        (&suite, &["op.triple"]),
        (&sweep, &[]),
    ];
    let mut found = searches
        .into_iter()
        .map(|(command, more)| first_failure(command, more));
    found.find_map(Result::transpose).transpose()
}
