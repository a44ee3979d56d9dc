//! The diagnosis of failures, through the binary.

use serde_json::{Value as Json, json};

use crate::support::Bench;

/// Each cause of a run of `cases` under `fault`: its summary, whether it is reproduced, and its cases.
fn causes(fault: &str, cases: &[(&str, Json)]) -> Vec<(String, bool, Vec<String>)> {
    let bench = Bench::faulty(fault);
    let mut line = "run --api gles3 --no-rerun --jobs 1 --json results.json".to_owned();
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
    let summary = "INCR_WRAP and DECR_WRAP act as INCR and DECR, both faces";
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
    let count = |draw: Json| {
        on_ramp(json!([{ "glStencilOp": ["KEEP", "KEEP", "INCR"] }, { "draw": draw }]))
    };
    let twice = |x: i32, y: i32| json!({ "vertices": ([[0, 0], [x, 0], [0, y]].repeat(2)) });
    let cases = [
        ("tall", count(twice(8, 16))),
        ("wide", count(twice(16, 8))),
        ("once", count(json!({}))),
    ];
    let summary =
        "stencil is wrong, in cases with the draw option vertices, which no passing case has";
    let names = vec!["tall".to_owned(), "wide".to_owned()];
    assert_eq!(
        causes("overlap_counted_once", &cases),
        [(summary.to_owned(), false, names)]
    );
}

#[test]
fn a_missing_error_is_not_put_down_to_what_the_call_writes() {
    let onto_itself = json!({
        "apis": ["gles3"],
        "framebuffer": { "size": [1, 1] },
        "steps": [{ "glBlitFramebuffer": [0, 0, 1, 1, 0, 0, 1, 1, "STENCIL_BUFFER_BIT", "NEAREST"] }],
    });
    let names = ["a", "b", "c"];
    let cases = names.map(|name| (name, onto_itself.clone()));
    let [(summary, reproduced, _)] = &causes("blit_within_one_image_accepted", &cases)[..] else {
        panic!("not one cause");
    };
    assert!(
        !reproduced && summary.contains("NO_ERROR in place of INVALID_OPERATION"),
        "{summary}"
    );
}

#[test]
fn a_bad_argument_that_is_taken_for_a_good_one_is_named() {
    let clear = on_ramp(json!([{ "glClearBufferiv": ["STENCIL", 1, 7] }]));
    assert_eq!(
        causes("clear_buffer_accepts_any_draw_buffer", &[("clear", clear)]),
        [reproduced(
            "a clear takes any draw buffer index as 0",
            &["clear"]
        )]
    );
}

/// `steps` with another operation for each face.
fn two_sided(steps: Json) -> Json {
    on_ramp(json!([
        { "glStencilOpSeparate": ["FRONT", "KEEP", "KEEP", "INCR"] },
        { "glStencilOpSeparate": ["BACK", "KEEP", "KEEP", "INVERT"] },
        steps,
    ]))
}

#[test]
fn something_unusual_that_all_failures_share_is_named() {
    let draw = json!({ "vertices": [[0, 0], [0, 16], [16, 0]], "indices": [0, 1, 2] });
    let cases = ["a", "b"].map(|name| (name, two_sided(json!({ "draw": draw }))));
    let summary =
        "the front stencil state is used in place of the back, seen only when the draw is indexed";
    assert_eq!(
        causes("indexed_draw_uses_front_state", &cases),
        [reproduced(summary, &["a", "b"])]
    );
}

#[test]
fn conditions_that_no_case_tells_apart_are_all_named() {
    let clockwise = |draw: Json| two_sided(json!([{ "glFrontFace": "CW" }, { "draw": draw }]));
    let line = clockwise(json!({ "mode": "LINES", "vertices": [[1.5, 1.5], [9.5, 1.5]] }));
    let polygon = clockwise(json!({ "winding": "CW" }));
    let cases = [("a", line.clone()), ("b", line), ("polygon", polygon)];
    let summary = "the back stencil state is used in place of the front under a condition that \
                   the run leaves open (drawing lines; drawing points or lines)";
    assert_eq!(
        causes("lines_follow_front_face", &cases),
        [reproduced(summary, &["a", "b"])]
    );
}

#[test]
fn a_bug_that_spoils_the_loading_is_found_without_a_step() {
    let layers = json!({
        "framebuffer": { "size": [2, 2], "storage": "TEXTURE_2D_ARRAY", "layers": 3, "stencil": "noise" },
        "steps": [],
    });
    let flat = json!({
        "matrix": { "value": [1, 2, 3, 4], "side": [1, 2, 3, 4] },
        "framebuffer": { "size": ["$side", 2], "stencil": "$value" },
        "steps": [],
    });
    let summary = "a texture upload takes the destination layer as 0";
    assert_eq!(
        causes(
            "upload_ignores_layer",
            &[("layers", layers), ("flat", flat)]
        ),
        [reproduced(summary, &["layers"])]
    );
}

#[test]
fn a_render_pass_ends_with_the_case() {
    let case = json!({
        "framebuffer": { "size": [4, 4], "stencil": "ramp" },
        "steps": [{ "glEnable": "DEPTH_TEST" }, { "draw": {} }],
    });
    let summary = "a render pass that does not use stencil loses it";
    assert_eq!(
        causes(
            "depth_only_pass_loses_stencil",
            &[("a", case.clone()), ("b", case)]
        ),
        [reproduced(summary, &["a", "b"])]
    );
}

#[test]
fn pixels_are_followed_through_client_memory() {
    let data = json!({ "stencil": "noise", "depth": "noise" });
    let case = json!({
        "framebuffer": { "size": [3, 3], "storage": "TEXTURE_2D" },
        "steps": [
            { "glBindTexture": ["TEXTURE_2D", "main"] },
            { "glPixelStorei": ["UNPACK_ROW_LENGTH", 5] },
            { "glTexSubImage2D": ["TEXTURE_2D", 0, 0, 0, 3, 3, "DEPTH_STENCIL", "UNSIGNED_INT_24_8", data] },
        ],
    });
    let summary = "a texture upload ignores UNPACK_ROW_LENGTH";
    assert_eq!(
        causes("upload_ignores_row_length", &[("rows", case)]),
        [reproduced(summary, &["rows"])]
    );
}
