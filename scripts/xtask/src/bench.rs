//! The tables of `docs/benchmarks.md`.

use std::collections::BTreeSet;
use std::fs;
use std::process::Command;

use serde_json::{Value, json};
use stencilcheck_plan::pipelines;

use crate::quick::variants;
use crate::table::Table;
use crate::workshop::{Result, Usage, Workshop, output, read, read_json, repository, shell};

pub const HELP: &str = "\
Usage: scripts/bench [--write] [suite] [sweep] [scale] [report]

Prints the tables of docs/benchmarks.md; all of them by default. Run it on an
idle machine. Mesa's shader cache is off.

  suite    the suite, a quick run and one case on llvmpipe, beside the bare GL calls
  sweep    a share of the sweep on softpipe and llvmpipe, beside the bare GL calls
  scale    ten times the cases, and ten times the pixels
  report   `report --check` over the suite's results on four APIs, and ten times as many
  --write  puts the tables into the page";

/// On llvmpipe, dEQP's 1,510 stencil cases take as long as this many bare test states.
const DEQP_IN_STATES: f64 = 13_600.0;

type Part = (&'static str, fn(&mut Bench) -> Result);

const PARTS: [Part; 4] = [
    ("suite", suite),
    ("sweep", sweep),
    ("scale", scale),
    ("report", report),
];

pub fn run(args: &[&str]) -> Result<bool> {
    let mut parts = Vec::new();
    for name in args.iter().filter(|&&arg| arg != "--write") {
        let part = PARTS.into_iter().find(|part| part.0 == *name);
        parts.push(part.ok_or_else(|| Usage(format!("there is no part named {name}")))?);
    }
    let shop = &Workshop::open()?;
    shell(
        "[[ -x /usr/bin/time ]] || apt_install time
         need_header EGL/egl.h libegl-dev; need_header GL/gl.h libgl-dev",
    )?;
    let mut cc = shop.command("cc", "");
    cc.arg(repository("scripts/bare_sweep.c"));
    output(cc.args(["-O2", "-lEGL", "-lGL", "-o", "bare"]), &[0])?;

    for (name, part) in if parts.is_empty() { &PARTS } else { &parts[..] } {
        let mut bench = Bench {
            shop,
            driver: "softpipe",
            table: Table::new(&["measure", "time", "memory", "ratio"]),
        };
        part(&mut bench)?;
        if args.contains(&"--write") {
            bench.table.write("docs/benchmarks.md", name)?;
        }
    }
    Ok(true)
}

struct Bench<'a> {
    shop: &'a Workshop,
    driver: &'static str,
    table: Table,
}

#[derive(Clone, Copy)]
struct Cost {
    seconds: f64,
    cpu_seconds: f64,
    /// Of the largest process.
    megabytes: f64,
}

impl Bench<'_> {
    /// `line` is split at spaces. In it, `stencilcheck` is the built binary.
    fn command(&self, line: &str) -> Command {
        let mut words = line.split_whitespace().map(|word| match word {
            "stencilcheck" | "libstencilcheck_faults.so" => self.shop.binary(word),
            _ => word.into(),
        });
        let mut command = (self.shop).command(words.next().unwrap_or_default(), self.driver);
        command.args(words).env("MESA_SHADER_CACHE_DISABLE", "true");
        command
    }

    fn cost(&self, line: &str, status: i32) -> Result<Cost> {
        let timed = format!("/usr/bin/time --quiet --format %e,%M,%U,%S --output timing {line}");
        output(&mut self.command(&timed), &[status])?;
        let timing = read(&self.shop.path("timing"))?;
        let fields = timing.trim().split(',').filter_map(|it| it.parse().ok());
        let [seconds, kilobytes, user, system]: [f64; 4] = Vec::from_iter(fields)
            .try_into()
            .map_err(|_| format!("cannot read the timing {timing:?}"))?;
        Ok(Cost {
            seconds,
            cpu_seconds: user + system,
            megabytes: kilobytes / 1024.0,
        })
    }

    /// The median of three rounds of each. They take turns, since a machine's speed drifts.
    fn in_turn<const N: usize>(&self, lines: [&str; N]) -> Result<[Cost; N]> {
        let mut costs = [const { Vec::new() }; N];
        for index in (0..N).cycle().take(3 * N) {
            costs[index].push(self.cost(lines[index], 0)?);
        }
        Ok(costs.map(|mut rounds| {
            rounds.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
            rounds[1]
        }))
    }

    fn show(&mut self, label: &str, cost: Cost, ratio: &str) {
        let time = format!("{:.2} s", cost.seconds);
        let memory = format!("{:.0} MB", cost.megabytes);
        self.table.row(&[label, &time, &memory, ratio]);
    }

    fn show_tenfold(&mut self, what: &str, [few, many]: [Cost; 2]) {
        self.show(what, few, "");
        let (time, memory) = (many.seconds / few.seconds, many.megabytes / few.megabytes);
        let ratio = format!("{time:.1}× the time, {memory:.1}× the memory");
        self.show("Ten times as many", many, &ratio);
    }
}

