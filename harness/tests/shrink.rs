//! `shrink`, through the binary.

mod faulty;

use std::fs;

use faulty::Scratch;
use serde_json::json;

const FAULT: &str = "decr_wraps";

/// 40 steps in `long.json`. Only its second variant decrements.
fn with_long_case() -> Scratch {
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
    let scratch = Scratch::new();
    fs::write(scratch.path("long.json"), case.to_string()).unwrap();
    scratch
}

#[test]
fn the_first_failing_variant_ends_at_three_steps() {
    let scratch = with_long_case();
    let printed = scratch.expect(0, FAULT, "shrink long.json --out short.json");
    assert!(printed.contains("long.DECR from 40 steps"), "{printed}");
    let short = scratch.json("short.json");
    let steps = json!([{ "glEnable": "STENCIL_TEST" }, { "glStencilOp": ["KEEP", "KEEP", "DECR"] }, { "draw": {} }]);
    assert_eq!(short["steps"], steps);
    assert_eq!(short["framebuffer"], json!({ "size": [1, 1] }));
    scratch.expect(1, FAULT, "run short.json");
    scratch.expect(0, "", "run short.json");
}

#[test]
fn a_crash_stays_a_crash_and_a_hang_a_hang() {
    let trigger = json!({ "glStencilFunc": ["ALWAYS", 77, "0xff"] });
    // Each candidate that still fails costs a process, so the case is short.
    let steps = json!([{ "glClearStencil": 1 }, trigger, { "glFlush": {} }]);
    let case = json!({ "framebuffer": { "size": [2, 2] }, "steps": steps });
    for (fault, timeout, status) in [("crash", 60, "crash: "), ("hang", 3, "timeout: ")] {
        let scratch = Scratch::new();
        fs::write(scratch.path("long.json"), case.to_string()).unwrap();
        let line = format!("shrink long.json --out short.json --timeout {timeout}");
        let printed = scratch.expect(0, fault, &line);
        assert!(printed.contains(status), "{printed}");
        assert_eq!(scratch.json("short.json")["steps"], json!([trigger]));
    }
}

#[test]
fn a_built_in_case_can_be_named() {
    let scratch = Scratch::new();
    scratch.expect(0, "incr_saturates_as_signed", "shrink op --out short.json");
    scratch.expect(1, "incr_saturates_as_signed", "run short.json");
}

#[test]
fn a_case_that_passes_is_an_error_and_nothing_is_written() {
    let scratch = with_long_case();
    assert!(
        scratch
            .expect(2, "", "shrink long.json --out short.json")
            .contains("does not fail")
    );
    assert!(!scratch.path("short.json").exists());
}

#[test]
fn the_input_is_overwritten_only_by_force() {
    let scratch = with_long_case();
    let before = scratch.json("long.json");
    std::os::unix::fs::symlink("long.json", scratch.path("soft.json")).unwrap();
    fs::hard_link(scratch.path("long.json"), scratch.path("hard.json")).unwrap();
    for out in ["./long.json", "soft.json", "hard.json"] {
        assert!(
            scratch
                .expect(2, FAULT, &format!("shrink long.json --out {out}"))
                .contains("--force")
        );
        assert_eq!(scratch.json("long.json"), before);
    }
    scratch.expect(0, FAULT, "shrink long.json --out long.json --force");
    assert_eq!(
        scratch.json("long.json")["steps"].as_array().unwrap().len(),
        3
    );
}
