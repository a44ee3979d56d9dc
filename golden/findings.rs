//! The baselines, the shrunk cases in `findings/` and `docs/findings.md` tell the same story.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;

use stencilcheck_oracle::CaseFile;

const FINDINGS: &str = include_str!("../docs/findings.md");
const CASES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/findings");

/// A row of a table whose first column is `id`.
struct Finding {
    id: &'static str,
    section: &'static str,
    drivers: &'static str,
}

struct Entry {
    driver: String,
    case: String,
    finding: String,
}

fn findings() -> Vec<Finding> {
    let tables = FINDINGS.split("\n\n");
    let rows = tables
        .filter(|table| table.starts_with("| id |"))
        .flat_map(|table| table.lines().skip(2));
    rows.map(|row| {
        let cells = row.trim_matches('|').split('|');
        let cells: Vec<_> = cells.map(|cell| cell.trim().trim_matches('`')).collect();
        let [id, _, section, drivers] = cells[..] else {
            panic!("{row} needs four columns")
        };
        Finding {
            id,
            section,
            drivers,
        }
    })
    .collect()
}

fn entries() -> Vec<Entry> {
    let mut entries = Vec::new();
    for file in fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/baselines")).unwrap() {
        let path = file.unwrap().path();
        let text = fs::read_to_string(&path).unwrap();
        let is_entry = |line: &&str| !line.is_empty() && !line.starts_with('#');
        for line in text.lines().filter(is_entry) {
            let [name, status, finding] = line.split(',').collect::<Vec<_>>()[..] else {
                panic!("{}: {line} needs three columns", path.display())
            };
            // It takes back a row of the baseline that this one overrides.
            if status == "Pass" {
                continue;
            }
            let apis = [
                "gl.",
                "gl-compat.",
                "gles2.",
                "gles3.",
                "webgl1.",
                "webgl2.",
            ];
            let case = apis.iter().find_map(|api| name.strip_prefix(api));
            entries.push(Entry {
                driver: path.file_stem().unwrap().to_str().unwrap().into(),
                case: case.unwrap_or(name).into(),
                finding: finding.into(),
            });
        }
    }
    entries
}

/// The built-in case that a finding's case was shrunk from.
fn origin(id: &str) -> String {
    let text = fs::read_to_string(format!("{CASES}/{id}.json")).unwrap();
    let name = text
        .split_once(r#""description": "Shrunk from "#)
        .and_then(|(_, rest)| rest.split(['"', ' ']).next())
        .unwrap_or_else(|| panic!("{id}.json does not say what it was shrunk from"));
    name.trim_end_matches('.').into()
}

/// The baselines that a cell names, with the page's groups spelt out.
fn drivers(cell: &str) -> BTreeSet<&str> {
    let members = |name| match name {
        "Mesa 22" => vec!["llvmpipe", "softpipe", "zink", "virgl"],
        "Mesa 25" => vec!["llvmpipe-25", "zink-25"],
        "Mesa 26" => vec!["llvmpipe-26", "zink-26"],
        "ANGLE" => vec!["angle-swiftshader", "angle-lavapipe"],
        _ => vec![name],
    };
    cell.split(", ").flat_map(members).collect()
}

#[test]
fn every_entry_has_one_finding_with_a_section() {
    let mut sections = BTreeMap::new();
    for Finding { id, section, .. } in findings() {
        assert!(!section.is_empty(), "{id} has no section");
        assert!(sections.insert(id, section).is_none(), "{id} is used twice");
    }
    for entry in entries() {
        assert!(
            sections.contains_key(entry.finding.as_str()),
            "{}.csv: {} has the unknown finding {}",
            entry.driver,
            entry.case,
            entry.finding
        );
    }
}

#[test]
fn every_finding_is_in_the_baselines_that_it_names_or_says_why_it_is_in_none() {
    let entries = entries();
    for finding in findings() {
        let (id, origin) = (finding.id, origin(finding.id));
        let uses = || entries.iter().filter(|entry| entry.finding == id);
        let listed: BTreeSet<&str> = uses().map(|entry| entry.driver.as_str()).collect();
        if finding.drivers.contains("; in no baseline, since ") {
            assert_eq!(listed, BTreeSet::new(), "{id} is in a baseline");
            continue;
        }
        assert_eq!(listed, drivers(finding.drivers), "the drivers of {id}");
        assert!(
            uses().any(|entry| entry.case == origin),
            "no baseline lists {origin} under {id}"
        );
    }
}

#[test]
fn every_finding_has_a_valid_case_and_every_case_a_finding() {
    let mut files = BTreeSet::new();
    for entry in fs::read_dir(CASES).unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_name().unwrap().to_str().unwrap().to_owned();
        let file = CaseFile::parse(&name, &fs::read(&path).unwrap()).unwrap();
        for variant in 0..file.variants() {
            file.final_stencil(variant).unwrap();
        }
        files.insert(name);
    }
    let ids = findings().into_iter().map(|finding| finding.id);
    assert_eq!(files, ids.map(|id| format!("{id}.json")).collect());
}

#[test]
fn the_table_of_places_has_exactly_the_findings_of_the_newest_mesa() {
    let table = FINDINGS
        .split("\n\n")
        .find(|table| table.starts_with("| finding | place |"))
        .unwrap();
    let traced: BTreeSet<&str> = table
        .lines()
        .skip(2)
        .flat_map(|row| row.split('|').nth(1).unwrap().split(','))
        .map(|id| id.trim().trim_matches('`'))
        .collect();
    let newest = drivers("Mesa 26");
    let current = findings()
        .into_iter()
        .filter(|finding| !drivers(finding.drivers).is_disjoint(&newest));
    assert_eq!(traced, current.map(|finding| finding.id).collect());
}