fn suite(bench: &mut Bench) -> Result {
    bench.driver = "llvmpipe";
    let known = read(&repository("golden/baselines/llvmpipe.csv"))?;
    fs::write(
        bench.shop.path("known.csv"),
        known.replace(",Fail", ",Flake"),
    )?;
    let run = "stencilcheck run --api gl --baseline known.csv --no-triage";
    let [bare, quick, one] = bench.in_turn([
        "./bare 256 0",
        &format!("{run} --jobs 1 --quick"),
        "stencilcheck run op.incr_saturates",
    ])?;
    let whole = bench.cost(&format!("{run} --jobs 1"), 0)?;
    let shared = bench.cost(&format!("{run} --jobs 2"), 0)?;
    let faulty = "--max-failures 1 --egl-library libstencilcheck_faults.so";
    let red = bench.cost(
        &format!("env STENCILCHECK_FAULT=decr_wraps {run} {faulty}"),
        1,
    )?;

    let variants = variants()?;
    let states = BTreeSet::from_iter(variants.iter().flat_map(|it| pipelines(&it.case)));
    let deqp = bare.seconds / 256.0 * DEQP_IN_STATES;
    bench.show("256 bare test states", bare, "");
    bench.show(
        &format!(
            "The suite, one process: {} cases that draw in {} states",
            variants.len(),
            states.len()
        ),
        whole,
        &format!("1/{:.1} of dEQP's estimated time", deqp / whole.seconds),
    );
    let (speed, work) = (
        whole.seconds / shared.seconds,
        shared.cpu_seconds / whole.cpu_seconds,
    );
    let ratio = format!("{speed:.2}× as fast, for {work:.2}× the CPU time");
    bench.show("The same, two processes", shared, &ratio);
    let ratio = format!("{:.0}% of the suite", 100.0 * quick.seconds / whole.seconds);
    bench.show("`run --quick`, one process", quick, &ratio);
    bench.show("A full run until it is red, where `DECR` wraps", red, "");
    bench.show("One case", one, "");
    Ok(())
}

fn sweep(bench: &mut Bench) -> Result {
    for (driver, share) in [("softpipe", 8), ("llvmpipe", 64)] {
        bench.driver = driver;
        let states = 16_384 / share;
        let sweep = |jobs| format!("stencilcheck sweep --api gl --shard 1/{share} --jobs {jobs}");
        let bare = format!("./bare {} {}", states / 4, states / 4 * 3);
        let [bare, one, two] = bench.in_turn([&bare, &sweep(1), &sweep(2)])?;
        bench.show(&format!("{driver}: {states} bare states"), bare, "");
        let ratio = format!("{:.2}× the bare calls", one.seconds / bare.seconds);
        bench.show(
            &format!("`sweep --shard 1/{share}`, one process"),
            one,
            &ratio,
        );
        let ratio = format!("{:.2}× as fast", one.seconds / two.seconds);
        bench.show("The same, two processes", two, &ratio);
    }
    Ok(())
}

fn scale(bench: &mut Bench) -> Result {
    let cost = |bench: &Bench, count: usize, size: [u32; 2]| {
        let references = count.min(250);
        let case = json!({
            "matrix": {
                "ref": Vec::from_iter(0..references),
                "clear": Vec::from_iter(1..=count / references),
            },
            "framebuffer": { "size": size, "stencil": "ramp" },
            "steps": [
                { "glEnable": "STENCIL_TEST" },
                { "glStencilFunc": ["LESS", "$ref", 255] },
                { "glStencilOp": ["INCR", "KEEP", "REPLACE"] },
                { "glClearStencil": "$clear" },
                { "draw": {} },
            ],
        });
        fs::write(bench.shop.path("many.json"), case.to_string())?;
        bench.cost("stencilcheck run many.json --jobs 1 --json results.json", 0)
    };
    let cases = [cost(bench, 5000, [16; 2])?, cost(bench, 50_000, [16; 2])?];
    bench.show_tenfold("5,000 cases of 16×16", cases);
    let pixels = [cost(bench, 8, [1024, 200])?, cost(bench, 8, [1024, 2000])?];
    bench.show_tenfold("204,800 pixels in each of 8 cases", pixels);
    Ok(())
}

fn report(bench: &mut Bench) -> Result {
    let shop = bench.shop;
    let run = |line: &str, statuses| output(&mut bench.command(line), statuses);
    let mut shards = Vec::new();
    for shard in 1..=4 {
        let line = format!("stencilcheck run --api all --no-rerun --no-triage --shard {shard}/4");
        run(&format!("{line} --json real.json"), &[0, 1])?;
        shards.push(read_json(&shop.path("real.json"))?);
    }
    let cost = |times: u64| -> Result<Cost> {
        let mut report = "stencilcheck report".to_owned();
        for shard in &shards {
            let (name, results) = (shop.new_name("json"), multiplied(shard.clone(), times));
            fs::write(shop.path(&name), results.to_string())?;
            report += &format!(" {name}");
        }
        let known = shop.new_name("csv");
        run(
            &format!("{report} --json old.json --write-baseline {known}"),
            &[0],
        )?;
        let line = format!(
            "{report} --check --baseline {known} --write-baseline {known} --against old.json \
             --json all.json --junit all.xml --html all.html"
        );
        bench.cost(&line, 0)
    };
    let costs = [cost(1)?, cost(10)?];
    bench.show_tenfold(
        "`report --check` of the suite's results on four APIs",
        costs,
    );
    Ok(())
}

/// Each result again under other names, with its failure.
fn multiplied(mut results: Value, times: u64) -> Value {
    let mut all = Vec::new();
    for copy in 0..times {
        for mut result in results["results"].as_array().into_iter().flatten().cloned() {
            if let Value::String(name) = &mut result["name"] {
                *name += &format!(".{copy}");
            }
            all.push(result);
        }
    }
    results["results"] = all.into();
    let planned = &mut results["invocations"][0]["planned"];
    *planned = planned.as_u64().map(|count| count * times).into();
    results
}
