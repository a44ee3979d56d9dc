//! What a failure says.

use crate::support::{BINARY, Bench, Ran};

const WRAPS: &str = r#"{
    "rules": ["op.incr"],
    "framebuffer": { "size": [2, 1], "stencil": [[7, 255]] },
    "steps": [
        { "glEnable": "STENCIL_TEST" },
        { "draw": {} },
        { "glStencilOp": ["KEEP", "KEEP", "INCR_WRAP"] },
        { "draw": {} },
        { "glStencilOp": ["KEEP", "KEEP", "INVERT"] },
        { "draw": {} }
    ]
}"#;

#[test]
fn a_wrong_pixel_is_shown_with_its_rule_step_and_reasoning() {
    let bench = Bench::faulty("wrapping_ops_saturate");
    bench.write("my case.json", WRAPS);
    let ran = bench.run("run 'my case.json' --api gles3").exits(1);
    assert!(!ran.stdout.contains('\x1b'));
    let ran = ran
        .says("FAIL my_case")
        .says("rule op.incr (§17.3.3)")
        .says("stencil: 1 of 2 pixels differs; at (1, 0) expected 255, got 0")
        .says("y 0  247  255  | 247    0*")
        .says("first wrong step: 4, draw()")
        .says("front: ALWAYS ref 0 mask 0xffffffff; KEEP/KEEP/INCR_WRAP")
        .says("dppass is INCR_WRAP: 255 gives 0 [§17.3.3]");

    let rerun = ran
        .stdout
        .lines()
        .find_map(|line| line.trim().strip_prefix("rerun: "))
        .unwrap();
    let rerun = rerun.replacen("stencilcheck run", &format!("{BINARY} run"), 1);
    Ran::of(bench.program("sh").args(["-c", &rerun]))
        .exits(1)
        .says("FAIL my_case");
}

#[test]
fn colour_is_for_terminals_that_want_it() {
    let bench = Bench::on("softpipe");
    let on_a_terminal = |no_color: &str| {
        let mut script = bench.program("script");
        script.args([
            "--quiet",
            "--return",
            "--command",
            &format!("{BINARY} run op.triple --jobs 1"),
            "/dev/null",
        ]);
        Ran::of(
            script
                .env("TERM", "xterm")
                .env("NO_COLOR", no_color)
                .stdin(std::process::Stdio::null()),
        )
        .exits(0)
    };
    on_a_terminal("")
        .says("\x1b[32m1024 pass")
        .says("/1024 ETA");
    assert!(!on_a_terminal("1").stdout.contains("\x1b[32m"));
}

#[test]
fn a_check_sees_a_fault_that_later_steps_cover_up() {
    let bench = Bench::faulty("wrapping_ops_saturate");
    let covered = |check: &str| {
        WRAPS.replace(
            r#"{ "glStencilOp": ["KEEP", "KEEP", "INVERT"] }"#,
            &format!(r#"{check}{{ "glStencilOp": ["KEEP", "KEEP", "ZERO"] }}"#),
        )
    };
    bench.write("unchecked.json", covered(""));
    bench.write("checked.json", covered(r#"{ "check": {} },"#));
    bench.run("run unchecked.json").exits(0);
    bench
        .run("run checked.json")
        .exits(1)
        .says("at (1, 0) expected 0, got 255");
}

#[test]
fn wrong_errors_answers_and_depths_are_reported() {
    let fails = |fault: &str, steps: &str, text: &str| {
        let bench = Bench::faulty(fault);
        bench.write(
            "case.json",
            format!(r#"{{"framebuffer": {{"size": [1, 1], "depth": 0.25}}, "steps": [{steps}]}}"#),
        );
        bench.run("run case.json --api gles3").exits(1).says(text);
    };
    fails(
        "bad_dppass_raises_no_error",
        r#"{"glStencilOp": ["KEEP", "KEEP", 7]}"#,
        "raised NO_ERROR, expected INVALID_ENUM",
    );
    fails(
        "reference_query_unclamped",
        r#"{"glStencilFunc": ["LESS", 300, 1]}, {"glGetIntegerv": "STENCIL_REF"}"#,
        "returned 300, expected 255",
    );
    fails(
        "stencil_clear_clears_depth",
        r#"{"glClear": "STENCIL_BUFFER_BIT"}"#,
        "depth: 1 of 1 pixels differs; at (0, 0) expected 0.25, got 1",
    );
}

#[test]
fn a_large_framebuffer_is_cropped_to_the_wrong_pixels() {
    let bench = Bench::faulty("draws_stop_at_2048");
    let steps = r#"[{"glEnable": "STENCIL_TEST"}, {"glStencilOp": ["KEEP", "KEEP", "INCR"]}, {"draw": {}}]"#;
    bench.write(
        "wide.json",
        format!(r#"{{"framebuffer": {{"size": [2051, 20]}}, "steps": {steps}}}"#),
    );
    let ran = bench
        .run("run wide.json")
        .exits(1)
        .says("part of 2051x20; the wrong pixels lie in x 2048..2050, y 0..19");
    assert!(ran.stdout.len() < 4000);
}

#[test]
fn a_warning_fails_only_under_strict() {
    let bench = Bench::on("softpipe");
    bench
        .run("run query.stencil_bits_removed --api gl")
        .exits(0)
        .says("WARN");
    bench
        .run("run query.stencil_bits_removed --api gl --strict")
        .exits(1)
        .says("--api gl --strict");
}

#[test]
fn explain_gives_each_stage_and_its_section() {
    let bench = Bench::on("none");
    bench.write(
        "case.json",
        r#"{
        "framebuffer": { "size": [1, 1], "stencil": 165, "depth": 0.25 },
        "steps": [
            { "glEnable": "STENCIL_TEST" }, { "glEnable": "DEPTH_TEST" },
            { "glStencilFuncSeparate": ["BACK", "GREATER", 300, 15] },
            { "glStencilOp": ["KEEP", "REPLACE", "ZERO"] }, { "glStencilMask": 240 },
            { "draw": { "winding": "CW" } }
        ]
    }"#,
    );
    bench
        .run("explain case.json --pixel 0,0")
        .exits(0)
        .says("stencil 165 -> 245")
        .says("back state applies [§17.3.3]")
        .says("the reference 300 is clamped to 255")
        .says("(ref 255 & 0x0f = 15) GREATER (stored 165 & 0x0f = 5) passes")
        .says("depth test: 0.5 LESS stored 0.25 fails [§17.3.4]")
        .says("dpfail is REPLACE")
        .says("write mask 0b11110000: 0b11111111 over 0b10100101 leaves 0b11110101 [§17.4.2]");
    bench
        .run("explain case.json --pixel 1,0")
        .exits(2)
        .says("outside the 1x1 framebuffer");
}
