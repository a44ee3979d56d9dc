//! Exported C programs, compiled and run.

use std::collections::BTreeSet;

use crate::support::{Bench, FAULT_LAYER, Ran, committed};

fn compile(bench: &Bench) {
    Ran::of(bench.program("cc").args([
        "-std=c11", "-Wall", "-Wextra", "-Werror", "repro.c", "-lEGL",
    ]))
    .exits(0);
}

fn run(bench: &Bench, fault: Option<&str>) -> Ran {
    let mut program = bench.program(bench.path("a.out"));
    if let Some(fault) = fault {
        let _ = std::os::unix::fs::symlink(&*FAULT_LAYER, bench.path("libEGL.so.1"));
        program
            .env("LD_LIBRARY_PATH", bench.path(""))
            .env("STENCILCHECK_FAULT", fault);
    }
    Ran::of(&mut program)
}

/// `golden/faults.tsv` says which case catches which fault.
#[test]
fn a_case_of_every_topic_passes_on_a_sound_driver_and_fails_on_a_faulty_one() {
    let catches = committed("golden/faults.tsv");
    let bench = Bench::on("llvmpipe");
    let names = bench.run("list").exits(0).stdout;
    for topic in BTreeSet::from_iter(names.lines().map(|name| name.split('.').next().unwrap())) {
        let mut rows = catches
            .lines()
            .rev()
            .map(|row| row.split('\t').collect::<Vec<_>>());
        let row = rows
            .find(|row| {
                row.get(2)
                    .is_some_and(|case| case.starts_with(&format!("{topic}.")))
            })
            .unwrap_or_else(|| panic!("no fault for {topic}"));
        let [fault, api, case] = row[..] else {
            panic!("{row:?}")
        };
        bench
            .run(&format!("export {case} --api {api} --out repro.c"))
            .exits(0);
        compile(&bench);
        run(&bench, None).exits(0).says("PASS");
        run(&bench, Some(fault)).exits(1).says("FAIL");
    }
}

#[test]
fn it_prints_expected_and_actual_on_each_api_with_or_without_asking_the_driver() {
    for (api, options) in [
        ("gl", ""),
        ("gl-compat", "--nominal"),
        ("gles2", "--nominal"),
        ("gles3", "--readback texture"),
    ] {
        let bench = Bench::on("softpipe").references([300]);
        bench
            .run(&format!(
                "export refs.json --api {api} {options} --out repro.c"
            ))
            .exits(0);
        compile(&bench);
        run(&bench, None).exits(0).says("255   255  |  255   255");
        run(&bench, Some("reference_truncated"))
            .exits(1)
            .says("255   255  |   44*   44*");
    }
}

#[test]
fn text_from_a_case_or_a_driver_stays_text() {
    let bench = Bench::faulty("hostile_strings");
    let case = serde_json::json!({ "description": "*/ #error x\n#error y /* ??/", "framebuffer": { "size": [1, 1] }, "steps": [{ "draw": {} }] });
    bench.write("case.json", case.to_string());
    bench.run("export case.json --out repro.c").exits(0);
    compile(&bench);
    run(&bench, None).exits(0);
}

#[test]
fn it_takes_one_case_that_the_api_can_run() {
    let bench = Bench::on("softpipe").references([1, 2]);
    bench
        .run("export refs.json --out repro.c")
        .exits(2)
        .says("--only refs.1");
    bench.write(
        "begin.json",
        r#"{"framebuffer": {"size": [1, 1]}, "steps": [{"glBegin": "POINTS"}, {"glEnd": {}}]}"#,
    );
    bench
        .run("export begin.json --api gles3 --out repro.c")
        .exits(2)
        .says("compatibility profile");
    assert!(!bench.path("repro.c").exists());
    bench.run("export begin.json --out repro.c").exits(0);
}
