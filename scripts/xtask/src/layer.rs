//! The test layer's catalogues, and runs of stencilcheck through it.

use std::fs;
use std::process::Command;

use regex::Regex;
use serde_json::Value;

use crate::workshop::{Result, Usage, Workshop, output, read_json};

/// A fault or a variation.
pub struct Entry {
    pub name: String,
    /// Those on which it shows, the main one first. A fault has one.
    pub apis: Vec<String>,
    /// Of a fault.
    pub batch: Option<u64>,
}

pub fn faults(shop: &Workshop, pattern: &Regex) -> Result<Vec<Entry>> {
    catalogue(shop, &[], pattern)
}

pub fn variations(shop: &Workshop, pattern: &Regex) -> Result<Vec<Entry>> {
    catalogue(shop, &["variations"], pattern)
}

fn catalogue(shop: &Workshop, args: &[&str], pattern: &Regex) -> Result<Vec<Entry>> {
    let lines = output(
        Command::new(shop.binary("stencilcheck-faults")).args(args),
        &[0],
    )?;
    let mut entries = Vec::new();
    for line in lines.lines() {
        let row: Value = serde_json::from_str(line)?;
        let apis = match row["apis"].as_array() {
            Some(apis) => apis.iter().map(text).collect(),
            None => vec![text(&row["api"])],
        };
        entries.push(Entry {
            name: text(&row["name"]),
            apis,
            batch: row["batch"].as_u64(),
        });
    }
    entries.retain(|entry| pattern.is_match(&entry.name));
    match entries.is_empty() {
        true => Err(Usage(format!("nothing in the catalogue matches '{pattern}'")).into()),
        false => Ok(entries),
    }
}

fn text(value: &Value) -> String {
    value.as_str().unwrap_or_default().to_owned()
}

/// A software driver behind the layer.
#[derive(Clone, Copy)]
pub struct Layered<'a> {
    pub shop: &'a Workshop,
    pub driver: &'a str,
    pub api: &'a str,
    /// Separated by commas.
    pub faults: &'a str,
    /// Separated by commas.
    pub variations: &'a str,
}

impl<'a> Layered<'a> {
    /// llvmpipe as it is.
    pub fn plain(shop: &'a Workshop, api: &'a str) -> Self {
        Layered {
            shop,
            driver: "llvmpipe",
            api,
            faults: "",
            variations: "",
        }
    }

    /// Runs a command that has `--json`. Failures are results, and not errors.
    pub fn run(self, args: &[&str]) -> Result<Results> {
        let (shop, json) = (self.shop, self.shop.new_name("json"));
        let mut command = shop.command(shop.binary("stencilcheck"), self.driver);
        command
            .args(args)
            .args(["--api", self.api, "--json", &json, "--egl-library"])
            .arg(shop.binary("libstencilcheck_faults.so"))
            .env("STENCILCHECK_FAULT", self.faults)
            .env("STENCILCHECK_VARIATION", self.variations)
            .env("LP_NUM_THREADS", "0")
            // The runs share most of their shaders, so the cache saves over half of the time.
            .env("MESA_SHADER_CACHE_DISABLE", "false");
        output(&mut command, &[0, 1])?;
        let results = Results(read_json(&shop.path(&json))?);
        fs::remove_file(shop.path(&json))?;
        Ok(results)
    }
}

/// What `--json` wrote.
pub struct Results(pub Value);

impl Results {
    /// The names of the results with none of these statuses.
    pub fn except(&self, statuses: &[&str]) -> Vec<&str> {
        let all = self.0["results"].as_array().into_iter().flatten();
        all.filter(|it| !statuses.iter().any(|&status| it["status"] == status))
            .filter_map(|it| it["name"].as_str())
            .collect()
    }

    /// The cases that failed, crashed or hung, and that no baseline excuses.
    pub fn failures(&self) -> Vec<&str> {
        let all = self.0["results"].as_array().into_iter().flatten();
        all.filter(|it| matches!(it["status"].as_str(), Some("fail" | "crash" | "timeout")))
            .filter_map(|it| it["name"].as_str())
            .collect()
    }

    /// Writes a baseline that allows either result for each case that went wrong. Returns its name.
    pub fn excuse(&self, shop: &Workshop) -> Result<String> {
        let wrong = self.except(&["pass", "warn", "skip"]);
        let rows: String = wrong.iter().map(|name| format!("{name},Flake\n")).collect();
        let name = shop.new_name("csv");
        fs::write(shop.path(&name), rows)?;
        Ok(name)
    }
}
