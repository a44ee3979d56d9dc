//! `shrink`, through the binary.

use std::fs;

use serde_json::json;

use crate::support::Bench;

const FAULT: &str = "decr_wraps";

/// 40 steps in `long.json`. Only its second variant decrements.
fn with_long_case(bench: Bench) -> Bench {
    let mut steps = vec![
        json!({ "glEnable": "STENCIL_TEST" }),
        json!({ "expect": { "stencil": "ramp" } }),
    ];
    for index in 0..12 {
        steps.push(json!({ "glStencilFunc": ["ALWAYS", 70 + index, 255] }));
        steps.push(json!({ "glClearStencil": index }));
        steps.push(json!({ "draw": { "rect": [index, 0, 3, 3] } }));
    }
    steps.extend([
        json!({ "glStencilOp": ["KEEP", "KEEP", "$op"] }),
        json!({ "draw": {} }),
    ]);
    let case = json!({
        "matrix": { "op": ["INCR", "DECR"] },
        "framebuffer": { "size": [16, 16], "stencil": "ramp" },
        "steps": steps,
    });
    bench.write("long.json", case.to_string());
    bench
}

#[test]
fn the_first_failing_variant_ends_at_three_steps() {
    let bench = with_long_case(Bench::faulty(FAULT));
    bench
        .run("shrink long.json --out short.json --api gles2")
        .exits(0)
        .says("long.DECR from 40 steps");
    let short = bench.json("short.json");
    let steps = json!([{ "glEnable": "STENCIL_TEST" }, { "glStencilOp": ["KEEP", "KEEP", "DECR"] }, { "draw": {} }]);
    assert_eq!(short["steps"], steps);
    assert_eq!(short["framebuffer"], json!({ "size": [1, 1] }));
    bench.run("run short.json --api gles2").exits(1);
    bench
        .without_fault()
        .run("run short.json --api gles2")
        .exits(0);
}

#[test]
fn a_crash_stays_a_crash_and_a_hang_a_hang() {
    let trigger = json!({ "glStencilFunc": ["ALWAYS", 77, "0xff"] });
    // Each candidate that still fails costs a process, so the case is short.
    let steps = json!([{ "glClearStencil": 1 }, trigger, { "glFlush": {} }]);
    let case = json!({ "framebuffer": { "size": [2, 2] }, "steps": steps });
    for (fault, timeout, status) in [("crash", 60, "crash: "), ("hang", 3, "timeout: ")] {
        let bench = Bench::faulty(fault);
        bench.write("long.json", case.to_string());
        let line = format!("shrink long.json --out short.json --timeout {timeout} --api gles2");
        bench.run(&line).exits(0).says(status);
        assert_eq!(bench.json("short.json")["steps"], json!([trigger]));
    }
}

#[test]
fn a_built_in_case_can_be_named() {
    let bench = Bench::faulty("incr_saturates_as_signed");
    bench.run("shrink op --out short.json --api gles2").exits(0);
    bench.run("run short.json --api gles2").exits(1);
}

#[test]
fn a_case_that_passes_is_an_error_and_nothing_is_written() {
    let bench = with_long_case(Bench::new());
    bench
        .run("shrink long.json --out short.json --api gles2")
        .exits(2)
        .says("does not fail");
    assert!(!bench.path("short.json").exists());
}

#[test]
fn the_input_is_overwritten_only_by_force() {
    let bench = with_long_case(Bench::faulty(FAULT));
    let before = bench.json("long.json");
    std::os::unix::fs::symlink("long.json", bench.path("soft.json")).unwrap();
    fs::hard_link(bench.path("long.json"), bench.path("hard.json")).unwrap();
    for out in ["./long.json", "soft.json", "hard.json"] {
        bench
            .run(&format!("shrink long.json --out {out} --api gles2"))
            .exits(2)
            .says("--force");
        assert_eq!(bench.json("long.json"), before);
    }
    bench
        .run("shrink long.json --out long.json --force --api gles2")
        .exits(0);
    assert_eq!(
        bench.json("long.json")["steps"].as_array().unwrap().len(),
        3
    );
}
