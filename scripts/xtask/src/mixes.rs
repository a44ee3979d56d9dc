//! Measures triage, with no labels: several faults at once should come out as one cause each.

use std::collections::{BTreeMap, BTreeSet};

use regex::Regex;
use serde_json::Value;

use crate::layer::{self, Entry, Layered};
use crate::table::{Table, share};
use crate::workshop::{Result, Workshop, in_parallel, number, pattern};

pub const HELP: &str = "\
Usage: cargo xtask mixes [--write | PATTERN]

Puts four faults at a time into llvmpipe, runs the suite, and runs each cause's
reproducer under each of those faults alone. Exits 1 unless 90% of the faults
make some reproducer fail, with at most 1.5 causes a fault. PATTERN is a regular
expression for the faults to draw from. --write draws from those that triage was
not tuned on, and puts the table into docs/faults.md.

MIXES is the number of mixes (25), and SEED that of the first (1).";

const FAULTS_IN_A_MIX: usize = 4;
/// Triage was tuned on the batches before it.
const FIRST_UNSEEN_BATCH: u64 = 3;

pub fn run(args: &[&str]) -> Result<bool> {
    let writes = args == ["--write"];
    let pattern: Regex = pattern(if writes { &[] } else { args })?;
    let shop = &Workshop::open()?;
    let mut faults = layer::faults(shop, &pattern)?;
    faults.retain(|fault| !writes || fault.batch >= Some(FIRST_UNSEEN_BATCH));
    let seeds = (number("SEED", 1)?..).take(number("MIXES", 25)?);
    let mixes = Vec::from_iter(seeds.map(|seed| (seed, draw(&faults, seed))));

    let mut baselines = BTreeMap::new();
    for api in BTreeSet::from_iter(mixes.iter().map(|(_, mix)| &mix[0].apis[0])) {
        let results = Layered::plain(shop, api).run(&["run", "--no-rerun", "--no-triage"])?;
        baselines.insert(api, results.excuse(shop)?);
    }
    let scores = in_parallel(&mixes, |(seed, mix)| {
        let api = &mix[0].apis[0];
        let names = Vec::from_iter(mix.iter().map(|fault| &*fault.name));
        score(Layered::plain(shop, api), *seed, &names, &baselines[api])
    })?;

    let total: usize = mixes.iter().map(|(_, mix)| mix.len()).sum();
    let [found, causes] = [0, 1].map(|at| scores.iter().map(|score| score[at]).sum::<usize>());
    let each = causes as f64 / total as f64;
    let mut table = Table::new(&["measure", "result", "target"]);
    let measure = format!("Faults with a cause, in {} mixes", mixes.len());
    table.row(&[&measure, &share(found, total), "90%"]);
    table.row(&[
        "Causes for each fault",
        &format!("{each:.2}"),
        "at most 1.5",
    ]);
    if writes {
        table.write("docs/faults.md", "mixes")?;
    }
    Ok(found * 10 >= total * 9 && each <= 1.5)
}

/// Faults that show on one API.
fn draw(faults: &[Entry], seed: usize) -> Vec<&Entry> {
    let mut mix = Vec::from_iter(faults);
    fastrand::Rng::with_seed(seed as u64).shuffle(&mut mix);
    let apis = &mix[0].apis;
    mix.retain(|fault| fault.apis == *apis);
    mix.truncate(FAULTS_IN_A_MIX);
    mix
}

/// The number of faults that got a cause, and the number of causes.
fn score(driver: Layered, seed: usize, mix: &[&str], baseline: &str) -> Result<[usize; 2]> {
    let faults = &mix.join(",");
    let line = ["run", "--jobs", "1", "--baseline", baseline];
    let results = Layered { faults, ..driver }.run(&line)?;
    let (api, failures) = (driver.api, results.failures().len());
    let mut text = format!("seed {seed}, {api}, {faults}: {failures} failures\n");
    let mut found = BTreeSet::new();
    let list = |key: &str| results.0[key].as_array().into_iter().flatten();
    for cause in list("causes") {
        let cases = [&cause["after"], &cause["reproducer"]].into_iter();
        let cases = Vec::from_iter(cases.filter(|it| it.is_object()).map(Value::to_string));
        let mut line = vec!["run", "--jobs", "1", "--no-rerun", "--no-triage"];
        line.extend(cases.iter().map(String::as_str));
        let fails = |faults| -> Result<bool> {
            let alone = Layered { faults, ..driver }.run(&line)?;
            Ok(!alone.failures().is_empty())
        };
        let mut own = Vec::new();
        if !fails("")? {
            for &fault in mix {
                own.extend(fails(fault)?.then_some(fault));
            }
        }
        let count = cause["cases"].as_array().map_or(0, Vec::len);
        text += &format!("  {own:?} {count} cases: {}\n", cause["summary"]);
        found.extend(own);
    }
    for note in list("notes").filter_map(Value::as_str) {
        if note.contains("triage") {
            text += &format!("  {note}\n");
        }
    }
    for fault in mix.iter().filter(|&fault| !found.contains(fault)) {
        text += &format!("  NO CAUSE for {fault}\n");
    }
    print!("{text}");
    Ok([found.len(), list("causes").count()])
}
