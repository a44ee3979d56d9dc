//! `fuzz`, through the binary.

mod faulty;

use faulty::Scratch;
use serde_json::Value as Json;

const FAULT: &str = "negative_reference_is_an_error";

fn names(results: &Json, status: &str) -> Vec<String> {
    let all = results["results"].as_array().unwrap().iter();
    let chosen = all.filter(|result| result["status"] == status);
    chosen
        .map(|result| result["name"].as_str().unwrap().to_owned())
        .collect()
}

#[test]
fn a_sound_driver_passes_and_nothing_is_saved() {
    let scratch = Scratch::new();
    scratch.expect(0, "", "fuzz --cases 40 --json all.json");
    let results = scratch.json("all.json");
    assert_eq!(
        names(&results, "pass").len() + names(&results, "warn").len(),
        40
    );
    assert_eq!(results["results"][39]["name"], "fuzz.1.39");
    assert!(!scratch.path("fuzz-failures").exists());
}

#[test]
fn one_bug_gives_a_few_short_cases_that_run_reproduces() {
    let scratch = Scratch::new();
    let line = "fuzz --cases 100 --no-rerun --out found --json all.json --write-baseline known.csv";
    scratch.expect(1, FAULT, line);
    let results = scratch.json("all.json");
    let (failed, causes) = (
        names(&results, "fail"),
        results["causes"].as_array().unwrap(),
    );
    let grouped = causes
        .iter()
        .map(|cause| cause["cases"].as_array().unwrap().len());
    assert_eq!(grouped.sum::<usize>(), failed.len());
    assert!(
        causes.len() <= 3 && causes.len() < failed.len(),
        "{causes:?}"
    );
    assert_eq!(
        scratch.path("found").read_dir().unwrap().count(),
        causes.len()
    );
    for cause in causes {
        let file = format!("found/{}.json", cause["cases"][0].as_str().unwrap());
        assert!(scratch.json(&file)["steps"].as_array().unwrap().len() <= 6);
        scratch.expect(1, FAULT, &format!("run {file}"));
    }
    scratch.expect(0, "", "run found");

    let mut all = results["results"].as_array().unwrap().iter();
    let last = all.rfind(|result| result["status"] == "fail").unwrap();
    let rerun = last["failure"]["rerun"].as_str().unwrap();
    let arguments = rerun
        .split_once("stencilcheck ")
        .unwrap()
        .1
        .split(" --api")
        .next()
        .unwrap();
    scratch.expect(1, FAULT, &format!("{arguments} --json one.json"));
    assert_eq!(
        names(&scratch.json("one.json"), "fail"),
        failed[failed.len() - 1..]
    );

    scratch.expect(0, FAULT, "fuzz --cases 100 --baseline known.csv --out none");
    assert!(!scratch.path("none").exists());
    let printed = scratch.expect(1, FAULT, "fuzz --max-failures 1 --jobs 1");
    assert!(printed.contains("--max-failures was reached"), "{printed}");
}

#[test]
fn shards_are_dealt_whole_blocks() {
    let scratch = Scratch::new();
    for (shard, expected) in [(1, "fuzz.1.127"), (2, "fuzz.1.128")] {
        scratch.expect(
            0,
            "",
            &format!("fuzz --first 127 --cases 2 --shard {shard}/2 --json part.json"),
        );
        assert_eq!(names(&scratch.json("part.json"), "pass"), [expected]);
    }
}

#[test]
fn a_time_budget_ends_a_long_run() {
    let printed = Scratch::new().expect(0, "", "fuzz --time 0.2 --cases 1000000 --jobs 1");
    assert!(!printed.contains("1000000 cases"), "{printed}");
}

#[test]
fn bad_arguments_are_refused() {
    let scratch = Scratch::new();
    std::fs::write(scratch.path("file"), "").unwrap();
    for (line, cause) in [
        ("--cases 0", "--cases"),
        ("--time 0", "above 0"),
        ("--out file", "cannot write"),
    ] {
        assert!(
            scratch
                .expect(2, "", &format!("fuzz {line}"))
                .contains(cause)
        );
    }
}
