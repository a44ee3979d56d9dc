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

/// Exports a case with these framebuffer keys and steps, and compiles it.
fn exported(bench: Bench, framebuffer: &str, steps: &str, options: &str) -> Bench {
    let case =
        format!(r#"{{"framebuffer": {{"size": [2, 2], {framebuffer}}}, "steps": [{steps}]}}"#);
    bench.write("case.json", case);
    bench
        .run(&format!("export case.json {options} --out repro.c"))
        .exits(0);
    compile(&bench);
    bench
}

#[track_caller]
fn gives_up(bench: &Bench, reason: &str) {
    let ran = run(bench, None).exits(3).says(reason);
    assert!(!ran.stdout.contains("FAIL"));
}

#[test]
fn it_gives_up_without_the_version_or_the_extension_that_it_needs() {
    let clear =
        r#"{"glClearTexImage": ["main", 0, "DEPTH_STENCIL", "UNSIGNED_INT_24_8", {"stencil": 7}]}"#;
    let bench = exported(
        Bench::on("llvmpipe"),
        r#""storage": "TEXTURE_2D""#,
        clear,
        "--api gl",
    );
    let bench = bench.with("MESA_GL_VERSION_OVERRIDE", "3.3");
    run(&bench, None).exits(0).says("3.3 (Core");
    let bench = bench.with("MESA_EXTENSION_OVERRIDE", "-GL_ARB_clear_texture");
    gives_up(&bench, "it needs GL_ARB_clear_texture");

    let draw = r#"{"draw": {"early_tests": true}}"#;
    let bench = exported(Bench::new(), r#""stencil": 1"#, draw, "--api gl --nominal");
    gives_up(&bench, "it needs version 4.");
}

#[test]
fn it_gives_up_without_the_readback_path_that_it_was_exported_with() {
    let bench = exported(Bench::new(), r#""stencil": 1"#, "", "--api gles3");
    let bench = bench.with("MESA_EXTENSION_OVERRIDE", "-GL_NV_read_stencil");
    gives_up(&bench, "it needs GL_NV_read_stencil");
}

/// Images of unequal sizes make a framebuffer incomplete in ES 2.0, and not in ES 3.
#[test]
fn it_gives_up_on_a_later_version_that_answers_otherwise() {
    let steps = r#"{"glBindRenderbuffer": ["RENDERBUFFER", "main"]},
        {"glRenderbufferStorage": ["RENDERBUFFER", "DEPTH24_STENCIL8", 3, 3]}, {"glCheckFramebufferStatus": "FRAMEBUFFER"}"#;
    let bench = exported(
        Bench::new(),
        r#""stencil": 1"#,
        steps,
        "--api gles2 --nominal",
    );
    gives_up(&bench, "hold up to version 2.0");
}

#[test]
fn it_gives_up_on_other_bits_or_samples_than_it_was_exported_for() {
    let steps = r#"{"glClearStencil": 255}, {"glClear": "STENCIL_BUFFER_BIT"}"#;
    for (keys, reason) in [
        (
            r#""format": "STENCIL_INDEX4""#,
            "has 8 stencil bits here, and the expected values are for 4",
        ),
        (
            r#""samples": 2"#,
            "has 4 samples here, and the expected values are for 2",
        ),
        (r#""samples": 16"#, "needs DEPTH24_STENCIL8 with 16 samples"),
    ] {
        gives_up(
            &exported(Bench::on("llvmpipe"), keys, steps, "--api gl --nominal"),
            reason,
        );
    }
}

/// Only the framebuffer that is read from is unsupported.
#[test]
fn it_gives_up_on_a_framebuffer_that_the_driver_does_not_support() {
    let bench = Bench::new();
    let case = serde_json::json!({
        "framebuffer": { "size": [2, 2] },
        "framebuffers": { "other": { "size": [2, 2] }, "stencil": { "size": [2, 2], "format": "STENCIL_INDEX8" } },
        "steps": [
            { "glBindFramebuffer": ["READ_FRAMEBUFFER", "other"] },
            { "glFramebufferRenderbuffer": ["READ_FRAMEBUFFER", "STENCIL_ATTACHMENT", "RENDERBUFFER", "stencil"] },
            { "glBlitFramebuffer": [0, 0, 2, 2, 0, 0, 2, 2, "DEPTH_BUFFER_BIT", "NEAREST"] },
        ],
    });
    bench.write("case.json", case.to_string());
    bench
        .run("export case.json --api gl --out repro.c")
        .exits(0);
    compile(&bench);
    gives_up(&bench, "GL_FRAMEBUFFER_UNSUPPORTED");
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
