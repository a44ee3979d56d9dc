//! Exported C programs, compiled and run.

use std::collections::BTreeSet;

use crate::support::{Bench, FAULT_LAYER, Ran, committed};

fn compile(bench: &Bench) {
    Ran::of(bench.program("cc").args([
        "-std=c11",
        "-Wall",
        "-Wextra",
        "-Wunused-macros",
        "-Werror",
        "repro.c",
        "-lEGL",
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
    let topics = names.lines().map(|name| name.split('.').next().unwrap());
    // WebGL's reproducer is a page, which has a test of its own.
    for topic in BTreeSet::from_iter(topics.filter(|&topic| topic != "webgl")) {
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
        let bench = Bench::on("llvmpipe").with_fault(fault);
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
        run(&bench, None).exits(0).says("PASS");
        run(&bench, Some("reference_truncated"))
            .exits(1)
            .says("stencil at (1, 1): expected 0xff, actual 0x2c");
    }
}

#[test]
fn a_three_step_case_takes_at_most_150_lines_with_its_calls_at_the_top_of_main() {
    let steps = r#"{"glEnable": "STENCIL_TEST"}, {"glStencilOp": ["KEEP", "KEEP", "INVERT"]}, {"draw": {}}"#;
    for api in ["gl", "gl-compat", "gles2", "gles3"] {
        let bench = exported(
            Bench::on("llvmpipe"),
            r#""stencil": 1"#,
            steps,
            &format!("--api {api}"),
        );
        let source = bench.read("repro.c");
        assert!(source.lines().count() <= 150, "{source}");
        assert!(source.lines().all(|line| line.len() <= 120), "{source}");
        let (_, main) = source.split_once("int main(void) {\n").unwrap();
        let calls = main
            .lines()
            .map(|line| line.trim().split(';').next().unwrap());
        assert_eq!(
            Vec::from_iter(calls.take(4)),
            [
                "set_up()",
                "glEnable(GL_STENCIL_TEST)",
                "glStencilOp(GL_KEEP, GL_KEEP, GL_INVERT)",
                "glDrawArrays(GL_TRIANGLES, 0, 6)"
            ]
        );
        run(&bench, None).exits(0);
    }
}

/// The depth plane is the last to be read, and takes a draw.
#[test]
fn it_reads_the_buffers_that_matter() {
    let clear = r#"{"glClearStencil": 3}, {"glClear": "STENCIL_BUFFER_BIT"}"#;
    let reads_depth = |bench, keys, steps, options| {
        exported(bench, keys, steps, options)
            .read("repro.c")
            .contains("expect(\"depth")
    };
    assert!(!reads_depth(Bench::new(), r#""stencil": 1"#, clear, ""));
    assert!(reads_depth(
        Bench::new(),
        r#""stencil": 1"#,
        clear,
        "--all-buffers"
    ));
    assert!(reads_depth(Bench::new(), r#""depth": 0.5"#, clear, ""));
    let replace = r#"{"glEnable": "STENCIL_TEST"}, {"glStencilFunc": ["ALWAYS", 300, 255]},
        {"glStencilOp": ["KEEP", "KEEP", "REPLACE"]}, {"draw": {}}"#;
    assert!(!reads_depth(
        Bench::faulty("reference_truncated"),
        r#""depth": 0.5"#,
        replace,
        ""
    ));
}

/// Its size does not grow with the image's, so this one is smaller than 1080p, to be quick.
#[test]
fn a_large_case_computes_its_patterns() {
    let case = serde_json::json!({
        "matrix": { "start": ["noise", "ramp"] },
        "framebuffer": { "size": [300, 200], "stencil": "$start" },
        "steps": [
            { "glEnable": "STENCIL_TEST" },
            { "glStencilFunc": ["LESS", 100, 255] },
            { "glStencilOp": ["INCR_WRAP", "KEEP", "INCR_WRAP"] },
            { "draw": { "rect": [10, 20, 270, 150] } },
        ],
    });
    for (start, api) in [("noise", "gl"), ("ramp", "gles2")] {
        let bench = Bench::on("llvmpipe");
        bench.write("large.json", case.to_string());
        bench
            .run(&format!(
                "export large.json --only large.{start} --api {api} --out repro.c"
            ))
            .exits(0);
        assert!(bench.read("repro.c").len() < 40_000);
        compile(&bench);
        run(&bench, None).exits(0);
        run(&bench, Some("wrapping_ops_saturate"))
            .exits(1)
            .says("expected 0, actual 0xff");
    }
}

#[test]
fn every_enumerant_that_a_case_can_name_compiles() {
    let names = stencilcheck_oracle::internal::gl::NAMES.iter();
    let is_invalid = |value: &u32| !(0x200..0x208).contains(value);
    let steps = names
        .map(|(_, value)| *value)
        .filter(is_invalid)
        .map(|value| format!(r#"{{"glStencilFunc": [{value}, 0, 0]}}"#));
    let bench = exported(
        Bench::new(),
        r#""stencil": 1"#,
        &Vec::from_iter(steps).join(","),
        "--nominal",
    );
    run(&bench, None).exits(0);
}

/// Mesa clamps the mask to the largest integer.
#[test]
fn a_warning_fails_only_a_strict_reproducer() {
    let query = r#"{"glGetIntegerv": "STENCIL_VALUE_MASK"}"#;
    let steps = format!(r#"{{"glStencilFunc": ["ALWAYS", 0, "0xffffffff"]}}, {query}"#);
    for (options, status) in [("--api gl", 0), ("--api gl --strict", 1)] {
        run(
            &exported(Bench::on("llvmpipe"), r#""stencil": 1"#, &steps, options),
            None,
        )
        .exits(status);
    }
}

#[test]
fn a_crash_is_reproduced() {
    let bench = Bench::faulty("crash").references([77]);
    bench
        .run("export refs.json --out repro.c --report bug.md")
        .exits(0);
    assert!(bench.read("bug.md").starts_with("# The driver crashes\n"));
    compile(&bench);
    run(&bench, None).exits(0);
    assert_eq!(run(&bench, Some("crash")).status, None);
}

#[test]
fn a_failure_that_needs_an_earlier_case_is_exported_with_it() {
    let bench = Bench::faulty("stateful").references([78]);
    bench.write("earlier.json", bench.read("refs.json"));
    let bench = bench.references([77]);
    bench.run("export refs.json --out repro.c").exits(0);
    compile(&bench);
    run(&bench, Some("stateful")).exits(0);
    bench
        .run("export refs.json --after earlier.json --out repro.c")
        .exits(0);
    compile(&bench);
    run(&bench, None).exits(0);
    run(&bench, Some("stateful")).exits(1).says("FAIL");
}

#[test]
fn an_earlier_context_that_stays_alive_does_so_at_each_check() {
    let bench = Bench::on("softpipe");
    bench.write(
        "case.json",
        r#"{"earlier_context": "alive", "framebuffer": {"size": [1, 1]}, "steps": [{"check": {}}]}"#,
    );
    bench.run("export case.json --out repro.c").exits(0);
    // Each context says when it is destroyed, and the earlier case when it has run.
    let source = bench
        .read("repro.c")
        .replace(
            "eglDestroyContext(display, old_context);",
            r#"puts("destroyed");"#,
        )
        .replace("    earlier_case();", r#"earlier_case(); puts("earlier");"#)
        .replace("void *old_context = eglGetCurrentContext(), ", "void ");
    bench.write("repro.c", source);
    compile(&bench);
    let said = run(&bench, None).exits(0).stdout;
    assert!(
        said.contains("destroyed\nearlier\n") && !said.contains("earlier\ndestroyed"),
        "{said}"
    );
}

#[test]
fn cases_with_contexts_of_their_own_are_exported_with_them() {
    for (case, api, fault) in [
        (
            "context.no_error_state.no_error",
            "gl-compat",
            "no_error_reference_not_clamped",
        ),
        (
            "context.in_turn.texture.fence",
            "gles3",
            "switch_reloads_own_stencil",
        ),
        (
            "context.own_state.separate",
            "gl",
            "state_not_sent_after_switch",
        ),
        (
            "context.egl_image.RENDERBUFFER.texture.DEPTH24_STENCIL8",
            "gles3",
            "egl_image_stencil_not_shared",
        ),
        (
            "context.swap_beside_an_object.second",
            "gles2",
            "swap_discards_bound_stencil",
        ),
    ] {
        let bench = Bench::on("llvmpipe");
        bench
            .run(&format!("export {case} --api {api} --out repro.c"))
            .exits(0);
        compile(&bench);
        run(&bench, None).exits(0).says("PASS");
        run(&bench, Some(fault)).exits(1).says("FAIL");
    }
}

#[test]
fn a_bug_report_has_the_driver_the_calls_the_values_and_the_section() {
    let bench = Bench::faulty("wrapping_ops_saturate").wrap_case();
    let export = "export wrap.json --only wrap.INCR_WRAP --api gles3 --out repro.c --report bug.md";
    bench.run(export).exits(0);
    let report = bench.read("bug.md");
    for part in [
        "# Wrong stencil values after a draw\n",
        "GL_RENDERER  softpipe",
        "3. glStencilOp(KEEP, KEEP, INCR_WRAP)",
        "4. draw(rect: [0, 0, 4, 1])   <-- the first wrong step",
        "at (3, 0) expected 0, got 255",
        "dppass is INCR_WRAP: 255 gives 0 [§17.3.3]",
        "cc repro.c -lEGL",
        // Markdown takes an indented line as it is.
        "\n    Wraps </script>",
    ] {
        assert!(report.contains(part), "no {part:?} in\n{report}");
    }
    let bench = bench.without_fault();
    bench.run(export).exits(0).says("does not fail");
    assert!(bench.read("bug.md").starts_with("# Not a bug"));
    bench
        .run("export wrap.json --only wrap.KEEP --out same --report same")
        .refuses(&["--out and --report"]);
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
