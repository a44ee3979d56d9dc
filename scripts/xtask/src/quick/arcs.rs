//! The branches of Mesa that each case takes.

use std::collections::{BTreeMap, HashSet};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::mesa::{self, files};
use crate::workshop::{Result, Workshop, output, read, read_json, repository};

/// Not the shader compilers, which run only for whichever case comes first.
const WATCHED: [&str; 3] = ["/src/mesa/", "/src/gallium/drivers/", "u_blitter"];

/// The offset and size of each watched function's counters, a line each.
fn counters(mesa: &Path) -> Result<String> {
    let mut objects = files(&mesa.join("build"), "o")?;
    objects.retain(|path| {
        WATCHED
            .iter()
            .any(|part| path.to_string_lossy().contains(part))
    });
    let watched = output(Command::new("nm").arg("--just-symbols").args(objects), &[0])?;
    let watched: HashSet<&str> = watched
        .lines()
        .filter(|it| it.starts_with("__gcov0."))
        .collect();
    let driver = mesa.join("installed/lib/dri/swrast_dri.so");
    let symbols = output(
        Command::new("nm")
            .args(["--print-size", "--numeric-sort"])
            .arg(driver),
        &[0],
    )?;
    let place = |line: &str| match Vec::from_iter(line.split(' '))[..] {
        [offset, size, _, name] if watched.contains(name) => Some(format!("{offset} {size}\n")),
        _ => None,
    };
    Ok(symbols.lines().filter_map(place).collect())
}

/// Mesa, and the library that reads its counters after each case.
pub struct Counting<'a> {
    shop: &'a Workshop,
    mesa: PathBuf,
    list: PathBuf,
    shim: PathBuf,
}

impl Counting<'_> {
    pub fn build(shop: &Workshop) -> Result<Counting<'_>> {
        let mesa = mesa::folder()?;
        mesa::build(&mesa)?;
        let [list, shim] = ["txt", "so"].map(|it| shop.path(&shop.new_name(it)));
        fs::write(&list, counters(&mesa)?)?;
        let mut cc = Command::new("cc");
        cc.args(["-O2", "-shared", "-fPIC", "-o"]).arg(&shim);
        output(cc.arg(repository("scripts/arcs_by_case.c")), &[0])?;
        Ok(Counting {
            shop,
            mesa,
            list,
            shim,
        })
    }

    pub fn by_case(&self, driver: &str, api: &str) -> Result<BTreeMap<String, Vec<u32>>> {
        let Counting {
            shop,
            mesa,
            list,
            shim,
        } = self;
        let [arcs, results] = ["txt", "json"].map(|it| shop.path(&shop.new_name(it)));
        eprintln!("quick: running on {driver}");
        let mut run = mesa::run(shop, mesa, driver);
        // Given as files, and without the one that goes last, the cases run in the order of their results.
        run.arg(repository("cases"))
            .args(["--exclude", "instrument.teardown"]);
        run.args(["--api", api, "--jobs", "1", "--json"])
            .arg(&results);
        run.env("LD_PRELOAD", shim)
            .env("ARCS_IN", list)
            .env("ARCS_OUT", &arcs);
        // The counts of scripts/coverage stay as they are.
        output(run.env("GCOV_PREFIX", shop.path("counts")), &[0, 1])?;

        let results = read_json(&results)?;
        let results = results["results"].as_array().into_iter().flatten();
        let answered = results.filter(|it| it["status"] != "crash" && it["status"] != "timeout");
        let names = Vec::from_iter(answered.filter_map(|it| it["name"].as_str()));
        let arcs = read(&arcs)?;
        if arcs.lines().count() != names.len() || arcs.trim().is_empty() {
            return Err(format!(
                "{driver} gave no line of counts for each of its {} cases",
                names.len()
            )
            .into());
        }
        let numbers = |line: &str| {
            line.split_whitespace()
                .filter_map(|it| it.parse().ok())
                .collect()
        };
        let names = names.iter().map(|name| name.to_string());
        Ok(names.zip(arcs.lines().map(numbers)).collect())
    }
}
