//! The diagnosis of failures, through the binary.

use serde_json::{Value as Json, json};

use crate::support::Bench;

/// Each cause of a run of `cases` under `fault`: its summary, whether it is reproduced, and its cases.
fn causes(fault: &str, cases: &[(&str, Json)]) -> Vec<(String, bool, Vec<String>)> {
    let bench = Bench::faulty(fault);
    let mut line = "run --api gles2 --no-rerun --jobs 1 --json results.json".to_owned();
    for (name, case) in cases {
        bench.write(&format!("{name}.json"), case.to_string());
        line += &format!(" {name}.json");
    }
    bench.run(&line).exits(1);
    let results = bench.json("results.json");
    let each = results["causes"].as_array().unwrap().iter().map(|cause| {
        let fields = json!([cause["summary"], cause["reproduced"], cause["cases"]]);
        serde_json::from_value(fields).unwrap()
    });
    each.collect()
}

fn reproduced(summary: &str, cases: &[&str]) -> (String, bool, Vec<String>) {
    let cases = cases.iter().map(|&name| name.to_owned()).collect();
    (summary.to_owned(), true, cases)
}

/// `steps` on all 256 stencil values, with the test enabled.
fn on_ramp(steps: Json) -> Json {
    json!({
        "framebuffer": { "size": [16, 16], "stencil": "ramp" },
        "steps": [{ "glEnable": "STENCIL_TEST" }, steps],
    })
}

fn operation(op: &str, winding: &str) -> Json {
    on_ramp(json!([
        { "glStencilOp": ["KEEP", "KEEP", op] },
        { "draw": { "winding": winding } },
    ]))
}

#[test]
fn one_failure_and_no_pass_is_enough() {
    assert_eq!(
        causes("decr_wraps", &[("decr", operation("DECR", "CCW"))]),
        [reproduced("DECR acts as DECR_WRAP", &["decr"])]
    );
}

#[test]
fn a_pass_confines_the_hypothesis() {
    let replace = |winding: &str| {
        on_ramp(json!([
            { "glStencilFunc": ["ALWAYS", 0x15A, 255] },
            { "glStencilOp": ["KEEP", "KEEP", "REPLACE"] },
            { "draw": { "winding": winding } },
        ]))
    };
    let cases = [("back", replace("CW")), ("front", replace("CCW"))];
    let cut = "the reference is cut to 8 bits instead of clamped";
    assert_eq!(
        causes("back_reference_truncated", &cases[..1]),
        [reproduced(cut, &["back"])]
    );
    let confined = format!("{cut} when the polygon is back-facing");
    assert_eq!(
        causes("back_reference_truncated", &cases),
        [reproduced(&confined, &["back"])]
    );
}

#[test]
fn rivals_that_no_case_tells_apart_give_no_hypothesis() {
    // At 255 a saturating INCR_WRAP looks like KEEP, like INCR and like REPLACE, and like no draw.
    let case = json!({
        "framebuffer": { "size": [1, 1], "stencil": 255 },
        "steps": [
            { "glEnable": "STENCIL_TEST" },
            { "glStencilOp": ["KEEP", "KEEP", "INCR_WRAP"] },
            { "draw": {} },
        ],
    });
    assert_eq!(
        causes("wrapping_ops_saturate", &[("top", case)]),
        [("stencil is wrong".to_owned(), false, vec!["top".to_owned()])]
    );
}

#[test]
fn a_special_case_gives_way_to_the_whole_bug() {
    let cases = [
        ("decr", operation("DECR_WRAP", "CW")),
        ("incr", operation("INCR_WRAP", "CCW")),
    ];
    let summary = "INCR_WRAP and DECR_WRAP act as INCR and DECR";
    assert_eq!(
        causes("wrapping_ops_saturate", &cases),
        [reproduced(summary, &["decr", "incr"])]
    );
}

#[test]
fn depths_are_compared_across_a_change_of_scale() {
    // The case mentions 0.125, and a rewrite sets only the state that it uses.
    let case = json!({
        "framebuffer": { "size": [2, 2], "stencil": 7, "depth": 0.75 },
        "steps": [
            { "glClearDepth": 0.125 },
            { "glClearDepth": 0.625 },
            { "glClear": "STENCIL_BUFFER_BIT" },
        ],
    });
    assert_eq!(
        causes("stencil_clear_clears_depth", &[("clear", case)]),
        [reproduced(
            "a clear of stencil clears depth too",
            &["clear"]
        )]
    );
}

#[test]
fn what_no_rewrite_explains_is_grouped_by_what_passes_lack() {
    let cases = [
        ("back", operation("INCR", "CW")),
        ("front", operation("INCR", "CCW")),
        ("zero", operation("ZERO", "CCW")),
        ("wrap", operation("INCR_WRAP", "CW")),
    ];
    let summary = "stencil is wrong, in cases with INCR in glStencilOp, which no passing case has";
    let names = vec!["back".to_owned(), "front".to_owned()];
    assert_eq!(
        causes("incr_saturates_as_signed", &cases),
        [(summary.to_owned(), false, names)]
    );
}
